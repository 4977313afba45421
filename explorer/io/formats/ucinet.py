"""UCINET's DL: full and half matrices, edge lists and node lists, of one mode or two."""

import re
from collections.abc import Iterator
from itertools import islice

import numpy as np

from explorer.errors import InputError
from explorer.graph.edge_columns import MATRIX_SIDES
from explorer.graph.edgelist import EdgeList
from explorer.graph.values import as_weights
from explorer.io import limits
from explorer.io.ids import as_labels, is_count, tidy
from explorer.io.network import Network
from explorer.io.options import Reading, quoted
from explorer.words import counted

_WORD = re.compile(r'"([^"\n]*)"|([^\s,]+)')
_DATA = re.compile(r"\bdata\s*:|^data$", re.I | re.M)
_LABELS = re.compile(
    r"\b(?:(row|col|mat|lev)\w{0,5}\s)?labels?(\sembedded:?|\s?:)|\bembedded\b", re.I
)
_SETTING = re.compile(r"\b(n[rcm]?|format|diagonal)\b\s*=?\s*(\w+)", re.I)
_SHORT_NAMES = {"fm": "fullmatrix", "uh": "upperhalf", "lh": "lowerhalf", "el": "edgelist"}
_FORMAT = re.compile(r"fullmatrix|(upper|lower)half|(edge|node)list[12]?|nodelist1b")

Tie = tuple[int, int, str, int]
"""A row, a column, the value as written, and the number of the matrix."""


def _words(text: str) -> list[str]:
    return [tidy(word or inside) for inside, word in _WORD.findall(text)]


class _Side:
    """The rows or the columns of the matrix, which are the same object if it has one mode."""

    def __init__(self, size: int, labels: list[str]) -> None:
        limits.check_declared(size)
        self.size, self.is_embedded = size, False
        self.places = {label: at for at, label in enumerate(labels)}
        if len(self.places) < len(labels) or len(labels) not in (0, size) or "" in labels:
            raise InputError(f"It needs {size:,} different labels, and lists {len(labels):,}.")

    def place(self, word: str) -> int:
        if self.is_embedded and word:
            place = self.places.setdefault(word, len(self.places))
        else:
            place = int(word) - 1 if is_count(word) else self.places.get(word, -1)
        if not 0 <= place < self.size:
            raise InputError(
                f"{quoted(word)} is not one of the {self.size:,} vertices that it declares. "
                "Correct the count, or put 'labels embedded' above 'data:'."
            )
        return place

    def labels(self, reading: Reading) -> np.ndarray:
        return (
            as_labels([list(self.places)], reading)[0] if self.places else np.arange(self.size) + 1
        )


def read_dl(data: bytes, reading: Reading) -> Network:
    header, *body = _DATA.split(data.decode(), maxsplit=1)
    start, *sections = _LABELS.split(re.sub(r"[^\S\n]+", " ", header))
    labels, embedded = {}, set()
    for whose, how, text in zip(sections[::3], sections[1::3], sections[2::3], strict=True):
        if how and how.strip() == ":":
            # Settings may follow a list, but a vertex may also be called N.
            text, _, rest = re.sub(r"(?i)\b(format|diagonal|nm) ?=", "\0\\g<0>", text).partition(
                "\0"
            )
            labels[(whose or "").lower()], start = _words(text), f"{start} {rest}"
        else:
            embedded.add((whose or "").lower())
            start += text
    settings = {name.lower(): value.lower() for name, value in _SETTING.findall(start)}
    format = re.sub(r"^(fm|uh|lh|el)", lambda m: _SHORT_NAMES[m[0]], settings.get("format", "fm"))
    format = re.sub("^nl", "nodelist", format)
    sizes = [settings.get(key, settings.get("n", "")) for key in ("nr", "nc")]
    if not body or not all(map(is_count, [*sizes, settings.get("nm", "1")])):
        raise InputError("A DL file needs a count such as 'n=34', and then 'data:'. Add them.")
    if not _FORMAT.fullmatch(format):
        raise InputError(f"The DL format {quoted(format)} is not read. Export it as edgelist1.")
    rows = _Side(int(sizes[0]), labels.get("row", labels.get("", [])))
    is_square = sizes[0] == sizes[1] and labels.get("row") == labels.get("col", labels.get("row"))
    is_one_mode = is_square and not format.endswith("2") and ("n" in settings or rows.places)
    columns = rows if is_one_mode else _Side(int(sizes[1]), labels.get("col", []))
    are_embedded = bool(embedded & {"", "row"}), bool(embedded & {"", "col"})
    rows.is_embedded = are_embedded[0]
    columns.is_embedded |= are_embedded[1]
    if "list" in format:
        ties = list(_listed(body[0], format, rows, columns))
    else:
        matrices = int(settings.get("nm", "1"))
        has_diagonal = not settings.get("diagonal", "").startswith(("a", "no"))
        ties = list(_cells(body[0], format, has_diagonal, matrices, rows, columns, are_embedded))
    names = labels.get("mat", labels.get("lev", []))
    return _network(ties, names, rows, columns, format.endswith("half") or None, reading)


def _listed(body: str, format: str, rows: _Side, columns: _Side) -> Iterator[Tie]:
    for matrix, part in enumerate(re.split(r"(?m)^[ \t]*[!|][ \t]*$", body)):
        for row, words in enumerate(filter(None, map(_words, part.split("\n")))):
            source = rows.place(str(row + 1) if format == "nodelist1b" else words[0])
            is_edge = format.startswith("edge")
            value = words[2] if is_edge and words[2:] else "1"
            for word in words[1:2] if is_edge else words[1:]:
                yield source, columns.place(word), value, matrix


def _cells(
    body: str,
    format: str,
    has_diagonal: bool,
    matrices: int,
    rows: _Side,
    columns: _Side,
    are_embedded: tuple[bool, bool],
) -> Iterator[Tie]:
    """The ties of the matrices. Line ends mean nothing, so the words are counted first."""
    words, n = _words(body), rows.size
    full = n * columns.size if format == "fullmatrix" else n * (n + 1) // 2
    each = full - n * (not has_diagonal) + n * are_embedded[0] + columns.size * are_embedded[1]
    is_odd = n != columns.size and (format != "fullmatrix" or not has_diagonal)
    if not words or len(words) != each * matrices or is_odd:
        raise InputError(
            f"Its header calls for {counted(each * matrices, 'entry', 'entries')}, and it has "
            f"{len(words):,}. Correct the header; the file may be cut short."
        )
    stream = iter(words)
    for matrix in range(matrices):
        top = [columns.place(word) for word in islice(stream, columns.size * are_embedded[1])]
        for row in range(n):
            source = rows.place(next(stream)) if are_embedded[0] else row
            first, last = (
                row * (format == "upperhalf"),
                row + 1 if format == "lowerhalf" else columns.size,
            )
            for column in range(first, last):
                if (has_diagonal or column != row) and (value := next(stream)) not in ("0", "."):
                    yield source, top[column] if top else column, value, matrix


def _network(
    ties: list[Tie],
    relations: list[str],
    rows: _Side,
    columns: _Side,
    mutual: bool | None,
    reading: Reading,
) -> Network:
    if any(0 < len(side.places) < side.size for side in (rows, columns)):
        reading.note("It declares more vertices than it names. Those without a name were left out.")
    first, second = rows.labels(reading), columns.labels(reading)
    sources, targets = (np.array([tie[end] for tie in ties], np.int64) for end in (0, 1))
    weights = as_weights([tie[2] for tie in ties], "value")[0]
    edges = EdgeList(first[sources], second[targets], (), first, weights)
    if rows is not columns:
        edges = edges._replace(sides=MATRIX_SIDES, second_vertices=second)
    names = [relations[at] if at < len(relations) else str(at + 1) for *_, at in ties]
    return Network(edges.take(reading.chosen_relations(names)), mutual=mutual)

"""Matrix Market, also with the one-% banner and the commented size line of Network Repository."""

import io
import warnings

import numpy as np

from explorer.errors import InputError
from explorer.graph.edge_columns import MATRIX_SIDES
from explorer.graph.edgelist import EdgeList
from explorer.graph.values import as_weights
from explorer.io import limits
from explorer.io.ids import is_count
from explorer.io.network import Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.grid import is_number
from explorer.io.text import numbered_lines
from explorer.words import counted


def read_matrix_market(data: bytes, reading: Reading) -> Network:
    banner = data[:300].lstrip().partition(b"\n")[0].lower().split()
    is_dense = b"array" in banner
    mutual = any(word.endswith((b"symmetric", b"hermitian")) for word in banner)
    size, size_line = _size(data, 2 if is_dense else 3, b"pattern" in banner)
    n, width = size[:2]
    is_two_mode = bool(reading.given("two_mode")) and not mutual
    if n != width and not is_two_mode:
        raise InputError(
            f"The matrix has {n:,} rows and {width:,} columns, so it is not square. If rows and "
            "columns are two kinds of vertex, pass two_mode=True."
        )
    limits.check_declared(n + width * is_two_mode)
    entries = _entries(data, size_line)
    diagonal = b"skew-symmetric" not in banner
    declared = size[2] if not is_dense else n * (n - 1) // 2 + n * diagonal if mutual else n * width
    if len(entries) != declared:
        raise InputError(
            f"Line {size_line:,} declares {counted(declared, 'entry', 'entries')}, but there are "
            f"{len(entries):,}. Download it again if it was cut short, or correct that line."
        )
    if is_dense:
        places = (
            np.triu_indices(n, 1 - diagonal) if mutual else np.divmod(np.arange(declared), n or 1)
        )
        ends, values = np.column_stack(places[::-1]) + 1, entries
    else:
        ends, values = _coordinates(entries, n, width), entries[:, 2:]
    edges = EdgeList(ends[:, 0], ends[:, 1], (), np.arange(1, n + 1))
    if values.size:
        is_complex = b"complex" in banner
        sizes = np.hypot.reduce(values, axis=1) if is_complex else values[:, 0]
        weights, notes = as_weights(sizes, "value", strict=False)
        edges = edges._replace(weights=weights, notes=tuple(notes)).take(weights != 0)
        if not is_dense and (zeros := len(ends) - len(edges.sources)):
            reading.note(f"Dropped {counted(zeros, 'entry', 'entries')} of value 0.")
    if is_two_mode:
        return Network(edges._replace(sides=MATRIX_SIDES, second_vertices=np.arange(width) + 1))
    return Network(edges, mutual=mutual)


def _size(data: bytes, length: int, is_pattern: bool) -> tuple[list[int], int]:
    commented = None
    for number, line in numbered_lines(data):
        words = line.lstrip("% \t").split()
        is_size = len(words) == length and all(map(is_count, words))
        if line.lstrip().startswith("%"):
            commented = ([int(word) for word in words], number) if is_size else commented
        elif is_size and (is_pattern or not commented or words[0] == words[1]):
            return [int(word) for word in words], number
        elif words:
            break
    if commented is None:
        raise InputError("It lacks the line of rows, columns and entries. Add it after the banner.")
    return commented


def _entries(data: bytes, size_line: int) -> np.ndarray:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", ".*(no data|Empty input)")
            return np.loadtxt(
                io.BytesIO(data), comments="%", skiprows=size_line, ndmin=2, encoding="utf-8"
            )
    except ValueError:
        width = None
        for number, line in numbered_lines(data):
            if number > size_line and (words := line.partition("%")[0].split()):
                width = width or len(words)
                if len(words) != width or not all(is_number(w) and "," not in w for w in words):
                    raise InputError(
                        f"Line {number:,}, {quoted(line.strip())}, is unlike the other entries. "
                        "Correct it; if it is the last line, the file was cut short."
                    ) from None
        raise InputError("Its entries are not plain numbers. Export it again.") from None


def _coordinates(entries: np.ndarray, n: int, width: int) -> np.ndarray:
    if not len(entries):
        return np.empty((0, 2), np.int64)
    ends = entries[:, :2]
    fits = ((ends >= 1) & (ends <= [n, width][: ends.shape[1]]) & (ends == np.floor(ends))).all(
        axis=1
    )
    if entries.shape[1] < 2 or not fits.all():
        raise InputError(
            f"Entry {fits.argmin() + 1:,} does not name a row from 1 to {n:,} and a column from "
            f"1 to {width:,}. Correct it, or the size line."
        )
    return ends.astype(np.int64)

"""One reading of one file: the options that the user gave, and what was guessed for the rest."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from itertools import islice
from typing import Any

import numpy as np

from explorer.errors import WARNING, InputError
from explorer.words import listed

FORMATS = {
    "table": "an edge table",
    "matrix": "an adjacency matrix",
    "adjacency-list": "an adjacency list",
    "matrix-market": "Matrix Market",
    "metis": "METIS",
    "pajek": "Pajek",
    "gml": "GML",
    "graphml": "GraphML",
    "gexf": "GEXF",
    "json": "JSON",
    "sif": "SIF",
    "dl": "UCINET DL",
    "gdf": "GDF",
}
LAYOUTS = ("wide", "long", "lists")
PREVIEW_ROWS = 6

_FILE_OPTIONS = ("part", "encoding", "separator", "comment", "skip", "header")
TIE_OPTIONS = ("weight", "time", "two_mode")
EDGE_OPTIONS = ("format", *_FILE_OPTIONS, "columns", *TIE_OPTIONS, "ids", "label")
VERTEX_OPTIONS = (*_FILE_OPTIONS, "names", "key", "columns", "layout", "keywords", "decimal")


def _is_count(value: Any) -> bool:
    return isinstance(value, int) and not isinstance(value, bool) and value >= 0


def _is_text(value: Any) -> bool:
    return isinstance(value, str)


def _is_column(value: Any) -> bool:
    return _is_text(value) or _is_count(value)


def _is_list_of(fits: Callable[[Any], bool]) -> Callable[[Any], bool]:
    return lambda value: isinstance(value, list | tuple) and all(map(fits, value))


def _one_of(*choices: str) -> tuple[Callable[[Any], bool], str]:
    return lambda value: _is_text(value) and value in choices, f"one of {listed(choices, 20)}"


def _is_encoding(value: Any) -> bool:
    try:
        "a".encode(value)
    except (LookupError, TypeError, ValueError):
        return False
    return True


_A_COLUMN_OR_NONE = (
    lambda value: _is_column(value) or value is False,
    "a column's name, its position from 0, or False",
)
_TRUE_OR_FALSE = (lambda value: isinstance(value, bool), "True or False")
_RULES: dict[str, tuple[Callable[[Any], bool], str]] = {
    "format": _one_of(*FORMATS),
    "part": (_is_text, "the name of a sheet, of a file in the archive, or of a relation"),
    "encoding": (_is_encoding, "the name of an encoding, such as 'cp1252'"),
    "separator": (
        lambda value: _is_text(value) and len(value) == 1 and value not in '"\r\n\0',
        "one character, such as ';', or ' ' for any run of spaces and tabs",
    ),
    "comment": (_is_text, "the text that begins a comment, or '' for none"),
    "skip": (_is_count, "a number of lines"),
    "header": _TRUE_OR_FALSE,
    "weight": _A_COLUMN_OR_NONE,
    "time": _A_COLUMN_OR_NONE,
    "two_mode": _TRUE_OR_FALSE,
    "columns": (_is_list_of(_is_column), "a list of column names, or of positions from 0"),
    "ids": _one_of("text"),
    "label": (lambda value: _is_text(value) or value is False, "an attribute's name, or False"),
    "names": (_is_list_of(_is_text), "a list with a name for each column"),
    "key": (_is_column, "a column's name, or its position from 0"),
    "layout": _one_of(*LAYOUTS),
    "keywords": (
        lambda value: isinstance(value, Mapping) and all(_is_text(v) and v for v in value.values()),
        "a mapping of column to delimiter, such as {'tags': ';'}",
    ),
    "decimal": _one_of(".", ","),
}


@dataclass
class Reading:
    """The options and guesses of one file, filled in as it is read, so a failure has a preview."""

    options: Mapping[str, Any] = field(default_factory=dict)
    of_vertices: bool = False
    name: str = ""
    notes: list[str] = field(default_factory=list)
    settled: dict[str, Any] = field(default_factory=dict)
    """The value, given or guessed, of each option that bears on this file."""
    fixed: list[str] = field(default_factory=list)
    """Which of "weight" and "time" the format keeps in a place of its own, and in no column."""
    parts: list[str] = field(default_factory=list)
    attributes: list[str] = field(default_factory=list)
    column_names: list[str] = field(default_factory=list)
    first_rows: list[list[str]] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not isinstance(self.options, Mapping):
            raise InputError(
                f"node_options must be a dict such as {{'key': 'id'}}, not {self.options!r:.60}."
            )
        self.options = {name: value for name, value in self.options.items() if value is not None}
        known = VERTEX_OPTIONS if self.of_vertices else EDGE_OPTIONS
        for name, value in self.options.items():
            if name not in known:
                raise InputError(f"There is no option {name!r}. Use {listed(known, 20)}.")
            fits, wanted = _RULES[name]
            if not fits(value):
                raise InputError(f"{name} must be {wanted}, not {value!r:.60}.")

    def given(self, option: str) -> Any:
        return self.options.get(option)

    def settle(self, option: str, guess: Any, note: str = "") -> Any:
        """The option's value if the user gave one; or else ``guess``, and then ``note`` is made."""
        self.settled[option] = self.options.get(option, guess)
        if note and option not in self.options:
            self.note(f"{note} ({self.spelled(option, guess)}).")
        return self.settled[option]

    def spelled(self, option: str, value: Any) -> str:
        """How to pass an option for this file."""
        if self.of_vertices:
            return f"node_options={{{option!r}: {value!r}}}"
        return f"{option}={value!r}"

    def note(self, sentence: str) -> None:
        self.notes.append(f"Vertex table: {sentence}" if self.of_vertices else sentence)

    def warn(self, sentence: str) -> None:
        self.notes.append(f"{WARNING}{'Vertex table: ' if self.of_vertices else ''}{sentence}")

    def chosen_relations(self, relations: Sequence[str], warns: bool = True) -> np.ndarray:
        """A mask of the edges to keep, given the relation of each: all, or those of ``part``."""
        names = list(dict.fromkeys(relations))
        is_free = "part" not in self.settled  # It may have chosen a file in an archive.
        if is_free and len(names) > 1:
            self.parts = names
        if is_free and (wanted := self.given("part")) is not None:
            if self.settle("part", None) not in names:
                raise InputError(f"It has no relation {wanted!r}. Choose one of {listed(names)}.")
            return np.array([relation == wanted for relation in relations], np.bool_)
        if len(names) > 1:
            (self.warn if warns else self.note)(
                f"The relations {listed(names, 5)} were merged. To read one alone, "
                f"{'' if is_free else 'unpack the file and '}pass part={names[0]!r}."
            )
        return np.ones(len(relations), np.bool_)

    def preview(self, names: Sequence[Any], rows: Iterable[Iterable[Any]]) -> None:
        self.column_names = [str(name) for name in names]
        self.first_rows = [[str(cell) for cell in row] for row in islice(rows, PREVIEW_ROWS)]

    @contextmanager
    def naming_the_file(self) -> Iterator[None]:
        """Put the file's name in errors, and afterwards warn of each option that was not used."""
        try:
            yield
        except InputError as error:
            message, part = (
                f"{self.name}: {error}" if self.name else str(error),
                self.settled.get("part"),
            )
            others = [other for other in self.parts if other != part]
            if part and others and "part" not in self.options:
                message += (
                    f" That is in {part!r}; for another, pass {self.spelled('part', others[0])}."
                )
            raise InputError(message) from None
        for option in self.options:
            if option not in self.settled:
                self.warn(f"The option {option} does not apply to this input and was not used.")


def quoted(text: Any) -> str:
    """A piece of the user's file, short enough for a message."""
    text = str(text)
    return repr(text if len(text) <= 50 else text[:49] + "…")


@contextmanager
def damage_reported(kind: str) -> Iterator[None]:
    """Turn any error of a library, which may be of any type on a broken file, into InputError."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        cause = str(error).strip().partition("\n")[0][:120].rstrip(".") or type(error).__name__
        raise InputError(
            f"This {kind} is damaged or cut short ({cause}). Download or save it again."
        ) from None

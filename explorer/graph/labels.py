"""The user's names for vertices, and the indices that stand for them in kernels.

Vertices are numbered by sorted label, integers before text, so "the smallest label" is the smallest
index and nothing depends on the order of rows.
"""

import difflib
from bisect import bisect_left
from collections.abc import Iterable, Sequence
from functools import cached_property
from itertools import takewhile
from numbers import Integral, Real
from typing import Any, NoReturn

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.words import counted, listed

Label = int | str

_MOST_NAMES_TO_COMPARE = 50_000
"""Fuzzy matching takes about a second at this many names."""
_FEWEST_TO_HASH = 1_000
"""Fewer labels are found by bisection sooner than a large graph's labels are hashed."""


def plain_label(value: Any) -> Label:
    """``value`` as a plain int or str. A whole float is an int; any other object is its text."""
    if isinstance(value, str):
        return str(value)
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, bool | np.bool_):
        return str(bool(value))
    if isinstance(value, Integral):
        return int(value)
    if isinstance(value, Real) and float(value).is_integer():
        return int(float(value))
    return str(value)


def _sort_key(label: Label) -> tuple[bool, Label]:
    return isinstance(label, str), label


class FixedList(list[Any]):
    """Compares and prints as a list, but is shared between callers and so cannot be changed."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A Graph cannot be changed. Take a copy with list(...) first.")

    append = extend = insert = remove = pop = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return list, (list(self),)


class Labels:
    """Sorted, distinct labels: an int64 array where they fit one, or else an array of objects."""

    def __init__(self, values: np.ndarray) -> None:
        self.values = values

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def _index(self) -> pd.Index:
        return pd.Index(self.values, name="vertex")

    def index(self) -> pd.Index:
        return self._index.copy()

    def of(self, vertices: np.ndarray | Sequence[int]) -> list[Label]:
        """The labels at some indices, or under a mask."""
        return self.values[vertices].tolist() if len(vertices) else []

    def label(self, vertex: int) -> Label:
        return self.values.item(vertex)

    def find(self, label: Any) -> int | None:
        wanted = plain_label(label)
        vertex = bisect_left(
            range(len(self)), _sort_key(wanted), key=lambda v: _sort_key(self.label(v))
        )
        return vertex if vertex < len(self) and self.label(vertex) == wanted else None

    def vertex(self, label: Any, argument: str) -> int:
        """The index of ``label``, or an error that names ``argument`` and suggests near matches."""
        vertex = self.find(label)
        if vertex is None:
            near = " or ".join(repr(match) for match in self._near(label))
            cause = f"{argument}: no vertex is called {plain_label(label)!r}."
            if near:
                raise InputError(f"{cause} Did you mean {near}?")
            raise InputError(cause, in_python="The graph's .labels lists them all.")
        return vertex

    def vertices(self, labels: Any, argument: str) -> np.ndarray:
        """The distinct indices, ascending and int32, of one label or of a collection of them."""
        if labels is None:
            labels = ()
        elif isinstance(labels, str) or not isinstance(labels, Iterable):
            labels = (labels,)
        labels = list(labels)
        if len(labels) < _FEWEST_TO_HASH:
            return np.array(sorted({self.vertex(label, argument) for label in labels}), np.int32)
        found = self.positions(labels)
        if (found < 0).any():
            self.vertex(labels[found.argmin()], argument)
        return np.unique(found).astype(np.int32)

    def positions(self, labels: Iterable[Any]) -> np.ndarray:
        """The index of each label, or -1."""
        if isinstance(labels, pd.Index) and labels.equals(self._index):
            return np.arange(len(self))
        plain = [plain_label(label) for label in labels]
        is_narrow = all(isinstance(label, int) and -(2**63) <= label < 2**63 for label in plain)
        return self._index.get_indexer(pd.Index(plain, dtype=np.int64 if is_narrow else object))

    def _near(self, label: Any) -> list[Label]:
        text = str(label).strip().casefold()
        if text.removeprefix("-").isdecimal() and len(text) < 100:
            same_digits: list[Label] = [int(text), text]
            if found := [other for other in same_digits if self.find(other) is not None]:
                return found
        names = {
            str(name).casefold(): name for name in self.values[:_MOST_NAMES_TO_COMPARE].tolist()
        }
        close = difflib.get_close_matches(text, names)
        containing = [name for name in names if text and text in name]
        return [names[name] for name in dict.fromkeys(close + containing)][:3]


def encode(columns: Sequence[np.ndarray], notes: list[str]) -> tuple[Labels, list[np.ndarray]]:
    """The labels in columns that have no missing value, and each column as int32 indices.

    Adds to ``notes`` if some labels had to be written as text.
    """
    filled = [column for column in columns if len(column)]
    if filled and all(column.dtype.kind in "iu" for column in filled):
        low = min(int(column.min()) for column in filled)
        high = max(int(column.max()) for column in filled)
        if low >= 0 and high < 4 * sum(map(len, filled)):
            return _encode_by_table(columns, high)
    originals: dict[Label, Any] = {}
    factorized = [_factorize(column, originals) for column in columns]
    if rewritten := [value for value in originals.values() if not isinstance(value, str)]:
        notes.append(f"Labels that are not whole numbers became text: {listed(rewritten, 3)}.")
    labels = _sorted_labels([distinct for _, distinct in factorized])
    if originals and not isinstance(labels.values[0], str):
        numbers = takewhile(lambda label: not isinstance(label, str), labels.values)
        if twins := [number for number in numbers if str(number) in originals]:
            notes.append(
                f"Kept apart {counted(len(twins), 'pair')} of a number and its text, such as "
                f"{twins[0]} and '{twins[0]}'. Give the columns one type if they are the same."
            )
    lookup = pd.Index(labels.values, dtype=labels.values.dtype)
    return labels, [
        lookup.get_indexer(pd.Index(distinct, dtype=lookup.dtype)).astype(np.int32)[codes]
        for codes, distinct in factorized
    ]


def _encode_by_table(columns: Sequence[np.ndarray], high: int) -> tuple[Labels, list[np.ndarray]]:
    """Ids that nearly fill a range, as in most large files, need neither hashing nor sorting."""
    columns = [column if len(column) else np.empty(0, np.int32) for column in columns]
    used = np.zeros(high + 1, np.bool_)
    for column in columns:
        used[column] = True
    labels = Labels(np.flatnonzero(used).astype(np.int64))
    if len(labels) == len(used):
        return labels, [np.require(column, np.int32, ["C", "W"]) for column in columns]
    vertex_of = np.cumsum(used, dtype=np.int32) - 1
    return labels, [vertex_of[column] for column in columns]


def _factorize(column: np.ndarray, originals: dict[Label, Any]) -> tuple[np.ndarray, np.ndarray]:
    """Codes into the distinct plain labels. ``originals`` collects what each text came from."""
    if column.dtype.kind == "i":
        codes, distinct = pd.factorize(column)
        return codes, distinct.astype(np.int64)
    if column.dtype.kind in "uf" or pd.api.types.infer_dtype(column) in ("string", "integer"):
        codes, distinct = pd.factorize(
            column.astype(object) if column.dtype.kind == "U" else column
        )
    else:
        # Python holds True equal to 1, so a mixed column cannot be hashed before it is made plain.
        codes, distinct = np.arange(len(column)), column
    values = list(distinct) if distinct.dtype.kind in "mM" else distinct.tolist()
    labels = [plain_label(value) for value in values]
    for label, value in zip(labels, values, strict=True):
        if isinstance(label, str):
            first = originals.setdefault(label, value)
            if isinstance(first, str) != isinstance(value, str):
                raise InputError(f"The labels {first!r} and {value!r} read alike. Rename one.")
    return codes, np.array(labels, object)


def _sorted_labels(parts: list[np.ndarray]) -> Labels:
    joined = np.concatenate(parts)
    if joined.dtype != object:
        return Labels(np.sort(pd.unique(joined)))
    distinct = dict.fromkeys(joined.tolist())  # In order, as labels that come sorted sort at once.
    texts = sorted(label for label in distinct if isinstance(label, str))
    numbers = sorted(label for label in distinct if not isinstance(label, str))
    fits = not texts and (not numbers or -(2**63) <= numbers[0] <= numbers[-1] < 2**63)
    return Labels(np.array(numbers + texts, np.int64 if fits else object))

"""Columns of the vertex table as arrays of numbers or of keywords.

Cells are read in chunks, so that a search can be stopped while a large table is being read.
"""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from numbers import Real
from typing import Any, NamedTuple, NoReturn

import numpy as np
import pandas as pd

from explorer.control import Stopped
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.words import listed

_SEPARATORS = re.compile(r"[,;|]")
_CELLS_AT_ONCE = 256
_SEQUENCES = (list, tuple, np.ndarray)
_LARGEST = 1e150
"""Sums of squares of larger numbers overflow."""


class Keywords(NamedTuple):
    """Those of v are ``names[i] for i in ids[starts[v]:starts[v + 1]]``, with ids ascending."""

    starts: np.ndarray
    ids: np.ndarray
    weights: np.ndarray
    names: list[Any]


def check_stop(stop: np.ndarray) -> None:
    if stop[0]:
        raise Stopped


def column_of(graph: Graph, name: Hashable) -> pd.Series:
    columns = graph.table.columns
    if name in columns:
        return graph.table[name]
    if len(columns):
        raise InputError(f"The vertex table has no column {name!r}. It has {listed(columns)}.")
    raise InputError(
        f"The vertex table has no column {name!r}, nor any other. "
        "Attach a table with nodes= when you make the graph."
    )


def refuse(graph: Graph, name: Hashable, vertex: int, value: Any, advice: str) -> NoReturn:
    value = value.item() if isinstance(value, np.generic) else value
    label = graph.names.label(vertex)
    raise InputError(f"Column {name!r} has {value!r:.60} for vertex {label!r}. {advice}")


def is_missing(cell: Any) -> bool:
    return bool(pd.api.types.is_scalar(cell) and pd.isna(cell))


def first_cells(column: pd.Series, count: int) -> list[Any]:
    """The first cells that are not missing."""
    cells: list[Any] = []
    for start in range(0, len(column), 10 * count):
        cells += column.iloc[start : start + 10 * count].dropna().tolist()
        if len(cells) >= count:
            break
    return cells[:count]


def holds_vectors(column: pd.Series) -> bool:
    """Whether cells look like equally long sequences of numbers."""
    cells = first_cells(column, 50) if column.dtype == object else []
    return (
        all(isinstance(cell, _SEQUENCES) and getattr(cell, "ndim", 1) == 1 for cell in cells)
        and len({len(cell) for cell in cells}) == 1
        and all(isinstance(value, Real) for value in cells[0])
    )


def numbers(graph: Graph, names: Sequence[Hashable], stop: np.ndarray) -> np.ndarray:
    """A row for each vertex, with NaN where a value is missing. A column may hold vectors."""
    blocks = []
    for name in names:
        column = column_of(graph, name)
        block = (_vectors if holds_vectors(column) else _scalars)(graph, name, column, stop)
        for vertex, axis in np.argwhere(np.abs(block) > _LARGEST)[:1]:
            advice = f"Use numbers below {_LARGEST:g}, or leave the cell empty."
            refuse(graph, name, vertex, block[vertex, axis], advice)
        blocks.append(block)
        check_stop(stop)
    return np.ascontiguousarray(np.hstack(blocks))


def _chunks(column: pd.Series, stop: np.ndarray) -> Iterator[Iterable[tuple[int, Any]]]:
    cells = column.array
    for start in range(0, len(cells), _CELLS_AT_ONCE):
        check_stop(stop)
        yield enumerate(cells[start : start + _CELLS_AT_ONCE].tolist(), start)


def _scalars(graph: Graph, name: Hashable, column: pd.Series, stop: np.ndarray) -> np.ndarray:
    if column.dtype.kind in "biuf":
        return column.to_numpy(np.float64, na_value=np.nan)[:, None]
    block = np.full((graph.n, 1), np.nan)
    for chunk in _chunks(column, stop):
        for vertex, cell in chunk:
            try:
                if not is_missing(cell) and not (isinstance(cell, str) and not cell.strip()):
                    block[vertex] = float(cell)
            except (TypeError, ValueError, OverflowError):
                advice = "This similarity needs numbers. For keywords use Jaccard."
                refuse(graph, name, vertex, cell, advice)
    return block


def _vectors(graph: Graph, name: Hashable, column: pd.Series, stop: np.ndarray) -> np.ndarray:
    block = np.full((graph.n, len(first_cells(column, 1)[0])), np.nan)
    advice = f"Give each vertex {block.shape[1]} numbers, as the first has."
    for chunk in _chunks(column, stop):
        for vertex, cell in chunk:
            try:
                if not is_missing(cell):
                    block[vertex] = np.asarray(cell, np.float64).reshape(block.shape[1])
            except (TypeError, ValueError, OverflowError):
                refuse(graph, name, vertex, cell, advice)
    return block


def weights_in(cell: Any) -> Mapping[Any, Any]:
    """The keywords of a cell and the weight of each: its own, or how often it is listed.

    >>> dict(weights_in("jazz; folk, jazz")), dict(weights_in(None))
    ({'jazz': 2, 'folk': 1}, {})
    """
    if isinstance(cell, Mapping):
        return cell
    if isinstance(cell, pd.Series):
        return cell.to_dict()
    if isinstance(cell, np.ndarray):
        cell = cell.tolist()
    if isinstance(cell, str):
        words = [word for part in _SEPARATORS.split(cell) if (word := part.strip())]
    elif isinstance(cell, Iterable) and not isinstance(cell, bytes):
        words = list(cell)
    else:
        words = [] if is_missing(cell) else [cell]
    once = dict.fromkeys(words, 1)
    return once if len(once) == len(words) else Counter(words)


def keywords(graph: Graph, name: Hashable, weighted: bool, stop: np.ndarray) -> Keywords:
    """A keyword of weight 0, or one that is itself a missing value, is not held."""
    id_of: dict[Any, int] = {}
    counts, ids, weights = [np.zeros(1, np.int64)], [np.empty(0, np.int32)], [np.empty(0)]
    for chunk in _chunks(column_of(graph, name), stop):
        owners: list[int] = []
        held: list[int] = []
        amounts: list[float] = []
        size = 0
        for size, (vertex, cell) in enumerate(chunk, 1):
            check_stop(stop)
            try:
                for word, weight in weights_in(cell).items():
                    if word is None or word is pd.NA or word != word or weight == 0:
                        continue
                    if weighted and not 0 < weight <= _LARGEST:
                        advice = "A weight must be a finite number that is not negative."
                        refuse(graph, name, vertex, {word: weight}, advice)
                    owners.append(size - 1)
                    held.append(id_of.setdefault(word, len(id_of)))
                    amounts.append(float(weight) if weighted else 1.0)
            except InputError:
                raise
            except (TypeError, ValueError):
                advice = "Give a collection of keywords, or a mapping from keyword to number."
                refuse(graph, name, vertex, cell, advice)
        rows, columns = np.array(owners, np.int64), np.array(held, np.int32)
        order = np.argsort(rows << 32 | columns)
        counts.append(np.bincount(rows, minlength=size))
        ids.append(columns[order])
        weights.append(np.array(amounts)[order])
    starts = np.cumsum(np.concatenate(counts))
    return Keywords(starts, np.concatenate(ids), np.concatenate(weights), list(id_of))

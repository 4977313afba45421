"""What a graph's data allows to be chosen, with the histograms to choose over."""

import math
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.graph import Graph
from explorer.graph.filters import as_moment
from explorer.graph.periods import periods_of, round_edges, round_steps
from explorer.graph.sides import SIDE

_MOST_BARS = 60
_MOST_VALUES = 200
"""A column with more is a name or a remark, and no way to divide people."""
_MOST_NUMBERS_AS_VALUES = 12
"""A column with so few different numbers most likely holds codes, such as years of study."""
_SKEW = 50
"""The ratio of the largest to the smallest value from which bars widen geometrically."""
_GEOMETRIC_DIGITS = 1, 1.5, 2, 3, 4, 5, 7


class Bars(NamedTuple):
    """A histogram. A range that starts or ends with bar ``i`` has ``lows[i]`` or ``highs[i]``."""

    counts: list[int]
    lows: list[Any]
    highs: list[Any]


def supports_a_choice(graph: Graph) -> bool:
    """A quick test, for showing the control at all."""
    has_rows = len(graph.rows.sources) > 0
    return has_rows or graph.directed or graph.sides is not None or bool(dividing_columns(graph))


def weight_bars(graph: Graph) -> Bars | None:
    return number_bars(graph.tie_weights()) if graph.has_weights else None


def time_bars(graph: Graph) -> Bars | None:
    """Rows in each window."""
    times = graph.rows.times
    ways = [] if times is None else periods_of(times, 2 * _MOST_BARS)
    if times is None or not ways or len(edges := ways[0].edges) < 3:
        return None
    known = np.sort(times[np.isfinite(times)])
    ends = known[[0, -1]]
    before = np.searchsorted(known, [as_moment(ends, edge, "time") for edge in edges])
    return Bars(np.diff(before).tolist(), edges[:-1], edges[1:])


def mutual_pairs(graph: Graph) -> int:
    """How many pairs have rows in both directions; 0 if all do, which leaves no choice either."""
    if graph.rows.both_ways or not (graph.directed or len(graph.rows.sources)):
        return 0
    pairs = int(np.count_nonzero(graph.tally.is_mutual())) // 2
    return 0 if pairs == graph.m else pairs


def number_bars(values: np.ndarray) -> Bars | None:
    """A bar for each value if they are few; or else between round numbers."""
    distinct, counts = np.unique(values[np.isfinite(values)], return_counts=True)
    if len(distinct) < 2:
        return None
    if len(distinct) <= _MOST_BARS:
        return Bars(counts.tolist(), *[[plain_number(value) for value in distinct]] * 2)
    first, last = float(distinct[0]), float(distinct[-1])
    are_whole = not (distinct % 1).any()
    if first >= 0 and last > _SKEW * (least := float(distinct[int(first == 0)])):
        top = math.floor(math.log10(last))
        powers = range(max(math.floor(math.log10(least)), top - 8), top + 1)
        inner = [float(f"{digit}e{power}") for power in powers for digit in _GEOMETRIC_DIGITS]
    else:
        inner = round_edges(first, last, next(round_steps((last - first) / _MOST_BARS)))
    inner = [edge for edge in inner if first < edge <= last and not (are_whole and edge % 1)]
    places = np.searchsorted(distinct, [first, *inner, math.inf])
    below = np.append(0, np.cumsum(counts))[places]
    highs = [plain_number(value) for value in distinct[places[1:] - 1]]
    return Bars(np.diff(below).tolist(), [plain_number(edge) for edge in (first, *inner)], highs)


def plain_number(value: float) -> float:
    """Without the noise of summing, and an int if it is whole."""
    value = float(f"{value:.13g}")
    return int(value) if value.is_integer() and abs(value) < 1e15 else value


def dividing_columns(graph: Graph) -> list[Any]:
    """The columns by which vertices can be chosen: of numbers, or of a few values."""

    def divides(name: Any, cells: pd.Series) -> bool:
        if graph.sides and name in (SIDE, "id"):
            return False
        if cells.dtype.kind in "iuf":
            return cells.count() > 0 and bool(cells.min() < cells.max())
        if pd.api.types.infer_dtype(cells) not in ("string", "boolean", "categorical", "integer"):
            return False
        return 1 < cells.nunique() <= min(_MOST_VALUES, cells.count() - 1)

    return graph.remember(
        "dividing columns", lambda: [name for name, c in graph.table.items() if divides(name, c)]
    )


def value_counts(cells: pd.Series) -> dict[Any, int] | None:
    """How many vertices have each value; None for numbers that are better chosen by a range."""
    counts = cells.value_counts()
    counts = counts[counts > 0]
    if cells.dtype.kind in "iuf" and len(counts) > _MOST_NUMBERS_AS_VALUES:
        return None
    found = zip(counts.index.tolist(), counts.tolist(), strict=True)
    return dict(sorted(found, key=lambda each: (isinstance(each[0], str), each[0])))


def undescribed_side(graph: Graph, column: Any) -> str | None:
    """The side of a two-mode graph for which a column is blank throughout."""
    described = set(graph.table[SIDE][graph.table[column].notna()]) if graph.sides else set()
    return next((side for side in graph.sides or () if side not in described), None)

"""What counts as a tie: a graph narrowed by time, direction, weight and vertices."""

from __future__ import annotations

import datetime
import math
import re
from collections.abc import Iterable
from numbers import Real
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from explorer.errors import WARNING, InputError
from explorer.graph.labels import Labels
from explorer.graph.periods import YEARS, moment_text, time_span, unix_unit
from explorer.graph.values import as_times, as_weights

if TYPE_CHECKING:
    from explorer.graph.graph import Graph

_PLAIN_NUMBER = re.compile(r"[-+]?\d[\d,]*(\.\d+)?([eE][-+]?\d\d?)?")
_ROUNDING = 1e-12
"""How far, relatively, a sum may fall short of a least weight: 0.1 + 0.7 is below 0.8 in floats."""


def filter_graph(
    self: Graph,
    min_weight: float | None = None,
    top: float | None = None,
    start: Any = None,
    end: Any = None,
    mutual: bool = False,
    vertices: Any = None,
) -> Graph:
    """Return the graph of the ties that are strong enough, recent enough or returned.

    The steps run in this order: the window of time, after which weights are summed afresh; then
    ``mutual``; then ``min_weight`` or ``top``; then ``vertices``. In a directed graph a tie is
    an arc.

    Parameters
    ----------
    min_weight : float, optional
        Keep the ties that weigh at least this. Without a column of weights, a tie weighs its
        number of rows.
    top : float, optional
        Keep this share of the ties, from 0 to 1, heaviest first. Ties as heavy as the last one
        kept stay too, so that the answer does not depend on the order of rows.
    start, end : number, date or str, optional
        Keep the rows with ``start <= time < end``. If the times are dates, a year stands for its
        first moment.
    mutual : bool, default False
        Keep only the pairs that have rows in both directions.
    vertices : collection of labels, or boolean Series by label, optional
        Keep only these vertices. Otherwise all stay, even those left without ties.

    Returns
    -------
    Graph
        A new graph, which has weights, times and sides as this one has.

    Raises
    ------
    InputError
        If both ``min_weight`` and ``top`` are given, if a window is asked of a graph without
        times or ends before it starts, or if a label is not in the graph.

    See Also
    --------
    Graph.ties : The weight and times of each tie.
    Graph.project : One side of a two-mode graph.

    Examples
    --------
    >>> import explorer as ex
    >>> g = ex.Graph.from_edges(
    ...     {"source": list("aabb"), "target": list("bbac"), "year": [2019, 2021, 2022, 2022]}
    ... )
    >>> g.filter(min_weight=2).edges.values.tolist()
    [['a', 'b']]
    >>> g.filter(start=2020, mutual=True).ties
      source target  weight  rows  first  last
    0      a      b     2.0     2   2021  2022
    """
    if min_weight is not None and top is not None:
        raise InputError("Give min_weight or top, not both.")
    if not isinstance(mutual, bool | np.bool_):
        raise InputError(f"mutual must be True or False, not {mutual!r:.60}.")
    least = None if min_weight is None else _number("min_weight", min_weight)
    if top is not None and not 0 <= _number("top", top) <= 1:
        raise InputError(f"top is a share of the ties, from 0 to 1, not {top}.")
    keep = _chosen_vertices(self.names, vertices)
    rows = None if start is None and end is None else rows_between(self, start, end)

    tally, notes = self.tally, [note for note in self.notes if not note.startswith(WARNING)]
    slots = tally.exists if rows is None else tally.counts(rows) > 0
    if mutual:
        slots = slots & tally.is_mutual(rows)
        if not slots.any():
            notes.append("No pair has rows in both directions, so no tie is left.")
    if least is not None or top is not None:
        weights = self.slot_weights("out") if rows is None else tally.weights("out", rows)
        if least is None:
            least = _least_of_top(weights[slots & tally.tie_slots], float(top or 0))
        slots = slots & (weights >= least - (_ROUNDING * abs(least) if least < math.inf else 0))
    graph = self.subgraph(keep, slots, notes, rows)
    start, end = (None if at is None else _moment(at, "") for at in (start, end))
    steps = filter_in_words(None if top is not None else least, top, start, end, mutual)
    graph.naming = self.naming.after(steps + [f"some {self.naming.many} only"] * (not keep.all()))
    return graph


def filter_in_words(
    min_weight: float | None, top: float | None, start: Any, end: Any, mutual: Any
) -> list[str]:
    """Such as "weight 3 or more" and "before 2020"."""
    phrases = []
    if min_weight is not None:
        phrases.append(f"weight {min_weight:,.12g} or more")
    if top is not None:
        phrases.append(f"the heaviest {100 * top:.4g}%")
    if start is not None:
        phrases.append(f"from {moment_text(start)}")
    if end is not None:
        phrases.append(f"before {moment_text(end)}")
    return phrases + ["both directions only"] * bool(mutual)


def rows_between(graph: Graph, start: Any, end: Any, argument: str = "") -> np.ndarray:
    """A mask of the graph's rows with ``start <= time < end``. None leaves that side open."""
    times = times_of(graph)
    first = None if start is None else as_moment(times, start, argument or "start")
    last = None if end is None else as_moment(times, end, argument or "end")
    if first is not None and last is not None and first > last:
        raise InputError(f"The window starts at {start} and ends before that, at {end}.")
    chosen = np.isfinite(times) if first is None else times >= first
    return chosen if last is None else chosen & (times < last)


def times_of(graph: Graph) -> np.ndarray:
    if graph.rows.times is None:
        raise InputError(
            "The graph has no times. Name their column with time= when you read or build it."
        )
    return graph.rows.times


def as_moment(times: np.ndarray, value: Any, argument: str) -> Any:
    """The user's number, date or text as something that ``times`` can be compared with."""
    moment = _moment(value, argument)
    if times.dtype.kind == "M" and not isinstance(moment, np.datetime64):
        if YEARS[0] <= moment <= YEARS[1] and moment == int(moment):
            return np.datetime64(str(int(moment)), "us")
        raise InputError(f"The times are dates, so {argument} must be a date or a year: {value!r}.")
    if times.dtype.kind == "M" or not isinstance(moment, np.datetime64):
        return moment
    low, high = time_span(times) or YEARS
    if YEARS[0] <= low and high <= YEARS[1]:
        date = pd.Timestamp(moment)
        return date.year + (date.day_of_year - 1) / (365 + date.is_leap_year)
    if unit := unix_unit(low, high):
        return (moment - np.datetime64("1970")) / np.array(1, f"timedelta64[{unit}]")
    raise InputError(
        f"The times are plain numbers, from {low:,} to {high:,}, so {argument} must be one too, "
        f"not {value!r:.60}."
    )


def typed_moment(times: np.ndarray, text: str, what: str) -> Any:
    """What the user typed, as a number or as the text of a date; None if it is blank."""
    if not (text := text.strip()):
        return None
    moment: Any = text
    if _PLAIN_NUMBER.fullmatch(text):
        number = float(as_weights([text], what)[0][0])
        moment = int(number) if number.is_integer() else number
    as_moment(times, moment, what)
    return moment


def _moment(value: Any, argument: str) -> Any:
    if isinstance(value, Real):
        return value if isinstance(value, np.integer) else _number(argument, value)
    if isinstance(value, str | datetime.date | np.datetime64 | pd.Period):
        moments, notes = as_times([value], argument, strict=False)
        if moments is not None and not any(note.startswith(WARNING) for note in notes):
            return moments[0]
    raise InputError(
        f"{argument} must be a number or a date such as '2024-03-31', not {value!r:.60}."
    )


def _number(argument: str, value: Any) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or value != value:
        raise InputError(f"{argument} must be a number, not {value!r:.60}.")
    if isinstance(value, int):
        return max(min(value, 2**63 - 1), -(2**63))  # Exact, as times in nanoseconds need.
    return float(value)


def _least_of_top(weights: np.ndarray, share: float) -> float:
    count = math.ceil(round(share * len(weights), 6))
    return float(np.partition(weights, -count)[-count]) if count else math.inf


def _chosen_vertices(names: Labels, vertices: Any) -> np.ndarray:
    keep = np.full(len(names), vertices is None)
    if vertices is None:
        return keep
    if isinstance(vertices, Iterable) and not isinstance(vertices, str | pd.Series):
        vertices = list(vertices)
        if vertices and all(isinstance(each, bool | np.bool_) for each in vertices):
            raise InputError(
                "vertices must be labels, or a boolean Series indexed by label, such as "
                "g.nodes['age'] > 30."
            )
    if isinstance(vertices, pd.Series) and pd.api.types.infer_dtype(vertices) == "boolean":
        found = names.positions(vertices.index)
        if len(found) and (found < 0).all():
            raise InputError("vertices: the Series must be indexed by label, as g.nodes is.")
        keep[found[vertices.to_numpy(np.bool_, na_value=False) & (found >= 0)]] = True
    else:
        keep[names.vertices(vertices, "vertices")] = True
    return keep

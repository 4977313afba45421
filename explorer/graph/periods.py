"""Round windows of time that cover a graph's rows: calendar periods, or round numbers."""

import math
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.words import counted

YEARS = 1000, 2999
"""Plain numbers in this range can be compared with dates, as years."""
_UNIX_SECONDS = 1e8, 1e10
"""So can these, 1973 to 2286, and a thousand times them."""
_CALENDAR = [
    (1, "s", "second"),
    (10, "s", "second"),
    (1, "m", "minute"),
    (10, "m", "minute"),
    (1, "h", "hour"),
    (6, "h", "hour"),
    (1, "D", "day"),
    (7, "D", "day"),
    (1, "M", "month"),
    (3, "M", "month"),
    *((years, "Y", "year") for years in (1, 2, 5, 10, 50, 500)),
]
_A_MONDAY = 4
"""In days from numpy's epoch."""
_IN_SECONDS = {3_600: "an hour", 86_400: "a day", 604_800: "a week"}


class Periods(NamedTuple):
    """Window ``i`` is ``edges[i] <= time < edges[i + 1]``, in values that `Graph.filter` takes."""

    caption: str
    edges: list[Any]
    """Numbers, or dates as text."""


def time_span(times: np.ndarray) -> tuple[Any, Any] | None:
    known = times[np.isfinite(times)]
    return (known.min(), known.max()) if len(known) else None


def unix_unit(first: float, last: float) -> str | None:
    """numpy's name for the unit of numbers that look like Unix times."""
    for unit, scale in (("s", 1), ("ms", 1000)):
        if _UNIX_SECONDS[0] * scale <= first and last < _UNIX_SECONDS[1] * scale:
            return unit
    return None


def periods_of(times: np.ndarray, most: int) -> list[Periods]:
    """Ways to divide the times into at most so many windows, the finest first.

    >>> periods_of(np.array([2001, 2004, 2009]), most=5)[0]
    Periods(caption='2', edges=[2000, 2002, 2004, 2006, 2008, 2010])
    """
    if (span := time_span(times)) is None:
        return []
    first, last = span
    if times.dtype.kind == "M":
        # Dates that are all at midnight gain nothing from windows shorter than a day.
        sample = times[:1000][np.isfinite(times[:1000])]
        are_days = bool((sample == sample.astype("datetime64[D]")).all())
        found = _calendar_periods(first, last, most, "DMY" if are_days else "smhDMY")
    elif unit := unix_unit(first, last):
        first, last = (np.array(int(end), f"datetime64[{unit}]")[()] for end in span)
        found = _calendar_periods(first, last, most, "smhDMY")
    else:
        are_whole = times.dtype.kind == "i" or not (times[:1000] % 1 > 0).any()
        found = _round_periods(first.item(), last.item(), most, are_whole)
    ways = list(found)
    return [way for way in ways if len(way.edges) > 2] or ways[:1]


def round_steps(least: float) -> Iterator[float]:
    """1, 2, 5, 10 and so on, from the first that is at least ``least``, over four decades."""
    power = math.floor(math.log10(least))
    steps = (digit * 10**decade for decade in range(power, power + 4) for digit in (1, 2, 5))
    return (step for step in steps if step >= least)


def round_edges(first: float, last: float, step: float) -> list[float]:
    """Multiples of ``step``, from one at or below ``first`` to one above ``last``."""
    places = range(int(first // step) - 1, int(last // step) + 3)
    edges = [at * step if isinstance(step, int) else float(f"{at * step:.15g}") for at in places]
    low = max(at for at, edge in enumerate(edges) if edge <= first)
    high = min(at for at, edge in enumerate(edges) if edge > last)
    return edges[low : high + 1]


def _round_periods(first: float, last: float, most: int, are_whole: bool) -> Iterator[Periods]:
    least = max((last - first) / most, 1 if are_whole else abs(last) * 1e-9, 1e-12)
    captions = {step: f"{step:,.12g}" for step in round_steps(least)}
    if are_whole and last - first > 86_400:
        captions |= {
            s: f"{s:,} ({name} in seconds)" for s, name in _IN_SECONDS.items() if s >= least
        }
    for step in sorted(captions):
        if len(edges := round_edges(first, last, step)) <= most + 1:
            yield Periods(captions[step], edges)


def _calendar_periods(first: Any, last: Any, most: int, units: str) -> Iterator[Periods]:
    for count, unit, name in _CALENDAR:
        kind = f"datetime64[{unit}]"
        origin = {"D": _A_MONDAY, "Y": -1970}.get(unit, 0)
        low, high = (
            (int(end.astype(kind).astype(np.int64)) - origin) // count for end in (first, last)
        )
        if unit in units and high - low < most:
            edges = (np.arange(low, high + 2) * count + origin).astype(kind)
            caption = "1 week" if count == 7 else counted(count, name)
            yield Periods(caption, [date_text(edge) for edge in edges])


def date_text(moment: Any) -> str:
    """Such as "2020-03-04", or "2020-03-04 10:30"."""
    text = pd.Timestamp(moment).isoformat(" ").removesuffix(" 00:00:00")
    return text.removesuffix(":00") if text.count(":") == 2 else text


def moment_text(moment: Any) -> str:
    """For a sentence. A year has no comma."""
    if isinstance(moment, str):
        return moment
    if not isinstance(moment, int | float | np.number):
        return date_text(moment)
    return f"{moment:.12g}" if abs(float(moment)) < 10_000 else f"{moment:,.15g}"

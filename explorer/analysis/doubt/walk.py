"""Annealing on the mean gain, by moves that change several picks at once.

A move takes back a few neighbouring picks and spends their budget again, or it overspends on a
group and then sheds the picks that are missed least. Overspending is what finds picks that work
only together.
"""

import math
from collections.abc import Sequence
from contextlib import suppress

import numpy as np

from explorer.analysis.doubt.selection import Selection
from explorer.control import Stopped

_SHORTLIST, _FINALISTS = 16, 2
"""The size of each part of a shortlist, and how many of it are weighed in every scenario."""
_REPLACE, _GRAFT, _GROW = 0.4, 0.2, 0.25
"""The chance of each kind of move, and the rest is for patches: about as each paid for its work on
Facebook, Enron and Brightkite."""
_SMALLEST_SCALE, _LARGEST_SCALE = 4, 24
"""Moves grow with the number of picks, within these limits."""
_HEAT = 0.004
"""The share of the gain that a move may typically lose at the start. Five times as much did no
better on Brightkite, as each walk has only some dozens of moves."""


def shortlist(
    selection: Selection, allowed: np.ndarray, last: Sequence[int], size: int
) -> np.ndarray:
    """Those nearest to the ``last`` changes, the most promising, and a few at random."""
    parts = (
        _nearest(selection, allowed, last, size, with_stirred=True),
        _top(selection.promise / selection.cost, allowed, size),
        _top(selection.rng.random(len(allowed)), allowed, size // 2),
    )
    return np.unique(np.concatenate(parts))


def trim(selection: Selection) -> None:
    """Release the picks that add nothing."""
    while selection.picks:
        vertex, gain = selection.race(np.array(selection.picks), _FINALISTS)
        if gain < 0:
            return
        selection.flip([vertex])


def start_anywhere(selection: Selection) -> None:
    """Pick a large patch around a promising vertex, and shed it down to the budget."""
    allowed = selection.unpicked(selection.limit)
    centre = _promising(selection, allowed)
    selection.flip(_nearest(selection, allowed, [centre], 2 * _LARGEST_SCALE).tolist())
    _shed(selection, -math.inf)


def anneal(
    selection: Selection, others: Sequence[list[int]], work: int, patience: int
) -> list[int]:
    """The best picks met within so much work, or until ``patience`` moves in a row find no better.

    Parts of the ``others`` are tried among them. A stopped walk returns its best so far.
    """
    best, best_gain, idle = selection.picks, selection.gain, 0
    work += selection.work
    with suppress(Stopped):
        while selection.work < work and idle < patience:
            picks, gain = selection.picks, selection.gain
            floor = gain * (1 - _HEAT * (1 - selection.work / work) * selection.rng.exponential())
            _move(selection, others, floor)
            idle += 1
            if selection.gain < floor or selection.left < 0:
                selection.become(picks)
            elif selection.gain > best_gain:
                best, best_gain, idle = selection.picks, selection.gain, 0
    return best


def _move(selection: Selection, others: Sequence[list[int]], floor: float) -> None:
    rng, picks = selection.rng, selection.picks
    scale = min(max(len(picks), _SMALLEST_SCALE), _LARGEST_SCALE)
    allowed, kind = selection.unpicked(selection.limit), rng.random()
    foreign = [v for v in others[int(rng.integers(len(others)))] if allowed[v]]
    if picks and (kind < _REPLACE or not allowed.any()):
        changed = _group(selection, picks, _any_scale(rng, scale // 3 + 1))
        selection.flip(changed)
        _fill(selection, changed, floor, barred=changed)
        return
    if foreign and kind < _REPLACE + _GRAFT:
        changed = _group(selection, foreign, scale + 1 - _any_scale(rng, scale))
        selection.flip(changed)
    elif kind < _REPLACE + _GRAFT + _GROW:
        changed = _grow(selection, _promising(selection, allowed), _any_scale(rng, scale // 2))
    else:
        centre, size = _promising(selection, allowed), int(rng.integers(2, scale + 1))
        changed = _nearest(selection, allowed, [centre], size).tolist()
        selection.flip(changed)
    _shed(selection, floor)
    if selection.gain >= floor:
        _fill(selection, changed, floor)


def _grow(selection: Selection, first: int, size: int) -> list[int]:
    """Pick ``first``, and then again and again the best nearby, whatever the budget."""
    grown = [first]
    selection.flip(grown)
    while len(grown) < size and (allowed := selection.unpicked(selection.limit)).any():
        runners = _nearest(selection, allowed, grown, _SHORTLIST, with_stirred=True)
        grown.append(selection.race(runners, _FINALISTS)[0])
        selection.flip(grown[-1:])
    return grown


def _fill(selection: Selection, last: list[int], floor: float, barred: Sequence[int] = ()) -> None:
    """Spend what is left greedily. The first pick is none of ``barred``."""
    while True:
        allowed = selection.unpicked(selection.left)
        allowed[list(barred)] = False
        if not allowed.any():
            return
        vertex, gain = selection.race(shortlist(selection, allowed, last, _SHORTLIST), _FINALISTS)
        is_last = selection.left - selection.cost[vertex] < selection.cost.min()
        if gain <= 0 or (is_last and selection.gain + gain < floor):
            return
        selection.flip([vertex])
        last, barred = [*last, vertex][-_SMALLEST_SCALE:], ()


def _shed(selection: Selection, floor: float) -> None:
    """Release the picks that are missed least, until the budget holds or the gain is too low."""
    while selection.left < 0 and selection.gain >= floor:
        selection.flip([selection.race(np.array(selection.picks), _FINALISTS)[0]])


def _group(selection: Selection, picks: list[int], size: int) -> list[int]:
    """One of ``picks`` at random, and those of them nearest to it."""
    first = picks[selection.rng.integers(len(picks))]
    near = selection.nearness([first])
    near[first] = np.inf
    return sorted(picks, key=lambda v: -near[v])[:size]


def _promising(selection: Selection, allowed: np.ndarray) -> int:
    """A vertex drawn in proportion to its promise for its cost, or evenly if none has any."""
    odds = (np.maximum(selection.promise, 0) + 1e-9) / selection.cost
    return int(_top(odds / selection.rng.exponential(size=len(odds)), allowed, 1)[0])


def _nearest(
    selection: Selection,
    allowed: np.ndarray,
    to: Sequence[int],
    count: int,
    with_stirred: bool = False,
) -> np.ndarray:
    blur = 0.5 + selection.rng.random(len(allowed))
    return _top(selection.nearness(to, with_stirred) * blur / selection.cost, allowed, count)


def _top(scores: np.ndarray, allowed: np.ndarray, count: int) -> np.ndarray:
    """Up to ``count`` of the allowed vertices with the highest scores; of equals the first."""
    vertices = np.flatnonzero(allowed)
    if len(vertices) > count:
        vertices = vertices[scores[vertices] >= np.partition(scores[vertices], -count)[-count]]
    return vertices[np.argsort(-scores[vertices], kind="stable")[:count]]


def _any_scale(rng: np.random.Generator, most: int) -> int:
    """From 1 to ``most``, with each doubling about as likely as any other."""
    return min(int((most + 1) ** rng.random()), most)

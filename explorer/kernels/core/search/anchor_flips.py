"""Annealing for hundreds of anchors, by putting one vertex in or out at a time.

Whoever is in is a follower if it has enough neighbours who are in, and else an anchor. So no flip
sets off a cascade, and a flip that is refused costs a few operations. In place of the budget, each
anchor pays a penalty, which is steered so that about the right number are left.

An anchor that lacks only one or two neighbours gets part of the credit for following. That leads
into dense groups which pay only as a whole, and it fades to nothing before the end.

Ties and followers are counted here, and all anchors cost the same.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.common.rng import below
from explorer.kernels.core.search.residual import Residual
from explorer.kernels.core.support import slots

_FOLLOWERS, _ANCHORS = 0, 1
"""Positions in `Flips.counts`."""
_MOST_LACK = 3
"""One more neighbour earns credit for a vertex that lacks at most this many."""
_LAST_HEAT_SHARE, _LAST_CREDIT_SHARE, _FADING = 0.73, 0.5, 8
"""Heat and credit fall to these shares, and the credit then vanishes in about the last 1/16."""
_STEERING = 20.0
"""How fast the penalty may change at first, in powers of e over the whole work."""
_STIFFNESS, _MOST_EXCESS = 0.02, 5
"""Each anchor too many or too few, up to that excess, also changes the fee at once. Without that,
few states would spend just the budget. All of these were chosen on socfb-Northeastern19."""


class Flips(NamedTuple):
    is_in: np.ndarray
    slack: np.ndarray
    lacking: np.ndarray
    """For each vertex, how many of its neighbours are in with a slack of -3, -2, -1 and 0."""
    tolerances: np.ndarray
    """Exponential draws, two for each vertex. A sweep reads on from a random place."""
    counts: np.ndarray
    best: np.ndarray
    """A mask of the best anchors met within the budget."""


class Schedule(NamedTuple):
    anchors: int
    credit: float
    """The share of the credit for following that is kept for each neighbour lacking, at first."""
    heat: float
    """At first, where 1 is what a vertex gains by turning from an anchor into a follower."""
    work: int


def new_flips(residual: Residual, rng: np.random.Generator) -> Flips:
    n = len(residual.need)
    is_in, best = np.zeros((2, n), np.int8)
    lacking, tolerances = np.zeros((n, _MOST_LACK + 1), np.int32), rng.exponential(size=2 * n)
    return Flips(is_in, -residual.need, lacking, tolerances, np.zeros(2, np.int64), best)


@inlined
def _tell_neighbours(residual: Residual, flips: Flips, vertex: int, change: int) -> int:
    column = flips.slack[vertex] + _MOST_LACK
    if not flips.is_in[vertex] or not 0 <= column <= _MOST_LACK:
        return 1
    for slot in slots(residual.indptr[vertex], residual.indptr[vertex + 1]):
        flips.lacking[np.uint32(residual.indices[slot]), np.uint32(column)] += change
    return residual.indptr[vertex + 1] - residual.indptr[vertex]


@borrowing
def _flip(residual: Residual, flips: Flips, vertex: int) -> int:
    """Put a vertex in or out, and count the neighbours visited."""
    change = 1 - 2 * wide(flips.is_in[vertex])
    turned = flips.lacking[vertex, _MOST_LACK - 1 + flips.is_in[vertex]]
    flips.counts[_FOLLOWERS] += change * (wide(flips.slack[vertex] >= 0) + turned)
    flips.counts[_ANCHORS] += change * (wide(flips.slack[vertex] < 0) - turned)
    work = _tell_neighbours(residual, flips, vertex, wide(-1))
    flips.is_in[vertex] += change
    work += _tell_neighbours(residual, flips, vertex, wide(1))
    for slot in slots(residual.indptr[vertex], residual.split[vertex]):
        u = wide(residual.indices[slot])
        work += _tell_neighbours(residual, flips, u, wide(-1))
        flips.slack[u] += change
        work += _tell_neighbours(residual, flips, u, wide(1))
    return work


@borrowing
def anneal_flips(
    residual: Residual,
    flips: Flips,
    start: np.ndarray,
    movable: np.ndarray,
    schedule: Schedule,
    rng: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Put ``start`` in, and cool by sweeps over ``movable``. Fills ``flips.best``."""
    is_in, slack, lacking, counts = flips.is_in, flips.slack, flips.lacking, flips.counts
    for v in start:
        _flip(residual, flips, wide(v))
    penalty, done, best_gain = 1.0, 0.0, 0
    while done < 1 and not stopped(stop):
        near = schedule.credit * min(1 - (1 - _LAST_CREDIT_SHARE) * done, _FADING * (1 - done))
        far = near * near
        heat = schedule.heat * (1 - (1 - _LAST_HEAT_SHARE) * done)
        fee = usual_fee = penalty / (1 + penalty)
        first, work = below(rng, len(movable)), len(movable) + 1
        for i in range(len(movable)):
            v = np.uint32(movable[i])
            side, own = np.uint32(is_in[v]), slack[v]
            worth = wide(own >= 0) + near * (own == -1) + far * (own == -2) - fee
            worth += far * lacking[v, side] + (near - far) * lacking[v, side + np.uint32(1)]
            worth += (1 - near) * lacking[v, side + np.uint32(2)]
            if (worth if side else -worth) > heat * flips.tolerances[np.uint32(first + i)]:
                continue
            work += _flip(residual, flips, wide(v))
            excess = counts[_ANCHORS] - schedule.anchors
            fee = usual_fee + _STIFFNESS * done * max(min(excess, _MOST_EXCESS), -_MOST_EXCESS)
            # The first half would only find the start again, or copy many poor states.
            if excess <= 0 and counts[_FOLLOWERS] > best_gain and done > 0.5:
                best_gain = counts[_FOLLOWERS]
                for u in movable:
                    flips.best[u] = is_in[u] * (slack[u] < 0)
        step = work / schedule.work
        direction = 1 if counts[_ANCHORS] > schedule.anchors else -1
        penalty *= math.exp(direction * _STEERING * (1 - done) * step)
        done += step

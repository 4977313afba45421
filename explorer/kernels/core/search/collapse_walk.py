"""Annealing for the collapsers of a k-core: take back a few picks and spend their budget anew.

The budget goes to bundles. A vertex with s ties to spare falls once s + 1 of its neighbours are
gone, or with weights perhaps a few more. A bundle is enough neighbours of one victim, and a single
pick is the bundle of a victim with none to spare. Bundles are how a walk finds picks that do
nothing alone. Drawing a victim first, and then its neighbours, tries a vertex in proportion to the
fragile vertices that it holds up.

A large group may hold until several bundles have hit it. So some moves begin with a joint attack:
bundles are placed side by side, whatever they gain, and only the rest goes where it gains most.

The picks taken back are brought to the top of the trail once, and many bundles are tried there.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.common.rng import any_scale, below, tolerance, uniform
from explorer.kernels.core.search.trail import (
    DEPTH,
    WORK,
    Trail,
    copy_picks,
    gain_of,
    left,
    push,
    push_all,
    rewind,
    ties_to_spare,
)
from explorer.kernels.core.support import at, is_given

_NOBODY = _ANYWHERE = -1
_MOST_TAKEN_BACK = 12
_FEWEST_BUNDLES, _MOST_BUNDLES = 8, 200
_MOST_VICTIMS_COMPARED = 64
_MOST_NEIGHBOURS_COMPARED = 12
_SHARE_NEAR_TRAIL = 0.5
_SHARE_BY_VALUE = 0.5
_SHARE_OF_JOINT_ATTACKS = 0.6
_WORK_PER_MOVE = 100


class Walk(NamedTuple):
    """What a walk needs beside the trail. The lists have a place for each vertex."""

    rng: np.ndarray
    cheapest: float
    best: np.ndarray
    taken: np.ndarray
    bundle: np.ndarray
    tried_at: np.ndarray
    """The work done when the choice began in which a vertex was last tried alone."""
    stop: np.ndarray


def new_walk(trail: Trail, rng: np.ndarray, stop: np.ndarray) -> Walk:
    best, taken, bundle = np.empty((3, len(trail.cost)), np.int32)
    return Walk(rng, trail.cost.min(), best, taken, bundle, np.zeros(len(best), np.int64), stop)


@borrowing
def _some_slot(trail: Trail, rng: np.ndarray, vertex: int) -> int:
    indptr = trail.csr.indptr
    trail.totals[WORK] += 8
    return indptr[vertex] + below(rng, wide(indptr[vertex + 1] - indptr[vertex]))


@borrowing
def _victim(trail: Trail, rng: np.ndarray, focus: int) -> int:
    """The weakest of a sample: beside the trail from ``focus`` on, or else of low degree.

    With values, it is at times the one worth most for the picks that it would take.
    """
    n, end = len(trail.slack), wide(trail.starts[trail.totals[DEPTH]])
    if focus == _ANYWHERE and uniform(rng) < _SHARE_NEAR_TRAIL:
        focus = 0
    by_value = is_given(trail.values) and uniform(rng) < _SHARE_BY_VALUE
    victim, least = wide(_NOBODY), np.inf
    for _ in range(any_scale(rng, wide(_MOST_VICTIMS_COMPARED))):
        trail.totals[WORK] += 8
        if 0 <= focus < end:
            fallen = wide(trail.fallen[focus + below(rng, end - focus)])
            v = wide(trail.csr.indices[_some_slot(trail, rng, fallen)])
        else:
            v = n - 1 - int((uniform(rng) if by_value else uniform(rng) ** 2) * n)
        to_spare = ties_to_spare(trail, v)
        effort = (to_spare + 1) / (at(trail.values, v) + 0.01) if by_value else float(to_spare)
        if to_spare >= 0 and effort < least:
            victim, least = v, effort
            if effort == 0:
                break
    return victim


@borrowing
def _strong_neighbour(trail: Trail, rng: np.ndarray, victim: int) -> int:
    """Of a few supporters that can be picked, that with the most ties and weight for its cost."""
    wanted = any_scale(rng, wide(_MOST_NEIGHBOURS_COMPARED))
    pick, most = wide(_NOBODY), -1.0
    for _ in range(2 * wanted + 4):
        slot = _some_slot(trail, rng, victim)
        u = wide(trail.csr.indices[slot])
        harm = min(at(trail.weights.gets, slot), trail.slack[victim] + 1)
        if trail.slack[u] >= 0 and trail.cost[u] <= left(trail) and harm:
            merit = (trail.csr.indptr[u + 1] - trail.csr.indptr[u]) / trail.cost[u] * harm
            if merit > most:
                pick, most = u, merit
            wanted -= 1
            if wanted == 0:
                break
    return pick


@borrowing
def _push_bundle(trail: Trail, walk: Walk, focus: int, choice: int) -> None:
    victim = _victim(trail, walk.rng, focus)
    if victim == _NOBODY or (ties_to_spare(trail, victim) + 1) * walk.cheapest > left(trail):
        return
    is_single = ties_to_spare(trail, victim) == 0
    while trail.slack[victim] >= 0:
        pick = _strong_neighbour(trail, walk.rng, victim)
        if pick == _NOBODY or (is_single and walk.tried_at[pick] == choice):
            return
        if is_single:
            walk.tried_at[pick] = choice
        push(trail, pick)


@borrowing
def _push_best_bundle(trail: Trail, walk: Walk, focus: int, tries: int, returning: int) -> bool:
    """Of ``tries`` bundles and the first ``returning`` picks taken back, the best for its cost."""
    depth, gain, choice = trail.totals[DEPTH], gain_of(trail), trail.totals[WORK]
    size, best_ratio = wide(0), -1.0
    for i in range(-tries, returning):
        if stopped(walk.stop):
            break
        if i < 0:
            _push_bundle(trail, walk, focus, choice)
        elif trail.cost[walk.taken[i]] <= left(trail):
            push(trail, wide(walk.taken[i]))
        if trail.totals[DEPTH] > depth:
            spent = trail.spent[trail.totals[DEPTH]] - trail.spent[depth]
            ratio = (gain_of(trail) - gain) / max(spent, walk.cheapest)
            if ratio > best_ratio:
                size, best_ratio = copy_picks(trail, depth, walk.bundle), ratio
            rewind(trail, depth)
    push_all(trail, walk.bundle, size)
    return size > 0


@borrowing
def _take_back(trail: Trail, rng: np.ndarray, taken: np.ndarray) -> int:
    """Take back some picks, which are then first in ``taken``; returns how many they are."""
    depth = trail.totals[DEPTH]
    if depth == 0:
        return 0
    count = any_scale(rng, any_scale(rng, min(depth, _MOST_TAKEN_BACK)))
    lowest = below(rng, depth - count + 1)
    above = copy_picks(trail, lowest, taken)
    rewind(trail, lowest)
    # Picks that lie together on the trail may be one bundle, so at times they go together.
    if uniform(rng) < 0.5:
        for i in range(1, count):
            j = i + below(rng, above - i)
            taken[i], taken[j] = taken[j], taken[i]
    for i in range(count, above):
        push(trail, wide(taken[i]))
    return count


@borrowing
def _spend(trail: Trail, walk: Walk, taken: int, work: int) -> None:
    rng, depth = walk.rng, trail.totals[DEPTH]
    if taken > 1 and uniform(rng) < _SHARE_OF_JOINT_ATTACKS:
        focus, picks = wide(trail.starts[depth]), 1 + below(rng, taken)
        tries = any_scale(rng, wide(_FEWEST_BUNDLES))
        while trail.totals[DEPTH] < depth + picks:
            if not _push_best_bundle(trail, walk, focus, tries, wide(0)):
                break
            tries = wide(3 * _FEWEST_BUNDLES)
    tries = _FEWEST_BUNDLES * any_scale(rng, wide(_MOST_BUNDLES // _FEWEST_BUNDLES))
    while left(trail) >= walk.cheapest and trail.totals[WORK] < work:
        # The first choice is a new one, or the move would often undo itself.
        returning = taken if trail.totals[DEPTH] > depth else 0
        if not _push_best_bundle(trail, walk, wide(_ANYWHERE), tries, returning):
            break


@borrowing
def anneal(trail: Trail, walk: Walk, work: int, heat: float) -> int:
    """Cool from ``heat`` to a tenth of it. Returns how many picks ``walk.best`` holds.

    Every vertex of the trail must have a neighbour.
    """
    totals = trail.totals
    best_gain, best_count = gain_of(trail), copy_picks(trail, wide(0), walk.best)
    totals[WORK] = 0
    while totals[WORK] < work and not stopped(walk.stop):
        floor = gain_of(trail) - tolerance(walk.rng, heat * (1 - 0.9 * totals[WORK] / work))
        totals[WORK] += _WORK_PER_MOVE
        taken = _take_back(trail, walk.rng, walk.taken)
        depth = totals[DEPTH]
        _spend(trail, walk, taken, work)
        if gain_of(trail) < floor:
            rewind(trail, depth)
            push_all(trail, walk.taken, taken)
        if gain_of(trail) > best_gain:
            best_gain, best_count = gain_of(trail), copy_picks(trail, wide(0), walk.best)
    return best_count

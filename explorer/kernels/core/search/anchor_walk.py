"""Annealing for the anchors of a k-core, by moves that overspend and then cut back.

A move brings in a patch, or a region that another walk found, and may drop or move anchors at
random. It then sheds the anchors whose loss costs least until the budget holds. Growing first is
what finds people who matter only together, and shedding is cheap because it only ever removes.

The loss that annealing will accept is drawn before the move. Shedding never gains, so a move ends
as soon as it is sure to fail, and no cascade is followed further than could matter.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.common.rng import below, tolerance, uniform
from explorer.kernels.core.search.patches import (
    NOBODY,
    Walk,
    grow_patch,
    some_anchor,
    some_neighbour,
)
from explorer.kernels.core.search.residual import (
    ANCHOR,
    ANCHORS,
    CHANGED,
    FOLLOWER,
    GAIN,
    OUT,
    SPENT,
    WORK,
    Residual,
    State,
    assign,
    commit,
    enter,
    join_all,
    leave,
    loss,
    undo,
)
from explorer.kernels.core.support import at, beyond_reach, slots, topples

_GRAFT, _FURTHER_PATCH, _PIN, _RUIN = 0.1, 0.15, 0.45, 0.25
"""The chance of each part of a move."""
_OLD_ANCHORS_WEIGHED = 40
"""With a larger budget a move weighs a sample, so that its cost does not grow with the budget."""
_PEELS_BETWEEN_JOINS = 25
_WORK_PER_MOVE = 200
_SQUEEZING_HEAT = 0.05
"""The share of the gain that a move may typically lose to get nearer to the budget."""
_UNWEIGHED = -1.0


class Regions(NamedTuple):
    """Groups of anchors and followers that stand on their own, one after another."""

    starts: np.ndarray
    members: np.ndarray


@borrowing
def _list(state: State, walk: Walk, vertex: int, count: int, pinned: int) -> int:
    """Have an anchor weighed afresh, and return the new length of the list."""
    if state.role[vertex] != ANCHOR or vertex == pinned:
        return count
    if walk.rank[vertex] >= count or walk.listed[walk.rank[vertex]] != vertex:
        walk.listed[count], walk.rank[vertex] = vertex, count
        count += 1
    walk.key[walk.rank[vertex]] = _UNWEIGHED
    return count


@borrowing
def _list_anchors(state: State, walk: Walk, pinned: int) -> int:
    count, anchors = wide(0), state.totals[ANCHORS]
    for i in range(state.totals[CHANGED]):
        count = _list(state, walk, wide(state.changed[i]), count, pinned)
    is_sample = anchors - count > _OLD_ANCHORS_WEIGHED
    for i in range(_OLD_ANCHORS_WEIGHED if is_sample else anchors):
        anchor = some_anchor(state, walk) if is_sample else wide(state.anchors[i])
        count = _list(state, walk, anchor, count, pinned)
    return count


@borrowing
def _dependants(residual: Residual, state: State, anchor: int) -> tuple[bool, int, float]:
    """Whether an anchor's loss topples a neighbour, and what all such are worth.

    Last comes the worth of all the followers that it supports, halved for each tie to spare.
    """
    is_needed, tight, strain = False, 0, 0
    state.totals[WORK] += residual.split[anchor] - residual.indptr[anchor] + 16
    for slot in slots(residual.indptr[anchor], residual.split[anchor]):
        u = np.uint32(residual.indices[slot])
        slack, support = state.slack[u], at(residual.weights.gives, slot)
        value = at(residual.values, u) * ((slack >= 0) & (support > 0))
        is_needed |= topples(slack, support)
        tight += value * (slack < support)
        strain += value * (64 >> (min(slack // max(support, 1), 7) & 7))
    return is_needed, tight, strain / 64


@borrowing
def _shed(
    residual: Residual, state: State, walk: Walk, budget: int, floor: int, pinned: int
) -> bool:
    """Drop anchors by loss per price until the budget holds. False if the gain cannot stay up.

    Keys are lazy: the least is weighed again, and dropped only if it is still the least.
    """
    totals, key = state.totals, walk.key
    count = _list_anchors(state, walk, pinned)
    blur, caution = 0.6 * uniform(walk.rng), 0.5 * uniform(walk.rng)
    while totals[SPENT] > budget and totals[GAIN] >= floor:
        top, least, second = NOBODY, np.inf, np.inf
        for i in range(count):
            if key[i] < second:
                second = max(key[i], least)
                if key[i] < least:
                    top, least = i, key[i]
        totals[WORK] += count
        if top == NOBODY:
            return False
        anchor, bearable = wide(walk.listed[top]), totals[GAIN] - floor
        price = residual.price[anchor]
        if price <= residual.budget:
            is_needed, lost, strain = _dependants(residual, state, anchor)
            scale = (1 + blur * uniform(walk.rng)) / price
            if is_needed and lost <= bearable and (lost + caution * strain) * scale <= second:
                lost = loss(residual, state, anchor, int(min(2 * second * price + 2, bearable)))
            key[top] = (lost + caution * strain) * scale if lost <= bearable else np.inf
            if key[top] > second or lost > bearable:
                continue
        key[top] = np.inf
        # The other anchors of those who left may now be idle.
        for i in range(1, leave(residual, state, anchor)):
            v = state.queue[i]
            totals[WORK] += residual.indptr[v + 1] - residual.indptr[v]
            for slot in range(residual.indptr[v], residual.indptr[v + 1]):
                if state.role[residual.indices[slot]] == ANCHOR:
                    count = _list(state, walk, wide(residual.indices[slot]), count, pinned)
    return totals[GAIN] >= floor


@borrowing
def _move(
    residual: Residual, state: State, walk: Walk, regions: Regions, budget: int, floor: int
) -> bool:
    rng, totals = walk.rng, state.totals
    if len(regions.members) and uniform(rng) < _GRAFT:
        region = below(rng, len(regions.starts) - 1)
        for i in range(regions.starts[region], regions.starts[region + 1]):
            totals[WORK] += 1
            if state.role[regions.members[i]] == OUT:
                enter(residual, state, wide(regions.members[i]))
    else:
        grow_patch(residual, state, walk)
    while uniform(rng) < _FURTHER_PATCH:
        grow_patch(residual, state, walk)

    # Anchoring a follower can spare the several anchors that only it needed.
    pinned = wide(NOBODY)
    if totals[ANCHORS] and uniform(rng) < _PIN:
        v = some_neighbour(residual, walk, some_anchor(state, walk))
        if state.role[v] == FOLLOWER and residual.price[v] <= residual.budget:
            pinned = v
            assign(residual, state, v, wide(ANCHOR))
            state.slack[v] -= beyond_reach(residual.weights.gives)
    while totals[ANCHORS] and uniform(rng) < _RUIN:
        v = some_anchor(state, walk)
        if v != pinned:
            leave(residual, state, v)

    is_accepted = _shed(residual, state, walk, budget, floor, pinned)
    if pinned != NOBODY:
        state.slack[pinned] += beyond_reach(residual.weights.gives)
        if state.slack[pinned] >= 0:
            assign(residual, state, pinned, wide(FOLLOWER))
    return is_accepted


@borrowing
def anneal(
    residual: Residual,
    state: State,
    walk: Walk,
    regions: Regions,
    work: int,
    heat: float,
    stop: np.ndarray,
) -> int:
    """Cool from ``heat`` to a tenth of it. Returns how many anchors ``walk.best`` holds.

    From a start beyond the budget, no move spends more, and every other one must spend less.
    """
    totals = state.totals
    best_gain, best_count = -1, 0
    joined_at = totals[WORK] = 0
    while True:
        if (
            totals[WORK] - joined_at
            > _PEELS_BETWEEN_JOINS * residual.indptr[residual.candidate_followers]
        ):
            join_all(residual, state)
            commit(state)
            joined_at = totals[WORK]
        if totals[GAIN] > best_gain and totals[SPENT] <= residual.budget:
            best_gain, best_count = totals[GAIN], totals[ANCHORS]
            for i in range(best_count):
                walk.best[i] = state.anchors[i]
        if totals[WORK] >= work or stopped(stop):
            return best_count
        budget = max(residual.budget, totals[SPENT])
        temperature = heat * (1 - 0.9 * totals[WORK] / work)
        if budget > residual.budget and uniform(walk.rng) < 0.5:
            budget -= 1
            temperature += _SQUEEZING_HEAT * totals[GAIN]
        floor = totals[GAIN] - tolerance(walk.rng, temperature)
        totals[WORK] += _WORK_PER_MOVE
        if _move(residual, state, walk, regions, budget, floor):
            commit(state)
        else:
            undo(residual, state)

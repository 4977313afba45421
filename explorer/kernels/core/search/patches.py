"""The first half of a move for anchors: bring in a small connected patch, whatever it costs.

A patch grows on demand. One anchor is wanted as a follower, so its likeliest neighbours are
anchored until it has enough. The next one wanted is the new anchor that lacks the fewest. Each
choice is blurred, by an amount that is itself drawn for each patch, so that no setting needs to
suit the graph.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.common.rng import any_scale, below, uniform
from explorer.kernels.core.search.residual import (
    ANCHOR,
    ANCHORS,
    CHANGED,
    FOLLOWER,
    OUT,
    WORK,
    Residual,
    State,
    assign,
    enter,
    ties_to_spare,
)
from explorer.kernels.core.support import at, is_given, slots

NOBODY = -1
_SHARE_NEAR_ANCHORS = 0.35
_SHARE_BY_VALUE = 0.5
_MOST_SEEDS_COMPARED = 32
_MOST_SPARE_HELPERS = 4
_WHOLE_TIE = 3
"""How much a helper's merit falls from the heaviest tie to the lightest, in ties to the patch."""
_HOPELESS = -10
"""A lack of more ties than this says no more about a helper than that it will not follow."""


class Walk(NamedTuple):
    """What a walk needs beside the state. The arrays have a place for each vertex."""

    rng: np.ndarray
    largest_patch: int
    """The most followers that one patch is grown for."""
    dearness: np.ndarray
    """What a helper's cost counts against it, in ties to the patch."""
    pull: np.ndarray
    """The number of neighbours in the growing patch; 0 between patches."""
    listed: np.ndarray
    key: np.ndarray
    rank: np.ndarray
    """Where a vertex stands in ``listed``, if it does."""
    best: np.ndarray


def new_walk(rng: np.ndarray, largest_patch: int, dearness: np.ndarray) -> Walk:
    pull, listed, rank, best = np.zeros((4, len(dearness)), np.int32)
    return Walk(rng, largest_patch, dearness, pull, listed, np.empty(len(pull)), rank, best)


@borrowing
def some_anchor(state: State, walk: Walk) -> int:
    return wide(state.anchors[below(walk.rng, state.totals[ANCHORS])])


@borrowing
def some_neighbour(residual: Residual, walk: Walk, vertex: int) -> int:
    """A neighbour who could follow, or the vertex itself if it has none."""
    count = wide(residual.split[vertex] - residual.indptr[vertex])
    if count == 0:
        return vertex
    return wide(residual.indices[residual.indptr[vertex] + below(walk.rng, count)])


@borrowing
def _seed(residual: Residual, state: State, walk: Walk) -> int:
    """One who could follow but does not yet: near an anchor, or the most promising in a sample."""
    rng = walk.rng
    if state.totals[ANCHORS] and uniform(rng) < _SHARE_NEAR_ANCHORS:
        v = some_anchor(state, walk)
        least_steps = below(rng, wide(4))
        for step in range(least_steps + 8):
            if (
                step >= least_steps
                and v < residual.candidate_followers
                and state.role[v] != FOLLOWER
            ):
                return v
            v = some_neighbour(residual, walk, v)
    best, most = wide(NOBODY), -np.inf
    by_value = is_given(residual.values) and uniform(rng) < _SHARE_BY_VALUE
    for _ in range(any_scale(rng, wide(_MOST_SEEDS_COMPARED))):
        v = int((uniform(rng) if by_value else uniform(rng) ** 3) * residual.candidate_followers)
        if state.role[v] != FOLLOWER:
            lack = -ties_to_spare(residual, state, v)
            promise = at(residual.values, v) / max(lack, 1) if by_value else float(-lack)
            if promise > most:
                best, most = v, promise
    return best


@borrowing
def _pull(residual: Residual, state: State, walk: Walk, start: int, end: int, change: int) -> None:
    for i in range(start, end):
        v = state.changed[i]
        state.totals[WORK] += residual.indptr[v + 1] - residual.indptr[v]
        for slot in slots(residual.indptr[v], residual.indptr[v + 1]):
            can_help = at(residual.weights.gets, slot) > 0
            walk.pull[np.uint32(residual.indices[slot])] += change * can_help


@borrowing
def _satisfy(
    residual: Residual, state: State, walk: Walk, wanted: int, spare: int, blur: float, hope: float
) -> None:
    """Anchor neighbours until ``wanted`` follows, and ``spare`` more to choose from later.

    A good helper has a heavy tie to it and many ties to the patch and, weighted by ``hope``, could
    soon follow itself.
    """
    listed, key, slack = walk.listed, walk.key, state.slack
    count = 0
    for slot in range(residual.indptr[wanted], residual.indptr[wanted + 1]):
        u, support = residual.indices[slot], at(residual.weights.gets, slot)
        if state.role[u] == OUT and support:
            nearness = max(ties_to_spare(residual, state, wide(u)), _HOPELESS)
            lightness = 1 - support / at(residual.weights.heaviest, wanted)
            merit = walk.pull[u] + hope * nearness - walk.dearness[u] - _WHOLE_TIE * lightness
            listed[count], key[count] = u, merit + blur * uniform(walk.rng)
            count += 1
    state.totals[WORK] += 4 * count
    while count and (slack[wanted] < 0 or spare > 0):
        spare -= slack[wanted] >= 0
        top = 0
        for i in range(count):
            if key[i] > key[top]:
                top = i
        state.totals[WORK] += count
        helper = wide(listed[top])
        count -= 1
        listed[top], key[top] = listed[count], key[count]
        if state.role[helper] == OUT:
            enter(residual, state, helper)


@borrowing
def grow_patch(residual: Residual, state: State, walk: Walk) -> None:
    rng, totals = walk.rng, state.totals
    wanted = _seed(residual, state, walk)
    if wanted == NOBODY:
        return
    # The patch is the tail of the list of changes.
    first = pulled = totals[CHANGED]
    if state.role[wanted] == OUT:
        enter(residual, state, wanted)
    else:
        assign(residual, state, wanted, wide(ANCHOR))
    spare = any_scale(rng, wide(_MOST_SPARE_HELPERS)) - 1
    blur, hope = 3 * uniform(rng), 1.5 * uniform(rng)
    for _ in range(any_scale(rng, walk.largest_patch)):
        _pull(residual, state, walk, pulled, totals[CHANGED], wide(1))
        pulled = totals[CHANGED]
        _satisfy(residual, state, walk, wanted, spare, blur, hope)
        wanted, most = wide(NOBODY), -np.inf
        totals[WORK] += 2 * (totals[CHANGED] - first)
        for i in range(first, totals[CHANGED]):
            v = wide(state.changed[i])
            if state.role[v] == ANCHOR and v < residual.candidate_followers:
                nearness = ties_to_spare(residual, state, v) + 1.5 * uniform(rng)
                if nearness > most:
                    wanted, most = v, nearness
        if wanted == NOBODY:
            break
    _pull(residual, state, walk, first, pulled, wide(-1))

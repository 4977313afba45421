"""Whom a walk should try next: a target that is close to moving, and picks that push it over.

These are guesses, drawn as the best of a sample of random size. A poor one costs only time.
"""

import numpy as np

from explorer.kernels.common.gain_cache import NO_VERTEX, Prices
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.common.rng import any_scale, below, uniform
from explorer.kernels.truss.state import INSIDE, WORK, LiveTruss, sides_from, triangles_on
from explorer.kernels.truss.triangles import pin, slots

_MOST_TARGETS_COMPARED = 24
_MOST_PICKS_COMPARED = 32
"""The largest samples. Larger ones guess better, and vary less from move to move."""


@inlined
def some_slot(truss: LiveTruss, rng: np.ndarray, vertex: int) -> int:
    """A random slot in the row of ``vertex``, which must not be empty."""
    first = wide(truss.ties.indptr[vertex])
    return first + below(rng, truss.ties.indptr[vertex + 1] - first)


@inlined
def can_follow(truss: LiveTruss, v: int) -> bool:
    has_friends = truss.ties.indptr[v + 1] - truss.ties.indptr[v] > truss.need
    return has_friends and truss.vertices[v]["inside"] != truss.anchoring


@borrowing
def draw_target(truss: LiveTruss, rng: np.ndarray, targets: np.ndarray, near: int) -> int:
    """Draw a neighbour of ``near``, or else one of ``targets``, which has the likeliest first."""
    ties, edges = truss.ties, truss.edges
    target, most = wide(NO_VERTEX), -np.inf
    for _ in range(any_scale(rng, wide(_MOST_TARGETS_COMPARED))):
        if near == NO_VERTEX:
            v = wide(targets[int(uniform(rng) ** 2 * len(targets))])
        elif ties.indptr[near] < ties.indptr[near + 1]:
            v = wide(ties.indices[some_slot(truss, rng, near)])
        else:
            break
        truss.totals[WORK] += 10
        if not can_follow(truss, v):
            continue
        merit = -1.0 * truss.vertices[v]["degree"]
        if truss.anchoring:
            merit = 0.0
            for slot in slots(ties, v):
                count = edges[ties.edge[slot]]["count"]
                merit = max(merit, count if count < truss.need else 0)
            truss.totals[WORK] += ties.indptr[v + 1] - ties.indptr[v]
        if merit > most:
            target, most = v, merit
        if near == NO_VERTEX and uniform(rng) < 0.5:
            break
    return target


@borrowing
def draw_pick(truss: LiveTruss, rng: np.ndarray, prices: Prices, target: int) -> int:
    """Draw a neighbour of the target that does much for its cost, or `NO_VERTEX`."""
    ties, edges = truss.ties, truss.edges
    pick, most = wide(NO_VERTEX), -1.0
    looks_at_target = truss.anchoring or uniform(rng) < 0.5
    pin(ties, truss.finder, target)
    for _ in range(2 + any_scale(rng, wide(_MOST_PICKS_COMPARED))):
        slot = some_slot(truss, rng, target)
        u, edge = wide(ties.indices[slot]), edges[ties.edge[slot]]
        truss.totals[WORK] += 10
        if truss.vertices[u]["picked"] or prices.cost[u] > prices.left:
            continue
        merit = 0.0
        if truss.anchoring:
            # The triangles that the target's edges would be lent, by how little each edge lacks.
            for i in triangles_on(truss, ties.edge[slot]):
                at_target, at_u = sides_from(truss, i, ties.edge[slot], target)
                base = edges[at_target]
                if min(edge["rank"], edges[at_u]["rank"]) < base["rank"] < INSIDE:
                    merit += 1 / (truss.need - base["count"])
        elif edge["rank"] != INSIDE:
            continue
        elif looks_at_target:
            merit = edge["count"] + uniform(rng)
        else:
            for other in slots(ties, u):
                spare = truss.vertices[ties.indices[other]]["degree"] - truss.need
                if spare > 0:
                    merit += 1 / (spare * spare)
            truss.totals[WORK] += ties.indptr[u + 1] - ties.indptr[u]
        if merit / prices.cost[u] > most:
            pick, most = u, merit / prices.cost[u]
    return pick

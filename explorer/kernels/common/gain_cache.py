"""What a greedy round knows about its candidates, for all four budget problems.

Each problem's kernel fills in gains and bounds its own way. The choice among them is made here:
the best gain per cost wins, and a tie goes to the smallest vertex.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import inlined

UNKNOWN = -1
NO_VERTEX = -1
EVALUATIONS, REUSED = 0, 1
"""Positions in `GainCache.counters`."""


class GainCache(NamedTuple):
    gain: np.ndarray
    """int32: what picking the vertex now would add; 0 if it brings no follower; or `UNKNOWN`."""
    stage: np.ndarray
    """uint8: how many pruning rules the vertex has passed in its best round, for the funnel."""
    counters: np.ndarray


class Prices(NamedTuple):
    cost: np.ndarray
    """float64 for each vertex: above zero, and infinite for one that may not be picked."""
    left: float
    """The most that the next pick may cost."""


def new_gain_cache(n: int) -> GainCache:
    return GainCache(np.full(n, UNKNOWN, np.int32), np.zeros(n, np.uint8), np.zeros(2, np.int64))


@inlined
def beats(gain: int, vertex: int, prices: Prices, best_ratio: float, best: int) -> bool:
    """Whether this gain, or a bound on it, would make ``vertex`` the choice over ``best``."""
    if gain <= 0 or prices.cost[vertex] > prices.left:
        return False
    ratio = gain / prices.cost[vertex]
    return best == NO_VERTEX or ratio > best_ratio or (ratio == best_ratio and vertex < best)


@inlined
def reach(gain_cache: GainCache, vertex: int, stage: int) -> None:
    if gain_cache.stage[vertex] < stage:
        gain_cache.stage[vertex] = stage


@inlined
def best_known(gain_cache: GainCache, candidates: np.ndarray, prices: Prices) -> tuple[float, int]:
    """The best ratio and its vertex among the candidates whose gain is still known."""
    best_ratio, best = 0.0, NO_VERTEX
    for v in candidates:
        if gain_cache.gain[v] != UNKNOWN:
            gain_cache.counters[REUSED] += 1
            if beats(gain_cache.gain[v], v, prices, best_ratio, best):
                best_ratio, best = gain_cache.gain[v] / prices.cost[v], v
    return best_ratio, best

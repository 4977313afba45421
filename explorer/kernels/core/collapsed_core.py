"""Greedy collapsers for a k-core: CKC (Fan Zhang's thesis, chapter 5).

A vertex is fragile if it has exactly k neighbours in the core (the thesis's set P). Only a
neighbour of a fragile vertex has a follower (its set T). Both sets are kept up to date as counts.

Follower rule. If u follows x, all that leaves with u leaves with x, so u gains at most as much.
The two can follow each other and tie, so the rule is a cap on u's gain and does not strike u off.

Reuse. The cascade of each evaluated candidate is stored. After a pick it is still the same unless
it lost a member, or a neighbour of a member was left with less slack than the cascade has members.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.gain_cache import (
    EVALUATIONS,
    UNKNOWN,
    GainCache,
    Prices,
    beats,
    best_known,
    reach,
)
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, inlined, kernel
from explorer.kernels.core.peel import STAYS

IN_CORE, BESIDE_FRAGILE, EVALUATED = 1, 2, 3
_LISTED, _STORED = 0, 1


class Core(NamedTuple):
    slack: np.ndarray
    """Neighbours in the core beyond k. Negative for a vertex that is not in the core."""
    fragile_neighbours: np.ndarray
    is_fragile: np.ndarray
    cap: np.ndarray
    """The follower rule's limit on the gain."""
    candidates: np.ndarray
    cascades: np.ndarray
    """Each stored cascade in turn: the candidate, then its followers."""
    sizes: np.ndarray
    """How much of ``candidates`` and of ``cascades`` is in use."""
    falling: np.ndarray
    least_changed_slack: np.ndarray
    """During an update, the least slack among a vertex's neighbours whose slack changed."""
    changed: np.ndarray


def new_core(slack: np.ndarray, storage: int) -> Core:
    n = len(slack)
    return Core(
        slack,
        np.zeros(n, np.int32),
        np.zeros(n, np.bool_),
        np.empty(n, np.int32),
        np.empty(n, np.int32),
        np.empty(storage, np.int32),
        np.zeros(2, np.int64),
        np.empty(n + 1, np.int32),
        np.full(n, STAYS, np.int32),
        np.zeros(n, np.bool_),
    )


@inlined
def fall(csr: Csr, slack: np.ndarray, vertex: int, falling: np.ndarray) -> int:
    """Remove ``vertex`` from the core; list it and its followers and return how many they are.

    Its own slack drops by n, so that `rise` can restore it. ``falling`` has n + 1 places.
    """
    slack[vertex] -= len(slack)
    falling[0] = vertex
    head, end = 0, 1
    while head < end:
        v = falling[head]
        head += 1
        for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
            u = np.uint32(csr.indices[slot])
            had = slack[u]
            slack[u] = had - 1
            falling[np.uint32(end)] = u
            end += had == 0
    return end


@inlined
def rise(csr: Csr, slack: np.ndarray, fallen: np.ndarray) -> None:
    """Undo the latest `fall`."""
    slack[fallen[0]] += len(slack)
    for v in fallen:
        for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
            slack[np.uint32(csr.indices[slot])] += 1


@borrowing
def update_fragile(csr: Csr, core: Core, gain_cache: GainCache, vertices: np.ndarray) -> None:
    """Bring the counts up to date for vertices whose slack changed."""
    for v in vertices:
        if core.is_fragile[v] != (core.slack[v] == 0):
            core.is_fragile[v] = core.slack[v] == 0
            change = 1 if core.is_fragile[v] else -1
            for u in neighbours(csr, v):
                core.fragile_neighbours[u] += change
                if core.slack[u] >= 0 and gain_cache.stage[u] < BESIDE_FRAGILE:
                    gain_cache.stage[u] = BESIDE_FRAGILE
                    core.candidates[core.sizes[_LISTED]] = u
                    core.sizes[_LISTED] += 1
                    core.cap[u] = STAYS


@borrowing
def _drop_stale_cascades(csr: Csr, core: Core, gain_cache: GainCache, changed: np.ndarray) -> None:
    cascades, least = core.cascades, core.least_changed_slack
    longest = start = 0
    while start < core.sizes[_STORED]:
        longest = max(longest, gain_cache.gain[cascades[start]] + 1)
        start += gain_cache.gain[cascades[start]] + 1
    for v in changed:
        if 0 <= core.slack[v] < longest:
            for u in neighbours(csr, v):
                least[u] = min(least[u], core.slack[v])

    for v in core.candidates[: core.sizes[_LISTED]]:
        core.cap[v] = STAYS
    kept = start = 0
    while start < core.sizes[_STORED]:
        size = gain_cache.gain[cascades[start]] + 1
        members = cascades[start : start + size]
        start += size
        holds = True
        for v in members:
            holds &= (core.slack[v] >= 0) & (least[v] >= size)
        if not holds:
            gain_cache.gain[members[0]] = UNKNOWN
            continue
        for v in members:
            core.cap[v] = min(core.cap[v], size - 1)
            cascades[kept] = v
            kept += 1
    core.sizes[_STORED] = kept

    for v in changed:
        if 0 <= core.slack[v] < longest:
            for u in neighbours(csr, v):
                least[u] = STAYS


@kernel
def remove_from_core(csr: Csr, core: Core, gain_cache: GainCache, vertex: int) -> np.ndarray:
    """Remove a vertex of the core for good, and return its followers."""
    fallen = core.falling[: fall(csr, core.slack, vertex, core.falling)].copy()
    count = 0
    for v in fallen:
        for u in neighbours(csr, v):
            if core.slack[u] >= 0 and not core.changed[u]:
                core.changed[u] = True
                core.falling[count] = u
                count += 1
    changed = core.falling[:count]
    for v in changed:
        core.changed[v] = False
    update_fragile(csr, core, gain_cache, fallen)
    update_fragile(csr, core, gain_cache, changed)
    _drop_stale_cascades(csr, core, gain_cache, changed)
    return fallen[1:]


@borrowing
def best_collapser(
    csr: Csr, core: Core, gain_cache: GainCache, queue: np.ndarray, prices: Prices, stop: np.ndarray
) -> int:
    candidates = core.candidates[: core.sizes[_LISTED]]
    best_ratio, best = best_known(gain_cache, candidates, prices)
    size = 0
    for v in candidates:
        is_open = (
            gain_cache.gain[v] == UNKNOWN and core.slack[v] >= 0 and core.fragile_neighbours[v]
        )
        if is_open and beats(core.cap[v], v, prices, best_ratio, best):
            size = heap_push(queue, size, heap_key(-core.fragile_neighbours[v], v))

    while size and not stopped(stop):
        vertex = heap_item(heap_pop(queue, size))
        size -= 1
        if not beats(core.cap[vertex], vertex, prices, best_ratio, best):
            continue
        reach(gain_cache, vertex, EVALUATED)
        gain_cache.counters[EVALUATIONS] += 1
        fallen = core.falling[: fall(csr, core.slack, vertex, core.falling)]
        rise(csr, core.slack, fallen)
        gain = len(fallen) - 1
        for v in fallen:
            core.cap[v] = min(core.cap[v], gain)
        if core.sizes[_STORED] + len(fallen) <= len(core.cascades):
            gain_cache.gain[vertex] = gain
            for v in fallen:
                core.cascades[core.sizes[_STORED]] = v
                core.sizes[_STORED] += 1
        if beats(gain, vertex, prices, best_ratio, best):
            best_ratio, best = gain / prices.cost[vertex], vertex
    return best

"""Greedy collapsers for a k-core: CKC (Fan Zhang's thesis, chapter 5).

A vertex is fragile if the loss of its heaviest tie would topple it. Where ties are counted, it has
exactly k neighbours in the core (the thesis's set P). A collapser has a follower only if it topples
a neighbour by itself (the set T), and how many it topples is kept up to date.

Follower rule. If u follows x, all that leaves with u leaves with x. Values are not negative, so u
gains at most the value of x and its followers, less its own. The two can follow each other and tie,
so the rule is a cap on u's gain and does not strike u off.

Reuse. The cascade of each evaluated candidate is stored. After a pick it is still the same unless
it lost a member, or a neighbour of a member was left with fewer ties to spare than the cascade has
members. Ties to spare are slack over the heaviest tie, since no member can take more than that.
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
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide
from explorer.kernels.core.peel import STAYS, withdraw
from explorer.kernels.core.support import (
    Amounts,
    Weights,
    at,
    beyond_reach,
    gain_type,
    slots,
    topples,
    total,
)

IN_CORE, BESIDE_FRAGILE, EVALUATED = 1, 2, 3
_LISTED, _STORED = 0, 1


class Core(NamedTuple):
    weights: Weights
    values: Amounts
    slack: np.ndarray
    """Support from the core beyond the need. Negative for a vertex that is not in the core."""
    toppled: np.ndarray
    """How many neighbours each vertex would topple by itself."""
    fragile_at: np.ndarray
    """The slack at which a vertex is counted in ``toppled``, or -1 if it is not fragile."""
    cap: np.ndarray
    """The follower rule's limit on the gain."""
    candidates: np.ndarray
    cascades: np.ndarray
    """Each stored cascade in turn: the candidate, then its followers."""
    length: np.ndarray
    """Of each candidate's stored cascade."""
    sizes: np.ndarray
    """How much of ``candidates`` and of ``cascades`` is in use."""
    falling: np.ndarray
    least_to_spare: np.ndarray
    """During an update, the fewest ties to spare among a vertex's neighbours who lost some."""
    changed: np.ndarray


def new_core(weights: Weights, values: Amounts, slack: np.ndarray, storage: int) -> Core:
    n = len(slack)
    return Core(
        weights,
        values,
        slack,
        np.zeros(n, np.int32),
        np.full_like(slack, -1),
        np.empty(n, gain_type(values)),
        np.empty(n, np.int32),
        np.empty(storage, np.int32),
        np.empty(n, np.int32),
        np.zeros(2, np.int64),
        np.empty(n + 1, np.int32),
        np.full(n, STAYS, np.int32),
        np.zeros(n, np.bool_),
    )


@inlined
def fall(csr: Csr, gives: Amounts, slack: np.ndarray, vertex: int, falling: np.ndarray) -> int:
    """Remove ``vertex`` from the core; list it and its followers and return how many they are.

    Its own slack drops by a constant, so that `rise` can restore it. ``falling`` has n + 1 places.
    """
    slack[vertex] -= beyond_reach(gives)
    falling[0] = vertex
    head, end = 0, wide(1)
    while head < end:
        end = withdraw(csr, gives, falling[head], slack, falling, end)
        head += 1
    return end


@inlined
def rise(csr: Csr, gives: Amounts, slack: np.ndarray, fallen: np.ndarray) -> None:
    """Undo the latest `fall`."""
    slack[fallen[0]] += beyond_reach(gives)
    for v in fallen:
        for slot in slots(csr.indptr[v], csr.indptr[v + 1]):
            slack[np.uint32(csr.indices[slot])] += at(gives, slot)


@borrowing
def update_fragile(csr: Csr, core: Core, gain_cache: GainCache, vertices: np.ndarray) -> None:
    """Bring the counts up to date for vertices whose slack changed."""
    for v in vertices:
        was = wide(core.fragile_at[v])
        now = wide(core.slack[v] if topples(core.slack[v], at(core.weights.heaviest, v)) else -1)
        if now == was:
            continue
        core.fragile_at[v] = now
        for slot in slots(csr.indptr[v], csr.indptr[v + 1]):
            u, loss = csr.indices[slot], at(core.weights.gets, slot)
            core.toppled[u] += wide(topples(now, loss)) - wide(topples(was, loss))
            if core.slack[u] >= 0 and gain_cache.stage[u] < BESIDE_FRAGILE and core.toppled[u]:
                gain_cache.stage[u] = BESIDE_FRAGILE
                core.candidates[core.sizes[_LISTED]] = u
                core.sizes[_LISTED] += 1
                core.cap[u] = beyond_reach(core.values)


@inlined
def _cap_members(core: Core, members: np.ndarray) -> int:
    """Apply the follower rule to a cascade, and return the gain of its first member."""
    whole = total(core.values, members, wide(0), len(members))
    for v in members:
        core.cap[v] = min(core.cap[v], whole - at(core.values, v))
    return whole - at(core.values, members[0])


@borrowing
def _drop_stale_cascades(csr: Csr, core: Core, gain_cache: GainCache, changed: np.ndarray) -> None:
    cascades, least, heaviest = core.cascades, core.least_to_spare, core.weights.heaviest
    longest = start = 0
    while start < core.sizes[_STORED]:
        longest = max(longest, core.length[cascades[start]])
        start += core.length[cascades[start]]
    for v in changed:
        to_spare = core.slack[v] // at(heaviest, v)
        if to_spare < longest:
            for u in neighbours(csr, v):
                least[u] = min(least[u], to_spare)

    for v in core.candidates[: core.sizes[_LISTED]]:
        core.cap[v] = beyond_reach(core.values)
    kept = start = 0
    while start < core.sizes[_STORED]:
        size = core.length[cascades[start]]
        members = cascades[start : start + size]
        start += size
        holds = True
        for v in members:
            holds &= (core.slack[v] >= 0) & (least[v] >= size)
        if not holds:
            gain_cache.gain[members[0]] = UNKNOWN
            continue
        _cap_members(core, members)
        for v in members:
            cascades[kept] = v
            kept += 1
    core.sizes[_STORED] = kept

    for v in changed:
        if core.slack[v] // at(heaviest, v) < longest:
            for u in neighbours(csr, v):
                least[u] = STAYS


@kernel
def remove_from_core(csr: Csr, core: Core, gain_cache: GainCache, vertex: int) -> np.ndarray:
    """Remove a vertex of the core for good, and return its followers."""
    fallen = core.falling[: fall(csr, core.weights.gives, core.slack, vertex, core.falling)].copy()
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
        is_open = gain_cache.gain[v] == UNKNOWN and core.slack[v] >= 0 and core.toppled[v]
        if is_open and beats(core.cap[v], v, prices, best_ratio, best):
            size = heap_push(queue, size, heap_key(-core.toppled[v], v))

    while size and not stopped(stop):
        vertex = heap_item(heap_pop(queue, size))
        size -= 1
        if not beats(core.cap[vertex], vertex, prices, best_ratio, best):
            continue
        reach(gain_cache, vertex, EVALUATED)
        gain_cache.counters[EVALUATIONS] += 1
        fallen = core.falling[: fall(csr, core.weights.gives, core.slack, vertex, core.falling)]
        rise(csr, core.weights.gives, core.slack, fallen)
        gain = _cap_members(core, fallen)
        if core.sizes[_STORED] + len(fallen) <= len(core.cascades):
            gain_cache.gain[vertex], core.length[vertex] = gain, len(fallen)
            for v in fallen:
                core.cascades[core.sizes[_STORED]] = v
                core.sizes[_STORED] += 1
        if beats(gain, vertex, prices, best_ratio, best):
            best_ratio, best = gain / prices.cost[vertex], vertex
    return best


@borrowing
def count_all_followers(csr: Csr, core: Core, counts: np.ndarray, stop: np.ndarray) -> None:
    """Write how many follow each vertex alone. ``counts`` starts as zeros.

    If u follows x and topples x by itself, the two have the same cascade. That is passed on from
    vertex to vertex, so a ring or a regular graph is not peeled once for each of its members.
    """
    slack, in_cascade, alike = core.slack, core.changed, core.length
    for vertex in core.candidates[: core.sizes[_LISTED]]:
        if counts[vertex] or stopped(stop):
            continue
        fallen = core.falling[: fall(csr, core.weights.gives, slack, wide(vertex), core.falling)]
        rise(csr, core.weights.gives, slack, fallen)
        for v in fallen[1:]:
            in_cascade[v] = True
        alike[0], end = vertex, 1
        while end:
            end -= 1
            v = alike[end]
            counts[v] = len(fallen) - 1
            if core.fragile_at[v] >= 0:
                for slot in slots(csr.indptr[v], csr.indptr[v + 1]):
                    u = csr.indices[slot]
                    if in_cascade[u] and topples(slack[v], at(core.weights.gets, slot)):
                        in_cascade[u], alike[end] = False, u
                        end += 1
        for v in fallen:
            in_cascade[v] = False

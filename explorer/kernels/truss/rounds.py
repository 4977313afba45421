"""Greedy rounds on a truss, for anchors and for collapsers: whom to try, and what to remember.

Candidates. A pick adds or takes one triangle on each edge between two of its neighbours, and does
nothing else to an edge that is not its own. So it moves no such edge, and has no follower, unless
it closes a triangle on a critical one: an edge that left for want of that single triangle, or an
edge of the truss with none to spare. The exception, a vertex held by k-1 anchors alone, is watched.

Follower rule, for collapsers only. If u follows x, the truss without x lies inside the truss
without u, so u gains at most as much. For anchors the paper's rule is false, and none is used.

Reuse. A trial depends on the triangles on the pick's own edges and on the edges that it queues,
which are stored. Its gain stands until a later pick disturbs one of those edges:

- An anchor disturbs the edges that it alters; the other sides of their triangles, if it changed a
  rank or made an edge critical; and the edges of a vertex that joined or lacks one more anchor.
- What fell in a collapser's trial would still fall. More falls only if some edge now has fewer
  triangles to spare than the trial took from any one edge, its depth. So a weakened edge disturbs
  the other sides of its triangles for the deeper trials. A vertex that left disturbs its edges. One
  that lost some edges disturbs one of the rest, as it follows only if all of those fall.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.gain_cache import (
    EVALUATIONS,
    UNKNOWN,
    GainCache,
    Prices,
    beats,
    best_known,
    reach,
)
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.truss.change import change, toggle, undo
from explorer.kernels.truss.state import (
    END,
    INSIDE,
    MOVED,
    NOT_QUEUED,
    START,
    LiveTruss,
    forget,
    sides_of,
    standing,
    triangles_on,
)
from explorer.kernels.truss.trial import list_if_critical
from explorer.kernels.truss.triangles import slots

POSSIBLE, NEAR_CRITICAL, EVALUATED = 1, 2, 3
_LISTED, _STORED, _ROUND = range(3)
_ALWAYS = -1
"""A disturbance that no trial withstands."""


class Trials(NamedTuple):
    candidates: np.ndarray
    depth: np.ndarray
    cap: np.ndarray
    """A bound on each candidate's gain in this round. The caller of `best_pick` sets it."""
    stored: np.ndarray
    """For each trial that queued any edge: the vertex, the number of edges, and the edges."""
    disturbed: np.ndarray
    """int64 for each edge: minus the round in the high half, the least spare plus 1 in the low."""
    totals: np.ndarray


def new_trials(n: int, m: int) -> Trials:
    # Trials can add up to n times m edges. Those that do not fit are made again.
    return Trials(
        np.empty(n, np.int32),
        np.ones(n, np.int32),
        np.zeros(n, np.int32),
        np.empty(2 * (n + m), np.int32),
        np.zeros(m, np.int64),
        np.zeros(3, np.int64),
    )


def listed(trials: Trials) -> np.ndarray:
    """The candidates, which `best_pick` takes in this order. It may be changed."""
    return trials.candidates[: trials.totals[_LISTED]]


def parts_to_save(trials: Trials, gain_cache: GainCache) -> list[np.ndarray]:
    """All that must be put back when a `commit_pick` is undone."""
    stored = trials.stored[: trials.totals[_STORED]]
    return [gain_cache.gain, gain_cache.stage, trials.depth, stored, trials.totals[:_ROUND]]


@inlined
def _apex(truss: LiveTruss, e: int, side: int) -> int:
    """The vertex of a triangle that is not on ``e``, given another side."""
    tail, head = truss.ties.tail, truss.ties.head
    u, v = tail[side], head[side]
    return wide(v if (u == tail[e]) | (u == head[e]) else u)


@inlined
def _reopen(trials: Trials, gain_cache: GainCache, v: int) -> None:
    gain_cache.gain[v] = UNKNOWN
    if gain_cache.stage[v] < NEAR_CRITICAL:
        gain_cache.stage[v] = NEAR_CRITICAL
        trials.candidates[trials.totals[_LISTED]] = v
        trials.totals[_LISTED] += 1


@borrowing
def list_candidates(
    truss: LiveTruss, trials: Trials, gain_cache: GainCache, critical: np.ndarray, stop: np.ndarray
) -> None:
    edges = truss.edges
    for e in critical:
        if stopped(stop):
            return
        list_if_critical(truss, e)
        for i in triangles_on(truss, e):
            f, g = sides_of(truss, i)
            if not truss.anchoring or min(edges[f]["rank"], edges[g]["rank"]) < edges[e]["rank"]:
                gain_cache.gain[_apex(truss, e, f)] = UNKNOWN
    for v in range(len(gain_cache.gain)):
        if gain_cache.gain[v] == UNKNOWN:
            _reopen(trials, gain_cache, v)


@borrowing
def best_pick(
    truss: LiveTruss, trials: Trials, gain_cache: GainCache, prices: Prices, stop: np.ndarray
) -> int:
    candidates = trials.candidates[: trials.totals[_LISTED]]
    best_ratio, best = best_known(gain_cache, candidates, prices)
    for candidate in candidates:
        v = wide(candidate)
        if gain_cache.gain[v] != UNKNOWN or not beats(trials.cap[v], v, prices, best_ratio, best):
            continue
        was_inside = truss.vertices[v]["inside"]
        if truss.vertices[v]["picked"] or not (was_inside or truss.anchoring):
            continue
        if stopped(stop):
            break
        reach(gain_cache, v, EVALUATED)
        gain_cache.counters[EVALUATIONS] += 1
        ticket = change(truss, v, np.bool_(True), stop)
        moved = truss.totals[MOVED]
        if truss.anchoring:
            gain = moved if was_inside or moved > 1 else 0
        else:
            gain = moved - 1
            for follower in truss.moved[:moved]:
                trials.cap[follower] = min(trials.cap[follower], gain)
        if _store(truss, trials, v):
            gain_cache.gain[v] = gain
        undo(truss, v, ticket, stop)
        if beats(gain, v, prices, best_ratio, best):
            best_ratio, best = gain / prices.cost[v], v
    return best


@inlined
def _store(truss: LiveTruss, trials: Trials, v: int) -> bool:
    """Keep the depth and the queued edges of the latest change, if there is room."""
    start = trials.totals[_STORED]
    end, depth = start + 2, 1
    for place in range(truss.totals[START], truss.totals[END]):
        entry = truss.log[place]
        e = entry["edge"]
        if entry["lent"] == NOT_QUEUED:
            if not truss.anchoring and truss.edges[e]["rank"] == INSIDE:
                depth = max(depth, entry["count"] - truss.edges[e]["count"])
        elif truss.ties.tail[e] != v and truss.ties.head[e] != v:
            if end >= len(trials.stored):
                return False
            trials.stored[end] = e
            end += 1
    trials.depth[v] = depth
    if end > start + 2:
        trials.stored[start], trials.stored[start + 1] = v, end - start - 2
        trials.totals[_STORED] = end
    return True


@borrowing
def commit_pick(
    truss: LiveTruss, trials: Trials, gain_cache: GainCache, vertex: int, stop: np.ndarray
) -> int:
    """Pick, and reopen the trials that it disturbs. Trials leave room in the log to undo it."""
    forget(truss)
    ticket = toggle(truss, vertex, stop)
    for place in range(truss.totals[START], truss.totals[END]):
        list_if_critical(truss, truss.log[place]["edge"])
    trials.totals[_ROUND] += 1
    if truss.anchoring:
        _after_anchor(truss, trials, gain_cache, vertex)
    else:
        gain_cache.gain[vertex] = UNKNOWN
        _after_removal(truss, trials, gain_cache)
    for v in truss.moved[: truss.totals[MOVED]]:
        gain_cache.gain[v] = UNKNOWN
    gain_cache.gain[vertex] = UNKNOWN

    stored = trials.stored
    kept = start = 0
    while start < trials.totals[_STORED]:
        v, end = stored[start], start + 2 + stored[start + 1]
        for e in stored[start + 2 : end]:
            if trials.disturbed[e] < _stamp(trials, trials.depth[v]):
                gain_cache.gain[v] = UNKNOWN
        if gain_cache.gain[v] != UNKNOWN:
            for place in range(start, end):
                stored[kept] = stored[place]
                kept += 1
        start = end
    trials.totals[_STORED] = kept
    return ticket


@inlined
def _stamp(trials: Trials, spare: int) -> int:
    """Lower for a later round, and then for fewer triangles to spare."""
    return -trials.totals[_ROUND] << 32 | (spare + 1)


@inlined
def _disturb(trials: Trials, e: int, spare: int) -> None:
    trials.disturbed[e] = min(trials.disturbed[e], _stamp(trials, spare))


@borrowing
def _after_anchor(truss: LiveTruss, trials: Trials, gain_cache: GainCache, anchor: int) -> None:
    ties, edges = truss.ties, truss.edges
    for place in range(truss.totals[START], truss.totals[END]):
        entry = truss.log[place]
        e = entry["edge"]
        rank, count = edges[e]["rank"], edges[e]["count"]
        if entry["rank"] == INSIDE or (rank == entry["rank"] and count == entry["count"]):
            continue
        _disturb(trials, e, _ALWAYS)
        if rank != entry["rank"]:
            _reopen(trials, gain_cache, wide(ties.tail[e]))
            _reopen(trials, gain_cache, wide(ties.head[e]))
        elif count < truss.need - 1:
            continue
        for i in triangles_on(truss, e):
            for side in sides_of(truss, i):
                if edges[side]["rank"] != INSIDE:
                    _disturb(trials, side, _ALWAYS)
                    _reopen(trials, gain_cache, _apex(truss, e, side))
    for v in truss.moved[: truss.totals[MOVED]]:
        _disturb_around(truss, trials, gain_cache, wide(v))
    for slot in slots(ties, anchor):
        neighbour = truss.vertices[ties.indices[slot]]
        if not neighbour["inside"] and neighbour["anchors"] >= truss.need:
            _disturb_around(truss, trials, gain_cache, wide(ties.indices[slot]))


@inlined
def _disturb_around(truss: LiveTruss, trials: Trials, gain_cache: GainCache, v: int) -> None:
    for slot in slots(truss.ties, v):
        _disturb(trials, truss.ties.edge[slot], _ALWAYS)
        _reopen(trials, gain_cache, wide(truss.ties.indices[slot]))


@borrowing
def _after_removal(truss: LiveTruss, trials: Trials, gain_cache: GainCache) -> None:
    ties, edges = truss.ties, truss.edges
    visit, deepest = -trials.totals[_ROUND], 1
    for candidate in trials.candidates[: trials.totals[_LISTED]]:
        if gain_cache.gain[candidate] != UNKNOWN:
            deepest = max(deepest, trials.depth[candidate])
    for place in range(truss.totals[START], truss.totals[END]):
        e = truss.log[place]["edge"]
        spare = edges[e]["count"] - truss.need
        if edges[e]["rank"] != INSIDE:
            for v in (wide(ties.tail[e]), wide(ties.head[e])):
                # Caps are not in use between rounds, so they mark who has been seen.
                if trials.cap[v] != visit:
                    trials.cap[v] = visit
                    _after_losing_edges(truss, trials, gain_cache, v)
        elif spare < deepest:
            for i in range(standing(truss, e)):
                _disturb(trials, truss.finder.near[i], spare)
                _disturb(trials, truss.finder.far[i], spare)
                closer = _apex(truss, e, truss.finder.near[i])
                if spare < trials.depth[closer]:
                    _reopen(trials, gain_cache, closer)


@borrowing
def _after_losing_edges(truss: LiveTruss, trials: Trials, gain_cache: GainCache, v: int) -> None:
    ties, edges = truss.ties, truss.edges
    strongest = most = -1
    for slot in slots(ties, v):
        edge = edges[ties.edge[slot]]
        if not truss.vertices[v]["inside"]:
            _disturb(trials, ties.edge[slot], _ALWAYS)
            if truss.need == 0:
                _reopen(trials, gain_cache, wide(ties.indices[slot]))
        elif edge["rank"] == INSIDE and edge["count"] > most:
            strongest, most = wide(slot), edge["count"]
    if strongest >= 0:
        _disturb(trials, ties.edge[strongest], _ALWAYS)
        _reopen(trials, gain_cache, wide(ties.indices[strongest]))

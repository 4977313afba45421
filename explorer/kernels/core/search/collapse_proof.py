"""Exhaustive search for the collapsers of a k-core. A set below the budget can be the best.

With r more picks affordable, four rules prune, each of which keeps some best set:

Order. Once a vertex has been tried, the later branches of that node ban it.
Reach. A pick takes from a vertex no more than its heaviest tie. So the next vertex to follow has
fewer than r such ties to spare, and loses support to a pick. Only those who support such a vertex
are tried next.
Dominance. If u falls with x, x in place of u removes all the same vertices. That is no worse if u
costs no less and, since a pick is no follower, is worth no less. So once x has been tried, the
later branches ban such a u too.
Bound. Raise each need by r times the vertex's heaviest tie. Whoever stays even then keeps enough
support from the others who do, whatever r of them are picked, and cannot follow. Where ties are
counted, that is the (k+r)-core.

The search is kept in arrays and returns now and then, so that its caller can report.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.core.peel import withdraw
from explorer.kernels.core.search.trail import (
    DEPTH,
    WORK,
    Trail,
    gain_of,
    left,
    push,
    rewind,
    ties_to_spare,
)
from explorer.kernels.core.support import at, beyond_reach, slots, topples, total

EXHAUSTED, IMPROVED, PAUSED = 0, 1, 2
_FREE = -1


class Branches(NamedTuple):
    cheapest_total: np.ndarray
    """The cost of the cheapest pick, of the cheapest two, and so on."""
    next_vertex: np.ndarray
    """At each depth, the first vertex not yet considered."""
    banned_at: np.ndarray
    """The depth that banned each vertex."""
    spare: np.ndarray
    queue: np.ndarray


def new_branches(trail: Trail) -> Branches:
    next_vertex, queue = np.zeros((2, len(trail.cost) + 1), np.int32)
    banned_at = np.full(len(trail.cost), _FREE, np.int32)
    with np.errstate(over="ignore"):
        cheapest_total = np.cumsum(np.sort(trail.cost))
    return Branches(cheapest_total, next_vertex, banned_at, np.empty_like(trail.slack), queue)


@borrowing
def _picks_left(trail: Trail, branches: Branches) -> int:
    count, budget = 0, left(trail) + trail.limit * 1e-9
    while count < len(trail.cost) and branches.cheapest_total[count] <= budget:
        count += 1
    return count


@borrowing
def most_gain(trail: Trail, branches: Branches) -> int:
    """A bound on the gain of these picks with any more."""
    picks, spare, queue = _picks_left(trail, branches), branches.spare, branches.queue
    values, indptr = trail.values, trail.csr.indptr
    head, end, alive, least = 0, wide(0), 0, beyond_reach(values)
    for v in range(len(trail.slack)):
        is_alive, to_spare = trail.slack[v] >= 0, ties_to_spare(trail, v)
        losses = max(min(picks, to_spare + 1), 0)
        spare[v] = trail.slack[v] - losses * at(trail.weights.heaviest, v)
        alive += is_alive * at(values, v)
        least = min(least, at(values, v))
        queue[end] = v
        end += is_alive & (to_spare < picks)
    while head < end:
        v = queue[head]
        end = withdraw(trail.csr, trail.weights.gives, v, spare, queue, end)
        trail.totals[WORK] += indptr[v + 1] - indptr[v]
        head += 1
    # One of those alive must be picked for any to follow.
    return gain_of(trail) + min(total(values, queue, wide(0), end), max(alive - least, 0))


@borrowing
def _is_open(trail: Trail, branches: Branches, vertex: int) -> bool:
    is_allowed = trail.slack[vertex] >= 0 and branches.banned_at[vertex] == _FREE
    return is_allowed and trail.cost[vertex] <= left(trail)


@borrowing
def _take_back_and_ban(trail: Trail, branches: Branches) -> None:
    depth = trail.totals[DEPTH] - 1
    pick = trail.fallen[trail.starts[depth]]
    for i in range(trail.starts[depth], trail.starts[depth + 1]):
        u = trail.fallen[i]
        is_no_better = trail.cost[u] >= trail.cost[pick] and at(trail.values, u) >= at(
            trail.values, pick
        )
        if branches.banned_at[u] == _FREE and is_no_better:
            branches.banned_at[u] = depth
    rewind(trail, depth)


@borrowing
def _push_next(trail: Trail, branches: Branches, picks: int) -> bool:
    """Go down the next branch of this node, if it has one."""
    depth = trail.totals[DEPTH]
    for v in range(branches.next_vertex[depth], len(trail.slack)):
        if _is_open(trail, branches, v):
            for slot in slots(trail.csr.indptr[v], trail.csr.indptr[v + 1]):
                to_spare = ties_to_spare(trail, wide(trail.csr.indices[slot]))
                if 0 <= to_spare < picks and at(trail.weights.gives, slot):
                    branches.next_vertex[depth], branches.next_vertex[depth + 1] = v + 1, 0
                    push(trail, v)
                    return True
    return False


@borrowing
def _push_last(trail: Trail, branches: Branches, best: int, stop: np.ndarray) -> bool:
    """Find a last pick that beats ``best``, starting from the few with no tie to spare."""
    depth = trail.totals[DEPTH]
    for v in range(len(trail.slack)):
        if topples(trail.slack[v], at(trail.weights.heaviest, v)) and not stopped(stop):
            for slot in slots(trail.csr.indptr[v], trail.csr.indptr[v + 1]):
                u, loss = wide(trail.csr.indices[slot]), at(trail.weights.gets, slot)
                if topples(trail.slack[v], loss) and _is_open(trail, branches, u):
                    push(trail, u)
                    if gain_of(trail) > best:
                        branches.next_vertex[depth + 1] = 0
                        return True
                    _take_back_and_ban(trail, branches)
    return False


@borrowing
def explore(trail: Trail, branches: Branches, best: int, work: int, stop: np.ndarray) -> int:
    """Go on until the picks on the trail beat ``best``, or the work is used, or all is seen."""
    totals, n = trail.totals, len(trail.slack)
    totals[WORK] = 0
    while totals[WORK] < work:
        depth, picks = totals[DEPTH], _picks_left(trail, branches)
        is_new = branches.next_vertex[depth] == 0
        if picks == 1:
            went_down = _push_last(trail, branches, best, stop)
        elif picks == 0 or (is_new and most_gain(trail, branches) <= best):
            went_down = False
        else:
            went_down = _push_next(trail, branches, picks)
        if stopped(stop):
            break
        if not went_down:
            if depth == 0:
                return EXHAUSTED
            totals[WORK] += n
            for v in range(n):
                if branches.banned_at[v] == depth:
                    branches.banned_at[v] = _FREE
            _take_back_and_ban(trail, branches)
        elif gain_of(trail) > best:
            return IMPROVED
    return PAUSED

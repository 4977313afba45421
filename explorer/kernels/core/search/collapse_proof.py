"""Exhaustive search for the collapsers of a k-core. A set below the budget can be the best.

With r more picks affordable, four rules prune, each of which keeps some best set:

Order. Once a vertex has been tried, the later branches of that node ban it.
Reach. The next vertex to follow has slack below r and loses a neighbour to a pick, so only the
neighbours of such vertices are tried next.
Dominance. If u falls with x and costs no less, x in place of u removes all the same vertices. So
once x has been tried, the later branches ban u too.
Bound. r picks take at most r neighbours from anyone, so nobody in the (k+r)-core can follow.

The search is kept in arrays and returns now and then, so that its caller can report.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import neighbours
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.core.search.trail import DEPTH, WORK, Trail, gain_of, left, push, rewind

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
    next_vertex, spare, queue = np.zeros((3, len(trail.cost) + 1), np.int32)
    banned_at = np.full(len(trail.cost), _FREE, np.int32)
    with np.errstate(over="ignore"):
        cheapest_total = np.cumsum(np.sort(trail.cost))
    return Branches(cheapest_total, next_vertex, banned_at, spare, queue)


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
    head = end = alive = 0
    for v in range(len(trail.slack)):
        spare[v] = trail.slack[v] - picks
        alive += trail.slack[v] >= 0
        queue[end] = v
        end += 0 <= trail.slack[v] < picks
    while head < end:
        for u in neighbours(trail.csr, queue[head]):
            queue[end] = u
            end += spare[u] == 0
            spare[u] -= 1
            trail.totals[WORK] += 1
        head += 1
    return gain_of(trail) + min(end, max(alive - 1, 0))


@borrowing
def _is_open(trail: Trail, branches: Branches, vertex: int) -> bool:
    is_allowed = trail.slack[vertex] >= 0 and branches.banned_at[vertex] == _FREE
    return is_allowed and trail.cost[vertex] <= left(trail)


@borrowing
def _take_back_and_ban(trail: Trail, branches: Branches) -> None:
    depth = trail.totals[DEPTH] - 1
    cost = trail.cost[trail.fallen[trail.starts[depth]]]
    for i in range(trail.starts[depth], trail.starts[depth + 1]):
        u = trail.fallen[i]
        if branches.banned_at[u] == _FREE and trail.cost[u] >= cost:
            branches.banned_at[u] = depth
    rewind(trail, depth)


@borrowing
def _push_next(trail: Trail, branches: Branches, picks: int) -> bool:
    """Go down the next branch of this node, if it has one."""
    depth = trail.totals[DEPTH]
    for v in range(branches.next_vertex[depth], len(trail.slack)):
        if _is_open(trail, branches, v):
            for u in neighbours(trail.csr, v):
                if 0 <= trail.slack[u] < picks:
                    branches.next_vertex[depth], branches.next_vertex[depth + 1] = v + 1, 0
                    push(trail, v)
                    return True
    return False


@borrowing
def _push_last(trail: Trail, branches: Branches, best: int, stop: np.ndarray) -> bool:
    """Find a last pick that beats ``best``, starting from the few vertices with no slack."""
    depth = trail.totals[DEPTH]
    for v in range(len(trail.slack)):
        if trail.slack[v] == 0 and not stopped(stop):
            for u in neighbours(trail.csr, v):
                if _is_open(trail, branches, wide(u)):
                    push(trail, wide(u))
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

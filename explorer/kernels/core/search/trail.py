"""Collapsers of a k-core as a stack: each pick lies on the trail with those who fell after it.

The graph is the k-core itself. Taking back the last pick costs as much as its own cascade, and
the gain is the length of the trail less the number of picks.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.core.collapsed_core import fall, rise

DEPTH, WORK = 0, 1
"""Positions in `Trail.totals`. Work is counted in neighbours visited."""


class Trail(NamedTuple):
    csr: Csr
    cost: np.ndarray
    limit: float
    """The most that all picks together may cost."""
    slack: np.ndarray
    """Neighbours left beyond k. Negative for a vertex that is gone."""
    fallen: np.ndarray
    starts: np.ndarray
    """Where each pick stands in ``fallen``, and after the last one, where that ends."""
    spent: np.ndarray
    """The cost of the picks below each depth."""
    totals: np.ndarray


def new_trail(csr: Csr, k: int, cost: np.ndarray, limit: float) -> Trail:
    fallen, starts = np.zeros((2, len(cost) + 1), np.int32)
    slack = np.diff(csr.indptr) - np.int32(k)
    spent = np.zeros(len(cost) + 1)
    return Trail(csr, cost, limit, slack, fallen, starts, spent, np.zeros(2, np.int64))


@borrowing
def gain_of(trail: Trail) -> int:
    return trail.starts[trail.totals[DEPTH]] - trail.totals[DEPTH]


@borrowing
def left(trail: Trail) -> float:
    return trail.limit - trail.spent[trail.totals[DEPTH]]


@borrowing
def push(trail: Trail, vertex: int) -> None:
    """Pick a vertex, unless it has fallen already: that would only cost a follower."""
    if trail.slack[vertex] < 0:
        return
    depth, indptr = trail.totals[DEPTH], trail.csr.indptr
    start = trail.starts[depth]
    end = start + fall(trail.csr, trail.slack, vertex, trail.fallen[start:])
    trail.starts[depth + 1] = end
    trail.spent[depth + 1] = trail.spent[depth] + trail.cost[vertex]
    trail.totals[DEPTH] = depth + 1
    for i in range(start, end):
        trail.totals[WORK] += 2 * (indptr[trail.fallen[i] + 1] - indptr[trail.fallen[i]]) + 16


@borrowing
def push_all(trail: Trail, vertices: np.ndarray, count: int) -> None:
    for i in range(count):
        push(trail, wide(vertices[i]))


@borrowing
def rewind(trail: Trail, depth: int) -> None:
    """Take back all but the first ``depth`` picks."""
    for i in range(trail.totals[DEPTH] - 1, depth - 1, -1):
        rise(trail.csr, trail.slack, trail.fallen[trail.starts[i] : trail.starts[i + 1]])
    trail.totals[DEPTH] = depth


@borrowing
def copy_picks(trail: Trail, depth: int, picks: np.ndarray) -> int:
    """Write out the picks from ``depth`` on, and return how many they are."""
    for i in range(depth, trail.totals[DEPTH]):
        picks[i - depth] = trail.fallen[trail.starts[i]]
    return trail.totals[DEPTH] - depth

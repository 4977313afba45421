"""Collapsers of a k-core as a stack: each pick lies on the trail with those who fell after it.

The graph is the k-core itself. Taking back the last pick costs as much as its own cascade, and
the gain is the value of all on the trail but the picks.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.core.collapsed_core import fall, rise
from explorer.kernels.core.support import Amounts, Weights, at, total

DEPTH, WORK = 0, 1
"""Positions in `Trail.totals`. Work is counted in neighbours visited."""


class Trail(NamedTuple):
    csr: Csr
    weights: Weights
    values: Amounts
    cost: np.ndarray
    limit: float
    """The most that all picks together may cost."""
    slack: np.ndarray
    """Support left beyond the need. Negative for a vertex that is gone."""
    fallen: np.ndarray
    starts: np.ndarray
    """Where each pick stands in ``fallen``, and after the last one, where that ends."""
    spent: np.ndarray
    """The cost of the picks below each depth."""
    gained: np.ndarray
    """Their gain."""
    totals: np.ndarray


def new_trail(
    csr: Csr, weights: Weights, values: Amounts, slack: np.ndarray, cost: np.ndarray, limit: float
) -> Trail:
    fallen, starts = np.zeros((2, len(cost) + 1), np.int32)
    spent, gained = np.zeros(len(cost) + 1), np.zeros(len(cost) + 1, np.int64)
    lists = fallen, starts, spent, gained, np.zeros(2, np.int64)
    return Trail(csr, weights, values, cost, limit, slack.copy(), *lists)


@borrowing
def gain_of(trail: Trail) -> int:
    return trail.gained[trail.totals[DEPTH]]


@inlined
def ties_to_spare(trail: Trail, vertex: int) -> int:
    """How many more neighbours a vertex can surely lose. Negative if it is gone."""
    return wide(trail.slack[vertex]) // at(trail.weights.heaviest, vertex)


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
    end = start + fall(trail.csr, trail.weights.gives, trail.slack, vertex, trail.fallen[start:])
    trail.starts[depth + 1] = end
    trail.spent[depth + 1] = trail.spent[depth] + trail.cost[vertex]
    trail.gained[depth + 1] = trail.gained[depth] + total(
        trail.values, trail.fallen, start + 1, end
    )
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
        rise(
            trail.csr,
            trail.weights.gives,
            trail.slack,
            trail.fallen[trail.starts[i] : trail.starts[i + 1]],
        )
    trail.totals[DEPTH] = depth


@borrowing
def copy_picks(trail: Trail, depth: int, picks: np.ndarray) -> int:
    """Write out the picks from ``depth`` on, and return how many they are."""
    for i in range(depth, trail.totals[DEPTH]):
        picks[i - depth] = trail.fallen[trail.starts[i]]
    return trail.totals[DEPTH] - depth

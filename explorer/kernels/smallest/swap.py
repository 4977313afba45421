"""Local search by exchanges, which suits a group that is one dense knot.

It drops a member, trades members for outsiders until nobody lacks a neighbour, and drops the next.
A member that goes on lacking gains weight, which leads the search out of a dead end (as in the row
weighting search for set cover).
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import borrowing, kernel, wide
from explorer.kernels.common.rng import below
from explorer.kernels.smallest.group import SIZE, WORK, Group, add_to_row, join, leave

_WORST = 2**62
_STEPS_KEPT_IN = 2
_MOST_STEPS_KEPT_OUT = 4


class Weights(NamedTuple):
    """Scratch space with an int64 for each vertex, all zero between calls."""

    extra: np.ndarray
    """A vertex's weight, less one."""
    lent: np.ndarray
    """The weight that a member without a spare neighbour has added to each ``loss`` in its row."""
    loss: np.ndarray
    gain: np.ndarray
    frozen_until: np.ndarray
    listed: np.ndarray
    """Not zeroed: a list of vertices."""


def new_weights(n: int) -> Weights:
    return Weights(*np.zeros((len(Weights._fields), n), np.int64))


@borrowing
def _lend(csr: Csr, group: Group, weights: Weights, vertex: int, weight: int) -> None:
    group.tally[WORK] += add_to_row(csr, vertex, weights.loss, weight - weights.lent[vertex])
    weights.lent[vertex] = weight


@borrowing
def _cheapest_member(csr: Csr, group: Group, weights: Weights, k: int, step: int) -> int:
    """The member whose leaving adds the least weighted lack, or -1 if none may leave."""
    size = group.tally[SIZE]
    for position in range(size):
        v = wide(group.members[position])
        weight = 1 + weights.extra[v] if group.inside[v] <= k else 0
        if weight != weights.lent[v]:
            _lend(csr, group, weights, v, weight)
    best, least, draws = -1, _WORST, 0
    for position in range(size):
        v = wide(group.members[position])
        if not group.is_query[v] and weights.frozen_until[v] <= step:
            loss = weights.loss[v] - (1 + weights.extra[v]) * max(k - group.inside[v], 0)
            if loss <= least:
                draws = draws + 1 if loss == least else 1
                if below(group.rng, draws) == 0:
                    best, least = v, loss
    group.tally[WORK] += 6 * size
    return best


@borrowing
def _list_short(group: Group, weights: Weights, k: int) -> int:
    short = 0
    for position in range(group.tally[SIZE]):
        if group.inside[group.members[position]] < k:
            weights.listed[short] = group.members[position]
            short += 1
    return short


@borrowing
def _best_outsider(csr: Csr, group: Group, weights: Weights, k: int, short: int, step: int) -> int:
    """Among the neighbours of one short member, the one that removes the most weighted lack."""
    for v in weights.listed[:short]:
        group.tally[WORK] += 2 * add_to_row(csr, v, weights.gain, 1 + weights.extra[v])
    best, most, draws = -1, -_WORST, 0
    for u in neighbours(csr, weights.listed[below(group.rng, short)]):
        if not group.place[u]:
            gain = weights.gain[u] - (1 + weights.extra[u]) * max(k - group.inside[u], 0)
            if weights.frozen_until[u] > step:
                gain = -_WORST
            if gain >= most:
                draws = draws + 1 if gain == most else 1
                if below(group.rng, draws) == 0:
                    best, most = u, gain
    for v in weights.listed[:short]:
        add_to_row(csr, v, weights.gain, -1 - weights.extra[v])
    return best


@kernel
def swap(
    csr: Csr, group: Group, weights: Weights, k: int, floor: int, patience: int, stop: np.ndarray
) -> np.ndarray:
    """The smallest valid group met, down to size ``floor``. ``group`` is left in any state.

    It gives up after ``patience`` slots of work without a smaller group.
    """
    best = group.members[: group.tally[SIZE]].copy()
    visited = [wide(v) for v in best]
    give_up = group.tally[WORK] + patience
    step = 0
    while len(best) > floor and group.tally[WORK] < give_up and not stopped(stop):
        step += 1
        group.tally[WORK] += 100
        dropped = _cheapest_member(csr, group, weights, k, step)
        if dropped < 0:
            continue
        _lend(csr, group, weights, dropped, wide(0))
        leave(csr, group, dropped)
        weights.frozen_until[dropped] = step + 1 + below(group.rng, wide(_MOST_STEPS_KEPT_OUT))
        short = _list_short(group, weights, k)
        if short and group.tally[SIZE] < len(best) - 1:
            added = _best_outsider(csr, group, weights, k, short, step)
            join(csr, group, added)
            visited.append(added)
            weights.frozen_until[added] = step + _STEPS_KEPT_IN
            short = _list_short(group, weights, k)
        for v in weights.listed[:short]:
            weights.extra[v] += 1
        if not short:
            best = group.members[: group.tally[SIZE]].copy()
            give_up = group.tally[WORK] + patience
    for v in visited:
        if weights.lent[v]:
            _lend(csr, group, weights, v, wide(0))
        weights.extra[v] = weights.frozen_until[v] = 0
    return best

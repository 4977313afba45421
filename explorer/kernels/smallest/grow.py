"""Three greedy ways to add to a group until each member has k neighbours in it.

The graph is a k-core, so a member that lacks neighbours always has one more to add. A member that
has enough keeps them, so one pass over the members, old and new, is enough. Only the first
always finishes: the others also end at a limit on the size, or when stopped.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide
from explorer.kernels.common.rng import below
from explorer.kernels.smallest.group import SIZE, WORK, Group, add_to_row, join


class GrowthRule(NamedTuple):
    """An outsider scores its favour, ``tie`` for each tie to the group, and up to ``noise``."""

    favour: np.ndarray
    tie: float
    noise: int


@borrowing
def grow_by_layers(csr: Csr, group: Group, k: int) -> None:
    """L-Greedy: give each member its neighbours of the highest onion layers. Linear time."""
    position = 0
    while position < group.tally[SIZE]:
        v = group.members[position]
        for u in neighbours(csr, v):
            if group.inside[v] >= k:
                break
            if not group.place[u]:
                join(csr, group, wide(u))
        position += 1


@borrowing
def best_neighbour(
    csr: Csr, group: Group, k: int, growth_rule: GrowthRule, vertex: int, shunned: int
) -> int:
    """The outsider that the rule scores highest in a row that has one. Higher layers win a draw."""
    place, inside, rng, favour = group.place, group.inside, group.rng, growth_rule.favour
    best, most = shunned, -np.inf
    for u in neighbours(csr, vertex):
        if not place[u] and u != shunned:
            score = favour[u] + growth_rule.tie * min(inside[u], k)
            if score + growth_rule.noise > most:
                score += below(rng, growth_rule.noise + 1)
                if score > most:
                    best, most = u, score
    group.tally[WORK] += 20 + 2 * (csr.indptr[vertex + 1] - csr.indptr[vertex])
    return best


@borrowing
def grow_by_rule(
    csr: Csr, group: Group, k: int, growth_rule: GrowthRule, most: int, stop: np.ndarray
) -> None:
    """Give each member the neighbours that the rule scores highest, up to ``most`` members."""
    position = 0
    while position < group.tally[SIZE] < most and not stopped(stop):
        v = wide(group.members[position])
        if group.inside[v] >= k:
            position += 1
        else:
            join(csr, group, best_neighbour(csr, group, k, growth_rule, v, wide(-1)))


@inlined
def _score_key(helps: int, lacks: int, item: int) -> int:
    return heap_key(max(lacks, 0) - helps, item)


@kernel
def grow_by_score(
    csr: Csr, group: Group, k: int, order: np.ndarray, rank: np.ndarray, most: int, stop: np.ndarray
) -> None:
    """S-Greedy: add whoever helps the most members, less the neighbours that it lacks itself.

    Ties go to the smallest label, which ``order`` and ``rank`` lead to and from. A score that
    rises is pushed again; one that falls is put right when it reaches the top of the heap.
    """
    helps = np.zeros(len(order), np.int32)
    is_short = np.zeros(len(order), np.bool_)
    heap = np.empty(len(csr.indices) + 1, np.int64)
    size = short = position = 0
    while group.tally[SIZE] < most and not stopped(stop):
        while position < group.tally[SIZE]:
            v = wide(group.members[position])
            position += 1
            group.tally[WORK] += 10 * (csr.indptr[v + 1] - csr.indptr[v])
            if group.inside[v] < k:
                is_short[v] = True
                short += 1
                add_to_row(csr, v, helps, wide(1))
            for u in neighbours(csr, v):
                if not group.place[u]:
                    key = _score_key(wide(helps[u]), k - group.inside[u], order[u])
                    size = heap_push(heap, size, key)
                elif is_short[u] and group.inside[u] >= k:
                    is_short[u] = False
                    short -= 1
                    add_to_row(csr, wide(u), helps, wide(-1))
        if not short:
            return
        key = heap_pop(heap, size)
        size -= 1
        u = rank[heap_item(key)]
        if not group.place[u]:
            current = _score_key(wide(helps[u]), k - group.inside[u], order[u])
            if current == key:
                join(csr, group, wide(u))
            else:
                size = heap_push(heap, size, current)

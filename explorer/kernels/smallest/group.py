"""A set of vertices that knows how many neighbours each vertex has in it.

The heuristics share one, and so pay for the rows of their members and never for the whole graph.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.common.rng import new_rng

SIZE, WORK = range(2)
"""The cells of `Group.tally`: the members, and the slots read so far."""


class Group(NamedTuple):
    members: np.ndarray
    place: np.ndarray
    """One more than a vertex's position in ``members``, or 0 for an outsider."""
    inside: np.ndarray
    """The number of a vertex's neighbours that are members."""
    is_query: np.ndarray
    rng: np.ndarray
    tally: np.ndarray


def new_group(n: int, query: np.ndarray, seed: int) -> Group:
    is_query = np.zeros(n, np.bool_)
    is_query[query] = True
    members, place, inside = np.zeros((3, n), np.int32)
    return Group(members, place, inside, is_query, new_rng(seed), np.zeros(2, np.int64))


@inlined
def add_to_row(csr: Csr, vertex: int, values: np.ndarray, amount: int) -> int:
    """Add ``amount`` to the value of each neighbour, and return how many there are."""
    first, end = np.uint32(csr.indptr[vertex]), np.uint32(csr.indptr[vertex + 1])
    for slot in range(first, end):
        values[np.uint32(csr.indices[slot])] += amount
    return wide(end) - wide(first)


@borrowing
def join(csr: Csr, group: Group, vertex: int) -> None:
    group.members[group.tally[SIZE]] = vertex
    group.tally[SIZE] += 1
    group.place[vertex] = group.tally[SIZE]
    group.tally[WORK] += add_to_row(csr, vertex, group.inside, wide(1))


@borrowing
def leave(csr: Csr, group: Group, vertex: int) -> None:
    """The last member takes the position of the one that leaves."""
    group.tally[SIZE] -= 1
    last = group.members[group.tally[SIZE]]
    group.members[group.place[vertex] - 1] = last
    group.place[last] = group.place[vertex]
    group.place[vertex] = 0
    group.tally[WORK] += add_to_row(csr, vertex, group.inside, wide(-1))


@borrowing
def become(csr: Csr, group: Group, vertices: np.ndarray) -> None:
    """Make ``vertices``, which may repeat, the only members."""
    while group.tally[SIZE]:
        leave(csr, group, wide(group.members[group.tally[SIZE] - 1]))
    for v in vertices:
        if not group.place[v]:
            join(csr, group, wide(v))

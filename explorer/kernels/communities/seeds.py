"""Splitting a component's search by seed.

Vertices are retired in turns: a seed, and then all who fall out of the k-core without it. A core
is still whole when the turn of its first member comes, so that member is a seed. The search from a
seed therefore looks only for cores that hold it and nobody of an earlier turn, and meets each core
once. When no conflict is left, each remaining component is a core that holds all the others inside
it, and takes one turn.

Taking the vertex with the most conflicts first is the paper's (k,k')-core decomposition. It leaves
each seed few similar vertices, and their number limits the size of its cores.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import popcount, trailing_zeros
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, kernel, wide
from explorer.kernels.communities.measures import Measure, similar
from explorer.kernels.communities.pieces import Piece, row_of
from explorer.kernels.communities.sets import flip
from explorer.kernels.communities.simcore import STANDING, retire


class Seeds(NamedTuple):
    rank: np.ndarray
    """The turn in which each vertex retires."""
    vertices: np.ndarray
    limits: np.ndarray
    """For each seed, a limit on the score of its cores. Searches lower it as they learn more."""


@kernel
def seeds_by_conflicts(piece: Piece, measure: Measure, k: int, stop: np.ndarray) -> Seeds:
    """For a piece that holds all its rows. It fills them, so that threads can then share it."""
    n, rows, csr = len(piece.vertices), piece.rows, piece.csr
    rank, degree = np.empty(n, np.int32), np.empty(n, np.int32)
    seeds, limits = np.empty(n, np.int32), np.empty(n, np.int32)
    queue, conflicts = np.empty(n, np.int32), np.zeros(n, np.int32)
    standing = np.zeros((1, rows.shape[1]), np.int64)
    for v in range(n):
        rank[v] = STANDING
        degree[v] = csr.indptr[v + 1] - csr.indptr[v]
        flip(standing, 0, v)
        row = row_of(piece, measure, v, stop)
        for word in range(rows.shape[1]):
            conflicts[v] += popcount(rows[row, word])
    turn, left = wide(0), n
    while left and not stopped(stop):
        most = np.int32(0)
        for v in range(n):
            most = max(most, conflicts[v])
        seed = wide(0)
        while conflicts[seed] != most:
            seed += 1
        gone = retire(csr, seed, k if most else STANDING, turn, rank, degree, queue, stop)
        seeds[turn], limits[turn] = seed, left - most if most else gone
        turn += 1
        left -= gone
        for i in range(gone):
            flip(standing, 0, queue[i])
            conflicts[queue[i]] = -1
            for word in range(rows.shape[1]):
                bits = rows[queue[i], word] & standing[0, word]
                while bits:
                    conflicts[np.uint32(64 * word + trailing_zeros(bits))] -= 1
                    bits &= bits - 1
    return Seeds(rank, seeds[:turn], limits[:turn])


@kernel
def seeds_in_order(
    csr: Csr, order: np.ndarray, alike: np.ndarray, k: int, stop: np.ndarray
) -> Seeds:
    """For a component too large to count its conflicts. ``order`` ends with those marked alike."""
    n = len(order)
    rank, degree, queue = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    seeds, limits = np.empty(n, np.int32), np.empty(n, np.int32)
    for v in range(n):
        rank[v] = STANDING
        degree[v] = csr.indptr[v + 1] - csr.indptr[v]
    turn, left = wide(0), n
    for v in order:
        if rank[v] == STANDING and not stopped(stop):
            seeds[turn], limits[turn] = v, left
            left -= retire(csr, v, STANDING if alike[v] else k, turn, rank, degree, queue, stop)
            turn += 1
    return Seeds(rank, seeds[:turn], limits[:turn])


_UNSEEN, _OUTSIDE, _SIMILAR, _REACHED = range(4)


class Scratch(NamedTuple):
    """For `surroundings`: arrays one longer than the component. ``mark`` is zero between calls."""

    mark: np.ndarray
    degree: np.ndarray
    seen: np.ndarray
    reached: np.ndarray
    dropped: np.ndarray


@borrowing
def surroundings(
    csr: Csr,
    vertices: np.ndarray,
    measure: Measure,
    k: int,
    seed: int,
    rank: np.ndarray,
    first_turn: int,
    scratch: Scratch,
    stop: np.ndarray,
) -> int:
    """Put in ``reached`` a superset of the seed's cores with nobody from before ``first_turn``.

    It is the k-core of what can be reached from the seed through vertices similar to it, and is
    empty if the seed is not in that. Returns its size. The cost does not grow with the component.
    """
    mark, degree, seen, reached, dropped = scratch
    mark[seed] = _REACHED
    seen[0] = reached[0] = seed
    head, end, seen_count = 0, 1, 1
    while head < end and mark[seed] == _REACHED and not stopped(stop):
        v = reached[head]
        head += 1
        count = 0
        for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
            u = np.uint32(csr.indices[slot])
            if mark[u] == _UNSEEN:
                near = rank[u] >= first_turn and similar(
                    measure, wide(vertices[seed]), wide(vertices[u])
                )
                mark[u] = _SIMILAR if near else _OUTSIDE
                seen[seen_count] = u
                seen_count += 1
            count += mark[u] >= _SIMILAR
        degree[v] = count
        for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
            u = np.uint32(csr.indices[slot])
            if count >= k and mark[u] == _SIMILAR:
                mark[u] = _REACHED
                degree[u] = STANDING
                reached[end] = u
                end += 1
        # Peeling on the way stops the walk early. Only those already counted lose a neighbour.
        dropped[0] = v
        drops = wide(count < k)
        while drops and not stopped(stop):
            drops -= 1
            w = dropped[drops]
            mark[w] = _OUTSIDE
            for slot in range(np.uint32(csr.indptr[w]), np.uint32(csr.indptr[w + 1])):
                u = np.uint32(csr.indices[slot])
                if mark[u] == _REACHED:
                    degree[u] -= 1
                    dropped[drops] = u
                    drops += degree[u] == k - 1
    count = 0
    for i in range(end if mark[seed] == _REACHED and not stopped(stop) else 0):
        reached[count] = reached[i]
        count += mark[reached[i]] == _REACHED
    for i in range(seen_count):
        mark[seen[i]] = _UNSEEN
    return count

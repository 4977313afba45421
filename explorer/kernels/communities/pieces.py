"""A piece of the graph, renumbered from 0, with the conflicts between its vertices as bitsets.

Two vertices conflict if they are not similar. A vertex's row of conflicts is computed when it is
first needed and kept in a table of bounded size. A piece too large for all its rows reuses the
table's slots, so memory never grows with the square of a large piece.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import trailing_zeros
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide
from explorer.kernels.communities.measures import Measure, passes
from explorer.kernels.communities.sets import has


class Piece(NamedTuple):
    vertices: np.ndarray
    """The number of each vertex in the whole graph, ascending."""
    csr: Csr
    alike: np.ndarray
    """Marks vertices that are known to have no conflict."""
    points: np.ndarray
    """The measure's points, a row for each axis, padded to whole words."""
    rows: np.ndarray
    held: np.ndarray
    """The vertex whose conflicts each of the rows holds, or -1."""
    gaps: np.ndarray


@kernel
def cut_out(csr: Csr, members: np.ndarray, place: np.ndarray, stop: np.ndarray) -> Csr:
    """The subgraph on ascending ``members``. ``place`` is scratch, and may hold anything."""
    most = 0
    for i, v in enumerate(members):
        place[v] = i
        most += csr.indptr[v + 1] - csr.indptr[v]
    indptr = np.zeros(len(members) + 1, np.int32)
    indices = np.empty(most, np.int32)
    count = 0
    for i, v in enumerate(members):
        for slot in range(csr.indptr[v], 0 if stopped(stop) else csr.indptr[v + 1]):
            u = csr.indices[np.uint32(slot)]
            j = np.uint32(place[np.uint32(u)])
            if j < len(members) and members[j] == u:
                indices[count] = j
                count += 1
        indptr[i + 1] = count
    return Csr(indptr, indices[:count])


def new_piece(
    measure: Measure, vertices: np.ndarray, csr: Csr, alike: np.ndarray, most_bytes: int
) -> Piece:
    n = len(vertices)
    words = (n + 63) // 64
    points = np.zeros((measure.points.shape[1], 64 * words))
    points[:, :n] = measure.points[vertices].T
    slots = max(1, min(n, most_bytes // (8 * words)))
    rows = np.empty((slots, words), np.int64)
    return Piece(vertices, csr, alike, points, rows, np.full(slots, -1, np.int32), np.empty(64))


@inlined
def holds_all_rows(piece: Piece) -> bool:
    return len(piece.held) == len(piece.vertices)


@inlined
def row_of(piece: Piece, measure: Measure, vertex: int, stop: np.ndarray) -> int:
    """Where the conflicts of ``vertex`` stand in ``piece.rows``, until another row is asked for."""
    slots = len(piece.held)
    slot = np.uint32(vertex if vertex < slots else vertex % slots)
    if piece.held[slot] != vertex:
        _fill_row(piece, measure, vertex, wide(slot), stop)
    return wide(slot)


@borrowing
def _fill_row(piece: Piece, measure: Measure, vertex: int, slot: int, stop: np.ndarray) -> None:
    vertices, _, alike, points, rows, held, gaps = piece
    n, inner, outer = len(vertices), measure.inner, measure.outer
    for word in range(rows.shape[1]):
        apart = unsure = 0
        if not alike[vertex] and not stopped(stop):
            for bit in range(64):
                gaps[bit] = 0.0
            for axis in range(len(points)):
                here = points[axis, vertex]
                for bit in range(64):
                    gaps[bit] += (points[axis, np.uint64(64 * word + bit)] - here) ** 2
            for bit in range(len(gaps)):
                apart |= wide(gaps[bit] > outer) << bit
                unsure |= wide(gaps[bit] > inner) << bit
        real = -1 if 64 * word + 64 <= n else (1 << (n & 63)) - 1
        unsure &= real & ~apart
        while unsure:
            bit = trailing_zeros(unsure)
            unsure &= unsure - 1
            other = 64 * word + bit
            if other < len(held) and held[other] == other and other != slot:
                apart |= has(rows, other, vertex) << bit
            elif not passes(measure, vertices[vertex], vertices[other]):
                apart |= 1 << bit
        rows[slot, word] = apart & real
    held[slot] = vertex

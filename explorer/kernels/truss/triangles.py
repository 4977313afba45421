"""The triangles on an edge, found when they are needed, so that memory is linear in the edges.

One end of the edge is pinned: each of its neighbours is marked with the edge that leads there. A
scan of the other end's row then finds both other sides of each triangle, without a branch. Marks
name the pinned vertex, so they are never wiped, and a run of edges at one vertex pins it once.
Where a hub meets a small vertex, the hub's row is searched instead, so an edge costs about as much
as its smaller end and a whole graph O(m^1.5 log n) at worst.
"""

from itertools import product
from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import INCOMING, OUTGOING, Csr
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide

_HUB_RATIO = 32
"""A binary search takes about as long as marking this many neighbours."""


class Ties(NamedTuple):
    """A graph with numbered edges. The rows may hold only some of the edges: see `narrowed`."""

    indptr: np.ndarray
    indices: np.ndarray
    edge: np.ndarray
    """uint32: the edge in each slot. Edges are numbered in the order of their ends."""
    tail: np.ndarray
    """The smaller end of each edge."""
    head: np.ndarray
    arcs: np.ndarray
    """Each edge's arc mask, seen from its tail. Empty if every triangle counts."""
    counts: np.ndarray
    """Whether a triangle a < b < c counts, at ``arcs[ab] | arcs[ac] << 2 | arcs[bc] << 4``."""


class Finder(NamedTuple):
    """One thread's workspace for `find_triangles` on one `Ties`."""

    mark: np.ndarray
    """int64: the pinned vertex in the high half, and the edge from there in the low half."""
    pinned: np.ndarray
    near: np.ndarray
    """The second side of each triangle found: the one at the pinned vertex, if that is an end."""
    far: np.ndarray
    """The third side."""


def new_finder(ties: Ties) -> Finder:
    n = len(ties.indptr) - 1
    sides = np.empty((2, n + 1), np.uint32)
    return Finder(np.full(n, -1, np.int64), np.full(1, -1, np.int64), sides[0], sides[1])


def triangle_table(kind: str) -> np.ndarray:
    """`Ties.counts` for "cycle" or "flow". One arc for each side is either one or the other."""
    table = np.zeros(64, np.bool_)
    for ab, ac, bc in product((OUTGOING, INCOMING), repeat=3):
        if (ab == bc != ac) == (kind == "cycle"):
            pattern = ab | ac << 2 | bc << 4
            table |= np.arange(64) & pattern == pattern
    return table


@kernel
def number_edges(csr: Csr) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """`Ties.edge`, `Ties.tail` and `Ties.head`."""
    edge = np.empty(len(csr.indices), np.uint32)
    tail = np.empty(len(csr.indices) // 2, np.int32)
    head = np.empty(len(csr.indices) // 2, np.int32)
    unfilled = csr.indptr.copy()
    count = 0
    for u in range(len(csr.indptr) - 1):
        for slot in range(unfilled[u], csr.indptr[u + 1]):
            v = csr.indices[slot]
            edge[slot] = edge[unfilled[v]] = count
            unfilled[v] += 1
            tail[count], head[count] = u, v
            count += 1
    return edge, tail, head


def narrowed(ties: Ties, edges: np.ndarray) -> Ties:
    """Rows that hold only some ascending edges. Vertices and edges keep their numbers."""
    indptr = np.zeros(len(ties.indptr) + 1, np.int32)
    indices, edge = np.empty(2 * len(edges), np.int32), np.empty(2 * len(edges), np.uint32)
    _fill_rows(ties.tail, ties.head, edges, indptr, indices, edge)
    return ties._replace(indptr=indptr[:-1], indices=indices, edge=edge)


@borrowing
def _fill_rows(
    tail: np.ndarray,
    head: np.ndarray,
    edges: np.ndarray,
    indptr: np.ndarray,
    indices: np.ndarray,
    edge: np.ndarray,
) -> None:
    for e in edges:
        indptr[tail[e] + 2] += 1
        indptr[head[e] + 2] += 1
    for v in range(2, len(indptr)):
        indptr[v] += indptr[v - 1]
    for e in edges:
        u, v = tail[e], head[e]
        at_u, at_v = indptr[u + 1], indptr[v + 1]
        indices[at_u], indices[at_v] = v, u
        edge[at_u] = edge[at_v] = e
        indptr[u + 1], indptr[v + 1] = at_u + 1, at_v + 1


@inlined
def slots(ties: Ties, vertex: int) -> range:
    """A vertex's row. Unsigned indices spare numba's test for negative ones."""
    return range(np.uint32(ties.indptr[vertex]), np.uint32(ties.indptr[vertex + 1]))


@inlined
def pin(ties: Ties, finder: Finder, vertex: int) -> None:
    """Make the edges of ``vertex`` the cheap ones to ask about."""
    if finder.pinned[0] != vertex:
        finder.pinned[0] = vertex
        for slot in slots(ties, vertex):
            finder.mark[np.uint32(ties.indices[slot])] = vertex << 32 | wide(ties.edge[slot])


@inlined
def is_counted(ties: Ties, e: int, f: int, g: int) -> bool:
    """Whether the triangle with these sides is of the kind that counts, if there is such a kind."""
    ab, bc = min(e, f, g), max(e, f, g)
    ac = e + f + g - ab - bc
    return ties.counts[ties.arcs[ab] | ties.arcs[ac] << 2 | ties.arcs[bc] << 4]


@borrowing
def find_triangles(ties: Ties, finder: Finder, e: int) -> int:
    """Write the other sides of the triangles on ``e`` to the finder, and return their number."""
    u, v = wide(ties.tail[e]), wide(ties.head[e])
    if finder.pinned[0] == v:
        u, v = v, u
    u_degree = ties.indptr[u + 1] - ties.indptr[u]
    v_degree = ties.indptr[v + 1] - ties.indptr[v]
    hub_is_v = v_degree > _HUB_RATIO * u_degree
    near, far = finder.near, finder.far
    found = 0
    if hub_is_v or (u_degree > _HUB_RATIO * v_degree and finder.pinned[0] != u):
        if hub_is_v:
            u, v, near, far = v, u, far, near
        low, end = wide(ties.indptr[u]), wide(ties.indptr[u + 1])
        for slot in slots(ties, v):
            high = end - 1
            while low < high:
                middle = (low + high) >> 1
                if ties.indices[middle] < ties.indices[slot]:
                    low = middle + 1
                else:
                    high = middle
            near[found], far[found] = ties.edge[low], ties.edge[slot]
            found += ties.indices[low] == ties.indices[slot]
    else:
        pin(ties, finder, u)
        for slot in slots(ties, v):
            mark = finder.mark[np.uint32(ties.indices[slot])]
            near[np.uint32(found)], far[np.uint32(found)] = mark, ties.edge[slot]
            found += mark >> 32 == u
    if not len(ties.arcs):
        return found

    kept = 0
    for i in range(found):
        f, g = wide(near[i]), wide(far[i])
        near[kept], far[kept] = f, g
        kept += is_counted(ties, e, f, g)
    return kept


@borrowing
def count_triangles(
    ties: Ties, finder: Finder, first: int, step: int, support: np.ndarray, stop: np.ndarray
) -> None:
    """Write the support of each edge whose busier end is one of ``range(first, n, step)``.

    That finds each triangle three times, but no two threads write to the same place.
    """
    for u in range(first, len(ties.indptr) - 1, step):
        if stopped(stop):
            return
        degree = ties.indptr[u + 1] - ties.indptr[u]
        for slot in slots(ties, u):
            v = wide(ties.indices[slot])
            other_degree = ties.indptr[v + 1] - ties.indptr[v]
            if other_degree > degree or (other_degree == degree and v < u):
                continue
            pin(ties, finder, u)
            found = 0
            if len(ties.arcs):
                found = find_triangles(ties, finder, wide(ties.edge[slot]))
            else:
                for other in slots(ties, v):
                    found += finder.mark[np.uint32(ties.indices[other])] >> 32 == u
            support[ties.edge[slot]] = found


@borrowing
def tally_triangles(
    ties: Ties, finder: Finder, edges: np.ndarray, tally: np.ndarray, stop: np.ndarray
) -> None:
    """Add one to the tally of each other side of each triangle on some edges."""
    for e in edges:
        if stopped(stop):
            return
        for i in range(find_triangles(ties, finder, wide(e))):
            tally[finder.near[i]] += 1
            tally[finder.far[i]] += 1

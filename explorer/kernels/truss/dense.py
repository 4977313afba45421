"""Peeling edges where the graph is small and dense, with each row of it as a bit set.

The triangles that still stand on an edge are the bits that the rows of its ends share, so none is
looked for in vain and 64 neighbours are compared at once. The other two sides are found by counting
the bits below. That takes n/64 steps an edge and 20 bytes for each 64 pairs, so it suits the deep
part of a social network, where most of its triangles are. Every triangle counts here.
"""

from typing import Any, NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import popcount
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices, beats
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.truss.triangles import Ties, narrowed, slots

_PAIRS_PER_EDGE = 200
"""Up to this, a row has fewer words than 1.5 times the mean degree, and the rows take 63 bytes an
edge. More would cost memory, and gain little over scanning lists of neighbours."""
_MOST_VERTICES = 2**14
_GONE = -1


class DenseGraph(NamedTuple):
    """Some edges, with their vertices and themselves numbered afresh in the same order."""

    ties: Ties
    vertices: np.ndarray
    """The former number of each."""
    built: np.ndarray
    """A row of int64 words for each vertex, with a bit for each neighbour."""
    live: np.ndarray
    """Likewise, for the edges that have not left."""
    first_slot: np.ndarray
    """The slot of the first neighbour in each word."""
    support: np.ndarray
    queue: np.ndarray


def is_dense(ties: Ties, vertices: int, edges: int) -> bool:
    """Whether a part of ``ties`` with this many vertices and edges suits a `DenseGraph`."""
    is_small = vertices <= _MOST_VERTICES and vertices**2 <= _PAIRS_PER_EDGE * edges
    return is_small and not len(ties.arcs)


def new_dense_graph(ties: Ties, edges: np.ndarray, stop: np.ndarray) -> DenseGraph:
    tail, head = ties.tail[edges], ties.head[edges]
    is_used = np.zeros(len(ties.indptr) - 1, np.bool_)
    is_used[tail] = is_used[head] = True
    vertices, number = np.flatnonzero(is_used), np.cumsum(is_used, dtype=np.int32) - 1
    n, m = len(vertices), len(edges)
    renumbered = ties._replace(indptr=ties.indptr[: n + 1], tail=number[tail], head=number[head])
    built, live = np.zeros((2, n, (n + 63) // 64), np.int64)
    dense = DenseGraph(
        narrowed(renumbered, np.arange(m, dtype=np.int32)),
        vertices,
        built,
        live,
        np.empty(built.shape, np.int32),
        np.empty(m, np.int16),
        np.empty(m + 1, np.uint32),
    )
    _fill(dense, stop)
    return dense


def dense_truss_numbers(ties: Ties, edges: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """The truss number of each of some ascending edges, in the graph that they form."""
    numbers, left = np.zeros(len(edges), np.int32), np.arange(len(edges))
    while len(left) and not stop[0]:
        # Each time that half of the edges have gone, the rows are built again, shorter.
        dense, found = new_dense_graph(ties, edges, stop), np.zeros(len(edges), np.int32)
        _peel_levels(dense, found, len(edges) // 2, stop)
        numbers[left] = found
        ties, edges = dense.ties, np.flatnonzero(found == 0)
        left = left[edges]
    return numbers


@inlined
def _words_in_common(ties: Ties, u: Any, v: Any) -> range:
    """Where both rows may have bits. That is short where friends have ids close together."""
    indptr, indices = ties.indptr, ties.indices
    first = max(indices[np.uint32(indptr[u])], indices[np.uint32(indptr[v])])
    last = min(indices[np.uint32(indptr[u + 1] - 1)], indices[np.uint32(indptr[v + 1] - 1)])
    return range(np.uint32(first >> 6), np.uint32((last >> 6) + 1))


@borrowing
def _fill(dense: DenseGraph, stop: np.ndarray) -> None:
    ties, built = dense.ties, dense.built
    for u in range(len(built)):
        for slot in slots(ties, u):
            v = ties.indices[slot]
            built[u, v >> 6] |= 1 << (v & 63)
        first = wide(ties.indptr[u])
        for word in range(built.shape[1]):
            dense.live[u, word], dense.first_slot[u, word] = built[u, word], first
            first += popcount(built[u, word])
    for e in range(len(dense.support)):
        if stopped(stop):
            return
        a, b, shared = np.uint32(ties.tail[e]), np.uint32(ties.head[e]), 0
        for word in _words_in_common(ties, a, b):
            shared += popcount(built[a, word] & built[b, word])
        dense.support[e] = shared


@borrowing
def _cascade(dense: DenseGraph, end: int, need: int, stop: np.ndarray) -> int:
    """Drop the queued edges, and those that then lack triangles. Returns the queue's new end."""
    ties, _, built, live, first_slot, support, queue = dense
    head = 0
    while head < end and not stopped(stop):
        e = queue[head]
        head += 1
        u, v = np.uint32(ties.tail[e]), np.uint32(ties.head[e])
        live[u, v >> 6] ^= 1 << (v & 63)
        live[v, u >> 6] ^= 1 << (u & 63)
        support[e] = _GONE
        for word in _words_in_common(ties, u, v):
            shared = live[u, word] & live[v, word]
            if not shared:
                continue
            u_first, u_bits = first_slot[u, word], built[u, word]
            v_first, v_bits = first_slot[v, word], built[v, word]
            while shared:
                below = ~shared & (shared - 1)
                shared &= shared - 1
                f = ties.edge[np.uint32(u_first + popcount(u_bits & below))]
                g = ties.edge[np.uint32(v_first + popcount(v_bits & below))]
                f_had, g_had = support[f], support[g]
                support[f], support[g] = f_had - 1, g_had - 1
                queue[np.uint32(end)] = f
                end += f_had == need
                queue[np.uint32(end)] = g
                end += g_had == need
    return end


@borrowing
def _peel_levels(dense: DenseGraph, numbers: np.ndarray, most_left: int, stop: np.ndarray) -> None:
    """Peel level by level down to ``most_left`` edges, and note the truss number of the rest."""
    support, left = dense.support, len(dense.support)
    least = end = 0
    while left > most_left and not stopped(stop):
        least += 1
        if not end:
            least = _MOST_VERTICES
            for e in range(len(support)):
                least = min(least, support[e] if support[e] != _GONE else _MOST_VERTICES)
        end = 0
        for e in range(len(support)):
            if support[e] == least:
                dense.queue[end] = e
                end += 1
        end = _cascade(dense, end, least + 1, stop)
        for place in range(end):
            numbers[dense.queue[place]] = least + 2
        left -= end


@borrowing
def bound_collapsers(
    dense: DenseGraph,
    need: int,
    candidates: np.ndarray,
    prices: Prices,
    bound: np.ndarray,
    full_support: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Lower the ``bound`` on the followers of each candidate, for a ``need`` of at least 1.

    The graph is a truss, and all is in its numbers. A candidate that may be the best gets its exact
    count. One that follows another is bounded by that one's, as in `rounds`.
    """
    ties, _, built, live, _, support, queue = dense
    best_ratio, best = 0.0, NO_VERTEX
    for v in candidates:
        if not beats(bound[v], v, prices, best_ratio, best):
            continue
        end = 0
        for slot in slots(ties, v):
            queue[end], support[ties.edge[slot]] = ties.edge[slot], 0
            end += 1
        _cascade(dense, end, need, stop)
        if stopped(stop):
            return
        gone = 0
        for u in range(len(live)):
            neighbours = 0
            for word in range(live.shape[1]):
                neighbours |= live[u, word]
                live[u, word] = built[u, word]
            queue[np.uint32(gone)] = u
            gone += neighbours == 0
        for e in range(len(support)):
            support[e] = full_support[e]
        for place in range(gone):
            bound[queue[place]] = min(bound[queue[place]], gone - 1)
        if beats(gone - 1, v, prices, best_ratio, best):
            best_ratio, best = (gone - 1) / prices.cost[v], v

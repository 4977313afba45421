"""Peeling by triangles: k-trusses and truss numbers as arrays.

Edges are numbered in the order of `Graph.ends`.
"""

from typing import NamedTuple

import numpy as np

from explorer.checks import kernel_k
from explorer.control import Run, Stopped, thread_count
from explorer.graph import Graph
from explorer.kernels.common.csr import slot_rows
from explorer.kernels.core.peel import STAYS
from explorer.kernels.truss.dense import dense_truss_numbers, is_dense
from explorer.kernels.truss.peel import GONE, Peeling, new_peeling, peel_below
from explorer.kernels.truss.triangles import (
    Ties,
    count_triangles,
    narrowed,
    new_finder,
    number_edges,
    triangle_table,
)
from explorer.rules.rule import NOBODY
from explorer.rules.threshold import Threshold

_EDGES_PER_THREAD = 20_000
"""Counting the triangles on fewer edges takes less time than starting a thread."""
_SHARE_LEFT_TO_NARROW = 0.75
"""Rows are rebuilt without the edges that have left once no more than this share remains."""


class TrussWaves(NamedTuple):
    """A truss, and how the rest of the graph left it."""

    edge_wave: np.ndarray
    """The wave in which each edge leaves: 0 if gone from the start, `STAYS` if never."""
    vertex_wave: np.ndarray
    """Likewise. A vertex leaves with its last edge."""
    support: np.ndarray
    """The triangles on each edge inside the truss, or those that it had left as it went."""

    @property
    def edges(self) -> np.ndarray:
        return self.edge_wave == STAYS

    @property
    def vertices(self) -> np.ndarray:
        return self.vertex_wave == STAYS


def triangles_needed(graph: Graph, k: int) -> int:
    """By an edge of the k-truss that touches no anchor."""
    return max(kernel_k(graph, k) - 2, 0)


def ties_of(graph: Graph, triangles: str | None = None) -> Ties:
    def undirected() -> Ties:
        unused = np.empty(0, np.uint8), np.empty(0, np.bool_)
        return Ties(*graph.csr, *number_edges(graph.csr), *unused)

    ties, arcs = graph.remember("ties", undirected), graph.arcs
    if triangles is None or arcs is None:
        return ties
    by_edge = graph.remember("edge arcs", lambda: arcs[slot_rows(graph.csr) < ties.indices])
    return ties._replace(arcs=by_edge, counts=triangle_table(triangles))


def truss_of(
    graph: Graph,
    k: int,
    anchors: np.ndarray = NOBODY,
    removed: np.ndarray = NOBODY,
    triangles: str | None = None,
    *,
    all_waves: bool = False,
    run: Run | None = None,
) -> TrussWaves:
    """Peel by the definition. Without ``all_waves``, edges that plainly leave get wave 0."""
    run = run or Run()
    ties, need = ties_of(graph, triangles), triangles_needed(graph, k)
    present = Threshold(graph, 0 if all_waves else need + 1).inside(anchors, removed)
    edges = edges_among(ties, present)
    rows, support = counted_rows(ties, edges, run)

    is_anchor = np.zeros(graph.n, np.bool_)
    is_anchor[anchors] = True
    relaxed = edges[_touching(ties, edges, is_anchor)] if len(anchors) else NOBODY
    # With a head start, an anchor edge falls short just as it loses its last triangle.
    head_start = max(need - 1, 0)
    support[relaxed] += head_start
    peeling, finder = new_peeling(support, edges), new_finder(rows)
    while True:
        edges = edges[: peel_below(rows, finder, peeling, edges, need, run.stop)[0]]
        _raise_if_stopped(run)
        degree = np.bincount(np.append(ties.tail[edges], ties.head[edges]), minlength=graph.n)
        lonely = (degree > 0) & (degree <= need) & ~is_anchor
        if not lonely.any():
            break
        support[edges[_touching(ties, edges, lonely)]] = head_start

    support = np.where(support < 0, ~support, support)
    support[relaxed] -= head_start
    vertex_wave = present.astype(np.int32)
    gone = peeling.order[: peeling.totals[GONE]]
    for ends in (ties.tail, ties.head):
        np.maximum.at(vertex_wave, ends[gone], peeling.wave[gone])
    vertex_wave[is_anchor | (degree > 0)] = STAYS
    return TrussWaves(peeling.wave, vertex_wave, support)


def edges_among(ties: Ties, vertices: np.ndarray) -> np.ndarray:
    """The edges with both ends under a mask, ascending."""
    return np.flatnonzero(vertices.take(ties.tail) & vertices.take(ties.head)).astype(np.int32)


def counted_rows(ties: Ties, edges: np.ndarray, run: Run) -> tuple[Ties, np.ndarray]:
    """Some ascending edges as rows of their own, and the triangles that they form on each edge."""
    _raise_if_stopped(run)
    rows = ties if 2 * len(edges) == len(ties.edge) else narrowed(ties, edges)
    support = np.zeros(len(ties.tail), np.int32)
    threads = max(min(thread_count(), len(edges) // _EDGES_PER_THREAD), 1)
    run.map(
        lambda first: count_triangles(rows, new_finder(rows), first, threads, support, run.stop),
        range(threads),
    )
    _raise_if_stopped(run)
    return rows, support


def peel_by_level(
    ties: Ties, edges: np.ndarray, need: int, run: Run, *, until_dense: bool = False
) -> tuple[Peeling, np.ndarray]:
    """Peel the weakest edges first until all have ``need`` triangles, using up ``edges``.

    Also returns the truss number of each edge that left, and 0 for the others.
    """
    rows, support = counted_rows(ties, edges, run)
    peeling, finder = new_peeling(support, edges), new_finder(rows)
    numbers = np.zeros(len(support), np.int32)
    level = 0
    while level < need and len(edges):
        if 2 * len(edges) <= _SHARE_LEFT_TO_NARROW * len(rows.edge):
            rows = narrowed(rows, edges)
            if until_dense and is_dense(
                rows, int(np.count_nonzero(np.diff(rows.indptr))), len(edges)
            ):
                break
        start = peeling.totals[GONE]
        kept, least = peel_below(rows, finder, peeling, edges, level + 1, run.stop)
        _raise_if_stopped(run)
        numbers[peeling.order[start : peeling.totals[GONE]]] = level + 2
        edges, level = edges[:kept], least
    return peeling, numbers


def edge_truss_array(
    graph: Graph, triangles: str | None = None, run: Run | None = None
) -> np.ndarray:
    """Each edge's truss number, computed once. Raises `Stopped` if ``run`` is stopped first."""

    def decompose() -> np.ndarray:
        ties, watch = ties_of(graph, triangles), run or Run()
        if is_dense(ties, graph.n, graph.m):
            numbers = np.zeros(graph.m, np.int32)
        else:
            edges = np.arange(graph.m, dtype=np.int32)
            numbers = peel_by_level(ties, edges, STAYS, watch, until_dense=True)[1]
        rest = np.flatnonzero(numbers == 0)
        numbers[rest] = dense_truss_numbers(ties, rest, watch.stop)
        _raise_if_stopped(watch)
        return numbers

    return graph.remember(("edge truss numbers", triangles), decompose)


def vertex_truss_array(
    graph: Graph, triangles: str | None = None, run: Run | None = None
) -> np.ndarray:
    """The largest truss number among each vertex's edges, or 0 if it has none."""

    def largest() -> np.ndarray:
        ties, numbers = ties_of(graph), np.zeros(graph.n, np.int32)
        for ends in (ties.tail, ties.head):
            np.maximum.at(numbers, ends, edge_truss_array(graph, triangles, run))
        return numbers

    return graph.remember(("vertex truss numbers", triangles), largest)


def _touching(ties: Ties, edges: np.ndarray, vertices: np.ndarray) -> np.ndarray:
    return vertices[ties.tail[edges]] | vertices[ties.head[edges]]


def _raise_if_stopped(run: Run) -> None:
    if run.stop[0]:
        raise Stopped

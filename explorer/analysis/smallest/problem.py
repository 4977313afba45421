"""One question, in the numbering that the kernels use."""

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from explorer.analysis.cores import core_array, layer_array
from explorer.graph import Graph
from explorer.kernels.common.csr import Csr, slots_of
from explorer.kernels.core.peel import decompose
from explorer.kernels.smallest.region import deepest_first
from explorer.kernels.smallest.sizes import near_enough

LEAST_EDGES_TO_LOOK_NEARBY = 250_000
"""A smaller graph is peeled whole in a few milliseconds."""
MOST_SHARE_NEARBY = 1 / 8
"""Surroundings with more of the graph's edges than this save too little."""


class Problem(NamedTuple):
    """A k-core, with the higher onion layers first, and the query vertices in it."""

    csr: Csr
    order: np.ndarray
    """The graph's index of each vertex here."""
    rank: np.ndarray
    """The index here of each vertex of the graph, or -1."""
    k: int
    query: np.ndarray
    horizon: int
    """Each group of the graph that is smaller than this lies here, so bounds hold up to it."""

    @property
    def n(self) -> int:
        return len(self.order)

    @property
    def least_size(self) -> int:
        return max(self.k + 1, len(self.query))


def pose(graph: Graph, k: int, query: np.ndarray) -> Problem:
    """The query must lie in the k-core. Only the last k's core is kept, as it may be large."""
    build = partial(_ranked_core, graph.csr, core_array(graph), layer_array(graph))
    csr, order, rank = graph.remember("ranked core", lambda: lru_cache(1)(build))(k)
    return Problem(csr, order, rank, k, rank[query], graph.n + 1)


def pose_nearby(graph: Graph, k: int, query: np.ndarray) -> Problem | None:
    """The k-core of the query's surroundings, found without reading the rest of the graph.

    None if it does not hold the query, or if it would not pay.
    """
    indptr = graph.csr.indptr
    degrees = indptr[query + 1] - indptr[query]
    if graph.m < LEAST_EDGES_TO_LOOK_NEARBY or k > int(degrees.min()) or len(query) > 2 * k + 1:
        return None
    centre, scratch = int(query[degrees.argmin()]), np.zeros(graph.n, np.int32)
    # Beside a hub, two steps reach too far. A smaller group must share more, and so lies nearer.
    for largest in (2 * k + 1, k + 1 + k // 2, k + 1):
        near = near_enough(graph.csr, centre, 2 * k - largest, scratch)
        if (indptr[near + 1] - indptr[near]).sum() <= MOST_SHARE_NEARBY * 2 * graph.m:
            break
    else:
        return None
    if not np.isin(query, near).all():
        return None
    rank = np.full(graph.n, -1, np.int32)
    around = _renumbered(graph.csr, near, rank)
    csr, inside, _ = _ranked_core(around, *decompose(around), k)
    order = near[inside]
    rank[near] = -1
    rank[order] = np.arange(len(order))
    if rank[query].min() < 0:
        return None
    return Problem(csr, order, rank, k, rank[query], horizon=largest + 1)


def _ranked_core(
    csr: Csr, cores: np.ndarray, layers: np.ndarray, k: int
) -> tuple[Csr, np.ndarray, np.ndarray]:
    inside = np.flatnonzero(cores >= k)
    # One sort of packed keys is several times faster than a stable argsort.
    order = (np.sort(inside - (layers[inside].astype(np.int64) << 32)) & 0xFFFFFFFF).astype(
        np.int32
    )
    rank = np.full(len(cores), -1, np.int32)
    return _renumbered(csr, order, rank), order, rank


def _renumbered(csr: Csr, order: np.ndarray, rank: np.ndarray) -> Csr:
    """The subgraph on ``order``. ``rank`` comes as all -1, and is filled in."""
    rank[order] = np.arange(len(order))
    return deepest_first(csr, order, rank)


def rows_of(csr: Csr, vertices: np.ndarray) -> np.ndarray:
    """The neighbours of each of ``vertices``, one row after another."""
    return csr.indices[slots_of(csr, vertices)[0]]

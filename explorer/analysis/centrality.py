"""The centralities that the baselines rank by. Each tie counts once, and in both directions."""

import numpy as np
from scipy.sparse import csr_array

from explorer.control import Run, Stopped
from explorer.graph import Graph
from explorer.kernels.centrality.betweenness import betweenness_from

_DAMPING = 0.85
_PAGERANK_ERROR = 1e-12
_EDGES_TO_SEARCH = 100_000_000
"""Sources times edges: about a second on one core. A graph that needs more is sampled."""
_FEWEST_SOURCES = 32
_PARTS = 8
"""The sources are split into as many parts on any machine, so the sums do not depend on it."""


def pagerank(graph: Graph, run: Run) -> np.ndarray:
    """PageRank, up to a common factor. Raises `Stopped` if the run stops."""

    def compute() -> np.ndarray:
        indptr, indices = graph.csr
        ties = csr_array((np.ones(len(indices)), indices, indptr), (graph.n, graph.n))
        share, rank = _DAMPING / np.maximum(graph.degrees(), 1), np.ones(graph.n)
        while not run.stop[0]:
            rank, last = 1 - _DAMPING + ties @ (rank * share), rank
            if np.abs(rank - last).sum() <= _PAGERANK_ERROR * graph.n:
                return rank
        raise Stopped

    return graph.remember("pagerank", compute)


def betweenness(graph: Graph, seed: int, run: Run) -> np.ndarray:
    """Betweenness, up to a common factor: exact on a small graph, and else from random sources.

    Raises `Stopped` if the run stops.
    """
    count = max(_EDGES_TO_SEARCH // max(graph.n + graph.m, 1), _FEWEST_SOURCES)

    def compute() -> np.ndarray:
        sources = np.arange(graph.n, dtype=np.int32)
        if count < graph.n:
            sources = np.random.default_rng(seed).choice(sources, count, replace=False)
        parts = np.array_split(sources, _PARTS)
        found = run.map(lambda part: betweenness_from(graph.csr, part, run.stop), parts)
        if run.stop[0]:
            raise Stopped
        return np.sum(found, axis=0)

    return graph.remember(("betweenness", seed if count < graph.n else 0), compute)


def highest_first(scores: np.ndarray) -> np.ndarray:
    """The vertices by falling score. Scores equal to nine digits go by label."""
    mantissa, exponent = np.frexp(scores)
    return np.argsort(-np.ldexp(np.round(mantissa * 2**30), exponent), kind="stable")

"""How cohesive a group is. A group is a mask of vertices, with all the edges among them."""

import numpy as np

from explorer.control import Run
from explorer.graph import Graph
from explorer.kernels.common.csr import Csr, induced
from explorer.kernels.common.louvain import move_vertices
from explorer.rules.truss_peeling import counted_rows, edges_among, ties_of


def density(graph: Graph, members: np.ndarray) -> float:
    """The share of the group's pairs that are tied; 0 if it has no pair."""
    size = int(np.count_nonzero(members))
    return 2 * len(edges_among(ties_of(graph), members)) / (size * (size - 1)) if size > 1 else 0.0


def clustering(graph: Graph, members: np.ndarray) -> float:
    """The global clustering coefficient: the share of paths of two ties that a third closes."""
    ties = ties_of(graph)
    rows, support = counted_rows(ties, edges_among(ties, members), Run())
    degree = np.diff(rows.indptr).astype(np.float64)
    paths = float(np.sum(degree * (degree - 1))) / 2
    return int(support.sum(dtype=np.int64)) / paths if paths else 0.0


def modularity(graph: Graph, members: np.ndarray) -> float:
    """Newman's modularity of the communities that the Louvain method finds within the group.

    It is high when the group is made of tight circles with few ties between them.
    """
    from scipy.sparse import coo_array, csr_array

    csr = induced(graph.csr, members)[0]
    total, size = len(csr.indices), len(csr.indptr) - 1
    if not total:
        return 0.0
    weights = csr_array((np.ones(total, np.int64), csr.indices, csr.indptr), (size, size))
    while True:
        rows = Csr(weights.indptr.astype(np.int32), weights.indices.astype(np.int32))
        strength = weights.sum(axis=1)
        found = move_vertices(rows, weights.data, strength, total)
        names, community = np.unique(found, return_inverse=True)
        if len(names) == size:
            return float(weights.diagonal().sum() / total - np.sum((strength / total) ** 2))
        size, pairs = len(names), weights.tocoo()
        merged = community[pairs.row], community[pairs.col]
        weights = coo_array((pairs.data, merged), (size, size)).tocsr()

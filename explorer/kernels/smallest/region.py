"""The part of a graph that a search needs, renumbered in an order of the caller's choice.

Reading the rows in the new order and writing each entry to its other end leaves every new row
sorted, without comparing.
"""

import numpy as np

from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import kernel


@kernel
def deepest_first(csr: Csr, order: np.ndarray, rank: np.ndarray) -> Csr:
    """The subgraph on ``order``. ``rank`` is each vertex's place in it, or -1."""
    indptr = np.zeros(len(order) + 1, np.int32)
    for v in range(len(order)):
        degree = 0
        for u in neighbours(csr, order[v]):
            degree += rank[u] >= 0
        indptr[v + 1] = indptr[v] + degree
    indices = np.empty(indptr[len(order)], np.int32)
    end = indptr.copy()
    for v in range(len(order)):
        for u in neighbours(csr, order[v]):
            if rank[u] >= 0:
                indices[end[rank[u]]] = v
                end[rank[u]] += 1
    return Csr(indptr, indices)

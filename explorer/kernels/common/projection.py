"""The pairs of vertices that share a neighbour, found by walking two steps from each.

A pair is met once for each neighbour that it shares, so the walk also gives its weight.
"""

import numpy as np

from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import kernel


@kernel
def count_second_neighbours(csr: Csr, members: np.ndarray) -> int:
    """The number of others with whom each member shares a neighbour, summed."""
    met_by = np.full(len(csr.indptr) - 1, -1, np.int32)
    total = 0
    for u in members:
        met_by[u] = u
        for between in neighbours(csr, u):
            for v in neighbours(csr, between):
                total += met_by[v] != u
                met_by[v] = u
    return total


@kernel
def shared_neighbours(
    csr: Csr, members: np.ndarray, sources: np.ndarray, targets: np.ndarray, shared: np.ndarray
) -> None:
    """Fill the last three arrays with each pair of one side, and how many neighbours it shares."""
    counts = np.zeros(len(csr.indptr) - 1, np.int32)
    filled = 0
    for u in members:
        first = filled
        for between in neighbours(csr, u):
            for v in neighbours(csr, between):
                if v >= u:
                    break
                if counts[v] == 0:
                    sources[filled], targets[filled] = u, v
                    filled += 1
                counts[v] += 1
        for pair in range(first, filled):
            shared[pair], counts[targets[pair]] = counts[targets[pair]], 0

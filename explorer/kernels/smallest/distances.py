"""Breadth-first distances, in any graph."""

import numpy as np

from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import kernel


@kernel
def distances_from(csr: Csr, sources: np.ndarray) -> np.ndarray:
    """The steps from the nearest of some distinct sources, or -1 where there is no path."""
    distance = np.full(len(csr.indptr) - 1, -1, np.int32)
    queue = np.empty(len(distance), np.int32)
    head = end = 0
    for v in sources:
        distance[v], queue[end] = 0, v
        end += 1
    while head < end:
        v = queue[head]
        head += 1
        for u in neighbours(csr, v):
            if distance[u] < 0:
                distance[u], queue[end] = distance[v] + 1, u
                end += 1
    return distance

"""Betweenness from some sources, by Brandes (2001).

A search from each source counts the shortest paths to every vertex. Going back from the farthest,
each vertex passes its share of the paths through it to the neighbours one step nearer.
"""

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import kernel

_MOST_PATHS = 1e300
"""Counts are capped here, as those across a large grid would overflow."""


@kernel
def betweenness_from(csr: Csr, sources: np.ndarray, stop: np.ndarray) -> np.ndarray:
    n = len(csr.indptr) - 1
    betweenness, paths, passed = np.zeros(n), np.zeros(n), np.zeros(n)
    distance, order = np.full(n, -1, np.int32), np.empty(n, np.int32)
    for source in sources:
        if stopped(stop):
            break
        order[0], distance[source], paths[source] = source, 0, 1.0
        head, end = 0, 1
        while head < end:
            v = order[head]
            head += 1
            for u in neighbours(csr, v):
                if distance[u] < 0:
                    order[end], distance[u], paths[u] = u, distance[v] + 1, 0.0
                    end += 1
                if distance[u] > distance[v]:
                    paths[u] = min(paths[u] + paths[v], _MOST_PATHS)
        for i in range(end - 1, 0, -1):
            v = order[i]
            beyond = 0.0
            for u in neighbours(csr, v):
                if distance[u] > distance[v]:
                    beyond += float(passed[u])
            betweenness[v] += paths[v] * beyond
            passed[v] = 1 / paths[v] + beyond
        for i in range(end):
            distance[order[i]] = -1
    return betweenness

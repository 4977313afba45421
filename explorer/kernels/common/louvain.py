"""The local moves of the Louvain method (Blondel, Guillaume, Lambiotte and Lefebvre 2008).

Each vertex in turn joins the neighbouring community that raises modularity most. Only the
neighbours of a vertex that moved are visited again (Traag, Waltman and van Eck 2019). Weights are
whole numbers, so each move is a strict gain and the moves end.
"""

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import kernel


@kernel
def move_vertices(csr: Csr, weight: np.ndarray, strength: np.ndarray, total: int) -> np.ndarray:
    """Each vertex's community. ``strength`` sums each row of int64 weights, and ``total`` all."""
    n = len(strength)
    community, queue = np.arange(n), np.arange(n)
    waits = np.ones(n, np.bool_)
    volume = strength.copy()
    pull = np.zeros(n, np.int64)
    head, end = 0, n
    while head < end:
        v = queue[head % n]
        head += 1
        waits[v] = False
        row = range(csr.indptr[v], csr.indptr[v + 1])
        for slot in row:
            if csr.indices[slot] != v:
                pull[community[csr.indices[slot]]] += weight[slot]
        best = home = community[v]
        volume[home] -= strength[v]
        most = pull[home] * total - volume[home] * strength[v]
        for slot in row:
            other = community[csr.indices[slot]]
            gain = pull[other] * total - volume[other] * strength[v]
            if gain > most:
                best, most = other, gain
        community[v] = best
        volume[best] += strength[v]
        for slot in row:
            u = csr.indices[slot]
            pull[community[u]] = 0
            if best != home and community[u] != best and not waits[u]:
                waits[u] = True
                queue[end % n] = u
                end += 1
        pull[home] = 0
    return community

"""Peeling: k-cores, core numbers and onion layers, each in time linear in the edges.

Support keeps falling after a vertex has left, so it crosses the threshold exactly once and needs
no "removed" mark. The queue is appended to without a branch: whether a neighbour crosses is close
to random, and a missed prediction costs more than the rest of the step. Indices are cast to
unsigned, which spares numba's test for negative ones.
"""

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import inlined, kernel
from explorer.kernels.core.support import Amounts, at, beyond_reach, topples

STAYS = 2**31 - 1
"""The layer of a vertex that is never peeled."""


@inlined
def _leave(csr: Csr, vertex: int, degree: np.ndarray, k: int, queue: np.ndarray, end: int) -> int:
    """Lower the neighbours' degrees, queue those that fall below k, and return the queue's end."""
    for slot in range(np.uint32(csr.indptr[vertex]), np.uint32(csr.indptr[vertex + 1])):
        u = np.uint32(csr.indices[slot])
        had = degree[u]
        degree[u] = had - 1
        queue[np.uint32(end)] = u
        end += had == k
    return end


@inlined
def withdraw(
    csr: Csr, gives: Amounts, vertex: int, slack: np.ndarray, queue: np.ndarray, end: int
) -> int:
    """Take a vertex's support from its neighbours, queue those it topples, and return the end."""
    for slot in range(np.uint32(csr.indptr[vertex]), np.uint32(csr.indptr[vertex + 1])):
        u = np.uint32(csr.indices[slot])
        had, loss = slack[u], at(gives, slot)
        slack[u] = had - loss
        queue[np.uint32(end)] = u
        end += topples(had, loss)
    return end


@kernel
def peel_layers(
    csr: Csr, gives: Amounts, slack: np.ndarray, anchors: np.ndarray, removed: np.ndarray
) -> np.ndarray:
    """Peel in waves, and return each vertex's wave, from 1, or `STAYS`.

    Anchors stay, and removed vertices go first, as wave 0. The two int32 lists share and repeat no
    vertex. ``slack`` starts as that in the whole graph. For each vertex in neither list, it ends
    as the support from those who stay, less the need.
    """
    n = len(slack)
    layer = np.empty(n, np.int32)
    for v in anchors:
        slack[v] = beyond_reach(gives)
    for v in removed:
        slack[v] = 0
    queue = np.empty(n + 1, np.int32)
    end = 0
    for v in range(n):
        layer[v] = STAYS
        queue[end] = v
        end += slack[v] < 0
    for v in removed:
        slack[v] = -1
        layer[v] = 0
    for v in removed:
        end = withdraw(csr, gives, v, slack, queue, end)
    head = wave = 0
    while head < end:
        wave += 1
        wave_end = end
        for i in range(head, wave_end):
            layer[queue[i]] = wave
            end = withdraw(csr, gives, queue[i], slack, queue, end)
        head = wave_end
    return layer


@kernel
def decompose(csr: Csr) -> tuple[np.ndarray, np.ndarray]:
    """The core number and the onion layer of each vertex.

    Each level scans only the vertices left, and a vertex is left for no more levels than it has
    neighbours, so the scans are linear too.
    """
    n = len(csr.indptr) - 1
    degree = np.empty(n, np.int32)
    left = np.empty(n, np.int32)
    for v in range(n):
        degree[v] = csr.indptr[v + 1] - csr.indptr[v]
        left[v] = v
    core = np.empty(n, np.int32)
    layer = np.empty(n, np.int32)
    queue = np.empty(n + 1, np.int32)
    level = wave = head = end = 0
    count = n
    while end < n:
        kept = 0
        for i in range(count):
            u = np.uint32(left[i])
            queue[np.uint32(end)] = u
            end += degree[u] == level
            left[np.uint32(kept)] = u
            kept += degree[u] > level
        count = kept
        while head < end:
            wave += 1
            wave_end = end
            for i in range(head, wave_end):
                core[queue[i]] = level
                layer[queue[i]] = wave
                end = _leave(csr, queue[i], degree, level + 1, queue, end)
            head = wave_end
        level += 1
    return core, layer

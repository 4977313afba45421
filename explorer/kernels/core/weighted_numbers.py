"""Weighted core numbers: remove the vertex with the least support, again and again.

Its core number is the most support that any vertex so far had when it was removed (Batagelj and
Zaversnik's generalised cores), since the vertices left at that moment all had at least as much.

Most changes of support are to vertices whose turn is far off, so the heap holds only those at or
below a ceiling. When it runs empty, the ceiling rises to take in a share of those left. A vertex
that falls to the present level needs no order, and skips the heap.
"""

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import inlined, kernel, wide

_SAMPLE = 16
"""The ceiling is the least support among this many of those left, so it takes in about a
seventeenth of them. More make the heap smaller and the scans for it more frequent."""


@inlined
def _sift_up(
    keys: np.ndarray, heap: np.ndarray, place: np.ndarray, hole: int, vertex: int, key: int
) -> None:
    while hole > 0 and keys[(hole - 1) >> 1] > key:
        parent = (hole - 1) >> 1
        keys[hole], heap[hole] = keys[parent], heap[parent]
        place[heap[hole]] = hole
        hole = parent
    keys[hole], heap[hole], place[vertex] = key, vertex, hole


@inlined
def _drop_least(keys: np.ndarray, heap: np.ndarray, place: np.ndarray, size: int) -> None:
    """``size`` is that of the heap afterwards."""
    hole = 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        child += keys[child + 1] < keys[child]
        if child == size:
            break
        keys[hole], heap[hole] = keys[child], heap[child]
        place[heap[hole]] = hole
        hole = child
    _sift_up(keys, heap, place, hole, wide(heap[size]), keys[size])


@kernel
def weighted_core_numbers(csr: Csr, gives: np.ndarray, support: np.ndarray) -> np.ndarray:
    """The core number of each vertex. ``support`` starts as that in the whole graph."""
    n = len(support)
    core, keys = np.empty(n, np.int64), np.empty(n, np.int64)
    heap, place, left = np.empty(n, np.int32), np.empty(n, np.int32), np.empty(n, np.int32)
    leaving = np.empty(n, np.int32)
    for v in range(n):
        left[v] = v
    count, level = n, -1
    while count:
        ceiling = support[left[0]]
        for i in range(1, _SAMPLE):
            ceiling = min(ceiling, support[left[i * count // _SAMPLE]])
        size = wide(0)
        for i in range(count):
            if support[left[i]] <= ceiling:
                _sift_up(keys, heap, place, size, wide(left[i]), support[left[i]])
                size += 1
        while size:
            first = heap[0]
            size -= 1
            _drop_least(keys, heap, place, size)
            if support[first] <= level:
                continue
            level = support[first]
            leaving[0], end = first, 1
            while size and keys[0] <= level:
                # An entry whose vertex skipped the heap has a key above its support.
                leaving[end] = heap[0]
                end += support[heap[0]] == level
                size -= 1
                _drop_least(keys, heap, place, size)
            while end:
                end -= 1
                v = leaving[end]
                core[v] = level
                for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
                    u = np.uint32(csr.indices[slot])
                    had = support[u]
                    has = had - gives[slot]
                    support[u] = has
                    if (has > ceiling) | (had <= level):
                        continue
                    if has <= level:
                        leaving[end] = u
                        end += 1
                    elif had > ceiling:
                        _sift_up(keys, heap, place, size, wide(u), has)
                        size += 1
                    else:
                        _sift_up(keys, heap, place, wide(place[u]), wide(u), has)
        kept = 0
        for i in range(count):
            left[kept] = left[i]
            kept += support[left[i]] > ceiling
        count = kept
    return core

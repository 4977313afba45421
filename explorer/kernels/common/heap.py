"""A binary min-heap of int64 keys in a plain array; the caller keeps the size."""

import numpy as np

from explorer.kernels.common.jit import inlined, wide


@inlined
def heap_key(priority: int, item: int) -> int:
    """Order by priority, then by item. Both fit 32 bits, and the item is not negative."""
    return (wide(priority) << 32) | item


@inlined
def heap_item(key: int) -> int:
    return key & 0xFFFFFFFF


@inlined
def heap_push(heap: np.ndarray, size: int, key: int) -> int:
    """Add ``key`` and return the new size."""
    hole = size
    while hole > 0 and heap[(hole - 1) >> 1] > key:
        heap[hole] = heap[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[hole] = key
    return size + 1


@inlined
def heap_pop(heap: np.ndarray, size: int) -> int:
    """Remove and return the smallest key. The caller lowers the size by one."""
    smallest = heap[0]
    size -= 1
    last = heap[size]
    hole = 0
    while 2 * hole + 1 < size:
        child = 2 * hole + 1
        if child + 1 < size and heap[child + 1] < heap[child]:
            child += 1
        if heap[child] >= last:
            break
        heap[hole] = heap[child]
        hole = child
    heap[hole] = last
    return smallest

"""Adjacency rows with some ties added or cut, by one merge of two sorted lists."""

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import kernel


@kernel
def toggled(csr: Csr, slots: np.ndarray) -> Csr:
    """``slots`` has a sorted row (vertex, neighbour) for each entry to insert, or else to drop."""
    n = len(csr.indptr) - 1
    indptr = np.zeros(n + 1, np.int32)
    indices = np.empty(len(csr.indices) + len(slots), np.int32)
    count = change = 0
    for v in range(n):
        slot, end = csr.indptr[v], csr.indptr[v + 1]
        while True:
            is_changed = change < len(slots) and slots[change, 0] == v
            other = slots[change, 1] if is_changed else n
            while slot < end and csr.indices[slot] < other:
                indices[count] = csr.indices[slot]
                count += 1
                slot += 1
            if not is_changed:
                break
            if slot < end and csr.indices[slot] == other:
                slot += 1
            else:
                indices[count] = other
                count += 1
            change += 1
        indptr[v + 1] = count
    return Csr(indptr, indices[:count])

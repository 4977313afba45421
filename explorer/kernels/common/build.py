"""Sorted adjacency rows from edges in any order, at the same cost an edge whatever their number.

Writing each end straight into its row misses the cache at nearly every edge of a large graph. So
the ends are first dealt into blocks of neighbouring rows, which are few enough for the place of
writing in each to stay in cache. Each block is then small enough to be radix-sorted there, by row
and then by neighbour, which leaves repeats side by side. The rows are written over the blocks: a
block is copied out first, and can only shrink.
"""

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import kernel

_SLOTS_IN_A_BLOCK = 2**15
"""Two buffers of this many keys take 512 kB, a usual second-level cache."""
_MOST_BLOCKS = 2**11
"""Dealing writes to two cache lines for each block, and these must stay in that cache too."""
_MOST_ROW_BITS = 16
"""A row's number within its block is kept as a uint16."""
_MOST_DIGIT_BITS = 12
"""Wider digits mean fewer passes, until their counters outgrow the first-level cache."""


def build_csr(
    n: int, sources: np.ndarray, targets: np.ndarray, repeated: np.ndarray | None = None
) -> Csr:
    """Build from int32 ends in ``range(n)``, dropping loops and repeats.

    Both ends of each repeated edge are marked in ``repeated``.
    """
    repeated = np.zeros(n, np.bool_) if repeated is None else repeated
    blocks = min(1 + 2 * len(sources) // _SLOTS_IN_A_BLOCK, _MOST_BLOCKS)
    row_bits = min((int(n) // blocks).bit_length(), _MOST_ROW_BITS)
    # numpy asks for huge pages and numba does not, so the large arrays are made here.
    start = np.zeros((n >> row_bits) + 2, np.int64)
    _count(sources, targets, row_bits, start)
    largest = start.max()
    np.cumsum(start, out=start)
    rows, indices = np.empty(start[-1], np.uint16), np.empty(start[-1], np.int32)
    _deal(sources, targets, row_bits, start.copy(), rows, indices)

    neighbour_bits = int(n).bit_length()
    passes = max(-(-(row_bits + neighbour_bits) // _MOST_DIGIT_BITS), 1)
    digit_bits = -(-(row_bits + neighbour_bits) // passes)
    indptr, keys = np.zeros(n + 1, np.int32), np.empty((2, largest), np.int64)
    _sort_blocks(
        start, rows, indices, row_bits, neighbour_bits, passes, digit_bits, keys, indptr, repeated
    )
    del rows, keys
    np.cumsum(indptr, out=indptr)
    return Csr(indptr, indices if indptr[n] == len(indices) else indices[: indptr[n]].copy())


@kernel
def _count(sources: np.ndarray, targets: np.ndarray, row_bits: int, sizes: np.ndarray) -> None:
    for i in range(len(sources)):
        if sources[i] != targets[i]:
            sizes[(sources[i] >> row_bits) + 1] += 1
            sizes[(targets[i] >> row_bits) + 1] += 1


@kernel
def _deal(
    sources: np.ndarray,
    targets: np.ndarray,
    row_bits: int,
    end: np.ndarray,
    rows: np.ndarray,
    indices: np.ndarray,
) -> None:
    row_mask = (1 << row_bits) - 1
    for i in range(len(sources)):
        u, v = sources[i], targets[i]
        if u != v:
            for _ in range(2):
                slot = end[u >> row_bits]
                end[u >> row_bits] = slot + 1
                rows[slot], indices[slot] = u & row_mask, v
                u, v = v, u


@kernel
def _sort_blocks(
    start: np.ndarray,
    rows: np.ndarray,
    indices: np.ndarray,
    row_bits: int,
    neighbour_bits: int,
    passes: int,
    digit_bits: int,
    keys: np.ndarray,
    degrees: np.ndarray,
    repeated: np.ndarray,
) -> None:
    """Sort each block into rows without repeats. ``degrees[v + 1]`` gets the degree of ``v``."""
    digit_mask, neighbour_mask = (1 << digit_bits) - 1, (1 << neighbour_bits) - 1
    places = np.empty(digit_mask + 1, np.int64)
    now, then = keys[0], keys[1]
    kept = 0
    for block in range(len(start) - 1):
        first, size = start[block], start[block + 1] - start[block]
        for i in range(size):
            now[i] = np.int64(rows[first + i]) << neighbour_bits | indices[first + i]
        for step in range(passes if size else 0):
            shift = step * digit_bits
            for digit in range(len(places)):
                places[digit] = 0
            for i in range(size):
                places[np.uint64(now[i] >> shift & digit_mask)] += 1
            total = 0
            for digit in range(len(places)):
                places[digit], total = total, total + places[digit]
            for i in range(size):
                at = np.uint64(now[i] >> shift & digit_mask)
                then[np.uint64(places[at])] = now[i]
                places[at] += 1
            now, then = then, now
        previous = -1
        for i in range(size):
            if now[i] != previous:
                previous = now[i]
                indices[kept] = previous & neighbour_mask
                degrees[(block << row_bits) + (previous >> neighbour_bits) + 1] += 1
                kept += 1
            else:
                repeated[(block << row_bits) + (previous >> neighbour_bits)] = True

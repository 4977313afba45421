"""From the rows of an edge table to the slots of its adjacency structure."""

import numpy as np

from explorer.kernels.common.csr import Csr, find_slot
from explorer.kernels.common.jit import inlined, kernel


@kernel
def find_slots(csr: Csr, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """Where each target stands in the row of its source."""
    slots = np.empty(len(sources), np.int32)
    for i in range(len(sources)):
        slots[i] = find_slot(csr, sources[i], targets[i])
    return slots


@kernel
def opposite_slots(csr: Csr) -> np.ndarray:
    """For the slot of v in the row of u, the slot of u in the row of v.

    Rows ascend, so a sweep over all slots meets the neighbours of each vertex in their order.
    """
    following = csr.indptr[:-1].copy()
    opposite = np.empty(len(csr.indices), np.int32)
    for slot in range(len(opposite)):
        v = csr.indices[slot]
        opposite[slot] = following[v]
        following[v] += 1
    return opposite


@kernel
def rows_among(sources: np.ndarray, targets: np.ndarray, marked: np.ndarray) -> np.ndarray:
    """A mask of the rows that join two different marked vertices."""
    among = np.empty(len(sources), np.bool_)
    for i in range(len(sources)):
        among[i] = marked[sources[i]] & marked[targets[i]] & (sources[i] != targets[i])
    return among


@kernel
def is_mirrored(sources: np.ndarray, targets: np.ndarray, weight_bits: np.ndarray) -> bool:
    """Whether swapping the two ends leaves the same rows. ``weight_bits`` is empty if unweighted.

    It compares sums of 64-bit hashes, which takes one pass and no memory, and errs once in 2**64.
    """
    balance = np.uint64(0)
    for i in range(len(sources)):
        u, v = np.uint64(sources[i]), np.uint64(targets[i])
        salt = _mixed(weight_bits[i]) if len(weight_bits) else np.uint64(0)
        balance += _mixed((u << np.uint64(32) | v) + salt) - _mixed((v << np.uint64(32) | u) + salt)
    return bool(balance == 0)


@inlined
def _mixed(bits: np.uint64) -> np.uint64:
    """The last step of SplitMix64."""
    bits = (bits ^ (bits >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31))

"""The adjacency structure that every kernel reads."""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import inlined, kernel, slicing

MAX_EDGES = 2**30 - 1
"""Each edge takes two slots, and slots are numbered in int32."""

OUTGOING, INCOMING = 1, 2
"""Bits of the arc mask of a directed graph, which has one uint8 for each slot of ``indices``."""


class Csr(NamedTuple):
    """A simple undirected graph: ``indices[indptr[v]:indptr[v + 1]]`` ascends. Both are int32.

    The arrays are shared and never written. They are not flagged read-only, because numba would
    then compile each kernel twice: once for these and once for the subgraphs that kernels make.
    """

    indptr: np.ndarray
    indices: np.ndarray


@slicing
def neighbours(csr: Csr, vertex: int) -> np.ndarray:
    return csr.indices[csr.indptr[vertex] : csr.indptr[vertex + 1]]


@inlined
def find_slot(csr: Csr, u: int, v: int) -> int:
    """Where ``v`` stands in the row of ``u``, or -1."""
    low, high = csr.indptr[u], csr.indptr[u + 1]
    while low < high:
        middle = (low + high) >> 1
        if csr.indices[middle] < v:
            low = middle + 1
        else:
            high = middle
    return low if low < csr.indptr[u + 1] and csr.indices[low] == v else -1


@kernel
def arc_mask(csr: Csr, sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    arcs = np.zeros(len(csr.indices), np.uint8)
    for i in range(len(sources)):
        u, v = sources[i], targets[i]
        if u != v:
            arcs[find_slot(csr, u, v)] |= OUTGOING
            arcs[find_slot(csr, v, u)] |= INCOMING
    return arcs


def slot_rows(csr: Csr) -> np.ndarray:
    """The vertex whose row holds each slot."""
    return np.repeat(np.arange(len(csr.indptr) - 1, dtype=np.int32), np.diff(csr.indptr))


def slots_of(csr: Csr, vertices: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The slots of some vertices' rows, one row after another; and the length of each row."""
    starts = csr.indptr[vertices]
    degrees = csr.indptr[vertices + 1] - starts
    shifts = np.repeat(starts - (np.cumsum(degrees) - degrees), degrees)
    return shifts + np.arange(len(shifts)), degrees


def induced(csr: Csr, keep: np.ndarray, slots: np.ndarray | None = None) -> tuple[Csr, np.ndarray]:
    """The subgraph on the mask ``keep``, renumbered in order, and the mask of its slots.

    ``slots`` narrows it to some edges, and marks both slots of each.
    """
    kept = np.repeat(keep, np.diff(csr.indptr)) & keep[csr.indices]
    if slots is not None:
        kept &= slots
    kept_before = np.zeros(len(kept) + 1, np.int32)
    np.cumsum(kept, out=kept_before[1:])
    indptr = np.append(kept_before[csr.indptr[:-1][keep]], kept_before[-1:])
    renumbered = np.cumsum(keep, dtype=np.int32) - 1
    return Csr(indptr, renumbered[csr.indices[kept]]), kept

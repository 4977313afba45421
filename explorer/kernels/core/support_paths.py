"""Who stays when some vertices are held: the layer-by-layer search of OLAK (Algorithms 4 and 5).

It assumes layers from a peel at the same needs, so that no vertex gets enough from its own and
later layers. A vertex can therefore stay only if a neighbour in an earlier layer does, and the
search need only climb from the held vertices (support paths). A vertex that cannot meet its need
even with all its undecided neighbours is dropped at once, with those that counted on it, and
nothing is explored through it (early termination).

None of this asks that ties be equal, so it holds with weights and with a need for each vertex.
Where direction counts, the search climbs every tie whichever way it points: a vertex may count on a
later neighbour to whom it gives nothing, and that neighbour must still be decided.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, inlined, slicing
from explorer.kernels.core.peel import STAYS
from explorer.kernels.core.support import Amounts, Weights, at, slots

_UNSEEN, _QUEUED, _SURVIVED, _HELD, _DISCARDED = range(5)


class Ties(NamedTuple):
    """Each vertex's neighbours, where those that are certain to stay may be left out."""

    start: np.ndarray
    end: np.ndarray
    indices: np.ndarray
    gives: Amounts
    gets: Amounts
    base: np.ndarray
    """The support from the neighbours left out, less the need."""


def all_ties(csr: Csr, weights: Weights, need: np.ndarray) -> Ties:
    return Ties(csr.indptr[:-1], csr.indptr[1:], csr.indices, weights.gives, weights.gets, -need)


@slicing
def tied_to(ties: Ties, vertex: int) -> np.ndarray:
    return ties.indices[ties.start[vertex] : ties.end[vertex]]


class Scratch(NamedTuple):
    """Working memory. Between searches, ``status`` is all unseen."""

    status: np.ndarray
    slack: np.ndarray
    heap: np.ndarray
    found: np.ndarray
    doomed: np.ndarray


def new_scratch(need: np.ndarray) -> Scratch:
    n = len(need)
    return Scratch(
        np.zeros(n, np.uint8),
        np.empty_like(need),
        np.empty(n, np.int64),
        np.empty(n, np.int32),
        np.empty(n, np.int32),
    )


@inlined
def _queue_later(ties: Ties, layer: np.ndarray, vertex: int, scratch: Scratch, size: int) -> int:
    own = layer[vertex]
    for u in tied_to(ties, vertex):
        if own < layer[u] < STAYS and scratch.status[u] == _UNSEEN:
            scratch.status[u] = _QUEUED
            size = heap_push(scratch.heap, size, heap_key(layer[u], u))
    return size


@inlined
def _discard(ties: Ties, vertex: int, scratch: Scratch) -> None:
    status, slack, doomed = scratch.status, scratch.slack, scratch.doomed
    status[vertex] = _DISCARDED
    doomed[0] = vertex
    count = 1
    while count:
        count -= 1
        v = doomed[count]
        for slot in slots(ties.start[v], ties.end[v]):
            u = np.uint32(ties.indices[slot])
            if status[u] == _SURVIVED:
                slack[u] -= at(ties.gives, slot)
                if slack[u] < 0:
                    status[u] = _DISCARDED
                    doomed[count] = u
                    count += 1


@borrowing
def find_followers(
    ties: Ties, layer: np.ndarray, held: np.ndarray, scratch: Scratch
) -> tuple[int, int]:
    """Write the followers to ``scratch.found``; return their number and how many were explored."""
    status, found = scratch.status, scratch.found
    size = explored = 0
    for v in held:
        status[v] = _HELD
    for v in held:
        if layer[v] != STAYS:
            size = _queue_later(ties, layer, v, scratch, size)
    while size:
        vertex = heap_item(heap_pop(scratch.heap, size))
        size -= 1
        found[explored] = vertex
        explored += 1
        own = layer[vertex]
        slack = ties.base[vertex]
        for slot in slots(ties.start[vertex], ties.end[vertex]):
            u = np.uint32(ties.indices[slot])
            may_stay = (layer[u] > own) | ((status[u] != _UNSEEN) & (status[u] != _DISCARDED))
            slack += may_stay * at(ties.gets, slot)
        if slack >= 0:
            status[vertex] = _SURVIVED
            scratch.slack[vertex] = slack
            size = _queue_later(ties, layer, vertex, scratch, size)
        else:
            _discard(ties, vertex, scratch)

    count = 0
    for i in range(explored):
        v = found[i]
        found[count] = v
        count += status[v] == _SURVIVED
        status[v] = _UNSEEN
    for v in held:
        status[v] = _UNSEEN
    return count, explored

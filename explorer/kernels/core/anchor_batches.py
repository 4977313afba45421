"""The gains of 64 anchors in one search, each in one bit of a word.

Where candidates have thousands of followers, as under preferential attachment, they have mostly the
same ones, and one search after another would walk the same ties again and again.

The search climbs the layers from all the anchors, and keeps a vertex in the bits where it could
meet its need with every neighbour in its own and later layers. That keeps every follower (see
`support_paths`). It then peels what it kept, so the followers are exactly what is left.

The counters add 1 for a neighbour, so batches are only for ties that are counted.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import trailing_zeros
from explorer.kernels.common.gain_cache import GainCache, Prices, beats
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.core.anchored_core import OUTER, Shell, line_up, needs_search, note_gain
from explorer.kernels.core.peel import STAYS
from explorer.kernels.core.support import at
from explorer.kernels.core.support_paths import Scratch, tied_to

_BITS = 64
_MOST_PASSES = 16
"""A long cascade can have a hub counted again at each step. The peel then gives up, once it has
read the ties of the vertices reached this many times over."""
_GAVE_UP = -1


class Batch(NamedTuple):
    """Working memory. Between searches, the three words of each vertex are zero."""

    anchors: np.ndarray
    gains: np.ndarray
    digits: np.ndarray
    """A counter for each bit: word i holds the i-th binary digit of all of them."""
    stays: np.ndarray
    anchored: np.ndarray
    beside_outer: np.ndarray
    """The bits whose anchor is an outer neighbour, which no row lists."""


def new_batch(n: int) -> Batch:
    return Batch(*(np.zeros(size, np.int64) for size in (_BITS, _BITS, 32, n, n, n)))


@inlined
def _count_up(digits: np.ndarray, width: int, bits: int) -> int:
    """Add one to the counters of some bits, and return those that overflow."""
    for i in range(width):
        bits, digits[i] = bits & digits[i], bits ^ digits[i]
    return bits


@borrowing
def _has_enough(shell: Shell, batch: Batch, vertex: int, sure_from: int) -> int:
    """The bits where the vertex stays, if all neighbours from the layer ``sure_from`` on do."""
    need = -shell.ties.base[vertex]
    for u in tied_to(shell.ties, vertex):
        need -= shell.layer[u] >= sure_from
    # The layers make the need at least 1. A counter starts so high that meeting it overflows.
    width = 0
    while (1 << width) < need:
        batch.digits[width] = -((-need >> width) & 1)
        width += 1
    enough = batch.anchored[vertex] | _count_up(batch.digits, width, batch.beside_outer[vertex])
    for u in tied_to(shell.ties, vertex):
        if batch.stays[u] and shell.layer[u] < sure_from:
            enough |= _count_up(batch.digits, width, batch.stays[u])
    return enough


@inlined
def _queue(shell: Shell, scratch: Scratch, vertex: int, size: int) -> int:
    if scratch.status[vertex]:
        return size
    scratch.status[vertex] = 1
    return heap_push(scratch.heap, size, heap_key(shell.layer[vertex], vertex))


@borrowing
def _climb(shell: Shell, scratch: Scratch, batch: Batch, count: int) -> int:
    """Write the vertices reached to ``scratch.found`` and count them."""
    layer = shell.layer
    size, reached = wide(0), 0
    for bit in range(count):
        anchor = batch.anchors[bit]
        if layer[anchor] != OUTER:
            batch.anchored[anchor] = 1 << bit
            size = _queue(shell, scratch, anchor, size)
            continue
        for u in tied_to(shell.ties, anchor):
            if layer[u] != STAYS:
                batch.beside_outer[u] |= 1 << bit
                size = _queue(shell, scratch, wide(u), size)
    while size:
        v = heap_item(heap_pop(scratch.heap, size))
        size -= 1
        scratch.found[reached] = v
        reached += 1
        batch.stays[v] = _has_enough(shell, batch, v, wide(layer[v]))
        if batch.stays[v]:
            for u in tied_to(shell.ties, v):
                if layer[v] < layer[u] < STAYS:
                    size = _queue(shell, scratch, wide(u), size)
    return reached


@borrowing
def _peel(shell: Shell, scratch: Scratch, batch: Batch, reached: int, stop: np.ndarray) -> int:
    """Drop vertices from the bits where they lack neighbours, and count the visits; or `_GAVE_UP`.

    Early layers go first, so that a hub is mostly counted again once for many losses.
    """
    size, visits, ties_left = wide(0), 0, 0
    for i in range(reached):
        v = wide(scratch.found[i])
        scratch.status[v] = 0
        size = _queue(shell, scratch, v, size)
        ties_left += _MOST_PASSES * len(tied_to(shell.ties, v))
    while size:
        v = heap_item(heap_pop(scratch.heap, size))
        size -= 1
        visits += 1
        scratch.status[v] = 0
        if not batch.stays[v]:
            continue
        ties_left -= len(tied_to(shell.ties, v))
        if ties_left < 0 or stopped(stop):
            return _GAVE_UP
        lost = batch.stays[v] & ~_has_enough(shell, batch, v, wide(STAYS))
        if lost:
            batch.stays[v] ^= lost
            for u in tied_to(shell.ties, v):
                if batch.stays[u] & lost:
                    size = _queue(shell, scratch, wide(u), size)
    return visits


@borrowing
def _count_followers(
    shell: Shell, scratch: Scratch, batch: Batch, count: int, stop: np.ndarray
) -> int:
    """Fill ``batch.gains``, apply the follower rule, and count the visits; or `_GAVE_UP`."""
    reached = _climb(shell, scratch, batch, count)
    visits = _peel(shell, scratch, batch, reached, stop)
    batch.gains[:] = 0
    for v in scratch.found[:reached]:
        follows = batch.stays[v] & ~batch.anchored[v]
        for bit in range(_BITS):
            batch.gains[bit] += ((follows >> bit) & 1) * at(shell.values, v)
    for v in scratch.found[:reached]:
        follows = batch.stays[v] & ~batch.anchored[v]
        if follows and visits != _GAVE_UP:
            gain = batch.gains[trailing_zeros(np.uint64(follows))]
            shell.cap[v] = min(shell.cap[v], gain - at(shell.values, v))
        batch.stays[v] = batch.anchored[v] = batch.beside_outer[v] = 0
        scratch.status[v] = 0
    return _GAVE_UP if visits == _GAVE_UP else reached + visits


@borrowing
def search_in_batches(
    shell: Shell,
    gain_cache: GainCache,
    scratch: Scratch,
    batch: Batch,
    queue: np.ndarray,
    prices: Prices,
    every: bool,
    stop: np.ndarray,
) -> None:
    """Enter gains in the gain cache for as long as that is faster than one search at a time."""
    best_ratio, best, size = line_up(shell, gain_cache, queue, prices, every)
    while size and not stopped(stop):
        count = wide(0)
        while size and count < _BITS:
            vertex = heap_item(heap_pop(queue, size))
            size -= 1
            if needs_search(shell, gain_cache, vertex, prices, best_ratio, best):
                batch.anchors[count] = vertex
                count += 1
        visits = _count_followers(shell, scratch, batch, count, stop)
        if visits == _GAVE_UP:
            return
        followers = 0
        for bit in range(count):
            vertex, gain = batch.anchors[bit], batch.gains[bit]
            note_gain(shell, gain_cache, vertex, gain)
            followers += gain // at(shell.usual_value, 0)
            if not every and beats(gain, vertex, prices, best_ratio, best):
                best_ratio, best = gain / prices.cost[vertex], vertex
        # A visit here costs about as much as finding one follower of one anchor.
        if followers < visits:
            return

"""Two tighter caps on an anchor's gain, for a shell in which single searches are long.

Followers lie later than their anchor in every order of peeling, since whoever can be peeled before
it can be peeled in spite of it. Both caps come from that, so they hold with weights and values too.

Other orders. An anchor with followers is beside one of them. So it has none if each neighbour goes
before it in some order. A lattice can be peeled from any side, and a few orders rule out nearly all
the anchors whose searches would climb to its middle and fail there.

Reach. The gain is at most the value of all whom support paths reach. `Shell.paths` counts a vertex
once for each path; here it counts once, for 64 anchors at a time in the bits of a word. Under
preferential attachment nearly all who are reached do follow, and few searches are left to make.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.gain_cache import UNKNOWN, GainCache, Prices, beats, best_known
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.core.anchored_core import OUTER, Shell, followers_of, note_gain
from explorer.kernels.core.peel import STAYS
from explorer.kernels.core.support import at, slots, topples, total
from explorer.kernels.core.support_paths import Scratch

_BITS = 64
_PLACES_PER_VISIT = 16
"""A search visits one vertex in about the time that a sweep passes this many that it missed."""
_LEAST_SHARE_REVERSED = 0.1
"""No further order is tried after one that reverses less of the ties still open."""


class Climb(NamedTuple):
    """The candidates in the order of their layers. Each is known by its place in that order."""

    vertices: np.ndarray
    indptr: np.ndarray
    later: np.ndarray
    """For each place, those of its neighbours in later layers of the shell."""
    bound: np.ndarray
    reached_by: np.ndarray
    """A bit for each anchor of the batch. All zero between batches."""
    batch: np.ndarray
    byte_values: np.ndarray
    """For each byte of ``reached_by`` and each pattern in it, the value of the places with that."""


def cap_gains(
    shell: Shell,
    gain_cache: GainCache,
    scratch: Scratch,
    prices: Prices,
    every: bool,
    stop: np.ndarray,
) -> None:
    """Lower `Shell.cap` by both rules. Reach is of no use if ``every`` gain is wanted."""
    candidates = shell.candidates[: shell.listed[0]]
    candidates = candidates[shell.layer[candidates] != STAYS]
    vertices = candidates[np.argsort(shell.layer[candidates], kind="stable")]
    count = len(vertices)
    rank = np.zeros(len(shell.layer), np.int32)
    rank[vertices] = np.arange(count)
    climb = Climb(
        vertices,
        np.zeros(count + 1, np.int32),
        np.empty(len(shell.ties.indices), np.int32),
        np.full(count, np.iinfo(np.int64).max),
        np.zeros(count, np.int64),
        np.zeros(_BITS, np.int64),
        np.zeros((_BITS // 8, 256), np.int64),
    )
    _list_later(shell, climb, rank)

    outer = np.count_nonzero(shell.layer[vertices] == OUTER)
    inner = vertices[outer:]
    first = np.repeat(inner, np.diff(climb.indptr[outer:]))
    second = vertices[climb.later[climb.indptr[outer] : climb.indptr[-1]]]
    while not stop[0]:
        _peel_latest_first(shell, scratch, inner, rank)
        is_open = rank[first] < rank[second]
        first, second = first[is_open], second[is_open]
        if len(first) >= (1 - _LEAST_SHARE_REVERSED) * len(is_open):
            break
    shell.cap[inner[~np.isin(inner, first, kind="table")]] = 0

    if not every:
        _cap_by_reach(shell, gain_cache, scratch, climb, prices, stop)


@borrowing
def _list_later(shell: Shell, climb: Climb, place: np.ndarray) -> None:
    ties, layer, end = shell.ties, shell.layer, 0
    for i in range(len(climb.vertices)):
        v = climb.vertices[i]
        for slot in slots(ties.start[v], ties.end[v]):
            if layer[v] < layer[ties.indices[slot]] < STAYS:
                climb.later[end] = place[ties.indices[slot]]
                end += 1
        climb.indptr[i + 1] = end


@borrowing
def _peel_latest_first(shell: Shell, scratch: Scratch, inner: np.ndarray, rank: np.ndarray) -> None:
    """Peel the shell again, as nearly against the order in ``rank`` as may be, and rank by that."""
    ties, slack, size = shell.ties, scratch.slack, 0
    for v in inner:
        has = ties.base[v]
        for slot in slots(ties.start[v], ties.end[v]):
            has += at(ties.gets, slot)
        slack[v] = has
        if has < 0:
            size = heap_push(scratch.heap, size, heap_key(-rank[v], v))
    peeled = 0
    while size:
        v = heap_item(heap_pop(scratch.heap, size))
        size -= 1
        rank[v] = peeled
        peeled += 1
        for slot in slots(ties.start[v], ties.end[v]):
            u = ties.indices[slot]
            if shell.layer[u] != STAYS:
                had, loss = slack[u], at(ties.gives, slot)
                slack[u] = had - loss
                if topples(had, loss):
                    size = heap_push(scratch.heap, size, heap_key(-rank[u], u))


@borrowing
def _pass_on(shell: Shell, climb: Climb, place: int) -> None:
    """Cap a vertex by its bound. A later neighbour reaches no more, and not itself."""
    v, bound = climb.vertices[place], climb.bound[place]
    shell.cap[v] = min(shell.cap[v], bound)
    for slot in slots(climb.indptr[place], climb.indptr[place + 1]):
        i = climb.later[slot]
        climb.bound[i] = min(climb.bound[i], bound - at(shell.values, climb.vertices[i]))


@borrowing
def _measure_reach(shell: Shell, climb: Climb, count: int) -> int:
    """Set the bounds of a batch to the value that each reaches, and count the places visited."""
    reached_by, byte_values, visits = climb.reached_by, climb.byte_values, 0
    for bit in range(count):
        reached_by[climb.batch[bit]] = 1 << bit
    for place in range(np.uint32(climb.batch[0]), np.uint32(len(reached_by))):
        bits = reached_by[place]
        if bits:
            visits += 1
            reached_by[place] = 0
            for slot in slots(climb.indptr[place], climb.indptr[place + 1]):
                reached_by[np.uint32(climb.later[slot])] |= bits
            value = at(shell.values, climb.vertices[place])
            for byte in range(_BITS // 8):
                byte_values[byte, (bits >> 8 * byte) & 255] += value
    for bit in range(count):
        own = climb.batch[bit]
        climb.bound[own] = -at(shell.values, climb.vertices[own])
        for pattern in range(256):
            climb.bound[own] += ((pattern >> (bit & 7)) & 1) * byte_values[bit >> 3, pattern]
    for byte in range(_BITS // 8):
        for pattern in range(256):
            byte_values[byte, pattern] = 0
    return visits


@borrowing
def _cap_by_reach(
    shell: Shell,
    gain_cache: GainCache,
    scratch: Scratch,
    climb: Climb,
    prices: Prices,
    stop: np.ndarray,
) -> None:
    """Cap those that might beat the best known, while that spares more visits than it makes.

    The most promising of each batch is searched, so that the best known soon rules out the rest.
    """
    best_ratio, best = best_known(gain_cache, climb.vertices, prices)
    place, places, spared = wide(0), len(climb.vertices), 0
    while place < places and spared >= 0 and not stopped(stop):
        count = wide(0)
        while place < places and count < _BITS:
            v = climb.vertices[place]
            bound = min(climb.bound[place], shell.cap[v])
            if gain_cache.gain[v] == UNKNOWN and beats(bound, v, prices, best_ratio, best):
                climb.batch[count] = place
                count += 1
            else:
                _pass_on(shell, climb, place)
            place += 1
        spared -= _measure_reach(shell, climb, count) + places // _PLACES_PER_VISIT
        top_ratio, top = best_ratio, best
        for i in climb.batch[:count]:
            _pass_on(shell, climb, i)
            v = climb.vertices[i]
            if beats(climb.bound[i], v, prices, top_ratio, top):
                top_ratio, top = climb.bound[i] / prices.cost[v], v
        if top != best:
            followers, _ = followers_of(shell, scratch, wide(top))
            gain = total(shell.values, scratch.found, wide(0), followers)
            note_gain(shell, gain_cache, wide(top), gain)
            if beats(gain, top, prices, best_ratio, best):
                best_ratio, best = gain / prices.cost[top], top
        for i in climb.batch[:count]:
            if not beats(climb.bound[i], climb.vertices[i], prices, best_ratio, best):
                spared += climb.bound[i] // at(shell.usual_value, 0)

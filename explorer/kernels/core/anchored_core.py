"""Greedy anchors for a k-core: OLAK (Zhang, Zhang, Zhang, Qin and Lin, PVLDB 2017).

Shell. One more anchor adds to a vertex no more than its heaviest tie. So without that anchor, the
core and the followers all stay if each need is lowered by that tie. Call the anchored core at those
lower needs the wider core; where ties are counted, it is the paper's (k-1)-core. The followers lie
in the shell: the wider core less the anchored core. Only the shell and its neighbours are
candidates.

Bound. A follower is reached by a path that climbs the shell's onion layers, so the values at the
ends of such paths bound the gain. Their sum grows exponentially, and is cut off at the value of the
shell's piece. Values are not negative, and where followers are counted each is 1.

Follower rule. If u follows x, then u's followers follow x too and x is not among them, as it lies
in an earlier layer. So u gains at most x's gain less its own value. Kept as a cap on u's gain, this
holds under costs.

Twins. Where ties are counted, outer vertices whose one tie to the shell goes to the same vertex
have the same followers. Around a hub they are most of the candidates, and the gain of one is taken
for the rest. With weights each such tie is different, and the rule is not used.

Reuse. A pick lays out again only the connected pieces of the shell that it touched. In a large
graph one piece is most of the shell, so reuse is finer than the paper's: a search reads only the
layers on and beside its support paths, and a gain is forgotten only if one of those moved.

Most neighbours of a shell vertex are in the core or far outside it, so the searches read rows that
list only the neighbours that have been in the shell.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.gain_cache import (
    EVALUATIONS,
    NO_VERTEX,
    UNKNOWN,
    GainCache,
    Prices,
    beats,
    best_known,
    reach,
)
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.core.peel import STAYS
from explorer.kernels.core.support import (
    Amounts,
    Weights,
    at,
    beyond_reach,
    gain_type,
    is_given,
    put,
    slots,
    topples,
    total,
)
from explorer.kernels.core.support_paths import Scratch, Ties, find_followers, tied_to

OUTSIDE_CORE, ON_LAYERS, WITHIN_BOUND, EVALUATED = 1, 2, 3, 4
OUTER = 0
"""The layer of a vertex outside the wider core."""
UNDECIDED = -2


class Shell(NamedTuple):
    ties: Ties
    """Lists the neighbours that joined the shell or were anchored, but not the first core's."""
    values: Amounts
    usual_value: Amounts
    """One number: about what a follower is worth."""
    layer: np.ndarray
    """`OUTER`, the onion layer in the shell, or `STAYS` in the anchored core."""
    paths: np.ndarray
    """int64: the bound on the gain. For an outer vertex, the sum of its neighbours' promise."""
    promise: np.ndarray
    """What a shell vertex adds to the bound of an earlier neighbour: its own bound and value."""
    cap: np.ndarray
    """The follower rule's limit on the gain."""
    twins_gain: np.ndarray
    """For a shell vertex, the gain of each outer vertex tied to it alone, or `UNKNOWN`."""
    candidates: np.ndarray
    """Each vertex that has been on the layers, in the first ``listed[0]`` places."""
    listed: np.ndarray
    piece: np.ndarray
    """Working memory."""
    marked: np.ndarray
    """The number of the update that last laid the vertex out."""
    moved: np.ndarray
    """Of the one that last changed its layer."""
    stale: np.ndarray
    """Of the one that last changed a layer that a search through the vertex reads."""


def new_shell(
    csr: Csr, weights: Weights, need: np.ndarray, values: Amounts, core: np.ndarray
) -> Shell:
    n, start, gain = len(core), csr.indptr[:-1], gain_type(values)
    gives, gets = (None if given is None else np.empty_like(given) for given in weights[:2])
    return Shell(
        Ties(start, start.copy(), np.empty_like(csr.indices), gives, gets, -need),
        values,
        None if values is None else np.array([max(int(values.sum()) // max(n, 1), 1)]),
        core * np.int32(STAYS),
        np.zeros(n, np.int64),
        np.zeros(n, gain),
        np.empty(n, gain),
        np.empty(n, gain),
        np.empty(n, np.int32),
        np.zeros(1, np.int64),
        np.empty(n, np.int32),
        np.zeros(n, np.int32),
        np.zeros(n, np.int32),
        np.zeros(n, np.int32),
    )


@inlined
def _forget(shell: Shell, gain_cache: GainCache, vertex: int) -> None:
    gain_cache.gain[vertex] = UNKNOWN
    shell.cap[vertex] = beyond_reach(shell.values)
    if gain_cache.stage[vertex] < ON_LAYERS:
        gain_cache.stage[vertex] = ON_LAYERS
        shell.candidates[shell.listed[0]] = vertex
        shell.listed[0] += 1


@inlined
def _set_layer(shell: Shell, vertex: int, layer: int, update: int) -> None:
    if shell.layer[vertex] != layer:
        shell.layer[vertex] = layer
        shell.moved[vertex] = update


@inlined
def _set_promise(csr: Csr, shell: Shell, gain_cache: GainCache, vertex: int, promise: int) -> None:
    change = promise - shell.promise[vertex]
    shell.promise[vertex] = promise
    for u in neighbours(csr, vertex):
        if shell.layer[u] == OUTER:
            shell.paths[u] += change
            _forget(shell, gain_cache, u)


@borrowing
def _lay_out_piece(
    csr: Csr, shell: Shell, gain_cache: GainCache, scratch: Scratch, seed: int, update: int
) -> None:
    """Peel the piece of the shell around ``seed`` into layers, and bound its candidates."""
    ties, layer, piece = shell.ties, shell.layer, shell.piece
    slack, order = scratch.slack, scratch.doomed
    shell.marked[seed] = update
    piece[0] = seed
    size, head, end = 1, 0, 0
    while head < size:
        v = piece[head]
        head += 1
        has = ties.base[v]
        for slot in slots(ties.start[v], ties.end[v]):
            u = ties.indices[slot]
            has += at(ties.gets, slot)
            if OUTER < layer[u] < STAYS and shell.marked[u] != update:
                shell.marked[u] = update
                piece[size] = u
                size += 1
        slack[v] = has
        if has < 0:
            order[end] = v
            _set_layer(shell, v, 1, update)
            end += 1

    head = 0
    while head < end:
        v = order[head]
        head += 1
        for slot in slots(ties.start[v], ties.end[v]):
            u = ties.indices[slot]
            if OUTER < layer[u] < STAYS:
                had, loss = slack[u], at(ties.gives, slot)
                slack[u] = had - loss
                if topples(had, loss):
                    order[end] = u
                    _set_layer(shell, u, layer[v] + 1, update)
                    end += 1

    piece_value = total(shell.values, piece, wide(0), size)
    for i in range(end - 1, -1, -1):
        v = order[i]
        paths = 0
        is_stale = shell.moved[v] == update
        for u in tied_to(shell.ties, v):
            is_stale |= shell.moved[u] == update
            if layer[v] < layer[u] < STAYS:
                paths += shell.promise[u]
                is_stale |= shell.stale[u] == update
        if is_stale:
            shell.stale[v] = update
            shell.paths[v] = min(paths, piece_value - at(shell.values, v))
            shell.twins_gain[v] = UNKNOWN
            _forget(shell, gain_cache, v)
            _set_promise(csr, shell, gain_cache, v, shell.paths[v] + at(shell.values, v))


@borrowing
def update_shell(
    csr: Csr,
    weights: Weights,
    shell: Shell,
    gain_cache: GainCache,
    scratch: Scratch,
    into_core: np.ndarray,
    into_shell: np.ndarray,
    update: int,
) -> None:
    """Move vertices into the core and the shell. ``update`` counts the calls from 1."""
    layer, ties = shell.layer, shell.ties
    for newcomers in (into_shell, into_core):
        for v in newcomers:
            if layer[v] == OUTER:
                _set_layer(shell, v, 1, update)
                for slot in slots(ties.start[v], ties.end[v]):
                    ties.base[v] -= at(ties.gets, slot)
                for slot in slots(csr.indptr[v], csr.indptr[v + 1]):
                    u = csr.indices[slot]
                    ties.base[v] += (layer[u] != OUTER) * at(weights.gets, slot)
                    if layer[u] != STAYS:
                        ties.indices[ties.end[u]] = v
                        put(ties.gives, ties.end[u], at(weights.gets, slot))
                        put(ties.gets, ties.end[u], at(weights.gives, slot))
                        ties.end[u] += 1
    for v in into_core:
        _set_layer(shell, v, STAYS, update)
        gain_cache.gain[v] = UNKNOWN
        shell.paths[v] = 0
    for v in into_core:
        if shell.marked[v]:
            _set_promise(csr, shell, gain_cache, v, wide(0))
        for u in neighbours(csr, v):
            if OUTER < layer[u] < STAYS and shell.marked[u] != update:
                _lay_out_piece(csr, shell, gain_cache, scratch, wide(u), update)
    for v in into_shell:
        if layer[v] != STAYS and shell.marked[v] != update:
            _lay_out_piece(csr, shell, gain_cache, scratch, wide(v), update)


@borrowing
def followers_of(shell: Shell, scratch: Scratch, vertex: int) -> tuple[int, int]:
    """Write one more anchor's followers to ``scratch.found``; count them and those explored."""
    # An outer vertex is in nobody's row, so its neighbours count it for the time being.
    ties, unlisted = shell.ties, shell.layer[vertex] == OUTER
    for slot in slots(ties.start[vertex], ties.end[vertex]):
        ties.base[ties.indices[slot]] += unlisted * at(ties.gives, slot)
    held = shell.piece[:1]
    held[0] = vertex
    count, explored = find_followers(ties, shell.layer, held, scratch)
    for slot in slots(ties.start[vertex], ties.end[vertex]):
        ties.base[ties.indices[slot]] -= unlisted * at(ties.gives, slot)
    return count, explored


@inlined
def _only_tie(shell: Shell, vertex: int) -> int:
    """The one neighbour in the shell of an outer vertex that may have twins, or `NO_VERTEX`."""
    if is_given(shell.ties.gives):
        return NO_VERTEX
    only, count = NO_VERTEX, 0
    for slot in range(shell.ties.start[vertex], shell.ties.end[vertex]):
        if shell.layer[shell.ties.indices[slot]] != STAYS:
            only = shell.ties.indices[slot]
            count += 1
    return only if count == 1 and shell.layer[vertex] == OUTER else NO_VERTEX


@inlined
def line_up(
    shell: Shell, gain_cache: GainCache, queue: np.ndarray, prices: Prices, every: bool
) -> tuple[float, int, int]:
    """The best known ratio and its vertex, and how many were queued whose bound beats them."""
    candidates = shell.candidates[: shell.listed[0]]
    best_ratio, best = best_known(gain_cache, candidates[: 0 if every else len(candidates)], prices)
    size = 0
    for v in candidates:
        if gain_cache.gain[v] == UNKNOWN and beats(shell.paths[v], v, prices, best_ratio, best):
            bound = min(shell.paths[v] // at(shell.usual_value, 0), STAYS)
            size = heap_push(queue, size, heap_key(-bound, v))
    return best_ratio, best, size


@inlined
def needs_search(
    shell: Shell, gain_cache: GainCache, vertex: int, prices: Prices, best_ratio: float, best: int
) -> bool:
    """Not if a rule shows that it cannot be the best, or if a twin gives its gain."""
    if not beats(shell.paths[vertex], vertex, prices, best_ratio, best):
        return False
    reach(gain_cache, vertex, WITHIN_BOUND)
    if not beats(shell.cap[vertex], vertex, prices, best_ratio, best):
        return False
    only_tie = _only_tie(shell, vertex)
    if only_tie != NO_VERTEX:
        gain_cache.gain[vertex] = shell.twins_gain[only_tie]
    return gain_cache.gain[vertex] == UNKNOWN


@inlined
def note_gain(shell: Shell, gain_cache: GainCache, vertex: int, gain: int) -> None:
    reach(gain_cache, vertex, EVALUATED)
    gain_cache.counters[EVALUATIONS] += 1
    gain_cache.gain[vertex] = gain
    only_tie = _only_tie(shell, vertex)
    if only_tie != NO_VERTEX:
        shell.twins_gain[only_tie] = gain


@borrowing
def best_anchor(
    shell: Shell,
    gain_cache: GainCache,
    scratch: Scratch,
    queue: np.ndarray,
    prices: Prices,
    every: bool,
    patience: int,
    stop: np.ndarray,
) -> int:
    """The next pick or `NO_VERTEX`; `UNDECIDED` after exploring over ``patience`` vertices.

    With ``every``, no pick is made, and each gain above 0 is entered in the gain cache.
    """
    best_ratio, best, size = line_up(shell, gain_cache, queue, prices, every)
    while size and not stopped(stop):
        vertex = heap_item(heap_pop(queue, size))
        size -= 1
        if needs_search(shell, gain_cache, vertex, prices, best_ratio, best):
            if patience < 0:
                return UNDECIDED
            count, explored = followers_of(shell, scratch, vertex)
            gain = total(shell.values, scratch.found, wide(0), count)
            for u in scratch.found[:count]:
                shell.cap[u] = min(shell.cap[u], gain - at(shell.values, u))
            note_gain(shell, gain_cache, vertex, gain)
            patience -= explored
        if not every and beats(wide(gain_cache.gain[vertex]), vertex, prices, best_ratio, best):
            best_ratio, best = gain_cache.gain[vertex] / prices.cost[vertex], vertex
    return best

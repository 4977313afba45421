"""A partial solution: who is in, who is out, what follows from that, and a bound on its groups.

Two rules hold in every valid group, and are applied until nothing changes: whoever has fewer than
k neighbours left is out, and a member with exactly k left brings them all in. Every change goes on
a trail, so that going back costs what going forward did.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide
from explorer.kernels.smallest.cover import (
    greedy_bound,
    inclusion_exclusion_bound,
    new_cover,
    price_bound,
    structure_bound,
)
from explorer.kernels.smallest.group import add_to_row

OPEN, IN, OUT = range(3)
STRUCTURE, INCLUSION_EXCLUSION, GREEDY, PRICES = 1, 2, 4, 8
"""Bits that choose the bounds."""
TRAIL, WORK = range(2)
"""The cells of `Partial.tally`: the length of the trail, and the slots read so far."""

_FEWEST_TO_PRICE = 6
"""With fewer short members than this, the cheap bounds are about as good as prices."""


class Partial(NamedTuple):
    side: np.ndarray
    inside: np.ndarray
    """The number of a vertex's neighbours that are `IN`."""
    lost: np.ndarray
    """The number that are `OUT`."""
    trail: np.ndarray
    set_of: np.ndarray
    """While a cover is built, one more than an outsider's number in it; else 0."""
    price: np.ndarray
    """Each member's last price, which is a good start at the next node."""
    tally: np.ndarray


def new_partial(n: int) -> Partial:
    side, inside, lost, trail, set_of = np.zeros((5, n), np.int32)
    return Partial(side, inside, lost, trail, set_of, np.zeros(n), np.zeros(2, np.int64))


@inlined
def _spare(csr: Csr, lost: np.ndarray, vertex: int, k: int) -> int:
    return csr.indptr[vertex + 1] - csr.indptr[vertex] - lost[vertex] - k


@inlined
def _put(partial: Partial, vertex: int, side: int) -> None:
    partial.side[vertex] = side
    partial.trail[partial.tally[TRAIL]] = vertex
    partial.tally[TRAIL] += 1


@borrowing
def _bring_neighbours(csr: Csr, partial: Partial, vertex: int) -> None:
    for u in neighbours(csr, vertex):
        if partial.side[u] == OPEN:
            _put(partial, wide(u), wide(IN))


@borrowing
def decide(csr: Csr, partial: Partial, k: int, vertex: int, side: int) -> bool:
    """Put an open vertex on one side. False if no valid group is left; `undo` works either way."""
    head = partial.tally[TRAIL]
    _put(partial, vertex, side)
    possible = True
    while possible and head < partial.tally[TRAIL]:
        v = wide(partial.trail[head])
        head += 1
        if partial.side[v] == IN:
            partial.tally[WORK] += 2 * add_to_row(csr, v, partial.inside, wide(1))
            if _spare(csr, partial.lost, v, k) == 0:
                _bring_neighbours(csr, partial, v)
            continue
        partial.tally[WORK] += 4 * add_to_row(csr, v, partial.lost, wide(1))
        for u in neighbours(csr, v):
            spare = _spare(csr, partial.lost, wide(u), k)
            if spare < 0 and partial.side[u] == OPEN:
                _put(partial, wide(u), wide(OUT))
            elif spare < 0 and partial.side[u] == IN:
                possible = False
            elif spare == 0 and partial.side[u] == IN:
                _bring_neighbours(csr, partial, wide(u))
    for position in range(head, partial.tally[TRAIL]):
        partial.side[partial.trail[position]] = OPEN
    partial.tally[TRAIL] = head
    return possible


@borrowing
def undo(csr: Csr, partial: Partial, length: int) -> None:
    """Go back to when the trail had this length."""
    for v in partial.trail[length : partial.tally[TRAIL]]:
        add_to_row(
            csr, wide(v), partial.inside if partial.side[v] == IN else partial.lost, wide(-1)
        )
        partial.side[v] = OPEN
    partial.tally[TRAIL] = length


@kernel
def assess(
    csr: Csr, partial: Partial, k: int, bounds: int, price_steps: int, enough: int
) -> tuple[int, int]:
    """A lower bound on the valid groups that agree with ``partial``, and a vertex to branch on.

    The vertex is -1 if the members are a valid group. Otherwise it is the best connected open
    neighbour of the member with the fewest to spare. A bound of ``enough`` is not improved on.
    """
    length = partial.tally[TRAIL]
    short = np.empty(length, np.int32)
    size = elements = slots = 0
    tightest, least = -1, len(partial.side)
    for v in partial.trail[:length]:
        size += partial.side[v] == IN
        if partial.side[v] == IN and partial.inside[v] < k:
            short[elements] = v
            elements += 1
            spare = _spare(csr, partial.lost, wide(v), k)
            slots += spare + k - partial.inside[v]
            if spare < least:
                tightest, least = v, spare
    if not elements:
        return size, -1

    demand = np.empty(elements, np.int32)
    sets_of = Csr(np.zeros(elements + 1, np.int32), np.empty(slots, np.int32))
    outsiders = np.empty(slots, np.int32)
    sets = slot = 0
    for e in range(elements):
        demand[e] = k - partial.inside[short[e]]
        for u in neighbours(csr, short[e]):
            if partial.side[u] == OPEN:
                if not partial.set_of[u]:
                    outsiders[sets] = u
                    sets += 1
                    partial.set_of[u] = sets
                sets_of.indices[slot] = partial.set_of[u] - 1
                slot += 1
        sets_of.indptr[e + 1] = slot
    for u in outsiders[:sets]:
        partial.set_of[u] = 0
    cover = new_cover(demand, sets_of, sets)
    partial.tally[WORK] += 500 + length + 12 * slots + elements * elements

    more = 1
    if bounds & STRUCTURE:
        more = max(more, structure_bound(cover))
    if bounds & INCLUSION_EXCLUSION and size + more < enough:
        more = max(more, inclusion_exclusion_bound(cover))
    if bounds & GREEDY and size + more < enough:
        more = max(more, greedy_bound(cover))
    if bounds & PRICES and size + more < enough and elements >= _FEWEST_TO_PRICE:
        price = np.empty(elements, np.float64)
        for e in range(elements):
            price[e] = partial.price[short[e]]
        more = max(more, price_bound(cover, price, price_steps))
        for e in range(elements):
            partial.price[short[e]] = price[e]
        partial.tally[WORK] += price_steps * (slots + sets)

    branch = most = -1
    for u in neighbours(csr, tightest):
        if partial.side[u] == OPEN and partial.inside[u] > most:
            branch, most = u, partial.inside[u]
    return size + more, branch

"""Lower bounds for set multi-cover: how few sets can hold each element as often as it demands?

An element is a member that lacks neighbours, and a set is an outsider, which holds the members
that it is tied to. Each bound assumes that all the sets together meet every demand.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import kernel

ROUNDING = 1e-4
"""Far more than a sum of float64 prices can be off by, so that rounding up stays a bound."""


class Cover(NamedTuple):
    demand: np.ndarray
    sets_of: Csr
    """A row for each element."""
    elements_of: Csr
    """A row for each set."""


@kernel
def new_cover(demand: np.ndarray, sets_of: Csr, sets: int) -> Cover:
    indptr = np.zeros(sets + 1, np.int32)
    for s in sets_of.indices:
        indptr[s + 1] += 1
    for s in range(sets):
        indptr[s + 1] += indptr[s]
    end = indptr.copy()
    indices = np.empty(len(sets_of.indices), np.int32)
    for e in range(len(demand)):
        for s in neighbours(sets_of, e):
            indices[end[s]] = e
            end[s] += 1
    return Cover(demand, sets_of, Csr(indptr, indices))


@kernel
def structure_bound(cover: Cover) -> int:
    """The optimum if each set could hold any elements, as many as it does (the paper's L^sr).

    Rather than deal the sets out, this tests the Gale-Ryser condition: the t largest sets do if,
    for each j, they supply the j largest demands when none gives more than j.
    """
    elements, indptr = len(cover.demand), cover.elements_of.indptr
    at_least = np.zeros(elements + 2, np.int32)
    for s in range(len(indptr) - 1):
        at_least[indptr[s + 1] - indptr[s]] += 1
    for size in range(elements, 0, -1):
        at_least[size] += at_least[size + 1]
    with_demand = np.zeros(len(indptr), np.int32)
    largest = 0
    for demand in cover.demand:
        with_demand[demand] += 1
        largest = max(largest, demand)

    low, high = largest, len(indptr) - 1
    while low < high:
        taken = (low + high) >> 1
        surplus = j = 0
        enough = True
        for demand in range(largest, 0, -1):
            for _ in range(with_demand[demand]):
                j += 1
                surplus += min(taken, at_least[j]) - demand
                enough &= surplus >= 0
        if enough:
            high = taken
        else:
            low = taken + 1
    return low


@kernel
def inclusion_exclusion_bound(cover: Cover) -> int:
    """Pay the largest demand, credit the others with all the sets they could share, and repeat.

    This is the paper's L^ie. Of equal demands, the one with the fewest sets goes first.
    """
    left = cover.demand.copy()
    shared = np.zeros(len(left), np.int32)
    indptr = cover.sets_of.indptr
    total = 0
    while True:
        top = paid = fewest = 0
        for e in range(len(left)):
            shared[e] = 0
            sets = indptr[e + 1] - indptr[e]
            if left[e] > paid or (left[e] == paid and sets < fewest):
                top, paid, fewest = e, left[e], sets
        if paid == 0:
            return total
        total += paid
        for s in neighbours(cover.sets_of, top):
            for e in neighbours(cover.elements_of, s):
                shared[e] += 1
                left[e] -= shared[e] <= paid


@kernel
def greedy_bound(cover: Cover) -> int:
    """The size of a greedy cover over H(d), where d is the largest set (Dobson 1982)."""
    left = cover.demand.copy()
    indptr = cover.elements_of.indptr
    useful = np.empty(len(indptr) - 1, np.int32)
    largest = 0
    for s in range(len(useful)):
        useful[s] = indptr[s + 1] - indptr[s]
        largest = max(largest, useful[s])
    taken, harmonic = 0, 0.0
    for size in range(largest, 0, -1):
        harmonic += 1 / size
        for s in range(len(useful)):
            if useful[s] == size:
                taken += 1
                useful[s] = 0
                for e in neighbours(cover.elements_of, s):
                    left[e] -= 1
                    if left[e] == 0:
                        for other in neighbours(cover.sets_of, e):
                            useful[other] -= 1
    return math.ceil(taken / harmonic - ROUNDING) if taken else 0


@kernel
def price_bound(cover: Cover, price: np.ndarray, steps: int) -> int:
    """The Lagrangian bound, which tends to that of the linear programme. It improves ``price``.

    At any prices of at least 0, a cover is worth the priced demand or more, and a set is worth
    1 plus its excess over 1. So a cover has at least the priced demand, less all excess, in sets.
    Subgradient steps look for good prices, but the bound does not depend on finding them.
    """
    elements, sets = len(price), len(cover.elements_of.indptr) - 1
    trial = price.copy()
    worth = np.empty(sets, np.float64)
    unmet = np.zeros(elements, np.float64)
    heading = np.zeros(elements, np.float64)
    best, reach, misses = 0.0, 1.0, 0
    for _ in range(steps):
        value = 0.0
        for s in range(sets):
            worth[s] = 0.0
        for e in range(elements):
            value += trial[e] * cover.demand[e]
            unmet[e] = cover.demand[e]
            if trial[e] > 0:
                for s in neighbours(cover.sets_of, e):
                    worth[np.uint32(s)] += trial[e]
        for s in range(sets):
            if worth[s] > 1:
                value -= worth[s] - 1
                for e in neighbours(cover.elements_of, s):
                    unmet[np.uint32(e)] -= 1
        if value > best:
            best, misses = value, 0
            for e in range(elements):
                price[e] = trial[e]
        else:
            misses += 1
            if misses == 3:
                reach, misses = reach * 0.7, 0
        # Half of the last heading is kept, which damps the zigzag of plain subgradient steps.
        length = 0.0
        for e in range(elements):
            heading[e] = (heading[e] + unmet[e]) / 2
            if trial[e] == 0 and heading[e] < 0:
                heading[e] = 0
            length += heading[e] * heading[e]
        if length < 1e-9:
            break
        stride = reach * (1.05 * best + 1 - value) / length
        for e in range(elements):
            trial[e] = min(max(trial[e] + stride * heading[e], 0.0), 1.0)
    return math.ceil(best - ROUNDING)

"""A lower bound that sees past the first ring of neighbours: a linear programme on the whole core.

Let each vertex be in by a share x from 0 to 1. It draws y, at most the smaller of the two shares,
from each neighbour, and needs k times its own share in all. The least total share is a bound.

The bound is read from the dual, so it is true however far from solved the programme is. Let each
vertex offer a fee of at least 0 to each neighbour. A member of a valid group pays its k smallest
fees or more to other members, and no member gets more than all that it is offered. So the size is
at least the sum, over the members, of 1 + the k smallest fees - all offers. That sum is at least
its terms for the known members, plus every negative term of the others. Unfinished fees offer too
much to many vertices, so they are scaled down to where they prove the most.

Fees come from the primal-dual method of Pock and Chambolle (2011), with diagonal steps that are
over-relaxed. Only rows that have had a share are visited, so the work stays near the query for as
long as the shares do.
"""

from collections.abc import Callable
from typing import NamedTuple, cast

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import borrowing, inlined, kernel

REACHED, STEPS, WORK = range(3)
"""The cells of `Relaxation.tally`."""
_DRAWN, _FEE, _OWN_FEE, _MEAN_FEE = range(4)
_single = cast(Callable[[float], float], np.float32)
"""Steps are taken in float32, which is much faster. The bound is added up in float64."""
_HALF, _THIRD = _single(1 / 2), _single(1 / 3)
_OVERSHOOT = _single(1.9)
"""Each step is stretched by this factor. The method converges for any below 2."""
_TINY, _ASLEEP = _single(1e-12), _single(1e-6)
"""The first stands for 0, to keep clear of slow denormal numbers. Below the second, a row rests."""
_HALVINGS = 12
_MEMORY = _single(1 / 16)
"""The weight of the newest step in the running means, which are steadier than the iterates."""
_FAR, _REACHED, _AWAKE, _MEMBER = range(4)


class Relaxation(NamedTuple):
    slots: np.ndarray
    """Four float32 for each slot: y, the dual of each of its two limits, and the mean fee."""
    share: np.ndarray
    mean_share: np.ndarray
    ahead: np.ndarray
    """The share, carried on by its last change."""
    need: np.ndarray
    """The dual of each vertex's need for k neighbours."""
    slope: np.ndarray
    balance: np.ndarray
    """This and ``slope`` are scratch space, all zero between calls."""
    state: np.ndarray
    reached: np.ndarray
    """Those that have had a share, and their neighbours."""
    tally: np.ndarray


def new_relaxation(csr: Csr, members: np.ndarray) -> Relaxation:
    n = len(csr.indptr) - 1
    slots = np.zeros((len(csr.indices), 4), np.float32)
    tally = np.array([len(members), 0, 0], np.int64)
    share, mean_share, ahead, need, slope = np.zeros((5, n), np.float32)
    state, reached = np.zeros((2, n), np.int32)
    state[members], reached[: len(members)] = _MEMBER, members
    return Relaxation(
        slots, share, mean_share, ahead, need, slope, np.zeros(n), state, reached, tally
    )


@inlined
def _positive(value: float) -> float:
    return value if value > _TINY else _TINY  # Unlike `max`, this is one instruction.


@inlined
def _beyond(old: float, new: float) -> float:
    return old + _OVERSHOOT * (new - old)


@borrowing
def relax(csr: Csr, relaxation: Relaxation, k: int, work: int, stop: np.ndarray) -> None:
    """Take whole steps until ``work`` is spent."""
    slots, share, mean_share, ahead, need, slope, _, state, reached, tally = relaxation
    until = tally[WORK] + work
    while tally[WORK] < until and not stopped(stop):
        for v in reached[: tally[REACHED]]:
            if abs(ahead[v]) + abs(need[v]) + mean_share[v] < _ASLEEP:
                continue
            first, end = np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])
            own, price = ahead[v], need[v]
            supply = own_fees = _TINY
            for slot in range(first, end):
                u = np.uint32(csr.indices[slot])
                was, fee, own_fee = slots[slot, _DRAWN], slots[slot, _FEE], slots[slot, _OWN_FEE]
                drawn = _positive(was - _THIRD * (fee + own_fee - price))
                drawn_ahead = drawn + drawn - was
                new_fee = _positive(fee + _HALF * (drawn_ahead - ahead[u]))
                fee = _beyond(fee, new_fee)
                own_fee = _beyond(own_fee, _positive(own_fee + _HALF * (drawn_ahead - own)))
                slots[slot, _DRAWN], slots[slot, _FEE] = _beyond(was, drawn), fee
                slots[slot, _OWN_FEE] = own_fee
                slots[slot, _MEAN_FEE] += _MEMORY * (new_fee - slots[slot, _MEAN_FEE])
                supply += drawn_ahead
                own_fees += own_fee
                slope[u] -= fee
            degree = csr.indptr[v + 1] - csr.indptr[v]
            need[v] = _beyond(price, _positive(price + (k * own - supply) / (degree + k)))
            slope[v] += k * need[v] - own_fees
            tally[WORK] += 3 * degree
        for v in reached[: tally[REACHED]]:
            degree = csr.indptr[v + 1] - csr.indptr[v]
            new = share[v] - (1 + slope[v]) / (2 * degree + k)
            new = 1.0 if state[v] == _MEMBER else min(_positive(new), 1.0)
            if new > _TINY and (state[v] == _REACHED or not tally[STEPS]):
                state[v] = max(state[v], _AWAKE)
                for u in neighbours(csr, v):
                    if state[u] == _FAR:
                        state[u], reached[tally[REACHED]] = _REACHED, u
                        tally[REACHED] += 1
            ahead[v], share[v], slope[v] = 2 * new - share[v], _beyond(share[v], new), 0.0
            mean_share[v] += _MEMORY * (new - mean_share[v])
        tally[WORK] += 100 + 4 * tally[REACHED]
        tally[STEPS] += 1


@kernel
def fee_bound(csr: Csr, relaxation: Relaxation, k: int) -> float:
    """The bound that the mean fees prove, for k of at least 1."""
    slots, balance, state = relaxation.slots, relaxation.balance, relaxation.state
    reached = relaxation.reached[: relaxation.tally[REACHED]]
    smallest = np.empty(k, np.float64)
    for v in reached:
        if state[v] < _AWAKE:
            continue
        held = 0
        for slot in range(csr.indptr[v], csr.indptr[v + 1]):
            fee = np.float64(slots[slot, _MEAN_FEE])
            balance[csr.indices[slot]] -= fee
            if held < k or fee < smallest[k - 1]:
                held = min(held + 1, k)
                hole = held - 1
                while hole and smallest[hole - 1] > fee:
                    smallest[hole] = smallest[hole - 1]
                    hole -= 1
                smallest[hole] = fee
        for fee in smallest:
            balance[v] += fee

    members, owed = 0, 0.0
    overpaid = np.empty(len(reached))
    count = 0
    for v in reached:
        if state[v] == _MEMBER:
            members += 1
            owed += balance[v]
        elif balance[v] < -1:
            overpaid[count] = balance[v]
            count += 1
        balance[v] = 0.0
    # The bound is concave in the scale of the fees, so its slope leads to the best scale.
    best, scale, stride = 0.0, 1.0, 0.5
    for _ in range(_HALVINGS):
        total, slope = members + scale * owed, owed
        for term in overpaid[:count]:
            if 1 + scale * term < 0:
                total += 1 + scale * term
                slope += term
        best = max(best, total)
        scale = min(scale + (stride if slope > 0 else -stride), 1.0)
        stride /= 2
    return best

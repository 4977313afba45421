"""Which ties to cut so that the most vertices leave a k-core.

A cut helps only the end that leaves first, since the other end loses that friend anyway. So any set
of cuts amounts to a list of targets: each in its turn loses one tie more than it can spare, to
friends who are still there, and others fall after it for nothing. A target's price drops as its
friends leave, so the order matters. Cutting a bundle of ties at one target, and not one tie at a
time, is what lets a search cross the stretch in which no single cut drops anyone.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.common.rng import any_scale, below, uniform

FALLEN, TARGETS, SPENT, WORK = range(4)
"""Positions in `Cascade.counts`."""
_SAMPLE = 24
"""Candidates tried for each new target. More makes better steps, and fewer of them."""


class Core(NamedTuple):
    """The k-core alone, numbered from 0."""

    csr: Csr
    cuttable: np.ndarray
    """For each slot. Empty if every tie may be cut."""
    value: np.ndarray
    """float64, scaled to a mean of 1."""
    by_price: np.ndarray
    """The vertices that can leave at all, the cheapest first."""


class Cascade(NamedTuple):
    """Targets as a stack, each with those who fell after it."""

    price: np.ndarray
    """int32: the friends that each can still lose, plus one. At most 0 for those who have left."""
    fallen: np.ndarray
    targets: np.ndarray
    paid: np.ndarray
    starts: np.ndarray
    """Where in ``fallen`` each target stands."""
    worth: np.ndarray
    """The value of all who fell to the first i targets, at i."""
    counts: np.ndarray


def new_cascade(price: np.ndarray) -> Cascade:
    fallen, targets, paid, starts = np.zeros((4, len(price) + 1), np.int32)
    worth, counts = np.zeros(len(price) + 1), np.zeros(4, np.int64)
    return Cascade(price.copy(), fallen, targets, paid, starts, worth, counts)


@borrowing
def can_push(core: Core, cascade: Cascade, v: int, budget: int) -> bool:
    price = cascade.price[v]
    if price <= 0 or price > budget - cascade.counts[SPENT]:
        return False
    ties = 0
    if len(core.cuttable):
        for slot in range(core.csr.indptr[v], core.csr.indptr[v + 1]):
            ties += core.cuttable[slot] and cascade.price[core.csr.indices[slot]] > 0
    return not len(core.cuttable) or ties >= price


@borrowing
def push(core: Core, cascade: Cascade, v: int) -> float:
    """Cut what it takes to drop ``v``, and return the value of all who fall."""
    counts, price, fallen = cascade.counts, cascade.price, cascade.fallen
    depth, head = counts[TARGETS], counts[FALLEN]
    cascade.targets[depth], cascade.paid[depth], cascade.starts[depth] = v, price[v], head
    counts[SPENT] += price[v]
    price[v], fallen[head] = 0, v
    end, gain = head + 1, 0.0
    while head < end:
        u = fallen[head]
        head += 1
        gain += core.value[u]
        counts[WORK] += 4 + core.csr.indptr[u + 1] - core.csr.indptr[u]
        for slot in range(np.uint32(core.csr.indptr[u]), np.uint32(core.csr.indptr[u + 1])):
            w = np.uint32(core.csr.indices[slot])
            price[w] -= 1
            fallen[np.uint32(end)] = w
            end += price[w] == 0
    counts[FALLEN], counts[TARGETS] = end, depth + 1
    cascade.worth[depth + 1] = cascade.worth[depth] + gain
    return gain


@borrowing
def pop_to(core: Core, cascade: Cascade, depth: int) -> None:
    """Take back all targets but the first ``depth``."""
    counts, price = cascade.counts, cascade.price
    while counts[TARGETS] > depth:
        counts[TARGETS] -= 1
        last = counts[TARGETS]
        for i in range(cascade.starts[last], counts[FALLEN]):
            u = cascade.fallen[i]
            for slot in range(np.uint32(core.csr.indptr[u]), np.uint32(core.csr.indptr[u + 1])):
                price[np.uint32(core.csr.indices[slot])] += 1
        price[cascade.targets[last]] += cascade.paid[last]
        counts[SPENT] -= cascade.paid[last]
        counts[FALLEN] = cascade.starts[last]


@borrowing
def best_target(
    core: Core, cascade: Cascade, budget: int, beaten: np.ndarray, stop: np.ndarray
) -> int:
    """The target with the most value for each cut, the first of equals by price; or -1.

    Whoever falls after a target drops no more than it does, and is skipped unless it is cheaper.
    """
    best, best_ratio, depth = -1, 0.0, cascade.counts[TARGETS]
    beaten[:] = False
    for v in core.by_price:
        if stopped(stop):
            break
        if beaten[v] or not can_push(core, cascade, wide(v), budget):
            continue
        price, start = cascade.price[v], cascade.counts[FALLEN]
        ratio = push(core, cascade, wide(v)) / price
        end = cascade.counts[FALLEN]
        pop_to(core, cascade, depth)
        for i in range(start, end):
            beaten[cascade.fallen[i]] |= cascade.price[cascade.fallen[i]] >= price
        if ratio > best_ratio * (1 + 1e-12):
            best, best_ratio = wide(v), ratio
    return best


@inlined
def _anyone(core: Core, rng: np.ndarray) -> int:
    """A random vertex, more often a cheap one."""
    return wide(core.by_price[int(uniform(rng) ** 3 * len(core.by_price))])


@borrowing
def _cheap_friend(core: Core, cascade: Cascade, v: int, rng: np.ndarray) -> int:
    """One of the cheapest friends of ``v`` who are still there, or ``v``."""
    first, degree = core.csr.indptr[v], core.csr.indptr[v + 1] - core.csr.indptr[v]
    best, least, turn = v, 2**31, below(rng, degree)
    cascade.counts[WORK] += 4 + degree
    for step in range(turn, turn + degree):
        u = core.csr.indices[first + (step if step < degree else step - degree)]
        if 0 < cascade.price[u] < least:
            best, least = wide(u), wide(cascade.price[u])
    return best


@borrowing
def _extend(
    core: Core, cascade: Cascade, budget: int, since: int, roaming: float, rng: np.ndarray
) -> bool:
    """Push the best of a few candidates: friends of those who fell from ``since`` on, or anyone."""
    best, best_ratio, depth = -1, 0.0, cascade.counts[TARGETS]
    fallen = cascade.counts[FALLEN]
    for _ in range(any_scale(rng, _SAMPLE) + 1):
        if fallen > since and uniform(rng) >= roaming:
            source = wide(cascade.fallen[since + below(rng, fallen - since)])
            v = _cheap_friend(core, cascade, source, rng)
        else:
            v = _anyone(core, rng)
        cascade.counts[WORK] += 4
        if v != best and can_push(core, cascade, v, budget):
            price = cascade.price[v]
            ratio = (push(core, cascade, v) + 1e-3) / price
            pop_to(core, cascade, depth)
            if ratio > best_ratio:
                best, best_ratio = v, ratio
    if best >= 0:
        push(core, cascade, best)
    return best >= 0


@borrowing
def replay(core: Core, cascade: Cascade, targets: np.ndarray, budget: int) -> None:
    """Push in turn each of the targets who is still there and can be paid for."""
    for v in targets:
        if can_push(core, cascade, wide(v), budget):
            push(core, cascade, wide(v))


@borrowing
def _move(
    core: Core, cascade: Cascade, now: np.ndarray, kept: np.ndarray, budget: int, rng: np.ndarray
) -> None:
    """Drop a run of targets, and spend what they cost anew: in their place, or after the rest."""
    count = len(now)
    length = any_scale(rng, count) if uniform(rng) < 0.3 else min(any_scale(rng, 3), count)
    first = below(rng, count - length + 1)
    freed = budget - cascade.counts[SPENT]
    for i in range(first, first + length):
        freed += cascade.paid[i]
    pop_to(core, cascade, first)
    if uniform(rng) < 0.5:
        since = cascade.counts[FALLEN]
        if uniform(rng) < 0.7 and first:
            since = wide(cascade.starts[first - any_scale(rng, first)])
        share = cascade.counts[SPENT] + freed
        while _extend(core, cascade, share, since, 0.0, rng):
            pass
    replay(core, cascade, now[first + length :], budget)
    # A dropped target may have become cheap, or fall for nothing.
    if uniform(rng) < 0.3:
        for i in range(length):
            j = below(rng, i + 1)
            kept[i] = kept[j]
            kept[j] = now[first + i]
        replay(core, cascade, kept[:length], budget)
    roaming = uniform(rng)
    while _extend(core, cascade, budget, wide(0), roaming, rng):
        pass


@borrowing
def anneal(
    core: Core,
    cascade: Cascade,
    lists: np.ndarray,
    budget: int,
    heat: float,
    work: int,
    rng: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Walk on from the targets in ``cascade``, and leave the best met there.

    ``lists`` is scratch with three rows, each as long as the targets can be many.
    """
    counts, targets = cascade.counts, cascade.targets
    now, best = lists[0], lists[1]
    size = best_size = 0
    worth = best_worth = -1.0
    counts[WORK] = 0
    while True:
        trial = cascade.worth[counts[TARGETS]]
        cooled = heat * (1.05 - counts[WORK] / work)
        if trial >= worth + cooled * math.log(1.0 - uniform(rng)):
            size, worth = counts[TARGETS], trial
            for i in range(size):
                now[i] = targets[i]
            if worth > best_worth + 1e-9:
                best_size, best_worth = size, worth
                for i in range(size):
                    best[i] = now[i]
        else:
            same = 0
            while same < min(size, counts[TARGETS]) and targets[same] == now[same]:
                same += 1
            pop_to(core, cascade, wide(same))
            replay(core, cascade, now[same:size], budget)
        if counts[WORK] >= work or stopped(stop):
            break
        _move(core, cascade, now[:size], lists[2], budget, rng)
    pop_to(core, cascade, wide(0))
    replay(core, cascade, best[:best_size], budget)

"""Annealing over the set of vertices that new ties bring into a k-core.

Each joiner lacks some friends among the core and the other joiners, or none. A new tie makes up at
most two missing friends, so b ties can bring in a set only if its members lack 2b in all. The walk
flips one vertex at a time. It pays for each missing friend and earns a reward for each joiner, and
the reward follows the total, so that the walk stays near the budget. Whether the missing friends
can really be paired up is for the caller to check.

A dense piece cannot be built one vertex at a time, as its first members lack many friends. So walks
also start from a whole shell and wear it down, and the best pieces on the way are kept.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide
from explorer.kernels.common.rng import below, uniform

SIZE, MISSING, EXCESS, BEST_SIZE = range(4)
"""Positions in `Joiners.counts`. The excess is the part of the missing that no tie can make up."""
VALUE, REWARD, BEST_VALUE = range(3)
"""Positions in `Joiners.amounts`."""

_EXCESS_PENALTY = 2
"""High enough to drive the excess out, and low enough that a walk can pass through some."""
_LEAST_REWARD = 0.02


class Outsiders(NamedTuple):
    """The vertices that might join, numbered from 0 with those nearest to the core first."""

    csr: Csr
    lacks: np.ndarray
    """int32: the friends that each needs beside those that it has in the core."""
    most_ties: np.ndarray
    """int32: the new ties that each may get."""
    value: np.ndarray
    """float64, scaled to a mean of 1."""
    near: int
    """How many of the first are tried on their own, and not only as friends of a joiner."""


class Joiners(NamedTuple):
    members: np.ndarray
    place: np.ndarray
    """Of each vertex in ``members``, or -1."""
    lacks: np.ndarray
    """As in `Outsiders`, less the friends among the members. It may be negative."""
    counts: np.ndarray
    amounts: np.ndarray
    best: np.ndarray


def new_joiners(outsiders: Outsiders) -> Joiners:
    n = len(outsiders.lacks)
    members, place, best = np.full((3, n), -1, np.int32)
    return Joiners(members, place, outsiders.lacks.copy(), np.zeros(4, np.int64), np.zeros(3), best)


@borrowing
def become(outsiders: Outsiders, joiners: Joiners, members: np.ndarray) -> None:
    while joiners.counts[SIZE]:
        _flip(outsiders, joiners, wide(joiners.members[joiners.counts[SIZE] - 1]))
    joiners.amounts[VALUE] = 0.0
    for v in members:
        _flip(outsiders, joiners, wide(v))


@borrowing
def _flip(outsiders: Outsiders, joiners: Joiners, v: int) -> None:
    counts, place, lacks, most = joiners.counts, joiners.place, joiners.lacks, outsiders.most_ties
    sign = 1 if place[v] < 0 else -1
    if sign > 0:
        place[v] = counts[SIZE]
        joiners.members[counts[SIZE]] = v
    else:
        last = joiners.members[counts[SIZE] - 1]
        joiners.members[place[v]] = last
        place[last] = place[v]
        place[v] = -1
    counts[SIZE] += sign
    joiners.amounts[VALUE] += sign * outsiders.value[v]
    missing, excess = max(wide(lacks[v]), 0), max(wide(lacks[v] - most[v]), 0)
    for slot in range(outsiders.csr.indptr[v], outsiders.csr.indptr[v + 1]):
        u = outsiders.csr.indices[slot]
        lacks_without = lacks[u] + (sign < 0)
        lacks[u] -= sign
        if place[u] >= 0:
            missing -= lacks_without > 0
            excess -= lacks_without > most[u]
    counts[MISSING] += sign * missing
    counts[EXCESS] += sign * excess


@inlined
def _burden(outsiders: Outsiders, joiners: Joiners, v: int) -> int:
    """What the members lack with ``v`` among them, less what they lack without it."""
    place, lacks, most = joiners.place, joiners.lacks, outsiders.most_ties
    is_member = wide(place[v] >= 0)
    burden = max(wide(lacks[v]), 0) + _EXCESS_PENALTY * max(wide(lacks[v] - most[v]), 0)
    for slot in range(np.uint32(outsiders.csr.indptr[v]), np.uint32(outsiders.csr.indptr[v + 1])):
        u = np.uint32(outsiders.csr.indices[slot])
        without = wide(lacks[u]) + is_member
        burden -= wide(place[u] >= 0) * (wide(without > 0) + _EXCESS_PENALTY * (without > most[u]))
    return burden


@borrowing
def anneal(
    outsiders: Outsiders,
    joiners: Joiners,
    most_missing: int,
    heat: float,
    drift: float,
    work: int,
    rng: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Walk for ``work`` visits to neighbours, over which the reward can change by e**drift.

    A set that lacks at most ``most_missing`` and beats `BEST_VALUE` is copied to ``best``.
    """
    counts, amounts, indptr = joiners.counts, joiners.amounts, outsiders.csr.indptr
    done = 0
    while done < work and not stopped(stop):
        draw = uniform(rng)
        if draw < 0.1 or not counts[SIZE]:
            v = below(rng, outsiders.near)
        else:
            v = wide(joiners.members[below(rng, counts[SIZE])])
            if draw < 0.6 and indptr[v + 1] > indptr[v]:
                v = wide(outsiders.csr.indices[indptr[v] + below(rng, indptr[v + 1] - indptr[v])])
        visits = 8 + wide(indptr[v + 1] - indptr[v])
        done += visits
        worth = amounts[REWARD] * outsiders.value[v] - _burden(outsiders, joiners, v)
        loss = worth if joiners.place[v] >= 0 else -worth
        if loss <= 0 or (loss < 16 * heat and uniform(rng) < math.exp(-loss / heat)):
            _flip(outsiders, joiners, v)
            done += visits
        fits = counts[MISSING] <= most_missing and not counts[EXCESS]
        step = drift * visits / work
        amounts[REWARD] = max(amounts[REWARD] * (1 + step if fits else 1 - step), _LEAST_REWARD)
        if fits and amounts[VALUE] > amounts[BEST_VALUE] + 1e-9:
            amounts[BEST_VALUE], counts[BEST_SIZE] = amounts[VALUE], counts[SIZE]
            for i in range(counts[SIZE]):
                joiners.best[i] = joiners.members[i]


@kernel
def wear_down(outsiders: Outsiders, joiners: Joiners, count: int) -> None:
    """Drop about ``count`` members: those whose leaving saves the most, beyond half their value."""
    members = joiners.members[: joiners.counts[SIZE]].copy()
    savings = np.empty(len(members))
    for i, v in enumerate(members):
        savings[i] = _burden(outsiders, joiners, wide(v)) - 0.5 * outsiders.value[v]
    ranked = np.sort(savings)
    least = ranked[len(members) - count]
    # All who are clearly ahead go first, and of the many who tie with the last only enough.
    for margin in (1e-9, -1e-9):
        for v in members:
            if count and joiners.place[v] >= 0:
                saving = _burden(outsiders, joiners, wide(v)) - 0.5 * outsiders.value[v]
                if saving >= least + margin:
                    _flip(outsiders, joiners, wide(v))
                    count -= 1

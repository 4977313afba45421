"""Which ties a scenario keeps, and how it moves each need.

A scenario is one odd number below 2**31, and no graph is ever stored for it. Each tie has a key, a
hash of its ends, and is present when key times scenario, modulo 2**31, is at most a limit.
Multiplying by an odd number permutes the keys, so ties go missing independently of each other. A
tie has the same fate in every subgraph, and a tie with the key 0 is always present.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import borrowing, inlined, wide

DRAWS = 2**31
"""Keys, scenarios and their products are below this."""
MOST_NEED = 2.0**60
"""More than any support, and small enough to be added to itself in int64."""


class Ties(NamedTuple):
    """Adjacency rows. Each slot has the support that the row's vertex gives to the neighbour and
    gets from it, in int64, and the int32 key on which each of the two depends."""

    indptr: np.ndarray
    indices: np.ndarray
    gives: np.ndarray
    give_keys: np.ndarray
    gets: np.ndarray
    get_keys: np.ndarray
    limit: int


class Needs(NamedTuple):
    """Each vertex's need and key. A scenario moves a need by up to ``most`` times ``step``."""

    need: np.ndarray
    keys: np.ndarray
    most: int
    step: float


def pair_codes(sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    return sources.astype(np.uint64) << 32 | targets.astype(np.uint64)


def keys_of(sources: np.ndarray, targets: np.ndarray) -> np.ndarray:
    """An odd key for each ordered pair, by SplitMix64's mixing function."""
    bits = pair_codes(sources, targets) + 0x9E3779B97F4A7C15
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        bits ^= bits >> shift
        bits *= factor
    return (bits >> 33).astype(np.int32) | 1


@inlined
def _draw(key: int, scenario: int) -> int:
    return (wide(key) * wide(scenario)) & (DRAWS - 1)


@inlined
def is_present(key: int, scenario: int, limit: int) -> bool:
    return _draw(key, scenario) <= limit


@borrowing
def mark_present(keys: np.ndarray, scenario: int, limit: int, present: np.ndarray) -> None:
    for i in range(len(keys)):
        present[i] = is_present(keys[i], scenario, limit)


@borrowing
def set_needs(needs: Needs, scenario: int, slack: np.ndarray) -> None:
    """Set each vertex's slack to what it is with no support at all."""
    for v in range(len(slack)):
        shift = _draw(needs.keys[v], scenario) * (2 * needs.most + 1) // DRAWS - needs.most
        slack[v] = -needs.need[v] - int(min(max(shift * needs.step, -MOST_NEED), MOST_NEED))


@borrowing
def add_support(ties: Ties, scenario: int, slack: np.ndarray) -> None:
    """Add to each vertex what it gets from all its ties that are present."""
    for v in range(len(slack)):
        support = 0
        for slot in range(np.uint32(ties.indptr[v]), np.uint32(ties.indptr[v + 1])):
            support += ties.gets[slot] * is_present(ties.get_keys[slot], scenario, ties.limit)
        slack[v] += support

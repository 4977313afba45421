"""What a tie is worth to each of its ends, and what a vertex is worth to the gain.

The core kernels work on slack: a vertex's support less its need, in whole units, so that no sum is
rounded. A vertex stays while its slack is not negative.

Where ties or vertices are merely counted, their array is None and `at` gives 1. numba compiles that
case apart and folds the constant, so one source serves both and counting pays nothing for weights.
Slack is then int32, and with weights int64.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import inlined, kernel, slicing

Amounts = np.ndarray | None
"""int64, not negative; or None if each is 1."""

MOST_SUPPORT = 2**58
"""No weighted support or need is above this, which leaves room for `beyond_reach`."""
TOLERANCE = 1e-12
"""Amounts that differ by less than this share are equal. A float's own error is 1e-16, and a sum of
ten thousand rows can be off by this much."""
_NEARLY_WHOLE = 1e-4
"""Without this limit, any number would pass for a decimal of thirteen digits."""


class Weights(NamedTuple):
    gives: Amounts
    """For each slot, what the row's vertex adds to the support of that neighbour."""
    gets: Amounts
    """What that neighbour adds to the row's vertex. It differs only where direction counts."""
    heaviest: Amounts
    """For each vertex, the most that it gets from one neighbour, and at least 1."""


COUNTED = Weights(None, None, None)


def gain_type(values: Amounts) -> type[np.integer]:
    return np.int32 if values is None else np.int64


@slicing
def slots(start: int, end: int) -> range:
    """Unsigned indices, which spare numba's test for negative ones."""
    return range(np.uint32(start), np.uint32(end))


@inlined
def at(amounts: Amounts, index: int | np.integer) -> int:
    if amounts is None:
        return 1
    return amounts[index]


@inlined
def is_given(amounts: Amounts) -> bool:
    return amounts is not None


@inlined
def put(amounts: Amounts, index: int, amount: int) -> None:
    if amounts is not None:
        amounts[index] = amount


@inlined
def total(amounts: Amounts, vertices: np.ndarray, start: int, end: int) -> int:
    """The sum over ``vertices[start:end]``."""
    if amounts is None:
        return end - start
    amount = 0
    for i in range(start, end):
        amount += amounts[vertices[i]]
    return amount


@inlined
def topples(slack: int, loss: int) -> bool:
    """Whether a vertex stays with this slack, and leaves after this loss."""
    return (slack >= 0) & (slack < loss)


@inlined
def beyond_reach(amounts: Amounts) -> int:
    """More than any sum of such amounts, but small enough for their integer type."""
    if amounts is None:
        return 2**30
    return 2**61


@kernel
def scale_exactly(amounts: np.ndarray, scale: float, units: np.ndarray) -> bool:
    """Write ``amounts * scale`` to ``units``. False, at once, if one is not a whole number."""
    for i in range(len(amounts)):
        scaled = amounts[i] * scale
        units[i] = int(scaled + 0.5)
        if abs(scaled - units[i]) > min(0.5 * TOLERANCE * scaled, _NEARLY_WHOLE):
            return False
    return True


@kernel
def sum_rows(csr: Csr, amounts: np.ndarray, sums: np.ndarray, largest: np.ndarray) -> None:
    """Write the sum of each row's slots, and the largest of them or 1."""
    for v in range(len(sums)):
        amount, most = 0, 1
        for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
            amount += amounts[slot]
            most = max(most, amounts[slot])
        sums[v], largest[v] = amount, most

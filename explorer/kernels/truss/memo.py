"""The triangles on the edges that were asked about lately, in a space of bounded size.

Trials and walks return to the same few weak edges thousands of times, and finding an edge's
triangles scans two rows that are many times longer than the answer. A list depends on the rows
alone, never on the picks, so it cannot go stale. When the space is full, all lists are dropped.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.truss.triangles import Finder, Ties, find_triangles

_TRIANGLES_PER_EDGE = 8
_MOST_TRIANGLES = 2**20
"""8 MB. More would not stay in the processor's cache."""


class Memo(NamedTuple):
    heading: np.ndarray
    """The row of ``sides`` that heads each edge's list, or 0 if it has none."""
    sides: np.ndarray
    """Row 0 counts the rows in use after it. A list is headed by its length and its edge, and then
    has a row for each triangle: the side at the edge's tail, and the side at its head."""


def new_memo(ties: Ties) -> Memo:
    longest_list = len(ties.indptr)
    rows = min(_TRIANGLES_PER_EDGE * len(ties.edge) // 2, _MOST_TRIANGLES) + longest_list
    sides = np.empty((rows, 2), np.uint32)
    sides[0] = 0
    return Memo(np.zeros(len(ties.tail), np.uint32), sides)


@borrowing
def memorise(ties: Ties, finder: Finder, memo: Memo, e: int) -> None:
    """Give ``e`` a list, which may cost all other edges theirs."""
    sides = memo.sides
    near_column = wide(finder.pinned[0] == ties.head[e])
    found = find_triangles(ties, finder, e)
    heading = wide(sides[0, 0]) + 1
    if heading + found >= len(sides):
        row = 1
        while row < heading:
            memo.heading[sides[row, 1]] = 0
            row += sides[row, 0] + 1
        heading = 1
    memo.heading[e] = heading
    sides[heading, 0], sides[heading, 1] = found, e
    for i in range(found):
        sides[heading + 1 + i, near_column] = finder.near[i]
        sides[heading + 1 + i, 1 - near_column] = finder.far[i]
    sides[0, 0] = heading + found

"""Peeling edges: each edge with too few triangles leaves, and its triangles go with it.

The support of an edge that has left is stored inverted, so one sign test tells whether a triangle
still stands, and the support that each edge had as it left is kept. Supports and the queue are
updated without a branch, as in the peeling of cores. Memory is a few integers for each edge.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.core.peel import STAYS
from explorer.kernels.truss.triangles import Finder, Ties, find_triangles

GONE, WAVES = 0, 1
"""Positions in `Peeling.totals`."""


class Peeling(NamedTuple):
    support: np.ndarray
    """The triangles on each edge; for one that has left, ``~`` of those that it had then."""
    wave: np.ndarray
    """From 1; `STAYS` so far; or 0 for an edge that never took part."""
    order: np.ndarray
    """The edges that have left, first to last."""
    totals: np.ndarray


def new_peeling(support: np.ndarray, edges: np.ndarray) -> Peeling:
    wave = np.zeros(len(support), np.int32)
    wave[edges] = STAYS
    return Peeling(support, wave, np.empty(len(edges) + 1, np.int32), np.zeros(2, np.int64))


@borrowing
def peel_below(
    ties: Ties, finder: Finder, peeling: Peeling, edges: np.ndarray, need: int, stop: np.ndarray
) -> tuple[int, int]:
    """Peel ``edges``, which are all that are left, until each has ``need`` triangles.

    Moves those that stay to the front, and returns their number and their least support.
    """
    support, order = peeling.support, peeling.order
    head = end = peeling.totals[GONE]
    for e in edges:
        order[end] = e
        end += support[e] < need
    while head < end:
        peeling.totals[WAVES] += 1
        wave_end = end
        for position in range(head, wave_end):
            if stopped(stop):
                return 0, STAYS
            leaving = wide(order[position])
            peeling.wave[leaving] = peeling.totals[WAVES]
            support[leaving] = ~support[leaving]
            if support[leaving] == ~0:
                continue
            for i in range(find_triangles(ties, finder, leaving)):
                f, g = finder.near[i], finder.far[i]
                f_had, g_had = support[f], support[g]
                stands = (f_had | g_had) >= 0
                support[f], support[g] = f_had - stands, g_had - stands
                order[np.uint32(end)] = f
                end += stands & (f_had == need)
                order[np.uint32(end)] = g
                end += stands & (g_had == need)
        head = wave_end
    peeling.totals[GONE] = end

    kept, least = 0, STAYS
    for e in edges:
        edges[kept] = e
        if support[e] >= 0:
            kept += 1
            least = min(least, support[e])
    return kept, least

"""Bounds on the followers of many anchors at once, with one bit of a word for each.

One more anchor gives an edge at most one more triangle, so whatever joins the k-truss is in the
(k-1)-truss now. The edges that are in the one and not in the other are the hull. Each starts alive
for every anchor, and dies for those under which too few of its triangles are alive. What is left
when nothing changes holds all that would join. Sweeps follow the order of peeling, so most edges
die in the first, and only the others are visited again.

Triangles are counted in binary, with a word for each digit. An edge with more to spare than the
digits hold never dies, and each triangle at the anchor is taken to count: both only loosen a bound.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import trailing_zeros
from explorer.kernels.common.jit import borrowing, inlined
from explorer.kernels.truss.state import INSIDE, LiveTruss, standing
from explorer.kernels.truss.triangles import Ties, slots

ANCHORS_AT_ONCE = 512
"""Eight words fill a cache line, and share the reading of each edge's triangles."""
_WORDS = ANCHORS_AT_ONCE // 64
_MOST_SPARE = 31
_ANCHOR, _BESIDE, _BESIDE_INSIDE, _JOINS = range(4)
"""A vertex's marks: the anchor that it is; those that it is tied to; those that it is tied to
within the (k-1)-truss; and those for which it has a live edge."""


class Hull(NamedTuple):
    """Edges are named by their place in the order of peeling, and the one after the last stands
    for all of the k-truss."""

    place: np.ndarray
    """The number from 1 of each vertex with an edge in the hull, and 0 for the others."""
    is_outside: np.ndarray
    ends: np.ndarray
    spare: np.ndarray
    """The triangles that an edge could lose if the anchor brought it one."""
    start: np.ndarray
    sides: np.ndarray
    """From ``start`` on, an edge's triangles that have another side in the hull."""


def new_hull(truss: LiveTruss, wider: LiveTruss, stop: np.ndarray) -> Hull:
    """``wider`` has the same anchors as ``truss``, and needs one triangle less."""
    edges = np.flatnonzero(wider.edges["rank"] == INSIDE)
    ranks = truss.edges["rank"][edges]
    edges = edges[ranks != INSIDE][np.argsort(ranks[ranks != INSIDE])]
    ends = np.column_stack([wider.ties.tail[edges], wider.ties.head[edges]])
    has_edge = np.zeros(len(wider.vertices), np.bool_)
    has_edge[ends] = True
    place, count = np.cumsum(has_edge, dtype=np.uint32) * has_edge, wider.edges["count"][edges]
    hull = Hull(
        place,
        np.append(False, ~truss.vertices["inside"][has_edge]),
        place[ends],
        count - wider.need,
        np.zeros(len(edges) + 1, np.uint32),
        np.zeros((count.sum() + 1, 2), np.uint32),
    )
    edge_place = np.full(len(wider.edges), len(edges), np.uint32)
    edge_place[edges] = np.arange(len(edges))
    _list_triangles(wider, hull, edges, edge_place, stop)
    return hull


@borrowing
def _list_triangles(
    wider: LiveTruss, hull: Hull, edges: np.ndarray, place: np.ndarray, stop: np.ndarray
) -> None:
    end = 0
    for i in range(len(edges)):
        for j in range(0 if stopped(stop) else standing(wider, edges[i])):
            f, g = place[wider.finder.near[j]], place[wider.finder.far[j]]
            hull.sides[end, 0], hull.sides[end, 1] = f, g
            end += min(f, g) < len(edges)
        hull.start[i + 1] = end


def count_joiners(
    wider: LiveTruss, hull: Hull, anchors: np.ndarray, stop: np.ndarray
) -> np.ndarray:
    """For each of up to `ANCHORS_AT_ONCE`, the outsiders who may get an edge to a non-anchor."""
    marks = np.zeros((len(hull.is_outside), 4, _WORDS), np.int64)
    alive = np.full((len(hull.start), _WORDS), -1, np.int64)
    alive[:, -(-len(anchors) // 64) :] = 0
    waiting, joiners = np.arange(len(hull.ends), dtype=np.uint32), np.zeros(64 * _WORDS, np.int64)
    _mark(wider.ties, wider.edges, hull.place, anchors, marks)
    _sweep(hull, marks, alive, waiting, joiners, stop)
    return joiners[: len(anchors)]


@borrowing
def _mark(
    ties: Ties, edges: np.ndarray, place: np.ndarray, anchors: np.ndarray, marks: np.ndarray
) -> None:
    for i in range(len(anchors)):
        word, bit = i >> 6, 1 << (i & 63)
        marks[place[anchors[i]], _ANCHOR, word] |= bit
        for slot in slots(ties, anchors[i]):
            v = place[np.uint32(ties.indices[slot])]
            marks[v, _BESIDE, word] |= bit
            if v and edges[ties.edge[slot]]["rank"] == INSIDE:
                marks[v, _BESIDE_INSIDE, word] |= bit


@borrowing
def _sweep(
    hull: Hull,
    marks: np.ndarray,
    alive: np.ndarray,
    waiting: np.ndarray,
    joiners: np.ndarray,
    stop: np.ndarray,
) -> None:
    count, has_changed = len(waiting), True
    while has_changed and not stopped(stop):
        has_changed, kept = False, 0
        for place in range(count):
            edge, any_alive = waiting[place], 0
            for word in range(_WORDS):
                was = alive[edge, word]
                if was:
                    alive[edge, word] = was & _survivors(hull, marks, alive, edge, word)
                    has_changed |= alive[edge, word] != was
                    any_alive |= alive[edge, word]
            waiting[np.uint32(kept)] = edge
            kept += any_alive != 0
        count = kept

    for place in range(count):
        edge = waiting[place]
        u, v = hull.ends[edge, 0], hull.ends[edge, 1]
        for word in range(_WORDS):
            joined = alive[edge, word] & ~(marks[u, _ANCHOR, word] | marks[v, _ANCHOR, word])
            for side in range(2):
                end = hull.ends[edge, side]
                fresh = joined & ~marks[end, _JOINS, word] if hull.is_outside[end] else 0
                marks[end, _JOINS, word] |= fresh
                while fresh:
                    joiners[64 * word + trailing_zeros(fresh)] += 1
                    fresh &= fresh - 1


@inlined
def _survivors(hull: Hull, marks: np.ndarray, alive: np.ndarray, edge: int, word: int) -> int:
    """The anchors under which an edge has enough triangles, or is the anchor's own."""
    if hull.spare[edge] > _MOST_SPARE:
        return -1
    u, v, sides = hull.ends[edge, 0], hull.ends[edge, 1], hull.sides
    counted = marks[u, _BESIDE_INSIDE, word] & marks[v, _BESIDE_INSIDE, word]
    # An anchor that brings no new triangle is as if one were lost.
    lost = ~(marks[u, _BESIDE, word] & marks[v, _BESIDE, word]) | counted
    # The count starts so high that one loss too many overflows it.
    start = _MOST_SPARE - hull.spare[edge]
    ones, twos, fours = -(start & 1), -(start >> 1 & 1), -(start >> 2 & 1)
    eights, sixteens, dead = -(start >> 3 & 1), -(start >> 4), 0
    # Each turn adds the loss before, so the last reads a row that is never counted.
    for triangle in range(np.uint32(hull.start[edge]), np.uint32(hull.start[edge + 1] + 1)):
        ones, lost = ones ^ lost, ones & lost
        twos, lost = twos ^ lost, twos & lost
        fours, lost = fours ^ lost, fours & lost
        eights, lost = eights ^ lost, eights & lost
        sixteens, dead = sixteens ^ lost, dead | sixteens & lost
        lost = ~(alive[sides[triangle, 0], word] & alive[sides[triangle, 1], word])
    return ~dead | marks[u, _ANCHOR, word] | marks[v, _ANCHOR, word]

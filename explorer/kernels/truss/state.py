"""A truss under changing picks, with a valid order of peeling and a log to take changes back.

Anchor edges are frozen. If an edge uw between two others stays, then for each anchor x that closes
a triangle on it, xu and xw have the one triangle that they need. So the edges between non-anchors
peel just as if every anchor edge stayed for good, and a vertex that keeps one of them has the k-1
neighbours that it needs. A vertex that keeps none stays only if k-1 of its edges to anchors are in
a triangle with a second anchor, and nobody else depends on it: see `_refresh`.

Invariant. Each edge outside the truss has a rank of its own, and its count is the triangles whose
other sides rank higher. That is below the need, unless an end is removed, so peeling by rank is
valid. Edges in the truss rank `INSIDE`, and count their triangles there. The high half of a rank is
its layer; the low half lets `hold` put edges between two layers without renumbering.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.truss.memo import Memo, memorise, new_memo
from explorer.kernels.truss.triangles import Finder, Ties, new_finder, slots

INSIDE = 2**63 - 1
FROZEN = 2**30
"""The count of an anchor edge. Its negative is that of an edge which only anchoring can keep."""
NOT_QUEUED = -1

CLOCK, SIZE, START, END, ERA, MOVED, WORK = range(7)
"""Positions in `LiveTruss.totals`: the highest rank half given out; the vertices inside; the latest
change's part of the log; how often the log was emptied; the length of ``moved``; and the steps
taken, which stand in for time where an answer must not depend on a clock."""

EDGE = np.dtype([("rank", "i8"), ("count", "i4"), ("entry", "u4")], align=True)
VERTEX = np.dtype(
    [
        ("degree", "i4"),
        ("anchors", "i4"),
        ("critical", "i4"),
        ("spoke", "u4"),
        ("picked", "?"),
        ("inside", "?"),
    ],
    align=True,
)
ENTRY = np.dtype([("rank", "i8"), ("count", "i4"), ("edge", "u4"), ("lent", "i4")], align=True)


class LiveTruss(NamedTuple):
    ties: Ties
    finder: Finder
    memo: Memo
    need: int
    anchoring: bool
    """Whether picks are anchored. If not, they are removed, and ``ties`` holds only the truss."""
    edges: np.ndarray
    """`EDGE`: the rank, the count, and where the edge was last logged."""
    vertices: np.ndarray
    """`VERTEX`: ``degree`` counts edges that rank `INSIDE`, and ``anchors`` anchored neighbours.

    For `trial`, ``critical`` is 1 more than the first edge on the vertex's list, and ``spoke`` is
    where the log has its edge to the pick on trial. Each is 0 if there is none.
    """
    next_critical: np.ndarray
    """1 more than the next edge on the same list; -1 for the last, and 0 for an edge on none."""
    log: np.ndarray
    """`ENTRY`: for each change the clock, then each edge that it touched, as it was before.

    ``lent`` is `NOT_QUEUED`, or else the triangles that the edge owes to held edges.
    """
    queues: np.ndarray
    """Two rows with room for every edge."""
    moved: np.ndarray
    """The vertices that the latest change, or its undoing, took in or out."""
    totals: np.ndarray


def new_live_truss(
    ties: Ties, need: int, anchoring: bool, edges: np.ndarray, vertices: np.ndarray
) -> LiveTruss:
    """One thread's own copy of the records, which must have no picks."""
    room = len(ties.edge) // 2 + 1
    totals = np.zeros(WORK + 1, np.int64)
    totals[CLOCK], totals[SIZE] = len(edges) + 1, np.count_nonzero(vertices["inside"])
    # numpy copies records field by field, many times slower than plain bytes.
    edges, vertices = (part.view(np.uint8).copy().view(part.dtype) for part in (edges, vertices))
    scratch = np.empty(2 * room, ENTRY), np.empty((2, room), np.uint32)
    moved, next_critical = np.empty(len(vertices), np.int32), np.zeros(len(edges), np.int32)
    lookup, records = (new_finder(ties), new_memo(ties)), (edges, vertices, next_critical)
    return LiveTruss(ties, *lookup, need, anchoring, *records, *scratch, moved, totals)


@inlined
def triangles_on(truss: LiveTruss, e: int) -> range:
    """The triangles on ``e``, for `sides_of`. They hold until the next call."""
    if truss.memo.heading[e] == 0:
        memorise(truss.ties, truss.finder, truss.memo, wide(e))
    heading = truss.memo.heading[e]
    found = truss.memo.sides[heading, 0]
    truss.totals[WORK] += found + 20
    return range(np.uint32(heading + 1), np.uint32(heading + 1 + found))


@inlined
def sides_of(truss: LiveTruss, triangle: int) -> tuple[int, int]:
    """The other two sides of a triangle on an edge: at the edge's tail, and at its head."""
    return truss.memo.sides[triangle, 0], truss.memo.sides[triangle, 1]


@inlined
def sides_from(truss: LiveTruss, triangle: int, e: int, end: int) -> tuple[int, int]:
    """Like `sides_of`, with the side at a given end of ``e`` first."""
    column = wide(truss.ties.head[e] == end)
    return truss.memo.sides[triangle, column], truss.memo.sides[triangle, 1 - column]


@inlined
def standing_after(truss: LiveTruss, e: int, rank: int) -> int:
    """Find the triangles on ``e`` whose other sides outlast a rank, and return their number.

    The finder's ``near`` gets the side that leaves first, and ``far`` the other. Which triangles
    stand is hard to predict, so they are sifted without a branch before anything is done to them.
    """
    edges, finder, count = truss.edges, truss.finder, 0
    for i in triangles_on(truss, e):
        f, g = sides_of(truss, i)
        f_rank, g_rank = edges[f]["rank"], edges[g]["rank"]
        first = f if f_rank <= g_rank else g
        finder.near[np.uint32(count)], finder.far[np.uint32(count)] = first, f ^ g ^ first
        count += min(f_rank, g_rank) > rank
    return count


@inlined
def standing(truss: LiveTruss, e: int) -> int:
    """Find the triangles on ``e`` whose other sides are inside, as `standing_after` does."""
    return standing_after(truss, e, wide(INSIDE - 1))


@inlined
def touch(truss: LiveTruss, e: int) -> bool:
    """Log an edge before the current change alters it. False if it has been logged already."""
    edge, end = truss.edges[e], truss.totals[END]
    if truss.totals[START] <= edge["entry"] < end and truss.log[edge["entry"]]["edge"] == e:
        return False
    edge["entry"] = end
    entry = truss.log[np.uint64(end)]
    entry["rank"], entry["count"] = edge["rank"], edge["count"]
    entry["edge"], entry["lent"] = e, NOT_QUEUED
    truss.totals[END] = end + 1
    return True


@inlined
def begin_change(truss: LiveTruss) -> int:
    """Open a change in the log, and return the ticket that names it."""
    totals = truss.totals
    if 2 * totals[END] > len(truss.log):
        forget(truss)
    truss.log[totals[END]]["rank"] = totals[CLOCK]
    totals[START] = totals[END] = totals[END] + 1
    return totals[ERA] << 32 | totals[START]


@inlined
def forget(truss: LiveTruss) -> None:
    """Empty the log."""
    truss.totals[END] = 0
    truss.totals[ERA] = (truss.totals[ERA] + 1) % 2**31


@borrowing
def settle_vertices(truss: LiveTruss, pick: int) -> None:
    """Update the vertices for the difference between the edges and the latest change's log."""
    ties, vertices, totals = truss.ties, truss.vertices, truss.totals
    ends, count = truss.queues[0], 0
    for place in range(totals[START], totals[END]):
        e = truss.log[place]["edge"]
        step = wide(truss.edges[e]["rank"] == INSIDE) - wide(truss.log[place]["rank"] == INSIDE)
        if step:
            vertices[ties.tail[e]]["degree"] += step
            vertices[ties.head[e]]["degree"] += step
            ends[count] = e
            count += 1
    totals[WORK] += totals[END] - totals[START] + 50
    totals[MOVED] = 0
    if truss.anchoring:
        for slot in slots(ties, pick):
            vertices[ties.indices[slot]]["anchors"] += 1 if vertices[pick]["picked"] else -1
        for slot in slots(ties, pick):
            _refresh(truss, wide(ties.indices[slot]))
    _refresh(truss, pick)
    for i in range(count):
        _refresh(truss, wide(ties.tail[ends[i]]))
        _refresh(truss, wide(ties.head[ends[i]]))


@inlined
def _refresh(truss: LiveTruss, v: int) -> None:
    vertex = truss.vertices[v]
    inside = vertex["degree"] > vertex["anchors"] or (truss.anchoring and vertex["picked"])
    if not inside and vertex["anchors"] > truss.need:
        inside = _is_held_by_anchors(truss, v)
    if inside != vertex["inside"]:
        vertex["inside"] = inside
        truss.totals[SIZE] += 1 if inside else -1
        truss.moved[truss.totals[MOVED]] = v
        truss.totals[MOVED] += 1


@borrowing
def _is_held_by_anchors(truss: LiveTruss, v: int) -> bool:
    """Whether anchors alone keep ``v``, all of whose edges inside must lead to anchors."""
    if truss.need == 0:
        return True
    kept = 0
    for slot in slots(truss.ties, v):
        if truss.edges[truss.ties.edge[slot]]["rank"] == INSIDE:
            kept += standing(truss, truss.ties.edge[slot]) > 0
    return kept > truss.need

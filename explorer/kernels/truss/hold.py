"""Which edges join the truss when a vertex is anchored or put back: AKT's triangle-hold search.

(Zhang, Zhang, Qin, Zhang and Lin, ICDE 2018.) The peeling is replayed in the order of the ranks,
but only where it can differ. Each standing triangle counts for the side of it that is next to
leave. An edge whose count has reached the need by its turn is held, and lends each of its triangles
to the side that is then next. An edge that is lent nothing has the count with which it left before,
and leaves again unseen.

Early termination. When a lent triangle goes, the held sides lose it. One that falls below the need
leaves at the end of the current layer, and takes back what it lent, so the search dies out.

Each edge that leaves is short of triangles as it does, and those still held at the end have enough,
so they are exactly the edges that join. The order of leaving is the new order of the ranks. Nothing
is assumed about where followers lie, which is where the paper goes wrong after the first anchor.
"""

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.truss.state import (
    CLOCK,
    END,
    FROZEN,
    INSIDE,
    NOT_QUEUED,
    START,
    LiveTruss,
    sides_from,
    sides_of,
    standing_after,
    touch,
    triangles_on,
)
from explorer.kernels.truss.trial import begin_trial, visit
from explorer.kernels.truss.triangles import pin, slots

_HELD = INSIDE - 1


@borrowing
def relax(truss: LiveTruss, vertex: int, is_trial: bool, stop: np.ndarray) -> None:
    """Bring the edges up to date now that ``vertex`` is an anchor, or is no longer removed."""
    ties, edges = truss.ties, truss.edges
    waiting = 0
    if is_trial:
        for place in range(begin_trial(truss, vertex)):
            visit(truss, truss.queues[1, place])
            waiting = _await_turn(truss, waiting, truss.queues[1, place])
    else:
        waiting = _lend_own_triangles(truss, vertex)
    if truss.anchoring:
        for slot in slots(ties, vertex):
            e = ties.edge[slot]
            touch(truss, e)
            edges[e]["rank"], edges[e]["count"] = INSIDE, FROZEN
    if waiting:
        _replay(truss, waiting, stop)
        _admit_held(truss, is_trial, stop)


@inlined
def _lend_own_triangles(truss: LiveTruss, vertex: int) -> int:
    """Credit the triangles at ``vertex``, and return how many edges then await their turn."""
    ties, edges = truss.ties, truss.edges
    waiting = 0
    pin(ties, truss.finder, vertex)
    for slot in slots(ties, vertex):
        e = ties.edge[slot]
        rank = edges[e]["rank"]
        if not truss.anchoring:
            touch(truss, e)
            if edges[e]["count"] >= truss.need:
                waiting = _await_turn(truss, waiting, e)
        elif rank != INSIDE:
            for i in triangles_on(truss, e):
                own, base = sides_from(truss, i, e, vertex)
                is_first = rank < min(edges[own]["rank"], edges[base]["rank"])
                if is_first & (edges[base]["count"] >= 0):
                    touch(truss, base)
                    edges[base]["count"] += 1
                    if edges[base]["count"] == truss.need and edges[base]["rank"] != INSIDE:
                        waiting = _await_turn(truss, waiting, base)
    return waiting


@borrowing
def _replay(truss: LiveTruss, waiting: int, stop: np.ndarray) -> None:
    ties, edges, log = truss.ties, truss.edges, truss.log
    now = failing = 0
    while (waiting or failing) and not stopped(stop):
        was_held = failing > 0 and (
            waiting == 0 or edges[truss.queues[0, 0]]["rank"] >> 32 > now >> 32
        )
        if was_held:
            failing -= 1
            e = truss.queues[1, failing]
            truss.totals[CLOCK] += 1
            now = edges[e]["rank"] = now >> 32 << 32 | truss.totals[CLOCK]
        else:
            e = _next_turn(truss, waiting)
            waiting -= 1
            now = edges[e]["rank"]
            if edges[e]["count"] >= truss.need and not (
                truss.vertices[ties.tail[e]]["picked"] or truss.vertices[ties.head[e]]["picked"]
            ):
                edges[e]["rank"] = _HELD
            elif log[edges[e]["entry"]]["lent"] == 0:
                continue

        is_held = edges[e]["rank"] == _HELD
        for i in range(standing_after(truss, e, now)):
            first, second = truss.finder.near[i], truss.finder.far[i]
            if edges[first]["rank"] < _HELD and (is_held or was_held):
                visit(truss, first)
                if log[edges[first]["entry"]]["lent"] == NOT_QUEUED:
                    waiting = _await_turn(truss, waiting, first)
                edges[first]["count"] += 1 if is_held else -1
                log[edges[first]["entry"]]["lent"] += 1 if is_held else -1
            if not is_held:
                for side in (first, second):
                    if edges[side]["rank"] == _HELD:
                        truss.queues[1, failing] = side
                        failing += edges[side]["count"] == truss.need
                        edges[side]["count"] -= 1


@borrowing
def _admit_held(truss: LiveTruss, is_trial: bool, stop: np.ndarray) -> None:
    """Credit each new triangle, once, to its sides that were inside before."""
    edges = truss.edges
    searched = range(truss.totals[START], truss.totals[END])
    for place in searched:
        e = truss.log[place]["edge"]
        if edges[e]["rank"] == _HELD and not (is_trial or stopped(stop)):
            for i in triangles_on(truss, e):
                f, g = sides_of(truss, i)
                if edges[f]["rank"] < edges[g]["rank"]:
                    f, g = g, f
                other = edges[g]["rank"]
                if edges[f]["rank"] == INSIDE and (other == INSIDE or (other == _HELD and g < e)):
                    touch(truss, f)
                    edges[f]["count"] += 1
                    if other == INSIDE:
                        touch(truss, g)
                        edges[g]["count"] += 1
    for place in searched:
        edge = edges[truss.log[place]["edge"]]
        if edge["rank"] == _HELD:
            edge["rank"] = INSIDE


@inlined
def _await_turn(truss: LiveTruss, size: int, e: int) -> int:
    """Push a logged edge on the heap. A rank fills a key, so the shared heap cannot serve."""
    edges, heap = truss.edges, truss.queues
    truss.log[edges[e]["entry"]]["lent"] = 0
    hole = wide(size)
    while hole > 0 and edges[heap[0, (hole - 1) >> 1]]["rank"] > edges[e]["rank"]:
        heap[0, hole] = heap[0, (hole - 1) >> 1]
        hole = (hole - 1) >> 1
    heap[0, hole] = e
    return size + 1


@inlined
def _next_turn(truss: LiveTruss, size: int) -> int:
    """Pop the edge of least rank. The caller lowers the size by one."""
    edges, heap = truss.edges, truss.queues
    least, last = heap[0, 0], heap[0, size - 1]
    hole, child = 0, 1
    while child < size - 1:
        child += edges[heap[0, child + 1]]["rank"] < edges[heap[0, child]]["rank"]
        if edges[heap[0, child]]["rank"] >= edges[last]["rank"]:
            break
        heap[0, hole] = heap[0, child]
        hole, child = child, 2 * child + 1
    heap[0, hole] = last
    return least

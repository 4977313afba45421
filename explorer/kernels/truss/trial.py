"""How a trial of a pick gets by without visiting the triangles at the pick.

A pick x gives or takes one triangle on each edge uw between two of its neighbours. By itself that
moves only a critical edge: one that left for want of a single triangle, or one of the truss with
none to spare. So a trial starts from the critical edges among x's neighbours, and any other edge
settles its triangle with x only if the cascade reaches it, by a look at its two ends.

Each critical edge is on a list at its end of lower degree. Nothing is ever taken off a list, so
undoing a pick cannot spoil one, and whoever reads a list checks each edge again.
"""

import numpy as np

from explorer.kernels.common.jit import inlined, wide
from explorer.kernels.truss.state import INSIDE, LiveTruss, touch
from explorer.kernels.truss.triangles import is_counted, slots


@inlined
def is_critical(truss: LiveTruss, e: int) -> bool:
    edge = truss.edges[e]
    is_inside = edge["rank"] == INSIDE
    return is_inside != truss.anchoring and edge["count"] == truss.need - truss.anchoring


@inlined
def list_if_critical(truss: LiveTruss, e: int) -> None:
    """List ``e`` for trials if it is critical. Each edge must come here after each change."""
    if is_critical(truss, e) and truss.next_critical[e] == 0:
        indptr, u, v = truss.ties.indptr, truss.ties.tail[e], truss.ties.head[e]
        end = truss.vertices[u if indptr[u + 1] - indptr[u] <= indptr[v + 1] - indptr[v] else v]
        truss.next_critical[e] = end["critical"] or -1
        end["critical"] = e + 1


@inlined
def begin_trial(truss: LiveTruss, pick: int) -> int:
    """Log the pick's edges, queue the critical edges that it moves, and return their number."""
    ties, count = truss.ties, 0
    for slot in slots(ties, pick):
        touch(truss, ties.edge[slot])
        truss.vertices[ties.indices[slot]]["spoke"] = truss.edges[ties.edge[slot]]["entry"]
    for slot in slots(ties, pick):
        e = truss.vertices[ties.indices[slot]]["critical"] - 1
        while e >= 0:
            if _change_by_pick(truss, e) and is_critical(truss, e):
                truss.queues[1, count] = e
                count += 1
            e = truss.next_critical[e] - 1
    return count


@inlined
def end_trial(truss: LiveTruss, pick: int) -> None:
    for slot in slots(truss.ties, pick):
        truss.vertices[truss.ties.indices[slot]]["spoke"] = 0


@inlined
def visit(truss: LiveTruss, e: int) -> None:
    """`touch` an edge that is not the pick's. In a trial, settle its triangle with the pick."""
    if touch(truss, e):
        truss.edges[e]["count"] += _change_by_pick(truss, e)


@inlined
def _change_by_pick(truss: LiveTruss, e: int) -> int:
    ties = truss.ties
    at_tail = truss.vertices[np.uint32(ties.tail[e])]["spoke"]
    at_head = truss.vertices[np.uint32(ties.head[e])]["spoke"]
    if min(at_tail, at_head) == 0:
        return 0
    f, g = truss.log[at_tail], truss.log[at_head]
    if len(ties.arcs) and not is_counted(ties, wide(e), wide(f["edge"]), wide(g["edge"])):
        return 0
    first_to_leave = min(f["rank"], g["rank"])
    if truss.anchoring:
        return wide(first_to_leave < truss.edges[e]["rank"])
    return -wide(first_to_leave == INSIDE)

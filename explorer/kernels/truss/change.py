"""Pick a vertex or take a pick back, at a cost that depends only on the edges that it concerns.

Anchoring and putting back can only grow the truss, by the search in `hold`. Removing and freeing an
anchor can only shrink it, by a cascade. The edges that fall rank after all that left before, which
keeps the order valid: the counts of those earlier edges already included them.
"""

from typing import Any

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, inlined, slicing, wide
from explorer.kernels.truss.hold import relax
from explorer.kernels.truss.state import (
    CLOCK,
    END,
    ERA,
    INSIDE,
    NOT_QUEUED,
    SIZE,
    START,
    LiveTruss,
    begin_change,
    settle_vertices,
    standing,
    touch,
)
from explorer.kernels.truss.trial import begin_trial, end_trial, visit
from explorer.kernels.truss.triangles import pin, slots


@slicing
def toggle(truss: LiveTruss, vertex: int, stop: np.ndarray) -> int:
    """Pick or unpick ``vertex``, and return a ticket for `undo`. A stop spoils the truss."""
    return change(truss, vertex, np.bool_(False), stop)


@borrowing
def change(truss: LiveTruss, vertex: int, is_trial: Any, stop: np.ndarray) -> int:
    """Like `toggle`. A trial only picks, gets only the vertices right, and must be undone next."""
    ticket = begin_change(truss)
    truss.vertices[vertex]["picked"] = not truss.vertices[vertex]["picked"]
    if truss.vertices[vertex]["picked"] == truss.anchoring:
        relax(truss, vertex, is_trial, stop)
    else:
        _tighten(truss, vertex, is_trial, stop)
    if is_trial:
        end_trial(truss, vertex)
    settle_vertices(truss, vertex)
    return ticket


@borrowing
def undo(truss: LiveTruss, vertex: int, ticket: int, stop: np.ndarray) -> None:
    """Take back the latest `toggle` that still stands: from the log, if that still has it."""
    totals = truss.totals
    if ticket >> 32 != totals[ERA]:
        toggle(truss, vertex, stop)
        return
    totals[START] = ticket & 0xFFFFFFFF
    for place in range(totals[START], totals[END]):
        entry = truss.log[place]
        edge = truss.edges[entry["edge"]]
        edge["rank"], entry["rank"] = entry["rank"], edge["rank"]
        edge["count"] = entry["count"]
    truss.vertices[vertex]["picked"] = not truss.vertices[vertex]["picked"]
    settle_vertices(truss, vertex)
    totals[END] = totals[START] - 1
    totals[CLOCK] = truss.log[totals[END]]["rank"]


@borrowing
def toggle_each(truss: LiveTruss, vertices: np.ndarray, only_idle: bool, stop: np.ndarray) -> None:
    """Toggle each in turn. With ``only_idle`` they are picks, and one that adds gain is kept."""
    for vertex in vertices:
        size = truss.totals[SIZE]
        ticket = toggle(truss, wide(vertex), stop)
        # A collapser that comes back alone was no follower, so it takes no gain with it.
        if only_idle and not 0 <= truss.totals[SIZE] - size <= 1:
            undo(truss, wide(vertex), ticket, stop)


@borrowing
def _tighten(truss: LiveTruss, vertex: int, is_trial: bool, stop: np.ndarray) -> None:
    ties, edges = truss.ties, truss.edges
    end = 0
    if is_trial:
        for place in range(begin_trial(truss, vertex)):
            visit(truss, truss.queues[1, place])
            end = _queue(truss, end, truss.queues[1, place])
    else:
        pin(ties, truss.finder, vertex)
    for slot in slots(ties, vertex):
        e = ties.edge[slot]
        stays_frozen = truss.anchoring and truss.vertices[ties.indices[slot]]["picked"]
        if edges[e]["rank"] != INSIDE or stays_frozen:
            continue
        touch(truss, e)
        if truss.anchoring:
            edges[e]["count"] = standing(truss, e)
        if is_trial:
            edges[e]["rank"] = 0
        elif not truss.anchoring or edges[e]["count"] < truss.need:
            end = _queue(truss, end, e)

    head = 0
    while head < end and not stopped(stop):
        e = truss.queues[0, head]
        head += 1
        truss.totals[CLOCK] += 1
        edges[e]["rank"] = truss.totals[CLOCK] << 32
        if edges[e]["count"] == 0:
            continue
        for i in range(standing(truss, e)):
            for side in (truss.finder.near[i], truss.finder.far[i]):
                visit(truss, side)
                edges[side]["count"] -= 1
                if edges[side]["count"] < truss.need:
                    end = _queue(truss, end, side)


@inlined
def _queue(truss: LiveTruss, end: int, e: int) -> int:
    entry = truss.log[truss.edges[e]["entry"]]
    if entry["lent"] != NOT_QUEUED:
        return end
    entry["lent"] = 0
    truss.queues[0, end] = e
    return end + 1

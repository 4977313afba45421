"""One set of picks in many scenarios: what picking or releasing a vertex does to the gain.

Each scenario keeps a slack and a place for each vertex, and nothing for a tie. Those whom no pick
can move in a scenario are settled there: its own core for anchors, and the rest for collapsers.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.doubt.cascades import (
    CLOCK,
    INSIDE,
    LOGGED,
    MOVED,
    SETTLED,
    WORK,
    Core,
    Log,
    cascade,
    join,
    peel,
    recount,
    refill,
)
from explorer.kernels.doubt.scenarios import Ties

_WORK_PER_CALL = 30
"""What looking at one vertex in one scenario costs beside its ties, in slots visited."""


class Sample(NamedTuple):
    """``slack`` and ``place`` have a row for each scenario, and ``clock`` its next free time."""

    scenarios: np.ndarray
    slack: np.ndarray
    place: np.ndarray
    clock: np.ndarray
    picked: np.ndarray
    value: np.ndarray
    removes: np.ndarray
    """Whether picking a vertex removes it. Otherwise that anchors it."""


@borrowing
def flip(
    ties: Ties,
    sample: Sample,
    log: Log,
    rows: np.ndarray,
    vertices: np.ndarray,
    gains: np.ndarray,
    stirred: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Pick or release each of ``vertices`` in some scenarios, and add what it gains to ``gains``.

    With ``stirred`` empty, each flip is undone before the next. Otherwise they are kept, and it
    counts how often each vertex moved; the caller then flips ``picked``. A stop leaves the
    scenarios half done.
    """
    picked, totals, keeps = sample.picked, log.totals, len(stirred) > 0
    for row in rows:
        core = Core(sample.scenarios[row], sample.slack[row], sample.place[row], picked)
        for i, v in enumerate(vertices):
            if stopped(stop):
                return
            picked[v] = not picked[v]
            totals[LOGGED] = totals[MOVED] = 0
            totals[CLOCK] = sample.clock[row]
            if core.place[v] != SETTLED:
                totals[WORK] += _WORK_PER_CALL
                belongs = not sample.removes[v] if picked[v] else core.slack[v] >= 0
                if belongs and core.place[v] != INSIDE:
                    join(ties, core, log, wide(v))
                    if keeps and picked[v]:
                        recount(ties, core, log, wide(v))
                elif not belongs and core.place[v] == INSIDE:
                    log.moved[0] = v
                    cascade(ties, core, log, wide(1), wide(0))
                # A pick is no follower.
                gains[i] += -sample.value[v] if picked[v] else sample.value[v]
            for j in range(totals[MOVED]):
                u, old_place = log.moved[j], log.old_places[j]
                growth = wide(core.place[u] == INSIDE) - wide(old_place == INSIDE)
                gains[i] += sample.value[u] * (-growth if sample.removes[v] else growth)
                if keeps:
                    stirred[u] += 1
                else:
                    core.place[u] = old_place
            if keeps:
                sample.clock[row] = totals[CLOCK]
            else:
                picked[v] = not picked[v]
                for j in range(totals[LOGGED] - 1, -1, -1):
                    core.slack[np.uint32(log.vertices[j])] = log.slacks[j]
        if keeps:
            for v in vertices:
                picked[v] = not picked[v]


@borrowing
def reorder(ties: Ties, sample: Sample, log: Log, margins: np.ndarray, stop: np.ndarray) -> None:
    """Peel each scenario afresh. Nobody changes sides, but later joins move fewer vertices."""
    for row in range(len(sample.scenarios)):
        if stopped(stop):
            return
        core = Core(sample.scenarios[row], sample.slack[row], sample.place[row], sample.picked)
        refill(ties, core, log)
        peel(ties, core, log, sample.removes, margins)
        sample.clock[row] = log.totals[CLOCK]


@borrowing
def spread(ties: Ties, weight: np.ndarray, near: np.ndarray) -> None:
    """Add each vertex's ``weight`` to those who support it."""
    for v in range(len(weight)):
        if weight[v]:
            for slot in range(ties.indptr[v], ties.indptr[v + 1]):
                near[ties.indices[slot]] += weight[v] * ties.gets[slot]

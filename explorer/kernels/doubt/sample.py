"""One set of picks in many scenarios: what picking or releasing a vertex does to the gain.

Each scenario keeps a slack and a place for each vertex, and nothing for a tie. Those whom no pick
can move in a scenario are settled there: its own core for anchors, and the rest for collapsers.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.doubt.cascades import (
    INSIDE,
    LOGGED,
    SETTLED,
    WORK,
    Core,
    Log,
    admit,
    cascade,
    peel,
    reach,
    refill,
    undo,
)
from explorer.kernels.doubt.scenarios import Ties

_WORK_PER_CALL = 12
"""What looking at one vertex in one scenario costs beside its ties, in slots visited."""


class Sample(NamedTuple):
    """``slack`` and ``place`` have a row for each scenario, and ``clock`` its next free place."""

    scenarios: np.ndarray
    slack: np.ndarray
    place: np.ndarray
    clock: np.ndarray
    picked: np.ndarray
    value: np.ndarray
    collapses: bool


@borrowing
def _flip(
    ties: Ties, sample: Sample, core: Core, log: Log, v: int, clock: int
) -> tuple[float, int, int]:
    """Follow up a change of ``picked[v]``. Returns the gain, and how many moved and left."""
    moved = left = wide(0)
    log.totals[LOGGED] = 0
    log.totals[WORK] += _WORK_PER_CALL
    if core.place[v] == SETTLED:
        return 0.0, moved, left
    belongs = not sample.collapses if core.picked[v] else core.slack[v] >= 0
    if belongs and core.place[v] != INSIDE:
        moved = reach(ties, core, log, v)
        left = admit(ties, core, log, moved, clock)
    elif not belongs and core.place[v] == INSIDE:
        log.left[0] = v
        left = cascade(ties, core, log, wide(1), clock, 0.0)
    growth = 0.0
    for i in range(moved):
        growth += sample.value[log.moved[i]]
    for i in range(left):
        growth -= sample.value[log.left[i]]
    # A pick is no follower.
    own = -sample.value[v] if core.picked[v] else sample.value[v]
    return own + (-growth if sample.collapses else growth), moved, left


@borrowing
def weigh(
    ties: Ties,
    sample: Sample,
    log: Log,
    rows: np.ndarray,
    vertices: np.ndarray,
    gains: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Add to ``gains`` what flipping each of ``vertices`` alone would gain in some scenarios."""
    for row in rows:
        core = Core(sample.scenarios[row], sample.slack[row], sample.place[row], sample.picked)
        for i in range(len(vertices)):
            if stopped(stop):
                return
            v = vertices[i]
            core.picked[v] = not core.picked[v]
            gain, moved, left = _flip(ties, sample, core, log, v, sample.clock[row])
            undo(core, log, moved, left)
            core.picked[v] = not core.picked[v]
            gains[i] += gain


@borrowing
def flip(ties: Ties, sample: Sample, log: Log, vertices: np.ndarray, stirred: np.ndarray) -> float:
    """Pick or release each of ``vertices``, and return the gain summed over the scenarios.

    ``stirred`` counts for each vertex the scenarios in which it moved or left.
    """
    total = 0.0
    for row in range(len(sample.scenarios)):
        core = Core(sample.scenarios[row], sample.slack[row], sample.place[row], sample.picked)
        for v in vertices:
            core.picked[v] = not core.picked[v]
            gain, moved, left = _flip(ties, sample, core, log, v, sample.clock[row])
            total += gain
            sample.clock[row] += left
            for i in range(moved if moved else left):
                stirred[log.moved[i] if moved else log.left[i]] += 1
        for v in vertices:
            core.picked[v] = not core.picked[v]
    for v in vertices:
        sample.picked[v] = not sample.picked[v]
    return total


@borrowing
def reorder(ties: Ties, sample: Sample, log: Log, margins: np.ndarray, stop: np.ndarray) -> None:
    """Peel each scenario afresh. Nobody changes sides, but later joins move fewer vertices."""
    for row in range(len(sample.scenarios)):
        if stopped(stop):
            return
        core = Core(sample.scenarios[row], sample.slack[row], sample.place[row], sample.picked)
        refill(ties, core, log)
        sample.clock[row] = peel(ties, core, log, sample.collapses, margins)


@borrowing
def spread(ties: Ties, weight: np.ndarray, near: np.ndarray) -> None:
    """Add each vertex's ``weight`` to those who support it."""
    for v in range(len(weight)):
        if weight[v]:
            for slot in range(ties.indptr[v], ties.indptr[v + 1]):
                near[ties.indices[slot]] += weight[v] * ties.gets[slot]

"""From a whole graph to the part on which picks are sought, laid out in each scenario."""

from typing import NamedTuple

import numpy as np

from explorer.analysis.budget.model import BudgetProblem
from explorer.analysis.doubt.doubt import CHOOSING, draw_scenarios
from explorer.analysis.doubt.scenarios import ThresholdInDoubt, batches
from explorer.control import Run, Stopped
from explorer.kernels.core.peel import STAYS
from explorer.kernels.doubt.cascades import CLOCK, INSIDE, SETTLED, Core, new_log, peel
from explorer.kernels.doubt.sample import Sample
from explorer.kernels.doubt.scenarios import Ties, add_support, set_needs

_ANCHORS_BESIDE_ONE = (12, 8, 6, 4, 3, 2)
_FOLLOWER_SLOTS = 300_000
"""Followers are sought among those who could stay with so many anchors as neighbours: the most
that keeps their rows within this size. Too few miss groups far from the core, which cost 5% of the
gain on Brightkite at a third of this size; more only slow the start."""
_OUTER_ANCHORS, _OUTER_ANCHORS_PER_PICK = 1_000, 10
"""How many who cannot follow are kept as anchors. Each lengthens the rows of its neighbours."""
_LEAST_SCENARIOS, _MOST_CELLS = 32, 4_000_000
"""A large part gets fewer scenarios, so that a copy of their state takes about 64 MB."""
_MARGINS = np.arange(6, -1, -1)
"""The steps of a peel, in typical ties: see `cascades.peel`."""


class Reduced(NamedTuple):
    """The vertices that can matter, and their state in each scenario with no picks."""

    vertices: np.ndarray
    ties: Ties
    sample: Sample
    margins: np.ndarray
    cost: np.ndarray
    limit: float
    """The most that all picks together may cost."""


def reduce(problem: BudgetProblem, doubted: ThresholdInDoubt, size: int, run: Run) -> Reduced:
    """With up to ``size`` scenarios. Raises `Stopped` if the run stops."""
    model, limit = problem.model, problem.prices().left
    collapses, possible = not model.kind.grows, doubted.at_best()
    cost = np.where(problem.cost <= limit, problem.cost, np.inf)
    kept = possible if collapses else possible | _beside_core(doubted, possible, cost, limit)
    size = min(size, max(_MOST_CELLS // max(int(kept.sum()), 1), _LEAST_SCENARIOS))
    scenarios = draw_scenarios(problem.seed, CHOOSING, size)
    # Whoever is in every scenario's core only adds to the support of the others.
    sure = np.flatnonzero(possible & (not collapses))
    stays = doubted.peeler(sure, run)
    always = run.map(lambda rows: stays(scenarios[rows]).all(axis=0), batches(size, len(sure)))
    sure = sure[np.all(always, axis=0)]
    part = np.setdiff1d(np.flatnonzero(kept), sure, assume_unique=True)

    ties, from_sure, needs = doubted.ties(part, part), doubted.ties(part, sure), doubted.needs(part)
    given = ties.gives[ties.gives > 0]
    margins = _MARGINS * int(np.median(given) if len(given) else 1)
    sample = Sample(
        scenarios,
        slack=np.empty((size, len(part)), np.int64),
        place=np.full((size, len(part)), INSIDE, np.int64),
        clock=np.zeros(size, np.int64),
        picked=np.zeros(len(part), np.bool_),
        value=np.ones(len(part)) if model.values is None else model.values[part].astype(float),
        removes=np.full(len(part), collapses),
    )

    def lay_out(rows: slice) -> None:
        log = new_log(ties)
        for row in range(size)[rows]:
            if run.stop[0]:
                raise Stopped
            core = Core(int(scenarios[row]), sample.slack[row], sample.place[row], sample.picked)
            set_needs(needs, core.scenario, core.slack)
            add_support(from_sure, core.scenario, core.slack)
            add_support(ties, core.scenario, core.slack)
            peel(ties, core, log, sample.removes, margins)
            sample.clock[row] = log.totals[CLOCK]
            core.place[(core.place == INSIDE) != collapses] = SETTLED

    run.map(lay_out, batches(size, len(part)))
    return Reduced(part, ties, sample, margins, cost[part], limit)


def _beside_core(
    doubted: ThresholdInDoubt, possible: np.ndarray, cost: np.ndarray, limit: float
) -> np.ndarray:
    """Those who could follow anchors, and the best of the others as anchors for them."""
    rule, need = doubted.rule, doubted.lowest_need
    graph, heaviest = rule.graph, rule.heaviest
    with np.errstate(over="ignore"):
        most_picks = int(np.searchsorted(np.cumsum(np.sort(cost)), limit, side="right"))
    unable = np.flatnonzero(rule.full_support < need).astype(np.int32)
    for anchors in (most_picks, *(count for count in _ANCHORS_BESIDE_ONE if count < most_picks)):
        helped = np.maximum(need - np.minimum(need // heaviest + 1, anchors) * heaviest, 0)
        followers = rule.peel_to(helped.astype(need.dtype), removed=unable)[0] == STAYS
        if graph.degrees()[followers & ~possible].sum() <= _FOLLOWER_SLOTS:
            break
    # The nearer a follower is to the edge of the core, the more an anchor beside it is worth.
    nearness = 1 / (1 + np.abs(rule.support_from(possible) - rule.need) / heaviest) ** 2
    ties = doubted.ties(np.flatnonzero(followers), np.arange(graph.n))
    worth = ties.gets * np.repeat((nearness / heaviest)[followers], np.diff(ties.indptr))
    promise = np.bincount(ties.indices, worth, graph.n) / cost * ~followers
    best = np.argsort(-promise, kind="stable")
    best = best[: _OUTER_ANCHORS + _OUTER_ANCHORS_PER_PICK * most_picks]
    followers[best[promise[best] > 0]] = True
    return followers

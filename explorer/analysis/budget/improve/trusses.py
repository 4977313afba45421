"""Search and proof for the anchors and the collapsers of a k-truss."""

import math
from functools import cached_property, lru_cache

import numpy as np

from explorer.analysis.budget.improve.population import Population, log_uniform
from explorer.analysis.budget.improve.search_strategy import Findings, SearchStrategy, Task
from explorer.analysis.budget.improve.truss_proof import Proof
from explorer.analysis.budget.model import BudgetProblem
from explorer.analysis.budget.truss_models import TrussModel
from explorer.control import Run, Stopped
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.common.rng import new_rng
from explorer.kernels.truss.change import toggle_each
from explorer.kernels.truss.state import SIZE, LiveTruss
from explorer.kernels.truss.walk import Style, anneal, new_walk

_SHARE_OF_CROSSINGS = 0.5
_CHOICES_IF_TINY = 5_000
_STEPS_PER_VISIT = 0.7
"""How many of a truss's steps take as long as one unit of `Population.work`."""
_GRACE_SECONDS = 0.25
"""How long the last walks' picks are still counted and trimmed once the run has stopped."""
_TOGGLES_PER_CALL = 16
"""A call from Python costs more than most toggles, but a few toggles take milliseconds."""


class TrussStrategy(SearchStrategy):
    model: TrussModel
    walks_beside_proof = True

    def __init__(self, problem: BudgetProblem, run: Run) -> None:
        super().__init__(problem, run)
        self._proof = Proof(self.model, problem.prices(), run)
        self._population = Population(self)
        self._found: list[list[int]] = []
        self._give_up_at = math.inf
        self._gain_of = lru_cache(maxsize=256)(self._measure)

    def gain(self, picks: list[int]) -> int:
        return self._gain_of(frozenset(picks))

    def ceiling(self) -> int:
        try:
            return self._proof.outlook([], self.most_picks).bound
        except Stopped:
            return super().ceiling()

    def is_tiny(self) -> bool:
        return self.most_picks <= 1 or self.has_fewer_choices_than(_CHOICES_IF_TINY)

    def trim(self, picks: list[int]) -> list[int]:
        truss = self._with(picks)
        self._toggle(truss, picks[::-1], only_idle=True)
        is_picked = truss.vertices["picked"]
        return [pick for pick in picks if is_picked[pick]]

    def walk(self, task: Task) -> list[int]:
        rng, start = np.random.default_rng(task.seed), self._population.start(task)
        if not start and (not self.model.kind.grows or rng.random() < _SHARE_OF_CROSSINGS):
            # A few strong picks, such as hubs, are in most good answers and are slow to find again.
            start = task.best[: rng.integers(len(task.best) + 1)]
        elif start and self._found and rng.random() < _SHARE_OF_CROSSINGS:
            # Cutting the union of two answers back to the budget keeps the best groups of each.
            start = list(dict.fromkeys(start + self._found[rng.integers(len(self._found))]))
        truss = self.model.live(self.run)
        walk, prices = new_walk(truss, _draw_style(rng)), self.problem.prices()
        work = int(_STEPS_PER_VISIT * self._population.work(task, 4 * len(truss.ties.edge)))
        course = np.array(start, np.int32), self._targets, work
        count = anneal(truss, walk, new_rng(task.seed), prices, *course, self.run.stop)
        if count < 0:
            return task.best
        picks = walk.best[:count].tolist()
        if self.model.kind.grows:
            picks += self._proof.fillers(picks, self._with(picks).vertices["inside"])
        return picks

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        self._population.select(found)
        self._found = found
        return []

    def prove(self, findings: Findings) -> None:
        self._proof.explore(findings)

    @cached_property
    def _targets(self) -> np.ndarray:
        """All who could follow, those nearest to it first."""
        ties, edges, vertices, *_ = self.model.initial(self.run)
        if not self.model.kind.grows:
            could, distance = vertices["inside"], vertices["degree"]
        else:
            last_layer = np.zeros(len(vertices), np.int64)
            for ends in (ties.tail, ties.head):
                np.maximum.at(last_layer, ends, edges["rank"] >> 32)
            could = ~vertices["inside"] & (self.model.graph.degrees() > self.model.need)
            distance = -last_layer
        order = np.argsort(distance, kind="stable")
        return order[could[order]].astype(np.int32)

    def _with(self, picks: list[int]) -> LiveTruss:
        truss = self.model.live(self.run)
        self._toggle(truss, picks, only_idle=False)
        return truss

    def _toggle(self, truss: LiveTruss, picks: list[int], only_idle: bool) -> None:
        vertices, never = np.array(picks, np.int32), new_stop_flag()
        for start in range(0, len(picks), _TOGGLES_PER_CALL):
            self._raise_if_overdue()
            toggle_each(truss, vertices[start : start + _TOGGLES_PER_CALL], only_idle, never)

    def _raise_if_overdue(self) -> None:
        if self.run.stop[0]:
            self._give_up_at = min(self._give_up_at, self.run.seconds + _GRACE_SECONDS)
            if self.run.seconds >= self._give_up_at:
                raise Stopped

    def _measure(self, picks: frozenset[int]) -> int:
        return self._proof.gain_at(int(self._with(sorted(picks)).totals[SIZE]), len(picks))


def _draw_style(rng: np.random.Generator) -> Style:
    return Style(
        heat=log_uniform(rng, 0.3, 3),
        share_near_picks=rng.uniform(0.3, 0.9),
        most_in_proposal=round(log_uniform(rng, 3, 24)),
        leniency=rng.uniform(0.3, 0.9),
    )

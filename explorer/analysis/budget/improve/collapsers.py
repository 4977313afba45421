"""Search and proof for the collapsers of a k-core, on the core alone."""

import numpy as np

from explorer.analysis.budget.core_models import CollapsedCore
from explorer.analysis.budget.improve.population import Population, log_uniform
from explorer.analysis.budget.improve.search_strategy import Findings, SearchStrategy, Task
from explorer.analysis.budget.model import BudgetProblem
from explorer.control import Run
from explorer.kernels.common.build import build_csr
from explorer.kernels.common.csr import induced, slot_rows
from explorer.kernels.common.rng import new_rng
from explorer.kernels.core.search.collapse_losses import weigh
from explorer.kernels.core.search.collapse_proof import (
    EXHAUSTED,
    IMPROVED,
    explore,
    most_gain,
    new_branches,
)
from explorer.kernels.core.search.collapse_walk import anneal, new_walk
from explorer.kernels.core.search.trail import (
    DEPTH,
    Trail,
    gain_of,
    new_trail,
    push,
    push_all,
    rewind,
)
from explorer.rules.support import support_within

_HEAT = (0.2, 2.0)
_SHARE_OVERSPENDING = 0.75
_OVERSPENDING = (1.1, 1.8)
"""The first half of such a walk has this many times the budget."""
_MOST_CUTS = 10
_NO_LOSS = 1e-9
_WORK_BETWEEN_REPORTS = 20_000_000
_WORK_IF_TINY = 200_000_000


class CollapserStrategy(SearchStrategy):
    model: CollapsedCore
    rounds = 8
    walks_beside_proof = True

    def __init__(self, problem: BudgetProblem, run: Run) -> None:
        super().__init__(problem, run)
        graph, rule, slack = self.model.graph, self.model.rule, self.model.slack
        core, _ = induced(graph.csr, self.model.before)
        # Hubs first: they dominate many others in a proof, and victims are drawn from the end.
        order = np.argsort(-np.diff(core.indptr), kind="stable")
        # One who stays without a neighbour can neither fall nor make another fall.
        order = order[: np.count_nonzero(np.diff(core.indptr))]
        self._vertices = np.flatnonzero(self.model.before)[order]
        self._number = np.full(graph.n, -1, np.int32)
        self._number[self._vertices] = np.arange(len(order))
        renumbered, rows = self._number[self.model.before], slot_rows(core)
        once = rows < core.indices
        self._csr = build_csr(len(order), renumbered[rows[once]], renumbered[core.indices[once]])
        self._weights = support_within(graph, rule.support, self._vertices, self._csr).weights
        self._values = None if self.model.values is None else self.model.values[self._vertices]
        # One who needs nothing never falls, and so must not look fragile to a walk or a bound.
        never_falls = np.iinfo(slack.dtype).max // 8
        self._slack = np.where(rule.need > 0, slack, never_falls)[self._vertices]
        self._cost = problem.cost[self._vertices]
        self._population = Population(self)

    def gain(self, picks: list[int]) -> int:
        trail = self._trail(picks)
        fallen = self._vertices[trail.fallen[: trail.starts[trail.totals[DEPTH]]]]
        return self.model.worth(fallen) - self.model.worth(np.array(picks, np.int32))

    def ceiling(self) -> int:
        if not self.most_picks or not len(self._vertices):
            return 0
        trail = self._trail([])
        return min(most_gain(trail, new_branches(trail)), self.ceiling_of_one_pick())

    def is_tiny(self) -> bool:
        return self.has_fewer_choices_than(_WORK_IF_TINY / (len(self._csr.indices) + 100))

    def trim(self, picks: list[int]) -> list[int]:
        """Halves share the removal of the other half, so each pick falls about log b times."""
        trail = self._trail([])

        def needed(some: np.ndarray) -> np.ndarray:
            depth, gain = trail.totals[DEPTH], gain_of(trail)
            if len(some) == 1:
                push(trail, int(some[0]))
                brings_someone = gain_of(trail) > gain
                rewind(trail, depth)
                return some if brings_someone else some[:0]
            early, late = some[: len(some) // 2], some[len(some) // 2 :]
            push_all(trail, early, len(early))
            late = needed(late)
            rewind(trail, depth)
            push_all(trail, late, len(late))
            early = needed(early)
            rewind(trail, depth)
            return np.append(early, late)

        return self._vertices[needed(self._number[picks])].tolist() if picks else []

    def walk(self, task: Task) -> list[int]:
        rng, walk_rng = np.random.default_rng(task.seed), new_rng(task.seed)
        work = self._population.work(task, len(self._csr.indices))

        def walked(start: list[int], limit: float, work: int) -> np.ndarray:
            trail = self._trail(start)._replace(limit=limit)
            walk = new_walk(trail, walk_rng, self.run.stop)
            return walk.best[
                : anneal(trail, walk, work, log_uniform(rng, *_HEAT) * self.usual_value)
            ]

        start = self._population.start(task)
        if rng.random() < _SHARE_OVERSPENDING:
            # A group that falls only to a joint attack is easier to find with picks to spare.
            work //= 2
            too_many = walked(start, self.limit * rng.uniform(*_OVERSPENDING), work)
            start = self._vertices[self._cut_back(too_many)].tolist()
        return self._vertices[walked(start, self.limit, work)].tolist()

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        self._population.select(found)
        return []

    def prove(self, findings: Findings) -> None:
        trail = self._trail([])
        branches = new_branches(trail)
        while not self.run.stop[0] and findings.gain < findings.upper_bound:
            outcome = explore(trail, branches, findings.gain, _WORK_BETWEEN_REPORTS, self.run.stop)
            if outcome == IMPROVED:
                picks = trail.fallen[trail.starts[: trail.totals[DEPTH]]]
                findings.offer(self._vertices[picks].tolist())
            elif outcome == EXHAUSTED:
                findings.tighten(findings.gain)
            findings.tell()

    def _cut_back(self, picks: np.ndarray) -> np.ndarray:
        """Drop the picks that lose least for their cost, a few at a time, until the rest fit."""
        trail, depths = self._trail([]), np.empty(64, np.int64)
        picks = picks[self._cost[picks] <= self.limit]
        for cuts_left in range(_MOST_CUTS - 1, -1, -1):
            share = self._cost[picks] / self.limit
            excess = share.sum() - 1
            if excess <= 0:
                break
            losses = np.zeros(len(picks))
            weigh(trail, picks, losses, depths, self.run.stop)
            order = np.argsort(share / np.maximum(losses, _NO_LOSS), kind="stable")
            allowed = 1 + excess * cuts_left / (cuts_left + 1)
            picks = picks[order[np.cumsum(share[order]) <= allowed]]
        return picks

    def _trail(self, picks: list[int]) -> Trail:
        trail = new_trail(
            self._csr, self._weights, self._values, self._slack, self._cost, self.limit
        )
        push_all(trail, self._number[picks], len(picks))
        return trail

"""Search and proof for the anchors of a k-core, on the residual graph."""

import math
from functools import cached_property

import numpy as np

from explorer.analysis.budget.improve.anchor_milp import AnchorMilp
from explorer.analysis.budget.improve.milp import maximise
from explorer.analysis.budget.improve.population import Population, log_uniform
from explorer.analysis.budget.improve.reduction import reduce
from explorer.analysis.budget.improve.regions import Pool, regions_of
from explorer.analysis.budget.improve.search_strategy import Findings, SearchStrategy, Task
from explorer.analysis.budget.model import BudgetProblem
from explorer.analysis.control import Run
from explorer.kernels.common.rng import new_rng
from explorer.kernels.core.search.anchor_walk import anneal
from explorer.kernels.core.search.patches import new_walk
from explorer.kernels.core.search.residual import (
    ANCHORS,
    FOLLOWER,
    GAIN,
    State,
    drop_idle,
    load,
    new_state,
)

_HEAT = (0.3, 3.0)
_LARGEST_PATCH = (4, 24)
_SHARE_FROM_DEEPEST, _SHARE_ON_SMALLER_BUDGET = 0.3, 0.3
_DEEPEST_PER_K = (2, 15)
_LEAST_POOL, _POOL_PER_PICK = 200, 3
_TINY_FOLLOWERS, _TINY_TIES = 24, 400
MOST_TIES_IN_MILP = 2_000_000
"""Beyond this HiGHS would take gigabytes and still not finish its first relaxation."""
_MOST_TRIES = 50
"""A try is repeated only if rounding flattered its solution."""
_SOLVER_ERROR = 1e-3


class AnchorStrategy(SearchStrategy):
    rounds = 8
    walks_beside_proof = True

    def __init__(self, problem: BudgetProblem, run: Run) -> None:
        super().__init__(problem, run)
        self._residual, self._vertices = reduce(problem, SearchStrategy(problem, run).most_picks)
        self._number = np.full(self.model.graph.n, -1, np.int32)
        self._number[self._vertices] = np.arange(len(self._vertices))
        self._ties = int(self._residual.indptr[self._residual.candidate_followers])
        self._dearness = 2 * np.log2(self._residual.price)
        self._population = Population(self)
        self._pool = self._new_pool()
        self._regions = self._no_regions = self._pool.packed()
        self._rounds_done = 0

    @cached_property
    def candidates(self) -> np.ndarray:
        return self._vertices[self._residual.price <= self._residual.budget]

    def gain(self, picks: list[int]) -> int:
        state = self._state(picks)
        numbers = self._numbers(picks)
        freed = self._vertices[numbers[state.role[numbers] == FOLLOWER]]
        return int(state.totals[GAIN]) - self.model.worth(freed)

    def ceiling(self) -> int:
        if not self.most_picks:
            return 0
        could_follow = self._vertices[: self._residual.candidate_followers]
        return min(self.model.worth(could_follow), self.ceiling_of_one_pick())

    def is_tiny(self) -> bool:
        return self._residual.candidate_followers <= _TINY_FOLLOWERS and self._ties <= _TINY_TIES

    def trim(self, picks: list[int]) -> list[int]:
        state = self._state(picks)
        drop_idle(self._residual, state)
        kept = set(self._vertices[state.anchors[: state.totals[ANCHORS]]].tolist())
        return [vertex for vertex in picks if vertex in kept]

    def walk(self, task: Task) -> list[int]:
        rng = np.random.default_rng(task.seed)
        residual, start = self._residual, self._population.start(task)
        regions = self._regions if start else self._no_regions
        if not start and rng.random() < _SHARE_FROM_DEEPEST:
            # When the k-core is empty, the best group may be so large that no part stands alone.
            count = int(self.model.rule.usual_need * log_uniform(rng, *_DEEPEST_PER_K))
            start = self._vertices[: min(count, residual.candidate_followers)].tolist()
        elif not start and rng.random() < _SHARE_ON_SMALLER_BUDGET:
            # This finds small regions that the whole budget would crowd out.
            residual = residual._replace(budget=int(residual.budget * rng.uniform(0.3, 1)))
        largest_patch = int(log_uniform(rng, *_LARGEST_PATCH))
        walk = new_walk(new_rng(task.seed), largest_patch, self._dearness)
        work = self._population.work(task, self._ties)
        heat = log_uniform(rng, *_HEAT) * self.usual_value
        count = anneal(residual, self._state(start), walk, regions, work, heat, self.run.stop)
        return self._in_order(self._vertices[walk.best[:count]].tolist())

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        for picks in found:
            state = self._state(picks)
            drop_idle(self._residual, state)
            self._pool.add(regions_of(self._residual, state))
        combined = self._in_order(self._vertices[self._pool.knapsack()].tolist())
        self._population.select([*found, combined])
        self._regions = self._pool.packed()
        self._rounds_done += 1
        if self._rounds_done % (2 * self.rounds) == self.rounds:
            self._pool = self._new_pool()
        return [combined]

    def prove(self, findings: Findings) -> None:
        if self._ties > MOST_TIES_IN_MILP:
            return
        cost = self.problem.cost[self._vertices]
        milp = AnchorMilp(self._residual, cost, self.limit, self.most_picks)

        def listen(bound: float, solution: np.ndarray | None) -> None:
            if solution is not None:
                picks = self._vertices[milp.anchors_of(solution)].tolist()
                findings.offer(self._in_order(picks))
                milp.cut_off(solution, self.fits(picks))
            if math.isfinite(bound):
                findings.tighten(math.floor(bound + _SOLVER_ERROR) * milp.gain_per_step)
            findings.tell()

        def is_over() -> bool:
            return bool(self.run.stop[0]) or findings.gain >= findings.upper_bound

        for _ in range(_MOST_TRIES):
            cuts = milp.cuts
            if not is_over():
                maximise(milp.starting_from(self._state(findings.picks).role), listen, is_over)
            if milp.cuts == cuts:
                break

    def _new_pool(self) -> Pool:
        return Pool(self._residual, max(_LEAST_POOL, _POOL_PER_PICK * self.most_picks))

    def _numbers(self, picks: list[int]) -> np.ndarray:
        numbers = self._number[picks]
        return numbers[numbers >= 0]

    def _state(self, picks: list[int]) -> State:
        state = new_state(self._residual)
        load(self._residual, state, self._numbers(picks))
        return state

    def _in_order(self, picks: list[int]) -> list[int]:
        """The picks that have followers, those that work together side by side, the best first."""
        regions = regions_of(self._residual, self._state(picks))
        numbers = dict.fromkeys(v for region in regions for v in sorted(region.anchors))
        return self._vertices[list(numbers)].tolist()

"""Search and proof for the anchors of a k-core, on the residual graph."""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from explorer.analysis.budget.improve.anchor_milp import AnchorMilp
from explorer.analysis.budget.improve.milp import maximise
from explorer.analysis.budget.improve.population import Population, log_uniform
from explorer.analysis.budget.improve.reduction import reduce, without_weak_anchors
from explorer.analysis.budget.improve.regions import Pool, regions_of
from explorer.analysis.budget.improve.search_strategy import Findings, SearchStrategy, Task
from explorer.analysis.budget.model import BudgetProblem
from explorer.control import Run
from explorer.kernels.common.rng import new_rng
from explorer.kernels.core.search.anchor_flips import Schedule, anneal_flips, new_flips
from explorer.kernels.core.search.anchor_walk import anneal
from explorer.kernels.core.search.patches import new_walk
from explorer.kernels.core.search.residual import (
    ANCHORS,
    FOLLOWER,
    GAIN,
    OUT,
    State,
    drop_idle,
    load,
    new_state,
)

_HEAT = (0.3, 3.0)
_LARGEST_PATCH = (4, 24)
_SHARE_FROM_DEEPEST, _SHARE_ON_SMALLER_BUDGET = 0.3, 0.3
_DEEPEST_PER_K = (2, 15)
_LEAST_PICKS_FOR_FLIPS, _LEAST_SWEEPS, _SHARE_OF_FLIPS = 50, 1000, 0.7
"""With fewer picks a penalty cannot steer their number, and with fewer sweeps nothing settles."""
_FLIP_HEAT, _FLIP_CREDIT = (0.065, 0.085), (0.5, 0.7)
_HEAT_AFTER_FLIPS, _WORK_SHARE_AFTER_FLIPS = (0.1, 0.4), 0.25
"""A warmer walk would undo what the flips found, and a longer one adds little."""
_LEAST_POOL, _POOL_PER_PICK = 200, 3
_TINY_FOLLOWERS, _TINY_TIES = 24, 400
MOST_TIES_IN_MILP = 2_000_000
"""Beyond this HiGHS would take gigabytes and still not finish its first relaxation."""
_MOST_TRIES = 50
"""A try is repeated only if rounding flattered its solution."""
_LEAST_SHRINKING, _MOST_SHARE_OF_TIES = 0.9, 0.5
"""Weak anchors are excluded again while that leaves less than the first share of the ties. What is
left gets a program of its own only below the second, as it delays the whole one."""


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
        self._was_in = np.zeros(len(self._vertices), np.bool_)

    @cached_property
    def candidates(self) -> np.ndarray:
        return self._vertices[self._residual.price <= self._residual.budget]

    @cached_property
    def _counts_people(self) -> bool:
        """Whether all followers are worth the same, and all anchors cost the same."""
        return self.model.values is None and len(np.unique(self.problem.cost[self.candidates])) == 1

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
        work, heats = self._population.work(task, self._ties), _HEAT
        if self._suits_flips(work) and rng.random() < _SHARE_OF_FLIPS:
            start, heats = self._after_flips(start, work, rng), _HEAT_AFTER_FLIPS
            work = int(work * _WORK_SHARE_AFTER_FLIPS)
        elif not start and rng.random() < _SHARE_FROM_DEEPEST:
            # When the k-core is empty, the best group may be so large that no part stands alone.
            count = int(self.model.rule.usual_need * log_uniform(rng, *_DEEPEST_PER_K))
            start = self._vertices[: min(count, residual.candidate_followers)].tolist()
        elif not start and rng.random() < _SHARE_ON_SMALLER_BUDGET:
            # This finds small regions that the whole budget would crowd out.
            residual = residual._replace(budget=int(residual.budget * rng.uniform(0.3, 1)))
        largest_patch = int(log_uniform(rng, *_LARGEST_PATCH))
        walk = new_walk(new_rng(task.seed), largest_patch, self._dearness)
        heat = log_uniform(rng, *heats) * self.usual_value
        count = anneal(residual, self._state(start), walk, regions, work, heat, self.run.stop)
        return self._in_order(self._vertices[walk.best[:count]].tolist())

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        self._was_in[:] = False
        for picks in found:
            state = self._state(picks)
            drop_idle(self._residual, state)
            self._was_in |= state.role != OUT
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
        if self._counts_people and not self.is_tiny():
            self._prove_among_strong_anchors(findings)
        self._solve(findings, self, 0)

    def _suits_flips(self, work: int) -> bool:
        return (
            self.most_picks >= _LEAST_PICKS_FOR_FLIPS
            and work >= _LEAST_SWEEPS * len(self._vertices)
            and self._residual.weights.gives is None
            and self._counts_people
        )

    def _after_flips(self, picks: list[int], work: int, rng: np.random.Generator) -> list[int]:
        """Anchors annealed from some picks, or else from all who could follow.

        From picks, only those move who are in some answer of the last round. That combines the
        best parts of those answers, and each sweep is shorter.
        """
        residual, flips = self._residual, new_flips(self._residual, rng)
        start, movable = np.arange(residual.candidate_followers), np.arange(len(self._vertices))
        if picks and self._rounds_done:
            is_in = self._state(picks).role != OUT
            start, movable = np.flatnonzero(is_in), np.flatnonzero(is_in | self._was_in)
        credit, heat = rng.uniform(*_FLIP_CREDIT), rng.uniform(*_FLIP_HEAT)
        schedule, draws = Schedule(self.most_picks, credit, heat, work), rng.integers(2**63)
        anneal_flips(residual, flips, start, movable, schedule, new_rng(int(draws)), self.run.stop)
        return self._vertices[flips.best > 0].tolist() or picks

    def _prove_among_strong_anchors(self, findings: Findings) -> None:
        """Bound the gain by a far smaller program, where followers come in many small groups.

        Dropping an anchor that holds at most some worth loses no more than that. So the best gain
        without such anchors is a bound, if each unused pick is credited with that worth. It is
        apt to be met if the worth is what one more pick would gain.
        """
        cost = self.problem.cost[self.candidates[0]]
        one_more = replace(self.problem, budget=self.problem.budget + cost)
        picks = findings.picks
        worth = self.gain(SearchStrategy(one_more, self.run).topped_up(picks)) - self.gain(picks)
        # Top-ups at that worth can run out before the budget does. One less is then the right one.
        for spare_worth in range(worth, max(worth - 2, 0), -1):
            if findings.gain >= findings.upper_bound:
                return
            strong = self._without_weak_anchors(spare_worth)
            if not strong._ties or not strong.most_picks:
                findings.tighten(spare_worth * self.most_picks)
            elif strong._ties < _MOST_SHARE_OF_TIES * self._ties:
                self._solve(findings, strong, spare_worth)

    def _without_weak_anchors(self, worth: int) -> "AnchorStrategy":
        strong, ties_before = self, math.inf
        while 0 < strong._ties < _LEAST_SHRINKING * ties_before and not self.run.stop[0]:
            ties_before, state = strong._ties, (strong.problem, strong._residual, strong._vertices)
            strong = AnchorStrategy(without_weak_anchors(*state, worth), self.run)
        return strong

    def _solve(self, findings: Findings, among: "AnchorStrategy", spare_worth: int) -> None:
        """Solve the integer program on the residual graph of ``among``."""
        cost = among.problem.cost[among._vertices]
        milp = AnchorMilp(among._residual, cost, self.limit, self.most_picks, spare_worth)

        def listen(bound: float, solution: np.ndarray | None) -> None:
            if solution is not None:
                picks = among._vertices[milp.anchors_of(solution)].tolist()
                ordered = self._in_order(picks)
                findings.offer(self.topped_up(ordered) if spare_worth else ordered)
                milp.cut_off(solution, self.fits(picks))
            if math.isfinite(bound):
                findings.tighten(milp.most_gain(bound))
            findings.tell()

        def is_over() -> bool:
            return bool(self.run.stop[0]) or findings.gain >= findings.upper_bound

        for _ in range(_MOST_TRIES):
            cuts = milp.cuts
            if not is_over():
                start = [v for v in findings.picks if among.problem.cost[v] <= self.limit]
                maximise(milp.starting_from(among._state(start).role), listen, is_over)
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

"""Which ties to cut. Each method chooses targets, and then cuts what it takes to drop each."""

import numpy as np

from explorer.analysis.budget.improve.population import Population, log_uniform
from explorer.analysis.budget.improve.search_strategy import Findings, Task
from explorer.analysis.budget.model import BudgetProblem
from explorer.analysis.budget.ties.kinds import ends_of, pick_of
from explorer.analysis.budget.ties.model import TieModel, TieStrategy, part_of
from explorer.control import Run
from explorer.kernels.common.csr import slot_rows
from explorer.kernels.common.rng import new_rng
from explorer.kernels.ties import cuts
from explorer.kernels.ties.cuts import FALLEN, SPENT, TARGETS, Cascade

_HEAT = 0.3, 3.0
"""In followers. No one heat did best on three social networks, so each walk draws its own."""
_WORK_SHARE = 0.6
"""Of the work of a walk for collapsers. A step here is undone, which that count leaves out."""
_MOST_LISTS_IF_TINY = 2_000
"""A proof tries this many lists of targets in less time than the walks take."""
_MOST_REMEMBERED = 500_000
"""Sets of leavers that a proof has been through. Beyond this it may go through some twice."""


class Targets:
    """The core alone, and the way between targets in it and ties of the graph."""

    def __init__(self, model: TieModel, budget: int, allowed: np.ndarray) -> None:
        self._model, self._n = model, model.graph.n
        self._vertices = np.flatnonzero(model.before)
        csr, self._place = part_of(model.graph.csr, self._vertices)
        self.budget = min(budget, len(csr.indices) // 2)
        need = model.rule.need[self._vertices]
        self._price = (np.diff(csr.indptr) - need + 1).astype(np.int32)
        cuttable = np.empty(0, np.bool_)
        if model.kind.barred or not allowed.all() or not need.all():
            ends = self._vertices[slot_rows(csr)], self._vertices[csr.indices]
            cuttable = np.isfinite(
                model.kind.cost(pick_of(*ends, self._n), np.where(allowed, 1.0, np.inf))
            )
        order = np.argsort(self._price, kind="stable").astype(np.int32)
        order = order[(need > 0)[order] & allowed[self._vertices[order]]]
        self.core = cuts.Core(csr, cuttable, model.values_of(self._vertices), order)

    def after(self, targets: np.ndarray) -> Cascade:
        cascade = cuts.new_cascade(self._price)
        cuts.replay(self.core, cascade, targets, self.budget)
        return cascade

    def fallen(self, cascade: Cascade) -> np.ndarray:
        return self._vertices[cascade.fallen[: cascade.counts[FALLEN]]]

    def of(self, picks: list[int]) -> np.ndarray:
        """Targets that do what some cuts do: their ends that leave, in the order of leaving."""
        peeled = self._model.kind.apply(self._model.rule, picks)
        ends = np.unique(ends_of(picks, self._n))
        ends = ends[~peeled.inside[ends] & self._model.before[ends]]
        return self._place[ends[np.argsort(peeled.wave[ends], kind="stable")]]

    def picks(self, cascade: Cascade) -> list[int]:
        """Each target's cuts. Ties to those who stay to the end are taken last."""
        (indptr, indices), cuttable = self.core.csr, self.core.cuttable
        count = cascade.counts[FALLEN]
        turn = np.full(len(self._price), count)
        turn[cascade.fallen[:count]] = np.arange(count)
        picks: list[int] = []
        for target, paid in zip(
            cascade.targets[: cascade.counts[TARGETS]], cascade.paid, strict=False
        ):
            row = slice(indptr[target], indptr[target + 1])
            friends = indices[row][cuttable[row]] if len(cuttable) else indices[row]
            friends = friends[turn[friends] > turn[target]]
            friends = friends[np.argsort(turn[friends], kind="stable")][:paid]
            picks += pick_of(self._vertices[target], self._vertices[friends], self._n).tolist()
        return picks


class CutTiesModel(TieModel):
    def greedy_picks(self, budget: int, allowed: np.ndarray, run: Run) -> list[int]:
        """Take the target that drops the most for each cut, round by round."""
        targets = Targets(self, budget, allowed)
        cascade = targets.after(np.empty(0, np.int32))
        beaten = np.empty(len(cascade.price), np.bool_)
        while not run.stop[0]:
            best = cuts.best_target(targets.core, cascade, targets.budget, beaten, run.stop)
            if best < 0:
                break
            cuts.push(targets.core, cascade, best)
        return targets.picks(cascade)

    def baseline_order(self, baseline: str, problem: BudgetProblem, run: Run) -> np.ndarray:
        """Random ties of the core."""
        first, second = self.graph.ends()
        ties = pick_of(first, second, self.graph.n)[self.before[first] & self.before[second]]
        return np.random.default_rng(problem.seed).permutation(ties)


class CuttingStrategy(TieStrategy):
    def __init__(self, problem: BudgetProblem, run: Run) -> None:
        super().__init__(problem, run)
        self._targets = Targets(self.model, self.most_picks, self.allowed)
        self._population = Population(self)

    def ceiling(self) -> int:
        core, budget = self._targets.core, self._targets.budget
        price = self._targets.after(np.empty(0, np.int32)).price
        if not len(core.by_price) or price[core.by_price[0]] > budget:
            return 0
        return self.model.worth(self.model.before & (self.model.rule.need > 0))

    def is_tiny(self) -> bool:
        count, budget = len(self._targets.core.by_price), self._targets.budget
        return min(count ** min(budget, 20), 2 ** min(count, 20)) <= _MOST_LISTS_IF_TINY

    def walk(self, task: Task) -> list[int]:
        targets, rng = self._targets, np.random.default_rng(task.seed)
        cascade = targets.after(targets.of(self._population.start(task)))
        lists = np.zeros((3, min(targets.budget, len(cascade.price)) + 1), np.int32)
        work = int(_WORK_SHARE * self._population.work(task, len(targets.core.csr.indices)))
        heat, state = log_uniform(rng, *_HEAT), new_rng(task.seed)
        cuts.anneal(targets.core, cascade, lists, targets.budget, heat, work, state, self.run.stop)
        return targets.picks(cascade)

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        self._population.select(found)
        return []

    def prove(self, findings: Findings) -> None:
        """Try every list of targets. What can follow depends on who has left and at what cost."""
        targets, stop = self._targets, self.run.stop
        core, budget = targets.core, targets.budget
        cascade = targets.after(np.empty(0, np.int32))
        cheapest: dict[bytes, int] = {}

        def affordable() -> list[int]:
            price = cascade.price[core.by_price]
            is_open = (price > 0) & (price <= budget - cascade.counts[SPENT])
            return core.by_price[is_open][np.argsort(-price[is_open], kind="stable")].tolist()

        branches = [affordable()]
        while branches and not stop[0] and findings.gain < findings.upper_bound:
            cuts.pop_to(core, cascade, len(branches) - 1)
            if not branches[-1]:
                branches.pop()
            elif cuts.can_push(core, cascade, target := branches[-1].pop(), budget):
                cuts.push(core, cascade, target)
                fallen, spent = np.sort(targets.fallen(cascade)), int(cascade.counts[SPENT])
                if cheapest.get(key := fallen.tobytes(), budget + 1) <= spent:
                    continue
                if len(cheapest) < _MOST_REMEMBERED:
                    cheapest[key] = spent
                if self.model.worth(fallen) > findings.gain:
                    findings.offer(targets.picks(cascade))
                findings.tell()
                branches.append(affordable())
        if not stop[0]:
            findings.tighten(findings.gain)

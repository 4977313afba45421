"""Which ties to add. A method chooses who joins, and then pairs up the friends that they lack."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from explorer.analysis.budget.improve.population import log_uniform
from explorer.analysis.budget.improve.search_strategy import Findings, Task
from explorer.analysis.budget.model import BudgetProblem
from explorer.analysis.budget.ties.adding_milp import prove_joiners
from explorer.analysis.budget.ties.kinds import NewTies, pick_of
from explorer.analysis.budget.ties.model import TieModel, TieStrategy
from explorer.analysis.budget.ties.pairing import Pairing
from explorer.analysis.budget.ties.shells import Shells
from explorer.control import Run
from explorer.kernels.common.rng import new_rng
from explorer.kernels.ties import joiners as walk

_WORK_PER_WALK = 16_000_000
"""In neighbours visited. On three social networks, four times as much gained under 1%."""
_VISITS_PER_TIE = 20, 3_000
"""The least and the most for each tie among the outsiders, whatever the above."""
_STRETCHES = 16
"""A walk's pieces are harvested this many times."""
_COLD, _WARM, _HOT = 0.08, 0.3, 0.7
"""In missing friends. Cold keeps small dense pieces, and heat finds large sprawling ones."""
_TINY = 12, 60
"""A proof is quicker than the walks with this many outsiders, or outsiders times ties."""


class AddedTies(TieModel):
    kind: NewTies

    def greedy_picks(self, budget: int, allowed: np.ndarray, run: Run) -> list[int]:
        """Wear down each of the nearest shells, and keep the best pieces met on the way."""
        shells = Shells(self, budget, allowed)
        stages = [stage for start in shells.starts for stage in shells.worn_down(start, run.stop)]
        return [] if run.stop[0] else shells.best_within_budget(stages, run.stop).picks

    def baseline_order(self, baseline: str, problem: BudgetProblem, run: Run) -> np.ndarray:
        """Random ties from someone outside the core to anyone."""
        rng, n = np.random.default_rng(problem.seed), self.graph.n
        allowed = np.isfinite(problem.cost)
        pairing, everyone = Pairing(self.graph, self.kind, allowed), np.ones(n, np.bool_)
        outsiders = np.flatnonzero(~self.before & allowed).tolist()
        picks: dict[int, None] = {}
        while outsiders and len(picks) < problem.budget and not run.stop[0]:
            place = int(rng.integers(len(outsiders)))
            offers = pick_of(outsiders[place], pairing.partners(outsiders[place], everyone), n)
            offers = offers[~np.isin(offers, list(picks))]
            if len(offers):
                picks[int(rng.choice(offers))] = None
            else:
                outsiders[place] = outsiders[-1]
                outsiders.pop()
        return np.array(list(picks), np.int64)


class AddingStrategy(TieStrategy):
    model: AddedTies

    def __init__(self, problem: BudgetProblem, run: Run) -> None:
        super().__init__(problem, run)
        self._shells = Shells(self.model, self.most_picks, self.allowed)

    @cached_property
    def _could_join(self) -> np.ndarray:
        """Nobody gets more than b new ties, so each joiner is in the core with needs b lower."""
        rule = self.model.rule
        need = np.where(self.allowed, rule.need_with_help(self.most_picks), rule.need)
        return np.flatnonzero((rule.peel_to(need)[1] >= 0) & ~self.model.before)

    def ceiling(self) -> int:
        return self.model.worth(self._could_join)

    def is_tiny(self) -> bool:
        count = len(self._could_join)
        return count <= _TINY[0] or count * self.most_picks <= _TINY[1]

    def prove(self, findings: Findings) -> None:
        prove_joiners(self, self._shells.pairing, self._could_join, findings)

    def walk(self, task: Task) -> list[int]:
        """Half of the walks wear down a shell, and half vary the best joiners so far."""
        shells, rng = self._shells, np.random.default_rng(task.seed)
        if not len(shells.vertices):
            return task.best
        best = shells.joiners_of(task.best)
        if task.round and task.turn % 2:
            start, heat, reward = best, log_uniform(rng, _WARM, _HOT), 0.7
        else:
            start = shells.starts[(task.turn + task.turn // 4 + task.round) % len(shells.starts)]
            heat, reward = log_uniform(rng, _COLD, _HOT), 2.0
        # Aiming above the budget lets a piece that needs all of it be seen whole.
        aim = shells.missing_per_tie(best, len(task.best)) * self.most_picks
        aim = round(aim * (rng.choice([1, 1, 1.2, 0.7]) if start is not best else 1))
        least, most = (
            visits * (len(shells.outsiders.csr.indices) + 50) for visits in _VISITS_PER_TIE
        )
        work = int(task.effort * min(max(_WORK_PER_WALK, least), most))
        stages = list(self._stages(start, aim, heat, reward, work, task.seed))
        found = shells.best_within_budget([best, *stages], self.run.stop)
        return found.picks if found.value >= shells.value_of(best) else task.best

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        stages = [self._shells.joiners_of(picks) for picks in found]
        stages.sort(key=self._shells.value_of, reverse=True)
        return [self._shells.best_within_budget(stages, self.run.stop).picks]

    def _stages(
        self, start: np.ndarray, aim: int, heat: float, reward: float, work: int, seed: int
    ) -> Iterable[np.ndarray]:
        """After each stretch: the joiners then, and the best that fitted the aim during it."""
        outsiders, rng, stop = self._shells.outsiders, new_rng(seed), self.run.stop
        joiners = walk.new_joiners(outsiders)
        walk.become(outsiders, joiners, start)
        joiners.amounts[walk.REWARD] = reward
        for stretch in range(_STRETCHES):
            joiners.amounts[walk.BEST_VALUE] = joiners.counts[walk.BEST_SIZE] = 0
            cooled = heat * (1 - 0.6 * stretch / _STRETCHES)
            walk.anneal(outsiders, joiners, aim, cooled, 1.0, work // _STRETCHES + 1, rng, stop)
            if stop[0]:
                return
            yield joiners.members[: joiners.counts[walk.SIZE]].copy()
            yield joiners.best[: joiners.counts[walk.BEST_SIZE]].copy()

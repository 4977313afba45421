"""The moves and bounds that "search" and "exact" use on one question.

`SearchStrategy` is right for any model, as it needs only the definition, but it peels the whole
graph at each step. A problem overrides what it can do faster. Once the run has stopped, any step
that is long may raise `Stopped`, and the best answer so far stands.
"""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import ClassVar, Protocol

import numpy as np

from explorer.analysis.budget.model import BudgetProblem
from explorer.control import Run, Stopped
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices

_PEELED_PER_WALK = 2_000_000
_PEELED_IF_TINY = 10_000_000
_PEEL_OVERHEAD = 2_000
"""What a call from Python costs, in vertices and edges peeled."""


@dataclass(frozen=True)
class Task:
    """One walk. Its outcome depends on these fields and `SearchStrategy.learn`, not on a clock."""

    round: int
    turn: int
    """The task's place in its round."""
    seed: int
    """Below 2**63, and different for each task."""
    best: list[int]
    """The best picks at the start of the round."""
    effort: float
    """How long to walk: 1 by default, and more in the later rounds under a time limit."""


class Findings(Protocol):
    """Where a proof delivers. Any thread may call it."""

    picks: list[int]
    gain: int
    upper_bound: int

    def offer(self, picks: list[int]) -> None:
        """Propose picks within the budget. They are kept and reported if they are better."""

    def tighten(self, upper_bound: int) -> None:
        """State that no picks gain more than this or than `gain`, whichever is larger."""

    def tell(self, fraction: float | None = None) -> None:
        """Report progress, with the share of the proof that is done if that is known."""


class SearchStrategy:
    rounds: ClassVar[int] = 4
    walks_per_round: ClassVar[int] = 8
    """These two make the default effort. The walks of a round run in parallel."""
    walks_beside_proof: ClassVar[bool] = False
    """Whether `prove` keeps to one core and frees the GIL, so that the others can go on walking."""

    def __init__(self, problem: BudgetProblem, run: Run) -> None:
        self.problem = problem
        self.model = problem.model
        self.run = run
        self.limit = problem.prices().left
        """The most that all picks together may cost."""

    @cached_property
    def candidates(self) -> np.ndarray:
        """Picks within the budget, among which some best choice lies."""
        candidates = self.model.candidates()
        return candidates[self.problem.cost_of(candidates) <= self.limit]

    @cached_property
    def most_picks(self) -> int:
        with np.errstate(over="ignore"):
            totals = np.cumsum(np.sort(self.problem.cost_of(self.candidates)))
        return int(np.searchsorted(totals, self.limit, side="right"))

    @cached_property
    def usual_value(self) -> float:
        """What a follower adds to the gain, on average. Annealing measures its heat in this."""
        if self.model.values is None:
            return 1.0
        values = self.model.values[self.model.could_follow()]
        return float(values[values > 0].mean()) if values.any() else 1.0

    def fits(self, picks: list[int]) -> bool:
        return sum(self.problem.cost_of(picks).tolist()) <= self.limit

    def gain(self, picks: list[int]) -> int:
        return self.model.gain(picks, self.model.inside(picks))

    def ceiling(self) -> int:
        """A bound on the gain of any picks that is quick to find."""
        model = self.model
        if not self.most_picks:
            return 0
        could_follow = model.could_follow()
        bound = model.worth(could_follow)
        if model.counts_picks:
            return min(bound + self.most_picks, model.worth(~model.before))
        picked = model.kind.vertices(self.candidates)
        if len(picked) and could_follow[picked].all():
            # Any gain takes a pick, who is then no follower.
            bound -= 1 if model.values is None else int(model.values[picked].min())
        return bound

    def ceiling_of_one_pick(self) -> int:
        """Where only followers count: greedy's first gain, if one pick is all."""
        if self.most_picks == 1:
            rounds = self.model.start(self.run)
            alike = Prices(np.where(self.problem.cost <= self.limit, 1.0, np.inf), 1.0)
            pick = rounds.best(alike, self.run.stop)
            if not self.run.stop[0]:
                return 0 if pick == NO_VERTEX else self.model.worth(rounds.commit(pick))
        return self.model.worth(self.model.could_follow())

    def is_tiny(self) -> bool:
        """Whether `prove` is sure to take no longer than the walks would."""
        return self.has_fewer_choices_than(_PEELED_IF_TINY / self._peel_cost())

    def has_fewer_choices_than(self, most: float) -> bool:
        choices = 0
        for size in range(self.most_picks + 1):
            choices += math.comb(len(self.candidates), size)
            if choices >= most:
                return False
        return True

    def trim(self, picks: list[int]) -> list[int]:
        """The picks less those that add nothing.

        One pass is enough. Dropping an idle pick moves nobody else, and fewer picks never move
        more people, so whoever needed one of the others still needs it.
        """
        gain, kept = self.gain(picks), picks
        for pick in reversed(picks):
            if self.run.stop[0]:
                raise Stopped
            rest = [other for other in kept if other != pick]
            if (without := self.gain(rest)) >= gain:
                gain, kept = without, rest
        return kept

    def topped_up(self, picks: list[int]) -> list[int]:
        """The picks, and greedy's with whatever budget trimming has freed."""
        problem, stop, picks = self.problem, self.run.stop, list(picks)
        spent = float(problem.cost_of(picks).sum())
        if problem.prices(spent).left < problem.cost.min():
            return picks
        rounds = self.model.start(self.run)
        for pick in picks:
            if not stop[0]:
                rounds.commit(pick)
        while not stop[0]:
            pick = rounds.best(problem.prices(spent), stop)
            if pick == NO_VERTEX or stop[0]:
                break
            rounds.commit(pick)
            picks.append(pick)
            spent += float(problem.cost_of([pick])[0])
        return picks

    def walk(self, task: Task) -> list[int]:
        """The best picks met on one walk. Runs on any thread, and ends soon after `Run.stop`."""
        rng = np.random.default_rng(task.seed)
        best = picks = task.best
        best_gain = gain = self.gain(picks)
        for _ in range(math.ceil(task.effort * _PEELED_PER_WALK / self._peel_cost())):
            if self.run.stop[0]:
                break
            added = rng.choice(self.candidates, rng.geometric(0.5)).tolist()
            trial = list(dict.fromkeys(added + rng.permutation(picks).astype(int).tolist()))
            while not self.fits(trial):
                trial.pop()
            if (trial_gain := self.gain(trial)) >= gain - rng.exponential(0.3) * self.usual_value:
                picks, gain = trial, trial_gain
                if gain > best_gain:
                    best, best_gain = picks, gain
        return best

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        """Take note of a round's outcomes, in order, and return any picks made from them."""
        return []

    def prove(self, findings: Findings) -> None:
        """Search until `Findings.tighten` has met the best gain, or until the run stops."""
        candidates = self.candidates.tolist()
        branches: list[tuple[list[int], int]] = [([], 0)]
        while branches and findings.gain < findings.upper_bound:
            if self.run.stop[0]:
                return
            picks, place = branches.pop()
            if place == len(candidates):
                continue
            if not picks:
                findings.tell()
            branches.append((picks, place + 1))
            more = [*picks, candidates[place]]
            if self.fits(more):
                if self.gain(more) > findings.gain:
                    findings.offer(more)
                if len(more) < self.most_picks:
                    branches.append((more, place + 1))
        if not self.run.stop[0]:
            findings.tighten(findings.gain)

    def _peel_cost(self) -> int:
        return self.model.graph.n + self.model.graph.m + _PEEL_OVERHEAD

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
from explorer.analysis.control import Run, Stopped
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices

_PEELED_PER_WALK = 2_000_000
_PEELED_IF_TINY = 10_000_000
_PEEL_OVERHEAD = 2_000
"""What a call from Python costs, in vertices and edges peeled."""


@dataclass(frozen=True)
class Task:
    """One walk. Its outcome depends on these fields and `SearchStrategy.learn`, not on a clock."""

    round: int
    lane: int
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
    lanes: ClassVar[int] = 8
    """The default effort is ``rounds`` times ``lanes`` walks; those of a round run in parallel."""
    walks_beside_proof: ClassVar[bool] = False
    """Whether `prove` keeps to one core and frees the GIL, so that the others can go on walking."""

    def __init__(self, question: BudgetProblem, run: Run) -> None:
        self.question = question
        self.model = question.model
        self.run = run
        self.limit = question.prices().left
        """The most that all picks together may cost."""

    @cached_property
    def candidates(self) -> np.ndarray:
        """Vertices within the budget, among which some best choice of picks lies."""
        return np.flatnonzero(self.model.eligible() & (self.question.cost <= self.limit))

    @cached_property
    def most_picks(self) -> int:
        with np.errstate(over="ignore"):
            totals = np.cumsum(np.sort(self.question.cost[self.candidates]))
        return int(np.searchsorted(totals, self.limit, side="right"))

    def fits(self, picks: list[int]) -> bool:
        return sum(self.question.cost[picks].tolist()) <= self.limit

    def gain(self, picks: list[int]) -> int:
        return self.model.gain(picks, self.model.inside(picks))

    def ceiling(self) -> int:
        """A bound on the gain of any picks that is quick to find."""
        model = self.model
        if not self.most_picks:
            return 0
        if model.action == "collapse":
            return max(int(np.count_nonzero(model.before)) - 1, 0)
        friends_needed = model.k if model.structure == "core" else model.k - 1
        could_follow = ~model.before & (model.graph.degrees() >= friends_needed)
        bound = int(np.count_nonzero(could_follow)) + model.counts_picks * self.most_picks
        return min(bound, int(np.count_nonzero(~model.before)))

    def ceiling_of_one_pick(self) -> int:
        """For a core, where only followers count: greedy's first gain if one pick is all."""
        if self.most_picks == 1:
            rounds = self.model.start(self.run)
            alike = Prices(np.where(self.question.cost <= self.limit, 1.0, np.inf), 1.0)
            vertex = rounds.best(alike, self.run.stop)
            if not self.run.stop[0]:
                return 0 if vertex == NO_VERTEX else len(rounds.commit(vertex))
        return self.model.graph.n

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
            if (trial_gain := self.gain(trial)) >= gain - rng.exponential(0.3):
                picks, gain = trial, trial_gain
                if gain > best_gain:
                    best, best_gain = picks, gain
        return best

    def learn(self, found: list[list[int]]) -> list[list[int]]:
        """Take note of a round's outcomes, in lane order, and return any picks made from them."""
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

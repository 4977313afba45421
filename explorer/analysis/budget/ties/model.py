"""What adding and cutting ties share: greedy as a plan, and gains from a part of the graph."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np

from explorer.analysis.budget.improve.search_strategy import SearchStrategy
from explorer.analysis.budget.model import Model, Rounds
from explorer.analysis.budget.picks import Picks
from explorer.analysis.budget.ties.kinds import TieKind, ends_of, with_toggled
from explorer.control import Run, Stopped
from explorer.errors import InputError
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices
from explorer.kernels.core.peel import STAYS, peel_layers
from explorer.kernels.smallest.region import deepest_first
from explorer.rules import NOBODY, Rule, Threshold
from explorer.rules.amounts import ByVertex

InsideOf = Callable[[Picks], np.ndarray]


def part_of(csr: Csr, vertices: np.ndarray) -> tuple[Csr, np.ndarray]:
    """The subgraph on some vertices, numbered in their order, and each vertex's place or -1."""
    place = np.full(len(csr.indptr) - 1, -1, np.int32)
    place[vertices] = np.arange(len(vertices))
    return deepest_first(csr, vertices.astype(np.int32), place), place


def check_counts_ties(rule: Rule) -> None:
    if not isinstance(rule, Threshold) or rule.options():
        raise InputError(
            f"Ties can be added or cut only where each counts the same, not in a {rule.name}.",
            in_python="Leave out weighted, mode and truss. g.filter(min_weight=...) or "
            "g.filter(mutual=True) chooses which ties count.",
            in_app="Switch to a plain core that counts ties.",
        )


class TieModel(Model, ABC):
    rule: Threshold
    kind: TieKind
    baselines = ("random",)

    def __init__(self, rule: Rule, kind: TieKind, value: ByVertex | None = None) -> None:
        check_counts_ties(rule)
        super().__init__(rule, kind, value)

    @abstractmethod
    def greedy_picks(self, budget: int, allowed: np.ndarray, run: Run) -> list[int]:
        """Greedy's ties, among the vertices under a mask. It takes them in bundles."""

    def start(self, run: Run) -> Rounds:
        return _PlannedRounds(self, run)

    def followers_by_step(self, picks: list[int]) -> list[np.ndarray]:
        rounds = _PlannedRounds(self, Run(), picks)
        return [rounds.commit(pick) for pick in picks]

    @cached_property
    def friends_inside(self) -> np.ndarray:
        return self.rule.support_from(self.before)

    def values_of(self, vertices: np.ndarray) -> np.ndarray:
        """As floats with a mean of 1, which is the unit of the annealing's heat."""
        if self.values is None or not self.values[vertices].any():
            return np.full(len(vertices), float(self.values is None))
        values = self.values[vertices].astype(np.float64)
        return values / values[values > 0].mean()

    def followers_of_subsets(self, picks: Picks) -> InsideOf:
        """A function from some of these picks to their followers, at the cost of those alone.

        Fewer picks move nobody else, so all the others stay as they are and only count as support.
        """
        after, n = self.inside(picks), self.graph.n
        moves = after != self.before
        part = np.union1d(np.flatnonzero(moves), ends_of(picks, n))
        csr, place = part_of(self.graph.csr, part)
        settled = after & ~moves
        held = np.flatnonzero(settled[part]).astype(np.int32)
        gone = np.flatnonzero(~(settled | moves)[part]).astype(np.int32)
        settled[part] = False
        spare = (self.rule.support_from(settled) - self.rule.need)[part].astype(np.int32)

        def followers(some: Picks) -> np.ndarray:
            edited = with_toggled(csr, place[ends_of(some, n)])
            slack = spare + np.diff(edited.indptr)
            stays = peel_layers(edited, None, slack, held, gone) == STAYS
            return part[stays != self.before[part]]

        return followers


class _PlannedRounds(Rounds):
    """Hands out greedy's ties one at a time, as the driver expects of picks."""

    def __init__(self, model: TieModel, run: Run, plan: list[int] | None = None) -> None:
        self._model, self._run = model, run
        self._taken: list[int] = []
        self._followers: np.ndarray = NOBODY
        self._waiting: Iterator[int] | None = None
        if plan is not None:
            self._follow(plan)

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        if self._waiting is None:
            budget = int(min(prices.left, self._model.graph.n**2))
            self._follow(self._model.greedy_picks(budget, np.isfinite(prices.cost), self._run))
        return next(self._waiting or iter(()), NO_VERTEX)

    def commit(self, pick: int) -> np.ndarray:
        self._taken.append(pick)
        if self._waiting is None:
            followers = np.flatnonzero(self._model.inside(self._taken) != self._model.before)
        else:
            followers = self._followers_of(self._taken)
        joined, self._followers = np.setdiff1d(followers, self._followers, True), followers
        return joined

    def _follow(self, plan: list[int]) -> None:
        self._waiting = iter(plan)
        self._followers_of = self._model.followers_of_subsets(plan)


class TieStrategy(SearchStrategy):
    model: TieModel

    @cached_property
    def most_picks(self) -> int:
        return int(min(self.limit, self.model.graph.n**2))

    @cached_property
    def allowed(self) -> np.ndarray:
        return np.isfinite(self.problem.cost)

    def trim(self, picks: list[int]) -> list[int]:
        followers = self.model.followers_of_subsets(picks)
        gain, kept = self.model.worth(followers(picks)), picks
        for pick in reversed(picks):
            if self.run.stop[0]:
                raise Stopped
            rest = [other for other in kept if other != pick]
            if self.model.worth(followers(rest)) >= gain:
                kept = rest
        return kept

    def topped_up(self, picks: list[int]) -> list[int]:
        # Each walk ends with its budget spent, and greedy has no plan for a part of one.
        return picks

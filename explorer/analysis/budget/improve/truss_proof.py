"""Exhaustive search for the best anchors or collapsers of a k-truss.

Sets of picks are tried in a fixed order. With r picks still to come, an edge gains or loses r
triangles at most. So an edge can join only if it is in the present (k-r)-truss, and can fall only
if it is not in the present (k+r)-truss. Call those edges open. They give two rules:

- Each new follower is an end of an open edge, which bounds the gain.
- A vertex that is on no triangle with an open edge moves nobody else, whatever is picked with it.
  As a collapser it is useless. As an anchor it is a filler, worth 1 if it is outside, and the
  cheapest fillers are added to each set at the end.

Both rules are dropped where k-1 anchors could hold a vertex by themselves. A collapser that has
already left is never picked. The last pick is not enumerated: it is greedy's, which is exact for
one pick, and which tries again only the vertices that the pick before it disturbed.
"""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.analysis.budget.improve.search_strategy import Findings
from explorer.analysis.budget.truss_models import TrussModel, TrussRounds, sum_at_ends
from explorer.control import Run, Stopped
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices
from explorer.kernels.truss.triangles import new_finder, tally_triangles
from explorer.rules.truss_peeling import ties_of


class Outlook(NamedTuple):
    inside: np.ndarray
    useful: np.ndarray
    """The vertices that could help to move another."""
    bound: int
    """On the gain of the picks so far together with those to come."""


class Proof:
    def __init__(self, model: TrussModel, prices: Prices, run: Run) -> None:
        self.model, self._run = model, run
        self._cost, self._limit = prices
        self._anchoring = model.kind.grows
        by_cost = np.argsort(self._cost, kind="stable")
        allowed = (model.before | self._anchoring) & (self._cost <= self._limit)
        self._by_cost = by_cost[allowed[by_cost]]
        self._least_spent = np.cumsum(self._cost[self._by_cost])
        self._size_before = int(np.count_nonzero(model.before))

    def gain_at(self, size: int, picks: int) -> int:
        """The gain of that many picks, if they leave a truss of this size."""
        return size - self._size_before if self._anchoring else self._size_before - size - picks

    def fillers(self, picks: list[int], inside: np.ndarray) -> list[int]:
        """The most outsiders that the rest of the budget can anchor."""
        if not self._anchoring:
            return []
        outside = self._by_cost[~inside[self._by_cost]]
        count = np.searchsorted(np.cumsum(self._cost[outside]), self._left(picks), side="right")
        return outside[:count].tolist()

    def outlook(self, picks: list[int], more: int) -> Outlook:
        model, graph = self.model, self.model.graph
        now = model.truss(picks, run=self._run)
        inside = now.vertices
        gain = self.gain_at(int(np.count_nonzero(inside)), len(picks))
        if self._anchoring and model.need <= 1:
            could_follow = useful = np.zeros(graph.n, np.bool_)
        elif self._anchoring and len(picks) + more > model.need:
            could_follow, useful = ~inside & (graph.degrees() > model.need), graph.degrees() > 1
        else:
            k = model.need + 2 + (-more if self._anchoring else more)
            limit = model.truss(picks, k=k, run=self._run)
            could_follow = limit.vertices != inside
            useful = self._beside(np.flatnonzero(limit.edges != now.edges).astype(np.int32))
            if not self._anchoring:
                useful = inside & (useful | (model.need == 0))
        useful = useful.copy()
        useful[picks] = False
        bound = int(np.count_nonzero(could_follow))
        if self._anchoring:
            bound += len(self.fillers(picks, inside | could_follow))
        return Outlook(inside, useful, gain + bound if more else gain)

    def explore(self, findings: Findings) -> None:
        """Offer ever better picks, and state the optimum if the run lasts."""
        degree = self.model.graph.degrees()
        order = self._by_cost[np.argsort(-degree[self._by_cost], kind="stable")]
        try:
            branches = [self._branch([], order, findings)]
            while branches and findings.gain < findings.upper_bound:
                child = next(branches[-1], None)
                if child is None:
                    branches.pop()
                else:
                    branches.append(self._branch(*child, findings))
        except Stopped:
            return
        if not self._run.stop[0]:
            findings.tighten(findings.gain)

    def _branch(
        self, picks: list[int], later: np.ndarray, findings: Findings
    ) -> Iterator[tuple[list[int], np.ndarray]]:
        """Try these picks, and yield each way to add one of ``later`` that needs a branch."""
        more = self._most_within(self._left(picks))
        inside, useful, bound = self.outlook(picks, more)
        fillers = self.fillers(picks, inside)
        size = int(np.count_nonzero(inside)) + len(fillers)
        self._offer(picks + fillers, size, findings)
        later = later[useful[later] & (self._cost[later] <= self._left(picks))]
        if more == 1 and not picks:
            best = TrussRounds(self.model, self._run).best(self._alike(later), self._run.stop)
            if best != NO_VERTEX and not self._run.stop[0]:
                findings.offer([best])
            return
        rounds = None
        for place, pick in enumerate(later.tolist()):
            if bound <= findings.gain:
                return
            findings.tell(None if picks else 1 - (1 - place / len(later)) ** 2)
            left, rest = self._left([*picks, pick]), later[place + 1 :]
            if self._most_within(left) > 1:
                yield [*picks, pick], rest
                continue
            rounds = rounds or self._rounds_after(picks)
            self._finish(rounds, picks, pick, rest[self._cost[rest] <= left], findings)

    def _finish(
        self, rounds: TrussRounds, picks: list[int], pick: int, last: np.ndarray, findings: Findings
    ) -> None:
        best, size, inside = rounds.best_after(pick, self._alike(last), self._run.stop)
        if self._run.stop[0]:
            raise Stopped
        picks = [*picks, pick]
        if best != NO_VERTEX:
            self._offer([*picks, best], size, findings)
        elif self.gain_at(size, len(picks)) + self._anchoring > findings.gain:
            fillers = self.fillers(picks, inside)
            self._offer(picks + fillers, size + len(fillers), findings)

    def _alike(self, vertices: np.ndarray) -> Prices:
        """Prices at which greedy takes whichever of these gains most."""
        cost = np.full(len(self._cost), np.inf)
        cost[vertices] = 1.0
        return Prices(cost, 1.0)

    def _rounds_after(self, picks: list[int]) -> TrussRounds:
        rounds = TrussRounds(self.model, self._run)
        for pick in picks:
            rounds.commit(pick)
        rounds.best(Prices(self._cost, self._limit), self._run.stop)
        return rounds

    def _offer(self, picks: list[int], size: int, findings: Findings) -> None:
        if self.gain_at(size, len(picks)) > findings.gain:
            findings.offer(picks)

    def _beside(self, edges: np.ndarray) -> np.ndarray:
        """The corners of the triangles on some edges."""
        ties = ties_of(self.model.graph, self.model.triangles)
        tally = np.zeros(len(ties.tail), np.int32)
        tally_triangles(ties, new_finder(ties), edges, tally, self._run.stop)
        if self._run.stop[0]:
            raise Stopped
        return sum_at_ends(ties, np.flatnonzero(tally)) > 0

    def _left(self, picks: list[int]) -> float:
        return self._limit - math.fsum(self._cost[picks])

    def _most_within(self, budget: float) -> int:
        return int(np.searchsorted(self._least_spent, budget, side="right"))

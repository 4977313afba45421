"""Bounds on all of a greedy round's candidates at once, for trusses where trials are not reused.

In one dense knot, each pick disturbs the trials of most other candidates. Bounding them together is
then several times cheaper than trying each again, and leaves only a few to try. Costs are counted
as `LiveTruss` counts its work, so that the choice does not depend on a clock.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable
from functools import cache, partial

import numpy as np

from explorer.control import Run, Stopped
from explorer.kernels.common.gain_cache import Prices
from explorer.kernels.core.peel import STAYS
from explorer.kernels.truss.anchor_bounds import ANCHORS_AT_ONCE, count_joiners, new_hull
from explorer.kernels.truss.change import toggle_each
from explorer.kernels.truss.dense import bound_collapsers, is_dense, new_dense_graph
from explorer.kernels.truss.state import INSIDE, SIZE, LiveTruss

_FIRST_STREAK = 32
"""After so many rounds of bounds, and then four times as many, trials get another chance."""
_MARGIN = 1.5
"""Bounds must promise to be this much cheaper, as they leave nothing to reuse in the next round."""


class Bounds(ABC):
    """Decides when to bound, from the work that trials have taken. The costs in the subclasses
    were fitted on wiki-Vote, and need be right only within a factor of two."""

    def __init__(self, truss: LiveTruss) -> None:
        self._truss = truss
        self._work_a_trial = 0.0
        self._trials_again: list[int] = []
        """For each round after the first, the trials that it had to make."""
        self._streak, self._longest_streak = 0, _FIRST_STREAK
        self._most_candidates = 0

    def note_trials(self, trials: int, work: int) -> None:
        """A round went by without bounds."""
        if self._most_candidates and not self._streak:
            self._trials_again.append(trials)
        elif trials:
            self._work_a_trial, self._most_candidates = work / trials, trials
            self._trials_again, self._streak = [], 0

    def pay(self, unknown: int) -> bool:
        """Whether to bound this round, in which ``unknown`` candidates would need a trial."""
        if self._streak == self._longest_streak:
            self._longest_streak *= 4
            return False
        expected = np.mean([*self._trials_again, unknown]) * self._work_a_trial
        if self._streak or (expected and expected > _MARGIN * self._cost(self._most_candidates)):
            self._streak += 1
        return self._streak > 0

    @abstractmethod
    def _cost(self, candidates: int) -> float: ...

    @abstractmethod
    def of(self, candidates: np.ndarray, prices: Prices, stop: np.ndarray) -> np.ndarray:
        """At least the gain of each. Under a raised stop flag it is anything, or `Stopped`."""


class AnchorBounds(Bounds):
    def __init__(
        self, truss: LiveTruss, hull_size: int, wider: Callable[[], LiveTruss], run: Run
    ) -> None:
        """``wider`` makes the (k-1)-truss without anchors."""
        super().__init__(truss)
        self._hull_size, self._wider, self._run = hull_size, cache(wider), run

    def _cost(self, candidates: int) -> float:
        truss = self._truss
        a_word = self._hull_size * (truss.need + 10) / 4 + len(truss.vertices) / 10
        return (candidates / 64 + 10) * a_word + len(truss.edges) if truss.need > 1 else math.inf

    def of(self, candidates: np.ndarray, prices: Prices, stop: np.ndarray) -> np.ndarray:
        truss, wider = self._truss, self._wider()
        vertices, ties = truss.vertices, truss.ties
        new_anchors = np.flatnonzero(vertices["picked"] != wider.vertices["picked"])
        toggle_each(wider, new_anchors.astype(np.int32), False, stop)
        if stop[0]:
            raise Stopped
        count = partial(count_joiners, wider, new_hull(truss, wider, stop), stop=stop)
        batches = np.array_split(candidates, len(candidates) // ANCHORS_AT_ONCE + 1)
        joiners = np.concatenate(self._run.map(count, batches))
        is_outside = ~vertices["inside"]
        # One more anchor among their neighbours may hold these without any other edge.
        for v in np.flatnonzero(is_outside & (vertices["anchors"] >= truss.need)):
            joiners += np.isin(candidates, ties.indices[ties.indptr[v] : ties.indptr[v + 1]])
        return joiners + (is_outside[candidates] & (joiners > 0))


class CollapserBounds(Bounds):
    def _cost(self, candidates: int) -> float:
        truss = self._truss
        n, m = int(truss.totals[SIZE]), int(truss.vertices["degree"].sum()) // 2
        if not (truss.need and is_dense(truss.ties, n, m)):
            return math.inf
        a_trial = self._work_a_trial * (0.15 + n / 20_000) + m / 200 + n * n / 1500
        return candidates * a_trial + len(truss.edges)

    def of(self, candidates: np.ndarray, prices: Prices, stop: np.ndarray) -> np.ndarray:
        truss = self._truss
        edges = np.flatnonzero(truss.edges["rank"] == INSIDE)
        dense = new_dense_graph(truss.ties, edges, stop)
        places = np.searchsorted(dense.vertices, candidates)
        bound = np.full(len(dense.vertices), STAYS, np.int32)
        own_prices = prices._replace(cost=prices.cost[dense.vertices])
        bound_collapsers(dense, truss.need, places, own_prices, bound, dense.support.copy(), stop)
        return bound[places]

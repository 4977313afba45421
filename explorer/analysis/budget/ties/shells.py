"""The shells around a core from which new ties bring people in, and what a set of them costs."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.analysis.budget.ties.kinds import NewTies, pick_of
from explorer.analysis.budget.ties.model import TieModel, part_of
from explorer.analysis.budget.ties.pairing import Pairing
from explorer.kernels.ties import joiners as walk
from explorer.kernels.ties.pieces import Pieces, pieces_of, recombine, worthiest
from explorer.rules import NOBODY

_USUAL_DEPTHS = 1, 2, 4, 6
"""How many friends short of the core a shell is. Deeper ones are added where these hold too few."""
_OUTSIDERS_PER_TIE = 4
_SHARE_WORN_AT_ONCE = 0.08
"""Greedy drops this share of a shell between two looks at its pieces. Less takes longer."""


class Choice(NamedTuple):
    picks: list[int]
    value: float


class Shells:
    """A set of joiners is an int32 array of places in `vertices`."""

    def __init__(self, model: TieModel, budget: int, allowed: np.ndarray) -> None:
        assert isinstance(model.kind, NewTies)
        self._model, self._budget = model, budget
        self.pairing = Pairing(model.graph, model.kind, allowed)
        self.vertices, sizes = self._nearest()
        self.starts = [np.arange(size, dtype=np.int32) for size in sizes]
        """Each shell, with those nearer to the core."""
        csr, self._place = part_of(model.graph.csr, self.vertices)
        self.outsiders = walk.Outsiders(
            csr,
            (model.rule.need - model.friends_inside)[self.vertices].astype(np.int32),
            np.where(allowed[self.vertices], min(budget, model.graph.n), 0).astype(np.int32),
            model.values_of(self.vertices),
            sizes[:2][-1] if sizes else 0,
        )

    def joiners_of(self, picks: list[int]) -> np.ndarray:
        places = self._place[self._model.inside(picks)]
        return places[places >= 0]

    def value_of(self, joiners: np.ndarray) -> float:
        return float(self.outsiders.value[joiners].sum())

    def missing_per_tie(self, joiners: np.ndarray, ties: int) -> float:
        """How many missing friends a tie made up, judged by an answer. At best it is 2."""
        if not self._model.kind.needs_common_friend or not ties:  # type: ignore[attr-defined]
            return 2.0
        return min(max(float(self._lacks(joiners).sum()) / ties, 1.0) + 0.1, 2.0)

    def worn_down(self, start: np.ndarray, stop: np.ndarray) -> Iterator[np.ndarray]:
        """Ever smaller sets, as those are dropped whose leaving saves the most for their value."""
        joiners = walk.new_joiners(self.outsiders)
        walk.become(self.outsiders, joiners, start)
        while (size := int(joiners.counts[walk.SIZE])) and not stop[0]:
            yield joiners.members[:size].copy()
            walk.wear_down(self.outsiders, joiners, 1 + int(_SHARE_WORN_AT_ONCE * size))

    def best_within_budget(self, stages: list[np.ndarray], stop: np.ndarray) -> Choice:
        """The best mix of the pieces of some sets for which few enough ties can be found."""
        most_missing = 2 * self._budget
        offers = [worthiest(pieces_of(self.outsiders, stage), most_missing) for stage in stages]
        offers = [pieces for pieces in offers if len(pieces.missing)]
        while most_missing > 0 and offers and not stop[0]:
            chosen = pieces_of(self.outsiders, NOBODY)
            for pieces in offers:
                chosen = recombine(chosen, pieces, len(self.vertices), most_missing)
            picks = self._picks_for(chosen)
            if picks is not None and len(picks) <= self._budget:
                return Choice(picks, float(chosen.value.sum()))
            missing = int(chosen.missing.sum())
            share = 0.8 if picks is None else self._budget / len(picks)
            most_missing = min(missing - 1, int(missing * share) + 1)
        return Choice([], 0.0)

    def _picks_for(self, pieces: Pieces) -> list[int] | None:
        """The ties of one piece stand side by side, and the best value for them comes first."""
        lacks, members = self._lacks(pieces.members), self.vertices[pieces.members]
        inside = self._model.before.copy()
        inside[members] = True
        short = dict(zip(members[lacks > 0].tolist(), lacks[lacks > 0].tolist(), strict=True))
        if not (ties := self.pairing.ties_for(short, inside)):
            return None if ties is None else []
        prices = pieces.missing / np.maximum(pieces.value, 1e-300)
        rank = np.full(len(inside), len(prices))
        rank[members] = np.repeat(
            np.argsort(np.argsort(prices, kind="stable")), np.diff(pieces.bounds)
        )
        ends = np.array(ties)
        ends = ends[np.argsort(rank[ends].min(axis=1), kind="stable")]
        return pick_of(ends[:, 0], ends[:, 1], len(inside)).tolist()

    def _lacks(self, members: np.ndarray) -> np.ndarray:
        joiners = walk.new_joiners(self.outsiders)
        walk.become(self.outsiders, joiners, members)
        return np.maximum(joiners.lacks[members], 0)

    def _nearest(self) -> tuple[np.ndarray, list[int]]:
        """The outsiders, shell by shell, and how many there are up to the end of each shell."""
        rule, reached = self._model.rule, self._model.before.copy()
        deepest = min(self._budget, int(rule.need.max(initial=0)))
        found, sizes, depth, usual = NOBODY, [], 0, iter(_USUAL_DEPTHS)
        while depth < deepest:
            if depth >= _USUAL_DEPTHS[-1] and len(found) >= _OUTSIDERS_PER_TIE * self._budget:
                break
            depth = min(next(usual, 2 * depth), deepest)
            is_new = (rule.peel_to(rule.need_with_help(depth))[1] >= 0) & ~reached
            if is_new.any():
                reached |= is_new
                found = np.append(found, np.flatnonzero(is_new))
                sizes.append(len(found))
        return found, sizes

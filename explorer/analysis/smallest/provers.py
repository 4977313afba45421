"""Lower bounds: three ways to prove a size, a slice of work at a time."""

import math
from collections.abc import Collection

import numpy as np

from explorer.analysis.smallest.problem import Problem
from explorer.kernels.smallest import partial, relaxation, sizes, tree
from explorer.kernels.smallest.cover import ROUNDING

COVER_BOUNDS = {
    "sr": partial.STRUCTURE,
    "ie": partial.INCLUSION_EXCLUSION,
    "greedy": partial.GREEDY,
    "prices": partial.PRICES,
}
MOST_NODES = 4_000_000
"""The best-first tree takes 16 bytes a node, so at most 64 MB."""
MOST_NEAR = 8192
"""A bit matrix of this many vertices takes 8 MB. Past it, sizes are left to the tree."""

_PRICE_STEPS_AT_ROOT = 100
_LEAST_PROGRAMME_STEPS = 500
_STEEP = 1.15
"""A bound that has grown by this factor since half its steps is worth a long turn."""


class BestFirst:
    """The progressive best-first search. ``lower`` holds for any group under the upper bound."""

    def __init__(self, problem: Problem, bounds: Collection[str], stop: np.ndarray) -> None:
        self._problem = problem
        self._stop = stop
        self._bounds = sum(bit for name, bit in COVER_BOUNDS.items() if name in bounds)
        self._partial = state = partial.new_partial(problem.n)
        for vertex in problem.query.tolist():
            if state.side[vertex] == partial.OPEN:
                partial.decide(problem.csr, state, problem.k, vertex, partial.IN)
        root_bound, _ = partial.assess(
            problem.csr, state, problem.k, self._bounds, _PRICE_STEPS_AT_ROOT, problem.n
        )
        self._tree = tree.new_tree(problem.n, MOST_NODES, max(root_bound, problem.least_size))

    @property
    def lower(self) -> int:
        return tree.least_bound(self._tree)

    def advance(self, upper: int, goal: int, work: int) -> np.ndarray | None:
        """Raise ``lower`` towards ``goal``, or return a group that is smaller than ``upper``."""
        csr, k = self._problem.csr, self._problem.k
        found = tree.advance(
            csr, self._partial, self._tree, k, self._bounds, upper, goal, work, self._stop
        )
        return self.members() if found else None

    def members(self) -> np.ndarray:
        """The partial solution of the node that was visited last."""
        decided = self._partial.trail[: self._partial.tally[partial.TRAIL]]
        return decided[self._partial.side[decided] == partial.IN]

    def stats(self) -> dict[str, int]:
        cells = {
            "nodes": tree.ASSESSED,
            "nodes_pruned": tree.PRUNED,
            "frontier": tree.FRONTIER,
            "depth_first_dives": tree.DIVES,
        }
        return {name: int(self._tree.tally[cell]) for name, cell in cells.items()}


class SizeBySize:
    """Rules out the sizes up to 2k+1 in turn. No group is smaller than ``lower``."""

    def __init__(self, problem: Problem, stop: np.ndarray) -> None:
        self.lower = problem.least_size
        self._problem = problem
        self._stop = stop
        self._largest = 2 * problem.k + 1
        self._scratch = np.zeros(problem.n, np.int32)
        self._tally = np.zeros(3, np.int64)
        self._ruled_out = 0
        self._rung: sizes.Rung | None = None
        self._near = problem.query

    @property
    def reach(self) -> int:
        """The highest lower bound that this search could prove."""
        return self._largest + 1

    def advance(self, lower: int, goal: int, work: int) -> np.ndarray | None:
        """Go on from the proved size ``lower`` towards ``goal``. A group returned is optimal."""
        if lower > self.lower:
            self.lower, self._rung = lower, None
        until = self._tally[sizes.WORK] + work
        while self.lower < min(goal, self.reach) and self._tally[sizes.WORK] < until:
            outcome = self._search(int(until - self._tally[sizes.WORK]))
            if outcome == sizes.UNFINISHED:
                break
            if outcome == sizes.FOUND and self._rung is not None:
                words = self._rung.chosen[self._tally[sizes.DEPTH]]
                return self._near[_unpacked(words, len(self._near))]
            self.lower, self._rung = self.lower + 1, None
            self._ruled_out += 1
        return None

    def stats(self) -> dict[str, int]:
        return {"sizes_ruled_out": self._ruled_out, "size_nodes": int(self._tally[sizes.NODES])}

    def _search(self, work: int) -> int:
        csr, k, query = self._problem.csr, self._problem.k, self._problem.query
        if self._rung is None:
            centre = int(query[np.argmin(csr.indptr[query + 1] - csr.indptr[query])])
            near = sizes.near_enough(csr, centre, 2 * k - self.lower, self._scratch)
            if len(near) > MOST_NEAR:
                self._largest = self.lower - 1
                return sizes.UNFINISHED
            self._rung = self._pruned(np.sort(near))
            if self._rung is None:
                return sizes.REFUTED
        return sizes.search_size(self._rung, k, self.lower - len(query), work, self._stop)

    def _pruned(self, near: np.ndarray) -> sizes.Rung | None:
        """The search at its root, or None if the rule on shared neighbours leaves no group."""
        csr, k, query = self._problem.csr, self._problem.k, self._problem.query
        while True:
            places = np.searchsorted(near, query)
            if len(near) < self.lower or (near.take(places, mode="clip") != query).any():
                return None
            ties = sizes.tie_matrix(csr, near, self._scratch)
            self._tally[sizes.WORK] += int((csr.indptr[near + 1] - csr.indptr[near]).sum())
            self._tally[sizes.WORK] += sizes.prune_ties(ties, places, k, self.lower, self._stop)
            is_left = np.count_nonzero(ties, axis=1) > 0
            if not is_left[places].all():
                return None
            if np.count_nonzero(is_left) > 64 * (ties.shape[1] - 1):
                break
            near = near[is_left]  # The rest fit in fewer words, which speeds up every node.

        chosen, candidates = np.zeros((2, self.lower + 1, ties.shape[1]), np.uint64)
        is_query = np.zeros(len(near), np.bool_)
        is_query[places] = True
        chosen[0], candidates[0] = _packed(is_query), _packed(is_left & ~is_query)
        self._near, self._tally[sizes.DEPTH] = near, 0
        scratch = np.zeros((3, self.lower + 1), np.int64)
        return sizes.Rung(ties, chosen, candidates, scratch, self._tally)


class LpBound:
    """The linear programme. No group is smaller than ``lower``."""

    def __init__(self, problem: Problem, members: np.ndarray, stop: np.ndarray) -> None:
        self.lower = 0
        self._problem = problem
        self._stop = stop
        self._state = relaxation.new_relaxation(problem.csr, members)
        self._rises = [(0, 0)]
        """The steps and the bound, each time that it rose."""

    @property
    def shares(self) -> np.ndarray:
        return self._state.mean_share

    @property
    def steps(self) -> int:
        return int(self._state.tally[relaxation.STEPS])

    @property
    def has_settled(self) -> bool:
        return self.steps > _LEAST_PROGRAMME_STEPS + 2 * self._rises[-1][0]

    @property
    def is_climbing(self) -> bool:
        """Whether the second half of its steps has raised the bound by much."""
        halfway = max(bound for steps, bound in self._rises if 2 * steps <= self.steps)
        return self.lower >= _STEEP * halfway

    def advance(self, work: int) -> None:
        csr, k = self._problem.csr, self._problem.k
        relaxation.relax(csr, self._state, k, work, self._stop)
        bound = math.ceil(relaxation.fee_bound(csr, self._state, k) - ROUNDING)
        if bound > self.lower:
            self.lower = bound
            self._rises.append((self.steps, bound))


def _packed(mask: np.ndarray) -> np.ndarray:
    padded = np.zeros(-(-len(mask) // 64) * 64, np.bool_)
    padded[: len(mask)] = mask
    return np.packbits(padded, bitorder="little").view("<u8")


def _unpacked(words: np.ndarray, count: int) -> np.ndarray:
    return np.unpackbits(words.astype("<u8").view(np.uint8), count=count, bitorder="little") > 0

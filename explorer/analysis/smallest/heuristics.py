"""Upper bounds: valid groups, from the greedy baselines and from local search."""

from functools import cached_property

import numpy as np

from explorer.analysis.smallest.problem import Problem, rows_of
from explorer.kernels.smallest.crossover import crossover
from explorer.kernels.smallest.group import SIZE, WORK, become, new_group
from explorer.kernels.smallest.grow import GrowthRule, grow_by_layers, grow_by_rule, grow_by_score
from explorer.kernels.smallest.shrink import new_workspace, peel, rebuild, trim
from explorer.kernels.smallest.swap import new_weights, swap

_LARGE_SHARES = (0.3, 0.1, 0.03, 0.01)
"""What counts as a large share in the linear programme. Each attempt draws one."""
_LEAST_SHARE, _NO_SHARE = 1e-3, 1e-9
"""A share says little below the first, and is rounding below the second."""


class Heuristics:
    """Every group that it returns is valid, also once ``stop`` is raised."""

    def __init__(self, problem: Problem, seed: int, stop: np.ndarray) -> None:
        self._problem = problem
        self._stop = stop
        self._random = np.random.default_rng(seed)
        self._group = new_group(problem.n, problem.query, int(self._random.integers(2**62)))
        self._weights = new_weights(problem.n)
        self._workspace = new_workspace(problem.n)
        self._no_favour = np.zeros(problem.n)
        self._shares_favour: np.ndarray | None = None
        self._shares: np.ndarray | None = None

    @property
    def work(self) -> int:
        return int(self._group.tally[WORK])

    def follow(self, shares: np.ndarray) -> None:
        """From now on, favour the vertices with a large share in the linear programme."""
        self._shares = shares.copy()
        self._shares_favour = 2 * np.log2(shares + _LEAST_SHARE, dtype=np.float64)

    def l_greedy(self) -> np.ndarray:
        self._start(self._problem.query)
        return self._finish(most_at_once=1)

    def s_greedy(self) -> np.ndarray:
        csr, order, rank, k, query, _ = self._problem
        self._start(query)
        grow_by_score(csr, self._group, k, order, rank, self._problem.n, self._stop)
        grow_by_layers(csr, self._group, k)  # Adds nobody unless the search was stopped.
        return self._members()

    def by_layers(self, start: np.ndarray) -> np.ndarray:
        """The onion-layer upper bound of a partial solution, trimmed."""
        self._start(start)
        return self._finish(self._problem.n)

    def by_score(self, start: np.ndarray, most: int) -> np.ndarray | None:
        """S-Greedy, trimmed, or None if it grows to ``most`` members."""
        csr, order, rank, k, _, _ = self._problem
        self._start(start)
        grow_by_score(csr, self._group, k, order, rank, most, self._stop)
        return None if self._group.tally[SIZE] >= most else self._finish(self._problem.n)

    def by_rule(self, start: np.ndarray, most: int) -> np.ndarray | None:
        """A group grown by a random rule and trimmed, or None if it grows to ``most`` members.

        Half of the time all who have a large share start too, with room for what they bring along.
        """
        growth_rule = self._growth_rule()
        if self._shares_favour is not None and self._random.integers(2):
            least = 2 * np.log2(self._random.choice(_LARGE_SHARES))
            start = np.append(start, np.flatnonzero(self._shares_favour > least).astype(np.int32))
            most += 2 * len(start)
        self._start(start)
        grow_by_rule(self._problem.csr, self._group, self._problem.k, growth_rule, most, self._stop)
        members = self._members()
        if len(members) >= most:
            return None
        if self._shares_favour is not None:
            self._sort(self._shares_favour[members])
        return self._finish(self._problem.n)

    def by_shares(self, members: np.ndarray) -> np.ndarray | None:
        """Pool a group with all whom the programme has reached, and trim from the least share up.

        Growing sees one step ahead, and walks into chains of need. Trimming adds nobody. It
        gives None unless there are new shares to `follow`, as the old would give the same again.
        """
        shares, self._shares = self._shares, None
        if shares is None:
            return None
        is_pooled = shares > 0
        is_pooled[members] = True
        self._start(np.flatnonzero(is_pooled).astype(np.int32))
        peel(self._problem.csr, self._group, self._workspace, self._problem.k)
        self._sort(np.maximum(shares[self._members()], _NO_SHARE))
        return self._finish(self._problem.n)

    def swapped(self, members: np.ndarray, patience: int, floor: int) -> np.ndarray:
        csr, k = self._problem.csr, self._problem.k
        self._start(members)
        smaller = swap(csr, self._group, self._weights, k, floor, patience, self._stop)
        return self.by_layers(smaller) if len(smaller) < len(members) else members

    def rebuilt(self, members: np.ndarray, work: int) -> np.ndarray:
        csr, k = self._problem.csr, self._problem.k
        growth_rule = self._growth_rule()
        self._start(members)
        rebuild(csr, self._group, self._workspace, k, growth_rule, work, self._stop)
        return self._finish(self._problem.n)

    def crossed(self, first: np.ndarray, second: np.ndarray) -> np.ndarray:
        return self.by_layers(crossover(self._problem.csr, self._problem.k, first, second))

    def _growth_rule(self) -> GrowthRule:
        """No one growth rule suits every graph, so each attempt draws its own."""
        noise = int(self._random.integers(4))
        if self._shares_favour is not None and self._random.integers(4):
            return GrowthRule(self._shares_favour, 2.0 ** int(self._random.integers(-2, 2)), noise)
        favour = self._circle_favour if self._random.integers(2) else self._no_favour
        return GrowthRule(favour, 2.0, noise)

    @cached_property
    def _circle_favour(self) -> np.ndarray:
        """Favours those who share friends with the query, over hubs that lead far away."""
        self._start(rows_of(self._problem.csr, self._problem.query))
        return np.minimum(self._group.inside, self._problem.k, dtype=np.float64)

    def _start(self, vertices: np.ndarray) -> None:
        become(self._problem.csr, self._group, vertices)

    def _sort(self, merit: np.ndarray) -> None:
        """Put the members of least merit last, where trimming begins; of equals, the shallowest."""
        members = self._members()
        members = members[np.lexsort((members, -merit))]
        self._group.members[: len(members)] = members
        self._group.place[members] = np.arange(1, len(members) + 1)

    def _finish(self, most_at_once: int) -> np.ndarray:
        csr, k = self._problem.csr, self._problem.k
        grow_by_layers(csr, self._group, k)
        trim(csr, self._group, self._workspace, k, most_at_once, self._stop)
        return self._members()

    def _members(self) -> np.ndarray:
        return self._group.members[: self._group.tally[SIZE]].copy()

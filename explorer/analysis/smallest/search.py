"""The progressive search: local search lowers one bound while the provers raise the other.

They work in rounds, side by side on threads, and share what they found after each. A turn is
counted work, never time, so a search that completes gives the same answer on any number of threads.
Turns start short, for the many easy queries, and grow to some milliseconds.
"""

import math
from collections.abc import Callable, Collection
from functools import partial
from operator import call
from typing import Any, NamedTuple

import numpy as np

from explorer.analysis.smallest.heuristics import Heuristics
from explorer.analysis.smallest.problem import Problem
from explorer.analysis.smallest.provers import BestFirst, LpBound, SizeBySize
from explorer.control import Run, Status

_FIRST_TURN, _LONGEST_TURN = 200_000, 6_400_000
"""In slots of the adjacency array, or words of a bit set, that are read."""
_WORK_PER_MEMBER = 10_000
"""The least patience of the swaps, so that a large group gets a few for each member."""
_WORTH_THREADS = 600_000
"""A shorter turn is over before a thread has started."""
_LEAST_WORK_PER_MEMBER = 4_000
"""A large group waits until it can be paid for, as a small one may turn up first."""
_WORTH_TRIMMING, _WORTH_SHRINKING = 4, 2
"""A fresh group seldom overtakes the best from more than this many times its size."""
_MOST_TO_SWAP = 100
"""Each swap scans the group, so a larger one is left mostly to rebuilding."""
_MOST_BACKING_OFF = 6
"""Local search that finds nothing gets down to this many times less work."""
_MOST_POOLED, _WORK_TO_POOL = 32, 200_000_000
"""Each of two query vertices gets a few tenths of a second, and each of 32 only its first steps."""
_POOLING_WORK_PER_SLOT = 2_000
"""Less in a small core, where the search for all of them at once does as well."""
_SECONDS_BETWEEN_REPORTS = 0.1


class Answer(NamedTuple):
    members: np.ndarray
    """Ascending indices of the graph."""
    lower: int
    trace: list[tuple[float, int, int]]
    status: Status
    stats: dict[str, Any]


def needed_bound(size: int, c: float) -> int:
    """The least lower bound that proves the ratio, whichever way a user rounds the test."""
    bound = max(math.floor(size / c), 1)
    return bound if size <= c * bound and size / bound <= c else bound + 1


class Search:
    """``describe`` turns an answer into what a progress report offers as its best.

    A search without it is part of another, and makes no reports.
    """

    def __init__(
        self,
        problem: Problem,
        bounds: Collection[str],
        seed: int,
        run: Run,
        describe: Callable[[Answer], Any] | None,
    ) -> None:
        self._problem = problem
        self._bounds, self._seed = bounds, seed
        self._run = run
        self._describe = describe
        self._heuristics = Heuristics(problem, seed, run.stop)
        self._tree = BestFirst(problem, bounds, run.stop)
        self._sizes = SizeBySize(problem, run.stop) if "sizes" in bounds else None
        self._root = self._tree.members()
        self._programme = LpBound(problem, self._root, run.stop) if "lp" in bounds else None
        self._best = np.empty(0, np.int32)
        self._lower = problem.least_size
        self._trace: list[tuple[float, int, int]] = []
        self._attempts = self._allowance = self._first_work = self._fruitless = 0
        self._reported = -math.inf

    def baseline(self, method: str) -> Answer:
        """A greedy group, with the bound at the root of the tree."""
        heuristics = self._heuristics
        self._note(heuristics.l_greedy() if method == "l-greedy" else heuristics.s_greedy())
        self._report(1.0)
        return self._answer(self._run.status)

    def resume(self, earlier: Answer) -> None:
        """Take over the bounds that a search in a part of this problem has reached."""
        self._best = self._problem.rank[earlier.members]
        self._lower, self._trace = earlier.lower, earlier.trace[:-1]

    def progressive(self, c: float, most_work: float = math.inf) -> Answer:
        """Search until c is proved, the horizon is reached, or the turns exceed ``most_work``."""
        self._note(self._heuristics.l_greedy())
        self._report(c)
        self._open()
        self._pool_own_groups(c)
        turn = _FIRST_TURN
        while self._is_open(c) and self._lower < self._problem.horizon and turn <= most_work:
            self._report(c)
            self._round(turn, c)
            most_work -= turn
            turn = min(turn + turn // 2, _LONGEST_TURN)
        self._report(c, always=True)
        return self._answer("complete" if self._is_proved(c) else self._run.status)

    def _open(self) -> None:
        """Whatever c is, a little work often finds the optimum, and a smaller group is better."""
        if self._sizes and self._is_open(1):
            self._note(self._sizes.advance(self._lower, len(self._best), _FIRST_TURN))
        heuristics = self._heuristics
        if len(self._best) <= _WORTH_TRIMMING * self._lower and self._is_open(1):
            patience = min(max(_FIRST_TURN, _WORK_PER_MEMBER * len(self._best)), _LONGEST_TURN)
            self._note(heuristics.swapped(heuristics.by_layers(self._best), patience, self._lower))
        self._first_work = heuristics.work
        self._note(self._improved(4 * _FIRST_TURN, 1, self._tree.members()))

    def _pool_own_groups(self, c: float) -> None:
        """Start a search for several vertices from the union of the groups of each alone.

        Growing from all at once tends to fill the space between them. A bound for one holds too.
        """
        problem, groups = self._problem, []
        if not 1 < len(problem.query) <= _MOST_POOLED:
            return
        work = min(_WORK_TO_POOL, _POOLING_WORK_PER_SLOT * len(problem.csr.indices))
        for place in range(len(problem.query)):
            if not self._is_open(1):
                return
            alone = problem._replace(query=problem.query[place : place + 1])
            search = Search(alone, self._bounds, self._seed, self._run, None)
            # Each may be off by c, and then their union is no better than what it replaces.
            answer = search.progressive(c**0.5, work / len(problem.query) ** 2)
            groups.append(problem.rank[answer.members])
            self._lower = max(self._lower, answer.lower)
        union = self._heuristics.by_layers(np.unique(np.concatenate(groups)))
        self._note(min(self._heuristics.crossed(self._best, union), union, key=len))

    def _round(self, turn: int, c: float) -> None:
        """A turn for each part. None sees what another finds before the round ends."""
        size, goal = len(self._best), needed_bound(len(self._best), c)
        # The longer local search finds nothing, the more of the time goes to the proof.
        effort = 3 * turn // min(1 + self._fruitless // 4, _MOST_BACKING_OFF)
        parts: list[Callable[[], np.ndarray | None]] = [
            partial(self._improved, effort, c, self._tree.members()),
            partial(self._branch, turn, goal),
        ]
        if programme := self._programme_worth_a_turn(turn, goal):
            parts.insert(0, partial(programme.advance, turn * (3 if programme.is_climbing else 1)))
        found = self._run.map(call, parts) if turn >= _WORTH_THREADS else map(call, parts)
        for group in list(found):
            self._note(group)
        if programme:
            self._heuristics.follow(programme.shares)
        self._fruitless = 0 if len(self._best) < size else self._fruitless + 1

    def _improved(self, work: int, c: float, node: np.ndarray) -> np.ndarray:
        """Shrink the best group, and by turns a fresh one, which may lie somewhere better.

        An attempt that overruns its turn takes the work out of the next ones.
        """
        heuristics, best, lower = self._heuristics, self._best, self._lower
        self._allowance += work
        while heuristics.work - self._first_work < self._allowance:
            if lower >= needed_bound(len(best), c) or self._run.should_stop():
                break
            self._attempts += 1
            affordable = self._allowance // _LEAST_WORK_PER_MEMBER + 2 * lower
            group = self._to_shrink(best, node, min(affordable, _WORTH_TRIMMING * len(best)))
            if group is None:
                continue
            if lower < len(group) <= _WORTH_SHRINKING * len(best):
                patience = min(max(_FIRST_TURN, _WORK_PER_MEMBER * len(group)), work)
                if len(group) <= _MOST_TO_SWAP or self._attempts % 16 == 0:
                    group = heuristics.swapped(group, patience, lower)
                if len(group) > lower:
                    group = heuristics.rebuilt(group, patience // 2)
            best = min(heuristics.crossed(best, group), best, key=len)
        return best

    def _to_shrink(self, best: np.ndarray, node: np.ndarray, most: int) -> np.ndarray | None:
        """The group that this attempt starts from, or None if it would have ``most`` members."""
        heuristics = self._heuristics
        if self._attempts % 4 == 3 and (rounded := heuristics.by_shares(best)) is not None:
            return rounded
        match self._attempts % 8:
            case 1:
                return heuristics.by_score(node, most)
            case 3 | 5:
                return heuristics.by_rule(self._root, most)
            case 6:
                return heuristics.by_rule(node, most)
            case 7 if len(best) < most:
                return heuristics.by_layers(node)
            case _:
                return best if len(best) < most else None

    def _programme_worth_a_turn(self, turn: int, goal: int) -> LpBound | None:
        """It needs dozens of steps to be of use, which is more than most queries take in all."""
        if self._programme is None or turn == _FIRST_TURN or self._will_sizes_do(goal):
            return None
        return None if self._programme.has_settled else self._programme

    def _will_sizes_do(self, goal: int) -> bool:
        return self._sizes is not None and goal <= self._sizes.reach

    def _branch(self, work: int, goal: int) -> np.ndarray | None:
        """Each prover gets a full turn only while it may be the one that reaches the goal."""
        if sizes := self._sizes:
            found = sizes.advance(self._lower, goal, work * (4 if self._will_sizes_do(goal) else 1))
            if found is not None or sizes.lower >= goal:
                return found
        is_behind = self._tree.lower < self._lower
        return self._tree.advance(len(self._best), goal, work // 2 if is_behind else 2 * work)

    def _is_open(self, c: float) -> bool:
        return not self._is_proved(c) and not self._run.should_stop()

    def _is_proved(self, c: float) -> bool:
        return self._lower >= needed_bound(len(self._best), c)

    def _note(self, group: np.ndarray | None) -> None:
        """Take in a group, if one was found, and what the provers know now.

        A group of the same size is taken too, which lets local search drift along a plateau.
        """
        if group is not None and (not self._trace or len(group) <= len(self._best)):
            self._best = group
        proved = max(
            prover.lower for prover in (self._tree, self._sizes, self._programme) if prover
        )
        self._lower = max(self._lower, min(proved, len(self._best), self._problem.horizon))
        if not self._trace or self._trace[-1][1:] != (self._lower, len(self._best)):
            self._trace.append((self._run.seconds, self._lower, len(self._best)))

    def _report(self, c: float, always: bool = False) -> None:
        is_due = always or self._run.seconds >= self._reported + _SECONDS_BETWEEN_REPORTS
        if is_due and (describe := self._describe):
            self._reported = self._run.seconds
            answer = self._answer("complete" if self._is_proved(c) else "cancelled")
            self._run.report(
                1.0 if self._is_proved(c) else None,
                f"The smallest group has {self._lower:,} to {len(self._best):,} members",
                lambda: describe(answer),
            )

    def _answer(self, status: Status) -> Answer:
        stats = {
            "searched_vertices": self._problem.n,
            "first_size": self._trace[0][2],
            "local_searches": self._attempts,
            "lp_steps": self._programme.steps if self._programme else 0,
            **self._tree.stats(),
            **(self._sizes.stats() if self._sizes else {}),
        }
        trace = [*self._trace, (self._run.seconds, self._lower, len(self._best))]
        return Answer(np.sort(self._problem.order[self._best]), self._lower, trace, status, stats)

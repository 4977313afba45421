"""Greedy and search for the mean gain under doubt.

Both work on one fixed sample of scenarios. The search runs rounds of walks, each on its own share
of the sample: small shares to try much, and then all of it to tell good answers apart. Every
outcome is judged on the whole sample. Walks have their own seeds and count their work, so the
answer depends neither on the clock nor on the number of threads.
"""

import threading
from collections.abc import Iterator, Mapping
from contextlib import suppress
from functools import partial
from itertools import count
from typing import NamedTuple

import numpy as np

from explorer.analysis.budget.model import Answer, BudgetProblem
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.solve import Method
from explorer.analysis.doubt import walk
from explorer.analysis.doubt.doubt import Doubt, about
from explorer.analysis.doubt.reduction import Reduced, reduce
from explorer.analysis.doubt.scenarios import ThresholdInDoubt
from explorer.analysis.doubt.selection import Selection
from explorer.control import Run, Status, Stopped
from explorer.kernels.common.atomics import new_stop_flag
from explorer.rules import Threshold
from explorer.words import counted


class _Round(NamedTuple):
    """So many walks on so many scenarios each. A walk ends at ``work`` slots visited, or after
    ``patience`` moves in a row that find nothing better."""

    walks: int
    scenarios: int
    work: int
    patience: int


class _Effort(NamedTuple):
    """A sample's size, and the rounds on it. ``refine`` is repeated while it pays."""

    scenarios: int
    explore: _Round
    refine: _Round
    most_refining: int
    polish: _Round


_FOR_ANCHORS = _Effort(
    512,
    _Round(8, 32, 90_000_000, 10),
    _Round(4, 128, 220_000_000, 12),
    4,
    _Round(2, 512, 400_000_000, 12),
)
"""The gain in 512 scenarios was within 2% of that in fresh ones on Facebook, Enron and Brightkite.
The rounds keep Facebook within twice the time of the plain search, and give Brightkite, which goes
on improving, more."""
_FOR_COLLAPSERS = _Effort(
    128,
    _Round(4, 16, 25_000_000, 10),
    _Round(2, 48, 40_000_000, 12),
    1,
    _Round(2, 128, 25_000_000, 12),
)
"""Collapsers' gains vary less, and their cascades cost more. They start from the whole plain
search, which holds up well and takes half of their time on Facebook."""
_WORTH_REFINING = 1.005
"""Refining goes on while a round raises the gain by this factor."""
_KEPT = 8
"""The answers that walks start from, and take parts of."""
_GREEDY_SCENARIOS, _GREEDY_SHORTLIST, _GREEDY_FINALISTS = 256, 48, 6
"""Greedy has only 20 or so steps, so each can weigh more runners than a walk's does."""


def greedy(doubt: Doubt, problem: BudgetProblem, run: Run, prunes: bool = True) -> Answer:
    """Round by round, the pick that adds most to the mean gain for its cost."""
    picks: list[int] = []
    stats = {}
    with suppress(Stopped):
        reduced = _reduce(doubt, problem, _GREEDY_SCENARIOS, run)
        stats = _sizes(reduced)
        for selection in _greedy_steps(reduced, problem.seed, run, prunes):
            picks = reduced.vertices[selection.picks].tolist()
            if picks:
                spent, best = 1 - selection.left / selection.limit, Answer(picks)
                message = f"{counted(len(picks), 'pick')} so far"
                run.report(spent, message, partial(BudgetResult, problem, best))
    return Answer(picks, run.status, stats)


def search(doubt: Doubt, plain: Mapping[str, Method], problem: BudgetProblem, run: Run) -> Answer:
    """``plain`` has the methods without doubt, whose answers are among the starts."""

    def plain_picks(method: str) -> list[int]:
        # It shares the flag but not the time limit, under which a search would never end.
        aside = Run(cancel=run.should_stop)
        aside.stop = run.stop
        return plain[method](problem, aside).picks

    effort = _FOR_ANCHORS if problem.model.kind.grows else _FOR_COLLAPSERS
    first = plain_picks("greedy")
    run.report(0.0, "Drawing scenarios", partial(BudgetResult, problem, Answer(first)))
    try:
        pool = _Pool(problem, _reduce(doubt, problem, effort.scenarios, run), effort, run)
    except Stopped:
        return Answer(first, run.status)
    with suppress(Stopped):
        pool.offer_plain([first, plain_picks("hubs"), plain_picks("degree")])
        pool.add_greedy()
        for era in count() if run.time_limit else [0]:
            if not pool.has_candidates:
                break
            pool.run_round(effort.explore, starts=0 if era else effort.explore.walks // 2)
            if not era:
                pool.offer_plain([plain_picks("search")])
            for _ in range(effort.most_refining):
                before = pool.gain
                pool.run_round(effort.refine)
                if pool.gain <= before * _WORTH_REFINING:
                    break
            pool.run_round(effort.polish)
    return pool.trimmed_answer()


def _reduce(doubt: Doubt, problem: BudgetProblem, scenarios: int, run: Run) -> Reduced:
    assert isinstance(problem.model.rule, Threshold)
    return reduce(problem, ThresholdInDoubt(problem.model.rule, doubt), scenarios, run)


def _sizes(reduced: Reduced) -> dict[str, int]:
    return {"scenarios": len(reduced.sample.scenarios), "candidates": len(reduced.vertices)}


def _greedy_steps(
    reduced: Reduced, seed: int, run: Run, prunes: bool = True
) -> Iterator[Selection]:
    """The selection with no picks, and again after each.

    Everyone is weighed at the start and before giving up. In between, a shortlist is.
    """
    rows = np.arange(min(len(reduced.sample.scenarios), _GREEDY_SCENARIOS))
    selection = Selection(reduced, rows, np.zeros(len(reduced.cost)), [seed], run.stop)
    finalists = _GREEDY_FINALISTS if prunes else len(reduced.cost)
    yield selection
    while (allowed := selection.unpicked(selection.left)).any():
        gain = 0.0
        if prunes and selection.picks:
            runners = walk.shortlist(selection, allowed, selection.picks[-1:], _GREEDY_SHORTLIST)
            vertex, gain = selection.race(runners, finalists)
        if gain <= 0:
            vertex, gain = selection.race(np.flatnonzero(allowed), 8 * finalists)
        if gain <= 0:
            return
        selection.flip([vertex])
        yield selection


class _Pool:
    """The best answers so far, by their mean gain over the whole sample."""

    def __init__(self, problem: BudgetProblem, reduced: Reduced, effort: _Effort, run: Run) -> None:
        self._problem, self._reduced, self._run = problem, reduced, run
        self._ranked: list[tuple[float, list[int]]] = [(0.0, [])]
        self._promise = np.zeros(len(reduced.cost))
        self._rounds = self._walks = 0
        refining = effort.most_refining * effort.refine.walks
        self._most_walks = effort.explore.walks + refining + effort.polish.walks
        self._lock = threading.Lock()
        self.has_candidates = bool(np.isfinite(reduced.cost).any())

    @property
    def gain(self) -> float:
        return self._ranked[0][0]

    def offer_plain(self, answers: list[list[int]]) -> None:
        """Take in picks as vertices of the graph. Those that cannot matter are left out."""
        vertices = self._reduced.vertices
        known = [np.searchsorted(vertices, np.intersect1d(picks, vertices)) for picks in answers]
        self._keep(self._run.map(self._judged, [picks.tolist() for picks in known]))

    def add_greedy(self) -> None:
        picks: list[int] = []
        try:
            for selection in _greedy_steps(self._reduced, self._problem.seed, self._run):
                picks, self._promise = selection.picks, selection.promise
        finally:
            self._keep([self._judged(picks)])

    def run_round(self, plan: _Round, starts: int = _KEPT) -> None:
        """The first ``starts`` walks go on from the best answers, and the rest start anywhere."""
        reduced, others = self._reduced, [picks for _, picks in self._ranked]
        size = len(reduced.sample.scenarios)
        patience = min(plan.patience, len(reduced.cost))
        self._rounds += 1

        def one_walk(turn: int) -> tuple[float, list[int]]:
            seed = [self._problem.seed, self._rounds, turn]
            rows = np.random.default_rng(seed).permutation(size)[: plan.scenarios]
            try:
                selection = Selection(reduced, rows, self._promise, seed, self._run.stop)
                if turn < starts:
                    selection.become(others[turn % len(others)])
                else:
                    walk.start_anywhere(selection)
            except Stopped:
                return self._ranked[0]
            outcome = self._judged(walk.anneal(selection, others, plan.work, patience))
            with self._lock:
                self._walks += 1
                self._report()
            return outcome

        self._keep(self._run.map(one_walk, range(plan.walks)))
        if self._run.should_stop():
            raise Stopped

    def trimmed_answer(self) -> Answer:
        selection = self._on_whole_sample(self._ranked[0][1])
        walk.trim(selection)
        return self._answer(selection.picks, self._run.status)

    def _on_whole_sample(self, picks: list[int]) -> Selection:
        # What a stopped search has found is still judged, so this has a flag of its own.
        rows = np.arange(len(self._reduced.sample.scenarios))
        selection = Selection(self._reduced, rows, self._promise, [0], new_stop_flag())
        selection.become(picks)
        return selection

    def _judged(self, picks: list[int]) -> tuple[float, list[int]]:
        known = [entry for entry in self._ranked if set(entry[1]) == set(picks)]
        return known[0] if known else (self._on_whole_sample(picks).gain, picks)

    def _keep(self, outcomes: list[tuple[float, list[int]]]) -> None:
        distinct = {frozenset(entry[1]): entry for entry in [*self._ranked, *outcomes]}
        self._ranked = sorted(distinct.values(), key=lambda entry: -entry[0])[:_KEPT]
        self._report()

    def _answer(self, picks: list[int], status: Status = "complete") -> Answer:
        stats = {**_sizes(self._reduced), "walks": self._walks}
        return Answer(self._reduced.vertices[picks].tolist(), status, stats)

    def _report(self) -> None:
        run, model = self._run, self._problem.model
        done = run.seconds / run.time_limit if run.time_limit else self._walks / self._most_walks
        message = f"Searching: mean gain about {about(self.gain * model.amount(1))} so far"
        best = partial(BudgetResult, self._problem, self._answer(self._ranked[0][1]))
        run.report(min(done, 1.0), message, best)

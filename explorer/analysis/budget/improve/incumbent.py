"""The best answer and the best bound so far, shared by the threads of one search."""

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from explorer.analysis.budget.improve.search_strategy import SearchStrategy
from explorer.analysis.budget.model import Answer, BudgetProblem
from explorer.analysis.budget.result import BudgetResult
from explorer.control import Run, Status
from explorer.words import number

_QUIET_SECONDS = 0.1
"""The least time between two reports that bring no news."""


class Incumbent:
    """Starts from greedy's answer, and reports that and each improvement."""

    strategy: SearchStrategy
    """Set once greedy's answer is out, as preparing them can take longer than greedy."""

    def __init__(self, problem: BudgetProblem, run: Run, first: Answer) -> None:
        self._problem = problem
        self._run = run
        self._lock = threading.RLock()
        self._reported_at = 0.0
        self._fraction: float | None = 0.0
        self._turn = -1
        self.activity = "Searching"
        self.share_done: Callable[[], float | None] = lambda: 0.0
        self.picks = first.picks
        self.is_trimmed = len(first.picks) < 2
        self._joined = first.joined
        self.gain = BudgetResult(problem, first).gain_units
        self.upper_bound = problem.model.worth(np.ones(problem.model.graph.n, np.bool_))
        self._amount = problem.model.amount
        self.stats: dict[str, Any] = first.stats | {
            "greedy_gain": self._amount(self.gain),
            "walks": 0,
        }
        self._trace = [(self._run.seconds, self.gain)]
        self._has_bound = False
        self._report()

    @property
    def is_proved(self) -> bool:
        return self._has_bound and self.gain >= self.upper_bound

    def trim(self, strategy: SearchStrategy) -> None:
        """Drop those of greedy's picks that later picks made needless."""
        kept = strategy.trim(self.picks)
        if len(kept) < len(self.picks):
            self._keep(kept, strategy.gain(kept))
        self.is_trimmed = True

    def offer(self, picks: list[int]) -> None:
        self.offer_in_turn(picks, self.gain, -1)

    def offer_in_turn(self, picks: list[int], to_beat: int, turn: int) -> None:
        """Of equal gains above ``to_beat`` the first walk's is kept, whichever came in first."""
        strategy = self.strategy
        if not strategy.fits(picks) or (gain := strategy.gain(picks)) <= to_beat:
            return
        if self._problem.model.counts_picks and gain < self.gain:
            # Where picks count, trimming cannot raise the gain, so another walk has won already.
            return
        kept = strategy.trim(picks)
        gain = gain if len(kept) == len(picks) else strategy.gain(kept)
        with self._lock:
            if gain > self.gain or (gain == self.gain and 0 <= turn < self._turn):
                self._turn = turn
                self._keep(kept, gain)

    def tighten(self, upper_bound: int) -> None:
        with self._lock:
            upper_bound = max(upper_bound, self.gain)
            if upper_bound < self.upper_bound or not self._has_bound:
                self.upper_bound, self._has_bound = upper_bound, True
                self._report()

    def tell(self, fraction: float | None = None) -> None:
        with self._lock:
            if self._run.seconds - self._reported_at >= _QUIET_SECONDS:
                self._report(fraction)

    def count_walk(self) -> None:
        with self._lock:
            self.stats["walks"] += 1
            self.tell()

    def answer(self, status: Status = "complete") -> Answer:
        with self._lock:
            bound = self.upper_bound if self._has_bound else None
            picks, stats, trace = list(self.picks), dict(self.stats), list(self._trace)
            return Answer(picks, status, stats, bound, trace, self._joined)

    def _keep(self, picks: list[int], gain: int) -> None:
        is_better = gain > self.gain
        self.picks, self.gain, self._joined = picks, gain, None
        if is_better:
            self._trace.append((self._run.seconds, gain))
            self._report()

    def _report(self, fraction: float | None = None) -> None:
        self._reported_at = self._run.seconds
        known = [share for share in (fraction, self.share_done()) if share is not None]
        self._fraction = min(max(self._fraction or 0.0, *known), 1.0) if known else None
        message = f"{self.activity}: gain {number(self._amount(self.gain))} so far"
        if self._has_bound and self.activity != "Searching":
            message += f", at most {number(self._amount(self.upper_bound))}"
        best = partial(BudgetResult, self._problem, self.answer())
        self._run.report(self._fraction, message, best)

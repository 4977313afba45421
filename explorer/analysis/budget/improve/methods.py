"""The methods "search" and "exact", for every budget problem.

Both start from greedy. The search then runs rounds of walks: those of one round are independent and
each has its own seed, so the answer does not depend on how many threads share them.
"""

import threading
from collections.abc import Callable
from contextlib import suppress
from itertools import count, islice

import numpy as np

from explorer.analysis.budget.greedy import greedy
from explorer.analysis.budget.improve.incumbent import Incumbent
from explorer.analysis.budget.improve.search_strategy import SearchStrategy, Task
from explorer.analysis.budget.model import Answer, BudgetProblem
from explorer.control import Run, Stopped, thread_count

EXACT_SECONDS = 30.0
"""The time limit of "exact" when none is given."""
_SEARCH_SHARE_OF_EXACT = 1 / 3
_MOST_EFFORT = 4.0


def search(kind: type[SearchStrategy], problem: BudgetProblem, run: Run) -> Answer:
    return _improve(_search, kind, problem, run)


def exact(kind: type[SearchStrategy], problem: BudgetProblem, run: Run) -> Answer:
    return _improve(_exact, kind, problem, run)


def _improve(
    method: Callable[[SearchStrategy, Incumbent], None],
    kind: type[SearchStrategy],
    problem: BudgetProblem,
    run: Run,
) -> Answer:
    first = greedy(problem, run, lambda _, news, best: run.report(0.0, f"Greedy: {news}", best))
    incumbent = Incumbent(problem, run, first)
    if limit := run.time_limit:
        incumbent.share_done = lambda: run.seconds / limit
    if not run.should_stop():
        with suppress(Stopped):
            strategy = incumbent.strategy = kind(problem, run)
            incumbent.trim(strategy)
            incumbent.tighten(strategy.ceiling())
            method(strategy, incumbent)
    if not incumbent.is_trimmed:
        # Even a stopped search keeps no idle pick, so this is done under a run that never stops.
        incumbent.trim(kind(problem, Run()))
    return incumbent.answer("complete" if incumbent.is_proved else run.status)


def _search(strategy: SearchStrategy, incumbent: Incumbent) -> None:
    run = strategy.run
    if run.time_limit is None:
        incumbent.share_done = lambda: (
            incumbent.stats["walks"] / (strategy.rounds * strategy.walks_per_round)
        )
    if _is_open(incumbent, run) and strategy.is_tiny():
        strategy.prove(incumbent)
    for number in range(strategy.rounds) if run.time_limit is None else count():
        if not _is_open(incumbent, run):
            break
        _walk_round(strategy, incumbent, number)


def _exact(strategy: SearchStrategy, incumbent: Incumbent) -> None:
    run, numbers = strategy.run, count()
    if _is_open(incumbent, run) and not strategy.is_tiny():
        for number in islice(numbers, strategy.rounds):
            _walk_round(strategy, incumbent, number)
            is_late = run.time_limit and run.seconds > run.time_limit * _SEARCH_SHARE_OF_EXACT
            if is_late or not _is_open(incumbent, run):
                break
    incumbent.activity = "Proving"
    is_proving = threading.Event()

    def prove() -> None:
        try:
            if _is_open(incumbent, run):
                strategy.prove(incumbent)
        finally:
            is_proving.clear()

    def walk_meanwhile() -> None:
        try:
            while is_proving.is_set() and _is_open(incumbent, run):
                _walk_round(strategy, incumbent, next(numbers), spare_threads=1)
        except BaseException:
            run.cancel()
            raise

    is_proving.set()
    shares_cores = strategy.walks_beside_proof and not strategy.is_tiny()
    run.map(lambda job: job(), [prove, walk_meanwhile] if shares_cores else [prove])
    # A problem too large for a proof still has its time to look for better picks.
    incumbent.activity = "No proof in reach, searching"
    while run.time_limit is not None and _is_open(incumbent, run):
        _walk_round(strategy, incumbent, next(numbers))


def _is_open(incumbent: Incumbent, run: Run) -> bool:
    return not incumbent.is_proved and not run.should_stop()


def _walk_round(
    strategy: SearchStrategy, incumbent: Incumbent, number: int, spare_threads: int = 0
) -> None:
    run, best, to_beat = strategy.run, incumbent.picks, incumbent.gain
    is_extra = number >= strategy.rounds
    walks = max(strategy.walks_per_round, thread_count()) if is_extra else strategy.walks_per_round
    effort = min(1 + number // strategy.rounds, _MOST_EFFORT)

    threads = threading.Semaphore(max(thread_count() - spare_threads, 1))

    def walk_when_free(turn: int) -> list[int]:
        with threads:
            return best if run.stop[0] or (spare_threads and incumbent.is_proved) else walk(turn)

    def walk(turn: int) -> list[int]:
        entropy = np.random.SeedSequence([strategy.problem.seed, number, turn])
        seed = int(entropy.generate_state(1, np.uint64)[0]) >> 1
        picks = strategy.walk(Task(number, turn, seed, best, effort))
        incumbent.offer_in_turn(picks, to_beat, turn)
        incumbent.count_walk()
        return picks

    found = run.map(walk_when_free, range(walks))
    if _is_open(incumbent, run):
        for picks in strategy.learn(found):
            incumbent.offer(picks)
    if incumbent.gain > to_beat and _is_open(incumbent, run):
        incumbent.offer(strategy.topped_up(incumbent.picks))

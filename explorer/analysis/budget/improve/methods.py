"""The methods "search" and "exact", for all four problems.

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
from explorer.analysis.control import Run, Stopped, thread_count
from explorer.kernels.common.gain_cache import NO_VERTEX

EXACT_SECONDS = 30.0
"""The time limit of "exact" when none is given."""
_SEARCH_SHARE_OF_EXACT = 1 / 3
_MOST_EFFORT = 4.0


def search(kind: type[SearchStrategy], question: BudgetProblem, run: Run) -> Answer:
    return _improve(_search, kind, question, run)


def exact(kind: type[SearchStrategy], question: BudgetProblem, run: Run) -> Answer:
    return _improve(_exact, kind, question, run)


def _improve(
    method: Callable[[SearchStrategy, Incumbent], None],
    kind: type[SearchStrategy],
    question: BudgetProblem,
    run: Run,
) -> Answer:
    first = greedy(question, run, lambda _, news, best: run.report(0.0, f"Greedy: {news}", best))
    incumbent = Incumbent(question, run, first)
    if limit := run.time_limit:
        incumbent.share_done = lambda: run.seconds / limit
    if not run.should_stop():
        with suppress(Stopped):
            strategy = incumbent.strategy = kind(question, run)
            incumbent.trim(strategy)
            incumbent.tighten(strategy.ceiling())
            method(strategy, incumbent)
    if not incumbent.is_trimmed:
        # Even a stopped search keeps no idle pick, so this is done under a run that never stops.
        incumbent.trim(kind(question, Run()))
    return incumbent.answer("complete" if incumbent.is_proved else run.status)


def _search(strategy: SearchStrategy, incumbent: Incumbent) -> None:
    run = strategy.run
    if run.time_limit is None:
        incumbent.share_done = lambda: incumbent.stats["walks"] / (strategy.rounds * strategy.lanes)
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
    lanes = max(strategy.lanes, thread_count()) if is_extra else strategy.lanes
    effort = min(1 + number // strategy.rounds, _MOST_EFFORT)

    turns = threading.Semaphore(max(thread_count() - spare_threads, 1))

    def walk_in_turn(lane: int) -> list[int]:
        with turns:
            return best if run.stop[0] or (spare_threads and incumbent.is_proved) else walk(lane)

    def walk(lane: int) -> list[int]:
        entropy = np.random.SeedSequence([strategy.question.seed, number, lane])
        seed = int(entropy.generate_state(1, np.uint64)[0]) >> 1
        picks = strategy.walk(Task(number, lane, seed, best, effort))
        incumbent.offer_in_lane(picks, to_beat, lane)
        incumbent.count_walk()
        return picks

    found = run.map(walk_in_turn, range(lanes))
    if _is_open(incumbent, run):
        for picks in strategy.learn(found):
            incumbent.offer(picks)
    if incumbent.gain > to_beat and _is_open(incumbent, run):
        incumbent.offer(_topped_up(strategy, incumbent.picks))


def _topped_up(strategy: SearchStrategy, picks: list[int]) -> list[int]:
    """The picks, and greedy's with whatever budget trimming has freed."""
    question, run, picks = strategy.question, strategy.run, list(picks)
    spent = float(question.cost[picks].sum())
    if question.prices(spent).left < question.cost.min():
        return picks
    rounds = question.model.start(run)
    for vertex in picks:
        if not run.stop[0]:
            rounds.commit(vertex)
    while not run.stop[0]:
        vertex = rounds.best(question.prices(spent), run.stop)
        if vertex == NO_VERTEX or run.stop[0]:
            break
        rounds.commit(vertex)
        picks.append(vertex)
        spent += float(question.cost[vertex])
    return picks

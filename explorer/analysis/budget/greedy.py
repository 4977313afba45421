"""The methods that take one pick at a time: greedy, its unpruned twin and the baselines."""

from collections.abc import Callable
from functools import partial

import numpy as np

from explorer.analysis.budget.model import Answer, BudgetProblem, PlainRounds, Rounds
from explorer.analysis.budget.result import BudgetResult
from explorer.control import Run, Stopped
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices
from explorer.words import counted

Choose = Callable[[Prices], int]
"""The next pick, or `NO_VERTEX` to end."""
Report = Callable[[float, str, Callable[[], BudgetResult]], None]


def greedy(
    problem: BudgetProblem, run: Run, report: Report | None = None, rounds: Rounds | None = None
) -> Answer:
    """Take the best gain for its cost, round by round.

    ``report`` stands in for `Run.report` where greedy is only a part of the work.
    """
    rounds = rounds or problem.model.start(run)
    answer = spend(problem, run, rounds, partial(rounds.best, stop=run.stop), report)
    answer.stats = rounds.stats(problem.model)
    return answer


def naive(problem: BudgetProblem, run: Run) -> Answer:
    return greedy(problem, run, rounds=PlainRounds(problem.model))


def baseline(name: str, problem: BudgetProblem, run: Run) -> Answer:
    """Go down a list fixed in advance and take each pick that the budget still allows."""
    rounds = problem.model.start(run)
    try:
        if run.stop[0]:
            raise Stopped
        order = problem.model.baseline_order(name, problem, run)
    except Stopped:
        return Answer([], run.status)
    waiting = zip(order, problem.cost_of(order), strict=True)

    def choose(prices: Prices) -> int:
        return next((int(pick) for pick, cost in waiting if cost <= prices.left), NO_VERTEX)

    answer = spend(problem, run, rounds, choose)
    answer.stats = {"candidates": len(order), "evaluated": 0}
    return answer


def spend(
    problem: BudgetProblem, run: Run, rounds: Rounds, choose: Choose, report: Report | None = None
) -> Answer:
    """Commit what ``choose`` picks until it ends, the budget is spent or the run stops."""
    report = report or run.report
    picks: list[int] = []
    joined: list[np.ndarray] = []
    spent = 0.0

    def so_far(count: int) -> BudgetResult:
        return BudgetResult(problem, Answer(picks[:count], joined=joined[:count]))

    cheapest = problem.cost.min(initial=np.inf)
    while cheapest <= (prices := problem.prices(spent)).left:
        pick = NO_VERTEX if run.should_stop() else choose(prices)
        if run.stop[0]:
            return Answer(picks, run.status, joined=joined)
        if pick == NO_VERTEX:
            break
        picks.append(pick)
        joined.append(rounds.commit(pick))
        spent += float(problem.cost_of([pick])[0])
        message = f"{counted(len(picks), 'pick')} so far"
        report(min(spent / problem.budget, 1.0), message, partial(so_far, len(picks)))
    return Answer(picks, joined=joined)

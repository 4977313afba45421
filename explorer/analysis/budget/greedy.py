"""The greedy driver, its unpruned twin and the papers' baselines, for all four problems."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np

from explorer.analysis.budget.model import Answer, BudgetProblem, Model, Rounds
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.control import Run
from explorer.kernels.common.gain_cache import EVALUATIONS, NO_VERTEX, REUSED, GainCache, Prices
from explorer.words import counted

Choose = Callable[[list[int], Prices], int]
"""The next pick after some picks, or `NO_VERTEX` to end."""
Report = Callable[[float, str, Callable[[], BudgetResult]], None]


def greedy(question: BudgetProblem, run: Run, report: Report | None = None) -> Answer:
    """``report`` stands in for `Run.report` where greedy is only a part of the work."""
    rounds = question.model.start(run)
    answer = _spend(question, run, rounds, lambda _, prices: rounds.best(prices, run.stop), report)
    answer.stats = _funnel(question.model, rounds.gain_cache)
    return answer


def naive(question: BudgetProblem, run: Run) -> Answer:
    """Greedy as defined, with no pruning: peel the whole graph for each candidate."""
    model = question.model
    evaluations = np.zeros(model.graph.n, np.int64)

    def choose(picks: list[int], prices: Prices) -> int:
        now = model.inside(picks)
        gain_now = model.gain(picks, now)
        candidates = model.eligible() & (prices.cost <= prices.left)
        candidates[picks] = False
        best, best_ratio = NO_VERTEX, 0.0
        for vertex in np.flatnonzero(candidates).tolist():
            if run.should_stop():
                break
            evaluations[vertex] += 1
            after = model.inside([*picks, vertex])
            moved = after != now
            moved[vertex] = False
            ratio = (model.gain([*picks, vertex], after) - gain_now) / prices.cost[vertex]
            if moved.any() and (best == NO_VERTEX or ratio > best_ratio):
                best, best_ratio = vertex, ratio
        return best

    answer = _spend(question, run, model.start(run), choose)
    answer.stats = {
        "evaluated": int(np.count_nonzero(evaluations)),
        "evaluations": int(evaluations.sum()),
    }
    return answer


def baseline(name: str, question: BudgetProblem, run: Run) -> Answer:
    """Go down a list fixed in advance and take each vertex that the budget still allows."""
    model = question.model
    if name == "random":
        order = np.random.default_rng(question.seed).permutation(np.flatnonzero(model.eligible()))
    else:
        order = model.ranking(name, run)
    waiting = iter(order)

    def choose(_: list[int], prices: Prices) -> int:
        return next((int(v) for v in waiting if prices.cost[v] <= prices.left), NO_VERTEX)

    answer = _spend(question, run, model.start(run), choose)
    answer.stats = {"candidates": len(order), "evaluated": 0}
    return answer


def _spend(
    question: BudgetProblem, run: Run, rounds: Rounds, choose: Choose, report: Report | None = None
) -> Answer:
    report = report or run.report
    picks: list[int] = []
    joined: list[np.ndarray] = []
    spent = 0.0

    def so_far(count: int) -> BudgetResult:
        return BudgetResult(question, Answer(picks[:count], joined=joined[:count]))

    cheapest = question.cost.min(initial=np.inf)
    while cheapest <= (prices := question.prices(spent)).left:
        vertex = NO_VERTEX if run.should_stop() else choose(picks, prices)
        if run.stop[0]:
            return Answer(picks, run.status, joined=joined)
        if vertex == NO_VERTEX:
            break
        picks.append(vertex)
        joined.append(rounds.commit(vertex))
        spent += float(question.cost[vertex])
        message = f"{counted(len(picks), 'pick')} so far"
        report(min(spent / question.budget, 1.0), message, partial(so_far, len(picks)))
    return Answer(picks, joined=joined)


def _funnel(model: Model, gain_cache: GainCache) -> dict[str, Any]:
    """How many distinct vertices passed each rule in at least one round."""
    stats = {
        key: int(np.count_nonzero(gain_cache.stage >= stage))
        for stage, (key, _) in enumerate(model.funnel, 1)
    }
    stats["evaluations"] = int(gain_cache.counters[EVALUATIONS])
    stats["reused"] = int(gain_cache.counters[REUSED])
    return stats

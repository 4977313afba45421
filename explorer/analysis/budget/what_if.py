"""Picks that the user chose, the picks worth trying next, and rivals to compare an answer with."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from explorer.analysis.budget.greedy import baseline, greedy
from explorer.analysis.budget.model import Answer, BudgetProblem
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.control import Run
from explorer.analysis.question import Question
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices


class WhatIf(BudgetResult):
    """Who follows picks that no method chose. They may cost more than the budget."""

    def __init__(self, question: BudgetProblem, picks: Sequence[int]) -> None:
        super().__init__(question, Answer([int(vertex) for vertex in dict.fromkeys(picks)]))

    @property
    def question(self) -> Question:
        model = self.model
        role = "anchors" if model.action == "anchor" else "removed"
        arguments = {"k": model.k, role: self.picks, **model.options()}
        return Question(f"k_{model.structure}", **arguments)

    def _finding(self) -> str:
        model, question = self.model, self._question
        if not self.picks:
            size = f"the {model.k}-{model.structure} has {self.size_before:,}"
            return f"With nobody picked, {size} of the {model.graph.n:,} people."
        spent = math.fsum(question.cost[self.pick_vertices])
        if math.isinf(spent):
            return f"{super()._finding()} That takes a pick that was excluded."
        if question.prices(spent).left < 0:
            return f"{super()._finding()} That is {spent - question.budget:,g} over the budget."
        return super()._finding()


def promising(result: BudgetResult, most: int) -> dict[int, int]:
    """The best single further picks, whatever they cost, and what each would add to the gain.

    No two are friends, who would mostly bring the same followers.
    """
    run = Run()
    rounds = result.model.start(run)
    for vertex in result.pick_vertices.tolist():
        rounds.commit(vertex)
    cost = np.where(np.isinf(result._question.cost), np.inf, 1.0)
    cost[result.pick_vertices] = np.inf
    indptr, indices = result.graph.csr
    gains: dict[int, int] = {}
    while len(gains) < most and (best := rounds.best(Prices(cost, 1.0), run.stop)) != NO_VERTEX:
        gains[int(best)] = int(rounds.gain_cache.gain[best])
        cost[best] = cost[indices[indptr[best] : indptr[best + 1]]] = np.inf
    return gains


def rival(result: BudgetResult, method: str, cancel: Any = None) -> BudgetResult:
    """The answer of greedy or of a baseline to the same question."""
    question, run = result._question, Run(cancel=cancel)
    if method == "greedy":
        return run.execute(lambda: BudgetResult(question, greedy(question, run)))
    return run.execute(lambda: BudgetResult(question, baseline(method, question, run)))

"""A rule beside a looser one, as Figures 7 and 8 of the AKT paper set a truss beside its core."""

from typing import Any, NamedTuple

import numpy as np

from explorer.analysis.budget.problems import function_for
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.measures import clustering, modularity


class Side(NamedTuple):
    name: str
    """Such as "14-core"."""
    result: BudgetResult
    relative_gain: float
    """The followers as a share of the size before any pick; NaN if that was 0."""
    clustering: float
    """This and the modularity are of the vertices before any pick, with all ties among them."""
    modularity: float


def compare_with_looser(answer: BudgetResult, cancel: Any = None) -> tuple[Side, Side] | None:
    """Greedy under the looser rule, and then under the answer's own; None if cancelled."""
    rule, kind, asked = answer.model.rule, answer.model.kind, answer.parameters
    terms = {name: asked[name] for name in ("b", "costs", "exclude") if name in asked}
    results = [
        function_for(one, kind)(answer.graph, **one.arguments(), **terms, cancel=cancel)
        for one in (rule.looser() or rule, rule)
    ]
    if any(result.status == "cancelled" for result in results):
        return None
    return _side(results[0]), _side(results[1])


def _side(result: BudgetResult) -> Side:
    graph, model = result.graph, result.model
    return Side(
        model.rule.name,
        result,
        result.follower_gain / result.size_before if result.size_before else np.nan,
        clustering(graph, model.before),
        modularity(graph, model.before),
    )

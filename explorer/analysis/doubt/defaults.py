"""The test under doubt that the app and reports make unasked."""

from typing import Any

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.doubt.doubt import TRIALS, Doubt
from explorer.analysis.doubt.stress import Stress
from explorer.analysis.result import Result

USUAL_DOUBT = Doubt(ties=0.05, k=1)
_TIES_TO_PEEL, _LEAST_TRIALS = 200_000_000, 20
"""A test takes a second or two: fewer scenarios are tried where each is slow."""
_TRUSS_SLOWNESS = 100
"""How many scenarios of a core take as long as one of a truss, on Facebook."""
_MOST_GROUPS, _MOST_TRUSS_GROUPS = 5_000, 100
"""Each group has a cost of its own, and more would hold up the charts for many seconds."""


def has_something_to_test(result: Any) -> bool:
    """Whether an answer has picks, or groups that are few enough for `quick_stress`."""
    if isinstance(result, BudgetResult):
        return bool(result.picks)
    if not isinstance(result, Result):
        return False
    most = _MOST_TRUSS_GROUPS if result.group_rule().peels_ties else _MOST_GROUPS
    return 0 < len(result.groups()) <= most


def quick_stress(result: Result, doubt: Doubt, cancel: Any = None) -> Stress:
    """With the result's own seed, so that on a small graph the mean is its ``expected_gain``."""
    graph = result.graph
    if isinstance(result, BudgetResult):
        ties, rule = graph.m, result.model.rule
    else:
        degrees, rule = graph.degrees(), result.group_rule()
        ties = sum(int(degrees[group].sum()) for group in result.groups())
    affordable = _TIES_TO_PEEL // max(ties * (_TRUSS_SLOWNESS if rule.peels_ties else 1), 1)
    trials = min(max(affordable, _LEAST_TRIALS), TRIALS)
    return result.stress(doubt, trials, result.parameters.get("seed", 0), cancel=cancel)


def second_sentence(result: Result, cancel: Any = None) -> str:
    """How far an answer holds, by the test on screen if there is one."""
    if not has_something_to_test(result):
        return ""
    doubt = result.parameters.get("doubt", USUAL_DOUBT)
    return (result.shown_stress or quick_stress(result, doubt, cancel)).summary

"""The methods of `anchored_core` and `collapsed_core` when they are given a doubt."""

from functools import partial
from typing import Any

from explorer.analysis.budget.improve.search_strategy import SearchStrategy
from explorer.analysis.budget.model import Answer, BudgetProblem, Model
from explorer.analysis.budget.solve import Method, methods_of
from explorer.analysis.doubt import search
from explorer.analysis.doubt.doubt import Doubt, check_doubt
from explorer.control import Run
from explorer.errors import InputError

_ROUNDS_OF_PLAIN_ANCHORS = 2
"""The plain search's anchors seldom hold up, so as a start they get 2 of its 8 rounds."""


def under_doubt(doubt: Any, model: Model, strategy: type[SearchStrategy]) -> dict[str, Any]:
    """The further arguments of `solve`: none without a doubt. Baselines pick as they always do."""
    if doubt is None:
        return {}
    methods: dict[str, Method] = {"exact": _refuse_proof}
    if check_doubt(doubt) != Doubt():
        if model.kind.grows:
            strategy = type(strategy.__name__, (strategy,), {"rounds": _ROUNDS_OF_PLAIN_ANCHORS})
        methods["greedy"] = partial(search.greedy, doubt)
        methods["naive"] = partial(search.greedy, doubt, prunes=False)
        methods["search"] = partial(search.search, doubt, methods_of(model, strategy))
    return {"overrides": methods, "arguments": {"doubt": doubt}}


def _refuse_proof(problem: BudgetProblem, run: Run) -> Answer:
    raise InputError(
        "Nothing can be proved best under doubt, as the mean gain is estimated from a sample.",
        in_python='Use method="search" with doubt, or method="exact" without it.',
        in_app="Choose another method, or choose for the data as given.",
    )

"""From the arguments of a public function to its result, for every budget problem."""

from collections.abc import Callable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np

from explorer.analysis.budget.greedy import baseline, greedy, naive
from explorer.analysis.budget.improve.methods import EXACT_SECONDS, exact, search
from explorer.analysis.budget.improve.search_strategy import SearchStrategy
from explorer.analysis.budget.model import Answer, BudgetProblem, Model
from explorer.analysis.budget.result import BudgetResult
from explorer.checks import check_choice, check_number, check_whole
from explorer.control import Run
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.rules.amounts import ByVertex, as_floats, as_given, some_vertices, vertex_column

Costs: TypeAlias = ByVertex | None
Method = Callable[[BudgetProblem, Run], Answer]


def methods_of(model: Model, strategy: type[SearchStrategy]) -> dict[str, Method]:
    return {
        "greedy": greedy,
        "search": partial(search, strategy),
        "exact": partial(exact, strategy),
        "naive": naive,
        **{name: partial(baseline, name) for name in model.baselines},
    }


def solve(
    model: Model,
    b: float,
    method: str = "greedy",
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    seed: int = 0,
    run: Run | None = None,
    strategy: type[SearchStrategy] = SearchStrategy,
    *,
    overrides: Mapping[str, Method] | None = None,
    arguments: Mapping[str, Any] | None = None,
) -> BudgetResult:
    """Spend a budget on a model. ``overrides`` stand in for the usual methods of those names, and
    ``arguments`` are those of the public function that the model does not know of."""
    run = run or Run()
    methods = {**methods_of(model, strategy), **(overrides or {})}
    check_choice("method", method, methods)
    problem = ask(model, b, method, costs, exclude, seed, run.chosen_limit)
    problem.parameters.update(arguments or {})
    if method == "exact":
        run.limit_by_default(EXACT_SECONDS)

    def work() -> BudgetResult:
        answer = methods[method](problem, run)
        answer.stats["seconds"] = run.seconds
        return BudgetResult(problem, answer)

    return run.execute(work)


def ask(
    model: Model,
    b: float,
    method: str = "greedy",
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    seed: int = 0,
    time_limit: float | None = None,
) -> BudgetProblem:
    graph = model.graph
    budget = check_whole("b", b) if costs is None else check_number("b", b)
    seed = check_whole("seed", seed)
    excluded = graph.names.vertices(exclude, "exclude")
    cost = np.ones(graph.n) if costs is None else _cost_array(graph, costs, excluded)
    cost[excluded] = np.inf

    parameters: dict[str, Any] = {"k": model.k, "b": budget, **model.options()}
    if method != "greedy":
        parameters["method"] = method
    if costs is not None:
        parameters["costs"] = as_given(costs)
    if len(excluded):
        parameters["exclude"] = graph.names.of(excluded)
    if seed:
        parameters["seed"] = seed
    if time_limit is not None:
        parameters["time_limit"] = time_limit
    return BudgetProblem(model, float(budget), cost, seed, parameters)


def _cost_array(graph: Graph, costs: Costs, excluded: np.ndarray) -> np.ndarray:
    given = vertex_column(graph, "costs", costs)
    cost = as_floats(given)
    needed = np.ones(graph.n, np.bool_)
    needed[excluded] = False
    faults = {
        "are missing": given.isna().to_numpy(),
        "are not finite numbers": ~np.isfinite(cost),
        "are zero or negative": cost <= 0,
    }
    for fault, where in faults.items():
        if (where & needed).any():
            raise InputError(
                f"costs {fault} for {some_vertices(graph, where & needed)}.",
                in_python="Give each a cost above zero, or name it in exclude.",
                in_app="Choose another column, or give each a cost above zero in your table.",
            )
    return cost

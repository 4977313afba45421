"""From the arguments of a public function to its result, for all four problems."""

from collections.abc import Callable, Hashable, Iterable, Mapping
from functools import partial
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from explorer.analysis.budget.greedy import baseline, greedy, naive
from explorer.analysis.budget.improve.methods import EXACT_SECONDS, exact, search
from explorer.analysis.budget.improve.search_strategy import SearchStrategy
from explorer.analysis.budget.model import Answer, BudgetProblem, Model
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.checks import check_choice, check_number, check_whole
from explorer.analysis.control import Run
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.words import counted, listed

Costs: TypeAlias = str | Mapping[Any, float] | pd.Series | None
Method = Callable[[BudgetProblem, Run], Answer]


def methods_of(
    model: type[Model], strategy: type[SearchStrategy] = SearchStrategy
) -> dict[str, Method]:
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
    method: str,
    costs: Costs,
    exclude: Iterable[Label],
    seed: int,
    run: Run,
    strategy: type[SearchStrategy] = SearchStrategy,
) -> BudgetResult:
    methods = methods_of(type(model), strategy)
    check_choice("method", method, methods)
    question = ask(model, b, method, costs, exclude, seed, run.chosen_limit)
    if method == "exact":
        run.limit_by_default(EXACT_SECONDS)

    def work() -> BudgetResult:
        answer = methods[method](question, run)
        answer.stats["seconds"] = run.seconds
        return BudgetResult(question, answer)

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
        parameters["costs"] = _as_given(costs)
    if len(excluded):
        parameters["exclude"] = graph.names.of(excluded)
    if seed:
        parameters["seed"] = seed
    if time_limit is not None:
        parameters["time_limit"] = time_limit
    return BudgetProblem(model, float(budget), cost, seed, parameters)


def _as_given(costs: Costs) -> Any:
    """A column's name, or a plain copy of a mapping, which the caller is free to change later."""
    if isinstance(costs, pd.Series):
        return costs.to_dict()
    return dict(costs) if isinstance(costs, Mapping) else costs


def _cost_array(graph: Graph, costs: Costs, excluded: np.ndarray) -> np.ndarray:
    given = _cost_column(graph, costs)
    cost = pd.to_numeric(given, errors="coerce").to_numpy(np.float64, na_value=np.nan, copy=True)
    needed = np.ones(graph.n, np.bool_)
    needed[excluded] = False
    faults = {
        "are missing": given.isna().to_numpy(),
        "are not finite numbers": ~np.isfinite(cost) | pd.api.types.is_bool_dtype(given),
        "are zero or negative": cost <= 0,
    }
    for fault, where in faults.items():
        if labels := graph.names.of(where & needed):
            raise InputError(
                f"costs {fault} for {counted(len(labels), 'vertex', 'vertices')}: "
                f"{listed(labels, 5)}. Give each a cost above zero, or name it in exclude."
            )
    return cost


def _cost_column(graph: Graph, costs: Costs) -> pd.Series:
    """The costs as given, in the order of the vertices."""
    if isinstance(costs, Mapping | pd.Series):
        if isinstance(costs, pd.Series) and costs.index.equals(graph.table.index):
            return costs
        column = np.full(graph.n, None, object)
        for label, cost in costs.items():
            vertex = graph.names.vertex(label, "costs")
            if column[vertex] is not None:
                raise InputError(f"costs names {label!r} twice. Give each vertex one cost.")
            column[vertex] = cost
        return pd.Series(column).infer_objects()
    columns = graph.table.columns
    if isinstance(costs, Hashable) and costs in columns:
        return graph.table[costs]
    has = f"has the columns {listed(columns)}" if len(columns) else "has no columns"
    raise InputError(
        "costs must be a mapping from label to cost, or a column of the vertex table, "
        f"which {has}; not {costs!r:.60}."
    )

"""The controls that put a budget question, and how their ranges follow the graph."""

import math
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.budget.core_models import AnchoredCore
from explorer.analysis.budget.defaults import Problem, usual_b
from explorer.analysis.budget.truss_models import AnchoredTruss
from explorer.analysis.checks import check_number, check_whole
from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.panels.tabs.budget.words import label_of_k, tie_rule
from explorer.panels.widgets import controls
from explorer.panels.widgets.controls import NONE
from explorer.panels.widgets.values import People, Value, check_time_limit

_METHODS = {
    "greedy": "Greedy: one at a time",
    "search": "Search: picks as a team",
    "exact": "Exact: prove the best",
    "degree": "Baseline: degree",
    "support": "Baseline: triangle support",
    "random": "Baseline: random",
    "naive": "Greedy, unpruned (slow)",
}
_TRIANGLES = [("Any triangle", NONE), ("Cycle: a→b→c→a", "cycle"), ("Flow: a→b→c, a→c", "flow")]
_MOST_PICKS = 50


class Form:
    def __init__(self, collapses: bool) -> None:
        self._collapses = collapses
        self.graph: Graph | None = None
        self._usual_cost = 1.0
        self.truss = controls.switch("Held together by", [("Core", False), ("Truss", True)])
        self.truss.tooltips = ["Each person needs k friends", "Each tie needs k-2 mutual friends"]
        self.triangles = controls.dropdown("Triangles that count", _TRIANGLES)
        self.k = controls.slider("k", 1, 1, 2)
        self._meaning = controls.hint()
        self.b = controls.float_slider("b", 0, 0, 1, 1, readout_format=".0f")
        self.b.assign = self._assign_budget
        self.method = controls.dropdown("Method")
        self.costs = controls.dropdown("Cost of a pick", [("The same for everyone", NONE)])
        self.exclude, self.seed = People(), Value(check_whole)
        self.time_limit = Value(check_time_limit)
        self.follow_choices()

    @property
    def settings(self) -> dict[str, Any]:
        names = ("truss", "triangles", "k", "costs", "b", "method", "exclude", "seed", "time_limit")
        return {name: getattr(self, name) for name in names}

    @property
    def widgets(self) -> list[Any]:
        k = controls.column(self.k, self._meaning, classes=["ce-explained"])
        return [self.truss, self.triangles, k, self.b, self.method, self.costs]

    @property
    def problem(self) -> Problem:
        is_truss = self.truss.value
        return Problem(self._collapses, is_truss, (is_truss and self.triangles.value) or None)

    def question(self) -> Question:
        b = self.b.value
        arguments = {"k": self.k.value, "b": int(b) if b.is_integer() else round(b, 12)}
        for name in ("method", "costs", "exclude", "seed", "time_limit"):
            if (value := controls.value_of(getattr(self, name))) is not None:
                arguments[name] = value
        return Question(self.problem.function.__name__, **arguments, **self.problem.options)

    def offer(self, graph: Graph | None) -> None:
        self.graph, self._usual_cost = None, 1.0
        self.truss.value, self.method.value, self.time_limit.value = False, "greedy", None
        self.exclude.set_graph(graph)
        is_directed = graph is not None and graph.directed
        controls.set_options(self.triangles, _TRIANGLES if is_directed else _TRIANGLES[:1], NONE)
        columns = [] if graph is None else [(str(name), name) for name in _cost_columns(graph)]
        controls.set_options(self.costs, [("The same for everyone", NONE), *columns], NONE)
        self.graph = graph
        if graph is not None:
            self.scale_budget(usual_b(graph))
        self.follow_choices()

    def follow_choices(self) -> None:
        """Bring labels, options and the unit of b in line with the switch and the dropdowns."""
        is_truss, graph = self.truss.value, self.graph
        baselines = (AnchoredTruss if is_truss else AnchoredCore).baselines
        methods = [(_METHODS[name], name) for name in ("greedy", "search", "exact", *baselines)]
        methods.append((_METHODS["naive"], "naive"))
        if list(self.method.options) != methods:
            controls.set_options(self.method, methods)
        has_costs = self.costs.value != NONE
        picks = "People to remove" if self._collapses else "People to anchor"
        self.k.description = label_of_k(is_truss)
        self._meaning.text = tie_rule(self.k.value, self.triangles.value) if is_truss else ""
        self.b.description = f"{'Budget' if has_costs else picks}, b"
        controls.set_visible(self.triangles, is_truss and graph is not None and graph.directed)
        controls.set_visible(self.costs, len(self.costs.options) > 1)
        if graph is not None:
            usual = _usual_cost(graph.table[self.costs.value]) if has_costs else 1.0
            if usual != self._usual_cost:
                picks_afforded, self._usual_cost = self.b.value / self._usual_cost, usual
                self.scale_budget(picks_afforded)

    def _assign_budget(self, name: str, value: Any) -> None:
        b = (check_whole if self.costs.value == NONE else check_number)(name, value)
        controls.set_range(self.b, 0, max(self.b.max, b), b)

    def scale_budget(self, picks: float) -> None:
        """Put b where it buys about this many picks at the usual cost."""
        assert self.graph is not None
        most = min(max(self.graph.n // 4, 2), _MOST_PICKS) * self._usual_cost
        has_costs = self.costs.value != NONE
        step = 10.0 ** math.floor(math.log10(self._usual_cost / 2)) if has_costs else 1.0
        value = round(picks * self._usual_cost / step) * step
        self.b.step, self.b.readout_format = step, f".{max(-round(math.log10(step)), 0)}f"
        controls.set_range(self.b, 0, max(math.ceil(most / step) * step, value), value)


def _cost_columns(graph: Graph) -> list[Any]:
    """Columns of numbers with something above zero. The search names any cost that is not."""
    return [
        name
        for name, column in graph.table.items()
        if column.dtype.kind in "iuf"
        and name != NONE
        and str(name).casefold() not in ("lat", "lon", "latitude", "longitude")
        and len(_usable(column))
    ]


def _usable(column: pd.Series) -> np.ndarray:
    values = column.to_numpy(np.float64, na_value=np.nan)
    return values[np.isfinite(values) & (values > 0)]


def _usual_cost(column: pd.Series) -> float:
    return float(np.median(_usable(column)))

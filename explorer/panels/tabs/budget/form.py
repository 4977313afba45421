"""The controls that put a budget question, and how their ranges follow the graph."""

import math
from typing import Any

import numpy as np

from explorer.analysis.budget.defaults import usual_b
from explorer.analysis.budget.picks import PickKind
from explorer.analysis.budget.problems import baselines_for, function_for
from explorer.analysis.budget.ties.functions import METHODS as TIE_METHODS
from explorer.analysis.budget.ties.kinds import CUT_TIES, NEW_TIES
from explorer.analysis.budget.ties.model import check_counts_ties
from explorer.analysis.doubt.doubt import Doubt, check_doubt
from explorer.analysis.question import Question
from explorer.checks import check_number, check_whole
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.widgets import controls
from explorer.panels.widgets.columns import ColumnChoice, positive_values
from explorer.panels.widgets.controls import NONE
from explorer.panels.widgets.rule_form import RuleForm
from explorer.panels.widgets.values import People, Value, check_time_limit
from explorer.rules import Threshold
from explorer.words import capitalised

_METHODS = {
    "greedy": "Greedy: one at a time",
    "search": "Search: picks as a team",
    "exact": "Exact: prove the best",
    "hubs": "Baseline: best connected",
    "degree": "Baseline: the papers' degree",
    "support": "Baseline: triangle support",
    "pagerank": "Baseline: PageRank",
    "betweenness": "Baseline: betweenness",
    "random": "Baseline: random",
    "naive": "Greedy, unpruned (slow)",
}
_MOST_PICKS = 50
_ARGUMENTS = ("costs", "value", "method", "exclude", "seed", "time_limit", "doubt", "between")
_BETWEEN = [("Any two", "anyone"), ("Two with a neighbour in common", "friends-of-friends")]


class Form:
    """``quiet`` is the panel's context in which controls may change without starting work."""

    def __init__(self, kind: PickKind, quiet: Any) -> None:
        self._kinds = {"people": kind, "ties": NEW_TIES if kind.grows else CUT_TIES}
        tips = [
            f"{'Keep' if kind.grows else 'Remove'} some",
            f"{'Add' if kind.grows else 'Cut'} some",
        ]
        self.pick = controls.switch("Pick", [("People", "people"), ("Ties", "ties")], tooltips=tips)
        self.pick.observe(self._count_ties, "value")
        self.between = controls.dropdown("A new tie may join", _BETWEEN)
        self.graph: Any = None
        self._quiet = quiet
        self._usual_cost = 1.0
        self.rule = RuleForm(quiet)
        self.b = controls.float_slider("b", 0, 0, 1, 1, readout_format=".0f")
        self.b.check = lambda b: (check_whole if self.costs.value == NONE else check_number)("b", b)
        self.method = controls.dropdown("Method", [(text, m) for m, text in _METHODS.items()])
        self.costs: ColumnChoice = ColumnChoice("Cost of a pick", "The same for all")
        self.value = ColumnChoice("What counts as gain", "The number who follow")
        self.exclude, self.seed = People(), Value(check_whole)
        self.time_limit = Value(check_time_limit)
        self.doubt = Value(self._check_doubt)
        # The costs come before b, as they set its unit.
        own = {name: getattr(self, name) for name in ("costs", "b", *_ARGUMENTS)}
        self.settings = {"pick": self.pick, **self.rule.settings, **own}
        self.common = [self.pick, *self.rule.common, self.b, self.method]
        self.rare = [self.between, self.value, self.costs, *self.rule.rare]

    @property
    def kind(self) -> PickKind:
        return self._kinds[self.pick.value]

    @property
    def picks_ties(self) -> bool:
        return self.pick.value == "ties"

    def question(self) -> Question:
        rule, b = self.rule.rule(), round(self.b.value, 12)
        given = {name: controls.value_of(self.settings[name]) for name in _ARGUMENTS}
        if self.picks_ties:
            check_counts_ties(rule)
            if given["costs"] is not None:
                many = self.graph.naming.many
                raise InputError(f"Each tie costs the same. Leave out costs, or pick {many}.")
        if not self._takes("between"):
            del given["between"]
        return Question(
            function_for(rule, self.kind).__name__,
            k=rule.k,
            b=int(b) if b.is_integer() else b,
            **rule.options(),
            **{name: value for name, value in given.items() if value is not None},
        )

    @property
    def takes_doubt(self) -> bool:
        return self._takes("doubt")

    def _check_doubt(self, _name: str, doubt: Any) -> Doubt:
        if not self.takes_doubt:
            raise InputError(
                f"Only {self.graph.naming.many} in a core can be chosen for doubt. "
                "The setting stress tests any picks."
            )
        return check_doubt(doubt)

    def _takes(self, argument: str) -> bool:
        rule = Threshold(self.graph, 1) if self.picks_ties else self.rule.any_k_rule()
        return Question(function_for(rule, self.kind).__name__).takes(argument)

    def _count_ties(self, _change: Any) -> None:
        """Ties are picked only in a plain core, and all cost the same."""
        if self.picks_ties:
            with self._quiet():
                self.rule.reset()
                self.costs.value = NONE

    def set_graph(self, graph: Graph | None) -> None:
        self.graph, self._usual_cost = None, 1.0
        self.method.value, self.time_limit.value, self.doubt.value = "greedy", None, None
        self.pick.value, self.between.value = "people", "anyone"
        for control in (self.rule, self.exclude, self.costs, self.value):
            control.set_graph(graph)
        self.graph = graph
        if graph is not None:
            self.scale_budget(usual_b(graph))
        self.follow_choices()

    def follow_choices(self) -> None:
        """Bring the methods, and the label and unit of b, in line with the other controls."""
        if (graph := self.graph) is None:
            return
        if not self.takes_doubt:
            self.doubt.value = None
        baselines = baselines_for(self.rule.any_k_rule(), self.kind)
        names = (
            TIE_METHODS if self.picks_ties else ("greedy", "search", "exact", *baselines, "naive")
        )
        if (
            kinds := ((capitalised(graph.naming.many), "people"), ("Ties", "ties"))
        ) != self.pick.options:
            controls.set_options(self.pick, list(kinds))
        # The two sides of a two-mode network have no neighbour in common.
        has_choice = graph.sides is None or self.between.value != "anyone"
        controls.set_visible(self.between, self._takes("between") and has_choice)
        controls.set_visible(self.costs, not self.picks_ties)
        self.rule.truss.disabled = self.rule.weighted.disabled = self.picks_ties
        self.rule.mode.disabled = self.picks_ties
        if tuple(methods := [(_METHODS[name], name) for name in names]) != self.method.options:
            controls.set_options(self.method, methods)
        has_costs = self.costs.value != NONE
        picks = f"{capitalised(graph.naming.many)} to {'anchor' if self.kind.grows else 'remove'}"
        if self.picks_ties:
            picks = f"Ties to {'add' if self.kind.grows else 'cut'}"
        self.b.description = f"{'Budget' if has_costs else picks}, b"
        usual = (
            float(np.median(positive_values(graph.table[self.costs.value]))) if has_costs else 1.0
        )
        if usual != self._usual_cost or (not has_costs and self.b.step != 1):
            picks_afforded, self._usual_cost = self.b.value / self._usual_cost, usual
            self.scale_budget(picks_afforded)

    def scale_budget(self, picks: float) -> None:
        """Put b where it buys about this many picks at the usual cost."""
        most = min(max(self.graph.n // 4, 2), _MOST_PICKS) * self._usual_cost
        has_costs = self.costs.value != NONE
        step = 10.0 ** math.floor(math.log10(self._usual_cost / 2)) if has_costs else 1.0
        value = round(picks * self._usual_cost / step) * step
        controls.set_step(self.b, step, value)
        controls.set_range(self.b, 0, max(math.ceil(most / step) * step, value), value)

"""The controls that say who stays. They ask the rule for their labels, and which of them apply."""

import inspect
import math
from collections.abc import Mapping
from functools import partial
from typing import Any

from explorer.control import cancellable
from explorer.graph import Graph
from explorer.panels.widgets import controls
from explorer.panels.widgets.controls import NONE
from explorer.panels.widgets.need import Need
from explorer.rules import Rule, Threshold, Truss, rule_for
from explorer.words import number

_TRIANGLES = [("Any triangle", NONE), ("Cycle: a→b→c→a", "cycle"), ("Flow: a→b→c, a→c", "flow")]
_MODES = [("Ties either way", "all"), ("Incoming ties", "in"), ("Outgoing ties", "out")]
_USUAL = {"triangles": NONE, "weighted": False, "mode": "all"}
"""The options that only some rules have, at the values that mean "not used"."""


def rule_switch() -> Any:
    """Its value is the argument ``truss``."""
    rules = Threshold, Truss
    options = [(rule.noun.capitalize(), rule.switch.get("truss", False)) for rule in rules]
    return controls.switch("Held together by", options, tooltips=[rule.meaning for rule in rules])


def rule_of(graph: Graph, settings: Mapping[str, Any]) -> Rule:
    return rule_for(graph, **{name: settings[name] for name in ("k", "truss", *_USUAL)})


def k_ends(rule: Rule, grows: bool, cancel: Any) -> tuple[float, float]:
    """The slow part of opening on a rule: how deep it goes."""
    return cancellable(partial(rule.k_range, grows), cancel)


class RuleForm:
    """``common`` are the widgets to keep in sight, and ``rare`` those to fold away.

    ``quiet`` is the panel's context in which controls may change without starting work.
    """

    def __init__(self, quiet: Any) -> None:
        self._graph: Any = None
        self._quiet = quiet
        self.truss = rule_switch()
        self.triangles = controls.dropdown("Triangles that count", _TRIANGLES)
        self.weighted = controls.checkbox("Add up the ties' weights")
        self.mode = controls.dropdown("Support comes from", _MODES)
        self.k = Need()
        self._hint = controls.hint()
        self._ends: tuple[float, float] = 0, math.inf
        self._deepest: float = 0
        self._lower_k = controls.button("", self._go_as_deep_as_possible, primary=True)
        self.settings = {name: getattr(self, name) for name in ("truss", *_USUAL, "k")}
        for name in (*_USUAL, "k"):
            self.settings[name].check = partial(self._check, name)
        for name in ("truss", *_USUAL):
            self.settings[name].observe(lambda _: self._follow(), "value")
        self.k.observe(lambda _: self._explain(), "value")
        need = self.k.box, self._lower_k, self._hint, self.weighted
        self.common = [self.truss, controls.column(*need, classes=["ce-explained"])]
        self.rare = [self.k.kind, self.mode, self.triangles]

    @property
    def options(self) -> dict[str, Any]:
        """The arguments of `rule_for` other than k."""
        return {name: controls.value_of(self.settings[name]) for name in ("truss", *_USUAL)}

    def rule(self) -> Rule:
        return rule_for(self._graph, self.k.value, **self.options)

    def any_k_rule(self) -> Rule:
        """The rule at the k of the plain slider, which unlike a column cannot be wrong."""
        return rule_for(self._graph, self.k.number.value, **self.options)

    def reset(self) -> None:
        """Back to a core that counts ties."""
        for name, value in {"truss": False, **_USUAL}.items():
            self.settings[name].value = value

    def set_graph(self, graph: Graph | None) -> None:
        self._graph = None
        self.reset()
        self._graph = graph
        self.k.set_graph(graph)
        self.k.number.marks.show(self.k.number.slider, None)
        self._follow()

    def fit_k(self, low: float, high: float) -> None:
        """Give k's sliders the ends that `k_ends` found, and mark where the size jumps."""
        self.k.fit(low, high)
        self.k.number.marks.show(self.k.number.slider, self.any_k_rule())
        self._ends, self._deepest = (low, high), self.any_k_rule().k_range(False)[1]
        self._explain()

    def _go_as_deep_as_possible(self) -> None:
        controls.assign("k", self.k.number.slider, self._deepest)
        self.k.fit(*self._ends)

    def _check(self, name: str, value: Any) -> None:
        rule_for(self._graph, **{"k": 1, **self.options, name: value})

    def _follow(self) -> None:
        graph, self._ends = self._graph, (0, math.inf)
        rule = None if graph is None else rule_for(graph, 1, self.truss.value)
        takes = inspect.signature(type(rule)).parameters if rule else {}
        with self._quiet():
            for name, usual in _USUAL.items():
                control = self.settings[name]
                if name not in takes:
                    control.value = usual
                has_data = name in takes and (
                    graph.has_weights if name == "weighted" else graph.directed
                )
                controls.set_visible(control, has_data or control.value != usual)
            if rule is not None:
                label = rule_for(graph, 1, **self.options).k_label
                self.k.follow(label, self.weighted.value, is_for_each=not rule.peels_ties)
            self._explain()

    def _explain(self) -> None:
        # A filter keeps the question, and may leave nobody with that many ties.
        self._lower_k.description = f"Lower k to {number(self._deepest)}"
        controls.set_visible(
            self._lower_k, self.k.is_number and self.k.number.value > self._ends[1]
        )
        if self._graph is not None:
            rule = self.any_k_rule()
            self._hint.text = f"{rule.k_hint()} {rule.caveat()}".strip()

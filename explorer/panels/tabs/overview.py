"""The Overview tab: how deep the network's cores and trusses go, and who is in them."""

from __future__ import annotations

from collections.abc import Iterator
from contextlib import suppress
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from explorer.analysis.control import Run, Stopped
from explorer.analysis.cores import core_array, deepest_core, layer_array
from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.panels.framework.base import Panel
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.widgets import controls
from explorer.panels.widgets.player_bar import PlayerBar, peeling_source
from explorer.panels.widgets.sweep import SweepPlan
from explorer.rules import Rule, rule_for
from explorer.rules.truss_peeling import edge_truss_array
from explorer.views.overview.picture import arrangement_of, overview_scene, tooltip_of
from explorer.views.overview.view import rule_of
from explorer.views.scene import Scene, name_column
from explorer.words import counted, people

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_EDGES_FOR_UNASKED_TRUSS = 5_000_000
"""Past this, truss numbers take many seconds and gigabytes, so they wait for the switch."""
_MEANING = {
    "core": "In the k-core, everyone has at least k friends who are in it too.",
    "truss": "In the k-truss, the two ends of each tie have at least k-2 friends in common.",
}


class OverviewPanel(Panel):
    """A network's size, degrees, core and truss numbers, and a picture of all of it.

    Settings: ``k``, and ``truss``. The result is that subgraph.

    >>> panel = OverviewPanel(Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)]), k=2)
    >>> panel.result.labels
    [1, 2, 3]
    >>> panel.close()
    """

    title = "Overview"
    _table_words = "Everyone, the deepest first", "Select someone to set k to their depth."

    def _build(self) -> list[widgets.Widget]:
        self._truss = controls.switch("Held together by", [("Core", False), ("Truss", True)])
        self._k = controls.slider("Depth, k")
        self._watch(truss=self._truss, k=self._k)
        self._meaning = controls.hint(_MEANING["core"])
        self._facts = widgets.HTML()
        self._player = PlayerBar(self._view, self._sentence)
        self._under_picture.children = [self._player]
        self._steady_charts: dict[str, Figure] = {}
        self.on_show(self._follow_picture)
        return [
            self._truss,
            self._k,
            self._meaning,
            controls.hint("Click a person to set k as high as they can stay."),
            controls.heading("The whole network"),
            self._facts,
        ]

    def _offer(self, graph: Graph | None) -> None:
        self._truss.value = False

    def _scale(self) -> bool:
        return self._truss.value

    def _prepare(self, graph: Graph, settings: dict[str, Any], fixed: set[str], job: Job) -> Any:
        if settings["truss"]:
            _truss_numbers(graph, job)
        depths = rule_for(graph, 1, settings["truss"]).depths()
        placed = arrangement_of(graph, self._layout, job.cancel.is_set)
        drawn = depths[placed.ids[placed.drawn]]
        # Half of the picture is inside, and something is outside if the network allows that.
        k = max(int(np.median(drawn)), int(drawn.min()) + 1) if graph.n else 1
        return k, int(depths.max(initial=0)), _facts_of(graph)

    def _adapt(self, graph: Graph, facts: Any) -> None:
        k, deepest, markup = facts
        if not self._facts.value or self._k.value > deepest:
            self._suggest(k=max(min(k, deepest), 1))
        self._facts.value = markup
        controls.fit_range(self._k, 1, deepest)

    def _question(self) -> Question:
        return Question("k_truss" if self._truss.value else "k_core", k=self._k.value)

    def _present(self, request: Request, result: Graph) -> tuple[str, Scene]:
        scene = overview_scene(_rule(request), self._layout)
        return _sentence(request, result), scene

    def table_of(self, shown: Shown, job: Job | None = None) -> pd.DataFrame:
        rule = _rule(shown.request)
        return rule.graph.remember(("depth table", rule.noun), lambda: _ranking(rule))

    def charts_of(self, shown: Shown, job: Job) -> Iterator[Figure]:
        from explorer.views.charts import chart_row
        from explorer.views.overview.charts import SMALL_SIZE, charts_of, draw_depths

        graph, rule = shown.graph, _rule(shown.request)
        steady = self._steady_charts if graph is self.graph else {}
        recipes = charts_of(rule_for(graph, 1))
        del recipes["size"]
        yield chart_row(charts_of(rule)["size"], size=SMALL_SIZE)
        if rule.noun == "truss" or graph.m <= _MOST_EDGES_FOR_UNASKED_TRUSS:
            recipes["truss"] = lambda axes: draw_depths(
                axes, _truss_numbers(graph, job), "truss number", "ties"
            )
        with suppress(Stopped):
            for name, recipe in recipes.items():
                if name not in steady:
                    steady[name] = chart_row(recipe, size=SMALL_SIZE)
                yield steady[name]

    def _sweep_plan(self, shown: Shown) -> SweepPlan:
        return SweepPlan(shown.graph, shown.request.question, {"k": self._k})

    def _on_click(self, vertex: int) -> None:
        if self.shown is not None:
            self._k.value = int(_rule(self.shown.request).depths()[vertex])

    def _on_find(self, vertex: int) -> None:
        if (shown := self.shown) is not None:
            text = tooltip_of(rule := _rule(shown.request), rule.depths(), vertex)
            self._view.reveal(vertex, "\n".join(text.split("\n")[-2:]))

    def _on_row(self, row: int | None) -> None:
        if row is not None:
            self._on_click(row)

    def _follow_picture(self) -> None:
        if (shown := self.shown) is None:
            self._player.load(None)
            self._steady_charts, self._facts.value = {}, ""
            return
        structure = _rule(shown.request).noun
        source = peeling_source(rule_for(shown.graph, shown.question["k"], structure == "truss"))
        self._player.load(shown.scene, source, shown.sentence)
        self._meaning.text = _MEANING[structure]


def _rule(request: Request) -> Rule:
    return rule_of(request.graph, request.question)


def _truss_numbers(graph: Graph, job: Job) -> np.ndarray:
    run = Run(cancel=job.cancel)
    return run.execute(lambda: edge_truss_array(graph, run=run))


def _sentence(request: Request, inside: Graph) -> str:
    graph, structure, k = request.graph, _rule(request).noun, request.question["k"]
    if not inside.n:
        return inside.notes[0]
    if inside.n == graph.n:
        who = f"All {people(graph.n)} are" if graph.n > 1 else "The one person is"
    else:
        who = f"{inside.n:,} of the {people(graph.n)} are"
    if structure == "core":
        return f"{who} in the {k}-core, where everyone keeps at least {counted(k, 'friend')}."
    shared = counted(max(k - 2, 0), "friend")
    return f"{who} in the {k}-truss, where every two who are tied share at least {shared}."


def _ranking(rule: Rule) -> pd.DataFrame:
    """Everyone, the deepest first, indexed by vertex."""
    graph = rule.graph
    columns: dict[str, Any] = {"vertex": graph.names.values}
    if (names := name_column(graph)) is not None:
        columns["name"] = graph.table[names].to_numpy()
    columns |= {
        "degree": graph.degrees(),
        "core_number": core_array(graph),
        "onion_layer": layer_array(graph),
    }
    if rule.noun == "truss":
        columns["truss_number"] = rule.depths()
    return pd.DataFrame(columns).iloc[np.lexsort((-graph.degrees(), -rule.depths()))]


def _facts_of(graph: Graph) -> str:
    degrees = graph.degrees()
    facts = {
        "People": f"{graph.n:,}",
        "Ties": f"{graph.m:,}",
        "Friends, on average": f"{2 * graph.m / max(graph.n, 1):,.1f}",
        "Most friends": f"{degrees.max(initial=0):,}",
        "Deepest core": f"k = {deepest_core(graph):,}",
    }
    rows = "".join(f"<span>{name}</span><strong>{value}</strong>" for name, value in facts.items())
    return f'<div class="ce-facts">{rows}</div>'

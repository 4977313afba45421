"""The Overview tab: who is in the core or truss, and who is at risk or matters."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from html import escape
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import pandas as pd

from explorer.analysis.budget.defaults import shared_k
from explorer.analysis.cores import deepest_core, staying_graph
from explorer.analysis.question import Question
from explorer.control import cancellable
from explorer.graph import Graph
from explorer.io.options import damage_reported
from explorer.panels.framework.base import Panel
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.widgets import controls
from explorer.panels.widgets.harm_chart import HarmChart
from explorer.panels.widgets.history import HistorySection
from explorer.panels.widgets.player_bar import PlayerBar, peeling_source
from explorer.panels.widgets.rule_form import RuleForm, k_ends, rule_of
from explorer.panels.widgets.sweep import SweepPlan
from explorer.rules import Rule, rule_for
from explorer.rules.truss_peeling import edge_truss_array
from explorer.views.overview.picture import arrangement_of, overview_scene, tooltip_of
from explorer.views.overview.view import score_table
from explorer.views.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_MOST_EDGES_FOR_UNASKED_TRUSS = 5_000_000
"""Past this, truss numbers take many seconds and gigabytes, so they wait for the switch."""
_SCORES = (
    "Who matters, and who is at risk",
    "Search inside=yes spare<1 for those with none to spare.",
)
_DEPTHS = "Truss numbers", "Harm and risk are scored for cores only. Collapsers can try one loss."


class OverviewPanel(Panel):
    """A network's core or truss, and a score for every vertex, as a widget.

    The table is `vertex_scores`. It is linked with the picture and a chart of harm against degree.

    Parameters
    ----------
    g : Graph, optional
    **settings
        ``k``, ``weighted`` and ``mode`` as in `k_core`; or ``truss=True``, with ``k`` and
        ``triangles`` as in `k_truss`. Without k, the panel chooses one.

    Attributes
    ----------
    settings : dict
        The controls' values, fit for JSON. Assign a dict to change any of them.
    result : Graph
        The core or truss on screen. It can be observed.
    selected : list of labels
        Those marked in the picture, the table and the chart. It can be assigned and observed.

    Raises
    ------
    InputError
        If a setting is unknown or has a wrong value.

    See Also
    --------
    k_core, k_truss, vertex_scores, Explorer

    Examples
    --------
    >>> panel = OverviewPanel(Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)]), k=2)
    >>> panel.result.labels
    [1, 2, 3]
    >>> panel.close()
    """

    title = "Overview"
    _table_words = _SCORES

    @property
    def screen(self) -> dict[str, Any]:
        return super().screen | {"history": self._history.state}

    @screen.setter
    def screen(self, state: dict[str, Any]) -> None:
        Panel.screen.fset(self, state)  # type: ignore[attr-defined]
        with damage_reported("study"):
            self._history.state = state.get("history", {})

    def _build(self) -> list[widgets.Widget]:
        self._form = RuleForm(self._quiet)
        self._watch(**self._form.settings)
        self._facts = widgets.HTML()
        self._harm = HarmChart(self._when_ready(self._select))
        self._player = PlayerBar(self._view, self._sentence)
        self._under_picture.children = [self._player]
        self._steady_charts: dict[str, Figure] = {}
        self.on_show(self._follow_picture)
        self._afterwards(self._draw_harm)
        self._history = HistorySection()
        self._afterwards(self._show_history)
        return [
            *self._form.common,
            controls.hint(
                "A click in the picture finds its row in the table. A second sets k to its depth."
            ),
            controls.folded("More", *self._form.rare),
            controls.heading("The whole network"),
            self._facts,
        ]

    def _lower_parts(self) -> list[Any]:
        scores = controls.column(self._rows, self._harm, classes=["ce-scores"])
        return [scores, self._history, self._area.gallery, self._sweep]

    def _offer(self, graph: Graph | None) -> None:
        self._form.set_graph(graph)
        self._harm.show(None)
        if graph is not None:
            self._rows.noun = graph.naming.one
        self._history.show(None)
        self._history.state = {}
        self._steady_charts, self._facts.value = {}, ""
        self._was_weighted: bool | None = None

    def _scale(self) -> Any:
        return self._form.options

    def _prepare(self, graph: Graph, settings: dict[str, Any], fixed: set[str], job: Job) -> Any:
        rule = rule_of(graph, settings | {"k": 1})
        least, most = k_ends(rule, False, job.cancel)
        k = settings["k"]
        # A k that still means the same is kept.
        if not isinstance(k, int | float) or (
            rule.options().get("weighted", False) == self._was_weighted and least <= k <= most
        ):
            return least, most, k, _facts_of(graph)
        return least, most, shared_k(rule, job.cancel), _facts_of(graph)

    def _adapt(self, graph: Graph, facts: Any) -> None:
        least, most, k, self._facts.value = facts
        self._suggest(k=k)
        self._was_weighted = self._form.weighted.value
        self._form.fit_k(least, most)

    def _question(self) -> Question:
        rule = self._form.rule()
        return Question(f"k_{rule.noun}", **rule.arguments())

    def _context(self) -> dict[str, Any]:
        return {"rule": self._form.rule()}

    def _compute(self, request: Request, job: Job) -> Graph:
        rule = request.context["rule"]
        cancellable(rule.plain, job.cancel)
        arrangement_of(request.graph, self._layout_for(request), job.cancel.is_set)
        return staying_graph(rule, (), ())

    def _arrange_afresh(self) -> None:
        """Placing a whole network takes seconds, so it goes the way that can be cancelled."""
        with self._quiet():
            super()._arrange_afresh()
        self._rerun()

    def _present(self, request: Request, result: Graph) -> tuple[str, Scene]:
        rule, marked = request.context["rule"], self._selected_in(request.graph)
        return _sentence(rule, result), overview_scene(rule, self._layout_for(request), marked)

    def table_of(self, shown: Shown, job: Job | None = None) -> pd.DataFrame:
        context = shown.request.context
        if "scores" not in context:
            context["scores"] = score_table(context["rule"], job and job.cancel)
        return context["scores"]

    def _draw_harm(self, shown: Shown, job: Job) -> None:
        drawn = self._harm.draw(shown.graph, self.table_of(shown, job))
        with self._lock:
            if not job.superseded:
                self._harm.show(drawn)
                self._on_select(self._selected_in(shown.graph))

    def _show_history(self, shown: Shown, job: Job) -> None:
        with self._lock:
            if not job.superseded:
                self._history.show(shown.request.context["rule"], self._steps)

    def charts_of(self, shown: Shown, job: Job) -> Iterator[Figure]:
        from explorer.views.charts import chart_row
        from explorer.views.overview.charts import SMALL_SIZE, charts_of, draw_depths

        graph, rule = shown.graph, shown.request.context["rule"]
        steady = self._steady_charts if graph is self.graph else {}
        recipes = charts_of(rule.at(1) if not rule.peels_ties else rule_for(graph, 1))
        yield chart_row(charts_of(rule)["size"], size=SMALL_SIZE)
        del recipes["size"]
        if rule.peels_ties or graph.m <= _MOST_EDGES_FOR_UNASKED_TRUSS:
            numbers = partial(cancellable, lambda run: edge_truss_array(graph, run=run), job.cancel)
            recipes["truss"] = lambda axes: draw_depths(axes, numbers(), "truss number", "ties")
        for name, recipe in recipes.items():
            key = f"{name} {rule.options() if name == 'depths' else ''}"
            if key not in steady:
                steady[key] = chart_row(recipe, size=SMALL_SIZE)
            yield steady[key]

    def _sweep_plan(self, shown: Shown) -> SweepPlan | None:
        need = self._form.k
        sliders = {"k": need.number.slider}
        return SweepPlan(shown.graph, shown.request.question, sliders) if need.is_number else None

    def _on_click(self, vertex: int) -> None:
        if self._selected_in(self.graph) != [vertex]:
            self._select([vertex])
        elif self.shown is not None:
            self.settings = {"k": self.shown.request.context["rule"].depths()[vertex]}

    def _on_find(self, vertex: int) -> None:
        if self.shown is not None:
            rule = self.shown.request.context["rule"]
            self._view.reveal(vertex, tooltip_of(rule, rule.depths(), vertex).partition("\n")[2])
        self._select([vertex])

    def _on_row(self, row: Any) -> None:
        self.selected = row

    def _on_select(self, vertices: list[int]) -> None:
        self._rows.selected = next(iter(self.selected), None)
        self._harm.mark(vertices)

    def _follow_picture(self) -> None:
        if (shown := self.shown) is None:
            self._player.load(None)
        else:
            rule = shown.request.context["rule"]
            self._rows.title, self._rows.hint = _DEPTHS if rule.peels_ties else _SCORES
            self._player.load(shown.scene, peeling_source(rule), shown.sentence)


def _sentence(rule: Rule, inside: Graph) -> str:
    everyone = rule.graph.naming.count(rule.graph.n)
    if not inside.n:
        return inside.notes[0]
    if inside.n < rule.graph.n:
        who = f"{inside.n:,} of the {everyone} {'is' if inside.n == 1 else 'are'}"
    else:
        who = f"All {everyone} are" if inside.n > 1 else f"The one {rule.graph.naming.one} is"
    return f"{who} in the {rule.name}. {rule.requirement()}"


def _facts_of(graph: Graph) -> str:
    degrees, naming = graph.degrees(), graph.naming
    facts = {
        naming.many: f"{graph.n:,}",
        "ties": f"{graph.m:,}",
        f"{naming.friend}s, on average": f"{2 * graph.m / max(graph.n, 1):,.1f}",
        f"most {naming.friend}s": f"{degrees.max(initial=0):,}",
        "deepest core": f"k = {deepest_core(graph):,}",
    }
    rows = "".join(
        f"<span>{escape(name[:1].upper() + name[1:])}</span><strong>{value}</strong>"
        for name, value in facts.items()
    )
    return f'<div class="ce-facts tex2jax_ignore mathjax_ignore">{rows}</div>'

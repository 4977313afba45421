"""Choose some people, and watch the search close in on the smallest stable group around them."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from explorer.analysis.cores import core_array, deepest_core
from explorer.analysis.question import Question
from explorer.analysis.smallest.comparison import TITLES, Community, compare
from explorer.analysis.smallest.defaults import opening_k, opening_vertex
from explorer.analysis.smallest.result import SmallestGroup
from explorer.checks import check_number
from explorer.control import Run, Stopped
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.tabs.smallest.chosen import Chosen
from explorer.panels.tabs.stressed import StressedPanel
from explorer.panels.widgets import controls
from explorer.panels.widgets.sweep import SweepPlan
from explorer.panels.widgets.table import Table
from explorer.rules import rule_for
from explorer.views.charts import LIVE_SIZE, chart_row
from explorer.views.scene import Scene
from explorer.views.smallest import charts, scene
from explorer.words import capitalised

_TIME_LIMITS = [("2 seconds", 2), ("10 seconds", 10), ("1 minute", 60), ("10 minutes", 600)]
_ARGUMENTS = ("k", "query", "c", "method", "time_limit")
_SWEPT_RATIOS = [1.0, 1.1, 1.25, 1.5, 1.8, 2.0, 2.5, 3.0]


class _TimeLimit(widgets.Dropdown):
    def assign(self, name: str, value: Any) -> None:
        """Any number of seconds, which joins the options."""
        seconds = math.inf if value in (None, math.inf) else check_number(name, value)
        caption = "No limit" if seconds == math.inf else f"{seconds:g} seconds"
        extra = [] if seconds in dict(_TIME_LIMITS).values() else [(caption, seconds)]
        controls.set_options(self, _TIME_LIMITS + extra, seconds)


class SmallestGroupPanel(StressedPanel):
    """The smallest group around some people in which everyone has k friends, as a widget.

    Parameters
    ----------
    g : Graph, optional
    k : int, optional
        The friends that each member needs in the group.
    query : label or list of labels, optional
        Whom the group is around. Where k or this is left out, the panel chooses one that has
        something to show.
    c : float
        The search stops once the group is proved to be at most c times the smallest.
    **settings
        ``method`` and ``time_limit``, as in `minimum_core`; ``stress``, the `Doubt` under
        which the group is tested.

    Attributes
    ----------
    settings : dict
        The controls' values, fit for JSON. Assign a dict to change any of them.
    result
        The result of `minimum_core` that is on screen. It can be observed.
    selected : list of labels
        Those marked in the picture. It can be assigned and observed.

    Raises
    ------
    InputError
        If a setting is unknown or has a wrong value.

    See Also
    --------
    minimum_core, Explorer

    Examples
    --------
    >>> panel = SmallestGroupPanel(Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)]), 2, 1)
    >>> panel.result.vertices
    [1, 2, 3]
    >>> panel.close()
    """

    title = "Smallest group"
    _table_words = "The group", "Select a row to mark it in the picture."

    def __init__(
        self,
        g: Graph | None = None,
        k: int | None = None,
        query: Any = None,
        c: float = 1.8,
        **settings: Any,
    ) -> None:
        super().__init__(g, k=k, query=query, c=c, **settings)

    def _build(self) -> list[widgets.Widget]:
        self._chosen = Chosen()
        self._clicking = controls.switch("Click or find one to", ["Replace", "Add"])
        self._k = controls.slider("Friends needed, k", 1, 1, 10)
        self._lower_k = controls.button("", self._go_as_deep_as_possible, primary=True)
        self._c = controls.float_slider("Allowed ratio, c", 1.8, 1, 3, 0.05, readout_format=".2f")
        self._c.check = partial(check_number, "c", least=1)
        self._method = controls.dropdown("Method", [(t, name) for name, t in TITLES.items()])
        self._time_limit = controls.field(
            _TimeLimit(options=_TIME_LIMITS, value=10, description="Stop after")
        )
        self._promise = controls.hint()
        self._watch(
            query=self._chosen,
            k=self._k,
            c=self._c,
            method=self._method,
            time_limit=self._time_limit,
        )
        self._comparison = Table("Other groups around the chosen")
        self.on_show(self._follow_result)
        return [
            controls.field(controls.row(widgets.Label("The group is around"), self._chosen)),
            self._clicking,
            controls.column(self._k, self._lower_k),
            controls.column(self._c, self._promise, classes=["ce-explained"]),
            self._method,
            self._time_limit,
        ]

    def _lower_parts(self) -> list[Any]:
        gallery, *rest = super()._lower_parts()
        return [gallery, self._comparison, *rest]

    def _offer(self, graph: Graph | None) -> None:
        self._chosen.set_graph(graph)
        if graph is not None:
            self._k.description, self._rows.noun = rule_for(graph, 1).k_label, graph.naming.one
        self._comparison.show(None)

    def _prepare(self, graph: Graph, settings: dict[str, Any], fixed: set[str], job: Job) -> Any:
        if not graph.n:
            raise InputError("The network is empty. Open another.")
        query = graph.names.vertices(settings["query"], "query")
        k = settings["k"] if "k" in fixed else opening_k(graph, query)
        if not len(query):
            query = np.array([opening_vertex(graph, k, settings["c"], job.cancel)])
        return k, graph.names.of(query), deepest_core(graph)

    def _adapt(self, graph: Graph, facts: Any) -> None:
        k, self._chosen.value, deepest = facts
        self._suggest(k=k)
        controls.fit_range(self._k, min(deepest, 1), deepest)

    def _question(self) -> Question:
        if not self._chosen.value:
            nobody = capitalised(self.graph.naming.nobody)
            raise InputError(f"{nobody} is chosen. Search for a name, or click in the picture.")
        return Question("minimum_core", **self._settings.read(_ARGUMENTS))

    def _compute(self, request: Request, job: Job) -> SmallestGroup:
        request.context["final"] = result = super()._compute(request, job)
        return result

    def _present(self, request: Request, result: SmallestGroup) -> tuple[str, Scene]:
        has_ended = result.status == "complete" or result is request.context.get("final")
        sentence = result.summary if has_ended else f"{result.headline()} Still searching…"
        marked = self._selected_in(request.graph)
        return sentence, replace(scene(result, self._layout_for(request)), marked=marked)

    def table_of(self, shown: Shown, job: Job | None = None) -> pd.DataFrame | None:
        return shown.result.to_frame().set_index("vertex") if shown.result.vertices else None

    def _live_chart(self, best: SmallestGroup, seconds: float) -> Figure:
        return chart_row(partial(charts.draw_bounds, result=best), size=LIVE_SIZE)

    def charts_of(self, shown: Shown, job: Job) -> Iterator[Figure]:
        result = shown.result
        if result.vertices:
            yield chart_row(partial(charts.draw_bounds, result=result))
        run = Run(cancel=job.cancel)
        try:
            communities = run.execute(lambda: compare(result, run))
        except Stopped:
            return
        with self._lock:
            if job.superseded:
                return
            self._comparison.show(_comparison_frame(communities))
        if communities:
            yield from map(chart_row, charts.comparisons(communities, result.graph.naming.many))

    def _sweep_plan(self, shown: Shown) -> SweepPlan:
        # Past the query's core number there is no group, which a curve would show as size 0.
        depths = range(1, int(core_array(shown.graph)[shown.result.query_vertices].min()) + 1)
        sliders = {"k": [*depths] or [0], "c": _SWEPT_RATIOS}
        return SweepPlan(shown.graph, shown.request.question, sliders, tuple(TITLES))

    def _on_click(self, vertex: int) -> None:
        if self._clicking.value == "Add":
            self._chosen.toggle(self.graph.names.label(vertex))
        else:
            self._on_find(vertex)

    def _on_find(self, vertex: int) -> None:
        others = self._chosen.value if self._clicking.value == "Add" else None
        self.settings = {"query": [*(others or ()), self.graph.names.label(vertex)]}

    def _on_row(self, row: Any) -> None:
        self.selected = row

    def _on_select(self, vertices: list[int]) -> None:
        self._rows.selected = next(iter(self.selected), None)

    def _follow_result(self) -> None:
        depth = None if self.shown is None else self.shown.result.stats.get("core_number")
        self._lower_k.description = "" if depth is None else f"Lower k to {depth}"
        controls.set_visible(self._lower_k, depth is not None)
        c, is_search = controls.value_of(self._c), self._method.value == "psa"
        self._c.disabled = not is_search
        self._promise.text = _promise(c) if is_search else "A greedy method promises no ratio."

    def _go_as_deep_as_possible(self) -> None:
        with self._lock:
            if self._chosen.value:
                self.settings = {"k": int(core_array(self.graph)[self._chosen.vertices].min())}


def _promise(c: float) -> str:
    if c == 1:
        return "Searches until the group is proved to be the smallest."
    return f"Stops once the group is proved to be at most {c:g} times the smallest."


def _comparison_frame(communities: Sequence[Community]) -> pd.DataFrame | None:
    rows = [
        {
            "community": one.title,
            "size": one.size,
            "diameter": one.diameter if one.is_diameter_exact else f"at least {one.diameter}",
            "ties_each": round(one.mean_degree, 1),
            "density": float(f"{one.density:.2g}"),
            "clustering": round(one.clustering, 2),
        }
        for one in communities
    ]
    return pd.DataFrame(rows) if rows else None

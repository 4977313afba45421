"""Choose some people, and watch the search close in on the smallest stable group around them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple
from weakref import WeakSet

import ipywidgets as widgets
import numpy as np
import pandas as pd
from matplotlib.figure import Figure

from explorer.analysis.checks import check_number, check_whole
from explorer.analysis.control import Run, Stopped
from explorer.analysis.cores import core_array, deepest_core
from explorer.analysis.smallest.comparison import TITLES, Community, compare
from explorer.analysis.smallest.defaults import opening_k, opening_vertex
from explorer.analysis.smallest.minimum import minimum_core
from explorer.analysis.smallest.result import SmallestGroup
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.panels.framework.base import Panel, Shown
from explorer.panels.framework.jobs import Job
from explorer.panels.tabs.smallest.chosen import Chosen
from explorer.panels.widgets import controls
from explorer.panels.widgets.sweep import SweepPlan
from explorer.panels.widgets.table import Table
from explorer.views.charts import LIVE_SIZE, chart_row
from explorer.views.smallest import charts, scene

_TIME_LIMITS = [("2 seconds", 2), ("10 seconds", 10), ("1 minute", 60), ("10 minutes", 600)]
_SWEPT_RATIOS = [1.0, 1.1, 1.25, 1.5, 1.8, 2.0, 2.5, 3.0]


class Request(NamedTuple):
    graph: Graph
    k: int
    query: tuple[Label, ...]
    c: float
    method: str
    time_limit: int


class SmallestGroupPanel(Panel):
    """The smallest group around ``query`` in which everyone has k friends, to within a factor c.

    Where ``k`` or ``query`` is left out, the panel chooses one that has something to show.
    ``settings`` may be ``method`` and ``time_limit``.
    """

    _title = "Smallest group"
    _table_words = "The group", "Select someone to mark them in the picture."
    children: Any

    def __init__(
        self,
        g: Graph | None = None,
        k: int | None = None,
        query: Any = None,
        c: float = 1.8,
        **settings: Any,
    ) -> None:
        settings["c"] = check_number("c", c, least=1)
        if k is not None:
            settings["k"] = check_whole("k", k)
        if query is not None:
            settings["query"] = list(query) if isinstance(query, Iterator) else query
        self._finished: WeakSet[SmallestGroup] = WeakSet()
        self._marked: Sequence[int] = ()
        super().__init__(g, **settings)

    def _build(self) -> list[widgets.Widget]:
        self._chosen = Chosen()
        self._clicking = controls.switch("Click or find someone to", ["Replace", "Add"])
        self._k = controls.slider("Friends needed, k", 1, 1, 10)
        self._lower_k = controls.button("", self._go_as_deep_as_possible, primary=True)
        self._c = controls.float_slider("Allowed ratio, c", 1.8, 1, 3, 0.05, readout_format=".2f")
        self._method = controls.dropdown("Method", [(t, name) for name, t in TITLES.items()])
        self._time_limit = controls.dropdown("Stop after", _TIME_LIMITS, value=10)
        self._promise = controls.hint()
        self._watch(
            query=self._chosen,
            k=self._k,
            c=self._c,
            method=self._method,
            time_limit=self._time_limit,
        )
        self._after_show(self._follow_result)
        return [
            controls.field(controls.row(widgets.Label("The group is around"), self._chosen)),
            self._clicking,
            controls.column(self._k, self._lower_k),
            controls.column(self._c, self._promise, classes=["ce-explained"]),
            self._method,
            self._time_limit,
        ]

    def _assemble(self) -> None:
        self._comparison = Table("Other groups around the same people")
        super()._assemble()
        parts = list(self.children)
        parts.insert(parts.index(self._gallery) + 1, self._comparison)
        self.children = parts

    def _prepare(self, graph: Graph) -> tuple[int, Any]:
        if not graph.n:
            raise InputError("The network has nobody in it. Open another.")
        given = self._opening_settings
        try:
            query = graph.names.vertices(given.get("query"), "query")
        except InputError:
            query = None  # It is reported once the controls work, so that the user can go on.
        k = given.get("k", opening_k(graph, query))
        if query is None or not len(query):
            query = np.array([opening_vertex(graph, k, given.get("c", self._c.value))])
        return k, graph.names.of(query)

    def _adapt(self, graph: Graph, facts: tuple[int, Any]) -> None:
        k, query = facts
        deepest = deepest_core(graph)
        controls.set_range(self._k, min(deepest, 1), deepest, min(k, deepest))
        self._chosen.set_graph(graph)
        self._chosen.value = query

    def _request(self) -> Request:
        if not self._chosen.value:
            raise InputError("Nobody is chosen. Search for a name, or click someone.")
        c, is_search = round(self._c.value, 9), self._method.value == "psa"
        self._marked = ()
        self._c.disabled = not is_search
        self._promise.text = _promise(c) if is_search else "A greedy method promises no ratio."
        return Request(
            self.graph,
            self._k.value,
            self._chosen.value,
            c,
            self._method.value,
            self._time_limit.value,
        )

    def _compute(self, request: Request, job: Job) -> SmallestGroup:
        graph, k, query, c, method, limit = request
        result = minimum_core(
            graph, k, query, c, method, time_limit=limit, progress=job.progress, cancel=job.cancel
        )
        self._finished.add(result)
        return result

    def _present(self, request: Request, result: SmallestGroup) -> Shown:
        has_ended = result.status == "complete" or result in self._finished
        sentence = result.summary if has_ended else f"{result._finding()} Still searching…"
        picture = replace(scene(result, self._layout), marked=self._marked)
        return Shown(sentence, picture, result.python_call())

    def _table(self, request: Request, result: SmallestGroup) -> pd.DataFrame | None:
        return result.to_frame() if result.vertices else None

    def _live_chart(self, best: SmallestGroup, seconds: float) -> Figure:
        return chart_row(partial(charts.draw_bounds, result=best), size=LIVE_SIZE)

    def _charts(self, request: Request, result: SmallestGroup, job: Job) -> Iterator[Figure]:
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
            yield from map(chart_row, charts.comparisons(communities))

    def _sweep_plan(self) -> SweepPlan | None:
        if self._shown is None:
            return None
        arguments = self._shown.request._asdict()
        graph = arguments.pop("graph")
        arguments["query"] = self._shown.result.parameters["query"]
        # Past the query's core number there is no group, which a curve would show as size 0.
        depths = range(1, int(core_array(graph)[self._shown.result.query_vertices].min()) + 1)
        sliders = {"k": [*depths] or [0], "c": _SWEPT_RATIOS}
        return SweepPlan(minimum_core, graph, arguments, sliders, tuple(TITLES))

    def _on_click(self, vertex: int) -> None:
        label = self.graph.names.label(vertex)
        if self._clicking.value == "Add":
            self._chosen.toggle(label)
        else:
            self._chosen.value = label

    def _on_find(self, vertex: int) -> None:
        label = self.graph.names.label(vertex)
        others = self._chosen.value if self._clicking.value == "Add" else ()
        self._apply(query=(*others, label))

    def _on_row(self, row: int | None) -> None:
        frame = self._rows.frame
        self._marked = ()
        if row is not None and frame is not None:
            self._marked = [self.graph.names.find(frame["vertex"].iloc[row])]
        self._redraw()

    def _follow_result(self) -> None:
        depth = None if self._shown is None else self._shown.result.stats.get("core_number")
        self._lower_k.description = "" if depth is None else f"Lower k to {depth}"
        controls.set_visible(self._lower_k, depth is not None)
        if self.graph is None:
            self._comparison.show(None)
            self._chosen.set_graph(None)

    def _go_as_deep_as_possible(self) -> None:
        with self._lock:
            if self._is_adapted and self._chosen.value:
                query = self.graph.names.vertices(self._chosen.value, "query")
                self._apply(k=int(core_array(self.graph)[query].min()))


def _promise(c: float) -> str:
    if c == 1:
        return "Searches until the group is proved to be the smallest."
    return f"Stops once the group is proved to be at most {c:g} times the smallest."


def _comparison_frame(communities: Sequence[Community]) -> pd.DataFrame | None:
    rows = [
        {
            "community": one.title,
            "people": one.size,
            "diameter": one.diameter if one.is_diameter_exact else f"at least {one.diameter}",
            "friends_each": round(one.mean_degree, 1),
            "density": float(f"{one.density:.2g}"),
            "clustering": round(one.clustering, 2),
        }
        for one in communities
    ]
    return pd.DataFrame(rows) if rows else None

"""The panel: its controls, and the way from them to a search and its picture."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import TYPE_CHECKING, Any, NamedTuple

import ipywidgets as widgets
import numpy as np
import pandas as pd

from explorer.analysis.checks import check_number, check_whole
from explorer.analysis.communities import cores as searches
from explorer.analysis.communities.result import CommunitiesResult
from explorer.analysis.communities.similarity import Similarity, check_similarity
from explorer.analysis.communities.suggest import Columns, telling_setting, usable_columns
from explorer.analysis.communities.traits import in_common, why_outside
from explorer.analysis.control import Run, Stopped
from explorer.analysis.cores import deepest_core
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.framework.base import Panel, Shown
from explorer.panels.framework.jobs import Job
from explorer.panels.tabs.communities.chooser import SimilarityChooser
from explorer.panels.tabs.communities.threshold import Threshold
from explorer.panels.widgets import controls
from explorer.panels.widgets.sweep import SweepPlan
from explorer.views.charts import chart_row
from explorer.views.communities.atlas import atlas_of
from explorer.views.communities.charts import drawings
from explorer.views.communities.scenes import scene, suits_a_map
from explorer.views.layout import Layout
from explorer.views.scene import Scene, names_of
from explorer.words import people

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SEARCHES: dict[str, Callable[..., CommunitiesResult]] = {
    "all": searches.kr_cores,
    "maximum": searches.maximum_kr_core,
    "top": searches.top_kr_cores,
    "diverse": searches.diverse_kr_cores,
}
_MEANING = {
    "all": "Every community. Many overlap.",
    "maximum": "The one largest community.",
    "top": "The largest few, which may overlap.",
    "diverse": "A few that cover the most people.",
}
_OPENING_L, _MOST_L = 7, 30
_MOST_DESCRIBED = 1_000
_MEMBERS_NAMED = 6


class _Request(NamedTuple):
    graph: Graph
    mode: str
    l: int
    arguments: dict[str, Any]


class _Opening(NamedTuple):
    """A setting for a graph. Without attributes to compare, it has only the columns."""

    columns: Columns
    sim: Similarity | None = None
    pair_values: np.ndarray = np.empty(0)
    result: Any = None


class _Pick(NamedTuple):
    """The core that is in focus, by its place in a result; and the vertex that was looked for."""

    result: Any = None
    place: int | None = None
    vertex: int | None = None


class CommunitiesPanel(Panel):
    """Communities that are tight and alike: (k,r)-cores.

    Whichever of ``k``, ``r`` and ``sim`` is left out is chosen so that there is something to see.
    Other settings are ``mode`` ("all", "maximum", "top" or "diverse"), ``l``, and ``layout``
    ("network" or "map").
    """

    _title = "Communities"
    _table_words = "The communities", "Select one, or click a member, to see it close up."

    def __init__(
        self,
        g: Graph | None = None,
        k: int | None = None,
        r: float | None = None,
        sim: Similarity | None = None,
        **settings: Any,
    ) -> None:
        self._wanted = (
            None if k is None else check_whole("k", k, 1),
            None if r is None else check_number("r", r, -1),
            None if sim is None else check_similarity(sim),
        )
        self._sim: Similarity | None = None
        self._pick = _Pick()
        super().__init__(g, **settings)

    def set_graph(self, g: Graph) -> None:
        with self._lock:
            if self.graph is not None:
                self._wanted = (None, None, None)
            self._sim, self._pick = None, _Pick()
            super().set_graph(g)

    def _build(self) -> list[widgets.Widget]:
        self._chooser = SimilarityChooser(self._compare_anew)
        self._threshold = Threshold(self._rerun)
        self._k = controls.slider("Friends needed, k", 3, 1, 10)
        self._mode = controls.switch("Show", [(mode.title(), mode) for mode in _SEARCHES])
        self._mode.tooltips = list(_MEANING.values())
        self._meaning = controls.hint()
        self._modes = controls.column(self._mode, self._meaning, classes=["ce-explained"])
        self._l = controls.slider("How many, l", _OPENING_L, 1, _MOST_L)
        self._drawn_as = controls.switch("Layout", [("Network", "network"), ("Map", "map")])
        self._watch(k=self._k, mode=self._mode, l=self._l)
        self._settings["layout"] = self._drawn_as
        self._drawn_as.observe(lambda _: self._redraw(), "value")
        self._mode.observe(lambda _: self._reveal_controls(), "value")
        self._offer = controls.column(
            controls.hint(
                "Add a table of places or keywords when you open your own file, "
                "or try a network that has both."
            ),
            controls.button("Load the campus", lambda: self._ask_for_dataset("campus"), True),
        )
        self._offer.layout.grid_gap = "10px"
        self._unfocus = controls.button("Back to all communities", lambda: self._focus(None))
        self._under_picture.children = [controls.row(self._unfocus)]
        self._after_show(self._mirror_pick)
        self._chooser.show(Columns([], [], [], None, None), None)
        self._reveal_controls()
        controls.set_visible(self._offer, False)
        sliders = [self._threshold.box, self._k, self._modes, self._l]
        return [*self._chooser.widgets, *sliders, self._drawn_as, self._offer]

    def _prepare(self, graph: Graph) -> _Opening:
        with self._lock:
            (k, r, sim), job = self._wanted, self._search
        cancel = None if job is None else job.cancel
        columns = usable_columns(graph)
        chosen = sim or columns.likeliest
        if chosen is None:
            return _Opening(columns)
        run = Run(cancel=cancel)
        try:
            values = run.execute(lambda: chosen.pair_values(graph, run.stop))
            result = telling_setting(graph, chosen, values, _OPENING_L, k, r, cancel)
        except (InputError, Stopped) as error:
            with self._lock:
                if self._sim is None and job is self._search:
                    self._chooser.show(columns, columns.likeliest)
                    self.remove_class("ce-opening")
            if isinstance(error, Stopped):
                raise InputError("Cancelled. Change any setting to start again.") from None
            raise
        atlas_of(graph, chosen)
        return _Opening(columns, chosen, values, result)

    def _adapt(self, graph: Graph, facts: _Opening) -> None:
        if self._sim is None:
            self._mode.value = "diverse"
        self._sim = sim = facts.sim
        self._layout = Layout()  # Another similarity groups people otherwise.
        self._chooser.show(facts.columns, sim, sim.features(graph).at_zero if sim else 0)
        if sim is not None:
            _, _, k, r, _, _ = facts.result.problem
            self._threshold.show(sim, facts.pair_values, r)
            controls.set_range(self._k, 1, max(deepest_core(graph), k), k)
            self._drawn_as.value = "map" if suits_a_map(facts.result) else "network"
        self._reveal_controls()

    def _reveal_controls(self) -> None:
        sim = self._sim
        for control in (self._threshold.box, self._k, self._modes):
            controls.set_visible(control, sim is not None)
        self._meaning.text = _MEANING[self._mode.value]
        controls.set_visible(self._l, sim is not None and self._mode.value in ("top", "diverse"))
        has_map = sim is not None and atlas_of(self.graph, sim) is not None
        controls.set_visible(self._drawn_as, has_map)
        controls.set_visible(self._offer, sim is None)

    def _compare_anew(self) -> None:
        """Another similarity has another scale, so k and r are chosen afresh."""
        with self._lock:
            if (graph := self.graph) is None:
                return
            self._is_adapted = False
            try:
                self._wanted = (None, None, self._chooser.similarity())
            except InputError as error:
                self._searches.abandon()
                self._fail(error)
            else:
                self._start(lambda job: self._open(graph, job))

    def _rerun(self) -> None:
        """After a similarity has failed to open, any control tries it again."""
        with self._lock:
            if self._is_adapted or self._search is not None or self._chooser.kind.value is None:
                super()._rerun()
            else:
                self._compare_anew()

    def _request(self) -> _Request:
        mode, l = self._mode.value, self._l.value
        arguments = {"k": self._k.value, "r": self._threshold.value, "sim": self._sim}
        if mode in ("top", "diverse"):
            arguments["l"] = l
        return _Request(self.graph, mode, l, arguments)

    def _compute(self, request: _Request, job: Job) -> CommunitiesResult | None:
        if request.arguments["sim"] is None:
            return None
        search = _SEARCHES[request.mode]
        return search(request.graph, **request.arguments, progress=job.progress, cancel=job.cancel)

    def _present(self, request: _Request, result: CommunitiesResult | None) -> Shown:
        if result is None:
            return Shown(
                "Communities are friends who are also alike, but this network has no attributes "
                "to compare its people by.",
                Scene(note="It needs places, keywords or numbers in its table of vertices."),
            )
        _, place, vertex = self._pick if self._pick.result is result else _Pick()
        picture = scene(result, self._layout, self._drawn_as.value == "map", place, vertex)
        if place is not None:
            core = result.core_vertices[place]
            traits = in_common(result.problem, core)
            sentence = f"Community {place + 1} has {people(len(core))}. In common: {traits}."
        elif vertex is not None:
            [name] = names_of(result.graph, [vertex])
            sentence = f"{name} {why_outside(result.problem, vertex)}."
        else:
            sentence = f"{result.headline()} {_ENDINGS[result.status]}".strip()
        return Shown(sentence, picture, result.python_call())

    def _table(self, request: _Request, result: CommunitiesResult | None) -> pd.DataFrame | None:
        if result is None or not result.found:
            return None
        places = _rows_of(result)
        cores = [result.core_vertices[place] for place in places[:_MOST_DESCRIBED]]
        details = {
            "shared": [int(np.count_nonzero(result.memberships[core] > 1)) for core in cores],
            "in_common": [in_common(result.problem, core) for core in cores],
            "members": [_some_names(result.graph, core) for core in cores],
        }
        everyone = pd.DataFrame({"community": places + 1, "people": result.sizes[places]})
        return everyone.join(pd.DataFrame(details))

    def _charts(self, request: _Request, result: Any, job: Job) -> Iterator[Figure]:
        if result is not None:
            yield from map(chart_row, drawings(result, request.l, job.cancel))

    def _sweep_plan(self) -> SweepPlan | None:
        if self._sim is None:
            return None
        graph, mode, _, arguments = self._request()
        sliders = {"k": self._k, "r": self._threshold.ladder()}
        if "l" in arguments:
            sliders["l"] = self._l
        return SweepPlan(_SEARCHES[mode], graph, arguments, sliders, choose=self._go_to)

    def _go_to(self, r: float | None = None, **settings: Any) -> None:
        with self._lock:
            if r is not None:
                self._threshold.move_to(r)
            self._apply(**settings)

    def _on_row(self, row: int | None) -> None:
        frame = self._rows.frame
        place = None if row is None or frame is None else int(frame["community"].iloc[row]) - 1
        if place != self._pick.place:
            self._focus(place)

    def _on_click(self, vertex: int) -> None:
        """Each click goes to the vertex's next coloured community, and the last one back to all."""
        if vertex < 0:
            self._focus(~vertex)
        elif result := self._on_screen():
            places = [place for place in result.featured if vertex in result.core_vertices[place]]
            now = self._pick.place if self._pick.result is result else None
            if now in places:
                places = places[places.index(now) + 1 :]
            self._focus(next(iter(places), None))

    def _on_find(self, vertex: int) -> None:
        if result := self._on_screen():
            places = _rows_of(result).tolist() if result.memberships[vertex] else []
            self._focus(
                next((p for p in places if vertex in result.core_vertices[p]), None), vertex
            )

    def _on_screen(self) -> CommunitiesResult | None:
        return None if self._shown is None else self._shown.result

    def _focus(self, place: int | None, vertex: int | None = None) -> None:
        result = self._on_screen()
        if result is not None and (place is None or place < len(result.found)):
            self._pick = _Pick(result, place, vertex)
            self._redraw()

    def _mirror_pick(self) -> None:
        """Keep the table's selection on the community in focus."""
        if self._pick.result is not self._on_screen():
            self._pick = _Pick()
        frame, place = self._rows.frame, self._pick.place
        controls.set_visible(self._unfocus, place is not None or self._pick.vertex is not None)
        rows = [] if frame is None or place is None else frame.index[frame.community == place + 1]
        if place is None or len(rows):
            self._rows.selected = int(rows[0]) if len(rows) else None


_ENDINGS = {
    "complete": "",
    "capped": "There are more: the list ends at its cap.",
    "cancelled": "The search has not finished.",
}


def _rows_of(result: CommunitiesResult) -> np.ndarray:
    """The places of the cores as the table lists them: the coloured ones, and then the rest."""
    rest = np.delete(np.arange(len(result.found)), result.featured)
    return np.concatenate([np.array(result.featured, np.int64), rest])


def _some_names(graph: Graph, core: np.ndarray) -> str:
    names = ", ".join(names_of(graph, core[:_MEMBERS_NAMED]))
    return names if len(core) <= _MEMBERS_NAMED else f"{names}, …"

"""The panel: its controls, and the way from them to a search and its picture."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any, NamedTuple

import ipywidgets as widgets
import numpy as np
import pandas as pd

from explorer.analysis.arguments import from_json
from explorer.analysis.communities.result import CommunitiesResult
from explorer.analysis.communities.similarity import Similarity, check_similarity
from explorer.analysis.communities.suggest import Columns, telling_setting, usable_columns
from explorer.analysis.communities.traits import in_common, why_outside
from explorer.analysis.cores import deepest_core
from explorer.analysis.question import Question
from explorer.checks import check_number, check_whole
from explorer.control import Run
from explorer.graph import Graph
from explorer.graph.vertex_names import names_of
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.tabs.communities.chooser import SimilarityChooser
from explorer.panels.tabs.communities.threshold import Threshold
from explorer.panels.tabs.stressed import StressedPanel
from explorer.panels.widgets import controls
from explorer.panels.widgets.rule_form import rule_switch
from explorer.panels.widgets.sweep import SweepPlan
from explorer.panels.widgets.values import Value, check_time_limit
from explorer.rules import rule_for
from explorer.rules.rule import weights_caveat
from explorer.views.charts import chart_row
from explorer.views.communities.atlas import atlas_of
from explorer.views.communities.charts import charts_of
from explorer.views.communities.names import community_names
from explorer.views.communities.scenes import scene, suits_a_map
from explorer.views.layout import Layout
from explorer.views.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_SEARCHES = {
    "all": "kr_cores",
    "maximum": "maximum_kr_core",
    "top": "top_kr_cores",
    "diverse": "diverse_kr_cores",
}
_MEANING = {
    "all": "Every community. Many overlap.",
    "maximum": "The one largest community.",
    "top": "The largest few, which may overlap.",
    "diverse": "A few that cover the most between them.",
}
_USUAL_L, _MOST_L = 7, 30
_MOST_DESCRIBED = 1_000
"""Saying what members share takes a millisecond for each community, and there can be 100,000."""
_ENDINGS = {
    "complete": "",
    "capped": "There are more: the list ends at its cap.",
    "cancelled": "The search has not finished.",
    "time_limit": "The time limit ended the search.",
}


class _Facts(NamedTuple):
    """What a graph offers. Without attributes to compare, that is only its columns."""

    columns: Columns
    sim: Similarity | None = None
    pair_values: np.ndarray = np.empty(0)
    suggested: Any = None


class _Focus(NamedTuple):
    """The core that is in focus, by its place in the result; and the vertex that was looked for."""

    place: int | None = None
    vertex: int | None = None


class CommunitiesPanel(StressedPanel):
    """Communities that are tight and alike, the (k,r)-cores, as a widget.

    Parameters
    ----------
    g : Graph, optional
        Its vertex table needs places, keywords or numbers.
    k : int, optional
        The friends that each member needs in the community.
    r : float, optional
        The threshold at which two members are alike.
    sim : similarity, optional
        Such as ``Haversine("lat", "lon")``. Whichever of k, r and sim is left out is chosen so that
        there is something to see.
    **settings
        ``mode`` ("all", "maximum", "top" or "diverse"), ``l`` (how many), ``truss``,
        ``time_limit``, ``layout`` ("network" or "map"), and ``stress``, the `Doubt` under which
        the communities are tested.

    Attributes
    ----------
    settings : dict
        The controls' values, fit for JSON. Assign a dict to change any of them.
    result
        The communities on screen, or None if there is nothing to compare by. It can be observed.
    selected : list of labels
        The members of the community in focus. Assign labels to focus one that holds them all.

    Raises
    ------
    InputError
        If a setting is unknown or has a wrong value.

    See Also
    --------
    kr_cores, diverse_kr_cores, Explorer

    Examples
    --------
    >>> import explorer as ex
    >>> g = Graph.from_edges([(0, 1), (1, 2), (2, 3)], nodes=pd.DataFrame({"x": [0, 2, 3, 4]}))
    >>> panel = CommunitiesPanel(g, k=1, r=2, sim=ex.Euclidean("x"), mode="maximum")
    >>> panel.result.cores
    [[1, 2, 3]]
    >>> panel.close()
    """

    title = "Communities"
    _table_words = "The communities", "Select one, or click a member, to see it close up."

    def __init__(
        self,
        g: Graph | None = None,
        k: int | None = None,
        r: float | None = None,
        sim: Similarity | None = None,
        **settings: Any,
    ) -> None:
        sim = None if sim is None else check_similarity(from_json(sim))
        if r is not None:
            check_number("r", from_json(r), -1)
        super().__init__(g, k=k, r=r, sim=sim, **settings)

    def _build(self) -> list[widgets.Widget]:
        self._chooser = SimilarityChooser(self._scheduler.give_up)
        self._threshold = Threshold()
        self._k = controls.slider("Friends needed, k", 3, 1, 10)
        self._k.check = partial(check_whole, "k", least=1)
        self._truss = rule_switch()
        self._truss.observe(lambda _: self._reveal_controls(), "value")
        self._mode = controls.switch("Show", [(mode.title(), mode) for mode in _SEARCHES])
        self._mode.tooltips = list(_MEANING.values())
        self._meaning = controls.hint()
        self._modes = controls.column(self._mode, self._meaning, classes=["ce-explained"])
        self._l = controls.slider("How many, l", _USUAL_L, 1, _MOST_L)
        self._l.check = partial(check_whole, "l", least=1)
        self._time_limit = Value(check_time_limit)
        self._drawn_as = controls.switch("Layout", [("Network", "network"), ("Map", "map")])
        self._watch(sim=self._chooser, r=self._threshold, k=self._k, mode=self._mode, l=self._l)
        self._watch(truss=self._truss, time_limit=self._time_limit)
        self._watch(layout=self._drawn_as, redraws=True)
        self._mode.observe(lambda _: self._reveal_controls(), "value")
        self._example = controls.column(
            controls.hint(
                "Add a table of places or keywords when you open your own file, "
                "or try a network that has both."
            ),
            controls.button("Load the campus", lambda: self.load_dataset("campus"), True),
        )
        self._unfocus = controls.button("Back to all communities", lambda: self._focus(None))
        self._under_picture.children = [controls.row(self._unfocus)]
        self.on_show(self._mirror_focus)
        self._more = controls.folded("More", *self._chooser.rare, self._truss, self._drawn_as)
        sliders = [self._threshold.box, self._k, self._modes, self._l]
        return [*self._chooser.common, *sliders, self._more, self._example]

    def _offer(self, graph: Graph | None) -> None:
        self._chooser.set_graph(graph)
        self._mode.value, self._truss.value = "diverse", False
        self._reveal_controls()
        for control in (self._example, self._drawn_as):
            controls.set_visible(control, False)

    def _scale(self) -> Similarity | None:
        return self._chooser.value

    def _prepare(self, graph: Graph, settings: dict[str, Any], fixed: set[str], job: Job) -> _Facts:
        columns = usable_columns(graph)
        sim = settings["sim"] or columns.likeliest
        if sim is None:
            return _Facts(columns)
        with self._quiet():
            if not job.superseded:  # So that a similarity that fails can be put right.
                self._chooser.show(columns, sim)
        k, r = (settings[name] if name in fixed else None for name in ("k", "r"))
        run = Run(cancel=job.cancel)
        values = run.execute(lambda: sim.pair_values(graph, run.stop))
        suggested = {} if atlas_of(graph, sim) else {"layout": "network"}
        if not fixed >= {"k", "r", "layout"}:
            result = telling_setting(graph, sim, values, _USUAL_L, k, r, job.cancel)
            suggested = {name: result.parameters[name] for name in ("r", "k")}
            suggested["layout"] = "map" if suits_a_map(result) else "network"
        return _Facts(columns, sim, values, suggested)

    def _adapt(self, graph: Graph, facts: _Facts) -> None:
        sim = facts.sim
        if "layout" not in self._fixed:
            self._layout = Layout()  # Another similarity groups people otherwise.
        self._chooser.show(facts.columns, sim, sim.features(graph).at_zero if sim else 0)
        if sim is not None:
            self._suggest(**facts.suggested)
            self._threshold.show(sim, facts.pair_values, self._threshold.value)
            controls.fit_range(self._k, 1, deepest_core(graph) + 1)
        self._reveal_controls()
        controls.set_visible(self._drawn_as, sim is not None and atlas_of(graph, sim) is not None)
        controls.set_visible(self._example, sim is None)

    def _reveal_controls(self) -> None:
        has_sim = self._chooser.value is not None
        for control in (self._threshold.box, self._k, self._modes, self._more):
            controls.set_visible(control, has_sim)
        self._meaning.text = _MEANING[self._mode.value]
        if self.graph is not None:
            self._k.description = rule_for(self.graph, 1, self._truss.value).k_label
        self._k.min = 1 + self._truss.value
        controls.set_visible(self._l, has_sim and self._mode.value in ("top", "diverse"))

    def _question(self) -> Question:
        question = Question(_SEARCHES[self._mode.value])
        settings = self._settings.read()
        return question.replace(**{n: v for n, v in settings.items() if question.takes(n)})

    def _final_question(self) -> Question | None:
        return None if self._chooser.value is None else self._question()

    def _compute(self, request: Request, job: Job) -> CommunitiesResult | None:
        return None if request.question["sim"] is None else super()._compute(request, job)

    def _present(self, request: Request, result: CommunitiesResult | None) -> tuple[str, Scene]:
        if result is None:
            naming = request.graph.naming
            return (
                f"Communities are {naming.friend}s who are also alike, but this network has no "
                f"attributes to compare its {naming.many} by.",
                Scene(note="It needs places, keywords or numbers in its table of vertices."),
            )
        place, vertex = request.context["focus"] = _focus_on(
            result, self._selected_in(result.graph)
        )
        picture = scene(
            result, self._layout_for(request), self._drawn_as.value == "map", place, vertex
        )
        if place is not None:
            core = result.core_vertices[place]
            traits = in_common(result.problem, core)
            name, size = (
                community_names(result, [place])[place],
                result.graph.naming.count(len(core)),
            )
            sentence = f"Community {place + 1}, “{name}”, has {size}. In common: {traits}."
        elif vertex is not None:
            [name] = names_of(result.graph, [vertex])
            sentence = f"{name} {why_outside(result.problem, vertex)}."
        else:
            sentence = f"{result.headline()} {_ENDINGS[result.status]}".strip()
        note = f"{picture.note} {weights_caveat(result.graph, 'A community')}".strip()
        return sentence, replace(picture, note=note)

    def table_of(self, shown: Shown, job: Job | None = None) -> pd.DataFrame | None:
        result = shown.result
        if result is None or not result.found:
            return None
        places = _rows_of(result)
        cores = [result.core_vertices[place] for place in places]
        columns = {
            "size": result.sizes[places],
            "shared": [int(np.count_nonzero(result.memberships[core] > 1)) for core in cores],
            "members": [result.cores[place] for place in places],
        }
        frame = pd.DataFrame(columns, pd.Index(places + 1, name="community"))
        described = frame.index[:_MOST_DESCRIBED]
        traits = [in_common(result.problem, core) for core in cores[:_MOST_DESCRIBED]]
        names = community_names(result, places[:_MOST_DESCRIBED].tolist())
        frame.insert(2, "in_common", pd.Series(traits, described))
        frame.insert(0, "name", pd.Series(list(names.values()), described))
        return frame

    def charts_of(self, shown: Shown, job: Job) -> Iterator[Figure]:
        if shown.result is not None:
            yield from map(chart_row, charts_of(shown.result, self._l.value, job.cancel).values())

    def _sweep_plan(self, shown: Shown) -> SweepPlan | None:
        if shown.result is None:
            return None
        question, sliders = shown.request.question, {"k": self._k, "r": self._threshold.ladder()}
        if question.takes("l"):
            sliders["l"] = self._l
        return SweepPlan(shown.graph, question, sliders)

    def _on_control(self, name: str, redraws: bool) -> None:
        """Another question has other communities, so the focus ends."""
        with self._lock:
            if not (redraws or self._quiet_depth):
                with self._quiet():
                    self.selected = []
            super()._on_control(name, redraws)

    def _on_row(self, row: int | None) -> None:
        self._focus(None if row is None else row - 1)

    def _on_click(self, vertex: int) -> None:
        """Each click goes to the vertex's next coloured community, and the last one back to all."""
        if vertex < 0:
            self._focus(~vertex)
        elif result := self._on_screen():
            places = [place for place in result.featured if vertex in result.core_vertices[place]]
            now, _ = self._in_focus()
            if now in places:
                places = places[places.index(now) + 1 :]
            self._focus(next(iter(places), None))

    def _on_find(self, vertex: int) -> None:
        self._select([vertex])

    def _in_focus(self) -> _Focus:
        return _Focus() if self.shown is None else self.shown.request.context.get("focus", _Focus())

    def _on_screen(self) -> CommunitiesResult | None:
        return None if self.shown is None else self.shown.result

    def _focus(self, place: int | None) -> None:
        result = self._on_screen()
        if result is not None and (place is None or place < len(result.found)):
            self._select([] if place is None else result.core_vertices[place].tolist())

    def _mirror_focus(self) -> None:
        """Keep the table's selection on the community in focus."""
        place, vertex = self._in_focus()
        controls.set_visible(self._unfocus, place is not None or vertex is not None)
        self._rows.selected = None if place is None else place + 1


def _focus_on(result: CommunitiesResult, vertices: list[int]) -> _Focus:
    """The first community that holds all of the vertices. Being maximal, none holds another."""
    is_held = bool(vertices) and result.memberships[vertices].all()
    places = _rows_of(result).tolist() if is_held else []
    place = next((p for p in places if np.isin(vertices, result.core_vertices[p]).all()), None)
    return _Focus(place, vertices[0] if len(vertices) == 1 else None)


def _rows_of(result: CommunitiesResult) -> np.ndarray:
    """The places of the cores as the table lists them: the coloured ones, and then the rest."""
    rest = np.delete(np.arange(len(result.found)), result.featured)
    return np.concatenate([np.array(result.featured, np.int64), rest])

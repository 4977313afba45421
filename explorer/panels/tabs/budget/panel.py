"""Ask a budget question, look for a better answer, and try picks of one's own."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import pandas as pd

from explorer.analysis.budget.defaults import Problem, Setting, opening, usual_b
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.what_if import WhatIf, promising
from explorer.analysis.checks import check_graph
from explorer.analysis.control import Progress
from explorer.analysis.explain.effect import Effect
from explorer.analysis.trusses import check_triangles
from explorer.graph import Graph
from explorer.panels.framework.base import Panel, Shown
from explorer.panels.framework.jobs import Job
from explorer.panels.tabs.budget.form import Form
from explorer.panels.tabs.budget.words import advice, steps_table
from explorer.panels.widgets import controls
from explorer.panels.widgets.player_bar import PlayerBar, result_source
from explorer.panels.widgets.sweep import SweepPlan
from explorer.views.budget.picture import effect_scene
from explorer.views.budget.visible_vertices import DRAWN_WHOLE, Framing
from explorer.views.scene import FOLD

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGER_SECONDS = {"search": 30, "exact": 120}
"""The methods that improve on greedy, and their time limit when asked a second time."""
_MOST_TIPS = 5
_MOST_GUESTS = 30


@dataclass(frozen=True)
class _Request:
    graph: Graph
    problem: Problem
    arguments: dict[str, Any]
    answer: BudgetResult | None = None
    """The method's answer, if the user has gone on from there."""
    picks: tuple[int, ...] | None = None
    to_beat: BudgetResult | None = None
    """An earlier answer to the same question, which stays until a search does better."""


class BudgetPanel(Panel):
    _collapses: bool
    _table_words = "The picks", "Select one to mark it and its followers in the picture."

    def __init__(
        self,
        g: Graph | None = None,
        k: int | None = None,
        b: float | None = None,
        method: str | None = None,
        costs: Any = None,
        *,
        truss: bool | None = None,
        triangles: str | None = None,
    ) -> None:
        if triangles is not None:
            truss = True
            check_triangles(check_graph(g), triangles)
        settings = {"truss": truss, "triangles": triangles, "method": method, "costs": costs}
        settings |= {"k": k, "b": b}
        super().__init__(g, **{name: v for name, v in settings.items() if v is not None})

    def _build(self) -> list[widgets.Widget]:
        self._form = form = Form(self._collapses)
        self._ranged_for: tuple[Problem, int] | None = None
        """The problem that the slider for k is set up for, and the k that it opened on."""
        self._forget_clicks()
        for control in form.settings.values():
            control.observe(self._on_new_question, "value")
        self._watch(**form.settings)

        self._better = controls.button("Look for better", lambda: self._insist("search"), True)
        self._prove = controls.button("Prove it", lambda: self._insist("exact"))
        self._advice = controls.hint()
        self._undo = controls.button("Undo", self._take_back)
        self._reset = controls.button("Reset", self._restore, tooltip="Back to the method's picks")
        self._nobody = controls.button("Clear", lambda: self._choose(()), tooltip="Pick nobody")
        self._open_core = controls.checkbox("Unfold the core")
        self._open_core.observe(lambda _: self._redraw(), "value")
        self._player = PlayerBar(self._view, self._sentence)
        self._under_picture.children = [self._player]
        self._after_show(self._follow_picture)
        verb = "remove" if self._collapses else "anchor"
        return [
            *form.widgets,
            controls.column(controls.row(self._better, self._prove), self._advice),
            controls.heading("What if"),
            controls.column(
                controls.hint(f"Click anyone to {verb} them, or find a name and then press Enter."),
                controls.row(self._undo, self._reset, self._nobody),
            ),
            self._open_core,
        ]

    def _forget_clicks(self) -> None:
        self._history: list[tuple[int, ...]] = []
        self._kept: BudgetResult | None = None
        self._is_kept_final = True
        self._to_beat: BudgetResult | None = None
        self._time_limit: int | None = None
        self._guests: list[int] = []
        self._row: int | None = None

    # From the controls to a result.

    def _prepare(self, graph: Graph) -> tuple[Problem, tuple[int, int], Setting]:
        given, b = self._opening_settings, usual_b(graph)
        problem = Problem(self._collapses, given.get("truss") is True, given.get("triangles"))
        ends = problem.k_range(graph)
        return problem, ends, Setting(ends[0], b) if "k" in given else opening(graph, problem, b)

    def _adapt(self, graph: Graph, facts: tuple[Problem, tuple[int, int], Setting]) -> None:
        problem, ends, (k, b, method) = facts
        self._form.adapt(graph, problem, b, method)
        controls.set_range(self._form.k, *ends, k)
        self._ranged_for = problem, k
        self._open_core.value = graph.n <= DRAWN_WHOLE
        self._forget_clicks()

    def _on_new_question(self, _change: object) -> None:
        with self._quiet():
            self._form.follow_choices()
            self._forget_clicks()

    def _request(self) -> _Request:
        arguments = self._form.arguments()
        if self._time_limit is not None:
            arguments["time_limit"] = self._time_limit
        picks = self._history[-1] if self._history else None
        return _Request(self.graph, self._form.problem, arguments, self._kept, picks, self._to_beat)

    def _compute(self, request: _Request, job: Job) -> BudgetResult:
        if request.answer is not None:
            picks = request.picks
            return request.answer if picks is None else WhatIf(request.answer._question, picks)
        arguments = self._fitted_arguments(request, job)
        solve = partial(request.problem.function, request.graph, **arguments, cancel=job.cancel)
        if arguments["method"] not in _LONGER_SECONDS:
            return solve(progress=job.progress)
        first = request.to_beat or solve(method="greedy")
        self._glimpse(request, job, first)
        result = solve(progress=_no_worse_than(first.gain, job.progress))
        return result if result.gain >= first.gain else first

    def _fitted_arguments(self, request: _Request, job: Job) -> dict[str, Any]:
        """Trusses have their own range of k, which takes too long to find on the page's thread.

        A k that the user chose is kept if it can be. One that the tab chose is chosen anew.
        """
        graph, problem, k = request.graph, request.problem, request.arguments["k"]
        method = request.arguments["method"]
        if self._ranged_for is None or self._ranged_for[0] == problem:
            return request.arguments
        least, most = problem.k_range(graph)
        opened_on = 0
        if k == self._ranged_for[1] or not least + problem.truss <= k <= most:
            setting = opening(graph, problem, usual_b(graph))
            k = opened_on = setting.k
            method = setting.method if method == "greedy" else method
        with self._lock:
            if not job.superseded:
                with self._quiet():
                    controls.set_range(self._form.k, least, most, k)
                    self._form.method.value = method
                self._ranged_for = problem, opened_on
        return {**request.arguments, "k": k, "method": method}

    def _insist(self, method: str) -> None:
        """Run a stronger method on the same question, or the same one for longer."""
        with self._lock:
            answer = self._answer_shown()
            is_again = self._form.method.value == method
            with self._quiet():
                self._form.method.value = method
            self._forget_clicks()
            self._time_limit = _LONGER_SECONDS[method] if is_again else None
            self._to_beat = (
                answer if answer and answer.gain_trace and self._is_current_question() else None
            )
            self._rerun()

    def _is_current_question(self) -> bool:
        """Whether what is on screen answers the controls, by whatever method."""
        if self._shown is None:
            return False
        asked, now = self._shown.result.parameters, self._form.arguments()
        return self._shown.request.problem == self._form.problem and all(
            asked.get(name) == now.get(name) for name in ("k", "b", "costs")
        )

    # From a result to the page.

    def _present(self, request: _Request, result: BudgetResult) -> Shown:
        step = self._row if self._shown is not None and self._shown.result is result else None
        is_step = step is not None and step < len(result.picks)
        marked = [result.pick_vertices[step], *result._joined[step or 0]] if is_step else []
        framing = Framing(
            core_is_open=self._open_core.value,
            guests=self._guests[-_MOST_GUESTS:],
            tips=promising(result, _MOST_TIPS) if result.status != "cancelled" else {},
            marked=[int(vertex) for vertex in marked],
            is_clickable=True,
        )
        scene = effect_scene(Effect.of(result), self._layout, framing)
        sentence = f"What if: {result.summary}" if isinstance(result, WhatIf) else result.summary
        return Shown(sentence, scene, result.python_call())

    def _follow_picture(self) -> None:
        shown = self._shown
        answer = self._answer_shown()
        is_proved = answer is not None and answer.optimal
        method = self._form.method.value
        is_final = self._has_final_answer()
        self._better.description = "Look longer" if method == "search" else "Look for better"
        self._better.disabled = is_proved or answer is None or not is_final
        self._prove.disabled = is_proved or answer is None or (method == "exact" and not is_final)
        self._undo.disabled = self._reset.disabled = not self._history
        self._nobody.disabled = shown is None or not shown.result.picks
        self._open_core.description = f"Unfold the {'truss' if self._form.truss.value else 'core'}"
        if answer is None or shown is None:
            self._advice.text = ""
            self._forget_clicks()
            self._form.forget_graph()
            self._player.load(None)
            return
        self._advice.text = advice(answer, shown.result, is_final)
        self._player.load(shown.scene, result_source(shown.result), shown.sentence)

    def _table(self, request: _Request, result: BudgetResult) -> pd.DataFrame | None:
        return steps_table(result) if result.picks else None

    def _charts(self, request: _Request, result: BudgetResult, job: Job) -> Iterable[Figure]:
        from explorer.views.budget.charts import drawings
        from explorer.views.charts import chart_row

        what_if = result if isinstance(result, WhatIf) else None
        return map(chart_row, drawings(request.answer or result, what_if, job.cancel))

    def _live_chart(self, best: BudgetResult, seconds: float) -> Figure | None:
        from explorer.views.budget.charts import draw_progress
        from explorer.views.charts import LIVE_SIZE, chart_row

        if not best.gain_trace:
            return None
        return chart_row(partial(draw_progress, result=best, now=seconds), size=LIVE_SIZE)

    def _sweep_plan(self) -> SweepPlan:
        form = self._form
        sliders = {"k": form.k, "b": form.b}
        methods = [*dict.fromkeys(["greedy", "degree", form.method.value])]
        return SweepPlan(form.problem.function, self.graph, form.arguments(), sliders, methods)

    def _has_final_answer(self) -> bool:
        return self._latest is None or self._latest.is_final

    def _answer_shown(self) -> BudgetResult | None:
        """The method's own answer behind what is on screen."""
        return None if self._shown is None else self._shown.request.answer or self._shown.result

    # What if.

    def _on_click(self, vertex: int) -> None:
        if vertex == FOLD:
            self._open_core.value = not self._open_core.value
        elif self._shown is not None:
            picks = self._history[-1] if self._history else self._picks_of_method()
            self._guests = [*self._guests, vertex]
            self._choose(tuple(v for v in picks if v != vertex) + (vertex,) * (vertex not in picks))

    def _on_find(self, vertex: int) -> None:
        """Whoever is searched for joins the picture, where Enter or a click picks them."""
        if all(drawn.id != vertex for drawn in self._view.scene.vertices):
            self._guests = [*self._guests, vertex]
            self._redraw()

    def _on_row(self, row: int | None) -> None:
        self._row = row
        self._redraw()

    def _picks_of_method(self) -> tuple[int, ...]:
        answer = self._answer_shown()
        return () if answer is None else tuple(answer.pick_vertices.tolist())

    def _choose(self, picks: tuple[int, ...]) -> None:
        """A click on the picture of an older question would be answered under the wrong one."""
        with self._lock:
            if self._is_current_question():
                if self._kept is None:
                    self._kept, self._is_kept_final = self._answer_shown(), self._has_final_answer()
                self._go_to([*self._history, picks])

    def _take_back(self) -> None:
        self._go_to(self._history[:-1])

    def _restore(self) -> None:
        self._guests = []
        self._go_to([])

    def _go_to(self, history: list[tuple[int, ...]]) -> None:
        with self._lock:
            self._history, self._row = history, None
            if not history and not self._is_kept_final:
                self._kept = None  # The first click cut a search short: run it again.
            self._rerun()


class AnchorsPanel(BudgetPanel):
    """Whom to keep engaged, so that the most others stay in a k-core or a k-truss.

    The arguments are the opening values of the controls; ``costs`` names a column of the vertex
    table. Without k and b, the panel opens on values that have something to show.
    """

    _title = "Anchors"
    _collapses = False


class CollapsersPanel(BudgetPanel):
    """Whose loss drives the most others out of a k-core or a k-truss. See `AnchorsPanel`."""

    _title = "Collapsers"
    _collapses = True


def _no_worse_than(gain: int, progress: Any) -> Any:
    """A search starts from nothing. Keep the answer on screen until it has caught up."""
    is_behind = True

    def report(news: Progress) -> None:
        nonlocal is_behind
        is_behind = is_behind and (news.best is None or news.best.gain < gain)
        progress(Progress(news.fraction, news.message, news.seconds, None) if is_behind else news)

    return report

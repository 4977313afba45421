"""Ask a budget question, look for a better answer, and try picks of one's own."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import pandas as pd

from explorer.analysis.budget.defaults import Setting, default_setting, shared_k, usual_b
from explorer.analysis.budget.picks import PickKind
from explorer.analysis.budget.result import TRY_SEARCH, BudgetResult
from explorer.analysis.budget.what_if import WhatIf, promising
from explorer.analysis.explain.effect import Effect
from explorer.analysis.question import Question
from explorer.control import Progress
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.tabs.budget.form import Form
from explorer.panels.tabs.budget.own_picks import OwnPicks
from explorer.panels.tabs.budget.words import advice, steps_table
from explorer.panels.tabs.stressed import StressedPanel
from explorer.panels.widgets import controls
from explorer.panels.widgets.player_bar import PlayerBar, result_source
from explorer.panels.widgets.rule_form import k_ends, rule_of
from explorer.panels.widgets.sweep import SweepPlan
from explorer.views.budget.picture import effect_scene
from explorer.views.budget.visible_vertices import DRAWN_WHOLE, Framing
from explorer.views.scene import FOLD, Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_LONGER_SECONDS = {"search": 30, "exact": 120}
"""The methods that improve on greedy, and their time limit when asked a second time."""
_EFFORT = ("method", "seed", "time_limit")
"""The arguments that say how a problem is solved, and not what it is."""
_TRY_BUTTON = '"Look for better" tries picks that work only together.'
_MOST_TIPS = 5
_MOST_GUESTS = 30
_HOLD_UP = "Choose picks that hold up", "Choose for the data as given"


class BudgetPanel(StressedPanel):
    """A request's context holds the user's own ``picks``, the method's ``answer`` once it is known,
    an earlier answer ``to_beat``, and the ``tips`` for further picks."""

    _kind: PickKind
    _table_words = "The picks", "Select one to mark it and its followers in the picture."

    def __init__(
        self,
        g: Graph | None = None,
        k: Any = None,
        b: float | None = None,
        method: str | None = None,
        costs: Any = None,
        *,
        truss: bool | None = None,
        triangles: str | None = None,
        **settings: Any,
    ) -> None:
        named = {"k": k, "b": b, "method": method, "costs": costs, "triangles": triangles}
        super().__init__(g, truss=True if triangles else truss, **named, **settings)

    def _build(self) -> list[widgets.Widget]:
        self._form = form = Form(self._kind, self._quiet)
        self._own = OwnPicks(self._kind, self._when_ready)
        self._suggested_k: Any = None
        """The k that the tab chose, -1 if the user did, and None before it has opened."""
        self._was_weighted = False
        self._is_limit_ours = False
        self._forget_answer()
        for control in form.settings.values():
            control.observe(self._on_new_question, "value")
        self._watch(**form.settings, picks=self._own)

        self._better = controls.button("Look for better", lambda: self._insist("search"), True)
        self._prove = controls.button("Prove it", lambda: self._insist("exact"))
        self._hold_up = controls.button(_HOLD_UP[False], self._switch_doubt)
        self._doubt_line.actions.children = [self._hold_up]
        form.doubt.observe(self._follow_doubt, "value")
        self._advice = controls.hint()
        self._open_core = controls.checkbox("Unfold the core")
        self._watch(unfold=self._open_core, redraws=True)
        self._player = PlayerBar(self._view, self._sentence)
        self._under_picture.children = [self._player]
        self.on_show(self._follow_picture)
        self._view.on_tie_click(lambda *ends: self._when_ready(self._on_tie)(ends))
        return [
            *form.common,
            controls.column(controls.row(self._better, self._prove), self._advice),
            self._own.buttons,
            controls.folded("More", *form.rare, self._own.paste_box, self._open_core),
        ]

    def _offer(self, graph: Graph | None) -> None:
        self._form.set_graph(graph)
        self._own.set_graph(graph)
        if graph is not None:
            self._rows.noun = graph.naming.one
        self._suggested_k = None
        self._open_core.value = graph is not None and graph.n <= DRAWN_WHOLE
        self._forget_answer()

    def _forget_answer(self) -> None:
        self._answer: BudgetResult | None = None
        """The method's final answer to the form as it stands."""
        self._to_beat: BudgetResult | None = None
        self._guests: list[int] = []

    def _on_new_question(self, _change: object) -> None:
        with self._quiet():
            self._form.follow_choices()
            self._forget_answer()
            self._own.forget()
            self._own.follow(self._form.kind)
            self.selected = []
            if self._is_limit_ours:
                self._is_limit_ours, self._form.time_limit.value = False, None

    # From the controls to a result.

    def _scale(self) -> Any:
        return self._form.rule.options

    def _prepare(self, graph: Graph, settings: dict[str, Any], fixed: set[str], job: Job) -> Any:
        """A k that the user chose is kept if it can be. One that the tab chose is chosen anew."""
        rule, k = rule_of(graph, settings | {"k": 1}), settings["k"]
        least, most = k_ends(rule, self._kind.grows, job.cancel)
        if "k" in fixed or not isinstance(k, int | float):
            return least, most, None
        is_users = self._suggested_k not in (None, k)
        if (
            is_users
            and settings["weighted"] == self._was_weighted
            and rule.least_k_to_grow <= k <= most
        ):
            return least, most, None
        # In a truss, anchors have followers at so few values of k that each tab finds its own.
        k = None if rule.peels_ties else shared_k(rule, job.cancel)
        return least, most, default_setting(rule, self._kind, usual_b(graph), job.cancel, k)

    def _adapt(self, graph: Graph, facts: tuple[float, float, Setting | None]) -> None:
        least, most, setting = facts
        form, picks, selected = self._form, self._own.value, self.selected
        if setting is not None:
            if self._suggested_k is None and "b" not in self._fixed:
                form.scale_budget(setting.b)
            self._suggest(k=setting.k)
            if form.method.value == "greedy":
                self._suggest(method=setting.method)
        self._suggested_k = form.rule.k.value if setting else -1
        self._was_weighted = form.rule.weighted.value
        self._own.value, self.selected = picks, selected
        form.rule.fit_k(least, most)

    def _question(self) -> Question:
        return self._form.question()

    def _final_question(self) -> Question:
        if self._own.value is None:
            return self._question()
        rule, value = self._form.rule.rule(), controls.value_of(self._form.value)
        picks = self._form.kind.by_hand(self.graph, self._own.ids)
        return Question("what_if", k=rule.k, **picks, **rule.switch, **rule.options(), value=value)

    def _context(self) -> dict[str, Any]:
        picks = None if self._own.value is None else self._own.ids
        if picks is None and self._answer is None:
            return {"to_beat": self._to_beat}
        # A click in mid-search ends the search, and is compared with what it had found.
        return {"picks": picks, "answer": self._answer or self._answer_shown(current=True)}

    def _compute(self, request: Request, job: Job) -> BudgetResult:
        context = request.context
        if context.get("answer") is None:
            context["answer"] = self._solve(request, job)
            with self._lock:
                if not job.superseded:
                    self._answer = context["answer"]
        result = context["answer"]
        if context.get("picks") is not None:
            result = WhatIf(result.problem, context["picks"])
        if result.status != "cancelled" and not job.cancel.is_set():
            job.progress(Progress(None, "Looking for good further picks", 0.0, None))
            with self._scheduler.previewing(request, job, result):
                context["tips"] = promising(result, _MOST_TIPS, job.cancel)
        return result

    def _solve(self, request: Request, job: Job) -> BudgetResult:
        question, graph = request.question, request.graph
        if question.get("method") not in _LONGER_SECONDS:
            return super()._compute(request, job)
        first = request.context.get("to_beat") or question.replace(method="greedy").without(
            "doubt"
        ).ask(graph, cancel=job.cancel)
        self._scheduler.preview(request, job, first)
        if question.get("doubt") is not None:  # Its picks may well gain less on the data as given.
            return super()._compute(request, job)
        progress = _no_worse_than(first.gain, job.progress)
        result = question.ask(graph, progress=progress, cancel=job.cancel)
        return result if result.gain >= first.gain else first

    def _insist(self, method: str) -> None:
        """Run a stronger method on the same question, or the same one for longer."""
        with self._quiet():
            answer, form = self._answer_shown(current=True), self._form
            if form.method.value == method:
                form.time_limit.value = _LONGER_SECONDS[method]
                self._is_limit_ours = True
            form.method.value = method
            self._forget_answer()
            self._own.forget()
            self._to_beat = answer if answer and answer.gain_trace else None
        self._rerun()

    def _switch_doubt(self) -> None:
        if self._form.doubt.value is None:
            self.settings = {"method": "search", "doubt": self._doubt_line.value}
        else:
            self.settings = {"doubt": None}

    def _follow_doubt(self, change: Any) -> None:
        """Picks are tested under the doubt for which they are chosen."""
        self._hold_up.description = _HOLD_UP[change.new is not None]
        if change.new is not None:
            self._doubt_line.assign("stress", change.new)

    def _on_new_amounts(self, change: Any) -> None:
        if self._form.doubt.value is not None:
            self._form.doubt.value = change.new
        super()._on_new_amounts(change)

    def _is_playing(self) -> bool:
        return self._player.is_playing or self._player.position is not None

    def _answer_shown(self, current: bool = False) -> BudgetResult | None:
        """The method's answer behind the picture; with ``current``, only to the form's problem."""
        if (shown := self.shown) is None:
            return None
        asked, now = (
            q.without_defaults().without(*_EFFORT)
            for q in (shown.request.question, self._question())
        )
        if current and asked != now:
            return None
        return shown.request.context.get("answer") or shown.result

    # From a result to the page.

    def _present(self, request: Request, result: BudgetResult) -> tuple[str, Scene]:
        framing = Framing(
            core_is_open=self._open_core.value,
            guests=self._guests[-_MOST_GUESTS:],
            tips=request.context.get("tips", {}),
            marked=self._selected_in(request.graph),
            is_clickable=True,
        )
        scene = effect_scene(
            Effect.of(result, request.cancel_picture), self._layout_for(request), framing
        )
        sentence = result.summary_as_given.replace(TRY_SEARCH, _TRY_BUTTON)
        return f"What if: {sentence}" if isinstance(result, WhatIf) else sentence, scene

    def _follow_picture(self) -> None:
        shown, answer = self.shown, self._answer_shown()
        is_proved = answer is not None and answer.optimal
        method = self._form.method.value
        is_final = shown is None or shown.is_final or "answer" in shown.request.context
        self._better.description = "Look longer" if method == "search" else "Look for better"
        self._better.disabled = is_proved or answer is None or not is_final
        self._prove.disabled = is_proved or answer is None or (method == "exact" and not is_final)
        self._prove.disabled |= self._form.doubt.value is not None
        controls.set_visible(self._hold_up, shown is not None and self._form.takes_doubt)
        self._own.refresh(has_picks=shown is not None and bool(shown.result.picks))
        if answer is None or shown is None:
            self._advice.text = ""
            self._player.load(None)
            return
        self._open_core.description = f"Unfold the {shown.result.model.rule.noun}"
        self._advice.text = advice(answer, shown.result, is_final)
        self._player.load(shown.scene, result_source(shown.result), shown.sentence)

    def table_of(self, shown: Shown, job: Job | None = None) -> pd.DataFrame | None:
        return steps_table(shown.result) if shown.result.picks else None

    def charts_of(self, shown: Shown, job: Job) -> Iterable[Figure]:
        from explorer.views.budget.charts import charts_of
        from explorer.views.charts import chart_row
        from explorer.views.doubt.charts import stress_charts

        what_if = shown.result if isinstance(shown.result, WhatIf) else None
        answer = shown.request.context.get("answer") or shown.result
        group = self._view.column("colour_by", shown.graph)
        charts = charts_of(answer, what_if, job.cancel, group)
        drawings = list(charts.values())
        if stress := self._stress_of(shown.result):
            spread = stress_charts(stress, job.cancel)["spread"]
            drawings.insert(list(charts).index("gain") + 1, spread)
        return map(chart_row, drawings)

    def _live_chart(self, best: BudgetResult, seconds: float) -> Figure | None:
        from explorer.views.budget.charts import draw_progress
        from explorer.views.charts import LIVE_SIZE, chart_row

        if not best.gain_trace:
            return None
        return chart_row(partial(draw_progress, result=best, now=seconds), size=LIVE_SIZE)

    def _sweep_plan(self, shown: Shown) -> SweepPlan:
        form = self._form
        methods = [
            *dict.fromkeys(["greedy", "random" if form.picks_ties else "hubs", form.method.value])
        ]
        sliders = {"k": form.rule.k.number.slider} if form.rule.k.is_number else {}
        return SweepPlan(shown.graph, shown.request.question, sliders | {"b": form.b}, methods)

    def _on_click(self, vertex: int) -> None:
        if vertex == FOLD:
            self._open_core.value = not self._open_core.value
        # A click on the picture of an older question would be answered under the wrong one.
        elif (answer := self._answer_shown(current=True)) is not None:
            with self._quiet():
                self._guests = [*self._guests, vertex]
                self._select([vertex])
            if not self._form.picks_ties:
                self._own.toggle(self.graph.names.label(vertex), answer.picks)
            elif (first := self._own.first_end) is None:
                self._own.await_other_end(vertex)
                self._redraw()
            else:
                self._on_tie((first, vertex))

    def _on_tie(self, ends: tuple[int, int]) -> None:
        """Two clicks on the same person choose nobody."""
        self._own.follow(self._form.kind)
        answer, tie = self._answer_shown(current=True), sorted(set(ends))
        if answer is None or len(tie) < 2 or FOLD in tie:
            self.selected = []
            return
        with self._quiet():
            self._guests = [*self._guests, *tie]
            self._select(tie)
        self._own.toggle(tuple(self.graph.names.of(tie)), answer.picks)

    def _on_find(self, vertex: int) -> None:
        """Whoever is searched for joins the picture, where Enter or a click picks them."""
        self._guests = [*self._guests, vertex]
        self._select([vertex])

    def _on_row(self, step: int | None) -> None:
        result = None if self.shown is None else self.shown.result
        if step is None or result is None or step > len(result.picks):
            self.selected = []
        else:
            pick, kind = result.pick_ids[step - 1 : step], result.model.kind
            picked = [*kind.vertices(pick), *kind.ties(result.graph, pick).ravel()]
            self._select([*picked, *result.joined[step - 1]])


def _no_worse_than(gain: int, progress: Any) -> Any:
    """A search starts from nothing. Keep the answer on screen until it has caught up."""
    is_behind = True

    def report(news: Progress) -> None:
        nonlocal is_behind
        is_behind = is_behind and (news.best is None or news.best.gain < gain)
        progress(Progress(news.fraction, news.message, news.seconds, None) if is_behind else news)

    return report

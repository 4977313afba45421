"""A tab's question asked over the range of its sliders, as a chart whose points can be chosen."""

import itertools
import threading
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import anywidget
import ipywidgets as widgets
import numpy as np
import pandas as pd
import traitlets

from explorer.analysis.question import Question
from explorer.analysis.sweep import sweep
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.widgets import controls
from explorer.panels.widgets.gallery import image_of
from explorer.panels.widgets.status import Status
from explorer.panels.widgets.theme import web_file
from explorer.words import counted

_POINTS_ON_A_CURVE = 25
_CELLS_ON_A_SIDE = 10
_SECONDS_FOR_A_CELL = 3.0
_CHART_INCHES = (6.0, 3.1)


@dataclass(frozen=True)
class SweepPlan:
    """The question on screen, and which of its arguments have sliders."""

    graph: Graph
    question: Question
    sliders: Mapping[str, Any]
    """By argument: a slider, whose range is swept, or else a sorted list of values to draw from."""
    methods: Sequence[str] = ()
    """Methods to compare on a curve."""

    @property
    def subject(self) -> Question:
        """What a chart is about. Other numbers or another method leave it worth keeping."""
        return self.question.without(*self.sliders, "method", "time_limit")


class ChartWithPoints(anywidget.AnyWidget):
    """A matplotlib chart under a button for each point, so that mouse and keyboard both work."""

    _esm = web_file("sweep.js")
    _css = web_file("sweep.css")

    chart: Any = traitlets.Dict({"image": "", "points": []}).tag(sync=True)
    chosen: Any = traitlets.List().tag(sync=True)


class SweepSection(widgets.VBox):
    """``plan`` describes the tab as it is now, and ``choose(settings)`` sets its sliders."""

    def __init__(self, plan: Callable[[], SweepPlan | None], choose: Callable[..., object]) -> None:
        self._plan = plan
        self._choose = choose
        self._lock = threading.RLock()
        self._worker = Worker(self._fail, self._lock)
        self._choices: list[Callable[[], object]] = []
        self._subject: Question | None = None
        self.frame: pd.DataFrame | None = None

        self._axes = controls.switch("Sweep over", [])
        self._note = controls.hint()
        self._status = Status(self._worker.cancel)
        self._chart = ChartWithPoints()
        self._chart.on_msg(self._on_point)
        start = controls.button("Run sweep", self._start, primary=True)
        bar = controls.row(self._axes, start, self._note).add_class("ce-sweep-bar")
        super().__init__([bar, self._status, self._chart], _dom_classes=("ce-sweep",))
        self.reset()

    def refresh(self) -> None:
        """Offer the sliders that the tab has now, and drop a chart about something else."""
        plan = self._plan()
        if plan is not None and self._subject not in (None, plan.subject):
            self.reset()
        names = list(plan.sliders) if plan else []
        groups = [*itertools.combinations(names, 1), *itertools.combinations(names, 2)]
        options = [" and ".join(group) for group in groups]
        if options != list(self._axes.options):
            controls.set_options(self._axes, options)
        controls.set_visible(self, bool(options))

    def reset(self) -> None:
        """Forget the chart, as for a new graph."""
        with self._lock:
            self._worker.abandon()
            self._status.stop()
            self.frame, self._choices, self._subject = None, [], None
            self._chart.chart, self._chart.chosen = {"image": "", "points": []}, []
            self._note.text = "See how the answer changes over a slider's whole range."
        controls.set_visible(self, False)

    def close(self) -> None:
        self._worker.abandon()
        super().close()

    def _start(self) -> None:
        plan = self._plan()
        names = str(self._axes.value).split(" and ")
        if plan is None or not set(names) <= set(plan.sliders):
            return
        most = _POINTS_ON_A_CURVE if len(names) == 1 else _CELLS_ON_A_SIDE
        grid: dict[str, Any] = {name: _spread(plan.sliders[name], most) for name in names}
        if plan.methods and len(names) == 1:
            grid["method"] = list(plan.methods)
        with self._lock:
            self._subject = plan.subject
            self._worker.submit(lambda job: self._run(plan, names, grid, job))
            self._status.start()

    def _run(self, plan: SweepPlan, names: list[str], grid: dict[str, Any], job: Job) -> None:
        from explorer.views.sweep import draw_sweep, point_places

        settings = plan.question.arguments | grid
        if plan.question.takes("time_limit"):
            settings["time_limit"] = _SECONDS_FOR_A_CELL

        def report(progress: Any) -> None:
            if not job.superseded:
                self._status.report(progress)

        frame = sweep(
            plan.question.callable, plan.graph, progress=report, cancel=job.cancel, **settings
        )
        if job.superseded:
            return
        figure, points = draw_sweep(frame, size=_CHART_INCHES)
        image = image_of(figure)
        rows = frame.to_dict("records")
        chosen = [{name: rows[point.row][name] for name in names} for point in points]
        with self._lock:
            if job.superseded:
                return
            self.frame = frame
            self._choices = [partial(self._choose, values) for values in chosen]
            self._chart.chosen = []
            self._chart.chart = {"image": image, "points": point_places(points)}
            self._note.text = _note(frame, list(grid))
            self._status.stop()

    def _on_point(self, _widget: Any, number: Any, _buffers: Any) -> None:
        choices = self._choices
        if isinstance(number, int) and 0 <= number < len(choices):
            self._chart.chosen = [number]
            choices[number]()

    def _fail(self, error: Exception) -> None:
        self._status.stop()
        self._note.text = sentence_for(error)


def _spread(slider: Any, most: int) -> list[Any]:
    """Up to ``most`` evenly spread values of a list, or round ones of a slider, without 0.

    >>> _spread(controls.slider("k", min=1, max=116), 10)
    [20, 40, 60, 80, 100]
    """
    if isinstance(slider, Sequence):
        kept = np.unique(np.linspace(0, len(slider) - 1, most).round().astype(np.int64))
        return [slider[place] for place in kept]
    first, last = (round(end / slider.step) for end in (slider.min, slider.max))
    strides = (digit * 10**power for power in itertools.count() for digit in (1, 2, 3, 5))
    stride = next(stride for stride in strides if last // stride <= most)
    places = [place for place in range(stride, last + 1, stride) if place >= first] or [last]
    return [round(place * slider.step, 10) for place in places]


def _note(frame: pd.DataFrame, swept: list[str]) -> str:
    fixed = [name for name in frame.attrs["settings"] if name not in (*swept, "time_limit")]
    held = ", ".join(f"{name}={frame[name].iloc[0]}" for name in fixed)
    note = "Choose a point to set the sliders." + (f" Held at {held}." if held else "")
    if unfinished := int((frame["status"] != "complete").sum()):
        note += f" {counted(unfinished, 'setting')} did not finish: hollow, starred or missing."
    return note

"""The buttons under a picture that play a timeline on it, one step at a time."""

from __future__ import annotations

import threading
from collections.abc import Callable
from functools import partial
from typing import Any

import ipywidgets as widgets

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.explain.effect import Effect
from explorer.analysis.explain.timeline import Timeline, effect_timeline, peeling_timeline
from explorer.control import cancellable
from explorer.graph.vertex_names import names_of
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.widgets import controls
from explorer.panels.widgets.graph_view import GraphView
from explorer.rules import Rule
from explorer.views.frames import frame_of
from explorer.views.scene import Scene

TimelineSource = Callable[[threading.Event | None], Timeline]
"""Called on a worker thread, when the user first asks to watch. Raises `Stopped` on the event."""

_INVITATION = "▶ Watch it happen"
_SLOWEST_STEP_SECONDS, _QUICKEST_STEP_SECONDS = 1.8, 0.5
_WHOLE_TIMELINE_SECONDS = 25.0


def peeling_source(rule: Rule) -> TimelineSource:
    return partial(cancellable, partial(peeling_timeline, rule, partial(names_of, rule.graph)))


def result_source(result: BudgetResult) -> TimelineSource:
    def timeline(cancel: threading.Event | None) -> Timeline:
        effect, names = Effect.of(result, cancel), partial(names_of, result.graph)
        return cancellable(partial(effect_timeline, effect, names), cancel)

    return timeline


class PlayerBar(widgets.HBox):
    """Plays a timeline on a graph view, and writes its captions in ``caption``.

    Call `load` after each new picture. Closing the timeline puts back the picture and its sentence.
    """

    def __init__(self, view: GraphView, caption: controls.Text, can_close: bool = True) -> None:
        self._view, self._caption, self._can_close = view, caption, can_close
        self._lock = threading.RLock()
        self._worker = Worker(self._fail)
        self._scene, self._sentence = Scene(), ""
        self._source: TimelineSource | None = None
        self.timeline: Timeline | None = None
        self.position: int | None = None
        """The step on screen, or None while the timeline is closed."""
        self.is_playing = False

        self._play = controls.button(_INVITATION, self._toggle, layout={"min_width": "92px"})
        self._back = controls.button("Back", self.back)
        self._step = controls.button("Step", self.step)
        self._slider = widgets.IntSlider(
            description="Step 0",
            readout=False,
            style={"description_width": "92px"},
            layout={"flex": "1 1 200px", "width": "auto", "padding": "0 8px 0 0"},
        )
        self._slider.observe(self._on_slide, "value")
        self._done = controls.button("Close", self.leave)
        super().__init__(
            [self._play, self._back, self._step, self._slider, self._done], _dom_classes=["ce-row"]
        )
        self._refresh()

    def load(
        self, scene: Scene | None, source: TimelineSource | None = None, sentence: str = ""
    ) -> None:
        """Offer a timeline about the scene on screen, or with None offer nothing."""
        with self._lock:
            self._scene, self._sentence = scene or Scene(), sentence
            self._source = source if scene is not None and scene.vertices else None
            self.timeline = None
            if scene is None:
                self.position = None
            self.leave()

    def play(self) -> None:
        with self._lock:
            if self._source is not None:
                self.is_playing = True
                self._refresh()
                self._worker.submit(self._run)

    def pause(self) -> None:
        with self._lock:
            self._worker.abandon()
            self.is_playing = False
            self._refresh()

    def step(self) -> None:
        self.go_to(0 if self.position is None else self.position + 1)

    def back(self) -> None:
        self.go_to((self.position or 0) - 1)

    def go_to(self, position: int) -> None:
        """Only `play` builds a timeline, as it does so on a worker that can be cancelled."""
        with self._lock:
            self.pause()
            self._show(position)

    def leave(self) -> None:
        with self._lock:
            if self.position is not None:
                self.position = None
                self._view.show(self._scene)
                self._caption.text = self._sentence
            self.pause()

    def close(self) -> None:
        self._worker.abandon()
        super().close()

    def _toggle(self) -> None:
        (self.pause if self.is_playing else self.play)()

    def _on_slide(self, change: Any) -> None:
        with self._lock:
            if self.position is not None and change.new != self.position:
                self.go_to(change.new)

    def _run(self, job: Job) -> None:
        source = self._source
        if source is None:
            return
        timeline = self.timeline or source(job.cancel)
        while True:
            with self._lock:
                if job.superseded:
                    return
                self.timeline = timeline
                position = 0 if self.position is None else self.position + 1
                self._show(position % (timeline.last + 1))
                if position == timeline.last:
                    self.pause()
                    return
            job.cancel.wait(self._seconds_per_step(timeline))

    def _seconds_per_step(self, timeline: Timeline) -> float:
        even = _WHOLE_TIMELINE_SECONDS / timeline.last
        return min(max(even, _QUICKEST_STEP_SECONDS), _SLOWEST_STEP_SECONDS)

    def _show(self, position: int) -> None:
        if self.timeline is not None:
            self.position = min(max(position, 0), self.timeline.last)
            self._view.show(frame_of(self._scene, self.timeline, self.position))
            self._caption.text = self.timeline.captions[self.position]
            self._refresh()

    def _refresh(self) -> None:
        is_open = self.position is not None
        controls.set_visible(self, self._source is not None)
        for control in (self._back, self._step, self._slider):
            controls.set_visible(control, is_open)
        controls.set_visible(self._done, is_open and self._can_close)
        label = "▶ Play" if is_open else _INVITATION
        if self.timeline is not None and self.position is not None:
            last = self.timeline.last
            label = "▶ Replay" if self.position == last else label
            self._back.disabled, self._step.disabled = self.position == 0, self.position == last
            with self._slider.hold_sync(), self._slider.hold_trait_notifications():
                self._slider.max, self._slider.value = last, self.position
                self._slider.description = f"Step {self.position} of {last}"
        self._play.description = "Pause" if self.is_playing else label

    def _fail(self, error: Exception) -> None:
        self.pause()
        self._caption.text = sentence_for(error)

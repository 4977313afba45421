"""Watch it happen: a peeling, a collapse, or the spread of support, one step at a time."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import ipywidgets as widgets
import numpy as np

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.checks import check_graph, check_whole
from explorer.analysis.cores import check_anchors_and_removed
from explorer.analysis.explain.effect import Effect
from explorer.analysis.explain.peeling import Rule
from explorer.analysis.explain.timeline import Timeline, effect_timeline, peeling_timeline
from explorer.analysis.trusses import check_triangles
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.panels.framework.display import WithStill
from explorer.panels.framework.jobs import Job, Lane, sentence_for
from explorer.panels.widgets import controls
from explorer.panels.widgets.graph_view import GraphView
from explorer.views.budget.picture import effect_scene
from explorer.views.budget.visible_vertices import Framing
from explorer.views.frames import frame_of
from explorer.views.scene import MOST_VERTICES, Scene, names_of

Story = Callable[[], Timeline]
"""Called on a worker thread, when the user first asks to watch."""

_INVITATION = "▶ Watch it happen"
_SLOWEST_STEP_SECONDS, _QUICKEST_STEP_SECONDS = 1.8, 0.5
_WHOLE_STORY_SECONDS = 25.0
_LAST_TO_LEAVE = 250
_NOBODY = ()


def peeling_story(graph: Graph, k: int, truss: bool = False, triangles: str | None = None) -> Story:
    return partial(peeling_timeline, Rule(graph, k, truss, triangles), partial(names_of, graph))


def result_story(result: BudgetResult) -> Story:
    return lambda: effect_timeline(Effect.of(result), partial(names_of, result.graph))


class PlayerBar(widgets.HBox):
    """Plays a story on a graph view, and writes its captions in ``caption``.

    Call `load` after each new picture. Closing the story puts back the picture and its sentence.
    """

    def __init__(self, view: GraphView, caption: controls.Text, can_close: bool = True) -> None:
        self._view, self._caption, self._can_close = view, caption, can_close
        self._lock = threading.RLock()
        self._lane = Lane(self._fail)
        self._scene, self._sentence = Scene(), ""
        self._story: Story | None = None
        self.timeline: Timeline | None = None
        self.position: int | None = None
        """The step on screen, or None while the story is closed."""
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

    def load(self, scene: Scene | None, story: Story | None = None, sentence: str = "") -> None:
        """Offer a story about the scene on screen, or with None offer nothing."""
        with self._lock:
            self._scene, self._sentence = scene or Scene(), sentence
            self._story = story if scene is not None and scene.vertices else None
            self.timeline = None
            if scene is None:
                self.position = None
            self.leave()

    def play(self) -> None:
        with self._lock:
            if self._story is not None:
                self.is_playing = True
                self._refresh()
                self._lane.submit(self._run)

    def pause(self) -> None:
        with self._lock:
            self._lane.abandon()
            self.is_playing = False
            self._refresh()

    def step(self) -> None:
        self.go_to(0 if self.position is None else self.position + 1)

    def back(self) -> None:
        self.go_to((self.position or 0) - 1)

    def go_to(self, position: int) -> None:
        with self._lock:
            self.pause()
            if self._story is not None:
                self.timeline = self.timeline or self._story()
                self._show(position)

    def leave(self) -> None:
        with self._lock:
            if self.position is not None:
                self.position = None
                self._view.show(self._scene)
                self._caption.text = self._sentence
            self.pause()

    def close(self) -> None:
        self._lane.abandon()
        super().close()

    def _toggle(self) -> None:
        (self.pause if self.is_playing else self.play)()

    def _on_slide(self, change: Any) -> None:
        with self._lock:
            if self.position is not None and change.new != self.position:
                self.go_to(change.new)

    def _run(self, job: Job) -> None:
        story = self._story
        if story is None:
            return
        timeline = self.timeline or story()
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
        even = _WHOLE_STORY_SECONDS / timeline.last
        return min(max(even, _QUICKEST_STEP_SECONDS), _SLOWEST_STEP_SECONDS)

    def _show(self, position: int) -> None:
        if self.timeline is not None:
            self.position = min(max(position, 0), self.timeline.last)
            self._view.show(frame_of(self._scene, self.timeline, self.position))
            self._caption.text = self.timeline.captions[self.position]
            self._refresh()

    def _refresh(self) -> None:
        is_open = self.position is not None
        controls.set_visible(self, self._story is not None)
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


class Player(WithStill):
    """Play, pause and step through how the k-core of a graph, or its k-truss, comes about.

    With no picks, the graph is peeled layer by layer. With ``anchors``, their support travels
    through those layers. With ``removed``, a collapse spreads round by round through whatever the
    anchors keep. ``g`` may also be a result of anchoring or collapsing, whose picks are played.

    >>> player = Player(Graph.from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]), k=2)
    >>> player.step()
    >>> player.caption
    'Layer 1: d has fewer than 2 friends and leaves.'
    """

    def __init__(
        self,
        g: Graph | BudgetResult,
        k: int | None = None,
        truss: bool = False,
        anchors: Iterable[Label] = _NOBODY,
        removed: Iterable[Label] = _NOBODY,
        triangles: str | None = None,
    ) -> None:
        if not isinstance(g, BudgetResult):
            effect = _checked_effect(g, k, truss, anchors, removed, triangles)
        elif (
            k is not None
            or truss
            or triangles
            or any(given is not _NOBODY for given in (anchors, removed))
        ):
            raise InputError("A result brings its own k and picks. Pass it alone, or pass a graph.")
        else:
            effect = Effect.of(g)
        self._timeline = effect_timeline(effect, partial(names_of, effect.rule.graph))
        self._scene = effect_scene(effect, framing=self._framing(effect))

        self._caption = controls.Text(self._timeline.captions[0], "ce-sentence")
        self._view = GraphView()
        self._view.set_graph(effect.rule.graph)
        self._view.show(self._scene)
        self._bar = PlayerBar(self._view, self._caption, can_close=False)
        super().__init__([self._caption, self._view, self._bar], "ce-panel")
        self._bar.load(self._scene, lambda: self._timeline)
        self._bar.go_to(0)

    @property
    def captions(self) -> list[str]:
        """The caption of every step."""
        return list(self._timeline.captions)

    @property
    def caption(self) -> str:
        """The caption on screen."""
        return self._caption.text

    def play(self) -> None:
        self._bar.play()

    def pause(self) -> None:
        self._bar.pause()

    def step(self) -> None:
        self._bar.step()

    def back(self) -> None:
        self._bar.back()

    def _framing(self, effect: Effect) -> Framing:
        """Of a peeling that is too large to draw, the last layers are the ones to see."""
        if len(effect.picks) or effect.rule.graph.n <= MOST_VERTICES:
            return Framing(whole_up_to=MOST_VERTICES)
        turns = self._timeline.vertex_step
        leavers = np.flatnonzero(~effect.after.inside)
        return Framing(guests=leavers[np.argsort(-turns[leavers])[:_LAST_TO_LEAVE]].tolist())

    def _still(self) -> tuple[Scene, str]:
        end = self._timeline.last
        return frame_of(self._scene, self._timeline, end), self._timeline.captions[end]


def _checked_effect(
    graph: Graph, k: Any, truss: Any, anchors: Any, removed: Any, triangles: Any
) -> Effect:
    check_graph(graph)
    if not isinstance(truss, bool | np.bool_):
        raise InputError(f"truss must be True or False, not {truss!r:.60}.")
    is_truss = check_triangles(graph, triangles) is not None or bool(truss)
    kept, gone = check_anchors_and_removed(graph, anchors, removed)
    rule = Rule(graph, check_whole("k", k), is_truss, triangles)
    return Effect(rule, kept, gone if len(gone) else None)

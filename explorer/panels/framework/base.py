"""What every tab has in common: its layout, its settings, and opening on a graph."""

import threading
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import Any

import traitlets

from explorer.analysis.arguments import to_json
from explorer.analysis.question import Question
from explorer.checks import check_graph
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.panels.framework.answer_area import AnswerArea
from explorer.panels.framework.compiling import compile_in_background
from explorer.panels.framework.jobs import Job, cannot_wait, sentence_for, wait_until
from explorer.panels.framework.observable import Observable
from explorer.panels.framework.scheduler import Request, Scheduler, Shown, Stages
from explorer.panels.framework.screen_state import restore_screen, screen_to_json
from explorer.panels.framework.settings import Settings, assign_initial
from explorer.panels.framework.tab import Tab
from explorer.panels.widgets import controls
from explorer.panels.widgets.download import Download
from explorer.panels.widgets.graph_view import GraphView
from explorer.panels.widgets.sweep import SweepSection
from explorer.panels.widgets.table import Table
from explorer.views.layout import Layout
from explorer.views.scene import Scene

_STILL_WAIT_SECONDS = 60.0
_NEVER = object()


class Panel(Tab, Observable):
    """Controls on the left, a sentence over the graph, and charts and a table beneath."""

    def __init__(self, g: Graph | None = None, **settings: Any) -> None:
        g = None if g is None else check_graph(g)
        self._lock = threading.RLock()
        self._graph: Any = None
        self._given: Any = None
        """The graph before the picture's menu has renamed it."""
        self._steps: tuple[Question, ...] = ()
        self._settings = Settings(type(self).__name__)
        self._waiting_settings: dict[str, Any] = {}
        self._misfit: InputError | None = None
        """Shown in place of an answer, until a setting or the graph changes."""
        self._fixed: set[str] = set()
        """The settings that the user chose since the tab last adapted, and that it must keep."""
        self._adapted_to: object = _NEVER
        self._layout = Layout()
        self._quiet_depth = 0
        self._is_paused, self._is_due = False, False
        self._later_work: list[Callable[[Shown, Job], object]] = []
        self.load_dataset: Callable[[str], object] = self._load_dataset
        super().__init__([], "ce-panel")
        compile_in_background()
        self._assemble()
        self._is_built = True
        try:
            with self._quiet():
                self.release() if g is None else self.set_graph(g)
                self._misfit = assign_initial(self, settings)
        except InputError:
            self.close()
            raise
        self._rerun()

    @property
    def graph(self) -> Any:
        """The graph that is analysed, or None."""
        return self._graph

    @graph.setter
    def graph(self, g: Graph) -> None:
        self.set_graph(g)

    @property
    def settings(self) -> dict[str, Any]:
        """A copy of the controls' values that JSON can hold. Assign a dict to change any of them.

        A panel that has just been opened first waits until it has chosen those that were not given.
        """
        self.wait_until_open()
        with self._lock:
            values = self._known_settings()
            values = values if self._graph is None else self._settings.valid(values)
            return {name: to_json(value) for name, value in values.items()}

    @settings.setter
    def settings(self, settings: dict[str, Any]) -> None:
        if not (values := self._settings.parse(settings)):
            return
        with self._lock:
            if self._graph is None:
                self._waiting_settings |= values
                return
            with self._quiet():
                self._settings.write(values)
            self._changed(*values)

    @property
    def question(self) -> Question | None:
        """The function and the arguments that the controls ask for, or None if they make none."""
        self.wait_until_open()
        with self._lock:
            is_whole = self._is_adapted or self._fixed >= set(self._settings.controls)
            with suppress(InputError):
                if self._graph is not None and is_whole and (question := self._final_question()):
                    return question.without_defaults().after(self._steps)
            return None

    @property
    def screen(self) -> dict[str, Any]:
        """For a saved study: the selection, the places, and the table's search and order."""
        with self._lock:
            state = screen_to_json(self._graph, self._area, self._layout)
            return {"selected": self.selected, **state}

    @screen.setter
    def screen(self, state: dict[str, Any]) -> None:
        with self._lock:
            self._layout = restore_screen(state, self._graph, self._area)
            self.selected = state.get("selected")

    @property
    def picture(self) -> GraphView:
        """The widget of the graph. Its ``appearance`` holds the choices of its menu."""
        return self._view

    @property
    def shown(self) -> Shown | None:
        return self._scheduler.shown

    @property
    def is_answered(self) -> bool:
        """Whether what is shown is the final answer to the controls."""
        return self._scheduler.is_answered and not self._is_due

    def current_result(self) -> Any:
        """The result on screen. A panel that has just been opened waits for its first."""
        if self.shown is None:
            self._wait_until(lambda: getattr(self.shown, "is_final", False))
        with self._lock:  # So that its sentence and picture are there too.
            return None if (shown := self.shown) is None else shown.result

    def wait(self, timeout: float | None = None) -> Any:
        """Wait until the graph, table and charts answer the controls, and return the result.

        Raises ``TimeoutError`` after ``timeout`` seconds.
        """
        if not self._wait_until(lambda: False, timeout):
            raise TimeoutError(f"The panel was still working after {timeout} s.")
        if self._scheduler.crash is not None:
            raise self._scheduler.crash
        return self.result

    def wait_until_open(self) -> None:
        """Wait until the panel has chosen the settings that were left to it."""
        self._wait_until(lambda: self._is_adapted or self._is_paused)

    def set_graph(self, g: Graph, *, keep: bool = False, steps: Iterable[Question] = ()) -> None:
        """Show another graph.

        Parameters
        ----------
        g : Graph
        keep : bool
            Keep the settings, the selection and people's places, as far as ``g`` has their labels
            and columns. Otherwise the panel chooses settings that suit ``g``.
        steps
            For the app: the filters that made ``g``, which the line of Python then includes.
        """
        g = check_graph(g)
        with self._quiet():
            old, keep = self._graph, keep and self._graph is not None
            if not keep and old is not None:
                self._view.appearance = {}
            self._given, g = g, self._view.named(g)
            values = self._known_settings() if keep else self._waiting_settings
            selected = self.selected if keep else []
            self._reset(g, "Looking at the network…")
            self._steps, self._waiting_settings = tuple(steps), {}
            self._layout = self._layout.carried(old, g) if keep else Layout()
            self._view.set_graph(g, keep=keep)
            self._fixed, lost = self._settings.carry(values)
            self.selected = [label for label in selected if g.names.find(label) is not None]
            if lost:
                self._area.notice.text = f"Changed to suit this network: {', '.join(lost)}."
        self._rerun()

    def release(self, sentence: str = "There is no network yet.") -> None:
        """Forget the graph and all that was shown of it."""
        with self._quiet():
            self._reset(None, sentence)
            self._layout, self.selected, self._given = Layout(), [], None
            self._view.set_graph(None)

    def setting_names(self) -> list[str]:
        return list(self._settings.controls)

    def has_setting(self, name: str) -> bool:
        return name in self._settings

    def pause(self, is_paused: bool) -> None:
        """A paused panel, such as a hidden tab, takes graphs and settings but starts no work."""
        with self._lock:
            self._is_paused = is_paused
            self._scheduler.set_hidden(is_paused)
            if self._is_due:
                self._rerun()

    def on_show(self, listener: Callable[[], object]) -> None:
        """Call ``listener``, under the lock, whenever `shown` changes, also to None."""
        self._area.listeners.append(listener)

    def close(self) -> None:
        """Stop all work, and free the widgets and the graph."""
        if self._is_built and self.comm is not None:
            self.release()
        super().close()

    def still(self) -> tuple[Scene, str]:
        self._wait_until(lambda: getattr(self.shown, "is_final", False), _STILL_WAIT_SECONDS)
        with self._lock:  # `shown` is set just before its picture is drawn.
            return self._view.drawn, self._sentence.text

    # The machinery.

    def _rerun(self) -> None:
        with self._lock:
            self._is_due = self._is_paused
            if self._quiet_depth or self._is_paused or self._graph is None:
                return
            try:
                self._scheduler.start(self._next_work())
            except InputError as error:
                self._scheduler.give_up(error)

    def _redraw(self) -> None:
        with self._lock:
            if not self._quiet_depth:
                self._scheduler.redraw()

    def _assemble(self) -> None:
        self._area = area = AnswerArea(self, Table(*self._table_words), self._cancel)
        self._view, self._sentence, self._error = area.view, area.sentence, area.error
        self._rows = area.table
        stages = Stages(
            self._to_show, self.table_of, self._follow_up, self.charts_of, self._live_chart
        )
        self._scheduler = Scheduler(self._lock, stages, area, self._announce)
        self._under_picture = controls.column(classes=["ce-slot"])
        self._sweep = SweepSection(
            lambda: None if self.shown is None else self._sweep_plan(self.shown),
            self._when_ready(lambda point: setattr(self, "settings", point)),
        )
        self.on_show(lambda: self._sweep.refresh() if self.shown else self._sweep.reset())
        own_controls = self._build()
        self._download = Download(self, self._view)
        side = controls.column(*own_controls, self._download, classes=["ce-controls"])
        picture = controls.column(area.view, area.live, area.status, classes=["ce-picture"])
        lines = area.sentence, *self._under_sentence(), area.error, area.notice
        main = controls.column(*lines, picture, self._under_picture, classes=["ce-main"])
        upper = controls.column(side, main, classes=["ce-upper"])
        self.children += (upper, *self._lower_parts(), area.code)
        self._view.on_click(self._when_ready(self._on_click))
        self._view.on_find(self._when_ready(self._on_find))
        self._view.on_arrange(self._arrange_afresh)
        self._view.observe(lambda _: self._follow_appearance(), "appearance")
        self._rows.on_select(self._when_ready(self._on_row))

    def _arrange_afresh(self) -> None:
        with self._lock:
            self._layout = Layout()
            self._redraw()

    def _follow_appearance(self) -> None:
        """Names and the noun are the graph's, so that every sentence and table has them."""
        with self._lock:
            if self._graph is None or self._quiet_depth:
                return
            if self._view.named(self._given).naming != self._graph.naming:
                self.set_graph(self._given, keep=True, steps=self._steps)
            else:
                self._scheduler.refresh_details()

    def _under_sentence(self) -> list[Any]:
        return []

    def _lower_parts(self) -> list[Any]:
        return [self._area.gallery, self._sweep, self._rows]

    def _when_ready(self, handler: Callable[[Any], object]) -> Callable[[Any], None]:
        def handle(value: Any) -> None:
            with self._lock:
                try:
                    if self._graph is not None:
                        handler(value)
                except InputError as error:
                    self._error.text = sentence_for(error)

        return handle

    def _reset(self, graph: Graph | None, sentence: str) -> None:
        self._scheduler.clear()
        self._graph, self._adapted_to, self._fixed, self._announced = graph, _NEVER, set(), None
        self._misfit = None
        self._area.clear(sentence)
        self._offer(graph)

    @property
    def _is_adapted(self) -> bool:
        return self._adapted_to == self._scale()

    def _known_settings(self) -> dict[str, Any]:
        if self._graph is None:
            return self._waiting_settings
        return self._settings.read(self._fixed if self._adapted_to is _NEVER else None)

    def _on_control(self, name: str, redraws: bool) -> None:
        with self._lock:
            if not self._quiet_depth:
                self._area.notice.text = ""
                self._redraw() if redraws and self._is_adapted else self._changed(name)

    def _changed(self, *names: str) -> None:
        with self._lock:
            self._fixed = set() if self._is_adapted else self._fixed | set(names)
            self._misfit = None
            self._rerun()

    def _next_work(self) -> Callable[[Job], object]:
        if self._is_adapted:
            request = self._request()
            return lambda job: self._scheduler.answer(request, self._compute, job)
        graph, settings, fixed = self._graph, self._settings.read(), set(self._fixed)

        def adapt_and_answer(job: Job) -> None:
            facts = self._prepare(graph, settings, fixed, job)
            with self._quiet():
                if job.superseded:
                    return
                self._adapt(graph, facts)
                self._adapted_to, self._fixed = self._scale(), set()
                self.remove_class("ce-unready")
                request = self._request()
            self._scheduler.answer(request, self._compute, job)

        return adapt_and_answer

    def _request(self) -> Request:
        if self._misfit is not None:
            raise self._misfit
        return Request(self._graph, self._question().without_defaults(), self._context())

    def _to_show(self, request: Request, result: Any) -> Shown:
        question = getattr(result, "question", request.question).after(self._steps)
        return Shown(request, result, *self._present(request, result), question)

    def _follow_up(self, shown: Shown, job: Job) -> None:
        for work in self._later_work:
            work(shown, job)

    @traitlets.validate("selected")
    def _known_labels(self, proposal: Any) -> list[Label]:
        if self._graph is None:
            return []
        return self._graph.names.of(self._graph.names.vertices(proposal.value, "selected"))

    @traitlets.observe("selected")
    def _selection_changed(self, _change: Any) -> None:
        with self._lock:
            if self._graph is not None:
                self._on_select(self._selected_in(self._graph))
                self._redraw()

    def _cancel(self) -> None:
        self._scheduler.cancel()

    def _is_idle(self) -> bool:
        return self._scheduler.is_idle

    def _wait_until(self, holds: Callable[[], bool], timeout: float | None = None) -> bool:
        """Or until the work ends."""
        if cannot_wait(self._lock):
            return True
        return wait_until(lambda: holds() or self._is_idle(), timeout)

    def _load_dataset(self, name: str) -> None:
        from explorer.io import datasets

        def load(job: Job) -> None:
            graph = datasets.load(name)
            with self._lock:
                if not job.superseded:
                    self.set_graph(graph)

        self._scheduler.start(load)

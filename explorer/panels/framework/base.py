"""What every tab has in common: its layout, its controls, and opening on a graph."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import ipywidgets as widgets

from explorer.analysis.checks import check_graph
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.pipeline import Pipeline, Shown
from explorer.panels.widgets import controls
from explorer.panels.widgets.download import Download
from explorer.panels.widgets.sweep import SweepPlan, SweepSection
from explorer.words import listed

__all__ = ["Panel", "Shown"]


class Panel(Pipeline):
    """Controls on the left, a sentence over the graph, and charts and a table beneath.

    ``settings`` are opening values for the controls, such as ``k=20``.
    """

    _title = ""

    def __init__(self, g: Graph | None = None, **settings: Any) -> None:
        if g is not None:
            check_graph(g)
        super().__init__()
        self.graph: Any = None
        self._settings: dict[str, Any] = {}
        self._opening_settings = settings
        self._load_dataset: Callable[[str], object] | None = None
        self._is_adapted = False
        self._quiet_depth = 0
        self._assemble()
        if unknown := settings.keys() - self._settings.keys():
            self.close()
            raise InputError(
                f"{type(self).__name__} has no setting {listed(sorted(unknown))}. "
                f"It has {listed(self._settings, 20)}."
            )
        if g is None:
            self._release()
        else:
            self.set_graph(g)

    def set_graph(self, g: Graph) -> None:
        """Show another graph, from a setting that suits it."""
        check_graph(g)
        with self._lock:
            self._release("Looking at the network…")
            self.graph = g
            self._view.set_graph(g)
            self._start(lambda job: self._open(g, job))

    def close(self) -> None:
        """Stop all work, and free the widgets and the graph."""
        if getattr(self, "comm", None) is not None:
            self._release()
        super().close()

    # What a panel defines, along with those of `Pipeline`.

    def _build(self) -> list[widgets.Widget]:
        """Make the controls, once, and `_watch` those that change the question."""
        raise NotImplementedError

    def _prepare(self, graph: Graph) -> Any:
        """On a worker thread: the slow facts about a new graph that `_adapt` needs."""

    def _adapt(self, graph: Graph, facts: Any) -> None:
        """Set the controls' ranges and opening values. Nothing re-runs meanwhile."""

    def _request(self) -> Any:
        """A snapshot of the controls and the graph."""
        raise NotImplementedError

    def _sweep_plan(self) -> SweepPlan | None:
        return None

    def _on_click(self, vertex: int) -> None:
        pass

    def _on_find(self, vertex: int) -> None:
        self._view.reveal(vertex)

    def _on_row(self, row: int | None) -> None:
        pass

    # What a panel calls.

    def _watch(self, **settings: Any) -> None:
        self._settings.update(settings)
        for control in settings.values():
            control.observe(lambda _: self._rerun(), "value")

    @contextmanager
    def _quiet(self) -> Iterator[None]:
        with self._lock:
            self._quiet_depth += 1
            try:
                yield
            finally:
                self._quiet_depth -= 1

    def _apply(self, **settings: Any) -> None:
        """Set several controls, and re-run once."""
        with self._quiet():
            # Sliders go last, as a choice may change their ranges.
            for name in sorted(settings, key=lambda name: hasattr(self._settings[name], "max")):
                controls.assign(name, self._settings[name], settings[name])
        self._rerun()

    def _rerun(self) -> None:
        with self._lock:
            if self._quiet_depth or not self._is_adapted:
                return
            try:
                request = self._request()
            except InputError as error:
                self._searches.abandon()
                self._give_up(error)
            else:
                self._start(lambda job: self._answer(request, job))

    def _redraw(self) -> None:
        with self._lock:
            if not self._quiet_depth:
                super()._redraw()

    def _ask_for_dataset(self, name: str) -> None:
        from explorer.io import datasets

        if self._load_dataset is not None:
            self._load_dataset(name)
        else:
            self._start(lambda job: self.set_graph(datasets.load(name)))

    # The machinery.

    def _assemble(self) -> None:
        self._under_picture = controls.column(classes=["ce-slot"])
        self._sweep = SweepSection(lambda: self._sweep_plan() if self._shown else None, self._apply)
        self._after_show(lambda: self._sweep.refresh() if self._shown else self._sweep.reset())
        self._download = Download(self)
        side = controls.column(*self._build(), self._download, classes=["ce-controls"])
        picture = controls.column(self._view, self._live, self._status, classes=["ce-picture"])
        main = controls.column(
            self._sentence, self._error, picture, self._under_picture, classes=["ce-main"]
        )
        upper = controls.column(side, main, classes=["ce-upper"])
        self.children += (upper, self._gallery, self._sweep, self._rows, self._code)
        self._view.on_click(self._when_ready(self._on_click))
        self._view.on_find(self._when_ready(self._on_find))
        self._rows.on_select(self._when_ready(self._on_row))

    def _when_ready(self, handler: Callable[[Any], object]) -> Callable[[Any], None]:
        def handle(value: Any) -> None:
            with self._lock:
                try:
                    if self._is_adapted:
                        handler(value)
                except InputError as error:
                    self._error.text = str(error)

        return handle

    def _release(self, sentence: str = "There is no network yet.") -> None:
        """Forget the graph and all that was shown of it."""
        with self._lock:
            self.graph, self._is_adapted = None, False
            self._clear()
            self._sentence.text = sentence
            self.add_class("ce-opening")

    def _open(self, graph: Graph, job: Job) -> None:
        facts = self._prepare(graph)
        with self._quiet():
            if job.superseded:
                return
            self._adapt(graph, facts)
            self._is_adapted = True
            self.remove_class("ce-opening")
            settings, self._opening_settings = self._opening_settings, {}
            self._apply(**settings)
            request = self._request()
        self._answer(request, job)

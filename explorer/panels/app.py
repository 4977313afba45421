"""The app: one header over five tabs."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterable, Mapping
from importlib import import_module
from os import PathLike
from pathlib import PurePath
from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.analysis.checks import check_choice, check_graph
from explorer.analysis.question import Question, steps_from_json, steps_to_json
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.study import SUFFIX, Study, is_study, read_study, study_bytes
from explorer.io.writers.atomic import write_atomically
from explorer.panels.framework.base import Panel
from explorer.panels.framework.jobs import Job, Worker, cannot_wait, sentence_for
from explorer.panels.framework.observable import Observable
from explorer.panels.framework.settings import as_dict, share_settings
from explorer.panels.header import Header, Source, dataset_source, given_source
from explorer.panels.widgets import controls
from explorer.views.scene import Scene

_TABS = {
    "Overview": ("overview", "OverviewPanel"),
    "Communities": ("communities", "CommunitiesPanel"),
    "Anchors": ("budget", "AnchorsPanel"),
    "Collapsers": ("budget", "CollapsersPanel"),
    "Smallest group": ("smallest", "SmallestGroupPanel"),
}
"""A tab's module is imported, and its panel made, when it is first shown or given settings."""
_FIRST_DATASET = "campus"
_NO_NETWORK = "Choose a network above, or open a file."


class _SelectedTrait(traitlets.Any):
    def get(self, obj: Any, cls: Any = None) -> Any:
        return obj.panel.selected

    def set(self, obj: Any, value: Any) -> None:
        obj.panel.selected = value


class Explorer(Observable):
    """The whole app, as a widget: a header over five tabs.

    Parameters
    ----------
    g : Graph, optional
        The network. Without one, the app opens a bundled example.
    settings : dict, optional
        Opening settings, as for the attribute. They may also be given as keywords.

    Attributes
    ----------
    settings : dict
        ``tab`` is the name of the tab that is shown, ``ties`` the filter, and each tab's name holds
        that panel's settings. Assign a dict to change any of them. Any other key, such as ``k``,
        goes to every tab that has such a setting and takes the value.
    graph : Graph
        The network that is analysed, after the filter.
    tab : str
        The name of the tab that is shown. Assign to it to switch.
    panel
        That tab's panel.
    result, selected
        Those of that panel. Both can be observed.

    Raises
    ------
    InputError
        If a setting is unknown or has a wrong value.

    See Also
    --------
    OverviewPanel, CommunitiesPanel, AnchorsPanel, CollapsersPanel, SmallestGroupPanel

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)])
    >>> app = Explorer(g, tab="Anchors", k=2, b=1)
    >>> app.result.picks
    [5]
    >>> app.close()
    """

    selected: Any = _SelectedTrait()

    def __init__(
        self, g: Graph | None = None, *, settings: Mapping[str, Any] | None = None, **more: Any
    ) -> None:
        source = dataset_source(_FIRST_DATASET) if g is None else given_source(check_graph(g))
        has_settings = settings is not None or bool(more)
        self._assemble(source, is_held=has_settings)
        if has_settings:
            try:
                self.settings = as_dict(settings or {}) | more
            except InputError:
                self.close()
                raise
            self._hold(False)

    @classmethod
    def from_source(cls, source: Source) -> Explorer:
        """The app, shown at once while its first network is still being read."""
        app = cls.__new__(cls)
        app._assemble(source)
        return app

    @property
    def graph(self) -> Graph | None:
        self._wait_for_network()
        return self._graph

    @property
    def tab(self) -> str:
        return self._tabs.value

    @tab.setter
    def tab(self, name: str) -> None:
        controls.assign("tab", self._tabs, name)

    @property
    def panel(self) -> Panel:
        self._wait_for_network()
        return self._panels[self.tab]

    @property
    def settings(self) -> dict[str, Any]:
        self._wait_for_network()
        tabs = {name: self._panels[name].settings for name in _TABS if name in self._panels}
        return {"tab": self.tab, "ties": steps_to_json(self._steps), **tabs}

    @settings.setter
    def settings(self, settings: Mapping[str, Any]) -> None:
        self._wait_for_network()
        if self._whole is None:
            raise InputError("There is no network to apply the settings to. Open one first.")
        self._configure(self._whole, settings, self._filtered(self._whole, settings))

    def save(self, path: str | PathLike[str]) -> None:
        """Save the network, its filter and every tab's question and picks as one file.

        Parameters
        ----------
        path : str or path
            It must end in ``.cohesion``. A file that exists is replaced only by a whole new one.

        Raises
        ------
        InputError
            If the file cannot be written.

        See Also
        --------
        Explorer.load
        """
        if not is_study(path):
            raise InputError(f"A study's file name must end in {SUFFIX}, unlike {path!r:.80}.")
        self._wait_for_network()
        write_atomically(path, [study_bytes(self._study())])

    @classmethod
    def load(cls, path: Any) -> Explorer:
        """Open a study that `save`, or the header's Save button, wrote.

        Parameters
        ----------
        path : str, path or binary file

        Returns
        -------
        Explorer
            On the tab, the questions and the picks that were saved. Answers are computed anew.

        Raises
        ------
        InputError
            If the file is damaged, or comes from a newer release.
        """
        app = cls.__new__(cls)
        study = read_study(path)
        app._assemble(None)
        try:
            app._open_study(Source("", "", lambda job: study), study)
        except InputError:
            app.close()
            raise
        return app

    def current_result(self) -> Any:
        return self.panel.result

    def set_graph(self, g: Graph) -> None:
        """Show another graph in every tab."""
        self._load(given_source(check_graph(g)))

    def wait(self, timeout: float | None = None) -> Any:
        """Wait until the network is loaded and the tab has answered, and return its result.

        Raises ``TimeoutError`` after ``timeout`` seconds.
        """
        if not self._wait_for_network(timeout):
            raise TimeoutError(f"The network was still loading after {timeout} s.")
        return self.panel.wait(timeout)

    def close(self) -> None:
        """Stop all work, and free the widgets and the graph."""
        if self._is_built and self.comm is not None:
            with self._lock:
                self._loads.abandon()
                self._filters.abandon()
                self._graph = self._whole = self._announced = None
        super().close()

    def still(self) -> tuple[Scene, str]:
        return self.panel.still()

    def _assemble(self, source: Source | None, is_held: bool = False) -> None:
        self._lock = threading.RLock()
        self._loads = Worker(lambda error: self._stay(sentence_for(error)), self._lock)
        self._filters = Worker(lambda error: self._stay(sentence_for(error)), self._lock)
        self._whole: Any = None
        """The network as it was loaded. `_steps` make `_graph` of it."""
        self._graph: Any = None
        self._steps: tuple[Question, ...] = ()
        self._is_held = is_held
        self._panels: dict[str, Panel] = {}
        self._header = Header(self._load, self._cancel, self._study_file, self._filter)
        self._tabs = widgets.ToggleButtons(options=list(_TABS), _dom_classes=["ce-tabs"])
        self._tabs.observe(lambda _: self._show_tab(), "value")
        self._pages = controls.column()
        super().__init__([self._header, self._tabs, self._pages], "ce-app")
        self._is_built = True
        with self._lock:
            if source is not None:
                self._load(source)
            self._show_tab()

    def setting_names(self) -> list[str]:
        return ["ties", *self._panels[self.tab].setting_names()]

    def _setting(self, name: str) -> Any:
        return (self if name == "ties" else self.panel).settings.get(name)

    def _wait_for_network(self, timeout: float | None = None) -> bool:
        return cannot_wait(self._lock) or (
            self._loads.wait(timeout) and self._filters.wait(timeout)
        )

    def _filtered(self, whole: Graph, settings: Any) -> tuple[Graph, tuple[Question, ...]]:
        """The graph that some settings ask for, and the steps that make it."""
        is_same = whole is self._whole
        if is_same and "ties" not in as_dict(settings):
            return self._graph, self._steps
        steps = steps_from_json(settings.get("ties"))
        return self._graph if is_same and steps == self._steps else _after(steps, whole), steps

    def _configure(self, whole: Graph, settings: Any, filtered: Any, screens: Any = ()) -> None:
        """Apply all of the settings, or raise `InputError` and put everything back."""
        shared = {key: v for key, v in settings.items() if key not in ("tab", "ties", *_TABS)}
        tab = check_choice("tab", settings.get("tab", self.tab), _TABS)
        with self._lock:
            was_held, old_whole, old = self._is_held, self._whole, (self._graph, self._steps)
            self._hold(True)
            before = {name: (p.settings, p.screen) for name, p in self._panels.items() if p.graph}
            try:
                self._whole = whole
                self._show_graph(*filtered, keep=whole is old_whole)
                if shared:
                    share_settings(shared, {name: self._panel_of(name) for name in _TABS}, tab)
                for name in filter(settings.__contains__, _TABS):
                    self._panel_of(name).settings = settings[name]
                    if name in screens:
                        self._panels[name].screen = screens[name]
                self.tab = tab
            except InputError:
                self._whole = old_whole
                if old_whole is not None:
                    self._show_graph(*old, keep=False)
                for name, (values, screen) in before.items():
                    self._panels[name].settings, self._panels[name].screen = values, screen
                raise
            finally:
                self._hold(was_held)

    def _study(self) -> Study:
        self._panels[self.tab].settings  # noqa: B018  It waits for a tab that is still opening.
        with self._lock:
            if self._whole is None:
                raise InputError("There is no network to save yet.")
            asked = {name: panel.question for name, panel in self._panels.items()}
            questions = {name: one.to_json() for name, one in asked.items() if one is not None}
            screens = {name: panel.screen for name, panel in self._panels.items()}
            return Study(self._whole, self._header.title, self.settings, questions, screens)

    def _study_file(self) -> tuple[str, bytes]:
        study = self._study()
        stem = "-".join(re.findall(r"\w+", PurePath(study.title).stem.lower())) or "study"
        return stem + SUFFIX, study_bytes(study)

    def _open_study(self, source: Source, study: Study, job: Job | None = None) -> None:
        filtered = self._filtered(study.graph, study.settings)
        with self._lock:
            if job is None or not job.superseded:
                self._filters.abandon()
                self._configure(study.graph, study.settings, filtered, study.screens)
                self._header.status.stop()
                self._header.show(source._replace(title=study.title), study.graph)

    def _panel_of(self, name: str) -> Panel:
        if name not in self._panels:
            module, kind = _TABS[name]
            panel = getattr(import_module(f"explorer.panels.tabs.{module}"), kind)()
            panel.load_dataset = lambda dataset: self._load(dataset_source(dataset))
            panel.observe(self._pass_on, ["result", "selected"])
            panel.pause(True)
            controls.set_visible(panel, False)
            if self._graph is not None:
                panel.set_graph(self._graph, steps=self._steps)
            if first := next(iter(self._panels.values()), None):
                traitlets.link((first.picture, "appearance"), (panel.picture, "appearance"))
            self._panels[name] = panel
            self._pages.children += (panel,)
        return self._panels[name]

    def _pass_on(self, change: Any) -> None:
        if change.owner is self._panels.get(self.tab):
            if change.name == "result":
                self._announce(change.new)
            else:
                self.notify_change(type(change)(change, owner=self))

    def _hold(self, is_held: bool) -> None:
        """While the app is held, no tab starts work."""
        with self._lock:
            self._is_held = is_held
            for name, panel in self._panels.items():
                panel.pause(is_held or name != self.tab)

    def _show_tab(self) -> None:
        with self._lock:
            shown = self._panel_of(self.tab)
            for panel in self._panels.values():
                controls.set_visible(panel, panel is shown)
            if self._graph is None:
                shown.release(
                    "Opening the network…" if self._header.status.message else _NO_NETWORK
                )
            self._hold(self._is_held)
            if shown.shown is not None and shown.shown.is_final:
                self._announce(shown.shown.result)

    def _show_graph(self, graph: Any, steps: tuple[Question, ...], keep: bool) -> None:
        self._header.show_filter(self._whole, graph, steps)
        if graph is not self._graph:
            self._graph, self._steps, self._announced = graph, steps, None
            for panel in self._panels.values():
                panel.set_graph(graph, keep=keep, steps=steps)

    def _load(self, source: Source) -> None:
        def work(job: Job) -> None:
            job.progress = self._header.status.report
            graph = source.load(job)
            if isinstance(graph, Study):
                self._open_study(source, graph, job)
                return
            with self._lock:
                if job.superseded:
                    return
                self._header.status.stop()
                self._header.show(source, graph)
                if graph is not self._whole:
                    self._filters.abandon()
                    self._whole = graph
                    self._show_graph(graph, (), keep=False)

        with self._lock:
            self._header.error.text = ""
            self._header.status.start(f"Opening {source.title}…")
            self._loads.detach()
            self._loads.submit(work)

    def _filter(self, steps: Iterable[Question]) -> None:
        """Analyse what ``steps`` make of the whole network. Each tab keeps its question."""

        def work(job: Job) -> None:
            graph = _after(wanted, whole)
            with self._lock:
                if not job.superseded:
                    self._header.error.text = ""
                    if self._loads.is_idle:
                        self._header.status.stop()
                    self._show_graph(graph, wanted, keep=True)

        with self._lock:
            wanted, whole = tuple(steps), self._whole
            if self._loads.is_idle:
                self._header.status.start("Choosing the ties…")
            self._filters.submit(work)

    def _cancel(self) -> None:
        with self._lock:
            self._loads.detach()
            self._filters.detach()
            self._stay("")

    def _stay(self, why: str) -> None:
        """A load or a filter that came to nothing leaves the network that was shown."""
        self._header.status.stop()
        self._header.error.text = why
        self._header.restore()
        self._header.show_filter(self._whole, self._graph, self._steps)
        self._show_tab()


def _after(steps: Iterable[Question], graph: Graph) -> Graph:
    for step in steps:
        graph = step.ask(graph)
    return graph

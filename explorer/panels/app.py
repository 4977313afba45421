"""The app: one header over five tabs."""

from __future__ import annotations

import re
import threading
from collections.abc import Iterable, Mapping
from os import PathLike
from pathlib import PurePath
from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.analysis.question import Question
from explorer.checks import check_flag, check_graph
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.study import SUFFIX, Study, is_study, read_study, study_bytes
from explorer.io.writers.atomic import write_atomically
from explorer.panels.framework.base import Panel
from explorer.panels.framework.jobs import Job, Worker, cannot_wait, sentence_for
from explorer.panels.framework.observable import Observable
from explorer.panels.framework.settings import as_dict
from explorer.panels.header import Header, Source, dataset_source, given_source, own_source
from explorer.panels.tab_set import TABS, Network, TabSet, unfiltered
from explorer.panels.teaching.editor import GraphEditor, Undo
from explorer.panels.teaching.sketch import changed_title
from explorer.panels.widgets import controls
from explorer.views.scene import Scene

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
    presentation : bool, default False
        Draw names and captions large, for a projector. It is also an attribute.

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
        self,
        g: Graph | None = None,
        *,
        settings: Mapping[str, Any] | None = None,
        presentation: bool = False,
        **more: Any,
    ) -> None:
        check_flag("presentation", presentation)
        source = dataset_source(_FIRST_DATASET) if g is None else given_source(check_graph(g))
        has_settings = settings is not None or bool(more)
        self._assemble(source, is_held=has_settings)
        self.presentation = presentation
        if has_settings:
            try:
                self.settings = as_dict(settings or {}) | more
            except InputError:
                self.close()
                raise
            self._tabs.hold(False)

    @classmethod
    def from_source(cls, source: Source, all_tabs: bool = False) -> Explorer:
        """The app, shown at once while its first network is still being read.

        A page that is loading never learns of widgets that are made meanwhile. So for a study,
        which may open any tab, ``all_tabs`` makes them beforehand.
        """
        app = cls.__new__(cls)
        app._assemble(None)
        with app._lock:
            for name in TABS if all_tabs else ():
                app._tabs.panel_of(name)
            app._load(source)
            app._show_tab()
        return app

    @property
    def graph(self) -> Graph | None:
        self._wait_for_network()
        return self._tabs.network.graph

    @property
    def tab(self) -> str:
        return self._tabs.bar.value

    @tab.setter
    def tab(self, name: str) -> None:
        controls.assign("tab", self._tabs.bar, name)

    @property
    def panel(self) -> Panel:
        self._wait_for_network()
        return self._tabs.current

    @property
    def settings(self) -> dict[str, Any]:
        self._wait_for_network()
        return self._tabs.settings()

    @settings.setter
    def settings(self, settings: Mapping[str, Any]) -> None:
        self._wait_for_network()
        if self._tabs.network.whole is None:
            raise InputError("There is no network to apply the settings to. Open one first.")
        self._show_network(self._tabs.network.as_asked(settings), settings)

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
        app._assemble(None)
        try:
            app._open(Source("", "", lambda job: read_study(path)), Job(lambda job: None))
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
                self._tabs.network, self._announced = Network(), None
                self._editor.forget_changes()
                self._editor.show(None)
        super().close()

    def still(self) -> tuple[Scene, str]:
        return self.panel.still()

    def setting_names(self) -> list[str]:
        return ["ties", *self._tabs.current.setting_names()]

    def _setting(self, name: str) -> Any:
        return (self if name == "ties" else self.panel).settings.get(name)

    def _assemble(self, source: Source | None, is_held: bool = False) -> None:
        self._lock = threading.RLock()
        self._loads = Worker(lambda error: self._stay(sentence_for(error)), self._lock)
        self._filters = Worker(lambda error: self._stay(sentence_for(error)), self._lock)
        self._editor = GraphEditor(self._edit, self._lock)
        self._header = Header(self._load, self._cancel, self._study_file, self._filter)
        self._tabs = TabSet(self._adopt, is_held)
        self._tabs.bar.observe(lambda _: self._show_tab(), "value")
        size = widgets.ToggleButton(description="Presentation size")
        bar = widgets.HBox([self._tabs.bar, self._editor.opener, size], _dom_classes=["ce-tab-row"])
        super().__init__([self._header, bar, self._editor, self._tabs.pages], "ce-app")
        traitlets.link((self, "presentation"), (size, "value"))
        self._is_built = True
        with self._lock:
            if source is not None:
                self._load(source)
            self._show_tab()

    def _adopt(self, panel: Panel) -> None:
        panel.load_dataset = lambda dataset: self._load(dataset_source(dataset))
        panel.observe(self._pass_on, ["result", "selected"])
        self._editor.attach(panel.picture)

    def _pass_on(self, change: Any) -> None:
        if change.owner is self._tabs.panels.get(self.tab):
            if change.name == "result":
                self._announce(change.new)
            else:
                self.notify_change(type(change)(change, owner=self))

    def _wait_for_network(self, timeout: float | None = None) -> bool:
        workers = self._loads, self._filters
        return cannot_wait(self._lock) or all(worker.wait(timeout) for worker in workers)

    def _show_tab(self) -> None:
        with self._lock:
            self._tabs.show_current()
            panel = self._tabs.current
            if self._tabs.network.graph is None:
                panel.release(
                    "Opening the network…" if self._header.status.message else _NO_NETWORK
                )
            elif panel.is_answered:
                self._announce(panel.result)

    def _show_network(
        self, network: Network, settings: Any = None, screens: Any = (), keep: bool = False
    ) -> None:
        with self._lock:
            if network.graph is not self._tabs.network.graph:
                self._announced = None
            if settings is None:
                self._tabs.show(network, keep)
            else:
                self._tabs.configure(network, settings, screens)
            self._header.show_filter(*network)
            self._editor.show(network.graph)

    def _edit(self, graph: Graph, is_change: bool) -> Undo:
        """Show a graph that was typed or changed by hand, in place of any that is on its way."""

        def show(source: Source | None, network: Network) -> None:
            self._cancel()
            if source is not None:
                self._show_network(network, keep=is_change)
                self._header.show(source, network.whole)

        before = self._header.source, self._tabs.network
        title = changed_title(self._header.title) if is_change else "Typed network"
        show(own_source(graph, title), unfiltered(graph))
        return lambda: show(*before)

    def _study(self) -> Study:
        self._tabs.current.wait_until_open()
        with self._lock:
            whole, panels = self._tabs.network.whole, self._tabs.panels
            if whole is None:
                raise InputError("There is no network to save yet.")
            asked = {name: panel.question for name, panel in panels.items()}
            questions = {name: one.to_json() for name, one in asked.items() if one is not None}
            screens = {name: panel.screen for name, panel in panels.items()}
            return Study(whole, self._header.title, self.settings, questions, screens)

    def _study_file(self) -> tuple[str, bytes]:
        study = self._study()
        stem = "-".join(re.findall(r"\w+", PurePath(study.title).stem.lower())) or "study"
        return stem + SUFFIX, study_bytes(study)

    def _open(self, source: Source, job: Job) -> None:
        job.progress = self._header.status.report
        loaded = source.load(job)
        study = loaded if isinstance(loaded, Study) else None
        network = unfiltered(loaded.graph if isinstance(loaded, Study) else loaded)
        if study is not None:
            network, source = network.as_asked(study.settings), source._replace(title=study.title)
        with self._lock:
            if job.superseded:
                return
            if network.whole is not self._tabs.network.whole:
                self._filters.abandon()
                self._editor.forget_changes()
                self._show_network(network, *((study.settings, study.screens) if study else ()))
            self._header.status.stop()
            self._header.show(source, network.whole)

    def _load(self, source: Source) -> None:
        with self._lock:
            self._header.error.text = ""
            self._header.status.start(f"Opening {source.title}…")
            self._loads.detach()
            self._loads.submit(lambda job: self._open(source, job))

    def _filter(self, steps: Iterable[Question]) -> None:
        """Analyse what ``steps`` make of the whole network. Each tab keeps its question."""

        def work(job: Job) -> None:
            filtered = network.after(wanted)
            with self._lock:
                if not job.superseded:
                    self._header.error.text = ""
                    if self._loads.is_idle:
                        self._header.status.stop()
                    self._show_network(filtered)

        with self._lock:
            wanted, network = tuple(steps), self._tabs.network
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
        self._header.show_filter(*self._tabs.network)
        self._show_tab()

"""The app: one header over five tabs."""

from __future__ import annotations

import threading
from importlib import import_module
from typing import Any

import ipywidgets as widgets

from explorer.analysis.checks import check_graph
from explorer.graph import Graph
from explorer.panels.framework.base import Panel
from explorer.panels.framework.display import WithStill
from explorer.panels.framework.jobs import Job, Worker, sentence_for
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
"""A tab's module is imported, and its panel made, when the tab is first shown."""
_FIRST_DATASET = "campus"
_NO_NETWORK = "Choose a network above, or open a file."


class Explorer(WithStill):
    """The whole app, on the graph ``g`` or else on a bundled example.

    Attributes
    ----------
    graph : the network that is shown
    tab : the name of the tab that is shown; assign to it to switch
    panel : that tab's panel
    result : that panel's result
    """

    _graph: Graph | None

    def __init__(self, g: Graph | None = None) -> None:
        source = dataset_source(_FIRST_DATASET) if g is None else given_source(check_graph(g))
        self._assemble(source)

    @classmethod
    def _opening(cls, source: Source) -> Explorer:
        """The app, shown at once while its first network is still being read."""
        app = cls.__new__(cls)
        app._assemble(source)
        return app

    @property
    def graph(self) -> Graph | None:
        self._loads.wait()
        return self._graph

    @property
    def tab(self) -> str:
        return self._tabs.value

    @tab.setter
    def tab(self, name: str) -> None:
        controls.assign("tab", self._tabs, name)

    @property
    def panel(self) -> Panel:
        self._loads.wait()
        return self._panels[self.tab]

    @property
    def result(self) -> Any:
        return self.panel.result

    def set_graph(self, g: Graph) -> None:
        """Show another graph in every tab."""
        self._load(given_source(check_graph(g)))

    def wait(self, timeout: float | None = None) -> Any:
        """Wait until the network is loaded and the tab has answered, and return its result."""
        if not self._loads.wait(timeout):
            raise TimeoutError(f"The network was still loading after {timeout} s.")
        return self.panel.wait(timeout)

    def close(self) -> None:
        """Stop all work, and free the widgets and the graph."""
        if getattr(self, "comm", None) is not None:
            with self._lock:
                self._loads.abandon()
                self._graph = None
        super().close()

    def _assemble(self, source: Source) -> None:
        self._lock = threading.RLock()
        self._loads = Worker(lambda error: self._stay(sentence_for(error)), self._lock)
        self._graph = None
        self._panels: dict[str, Panel] = {}
        self._header = Header(self._load, self._cancel)
        self._tabs = widgets.ToggleButtons(options=list(_TABS), _dom_classes=["ce-tabs"])
        self._tabs.observe(lambda _: self._show_tab(), "value")
        self._pages = controls.column()
        super().__init__([self._header, self._tabs, self._pages], "ce-app")
        with self._lock:
            self._load(source)
            self._show_tab()

    def _show_tab(self) -> None:
        with self._lock:
            name = self.tab
            if name not in self._panels:
                module, kind = _TABS[name]
                panel = getattr(import_module(f"explorer.panels.tabs.{module}"), kind)()
                panel._load_dataset = lambda dataset: self._load(dataset_source(dataset))
                self._panels[name] = panel
                self._pages.children += (panel,)
            for other, panel in self._panels.items():
                controls.set_visible(panel, other == name)
            panel = self._panels[name]
            if self._graph is None:
                is_opening = bool(self._header.status.message)
                panel._release("Opening the network…" if is_opening else _NO_NETWORK)
            elif panel.graph is not self._graph:
                panel.set_graph(self._graph)

    def _load(self, source: Source) -> None:
        def work(job: Job) -> None:
            job.progress = self._header.status.report
            graph = source.load(job)
            with self._lock:
                if job.superseded:
                    return
                self._header.status.stop()
                self._header.show(source, graph)
                if graph is not self._graph:
                    self._graph = graph
                    for name, panel in self._panels.items():
                        if name != self.tab:
                            panel._release()
                    self._show_tab()

        with self._lock:
            self._header.error.text = ""
            self._header.status.start(f"Opening {source.title}…")
            self._loads.submit(work)

    def _cancel(self) -> None:
        with self._lock:
            self._loads.abandon()
            self._stay("")

    def _stay(self, why: str) -> None:
        """A load that came to nothing leaves the network that was shown."""
        self._header.status.stop()
        self._header.error.text = why
        self._header.restore()
        self._show_tab()

    def _still(self) -> tuple[Scene, str]:
        return self.panel._still()

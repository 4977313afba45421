"""The loader reads the whole file at each change, so what it shows is exactly what Load gives."""

import threading
from collections.abc import Callable
from html import escape
from typing import Any, NamedTuple

import ipywidgets as widgets

from explorer.errors import WARNING, InputError
from explorer.graph import Graph
from explorer.graph.sides import SIDE
from explorer.io.options import Reading
from explorer.io.read import read
from explorer.io.study import is_study
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.loader.advice import DIRECTED, for_controls
from explorer.panels.loader.form import FileForm
from explorer.panels.loader.picker import Choice
from explorer.panels.widgets import controls
from explorer.panels.widgets.status import Status
from explorer.words import counted


class _Request(NamedTuple):
    edges: Choice
    vertices: Choice | None
    directed: bool
    edge_options: dict[str, Any]
    vertex_options: dict[str, Any]

    @property
    def code(self) -> str:
        arguments = {
            "nodes": self.vertices.path if self.vertices else None,
            "directed": self.directed or None,
            **self.edge_options,
            "node_options": self.vertex_options or None,
        }
        named = [f"{name}={value!r}" for name, value in arguments.items() if value is not None]
        return f"g = ex.read_graph({', '.join([repr(self.edges.path), *named])})"


class Loader(widgets.VBox):
    """Calls ``on_graph(graph, name, code)``, on a worker thread, when the user loads a file.

    A saved study needs no preview, and goes at once to ``on_study(name, file)``.
    """

    def __init__(
        self,
        on_graph: Callable[[Graph, str, str], object],
        on_study: Callable[[str, Any], object] | None = None,
    ) -> None:
        self._on_graph, self._on_study = on_graph, on_study
        self._worker = Worker(self._fail)
        self._lock = threading.RLock()
        self._ready: tuple[Graph, _Request] | None = None
        self._edges = FileForm(
            "Edges",
            "CSV, Excel, GraphML, GEXF, Pajek and more, zipped or not; or a saved study.",
            "edges",
            self._read,
        )
        self._vertices = FileForm(
            "Vertices (optional)",
            "A table of names, places, keywords or costs, with a column of ids.",
            "vertices",
            self._read,
        )
        self._directed = controls.checkbox(DIRECTED)
        self._directed.observe(lambda _: self._read(), "value")
        self._load = controls.button("Load", self._hand_over, primary=True, disabled=True)
        self._outcome = controls.Text("", "ce-outcome")
        self._error = controls.Text("", "ce-error")
        self._notes = widgets.HTML()
        self._status = Status(self._cancel)
        files = controls.column(self._edges, self._vertices, classes=["ce-files"])
        actions = controls.row(self._load, self._directed, self._outcome)
        super().__init__(
            [files, self._error, actions, self._status, self._notes], _dom_classes=("ce-loader",)
        )
        self._tell()

    def wait(self, timeout: float | None = None) -> bool:
        return self._worker.wait(timeout)

    def close(self) -> None:
        if hasattr(self, "_worker"):
            self._worker.abandon()
        super().close()

    def _read(self) -> None:
        edges, vertices = self._edges.picker.choice, self._vertices.picker.choice
        if edges is not None and self._on_study is not None and is_study(edges.path):
            self._edges.picker.choose(None)
            self._on_study(edges.name, edges.source())
            return
        with self._lock:
            self._worker.abandon()
            self._ready, self._load.disabled = None, True
            for form in (self._edges, self._vertices):
                if form.picker.choice is None or edges is None:
                    form.show(Reading())
            if edges is None:
                self._tell("Choose the edges too." if vertices else "")
                return
            options = dict(self._edges.options), dict(self._vertices.options)
            request = _Request(edges, vertices, self._directed.value, *options)
            self._outcome.text = ""
            self._status.start(f"Reading {edges.name}…")
            self._worker.submit(lambda job: self._work(request, job))

    def _work(self, request: _Request, job: Job) -> None:
        of_edges = Reading(request.edge_options)
        of_vertices = Reading(request.vertex_options, of_vertices=True)
        nodes = request.vertices.source() if request.vertices else None
        graph = None
        try:
            graph = read(request.edges.source(), nodes, request.directed, of_edges, of_vertices)
            notes = [for_controls(note, of_edges, of_vertices, False) for note in graph.notes]
            graph = graph.replace(notes=notes)
        except InputError as error:
            raise InputError(for_controls(str(error), of_edges, of_vertices, True)) from None
        finally:
            with self._lock:
                if not job.superseded:
                    self._edges.show(of_edges, failed=graph is None and not of_vertices.name)
                    self._vertices.show(
                        of_vertices, failed=graph is None and bool(of_vertices.name)
                    )
                if graph is not None and not job.superseded:
                    self._offer(graph, request)

    def _offer(self, graph: Graph, request: _Request) -> None:
        self._ready, self._load.disabled = (graph, request), False
        size = counted(graph.n, "vertex", "vertices")
        if graph.sides:
            kinds = graph.table[SIDE].value_counts()
            size += f" ({', '.join(f'{kinds.get(side, 0):,} {side}' for side in graph.sides)})"
        size += f" and {counted(graph.m, 'edge')}"
        warnings = [note for note in graph.notes if note.startswith(WARNING)]
        self._tell(size, "\n".join(warnings), graph.notes[len(warnings) :])

    def _tell(self, outcome: str = "", error: str = "", notes: list[str] | None = None) -> None:
        self._status.stop()
        self._outcome.text, self._error.text = outcome, error
        items = "".join(f"<li>{escape(note)}</li>" for note in notes or ())
        self._notes.value = (
            '<details class="tex2jax_ignore mathjax_ignore"><summary>What was guessed or dropped '
            f"({len(notes or ())})</summary><ul>{items}</ul></details>"
        )
        controls.set_visible(self._notes, bool(notes))

    def _fail(self, error: Exception) -> None:
        is_too_big = isinstance(error, MemoryError)
        self._tell(error="The file does not fit in memory." if is_too_big else sentence_for(error))

    def _cancel(self) -> None:
        self._edges.picker.choose(None)

    def _hand_over(self) -> None:
        with self._lock:
            if self._ready is not None:
                graph, request = self._ready
                self._worker.submit(
                    lambda _: self._on_graph(graph, request.edges.name, request.code)
                )

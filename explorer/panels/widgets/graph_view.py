"""The live graph: one long-lived widget that runs the vis-network bundle inside pyvis."""

from collections.abc import Callable
from typing import Any

import anywidget
import numpy as np
import traitlets

from explorer.graph import Graph
from explorer.panels.widgets.finder import find_vertices
from explorer.panels.widgets.theme import web_file
from explorer.views.network import drawing_of, script, stylesheet
from explorer.views.scene import Scene, full_names_of


class GraphView(anywidget.AnyWidget):
    """Shows scenes. Clicks and searches come back as vertex indices.

    The whole scene is one trait, which the page compares with the last: patches would be lost when
    the page reloads.
    """

    _esm = f"{script()}\n{web_file('graph_view.js')}"
    _css = stylesheet()

    drawing = traitlets.Unicode().tag(sync=True)
    graph_number = traitlets.Int().tag(sync=True)
    """Comes back with each click, so that a late one is not taken for a vertex of a new graph."""

    def __init__(self) -> None:
        self.scene = Scene()
        super().__init__(drawing=drawing_of(self.scene))
        self.graph: Graph | None = None
        self._handlers: dict[str, list[Callable[[int], object]]] = {"click": [], "find": []}
        self.on_msg(self._receive)

    def set_graph(self, graph: Graph | None, keep: bool = False) -> None:
        """Name the graph that the search box looks through, and clear the picture.

        With ``keep``, the picture, its zoom and its drags stay if the vertices are the same.
        """
        old, self.graph = self.graph, graph
        if keep and old and graph and np.array_equal(old.names.values, graph.names.values):
            return
        with self.hold_sync():
            self.graph_number += 1
            self.show(Scene())

    def show(self, scene: Scene) -> None:
        self.drawing = drawing_of(scene, f"{self.graph_number} {scene.frame}")
        self.scene = scene

    def on_click(self, handler: Callable[[int], object]) -> None:
        self._handlers["click"].append(handler)

    def on_find(self, handler: Callable[[int], object]) -> None:
        """Replaces the usual answer to a search, which is `reveal`."""
        self._handlers["find"].append(handler)

    def reveal(self, vertex: int, about: str = "") -> None:
        """The page singles out a found vertex that is drawn. For any other, say that it is not."""
        if self.graph is not None and all(drawn.id != vertex for drawn in self.scene.vertices):
            (name,) = full_names_of(self.graph, [vertex])
            lines = [name, about, "Not drawn in this picture."]
            self.send({"event": "tell", "text": "\n".join(filter(None, lines))})

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        graph, event, value = self.graph, message["event"], message["value"]
        if message["graph"] != self.graph_number:
            return
        if event == "search":
            self._offer(graph, value)
        elif graph is None or value < graph.n:
            for handler in self._handlers[event] or ([self.reveal] if event == "find" else []):
                handler(value)

    def _offer(self, graph: Graph | None, text: str) -> None:
        matches = []
        if graph is not None:
            vertices = find_vertices(graph, text)
            names = full_names_of(graph, vertices)
            matches = [{"id": v, "name": name} for v, name in zip(vertices, names, strict=True)]
        self.send({"event": "matches", "text": text, "matches": matches})

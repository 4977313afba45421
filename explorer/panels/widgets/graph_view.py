"""The live graph: one long-lived widget that runs the vis-network bundle inside pyvis."""

import threading
from collections.abc import Callable
from dataclasses import replace
from typing import Any

import anywidget
import traitlets

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.graph.vertex_names import full_names_of, name_column
from explorer.panels.widgets.finder import find_vertices
from explorer.panels.widgets.theme import web_file
from explorer.views.appearance import renamed, styled, with_hints
from explorer.views.columns import column_kinds
from explorer.views.layout import finite_point
from explorer.views.network import dots_of, drawing_of, script, stylesheet
from explorer.views.scene import Dots, Scene, ties_from
from explorer.words import Naming, listed

_MOST_NEIGHBOURS = 500
_CHOICES = ("colour_by", "size_by", "names", "vertices")


class GraphView(anywidget.AnyWidget):
    """Shows scenes. Clicks and searches come back as vertex indices.

    The whole scene is one trait, which the page compares with the last: patches would be lost when
    the page reloads. ``scene`` is the last one given, and ``drawn`` the same as it is on screen.
    """

    _esm = f"{script()}\n{web_file('graph_view.js')}"
    _css = stylesheet()

    drawing = traitlets.Unicode().tag(sync=True)
    dots = traitlets.Unicode("null").tag(sync=True)
    graph_number = traitlets.Int().tag(sync=True)
    """Comes back with each click, so that a late one is not taken for a vertex of a new graph."""
    choices: Any = traitlets.Dict().tag(sync=True)
    appearance: Any = traitlets.Dict().tag(sync=True)
    """The columns ``colour_by``, ``size_by`` and ``names``, and the noun ``vertices``, as JSON."""
    dragged: Any = traitlets.Dict()
    """For each frame, rows of label, x and y, as JSON."""

    def __init__(self) -> None:
        self.scene = self.drawn = Scene()
        super().__init__(drawing=drawing_of(self.scene))
        self.graph: Graph | None = None
        self._camera_number = 0
        self._sent_dots: Dots | None = None
        self._handlers: dict[str, list[Callable[..., object]]] = {}
        self._editor: Callable[..., object] | None = None
        self._chosen: Label | None = None
        self._lock = threading.RLock()
        self.on_msg(self._receive)
        self.observe(lambda _: self._draw(), ["appearance", "dragged"])

    def set_graph(self, graph: Graph | None, keep: bool = False) -> None:
        """Name the graph that is drawn next. ``keep`` keeps the picture, zoom and drags."""
        with self._lock, self.hold_sync():
            self.graph, self.scene = graph, Scene()
            self.graph_number += 1
            self.choices = {} if graph is None else self._choices_for(graph)
            if not keep:
                self._camera_number += 1
                self.dragged = {}
                self._draw()

    def show(self, scene: Scene) -> None:
        with self._lock:
            self.scene = scene
            self._draw()

    def on_click(self, handler: Callable[[int], object]) -> None:
        self._handlers.setdefault("click", []).append(handler)

    def on_tie_click(self, handler: Callable[[int, int], object]) -> None:
        """For a scene whose ties are clickable. The smaller end comes first."""
        self._handlers.setdefault("clickTie", []).append(handler)

    def on_find(self, handler: Callable[[int], object]) -> None:
        """Replaces the usual answer to a search, which is `reveal`."""
        self._handlers.setdefault("find", []).append(handler)

    def on_arrange(self, handler: Callable[[], object]) -> None:
        """For the owner of the layout. The menu then also offers a word for the vertices."""
        self._handlers.setdefault("arrange", []).append(handler)

    def divert_clicks(self, editor: Callable[..., object] | None, chosen: Label | None) -> None:
        """Send the label of a clicked vertex, or both of a tie, to ``editor`` and to nobody else.

        ``chosen`` gets a halo. With no editor, clicks go to their handlers again.
        """
        with self._lock:
            looks_same = (editor is None, chosen) == (self._editor is None, self._chosen)
            self._editor, self._chosen = editor, chosen
            if self.scene.vertices and not looks_same:
                self._draw()

    def reveal(self, vertex: int, about: str = "") -> None:
        """The page singles out a found vertex that is drawn. For any other, say that it is not."""
        dots = self.scene.dots
        is_dot = dots is not None and vertex in dots.ids
        if (
            self.graph is not None
            and not is_dot
            and all(v.id != vertex for v in self.scene.vertices)
        ):
            (name,) = full_names_of(self.named(self.graph), [vertex])
            lines = [name, about, "Not drawn in this picture."]
            self.send({"event": "tell", "text": "\n".join(filter(None, lines))})

    def named(self, graph: Graph) -> Graph:
        """The graph under the names and the noun that the menu asks for."""
        by = self.appearance.get("names") is not False and self.column("names", graph)
        noun = self.appearance.get("vertices")
        is_same = graph.naming == graph.naming.changed(graph.table, noun, by)
        return graph if is_same else graph.named(noun, by)

    def column(self, choice: str, graph: Graph) -> Any:
        """The column that the menu names. One that was chosen for another graph counts as none."""
        name = self.appearance.get(choice)
        columns = column_kinds(graph).amounts if choice == "size_by" else graph.table.columns
        return next((column for column in columns if str(column) == name), None)

    @traitlets.validate("appearance")
    def _check_appearance(self, proposal: Any) -> Any:
        for key, value in proposal.value.items():
            if key not in _CHOICES or not (
                isinstance(value, str) or (key, value) == ("names", False)
            ):
                raise InputError(
                    f"appearance takes text for {listed(_CHOICES)}, not {key}={value!r:.60}."
                )
        Naming().changed([], proposal.value.get("vertices"), None)
        return proposal.value

    @traitlets.validate("dragged")
    def _check_dragged(self, proposal: Any) -> Any:
        try:
            return {
                frame: [[label, *finite_point(x, y)] for label, x, y in rows]
                for frame, rows in proposal.value.items()
            }
        except (TypeError, ValueError) as error:
            raise InputError("The saved places of dragged vertices are damaged.") from error

    def _choices_for(self, graph: Graph) -> dict[str, Any]:
        return _menus(graph) | {"vertices": "arrange" in self._handlers and graph.naming.many}

    def _draw(self) -> None:
        with self._lock, self.hold_sync():
            scene = self.scene
            if (graph := self.graph) is not None and scene.vertices:
                if (named := self.named(graph)) is not graph:
                    scene = renamed(scene, named)
                columns = (self.column(choice, graph) for choice in ("colour_by", "size_by"))
                scene = self.with_drags(styled(scene, graph, *columns), graph)
            old, new = self._sent_dots, scene.dots
            if not (old and new and old.points is new.points and old.names == new.names):
                self.dots, self._sent_dots = dots_of(new), new
            live = with_hints(scene) if self._editor is None else self._for_editing(scene)
            self.drawing = drawing_of(live, f"{self._camera_number} {scene.frame}")
            self.drawn = scene

    def _for_editing(self, scene: Scene) -> Scene:
        graph, chosen = self.graph, self._chosen
        vertex = None if graph is None or chosen is None else graph.names.find(chosen)
        return replace(scene, ties_are_clickable=True, marked=[] if vertex is None else [vertex])

    def with_drags(self, scene: Scene, graph: Graph) -> Scene:
        rows = self.dragged.get(scene.frame, ())
        at = {graph.names.find(label): {"x": x, "y": y} for label, x, y in rows}
        moved = [v._replace(**at[v.id]) if v.id in at else v for v in scene.vertices]
        return replace(scene, vertices=moved)

    def _receive(self, _widget: object, message: dict[str, Any], _buffers: object) -> None:
        with self._lock:
            graph, scene, event, value = self.graph, self.drawn, message["event"], message["value"]
            # After a change of graph, the old picture stays until there is a new one.
            is_old = event != "search" and not self.scene.vertices and scene.vertices
            if message["graph"] != self.graph_number or graph is None or is_old:
                return
        handlers = self._handlers.get(event, [self.reveal] * (event == "find"))
        arguments = [] if value is None else sorted(value) if event == "clickTie" else [value]
        if event == "search":
            self._offer(self.named(graph), value)
        elif event == "describe":
            self._describe(graph, scene, value)
        elif event == "drop":
            self._keep_place(graph, scene, *value)
        elif all(vertex < graph.n for vertex in arguments):
            if event == "arrange":
                self.dragged = {}
            elif self._editor and event in ("click", "clickTie") and min(arguments) >= 0:
                handlers, arguments = [self._editor], graph.names.of(arguments)
            for handler in handlers:
                handler(*arguments)

    def _offer(self, graph: Graph, text: str) -> None:
        vertices = find_vertices(graph, text)
        names = full_names_of(graph, vertices)
        matches = [{"id": v, "name": name} for v, name in zip(vertices, names, strict=True)]
        self.send({"event": "matches", "text": text, "matches": matches})

    def _describe(self, graph: Graph, scene: Scene, vertex: int) -> None:
        if scene.dots is not None and vertex in scene.dots.ids:
            drawn = (v.tooltip for v in scene.vertices if v.id == vertex)
            tip = next(drawn, None) or scene.dots.tooltip(vertex)
            neighbours = ties_from(graph, [vertex])[:_MOST_NEIGHBOURS, 1].tolist()
            self.send({"event": "details", "id": vertex, "tip": tip, "neighbours": neighbours})

    def _keep_place(self, graph: Graph, scene: Scene, vertex: int, x: float, y: float) -> None:
        if 0 <= vertex < graph.n:
            label = graph.names.label(vertex)
            others = [row for row in self.dragged.get(scene.frame, ()) if row[0] != label]
            self.dragged = {**self.dragged, scene.frame: [*others, [label, x, y]]}


def _menus(graph: Graph) -> dict[str, list[list[Any]]]:
    """The caption and the value of each entry. The first is what is drawn without a choice."""
    kinds, usual = column_kinds(graph), name_column(graph)

    def entries(*columns: Any) -> list[list[Any]]:
        return [[str(column)] * 2 for column in dict.fromkeys(columns) if column is not None]

    has_names = usual is not None or bool(kinds.names)
    return {
        "colour_by": [["The answer", None], *entries(*kinds.groups, *kinds.amounts)],
        "size_by": [["The answer", None], *entries(*kinds.amounts)],
        "names": [
            ["Automatic", None],
            *[["Ids", False]] * has_names,
            *entries(usual, *kinds.names),
        ],
    }

"""The app's drawer in which a small graph is typed, or changed by clicks on its picture."""

from collections import deque
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.graph.vertex_names import names_of
from explorer.panels.framework.jobs import sentence_for
from explorer.panels.teaching.sketch import MOST_PEOPLE, MOST_TIES, Sketch
from explorer.panels.widgets import controls
from explorer.panels.widgets.graph_view import GraphView

Undo = Callable[[], object]

_MOST_UNDOS = 100
_HOW_TO_TYPE = "One tie on a line, such as\nAda Bo\nBo, Mary Ann"
_HOW_TO_CLICK = "Click two people to tie them. Click a tie to cut it."
_TYPE_ONE = (
    f"Type or paste a new network. To be changed by clicks, a network needs distinct names, and at "
    f"most {MOST_PEOPLE} people and {MOST_TIES:,} ties."
)


class GraphEditor(widgets.HBox):
    """While it is open, clicks on the pictures change the graph, and do nothing else.

    ``on_graph(graph, is_change)`` shows a graph, and returns the function that undoes that.
    """

    def __init__(self, on_graph: Callable[[Graph, bool], Undo], lock: Any) -> None:
        self._on_graph, self._lock = on_graph, lock
        self._pictures: list[GraphView] = []
        self._undos: deque[Undo] = deque(maxlen=_MOST_UNDOS)
        self._graph: Any = None
        self._sketch: Any = None
        """None while the drawer is closed, or if clicks cannot change the graph."""
        self._chosen: Any = None
        """The label of the person who was clicked first, or None."""

        self.opener = widgets.ToggleButton(description="Type or edit")
        """For the owner to place."""
        self.opener.observe(lambda change: self._set_open(change.new), "value")
        # Sent only on leaving the field: a keystroke's message could be overtaken by a click's.
        self.text = widgets.Textarea(
            description="Ties", placeholder=_HOW_TO_TYPE, rows=4, continuous_update=False
        )
        self.prompt = controls.Text("", "ce-label")
        self.error = controls.Text("", "ce-error")
        self.buttons = {
            caption: controls.button(caption, self._guarded(action), tooltip=tooltip)
            for caption, action, tooltip in (
                ("Apply the text", self._apply, "Keep the questions and people's places"),
                ("Draw as new", self._draw_new, "Start afresh from the text"),
                ("Add a friend", self._add_friend, "A new person, tied to the one you clicked"),
                ("Remove", self._remove, "Remove the person you clicked"),
                ("Undo", lambda: self._undos.pop()() if self._undos else None, ""),
            )
        }
        actions = controls.column(self.prompt, controls.row(*self.buttons.values()), self.error)
        super().__init__([self.text, actions], _dom_classes=["ce-drawer", "ce-editor"])
        controls.set_visible(self, False)

    def attach(self, picture: GraphView) -> None:
        self._pictures.append(picture)
        self._refresh()

    def _set_open(self, is_open: bool) -> None:
        with self._lock:
            controls.set_visible(self, is_open)
            (self.add_class if is_open else self.remove_class)("ce-editing")
            self.show(self._graph)

    def show(self, graph: Graph | None) -> None:
        """Follow the graph that the app analyses."""
        self._graph, self._chosen, self.error.text = graph, None, ""
        self._sketch = Sketch.of(graph) if self.opener.value and graph is not None else None
        self.text.value = "" if self._sketch is None else self._sketch.text()
        self._refresh()

    def forget_changes(self) -> None:
        self._undos.clear()

    def _refresh(self) -> None:
        can_change, is_chosen = self._sketch is not None, self._chosen is not None
        self.prompt.text = _HOW_TO_CLICK if can_change else _TYPE_ONE
        if is_chosen:
            (name,) = names_of(self._graph, [self._graph.names.find(self._chosen)])
            self.prompt.text = f"Now click someone to tie to {name}, or {name} again to let go."
        enabled = can_change, True, is_chosen, is_chosen, bool(self._undos)
        for button, is_enabled in zip(self.buttons.values(), enabled, strict=True):
            button.disabled = not is_enabled
        for picture in self._pictures:
            picture.divert_clicks(self._guarded(self._click) if can_change else None, self._chosen)

    def _guarded(self, action: Callable[..., object]) -> Callable[..., None]:
        def act(*labels: Label) -> None:
            with self._lock:
                try:
                    action(*labels)
                except InputError as error:
                    self.error.text = sentence_for(error)
                self._refresh()

        return act

    def _click(self, person: Label, other_end: Label | None = None) -> None:
        if self._sketch is None or person not in self._sketch.people:
            return
        if other_end is not None:
            self._change(self._sketch.toggled(person, other_end, both_ways=True))
        elif self._chosen is None or self._chosen == person:
            self._chosen = person if self._chosen is None else None
        else:
            self._change(self._sketch.toggled(self._chosen, person))

    def _add_friend(self) -> None:
        if self._chosen is not None:
            self._change(self._sketch.with_friend_of(self._chosen))

    def _remove(self) -> None:
        if self._chosen is not None:
            self._change(self._sketch.without(self._chosen))

    def _apply(self) -> None:
        if self._sketch is not None:
            self._change(Sketch.parse(self.text.value, self._sketch))

    def _draw_new(self) -> None:
        self._undos.append(self._on_graph(Sketch.parse(self.text.value).graph(), False))

    def _change(self, sketch: Sketch) -> None:
        self._undos.append(self._on_graph(sketch.graph(self._graph), True))

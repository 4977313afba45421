"""Picks that the user makes, by clicking or by pasting a list, and the way back from them."""

from collections.abc import Callable
from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.graph import Graph
from explorer.panels.widgets import controls
from explorer.panels.widgets.finder import pasted_vertices
from explorer.panels.widgets.values import People


class OwnPicks(People):
    """``value`` is None while the method's picks are shown.

    ``guarded`` wraps a handler so that its errors are shown on the page.
    """

    def __init__(self, verb: str, guarded: Callable[[Callable[[Any], object]], Any]) -> None:
        super().__init__()
        self._history: list[Any] = []
        self.undo = controls.button("Undo", self._take_back)
        self.reset = controls.button("Reset", self.forget, tooltip="Back to the method's picks")
        self.clear = controls.button(
            "Clear", lambda: self.assign("picks", []), tooltip="Pick nobody"
        )
        self.buttons = controls.column(
            controls.hint(f"What if? Click to {verb} anyone."),
            controls.row(self.undo, self.reset, self.clear),
            classes=["ce-explained"],
        )
        self.text = widgets.Textarea(
            description=f"Paste whom to {verb}", placeholder="Ids or names, one a line", rows=3
        )
        self.take = controls.button("Try these", lambda: guarded(self._paste)(self.text.value))
        self.paste_box = controls.column(
            controls.field(self.text), self.take, classes=["ce-explained"]
        )

    def set_graph(self, graph: Graph | None) -> None:
        super().set_graph(graph)
        self._history = []

    def toggle(self, pick: Any, of_method: list[Any]) -> None:
        """The first click starts from the method's picks."""
        picks = of_method if self.value is None else self.value
        self.value = [other for other in picks if other != pick] + [pick] * (pick not in picks)

    def forget(self) -> None:
        self.value = None

    def refresh(self, has_picks: bool) -> None:
        self.undo.disabled = self.reset.disabled = self.value is None
        self.clear.disabled = not has_picks

    def _paste(self, text: str) -> None:
        self.value = self.graph.names.of(pasted_vertices(self.graph, text))

    def _take_back(self) -> None:
        *earlier, last = self._history or [None]
        self.value = last
        self._history = earlier

    @traitlets.observe("value")
    def _remember(self, change: Any) -> None:
        self._history = [] if change.new is None else [*self._history, change.old]

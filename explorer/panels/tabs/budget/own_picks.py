"""Picks that the user makes, by clicking or by pasting a list, and the way back from them."""

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.analysis.budget.picks import PickKind
from explorer.analysis.budget.ties.functions import own_ties
from explorer.analysis.budget.ties.kinds import TieKind
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.vertex_names import names_of
from explorer.panels.widgets import controls
from explorer.panels.widgets.finder import pasted_vertices
from explorer.panels.widgets.values import People


class OwnPicks(People):
    """``value`` is None while the method's picks are shown. Ties are pairs of labels.

    ``guarded`` wraps a handler so that its errors are shown on the page.
    """

    def __init__(self, kind: PickKind, guarded: Callable[[Callable[[Any], object]], Any]) -> None:
        super().__init__()
        self._kind, self._history = kind, list[Any]()
        self._verb = verb = "anchor" if kind.grows else "remove"
        self._hint = controls.hint()
        self.first_end: int | None = None
        """The vertex that was clicked as one end of a tie, while the other is awaited."""
        self.undo = controls.button("Undo", self._take_back)
        self.reset = controls.button("Reset", self.forget, tooltip="Back to the method's picks")
        self.clear = controls.button(
            "Clear", lambda: self.assign("picks", []), tooltip="Take away all picks"
        )
        self.buttons = controls.column(
            self._hint,
            controls.row(self.undo, self.reset, self.clear),
            classes=["ce-explained"],
        )
        self.text = widgets.Textarea(
            description=f"Paste a list to {verb}", placeholder="Ids or names, one a line", rows=3
        )
        self.take = controls.button("Try these", lambda: guarded(self._paste)(self.text.value))
        self.paste_box = controls.column(
            controls.field(self.text), self.take, classes=["ce-explained"]
        )
        self.follow(kind)

    def follow(self, kind: PickKind) -> None:
        """Take picks of this kind from now on."""
        self._kind, self.first_end = kind, None
        action = f"any to {self._verb} them"
        if isinstance(kind, TieKind):
            action = "two to tie them" if kind.grows else "a tie to cut it"
        self._hint.text = f"What if? Click {action}."
        controls.set_visible(self.paste_box, not isinstance(kind, TieKind))

    def await_other_end(self, vertex: int) -> None:
        self.first_end = vertex
        self._hint.text = f"Now click the other end of {names_of(self.graph, [vertex])[0]}'s tie."

    def assign(self, name: str, value: Any) -> None:
        if value is None or not isinstance(self._kind, TieKind):
            super().assign(name, value)
        else:
            self.value = self._kind.labels(
                self.graph, own_ties(self.graph, self._kind, value, name)
            )

    def surviving(self, value: Any) -> Any:
        if not value or not isinstance(self._kind, TieKind):
            return super().surviving(value)
        kept = []
        for pair in value:
            with suppress(InputError):
                own_ties(self.graph, self._kind, [pair], "picks")
                kept.append(pair)
        return value if len(kept) == len(value) else kept or None

    @property
    def ids(self) -> list[int]:
        """The picks as the budget driver numbers them."""
        if isinstance(self._kind, TieKind):
            return own_ties(self.graph, self._kind, self.value or (), "picks")
        return self.vertices

    def set_graph(self, graph: Graph | None) -> None:
        super().set_graph(graph)
        self._history = []

    def toggle(self, pick: Any, of_method: list[Any]) -> None:
        """The first click starts from the method's picks."""
        picks = of_method if self.value is None else self.value
        self.assign("picks", [one for one in picks if one != pick] + [pick] * (pick not in picks))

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

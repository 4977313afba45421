"""The chosen people, each on a button that lets them go."""

from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.panels.widgets import controls
from explorer.views.scene import names_of

_MOST_BUTTONS = 8


class Chosen(widgets.HBox):
    """``value`` is set to one label or several, and holds them as a sorted tuple."""

    value: Any = traitlets.Any(())

    def __init__(self) -> None:
        self.graph: Any = None
        self._buttons = [
            controls.button("", partial(self._let_go, place), layout={"max_width": "100%"})
            for place in range(_MOST_BUTTONS)
        ]
        self._more = controls.hint()
        super().__init__(
            [*self._buttons, self._more], _dom_classes=("ce-row",), layout={"flex": "1 1 0"}
        )
        self._show()

    def set_graph(self, graph: Graph | None) -> None:
        self.value = ()
        self.graph = graph

    def toggle(self, label: Label) -> None:
        """The last person stays, as a group must be around somebody."""
        self.value = tuple(set(self.value) ^ {label}) or self.value

    def _let_go(self, place: int) -> None:
        if place < len(self.value):
            self.toggle(self.value[place])

    @traitlets.validate("value")
    def _known_labels(self, proposal: Any) -> tuple[Label, ...]:
        if self.graph is None:
            return ()
        names = self.graph.names
        return tuple(names.of(names.vertices(proposal.value, "query")))

    @traitlets.observe("value")
    def _show(self, _change: Any = None) -> None:
        labels = self.value[:_MOST_BUTTONS]
        names = names_of(self.graph, self.graph.names.vertices(labels, "query")) if labels else []
        is_alone = len(self.value) == 1
        for button, name in zip(self._buttons, names, strict=False):
            button.description = f"★ {name}" if is_alone else f"{name} ✕"
            button.tooltip = "" if is_alone else f"Leave out {name}"
        for place, button in enumerate(self._buttons):
            controls.set_visible(button, place < len(names))
        unseen = len(self.value) - len(names)
        self._more.text = f"and {unseen:,} more" if unseen else ""

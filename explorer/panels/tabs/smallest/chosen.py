"""The chosen people, each on a button that lets them go."""

from functools import partial
from typing import Any

import ipywidgets as widgets
import traitlets

from explorer.graph.labels import Label
from explorer.graph.vertex_names import names_of
from explorer.panels.widgets import controls
from explorer.panels.widgets.values import People

_MOST_BUTTONS = 8


class Chosen(People, widgets.HBox):
    """``value`` is a list of labels, or None."""

    def __init__(self) -> None:
        self._buttons = [
            controls.button("", partial(self._let_go, place), layout={"max_width": "100%"})
            for place in range(_MOST_BUTTONS)
        ]
        self._more = controls.hint()
        super().__init__(
            [*self._buttons, self._more], _dom_classes=("ce-row",), layout={"flex": "1 1 0"}
        )
        self._show()

    def toggle(self, label: Label) -> None:
        """The last person stays, as a group must be around somebody."""
        chosen = self.value or []
        self.value = [one for one in chosen if one != label] + [label] * (
            label not in chosen
        ) or chosen

    def _let_go(self, place: int) -> None:
        if place < len(self.value or ()):
            self.toggle(self.value[place])

    @traitlets.observe("value")
    def _show(self, _change: Any = None) -> None:
        vertices = self.vertices
        names = names_of(self.graph, vertices[:_MOST_BUTTONS]) if vertices else []
        is_alone = len(vertices) == 1
        for button, name in zip(self._buttons, names, strict=False):
            button.description = f"★ {name}" if is_alone else f"{name} ✕"
            button.tooltip = "" if is_alone else f"Leave out {name}"
        for place, button in enumerate(self._buttons):
            controls.set_visible(button, place < len(names))
        unseen = len(vertices) - len(names)
        self._more.text = f"and {unseen:,} more" if unseen else ""

"""What ``.show()`` returns."""

from collections.abc import Hashable
from typing import Any

from explorer.panels.framework.display import WithStill
from explorer.panels.widgets import controls
from explorer.panels.widgets.graph_view import GraphView
from explorer.views.appearance import styled
from explorer.views.registry import view_of
from explorer.views.scene import Scene


class ResultView(WithStill):
    """The sentence of a result, or of a graph, over its interactive picture."""

    def __init__(self, result: Any, colour_by: Hashable = None, size_by: Hashable = None) -> None:
        view, columns = view_of(result), {"colour_by": colour_by, "size_by": size_by}
        scene = view.scene()
        styled(scene, view.graph, colour_by, size_by)  # The widget passes over a wrong column.
        self.result, self._sentence = result, view.sentence
        self._view = GraphView()
        self._view.appearance = {key: str(c) for key, c in columns.items() if c is not None}
        self._view.set_graph(view.graph)
        self._view.show(scene)
        super().__init__([controls.Text(view.sentence, "ce-sentence"), self._view])

    def still(self) -> tuple[Scene, str]:
        return self._view.drawn, self._sentence

"""Results and panels in a notebook cell."""

import sys
from collections.abc import Hashable
from html import escape
from typing import Any

from IPython.display import display

from explorer.panels.widgets import controls
from explorer.panels.widgets.graph_view import GraphView
from explorer.panels.widgets.theme import Root
from explorer.views.appearance import styled
from explorer.views.network import embedded
from explorer.views.registry import view_of
from explorer.views.scene import Scene

_STILL_DPI = 96
_NO_CONTROLS_IN_COLAB = (
    "The controls are left out, because Colab does not show what widgets compute in the "
    "background. Change the arguments and run the cell again, or use JupyterLab."
)


class WithStill(Root):
    """In a cell it is followed by a still picture, which the stylesheet hides while it is live.

    So a notebook that is read without a kernel still shows its graphs.
    """

    _has_controls = True

    def still(self) -> tuple[Scene, str]:
        """The scene to keep in the notebook, and its title."""
        raise NotImplementedError

    def display_live(self) -> None:
        """Display the widget alone. With no text to fall back on, nbconvert leaves it out."""
        view = {"version_major": 2, "version_minor": 0, "model_id": self.model_id}
        display({"application/vnd.jupyter.widget-view+json": view}, raw=True)

    def _ipython_display_(self, **_options: Any) -> None:
        if "google.colab" in sys.modules:
            self._display_without_widgets()
            return
        self.add_class("ce-with-still")
        self.display_live()
        from explorer.views.charts import png_of
        from explorer.views.picture import picture_of

        scene, title = self.still()
        png = png_of(picture_of(scene, title), dpi=_STILL_DPI)
        display({"image/png": png, "text/plain": title}, raw=True)

    def _display_without_widgets(self) -> None:
        """The sentence and the interactive graph as plain HTML, which needs no kernel."""
        scene, title = self.still()
        note = f"<p>{_NO_CONTROLS_IN_COLAB}</p>" if self._has_controls else ""
        html = f"<p><b>{escape(title)}</b></p>{embedded(scene)}{note}"
        display({"text/html": html, "text/plain": title}, raw=True)


class ResultView(WithStill):
    """The sentence of a result, or of a graph, over its interactive picture."""

    _has_controls = False

    def __init__(self, result: Any, colour_by: Hashable = None, size_by: Hashable = None) -> None:
        view, columns = view_of(result), {"colour_by": colour_by, "size_by": size_by}
        scene = view.scene()
        styled(scene, view.graph, colour_by, size_by)  # The widget passes over a wrong column.
        self.result, self._sentence = result, view.sentence
        self._view = GraphView()
        self._view.appearance = {key: str(c) for key, c in columns.items() if c is not None}
        self._view.set_graph(view.graph)
        self._view.show(scene)
        super().__init__([controls.Text(view.sentence, "ce-sentence"), self._view], "ce-result")

    def still(self) -> tuple[Scene, str]:
        return self._view.drawn, self._sentence

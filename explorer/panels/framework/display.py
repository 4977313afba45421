"""Results and panels in a notebook cell."""

from typing import Any

from IPython.display import display

from explorer.analysis.result import Result
from explorer.panels.widgets import controls
from explorer.panels.widgets.graph_view import GraphView
from explorer.panels.widgets.theme import Root
from explorer.views.dispatch import scene_of
from explorer.views.scene import Scene

_STILL_DPI = 96


class WithStill(Root):
    """In a cell it is followed by a still picture, which the stylesheet hides while it is live.

    So a notebook that is read without a kernel still shows its graphs.
    """

    def still(self) -> tuple[Scene, str]:
        """The scene to keep in the notebook, and its title."""
        raise NotImplementedError

    def _ipython_display_(self) -> None:
        self.add_class("ce-with-still")
        display(self._repr_mimebundle_(), raw=True)
        from explorer.views.charts import png_of
        from explorer.views.picture import picture_of

        scene, title = self.still()
        png = png_of(picture_of(scene, title), dpi=_STILL_DPI)
        display({"image/png": png, "text/plain": title}, raw=True)


class ResultView(WithStill):
    """A result's sentence over its interactive graph."""

    def __init__(self, result: Result) -> None:
        self.result = result
        self._view = GraphView()
        self._view.set_graph(result.graph)
        self._view.show(scene_of(result))
        super().__init__([controls.Text(result.summary, "ce-sentence"), self._view])

    def still(self) -> tuple[Scene, str]:
        return self._view.scene, self.result.summary


def show(result: Result) -> Any:
    return ResultView(result)

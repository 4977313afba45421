"""The chart of harm against degree, whose points select vertices and show the selection."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.graph import Graph
from explorer.panels.widgets.gallery import image_of
from explorer.panels.widgets.sweep import ChartWithPoints

_NOBODY = np.empty(0, np.int64)


class Drawn(NamedTuple):
    chart: dict[str, Any]
    point_of: np.ndarray


class HarmChart(ChartWithPoints):
    """``on_select`` gets the vertices of the point that the user chose."""

    def __init__(self, on_select: Callable[[list[int]], object]) -> None:
        super().__init__()
        self._point_of = _NOBODY
        self.on_msg(
            lambda _, point, __: on_select(np.flatnonzero(self._point_of == point).tolist())
        )

    @staticmethod
    def draw(graph: Graph, scores: pd.DataFrame) -> Drawn | None:
        """The slow step, for a worker thread. A rule that gives no harm has no chart."""
        from explorer.views.overview.harm import harm_chart
        from explorer.views.sweep import point_places

        if "spare" not in scores:
            return None
        columns = scores[["followers_if_lost", "inside"]].reindex(graph.table.index)
        figure, points, point_of = harm_chart(graph, *(c.to_numpy() for _, c in columns.items()))
        return Drawn({"image": image_of(figure), "points": point_places(points)}, point_of)

    def show(self, drawn: Drawn | None) -> None:
        self.chart, self._point_of = drawn or ({"image": "", "points": []}, _NOBODY)

    def mark(self, vertices: list[int]) -> None:
        self.chosen = np.unique(self._point_of[vertices]).tolist() if len(self._point_of) else []

"""Harm against degree: the best connected are often not those whose loss costs most."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from explorer.graph import Graph
from explorer.graph.vertex_names import names_of
from explorer.views.charts import chart_row, describe, say, whole_ticks
from explorer.views.palette import BLUE, INK
from explorer.views.sweep import Point

_SIZE = (3.9, 3.5)
"""It stands beside the table."""
_MOST_NAMED = 3
_LOG_FROM_DEGREE = 100


class HarmChart(NamedTuple):
    """Vertices with the same degree and harm share a point. Those outside the core have -1."""

    figure: Figure
    points: list[Point]
    point_of: np.ndarray


def harm_chart(graph: Graph, harm: np.ndarray, inside: np.ndarray) -> HarmChart:
    """``harm`` is how many follow each vertex out of the core."""
    naming, members = graph.naming, np.flatnonzero(inside)
    words = "Harm against degree", f"{naming.friend}s", "followers if lost"
    figure = chart_row(lambda axes: describe(axes, *words), size=_SIZE)
    axes, point_of = figure.axes[0], np.full(graph.n, -1)
    if not len(members):
        say(axes, "The core is empty.")
        return HarmChart(figure, [], point_of)
    pairs = np.column_stack([harm[members], graph.degrees()[members]])
    distinct, first, places, counts = np.unique(pairs, True, True, True, axis=0)
    point_of[members] = places.ravel()
    y, x = distinct.T
    axes.scatter(x, y, 14 + 7 * np.log2(counts), BLUE, alpha=0.55, linewidths=0, clip_on=False)
    whole_ticks(axes.xaxis, axes.yaxis)
    if x.max() >= _LOG_FROM_DEGREE and x.min() > 0:
        axes.set_xscale("log")
    axes.set_ylim(0, max(y.max(), 1) * 1.12)

    names = [
        name if count == 1 else f"{name} and {count - 1:,} more"
        for name, count in zip(names_of(graph, members[first]), counts.tolist(), strict=True)
    ]
    points = [
        Point(axes, degree, lost, row, caption=f"{name}: {naming.friends(degree)}, {lost:,} follow")
        for row, (name, (lost, degree)) in enumerate(zip(names, distinct.tolist(), strict=True))
    ]
    _name_the_worst(axes, points, names)
    return HarmChart(figure, points, point_of)


def _name_the_worst(axes: Axes, points: list[Point], names: list[str]) -> None:
    """At each of the greatest harms, the least connected: that is the one who surprises."""
    first_at = {point.y: point for point in reversed(points) if point.y}
    ceiling = np.inf
    for point in list(first_at.values())[:_MOST_NAMED]:
        if point.y <= ceiling:
            ceiling = point.y - 0.06 * points[-1].y
            across = (axes.transScale + axes.transLimits).transform((point.x, point.y))[0]
            offset, align = ((-6, -3), "right") if across > 0.45 else ((-3, 5), "left")
            look: dict[str, Any] = {
                "textcoords": "offset points",
                "ha": align,
                "color": INK,
                "size": 8.5,
            }
            axes.annotate(names[point.row], (point.x, point.y), offset, **look)

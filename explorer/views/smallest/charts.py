"""The two bounds closing in, and a group beside the other communities around the same people."""

import textwrap
from collections.abc import Sequence
from functools import cache, partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter, LogLocator, NullFormatter

from explorer.analysis.smallest.comparison import Community, compare
from explorer.analysis.smallest.result import SmallestGroup
from explorer.control import Run
from explorer.views.charts import Drawing, add_legend, describe, say, whole_ticks
from explorer.views.palette import BLUE, GREEN, GREY, INK, ORANGE, PALE, PURPLE

_NO_GROUP = "There is no group."
_MOST_MARKERS = 12
_LINEAR_UP_TO = 8
"""A size axis turns logarithmic when its top is more than this many times its bottom."""


def charts_of(result: SmallestGroup, cancel: Any = None) -> dict[str, Drawing]:
    @cache
    def rivals() -> list[Community]:
        run = Run(cancel=cancel)
        return run.execute(lambda: compare(result, run))

    many = result.graph.naming.many
    return {
        "bounds": partial(draw_bounds, result=result),
        "sizes": lambda axes: _draw_sizes(axes, rivals(), many),
        "closeness": lambda axes: _draw_closeness(axes, rivals()),
    }


def comparisons(communities: Sequence[Community], many: str) -> list[Drawing]:
    return [
        partial(_draw_sizes, communities=communities, many=many),
        partial(_draw_closeness, communities=communities),
    ]


def draw_bounds(axes: Axes, result: SmallestGroup) -> None:
    if not result.vertices:
        describe(axes, "The bounds close in")
        say(axes, _NO_GROUP)
        return
    seconds, lower, upper = result.trace.to_numpy(float).T
    is_quick = seconds[-1] < 1
    time = seconds * (1000 if is_quick else 1)
    unit = "milliseconds" if is_quick else "seconds"
    describe(axes, "The bounds close in", f"{unit} of search", result.graph.naming.many)
    axes.fill_between(time, lower, upper, step="post", color=BLUE, alpha=0.1, linewidth=0)
    for values, colour, marker, caption in (
        (upper, BLUE, "o", f"Best group: {upper[-1]:,.0f}"),
        (lower, ORANGE, "^", f"None is under {lower[-1]:,.0f}"),
    ):
        changes = [0, *(np.flatnonzero(np.diff(values)) + 1).tolist()]
        (line,) = axes.step(time, values, where="post", color=colour, linewidth=2, label=caption)
        line.set(marker=marker, markersize=4, markevery=[*changes[:_MOST_MARKERS], len(time) - 1])
    if result.method == "psa" and result.c > 1 and result.c * lower[0] < 2 * upper[0]:
        caption = f"Good enough at c = {result.c:g}"
        axes.step(time, result.c * lower, ":", where="post", color=GREY, label=caption)

    top = max(float(np.max(line.get_ydata())) for line in axes.lines)
    if top > _LINEAR_UP_TO * lower[0]:
        axes.set_yscale("log")
        axes.set_ylim(lower[0] / 1.3, top * (top / lower[0]) ** 0.4)
        axes.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        axes.yaxis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.0f}"))
        axes.yaxis.set_minor_formatter(NullFormatter())
    else:
        span = max(top - lower[0], 2)
        axes.set_ylim(max(lower[0] - 0.15 * span, 0), top + 0.45 * span)
        whole_ticks(axes.yaxis)
    if 2 * time[0] < time[-1]:  # Else the whole search would be a speck at the right.
        axes.set_xlim(left=0)
    axes.locator_params(axis="x", nbins=5)
    add_legend(axes, loc="upper right", labelspacing=0.25, borderaxespad=0)


def _draw_sizes(axes: Axes, communities: Sequence[Community], many: str) -> None:
    if not _name_rows(axes, f"How many {many}?", communities):
        return
    sizes = [community.size for community in communities]
    bars = axes.barh(range(len(sizes)), sizes, 0.6, color=[BLUE] + [PALE] * (len(sizes) - 1))
    axes.bar_label(bars, [f"{size:,}" for size in sizes], padding=3, color=INK, fontsize=9)
    if max(sizes) > _LINEAR_UP_TO**2 * min(sizes):
        axes.set(xscale="log", xlim=(1, max(sizes) ** 1.25))
        axes.set_xlabel(f"{many}, on a logarithmic scale")
    else:
        axes.set(xlim=(0, max(sizes) * 1.2), xlabel=many)
        whole_ticks(axes.xaxis)


def _draw_closeness(axes: Axes, communities: Sequence[Community]) -> None:
    if not _name_rows(axes, "How close-knit?", communities):
        return
    rows = np.arange(len(communities))
    densities = [community.density for community in communities]
    clusterings = [community.clustering for community in communities]
    axes.barh(rows - 0.17, densities, 0.32, color=GREEN, label="Density")
    axes.barh(rows + 0.17, clusterings, 0.32, color=PURPLE, label="Clustering")
    axes.set(xlim=(0, 1), xticks=[0, 0.5, 1])
    add_legend(axes, loc="upper center", bbox_to_anchor=(0.5, -0.08), ncols=2)


def _name_rows(axes: Axes, title: str, communities: Sequence[Community]) -> bool:
    """Start a chart with a row for each community, or say that there are none."""
    describe(axes, title)
    if not communities:
        say(axes, _NO_GROUP)
        return False
    titles = [
        textwrap.fill(community.title, 14, break_on_hyphens=False) for community in communities
    ]
    axes.set(yticks=range(len(titles)), yticklabels=titles, ylim=(len(titles) - 0.5, -0.5))
    axes.grid(axis="y", visible=False)
    axes.grid(axis="x", color=GREY, alpha=0.25, linewidth=0.7)
    return True

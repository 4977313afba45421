"""How degrees and depths are spread over a network."""

from functools import partial

import numpy as np
from matplotlib.axes import Axes

from explorer.graph import Graph
from explorer.rules import Rule
from explorer.views.charts import Drawing, add_legend, describe, say, whole_ticks
from explorer.views.overview.picture import depth_name
from explorer.views.palette import BLUE, VERMILION, depth_colour
from explorer.words import number

SMALL_SIZE = (3.2, 2.4)
"""Four fit side by side."""
_LOG_FROM_RATIO = 200
"""Counts that differ by more than this get a log scale, or the small ones would vanish."""
_MOST_BARS = 150


def charts_of(rule: Rule) -> dict[str, Drawing]:
    many = rule.graph.naming.many
    return {
        "size": partial(draw_sizes, rule=rule),
        "degrees": partial(draw_degrees, graph=rule.graph),
        "depths": lambda axes: draw_depths(axes, rule.depths(), depth_name(rule), many),
    }


def draw_degrees(axes: Axes, graph: Graph) -> None:
    naming, degrees = graph.naming, graph.degrees()
    describe(axes, "Degrees", f"at least this many {naming.friend}s", naming.many)
    values, counts = np.unique(degrees[degrees > 0], return_counts=True)
    if not len(values):
        say(axes, "There are no ties.")
        return
    at_least = np.cumsum(counts[::-1])[::-1]
    axes.plot(values, at_least, color=BLUE, marker="o", markersize=2.5, linewidth=1.2)
    whole_ticks(axes.xaxis, axes.yaxis)
    if values[-1] >= 100:
        axes.set_xscale("log")
    _scale_counts(axes, at_least)


def draw_depths(axes: Axes, depths: np.ndarray, name: str, counted: str) -> None:
    """How many vertices have each core number, or how many ties each truss number."""
    values, counts = np.unique(depths, return_counts=True)
    top = f", up to {number(values[-1].item())}" if len(values) else ""
    describe(axes, f"{name.capitalize()}s{top}", name, counted)
    if not len(values):
        say(axes, f"There are no {counted}.")
        return
    span, step = values[-1] - values[0] or 1, 1
    if span > _MOST_BARS or (values % 1).any():
        counts, ends = np.histogram(depths, _MOST_BARS // 4)
        step = ends[1] - ends[0]
        values, counts = ends[:-1][counts > 0] + step / 2, counts[counts > 0]
    colours = [depth_colour((value - values[0]) / span) for value in values]
    # One collection draws far faster than a bar for each value.
    axes.vlines(values, 0, counts, colours, lw=np.clip(130 / (span / step + 2), 0.8, 22))
    axes.set_xlim(values[0] - 0.6 * step - span / 50, values[-1] + 0.6 * step + span / 50)
    whole_ticks(axes.yaxis, *[axes.xaxis] * bool(step >= 1))
    _scale_counts(axes, counts)


def draw_sizes(axes: Axes, rule: Rule) -> None:
    describe(axes, f"Size of the k-{rule.noun}", "k", rule.graph.naming.many)
    ks, counts = np.unique(rule.depths(), return_counts=True)
    if not len(ks):
        say(axes, "The network is empty.")
        return
    sizes = np.cumsum(counts[::-1])[::-1]
    axes.plot(ks, sizes, color=BLUE, drawstyle="steps-pre", linewidth=1.6)
    whole_ticks(axes.yaxis, *[axes.xaxis] * bool(ks[-1] >= 2))
    _scale_counts(axes, sizes)
    if isinstance(k := rule.k, int | float) and 0 < k <= ks[-1]:
        size = sizes[np.searchsorted(ks, k)]
        axes.plot([min(k, ks[0]), ks[0]], sizes[[0, 0]], color=BLUE, linewidth=1.6)
        axes.plot(k, size, "o", color=VERMILION, clip_on=False, label=f"{size:,} at k={number(k)}")
        add_legend(axes, handlelength=0, markerscale=0, labelcolor=VERMILION)


def _scale_counts(axes: Axes, counts: np.ndarray) -> None:
    if counts.max() > _LOG_FROM_RATIO * counts.min():
        axes.set_yscale("log")
        axes.set_ylim(0.7, counts.max() * 2)
    else:
        axes.set_ylim(0, counts.max() * 1.12)

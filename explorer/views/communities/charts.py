"""Charts of (k,r)-cores: their sizes, what they cover, and how they compare with looser models."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes

from explorer.analysis.communities.comparison import Group, looser_models
from explorer.analysis.communities.cores import diverse_kr_cores, top_kr_cores
from explorer.analysis.communities.diverse import greedy_cover
from explorer.analysis.communities.result import CommunitiesResult
from explorer.control import Run, Stopped
from explorer.kernels.common.atomics import new_stop_flag
from explorer.views.charts import Drawing, add_legend, describe, say, whole_ticks
from explorer.views.communities.names import community_names
from explorer.views.network import short_label
from explorer.views.palette import BLUE, GREY, INK, ORANGE, PALE, series_colour

USUAL_L = 10
_MOST_BARS, _MOST_NAMED = 40, 12
_SECONDS_PER_SEARCH = 3.0
"""A chart's own searches stop here, and its legend says so."""
_NOTHING = "No community at this setting"


def charts_of(
    result: CommunitiesResult, l: int | None = None, cancel: Any = None
) -> dict[str, Drawing]:
    """``l`` is for a result that has none of its own."""
    l = result.parameters.get("l", l or USUAL_L)
    return {
        "sizes": partial(_draw_sizes, result=result),
        "coverage": partial(_draw_coverage, result=result, l=l, cancel=cancel),
        "models": partial(_draw_models, result=result, cancel=cancel),
    }


def _draw_sizes(axes: Axes, result: CommunitiesResult) -> None:
    sizes, many = result.sizes, result.graph.naming.many
    if 0 < len(sizes) == len(result.featured) <= _MOST_NAMED:
        describe(axes, "Size of each community", many)
        names = list(map(short_label, community_names(result, result.featured).values()))
        axes.barh(range(len(sizes)), sizes, 0.7, color=list(map(series_colour, result.featured)))
        axes.set(yticks=range(len(sizes)), yticklabels=names, ylim=(max(len(sizes), 3) - 0.5, -0.5))
        axes.grid(visible=False)
        return whole_ticks(axes.xaxis)
    if len(sizes) > _MOST_BARS:
        describe(axes, f"Sizes of {len(sizes):,} communities", f"{many} in it", "communities")
        width = -(-int(sizes[0] - sizes[-1] + 1) // _MOST_BARS)
        bins = np.arange(sizes[-1], sizes[0] + width + 1, width) - 0.5
        axes.hist(sizes, bins.tolist(), color=BLUE, rwidth=0.85)
    else:
        describe(axes, "Size of each community", "community", many)
        if not len(sizes):
            return say(axes, _NOTHING)
        colours = {place: series_colour(series) for series, place in enumerate(result.featured)}
        places = range(len(sizes))
        axes.bar(np.add(places, 1), sizes, 0.7, color=[colours.get(p, PALE) for p in places])
        spare = max(0, 5 - len(sizes)) / 2
        axes.set_xlim(0.4 - spare, len(sizes) + 0.6 + spare)
    whole_ticks(axes.xaxis, axes.yaxis)
    return None


def _draw_coverage(axes: Axes, result: CommunitiesResult, l: int, cancel: Any) -> None:
    covered_ones = f"{result.graph.naming.many} covered"
    describe(axes, "The largest against the most diverse", "communities taken", covered_ones)
    if not result.found:
        say(axes, _NOTHING)
        return
    _, graph, k, r, sim, _ = result.problem
    lines = [("Diverse", diverse_kr_cores, BLUE, "o"), ("Top", top_kr_cores, ORANGE, "s")]
    for name, search, colour, marker in lines:
        found = result
        if result.function != search.__name__:
            limits = {"time_limit": _SECONDS_PER_SEARCH, "cancel": cancel}
            found = search(graph, k, r, sim, l, truss=result.problem.truss, **limits)
        cores = found.core_vertices
        if search is diverse_kr_cores:
            cores = greedy_cover(cores, l, graph.n, new_stop_flag())
        covered, counts = np.zeros(graph.n, np.bool_), [0]
        for core in cores:
            counts.append(counts[-1] + int(np.count_nonzero(~covered[core])))
            covered[core] = True
        label = f"{name} {l}: {counts[-1]:,}{' (stopped early)' * (found.status != 'complete')}"
        axes.plot(counts, color=colour, marker=marker, markersize=4 * (l <= 25), label=label)
    axes.set_ylim(bottom=0)
    whole_ticks(axes.xaxis, axes.yaxis)
    add_legend(axes)


def _draw_models(axes: Axes, result: CommunitiesResult, cancel: Any) -> None:
    describe(axes, "The largest group under each model", result.graph.naming.many)
    run = Run(cancel=cancel)
    try:
        groups = run.execute(lambda: looser_models(result.problem, run))
    except Stopped:
        say(axes, "Cancelled")
        return
    found = result.problem.noun + ", of those found" * (not result.holds_the_largest())
    groups[found] = Group(result.key_figures()["largest"], 1.0)
    sizes = [group.size for group in groups.values()]
    axes.barh(range(3), sizes, 0.36, color=[GREY, ORANGE, BLUE])
    for row, (name, (size, alike)) in enumerate(groups.items()):
        percent = "all" if alike == 1 else f"{min(alike, 0.99):.0%}" if alike >= 0.01 else "<1%"
        pairs = "pairs" if alike == 1 else "of pairs"
        text = f"{name}: {size:,}, {percent} {pairs} alike" if size else f"{name}: empty"
        axes.text(0, row - 0.25, text, color=INK, fontsize=9.5, va="bottom")
    axes.set(ylim=(2.4, -0.65), yticks=[], xlim=(0, max(*sizes, 1) * 1.02))
    axes.grid(visible=False)
    whole_ticks(axes.xaxis)

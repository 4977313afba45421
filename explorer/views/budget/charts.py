"""The charts of an answer: beside its rivals, over time, and the pruning that led to it."""

from collections.abc import Hashable, Mapping
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes

from explorer.analysis.budget.comparison import Side, compare_with_looser
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.what_if import WhatIf, rival
from explorer.analysis.explain.effect import Effect
from explorer.views.charts import Drawing, add_legend, describe, say, whole_ticks
from explorer.views.columns import column_kinds, groups_in, likeliest_group
from explorer.views.network import short_label
from explorer.views.palette import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION, YELLOW
from explorer.words import number

_CURVES = {
    "greedy": ("greedy", BLUE, "o"),
    "hubs": ("hubs", ORANGE, "s"),
    "degree": ("papers' degree", SKY, "P"),
    "support": ("papers' support", GREEN, "^"),
    "pagerank": ("PageRank", YELLOW, "X"),
    "betweenness": ("betweenness", YELLOW, "X"),
    "random": ("random", GREY, "v"),
}
"""Each method's caption, colour and marker. The papers' rules choose among fewer vertices than
"hubs" does, and so are often weaker than what an analyst would do."""
_ONLY_IF_ASKED = ("pagerank", "betweenness")
_MOST_GROUPS = 8
_MOST_MARKERS = 25
_MOST_BARS = 60

_rivals: WeakKeyDictionary[BudgetResult, dict[str, BudgetResult]] = WeakKeyDictionary()
_sides: WeakKeyDictionary[BudgetResult, tuple[Side, Side] | None] = WeakKeyDictionary()
"""Both are kept while the answer lives, as each what-if click draws them again."""


def charts_of(
    answer: BudgetResult, what_if: WhatIf | None = None, cancel: Any = None, group: Hashable = None
) -> dict[str, Drawing]:
    """``group`` is the column to count by. Each chart's numbers are computed when it is drawn."""
    shown, charts = what_if or answer, dict[str, Drawing]()
    if answer.gain_trace:
        charts["progress"] = partial(draw_progress, result=answer)
    charts["gain"] = lambda axes: _draw_gains(axes, answer, _rivals_of(answer, cancel), what_if)
    if not answer.gain_trace and len(answer.funnel()) > 1:
        charts["pruning"] = partial(_draw_funnel, result=answer)
    if answer.model.rule.looser() is not None and not isinstance(answer, WhatIf):
        charts["comparison"] = lambda axes: _draw_comparison(axes, _sides_of(answer, cancel))
    else:
        charts["cascade"] = lambda axes: _draw_cascade(axes, Effect.of(shown, cancel))
    if group not in column_kinds(answer.graph).groups:
        group = likeliest_group(answer.graph)
    if group is not None and shown.picks:
        charts["groups"] = partial(_draw_groups, result=shown, column=group)
    return charts


def _draw_gains(
    axes: Axes, answer: BudgetResult, rivals: Mapping[str, BudgetResult], what_if: WhatIf | None
) -> None:
    """Followers alone are compared, or any anchor from outside a truss would score.

    Picks that work together have no order, so a search's answer is a point and no curve.
    """
    has_costs, value = "costs" in answer.parameters, answer.model.value_name
    measure = f"followers' {value}" if value else "followers"
    describe(axes, "Followers against budget", "budget spent" if has_costs else "picks", measure)
    method = method_of(answer)
    points: list[tuple[BudgetResult, str, str, str]] = []
    if what_if is not None:
        points.append((what_if, "yours", PURPLE, "D"))
    if method and method not in (*_CURVES, "naive"):
        points.append((answer, method, VERMILION, "*"))
    ends = []
    for result, name, colour, marker in points:
        gain, size = result.follower_gain, 13 if marker == "*" else 7
        axes.plot(result.spent, gain, marker, color=colour, markersize=size, zorder=5, label=name)
        ends.append((gain, name, colour))
    curves = {**rivals, method: answer}
    for name in filter(curves.__contains__, _CURVES):
        result, (caption, colour, marker) = curves[name], _CURVES[name]
        axes.plot(
            np.append(0, result.steps["cost"].cumsum()),
            np.append(0, result.follower_gains),
            color=colour,
            marker=marker if len(result.picks) <= _MOST_MARKERS else "",
            markersize=3.5,
            linewidth=2 if name == "greedy" else 1.3,
            zorder={"greedy": 4, "hubs": 3.5}.get(name, 3),
            label=caption,
        )
        ends.append((result.follower_gain, caption, colour))
    top = max(axes.get_ylim()[1], 0 if value else 1) * 1.03
    whole_ticks(*[axes.yaxis] * bool(top >= 1), *[axes.xaxis] * (not has_costs))
    axes.set_ylim(-0.03 * top, top)
    _name_ends(axes, ends, top)


def _draw_groups(axes: Axes, result: BudgetResult, column: Hashable) -> None:
    describe(axes, f"Picks and followers by {short_label(str(column))}")
    codes, names = groups_in(result.graph, column)
    counts = np.column_stack(
        [
            np.bincount(codes[vertices] + 1, minlength=len(names) + 1)
            for vertices in (result.pick_vertices, result.follower_vertices)
        ]
    )
    order = np.argsort(-counts.sum(axis=1), kind="stable")[: np.count_nonzero(counts.any(axis=1))]
    captions = [short_label(names[row - 1]) if row else "no value" for row in order]
    counts = counts[order]
    if len(order) > _MOST_GROUPS:
        kept = _MOST_GROUPS - 1
        captions[kept:] = [f"{len(order) - kept:,} others"]
        counts = np.vstack([counts[:kept], counts[kept:].sum(axis=0)])
    rows, (picks, followers) = range(len(counts)), counts.T
    colour = BLUE if result.model.kind.grows else ORANGE
    axes.barh(rows, picks, 0.65, color=VERMILION, label="picks" if picks.any() else None)
    bars = axes.barh(rows, followers, 0.65, picks, color=colour, label="followers")
    written = [f"{a:,} + {b:,}" if a else f"{b:,}" for a, b in counts.tolist()]
    axes.bar_label(bars, written, padding=3, color=INK, fontsize=8.5)
    axes.set(yticks=rows, yticklabels=captions, ylim=(max(len(rows), 4) - 0.5, -0.5))
    axes.set(xlim=(0, 1.3 * counts.sum(axis=1).max(initial=1)), xticks=[])
    axes.grid(visible=False)
    add_legend(axes, loc="upper left", bbox_to_anchor=(0, 0), ncols=2)


def draw_progress(axes: Axes, result: BudgetResult, now: float = 0.0) -> None:
    describe(axes, "Gain over time", "seconds", "gain")
    seconds, gains = (list(column) for column in zip(*result.gain_trace, strict=True))
    end = max(seconds[-1] * 1.1, result.stats.get("seconds", now), 0.01)
    best = "best possible" if result.optimal else "best found"
    axes.step([*seconds, end], [*gains, gains[-1]], where="post", color=VERMILION, linewidth=2)
    axes.plot(seconds, gains, "o", color=VERMILION, markersize=3.5, label=f"{best}: {gains[-1]:,}")
    axes.axhline(gains[0], color=BLUE, linestyle="--", label=f"greedy, to beat: {gains[0]:,}")
    top = max(gains[-1], 1)
    bound = result.upper_bound
    if method_of(result) == "exact" and bound is not None and gains[-1] < bound <= 3 * top:
        axes.axhline(bound, color=INK, linestyle=":", label=f"proved limit: {bound:,}")
        top = bound
    axes.set(xlim=(0, end), ylim=(0, top * 1.12))
    whole_ticks(axes.yaxis)
    add_legend(axes, labelspacing=0.2)


def _draw_funnel(axes: Axes, result: BudgetResult) -> None:
    """Widths are logarithmic, as pruning often leaves one vertex in a thousand."""
    describe(axes, "Pruning: what greedy had to try", f"{result.graph.naming.many} (logarithmic)")
    captions, counts = zip(*result.funnel(), strict=True)
    if not counts[0]:
        say(axes, "The network is empty.")
        return
    rows, widths = range(len(counts)), np.log1p(counts)
    axes.barh(rows, widths, 0.42, color=[*[SKY] * (len(counts) - 1), BLUE])
    for row, caption, count, width in zip(rows, captions, counts, widths, strict=True):
        axes.text(0, row - 0.27, caption, color=INK, fontsize=8.5, va="bottom")
        axes.text(width, row, f" {count:,}", color=INK, fontsize=9, va="center", weight="bold")
    _bare(axes, widths[0] * 1.25, len(counts))


def _draw_cascade(axes: Axes, effect: Effect) -> None:
    """The player's steps as bars."""
    many = effect.rule.graph.naming.many
    if effect.collapses:
        describe(axes, "How the collapse spreads", "round", f"{many} leaving")
        turns = effect.after.wave[effect.followers]
    else:
        describe(axes, "How deep the support travels", "layer of the peeling", f"{many} staying")
        turns = effect.before.wave[effect.followers]
    if not len(turns):
        say(axes, "There are no followers.")
        return
    counts = np.bincount(turns)[1:]
    colour = ORANGE if effect.collapses else BLUE
    if len(counts) <= _MOST_BARS:
        axes.bar(np.arange(1, len(counts) + 1), counts, 0.75, color=colour)
    else:
        axes.stairs(counts, np.arange(len(counts) + 1) + 0.5, fill=True, color=colour)
    axes.set_xlim(0.4, max(len(counts), 4) + 0.6)
    whole_ticks(axes.xaxis, axes.yaxis)


def _draw_comparison(axes: Axes, sides: tuple[Side, Side] | None) -> None:
    """Figures 7 and 8 of the paper on anchored trusses. Each pair of bars has its own scale."""
    if sides is None:
        say(axes, "Cancelled")
        return
    describe(axes, f"The {sides[1].name} against the {sides[0].name}")
    measures = {
        "Greedy's followers, as a share of the size": ("relative_gain", "{:.1%}"),
        "Clustering": ("clustering", "{:.2f}"),
        "Modularity": ("modularity", "{:.3f}"),
    }
    for row, (caption, (measure, pattern)) in enumerate(measures.items()):
        values = np.array([getattr(side, measure) for side in sides], float)
        widths = np.nan_to_num(values).clip(0)
        widths /= widths.max() or 1
        axes.text(0, row - 0.3, caption, color=INK, fontsize=8.5, va="bottom")
        places = row + np.array([-0.14, 0.14])
        axes.barh(places, widths, 0.24, color=(GREY, GREEN))
        for side, value, width, y in zip(sides, values, widths, places, strict=True):
            written = "undefined" if np.isnan(value) else pattern.format(value)
            axes.text(width, y, f" {side.name}: {written}", color=INK, fontsize=8.5, va="center")
    _bare(axes, 1.55, len(measures))


def method_of(result: BudgetResult) -> str:
    method = "" if isinstance(result, WhatIf) else result.parameters.get("method", "greedy")
    is_for_doubt = result.doubt is not None and method not in ("", *result.model.baselines)
    return "for doubt" if is_for_doubt else method


def _name_ends(axes: Axes, ends: list[tuple[float, str, str]], top: float) -> None:
    """Write each series' name in the margin at the height of its gain, where no curve can cross."""
    ends, gap = sorted(ends), 0.09
    heights: list[float] = []
    for gain, _, _ in ends:
        heights.append(max([gain / top + 0.03, *(below + gap for below in heights)]))
    for above, ((gain, name, colour), height) in enumerate(
        zip(ends[::-1], heights[::-1], strict=True)
    ):
        place = 1.02, min(height, 1 - gap * above)
        words = axes.annotate(
            f"{name} {number(gain)}", place, xycoords="axes fraction", va="center"
        )
        words.set(color=colour, fontsize=8.5, fontweight="bold")


def _bare(axes: Axes, width: float, rows: int) -> None:
    """For horizontal bars that carry their own captions."""
    axes.set(xticks=[], yticks=[], xlim=(0, width), ylim=(rows - 0.6, -0.7))
    axes.spines["bottom"].set_visible(False)


def _sides_of(answer: BudgetResult, cancel: Any) -> tuple[Side, Side] | None:
    if _sides.get(answer) is None:
        _sides[answer] = compare_with_looser(answer, cancel)
    return _sides[answer]


def _rivals_of(answer: BudgetResult, cancel: Any) -> dict[str, BudgetResult]:
    """Greedy and the quick baselines, less the one that gave the answer."""
    known = _rivals.setdefault(answer, {})
    for name in ("greedy", *answer.model.baselines):
        if name not in (*known, *_ONLY_IF_ASKED, method_of(answer)):
            result = rival(answer, name, cancel)
            if result.status != "complete":
                break
            known[name] = result
    return dict(known)

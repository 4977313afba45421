"""The charts of an answer: beside its rivals, over time, and the pruning that led to it."""

from collections.abc import Iterator, Mapping
from functools import partial
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from explorer.analysis.budget.comparison import Side, compare_core_and_truss
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.what_if import WhatIf, rival
from explorer.analysis.explain.effect import Effect
from explorer.views.charts import Drawing, add_legend, chart_row, describe, say, whole_ticks
from explorer.views.palette import BLUE, GREEN, GREY, INK, ORANGE, PURPLE, SKY, VERMILION

_LOOKS = {
    "greedy": (BLUE, "o"),
    "degree": (ORANGE, "s"),
    "support": (GREEN, "^"),
    "random": (GREY, "v"),
}
_MOST_MARKERS = 25
_MOST_BARS = 60

_rivals: WeakKeyDictionary[BudgetResult, dict[str, BudgetResult]] = WeakKeyDictionary()
_sides: WeakKeyDictionary[BudgetResult, tuple[Side, Side] | None] = WeakKeyDictionary()
"""Both are kept while the answer lives, as each what-if click draws them again."""


def drawings(
    answer: BudgetResult, what_if: WhatIf | None = None, cancel: Any = None
) -> Iterator[Drawing]:
    """A function that draws each chart. Its numbers are computed only when it is reached."""
    if answer.gain_trace:
        yield partial(draw_progress, result=answer)
    yield partial(_draw_gains, answer=answer, rivals=_rivals_of(answer, cancel), what_if=what_if)
    if not answer.gain_trace and len(answer.funnel()) > 1:
        yield partial(_draw_funnel, result=answer)
    if not answer.model.rule.peels_ties:
        yield partial(_draw_cascade, effect=Effect.of(what_if or answer))
    elif sides := _sides_of(answer, cancel):
        yield partial(_draw_comparison, sides=sides)


def all_charts(result: BudgetResult) -> Figure:
    return chart_row(*drawings(result, result if isinstance(result, WhatIf) else None))


def _draw_gains(
    axes: Axes, answer: BudgetResult, rivals: Mapping[str, BudgetResult], what_if: WhatIf | None
) -> None:
    """Picks that work together have no order, so a search's answer is a point and no curve."""
    counts_picks = answer.model.counts_picks
    has_costs = "costs" in answer.parameters
    describe(
        axes,
        "Gain against budget" if counts_picks else "Followers against budget",
        "budget spent" if has_costs else "picks",
        "gain" if counts_picks else "followers",
    )
    method = method_of(answer)
    points: list[tuple[BudgetResult, str, str, str]] = []
    if what_if is not None:
        points.append((what_if, "yours", PURPLE, "D"))
    if answer.gain_trace:
        points.append((answer, method, VERMILION, "*"))
    ends = []
    for result, name, colour, marker in points:
        spent = result.problem.cost[result.pick_vertices].sum()
        size = 13 if marker == "*" else 7
        axes.plot(spent, result.gain, marker, color=colour, markersize=size, zorder=5, label=name)
        ends.append((result.gain, name, colour))
    curves = {**rivals, method: answer}
    for name in filter(curves.__contains__, _LOOKS):
        result, (colour, marker) = curves[name], _LOOKS[name]
        steps = result.steps
        axes.plot(
            np.append(0, steps["cost"].cumsum()),
            np.append(0, steps["gain"]),
            color=colour,
            marker=marker if len(steps) <= _MOST_MARKERS else "",
            markersize=3.5,
            linewidth=2 if name == "greedy" else 1.3,
            zorder=4 if name == "greedy" else 3,
            label=name,
        )
        ends.append((result.gain, name, colour))
    whole_ticks(axes.yaxis, *([] if has_costs else [axes.xaxis]))
    top = max(axes.get_ylim()[1], 1) * 1.03
    axes.set_ylim(-0.03 * top, top)
    _name_ends(axes, ends, top)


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
    describe(axes, "Pruning: whom greedy had to try", "vertices (logarithmic)")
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
    if effect.collapses:
        describe(axes, "How the collapse spreads", "round", "people who leave")
        turns = effect.after.wave[effect.followers]
    else:
        describe(axes, "How deep the support travels", "layer of the peeling", "people who stay")
        turns = effect.before.wave[effect.followers]
    if not len(turns):
        say(axes, "Nobody follows.")
        return
    counts = np.bincount(turns)[1:]
    colour = ORANGE if effect.collapses else BLUE
    if len(counts) <= _MOST_BARS:
        axes.bar(np.arange(1, len(counts) + 1), counts, 0.75, color=colour)
    else:
        axes.stairs(counts, np.arange(len(counts) + 1) + 0.5, fill=True, color=colour)
    axes.set_xlim(0.4, max(len(counts), 4) + 0.6)
    whole_ticks(axes.xaxis, axes.yaxis)


def _draw_comparison(axes: Axes, sides: tuple[Side, Side]) -> None:
    """Figures 7 and 8 of the paper on anchored trusses. Each pair of bars has its own scale."""
    describe(axes, f"The {sides[1].name} against the {sides[0].name}")
    measures = {
        "Greedy's gain, as a share of the size": ("relative_gain", "{:.1%}"),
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
    return "" if isinstance(result, WhatIf) else result.parameters.get("method", "greedy")


def _name_ends(axes: Axes, ends: list[tuple[int, str, str]], top: float) -> None:
    """Write each series' name in the margin at the height of its gain, where no curve can cross."""
    ends, gap = sorted(ends), 0.09
    heights: list[float] = []
    for gain, _, _ in ends:
        heights.append(max([gain / top + 0.03, *(below + gap for below in heights)]))
    for above, ((gain, name, colour), height) in enumerate(
        zip(ends[::-1], heights[::-1], strict=True)
    ):
        place = 1.02, min(height, 1 - gap * above)
        words = axes.annotate(f"{name} {gain:,}", place, xycoords="axes fraction", va="center")
        words.set(color=colour, fontsize=8.5, fontweight="bold")


def _bare(axes: Axes, width: float, rows: int) -> None:
    """For horizontal bars that carry their own captions."""
    axes.set(xticks=[], yticks=[], xlim=(0, width), ylim=(rows - 0.6, -0.7))
    axes.spines["bottom"].set_visible(False)


def _sides_of(answer: BudgetResult, cancel: Any) -> tuple[Side, Side] | None:
    if _sides.get(answer) is None:
        asked = answer.parameters
        terms = {n: asked[n] for n in ("k", "b", "triangles", "costs", "exclude") if n in asked}
        collapse = not answer.model.kind.grows
        _sides[answer] = compare_core_and_truss(
            answer.graph, collapse=collapse, cancel=cancel, **terms
        )
    return _sides[answer]


def _rivals_of(answer: BudgetResult, cancel: Any) -> dict[str, BudgetResult]:
    """Greedy and the baselines, less the one that gave the answer."""
    known = _rivals.setdefault(answer, {})
    for name in ("greedy", *answer.model.baselines):
        if name not in known and name != method_of(answer):
            result = rival(answer, name, cancel)
            if result.status != "complete":
                break
            known[name] = result
    return dict(known)

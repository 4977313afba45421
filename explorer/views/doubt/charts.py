"""How an answer's gain spreads under doubt, alone and beside simple rules."""

from functools import partial
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.ticker import PercentFormatter

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.what_if import rival
from explorer.analysis.doubt.doubt import about
from explorer.analysis.doubt.stress import Stress
from explorer.views.budget.charts import method_of
from explorer.views.charts import Drawing, add_legend, describe, say, whole_ticks
from explorer.views.palette import BLUE, GREY, INK, SKY, VERMILION

_RIVALS = ("greedy", "hubs", "random")
_MOST_BARS = 25


def stress_charts(stress: Stress, cancel: Any = None) -> dict[str, Drawing]:
    """By name. The rivals are found and tested only when their chart is drawn."""
    charts: dict[str, Drawing] = {"gains": partial(_draw_gains, stress=stress)}
    if isinstance(stress.result, BudgetResult):
        charts["spread"] = lambda axes: draw_spread(axes, with_rivals(stress, cancel))
    return charts | {"shares": partial(_draw_shares, stress=stress)}


def with_rivals(stress: Stress, cancel: Any = None) -> dict[str, Stress]:
    """By name: the answer's own test, then those of greedy, hubs and random in its scenarios."""
    result = stress.result
    assert isinstance(result, BudgetResult)
    name = method_of(result) or "yours"
    tests = {name: stress}
    for method in _RIVALS:
        if method != name and method in ("greedy", *result.model.baselines) and len(stress.gains):
            other = rival(result, method, cancel)
            tests[method] = other.stress(
                stress.doubt, len(stress.gains), stress.seed, cancel=cancel
            )
    return tests


def draw_spread(axes: Axes, tests: dict[str, Stress]) -> None:
    """Methods are compared by their followers, without the anchors that a truss counts."""
    describe(axes, "If the data is a little wrong", _unit(next(iter(tests.values()))))
    tests = {name: test for name, test in tests.items() if len(test.gains)}
    for row, test in enumerate(tests.values()):
        assert isinstance(test.result, BudgetResult)
        colour, gains = BLUE if row else VERMILION, test.trials.follower_gains
        low, high = np.quantile(gains, [0.05, 0.95])
        axes.plot([low, high], [row, row], color=colour, alpha=0.3, lw=9, solid_capstyle="butt")
        axes.plot(gains.mean(), row, "o", color=colour, markersize=6, clip_on=False, zorder=4)
        axes.plot(test.result.follower_gain, row, "D", color=INK, mfc="none", ms=5, clip_on=False)
        words = axes.annotate(
            about(gains.mean()),
            (gains.mean(), row),
            (0, 7),
            ha="center",
            textcoords="offset points",
        )
        words.set(color=colour, fontsize=8.5, fontweight="bold")
    axes.plot([], [], "o", color=GREY, markersize=6, label="mean")
    axes.plot([], [], color=GREY, alpha=0.4, lw=9, solid_capstyle="butt", label="9 in 10")
    axes.plot([], [], "D", color=INK, mfc="none", markersize=5, label="as given")
    axes.set_yticks(range(len(tests)), list(tests))
    top = max(axes.get_xlim()[1], 1)
    axes.set(xlim=(-0.03 * top, top), ylim=(len(tests) - 0.6, -1.35))
    axes.grid(False, axis="y")
    axes.grid(axis="x", color=GREY, alpha=0.25, linewidth=0.7)
    whole_ticks(axes.xaxis)
    add_legend(axes, loc="upper right", ncols=3, borderpad=0, handlelength=1.2, columnspacing=1)


def _draw_gains(axes: Axes, stress: Stress) -> None:
    gains, result = stress.gains, stress.result
    is_gain = isinstance(result, BudgetResult)
    unit = "gain" if is_gain else "members who hold together"
    describe(axes, "Scenario by scenario", unit, "scenarios")
    if not len(gains):
        say(axes, "No scenario was tried.")
        return
    if gains.dtype.kind == "i":
        width = np.ptp(gains) // _MOST_BARS + 1
        edges = np.arange(gains.min() - 0.5, gains.max() + width, width)
    else:
        edges = np.histogram_bin_edges(gains, _MOST_BARS, None if is_gain else (0, 1))
    axes.hist(gains, edges.tolist(), color=SKY, rwidth=0.9)
    mean = about(stress.mean) if is_gain else f"{stress.mean:.0%}"
    axes.axvline(stress.mean, color=VERMILION, linewidth=2, label=f"mean: {mean}")
    if isinstance(result, BudgetResult):
        axes.axvline(result.gain, color=INK, ls="--", label=f"as given: {about(result.gain)}")
        whole_ticks(axes.xaxis)
    else:
        axes.xaxis.set_major_formatter(PercentFormatter(1))
    axes.set_ylim(0, axes.get_ylim()[1] * 1.25)
    whole_ticks(axes.yaxis)
    add_legend(axes, labelspacing=0.2)


def _draw_shares(axes: Axes, stress: Stress) -> None:
    who = "member" if stress.trials.of_groups else "follower"
    describe(axes, f"How sure each {who} is", f"{who}s, the surest first", "share of scenarios")
    shares = stress.to_frame().query("as_given")["share"]
    if shares.empty:
        say(axes, f"There is no {who} on the data as given.")
        return
    axes.stairs(shares, np.arange(len(shares) + 1) + 0.5, fill=True, color=SKY)
    axes.set(xlim=(0.5, len(shares) + 0.5), ylim=(0, 1.02))
    axes.yaxis.set_major_formatter(PercentFormatter(1))
    whole_ticks(axes.xaxis)


def _unit(stress: Stress) -> str:
    assert isinstance(stress.result, BudgetResult)
    value = stress.result.model.value_name
    return "followers" if value is None else f"followers' {value}"

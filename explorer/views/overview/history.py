"""Charts of a graph with times: the core window by window, and the backtest."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from explorer.analysis.history import Window
from explorer.graph.periods import moment_text
from explorer.rules import Rule
from explorer.views.charts import add_legend, chart_row, describe, whole_ticks
from explorer.views.palette import BLUE, GREEN, GREY, INK, ORANGE

_MOST_TICKS = 6
_CAPTIONS = {
    "core_number": "Core number",
    "spare": "Spare support",
    "degree": "Degree",
    "activity": "Activity",
}


def history_chart(rule: Rule, windows: Sequence[Window]) -> Figure:
    def draw(axes: Axes) -> None:
        middles = np.arange(len(windows)) + 0.5
        active, sizes = [w.active for w in windows], [len(w.members) for w in windows]
        axes.plot(middles, active, color=GREY, linestyle=":", label="Active")
        axes.plot(
            middles, sizes, color=GREEN, marker="o", markersize=4, label=f"In the {rule.noun}"
        )
        entered, left = [len(w.entered) for w in windows], [-len(w.left) for w in windows]
        axes.bar(middles[1:], entered[1:], 0.5, color=BLUE, alpha=0.75, label="Entered")
        axes.bar(middles[1:], left[1:], 0.5, color=ORANGE, alpha=0.75, label="Left")
        axes.axhline(0, color=GREY, linewidth=0.8)
        whole_ticks(axes.yaxis)
        axes.yaxis.set_major_formatter(lambda count, _: f"{abs(count):,.0f}")
        ticks = range(0, len(windows), -(-len(windows) // _MOST_TICKS))
        axes.set_xticks(ticks, [moment_text(windows[at].start).replace(" ", "\n") for at in ticks])
        axes.set_xlim(-0.2, len(windows))
        describe(axes, f"The {rule.name}, window by window", y=rule.graph.naming.many)
        add_legend(axes, loc="upper left", bbox_to_anchor=(1, 1))

    return chart_row(draw, size=(7.4, 2.8))


def backtest_chart(table: pd.DataFrame) -> Figure:
    def draw(axes: Axes) -> None:
        for place, (name, (auc, low, high)) in enumerate(table.iterrows()):
            colour = GREY if name in ("degree", "activity") else GREEN
            axes.plot([low, high], [place, place], color=colour, linewidth=2.5)
            axes.plot(auc, place, "o", color=colour)
            axes.text(auc, place - 0.18, f"{auc:.2f}", ha="center", color=INK, fontsize=9)
        axes.axvline(0.5, color=INK, linestyle=":", linewidth=1)
        axes.set_yticks(range(len(table)), [_CAPTIONS[name] for name in table.index])
        axes.set(xlim=(min(table["low"].min(), 0.4) - 0.03, 1.03), ylim=(len(table) - 0.5, -0.7))
        describe(axes, "What foretold who stayed", "AUC and its 95% interval; 0.5 is chance")

    return chart_row(draw)

"""Pictures and charts of anchors and collapsers, on cores and on trusses."""

from __future__ import annotations

from typing import TYPE_CHECKING

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.explain.effect import Effect
from explorer.views.budget.picture import effect_scene
from explorer.views.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def scene(result: BudgetResult) -> Scene:
    return effect_scene(Effect.of(result))


def figure(result: BudgetResult) -> Figure:
    from explorer.views.budget.charts import all_charts

    return all_charts(result)

"""The view of some picks and their followers."""

from collections.abc import Hashable
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.explain.effect import Effect
from explorer.views.budget.picture import effect_scene
from explorer.views.registry import Charts, View, make_view, result_view, roles_of


@make_view.register
def budget_view(result: BudgetResult, cancel: Any) -> View:
    def charts(group: Hashable) -> Charts:
        from explorer.analysis.budget.what_if import WhatIf
        from explorer.views.budget.charts import drawings

        found = drawings(result, result if isinstance(result, WhatIf) else None, cancel)
        return dict(zip(("gain", "pruning", "cascade"), found, strict=False))

    return result_view(
        result,
        title="Whom to keep" if result.model.action == "anchor" else "Whose loss hurts",
        model="",
        scene=lambda: effect_scene(Effect.of(result)),
        charts=charts,
        roles=lambda: _roles(result),
    )


def _roles(result: BudgetResult) -> pd.DataFrame:
    followers, picks = result.follower_vertices, result.pick_vertices
    role = "anchor" if result.model.action == "anchor" else "collapser"
    roles = roles_of(result.graph, core=result._after, follower=followers, **{role: picks})
    steps = pd.array([None] * len(roles), "Int64")
    steps[followers] = result._step_of[followers]
    steps[picks] = np.arange(1, len(picks) + 1)
    return roles.assign(step=steps)

"""The view of a test under doubt: that of its answer, shaded and with charts of its own."""

from collections.abc import Hashable
from dataclasses import replace
from typing import Any

import numpy as np

from explorer.analysis.doubt.stress import Stress
from explorer.views.appearance import shaded
from explorer.views.registry import Charts, View, make_view
from explorer.views.scene import Scene


@make_view.register
def stress_view(stress: Stress, cancel: Any) -> View:
    answer, trials = make_view(stress.result, cancel), stress.trials

    def charts(group: Hashable) -> Charts:
        from explorer.views.doubt.charts import stress_charts

        return stress_charts(stress, cancel)

    shares = np.zeros(stress.graph.n)
    shares[trials.vertices] = stress.shares
    arguments = f"ex.{stress.doubt!r}, trials={len(stress.gains)}, seed={stress.seed}"
    return replace(
        answer,
        sentence=f"{answer.sentence} {stress.summary}",
        caveat=str,
        code=f"{answer.code}.stress({arguments})",
        scene=lambda: shaded_by(stress, answer.scene()),
        charts=charts,
        table=stress.to_frame,
        roles=lambda: answer.roles().assign(share=shares),
    )


def shaded_by(stress: Stress, scene: Scene) -> Scene:
    """The answer's followers, or members, the paler the less sure they are."""
    trials = stress.trials
    vertices, shares = trials.vertices[trials.as_given], stress.shares[trials.as_given]
    caption = "Holds in" if trials.of_groups else "Follows in"
    return shaded(scene, dict(zip(vertices.tolist(), shares.tolist(), strict=True)), caption)

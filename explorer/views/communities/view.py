"""The view of (k,r)-cores."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.communities.result import RAISE_THE_CAP, CommunitiesResult
from explorer.analysis.communities.traits import in_common
from explorer.graph.vertex_names import names_of
from explorer.views.communities.names import community_names
from explorer.views.communities.scenes import scene
from explorer.views.registry import Charts, View, make_view, result_view
from explorer.words import joined

_MOST_NAMED = 8


@make_view.register
def communities_view(result: CommunitiesResult, cancel: Any) -> View:
    naming, problem = result.graph.naming, result.problem

    def charts(_group: Hashable) -> Charts:
        from explorer.views.communities.charts import charts_of

        return charts_of(result, cancel=cancel)

    left_out = len(result.found) - len(result.featured)
    return result_view(
        result,
        cancel,
        title="Communities that are tight and alike",
        model=f"A community is a connected group of {naming.many} in which {problem.tightness}, "
        f"and all are {problem.sim.in_words(problem.r)}. It cannot be made larger without breaking "
        "one of these two rules, and communities may overlap.",
        scene=partial(scene, result),
        charts=charts,
        advice=RAISE_THE_CAP,
        roles=partial(_roles, result),
        heading=f"The {len(result.featured)} most different" if left_out else "The communities",
        highlights=partial(_highlights, result),
    )


def _highlights(result: CommunitiesResult) -> list[tuple[str, str]]:
    graph, lines = result.graph, []
    for place, name in community_names(result, result.featured).items():
        core = result.core_vertices[place]
        leading = core[np.argsort(-graph.degrees()[core], kind="stable")]
        members = joined(names_of(graph, leading), _MOST_NAMED)
        about = f"Community {place + 1}, of {graph.naming.count(len(core))}: {members}."
        lines.append((name, f"{about} In common: {in_common(result.problem, core)}."))
    return lines


def _roles(result: CommunitiesResult) -> pd.DataFrame:
    """``community`` is the first that holds a vertex, counting from 1, and so the largest."""
    held: list[list[int]] = [[] for _ in range(result.graph.n)]
    for number, core in enumerate(result.core_vertices, 1):
        for vertex in core.tolist():
            held[vertex].append(number)
    return pd.DataFrame(
        {
            "role": [("outside", "member", "shared")[min(len(of), 2)] for of in held],
            "community": pd.array([of[0] if of else None for of in held], "Int64"),
            "communities": pd.Series([of or None for of in held], dtype=object),
        }
    )

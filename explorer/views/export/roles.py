"""The part that each vertex of the graph plays in a result. Roles are those of the palette."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.cores import core_array
from explorer.analysis.smallest.result import SmallestGroup
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.views.palette import VERTEX_STYLES, series_colour


def roles_in(result: Any) -> pd.DataFrame:
    """A row for each vertex, in order: ``role``, and what else the result says of it."""
    if isinstance(result, BudgetResult):
        return _of_picks(result)
    if isinstance(result, SmallestGroup):
        roles = _outsiders(result.graph)
        roles[result.member_vertices] = "member"
        roles[result.query_vertices] = "query"
        return pd.DataFrame({"role": roles})
    return _of_communities(result.graph, result.cores)


def roles_in_core(graph: Graph, core: Graph) -> pd.DataFrame:
    roles = _outsiders(graph)
    roles[graph.table.index.isin(core.table.index)] = "core"
    return pd.DataFrame({"role": roles})


def vertex_table(graph: Graph, roles: pd.DataFrame) -> pd.DataFrame:
    """The roles and core numbers, then the user's columns, renamed if their name is taken."""
    ours = roles.assign(core_number=core_array(graph))
    theirs = graph.table.reset_index(drop=True)
    taken = {name: f"{name} (original)" for name in theirs if str(name).casefold() in ours}
    return pd.concat([ours, theirs.rename(columns=taken)], axis=1)


def colours_of(roles: pd.DataFrame) -> list[str]:
    colours = [VERTEX_STYLES[role].colour for role in roles["role"]]
    if "community" in roles:
        for vertex, number in roles["community"][roles["role"] == "member"].items():
            colours[vertex] = series_colour(number - 1)
    return colours


def _outsiders(graph: Graph) -> np.ndarray:
    return np.full(graph.n, "outside", object)


def _of_picks(result: BudgetResult) -> pd.DataFrame:
    roles = _outsiders(result.graph)
    roles[result.after] = "core"
    roles[result.follower_vertices] = "follower"
    roles[result.pick_vertices] = "anchor" if result.model.kind.grows else "collapser"
    steps = pd.array([None] * len(roles), "Int64")
    steps[result.follower_vertices] = result.step_of[result.follower_vertices]
    steps[result.pick_vertices] = np.arange(1, len(result.pick_vertices) + 1)
    return pd.DataFrame({"role": roles, "step": steps})


def _of_communities(graph: Graph, cores: Sequence[Sequence[Label]]) -> pd.DataFrame:
    """``community`` is the first that holds a vertex, counting from 1, and so the largest."""
    numbers: dict[Label, list[int]] = {}
    for number, core in enumerate(cores, 1):
        for label in core:
            numbers.setdefault(label, []).append(number)
    held = [numbers.get(label, []) for label in graph.labels]
    return pd.DataFrame(
        {
            "role": [("outside", "member", "shared")[min(len(of), 2)] for of in held],
            "community": pd.array([of[0] if of else None for of in held], "Int64"),
            "communities": pd.Series([of or None for of in held], dtype=object),
        }
    )

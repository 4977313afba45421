"""The view of a smallest group."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np

from explorer.analysis.smallest.result import SmallestGroup
from explorer.graph.vertex_names import full_names_of
from explorer.views.registry import Charts, View, make_view, result_view, roles_of
from explorer.views.smallest.group import scene


@make_view.register
def smallest_view(result: SmallestGroup, cancel: Any) -> View:
    graph, naming = result.graph, result.graph.naming
    query, members = result.query_vertices, result.member_vertices

    def charts(_group: Hashable) -> Charts:
        from explorer.views.smallest.charts import charts_of

        return charts_of(result, cancel)

    def highlights() -> list[tuple[str, str]]:
        listed = members[np.argsort(~np.isin(members, query), kind="stable")]
        friends = result.ties_to_group()[listed].tolist()
        return [
            (name, f"{'chosen; ' * (vertex in query)}{naming.friends(count)} in the group")
            for vertex, name, count in zip(
                listed, full_names_of(graph, listed), friends, strict=True
            )
        ]

    return result_view(
        result,
        cancel,
        title="The smallest group that holds together",
        model=f"A group holds together when each {naming.one} in it has at least "
        f"{naming.friends(result.k)} in it too. The search looks for the smallest such group "
        f"around the chosen {naming.many}, and proves a size below which there is none.",
        scene=partial(scene, result),
        charts=charts,
        roles=partial(roles_of, graph, member=members, query=query),
        heading="The members",
        highlights=highlights,
    )

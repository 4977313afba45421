"""The views of a graph by itself, and of who stays in it by a rule."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.rules import Rule, rule_for
from explorer.views.overview.picture import depth_name, overview_scene
from explorer.views.registry import Charts, View, make_view, own_ks, roles_of
from explorer.views.scene import full_names_of
from explorer.words import counted, number

_MOST_NAMED = 10


@make_view.register
def graph_view(graph: Graph, cancel: Any) -> View:
    rule, naming = rule_for(graph, 0), graph.naming
    size = f"{naming.count(graph.n)} and {counted(graph.m, 'tie')}"
    return replace(
        rule_view(rule),
        title="The network",
        sentence=f"{size}. The deepest core has k={rule.depths().max(initial=0)}.",
        model=f"In the k-core, each {naming.one} has at least k {naming.friend}s in it too. "
        "A core number is the largest k whose core holds them.",
        scene=lambda: replace(overview_scene(rule, explains=False), is_directed=True),
        table=lambda: graph.ties if graph.has_weights or graph.has_times else graph.edges,
        roles=lambda: pd.DataFrame(index=range(graph.n)),
    )


def rule_of(graph: Graph, question: Question) -> Rule:
    """The rule behind a call of `k_core` or `k_truss`."""
    return rule_for(graph, truss=question.function == "k_truss", **question.arguments)


def rule_view(rule: Rule) -> View:
    graph, inside = rule.graph, rule.plain().inside

    def charts(_group: Hashable) -> Charts:
        from explorer.views.overview.charts import charts_of

        return charts_of(rule)

    def table() -> pd.DataFrame:
        columns = {
            "degree": graph.degrees(),
            f"{rule.noun}_number": rule.depths(),
            "inside": inside,
        }
        return pd.DataFrame({"vertex": graph.names.values, **columns, **own_ks(rule)})

    return View(
        graph,
        title="Who holds together",
        sentence=f"The {rule.name} holds {inside.sum():,} of the {graph.naming.count(graph.n)}.",
        model=f"{rule.requirement()} Those who fall short leave, which may leave others short, "
        f"and what remains in the end is the {rule.name}.",
        scene=partial(overview_scene, rule),
        charts=charts,
        table=table,
        roles=lambda: roles_of(graph, core=inside).assign(**own_ks(rule)),
        heading="The deepest and best connected",
        highlights=partial(_deepest, rule),
        limits=rule.caveat(),
        facts={"Parameters": rule.arguments()},
    )


def _deepest(rule: Rule) -> list[tuple[str, str]]:
    graph, depths, degrees = rule.graph, rule.depths(), rule.graph.degrees()
    first = np.lexsort((-degrees, -depths))[:_MOST_NAMED]
    return [
        (name, f"{graph.naming.friends(degrees[v])}, {depth_name(rule)} {number(depths[v].item())}")
        for v, name in zip(first, full_names_of(graph, first), strict=True)
    ]

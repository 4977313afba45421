"""The views of a graph by itself, and of who stays in it by a rule."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.cores import layer_array
from explorer.analysis.question import Question
from explorer.analysis.scores import vertex_scores
from explorer.graph import Graph
from explorer.graph.vertex_names import full_names_of, name_column
from explorer.io.writers.spreadsheet import tie_table
from explorer.rules import Rule, rule_for
from explorer.views.overview.picture import depth_name, overview_scene
from explorer.views.registry import Charts, View, make_view, own_ks, roles_of
from explorer.words import counted, number

_MOST_NAMED = 10
_OUR_COLUMNS = {"vertex", "degree", "core_number", "truss_number", "inside", "spare", "k"}
_OUR_COLUMNS |= {"followers_if_lost", "followers_if_anchored", "onion_layer"}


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
        table=partial(tie_table, graph),
        roles=lambda: pd.DataFrame(index=range(graph.n)),
    )


def rule_of(graph: Graph, question: Question) -> Rule:
    """The rule behind a call of `k_core` or `k_truss`."""
    return rule_for(graph, truss=question.function == "k_truss", **question.arguments)


def rule_view(rule: Rule, cancel: Any = None) -> View:
    graph, inside = rule.graph, rule.plain().inside

    def charts(_group: Hashable) -> Charts:
        from explorer.views.overview.charts import charts_of

        return charts_of(rule)

    def table() -> pd.DataFrame:
        layers = pd.Series(layer_array(graph), graph.table.index)
        return score_table(rule, cancel).assign(onion_layer=layers).reset_index()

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


def score_table(rule: Rule, cancel: Any = None) -> pd.DataFrame:
    """Every vertex by label, with the user's columns. Those inside whose loss costs most are first.

    `vertex_scores` is for cores, so a rule that peels ties gets only its depths.
    """
    graph, ours = rule.graph, own_ks(rule)
    theirs = graph.table.rename(columns=lambda c: f"{c} (original)" if c in _OUR_COLUMNS else c)
    if rule.peels_ties:
        depths = {f"{rule.noun}_number": rule.depths(), "inside": rule.plain().inside}
        frame = pd.DataFrame({"degree": graph.degrees(), **depths}, theirs.index)
        keys = [rule.depths()]
    else:
        bare = vertex_scores(graph, **rule.arguments(), cancel=cancel)
        frame = bare.iloc[:, : bare.shape[1] - theirs.shape[1]].assign(**ours)
        keys = [frame[name] for name in ("followers_if_anchored", "followers_if_lost", "inside")]
    frame = pd.concat([frame, theirs], axis=1)
    if (names := name_column(graph)) in frame and names not in _OUR_COLUMNS:
        frame.insert(0, names, frame.pop(names))
    return frame.iloc[np.lexsort([-np.asarray(key, float) for key in (graph.degrees(), *keys)])]


def _deepest(rule: Rule) -> list[tuple[str, str]]:
    graph, depths, degrees = rule.graph, rule.depths(), rule.graph.degrees()
    first = np.lexsort((-degrees, -depths))[:_MOST_NAMED]
    return [
        (name, f"{graph.naming.friends(degrees[v])}, {depth_name(rule)} {number(depths[v].item())}")
        for v, name in zip(first, full_names_of(graph, first), strict=True)
    ]

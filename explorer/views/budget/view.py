"""The view of some picks and their followers."""

from collections.abc import Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.budget.result import TRY_SEARCH, BudgetResult
from explorer.analysis.budget.ties.kinds import TieKind
from explorer.analysis.budget.what_if import WhatIf
from explorer.analysis.explain.effect import Effect
from explorer.graph.vertex_names import full_names_of, names_of
from explorer.views.budget.picture import effect_scene
from explorer.views.registry import Charts, View, make_view, own_ks, result_view, roles_of
from explorer.words import joined

_MOST_NAMED = 6
_ABOUT_RIVALS = (
    "Greedy takes the best single pick, again and again. Hubs are simply the best connected. "
    "The papers' rules are the narrower baselines of the research behind the model."
)


@make_view.register
def budget_view(result: BudgetResult, cancel: Any) -> View:
    grows = result.model.kind.grows

    def charts(group: Hashable) -> Charts:
        from explorer.views.budget.charts import charts_of

        return charts_of(result, result if isinstance(result, WhatIf) else None, cancel, group)

    return result_view(
        result,
        cancel,
        sentence=result.summary_as_given,
        title=_title(result),
        model=_model(result),
        limits=_limits(result),
        scene=lambda: effect_scene(Effect.of(result, cancel)),
        charts=charts,
        advice=TRY_SEARCH,
        about_charts=_ABOUT_RIVALS * ("hubs" in result.model.baselines),
        table=partial(_table, result),
        roles=partial(_roles, result),
        heading="The picks, and who stays with them"
        if grows
        else "The picks, and who follows them out",
        highlights=partial(_picks, result),
    )


def _title(result: BudgetResult) -> str:
    kind, naming = result.model.kind, result.graph.naming
    if not isinstance(kind, TieKind):
        whom = "Whom" if naming.are_people else f"Which {naming.many}"
        return f"{whom} to keep" if kind.grows else "Whose loss hurts most"
    if not kind.grows:
        return "Which ties matter most"
    return "Which introductions to make" if naming.are_people else "Which ties to add"


def _model(result: BudgetResult) -> str:
    rule = result.model.rule
    if isinstance(result.model.kind, TieKind):
        effect = "When the picked ties are cut, some fall short and leave, and others after them"
        if result.model.kind.grows:
            effect = "The new ties let some stay who would have left, and others stay with them"
    elif result.model.kind.grows:
        effect = f"A pick stays whatever happens, and {rule.anchor_effect}, so others stay too"
    else:
        effect = "When the picks leave, others fall short and leave in turn"
    return f"{rule.requirement()} {effect}: these are the followers."


def _limits(result: BudgetResult) -> str:
    if isinstance(result, WhatIf):
        return "These were picked by hand."
    if result.optimal or not result.picks:
        return ""
    return "The picks are not proved to be the best: others may do better."


def pick_names(result: BudgetResult) -> list[str]:
    """A name for each pick that is a vertex, and what to do for each that is a tie."""
    graph, kind = result.graph, result.model.kind
    if not isinstance(kind, TieKind):
        return full_names_of(graph, result.pick_vertices)
    ends = (full_names_of(graph, end) for end in kind.ties(graph, result.pick_ids).T)
    adding = "introduce {} to {}" if graph.naming.are_people else "tie {} to {}"
    action = adding if kind.grows else "cut the tie of {} and {}"
    return [action.format(*pair) for pair in zip(*ends, strict=True)]


def _picks(result: BudgetResult) -> list[tuple[str, str]]:
    graph, verb = result.graph, "keeps" if result.model.kind.grows else "drives out"
    lines = []
    for name, gained in zip(pick_names(result), result.joined, strict=True):
        followers = np.intersect1d(gained, result.follower_vertices)
        leading = followers[np.argsort(-graph.degrees()[followers], kind="stable")]
        if len(followers):
            lines.append((name, f"{verb} {joined(names_of(graph, leading), _MOST_NAMED)}"))
        else:
            lines.append((name, "adds no follower at this step"))
    return lines


def _table(result: BudgetResult) -> pd.DataFrame:
    """With the amounts that differ from vertex to vertex."""
    table, model = result.to_frame(), result.model
    vertices = result.graph.table.index.get_indexer(table["vertex"])
    amounts = {name: values[vertices] for name, values in own_ks(model.rule).items()}
    if model.values is not None:
        amounts["value"] = np.array([model.amount(units) for units in model.values[vertices]])
    return table.assign(**amounts)


def _roles(result: BudgetResult) -> pd.DataFrame:
    followers, picks, kind = result.follower_vertices, result.pick_vertices, result.model.kind
    holders = {"core": result.after, "follower": followers, "anchor": Effect.of(result).anchors}
    roles = roles_of(result.graph, **holders | ({kind.role: picks} if len(picks) else {}))
    steps = pd.array([None] * len(roles), "Int64")
    steps[followers] = result.step_of[followers]
    steps[picks] = np.arange(1, len(picks) + 1)
    if isinstance(kind, TieKind):
        partners: dict[Any, list[Any]] = {}
        for u, v in result.picks:
            partners.setdefault(u, []).append(v)
            partners.setdefault(v, []).append(u)
        roles[f"{kind.argument}_ties"] = [partners.get(label) for label in result.graph.labels]
    return roles.assign(step=steps, **own_ks(result.model.rule))

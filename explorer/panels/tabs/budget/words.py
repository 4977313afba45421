"""What the panel says beside the picture: how good the answer is, and its table of steps."""

import numpy as np
import pandas as pd

from explorer.analysis.budget.result import BudgetResult
from explorer.graph.vertex_names import name_column
from explorer.views.budget.view import pick_names
from explorer.words import number


def advice(answer: BudgetResult, shown: BudgetResult, is_final: bool) -> str:
    """``answer`` is the method's own. ``shown`` differs from it in a what-if."""
    method = answer.parameters.get("method", "greedy")
    if shown is not answer:
        return f"Your picks gain {number(shown.gain)}, against {number(answer.gain)} by {method}."
    if answer.doubt is not None and method not in answer.model.baselines:
        return (
            "Chosen for their mean gain if the data is a little wrong." if is_final else "Working…"
        )
    greedy = answer.stats.get("greedy_gain")
    if greedy is None:
        if not is_final:
            return "Working…"
        if method in ("greedy", "naive"):
            return "Greedy can miss picks that matter only together."
        return "A baseline follows a simple rule, to compare with."
    versus = f"{number(answer.gain)} against greedy's {number(greedy)}"
    if answer.optimal:
        return f"Proved: {versus if answer.gain > greedy else 'nothing beats greedy here'}."
    found = (
        f"Found {versus}" if answer.gain > greedy else f"Nothing above greedy's {number(greedy)}"
    )
    if not is_final:
        return f"{found} so far…"
    if method == "exact":
        return f"{found}. Not proved yet: press Prove it to try for longer."
    return f"{found}. Better picks may exist."


def steps_table(result: BudgetResult) -> pd.DataFrame:
    """A row for each pick, by its step, with the labels of all who follow it."""
    graph, steps = result.graph, result.steps
    if len(ends := result.model.kind.ties(graph, result.pick_ids)):
        steps["pick"] = pick_names(result)
        steps.insert(2, "vertex", graph.names.values[ends[:, 0]])
        steps.insert(3, "other", graph.names.values[ends[:, 1]])
    elif (names := name_column(graph)) is not None:
        steps.insert(2, "name", graph.table[names].to_numpy()[result.pick_vertices])
    steps["who_follows"] = [graph.names.of(np.sort(joined)) for joined in result.joined]
    if "costs" not in result.parameters:
        del steps["cost"]
    return steps.rename(columns={"gain": "gain_so_far"}).set_index("step")

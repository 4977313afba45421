"""The k-truss beside the (k-1)-core that holds it, as in Figures 7 and 8 of the AKT paper."""

from typing import Any, NamedTuple

import numpy as np

from explorer.analysis.budget.cores import anchored_core, collapsed_core
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.trusses import anchored_truss, collapsed_truss
from explorer.analysis.measures import clustering, modularity
from explorer.graph import Graph


class Side(NamedTuple):
    name: str
    """Such as "14-core"."""
    result: BudgetResult
    relative_gain: float
    """The followers as a share of the size before any pick; NaN if that was 0."""
    clustering: float
    """This and the modularity are of the vertices before any pick, with all ties among them."""
    modularity: float


def compare_core_and_truss(
    graph: Graph,
    k: int,
    b: float,
    *,
    collapse: bool = False,
    triangles: str | None = None,
    **terms: Any,
) -> tuple[Side, Side] | None:
    """The (k-1)-core and then the k-truss, under the same ``terms``; None if cancelled."""
    on_core = collapsed_core if collapse else anchored_core
    on_truss = collapsed_truss if collapse else anchored_truss
    truss = on_truss(graph, k, b, triangles=triangles, **terms)
    core = on_core(graph, max(k - 1, 0), b, **terms)
    if "cancelled" in (core.status, truss.status):
        return None
    return _side(graph, core), _side(graph, truss)


def _side(graph: Graph, result: BudgetResult) -> Side:
    model = result.model
    return Side(
        model.rule.name,
        result,
        result.follower_gain / result.size_before if result.size_before else np.nan,
        clustering(graph, model.before),
        modularity(graph, model.before),
    )

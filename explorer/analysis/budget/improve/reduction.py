"""From a question about anchors of a k-core to its residual graph."""

import numpy as np
from scipy.sparse import csr_array

from explorer.analysis.budget.model import BudgetProblem
from explorer.analysis.checks import kernel_k
from explorer.analysis.cores import core_array, layer_array
from explorer.kernels.common.build import build_csr
from explorer.kernels.common.csr import Csr
from explorer.kernels.core.search.residual import NEVER, Residual

BUDGET_UNITS = 2**36
_PASSES = 4
"""Each pass of the reduction is sound by itself, and later ones rarely remove anyone."""


def adjacency(csr: Csr) -> csr_array:
    n = len(csr.indptr) - 1
    return csr_array((np.ones(len(csr.indices), np.int32), csr.indices, csr.indptr), (n, n))


def whole_prices(cost: np.ndarray, limit: float) -> np.ndarray:
    """Costs in `BUDGET_UNITS`, and just more than all of those for what the budget cannot buy."""
    price = np.full(len(cost), BUDGET_UNITS + 1, np.int64)
    affordable = cost <= limit
    price[affordable] = np.maximum(cost[affordable] / limit * BUDGET_UNITS, 1)
    return price


def reduce(problem: BudgetProblem, most_picks: int) -> tuple[Residual, np.ndarray]:
    """The residual graph, and the vertex of the whole graph that each of its vertices is.

    Hopefuls come in the reverse of the order in which peeling drops them: the likeliest first.
    """
    graph, core, limit = problem.model.graph, problem.model.before, problem.prices().left
    k = kernel_k(graph, problem.model.k)
    ties = adjacency(graph.csr)
    need = k - ties @ core
    affordable = ~core & (problem.cost <= limit)
    # Without the anchors, core and followers still form a core of depth k less their number.
    hopeful = ~core & (graph.degrees() >= k) & (core_array(graph) >= k - most_picks)
    for _ in range(_PASSES):
        candidate_followers = np.flatnonzero(hopeful)
        rows = ties[candidate_followers]
        support = rows @ hopeful + np.minimum(rows @ (affordable & ~hopeful), most_picks)
        hopeful[candidate_followers] = is_supported = support >= need[candidate_followers]
        if is_supported.all():
            break

    candidate_followers = np.flatnonzero(hopeful)
    candidate_followers = candidate_followers[
        np.argsort(-layer_array(graph)[candidate_followers], kind="stable")
    ]
    sources, targets = ties[candidate_followers].tocoo().coords
    vertices = np.append(candidate_followers, np.unique(targets[(affordable & ~hopeful)[targets]]))
    number = np.full(graph.n, -1, np.int32)
    number[vertices] = np.arange(len(vertices))
    kept = number[targets] >= 0
    csr = build_csr(len(vertices), sources[kept].astype(np.int32), number[targets[kept]])

    is_hopeful = hopeful[vertices]
    residual = Residual(
        csr.indptr,
        (csr.indptr[:-1] + adjacency(csr) @ is_hopeful).astype(np.int32),
        csr.indices,
        np.where(is_hopeful, need[vertices], NEVER).astype(np.int32),
        whole_prices(problem.cost[vertices], limit),
        BUDGET_UNITS,
        len(candidate_followers),
    )
    return residual, vertices

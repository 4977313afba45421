"""From a question about anchors of a k-core to its residual graph."""

from dataclasses import replace

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components

from explorer.analysis.budget.model import BudgetProblem
from explorer.analysis.cores import layer_array
from explorer.kernels.common.build import build_csr
from explorer.kernels.common.csr import Csr
from explorer.kernels.core.peel import STAYS
from explorer.kernels.core.search.residual import Residual
from explorer.kernels.core.support import Amounts
from explorer.rules import Threshold
from explorer.rules.support import support_within

BUDGET_UNITS = 2**36
_PASSES = 4
"""Each pass of the reduction is sound by itself, and later ones rarely remove anyone."""


def adjacency(csr: Csr, gets: Amounts = None) -> csr_array:
    """A row for each vertex, with what it gets from each neighbour."""
    n = len(csr.indptr) - 1
    amounts = np.ones(len(csr.indices), np.int32) if gets is None else gets
    return csr_array((amounts, csr.indices, csr.indptr), (n, n))


def whole_prices(cost: np.ndarray, limit: float) -> np.ndarray:
    """Costs in `BUDGET_UNITS`, and just more than all of those for what the budget cannot buy."""
    price = np.full(len(cost), BUDGET_UNITS + 1, np.int64)
    affordable = cost <= limit
    price[affordable] = np.maximum(cost[affordable] / limit * BUDGET_UNITS, 1)
    return price


def reduce(problem: BudgetProblem, most_picks: int) -> tuple[Residual, np.ndarray]:
    """The residual graph, and the vertex of the whole graph that each of its vertices is."""
    model, limit = problem.model, problem.prices().left
    graph, rule = model.graph, model.rule
    assert isinstance(rule, Threshold)
    waves, slack = rule.peel_to(rule.need)
    affordable = ~model.before & (problem.cost <= limit)
    could_follow = _candidate_followers(rule, -slack, affordable, most_picks)

    # The likeliest come first: those whom peeling drops last.
    followers = np.flatnonzero(could_follow)
    if rule.is_uniform and rule.weights.gets is None:
        followers = followers[np.argsort(-layer_array(graph)[followers], kind="stable")]
    else:
        lack = -(slack // rule.heaviest)
        followers = followers[np.lexsort((lack[followers], -waves[followers]))]
    sources, targets = adjacency(graph.csr)[followers].tocoo().coords
    vertices = np.append(followers, np.unique(targets[(affordable & ~could_follow)[targets]]))
    number = np.full(graph.n, -1, np.int32)
    number[vertices] = np.arange(len(vertices))
    kept = number[targets] >= 0
    csr = build_csr(len(vertices), sources[kept].astype(np.int32), number[targets[kept]])

    weights, is_follower = (
        support_within(graph, rule.support, vertices, csr).weights,
        could_follow[vertices],
    )
    need = np.where(is_follower, -slack[vertices], np.iinfo(slack.dtype).max // 2)
    residual = Residual(
        csr.indptr,
        (csr.indptr[:-1] + adjacency(csr) @ is_follower).astype(np.int32),
        csr.indices,
        weights,
        None if model.values is None else model.values[vertices],
        need,
        (adjacency(csr, weights.gets) @ is_follower - need).astype(need.dtype),
        whole_prices(problem.cost[vertices], limit),
        BUDGET_UNITS,
        len(followers),
    )
    return residual, vertices


def without_weak_anchors(
    problem: BudgetProblem, residual: Residual, vertices: np.ndarray, worth: int
) -> BudgetProblem:
    """The problem with each anchor excluded whose loss never costs over ``worth`` followers.

    Those who leave with an anchor lie in the connected groups of candidate followers beside it.
    """
    count = residual.candidate_followers
    ties = adjacency(Csr(residual.indptr, residual.indices))[:, :count]
    groups, group_of = connected_components(ties[:count], directed=False)
    members = csr_array((np.ones(count, np.int32), (np.arange(count), group_of)), (count, groups))
    at_stake = ((ties @ members) > 0) @ np.bincount(group_of)
    at_stake[:count] -= 1
    cost = problem.cost.copy()
    cost[vertices[at_stake <= worth]] = np.inf
    return replace(problem, cost=cost)


def _candidate_followers(
    rule: Threshold, lack: np.ndarray, affordable: np.ndarray, most_picks: int
) -> np.ndarray:
    """A mask that holds every follower of any anchors within the budget.

    An anchor adds to a vertex at most its heaviest tie. So without the anchors, the core and the
    followers all stay if each need is lowered by that many such ties.
    """
    lower_need = rule.need_with_help(most_picks)
    could_follow = (lack > 0) & rule.could_stay() & (rule.peel_to(lower_need)[0] == STAYS)
    ties, most_help = adjacency(rule.graph.csr, rule.weights.gets), rule.need - lower_need
    for _ in range(_PASSES):
        vertices = np.flatnonzero(could_follow)
        rows = ties[vertices]
        from_anchors = np.minimum(rows @ (affordable & ~could_follow), most_help[vertices])
        could_follow[vertices] = is_supported = rows @ could_follow + from_anchors >= lack[vertices]
        if is_supported.all():
            break
    return could_follow

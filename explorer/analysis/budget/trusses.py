"""Whom to keep so that a k-truss grows, and whose loss shrinks it most."""

from collections.abc import Callable, Iterable
from typing import Any

from explorer.analysis.budget.improve.trusses import TrussStrategy
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.solve import Costs, solve
from explorer.analysis.budget.truss_models import AnchoredTruss, CollapsedTruss
from explorer.analysis.checks import check_graph, check_whole
from explorer.analysis.control import Progress, Run
from explorer.analysis.trusses import check_triangles
from explorer.graph import Graph
from explorer.graph.labels import Label


def anchored_truss(
    g: Graph,
    k: int,
    b: float,
    method: str = "greedy",
    triangles: str | None = None,
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    *,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose b anchors, whose ties need only one triangle, so that the k-truss grows most.

    The gain counts the followers, and also the anchors that were outside the truss.

    Parameters
    ----------
    method
        "greedy" takes the best single pick, round by round (AKT: Zhang, Zhang, Qin, Zhang and Lin,
        ICDE 2018). "search" improves on it with picks that work together, and "exact" tries to
        prove the optimum. "naive" is greedy without pruning; "degree", "support" and "random" are
        the paper's baselines.
    triangles
        For a directed graph, "cycle" or "flow": see `k_truss`. None ignores direction.
    costs, exclude, time_limit, progress, cancel
        As for `anchored_core`.

    Examples
    --------
    >>> clique = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)]
    >>> g = Graph.from_edges([*clique, (3, 5), (4, 5), (4, 6), (5, 6), (3, 7), (5, 7)])
    >>> result = anchored_truss(g, k=4, b=2, method="exact")
    >>> result.picks, result.followers, result.gain
    ([6, 7], [5], 3)
    """
    model = AnchoredTruss(check_graph(g), check_whole("k", k), check_triangles(g, triangles))
    run = Run(time_limit, progress, cancel)
    return solve(model, b, method, costs, exclude, seed, run, TrussStrategy)


def collapsed_truss(
    g: Graph,
    k: int,
    b: float,
    method: str = "greedy",
    triangles: str | None = None,
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    *,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose b vertices to remove, so that the most others drop out of the k-truss.

    The arguments are those of `anchored_truss`.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (3, 5), (1, 5)])
    >>> result = collapsed_truss(g, k=3, b=1)
    >>> result.picks, result.followers
    ([3], [1, 2, 4, 5])
    """
    model = CollapsedTruss(check_graph(g), check_whole("k", k), check_triangles(g, triangles))
    run = Run(time_limit, progress, cancel)
    return solve(model, b, method, costs, exclude, seed, run, TrussStrategy)

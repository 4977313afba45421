"""Whom to keep so that a k-core grows, and whose loss shrinks it most."""

from collections.abc import Callable, Iterable
from typing import Any

from explorer.analysis.budget.core_models import AnchoredCore, CollapsedCore
from explorer.analysis.budget.improve.anchors import AnchorStrategy
from explorer.analysis.budget.improve.collapsers import CollapserStrategy
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.solve import Costs, solve
from explorer.analysis.checks import check_graph, check_whole
from explorer.analysis.control import Progress, Run
from explorer.graph import Graph
from explorer.graph.labels import Label


def anchored_core(
    g: Graph,
    k: int,
    b: float,
    method: str = "greedy",
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    *,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose b anchors, who stay whatever their degree, so that the most others join the k-core.

    Parameters
    ----------
    method
        "greedy" takes the best single pick, round by round (OLAK: Zhang, Zhang, Zhang, Qin and
        Lin, PVLDB 2017). "search" improves on it with picks that work together, and "exact" tries
        to prove the optimum. "naive" is greedy without pruning; "degree" and "random" are the
        paper's baselines.
    costs
        A column of the vertex table, or a mapping from label to cost. b is then the total to spend.
    exclude
        Labels that may not be picked. They may still follow.
    time_limit, progress, cancel
        Seconds; a function that receives each progress report; a ``threading.Event``.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (5, 6)])
    >>> result = anchored_core(g, k=2, b=1)
    >>> result.picks, result.followers
    ([6], [4, 5])
    """
    model = AnchoredCore(check_graph(g), check_whole("k", k))
    run = Run(time_limit, progress, cancel)
    return solve(model, b, method, costs, exclude, seed, run, AnchorStrategy)


def collapsed_core(
    g: Graph,
    k: int,
    b: float,
    method: str = "greedy",
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    *,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose b vertices to remove, so that the most others drop out of the k-core.

    "greedy" is CKC, from chapter 5 of Fan Zhang's thesis. The arguments are those of
    `anchored_core`.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (3, 5)])
    >>> result = collapsed_core(g, k=2, b=1)
    >>> result.picks, result.followers
    ([3], [1, 2, 4, 5])
    """
    model = CollapsedCore(check_graph(g), check_whole("k", k))
    run = Run(time_limit, progress, cancel)
    return solve(model, b, method, costs, exclude, seed, run, CollapserStrategy)

"""Whom to keep so that a k-truss grows, and whose loss shrinks it most."""

from collections.abc import Callable, Iterable
from typing import Any

from explorer.analysis.budget.improve.trusses import TrussStrategy
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.solve import Costs, solve
from explorer.analysis.budget.truss_models import AnchoredTruss, CollapsedTruss
from explorer.checks import check_graph
from explorer.control import Progress, Run
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.rules import Truss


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

    The gain counts the followers, and also the anchors that were outside the truss. Each tie counts
    once, whatever its weight.

    Parameters
    ----------
    g : Graph
    k : int
        A tie holds while it is in k-2 triangles, and a vertex stays while it has a tie.
    b : number
        The most anchors to pick, or with ``costs`` the total to spend.
    method : str, default "greedy"
        "greedy" takes the best single pick, round by round (AKT). "search" improves on it with
        picks that work together, and "exact" tries to prove the optimum. "naive" is greedy without
        pruning. The baselines "hubs", "pagerank" and "betweenness" take the most central vertices
        outside the truss; "degree", "support" and "random" are the papers' baselines.
    triangles : {None, "cycle", "flow"}, default None
        In a directed graph, "cycle" counts only a>b>c>a, and "flow" only a>b>c with a>c. None
        ignores direction.
    costs : str, mapping or pandas.Series, optional
        A column of the vertex table, or costs by label, each above zero.
    exclude : labels, optional
        Vertices that may not be picked. They may still follow.
    seed : int, default 0
        For the methods that draw at random. Without a time limit, a seed gives one answer.
    time_limit : float, optional
        Seconds, after which the best answer so far is returned. "search" uses them all, and
        "exact" takes 30 unless told otherwise.
    progress : callable, optional
        Receives a report with ``fraction``, ``message`` and the ``best`` answer so far.
    cancel : threading.Event, optional
        Once it is set, the best answer so far is returned.

    Returns
    -------
    BudgetResult
        With ``picks``, ``followers``, ``gain``, ``steps``, ``optimal`` and ``summary``, and the
        methods ``show``, ``plot`` and ``export``.

    Raises
    ------
    InputError
        If k, b or a cost is negative, missing or no number; if a label or the method is unknown;
        or if ``triangles`` is given for an undirected graph.

    See Also
    --------
    collapsed_truss, anchored_core, what_if, k_truss

    References
    ----------
    Zhang, Zhang, Qin, Zhang and Lin, "Efficiently reinforcing social networks over user engagement
    and tie strength", ICDE 2018.

    Examples
    --------
    >>> clique = [(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4)]
    >>> g = Graph.from_edges([*clique, (3, 5), (4, 5), (4, 6), (5, 6), (3, 7), (5, 7)])
    >>> result = anchored_truss(g, k=4, b=2, method="exact")
    >>> result.picks, result.followers, result.gain
    ([6, 7], [5], 3)
    """
    model = AnchoredTruss(Truss(check_graph(g), k, triangles), ANCHORS)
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

    Each tie counts once, whatever its weight.

    Parameters
    ----------
    g : Graph
    k : int
        A tie holds while it is in k-2 triangles, and a vertex stays while it has a tie.
    b : number
        The most vertices to pick, or with ``costs`` the total to spend.
    method : str, default "greedy"
        "greedy" takes the best single pick, round by round. "search" improves on it with
        picks that work together, and "exact" tries to prove the optimum. "naive" is greedy without
        pruning. The baselines "hubs", "pagerank" and "betweenness" take the most central vertices
        in the truss; "degree", "support" and "random" are the papers' baselines.
    triangles : {None, "cycle", "flow"}, default None
        In a directed graph, "cycle" counts only a>b>c>a, and "flow" only a>b>c with a>c. None
        ignores direction.
    costs : str, mapping or pandas.Series, optional
        A column of the vertex table, or costs by label, each above zero.
    exclude : labels, optional
        Vertices that may not be picked. They may still follow.
    seed : int, default 0
        For the methods that draw at random. Without a time limit, a seed gives one answer.
    time_limit : float, optional
        Seconds, after which the best answer so far is returned. "search" uses them all, and
        "exact" takes 30 unless told otherwise.
    progress : callable, optional
        Receives a report with ``fraction``, ``message`` and the ``best`` answer so far.
    cancel : threading.Event, optional
        Once it is set, the best answer so far is returned.

    Returns
    -------
    BudgetResult
        With ``picks``, ``followers``, ``gain``, ``steps``, ``optimal`` and ``summary``, and the
        methods ``show``, ``plot`` and ``export``.

    Raises
    ------
    InputError
        If k, b or a cost is negative, missing or no number; if a label or the method is unknown;
        or if ``triangles`` is given for an undirected graph.

    See Also
    --------
    anchored_truss, collapsed_core, what_if, k_truss

    References
    ----------
    Cohen, "Trusses: cohesive subgraphs for social network analysis", 2008, for the truss.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (3, 5), (1, 5)])
    >>> result = collapsed_truss(g, k=3, b=1)
    >>> result.picks, result.followers
    ([3], [1, 2, 4, 5])
    """
    model = CollapsedTruss(Truss(check_graph(g), k, triangles), COLLAPSERS)
    run = Run(time_limit, progress, cancel)
    return solve(model, b, method, costs, exclude, seed, run, TrussStrategy)

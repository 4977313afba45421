"""Whom to keep so that a k-core grows, and whose loss shrinks it most."""

from collections.abc import Callable, Iterable
from typing import Any

from explorer.analysis.budget.core_models import AnchoredCore, CollapsedCore
from explorer.analysis.budget.improve.anchors import AnchorStrategy
from explorer.analysis.budget.improve.collapsers import CollapserStrategy
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.solve import Costs, solve
from explorer.analysis.doubt.doubt import Doubt
from explorer.analysis.doubt.methods import under_doubt
from explorer.checks import check_graph
from explorer.control import Progress, Run
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.rules import Threshold
from explorer.rules.amounts import ByVertex
from explorer.rules.threshold import K


def anchored_core(
    g: Graph,
    k: K,
    b: float,
    method: str = "greedy",
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    *,
    weighted: bool = False,
    mode: str = "all",
    value: ByVertex | None = None,
    doubt: Doubt | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose b anchors, who stay whatever their support, so that the most others join the k-core.

    Parameters
    ----------
    g : Graph
    k : number, str, mapping or pandas.Series
        The support that a vertex needs from those who stay. For a k of each vertex's own, give a
        column of the vertex table, numbers by label or by side, or a share such as ``"40%"``.
    b : number
        The most anchors to pick, or with ``costs`` the total to spend.
    method : str, default "greedy"
        "greedy" takes the best single pick, round by round (OLAK). "search" improves on it with
        picks that work together, and "exact" tries to prove the optimum. "naive" is greedy without
        pruning. The baselines "hubs", "pagerank" and "betweenness" take the most central vertices
        outside the core; "degree" and "random" are the papers' baselines.
    costs : str, mapping or pandas.Series, optional
        A column of the vertex table, or costs by label, each above zero.
    exclude : labels, optional
        Vertices that may not be picked. They may still follow.
    weighted : bool, default False
        Whether a vertex's support is the sum of its ties' weights, and not their number.
    mode : {"all", "in", "out"}, default "all"
        In a directed graph, whether to count all of a vertex's ties, or only the arcs into it or
        from it.
    value : str, mapping or pandas.Series, optional
        A column of the vertex table, or numbers by label, none negative. The gain is then the
        followers' summed value, and not their number.
    doubt : Doubt, optional
        "greedy" and "search" then choose for the mean gain over its scenarios. ``gain`` stays that
        on the graph as given, and ``expected_gain`` is the mean in scenarios that they never saw.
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
        If k, b, a cost or a value is negative, missing or no number; if a label or the method is
        unknown; if ``weighted`` meets a negative weight, or ``mode`` an undirected graph; or if
        "exact" is given a doubt.

    See Also
    --------
    collapsed_core, anchored_truss, what_if, vertex_scores, k_core, Doubt

    References
    ----------
    Zhang, Zhang, Zhang, Qin and Lin, "OLAK: an efficient algorithm to prevent unraveling in social
    networks", PVLDB 10(6), 2017.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (5, 6)])
    >>> result = anchored_core(g, k=2, b=1)
    >>> result.picks, result.followers
    ([6], [4, 5])
    """
    model = AnchoredCore(Threshold(check_graph(g), k, weighted, mode), ANCHORS, value)
    run = Run(time_limit, progress, cancel)
    more = under_doubt(doubt, model, AnchorStrategy)
    return solve(model, b, method, costs, exclude, seed, run, AnchorStrategy, **more)


def collapsed_core(
    g: Graph,
    k: K,
    b: float,
    method: str = "greedy",
    costs: Costs = None,
    exclude: Iterable[Label] = (),
    *,
    weighted: bool = False,
    mode: str = "all",
    value: ByVertex | None = None,
    doubt: Doubt | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose b vertices to remove, so that the most others drop out of the k-core.

    Parameters
    ----------
    g : Graph
    k : number, str, mapping or pandas.Series
        The support that a vertex needs from those who stay. For a k of each vertex's own, give a
        column of the vertex table, numbers by label or by side, or a share such as ``"40%"``.
    b : number
        The most vertices to pick, or with ``costs`` the total to spend.
    method : str, default "greedy"
        "greedy" takes the best single pick, round by round (CKC). "search" improves on it with
        picks that work together, and "exact" tries to prove the optimum. "naive" is greedy without
        pruning. The baselines "hubs", "pagerank" and "betweenness" take the most central vertices
        in the core; "degree" and "random" are the papers' baselines.
    costs : str, mapping or pandas.Series, optional
        A column of the vertex table, or costs by label, each above zero.
    exclude : labels, optional
        Vertices that may not be picked. They may still follow.
    weighted : bool, default False
        Whether a vertex's support is the sum of its ties' weights, and not their number.
    mode : {"all", "in", "out"}, default "all"
        In a directed graph, whether to count all of a vertex's ties, or only the arcs into it or
        from it.
    value : str, mapping or pandas.Series, optional
        A column of the vertex table, or numbers by label, none negative. The gain is then the
        followers' summed value, and not their number.
    doubt : Doubt, optional
        "greedy" and "search" then choose for the mean gain over its scenarios. ``gain`` stays that
        on the graph as given, and ``expected_gain`` is the mean in scenarios that they never saw.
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
        If k, b, a cost or a value is negative, missing or no number; if a label or the method is
        unknown; if ``weighted`` meets a negative weight, or ``mode`` an undirected graph; or if
        "exact" is given a doubt.

    See Also
    --------
    anchored_core, collapsed_truss, what_if, vertex_scores, k_core, Doubt

    References
    ----------
    Zhang, Zhang, Qin, Zhang and Lin, "Finding critical users for social network engagement: the
    collapsed k-core problem", AAAI 2017; chapter 5 of Fan Zhang's thesis.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (3, 5)])
    >>> result = collapsed_core(g, k=2, b=1)
    >>> result.picks, result.followers
    ([3], [1, 2, 4, 5])
    """
    model = CollapsedCore(Threshold(check_graph(g), k, weighted, mode), COLLAPSERS, value)
    run = Run(time_limit, progress, cancel)
    more = under_doubt(doubt, model, CollapserStrategy)
    return solve(model, b, method, costs, exclude, seed, run, CollapserStrategy, **more)

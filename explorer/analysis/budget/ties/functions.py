"""Which introductions to make, and which ties matter most."""

from collections.abc import Callable, Iterable
from typing import Any

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.solve import solve
from explorer.analysis.budget.ties.adding import AddedTies, AddingStrategy
from explorer.analysis.budget.ties.cutting import CutTiesModel, CuttingStrategy
from explorer.analysis.budget.ties.kinds import BETWEEN, CutTies, NewTies, TieKind, is_tied, pick_of
from explorer.checks import check_choice, check_graph
from explorer.control import Progress, Run
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.graph.sides import side_codes
from explorer.rules import rule_for
from explorer.rules.amounts import ByVertex
from explorer.rules.threshold import K

METHODS = ("greedy", "search", "exact", "random")
Pair = tuple[Label, Label]


def add_ties(
    g: Graph,
    k: K,
    b: int,
    method: str = "search",
    between: str = "anyone",
    *,
    exclude: Iterable[Label | Pair] = (),
    value: ByVertex | None = None,
    weighted: bool = False,
    mode: str = "all",
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose at most b new ties, so that the most vertices join the k-core.

    Parameters
    ----------
    g : Graph
        Each tied pair counts once, whatever its weight or direction. In a two-mode graph, a new
        tie joins the two sides.
    k : int, str, mapping or pandas.Series
        The neighbours that a vertex needs to stay; or a k for each vertex, as in `k_core`.
    b : int
        The most ties to add.
    method : {"search", "greedy", "exact", "random"}, default "search"
        "greedy" wears down the shells around the core, and keeps the pieces that need the fewest
        ties. "search" improves on that by annealing, and "exact" tries to prove the optimum, which
        works for small cases. "random" ties outsiders to anyone.
    between : {"anyone", "friends-of-friends"}, default "anyone"
        The second allows only pairs that have a neighbour in common in ``g``.
    exclude : labels and pairs of labels, optional
        No picked tie touches an excluded vertex, which may still follow, or is an excluded pair.
    value : str, mapping or pandas.Series, optional
        A column of the vertex table, or numbers by label. The gain is then the followers' summed
        value, and not their number.
    weighted, mode
        Only the defaults are accepted. Choose which ties count with `Graph.filter`.
    seed : int, default 0
        For "search", "exact" and "random".
    time_limit : float, optional
        Seconds. "search" uses all of them, and "exact" has 30 by default.
    progress : callable, optional
        Receives a report now and then, with ``.fraction``, ``.message`` and ``.best``.
    cancel : threading.Event or callable, optional
        Stops the search once it is set, or returns True.

    Returns
    -------
    BudgetResult
        ``picks`` are pairs of labels. ``followers`` are all who change sides, the ends of the
        picks among them, and ``gain`` is their number. See also ``summary``, ``stress``, ``show``.

    Raises
    ------
    InputError
        If the rule is weighted or directed, a label is unknown, or a number is out of range.

    See Also
    --------
    cut_ties, anchored_core, what_if

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (1, 6), (6, 7)])
    >>> result = add_ties(g, k=2, b=1)
    >>> result.picks, result.followers
    ([(5, 7)], [4, 5, 6, 7])
    """
    g = check_graph(g)
    check_choice("method", method, METHODS)
    people, barred, given = _exclusions(g, exclude)
    kind = NewTies(barred, check_choice("between", between, BETWEEN))
    if kind.needs_common_friend and g.sides is not None:
        raise InputError(
            "In a two-mode network a new tie joins the two sides, and such a pair has no neighbour "
            "in common.",
            in_python='Pass between="anyone", or project the graph on one side first.',
            in_app="Let anyone be introduced, or project on one side.",
        )
    model = AddedTies(rule_for(g, k, weighted=weighted, mode=mode), kind, value)
    arguments = {"method": method} | given | ({} if between == "anyone" else {"between": between})
    run = Run(time_limit, progress, cancel)
    return solve(model, b, method, None, people, seed, run, AddingStrategy, arguments=arguments)


def cut_ties(
    g: Graph,
    k: K,
    b: int,
    method: str = "search",
    *,
    exclude: Iterable[Label | Pair] = (),
    value: ByVertex | None = None,
    weighted: bool = False,
    mode: str = "all",
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> BudgetResult:
    """Choose at most b ties whose loss drives the most vertices out of the k-core.

    Parameters
    ----------
    g : Graph
        Each tied pair counts once, whatever its weight or direction.
    k : int, str, mapping or pandas.Series
        The neighbours that a vertex needs to stay; or a k for each vertex, as in `k_core`.
    b : int
        The most ties to cut.
    method : {"search", "greedy", "exact", "random"}, default "search"
        "greedy" cuts, round by round, all that it takes to drop the vertex whose fall does the most
        harm for each cut. "search" improves on that by annealing, and "exact" tries to prove the
        optimum, which works for small cases. "random" cuts any ties of the core.
    exclude : labels and pairs of labels, optional
        No picked tie touches an excluded vertex, which may still follow, or is an excluded pair.
    value : str, mapping or pandas.Series, optional
        A column of the vertex table, or numbers by label. The gain is then the followers' summed
        value, and not their number.
    weighted, mode
        Only the defaults are accepted. Choose which ties count with `Graph.filter`.
    seed : int, default 0
        For "search", "exact" and "random".
    time_limit : float, optional
        Seconds. "search" uses all of them, and "exact" has 30 by default.
    progress : callable, optional
        Receives a report now and then, with ``.fraction``, ``.message`` and ``.best``.
    cancel : threading.Event or callable, optional
        Stops the search once it is set, or returns True.

    Returns
    -------
    BudgetResult
        ``picks`` are pairs of labels. ``followers`` are all who change sides, the ends of the
        picks among them, and ``gain`` is their number. See also ``summary``, ``stress``, ``show``.

    Raises
    ------
    InputError
        If the rule is weighted or directed, a label is unknown, or a number is out of range.

    See Also
    --------
    add_ties, collapsed_core, what_if

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (5, 6), (3, 6)])
    >>> cut_ties(g, k=2, b=1).followers
    [4, 5, 6]
    """
    g = check_graph(g)
    check_choice("method", method, METHODS)
    people, barred, given = _exclusions(g, exclude)
    model = CutTiesModel(rule_for(g, k, weighted=weighted, mode=mode), CutTies(barred), value)
    run, arguments = Run(time_limit, progress, cancel), {"method": method} | given
    return solve(model, b, method, None, people, seed, run, CuttingStrategy, arguments=arguments)


def own_ties(graph: Graph, kind: TieKind, pairs: Any, argument: str) -> list[int]:
    """The picks for the user's pairs of labels, which must be ties to cut or no ties to add."""
    picks = _picks_named(graph, pairs if isinstance(pairs, Iterable) else [pairs], argument)
    side = side_codes(graph)
    for pick in picks:
        if kind.grows and side[pick // graph.n] == side[pick % graph.n]:
            u, v = kind.labels(graph, [pick])[0]
            raise InputError(f"{u!r} and {v!r} are on the same side, and a tie joins two sides.")
        if is_tied(graph, pick) == kind.grows:
            (u, v), state = kind.labels(graph, [pick])[0], "already" if kind.grows else "not"
            raise InputError(f"{u!r} and {v!r} are {state} tied, so no tie can be {kind.argument}.")
    return picks


def _picks_named(graph: Graph, pairs: Iterable[Any], argument: str) -> list[int]:
    """The picks for some pairs of labels, each once."""
    picks = []
    for pair in pairs:
        if not isinstance(pair, tuple | list) or len(pair) != 2:
            raise InputError(
                f"{argument} takes pairs of labels, such as [(1, 2)], not {pair!r:.60}."
            )
        u, v = (graph.names.vertex(label, argument) for label in pair)
        if u == v:
            raise InputError(f"{argument} ties {pair[0]!r} to itself. A tie needs two vertices.")
        picks.append(int(pick_of(u, v, graph.n)))
    return list(dict.fromkeys(picks))


def _exclusions(graph: Graph, exclude: Any) -> tuple[Any, list[int], dict[str, Any]]:
    """The excluded labels, the excluded pairs, and the argument to repeat if there are pairs."""
    if isinstance(exclude, str) or not isinstance(exclude, Iterable):
        return exclude, [], {}
    items = list(exclude)
    pairs = [item for item in items if isinstance(item, tuple | list)]
    people = [item for item in items if not isinstance(item, tuple | list)]
    barred = _picks_named(graph, pairs, "exclude")
    labels = graph.names.of(graph.names.vertices(people, "exclude"))
    given = {"exclude": [*labels, *CutTies().labels(graph, barred)]} if pairs else {}
    return people, barred, given

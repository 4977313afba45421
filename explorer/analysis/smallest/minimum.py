"""The smallest k-core around some vertices."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any

import numpy as np

from explorer.analysis.cores import core_array
from explorer.analysis.smallest.problem import pose, pose_nearby
from explorer.analysis.smallest.result import SmallestGroup
from explorer.analysis.smallest.search import Answer, Search, needed_bound
from explorer.checks import check_choice, check_graph, check_number, check_whole
from explorer.control import Progress, Run
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.words import listed

METHODS = ("psa", "l-greedy", "s-greedy")
BOUNDS = ("sr", "ie", "greedy")
"""The paper's bounds, which users may ask for. The names of the others are free to change."""
USUAL_BOUNDS = ("sr", "ie", "prices", "sizes", "lp")


def minimum_core(
    g: Graph,
    k: int,
    query: Label | Iterable[Label],
    c: float = 1.8,
    method: str = "psa",
    *,
    bounds: str | Iterable[str] | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> SmallestGroup:
    """Find a small group that holds the query and in which everyone has at least k neighbours.

    A complete "psa" search proves that the group is at most c times as large as the smallest. One
    that is cut short returns a valid group too, and ``.ratio`` is what it did prove.

    Parameters
    ----------
    g : Graph
        The network. Weights and directions are ignored.
    k : int
        The neighbours that each member needs inside the group.
    query : label or list of labels
        Who must be in the group. The group around several need not be connected.
    c : float
        At least 1. With 1 the group is the smallest, which can take very long to prove.
    method : {"psa", "l-greedy", "s-greedy"}
        "psa" is the paper's progressive search, made complete. The others are its baselines: they
        ignore c, and promise only their ``.ratio``.
    bounds : str or list of str, optional
        For comparing the paper's lower bounds: use only "sr" (structure relaxation), "ie"
        (inclusion-exclusion), "greedy", or a list of them. The promise holds with any, but the
        default adds stronger bounds and is often far faster.
    seed : int
        For the local search. A complete search gives the same group for the same seed.
    time_limit : float, optional
        Seconds.
    progress : callable, optional
        Receives a report now and then, with ``.fraction``, ``.message`` and ``.best``.
    cancel : threading.Event or callable, optional
        Stops the search once it is set, or returns True.

    Returns
    -------
    result
        ``.vertices`` is the group, which is empty if a query vertex is outside the k-core. No group
        is smaller than ``.lower_bound``, and ``.ratio`` is the size over that bound. ``.trace``
        shows both over time. See also ``.summary``, ``.status`` and ``.show()``.

    Raises
    ------
    InputError
        If the query names nobody or an unknown label, or a number is out of range.

    See Also
    --------
    k_core : the largest such group.

    References
    ----------
    C. Li, F. Zhang, Y. Zhang, L. Qin, W. Zhang and X. Lin, "Efficient progressive minimum k-core
    search", PVLDB 13(3), 2019.

    Examples
    --------
    >>> g = Graph.from_edges([(0, 1), (0, 4), (0, 7), (1, 2), (2, 3), (3, 4), (3, 7)])
    >>> result = minimum_core(g, k=2, query=0, c=1)
    >>> result.vertices, result.lower_bound, result.ratio
    ([0, 3, 4, 7], 4, 1.0)
    """
    g = check_graph(g)
    k, c = check_whole("k", k), check_number("c", c, least=1)
    method, seed = check_choice("method", method, METHODS), check_whole("seed", seed)
    chosen = _check_bounds(bounds)
    vertices = g.names.vertices(query, "query")
    if not len(vertices):
        raise InputError("query names nobody. Give the label of a vertex, or a list of labels.")
    run = Run(time_limit, progress, cancel)

    labels = g.names.of(vertices)
    parameters: dict[str, Any] = {"k": k, "query": labels if labels[1:] else labels[0], "c": c}
    options = {"method": (method, "psa"), "bounds": (chosen, USUAL_BOUNDS), "seed": (seed, 0)}
    parameters |= {name: value for name, (value, usual) in options.items() if value != usual}
    if run.chosen_limit is not None:
        parameters["time_limit"] = time_limit
    describe = partial(SmallestGroup, g, vertices, parameters)

    def solve() -> Answer:
        nearby = None
        if method == "psa" and "sizes" in chosen and (part := pose_nearby(g, k, vertices)):
            # It may take about as long as the peeling that it could spare.
            nearby = Search(part, chosen, seed, run, describe).progressive(c, most_work=g.m)
            if nearby.status != "complete" or nearby.lower >= needed_bound(len(nearby.members), c):
                return nearby
        depth = int(core_array(g)[vertices].min())
        if depth < k:
            return Answer(np.empty(0, np.int32), 0, [], "complete", {"core_number": depth})
        search = Search(pose(g, k, vertices), chosen, seed, run, describe)
        if nearby:
            search.resume(nearby)
        return search.progressive(c) if method == "psa" else search.baseline(method)

    return describe(run.execute(solve))


def _check_bounds(bounds: Any) -> tuple[str, ...]:
    if bounds is None:
        return USUAL_BOUNDS
    is_several = isinstance(bounds, Iterable) and not isinstance(bounds, str)
    names = {check_choice("bounds", name, BOUNDS) for name in (bounds if is_several else [bounds])}
    if not names:
        raise InputError(f"bounds names no bound. Choose some of {listed(BOUNDS)}.")
    return tuple(name for name in BOUNDS if name in names)

"""(k,r)-cores: all of them, the largest, the l largest, and l that cover the most."""

from collections.abc import Callable
from typing import Any

from explorer.analysis.communities.result import CommunitiesResult
from explorer.analysis.communities.search import MAX_CORES, CommunitySearch
from explorer.analysis.communities.similarity import Similarity
from explorer.checks import check_choice, check_whole
from explorer.control import Progress, Run
from explorer.graph import Graph


def kr_cores(
    g: Graph,
    k: int,
    r: float,
    sim: Similarity,
    *,
    truss: bool = False,
    max_cores: int | None = MAX_CORES,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> CommunitiesResult:
    """List the communities that are both tight and alike: all maximal (k,r)-cores.

    A (k,r)-core is a connected set of vertices in which each has at least k neighbours and every
    two are similar at the threshold r. It is maximal if no other one contains it.

    Parameters
    ----------
    g : Graph
        The network, with the columns that ``sim`` compares. Weights and directions are ignored.
    k : int
        The neighbours that each member needs in the community; at least 1.
    r : float
        The largest distance, or the least similarity, at which two vertices are similar.
        ``sim.threshold(g, top=0.003)`` suggests one.
    sim : Haversine, Euclidean, Jaccard, WeightedJaccard or Cosine
        How two vertices are compared.
    truss : bool
        Find (k,r)-trusses instead: each member needs a tie that is in the community's own k-truss,
        where every tie lies in k-2 triangles. k is then at least 2.
    max_cores : int or None
        There can be exponentially many communities. A list that grows longer than this ends with
        status "capped". So does one whose sizes add up to over 20 million and over 200 times
        ``max_cores``. None lifts the cap.
    time_limit : float, optional
        Seconds. Whatever a stopped search returns is valid and maximal.
    progress : callable, optional
        Receives a report now and then, with ``.fraction``, ``.message`` and ``.best``.
    cancel : threading.Event or callable, optional
        Stops the search once it is set, or returns True.

    Returns
    -------
    result
        ``.cores`` holds a sorted list of labels for each community, the largest first, and
        ``.covered`` all their members. See also ``.summary``, ``.status`` and ``.show()``.

    Raises
    ------
    InputError
        If a number is out of range, or a column is absent or does not suit ``sim``.

    See Also
    --------
    maximum_kr_core, top_kr_cores, diverse_kr_cores

    References
    ----------
    F. Zhang, X. Lin, Y. Zhang, L. Qin and W. Zhang, "Efficient community discovery with user
    engagement and similarity", The VLDB Journal, 2019.

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> ties = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)]
    >>> g = ex.Graph.from_edges(ties, nodes=pd.DataFrame({"age": [20, 21, 24, 26, 27, 28]}))
    >>> ex.kr_cores(g, k=2, r=5, sim=ex.Euclidean("age")).cores
    [[2, 3, 4, 5], [0, 1, 2]]
    """
    cap = _cap(max_cores)
    search = CommunitySearch(
        "kr_cores", g, k, r, sim, truss, cap, Run(time_limit, progress, cancel)
    )
    return search.answer(lambda space: search.list_all(space, cap))


def maximum_kr_core(
    g: Graph,
    k: int,
    r: float,
    sim: Similarity,
    *,
    truss: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> CommunitiesResult:
    """Find the largest community that is both tight and alike, by branch and bound.

    A (k,r)-core is a connected set of vertices in which each has at least k neighbours and every
    two are similar at the threshold r. It is maximal if no other one contains it.
    The answer is the first that `kr_cores` would list.

    Parameters
    ----------
    g : Graph
        The network, with the columns that ``sim`` compares. Weights and directions are ignored.
    k : int
        The neighbours that each member needs in the community; at least 1.
    r : float
        The largest distance, or the least similarity, at which two vertices are similar.
        ``sim.threshold(g, top=0.003)`` suggests one.
    sim : Haversine, Euclidean, Jaccard, WeightedJaccard or Cosine
        How two vertices are compared.
    truss : bool
        Find (k,r)-trusses instead: each member needs a tie that is in the community's own k-truss,
        where every tie lies in k-2 triangles. k is then at least 2.
    time_limit : float, optional
        Seconds. Whatever a stopped search returns is valid and maximal.
    progress : callable, optional
        Receives a report now and then, with ``.fraction``, ``.message`` and ``.best``.
    cancel : threading.Event or callable, optional
        Stops the search once it is set, or returns True.

    Returns
    -------
    result
        ``.cores`` holds a sorted list of labels for each community, the largest first, and
        ``.covered`` all their members. See also ``.summary``, ``.status`` and ``.show()``.

    Raises
    ------
    InputError
        If a number is out of range, or a column is absent or does not suit ``sim``.

    See Also
    --------
    kr_cores, top_kr_cores, diverse_kr_cores

    References
    ----------
    F. Zhang, X. Lin, Y. Zhang, L. Qin and W. Zhang, "Efficient community discovery with user
    engagement and similarity", The VLDB Journal, 2019.

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> ties = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)]
    >>> g = ex.Graph.from_edges(ties, nodes=pd.DataFrame({"age": [20, 21, 24, 26, 27, 28]}))
    >>> ex.maximum_kr_core(g, k=2, r=5, sim=ex.Euclidean("age")).cores
    [[2, 3, 4, 5]]
    """
    search = CommunitySearch(
        "maximum_kr_core", g, k, r, sim, truss, {}, Run(time_limit, progress, cancel)
    )
    return search.answer(lambda space: search.largest(space, 1))


def top_kr_cores(
    g: Graph,
    k: int,
    r: float,
    sim: Similarity,
    l: int,
    *,
    truss: bool = False,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> CommunitiesResult:
    """Find the l largest communities that are both tight and alike, by branch and bound.

    A (k,r)-core is a connected set of vertices in which each has at least k neighbours and every
    two are similar at the threshold r. It is maximal if no other one contains it.
    The answer is the first l of `kr_cores`, which often differ in a few members only.

    Parameters
    ----------
    g : Graph
        The network, with the columns that ``sim`` compares. Weights and directions are ignored.
    k : int
        The neighbours that each member needs in the community; at least 1.
    r : float
        The largest distance, or the least similarity, at which two vertices are similar.
        ``sim.threshold(g, top=0.003)`` suggests one.
    sim : Haversine, Euclidean, Jaccard, WeightedJaccard or Cosine
        How two vertices are compared.
    l : int
        How many communities to return at most.
    truss : bool
        Find (k,r)-trusses instead: each member needs a tie that is in the community's own k-truss,
        where every tie lies in k-2 triangles. k is then at least 2.
    time_limit : float, optional
        Seconds. Whatever a stopped search returns is valid and maximal.
    progress : callable, optional
        Receives a report now and then, with ``.fraction``, ``.message`` and ``.best``.
    cancel : threading.Event or callable, optional
        Stops the search once it is set, or returns True.

    Returns
    -------
    result
        ``.cores`` holds a sorted list of labels for each community, the largest first, and
        ``.covered`` all their members. See also ``.summary``, ``.status`` and ``.show()``.

    Raises
    ------
    InputError
        If a number is out of range, or a column is absent or does not suit ``sim``.

    See Also
    --------
    kr_cores, maximum_kr_core, diverse_kr_cores

    References
    ----------
    F. Zhang, X. Lin, Y. Zhang, L. Qin and W. Zhang, "Efficient community discovery with user
    engagement and similarity", The VLDB Journal, 2019.

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> ties = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)]
    >>> g = ex.Graph.from_edges(ties, nodes=pd.DataFrame({"age": [20, 21, 24, 26, 27, 28]}))
    >>> ex.top_kr_cores(g, k=2, r=5, sim=ex.Euclidean("age"), l=2).cores
    [[2, 3, 4, 5], [0, 1, 2]]
    """
    l = check_whole("l", l, 1)
    search = CommunitySearch(
        "top_kr_cores", g, k, r, sim, truss, {"l": l}, Run(time_limit, progress, cancel)
    )
    return search.answer(lambda space: search.largest(space, l))


def diverse_kr_cores(
    g: Graph,
    k: int,
    r: float,
    sim: Similarity,
    l: int,
    method: str = "advanced",
    *,
    truss: bool = False,
    max_cores: int | None = MAX_CORES,
    time_limit: float | None = None,
    progress: Callable[[Progress], object] | None = None,
    cancel: Any = None,
) -> CommunitiesResult:
    """Find l tight and alike communities that together cover many vertices.

    A (k,r)-core is a connected set of vertices in which each has at least k neighbours and every
    two are similar at the threshold r. It is maximal if no other one contains it.
    The answer covers at least 63% of the most that l of them can. It has fewer than l only if no
    further one would cover anyone new.

    Parameters
    ----------
    g : Graph
        The network, with the columns that ``sim`` compares. Weights and directions are ignored.
    k : int
        The neighbours that each member needs in the community; at least 1.
    r : float
        The largest distance, or the least similarity, at which two vertices are similar.
        ``sim.threshold(g, top=0.003)`` suggests one.
    sim : Haversine, Euclidean, Jaccard, WeightedJaccard or Cosine
        How two vertices are compared.
    l : int
        How many communities to return at most.
    method : {"advanced", "enumerate"}
        "enumerate" lists all cores, up to ``max_cores``, and l times takes the one that adds the
        most vertices. "advanced" finds those same cores by branch and bound, with no list and no
        cap, and then exchanges the least useful one for as long as that covers more.
    truss : bool
        Find (k,r)-trusses instead: each member needs a tie that is in the community's own k-truss,
        where every tie lies in k-2 triangles. k is then at least 2.
    max_cores : int or None
        There can be exponentially many communities. A list that grows longer than this ends with
        status "capped". So does one whose sizes add up to over 20 million and over 200 times
        ``max_cores``. None lifts the cap.
    time_limit : float, optional
        Seconds. Whatever a stopped search returns is valid and maximal.
    progress : callable, optional
        Receives a report now and then, with ``.fraction``, ``.message`` and ``.best``.
    cancel : threading.Event or callable, optional
        Stops the search once it is set, or returns True.

    Returns
    -------
    result
        ``.cores`` holds a sorted list of labels for each community, the largest first, and
        ``.covered`` all their members. See also ``.summary``, ``.status`` and ``.show()``.

    Raises
    ------
    InputError
        If a number is out of range, or a column is absent or does not suit ``sim``.

    See Also
    --------
    kr_cores, maximum_kr_core, top_kr_cores

    References
    ----------
    F. Zhang, X. Lin, Y. Zhang, L. Qin and W. Zhang, "Efficient community discovery with user
    engagement and similarity", The VLDB Journal, 2019.

    Examples
    --------
    >>> import pandas as pd, explorer as ex
    >>> ties = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)]
    >>> g = ex.Graph.from_edges(ties, nodes=pd.DataFrame({"age": [20, 21, 24, 26, 27, 28]}))
    >>> ex.diverse_kr_cores(g, k=2, r=5, sim=ex.Euclidean("age"), l=2).cores
    [[2, 3, 4, 5], [0, 1, 2]]
    """
    l = check_whole("l", l, 1)
    check_choice("method", method, ("advanced", "enumerate"))
    cap = _cap(max_cores)
    options = {"l": l} if method == "advanced" else {"l": l, "method": method, **cap}
    search = CommunitySearch(
        "diverse_kr_cores", g, k, r, sim, truss, options, Run(time_limit, progress, cancel)
    )
    if method == "advanced":
        return search.answer(lambda space: search.diverse(space, l))
    return search.answer(lambda space: search.cover(space, l, cap))


def _cap(max_cores: int | None) -> dict[str, Any]:
    """The option as the reproducing call would give it."""
    most = None if max_cores is None else check_whole("max_cores", max_cores, 1)
    return {} if most == MAX_CORES else {"max_cores": most}

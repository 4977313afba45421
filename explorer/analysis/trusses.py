"""k-trusses and truss numbers."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from explorer.analysis.cores import staying_graph
from explorer.checks import check_graph
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.rules import Truss
from explorer.rules.truss_peeling import edge_truss_array, ties_of


def truss_numbers(g: Graph) -> pd.DataFrame:
    """Find the largest k whose k-truss holds each edge.

    Parameters
    ----------
    g : Graph
        Weights and directions are not used.

    Returns
    -------
    pandas.DataFrame
        A row for each tied pair, with the columns ``source``, ``target`` and ``truss``. An edge in
        no triangle has 2.

    Raises
    ------
    InputError
        If ``g`` is no graph.

    See Also
    --------
    k_truss, core_numbers

    References
    ----------
    Cohen, "Trusses: cohesive subgraphs for social network analysis", 2008.

    Examples
    --------
    >>> truss_numbers(Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)]))
       source  target  truss
    0       1       2      3
    1       1       3      3
    2       2       3      3
    3       3       4      2
    """
    g = check_graph(g)
    ties, labels = ties_of(g), g.names.values
    truss = edge_truss_array(g).astype(np.int64)
    columns = {"source": labels[ties.tail], "target": labels[ties.head], "truss": truss}
    return pd.DataFrame(columns, copy=False)


def k_truss(
    g: Graph,
    k: int,
    anchors: Iterable[Label] = (),
    removed: Iterable[Label] = (),
    triangles: str | None = None,
) -> Graph:
    """Find the largest subgraph in which each edge is in k-2 triangles and each vertex has an edge.

    Parameters
    ----------
    g : Graph
        Each tie counts once, whatever its weight. Use `Graph.filter` to drop weak ones first.
    k : int
        Each edge needs k-2 triangles.
    anchors : labels, optional
        Vertices that always stay, and whose edges need only one triangle. Any other vertex then
        needs k-1 neighbours.
    removed : labels, optional
        Vertices that are gone from the start.
    triangles : {None, "cycle", "flow"}, default None
        In a directed graph, "cycle" counts only a>b>c>a, and "flow" only a>b>c with a>c. None
        ignores direction.

    Returns
    -------
    Graph
        The truss, with its attributes and weights. If it is empty, its ``notes`` say why.

    Raises
    ------
    InputError
        If k is not a whole number of 0 or more; if a label is unknown, or both an anchor and
        removed; or if ``triangles`` is given for an undirected graph.

    See Also
    --------
    truss_numbers, k_core, anchored_truss, collapsed_truss

    References
    ----------
    Cohen, "Trusses: cohesive subgraphs for social network analysis", 2008.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (1, 3), (1, 4), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)])
    >>> k_truss(g, 4).labels, k_truss(g, 4, anchors=[5]).labels
    ([1, 2, 3, 4], [1, 2, 3, 4, 5])
    """
    return staying_graph(Truss(check_graph(g), k, triangles), anchors, removed)

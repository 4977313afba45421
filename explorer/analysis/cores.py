"""k-cores, core numbers and onion layers."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from explorer.checks import check_graph
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.rules import NOBODY as NOBODY
from explorer.rules import Rule, Threshold
from explorer.rules.support import onion_of
from explorer.rules.threshold import K
from explorer.words import listed


def core_numbers(g: Graph, *, weighted: bool = False, mode: str = "all") -> pd.Series:
    """Find the largest k whose k-core holds each vertex.

    Parameters
    ----------
    g : Graph
    weighted : bool, default False
        Whether a vertex's support is the sum of its ties' weights, and not their number.
    mode : {"all", "in", "out"}, default "all"
        In a directed graph, whether to count all of a vertex's ties, or only the arcs into it or
        from it. "all" counts a pair once, and adds the weights of two opposite arcs.

    Returns
    -------
    pandas.Series
        The core numbers by label: integers, or floats if ``weighted``.

    Raises
    ------
    InputError
        If ``weighted`` and a weight is negative, or if ``mode`` asks for a direction that the
        graph does not have.

    See Also
    --------
    k_core, onion_layers, truss_numbers, vertex_scores

    References
    ----------
    Seidman, "Network structure and minimum degree", Social Networks 5, 1983.
    Batagelj and Zaversnik, "Generalized cores", 2002.

    Examples
    --------
    >>> core_numbers(Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)])).tolist()
    [2, 2, 2, 1]
    """
    g = check_graph(g)
    return _by_label(g, Threshold(g, 0, weighted, mode).depths(), "core")


def onion_layers(g: Graph) -> pd.Series:
    """Find the wave in which each vertex leaves as the graph is peeled, core by core.

    Layers refine core numbers: of two vertices in one shell, the later layer is nearer the core.

    Parameters
    ----------
    g : Graph
        Weights and directions are not used.

    Returns
    -------
    pandas.Series
        The layers by label, counting from 1.

    Raises
    ------
    InputError
        If ``g`` is no graph.

    See Also
    --------
    core_numbers

    References
    ----------
    Hébert-Dufresne, Grochow and Allard, "Multi-scale structure and topological anomaly detection
    via a new network statistic: the onion decomposition", Scientific Reports 6, 2016.

    Examples
    --------
    >>> onion_layers(Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)])).tolist()
    [1, 2, 3, 2, 1]
    """
    g = check_graph(g)
    return _by_label(g, layer_array(g), "layer")


def k_core(
    g: Graph,
    k: K,
    anchors: Iterable[Label] = (),
    removed: Iterable[Label] = (),
    *,
    weighted: bool = False,
    mode: str = "all",
) -> Graph:
    """Find the largest subgraph in which each vertex has at least k neighbours.

    Parameters
    ----------
    g : Graph
    k : number, str, mapping or pandas.Series
        The support that a vertex needs from those who stay. One number must be whole unless
        ``weighted``. For a k of each vertex's own, give a column of the vertex table, numbers by
        label, numbers by side in a two-mode graph, or a share of its support such as ``"40%"``.
    anchors : labels, optional
        Vertices that stay whatever their support.
    removed : labels, optional
        Vertices that are gone from the start.
    weighted : bool, default False
        Whether support is the sum of the ties' weights, and not their number. Weights of 0.1 and
        0.2 meet a k of 0.3.
    mode : {"all", "in", "out"}, default "all"
        In a directed graph, whether to count all of a vertex's ties, or only the arcs into it or
        from it.

    Returns
    -------
    Graph
        The core, with its attributes and weights. If it is empty, its ``notes`` say why.

    Raises
    ------
    InputError
        If a k is missing, negative or no number; if a label is unknown, or both an anchor and
        removed; if ``weighted`` and a weight is negative; or if ``mode`` asks for a direction that
        the graph does not have.

    See Also
    --------
    core_numbers, k_truss, what_if, anchored_core, collapsed_core

    References
    ----------
    Seidman, "Network structure and minimum degree", Social Networks 5, 1983.

    Examples
    --------
    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)])
    >>> k_core(g, 2).labels, k_core(g, 2, anchors=[5]).labels
    ([1, 2, 3], [1, 2, 3, 4, 5])
    >>> k_core(g, {1: 2, 2: 2, 3: 2, 4: 1, 5: 2}).labels
    [1, 2, 3, 4]
    """
    return staying_graph(Threshold(check_graph(g), k, weighted, mode), anchors, removed)


def staying_graph(rule: Rule, anchors: Iterable[Label], removed: Iterable[Label]) -> Graph:
    """The subgraph of those who stay, with a note that says why if it is empty."""
    peeled = rule.peel(*check_anchors_and_removed(rule.graph, anchors, removed))
    notes = [rule.caveat()]
    if not peeled.size:
        why = "the removed vertices held it together" if rule.plain().size else rule.why_empty()
        notes.insert(0, f"The {rule.name} is empty: {why}.")
    return peeled.subgraph([note for note in notes if note])


def check_anchors_and_removed(
    graph: Graph, anchors: Iterable[Label], removed: Iterable[Label]
) -> tuple[np.ndarray, np.ndarray]:
    kept = graph.names.vertices(anchors, "anchors")
    gone = graph.names.vertices(removed, "removed")
    if both := graph.names.of(np.intersect1d(kept, gone)):
        raise InputError(f"A vertex cannot be both an anchor and removed: {listed(both)}.")
    return kept, gone


def core_array(graph: Graph) -> np.ndarray:
    """The core numbers when ties are counted."""
    return onion_of(graph)[0]


def layer_array(graph: Graph) -> np.ndarray:
    return onion_of(graph)[1]


def deepest_core(graph: Graph) -> int:
    return int(core_array(graph).max(initial=0))


def why_no_core(graph: Graph) -> str:
    return Threshold(graph, 0).why_empty()


def _by_label(graph: Graph, values: np.ndarray, name: str) -> pd.Series:
    values = values.astype(np.result_type(values, np.int64))
    return pd.Series(values, index=graph.names.index(), name=name, copy=False)

"""k-cores, core numbers and onion layers."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from explorer.analysis.checks import check_graph, check_whole, kernel_k
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.kernels.core.peel import STAYS, decompose, peel_layers
from explorer.words import listed

NOBODY = np.empty(0, np.int32)


def core_numbers(g: Graph) -> pd.Series:
    """The largest k whose k-core holds each vertex, by label (Seidman 1983).

    >>> core_numbers(Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)])).tolist()
    [2, 2, 2, 1]
    """
    return _by_label(g, core_array(check_graph(g)), "core")


def onion_layers(g: Graph) -> pd.Series:
    """The wave, from 1, in which each vertex leaves as the graph is peeled core by core.

    This is the onion decomposition of Hébert-Dufresne, Grochow and Allard (2016).

    >>> onion_layers(Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)])).tolist()
    [1, 2, 3, 2, 1]
    """
    return _by_label(g, layer_array(check_graph(g)), "layer")


def k_core(g: Graph, k: int, anchors: Iterable[Label] = (), removed: Iterable[Label] = ()) -> Graph:
    """The largest subgraph in which each vertex has at least k neighbours.

    ``anchors`` stay whatever their degree, and ``removed`` vertices are gone from the start.

    >>> g = Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)])
    >>> k_core(g, 2).labels, k_core(g, 2, anchors=[5]).labels
    ([1, 2, 3], [1, 2, 3, 4, 5])
    """
    check_graph(g)
    k = check_whole("k", k)
    kept, gone = check_anchors_and_removed(g, anchors, removed)
    inside = core_mask(g, k, kept, gone)
    if inside.any():
        return g.subgraph(inside)
    why = "the removed vertices held it together" if k <= deepest_core(g) else why_no_core(g)
    return g.subgraph(inside, notes=[f"The {k}-core is empty: {why}."])


def check_anchors_and_removed(
    graph: Graph, anchors: Iterable[Label], removed: Iterable[Label]
) -> tuple[np.ndarray, np.ndarray]:
    kept = graph.names.vertices(anchors, "anchors")
    gone = graph.names.vertices(removed, "removed")
    if both := graph.names.of(np.intersect1d(kept, gone)):
        raise InputError(f"A vertex cannot be both an anchor and removed: {listed(both)}.")
    return kept, gone


def core_waves(
    graph: Graph, k: int, anchors: np.ndarray = NOBODY, removed: np.ndarray = NOBODY
) -> np.ndarray:
    """The wave in which each vertex leaves the k-core: 0 if removed, `STAYS` if never."""
    return peel_layers(graph.csr, kernel_k(graph, k), anchors, removed)[0]


def core_mask(
    graph: Graph, k: int, anchors: np.ndarray = NOBODY, removed: np.ndarray = NOBODY
) -> np.ndarray:
    return core_waves(graph, k, anchors, removed) == STAYS


def core_array(graph: Graph) -> np.ndarray:
    return _decomposition(graph)[0]


def layer_array(graph: Graph) -> np.ndarray:
    return _decomposition(graph)[1]


def deepest_core(graph: Graph) -> int:
    return int(core_array(graph).max(initial=0))


def why_no_core(graph: Graph) -> str:
    return f"the deepest core has k={deepest_core(graph)}" if graph.n else "the graph is empty"


def _decomposition(graph: Graph) -> tuple[np.ndarray, np.ndarray]:
    return graph.remember("decomposition", lambda: decompose(graph.csr))


def _by_label(graph: Graph, values: np.ndarray, name: str) -> pd.Series:
    return pd.Series(values.astype(np.int64), index=graph.names.index(), name=name, copy=False)

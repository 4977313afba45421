"""A first question that has something to show, on any graph."""

from typing import Any

import numpy as np

from explorer.analysis.cores import core_array, deepest_core, layer_array
from explorer.analysis.smallest.minimum import minimum_core
from explorer.control import Stopped
from explorer.graph import Graph

_USUAL_K = 10
_MOST_TRIED = 16
_EDGES_TO_SEARCH = 8_000_000
"""The tries share this, so a large graph gets fewer."""
_ANY_RATIO = 1e9


def opening_k(graph: Graph, query: np.ndarray | None = None) -> int:
    """Deep enough to be hard, and shallow enough that there is a choice."""
    deepest = deepest_core(graph)
    k = min(max(round(0.7 * deepest), min(deepest, 3)), _USUAL_K)
    return int(min(k, core_array(graph)[query].min())) if query is not None and len(query) else k


def opening_vertex(graph: Graph, k: int, c: float, cancel: Any = None) -> int:
    """Someone whose group is more than a clique, yet easy to draw and proved within c at once."""
    layers = layer_array(graph)
    core = np.flatnonzero(core_array(graph) >= k)
    if not len(core):
        return int(layers.argmax())
    by_depth = core[np.argsort(layers[core], kind="stable")]
    tries = int(np.clip(_EDGES_TO_SEARCH // (graph.m + 1), 2, _MOST_TRIED))
    # The rim of the core is sampled most: deep inside, nearly every answer is a clique.
    places = (np.linspace(0.15, 0.9, tries) ** 2 * len(core)).astype(np.int64)

    def appeal(vertex: int) -> tuple[bool, int, int]:
        found = minimum_core(graph, k, graph.names.label(vertex), _ANY_RATIO, cancel=cancel)
        if found.status == "cancelled":
            raise Stopped
        size = len(found.vertices)
        return found.ratio <= c, -abs(size - 2 * k - 2), found.stats["first_size"] - size

    appeals = {}
    for vertex in np.unique(by_depth[places]).tolist():
        is_proved, fit, _ = appeals[vertex] = appeal(vertex)
        if is_proved and -fit <= k // 2:
            break  # This will do, and the tab's first answer waits for each further try.
    return max(appeals, key=appeals.__getitem__)

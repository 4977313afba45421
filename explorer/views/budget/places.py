"""Where people stand in a graph that is small enough to draw whole."""

import numpy as np

from explorer.graph import Graph
from explorer.views.layout import Layout, Point
from explorer.views.scene import FOLD, thinned, ties_among

_COUNTABLE = 40
"""In a graph this small, people count ties by eye, so none may run close past a vertex."""


def whole_places(graph: Graph, layout: Layout, folded: np.ndarray) -> dict[int, Point]:
    """A small graph looks the same whatever the picks, so that two answers can be compared."""
    everyone = np.arange(graph.n)
    layout.begin_with(lambda: graph.remember("even places", lambda: _even_places(graph)))
    at = layout.place(everyone, thinned(ties_among(graph, everyone)))
    if folded.any():
        x, y = np.mean([at[vertex] for vertex in np.flatnonzero(folded).tolist()], axis=0)
        at[FOLD] = float(x), float(y)
    return at


def _even_places(graph: Graph) -> dict[int, Point]:
    """Kamada and Kawai's layout, lying on its long side; nothing if the graph does not suit it."""
    if not 3 <= graph.n <= _COUNTABLE:
        return {}
    import networkx as nx

    network = nx.empty_graph(graph.n)
    network.add_edges_from(ties_among(graph, np.arange(graph.n)).tolist())
    if not nx.is_connected(network):
        return {}
    points = np.array(list(nx.kamada_kawai_layout(network, scale=300).values()))
    axes = np.linalg.svd(points, full_matrices=False)[2]
    points = points @ axes.T * np.where(axes[:, 0] < 0, -1, 1) * (1.25, 1)
    return {vertex: (x, y) for vertex, (x, y) in enumerate(points.round(1).tolist())}

"""Questions that between them call every kernel, so that asking them compiles all.

Real calls give the real signatures, and a test fails if some kernel is not reached. The stops come
in the order in which the app is likely to need them, and each has kernels that share helpers.
The graphs are generated, and just large enough for the kernels that only a large graph gets.
"""

import io
from collections.abc import Callable
from itertools import product
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd

import explorer as ex
from explorer.analysis.measures import modularity
from explorer.analysis.smallest.comparison import diameter
from explorer.control import Run
from explorer.views.layout import Layout


def _ring(n: int, ties: int, reach: int, directed: bool = False) -> ex.Graph:
    """People in a circle, tied to some within ``reach`` places, and like those near them."""
    rng, place = np.random.default_rng(0), np.arange(n)
    first = rng.integers(n, size=ties)
    second = (first + rng.integers(-reach, reach + 1, size=ties)) % n
    rows = pd.DataFrame({"source": first, "target": second, "weight": rng.integers(1, 4, ties) / 2})
    words = [[str((v + step) % n) for step in range(12)] for v in range(n)]
    return ex.Graph.from_edges(rows, pd.DataFrame({"x": place, "words": words}), directed)


def pictures() -> None:
    g = _ring(100, 500, 50)
    # These two visit all pairs, so even a small network waits for them, and they compile quickly.
    Layout().place([0, 1], [(0, 1)])
    ex.Euclidean("x").threshold(g)
    ex.onion_layers(g)
    ex.anchored_core(g, 7, 2).show().close()


def cores() -> None:
    g = _ring(100, 400, 20)
    ex.collapsed_core(g, 4, 2)
    ex.anchored_core(g, 6, 2, "betweenness")
    ex.vertex_scores(g, 5)
    modularity(g, np.ones(g.n, np.bool_))


def communities() -> None:
    for g, sim, r in (
        (_ring(100, 600, 10), ex.Euclidean("x"), 12),
        (_ring(2100, 20_000, 4), ex.Jaccard("words"), 0.3),
    ):
        sim.threshold(g, top=0.1)
        ex.kr_cores(g, 3, r, sim)
        ex.maximum_kr_core(g, 3, r, sim)


def smallest_groups() -> None:
    g = _ring(60, 260, 30)
    for method in ("psa", "s-greedy"):
        ex.minimum_core(g, 5, ex.k_core(g, 5).labels[:2], 1, method)
    diameter(g, Run())


def reading() -> None:
    for row in ("{0},{1},2", "{1}000,{0}000,2", "person {0},person {1},2"):
        rows = (row.format(i // 3, i % 9973) for i in range(100_000))
        ex.read_graph(io.BytesIO("\n".join(["source,target,weight", *rows]).encode()))
    ex.Graph.from_edges([(1, 2), (2, 1)])
    ex.Graph.from_edges([(1, 2), (3, 2)], two_mode=True).project("source")
    _ring(30, 90, 6, directed=True).filter(mutual=True, vertices=range(20))


def _picks(**rule: Any) -> None:
    for function in (ex.anchored_core, ex.collapsed_core):
        function(_ring(100, 500, 50), 7 if function is ex.anchored_core else 4, 6, "search", **rule)
        function(_ring(30, 110, 15), 4, 2, "exact", **rule)
    # Nearly everyone is in one shell here, which is what tighter caps and batches are for.
    shell = nx.barabasi_albert_graph(20_000, 5, seed=0)
    nx.set_node_attributes(shell, 1, "x")
    nx.set_edge_attributes(shell, 2, "weight")
    ex.anchored_core(shell, 12 if "weighted" in rule else 6, 1, **rule)
    if not rule:
        ex.vertex_scores(shell, 6)
        ex.anchored_core(_ring(100, 200, 50), 4, 50, "search")


def searches_on_cores() -> None:
    _picks()


def trusses() -> None:
    g = _ring(40, 250, 6)
    ex.truss_numbers(_ring(1000, 3000, 4))
    for function in (ex.anchored_truss, ex.collapsed_truss):
        for method in ("support", "search"):
            function(g, 5, 5, method)
        function(g, 5, 2, "exact")
        function(_ring(300, 9000, 150), 6 if function is ex.collapsed_truss else 7, 3)


def doubt() -> None:
    for function, weighted in product((ex.anchored_core, ex.collapsed_core), (False, True)):
        result = function(_ring(30, 110, 15), 4, 2, doubt=ex.Doubt(0.1, 1), weighted=weighted)
        result.stress(ex.Doubt(0.1), trials=5)
    ex.anchored_core(_ring(60, 300, 30), 7, 4, "search", doubt=ex.Doubt(0.1))
    ex.collapsed_truss(_ring(30, 110, 6), 4, 1).stress(ex.Doubt(0.1), trials=2)


def ties_as_picks() -> None:
    for function, method in product((ex.add_ties, ex.cut_ties), ("greedy", "search")):
        function(_ring(60, 240, 30), 6 if function is ex.add_ties else 4, 8, method)


def values() -> None:
    _picks(value="x")


def weights() -> None:
    ex.core_numbers(_ring(30, 90, 6, directed=True), weighted=True, mode="in")
    ex.vertex_scores(_ring(30, 90, 6), 4, weighted=True)
    _picks(weighted=True)


def weights_with_values() -> None:
    _picks(weighted=True, value="x")


STOPS: list[Callable[[], None]] = [
    *(pictures, cores, communities, smallest_groups, reading, searches_on_cores, trusses),
    *(doubt, ties_as_picks, weights, values, weights_with_values),
]

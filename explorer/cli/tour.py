"""Questions that between them call every kernel, so that asking them compiles all.

Real calls give the real signatures, and a test fails if some kernel is not reached. The stops come
in the order in which the app is likely to need them, and each has kernels that share helpers.
The graphs are generated, and just large enough for the kernels that only a large graph gets.
"""

import io
from collections.abc import Callable

import numpy as np
import pandas as pd

import explorer as ex
from explorer.analysis.control import Run
from explorer.analysis.measures import modularity
from explorer.analysis.smallest.comparison import diameter


def _ring(n: int, ties: int, reach: int, directed: bool = False) -> ex.Graph:
    """People in a circle, tied to some within ``reach`` places, and like those near them."""
    rng, place = np.random.default_rng(0), np.arange(n)
    first = rng.integers(n, size=ties)
    ends = np.column_stack([first, (first + rng.integers(-reach, reach + 1, size=ties)) % n])
    words = [[str((v + step) % n) for step in range(12)] for v in range(n)]
    return ex.Graph.from_edges(ends, pd.DataFrame({"x": place, "words": words}), directed)


def pictures() -> None:
    g = _ring(30, 90, 6)
    ex.onion_layers(g)
    ex.anchored_core(g, 4, 2).show()


def cores() -> None:
    g = _ring(100, 400, 20)
    ex.collapsed_core(g, 4, 2)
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
    for row in ("{0},{1}", "{1}000,{0}000", "person {0},person {1}"):
        rows = (row.format(i // 3, i % 9973) for i in range(100_000))
        ex.read_graph(io.BytesIO("\n".join(rows).encode()))
    both_ways = pd.DataFrame({"source": [1, 2], "target": [2, 1], "weight": [2.0, 2.0]})
    ex.Graph.from_edges(both_ways).slot_weights()


def searches_on_cores() -> None:
    for function in (ex.anchored_core, ex.collapsed_core):
        function(_ring(100, 400, 20), 5, 6, "search")
        function(_ring(30, 90, 6), 4, 2, "exact")
    ex.anchored_core(_ring(6000, 26_000, 3000), 7, 1)


def trusses() -> None:
    g = _ring(40, 250, 6)
    ex.truss_numbers(g)
    for function in (ex.anchored_truss, ex.collapsed_truss):
        for method in ("support", "search"):
            function(g, 5, 5, method)
        function(g, 5, 2, "exact")
        function(_ring(40, 250, 6, directed=True), 4, 2, triangles="flow")


STOPS: list[Callable[[], None]] = [
    pictures,
    cores,
    communities,
    smallest_groups,
    reading,
    searches_on_cores,
    trusses,
]

"""Truss numbers and the greedy searches on trusses; and, for the quality suite, the search."""

import statistics
import tracemalloc
import warnings
from functools import cache, partial
from itertools import combinations
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy.sparse import csr_array

import explorer as ex
from benchmarks.harness import Bench, require
from explorer.graph import Graph

K, B = 15, 20
SEARCHES = (ex.anchored_truss, ex.collapsed_truss)
QUALITY_K = {"facebook": 15, "lastfm": 6, "enron": 15, "wiki": 15}
SEEDS = range(5)


def run(bench: Bench) -> None:
    for name in ("facebook", "wiki", "dblp"):
        g, has_target = bench.graph(name), name == "facebook"
        numbers, verify = partial(ex.truss_numbers, g), partial(_verify_numbers, g)
        bench.measure(name, "truss_numbers", numbers, verify, most_units=25 if has_target else None)
        if has_target:
            peer = partial(nx.k_truss, g.to_networkx(), K)
            bench.measure(name, f"  networkx, k={K} alone", peer, partial(_same, g), repeats=0)
        for function in SEARCHES:
            caption, job = f"{function.__name__}, k={K}, b={B}", partial(function, g, K, B)
            most_units = None if name == "dblp" else 100
            bench.measure(name, caption, job, verify_picks, repeats=5, most_units=most_units)
    for size in (200, 400):
        _memory(bench, size)


def quality(bench: Bench) -> None:
    """The search beside greedy, at its default effort."""
    for name, k in QUALITY_K.items():
        g = bench.graph(name)
        for function in SEARCHES:
            results = [function(g, k, B, "search", seed=seed) for seed in SEEDS]
            for result in results:
                verify_picks(result)
            gains = sorted(result.gain for result in results)
            seconds = statistics.median(result.stats["seconds"] for result in results)
            bench.row(
                name,
                f"{function.__name__}, k={k}, b={B}",
                f"greedy {results[0].stats['greedy_gain']}, search {statistics.median(gains)} "
                f"({gains[0]} to {gains[-1]}) in {seconds:.1f} s",
            )


def verify_picks(result: Any) -> str:
    g, model, picks = result.graph, result.model, result.pick_vertices
    role = "anchors" if model.kind.grows else "removed"
    moved = _plain_before(g, model.k) != _plain_truss(g, model.k, **{role: picks})[0]
    moved[picks] &= role == "anchors"
    require(moved.sum() == result.gain, "the gain is not that of the definition")
    return f"gain {result.gain}"


@cache
def _plain_before(g: Graph, k: int) -> np.ndarray:
    return _plain_truss(g, k)[0]


def _plain_truss(g: Graph, k: int, anchors: Any = (), removed: Any = ()) -> tuple[np.ndarray, int]:
    """The vertices and the number of edges by the definition, with sparse matrix products."""
    is_anchor = np.isin(np.arange(g.n), anchors)
    u, v = g.ends()
    kept = ~np.isin(u, removed) & ~np.isin(v, removed)
    while True:
        u, v = u[kept], v[kept]
        inside = is_anchor | (np.bincount(np.append(u, v), minlength=g.n) >= k - 1)
        kept = inside[u] & inside[v]
        if len(u) and kept.all():
            ends = np.append(u, v), np.append(v, u)
            matrix = csr_array((np.ones(2 * len(u), np.int32), ends), (g.n, g.n))
            support = ((matrix @ matrix) * matrix)[u, v]
            kept = support >= np.where(is_anchor[u] | is_anchor[v], 1, k - 2)
        if kept.all():
            return inside, len(u)


def _verify_numbers(g: Graph, numbers: pd.DataFrame) -> str:
    deepest = int(numbers.truss.max())
    for k in (K, deepest, deepest + 1):
        require((numbers.truss >= k).sum() == _plain_truss(g, k)[1], f"the {k}-truss is wrong")
    return f"largest {deepest}"


def _same(g: Graph, theirs: nx.Graph) -> None:
    require(nx.utils.edges_equal(theirs.edges, ex.k_truss(g, K).to_networkx().edges), "they differ")


def _memory(bench: Bench, size: int) -> None:
    """Twice the clique has twice the triangles for each edge, and should need no more bytes."""
    with warnings.catch_warnings(action="ignore"):  # That every pair is tied.
        g = Graph.from_edges(np.array(list(combinations(range(size), 2))))
    peaks = []
    searches = [partial(function, k=size, b=2) for function in SEARCHES]
    for job in (partial(ex.truss_numbers), *searches):
        tracemalloc.start()
        job(g)
        peaks.append(tracemalloc.get_traced_memory()[1] / g.m)
        tracemalloc.stop()
    figures = "{:.0f} for truss numbers, {:.0f} for anchors, {:.0f} for collapsers".format(*peaks)
    print(f"{f'{size}-clique':<12} {'peak bytes per edge':<44} {figures}", flush=True)

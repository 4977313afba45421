"""Cores with a k for each vertex, with weights and with directions, and the scores of all."""

from functools import partial
from typing import Any

import igraph
import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.harness import PUBLIC_GRAPHS, Bench, as_igraph, require
from explorer.graph import Graph

K = B = 20
MEAN_WEIGHT = 4
MOST_TIMES_FOR_A_COLUMN = 2
SCORES_CHECKED = 20


def run(bench: Bench) -> None:
    for name in ("facebook", "dblp"):
        _constant_column(bench, name)
    _weighted_numbers(bench, "dblp")
    _weighted_greedy(bench, "facebook")
    _directed_numbers(bench, "wiki")
    for name in ("facebook", "enron", "dblp"):
        g = bench.graph(name)
        for k in (3, 10, K):
            job, verify = partial(ex.vertex_scores, g, k), partial(_verify_scores, g, k)
            bench.measure(name, f"vertex_scores, k={k}", job, verify, repeats=3, most_units=30)


def with_weights(g: Graph, decimals: bool = False) -> Graph:
    """Generated weights: counts that are mostly small, or else any floats, with one mean."""
    rng = np.random.default_rng(0)
    weights = rng.exponential(MEAN_WEIGHT, g.m) if decimals else rng.geometric(1 / MEAN_WEIGHT, g.m)
    return Graph.from_edges(g.edges.assign(weight=weights))


def _constant_column(bench: Bench, name: str) -> None:
    plain = bench.graph(name)
    g = Graph.from_edges(plain.edges, pd.DataFrame({"needs": K}, plain.labels))
    for function, more in ((ex.k_core, ()), (ex.anchored_core, (B,)), (ex.collapsed_core, (B,))):
        expected = function(g, K, *more)

        def same(answer: Any, expected: Any = expected) -> None:
            part = "labels" if isinstance(answer, Graph) else "picks"
            require(getattr(answer, part) == getattr(expected, part), "not the number's answer")

        number, column = (
            bench.measure(
                name, f"{function.__name__}, k={k!r}", partial(function, g, k, *more), same, graph=g
            )
            for k in (K, "needs")
        )
        verdict = "met" if column <= MOST_TIMES_FOR_A_COLUMN * number else "MISSED"
        limit = f"[at most {MOST_TIMES_FOR_A_COLUMN}: {verdict}]"
        bench.row(name, "  column against number", f"{column / number:11.2f} times {limit}")


def _weighted_numbers(bench: Bench, name: str) -> None:
    for decimals in (False, True):
        g = with_weights(bench.graph(name), decimals)

        def verify(numbers: pd.Series, g: Graph = g) -> str:
            for k in numbers.quantile([0.3, 0.7, 0.95, 1]):
                holds = (numbers >= k).to_numpy() == _peeled(g, k)
                require(holds.all(), "the core numbers are not those of peeling")
            return f"up to {numbers.max():g}"

        caption = f"core_numbers, {'float' if decimals else 'whole'} weights"
        job = partial(ex.core_numbers, g, weighted=True)
        bench.measure(name, caption, job, verify, graph=g, repeats=5, most_units=3)


def _weighted_greedy(bench: Bench, name: str) -> None:
    g, k = with_weights(bench.graph(name)), K * MEAN_WEIGHT
    for function, role in ((ex.anchored_core, "anchors"), (ex.collapsed_core, "removed")):

        def verify(result: Any, role: str = role) -> str:
            changed = _peeled(g, k) != _peeled(g, k, **{role: result.pick_vertices})
            require(changed.sum() - len(result.picks) == result.gain, "not the gain of peeling")
            return f"gain {result.gain}"

        caption = f"{function.__name__}, weighted, k={k}, b={B}"
        job = partial(function, g, k, B, weighted=True)
        bench.measure(name, caption, job, verify, graph=g, most_units=50)


def _directed_numbers(bench: Bench, name: str) -> None:
    if bench.folder:
        g = ex.read_graph(bench.folder / PUBLIC_GRAPHS[name][0], directed=True)
    else:
        edges = bench.graph(name).edges.to_numpy()
        g = Graph.from_edges(np.random.default_rng(0).permuted(edges, axis=1), directed=True)
    peer = igraph.Graph(g.n, np.column_stack(g.ends(arcs=True)), directed=True)
    for mode in ("in", "out"):

        def verify(numbers: pd.Series, mode: str = mode) -> str:
            require(numbers.tolist() == peer.coreness(mode), "core numbers are not igraph's")
            return f"up to {numbers.max()}"

        job = partial(ex.core_numbers, g, mode=mode)
        bench.measure(name, f"core_numbers, mode={mode!r}", job, verify, graph=g)


def _peeled(g: Graph, k: float, anchors: Any = (), removed: Any = ()) -> np.ndarray:
    """The weighted core, by numpy alone."""
    (u, v), weights = g.ends(), g.tie_weights()
    inside = np.ones(g.n, np.bool_)
    inside[list(removed)] = False
    while True:
        held = inside[u] & inside[v]
        u, v, weights = u[held], v[held], weights[held]
        weak = inside & (
            np.bincount(u, weights, g.n) + np.bincount(v, weights, g.n) < k * (1 - 1e-11)
        )
        weak[list(anchors)] = False
        if not weak.any():
            return inside
        inside &= ~weak


def _verify_scores(g: Graph, k: int, scores: pd.DataFrame) -> str:
    """The highest scores and some others, against a peeling for each."""
    require(scores["core_number"].tolist() == as_igraph(g).coreness(), "not igraph's core numbers")
    columns = {"followers_if_lost": "removed", "followers_if_anchored": "anchors"}
    for column, role in columns.items():
        counts = scores[column][scores["inside"] == (role == "removed")]
        some = counts.sample(min(SCORES_CHECKED, len(counts)), random_state=0)
        for label, count in pd.concat([counts.nlargest(SCORES_CHECKED), some]).items():
            require(ex.what_if(g, k, **{role: [label]}).gain == count, "not the count of peeling")
    return "at most " + " and ".join(f"{scores[column].max():,}" for column in columns)

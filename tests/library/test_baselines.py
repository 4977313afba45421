"""The baselines that take the most central vertices, against networkx."""

import networkx as nx
import numpy as np
import pytest

import explorer as ex
from explorer.analysis import centrality
from explorer.control import Run
from tests.support.definitions import random_graph
from tests.support.search import CORES, TRUSSES

SCORES = {
    "hubs": lambda graph: dict(graph.degree),
    "pagerank": lambda graph: nx.pagerank(graph, tol=1e-13, max_iter=1000),
    "betweenness": nx.betweenness_centrality,
}


@pytest.mark.parametrize("method", SCORES)
@pytest.mark.parametrize("function", CORES + TRUSSES)
def test_the_most_central_are_taken_among_those_who_can_matter(function, method):
    for seed in range(12):
        graph = random_graph(seed, 25)
        g, scores = ex.Graph.from_networkx(graph), SCORES[method](graph)
        inside = set((ex.k_core if function in CORES else ex.k_truss)(g, 3).labels)
        allowed = [v for v in sorted(graph) if (v in inside) == ("collapsed" in function) and v]
        expected = sorted(allowed, key=lambda v: -round(scores[v], 9))[:4]
        assert getattr(ex, function)(g, 3, 4, method, exclude=[0]).picks == expected


def test_sampled_betweenness_is_near_the_truth_and_depends_on_its_seed_alone(monkeypatch):
    graph = nx.powerlaw_cluster_graph(400, 3, 0.3, seed=0)
    exact = centrality.betweenness(ex.Graph.from_networkx(graph), 0, Run())
    monkeypatch.setattr(centrality, "_EDGES_TO_SEARCH", 100 * 1600)

    def sampled(seed, threads):
        monkeypatch.setenv("COHESION_EXPLORER_THREADS", str(threads))
        return centrality.betweenness(ex.Graph.from_networkx(graph), seed, Run())

    assert sampled(1, 1).tolist() == sampled(1, 3).tolist() != sampled(2, 1).tolist()
    assert 0.95 < np.corrcoef(sampled(1, 1), exact)[0, 1] < 1


@pytest.mark.parametrize("method", ["pagerank", "betweenness"])
def test_a_ranking_that_is_cancelled_is_not_kept(method, monkeypatch):
    g, start = ex.datasets.load("karate"), getattr(centrality, method)

    def cancelled(*arguments):
        arguments[-1].cancel()
        return start(*arguments)

    with monkeypatch.context() as patch:
        patch.setattr(f"explorer.analysis.budget.model.{method}", cancelled)
        result = ex.collapsed_core(g, 2, 2, method)
    assert (result.picks, result.status) == ([], "cancelled")
    assert sorted(ex.collapsed_core(g, 2, 2, method).picks) == [0, 33]


def test_anchors_of_a_truss_are_compared_by_their_followers():
    result = ex.anchored_truss(ex.datasets.load("karate"), 5, 3, "hubs")
    assert result.gain == len(result.followers) + 3
    assert result.follower_gain == result.follower_gains[-1] == len(result.followers)

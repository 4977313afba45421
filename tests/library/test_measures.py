from itertools import combinations
from threading import Event

import networkx as nx
import numpy as np
import pytest
from hypothesis import given

import explorer as ex
from explorer.analysis.budget.comparison import compare_with_looser
from explorer.analysis.measures import clustering, density, modularity
from tests.support.definitions import graphs


def whole(graph):
    return ex.Graph.from_networkx(graph), np.ones(len(graph), np.bool_)


@given(graphs(20))
def test_density_and_clustering_of_a_group_agree_with_networkx(graph):
    g, members = whole(graph)
    members[::4] = False
    group = graph.subgraph(np.flatnonzero(members).tolist())
    assert density(g, members) == pytest.approx(nx.density(group))
    assert clustering(g, members) == pytest.approx(nx.transitivity(group))
    assert 0 <= modularity(g, members) + 1e-12 < 1


def test_modularity_finds_the_cliques_of_a_ring():
    graph = nx.ring_of_cliques(6, 5)
    cliques = [set(range(start, start + 5)) for start in range(0, 30, 5)]
    assert modularity(*whole(graph)) == pytest.approx(nx.community.modularity(graph, cliques))


def test_modularity_is_near_the_known_optimum_of_the_karate_club():
    assert 0.40 <= modularity(*whole(nx.karate_club_graph())) <= 0.4198


def test_the_truss_is_compared_with_the_core_one_below():
    g = ex.datasets.load("les-miserables")
    core, truss = compare_with_looser(ex.anchored_truss(g, 6, 3))
    assert (core.name, truss.name) == ("5-core", "6-truss")
    assert core.relative_gain == ex.anchored_core(g, 5, 3).gain / ex.k_core(g, 5).n
    assert truss.relative_gain == ex.anchored_truss(g, 6, 3).gain / ex.k_truss(g, 6).n
    group = g.to_networkx().subgraph(ex.k_truss(g, 6).labels)
    assert truss.clustering == pytest.approx(nx.transitivity(group))


def test_a_comparison_has_no_share_of_nothing_and_no_answer_once_cancelled():
    g, cancel = ex.Graph.from_edges(list(combinations(range(4), 2))), Event()
    assert np.isnan(compare_with_looser(ex.collapsed_truss(g, 9, 1))[1].relative_gain)
    cancel.set()
    assert compare_with_looser(ex.anchored_truss(g, 4, 1), cancel) is None

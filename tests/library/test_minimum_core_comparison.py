import networkx as nx
import pytest

import explorer as ex
from explorer.analysis.smallest import comparison
from explorer.analysis.smallest.defaults import opening_k, opening_vertex
from explorer.control import Run, Stopped
from tests.support.definitions import random_graph
from tests.support.smallest import random_question


def longest_path(graph):
    return max(nx.diameter(graph.subgraph(part)) for part in nx.connected_components(graph))


def around(graph, query):
    return graph.subgraph(set().union(*(nx.node_connected_component(graph, v) for v in query)))


def test_diameters_are_exact():
    for seed in range(150):
        graph = random_graph(seed, most=60)
        found = comparison.diameter(ex.Graph.from_networkx(graph), Run())
        assert found == (longest_path(graph), True)


def test_a_diameter_that_takes_too_long_is_marked_as_a_lower_bound(monkeypatch):
    monkeypatch.setattr(comparison, "_MOST_DIAMETER_WORK", 0)
    assert comparison.diameter(ex.Graph.from_networkx(nx.cycle_graph(30)), Run()) == (15, False)


def test_every_row_agrees_with_networkx():
    for seed in range(60):
        graph, k, query = random_question(seed, most=30)
        g = ex.Graph.from_networkx(graph)
        results = [ex.minimum_core(g, k, query, method=method) for method in comparison.TITLES]
        expected = [graph.subgraph(result.vertices) for result in results]
        expected.append(around(nx.k_core(graph, k), query))
        trusses = (nx.k_truss(graph, level) for level in range(max(k, 2), 1, -1))
        expected += [around(truss, query) for truss in trusses if set(truss) >= set(query)][:1]
        for row, community in zip(comparison.compare(results[0], Run()), expected, strict=True):
            assert (row.size, row.diameter) == (len(community), longest_path(community))
            assert row.density == pytest.approx(nx.density(community))
            assert row.clustering == pytest.approx(nx.transitivity(community))


def test_rows_are_named_for_what_they_are():
    g = ex.Graph.from_networkx(nx.petersen_graph())
    rows = comparison.compare(ex.minimum_core(g, 3, 0, method="s-greedy"), Run())
    titles = ["S-Greedy", "L-Greedy", "Connected 3-core", "2-truss (none deeper)"]
    assert [row.title for row in rows] == titles


def test_a_cancelled_comparison_is_not_remembered():
    g = ex.Graph.from_networkx(nx.karate_club_graph())
    result = ex.minimum_core(g, 3, 0)
    with pytest.raises(Stopped):
        comparison.compare(result, Run(cancel=lambda: True))
    assert len(comparison.compare(result, Run())) == 5


@pytest.mark.parametrize("name", ["karate", "les-miserables", "us-flights", "campus"])
def test_the_opening_question_is_more_than_a_clique(name):
    g = ex.datasets.load(name)
    k = opening_k(g)
    result = ex.minimum_core(g, k, g.labels[opening_vertex(g, k, 1.8)])
    assert k + 1 < len(result.vertices) <= 5 * k

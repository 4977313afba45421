import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st

import explorer as ex
from tests.support.definitions import graphs, plain_core
from tests.support.shared import EXPECTED, needs_shared, public_graph

TRIANGLE = ex.Graph.from_edges([("Ada", "Bo"), ("Bo", "Cy"), ("Cy", "Ada"), ("Cy", 7)])


@given(graphs(40))
def test_core_numbers_and_onion_layers_agree_with_networkx(graph):
    g = ex.Graph.from_networkx(graph)
    assert ex.core_numbers(g).to_dict() == nx.core_number(graph)
    assert ex.onion_layers(g).to_dict() == nx.onion_layers(graph)


@given(graphs(25), st.integers(0, 6), st.data())
def test_k_core_matches_the_definition(graph, k, data):
    special = data.draw(st.lists(st.sampled_from(list(graph)), unique=True, max_size=5))
    anchors, removed = special[::2], special[1::2]
    core = ex.k_core(ex.Graph.from_networkx(graph), k, anchors, removed)
    expected = graph.subgraph(plain_core(graph, k, anchors, removed))
    assert nx.utils.graphs_equal(core.to_networkx(), expected)


@needs_shared
@pytest.mark.parametrize("name", EXPECTED.get("graphs", ["absent"]))
def test_public_graphs(name):
    g, row = public_graph(name), EXPECTED["graphs"][name]
    found = g.n, g.m, ex.core_numbers(g).max(), ex.k_core(g, 20).n
    assert found == (row["n"], row["m"], row["max_core"], row["core_20"])


@pytest.mark.parametrize("k", [3, 2**31, 10**30])
def test_empty_core_says_why(k):
    core = ex.k_core(TRIANGLE, k)
    assert core.n == 0
    assert "the deepest core has k=2" in core.notes[0]


def test_empty_graph():
    g = ex.Graph.from_edges([])
    assert ex.core_numbers(g).empty
    assert ex.onion_layers(g).empty
    assert "the graph is empty" in ex.k_core(g, 1).notes[0]


def test_changing_a_series_does_not_change_the_next_answer():
    numbers = ex.core_numbers(TRIANGLE)
    numbers[:] = 0
    assert ex.core_numbers(TRIANGLE).tolist() == [1, 2, 2, 2]


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"anchors": ["ada"]}, "Did you mean 'Ada'"),
        ({"removed": ["7"]}, "Did you mean 7"),
        ({"anchors": [99]}, "no vertex is called 99"),
        ({"anchors": "Bo", "removed": ["Bo"]}, "both an anchor and removed"),
    ],
)
def test_bad_labels_name_their_cause(arguments, cause):
    with pytest.raises(ex.InputError, match=cause):
        ex.k_core(TRIANGLE, 2, **arguments)

"""Weighted, directed and two-mode cores of real networks, against figures found independently."""

import networkx as nx
import pytest

import explorer as ex
from tests.support.shared import SHARED, fill_cache, needs_shared, public_graph

pytestmark = needs_shared


@pytest.fixture
def load(monkeypatch, tmp_path):
    monkeypatch.setenv("COHESION_EXPLORER_DATA", str(fill_cache(tmp_path)))
    return ex.datasets.load


def test_workplace(load):
    g = load("workplace")
    assert ex.core_numbers(g.filter(min_weight=15)).max() == 7
    numbers = ex.core_numbers(g, weighted=True)
    assert (numbers.max(), (numbers >= 300).sum(), ex.k_core(g, 300, weighted=True).n) == (
        1302,
        168,
        168,
    )


def test_asoiaf(load):
    g = load("asoiaf")
    numbers = ex.core_numbers(g, weighted=True)
    assert (numbers.max(), (numbers == 513).sum()) == (513, 6)
    gains = [ex.collapsed_core(g, 6, 5, method).gain for method in ("degree", "hubs", "greedy")]
    assert gains == [38, 50, 52]


def test_hubs_on_lastfm():
    assert ex.collapsed_core(public_graph("lastfm"), 10, 5, "hubs").gain == 23


@pytest.mark.parametrize(("mode", "deepest"), [("in", 19), ("out", 15)])
def test_directed_cores_of_wiki_vote(mode, deepest):
    g = public_graph("wiki", directed=True)
    numbers, graph = ex.core_numbers(g, mode=mode), nx.DiGraph(g.edges.to_numpy().tolist())
    assert numbers.max() == deepest
    degree = graph.in_degree if mode == "in" else graph.out_degree
    for k in range(1, deepest + 2):
        while weak := [v for v, arcs in degree if arcs < k]:
            graph.remove_nodes_from(weak)
        assert numbers.index[numbers >= k].tolist() == sorted(graph)


def test_users_and_artists_of_lastfm():
    g = ex.read_graph(next((SHARED / "data").glob("*/lastfm_user_artists*")))
    users, artists = g.sides
    core = ex.k_core(g, {users: 20, artists: 10})
    assert core.nodes["side"].value_counts().to_dict() == {users: 1545, artists: 1280}

"""Truss numbers, k-trusses, and what the public searches on them promise."""

import random
from itertools import combinations
from threading import Event

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import explorer as ex
from explorer.control import Run, Stopped
from explorer.kernels.core.peel import STAYS
from explorer.rules.truss_peeling import edge_truss_array, truss_of, vertex_truss_array
from tests.support.shared import expected_rows, public_graph
from tests.support.trusses import (
    ROLES,
    TRIALS,
    PlainTruss,
    near_cliques,
    parse_edges,
    random_terms,
    seeds,
)


def pairs(edges):
    return {tuple(sorted(edge)) for edge in edges}


def graph_of(text, directed=False):
    return ex.Graph.from_edges(parse_edges(text), directed=directed)


def followers(g, k, anchors):
    return set(ex.k_truss(g, k, anchors).labels) - set(ex.k_truss(g, k).labels) - set(anchors)


def assert_agrees_with_networkx(graph):
    g = ex.Graph.from_networkx(graph)
    numbers = ex.truss_numbers(g)
    for k in range(max(numbers.truss, default=2) + 2):
        expected, found = nx.k_truss(graph, k), ex.k_truss(g, k)
        deep = numbers[numbers.truss >= k][["source", "target"]].to_numpy().tolist()
        assert pairs(deep) == pairs(found.to_networkx().edges) == pairs(expected.edges)
        assert found.labels == sorted(expected)


@settings(max_examples=30)
@given(seeds)
def test_trusses_agree_with_networkx(seed):
    assert_agrees_with_networkx(nx.Graph(near_cliques(seed, most=20)[0]))


@pytest.mark.parametrize("hub", [0, 150, 299])
def test_a_hub_among_small_vertices_agrees_with_the_definition(hub):
    graph = nx.disjoint_union_all(nx.gnp_random_graph(10, 0.45, seed=seed) for seed in range(30))
    graph.add_edges_from((hub, v) for v in range(300) if v != hub and v % 7)
    assert_agrees_with_networkx(graph)
    plain, g = PlainTruss(graph, 5), ex.Graph.from_networkx(graph)
    for function in ROLES:
        search = getattr(ex, function)
        result = search(g, 5, 2)
        assert result.picks == search(g, 5, 2, "naive").picks != []
        assert result.gain == plain.gain(function, result.picks)


@settings(max_examples=TRIALS)
@given(seeds)
def test_anchors_removals_and_direction_follow_the_definition(seed):
    graph, k, triangles = near_cliques(seed)
    rng = random.Random(seed)
    chosen = rng.sample(list(graph), rng.randint(0, 5))
    anchors, removed = (chosen[1:], chosen[:1]) if rng.random() < 0.4 else (chosen, [])
    inside, support = PlainTruss(graph, k, triangles).peel(anchors, removed)
    g = ex.Graph.from_networkx(graph)
    found = ex.k_truss(g, k, anchors, removed, triangles)
    assert found.labels == sorted(inside)
    assert pairs(found.to_networkx().edges) == set(support)
    assert found.directed == g.directed

    picks = (np.array(vertices, np.int32) for vertices in (anchors, removed))
    truss = truss_of(g, k, *picks, triangles, all_waves=True)
    assert truss.support[truss.edges].tolist() == [support[edge] for edge in sorted(support)]
    assert np.flatnonzero(truss.vertex_wave == 0).tolist() == removed
    assert all((truss.edge_wave <= truss.vertex_wave[ends]).all() for ends in g.ends())


def test_edges_leave_in_waves_and_a_vertex_with_its_last_edge():
    g = graph_of("0-1 0-2 1-2 1-3 2-3")
    truss = truss_of(g, 4, all_waves=True)
    assert truss.edge_wave.tolist() == [1, 1, 2, 1, 1]
    assert truss.vertex_wave.tolist() == [1, 2, 2, 1]
    assert (truss_of(g, 3, all_waves=True).edge_wave == STAYS).all()
    assert vertex_truss_array(graph_of("0-1 0-2 1-2 2-3 4-4")).tolist() == [3, 3, 3, 2, 0]


def test_two_anchors_do_not_keep_the_third_corner_of_a_triangle():
    truss = ex.k_truss(graph_of("0-1 0-2 1-2"), 4, anchors=[0, 1])
    assert (truss.labels, truss.m) == ([0, 1], 0)


def test_a_follower_can_be_a_better_anchor_than_the_one_it_follows():
    g = graph_of(
        "0-3 0-4 0-5 0-6 0-8 0-9 0-10 2-3 2-4 2-6 2-8 2-9 2-10 3-5 3-6 3-8 3-9 4-8 4-9 5-8 5-9 "
        "5-10 6-8 6-9 8-10 9-10"
    )
    assert followers(g, 5, [4]) == {0, 2, 3, 6, 8, 9}
    result = ex.anchored_truss(g, 5, 1, exclude=set(g.labels) - {2, 4})
    assert (result.picks, result.followers) == ([2], [0, 3, 5, 6, 8, 9, 10])


def test_an_anchor_inside_the_truss_with_no_hull_edge_is_a_candidate():
    g = graph_of(
        "0-1 0-2 0-3 0-4 0-8 0-9 0-10 1-2 1-3 1-4 1-5 1-8 1-9 2-4 2-5 2-8 2-9 2-10 3-5 3-7 3-9 "
        "3-10 4-7 4-8 5-7 5-8 5-10 7-8 7-9 7-10 8-9 9-10"
    )
    result = ex.anchored_truss(g, 5, 1, exclude=set(g.labels) - {4})
    assert (result.picks, result.followers, result.gain) == ([4], [3, 5, 7, 10], 4)


def test_a_later_anchor_can_bring_a_vertex_from_outside_the_truss_one_below():
    g = graph_of("1-2 1-3 1-4 1-5 2-3 4-5")
    assert 1 not in ex.k_truss(g, 4, [3, 4, 5]).labels
    assert followers(g, 5, [2, 3, 4, 5]) == {1}
    assert ex.anchored_truss(g, 5, 4, "exact").gain == 5


def test_cycles_and_flows_are_told_apart():
    g = graph_of("0-1 1-2 2-0 3-4 4-5 3-5 6-7 7-8 8-6 6-8", directed=True)
    assert ex.k_truss(g, 3, triangles="cycle").labels == [0, 1, 2, 6, 7, 8]
    assert ex.k_truss(g, 3, triangles="flow").labels == [3, 4, 5, 6, 7, 8]
    assert ex.k_truss(g, 3).n == len(ex.truss_numbers(g)) == 9


def test_facebook_has_the_trusses_of_the_paper():
    g = public_graph("facebook")
    truss = ex.k_truss(g, 15)
    assert (ex.truss_numbers(g).truss.max(), truss.n, truss.m) == (97, 1_707, 62_715)


@pytest.mark.parametrize("row", expected_rows("greedy", *ROLES))
def test_greedy_gives_the_known_answers(row):
    result = getattr(ex, row["function"])(public_graph(row["graph"]), row["k"], row["b"])
    assert (result.picks, result.gain) == (row["picks"], row["gain"])
    funnel = [count for _, count in result.funnel()]
    assert funnel == sorted(funnel, reverse=True) and result.stats["reused"] > 0


@pytest.mark.parametrize("method", ["naive", "degree", "support", "random"])
@pytest.mark.parametrize("function", ROLES)
@settings(max_examples=25)
@given(seeds)
def test_other_methods_report_what_their_picks_gain(function, method, seed):
    graph, k, triangles = near_cliques(seed)
    plain, terms = PlainTruss(graph, k, triangles), random_terms(seed, graph)
    result = getattr(ex, function)(ex.Graph.from_networkx(graph), k, 3, method, triangles, **terms)
    gains = [plain.gain(function, result.picks[:step]) for step in result.steps.step]
    assert result.steps.gain.tolist() == gains
    assert result.gain == plain.gain(function, result.picks)
    assert set(result.picks).isdisjoint(terms["exclude"])
    assert method != "naive" or result.picks == plain.greedy(function, 3, **terms)


def test_the_baselines_rank_by_edges_and_by_triangles_on_the_layers():
    windmill = "0-1 0-2 1-2 0-3 0-4 3-4 0-5 0-6 5-6"
    fan = "10-11 10-12 10-13 10-14 10-15 11-12 12-13 13-14 14-15"
    g = graph_of(f"{windmill} {fan} " + " ".join(f"20-{leaf}" for leaf in range(21, 30)))
    assert ex.anchored_truss(g, 4, 2, "degree").picks == [0, 10]
    assert ex.anchored_truss(g, 4, 1, "support").picks == [10]


@pytest.mark.parametrize("k", [0, 1, 2, 3])
def test_nobody_follows_an_anchor_below_four(k):
    result = ex.anchored_truss(graph_of("0-1 0-2 1-2 2-3 3-4"), k, 2)
    assert (result.picks, result.gain) == ([], 0)
    assert "anchors help only from k=4" in result.summary


@pytest.mark.parametrize("k", [9, 10**30])
def test_an_empty_truss_says_why(k):
    g = ex.Graph.from_edges(list(combinations(range(5), 2)))
    texts = [ex.k_truss(g, k).notes[0], *(getattr(ex, name)(g, k, 1).summary for name in ROLES)]
    assert all("the deepest truss has k=5" in text for text in texts)
    assert "the removed vertices held it together" in ex.k_truss(g, 5, removed=[0]).notes[0]


@pytest.mark.parametrize("method", ["greedy", "support", "search", "exact"])
@pytest.mark.parametrize("function", ROLES)
def test_an_empty_graph_and_a_cancelled_search_have_no_picks(function, method):
    empty, cancel = ex.Graph.from_edges([]), Event()
    assert ex.truss_numbers(empty).empty and ex.k_truss(empty, 3).n == 0
    assert getattr(ex, function)(empty, 4, 2, method).picks == []
    cancel.set()
    result = getattr(ex, function)(ex.datasets.load("karate"), 4, 2, method, cancel=cancel)
    assert (result.picks, result.status, result.size_after) == ([], "cancelled", 12)


def test_a_stopped_decomposition_is_not_remembered():
    g, run = ex.datasets.load("karate"), Run()
    run.cancel()
    g._memo.clear()
    with pytest.raises(Stopped):
        edge_truss_array(g, run=run)
    assert edge_truss_array(g).max() == 5


@pytest.mark.parametrize("function", ["k_truss", *ROLES])
def test_triangle_kinds_need_a_directed_graph_and_a_known_name(function):
    budget = {} if function == "k_truss" else {"b": 1}
    with pytest.raises(ex.InputError, match=r"needs a directed graph.*directed=True"):
        getattr(ex, function)(graph_of("0-1"), 4, triangles="cycle", **budget)
    with pytest.raises(ex.InputError, match="one of 'cycle', 'flow'"):
        getattr(ex, function)(graph_of("0-1", directed=True), 4, triangles="loop", **budget)

import math
import random
from functools import partial
from unittest.mock import Mock

import networkx as nx
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.analysis.budget import core_models
from explorer.analysis.budget.picks import ANCHORS
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.core import anchor_batches
from explorer.rules import Threshold
from tests.support.definitions import core_followers, graphs, plain_core, plain_greedy
from tests.support.shared import expected_rows, public_graph

both = pytest.mark.parametrize("function", ["anchored_core", "collapsed_core"])
KARATE = ex.Graph.from_networkx(nx.karate_club_graph())


def random_prices(graph, seed):
    """No costs for half the seeds. The costs are exact as floats, and so are their ties."""
    rng = random.Random(seed)
    costs = {v: rng.choice([0.5, 1, 1, 2, 4]) for v in graph} if seed % 2 else None
    return {"costs": costs, "exclude": [v for v in graph if rng.random() < 0.1]}


@both
@settings(max_examples=500)
@given(graphs(24), st.integers(0, 5), st.integers(0, 7), st.integers(0, 999))
def test_greedy_and_naive_match_the_definition(function, graph, k, b, seed):
    prices = random_prices(graph, seed)
    followers = partial(core_followers, function, graph, k)
    picks = plain_greedy(graph, b, followers, **prices)
    for method in ("greedy", "naive"):
        result = getattr(ex, function)(ex.Graph.from_networkx(graph), k, b, method, **prices)
        assert result.picks == picks
        assert result.followers == sorted(followers(picks))
        assert result.gain == len(result.followers)
        assert not result.optimal


@both
@pytest.mark.parametrize("seed", range(12))
def test_reuse_holds_over_many_rounds(function, seed):
    graph = nx.gnm_random_graph(150, 250 + 40 * seed, seed=seed)
    g, k = ex.Graph.from_networkx(graph), 3 + seed // 3
    run = partial(getattr(ex, function), g, k, 40, **random_prices(graph, seed))
    assert run("greedy").picks == run("naive").picks


@settings(max_examples=300)
@given(graphs(64), st.integers(1, 6), st.integers(0, 999))
def test_a_batch_counts_each_anchors_followers(graph, k, seed):
    g = ex.Graph.from_networkx(graph)
    picks = random.Random(seed).sample(g.labels, min(g.n, seed % 3))
    rounds = core_models.AnchoredCore(Threshold(g, k), ANCHORS).start(None)
    for pick in picks:
        rounds.commit(pick)
    core = plain_core(graph, k, anchors=picks)
    anchors = sorted(set(graph) - core)
    gains = [len(plain_core(graph, k, anchors=[*picks, v]) - core) - 1 for v in anchors]

    batch = anchor_batches.new_batch(g.n)
    batch.anchors[: len(anchors)] = anchors
    count = partial(anchor_batches._count_followers, rounds._shell, rounds._scratch, batch)
    caps, stop = rounds._shell.cap.copy(), new_stop_flag()
    stop[0] = 1
    count(len(anchors), stop)
    assert (rounds._shell.cap == caps).all()
    count(len(anchors), new_stop_flag())
    assert batch.gains[: len(anchors)].tolist() == gains
    assert not (rounds._scratch.status.any() or batch.stays.any() or batch.beside_outer.any())


def test_a_batch_gives_up_on_a_hub_that_is_counted_again_and_again():
    """A chain falls from its far end, link by link, and each link takes a neighbour from a hub."""
    graph, hub = nx.complete_graph(7), 7
    graph.add_edges_from((hub, v) for v in range(5))

    def join(ties_to_core, *others):
        vertex = len(graph)
        graph.add_edges_from((vertex, u) for u in (*range(ties_to_core), *others))
        return vertex

    # A tree carries the anchor's support to every link in the same layer.
    level = [join(3)]
    anchor = level[0]
    while len(level) < 1024:
        level = [join(3 + (len(level) == 512), parent) for parent in level for _ in range(2)]
    link = ()
    for pair in zip(level[::2], level[1::2], strict=True):
        link = (join(3 if link else 4, join(3, join(4, *pair), hub), *link),)
    for _ in range(30):
        link = (join(4, *link),)

    g = ex.Graph.from_networkx(graph)
    rounds, batch = (
        core_models.AnchoredCore(Threshold(g, 6), ANCHORS).start(None),
        anchor_batches.new_batch(g.n),
    )
    batch.anchors[0] = anchor
    state = rounds._shell, rounds._scratch, batch
    assert anchor_batches._count_followers(*state, 1, new_stop_flag()) == anchor_batches._GAVE_UP
    assert not (rounds._scratch.status.any() or batch.stays.any())


@pytest.mark.parametrize("seed", range(12))
def test_batches_pick_as_unpruned_greedy_does(seed, monkeypatch):
    monkeypatch.setattr(core_models, "cap_gains", Mock())
    monkeypatch.setattr(core_models, "_PATIENCE", 0)
    batches = Mock(wraps=anchor_batches.search_in_batches)
    monkeypatch.setattr(core_models, "search_in_batches", batches)
    ties = 2 + seed // 2
    graph = nx.powerlaw_cluster_graph(400, ties, seed % 3 / 4, seed=seed)
    g = ex.Graph.from_networkx(graph)
    run = partial(ex.anchored_core, g, ties + 1, 12, **random_prices(graph, seed))
    assert run("greedy").picks == run("naive").picks
    assert batches.called


@pytest.mark.parametrize(
    ("graph", "k"), [(nx.grid_2d_graph(40, 40), 3), (nx.barabasi_albert_graph(2000, 5, seed=0), 6)]
)
def test_caps_spare_most_searches_where_the_shell_is_the_whole_graph(graph, k, monkeypatch):
    g = ex.Graph.from_networkx(nx.convert_node_labels_to_integers(graph))
    monkeypatch.setattr(core_models, "_PATIENCE", 2**62)
    plain = ex.anchored_core(g, k, 3)
    monkeypatch.setattr(core_models, "_PATIENCE", 5000)
    capped = ex.anchored_core(g, k, 3)
    assert capped.picks == plain.picks
    assert capped.stats["evaluations"] < plain.stats["evaluations"] / 3


@both
@pytest.mark.parametrize("method", ["greedy", "degree", "random"])
@given(graph=graphs(30), k=st.integers(0, 5), b=st.integers(0, 20), seed=st.integers(0, 999))
def test_every_step_and_size_matches_the_definition(function, method, graph, k, b, seed):
    prices = random_prices(graph, seed)
    g = ex.Graph.from_networkx(graph)
    result = getattr(ex, function)(g, k, b, method, seed=seed, **prices)
    prefixes = [result.picks[: i + 1] for i in range(len(result.picks))]
    gains = [len(core_followers(function, graph, k, picks)) for picks in prefixes]
    role = "anchors" if function == "anchored_core" else "removed"
    assert result.steps["gain"].tolist() == gains
    assert result.size_before == len(plain_core(graph, k))
    assert result.size_after == len(plain_core(graph, k, **{role: result.picks}))
    assert result.unspent == b - result.steps["cost"].sum() >= 0
    assert not set(result.picks) & set(prices["exclude"])
    assert result.to_frame()["vertex"].tolist() == result.picks + result.followers


@pytest.mark.parametrize("row", expected_rows("greedy", "anchored_core", "collapsed_core"))
def test_public_graphs_pick_for_pick(row):
    result = getattr(ex, row["function"])(public_graph(row["graph"]), row["k"], row["b"])
    assert (result.picks, result.gain) == (row["picks"], row["gain"])
    funnel = [count for _, count in result.funnel()]
    assert funnel == sorted(funnel, reverse=True)
    assert 0 < result.stats["evaluated"] < result.stats["vertices"] / 2


def test_vertices_that_follow_each_other_tie_to_the_smallest_label():
    # The chord puts 3 and 7 first in the order of evaluation.
    graph = nx.cycle_graph(10)
    assert ex.collapsed_core(ex.Graph.from_networkx(graph), 2, 1).picks == [0]
    graph.add_edge(3, 7)
    expected = plain_greedy(graph, 1, partial(core_followers, "collapsed_core", graph, 2))
    assert ex.collapsed_core(ex.Graph.from_networkx(graph), 2, 1).picks == expected


def test_path_counts_that_would_overflow():
    # Pairs joined to the next pair: 2 ** 100 support paths lead from the free end to the clique.
    graph = nx.complete_graph(range(200, 206))
    graph.add_edges_from(
        (2 * i + a, 2 * i + 2 + b) for i in range(100) for a in (0, 1) for b in (0, 1)
    )
    graph.add_edges_from([(-1, 0), (-1, 1), (0, 205), (1, 205)])
    result = ex.anchored_core(ex.Graph.from_networkx(graph), 4, 1)
    assert (result.picks, result.gain) == ([-1], 200)


def test_degree_baseline_removes_the_best_connected_first():
    assert ex.collapsed_core(KARATE, 2, 2, "degree").picks == [33, 0]


@both
def test_random_baseline_depends_on_its_seed_alone(function):
    picks = [getattr(ex, function)(KARATE, 3, 5, "random", seed=s).picks for s in (1, 1, 2)]
    assert picks[0] == picks[1] != picks[2]


def test_costs_as_a_column_mapping_or_series_with_a_fractional_budget():
    costs = pd.Series(0.1, index=KARATE.labels)
    g = ex.Graph.from_edges(KARATE.edges, nodes=costs.to_frame("fee"))
    for given_costs in ("fee", costs, costs[::-1], costs.to_dict()):
        result = ex.collapsed_core(g, 2, 0.3, costs=given_costs)
        assert (result.picks, result.unspent) == (ex.collapsed_core(g, 2, 3).picks, 0)


@both
@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"k": -1}, "k must be at least 0"),
        ({"k": 2.5}, "k must be a whole number"),
        ({"k": "3"}, "k must be a number"),
        ({"k": True}, "k must be a number"),
        ({"k": math.nan}, "k must be a finite number"),
        ({"b": -1}, "b must be at least 0"),
        ({"b": 1.5}, "b must be a whole number"),
        ({"b": math.inf}, "b must be a finite number"),
        ({"b": 10**400}, "b is too large"),
        ({"method": "best"}, "method must be one of 'greedy'"),
        ({"exclude": [99]}, "exclude: no vertex is called 99"),
        ({"costs": "fee"}, "has the columns 'club'"),
        ({"costs": "club"}, "not finite numbers"),
        ({"costs": {0: 1}}, "missing for 33 vertices"),
        ({"costs": {99: 1}}, "costs: no vertex is called 99"),
        ({"costs": dict.fromkeys(range(34), 0)}, "zero or negative"),
        ({"costs": dict.fromkeys(range(34), 1) | {5: -2}}, "zero or negative for 1 vertex: 5"),
        ({"seed": -1}, "seed must be at least 0"),
        ({"time_limit": -1}, "time_limit must be at least 0"),
        ({"progress": 3}, "progress must be a function"),
        ({"cancel": 3}, "cancel must be a threading.Event"),
    ],
)
def test_bad_arguments_name_their_cause(function, arguments, cause):
    with pytest.raises(ex.InputError, match=cause):
        getattr(ex, function)(KARATE, **{"k": 3, "b": 2} | arguments)


@both
@pytest.mark.parametrize(
    ("g", "k", "b", "why"),
    [
        (KARATE, 10**30, 2, "the deepest core has k=4"),
        (KARATE, 4, 0, "the budget is 0"),
        (KARATE, 0, 2, "0-core"),
        (ex.Graph.from_edges([]), 3, 2, "the graph is empty"),
    ],
)
def test_empty_answers_say_why(function, g, k, b, why):
    result = getattr(ex, function)(g, k, b)
    assert (result.picks, result.gain, result.status) == ([], 0, "complete")
    assert why in result.summary
    assert result.steps.empty
    assert result.to_frame().empty


@both
def test_a_huge_budget_is_reported_unspent(function):
    result = getattr(ex, function)(KARATE, 4, 10**12)
    assert result.gain > 0
    assert result.unspent == 10**12 - len(result.picks)
    assert "unspent" in result.summary

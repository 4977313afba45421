"""A k for each vertex, weights, directions and values, in every method, against the definition."""

import math
import pickle
from unittest.mock import Mock

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.budget import core_models
from explorer.analysis.budget.improve.anchors import AnchorStrategy
from explorer.analysis.budget.improve.collapsers import CollapserStrategy
from tests.support.rules import TIMES, PlainRule, RulePuzzle
from tests.support.search import CORES

pytestmark = pytest.mark.filterwarnings("ignore:Nearly every pair")
both = pytest.mark.parametrize("function", CORES)
KARATE = ex.Graph.from_networkx(nx.karate_club_graph())


def seeds(count):
    return range(count * TIMES)


def weighted(*rows, directed=False):
    table = pd.DataFrame(rows, columns=["source", "target", "weight"])
    return ex.Graph.from_edges(table, directed=directed)


def test_cores_and_core_numbers_match_the_definition():
    for seed in seeds(150):
        rule = PlainRule(seed, 60 if seed % 10 == 0 else 14)
        picks = rule.rng.sample(sorted(rule.graph), min(len(rule.graph), 3))
        core = ex.k_core(rule.g, rule.k, picks[:1], picks[2:], **rule.options)
        assert core.labels == sorted(rule.core(picks[:1], picks[2:])), seed
        numbers = ex.core_numbers(rule.g, **rule.options)
        assert numbers.to_dict() == pytest.approx(rule.core_numbers(), rel=1e-11), seed
        deepest = ex.k_core(rule.g, numbers.max(), **rule.options)
        assert deepest.labels == numbers.index[numbers == numbers.max()].tolist(), seed


@both
def test_greedy_matches_the_definition_pick_for_pick(function):
    gained = 0
    for seed in seeds(150):
        puzzle = RulePuzzle(function, seed, 20)
        picks = puzzle.greedy()
        gained += bool(picks)
        for method in ("greedy", "naive"):
            result = puzzle.ask(method)
            assert (result.picks, result.gain) == (picks, puzzle.gain(picks)), seed
            assert result.followers == sorted(puzzle.followers(picks))
        steps = [puzzle.gain(picks[:count]) for count in range(1, len(picks) + 1)]
        assert result.steps["gain"].tolist() == steps
    assert gained > 50 * TIMES


@both
def test_reuse_holds_over_many_rounds(function):
    for seed in seeds(25):
        puzzle = RulePuzzle(function, seed, 120)
        puzzle.b = 25
        assert puzzle.ask("greedy").picks == puzzle.ask("naive").picks, seed


@both
def test_exact_equals_brute_force(function, monkeypatch):
    for strategy in (AnchorStrategy, CollapserStrategy):
        monkeypatch.setattr(strategy, "is_tiny", lambda _: True)
    beats_greedy = 0
    for seed in seeds(120):
        puzzle = RulePuzzle(function, seed, 11)
        result = puzzle.ask("exact")
        puzzle.check(result)
        assert (result.gain, result.optimal) == (puzzle.optimum(), True), seed
        beats_greedy += result.gain > result.stats["greedy_gain"]
    assert beats_greedy


@both
def test_walks_alone_nearly_always_reach_the_optimum(function, monkeypatch):
    for strategy in (AnchorStrategy, CollapserStrategy):
        monkeypatch.setattr(strategy, "is_tiny", lambda _: False)
        monkeypatch.setattr(strategy, "rounds", 2)
    missed = 0
    for seed in seeds(50):
        puzzle = RulePuzzle(function, seed, 11)
        result = puzzle.ask("search")
        puzzle.check(result)
        assert result.upper_bound >= puzzle.optimum(), seed
        missed += result.gain < puzzle.optimum() * 0.999
    assert missed <= TIMES


@both
@pytest.mark.parametrize("method", ["hubs", "degree", "pagerank", "betweenness", "random"])
def test_baselines_count_their_gain_by_the_rule(function, method):
    for seed in seeds(15):
        puzzle = RulePuzzle(function, seed)
        result = puzzle.ask(method)
        assert puzzle.allows(result.picks)
        assert result.gain == puzzle.gain(result.picks), seed


def test_vertex_scores_equal_peeling_once_for_each_vertex():
    for seed in seeds(150):
        rule = PlainRule(seed, 20, collapses=seed % 2)
        core, scores = rule.core(), ex.vertex_scores(rule.g, rule.k, **rule.options)
        assert scores["core_number"].equals(ex.core_numbers(rule.g, **rule.options))
        for v, row in scores.to_dict("index").items():
            assert row["degree"] == len(set(nx.all_neighbors(rule.graph, v)))
            assert row["inside"] == (v in core) == (row["spare"] >= 0)
            assert row["spare"] == pytest.approx(float(rule.support(v, core) - rule.need[v]))
            assert row["followers_if_lost"] == len(core - rule.core(removed=[v]) - {v}), seed
            assert row["followers_if_anchored"] == len(rule.core(anchors=[v]) - core - {v}), seed


def test_tighter_caps_change_no_pick(monkeypatch):
    caps = Mock(wraps=core_models.cap_gains)
    monkeypatch.setattr(core_models, "_PATIENCE", 0)
    monkeypatch.setattr(core_models, "cap_gains", caps)
    for seed in seeds(150):
        puzzle = RulePuzzle("anchored_core", seed, 20)
        assert puzzle.ask("greedy").picks == puzzle.ask("naive").picks, seed
    assert caps.call_count > 50


def test_batches_of_anchors_respect_needs_and_values(monkeypatch):
    g = ex.Graph.from_networkx(nx.barabasi_albert_graph(300, 3, seed=1))
    rng = np.random.default_rng(0)
    k, value = (pd.Series(rng.choice(pool, g.n)) for pool in ([3, 4, 4, 4, 4, 5], [0, 1, 7]))
    one_by_one = ex.vertex_scores(g, k)
    batches = Mock(wraps=core_models.search_in_batches)
    monkeypatch.setattr(core_models, "_PATIENCE", 0)
    monkeypatch.setattr(core_models, "search_in_batches", batches)
    assert ex.vertex_scores(g, k).equals(one_by_one)
    greedy, naive = (ex.anchored_core(g, k, 8, m, value=value) for m in ("greedy", "naive"))
    assert greedy.picks == naive.picks
    assert batches.call_count > 1


def test_vertex_scores_end_with_the_users_columns():
    g = ex.Graph.from_edges(
        [(1, 2)], pd.DataFrame({"team": ["a", "b"], "degree": ["BA", "PhD"]}, [1, 2])
    )
    assert ex.vertex_scores(g, 1).columns.tolist() == [
        *("degree", "core_number", "inside", "spare", "followers_if_lost", "followers_if_anchored"),
        *("team", "degree (original)"),
    ]
    assert ex.vertex_scores(ex.Graph.from_edges([]), 2).empty


def test_what_if_scores_picks_of_either_kind_or_both():
    for seed in seeds(40):
        puzzle = RulePuzzle("collapsed_core", seed)
        rule = puzzle.rule
        picks = rule.rng.sample(sorted(rule.graph), min(len(rule.graph), 3))
        for anchors, removed in ((picks, []), ([], picks), (picks[1:], picks[:1])):
            result = ex.what_if(rule.g, rule.k, anchors, removed, **puzzle.options)
            before = rule.core(anchors) if removed else rule.core()
            followers = (before ^ rule.core(anchors, removed)) - set(picks)
            assert (result.picks, result.followers) == (removed or anchors, sorted(followers))
            assert result.gain == float(sum(puzzle.value[v] for v in followers))
            assert result.steps["gain"].iloc[-1] == result.gain
            assert eval(result.python_call(), {"ex": ex, "g": rule.g}).summary == result.summary


@both
@pytest.mark.parametrize("method", ["greedy", "search", "degree"])
def test_a_constant_column_gives_the_answer_of_the_number(function, method):
    g = ex.Graph.from_edges(KARATE.edges, pd.DataFrame({"needs": 4}, KARATE.labels))
    by_number, by_column = (getattr(ex, function)(g, k, 3, method) for k in (4, "needs"))
    assert (by_column.picks, by_column.summary) == (by_number.picks, by_number.summary)
    assert "k='needs'" in pickle.loads(pickle.dumps(by_column)).python_call()


def test_a_share_of_ones_friends_is_rounded_up():
    graph = nx.karate_club_graph()
    need = {v: math.ceil(graph.degree(v) * 6 / 10) for v in graph}
    shared, listed = (ex.collapsed_core(KARATE, k, 2) for k in ("60%", need))
    assert (shared.picks, shared.followers) == (listed.picks, listed.followers)
    assert "the 60% core" in shared.summary


def test_a_two_mode_graph_takes_a_k_for_each_side():
    g = ex.datasets.load("southern-women")
    by_side = dict(zip(g.sides, (4, 5), strict=True))
    core = ex.k_core(g, by_side)
    assert 0 < core.n < g.n
    assert core.labels == ex.k_core(g, {v: by_side[s] for v, s in g.nodes["side"].items()}).labels


@pytest.mark.parametrize(
    ("weights", "k", "stays"),
    [
        ((0.1, 0.2), 0.3, True),
        ((0.1, 0.7), 0.8, True),
        ((0.1, 0.2), 0.1 + 0.2, True),
        ((0.1, 0.2), 0.3000001, False),
        ((1 / 3, 2 / 3), 1, True),
        ((1e-200, 2e-200), 3e-200, True),
        ((1e-200, 2e-200), 3.1e-200, False),
        ((1e200, 2e200), 3e200, True),
        ((1, 2), 1e300, False),
    ],
)
def test_decimal_weights_are_compared_as_written(weights, k, stays):
    g = weighted(("a", "b", weights[0]), ("a", "c", weights[1]))
    assert ("a" in ex.k_core(g, k, anchors=["b", "c"], weighted=True).labels) == stays


def test_two_anchors_hold_a_path_of_heavy_ties():
    g = weighted(*((v, v + 1, 5) for v in range(4)))
    result = ex.anchored_core(g, 10, 2, "exact", weighted=True)
    assert (sorted(result.picks), result.gain, result.optimal) == ([0, 4], 3, True)
    assert 'method="search"' in ex.anchored_core(g, 10, 2, weighted=True).summary


def test_negative_weights_are_refused_with_advice_that_works():
    g = weighted((1, 2, 3), (2, 3, -1), (3, 2, 4), directed=True)
    with pytest.raises(ex.InputError, match=r"\(2, 3\).*g\.filter\(min_weight=0\)"):
        ex.core_numbers(g, weighted=True)
    assert ex.core_numbers(g.filter(min_weight=0), weighted=True).tolist() == [3, 4, 4]
    assert ex.k_core(g, 1).n == 3


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ({"k": {0: 1}}, "k is missing for 33 vertices: 1, 2, 3"),
        ({"k": dict.fromkeys(range(34), 1) | {5: -2}}, "k is negative for 1 vertex: 5"),
        ({"k": dict.fromkeys(range(34), 1) | {7: "few"}}, "not a finite number for 1 vertex: 7"),
        ({"k": dict.fromkeys(range(34), 1) | {7: True}}, "not a finite number for 1 vertex: 7"),
        ({"k": "club"}, "k is not a finite number for 34 vertices"),
        ({"k": "needs"}, "k must be a number, a share .* has the columns 'club'"),
        ({"k": [1, 2]}, "k must be a number, a share"),
        ({"k": {99: 1}}, "k: no vertex is called 99"),
        ({"k": "140%"}, "from 0 to 100"),
        ({"k": -0.5, "weighted": True}, "k must be at least 0"),
        ({"weighted": "weight"}, "weighted must be True or False"),
        ({"mode": "both"}, "mode must be one of 'all', 'in', 'out'"),
        ({"mode": "in"}, "needs a directed graph"),
        ({"value": "revenue"}, "value must be a mapping"),
        ({"value": dict.fromkeys(range(34), 1) | {3: -1}}, "value is negative for 1 vertex: 3"),
        ({"value": dict.fromkeys(range(34), 1e308)}, "too large to add up"),
    ],
)
def test_bad_arguments_name_their_cause(arguments, cause):
    with pytest.raises(ex.InputError, match=cause):
        ex.anchored_core(KARATE, **{"k": 3, "b": 2} | arguments)


def test_a_truss_says_that_it_counts_ties_and_refuses_to_weigh_them():
    assert "counts ties" in ex.collapsed_truss(KARATE, 4, 1).summary
    assert "counts ties" in ex.k_truss(KARATE, 4).notes[0]
    assert ex.k_truss(ex.Graph.from_edges(KARATE.edges), 4).notes == []
    with pytest.raises(ex.InputError, match="cannot weigh ties"):
        ex.what_if(KARATE, 4, removed=[0], truss=True, weighted=True)

"""Explanations, timelines, what-ifs and default settings, against the definitions."""

import random
import re
import threading
from functools import partial
from itertools import combinations

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.analysis.budget.defaults import default_setting, usual_b
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS
from explorer.analysis.budget.problems import function_for
from explorer.analysis.budget.what_if import WhatIf, promising
from explorer.analysis.explain.effect import Effect
from explorer.analysis.explain.timeline import NEVER, effect_timeline, peeling_timeline
from explorer.control import Stopped
from explorer.graph.vertex_names import names_of
from explorer.panels.widgets.player_bar import peeling_source, result_source
from explorer.rules import rule_for
from tests.support.definitions import graphs, plain_core
from tests.support.rules import PlainRule

FUNCTIONS = [ex.anchored_core, ex.collapsed_core, ex.anchored_truss, ex.collapsed_truss]
TEACHING = ex.datasets.load("teaching")


def some(graph, seed):
    return sorted(random.Random(seed).sample(sorted(graph), min(len(graph), 1 + seed % 3)))


def effect_of(g, k, truss, collapse, picks):
    picks = g.names.vertices(picks, "picks")
    return Effect(rule_for(g, k, truss), **{"removed" if collapse else "anchors": picks})


def ties_of(g):
    return {frozenset(pair) for pair in g.edges.to_numpy().tolist()}


@given(graphs(), st.integers(0, 5), st.booleans(), st.booleans(), st.integers(0, 99))
@settings(max_examples=250)
def test_a_timeline_leads_from_the_structure_without_picks_to_that_with_them(
    graph, k, truss, collapse, seed
):
    g, picks = ex.Graph.from_networkx(graph), some(graph, seed)
    peel = ex.k_truss if truss else ex.k_core
    before, after = peel(g, k), peel(g, k, **{"removed" if collapse else "anchors": picks})
    effect = effect_of(g, k, truss, collapse, picks)
    timeline = effect_timeline(effect, partial(names_of, g))
    ties = np.column_stack(g.ends())
    turns, tie_turns = timeline.vertex_step, timeline.tie_steps(ties)

    changed = set(np.flatnonzero((turns > 0) & (turns < timeline.last)).tolist())
    assert changed - set(picks) == (set(before.labels) ^ set(after.labels)) - set(picks)
    moved = ties[(tie_turns > 0) & (tie_turns < timeline.last)]
    assert {frozenset(tie) for tie in moved.tolist()} == ties_of(before) ^ ties_of(after)
    for step in range(2, timeline.last):
        assert (turns == step).any() or (tie_turns == step).any()
        assert re.fullmatch(r"(Layer|Round) \d+: \S.*\.", timeline.captions[step])
    for vertex in set(graph) - set(picks):
        assert effect.reason(vertex).startswith("Stays") == (vertex in after.labels)
        for has, needs in re.findall(r"(\d+) of the (\d+)", effect.reason(vertex)):
            assert int(has) < int(needs)


@given(graphs(), st.integers(0, 5))
def test_each_layer_of_a_core_is_all_who_then_lack_friends(graph, k):
    g = ex.Graph.from_networkx(graph)
    timeline = peeling_timeline(rule_for(g, k), partial(names_of, g))
    left = graph.copy()
    for step in range(1, timeline.last):
        weak = [v for v in sorted(left) if left.degree(v) < k]
        assert weak and np.flatnonzero(timeline.vertex_step == step).tolist() == weak
        left.remove_nodes_from(weak)
    assert set(left) == plain_core(graph, k)


@pytest.mark.filterwarnings("ignore:Nearly every pair")
def test_layers_and_reasons_follow_weights_directions_and_each_vertexs_k():
    for seed in range(60):
        plain = PlainRule(seed, collapses=seed % 2)
        rule, left = rule_for(plain.g, plain.k, **plain.options), set(plain.graph)
        timeline = peeling_timeline(rule, partial(names_of, plain.g))
        for step in range(1, timeline.last):
            weak = {v for v in left if plain.support(v, left) < plain.need[v]}
            assert weak == set(np.flatnonzero(timeline.vertex_step == step).tolist())
            left -= weak
        assert left == plain.core()

        picks = {"removed" if seed % 2 else "anchors": some(plain.graph, seed)}
        effect = Effect.of(ex.what_if(plain.g, plain.k, **picks, **plain.options))
        after = plain.core(**picks)
        for v in set(plain.graph) - set(effect.picks.tolist()):
            reason = effect.reason(v)
            assert reason.startswith("Stays") == (v in after)
            said = [
                float(n) for n in re.findall(r"\d+(?:\.\d+)?(?:e-\d+)?", reason.split("has")[-1])
            ]
            if v not in after:
                assert said[0] < said[1] == pytest.approx(float(plain.need[v])), reason


@given(graphs(), st.integers(2, 5))
def test_each_layer_of_a_truss_is_all_ties_that_then_lack_triangles(graph, k):
    g = ex.Graph.from_networkx(graph)
    timeline = peeling_timeline(rule_for(g, k, True), partial(names_of, g))
    ties = np.column_stack(g.ends())
    left = graph.copy()
    for step in range(1, timeline.last):
        weak = {(min(e), max(e)) for e in left.edges if len(nx.common_neighbors(left, *e)) < k - 2}
        assert set(map(tuple, ties[timeline.tie_steps(ties) == step].tolist())) == weak
        left.remove_edges_from(weak)
    assert left.number_of_edges() == nx.k_truss(graph, k).number_of_edges()


@given(graphs(), st.integers(2, 4), st.integers(0, 99))
def test_support_reaches_a_follower_from_an_anchor_or_an_earlier_follower(graph, k, seed):
    g = ex.Graph.from_networkx(graph)
    effect = effect_of(g, k, False, False, some(graph, seed))
    turns = effect_timeline(effect, partial(names_of, g)).vertex_step
    for follower in effect.followers.tolist():
        assert any(0 < turns[friend] < turns[follower] < NEVER for friend in graph[follower])


@pytest.mark.parametrize(
    ("k", "truss", "collapse", "picks", "name", "reason"),
    [
        (3, False, False, [], "Ivy", "Outside: has 1 of the 3 friends it needs."),
        (3, False, False, ["Mia"], "Quin", "has 2 of the 3 friends it needs. Its other friend is"),
        (3, False, False, ["Wen"], "Vic", "with 3 friends in the 3-core. Without them, has 2 of"),
        (3, False, False, ["Wen"], "Wen", "stays whatever happens, and has 1 friend in the 3-core"),
        (3, False, True, ["Eva"], "Ada", "Leaves in round 1, when it has 2 of the 3 friends it"),
        (3, False, True, ["Eva"], "Hugo", "and needs 3. Lost 3."),
        (3, False, True, ["Ivy"], "Ivy", "was not in the 3-core"),
        (4, True, False, [], "Ada", "3 ties in the 4-truss, each in at least 2 triangles."),
        (4, True, False, [], "Cleo", "Outside: has 2 of the 3 ties it needs."),
        (4, True, False, [], "Pia", "a tie needs 2 triangles"),
        (4, True, True, ["Eva"], "Ada", "without the removed, has 2 of the 3 ties it needs"),
    ],
)
def test_reasons_count_friends_and_ties(k, truss, collapse, picks, name, reason):
    effect = effect_of(TEACHING, k, truss, collapse, picks)
    assert reason in effect.reason(TEACHING.labels.index(name))


@pytest.mark.parametrize(
    ("options", "requirement", "reason"),
    [
        ({"k": 2, "mode": "in"}, "needs 2 incoming ties", "has 1 of the 2 incoming ties it needs"),
        ({"k": 3.5, "weighted": True}, "a tie weight of 3.5", "weight of 3, short of the 3.5 it"),
        ({"k": {"a": 3, "b": 1, "c": 0}}, "their own number of friends", "2 of the 3 friends it"),
    ],
)
def test_the_player_and_the_tooltips_say_what_counts(options, requirement, reason):
    arcs = nx.DiGraph([("b", "a", {"weight": 0.5}), ("a", "c", {"weight": 2.5})])
    g = ex.Graph.from_networkx(arcs)
    player = ex.Player(g, **options)
    assert requirement in player.captions[0]
    player.close()
    assert reason in Effect(rule_for(g, **options)).reason(0)


@given(graphs(), st.integers(1, 5), st.sampled_from(FUNCTIONS), st.integers(0, 99))
@settings(max_examples=150)
def test_a_what_if_agrees_with_its_line_of_python(graph, k, function, seed):
    g, picks = ex.Graph.from_networkx(graph), some(graph, seed)
    result = WhatIf(function(g, k, 1).problem, picks)
    again = eval(result.python_call(), {"ex": ex, "g": g})
    assert (again.picks, again.followers, again.gain) == (picks, result.followers, result.gain)
    peel = ex.k_truss if "truss" in function.__name__ else ex.k_core
    role = "anchors" if "anchored" in function.__name__ else "removed"
    before, after = peel(g, k), peel(g, k, **{role: picks})
    assert result.size_after == after.n
    assert result.followers == sorted((set(before.labels) ^ set(after.labels)) - set(picks))
    assert result.steps["gain"].iloc[-1] == result.gain
    assert ("over the budget" in result.summary) == (len(picks) > 1)


@given(graphs(), st.integers(2, 5), st.sampled_from(FUNCTIONS))
@settings(max_examples=200)
def test_a_promising_pick_gains_what_it_promises(graph, k, function):
    result = function(ex.Graph.from_networkx(graph), k, 1)
    tips = promising(result, 3)
    for vertex, gain in tips.items():
        assert WhatIf(result.problem, [*result.picks, vertex]).gain == result.gain + gain
    assert not any(graph.has_edge(*pair) for pair in combinations(tips, 2))
    assert list(tips)[:1] == function(result.graph, k, 2).picks[1:]


@pytest.mark.parametrize("name", ["teaching", "karate", "les-miserables", "us-flights", "campus"])
@pytest.mark.parametrize("kind", [ANCHORS, COLLAPSERS], ids=["anchors", "collapsers"])
@pytest.mark.parametrize("truss", [False, True])
def test_the_default_setting_has_followers_and_spends_its_budget(name, kind, truss):
    g = ex.datasets.load(name)
    rule = rule_for(g, 0, truss)
    result = function_for(rule, kind)(g, *default_setting(rule, kind, usual_b(g)))
    assert result.followers and not result.unspent


@pytest.mark.parametrize(
    ("function", "role", "gains", "best"),
    [
        (ex.anchored_core, "anchors", [1, 3, 6], ("Mia", "Yuri")),
        (ex.collapsed_core, "removed", [7, 10, 14], ("Eva", "Leo")),
    ],
)
def test_degree_greedy_and_the_optimum_differ_on_the_teaching_graph(function, role, gains, best):
    graph = TEACHING.to_networkx()
    core = plain_core(graph, 3)
    followers = {
        pair: len((core ^ plain_core(graph, 3, **{role: pair})) - set(pair))
        for pair in combinations(TEACHING.labels, 2)
    }
    assert [function(TEACHING, 3, 2, method).gain for method in ("degree", "greedy")] == gains[:2]
    assert {pair: n for pair, n in followers.items() if n >= gains[2]} == {best: gains[2]}


def test_the_player_can_be_cancelled_while_it_peels_a_truss():
    g, cancel = ex.datasets.load("karate"), threading.Event()
    cancel.set()
    for source in (peeling_source(rule_for(g, 4, True)), result_source(ex.anchored_truss(g, 5, 2))):
        assert source(None).last > 1
        with pytest.raises(Stopped):
            source(cancel)

import os

import networkx as nx
import pytest

import explorer as ex
from explorer.analysis.budget.ties import adding_milp
from tests.support.shared import public_graph
from tests.support.ties import allowed_pairs, brute_force, plain_followers, random_question

GRAPHS = int(os.environ.get("RANDOM_GRAPHS", 40))
PROBLEMS = {
    "add": (ex.add_ties, {}),
    "add friends": (ex.add_ties, {"between": "friends-of-friends"}),
    "cut": (ex.cut_ties, {}),
}
each_problem = pytest.mark.parametrize(("function", "more"), PROBLEMS.values(), ids=PROBLEMS)
TAILS = ex.Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5), (1, 6), (6, 7)])


def check_valid(result, graph, need, value, b, pairs, grows):
    assert len(set(result.picks)) == len(result.picks) <= b
    assert set(result.picks) <= set(pairs)
    assert result.followers == plain_followers(graph, need, result.picks, grows)
    assert result.gain == sum(value[v] for v in result.followers)
    for count, gain in enumerate(result.steps["gain"], 1):
        followers = plain_followers(graph, need, result.picks[:count], grows)
        assert gain == sum(value[v] for v in followers)


@each_problem
def test_exact_equals_brute_force(function, more):
    grows, with_gain = function is ex.add_ties, 0
    for seed in range(GRAPHS):
        graph, need, value, arguments = random_question(seed, 8)
        b, pairs = (
            1 + seed % 3,
            allowed_pairs(graph, grows, exclude=arguments.get("exclude", ()), **more),
        )
        result = function(**arguments, b=b, method="exact", **more)
        check_valid(result, graph, need, value, b, pairs, grows)
        assert result.optimal
        assert result.gain == brute_force(graph, need, b, grows, pairs, value)
        with_gain += result.gain > 0
    assert with_gain > GRAPHS // 3


def test_the_bound_without_pairs_is_never_below_the_optimum(monkeypatch):
    monkeypatch.setattr(adding_milp, "MOST_TO_PAIR", 0)
    for seed in range(GRAPHS):
        graph, need, value, arguments = random_question(seed, 8)
        pairs = allowed_pairs(graph, True, exclude=arguments.get("exclude", ()))
        result = ex.add_ties(**arguments, b=2)
        check_valid(result, graph, need, value, 2, pairs, True)
        assert result.upper_bound >= brute_force(graph, need, 2, True, pairs, value)


@each_problem
def test_every_method_is_valid_and_the_search_keeps_no_idle_tie(function, more):
    grows, improved = function is ex.add_ties, 0
    for seed in range(GRAPHS // 4):
        graph, need, value, arguments = random_question(seed, 50)
        b, pairs = (
            2 + seed % 7,
            allowed_pairs(graph, grows, exclude=arguments.get("exclude", ()), **more),
        )
        found = {
            m: function(**arguments, b=b, method=m, **more) for m in ("random", "greedy", "search")
        }
        for result in found.values():
            check_valid(result, graph, need, value, b, pairs, grows)
        best = found["search"]
        assert best.gain >= found["greedy"].gain
        improved += best.gain > found["random"].gain
        for pick in best.picks:
            rest = plain_followers(graph, need, set(best.picks) - {pick}, grows)
            assert sum(value[v] for v in rest) < best.gain
    assert improved > GRAPHS // 10


@pytest.mark.parametrize(
    ("function", "name", "b", "known"),
    [
        (ex.add_ties, "facebook", 20, 69),
        (ex.add_ties, "brightkite", 50, 219),
        (ex.cut_ties, "facebook", 100, 121),
    ],
)
def test_public_graphs_pass_the_best_known_by_a_tenth(function, name, b, known):
    g = public_graph(name)
    result, graph = function(g, 20, b), g.to_networkx()
    grows = function is ex.add_ties
    assert all(graph.has_edge(u, v) != grows and u < v for u, v in result.picks)
    assert result.followers == plain_followers(graph, dict.fromkeys(graph, 20), result.picks, grows)
    assert result.gain >= 1.1 * known


@pytest.mark.parametrize("function", [ex.add_ties, ex.cut_ties])
def test_a_seed_gives_the_same_ties_on_any_number_of_threads(function, monkeypatch):
    g, found = ex.Graph.from_networkx(nx.gnm_random_graph(80, 260, seed=1)), []
    for threads in "13":
        monkeypatch.setenv("COHESION_EXPLORER_THREADS", threads)
        found.append(function(g, 4 + (function is ex.add_ties), 6, seed=4).picks)
    assert found[0] == found[1] != []
    assert function(g, 4, 6, cancel=lambda: True).status == "cancelled"


def test_a_result_reads_as_ties_and_its_line_of_python_repeats_it():
    result = ex.add_ties(TAILS, 2, 1, exclude=[2, (7, 4)])
    assert result.summary.startswith("Adding this tie keeps 4 more in the 2-core.")
    assert result.to_frame().iloc[0].tolist() == [5, 7, "new tie", 1]
    assert eval(result.python_call(), {"ex": ex, "g": TAILS}).picks == [(5, 7)]
    greedy = ex.cut_ties(TAILS, 2, 1, "greedy")
    assert "method='greedy'" in greedy.python_call().replace('"', "'")
    assert ex.cut_ties(TAILS, 2, 0).summary == "No tie is picked: the budget is 0."


def test_own_ties_and_their_stress():
    added = ex.what_if(TAILS, 2, added=[(7, 5), (5, 7)])
    assert (added.picks, added.followers) == ([(5, 7)], [4, 5, 6, 7])
    assert eval(added.python_call(), {"ex": ex, "g": TAILS}).gain == 4
    cut = ex.what_if(TAILS, 2, cut=[(1, 2)])
    assert cut.followers == [1, 2, 3]
    assert set(added.stress(ex.Doubt(), trials=5).gains) == {4}
    # The cut matters only where the whole triangle is there.
    assert set(cut.stress(ex.Doubt(ties=0.2)).gains) == {0, 3}


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ex.add_ties(TAILS, 2, 1, weighted=True), "each counts the same"),
        (
            lambda: ex.cut_ties(ex.Graph.from_edges([(1, 2)], directed=True), 1, 1, mode="in"),
            "each counts",
        ),
        (lambda: ex.add_ties(TAILS, 2, 1, between="friends"), "friends-of-friends"),
        (lambda: ex.cut_ties(TAILS, 2, 1, "hubs"), "method"),
        (lambda: ex.cut_ties(TAILS, 2, 1.5), "whole"),
        (lambda: ex.add_ties(TAILS, 2, 1, exclude=[(1, 2, 3)]), "pairs of labels"),
        (lambda: ex.what_if(TAILS, 2, added=[(1, 2)]), "already tied"),
        (lambda: ex.what_if(TAILS, 2, added=[(1, 1)]), "itself"),
        (lambda: ex.what_if(TAILS, 2, cut=[(5, 7)]), "not tied"),
        (lambda: ex.what_if(TAILS, 2, cut=[(1, 2)], anchors=[5]), "on their own"),
        (lambda: ex.what_if(TAILS, 3, cut=[(1, 2)], truss=True), "each counts the same"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ex.InputError, match=cause):
        call()


def test_a_new_tie_joins_the_two_sides_of_a_two_mode_graph():
    for seed in range(GRAPHS // 4):
        graph = nx.bipartite.random_graph(4, 4, 0.55, seed)
        g, need = ex.Graph.from_networkx(graph), dict.fromkeys(graph, 2 + seed % 2)
        assert g.sides
        pairs = [(u, v) for u, v in allowed_pairs(graph, True) if u < 4 <= v]
        ones = dict.fromkeys(graph, 1)
        for method in ("random", "greedy", "search", "exact"):
            result = ex.add_ties(g, need, 2, method)
            check_valid(result, graph, need, ones, 2, pairs, True)
        assert result.optimal and result.gain == brute_force(graph, need, 2, True, pairs, ones)
    with pytest.raises(ex.InputError, match="same side"):
        ex.what_if(g, 2, added=[(0, 1)])
    with pytest.raises(ex.InputError, match="no neighbour in common"):
        ex.add_ties(g, 2, 2, between="friends-of-friends")

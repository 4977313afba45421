import threading
from collections import Counter
from functools import cache

import networkx as nx
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.smallest import minimum, problem, provers, search
from explorer.analysis.smallest.minimum import BOUNDS, METHODS, USUAL_BOUNDS
from explorer.analysis.smallest.search import Search, needed_bound
from tests.support.shared import expected_rows, public_graph
from tests.support.smallest import is_group, plain_minimum, random_question

TWO_CYCLES = [(0, 1), (0, 4), (0, 7), (1, 2), (2, 3), (3, 4), (3, 7)]


@cache
def solved(seed):
    graph, k, query = random_question(seed)
    return graph, ex.Graph.from_networkx(graph), k, query, plain_minimum(graph, k, query)


@cache
def hard():
    """Without triangles or hubs, the optimum is large and no bound comes close to it."""
    graph = nx.random_regular_graph(9, 400, seed=1)
    return graph, ex.Graph.from_networkx(graph)


@pytest.fixture
def without_local_search(monkeypatch):
    """It finds the optimum of nearly every small graph, which would hide a false bound."""
    monkeypatch.setattr(Search, "_open", lambda *_: None)
    monkeypatch.setattr(Search, "_pool_own_groups", lambda *_: None)
    monkeypatch.setattr(Search, "_improved", lambda *_: None)


@pytest.fixture
def nearby_first(monkeypatch):
    """Send small graphs down the route that large ones take."""
    monkeypatch.setattr(problem, "LEAST_EDGES_TO_LOOK_NEARBY", 0)
    monkeypatch.setattr(problem, "MOST_SHARE_NEARBY", 1)


@pytest.mark.parametrize("c", [1, 1.3, 1.8])
def test_the_promise_holds_on_random_graphs(c):
    for seed in range(450):
        graph, g, k, query, optimum = solved(seed)
        result = ex.minimum_core(g, k, query, c)
        assert result.status == "complete"
        assert is_group(graph, k, query, result.vertices)
        assert result.lower_bound <= optimum <= len(result.vertices) <= c * optimum
        assert result.ratio == len(result.vertices) / result.lower_bound <= c


@pytest.mark.parametrize("share", [1, 0.7])
def test_looking_nearby_first_keeps_the_promise(share, nearby_first, monkeypatch):
    monkeypatch.setattr(problem, "MOST_SHARE_NEARBY", share)
    routes = Counter()
    for seed in range(450):
        graph, g, k, query, optimum = solved(seed)
        g._memo.clear()
        c = 1 if seed % 2 else 1.5
        result = ex.minimum_core(g, k, query, c)
        routes["whole" if g._memo else "nearby"] += 1
        assert result.status == "complete" and is_group(graph, k, query, result.vertices)
        assert result.lower_bound <= optimum <= len(result.vertices) <= c * result.lower_bound
    assert min(routes["whole"], routes["nearby"]) > 40


def test_a_bound_proved_nearby_does_not_hold_for_larger_groups(nearby_first):
    """Within two steps of 0 the only group is two triangles. A cycle of 6 goes further out."""
    graph = nx.Graph([(0, 1), (0, 2)])
    for triangle in ([1, 3, 4], [2, 5, 6]):
        nx.add_cycle(graph, triangle)
    nx.add_path(graph, [3, 7, 5])
    g = ex.Graph.from_networkx(graph)
    assert len(problem.pose_nearby(g, 2, g.names.vertices(0, "query")).order) == 7
    result = ex.minimum_core(g, 2, 0, c=1)
    assert result.vertices == [0, 1, 2, 3, 5, 7]
    assert result.trace["upper_bound"].iloc[0] == 7
    assert result.trace["lower_bound"].is_monotonic_increasing


def test_a_search_cut_short_nearby_leaves_the_rest_of_the_graph_unread(nearby_first):
    graph = nx.gnp_random_graph(120, 0.2, seed=0)
    g = ex.Graph.from_networkx(graph)
    result = ex.minimum_core(g, 8, 0, c=1, time_limit=0)
    assert result.status == "time_limit" and not g._memo
    assert is_group(graph, 8, [0], result.vertices)


@pytest.mark.parametrize("bound", sorted({*BOUNDS, *USUAL_BOUNDS}))
def test_each_bound_alone_proves_the_optimum(bound, without_local_search, monkeypatch):
    monkeypatch.setattr(minimum, "BOUNDS", (bound,))
    for seed in range(450):
        graph, g, k, query, optimum = solved(seed)
        result = ex.minimum_core(g, k, query, c=1, bounds=bound)
        assert is_group(graph, k, query, result.vertices)
        assert result.lower_bound == len(result.vertices) == optimum


@pytest.mark.parametrize("most_nodes", [1, 3, 9])
def test_a_full_frontier_keeps_the_promise(most_nodes, without_local_search, monkeypatch):
    monkeypatch.setattr(provers, "MOST_NODES", most_nodes)
    dives = 0
    for seed in range(300):
        graph, g, k, query, optimum = solved(seed)
        result = ex.minimum_core(g, k, query, c=1, bounds=["sr", "ie"])
        assert is_group(graph, k, query, result.vertices)
        assert result.lower_bound == len(result.vertices) == optimum
        assert result.stats["frontier"] <= most_nodes
        dives += result.stats["depth_first_dives"]
    assert dives > 100


def test_too_many_near_vertices_leave_the_sizes_to_the_tree(without_local_search, monkeypatch):
    monkeypatch.setattr(provers, "MOST_NEAR", 6)
    for seed in range(150):
        _, g, k, query, optimum = solved(seed)
        assert len(ex.minimum_core(g, k, query, c=1).vertices) == optimum


@pytest.mark.parametrize("method", ["l-greedy", "s-greedy"])
def test_baselines_give_a_group_and_a_true_bound(method):
    for seed in range(300):
        graph, g, k, query, optimum = solved(seed)
        result = ex.minimum_core(g, k, query, method=method)
        assert is_group(graph, k, query, result.vertices)
        assert result.lower_bound <= optimum


def test_s_greedy_takes_the_best_score_each_time():
    for seed in range(300):
        graph, g, k, query, _ = solved(seed)
        core, group = nx.k_core(graph, k), set(query)
        while short := {v for v in group if len(group & set(core[v])) < k}:
            scores = {
                u: len(short & set(core[u])) - max(k - len(group & set(core[u])), 0)
                for u in sorted(nx.node_boundary(core, group))
            }
            group.add(max(scores, key=scores.get))
        assert ex.minimum_core(g, k, query, method="s-greedy").vertices == sorted(group)


def test_l_greedy_heads_for_the_higher_layers():
    triangle, clique = [(0, 1), (0, 2), (1, 2)], nx.complete_graph([5, 6, 7, 8]).edges
    g = ex.Graph.from_edges([*triangle, *clique, (0, 7), (0, 8)])
    assert ex.minimum_core(g, 2, 0, method="l-greedy").vertices == [0, 7, 8]


def test_the_optimum_that_the_papers_tree_cannot_reach(without_local_search):
    result = ex.minimum_core(ex.Graph.from_edges(TWO_CYCLES), 2, 0, c=1, bounds=["sr", "ie"])
    assert result.vertices == [0, 3, 4, 7]


def test_the_group_around_several_need_not_be_connected():
    g = ex.Graph.from_networkx(nx.barbell_graph(3, 2))
    assert ex.minimum_core(g, 2, [0, 7], c=1).vertices == [0, 1, 2, 5, 6, 7]


@pytest.mark.parametrize("row", expected_rows("minimum"))
def test_known_optima_are_proved(row):
    result = ex.minimum_core(public_graph(row["graph"]), row["k"], row["query"], c=1)
    assert result.status == "complete"
    assert result.lower_bound == len(result.vertices) == row["size"]
    assert result.to_frame()["neighbours_in_group"].min() >= row["k"]


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("status", ["time_limit", "cancelled"])
def test_a_search_cut_short_at_once_still_gives_a_group(method, status):
    graph, g = hard()
    ending = {"time_limit": 0} if status == "time_limit" else {"cancel": lambda: True}
    result = ex.minimum_core(g, 6, [0, 1], method=method, **ending)
    assert result.status == status
    assert is_group(graph, 6, [0, 1], result.vertices)
    assert result.ratio == len(result.vertices) / result.lower_bound > 1.8


def test_reports_offer_valid_groups_and_the_trace_closes_in():
    graph, g = hard()
    cancel, seen = threading.Event(), []

    def watch(report):
        seen.append(report.best)
        if len(seen) == 3:
            cancel.set()

    result = ex.minimum_core(g, 6, 0, c=1, progress=watch, cancel=cancel)
    assert result.status == "cancelled" and "cancelled" in result.summary
    assert all(is_group(graph, 6, [0], best.vertices) for best in seen)
    trace = result.trace
    assert list(trace) == ["seconds", "lower_bound", "upper_bound"]
    assert trace["seconds"].is_monotonic_increasing and trace["lower_bound"].is_monotonic_increasing
    assert trace["upper_bound"].is_monotonic_decreasing
    assert trace.iloc[-1, 1:].tolist() == [result.lower_bound, len(result.vertices)]
    assert len(result.vertices) < trace["upper_bound"].iloc[0]


def test_the_same_question_gets_the_same_answer_whatever_the_order_of_rows():
    edges = list(nx.random_regular_graph(7, 40, seed=2).edges)
    first, second = (
        ex.minimum_core(ex.Graph.from_edges(rows), 5, query, c=1.3)
        for rows, query in ((edges, [3, 8]), (edges[::-1], [8, 3, 8]))
    )
    assert first.stats["nodes"] > 0
    assert (first.vertices, first.stats) == (second.vertices, second.stats)


def test_the_answer_does_not_depend_on_threads(monkeypatch):
    monkeypatch.setattr(search, "_WORTH_THREADS", 0)
    g = ex.Graph.from_networkx(nx.random_regular_graph(7, 60, seed=2))
    answers = []
    for threads in ("1", "3"):
        monkeypatch.setenv("COHESION_EXPLORER_THREADS", threads)
        result = ex.minimum_core(g, 5, [3, 8], c=1.5)
        answers.append((result.vertices, result.lower_bound, result.stats))
    assert answers[0] == answers[1]
    assert result.stats["lp_steps"] > 0


def test_the_needed_bound_survives_rounding():
    for size in range(1, 400):
        for c in (1, 1.1, 1.15, 1.4, 1.8, 2.3, 1e300):
            proving = [b for b in range(1, size + 1) if size <= c * b and size / b <= c]
            assert needed_bound(size, c) == proving[0]


@pytest.mark.parametrize("k", [3, 10**30])
def test_a_query_outside_the_core_gets_its_core_number(k, nearby_first):
    result = ex.minimum_core(ex.Graph.from_edges(TWO_CYCLES), k, 4)
    assert (result.vertices, result.lower_bound, result.status) == ([], 0, "complete")
    assert "4 has core number 2" in result.summary
    assert result.stats == {"core_number": 2}
    assert result.to_frame().empty and result.trace.empty


def test_the_shallowest_of_several_outsiders_is_named():
    result = ex.minimum_core(ex.Graph.from_edges([*TWO_CYCLES, (7, 9)]), 3, [0, 9])
    assert "9 has core number 1" in result.summary


def test_k_zero_needs_nobody_else(nearby_first):
    g = ex.Graph.from_edges([("a", "b")], nodes=pd.DataFrame(index=["alone"]))
    assert ex.minimum_core(g, 0, ["alone", "b"]).vertices == ["alone", "b"]
    assert ex.minimum_core(g, 0, "alone").vertices == ["alone"]


def test_the_table_and_the_line_of_python():
    g = ex.Graph.from_edges(TWO_CYCLES)
    result = ex.minimum_core(g, 2, 4, c=1, bounds="greedy", seed=3)
    assert result.to_frame().to_numpy().tolist() == [
        [4, "query", 2, 2],
        *([vertex, "member", 2, 2] for vertex in (0, 3, 7)),
    ]
    assert eval(result.python_call(), {"ex": ex, "g": g}).stats == result.stats


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"c": 0.99}, "c must be at least 1"),
        ({"c": float("nan")}, "c must be a finite number"),
        ({"k": -1}, "k must be at least 0"),
        ({"k": 1.5}, "k must be a whole number"),
        ({"query": "Valjaen"}, "Did you mean 'Valjean'"),
        ({"query": []}, "query names nobody"),
        ({"query": None}, "query names nobody"),
        ({"method": "best"}, "method must be one of 'psa'"),
        ({"bounds": ["sr", "tight"]}, "bounds must be one of 'sr'"),
        ({"bounds": "lp"}, "bounds must be one of 'sr'"),
        ({"bounds": []}, "bounds names no bound"),
        ({"g": "friends.csv"}, "Expected a Graph"),
    ],
)
def test_bad_arguments_name_the_fix(arguments, message):
    g = ex.Graph.from_edges([("Valjean", "Javert")])
    with pytest.raises(ex.InputError, match=message):
        ex.minimum_core(**{"g": g, "k": 1, "query": "Javert", **arguments})


def test_the_group_of_two_is_no_larger_than_their_own_groups_together():
    g = ex.datasets.load("campus")
    core = ex.k_core(g, 6).labels
    for pair in zip(core[::211], core[100::211], strict=False):
        own = [set(ex.minimum_core(g, 6, v, c=3).vertices) for v in pair]
        assert len(ex.minimum_core(g, 6, pair, c=3).vertices) <= len(own[0] | own[1])

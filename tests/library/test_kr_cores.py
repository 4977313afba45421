import pickle
import random
import threading
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import explorer as ex
from explorer.analysis.communities import collectors, diverse, space
from explorer.control import Run
from tests.support.communities import (
    attributed_graph,
    cores_among_cliques,
    cores_among_subsets,
    in_stated_order,
    opposite_pairs,
    plain_greedy_cover,
    random_question,
    with_cells,
)
from tests.support.shared import expected_rows

X = ex.Euclidean("x")
SIMILARITIES = {
    "haversine": ex.Haversine("lat", "lon"),
    "jaccard": ex.Jaccard("artistID"),
    "weighted_jaccard": ex.WeightedJaccard("artistID"),
}
SEARCHES = {
    "all": ex.kr_cores,
    "maximum": ex.maximum_kr_core,
    "top": lambda *question, **options: ex.top_kr_cores(*question, 3, **options),
    "diverse": lambda *question, **options: ex.diverse_kr_cores(*question, 3, **options),
    "enumerate": lambda *question, **more: ex.diverse_kr_cores(*question, 3, "enumerate", **more),
}
each_search = pytest.mark.parametrize("search", SEARCHES.values(), ids=SEARCHES)


@pytest.fixture(params=["one piece", "seed by seed", "few rows"])
def any_route(request, monkeypatch):
    """Send small graphs down the routes that large ones take."""
    monkeypatch.setattr(space, "_VERTICES_PER_TASK", 12)
    if request.param != "one piece":
        monkeypatch.setattr(space, "MOST_IN_ONE_PIECE", 0)
        monkeypatch.setattr(space, "_NODES_AT_ONCE", 3)
        monkeypatch.setattr(diverse, "_PATIENCE", 0)
    if request.param == "few rows":
        monkeypatch.setattr(space, "PIECE_BYTES", 24)


def check_all_four(question, expected, l):
    assert ex.kr_cores(*question).cores == expected
    assert ex.maximum_kr_core(*question).cores == expected[:1]
    assert ex.top_kr_cores(*question, l).cores == expected[:l]
    greedy = ex.diverse_kr_cores(*question, l, method="enumerate")
    assert greedy.cores == plain_greedy_cover(expected, l)
    advanced = ex.diverse_kr_cores(*question, l)
    if advanced.stats["exchanges"]:
        assert len(advanced.covered) > len(greedy.covered)
        assert len(advanced.cores) == l
        assert all(core in expected for core in advanced.cores)
    else:
        assert advanced.cores == greedy.cores


def test_tiny_graphs_match_the_definition():
    with_several = 0
    for seed in range(150):
        *question, alike = random_question(seed, 9)
        expected = cores_among_subsets(question[0].to_networkx(), question[1], alike)
        check_all_four(question, expected, 2)
        with_several += len(expected) > 1
    assert with_several > 30


@pytest.mark.parametrize(("most", "count"), [(30, 120), (90, 8)])
def test_random_graphs_match_cores_inside_cliques(any_route, most, count):
    for seed in range(count):
        *question, alike = random_question(seed, most)
        if most > 30 and not question[3].is_distance:
            continue  # Their similar cliques are too many for the plain method.
        expected = cores_among_cliques(question[0].to_networkx(), question[1], alike)
        check_all_four(question, expected, 2 + seed % 4)


@pytest.mark.parametrize("row", expected_rows("kr"))
def test_public_graphs(row):
    question = attributed_graph(row["graph"]), row["k"], row["r"], SIMILARITIES[row["similarity"]]
    result = ex.kr_cores(*question)
    sizes = [len(core) for core in result.cores]
    assert result.status == "complete"
    assert (len(sizes), sizes[:5], sum(sizes)) == (row["count"], row["largest"], row["total_size"])
    assert len(result.covered) == row["covered"]
    assert ex.maximum_kr_core(*question).cores == result.cores[:1]
    assert ex.top_kr_cores(*question, 10).cores == result.cores[:10]
    for method in ("advanced", "enumerate"):
        chosen = ex.diverse_kr_cores(*question, 10, method)
        assert len(chosen.covered) >= 0.99 * row["greedy_cover_of_10"]
        assert all(core in result.cores for core in chosen.cores)


def test_cores_that_are_alike_but_not_joined_stay_apart():
    edges = [(0, 1), (0, 2), (1, 2), (3, 4), (3, 5), (4, 5), (2, 6), (3, 6)]
    g = with_cells(edges, x=[0, 0, 1, 1, 0, 0, 2])
    check_all_four((g, 2, 1, X), [[0, 1, 2], [3, 4, 5]], 2)


def test_colours_bound_a_bipartite_similarity_whose_core_is_deep():
    # Two vertices share a keyword only if they are on opposite sides.
    tags = [[(min(u, v), max(u, v)) for v in range(40) if (u + v) % 2] for u in range(40)]
    g = with_cells(list(combinations(range(40), 2)), tags=tags)
    everything = ex.kr_cores(g, 1, 0.01, ex.Jaccard("tags"))
    largest = ex.maximum_kr_core(g, 1, 0.01, ex.Jaccard("tags"))
    assert (len(everything.cores), largest.cores) == (400, [[0, 1]])
    assert largest.stats["nodes"] < everything.stats["nodes"] / 4


def test_an_exchange_improves_on_greedy():
    # Greedy takes the middle six of the path, which its two ends then make useless.
    edges = [*nx.path_graph(10).edges, (10, 11)]
    g = with_cells(edges, x=[0, 0, 1, 1, 1, 2, 2, 2, 3, 3, 9, 9])
    assert len(ex.diverse_kr_cores(g, 1, 1, X, 3, "enumerate").covered) == 10
    assert ex.diverse_kr_cores(g, 1, 1, X, 3).cores == [[0, 1, 2, 3, 4], [5, 6, 7, 8, 9], [10, 11]]


def test_the_first_of_astronomically_many_equal_cores_is_found():
    question = opposite_pairs(60)
    evens, odds = list(range(0, 120, 2)), list(range(1, 120, 2))
    assert ex.maximum_kr_core(*question).cores == [evens]
    assert ex.top_kr_cores(*question, 2).cores == [evens, [*evens[:-1], 119]]
    assert ex.diverse_kr_cores(*question, 5).cores == [evens, odds]


def test_the_cap_is_reported_only_when_cores_are_left_out():
    question = opposite_pairs(6)
    assert ex.kr_cores(*question, max_cores=64).status == "complete"
    assert len(ex.kr_cores(*question, max_cores=None).cores) == 64
    reports = []
    capped = ex.kr_cores(*question, max_cores=63, progress=reports.append)
    assert (capped.status, len(capped.cores)) == ("capped", 63)
    assert (reports[-1].fraction, reports[-1].best.status) == (1, "capped")
    assert "Raise max_cores" in capped.summary
    assert ex.diverse_kr_cores(*question, 2, "enumerate", max_cores=5).status == "capped"
    g, k, r, sim = question
    rows = ex.sweep(ex.kr_cores, g, k=k, r=r, sim=sim, max_cores=[63, 64])
    assert rows["status"].tolist() == ["capped", "complete"]


def test_the_cap_bounds_the_members_in_total(monkeypatch):
    monkeypatch.setattr(collectors, "LEAST_MEMBERS", 1000)
    monkeypatch.setattr(collectors, "MEMBERS_PER_CORE", 1)
    result = ex.kr_cores(*opposite_pairs(40), max_cores=500)
    assert (result.status, len(result.cores)) == ("capped", 25)


def scattered(n=700, degree=24, axes=2):
    ties = nx.gnm_random_graph(n, n * degree // 2, seed=0)
    places = np.random.default_rng(0).random((n, axes))
    return with_cells(list(ties.edges), x=list(places))


@pytest.mark.parametrize("route", [space.MOST_IN_ONE_PIECE, 0])
def test_answers_do_not_depend_on_threads(monkeypatch, route):
    monkeypatch.setattr(space, "MOST_IN_ONE_PIECE", route)
    question = scattered(500), 2, 0.33, X
    answers = []
    for threads in ("1", "5"):
        monkeypatch.setenv("COHESION_EXPLORER_THREADS", threads)
        capped = ex.kr_cores(*question, max_cores=200)
        assert capped.status == "capped"
        answers.append([capped.cores, *(search(*question).cores for search in SEARCHES.values())])
    assert answers[0] == answers[1]


@each_search
def test_a_search_cancelled_at_any_point_returns_only_maximal_cores(search, monkeypatch):
    question = scattered(250), 2, 0.3, X
    everything = set(map(tuple, ex.kr_cores(*question).cores))
    advance, kept = space.advance, 0
    for stop_at in (1, 5, 20, 60):
        calls = iter(range(10**9))
        cancel = threading.Event()

        def interrupted(*arguments, calls=calls, cancel=cancel, stop_at=stop_at):
            if next(calls) == stop_at:
                cancel.set()
                while not arguments[5].node.stop[0]:
                    cancel.wait()
            return advance(*arguments)

        monkeypatch.setattr(space, "advance", interrupted)
        monkeypatch.setattr(space, "_NODES_AT_ONCE", 2)
        result = search(*question, cancel=cancel)
        assert result.status == ("cancelled" if cancel.is_set() else "complete")
        assert set(map(tuple, result.cores)) <= everything
        kept += len(result.cores) * cancel.is_set()
    assert kept


@each_search
def test_a_time_limit_ends_a_hopeless_search_with_maximal_cores(search):
    rng = random.Random(0)
    tags = [set(rng.sample(range(60), 12)) for _ in range(500)]
    g = with_cells(list(combinations(range(500), 2)), tags=tags)
    options = {"max_cores": None} if search in (SEARCHES["all"], SEARCHES["enumerate"]) else {}
    cancel = threading.Event()

    def stop_once_found(report):
        if report.best is not None and report.best.cores:
            cancel.set()

    question = g, 3, 0.01, ex.Jaccard("tags")
    assert search(*question, time_limit=0.1, **options).status == "time_limit"
    result = search(*question, progress=stop_once_found, cancel=cancel, **options)
    assert result.status == "cancelled"
    assert "cancelled" in result.summary
    assert result.cores
    for core in result.cores[:: 1 + len(result.cores) // 5]:
        assert core == [v for v in range(500) if all(tags[v] & tags[u] for u in core)]


@each_search
def test_no_time_gives_an_empty_answer_and_spoils_no_later_one(search):
    g = with_cells([(0, 1), (1, 2), (0, 2)], tags=["a", "a", "a"])
    stopped = search(g, 2, 1, ex.Jaccard("tags"), time_limit=0)
    assert (stopped.status, stopped.cores, stopped.covered) == ("time_limit", [], [])
    assert search(g, 2, 1, ex.Jaccard("tags")).cores == [[0, 1, 2]]


def test_a_component_too_large_for_a_table_of_conflicts(monkeypatch):
    monkeypatch.setattr(space, "MOST_IN_ONE_PIECE", 2_000)
    monkeypatch.setattr(space, "PIECE_BYTES", 100_000)
    n = 2_100
    edges = np.array([(v, v + step) for step in (1, 2) for v in range(n - step)])
    g = with_cells(edges, x=np.arange(n), same=["a"] * n)
    assert ex.kr_cores(g, 2, 3, X).cores == [list(range(v, v + 4)) for v in range(n - 3)]
    assert ex.kr_cores(g, 2, 1, ex.Jaccard("same")).cores == [g.labels]
    assert ex.kr_cores(g, 2, n, X).cores == [g.labels]
    assert ex.kr_cores(g, 2, n - 2, X).cores == [g.labels[:-1], g.labels[1:]]


def test_the_head_start_is_a_maximal_core(monkeypatch):
    monkeypatch.setattr(space, "MOST_IN_ONE_PIECE", 0)
    found = extended = 0
    for seed in range(400):
        monkeypatch.setattr(space, "PIECE_BYTES", 24 if seed % 2 else 2**20)
        g, k, r, sim, _ = random_question(seed, 30)
        where = space.Space(g, k, r, sim, Run())
        for core in where.head_start():
            assert core.tolist() in ex.kr_cores(g, k, r, sim).cores
            found += 1
            extended += len(core) > len(where._greedy_core())
    assert found > 150
    assert extended > 10


@each_search
def test_a_large_component_gives_a_core_before_its_search_begins(search, monkeypatch):
    question = scattered(120), 2, 0.9, X
    everything = ex.kr_cores(*question).cores
    monkeypatch.setattr(space, "MOST_IN_ONE_PIECE", 100)
    monkeypatch.setattr(space.Space, "sweep", lambda self, *_: self.run.cancel())
    result = search(*question)
    assert (result.status, len(result.cores)) == ("cancelled", 1)
    assert result.cores[0] in everything


def test_an_error_in_progress_reaches_the_caller():
    def fail(report):
        if report.best is not None:
            raise ZeroDivisionError

    with pytest.raises(ZeroDivisionError):
        ex.kr_cores(*opposite_pairs(40), max_cores=None, progress=fail)


def test_progress_rises_to_the_answer(monkeypatch):
    monkeypatch.setattr("explorer.analysis.communities.search._REPORT_SECONDS", 0)
    reports = []
    result = ex.kr_cores(scattered(), 2, 0.22, X, progress=reports.append)
    fractions = [report.fraction for report in reports]
    assert fractions == sorted(fractions)
    assert len(set(fractions)) > 2
    assert reports[-1].best.cores == result.cores


def two_triangles():
    edges = [("a", "b"), ("a", "c"), ("b", "c"), ("c", "d"), ("c", "e"), ("d", "e"), ("e", "f")]
    return with_cells(edges, x={"a": 0, "b": 0, "c": 1, "d": 2, "e": 2, "f": None})


def test_the_result_speaks_in_labels():
    g = two_triangles()
    result = ex.kr_cores(g, 2, 1, X)
    assert result.cores == in_stated_order(["abc", "cde"])
    assert result.covered == list("abcde")
    assert result.stats["missing"] == 1
    assert "1 person with no value to compare is left out" in result.summary
    assert result.to_frame().to_dict("list") == {
        "vertex": list("abccde"),
        "community": [1, 1, 1, 2, 2, 2],
        "size": [3] * 6,
        "shared": [False, False, True, True, False, False],
    }
    assert pickle.loads(pickle.dumps(result)).cores == result.cores


@each_search
def test_the_call_reproduces_the_result(search):
    g = two_triangles()
    result = search(g, 2, 1, X)
    assert eval(result.python_call(), {"ex": ex, "g": g}).cores == result.cores != []


@each_search
@pytest.mark.parametrize(
    ("k", "r", "why"), [(10**30, 1, "the deepest core has k=2"), (2, 0.5, "Try a larger r")]
)
def test_an_empty_answer_says_why(search, k, r, why):
    result = search(two_triangles(), k, r, X)
    assert (result.status, result.cores, len(result.to_frame())) == ("complete", [], 0)
    assert why in result.summary


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"g": "friends.csv"}, "Expected a Graph"),
        ({"k": 0}, "k must be at least 1"),
        ({"k": 1.5}, "k must be a whole number"),
        ({"r": -1}, "r for Euclidean must be at least 0"),
        ({"r": float("nan")}, "finite"),
        ({"r": 22, "sim": ex.Jaccard("x")}, "r for Jaccard must be from 0 to 1"),
        ({"sim": "x"}, "sim must be a similarity"),
        ({"sim": ex.Euclidean("y")}, "no column 'y'. It has 'x'"),
        ({"l": 0}, "l must be at least 1"),
        ({"method": "best"}, "method must be one of"),
        ({"max_cores": 0}, "max_cores must be at least 1"),
    ],
)
def test_bad_arguments_name_the_cause(change, message):
    with pytest.raises(ex.InputError, match=message):
        ex.diverse_kr_cores(**{"g": two_triangles(), "k": 2, "r": 1, "sim": X, "l": 2, **change})

"""Answers under doubt, against scenarios that the tests draw or enumerate themselves."""

import itertools
import math
import os
import threading

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.doubt.reduction import reduce
from explorer.analysis.doubt.scenarios import ThresholdInDoubt
from explorer.analysis.doubt.selection import Selection
from explorer.analysis.doubt.stress import try_picks
from explorer.control import Run
from tests.support.doubt import Plain, standard_error
from tests.support.shared import needs_shared, public_graph

DOUBT = ex.Doubt(ties=0.05, k=1)
GRAPHS = int(os.environ.get("DOUBT_GRAPHS", 24))
CORES = [ex.anchored_core, ex.collapsed_core]
PROBLEMS = [*CORES, ex.anchored_truss, ex.collapsed_truss]
KARATE = ex.datasets.load("karate")


def random_case(seed, n=24, rows=70):
    """A graph, a k and the other arguments of a rule; the seeds go through every kind."""
    rng = np.random.default_rng(seed)
    ends = rng.integers(n, size=(2, rows))
    edges = pd.DataFrame({"a": ends[0], "b": ends[1], "w": rng.integers(1, 25, rows) / 10})
    mode, weighted = ("all", "in", "out")[seed % 3], seed % 2 == 1
    g = ex.Graph.from_edges(edges[edges.a != edges.b], directed=seed % 6 > 0, weight="w")
    k = int(rng.integers(2, 6 if mode == "all" else 4))
    options = {"weighted": weighted, "mode": mode}
    if rng.random() < 0.4:
        k = {v: int(rng.integers(k + 2)) for v in g.labels}
    if rng.random() < 0.4:
        options["value"] = {v: int(rng.integers(8)) / 2 for v in g.labels}
    return g, k, options


def assert_same_mean(ours, theirs):
    assert abs(np.mean(ours) - np.mean(theirs)) <= 4.5 * standard_error(ours, theirs) + 1e-9


# Testing an answer.


@pytest.mark.parametrize("seed", range(GRAPHS // 2))
@pytest.mark.parametrize("role", ["anchors", "removed"])
def test_stress_agrees_with_independent_scenarios(seed, role):
    g, k, options = random_case(seed)
    picks, doubt = g.labels[:4], ex.Doubt(ties=0.15, k=seed // 3 % 3)
    ours = ex.what_if(g, k, **{role: picks}, **options).stress(doubt, 2000, seed).gains
    assert_same_mean(ours, Plain(g, k, **options).gains(picks, role == "removed", doubt, 400))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("role", ["anchors", "removed"])
def test_stress_agrees_with_every_scenario_of_a_tiny_graph(seed, role):
    mode, weighted = ("all", "in", "out")[seed % 3], seed % 2 == 1
    edges = [(1, 2, 0.7), (2, 3, 1.3), (3, 1, 2), (3, 4, 1), (4, 3, 0.5)]
    g = ex.Graph.from_edges(pd.DataFrame(edges, columns=["a", "b", "weight"]), directed=True)
    k, doubt, trials = 2 if mode == "all" else 1, ex.Doubt(ties=0.3, k=1), 10_000
    exact = Plain(g, k, weighted, mode).chances_to_follow([3], role == "removed", doubt)
    stress = ex.what_if(g, k, **{role: [3]}, weighted=weighted, mode=mode).stress(doubt, trials)
    shares = stress.to_frame().set_index("vertex")["share"].reindex(g.labels, fill_value=0)
    assert exact.sum() > 0
    assert (abs(shares - exact) <= 4.5 * np.sqrt(exact * (1 - exact) / trials)).all()
    assert stress.gains.mean() == pytest.approx(shares.sum())


@pytest.mark.parametrize("function", [ex.anchored_truss, ex.collapsed_truss])
def test_trusses_agree_with_independent_scenarios(function):
    result = function(KARATE, 4, 3, "search")
    role = "anchors" if function is ex.anchored_truss else "removed"
    rng, theirs = np.random.default_rng(0), []
    for _ in range(60):
        kept = KARATE.edges[rng.random(KARATE.m) >= 0.1]
        g = ex.Graph.from_edges(kept, nodes=KARATE.nodes)
        theirs.append(ex.what_if(g, 4, truss=True, **{role: result.picks}).gain)
    stress = result.stress(ex.Doubt(ties=0.1, k=3))
    assert stress.mean > 1
    assert_same_mean(stress.gains, theirs)
    assert (stress.gains[:20] == result.stress(ex.Doubt(ties=0.1), 20).gains).all()
    assert "k is off" not in stress.summary and "only ties" in stress.summary


@pytest.mark.parametrize("function", PROBLEMS)
def test_no_doubt_gives_the_plain_gain_in_every_trial(function):
    result = function(KARATE, 4, 3, "search")
    stress = result.stress(ex.Doubt(), trials=5)
    assert result.gain > 0 and stress.gains.tolist() == [result.gain] * 5
    assert stress.to_frame().values.tolist() == [[v, 1.0, True] for v in result.followers]


def test_own_picks_of_both_kinds_at_once():
    g = ex.Graph.from_edges([(1, 2), (2, 3), (3, 4), (4, 5)])
    result = ex.what_if(g, 2, anchors=[1, 5], removed=[2])
    assert result.stress(ex.Doubt(), 3).gains.tolist() == [2, 2, 2]
    # 3 and 4 follow only if the whole path is there.
    assert result.stress(ex.Doubt(0.2), 4000).mean == pytest.approx(2 * 0.8**4, abs=0.07)


@pytest.mark.parametrize("function", [ex.add_ties, ex.cut_ties])
def test_ties_as_picks_agree_with_independent_scenarios(function):
    result, rng, theirs = function(KARATE, 4, 3), np.random.default_rng(0), []
    for _ in range(300):
        g = nx.Graph(KARATE.edges[rng.random(KARATE.m) >= 0.1].values.tolist())
        before = set(nx.k_core(g, 4))
        (g.add_edges_from if function is ex.add_ties else g.remove_edges_from)(result.picks)
        theirs.append(len(before ^ set(nx.k_core(g, 4))))
    assert result.gain and (result.stress(ex.Doubt(), 2).gains == result.gain).all()
    assert_same_mean(result.stress(ex.Doubt(ties=0.1), 2000).gains, theirs)


def test_an_added_tie_is_never_absent():
    path = ex.Graph.from_edges([(1, 2), (2, 3)])
    stress = ex.what_if(path, 2, added=[(1, 3)]).stress(ex.Doubt(ties=0.5), 4000)
    assert stress.mean == pytest.approx(3 * 0.5**2, abs=0.1)


def test_the_extremes_of_doubt():
    result = ex.collapsed_core(KARATE, 3, 2)
    assert not result.stress(ex.Doubt(ties=1)).gains.any()
    # A k far out of reach comes within it only by a shift that is as large.
    pair = ex.what_if(ex.Graph.from_edges([(1, 2)]), 12, anchors=[1])
    assert not pair.stress(ex.Doubt(k=10)).gains.any()
    assert pair.stress(ex.Doubt(k=11), 2000).gains.any()


def test_a_seed_repeats_on_any_number_of_threads(monkeypatch):
    def answers(threads, seed):
        monkeypatch.setenv("COHESION_EXPLORER_THREADS", threads)
        result = ex.anchored_core(KARATE, 4, 3, "search", doubt=DOUBT, seed=seed)
        return result.picks, result.stress(DOUBT, seed=seed).gains.tolist()

    assert answers("1", 5) == answers("3", 5) != answers("3", 6)


def test_the_summary_gives_the_mean_and_the_range():
    result = ex.collapsed_core(ex.datasets.load("campus"), 8, 5)
    stress = result.stress(DOUBT)
    low, high = np.quantile(stress.gains, [0.05, 0.95], method="nearest")
    assert stress.summary == (
        f"If 5% of ties are missing and k is off by one, expect about {stress.gains.mean():.0f} "
        f"({low} to {high} in 90% of trials)."
    )
    assert stress.plot().axes


def share_that_holds(g, groups, k, doubt, trials):
    plain = Plain(g, k)
    masks = [plain.mask(group) for group in groups]
    return [
        np.any([plain.core(*s, removed=~mask) for mask in masks], 0)[np.any(masks, 0)].mean()
        for s in plain.drawn(doubt, trials, 0)
    ]


def test_groups_hold_together_as_in_independent_scenarios():
    rng = np.random.default_rng(0)
    places = pd.DataFrame({"x": rng.random(30)}, index=range(30))
    g = ex.Graph.from_edges(list(nx.gnp_random_graph(30, 0.4, seed=1).edges), nodes=places)
    communities, smallest = ex.kr_cores(g, 3, 0.4, ex.Euclidean("x")), ex.minimum_core(g, 3, [0])
    assert len(communities.cores) > 1
    for result, groups in ((communities, communities.cores), (smallest, [smallest.vertices])):
        stress = result.stress(DOUBT, 1000)
        assert_same_mean(stress.gains, share_that_holds(g, groups, 3, DOUBT, 200))
        assert "of the members to hold together" in stress.summary
        assert set(stress.to_frame()["vertex"]) == set().union(*groups)
        assert (result.stress(ex.Doubt(), 3).gains == 1).all()
    lost = smallest.stress(ex.Doubt(1), 3).summary
    assert lost.endswith("to hold together: they have few ties to spare.")
    trusses = ex.kr_cores(g, 4, 0.5, ex.Euclidean("x"), truss=True)
    assert trusses.stress(ex.Doubt(), 2).mean == 1 > trusses.stress(ex.Doubt(0.2), 10).mean
    assert ex.minimum_core(g, 25, [0]).stress(DOUBT).summary == "There is no group to test."


# Choosing for doubt.


@pytest.mark.parametrize("seed", range(GRAPHS))
@pytest.mark.parametrize("function", CORES)
def test_gains_kept_up_to_date_equal_those_peeled_afresh(seed, function):
    g, k, options = random_case(seed)
    problem, doubt, run = function(g, k, 24, **options).problem, ex.Doubt(0.1, 1), Run()
    model, rng = problem.model, np.random.default_rng(seed)
    reduced = reduce(problem, ThresholdInDoubt(model.rule, doubt), 12, run)
    size = len(reduced.vertices)
    selection = Selection(reduced, np.arange(12), np.zeros(size), [seed], run.stop)
    for _ in range(15 if size else 0):
        before = selection.gain
        vertex, gain = selection.race(rng.integers(size, size=1), 1)
        selection.flip([vertex])
        assert selection.gain == pytest.approx(before + gain)
        selection.become(rng.permutation(size)[: rng.integers(6)].tolist())
        picks = reduced.vertices[selection.picks]
        fresh = try_picks(model, picks, doubt, reduced.sample.scenarios, run).gains
        assert selection.gain * model.amount(1) == pytest.approx(fresh.mean())


@pytest.mark.parametrize("seed", range(GRAPHS // 4))
@pytest.mark.parametrize("function", CORES)
def test_search_is_as_good_as_the_best_pair(seed, function):
    g, k, options = random_case(seed, n=9, rows=22)
    role = "anchors" if function is ex.anchored_core else "removed"
    doubt = ex.Doubt(0.1, 1)

    def gains(picks):
        return ex.what_if(g, k, **{role: picks}, **options).stress(doubt, 1000, seed=1).gains

    best = max(map(gains, map(list, itertools.combinations(g.labels, 2))), key=np.mean)
    result = function(g, k, 2, "search", doubt=doubt, **options)
    assert gains(result.picks).mean() >= best.mean() - 4 * best.std() / math.sqrt(512)
    assert result.gain == ex.what_if(g, k, **{role: result.picks}, **options).gain


def test_search_finds_anchors_that_work_only_together():
    path = ex.Graph.from_edges(list(nx.path_graph(8).edges))
    doubt = ex.Doubt(ties=0.02)
    assert ex.anchored_core(path, 2, 2, doubt=doubt).picks == []
    result = ex.anchored_core(path, 2, 2, "search", doubt=doubt)
    assert (sorted(result.picks), result.gain) == ([0, 7], 6)
    assert result.expected_gain == pytest.approx(6 * 0.98**7, abs=0.6)
    assert not result.optimal and result.upper_bound is None
    assert "best possible" not in result.summary and "expect about" in result.summary


@pytest.mark.parametrize("method", ["greedy", "search", "naive", "hubs"])
@pytest.mark.parametrize("function", CORES)
def test_costs_and_exclude_hold(method, function):
    costs = {v: 1 + place % 3 / 2 for place, v in enumerate(KARATE.labels)}
    barred = function(KARATE, 4, 4, costs=costs, doubt=DOUBT).picks[:2]
    result = function(KARATE, 4, 4, method, costs, barred, doubt=DOUBT, seed=3)
    assert result.picks and not set(result.picks) & set(barred)
    assert sum(costs[v] for v in result.picks) <= 4
    assert result.expected_gain == result.stress(DOUBT, seed=3).mean
    assert "doubt=ex.Doubt(ties=0.05, k=1)" in result.python_call()


@pytest.mark.parametrize("function", CORES)
def test_choosing_for_no_doubt_is_the_plain_choice(function):
    result = function(KARATE, 4, 3, "search", doubt=ex.Doubt())
    assert result.picks == function(KARATE, 4, 3, "search").picks
    assert result.expected_gain == result.gain and not result.optimal


@pytest.mark.parametrize("method", ["greedy", "search"])
@pytest.mark.parametrize("function", CORES)
def test_nothing_to_choose(method, function):
    for g, k, b in ((KARATE, 3, 0), (KARATE, 50, 2), (ex.Graph.from_edges([]), 2, 2)):
        result = function(g, k, b, method, doubt=DOUBT)
        assert (result.picks, result.expected_gain) == ([], 0)


@pytest.mark.parametrize("method", ["greedy", "search"])
@pytest.mark.parametrize("reports", [1, 3])
def test_cancel_returns_the_best_so_far(method, reports):
    cancel, seen = threading.Event(), []

    def progress(report):
        seen.append(report.best.picks)
        if len(seen) == reports:
            cancel.set()

    g = ex.datasets.load("campus")
    result = ex.anchored_core(g, 8, 10, method, doubt=DOUBT, progress=progress, cancel=cancel)
    assert result.status == "cancelled" and result.picks
    assert result.expected_gain == result.stress(DOUBT).mean
    assert "cancelled" in result.stress(DOUBT, cancel=cancel).summary


def test_a_time_limit_ends_the_search():
    result = ex.anchored_core(KARATE, 4, 3, "search", doubt=DOUBT, time_limit=0.2)
    assert result.status == "time_limit" and result.expected_gain is not None


@needs_shared
def test_anchors_chosen_for_doubt_hold_up_on_facebook():
    g = public_graph("facebook")
    result = ex.anchored_core(g, 20, 20, "search", doubt=DOUBT)
    gains = Plain(g, 20).gains(result.picks, False, DOUBT, 40)
    assert_same_mean(result.stress(DOUBT).gains, gains)
    assert result.expected_gain >= 69


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: ex.Doubt(ties=1.5), "probability.*from 0 to 1"),
        (lambda: ex.Doubt(ties=-0.1), "from 0 to 1"),
        (lambda: ex.Doubt(ties=math.nan), "finite"),
        (lambda: ex.Doubt(ties="5%"), "a number"),
        (lambda: ex.Doubt(k=0.5), "whole"),
        (lambda: ex.Doubt(k=-1), "from 0"),
        (lambda: ex.anchored_core(KARATE, 3, 2).stress(DOUBT, trials=0), "trials must be from 1"),
        (lambda: ex.anchored_core(KARATE, 3, 2).stress(0.05), "must be a Doubt"),
        (lambda: ex.anchored_core(KARATE, 3, 2, doubt=0.05), "must be a Doubt"),
        (lambda: ex.anchored_core(KARATE, 3, 2, "exact", doubt=DOUBT), "Nothing can be proved"),
        (lambda: ex.collapsed_core(KARATE, 3, 2, "exact", doubt=ex.Doubt()), "proved"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(ex.InputError, match=cause):
        call()

"""The methods "search" and "exact" on trusses. ``TRUSS_TRIALS`` lengthens these tests too."""

import random
from itertools import combinations

import pytest
from hypothesis import given, settings

import explorer as ex
from explorer.analysis.budget.improve import trusses
from explorer.analysis.budget.improve.incumbent import Incumbent
from explorer.analysis.budget.improve.search_strategy import Task
from explorer.analysis.budget.improve.trusses import TrussStrategy
from explorer.analysis.budget.model import Answer
from explorer.analysis.budget.picks import ANCHORS
from explorer.analysis.budget.solve import ask, solve
from explorer.analysis.budget.truss_models import AnchoredTruss, TrussRounds
from explorer.control import Run
from explorer.rules import Truss
from tests.support.shared import public_graph
from tests.support.trusses import (
    KINDS,
    ROLES,
    TRIALS,
    PlainTruss,
    near_cliques,
    random_terms,
    seeds,
    truss_model,
)


def brute_force(plain, function, b, costs, exclude):
    allowed = sorted(set(plain.graph) - set(exclude))
    costs = costs or dict.fromkeys(allowed, 1)
    return max(
        plain.gain(function, picks)
        for size in range(int(b / min(costs.values(), default=1)) + 1)
        for picks in combinations(allowed, size)
        if sum(costs[v] for v in picks) <= b
    )


def small_question(kind, seed):
    graph, k, triangles = near_cliques(seed, most=11)
    terms = random_terms(seed, graph)
    b = random.Random(seed).randint(1, 3 if terms["costs"] else 4)
    model = truss_model(kind, graph, k, triangles)
    return PlainTruss(graph, k, triangles), model, b, terms


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=TRIALS // 5)
@given(seeds)
def test_exact_equals_brute_force(kind, seed):
    plain, model, b, terms = small_question(kind, seed)
    optimum = brute_force(plain, model.function, b, **terms)
    result = getattr(ex, model.function)(model.graph, model.k, b, "exact", model.triangles, **terms)
    assert (result.gain, result.upper_bound, result.optimal) == (optimum, optimum, True)
    assert plain.gain(model.function, result.picks) == optimum

    # Greedy is often optimal here, which would hide a proof that prunes too much.
    question, run = ask(model, b, **terms), Run()
    incumbent = Incumbent(question, run, Answer([]))
    incumbent.strategy = TrussStrategy(question, run)
    assert incumbent.strategy.ceiling() >= optimum
    incumbent.strategy.prove(incumbent)
    assert incumbent.gain == optimum


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=TRIALS // 10)
@given(seeds)
def test_a_walk_keeps_to_the_terms_and_trimming_leaves_no_idle_pick(kind, seed):
    plain, model, b, terms = small_question(kind, seed)
    strategy = TrussStrategy(ask(model, b, **terms), Run())
    picks = strategy.walk(Task(0, 0, seed, [], 1.0))
    assert strategy.fits(picks) and len(set(picks)) == len(picks)
    assert strategy.gain(picks) == plain.gain(model.function, picks)
    kept = strategy.trim(picks)
    gain = plain.gain(model.function, kept)
    assert gain >= strategy.gain(picks)
    assert all(plain.gain(model.function, set(kept) - {pick}) < gain for pick in kept)


@pytest.mark.parametrize("function", ROLES)
def test_a_single_pick_is_proved_without_a_branch_for_each_vertex(function, monkeypatch):
    monkeypatch.delattr(TrussRounds, "best_after")
    g = ex.datasets.load("us-flights")
    result = getattr(ex, function)(g, 10, 1, "search")
    assert result.optimal
    assert result.gain == getattr(ex, function)(g, 10, 1, "naive").gain > 1


def test_a_stopped_search_gives_up_counting_a_great_many_picks(monkeypatch):
    calls, toggle_each, run = [], trusses.toggle_each, Run()

    def cancel_midway(*arguments):
        calls.append(len(arguments[1]))
        if len(calls) == 10:
            run.cancel()
        toggle_each(*arguments)

    monkeypatch.setenv("COHESION_EXPLORER_THREADS", "1")
    monkeypatch.setattr(trusses, "_GRACE_SECONDS", 0)
    monkeypatch.setattr(trusses, "toggle_each", cancel_midway)
    g = ex.datasets.load("us-flights")
    result = solve(
        AnchoredTruss(Truss(g, 20), ANCHORS), 200, "search", None, (), 0, run, TrussStrategy
    )
    assert (result.status, result.optimal, len(calls)) == ("cancelled", False, 10)
    assert result.gain >= result.stats["greedy_gain"]


def test_anchors_that_work_only_together_are_found():
    """Vertex 4 needs one more triangle on each of its two edges to the clique."""
    edges = [*combinations(range(4), 2), (2, 4), (3, 4), (2, 5), (4, 5), (3, 6), (4, 6)]
    g = ex.Graph.from_edges(edges)
    assert ex.anchored_truss(g, 4, 2).gain == 0
    result = ex.anchored_truss(g, 4, 2, "search")
    assert (sorted(result.picks), result.followers, result.gain) == ([5, 6], [4], 3)


@pytest.mark.parametrize("function", ROLES)
def test_the_answer_does_not_depend_on_the_number_of_threads(function, monkeypatch):
    g, answers = ex.datasets.load("les-miserables"), []
    for threads in ("1", "3"):
        monkeypatch.setenv("COHESION_EXPLORER_THREADS", threads)
        answers.append(getattr(ex, function)(g, 6, 5, "search", seed=7))
    assert answers[0].stats["walks"] > 0
    assert answers[0].picks == answers[1].picks


@pytest.mark.parametrize("function", ROLES)
def test_search_beats_greedy_by_a_quarter_on_lastfm(function):
    g = public_graph("lastfm")
    result = getattr(ex, function)(g, 6, 20, "search")
    assert result.gain >= 1.25 * getattr(ex, function)(g, 6, 20).gain
    assert result.gain == PlainTruss(g.to_networkx(), 6).gain(function, result.picks)
    assert not result.optimal


@pytest.mark.parametrize("function", ROLES)
def test_a_proof_that_is_cut_short_claims_nothing(function):
    g = ex.datasets.load("us-flights")
    result = getattr(ex, function)(g, 10, 12, "exact", time_limit=0.5)
    assert result.status == "time_limit" and not result.optimal
    assert result.upper_bound is None or result.upper_bound > result.gain

"""The methods "search" and "exact" against brute force, and what they promise their caller."""

import math
import pickle
import random
import subprocess
import sys
import threading
from collections import defaultdict
from concurrent.futures import ThreadPoolExecutor
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.analysis.budget import cores, solve
from explorer.analysis.budget.improve import anchors, milp
from explorer.analysis.budget.improve.anchors import AnchorStrategy
from explorer.analysis.budget.improve.collapsers import CollapserStrategy
from explorer.analysis.budget.improve.search_strategy import SearchStrategy
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.core.search.collapse_losses import weigh
from explorer.kernels.core.search.trail import DEPTH, new_trail
from explorer.kernels.core.support import COUNTED
from tests.support.definitions import plain_core, random_graph
from tests.support.search import CORES, TRUSSES, Puzzle, random_puzzle

seeds = st.integers(0, 2**32)
both_methods = pytest.mark.parametrize("method", ["search", "exact"])
both_cores = pytest.mark.parametrize("function", CORES)


@pytest.fixture
def brief(monkeypatch):
    """Walks even on a tiny graph, but few and short ones."""
    monkeypatch.setattr("explorer.analysis.budget.improve.population._MOST_WORK", 1_000_000)
    for strategy in (AnchorStrategy, CollapserStrategy):
        monkeypatch.setattr(strategy, "is_tiny", lambda _: False)
        monkeypatch.setattr(strategy, "rounds", 2)


@pytest.fixture
def no_walks(monkeypatch):
    """The proof has to find the optimum by itself."""
    for strategy in (AnchorStrategy, CollapserStrategy):
        monkeypatch.setattr(strategy, "is_tiny", lambda _: True)


def hard_puzzle(function, **terms):
    """Greedy is beaten at once, and no proof is in reach."""
    graph = nx.gnm_random_graph(400, 1600, seed=1)
    k, b = (6, 10) if function == "anchored_core" else (4, 12)
    return Puzzle(function, graph, k, b, **terms)


def assert_proves_the_optimum(puzzle):
    result = puzzle.ask("exact")
    puzzle.check(result)
    assert (result.gain, result.optimal, result.status) == (puzzle.optimum(), True, "complete")


@both_cores
@settings(max_examples=150)
@given(seed=seeds)
def test_exact_equals_brute_force_on_cores(no_walks, function, seed):
    assert_proves_the_optimum(random_puzzle(function, seed))


@pytest.mark.parametrize("function", TRUSSES)
@settings(max_examples=25)
@given(seed=seeds)
def test_exact_equals_brute_force_on_trusses(function, seed):
    assert_proves_the_optimum(random_puzzle(function, seed, most=10))


@both_cores
@settings(max_examples=40)
@given(seed=seeds)
def test_walks_alone_reach_the_optimum_of_small_graphs(brief, function, seed):
    puzzle = random_puzzle(function, seed)
    result = puzzle.ask("search")
    puzzle.check(result)
    assert result.gain == puzzle.optimum()


@both_cores
@settings(max_examples=20)
@given(seed=seeds)
def test_a_model_with_no_strategy_of_its_own_is_solved_too(function, seed):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cores, "AnchorStrategy", SearchStrategy)
        patch.setattr(cores, "CollapserStrategy", SearchStrategy)
        assert_proves_the_optimum(random_puzzle(function, seed, most=10))


def test_bounds_without_weak_anchors_hold_and_prove_some_optima(monkeypatch):
    proved = 0
    for seed in range(12):
        g = ex.Graph.from_networkx(nx.gnm_random_graph(150, 150 + 15 * seed, seed=seed))
        terms = (g, 2 + (seed > 2), 4 + seed, "exact")
        with monkeypatch.context() as patch:
            patch.setattr(AnchorStrategy, "is_tiny", lambda _: True)
            optimum = ex.anchored_core(*terms).gain
        with monkeypatch.context() as patch:
            patch.setattr(AnchorStrategy, "is_tiny", lambda _: True)
            patch.setattr(AnchorStrategy, "prove", AnchorStrategy._prove_among_strong_anchors)
            patch.setattr(anchors, "_MOST_SHARE_OF_TIES", 2)
            patch.setattr(AnchorStrategy, "walk", lambda strategy, _: strategy.run.cancel() or [])
            result = ex.anchored_core(*terms)
        assert result.gain <= optimum <= result.upper_bound, seed
        proved += result.optimal
    assert proved >= 3


def test_flips_improve_on_greedy_within_a_large_budget(brief, monkeypatch):
    monkeypatch.setattr(anchors, "_SHARE_OF_FLIPS", 1)
    found, after_flips = [], AnchorStrategy._after_flips

    def watched(strategy, *arguments):
        picks = after_flips(strategy, *arguments)
        found.append(strategy.gain(picks) * strategy.fits(picks))
        return picks

    monkeypatch.setattr(AnchorStrategy, "_after_flips", watched)
    graph = nx.random_geometric_graph(600, 0.06, seed=1)
    puzzle = Puzzle("anchored_core", graph, 7, 50)
    result = puzzle.ask("search")
    puzzle.check(result)
    assert result.gain >= max(found) > result.stats["greedy_gain"]


def test_the_plain_walk_finds_picks_that_work_only_together(monkeypatch):
    monkeypatch.setattr(cores, "AnchorStrategy", SearchStrategy)
    monkeypatch.setattr(SearchStrategy, "is_tiny", lambda _: False)
    result = Puzzle("anchored_core", nx.path_graph(7), 2, 2).ask("search")
    assert (sorted(result.picks), result.gain, result.stats["greedy_gain"]) == ([0, 6], 5, 0)


@both_methods
def test_fewer_picks_than_the_budget_can_be_best(method):
    result = Puzzle("collapsed_core", nx.cycle_graph(8), 2, 3).ask(method)
    assert (len(result.picks), result.gain, result.unspent) == (1, 7, 2)
    assert result.summary.endswith("That is the best possible.")


@both_methods
@pytest.mark.parametrize(("cost", "gain"), [(0.1, 3), (0.1 + 1e-9, 1)])
def test_a_budget_is_met_exactly_but_never_exceeded_by_a_hair(method, cost, gain):
    graph = nx.disjoint_union(nx.path_graph(5), nx.path_graph(3))
    costs = dict.fromkeys(graph, 9) | {0: cost, 4: 0.2, 5: 0.06, 7: 0.06}
    puzzle = Puzzle("anchored_core", graph, 2, 0.3, costs)
    result = puzzle.ask(method)
    puzzle.check(result)
    assert (result.gain, result.optimal) == (gain, True)


@both_cores
@both_methods
@pytest.mark.parametrize(
    ("graph", "k", "b", "exclude"),
    [
        (nx.Graph(), 2, 3, []),
        (nx.empty_graph(3), 1, 3, []),
        (nx.lollipop_graph(4, 3), 0, 3, []),
        (nx.lollipop_graph(4, 3), 10**30, 3, []),
        (nx.lollipop_graph(4, 3), 2, 0, []),
        (nx.lollipop_graph(4, 3), 2, 3, range(7)),
    ],
)
def test_a_question_with_no_gain_is_proved_at_once(function, method, graph, k, b, exclude):
    result = Puzzle(function, graph, k, b, exclude=list(exclude)).ask(method, time_limit=600)
    assert (result.picks, result.optimal, result.status) == ([], True, "complete")


@both_cores
@pytest.mark.parametrize("b", [1, 10**30])
def test_a_search_ends_early_once_it_is_sure(function, b):
    puzzle = Puzzle(function, nx.disjoint_union(nx.cycle_graph(300), nx.path_graph(300)), 2, b)
    result = puzzle.ask("search", time_limit=600)
    puzzle.check(result)
    assert (result.optimal, result.status) == (True, "complete")


@both_cores
def test_a_seed_gives_one_answer_on_any_number_of_threads(brief, monkeypatch, function):
    def picks(threads, seed):
        monkeypatch.setenv("COHESION_EXPLORER_THREADS", str(threads))
        return hard_puzzle(function).ask("search", seed=seed).picks

    alone = [picks(1, seed) for seed in range(3)]
    assert alone == [picks(3, seed) for seed in range(3)] == [picks(20, seed) for seed in range(3)]
    assert any(first != second for first, second in combinations(alone, 2))


@both_cores
def test_reports_go_from_greedy_through_each_better_answer(brief, function):
    puzzle, reports = hard_puzzle(function), []
    result, greedy = puzzle.ask("search", progress=reports.append), puzzle.ask("greedy")
    puzzle.check(result)
    searching = [report.best for report in reports if "greedy_gain" in report.best.stats]
    gains = [gain for _, gain in result.gain_trace]

    assert searching[0].picks == greedy.picks
    assert gains == list(dict.fromkeys(best.gain for best in searching))
    assert gains[0] == greedy.gain < gains[-1] == result.gain
    assert all(before < after for before, after in pairwise(gains))
    assert all(0 <= a.fraction <= b.fraction <= 1 for a, b in pairwise(reports))
    assert result.funnel() == greedy.funnel()
    assert "best possible" not in result.summary


@both_cores
def test_costs_and_exclusions_hold_on_a_larger_graph(brief, function):
    costs = {v: 0.5 + v % 7 / 4 for v in range(400)}
    puzzle = hard_puzzle(function, costs=costs, exclude=list(range(0, 400, 3)))
    result = puzzle.ask("search")
    puzzle.check(result)
    assert result.gain > result.stats["greedy_gain"]


@both_cores
@both_methods
def test_a_time_limit_ends_a_run_with_a_valid_answer(brief, function, method):
    puzzle = hard_puzzle(function)
    result = puzzle.ask(method, time_limit=1)
    puzzle.check(result)
    assert (result.status, result.optimal) == ("time_limit", False)
    assert (f"more than {result.upper_bound}" in result.summary) == (method == "exact")


@both_cores
def test_with_a_time_limit_a_search_goes_on_past_its_default_effort(brief, function):
    cancel = threading.Event()

    def watch(report):
        if report.best.stats.get("walks", 0) > 60:
            cancel.set()

    result = hard_puzzle(function).ask("search", time_limit=600, progress=watch, cancel=cancel)
    assert result.status == "cancelled"


@both_cores
@both_methods
def test_a_run_cancelled_beforehand_claims_nothing(function, method):
    result = hard_puzzle(function).ask(method, cancel=lambda: True)
    assert (result.picks, result.status, result.optimal) == ([], "cancelled", False)


@both_methods
@pytest.mark.parametrize(
    ("function", "seed"), list(zip(CORES + TRUSSES, [219, 275, 6145, 148], strict=True))
)
def test_a_run_stopped_during_greedy_keeps_no_idle_pick(function, seed, method):
    """With these seeds, one of greedy's picks makes an earlier one needless."""
    puzzle = random_puzzle(function, seed)
    puzzle.b, puzzle.costs = 9, {v: 1 + 2 * (v % 3) for v in puzzle.graph}
    picks, cancel = frozenset(puzzle.ask("greedy").picks), threading.Event()

    def watch(report):
        if len(report.best.picks) == len(picks):
            cancel.set()

    result = puzzle.ask(method, progress=watch, cancel=cancel)
    kept = frozenset(result.picks)
    assert (result.status, kept < picks) == ("cancelled", True)
    assert result.gain == puzzle.gain(kept) >= puzzle.gain(picks)
    assert all(puzzle.gain(kept - {pick}) < result.gain for pick in kept)


@settings(max_examples=40)
@given(seed=seeds)
def test_each_collapser_is_weighed_as_if_it_were_the_last(seed):
    graph, rng = random_graph(seed, 30), random.Random(seed)
    k, g = rng.randint(1, 4), ex.Graph.from_networkx(graph)
    core = ex.k_core(g, k)
    picks = rng.sample(range(core.n), rng.randint(0, core.n))
    slack, losses = core.degrees() - np.int32(k), np.zeros(len(picks))
    trail = new_trail(core.csr, COUNTED, None, slack, np.ones(core.n), math.inf)
    weigh(trail, np.array(picks, np.int32), losses, np.empty(64, np.int64), new_stop_flag())

    def size(removed):
        return len(plain_core(graph, k, removed={core.labels[v] for v in removed}))

    assert losses.tolist() == [max(size(set(picks) - {v}) - size(picks) - 1, 0) for v in picks]
    assert trail.totals[DEPTH] == 0


def test_exact_has_a_time_limit_unless_it_is_told_otherwise(monkeypatch):
    monkeypatch.setattr(solve, "EXACT_SECONDS", 0)
    puzzle = Puzzle("anchored_core", nx.path_graph(7), 2, 2)
    assert puzzle.ask("exact").status == "time_limit"
    assert puzzle.ask("exact", time_limit=math.inf).optimal


@pytest.fixture
def solvers(monkeypatch):
    """Every program runs in a process of its own. These are the processes."""
    started, start = [], subprocess.Popen

    def record(*arguments, **options):
        started.append(start(*arguments, **options))
        return started[-1]

    monkeypatch.setattr(milp, "_MOST_ENTRIES_IN_PROCESS", 0)
    monkeypatch.setattr(milp.subprocess, "Popen", record)
    return started


def test_a_program_in_its_own_process_gives_the_same_proof(no_walks, solvers):
    assert_proves_the_optimum(Puzzle("anchored_core", nx.karate_club_graph(), 5, 2))
    assert len(solvers) == 1


def test_a_path_object_on_the_import_path_does_no_harm(no_walks, solvers, monkeypatch, tmp_path):
    monkeypatch.setattr(sys, "path", [*sys.path, tmp_path])
    assert_proves_the_optimum(Puzzle("anchored_core", nx.karate_club_graph(), 5, 2))
    assert len(solvers) == 1


@pytest.mark.parametrize("function", CORES + TRUSSES)
def test_a_result_pickles_and_keeps_the_costs_that_it_was_given(function):
    graph = nx.karate_club_graph()
    costs = defaultdict(lambda: 1, dict.fromkeys(graph, 1))
    result = Puzzle(function, graph, 4, 2, costs).ask("exact")
    call, costs[0] = result.python_call(), 99
    copy = pickle.loads(pickle.dumps(result))
    assert (copy.python_call(), copy.summary) == (call, result.summary)
    assert copy.steps.equals(result.steps)


@both_cores
@pytest.mark.parametrize("threads", [1, 2])
def test_cancel_ends_a_proof(brief, monkeypatch, function, threads):
    monkeypatch.setenv("COHESION_EXPLORER_THREADS", str(threads))
    puzzle, cancel, proving = hard_puzzle(function), threading.Event(), []

    def watch(report):
        proving.append(report.message.startswith("Proving"))
        if sum(proving) > 2:
            cancel.set()

    result = puzzle.ask("exact", time_limit=math.inf, progress=watch, cancel=cancel)
    puzzle.check(result)
    assert (result.status, result.optimal) == ("cancelled", False)


def test_cancel_leaves_no_solver_running(brief, solvers):
    result = hard_puzzle("anchored_core").ask("exact", time_limit=600, cancel=lambda: bool(solvers))
    assert result.status == "cancelled"
    assert [solver.poll() is not None for solver in solvers] == [True]


@both_cores
def test_an_error_in_the_progress_function_reaches_the_caller(brief, function):
    def fail(report):
        if report.message.startswith("Proving"):
            raise KeyError("mine")

    with pytest.raises(KeyError, match="mine"):
        hard_puzzle(function).ask("exact", time_limit=math.inf, progress=fail)


def test_a_graph_too_large_for_the_program_gets_an_honest_bound(brief, monkeypatch):
    monkeypatch.setattr(anchors, "MOST_TIES_IN_MILP", 0)
    puzzle = hard_puzzle("anchored_core")
    result = puzzle.ask("exact", time_limit=math.inf)
    puzzle.check(result)
    assert not result.optimal
    assert result.gain == puzzle.ask("search").gain


def test_several_proofs_can_run_at_once(no_walks):
    puzzles = [random_puzzle("anchored_core", seed) for seed in range(24)]
    with ThreadPoolExecutor(6) as pool:
        results = list(pool.map(lambda puzzle: puzzle.ask("exact"), puzzles))
    assert [(r.gain, r.optimal) for r in results] == [(p.optimum(), True) for p in puzzles]

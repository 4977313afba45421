"""The pruned, incremental searches on trusses against the unpruned definition.

``TRUSS_TRIALS=20000 pytest`` on this file is the long run.
"""

import random
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given, settings

import explorer as ex
from explorer.analysis.budget.truss_bounds import Bounds
from explorer.control import Run
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.common.gain_cache import UNKNOWN, Prices
from explorer.kernels.truss.change import change, undo
from explorer.kernels.truss.memo import memorise, new_memo
from explorer.kernels.truss.state import SIZE
from explorer.kernels.truss.triangles import new_finder
from explorer.rules.truss_peeling import ties_of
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


@pytest.mark.parametrize("function", ROLES)
@settings(max_examples=TRIALS)
@given(seeds)
def test_greedy_equals_the_definition_pick_for_pick(function, seed):
    graph, k, triangles = near_cliques(seed, most=16)
    plain, terms = PlainTruss(graph, k, triangles), random_terms(seed, graph)
    g = ex.Graph.from_networkx(graph)
    result = getattr(ex, function)(g, k, 6, triangles=triangles, **terms)
    assert result.picks == plain.greedy(function, 6, **terms)
    assert set(result.followers) == plain.followers(function, result.picks)
    assert result.gain == plain.gain(function, result.picks)


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=TRIALS // 10)
@given(seeds)
def test_every_remembered_gain_is_right_after_any_picks(kind, seed):
    graph, k, triangles = near_cliques(seed, most=24)
    plain, model = (
        PlainTruss(graph, k, triangles),
        truss_model(kind, graph, k, triangles),
    )
    rounds, picks = model.start(Run()), []
    for pick in random.Random(seed).sample(list(graph), min(len(graph), 9)):
        rounds.best(Prices(np.ones(len(graph)), 1.0), new_stop_flag())
        moved = plain.moved(model.function, picks)
        picks.append(pick)
        now = plain.moved(model.function, picks)
        assert sorted(rounds.commit(pick)) == sorted(now - moved - {pick})
        for v in set(graph) - set(picks):
            if rounds.gain_cache.gain[v] != UNKNOWN:
                more = plain.moved(model.function, [*picks, v]) - now
                gain = len(more if model.counts_picks else more - {v}) if more - {v} else 0
                assert rounds.gain_cache.gain[v] == gain


@pytest.mark.parametrize("kind", KINDS)
@settings(max_examples=TRIALS // 10)
@given(seeds)
def test_picks_can_be_made_freed_and_undone_in_any_order(kind, seed):
    graph, k, triangles = near_cliques(seed, most=24)
    plain, model = (
        PlainTruss(graph, k, triangles),
        truss_model(kind, graph, k, triangles),
    )
    truss, stop, rng = model.live(Run()), new_stop_flag(), random.Random(seed)
    picks, history = set(), []
    for _ in range(60):
        if history and rng.random() < 0.3:
            vertex, ticket = history.pop()
            undo(truss, vertex, ticket, stop)
        else:
            vertex = rng.choice(sorted(picks if picks and rng.random() < 0.4 else graph))
            history.append((vertex, change(truss, vertex, False, stop)))
        picks ^= {vertex}
        inside = plain.peel(**{ROLES[model.function]: picks})[0]
        assert set(np.flatnonzero(truss.vertices["inside"])) == inside
        assert truss.totals[SIZE] == len(inside)


def test_remembered_triangles_stay_right_when_their_space_runs_out():
    graph, rng = nx.gnp_random_graph(40, 0.8, seed=0), random.Random(0)
    ties = ties_of(ex.Graph.from_networkx(graph))
    finder, memo = new_finder(ties), new_memo(ties)
    ends, forgotten = list(zip(ties.tail.tolist(), ties.head.tolist(), strict=True)), 0
    for e in rng.choices(range(len(ends)), k=2_000):
        if not memo.heading[e]:
            known = np.count_nonzero(memo.heading)
            memorise(ties, finder, memo, e)
            forgotten += np.count_nonzero(memo.heading) <= known
        (u, v), heading = ends[e], memo.heading[e]
        sides = memo.sides[heading + 1 :][: memo.sides[heading, 0]]
        expected = [({u, w}, {v, w}) for w in sorted(nx.common_neighbors(graph, u, v))]
        assert [(set(ends[f]), set(ends[g])) for f, g in sides] == expected
    assert forgotten > 1


@pytest.mark.parametrize("function", ROLES)
@settings(max_examples=max(TRIALS // 10, 10))
@given(seeds)
def test_bounds_on_all_candidates_at_once_change_no_pick(function, seed):
    rng = random.Random(seed)
    graph = nx.powerlaw_cluster_graph(rng.choice([20, 90, 600]), rng.randint(4, 9), 0.6, seed=seed)
    g, k, terms = ex.Graph.from_networkx(graph), rng.randint(4, 7), random_terms(seed, graph)
    if function == "anchored_truss" and rng.random() < 0.3:
        arcs = [rng.sample(pair, 2) for pair in graph.edges]
        g, terms = ex.Graph.from_edges(arcs, directed=True), {"triangles": "flow"}
    results = []
    for pays in (False, True):
        with mock.patch.object(Bounds, "pay", return_value=pays):
            results.append(getattr(ex, function)(g, k, 12, **terms))
    assert results[0].steps.equals(results[1].steps)


@settings(max_examples=max(TRIALS // 30, 5))
@given(seeds)
def test_truss_numbers_do_not_depend_on_when_rows_become_bit_sets(seed):
    g = ex.Graph.from_networkx(nx.powerlaw_cluster_graph(300, 3 + seed % 7, 0.7, seed=seed))
    tables = []
    for pairs_per_edge in (0, 25, 10**6):
        with mock.patch("explorer.kernels.truss.dense._PAIRS_PER_EDGE", pairs_per_edge):
            tables.append(ex.truss_numbers(ex.Graph.from_edges(g.edges)))
    assert tables[0].equals(tables[1])
    assert tables[0].equals(tables[2])

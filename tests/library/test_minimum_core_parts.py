"""Each bound and each heuristic on its own, against brute force."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import explorer as ex
from explorer.analysis.smallest.heuristics import Heuristics
from explorer.analysis.smallest.problem import pose
from explorer.analysis.smallest.provers import COVER_BOUNDS, BestFirst, LpBound, SizeBySize
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.common.csr import Csr
from explorer.kernels.smallest import cover, relaxation
from explorer.kernels.smallest.crossover import crossover
from tests.support.definitions import plain_core
from tests.support.smallest import is_group, plain_minimum, random_question

ENDLESS = 10**15


def as_cover(demand, sets):
    rows = [[s for s, held in enumerate(sets) if e in held] for e in range(len(demand))]
    indptr = np.cumsum([0, *map(len, rows)]).astype(np.int32)
    sets_of = Csr(indptr, np.concatenate(rows).astype(np.int32))
    return cover.new_cover(np.array(demand, np.int32), sets_of, len(sets))


def random_cover(seed):
    rng = random.Random(seed)
    elements = range(rng.randint(1, 7))
    sets = [set(rng.sample(elements, rng.randint(1, len(elements)))) for _ in range(7)]
    sets = [{e for e in held if rng.random() < 0.6} for held in sets] + [set(elements)]
    return [rng.randint(1, sum(e in held for held in sets)) for e in elements], sets


def plain_cover(demand, sets):
    return next(
        count
        for count in range(len(sets) + 1)
        for taken in combinations(sets, count)
        if all(sum(e in held for held in taken) >= need for e, need in enumerate(demand))
    )


def posed(graph, k, query):
    g = ex.Graph.from_networkx(graph)
    problem = pose(g, k, g.names.vertices(query, "query"))
    return problem, lambda members: g.names.of(problem.order[members])


@pytest.mark.parametrize(
    ("bound", "least_exact"),
    [
        (cover.structure_bound, 600),
        (cover.inclusion_exclusion_bound, 700),
        (cover.greedy_bound, 100),
        (lambda made: cover.price_bound(made, np.zeros(len(made.demand)), 100), 900),
    ],
    ids=["sr", "ie", "greedy", "prices"],
)
def test_a_cover_bound_is_never_too_high_and_often_exact(bound, least_exact):
    covers = [random_cover(seed) for seed in range(1000)]
    gaps = [plain_cover(*one) - bound(as_cover(*one)) for one in covers]
    assert min(gaps) == 0
    assert gaps.count(0) >= least_exact


def test_the_structure_bound_is_the_papers_deal():
    for seed in range(500):
        demand, sets = random_cover(seed)
        left, dealt = demand, 0
        for size in sorted(map(len, sets), reverse=True):
            dealt += max(left) > 0
            left = [need - (i < size) for i, need in enumerate(sorted(left, reverse=True))]
        assert cover.structure_bound(as_cover(demand, sets)) == dealt


def test_the_greedy_bound_divides_by_the_harmonic_number():
    assert cover.greedy_bound(as_cover([3, 3], [{0, 1}] * 3)) == 2  # By ln 2 it would be 4.
    assert cover.greedy_bound(as_cover([2], [{0}] * 3)) == 2  # ln 1 is 0.


def test_each_prover_stays_below_the_optimum_with_no_upper_bound_to_cap_it():
    exact_programmes = 0
    for seed in range(300):
        graph, k, query = random_question(seed, most=13)
        if not k:
            continue
        optimum, stop = plain_minimum(graph, k, query), new_stop_flag()
        problem, labels = posed(graph, k, query)
        for bound in COVER_BOUNDS:
            tree = BestFirst(problem, [bound], stop)
            while (found := tree.advance(problem.n + 1, problem.n + 1, 1)) is None:
                assert tree.lower <= optimum
            assert is_group(graph, k, query, labels(found))

        sizes = SizeBySize(problem, stop)
        found = None
        while found is None and sizes.lower < sizes.reach:
            found = sizes.advance(0, ENDLESS, 1)
        assert sizes.lower == max(min(optimum, 2 * k + 2), len(query))
        assert found is None or is_group(graph, k, query, labels(found))

        programme = LpBound(problem, problem.query, stop)
        for work in (1, 1_000, 10_000, 300_000):
            programme.advance(work)
        assert programme.lower <= optimum
        exact_programmes += programme.lower == optimum > k + 1
    assert exact_programmes > 30


def test_sizes_agree_with_the_tree_where_a_bit_set_takes_several_words():
    for seed in range(6):
        problem, _ = posed(nx.gnp_random_graph(150, 0.22, seed=seed), 5, [0])
        sizes = SizeBySize(problem, new_stop_flag())
        size = len(sizes.advance(0, ENDLESS, ENDLESS))
        g = ex.Graph.from_networkx(nx.gnp_random_graph(150, 0.22, seed=seed))
        assert ex.minimum_core(g, 5, 0, c=1, bounds=["sr", "ie"]).lower_bound == size


def test_the_programme_follows_a_chain_of_need():
    """Any group holds half of a long cycle and more, yet nobody but the query is forced in."""
    graph = nx.cycle_graph(40)
    graph.add_edge(0, 20)
    problem, _ = posed(graph, 2, [0])
    programme = LpBound(problem, problem.query, new_stop_flag())
    programme.advance(3_000_000)
    assert BestFirst(problem, COVER_BOUNDS, new_stop_flag()).lower == 3
    assert programme.lower == 21


def test_fees_that_offer_too_much_are_scaled_down():
    """At k=2, fees of 4 to four neighbours prove only 1 + 8 - 4 * 3. Fees of 1 prove 3."""
    problem, _ = posed(nx.complete_graph(5), 2, [0])
    state = relaxation.new_relaxation(problem.csr, problem.query)
    relaxation.relax(problem.csr, state, 2, 1, new_stop_flag())
    state.slots[:4, -1] = 4
    assert relaxation.fee_bound(problem.csr, state, 2) == pytest.approx(3)


def test_local_search_keeps_groups_valid_minimal_and_no_larger():
    shrunk = 0
    for seed in range(120):
        graph, k, query = random_question(seed, most=50)
        problem, labels = posed(graph, k, query)
        heuristics = Heuristics(problem, seed, new_stop_flag())
        first, second = (
            heuristics.by_layers(problem.query),
            heuristics.by_rule(problem.query, ENDLESS),
        )
        crossed = crossover(problem.csr, k, first, second)
        assert is_group(graph, k, query, labels(crossed))
        assert len(crossed) <= min(len(first), len(second))
        heuristics.follow(np.random.default_rng(seed).random(problem.n).round(1).astype(np.float32))
        rounded = heuristics.by_shares(first)
        assert is_group(graph, k, query, labels(rounded)) and heuristics.by_shares(first) is None
        assert is_group(graph, k, query, labels(heuristics.by_rule(problem.query, ENDLESS)))
        for members in (heuristics.rebuilt(first, 50_000), heuristics.swapped(first, 50_000, 0)):
            group = graph.subgraph(labels(members)).copy()
            assert is_group(graph, k, query, group) and len(members) == len(group) <= len(first)
            for vertex in set(group) - set(query):
                assert not plain_core(group, k, removed=[vertex]) >= set(query)
            shrunk += len(members) < len(first)
    assert shrunk > 40


def test_a_crossover_takes_the_better_side_of_each_part():
    graph = nx.Graph()
    for cycle in ([0, 1, 2], [0, 3, 4, 5], [6, 7, 8], [6, 9, 10, 11]):
        nx.add_cycle(graph, cycle)
    problem, labels = posed(graph, 2, [0, 6])
    first, second = problem.rank[[0, 1, 2, 6, 9, 10, 11]], problem.rank[[0, 3, 4, 5, 6, 7, 8]]
    assert sorted(labels(crossover(problem.csr, 2, first, second))) == [0, 1, 2, 6, 7, 8]

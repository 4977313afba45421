from itertools import combinations

import networkx as nx
import pytest

import explorer as ex
from tests.library.test_kr_cores import any_route  # noqa: F401
from tests.support.communities import (
    in_stated_order,
    opposite_pairs,
    plain_greedy_cover,
    random_question,
    with_cells,
)


def is_truss(ties, members, k, alike):
    inside = ties.subgraph(members)
    return (
        all(alike(u, v) for u, v in combinations(members, 2))
        and nx.is_connected(inside)
        and set(nx.k_truss(nx.Graph(inside), k)) == set(members)
    )


def trusses_among_subsets(ties, k, alike):
    found = []
    for size in range(len(ties), k - 1, -1):
        for members in map(set, combinations(ties, size)):
            if not any(members < truss for truss in found) and is_truss(ties, members, k, alike):
                found.append(members)
    return in_stated_order(found)


def trusses_among_cliques(ties, k, alike):
    similar = nx.Graph(pair for pair in combinations(ties, 2) if alike(*pair))
    found = set()
    for clique in nx.find_cliques(similar):
        spanned = ties.subgraph(nx.k_truss(nx.Graph(ties.subgraph(clique)), k))
        found.update(map(frozenset, nx.connected_components(spanned)))
    return in_stated_order(truss for truss in found if not any(truss < other for other in found))


def check_all_four(question, expected, l):
    assert ex.kr_cores(*question, truss=True).cores == expected
    assert ex.maximum_kr_core(*question, truss=True).cores == expected[:1]
    assert ex.top_kr_cores(*question, l, truss=True).cores == expected[:l]
    greedy = ex.diverse_kr_cores(*question, l, method="enumerate", truss=True)
    assert greedy.cores == plain_greedy_cover(expected, l)
    advanced = ex.diverse_kr_cores(*question, l, truss=True)
    assert all(truss in expected for truss in advanced.cores)
    if advanced.stats["exchanges"]:
        assert len(advanced.covered) > len(greedy.covered)
    else:
        assert advanced.cores == greedy.cores


def test_tiny_graphs_match_the_definition():
    with_several = 0
    for seed in range(80):
        g, k, r, sim, alike = random_question(seed, 9)
        expected = trusses_among_subsets(g.to_networkx(), k + 1, alike)
        check_all_four((g, k + 1, r, sim), expected, 2)
        with_several += len(expected) > 1
    assert with_several > 15


@pytest.mark.usefixtures("any_route")
def test_random_graphs_match_trusses_inside_cliques():
    unlike_cores = 0
    for seed in range(40):
        g, _, r, sim, alike = random_question(seed, 26)
        k = 3 + seed % 3
        expected = trusses_among_cliques(g.to_networkx(), k, alike)
        check_all_four((g, k, r, sim), expected, 2 + seed % 4)
        unlike_cores += bool(expected) and expected != ex.kr_cores(g, k - 1, r, sim).cores
    assert unlike_cores > 8


def test_a_ring_is_a_core_and_no_truss_and_a_bridge_joins_two_triangles():
    x = ex.Euclidean("x")
    ring = with_cells([(0, 1), (1, 2), (2, 3), (3, 0)], x=[0] * 4)
    assert ex.kr_cores(ring, 2, 1, x).cores == [[0, 1, 2, 3]]
    assert "too few triangles" in ex.kr_cores(ring, 3, 1, x, truss=True).summary
    bridged = with_cells([(0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (4, 5), (3, 5)], x=[0] * 6)
    result = ex.kr_cores(bridged, 3, 1, x, truss=True)
    assert result.cores == [[0, 1, 2, 3, 4, 5]]
    assert "3-truss" in result.summary
    assert "truss=True" in result.python_call()


def test_the_cap_and_cancel_leave_only_maximal_trusses():
    g, _, r, sim = opposite_pairs(12)
    capped = ex.kr_cores(g, 3, r, sim, truss=True, max_cores=50)
    assert (capped.status, [len(truss) for truss in capped.cores]) == ("capped", [12] * 50)
    assert ex.kr_cores(g, 3, r, sim, truss=True, cancel=lambda: True).status == "cancelled"


@pytest.mark.parametrize(("k", "truss", "cause"), [(1, True, "at least 2"), (3, "yes", "truss")])
def test_bad_arguments(k, truss, cause):
    g, _, r, sim = opposite_pairs(2)
    with pytest.raises(ex.InputError, match=cause):
        ex.kr_cores(g, k, r, sim, truss=truss)

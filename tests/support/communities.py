"""(k,r)-cores and similarities by their definitions, and graphs to try them on."""

import math
import random
from functools import cache
from itertools import combinations

import networkx as nx
import pandas as pd

import explorer as ex
from tests.support.shared import graph_path


def haversine(a, b):
    north_a, east_a, north_b, east_b = map(math.radians, (*a, *b))
    h = (
        math.sin((north_b - north_a) / 2) ** 2
        + math.cos(north_a) * math.cos(north_b) * math.sin((east_b - east_a) / 2) ** 2
    )
    return 2 * 6371.0088 * math.asin(min(1.0, math.sqrt(h)))


def euclidean(a, b):
    return math.sqrt(sum((x - y) ** 2 for x, y in zip(a, b, strict=True)))


def jaccard(a, b):
    return len(set(a) & set(b)) / len(set(a) | set(b))


def weighted_jaccard(a, b):
    pairs = [(a.get(word, 0), b.get(word, 0)) for word in {*a, *b}]
    return sum(map(min, pairs)) / sum(map(max, pairs))


def cosine(a, b):
    dot = sum(x * y for x, y in zip(a, b, strict=True))
    return dot / math.sqrt(sum(x * x for x in a) * sum(y * y for y in b))


def in_stated_order(cores):
    return sorted(map(sorted, cores), key=lambda core: (-len(core), core))


def is_core(ties, members, k, alike):
    inside = ties.subgraph(members)
    return (
        all(degree >= k for _, degree in inside.degree)
        and all(alike(u, v) for u, v in combinations(members, 2))
        and nx.is_connected(inside)
    )


def cores_among_subsets(ties, k, alike):
    """The definition itself, for a handful of vertices."""
    cores = []
    for size in range(len(ties), k, -1):
        for members in map(set, combinations(ties, size)):
            if not any(members < core for core in cores) and is_core(ties, members, k, alike):
                cores.append(members)
    return in_stated_order(cores)


def cores_among_cliques(ties, k, alike):
    """Components of the k-cores of maximal similar cliques, less those inside another."""
    similar = nx.Graph(pair for pair in combinations(ties, 2) if alike(*pair))
    found = set()
    for clique in map(set, nx.find_cliques(similar)):
        while weak := {v for v in clique if len(clique.intersection(ties[v])) < k}:
            clique -= weak
        found.update(map(frozenset, nx.connected_components(ties.subgraph(clique))))
    return in_stated_order(core for core in found if not any(core < other for other in found))


def plain_greedy_cover(cores, l):
    covered, chosen = set(), []
    for _ in range(l):
        best = min(cores, key=lambda core: (-len(set(core) - covered), core), default=[])
        if set(best) - covered:
            chosen.append(best)
            covered.update(best)
    return in_stated_order(chosen)


def with_cells(edges, **columns):
    return ex.Graph.from_edges(edges, nodes=pd.DataFrame(columns))


def random_question(seed, most):
    """A graph, k, r, a similarity, and the plain test of two vertices, of any of five kinds."""
    rng = random.Random(seed)
    n = rng.randint(most // 3, most)
    ties = nx.gnp_random_graph(n, min(rng.uniform(3, 14) / n, 0.9), seed=seed)
    side = rng.choice([3, 8, 50])

    def point():
        return rng.randint(1, side), rng.randint(1, side)

    def words():
        return {word: rng.randint(1, 3) for word in rng.sample("abcdef", rng.randint(2, 5))}

    sim, formula, draw = rng.choice(
        [
            (ex.Euclidean("x", "y"), euclidean, point),
            (ex.Haversine("x", "y"), haversine, point),
            (ex.Cosine("x", "y"), cosine, point),
            (ex.Jaccard("x"), jaccard, words),
            (ex.WeightedJaccard("x"), weighted_jaccard, words),
        ]
    )
    cells = {v: draw() for v in ties if v < 2 or rng.random() > 0.05}
    sign = 1 if sim.is_distance else -1
    values = {(u, v): sign * formula(cells[u], cells[v]) for u in cells for v in cells}
    # The threshold is some pair's own value, so that the boundary is always in play.
    cut = sorted(values.values())[int(rng.uniform(0.3, 0.97) * len(values))]
    rows = [cell if draw is point else (cell, 0) for cell in cells.values()]
    table = pd.DataFrame(rows, index=list(cells), columns=["x", "y"]).reindex(range(n))
    g = ex.Graph.from_edges(list(ties.edges), nodes=table)
    k = rng.choice([1, 2, 2, 3, 3, 4])
    return g, k, sign * cut, sim, lambda u, v: values.get((u, v), math.inf) <= cut


def opposite_pairs(pairs):
    """A complete graph where each vertex conflicts with one other: 2**pairs cores of that size."""
    n = 2 * pairs
    table = pd.DataFrame(
        [[(v // 2 == axis) * (1 if v % 2 else -1) for axis in range(pairs)] for v in range(n)]
    )
    g = ex.Graph.from_edges(list(combinations(range(n), 2)), nodes=table)
    return g, 2, 1.5, ex.Euclidean(*range(pairs))


@cache
def attributed_graph(name):
    path = graph_path(name)
    table = {
        "brightkite": "Brightkite_userLocations.txt.gz",
        "lastfm": "lastfm_user_artists.dat.gz",
    }
    return ex.read_graph(path, nodes=path.with_name(table[name]))

"""Trusses by their definition, and random graphs on which the paper's rules go wrong."""

import os
import random
from itertools import combinations, permutations

import networkx as nx
from hypothesis import strategies as st

import explorer as ex
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS
from explorer.analysis.budget.problems import model_for
from explorer.rules import Truss
from tests.support.definitions import plain_greedy

ROLES = {"anchored_truss": "anchors", "collapsed_truss": "removed"}
KINDS = [ANCHORS, COLLAPSERS]
TRIALS = int(os.environ.get("TRUSS_TRIALS", "500"))
seeds = st.integers(0, 2**32)


def parse_edges(text):
    return [tuple(map(int, pair.split("-"))) for pair in text.split()]


def near_cliques(seed, most=13):
    """Overlapping near-cliques, a k that they nearly meet, and a kind of triangle."""
    rng = random.Random(seed)
    n, size = rng.randint(min(5, most), most), rng.randint(3, 7)
    graph = nx.gnp_random_graph(n, rng.uniform(0, 3) / n, seed=seed)
    for _ in range(rng.randint(1, 1 + n // 3)):
        start = rng.randrange(n)
        nearby = sorted({(start + step) % n for step in range(size + rng.randint(1, 5))})
        group = rng.sample(nearby, min(len(nearby), size + rng.randint(-1, 2)))
        density = rng.uniform(0.7, 1)
        graph.add_edges_from(pair for pair in combinations(group, 2) if rng.random() < density)
    graph = nx.relabel_nodes(graph, dict(enumerate(rng.sample(range(n), n))))
    k = rng.randint(0, 3) if rng.random() < 0.1 else max(4, size + rng.randint(-1, 1))
    triangles = rng.choice([None, None, "cycle", "flow"])
    if triangles:
        graph, mutual = graph.to_directed(), rng.random()
        for u, v in list(graph.edges):
            if u < v and rng.random() > mutual:
                graph.remove_edge(*rng.sample([u, v], 2))
    return graph, k, triangles


def counted_triangles(graph, triangles):
    """Each triangle that counts, as its three sides."""

    def counts(corners):
        return not triangles or any(
            graph.has_edge(a, b)
            and graph.has_edge(b, c)
            and (graph.has_edge(c, a) if triangles == "cycle" else graph.has_edge(a, c))
            for a, b, c in permutations(corners)
        )

    plain = nx.Graph(graph)
    return [
        ((a, b), (a, c), (b, c))
        for a, b in map(sorted, plain.edges)
        for c in plain[a].keys() & plain[b].keys()
        if c > b and counts((a, b, c))
    ]


class PlainTruss:
    """The definition, applied until nothing changes."""

    def __init__(self, graph, k, triangles=None):
        self.graph, self.k = graph, k
        self.edges = {tuple(sorted(edge)) for edge in graph.edges}
        self.triangles = counted_triangles(graph, triangles)
        self.before = self.peel()[0]

    def peel(self, anchors=(), removed=()):
        """The vertices, and the edges with their supports."""
        anchors, removed = set(anchors), set(removed)
        edges = {edge for edge in self.edges if removed.isdisjoint(edge)}
        while True:
            support, degree = dict.fromkeys(edges, 0), dict.fromkeys(self.graph, 0)
            for sides in filter(edges.issuperset, self.triangles):
                for side in sides:
                    support[side] += 1
            for u, v in edges:
                degree[u] += 1
                degree[v] += 1
            inside = anchors | {v for v in degree if degree[v] >= max(self.k - 1, 1)}
            kept = {
                edge
                for edge in edges
                if inside.issuperset(edge)
                and support[edge] >= min(self.k - 2, self.k if anchors.isdisjoint(edge) else 1)
            }
            if kept == edges:
                return inside, support
            edges = kept

    def moved(self, function, picks):
        return self.peel(**{ROLES[function]: picks})[0] ^ self.before

    def followers(self, function, picks):
        return self.moved(function, picks) - set(picks)

    def gain(self, function, picks):
        counted = self.moved if function == "anchored_truss" else self.followers
        return len(counted(function, picks))

    def greedy(self, function, b, costs=None, exclude=()):
        return plain_greedy(
            self.graph,
            b,
            lambda picks: self.followers(function, picks),
            lambda picks: self.gain(function, picks),
            costs,
            exclude,
        )


def random_terms(seed, graph):
    """Costs, with ties among their ratios, and exclusions; each in a third of the cases."""
    rng = random.Random(seed)
    costs = {v: rng.choice([0.5, 1, 1, 2, 3]) for v in graph} if rng.random() < 1 / 3 else None
    exclude = rng.sample(list(graph), min(2, len(graph))) if rng.random() < 1 / 3 else []
    return {"costs": costs, "exclude": exclude}


def truss_model(kind, graph, k, triangles=None):
    return model_for(Truss(ex.Graph.from_networkx(graph), k, triangles), kind)

"""Adding and cutting ties by the definition, and small questions to ask of them."""

import random
from itertools import combinations

import networkx as nx

import explorer as ex


def core_of(graph, need):
    inside = set(graph)
    while short := {v for v in inside if len(inside.intersection(graph[v])) < need[v]}:
        inside -= short
    return inside


def plain_followers(graph, need, picks, grows):
    edited = graph.copy()
    (edited.add_edges_from if grows else edited.remove_edges_from)(picks)
    return sorted(core_of(edited, need) ^ core_of(graph, need))


def allowed_pairs(graph, grows, between="anyone", exclude=()):
    pairs = map(tuple, map(sorted, nx.non_edges(graph) if grows else graph.edges))
    return sorted(
        (u, v)
        for u, v in pairs
        if not {u, v, (u, v)} & set(exclude)
        and (between == "anyone" or set(graph[u]) & set(graph[v]))
    )


def brute_force(graph, need, b, grows, pairs, value):
    choices = combinations(pairs, min(b, len(pairs)))
    return max(sum(value[v] for v in plain_followers(graph, need, c, grows)) for c in choices)


def random_question(seed, most):
    """A networkx graph, each vertex's need and value, and the arguments that ask about them."""
    rng = random.Random(seed)
    n = rng.randint(most // 2, most)
    graph = nx.gnp_random_graph(n, min(rng.uniform(2, 6) / n, 0.8), seed=seed)
    k = max(max(nx.core_number(graph).values()) + rng.choice([-1, 0, 0, 0, 1]), 1)
    need, value = dict.fromkeys(graph, k), dict.fromkeys(graph, 1)
    arguments = {"g": ex.Graph.from_networkx(graph), "k": k}
    if rng.random() < 0.4:
        need = arguments["k"] = {v: max(k + rng.choice([-4, -1, 0, 0, 1]), 0) for v in graph}
    if rng.random() < 0.3:
        value = arguments["value"] = {v: rng.choice([0, 1, 2, 7]) for v in graph}
    if rng.random() < 0.4:
        pairs = rng.sample(list(combinations(graph, 2)), 3)
        arguments["exclude"] = [*rng.sample(range(n), rng.randint(0, 2)), *pairs]
    return graph, need, value, arguments

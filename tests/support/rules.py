"""Cores with weights, directions, values and a k for each vertex, in plain exact arithmetic."""

import os
import random
from fractions import Fraction
from functools import cache

import networkx as nx

import explorer as ex
from tests.support.definitions import random_graph
from tests.support.search import Puzzle

TIMES = int(os.environ.get("REPEAT_RANDOM_TESTS", 1))
"""Multiplies the number of random cases, for a long run."""

_WEIGHTS = [
    lambda rng: Fraction(rng.randint(1, 4)),
    lambda rng: Fraction(rng.randint(1, 3), 10),
    lambda rng: Fraction(rng.choice([1, 1, 2, 50])),
    lambda rng: Fraction(rng.randint(1, 3), 3),
    lambda rng: Fraction(rng.randint(1, 10**7), 10**7),
]
_VALUES = [
    lambda rng: Fraction(rng.choice([0, 0, 1, 5])),
    lambda rng: Fraction(rng.randint(0, 3), 10),
    lambda rng: Fraction(rng.randint(10**8, 10**8 + 9), 100),
]


class PlainRule:
    """A random graph and a random rule for who stays in it."""

    def __init__(self, seed, most=13, collapses=False):
        rng = self.rng = random.Random(seed)
        self.graph = graph = random_graph(seed, most)
        self.weighted, self.mode = rng.random() < 0.5, "all"
        if rng.random() < 0.4:
            arcs = [
                arc
                for u, v in graph.edges
                for arc in rng.sample([(u, v), (v, u)], 2)[: rng.randint(1, 2)]
            ]
            self.graph = graph = nx.create_empty_copy(graph).to_directed()
            graph.add_edges_from(arcs)
            self.mode = rng.choice(["all", "in", "in", "out"])
        draw = rng.choice(_WEIGHTS)
        weights = {edge: draw(rng) for edge in graph.edges}
        nx.set_edge_attributes(graph, {edge: float(w) for edge, w in weights.items()}, "weight")
        self.g = ex.Graph.from_networkx(graph)

        self.gets = {v: {} for v in graph}
        for (u, v), weight in weights.items():
            for giver, taker in {"all": [(u, v), (v, u)], "in": [(u, v)], "out": [(v, u)]}[
                self.mode
            ]:
                earlier = self.gets[taker].get(giver, 0)
                self.gets[taker][giver] = earlier + weight if self.weighted else 1
        if rng.random() < 0.35:
            depths = sorted(self.core_numbers().values())
            k = rng.choice(depths) + (0 if collapses else draw(rng) if self.weighted else 1)
            self.need, self.k = dict.fromkeys(graph, k), float(k)
        else:
            # Each need is the sum of some of the vertex's ties, so many are met exactly.
            share = rng.uniform(0.4, 0.8) if collapses else rng.uniform(0.6, 1)
            self.need = {
                v: sum(w for w in gets.values() if rng.random() < share)
                + (rng.random() < (0.05 if collapses else 0.3))
                for v, gets in self.gets.items()
            }
            self.k = {v: float(need) for v, need in self.need.items()}
        self.options = {"weighted": self.weighted, "mode": self.mode}

    def support(self, v, inside):
        return sum(weight for u, weight in self.gets[v].items() if u in inside)

    def core(self, anchors=(), removed=()):
        inside = set(self.graph) - set(removed)
        while weak := {v for v in inside - set(anchors) if self.support(v, inside) < self.need[v]}:
            inside -= weak
        return inside

    def core_numbers(self):
        left, level, numbers = set(self.graph), 0, {}
        while left:
            weakest = min(left, key=lambda v: self.support(v, left))
            numbers[weakest] = level = max(level, self.support(weakest, left))
            left.remove(weakest)
        return numbers


class RulePuzzle(Puzzle):
    """Half of them have values, half have costs, and a third have exclusions."""

    def __init__(self, function, seed, most=13):
        self.rule = rule = PlainRule(seed, most, collapses=function == "collapsed_core")
        rng, graph = rule.rng, rule.graph
        self.function, self.graph, self.k, self.options = (
            function,
            graph,
            rule.k,
            dict(rule.options),
        )
        self.b, self.costs = rng.randint(1, 4), None
        if rng.random() < 0.5:
            self.costs = {v: rng.choice([0.5, 1, 1, 2, 4]) for v in graph}
        self.exclude = rng.sample(list(graph), len(graph) // 3) if rng.random() < 1 / 3 else []
        self.value = dict.fromkeys(graph, 1)
        if rng.random() < 0.5:
            draw = rng.choice(_VALUES)
            self.value = {v: draw(rng) for v in graph}
            self.options["value"] = {v: float(value) for v, value in self.value.items()}
        self._before = rule.core()
        self.exact_gain = cache(lambda picks: sum(self.value[v] for v in self.followers(picks)))

    def followers(self, picks):
        role = "anchors" if self.function == "anchored_core" else "removed"
        return (self._before ^ self.rule.core(**{role: picks})) - set(picks)

    def gain(self, picks):
        return float(self.exact_gain(frozenset(picks)))

    def greedy(self):
        costs, picks = self.costs or dict.fromkeys(self.graph, 1), []
        while True:
            now = self.exact_gain(frozenset(picks))
            ratios = {
                v: (self.exact_gain(frozenset([*picks, v])) - now) / Fraction(costs[v])
                for v in sorted(self.graph)
                if v not in picks and self.allows([*picks, v])
            }
            if max(ratios.values(), default=0) <= 0:
                return picks
            picks.append(max(ratios, key=ratios.get))

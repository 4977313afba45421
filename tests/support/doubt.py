"""Scenarios under doubt, drawn and peeled with nothing of the product's but the graph's tables."""

import copy
import itertools

import numpy as np


class Plain:
    """A graph as arcs, each of which gives its weight to its head. ``tie`` numbers their ties."""

    def __init__(self, g, k, weighted=False, mode="all", value=None):
        self.number = {label: v for v, label in enumerate(g.labels)}
        ends = [g.ties[end].map(self.number).to_numpy(int) for end in ("source", "target")]
        weights = g.ties["weight"].to_numpy(float)
        if mode == "all" or not g.directed:
            pairs, pair = np.unique(np.sort(ends, axis=0), axis=1, return_inverse=True)
            self.tail, self.head = np.hstack([pairs, pairs[::-1]])
            self.weight = np.tile(np.bincount(pair.ravel(), weights), 2)
            self.tie = np.tile(np.arange(pairs.shape[1]), 2)
        else:
            self.tail, self.head = ends if mode == "in" else ends[::-1]
            self.weight, self.tie = weights, np.arange(len(weights))
        self.weight = self.weight if weighted else np.ones(len(self.tie))
        self.ties = len(np.unique(self.tie))
        self.k = self._by_vertex(k)
        self.value = self._by_vertex(1 if value is None else value)

    def _by_vertex(self, numbers):
        return np.array([numbers[v] if isinstance(numbers, dict) else numbers for v in self.number])

    def mask(self, labels):
        return np.isin(np.arange(len(self.number)), [self.number[label] for label in labels])

    def core(self, present, k, anchors=False, removed=False):
        inside = np.ones(len(k), bool) & ~np.asarray(removed)
        arcs = np.flatnonzero(present[self.tie])
        while True:
            arcs = arcs[inside[self.tail[arcs]] & inside[self.head[arcs]]]
            support = np.bincount(self.head[arcs], self.weight[arcs], len(k))
            stays = inside & ((support >= k - 1e-9) | anchors)
            if (stays == inside).all():
                return inside
            inside = stays

    def followers(self, present, k, picks, collapses):
        after = self.core(present, k, picks & (not collapses), picks & collapses)
        return (after != self.core(present, k)) & ~picks

    def drawn(self, doubt, trials, seed):
        rng = np.random.default_rng(seed)
        for _ in range(trials):
            shifts = rng.integers(-doubt.k, doubt.k + 1, len(self.k))
            yield rng.random(self.ties) >= doubt.ties, self.k + shifts

    def gains(self, picks, collapses, doubt, trials, seed=1):
        picks = self.mask(picks)
        # Whoever leaves with every tie present and the lowest k leaves in any scenario.
        at_best = self.core(np.ones(self.ties, bool), self.k - doubt.k, picks & (not collapses))
        part, arcs = copy.copy(self), at_best[self.tail] & at_best[self.head]
        for name in ("tail", "head", "weight", "tie"):
            setattr(part, name, getattr(self, name)[arcs])
        scenarios = self.drawn(doubt, trials, seed)
        return np.array([self.value @ part.followers(*s, picks, collapses) for s in scenarios])

    def every_scenario(self, doubt):
        """The chance of each, its ties that are present, and its k."""
        fates = (False, True) if doubt.ties else (True,)
        shifts = list(itertools.product(range(-doubt.k, doubt.k + 1), repeat=len(self.k)))
        for present in map(np.array, itertools.product(fates, repeat=self.ties)):
            chance = np.where(present, 1 - doubt.ties, doubt.ties).prod() / len(shifts)
            for shift in shifts:
                yield chance, present, self.k + shift

    def chances_to_follow(self, picks, collapses, doubt):
        picks, scenarios = self.mask(picks), self.every_scenario(doubt)
        return sum(chance * self.followers(*s, picks, collapses) for chance, *s in scenarios)


def standard_error(*samples):
    """Of the mean of one sample, or of the difference between the means of two."""
    return np.sqrt(sum(np.var(sample) / len(sample) for sample in samples))

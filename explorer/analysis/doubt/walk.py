"""Greedy steps and annealing on the mean gain."""

import math
from collections.abc import Sequence

import numpy as np

from explorer.analysis.doubt.selection import Selection

P = dict(short=16, fin=3, graft=0.15, patch=0.2, grow=0.25, heat=0.004)
STATS = {}

def _top(scores: np.ndarray, allowed: np.ndarray, count: int) -> np.ndarray:
    """Up to ``count`` of the allowed vertices, the highest scores first."""
    vertices = np.flatnonzero(allowed)
    if len(vertices) > count:
        vertices = vertices[np.argpartition(-scores[vertices], count)[:count]]
    return vertices[np.argsort(-scores[vertices], kind="stable")]


def shortlist(selection: Selection, allowed: np.ndarray, last: Sequence[int], size: int, local=False) -> np.ndarray:
    """The most promising, the nearest to the last change, and a few at random."""
    chance = selection.rng.random(len(allowed))
    near = selection.nearness(last) * (0.5 + chance) / selection.cost
    parts = [_top(near, allowed, size)]
    if not local:
        parts += [_top(selection.promise / selection.cost, allowed, size), _top(chance, allowed, size // 2)]
    return np.unique(np.concatenate(parts))


def fill(selection, last, size, finalists, barred=()):
    while True:
        allowed = selection.is_open(selection.left)
        allowed[list(barred)] = False
        if not allowed.any():
            return
        vertex, gain = selection.race(shortlist(selection, allowed, last, size), finalists)
        if gain <= selection.noise:
            return
        selection.flip([vertex])
        last, barred = [*last, vertex][-4:], ()


def shed(selection, floor=-math.inf):
    while selection.left < 0 and selection.gain >= floor:
        selection.flip([selection.race(np.array(selection.picks), 2)[0]])


def _group(selection, picks, most):
    """One of ``picks`` at random, and those nearest to it."""
    first = picks[selection.rng.integers(len(picks))]
    near = selection.nearness([first], stirred=False)
    near[first] = np.inf
    return sorted(picks, key=lambda v: -near[v])[:most]


def _any_scale(rng, most):
    return min(int((most + 1) ** rng.random()), most)


def _move(selection, others, floor):
    rng, picks = selection.rng, selection.picks
    kind = rng.random()
    scale = max(min(len(picks), 24), 4)
    allowed = selection.is_open(selection.limit)
    if picks and (kind > P["graft"] + P["patch"] + P["grow"] or not allowed.any()):
        dropped = _group(selection, picks, _any_scale(rng, scale // 3 + 1))
        selection.flip(dropped)
        fill(selection, dropped, P["short"], P["fin"], dropped)
        return "ruin"
    foreign = [v for v in others[rng.integers(len(others))] if allowed[v]]
    if kind < P["graft"] and foreign:
        added = _group(selection, foreign, scale + 1 - _any_scale(rng, scale))
        selection.flip(added)
        name = "graft"
    else:
        luck = np.maximum(selection.promise, 0) / selection.cost + selection.noise
        centre = int(_top(luck / rng.exponential(size=len(luck)), allowed, 1)[0])
        if kind < P["graft"] + P["patch"]:
            name = "patch"
            near = selection.nearness([centre], stirred=False) / selection.cost
            added = _top(near * (0.5 + rng.random(len(near))), allowed, int(rng.integers(2, scale + 1))).tolist()
            selection.flip(added)
        else:
            name = "grow"
            added = [centre]
            selection.flip(added)
            for _ in range(_any_scale(rng, scale // 2) - 1):
                allowed = selection.is_open(selection.limit)
                if allowed.any():
                    added.append(selection.race(shortlist(selection, allowed, added, P["short"], True), P["fin"])[0])
                    selection.flip(added[-1:])
    shed(selection, floor)
    if selection.gain >= floor:
        fill(selection, added, P["short"], P["fin"])
    return name


def anneal(selection, others, work):
    best, best_gain = selection.picks, selection.gain
    while selection.work < work:
        picks, gain, w = selection.picks, selection.gain, selection.work
        heat = P["heat"] * gain * (1 - selection.work / work)
        floor = gain - heat * selection.rng.exponential()
        name = _move(selection, others, floor)
        st = STATS.setdefault(name, [0, 0, 0, 0.0])
        if selection.gain < floor or selection.left < 0:
            selection.become(picks)
        elif selection.gain > best_gain + selection.noise:
            st[2] += 1; st[3] += selection.gain - best_gain
            best, best_gain = selection.picks, selection.gain
        st[0] += 1; st[1] += selection.work - w
    return best

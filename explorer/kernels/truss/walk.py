"""Annealing for the anchors or the collapsers of a truss: overspend, then cut back.

A move proposes a few picks around one target, which is how a walk finds picks that do nothing
alone. The proposal is cut to the length that gains most for its cost, and most end there, too weak
to displace anyone. Otherwise picks are freed, least loss for the cost first, until the budget
holds. Losses are remembered, lowered when a neighbour moves, and measured again only when one seems
to be the least.
A move that is refused is taken back from the log, so no step costs in proportion to the graph.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.gain_cache import NO_VERTEX, Prices
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.common.rng import any_scale, below, tolerance, uniform
from explorer.kernels.truss.change import toggle, undo
from explorer.kernels.truss.move_proposals import can_follow, draw_pick, draw_target
from explorer.kernels.truss.state import MOVED, SIZE, WORK, LiveTruss, forget
from explorer.kernels.truss.triangles import slots

_PICKS, _STEPS, _SIZE_BEFORE = range(3)
_SHARE_OF_RANDOM_CUTS = 0.2
"""Of moves, those that free a random pick first, so that no pick is kept for good."""


class Style(NamedTuple):
    """The settings of one walk. No one setting suits every graph, so each walk draws its own."""

    heat: float
    """The annealing temperature at the start, in followers."""
    share_near_picks: float
    """How many targets are drawn from beside a pick, to make more of a group that is there."""
    most_in_proposal: int
    leniency: float
    """By what share a proposal may gain less for its cost than the picks that it would displace."""


class Walk(NamedTuple):
    style: Style
    picks: np.ndarray
    loss: np.ndarray
    """For each pick, about how much gain would go with it."""
    steps: np.ndarray
    """The vertex and the ticket of each toggle of the current move."""
    best: np.ndarray
    totals: np.ndarray


def new_walk(truss: LiveTruss, style: Style) -> Walk:
    n, totals = len(truss.vertices), np.array([0, 0, truss.totals[SIZE]], np.int64)
    steps = np.empty((2 * n + 1, 2), np.int64)
    return Walk(style, np.empty(n, np.int32), np.zeros(n), steps, np.empty(n, np.int32), totals)


@inlined
def _gain(truss: LiveTruss, walk: Walk) -> int:
    grown = truss.totals[SIZE] - walk.totals[_SIZE_BEFORE]
    return grown if truss.anchoring else -grown - walk.totals[_PICKS]


@inlined
def _relist(truss: LiveTruss, walk: Walk, v: int) -> None:
    count = walk.totals[_PICKS]
    if truss.vertices[v]["picked"]:
        walk.picks[count] = v
        walk.totals[_PICKS] = count + 1
        return
    place = count - 1
    while walk.picks[place] != v:
        place -= 1
    walk.picks[place] = walk.picks[count - 1]
    walk.totals[_PICKS] = count - 1


@borrowing
def _step(truss: LiveTruss, walk: Walk, v: int, stop: np.ndarray) -> None:
    gain, place = _gain(truss, walk), walk.totals[_STEPS]
    walk.steps[place, 0], walk.steps[place, 1] = v, toggle(truss, v, stop)
    walk.totals[_STEPS] = place + 1
    _relist(truss, walk, v)
    change = _gain(truss, walk) - gain
    walk.loss[v] = change if truss.vertices[v]["picked"] else -change


@borrowing
def _rewind(truss: LiveTruss, walk: Walk, steps: int, stop: np.ndarray) -> None:
    while walk.totals[_STEPS] > steps and not stopped(stop):
        walk.totals[_STEPS] -= 1
        v, ticket = walk.steps[walk.totals[_STEPS], 0], walk.steps[walk.totals[_STEPS], 1]
        undo(truss, v, ticket, stop)
        _relist(truss, walk, v)


@borrowing
def _add_proposal(
    truss: LiveTruss,
    walk: Walk,
    rng: np.ndarray,
    prices: Prices,
    targets: np.ndarray,
    stop: np.ndarray,
) -> float:
    """Add a few picks around one target, and return their gain for their cost."""
    near = wide(NO_VERTEX)
    if walk.totals[_PICKS] and uniform(rng) < walk.style.share_near_picks:
        near = wide(walk.picks[below(rng, walk.totals[_PICKS])])
    target = draw_target(truss, rng, targets, near)
    gain, spent, length, best_ratio = _gain(truss, walk), 0.0, wide(0), 0.0
    for _ in range(any_scale(rng, walk.style.most_in_proposal)):
        if target == NO_VERTEX or stopped(stop):
            break
        pick = draw_pick(truss, rng, Prices(prices.cost, prices.left - spent), target)
        if pick == NO_VERTEX:
            break
        _step(truss, walk, pick, stop)
        spent += prices.cost[pick]
        if (_gain(truss, walk) - gain) / spent > best_ratio:
            length, best_ratio = walk.totals[_STEPS], (_gain(truss, walk) - gain) / spent
        if not can_follow(truss, target):
            if uniform(rng) < 0.5:
                break
            target = draw_target(truss, rng, targets, target)
    _rewind(truss, walk, length, stop)
    return best_ratio


@borrowing
def _cheapest(walk: Walk, prices: Prices) -> tuple[int, float, float]:
    """The pick that seems to lose least for its cost, that ratio, and the cost of all picks."""
    cheapest, least, spent = wide(NO_VERTEX), np.inf, 0.0
    for place in range(walk.totals[_PICKS]):
        v = wide(walk.picks[place])
        spent += prices.cost[v]
        if cheapest == NO_VERTEX or walk.loss[v] / prices.cost[v] < least:
            cheapest, least = v, walk.loss[v] / prices.cost[v]
    return cheapest, least, spent


@borrowing
def _cut_back(
    truss: LiveTruss, walk: Walk, prices: Prices, first: int, floor: int, stop: np.ndarray
) -> bool:
    """Free picks, from ``first`` if given, to meet the budget. False if that loses too much."""
    while not stopped(stop):
        v, _, spent = _cheapest(walk, prices)
        if _gain(truss, walk) < floor or spent <= prices.left:
            return _gain(truss, walk) >= floor
        v, steps = (v if first == NO_VERTEX else first), walk.totals[_STEPS]
        expected = walk.loss[v]
        _step(truss, walk, v, stop)
        truss.totals[WORK] += 4 * walk.totals[_PICKS]
        is_dearer = walk.loss[v] / prices.cost[v] > _cheapest(walk, prices)[1]
        if v != first and walk.loss[v] > expected and is_dearer:
            _rewind(truss, walk, steps, stop)
            continue
        first = NO_VERTEX
        for i in range(truss.totals[MOVED]):
            for slot in slots(truss.ties, wide(truss.moved[i])):
                u = truss.ties.indices[slot]
                walk.loss[u] = min(walk.loss[u], max(walk.loss[u] - 1, 0.0))
    return False


@borrowing
def anneal(
    truss: LiveTruss,
    walk: Walk,
    rng: np.ndarray,
    prices: Prices,
    start: np.ndarray,
    targets: np.ndarray,
    work: int,
    stop: np.ndarray,
) -> int:
    """Cool to a tenth of the first heat. ``start`` may be over the budget, ``prices.left``.

    Returns how many of ``walk.best`` are the best picks met, or -1 if stopped before any.
    """
    for v in start:
        _step(truss, walk, wide(v), stop)
    for v in start:
        walk.loss[v] = -1.0
    no_floor = -wide(len(truss.vertices)) - 1
    if not _cut_back(truss, walk, prices, wide(NO_VERTEX), no_floor, stop):
        return -1
    best_gain, best_count = no_floor, -1
    truss.totals[WORK] = 0
    while not stopped(stop):
        gain, count = _gain(truss, walk), walk.totals[_PICKS]
        if gain > best_gain:
            best_gain, best_count = gain, count
            for place in range(count):
                walk.best[place] = walk.picks[place]
        if truss.totals[WORK] >= work or not len(targets):
            break
        forget(truss)
        walk.totals[_STEPS] = 0
        truss.totals[WORK] += 100 + 2 * count
        floor = gain - tolerance(rng, walk.style.heat * (1 - 0.9 * truss.totals[WORK] / work))
        _, price, spent = _cheapest(walk, prices)
        ratio = _add_proposal(truss, walk, rng, prices, targets, stop)
        first = wide(NO_VERTEX)
        if count and uniform(rng) < _SHARE_OF_RANDOM_CUTS:
            first = wide(walk.picks[below(rng, count)])
        added = _cheapest(walk, prices)[2]
        price = min(price, gain / max(spent, 1e-300)) * (1 - walk.style.leniency * uniform(rng))
        is_worth_it = added <= prices.left or ratio > price
        if not (is_worth_it and _cut_back(truss, walk, prices, first, floor, stop)):
            _rewind(truss, walk, wide(0), stop)
    return best_count

"""From a whole graph to the part on which picks are sought, laid out in each scenario."""

from typing import NamedTuple

import numpy as np

from explorer.analysis.control import Run, Stopped
from explorer.analysis.doubt.network import Network, peeled
from explorer.kernels.doubt.cascades import INSIDE, SETTLED, new_log
from explorer.kernels.doubt.sample import Sample, reorder
from explorer.kernels.doubt.scenarios import Ties, add_support, set_needs

_ANCHORS_BESIDE_ONE = (12, 8, 6, 4, 3, 2)
_FOLLOWER_SLOTS = 150_000
"""Followers are sought among those who could stay with so many anchors as neighbours: the most
that keeps their rows within this size. More finds groups further from the core, but slows every
peel. Chosen on social graphs of 0.1 to 1 million ties."""
_OUTER_ANCHORS, _OUTER_ANCHORS_PER_PICK = 500, 10
"""How many who cannot follow are kept as anchors. Each lengthens the rows of its neighbours."""
_LEAST_SCENARIOS, _MOST_CELLS = 32, 8_000_000
"""A large graph gets fewer scenarios, so that they times its vertices take about 100 MB."""
_MARGINS = np.arange(6.0, -1, -1)
"""The steps of a peel, in typical ties: see `cascades.peel`."""


class Reduced(NamedTuple):
    """The vertices that can matter, their ties, and their state in each scenario with no picks."""

    vertices: np.ndarray
    ties: Ties
    sample: Sample
    margins: np.ndarray


def reduce(
    network: Network,
    scenarios: np.ndarray,
    collapses: bool,
    cost: np.ndarray,
    value: np.ndarray,
    most_picks: int,
    wanted: np.ndarray,
    run: Run,
) -> Reduced:
    """``cost`` is infinite for those who cannot be picked. The mask ``wanted`` is always kept."""
    nobody = np.zeros(network.n, np.bool_)
    possible = network.at_best().stays(1, nobody)
    sure = nobody
    if collapses:
        kept = possible
    else:
        kept = possible | wanted | _beside_core(network, possible, cost, most_picks)
    scenarios = scenarios[: max(_MOST_CELLS // max(np.count_nonzero(kept), 1), _LEAST_SCENARIOS)]
    if not collapses:
        sure = _always_inside(network, possible, scenarios, run)
        kept &= ~sure
    part, from_sure = network.within(kept), network.between(kept, sure)
    shape = len(scenarios), part.n
    sample = Sample(
        scenarios,
        np.empty(shape),
        np.empty(shape, np.int64),
        np.zeros(len(scenarios), np.int64),
        np.zeros(part.n, np.bool_),
        value[kept],
        collapses,
    )
    log = new_log(part.ties)
    for scenario, slack, place in zip(scenarios.tolist(), sample.slack, sample.place, strict=True):
        if run.stop[0]:
            raise Stopped
        set_needs(part.needs, scenario, slack)
        add_support(from_sure, scenario, slack)
        add_support(part.ties, scenario, slack)
        place[:] = peeled(part.ties, scenario, slack, sample.picked, log=log)
        place[(place == INSIDE) != collapses] = SETTLED
    given = part.ties.gives[part.ties.gives > 0]
    margins = _MARGINS * (np.median(given) if len(given) else 1.0)
    reorder(part.ties, sample, log, margins, run.stop)
    return Reduced(part.vertices, part.ties, sample, margins)


def _always_inside(
    network: Network, possible: np.ndarray, scenarios: np.ndarray, run: Run
) -> np.ndarray:
    part = network.within(possible)
    nobody, log = np.zeros(part.n, np.bool_), new_log(part.ties)
    always = ~nobody
    for scenario in scenarios.tolist():
        if run.stop[0]:
            raise Stopped
        always &= part.stays(scenario, nobody, log=log)
    sure = possible.copy()
    sure[possible] = always
    return sure


def _beside_core(
    network: Network, possible: np.ndarray, cost: np.ndarray, most_picks: int
) -> np.ndarray:
    """Those who could follow anchors, and the best of the others as anchors for them."""
    ties = network.ties
    unable = network.over_rows(np.add, ties.gets) < network.at_best().needs.need
    strongest = network.over_rows(np.maximum, ties.gets)

    def followers_with(anchors: int) -> np.ndarray:
        return network.at_best(anchors * strongest).stays(1, unable, removes=True)

    for anchors in (most_picks, *(count for count in _ANCHORS_BESIDE_ONE if count < most_picks)):
        followers = followers_with(anchors)
        if np.diff(ties.indptr)[followers & ~possible].sum() <= _FOLLOWER_SLOTS:
            break
    # The nearer a follower is to the edge of the core, the more an anchor beside it is worth.
    frailty = network.over_rows(np.add, ties.gets * possible[ties.indices]) - network.needs.need
    nearness = followers / (1 + np.abs(frailty) / np.maximum(strongest, 1e-300)) ** 2
    promise = network.over_rows(np.add, ties.gives * nearness[ties.indices]) / cost * ~followers
    best = np.argsort(-promise, kind="stable")
    best = best[: _OUTER_ANCHORS + _OUTER_ANCHORS_PER_PICK * most_picks]
    followers[best[promise[best] > 0]] = True
    return followers

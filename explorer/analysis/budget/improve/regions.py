"""The independent parts of anchored answers, kept so that the best of several can be combined.

A region is a connected group of followers with the anchors beside it. It stands whatever else is
anchored, so any regions whose anchors fit the budget together are an answer.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.kernels.core.search.anchor_walk import Regions
from explorer.kernels.core.search.residual import ANCHOR, FOLLOWER, Residual, State, list_regions


class Region(NamedTuple):
    anchors: frozenset[int]
    followers: frozenset[int]
    price: int
    gain: int


def regions_of(residual: Residual, state: State) -> list[Region]:
    """The regions of an answer that gain something, by falling gain for the price."""
    ties = np.diff(residual.indptr)[state.role == FOLLOWER]
    members = np.empty(len(ties) + ties.sum(), np.int32)
    starts = np.empty(len(ties) + 1, np.int64)
    count = list_regions(residual, state, members, starts)
    regions = []
    for start, end in pairwise(starts[: count + 1].tolist()):
        group = members[start:end]
        is_anchor = state.role[group] == ANCHOR
        anchors, followers = group[is_anchor], group[~is_anchor]
        price = int(residual.price[anchors].sum())
        gain = len(followers) if residual.values is None else int(residual.values[followers].sum())
        if gain:
            sets = frozenset(anchors.tolist()), frozenset(followers.tolist())
            regions.append(Region(*sets, price, gain))
    return sorted(regions, key=_price_per_gain)


class Pool:
    """The ``size`` regions that gain most for their price."""

    def __init__(self, residual: Residual, size: int) -> None:
        self._residual = residual
        self._size = size
        self._regions: list[Region] = []

    def add(self, regions: list[Region]) -> None:
        distinct = dict.fromkeys(regions + self._regions)
        self._regions = sorted(distinct, key=_price_per_gain)[: self._size]

    def packed(self) -> Regions:
        groups = [sorted(region.anchors | region.followers) for region in self._regions]
        starts = np.cumsum([0, *map(len, groups)])
        return Regions(starts, np.array([v for group in groups for v in group], np.int32))

    def knapsack(self) -> list[int]:
        """The anchors of the best regions that fit the budget and share no follower, greedily."""
        anchors: set[int] = set()
        followers: set[int] = set()
        left = self._residual.budget
        for region in self._regions:
            price = int(self._residual.price[list(region.anchors - anchors)].sum())
            if price <= left and followers.isdisjoint(region.followers):
                anchors |= region.anchors
                followers |= region.followers
                left -= price
        return sorted(anchors - followers)


def _price_per_gain(region: Region) -> float:
    return region.price / region.gain

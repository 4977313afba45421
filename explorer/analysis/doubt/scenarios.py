"""A rule in the scenarios of a doubt: who stays in each, on any part of the graph."""

from collections.abc import Callable
from dataclasses import replace

import numpy as np

from explorer.analysis.doubt.doubt import Doubt
from explorer.control import Run, Stopped
from explorer.graph import Graph
from explorer.kernels.common.csr import slot_rows, slots_of
from explorer.kernels.core.peel import STAYS
from explorer.kernels.core.support import TOLERANCE
from explorer.kernels.doubt.cascades import Core, new_log, peel_each
from explorer.kernels.doubt.scenarios import (
    DRAWS,
    MOST_NEED,
    Needs,
    Ties,
    keys_of,
    mark_present,
    pair_codes,
)
from explorer.rules import NOBODY, Rule, Threshold

Stays = Callable[[np.ndarray], np.ndarray]
"""From some scenarios to a mask of who stays, with a row for each."""
_BATCH_SCENARIOS, _BATCH_CELLS = 16, 1_000_000
"""Scenarios go to a thread a few at a time: enough to outweigh the call, in about a megabyte."""


def batches(scenarios: int, vertices: int) -> list[slice]:
    size = min(max(_BATCH_CELLS // max(vertices, 1), 1), max(_BATCH_SCENARIOS, scenarios // 16))
    return [slice(start, start + size) for start in range(0, scenarios, size)]


def in_doubt(rule: Rule, doubt: Doubt, given: Graph | None = None) -> "RuleInDoubt":
    """If the rule's graph was made from a ``given`` one, the ties added to it are never absent."""
    if isinstance(rule, Threshold):
        return ThresholdInDoubt(rule, doubt, given)
    return RuleInDoubt(rule, doubt, given)


class RuleInDoubt:
    """For any rule: each scenario's graph is built and peeled. Only ties are in doubt."""

    def __init__(self, rule: Rule, doubt: Doubt, given: Graph | None = None) -> None:
        self.rule = rule
        self.doubt = replace(doubt, k=0)
        self._certain = np.empty(0, np.uint64)
        if given is not None and rule.graph.m > given.m:
            self._certain = np.setdiff1d(pair_codes(*rule.graph.ends()), pair_codes(*given.ends()))
        self._limit = round((1 - doubt.ties) * (DRAWS - 1))

    def at_best(self, anchors: np.ndarray = NOBODY) -> np.ndarray:
        """A mask of all who stay in any scenario."""
        return self.rule.inside(anchors)

    def peeler(
        self, part: np.ndarray, run: Run, anchors: np.ndarray = NOBODY, removed: np.ndarray = NOBODY
    ) -> Stays:
        """Who stays of the ascending vertices ``part``, with no support from any others."""
        graph = self.rule.graph.subgraph(np.isin(np.arange(self.rule.graph.n), part))
        keys = self._pair_keys(part[slot_rows(graph.csr)], part[graph.csr.indices])
        picks = [
            np.flatnonzero(np.isin(part, some)).astype(np.int32) for some in (anchors, removed)
        ]

        def stays_in(scenario: int) -> np.ndarray:
            if run.stop[0]:
                raise Stopped
            present = np.empty(len(keys), np.bool_)
            mark_present(keys, scenario, self._limit, present)
            rule = self.rule.on(graph.subgraph(np.ones(graph.n, np.bool_), present))
            return rule.peel(*picks, run=run).inside

        return lambda scenarios: np.array([stays_in(scenario) for scenario in scenarios.tolist()])

    def _pair_keys(self, ends: np.ndarray, others: np.ndarray) -> np.ndarray:
        low, high = np.minimum(ends, others), np.maximum(ends, others)
        keys = keys_of(low, high)
        if len(self._certain):
            keys[np.isin(pair_codes(low, high), self._certain)] = 0
        return keys


class ThresholdInDoubt(RuleInDoubt):
    """A k-core of any kind, whose scenarios are peeled without being built."""

    rule: Threshold

    def __init__(self, rule: Threshold, doubt: Doubt, given: Graph | None = None) -> None:
        super().__init__(rule, doubt, given)
        self.doubt = doubt
        self.lowest_need = rule.needs_for(np.maximum(rule.ks - doubt.k, 0))

    def at_best(self, anchors: np.ndarray = NOBODY) -> np.ndarray:
        return self.rule.peel_to(self.lowest_need, anchors)[0] == STAYS

    def peeler(
        self, part: np.ndarray, run: Run, anchors: np.ndarray = NOBODY, removed: np.ndarray = NOBODY
    ) -> Stays:
        ties, needs = self.ties(part, part), self.needs(part)
        removes, no_margin = np.isin(part, removed), np.zeros(1, np.int64)
        picked = removes | np.isin(part, anchors)

        def stays_in(scenarios: np.ndarray) -> np.ndarray:
            stays = np.empty((len(scenarios), len(part)), np.bool_)
            room = Core(1, np.empty(len(part), np.int64), np.empty(len(part), np.int64), picked)
            log = new_log(ties)
            peel_each(ties, needs, scenarios, room, log, removes, no_margin, stays, run.stop)
            if run.stop[0]:
                raise Stopped
            return stays

        return stays_in

    def needs(self, part: np.ndarray) -> Needs:
        # The rule caps its own needs just out of reach, from where a shift would bring them in.
        scale = float(self.rule.support.scale)
        with np.errstate(over="ignore"):
            need = np.minimum(np.ceil(self.rule.ks[part] * (scale * (1 - TOLERANCE))), MOST_NEED)
        return Needs(need.astype(np.int64), keys_of(part, part), self.doubt.k, scale)

    def ties(self, rows: np.ndarray, neighbours: np.ndarray) -> Ties:
        """The ties from some vertices to some others. Each list ascends, and is renumbered."""
        indices, weights = self.rule.graph.csr.indices, self.rule.weights
        number = np.full(self.rule.graph.n, -1, np.int32)
        number[neighbours] = np.arange(len(neighbours))
        slots, degrees = slots_of(self.rule.graph.csr, rows)
        kept = np.flatnonzero(number[indices[slots]] >= 0)
        slots, ends = slots[kept], np.repeat(rows, degrees)[kept]
        others = indices[slots]

        def amounts(of_slot: np.ndarray | None) -> np.ndarray:
            return np.ones(len(slots), np.int64) if of_slot is None else of_slot[slots]

        if self.rule.mode == "all" or not self.rule.graph.directed:
            gives = gets = amounts(weights.gives), self._pair_keys(ends, others)
        else:
            gives = amounts(weights.gives), keys_of(ends, others)
            gets = amounts(weights.gets), keys_of(others, ends)
        starts = np.searchsorted(kept, np.append(0, np.cumsum(degrees))).astype(np.int32)
        return Ties(starts, number[others], *gives, *gets, self._limit)

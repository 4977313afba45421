"""The anchored and the collapsed k-core, as models for the shared driver."""

from functools import cached_property, partial

import numpy as np

from explorer.analysis.budget.model import CachedRounds, Model, Rounds
from explorer.control import Run
from explorer.graph import Graph
from explorer.kernels.common.gain_cache import REUSED, GainCache, Prices, new_gain_cache
from explorer.kernels.core import anchored_core, collapsed_core
from explorer.kernels.core.anchor_batches import new_batch, search_in_batches
from explorer.kernels.core.anchor_bounds import cap_gains
from explorer.kernels.core.peel import STAYS
from explorer.kernels.core.support import Amounts, gain_type
from explorer.kernels.core.support_paths import all_ties, find_followers, new_scratch
from explorer.rules import NOBODY, Threshold

_PATIENCE = 1_000_000
"""Vertices explored in a round before tighter caps, and then batches, are tried. That is some
tenths of a second of searches, as each of the two takes seconds to compile."""
_PATIENCE_PER_VERTEX = 4
"""Once the caps are compiled, they are tried after searches that cost about as much as they do."""


class AnchoredCore(Model):
    rule: Threshold
    funnel = (
        ("outside_core", "Outside the core"),
        ("on_layers", "On the onion layers"),
        ("within_bound", "Pass the upper bound"),
        ("evaluated", "No follower or twin: evaluated"),
    )

    def start(self, run: Run) -> Rounds:
        return AnchorRounds(self.rule, self.before, self.values)

    def ranking(self, baseline: str, seed: int, run: Run) -> np.ndarray:
        """OLAK's Degree: on the layers, two steps from the core, by neighbours in the shell.

        Where those run out, the rest of the layers follow, and then the other outsiders.
        """
        if baseline != "degree":
            return super().ranking(baseline, seed, run)
        graph, rule, core = self.graph, self.rule, self.before
        shell = (rule.peel_to(rule.need_with_help(1))[0] == STAYS) & ~core
        shell_degree = _neighbours_in(graph, shell)
        on_layers = shell | (~core & (shell_degree > 0))
        beside_core = on_layers & (_neighbours_in(graph, core) > 0)
        two_steps = on_layers & (_neighbours_in(graph, beside_core) > 0)
        order = np.lexsort((-graph.degrees(), -shell_degree, ~on_layers, ~two_steps))
        return order[~core[order]]


class CollapsedCore(Model):
    rule: Threshold
    funnel = (
        ("in_core", "In the core"),
        ("beside_fragile", "Beside one with no tie to spare"),
        ("evaluated", "Not a follower: evaluated"),
    )

    @cached_property
    def slack(self) -> np.ndarray:
        return self.rule.slack()

    @cached_property
    def before(self) -> np.ndarray:
        return self.slack >= 0

    def start(self, run: Run) -> Rounds:
        return CollapseRounds(self.rule, self.slack, self.values)

    def ranking(self, baseline: str, seed: int, run: Run) -> np.ndarray:
        """The thesis's Degree: its set T by degree in the core, and then the rest of the core."""
        if baseline != "degree":
            return super().ranking(baseline, seed, run)
        fragile = self.before & (self.slack < self.rule.heaviest)
        in_reach = fragile | (_neighbours_in(self.graph, fragile) > 0)
        order = np.lexsort((-(self.slack + self.rule.need), ~in_reach))
        return order[self.before[order]]


class AnchorRounds(CachedRounds):
    """Keeps the wider core beside the anchored core, both by the follower search."""

    def __init__(self, rule: Threshold, core: np.ndarray, values: Amounts = None) -> None:
        graph = rule.graph
        self._rule, self._csr, self._weights = rule, graph.csr, rule.weights
        self._anchors: list[int] = []
        self._patience_before_caps = _PATIENCE
        self._scratch = new_scratch(rule.need)
        self._queue = np.empty(graph.n, np.int64)
        self.gain_cache = _gain_cache(~core, values)
        self._shell = anchored_core.new_shell(self._csr, rule.weights, rule.need, values, core)
        self._lower_need = rule.need_with_help(1)
        self._all_ties = all_ties(self._csr, rule.weights, self._lower_need)
        self._peel_wider_core()
        self._update(NOBODY, np.flatnonzero((self._wider == STAYS) & ~core).astype(np.int32))

    def best(self, prices: Prices, stop: np.ndarray, every: bool = False) -> int:
        state = self._shell, self.gain_cache, self._scratch
        search = partial(anchored_core.best_anchor, *state, self._queue, prices, every)
        patience = _PATIENCE if self._weights.gives is None else 2**62
        vertex = search(self._patience_before_caps, stop)
        reused = self.gain_cache.counters[REUSED]
        if vertex == anchored_core.UNDECIDED:
            cap_gains(*state, prices, every, stop)
            self._patience_before_caps = min(_PATIENCE, _PATIENCE_PER_VERTEX * len(self._queue))
            vertex = search(patience, stop)
        while vertex == anchored_core.UNDECIDED:
            search_in_batches(*state, new_batch(len(self._queue)), self._queue, prices, every, stop)
            # Doubling keeps the tries few where batches do not pay.
            patience = 2 * patience + 1
            vertex = search(patience, stop)
        self.gain_cache.counters[REUSED] = reused
        return vertex

    def all_gains(self, stop: np.ndarray) -> np.ndarray:
        """What each vertex would gain as the next anchor."""
        self.best(Prices(np.ones(len(self._queue)), 1.0), stop, every=True)
        return np.maximum(self.gain_cache.gain, 0, dtype=np.int64)

    def commit(self, vertex: int) -> np.ndarray:
        layer = self._shell.layer
        if layer[vertex] == STAYS:
            return NOBODY
        anchor = np.array([vertex], np.int32)
        self._anchors.append(vertex)
        count, _ = anchored_core.followers_of(self._shell, self._scratch, vertex)
        followers = self._scratch.found[:count].copy()
        into_shell = self._widen_shell(anchor) if layer[vertex] == anchored_core.OUTER else NOBODY
        self._update(np.concatenate([anchor, followers]), into_shell)
        return followers

    def _peel_wider_core(self) -> None:
        self._wider = self._rule.peel_to(self._lower_need, np.array(self._anchors, np.int32))[0]
        self._held = NOBODY
        self._explored = 0

    def _widen_shell(self, anchor: np.ndarray) -> np.ndarray:
        """Who joins the wider core. Its layers are not redone, so all earlier joiners are held."""
        held = np.concatenate([self._held, anchor])
        count, explored = find_followers(self._all_ties, self._wider, held, self._scratch)
        joining = self._scratch.found[:count].copy()
        self._held = np.concatenate([held, joining])
        self._explored += explored + len(held)
        # Once repeating the searches has cost about as much as a peel, peel again.
        if self._explored > len(self._wider):
            self._peel_wider_core()
        return joining

    def _update(self, into_core: np.ndarray, into_shell: np.ndarray) -> None:
        state = self._csr, self._weights, self._shell, self.gain_cache, self._scratch
        anchored_core.update_shell(*state, into_core, into_shell, len(self._anchors) + 1)


class CollapseRounds(CachedRounds):
    def __init__(self, rule: Threshold, slack: np.ndarray, values: Amounts = None) -> None:
        graph = rule.graph
        self._csr = graph.csr
        self._queue = np.empty(graph.n, np.int64)
        self.gain_cache = _gain_cache(slack >= 0, values)
        # Cascades can add up to n squared. Those that do not fit are evaluated again.
        self._core = collapsed_core.new_core(rule.weights, values, slack.copy(), graph.n + graph.m)
        fragile = np.flatnonzero((slack >= 0) & (slack < rule.heaviest)).astype(np.int32)
        collapsed_core.update_fragile(self._csr, self._core, self.gain_cache, fragile)

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        return collapsed_core.best_collapser(
            self._csr, self._core, self.gain_cache, self._queue, prices, stop
        )

    def all_gains(self, stop: np.ndarray) -> np.ndarray:
        """How many would follow each vertex as the first collapser."""
        counts = np.zeros(len(self._queue), np.int64)
        collapsed_core.count_all_followers(self._csr, self._core, counts, stop)
        return counts

    def commit(self, vertex: int) -> np.ndarray:
        if self._core.slack[vertex] < 0:
            return NOBODY
        return collapsed_core.remove_from_core(self._csr, self._core, self.gain_cache, vertex)


def _gain_cache(candidates: np.ndarray, values: Amounts) -> GainCache:
    gain_cache = new_gain_cache(len(candidates))
    gain_cache.stage[:] = candidates
    if values is None:
        return gain_cache
    return gain_cache._replace(gain=gain_cache.gain.astype(gain_type(values)))


def _neighbours_in(graph: Graph, members: np.ndarray) -> np.ndarray:
    """How many neighbours each vertex has under a mask."""
    reached = graph.csr.indices[np.repeat(members, graph.degrees())]
    return np.bincount(reached, minlength=graph.n)

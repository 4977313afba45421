"""The anchored and the collapsed k-core, as models for the shared driver."""

from functools import cached_property, partial

import numpy as np

from explorer.analysis.budget.model import Model, Picks
from explorer.analysis.checks import kernel_k
from explorer.analysis.control import Run
from explorer.analysis.cores import NOBODY, core_mask, why_no_core
from explorer.graph import Graph
from explorer.kernels.common.gain_cache import REUSED, Prices, new_gain_cache
from explorer.kernels.core import anchored_core, collapsed_core
from explorer.kernels.core.anchor_batches import new_batch, search_in_batches
from explorer.kernels.core.peel import STAYS, peel_layers
from explorer.kernels.core.support_paths import all_ties, find_followers, new_scratch

_EVERYONE_STAYS = "everyone is in the 0-core, with or without friends"
_FOLLOWERS_BEFORE_BATCHES = 2_000_000
"""About half a second of searches, as the first batch takes some seconds to compile."""


class AnchoredCore(Model):
    function = "anchored_core"
    action = "anchor"
    structure = "core"
    funnel = (
        ("outside_core", "Outside the core"),
        ("on_layers", "On the onion layers"),
        ("within_bound", "Pass the upper bound"),
        ("evaluated", "No follower or twin: evaluated"),
    )

    def inside(self, picks: Picks) -> np.ndarray:
        return core_mask(self.graph, self.k, anchors=np.array(picks, np.int32))

    def start(self, run: Run) -> "_AnchorRounds":
        return _AnchorRounds(self.graph, self.k, self.before)

    def eligible(self) -> np.ndarray:
        return ~self.before

    def ranking(self, baseline: str, run: Run) -> np.ndarray:
        """OLAK's Degree: on the layers, two steps from the core, by neighbours in the shell.

        Where those run out, the rest of the layers follow, and then the other outsiders.
        """
        graph, core = self.graph, self.before
        shell = core_mask(graph, max(self.k - 1, 0)) & ~core
        shell_degree = _neighbours_in(graph, shell)
        on_layers = shell | (~core & (shell_degree > 0))
        beside_core = on_layers & (_neighbours_in(graph, core) > 0)
        two_steps = on_layers & (_neighbours_in(graph, beside_core) > 0)
        order = np.lexsort((-graph.degrees(), -shell_degree, ~on_layers, ~two_steps))
        return order[~core[order]]

    def why_nobody(self) -> str | None:
        if not self.graph.n:
            return why_no_core(self.graph)
        if self.before.all():
            return f"everyone is in the {self.k}-core already"
        if int(self.graph.degrees()[~self.before].max()) < self.k:
            depth = "" if self.before.any() else f", and {why_no_core(self.graph)}"
            return f"nobody outside the {self.k}-core has {self.k} or more friends{depth}"
        return None


class CollapsedCore(Model):
    function = "collapsed_core"
    action = "collapse"
    structure = "core"
    funnel = (
        ("in_core", "In the core"),
        ("beside_fragile", "Beside a vertex of degree k"),
        ("evaluated", "Not a follower: evaluated"),
    )

    def inside(self, picks: Picks) -> np.ndarray:
        if not len(picks):
            return self.slack >= 0
        return core_mask(self.graph, self.k, removed=np.array(picks, np.int32))

    @cached_property
    def slack(self) -> np.ndarray:
        """Each vertex's neighbours in the core beyond k; negative outside the core."""
        k = kernel_k(self.graph, self.k)
        return peel_layers(self.graph.csr, k, NOBODY, NOBODY)[1] - np.int32(k)

    def start(self, run: Run) -> "_CollapseRounds":
        return _CollapseRounds(self.graph, self.slack.copy())

    def eligible(self) -> np.ndarray:
        return self.before

    def ranking(self, baseline: str, run: Run) -> np.ndarray:
        """The thesis's Degree: its set T by degree in the core, and then the rest of the core."""
        fragile = self.slack == 0
        in_reach = fragile | (_neighbours_in(self.graph, fragile) > 0)
        order = np.lexsort((-self.slack, ~in_reach))
        return order[self.before[order]]

    def why_nobody(self) -> str | None:
        if not self.before.any():
            return f"the {self.k}-core is empty, as {why_no_core(self.graph)}"
        return _EVERYONE_STAYS if self.k == 0 else None


class _AnchorRounds:
    """Keeps the anchored (k-1)-core beside the anchored k-core, both by the follower search."""

    def __init__(self, graph: Graph, k: int, core: np.ndarray) -> None:
        self._csr = graph.csr
        self._k = kernel_k(graph, k)
        self._anchors: list[int] = []
        self._scratch = new_scratch(graph.n)
        self._queue = np.empty(graph.n, np.int64)
        self.gain_cache = new_gain_cache(graph.n)
        self.gain_cache.stage[:] = ~core
        self._shell = anchored_core.new_shell(self._csr, core)
        self._all_ties = all_ties(self._csr)
        self._peel_outskirts()
        self._update(NOBODY, np.flatnonzero((self._outskirts == STAYS) & ~core).astype(np.int32))

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        state = self._k, self._shell, self.gain_cache, self._scratch
        search = partial(anchored_core.best_anchor, *state, self._queue, prices)
        patience = _FOLLOWERS_BEFORE_BATCHES
        vertex = search(patience, stop)
        reused = self.gain_cache.counters[REUSED]
        while vertex == anchored_core.UNDECIDED:
            search_in_batches(*state, new_batch(len(self._queue)), self._queue, prices, stop)
            # Doubling keeps the tries few where batches do not pay.
            patience = 2 * patience + 1
            vertex = search(patience, stop)
        self.gain_cache.counters[REUSED] = reused
        return vertex

    def commit(self, vertex: int) -> np.ndarray:
        layer = self._shell.layer
        if layer[vertex] == STAYS:
            return NOBODY
        anchor = np.array([vertex], np.int32)
        self._anchors.append(vertex)
        count = anchored_core.followers_of(self._k, self._shell, self._scratch, vertex)
        followers = self._scratch.found[:count].copy()
        into_shell = self._widen_shell(anchor) if layer[vertex] == anchored_core.OUTER else NOBODY
        self._update(np.concatenate([anchor, followers]), into_shell)
        return followers

    def _peel_outskirts(self) -> None:
        anchors = np.array(self._anchors, np.int32)
        self._outskirts = peel_layers(self._csr, max(self._k - 1, 0), anchors, NOBODY)[0]
        self._held = NOBODY
        self._explored = 0

    def _widen_shell(self, anchor: np.ndarray) -> np.ndarray:
        """Who joins the (k-1)-core. Its layers are not redone, so all earlier joiners are held."""
        held = np.concatenate([self._held, anchor])
        count, explored = find_followers(
            self._all_ties, self._k - 1, self._outskirts, held, self._scratch
        )
        joining = self._scratch.found[:count].copy()
        self._held = np.concatenate([held, joining])
        self._explored += explored + len(held)
        # Once repeating the searches has cost about as much as a peel, peel again.
        if self._explored > len(self._outskirts):
            self._peel_outskirts()
        return joining

    def _update(self, into_core: np.ndarray, into_shell: np.ndarray) -> None:
        state = self._shell, self.gain_cache, self._scratch
        update = len(self._anchors) + 1
        anchored_core.update_shell(self._csr, self._k, *state, into_core, into_shell, update)


class _CollapseRounds:
    def __init__(self, graph: Graph, slack: np.ndarray) -> None:
        self._csr = graph.csr
        self._queue = np.empty(graph.n, np.int64)
        self.gain_cache = new_gain_cache(graph.n)
        self.gain_cache.stage[:] = slack >= 0
        # Cascades can add up to n squared. Those that do not fit are evaluated again.
        self._core = collapsed_core.new_core(slack, storage=graph.n + graph.m)
        fragile = np.flatnonzero(slack == 0).astype(np.int32)
        collapsed_core.update_fragile(self._csr, self._core, self.gain_cache, fragile)

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        return collapsed_core.best_collapser(
            self._csr, self._core, self.gain_cache, self._queue, prices, stop
        )

    def commit(self, vertex: int) -> np.ndarray:
        if self._core.slack[vertex] < 0:
            return NOBODY
        return collapsed_core.remove_from_core(self._csr, self._core, self.gain_cache, vertex)


def _neighbours_in(graph: Graph, members: np.ndarray) -> np.ndarray:
    """How many neighbours each vertex has under a mask."""
    reached = graph.csr.indices[np.repeat(members, graph.degrees())]
    return np.bincount(reached, minlength=graph.n)

"""The anchored and the collapsed k-truss, as models for the shared driver."""

from abc import abstractmethod
from contextlib import suppress
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.analysis.budget.model import CachedRounds, Model, Rounds
from explorer.analysis.budget.picks import PickKind, Picks
from explorer.analysis.budget.truss_bounds import AnchorBounds, Bounds, CollapserBounds
from explorer.control import Run, Stopped
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.common.gain_cache import (
    EVALUATIONS,
    NO_VERTEX,
    UNKNOWN,
    Prices,
    new_gain_cache,
)
from explorer.kernels.core.peel import STAYS
from explorer.kernels.truss.change import change, undo
from explorer.kernels.truss.peel import GONE
from explorer.kernels.truss.rounds import (
    best_pick,
    commit_pick,
    list_candidates,
    listed,
    new_trials,
    parts_to_save,
)
from explorer.kernels.truss.state import (
    EDGE,
    FROZEN,
    INSIDE,
    MOVED,
    SIZE,
    VERTEX,
    WORK,
    LiveTruss,
    new_live_truss,
)
from explorer.kernels.truss.triangles import Ties, narrowed, new_finder, tally_triangles
from explorer.rules import NOBODY, Truss
from explorer.rules.amounts import ByVertex
from explorer.rules.truss_peeling import (
    TrussWaves,
    counted_rows,
    edges_among,
    peel_by_level,
    ties_of,
    triangles_needed,
    truss_of,
)


class InitialTruss(NamedTuple):
    """The truss before any pick. It is shared, and each search works on a copy."""

    ties: Ties
    edges: np.ndarray
    vertices: np.ndarray
    critical: np.ndarray
    """The edges that one triangle more, or fewer, would move."""
    layers: np.ndarray
    """The paper's edge layers; for collapsers, the edges of the truss."""
    hull: np.ndarray = NOBODY
    """For anchors, the edges that are in the (k-1)-truss and not in this one."""


class TrussModel(Model):
    baselines = ("hubs", "degree", "support", "pagerank", "betweenness", "random")

    def __init__(self, rule: Truss, kind: PickKind, value: ByVertex | None = None) -> None:
        super().__init__(rule, kind, value)
        self.triangles = rule.triangles
        self.need = triangles_needed(rule.graph, rule.k)
        self._initial: InitialTruss | None = None

    def truss(self, picks: Picks, *, k: int | None = None, run: Run | None = None) -> TrussWaves:
        """The truss under these picks, at this k or another, peeled afresh from the definition."""
        chosen = self.kind.vertices(picks)
        anchors, removed = (chosen, NOBODY) if self.kind.grows else (NOBODY, chosen)
        k = self.k if k is None else k
        return truss_of(self.graph, k, anchors, removed, self.triangles, run=run)

    @cached_property
    def before(self) -> np.ndarray:
        return self.inside(()) if self._initial is None else self._initial.vertices["inside"].copy()

    def initial(self, run: Run) -> InitialTruss:
        """Raises `Stopped` if the run stops before this is first known."""
        if self._initial is None:
            self._initial = self._find_initial(run)
        return self._initial

    def live(self, run: Run) -> LiveTruss:
        ties, edges, vertices, *_ = self.initial(run)
        return new_live_truss(ties, self.need, self.kind.grows, edges, vertices)

    def start(self, run: Run) -> Rounds:
        try:
            return TrussRounds(self, run)
        except Stopped:
            return _NoRounds()

    def ranking(self, baseline: str, seed: int, run: Run) -> np.ndarray:
        """The paper's Deg and Sup: by edges or triangles on the layers, and then by degree."""
        if baseline not in ("degree", "support"):
            return super().ranking(baseline, seed, run)
        ties, *_, layers, _ = self.initial(run)
        weights = counted_rows(ties, layers, run)[1][layers] if baseline == "support" else None
        degree = sum_at_ends(ties, layers)
        order = np.lexsort((-self.graph.degrees(), -degree, -sum_at_ends(ties, layers, weights)))
        return order if self.kind.grows else order[self.before[order]]

    @abstractmethod
    def bounds(self, truss: LiveTruss, run: Run) -> Bounds: ...

    @abstractmethod
    def _find_initial(self, run: Run) -> InitialTruss: ...


class AnchoredTruss(TrussModel):
    counts_picks = True
    funnel = (
        ("on_layers", "On the edge layers"),
        ("near_critical", "Near a tie one triangle short"),
        ("evaluated", "Evaluated"),
    )

    def bounds(self, truss: LiveTruss, run: Run) -> Bounds:
        ties, initial_edges, *_, hull = self.initial(run)

        def wider() -> LiveTruss:
            edges = initial_edges.copy()
            edges["rank"][hull] = INSIDE
            inside = np.flatnonzero(edges["rank"] == INSIDE).astype(np.int32)
            edges["count"][inside] = counted_rows(ties, inside, run)[1][inside]
            return new_live_truss(ties, self.need - 1, True, edges, _vertices_of(ties, inside))

        return AnchorBounds(truss, len(hull), wider, run)

    def _find_initial(self, run: Run) -> InitialTruss:
        """Peel the weakest edges first, so that only those of the (k-1)-hull can be critical."""
        ties = ties_of(self.graph, self.triangles)
        # An edge at a vertex with fewer neighbours is not even in the (k-1)-truss.
        possible = edges_among(ties, self.graph.degrees() >= self.need)
        peeling, numbers = peel_by_level(ties, possible, self.need, run)
        gone = peeling.order[: peeling.totals[GONE]]
        inside = np.flatnonzero(peeling.wave == STAYS)

        edges = np.zeros(self.graph.m, EDGE)
        rank, count = edges["rank"], edges["count"]
        rank[:], count[:] = np.arange(self.graph.m), -FROZEN
        rank[gone], count[gone] = np.arange(1, len(gone) + 1) << 32, ~peeling.support[gone]
        rank[inside], count[inside] = INSIDE, peeling.support[inside]

        hull = np.flatnonzero(numbers == self.need + 1).astype(np.int32)
        beside_hull = np.zeros(self.graph.m, np.int32)
        tally_triangles(ties, new_finder(ties), hull, beside_hull, run.stop)
        if run.stop[0]:
            raise Stopped
        beside_hull[inside], beside_hull[hull] = 0, 1
        layers = np.flatnonzero(beside_hull).astype(np.int32)
        critical = hull[count[hull] == self.need - 1]
        return InitialTruss(ties, edges, _vertices_of(ties, inside), critical, layers, hull)


class CollapsedTruss(TrussModel):
    funnel = (
        ("in_truss", "In the truss"),
        ("near_critical", "Near a tie with no spare triangle"),
        ("evaluated", "Not a follower: evaluated"),
    )

    def bounds(self, truss: LiveTruss, run: Run) -> Bounds:
        return CollapserBounds(truss)

    def _find_initial(self, run: Run) -> InitialTruss:
        truss = truss_of(self.graph, self.k, triangles=self.triangles, run=run)
        inside = np.flatnonzero(truss.edges).astype(np.int32)
        ties = narrowed(ties_of(self.graph, self.triangles), inside)
        edges = np.zeros(self.graph.m, EDGE)
        edges["rank"][inside], edges["count"][inside] = INSIDE, truss.support[inside]
        critical = inside[truss.support[inside] == self.need]
        return InitialTruss(ties, edges, _vertices_of(ties, inside), critical, inside)


class TrussRounds(CachedRounds):
    def __init__(self, model: TrussModel, run: Run) -> None:
        graph, initial = model.graph, model.initial(run)
        self._truss = model.live(run)
        self._trials = new_trials(graph.n, graph.m)
        self._bounds = model.bounds(self._truss, run)
        self.gain_cache = new_gain_cache(graph.n)
        self.gain_cache.stage[:] = sum_at_ends(initial.ties, initial.layers) > 0
        # Where ties need no triangle, a collapser takes followers by its own ties alone.
        by_own_ties = not model.kind.grows and model.need == 0
        self.gain_cache.gain[:] = np.where(by_own_ties & initial.vertices["inside"], UNKNOWN, 0)
        list_candidates(self._truss, self._trials, self.gain_cache, initial.critical, run.stop)

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        truss, candidates, cap = self._truss, listed(self._trials), self._trials.cap
        vertices, counters = truss.vertices, self.gain_cache.counters
        may_be_picked = ~vertices["picked"] if truss.anchoring else vertices["inside"]
        unknown = candidates[(self.gain_cache.gain[candidates] == UNKNOWN)]
        unknown = unknown[may_be_picked[unknown] & (prices.cost[unknown] <= prices.left)]
        cap[candidates] = STAYS
        if not self._bounds.pay(len(unknown)):
            trials, work = int(counters[EVALUATIONS]), int(truss.totals[WORK])
            best = best_pick(truss, self._trials, self.gain_cache, prices, stop)
            self._bounds.note_trials(counters[EVALUATIONS] - trials, truss.totals[WORK] - work)
            return best
        with suppress(Stopped):
            cap[unknown] = self._bounds.of(unknown, prices, stop)
        # With the most promising first, hardly any other is tried.
        promise = cap[candidates] / prices.cost[candidates]
        candidates[:] = candidates[np.lexsort((candidates, -promise))]
        return best_pick(truss, self._trials, self.gain_cache, prices, stop)

    def commit(self, vertex: int) -> np.ndarray:
        truss = self._truss
        if not (truss.anchoring or truss.vertices[vertex]["inside"]):
            return NOBODY
        commit_pick(truss, self._trials, self.gain_cache, int(vertex), new_stop_flag())
        moved = truss.moved[: truss.totals[MOVED]]
        return moved[moved != vertex]

    def best_after(
        self, vertex: int, prices: Prices, stop: np.ndarray
    ) -> tuple[int, int, np.ndarray]:
        """If ``vertex`` were picked: greedy's next pick, the size with both, and who is inside."""
        truss, parts = self._truss, parts_to_save(self._trials, self.gain_cache)
        saved = [part.copy() for part in parts]
        ticket = commit_pick(truss, self._trials, self.gain_cache, vertex, stop)
        self._trials.cap[:] = STAYS
        best = best_pick(truss, self._trials, self.gain_cache, prices, stop)
        best = NO_VERTEX if stop[0] else best
        size, inside = int(truss.totals[SIZE]), truss.vertices["inside"].copy()
        if best != NO_VERTEX:
            trial = change(truss, best, True, stop)
            size = int(truss.totals[SIZE])
            undo(truss, best, trial, stop)
        undo(truss, vertex, ticket, stop)
        for part, was in zip(parts, saved, strict=True):
            part[:] = was
        return best, size, inside


class _NoRounds(Rounds):
    """For a run that stopped while the truss was being found, and so makes no pick."""

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        return NO_VERTEX

    def commit(self, vertex: int) -> np.ndarray:
        raise Stopped


def sum_at_ends(ties: Ties, edges: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """How many of some edges each vertex has, or their total weight."""
    n = len(ties.indptr) - 1
    return np.bincount(ties.tail[edges], weights, n) + np.bincount(ties.head[edges], weights, n)


def _vertices_of(ties: Ties, inside: np.ndarray) -> np.ndarray:
    vertices = np.zeros(len(ties.indptr) - 1, VERTEX)
    vertices["degree"] = sum_at_ends(ties, inside)
    vertices["inside"] = vertices["degree"] > 0
    return vertices

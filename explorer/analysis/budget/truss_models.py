"""The anchored and the collapsed k-truss, as models for the shared driver."""

from abc import abstractmethod
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from explorer.analysis.budget.model import Model, Picks, Rounds
from explorer.analysis.control import Run, Stopped
from explorer.analysis.cores import NOBODY
from explorer.analysis.trusses import (
    Truss,
    counted_rows,
    edges_among,
    peel_by_level,
    ties_of,
    triangles_needed,
    truss_of,
    why_no_truss,
)
from explorer.graph import Graph
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.common.gain_cache import NO_VERTEX, UNKNOWN, Prices, new_gain_cache
from explorer.kernels.core.peel import STAYS
from explorer.kernels.truss.change import change, undo
from explorer.kernels.truss.peel import GONE
from explorer.kernels.truss.rounds import (
    best_pick,
    commit_pick,
    list_candidates,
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
    LiveTruss,
    new_live_truss,
)
from explorer.kernels.truss.triangles import Ties, narrowed, new_finder, tally_triangles


class Opening(NamedTuple):
    """The truss before any pick. It is shared, and each search works on a copy."""

    ties: Ties
    edges: np.ndarray
    vertices: np.ndarray
    critical: np.ndarray
    """The edges that one triangle more, or fewer, would move."""
    layers: np.ndarray
    """The paper's edge layers; for collapsers, the edges of the truss."""


class TrussModel(Model):
    structure = "truss"
    baselines = ("degree", "support", "random")

    def __init__(self, graph: Graph, k: int, triangles: str | None = None) -> None:
        super().__init__(graph, k)
        self.triangles = triangles
        self.need = triangles_needed(graph, k)
        self._opening: Opening | None = None

    def options(self) -> dict[str, Any]:
        return {"triangles": self.triangles} if self.triangles else {}

    def truss(self, picks: Picks, *, k: int | None = None, run: Run | None = None) -> Truss:
        """The truss under these picks, peeled afresh from the definition."""
        chosen = np.array(picks, np.int32)
        anchors, removed = (chosen, NOBODY) if self.action == "anchor" else (NOBODY, chosen)
        k = self.k if k is None else k
        return truss_of(self.graph, k, anchors, removed, self.triangles, run=run)

    def inside(self, picks: Picks) -> np.ndarray:
        return self.truss(picks).vertices

    @cached_property
    def before(self) -> np.ndarray:
        return self.inside(()) if self._opening is None else self._opening.vertices["inside"].copy()

    def opening(self, run: Run) -> Opening:
        """Raises `Stopped` if the run stops before this is first known."""
        if self._opening is None:
            self._opening = self._open(run)
        return self._opening

    def live(self, run: Run) -> LiveTruss:
        ties, edges, vertices, *_ = self.opening(run)
        return new_live_truss(ties, self.need, self.action == "anchor", edges, vertices)

    def start(self, run: Run) -> Rounds:
        try:
            return TrussRounds(self, run)
        except Stopped:
            return _NoRounds(self.graph.n)

    def ranking(self, baseline: str, run: Run) -> np.ndarray:
        """The paper's Deg and Sup: by edges or triangles on the layers, and then by degree."""
        try:
            ties, *_, layers = self.opening(run)
            weights = counted_rows(ties, layers, run)[1][layers] if baseline == "support" else None
        except Stopped:
            return NOBODY
        degree = sum_at_ends(ties, layers)
        order = np.lexsort((-self.graph.degrees(), -degree, -sum_at_ends(ties, layers, weights)))
        return order[self.eligible()[order]]

    @abstractmethod
    def _open(self, run: Run) -> Opening: ...


class AnchoredTruss(TrussModel):
    function = "anchored_truss"
    action = "anchor"
    counts_picks = True
    funnel = (
        ("on_layers", "On the edge layers"),
        ("near_critical", "Near a tie one triangle short"),
        ("evaluated", "Evaluated"),
    )

    def eligible(self) -> np.ndarray:
        return np.ones(self.graph.n, np.bool_)

    def why_nobody(self) -> str | None:
        if not self.graph.m:
            return why_no_truss(self.graph)
        if self.k <= 2:
            return f"the {self.k}-truss holds every tie already; anchors help only from k=4"
        if self.k == 3:
            return (
                "a tie in the 3-truss needs one triangle, and so does the tie of an anchor; "
                "anchors help only from k=4"
            )
        if self.before.all():
            return f"everyone is in the {self.k}-truss already"
        if int(self.graph.degrees()[~self.before].max()) < self.k - 1:
            empty = not self.before.any()
            depth = f", and {why_no_truss(self.graph, self.triangles)}" if empty else ""
            return f"nobody outside the {self.k}-truss has {self.k - 1} or more friends{depth}"
        return None

    def _open(self, run: Run) -> Opening:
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
        return Opening(ties, edges, _vertices_of(ties, inside), critical, layers)


class CollapsedTruss(TrussModel):
    function = "collapsed_truss"
    action = "collapse"
    funnel = (
        ("in_truss", "In the truss"),
        ("near_critical", "Near a tie with no spare triangle"),
        ("evaluated", "Not a follower: evaluated"),
    )

    def eligible(self) -> np.ndarray:
        return self.before

    def why_nobody(self) -> str | None:
        if self.before.any():
            return None
        return f"the {self.k}-truss is empty, as {why_no_truss(self.graph, self.triangles)}"

    def _open(self, run: Run) -> Opening:
        truss = truss_of(self.graph, self.k, triangles=self.triangles, run=run)
        inside = np.flatnonzero(truss.edges).astype(np.int32)
        ties = narrowed(ties_of(self.graph, self.triangles), inside)
        edges = np.zeros(self.graph.m, EDGE)
        edges["rank"][inside], edges["count"][inside] = INSIDE, truss.support[inside]
        critical = inside[truss.support[inside] == self.need]
        return Opening(ties, edges, _vertices_of(ties, inside), critical, inside)


class TrussRounds:
    def __init__(self, model: TrussModel, run: Run) -> None:
        graph, opening = model.graph, model.opening(run)
        self._truss = model.live(run)
        self._trials = new_trials(graph.n, graph.m)
        self.gain_cache = new_gain_cache(graph.n)
        self.gain_cache.stage[:] = sum_at_ends(opening.ties, opening.layers) > 0
        # Where ties need no triangle, a collapser takes followers by its own ties alone.
        by_own_ties = model.action == "collapse" and model.need == 0
        self.gain_cache.gain[:] = np.where(by_own_ties & opening.vertices["inside"], UNKNOWN, 0)
        list_candidates(self._truss, self._trials, self.gain_cache, opening.critical, run.stop)

    def best(self, prices: Prices, stop: np.ndarray) -> int:
        return best_pick(self._truss, self._trials, self.gain_cache, prices, stop)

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
        best = NO_VERTEX if stop[0] else self.best(prices, stop)
        size, inside = int(truss.totals[SIZE]), truss.vertices["inside"].copy()
        if best != NO_VERTEX:
            trial = change(truss, best, True, stop)
            size = int(truss.totals[SIZE])
            undo(truss, best, trial, stop)
        undo(truss, vertex, ticket, stop)
        for part, was in zip(parts, saved, strict=True):
            part[:] = was
        return best, size, inside


class _NoRounds:
    """For a run that stopped while the truss was being found, and so makes no pick."""

    def __init__(self, n: int) -> None:
        self.gain_cache = new_gain_cache(n)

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

"""The rule of a k-truss: a tie needs k-2 triangles, and a vertex needs a tie."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from explorer.checks import check_choice, check_whole
from explorer.control import Run
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.kernels.core.peel import STAYS
from explorer.rules.rule import NOBODY, Peeled, Rule, weights_caveat
from explorer.rules.threshold import Threshold
from explorer.rules.truss_peeling import ties_of, truss_of, vertex_truss_array
from explorer.words import counted, verb

TRIANGLE_KINDS = ("cycle", "flow")


def check_triangles(graph: Graph, triangles: Any) -> str | None:
    if triangles is None:
        return None
    check_choice("triangles", triangles, TRIANGLE_KINDS)
    if not graph.directed:
        raise InputError(
            f"triangles={triangles!r} needs a directed graph, and this one is undirected.",
            in_python="Leave triangles out, or load the graph with directed=True.",
        )
    return triangles


class Truss(Rule):
    """An anchor's ties need only one triangle. Any other vertex then needs k-1 ties."""

    noun = "truss"
    switch: ClassVar[dict[str, Any]] = {"truss": True}
    peels_ties = True
    least_k = 3
    least_k_to_grow = 4
    peeling_cost = 15
    meaning = "Each tie needs to be in k-2 triangles"

    def __init__(self, graph: Graph, k: int, triangles: str | None = None) -> None:
        super().__init__(graph, check_whole("k", k))
        self.triangles = check_triangles(graph, triangles)

    def options(self) -> dict[str, Any]:
        return {"triangles": self.triangles} if self.triangles else {}

    @property
    def is_directed(self) -> bool:
        return self.triangles is not None

    def peel(
        self,
        anchors: np.ndarray = NOBODY,
        removed: np.ndarray = NOBODY,
        *,
        all_waves: bool = False,
        run: Run | None = None,
    ) -> PeeledTies:
        truss = truss_of(
            self.graph, self.k, anchors, removed, self.triangles, all_waves=all_waves, run=run
        )
        return PeeledTies(self, anchors, truss.vertex_wave, truss.edge_wave)

    def depths(self, run: Run | None = None) -> np.ndarray:
        return vertex_truss_array(self.graph, self.triangles, run)

    # Bounds.

    def looser(self) -> Threshold:
        return Threshold(self.graph, max(self.k - 1, 0))

    def could_stay(self) -> np.ndarray:
        return self.graph.degrees() >= self.usual_need

    def spare_ties(self, peeled: Peeled, vertices: np.ndarray) -> np.ndarray:
        """An insider counts its ties that hold, and an outsider its neighbours inside."""

        def ties(v: int) -> int:
            waves = peeled.waves_around(v) if peeled.inside[v] else Peeled.waves_around(peeled, v)
            return int(np.count_nonzero(waves == STAYS))

        return np.array([ties(v) for v in vertices.tolist()], np.int64) - self.usual_need

    @property
    def usual_need(self) -> int:
        return min(max(self.k - 1, 1), self.graph.n + 1)

    # Words.

    def requirement(self) -> str:
        one = self.graph.naming.one
        one = "a person" if one == "person" else f"each {one}"
        return f"To hold, a tie needs {self._triangles}; to stay, {one} needs a tie."

    @property
    def k_label(self) -> str:
        return "Tie strength, k"

    def k_hint(self) -> str:
        support = self._triangle if self.triangles else f"mutual {self.graph.naming.friend}"
        return f"A tie needs k-2 = {counted(max(self.k - 2, 0), support)}."

    def caveat(self) -> str:
        return weights_caveat(self.graph, "A truss")

    def why_empty(self) -> str:
        if not self.graph.m:
            return "the graph has no edges"
        kind = f"{self.triangles} " if self.triangles else ""
        return f"the deepest {kind}truss has k={self.depths().max()}"

    def why_none_can_join(self, inside: np.ndarray) -> str | None:
        if not self.graph.m:
            return self.why_empty()
        if self.k <= 2:
            return f"the {self.name} holds every tie already; anchors help only from k=4"
        if self.k == 3:
            return (
                "a tie in the 3-truss needs one triangle, and so does the tie of an anchor; "
                "anchors help only from k=4"
            )
        if inside.all() or (self.could_stay() & ~inside).any():
            return super().why_none_can_join(inside)
        naming, depth = self.graph.naming, "" if inside.any() else f", and {self.why_empty()}"
        enough = f"{self.k - 1} or more {naming.friend}s"
        return f"{naming.nobody} outside the {self.name} has {enough}{depth}"

    def amount(self, vertex: int, holds: np.ndarray) -> str:
        return counted(int(np.count_nonzero(holds)), "tie")

    @property
    def anchor_effect(self) -> str:
        return f"each of its ties needs only 1 {self._triangle}"

    def about_needless_anchor(self, vertex: int, after: Peeled) -> str:
        return f"Anchor: would stay anyway, but now each tie needs only 1 {self._triangle}."

    def reason(self, vertex: int, before: Peeled, after: Peeled, collapses: bool) -> str:
        was_in, is_in = before.inside[vertex], after.inside[vertex]
        had, has = (int((side.waves_around(vertex) == STAYS).sum()) for side in (before, after))
        if is_in:
            each = f"each in at least {self._triangles}"
            if len(after.anchors) and self.k > 3:
                each += " (1 with an anchor)"
            if not was_in:
                return f"Stays thanks to the anchors, who save {counted(has, 'tie')}, {each}."
            change = f" Lost {had - has:,}." if has < had else ""
            change += f" The anchors saved {has - had:,} of them." if has > had else ""
            return f"Stays: has {self.held(vertex, after)}, {each}.{change}"
        side = before if collapses and not was_in else after
        waves, needed = np.sort(side.waves_around(vertex))[::-1], max(self.k - 1, 1)
        of_needed = f"of the {counted(needed, 'tie')} it needs"
        if len(waves) < needed:
            return f"Outside: has {len(waves):,} {of_needed}."
        fatal = waves[needed - 1]
        left = f"{np.count_nonzero(waves > fatal):,} {of_needed}"
        if fatal == 0 and was_in:
            return f"Leaves: without the removed, has {left}. Had {had:,} before."
        if fatal == 0:
            naming = self.graph.naming
            return (
                f"Outside: too few of its {naming.friend}s have {naming.friends(needed)} who stay."
            )
        weak = f"a tie needs {self._triangles}, and once the weak ones are gone it has {left}"
        return f"Leaves: {weak}. Had {had:,} before." if was_in else f"Outside: {weak}."

    def departure(self, who: str, count: int, ties: int, is_first: bool, anchored: bool) -> str:
        cause = f"too few {self._triangle}s{', or an end with too few ties' * anchored}"
        breaking = f"{counted(ties, 'tie')} {verb('break', ties)}, having {cause}."
        leaving = f"{who} {verb('have', count)} no tie left and {verb('leave', count)}."
        return " ".join([breaking] * bool(ties) + [leaving] * bool(count))

    def rescue(self, who: str, count: int, ties: int) -> str:
        held = (
            f"{counted(ties, 'tie')} would have broken here, "
            f"but now {verb('have', ties)} enough triangles."
        )
        return " ".join([held] * bool(ties) + [super().rescue(who, count, ties)] * bool(count))

    @property
    def _triangle(self) -> str:
        return f"{self.triangles} triangle" if self.triangles else "triangle"

    @property
    def _triangles(self) -> str:
        return counted(max(self.k - 2, 0), self._triangle)


@dataclass(frozen=True, eq=False)
class PeeledTies(Peeled):
    """A peeling in which each tie has a wave of its own."""

    edge_wave: np.ndarray
    """In the order of `Graph.ends`."""

    def extent(self) -> str:
        ties = int(np.count_nonzero(self.edge_wave == STAYS))
        return f"{super().extent()} and {counted(ties, 'tie')}"

    def tie_waves(self, ties: np.ndarray) -> np.ndarray:
        graph = self.rule.graph
        numbered = ties_of(graph)
        keys = graph.remember(
            "edge keys", lambda: numbered.tail.astype(np.int64) * graph.n + numbered.head
        )
        wanted = ties.min(axis=1).astype(np.int64) * graph.n + ties.max(axis=1)
        return self.edge_wave[np.searchsorted(keys, wanted)]

    def waves_around(self, vertex: int) -> np.ndarray:
        ties = ties_of(self.rule.graph)
        return self.edge_wave[ties.edge[ties.indptr[vertex] : ties.indptr[vertex + 1]]]

    def breaks_by_wave(self) -> np.ndarray:
        return np.bincount(self.edge_wave[self.edge_wave != STAYS])

    def changed_ties(self, other: Peeled) -> np.ndarray:
        assert isinstance(other, PeeledTies)
        ties = ties_of(self.rule.graph)
        changed = (self.edge_wave == STAYS) != (other.edge_wave == STAYS)
        return np.column_stack([ties.tail[changed], ties.head[changed]])

    def subgraph(self, notes: list[str]) -> Graph:
        graph = self.rule.graph
        return graph.subgraph(self.inside, (self.edge_wave == STAYS)[ties_of(graph).edge], notes)

    def without(self, removed: np.ndarray, run: Run | None = None) -> PeeledTies:
        holds, stays = self.edge_wave == STAYS, np.int32(STAYS)
        wave, edge_wave = self.inside * stays, holds * stays
        if len(removed):
            renumbered = np.cumsum(self.inside, dtype=np.int32) - 1
            picks = renumbered[self.anchors], renumbered[removed[self.inside[removed]]]
            part = self.rule.on(self.subgraph([])).peel(*picks, all_waves=True, run=run)
            assert isinstance(part, PeeledTies)
            wave[self.inside], edge_wave[holds] = part.wave, part.edge_wave
        return PeeledTies(self.rule, self.anchors, wave, edge_wave)

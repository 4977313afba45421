"""One view of peeling for both cores and trusses: the wave in which each vertex and tie leaves."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np

from explorer.analysis.budget.model import Model
from explorer.analysis.cores import NOBODY, core_waves, deepest_core, why_no_core
from explorer.analysis.trusses import deepest_truss, ties_of, truss_of, why_no_truss
from explorer.graph import Graph
from explorer.kernels.core.peel import STAYS


class Rule(NamedTuple):
    """What it takes to stay: k friends, or ties that are each in k-2 triangles."""

    graph: Graph
    k: int
    truss: bool = False
    triangles: str | None = None

    @classmethod
    def of(cls, model: Model) -> Rule:
        is_truss = model.structure == "truss"
        return cls(model.graph, model.k, is_truss, model.options().get("triangles"))

    @property
    def name(self) -> str:
        return f"{self.k}-{self.structure}"

    @property
    def structure(self) -> str:
        return "truss" if self.truss else "core"

    @property
    def triangle(self) -> str:
        return f"{self.triangles} triangle" if self.triangles else "triangle"

    def deepest(self) -> int:
        return deepest_truss(self.graph, self.triangles) if self.truss else deepest_core(self.graph)

    def why_empty(self) -> str:
        return why_no_truss(self.graph, self.triangles) if self.truss else why_no_core(self.graph)

    def peel(
        self, anchors: np.ndarray = NOBODY, removed: np.ndarray = NOBODY, all_waves: bool = False
    ) -> Peeled:
        """Without ``all_waves``, ties that plainly cannot be in a truss leave in wave 0."""
        if not self.truss:
            return Peeled(self, anchors, core_waves(self.graph, self.k, anchors, removed))
        truss = truss_of(self.graph, self.k, anchors, removed, self.triangles, all_waves=all_waves)
        return Peeled(self, anchors, truss.vertex_wave, truss.edge_wave)

    def plain(self) -> Peeled:
        """The peeling with no picks. The latest is kept, as every click on a picture needs it."""
        latest: dict[tuple[object, ...], Peeled] = self.graph.remember("latest peeling", dict)
        peeled = latest.get(self[1:])
        if peeled is None:
            peeled = self.peel()
            latest.clear()
            latest[self[1:]] = peeled
        return peeled


@dataclass(frozen=True)
class Peeled:
    """Waves count from 1. What is gone from the start has 0, and what never leaves `STAYS`."""

    rule: Rule
    anchors: np.ndarray
    wave: np.ndarray
    edge_wave: np.ndarray | None = None
    """For a truss, in the order of `Graph.ends`. In a core a tie leaves with its first end."""

    @cached_property
    def inside(self) -> np.ndarray:
        return self.wave == STAYS

    @cached_property
    def size(self) -> int:
        return int(np.count_nonzero(self.inside))

    def tie_waves(self, ties: np.ndarray) -> np.ndarray:
        """The wave of each row (u, v), which must be an edge."""
        u, v = ties.T
        if self.edge_wave is None:
            return np.minimum(self.wave[u], self.wave[v])
        graph = self.rule.graph
        numbered = ties_of(graph)
        keys = graph.remember(
            "edge keys", lambda: numbered.tail.astype(np.int64) * graph.n + numbered.head
        )
        wanted = np.minimum(u, v).astype(np.int64) * graph.n + np.maximum(u, v)
        return self.edge_wave[np.searchsorted(keys, wanted)]

    def waves_around(self, vertex: int) -> np.ndarray:
        """When a vertex loses each friend (in a core) or each tie (in a truss)."""
        csr = self.rule.graph.csr
        row = slice(csr.indptr[vertex], csr.indptr[vertex + 1])
        if self.edge_wave is None:
            return self.wave[csr.indices[row]]
        return self.edge_wave[ties_of(self.rule.graph).edge[row]]

    def without(self, removed: np.ndarray) -> Peeled:
        """Remove some vertices from what stayed. Waves are then the rounds of the collapse."""
        rule, graph = self.rule, self.rule.graph
        if not len(removed):
            stays = np.int32(STAYS)
            edges = None if self.edge_wave is None else (self.edge_wave == STAYS) * stays
            return Peeled(rule, self.anchors, self.inside * stays, edges)
        if self.edge_wave is None:
            gone = ~self.inside
            gone[removed] = True
            return rule.peel(self.anchors, np.flatnonzero(gone).astype(np.int32))
        edges = self.edge_wave == STAYS
        rest = graph.subgraph(self.inside, edges[ties_of(graph).edge])
        renumbered = np.cumsum(self.inside, dtype=np.int32) - 1
        part = rule._replace(graph=rest).peel(
            renumbered[self.anchors], renumbered[removed[self.inside[removed]]], all_waves=True
        )
        wave, edge_wave = np.zeros_like(self.wave), np.zeros_like(self.edge_wave)
        wave[self.inside], edge_wave[edges] = part.wave, part.edge_wave
        return Peeled(rule, self.anchors, wave, edge_wave)

"""What every rule for who stays must supply, and the outcome of peeling by one."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cached_property
from typing import Any, ClassVar, Self

import numpy as np

from explorer.control import Run
from explorer.graph import Graph
from explorer.kernels.core.peel import STAYS
from explorer.words import verb

NOBODY = np.empty(0, np.int32)
NO_TIES = np.empty((0, 2), np.int32)


def weights_caveat(graph: Graph, subject: str) -> str:
    """For a model that cannot weigh ties: a sentence that says so, if the graph has weights."""
    return f"{subject} counts ties, whatever their weights." if graph.has_weights else ""


class Rule(ABC):
    """What it takes to stay, on one graph at one k. Vertices are indices, and sets are masks.

    A rule must be monotone: whoever stays among some vertices also stays among more. A subclass
    gives `noun`, `peel` and `requirement`. The rest is right for any rule, and is overridden for
    tighter bounds and more exact words.
    """

    noun: ClassVar[str]
    """What those who stay are called together, such as "core"."""
    switch: ClassVar[dict[str, Any]] = {}
    """The arguments by which `rule_for` tells this class from the others."""
    peels_ties: ClassVar[bool] = False
    """Whether a tie can break while both its ends stay."""
    least_k: ClassVar[int] = 1
    """The least k at which anyone with a tie can leave."""
    least_k_to_grow: ClassVar[int] = 0
    """Below this k, anchors cannot help."""
    peeling_cost: ClassVar[int] = 1
    """About how many peelings of a k-core take as long as one by this rule."""
    meaning: ClassVar[str] = ""
    """The rule in a few words, for the control that chooses it."""

    def __init__(self, graph: Graph, k: Any) -> None:
        self.graph = graph
        self.k = k
        """As the user gave it."""
        self._plain: Peeled | None = None

    def options(self) -> dict[str, Any]:
        """The constructor's arguments after k, less those at their defaults."""
        return {}

    def arguments(self) -> dict[str, Any]:
        return {"k": self.k, **self.options()}

    @property
    def is_directed(self) -> bool:
        """Whether the direction of a tie matters."""
        return False

    @property
    def own_ks(self) -> np.ndarray | None:
        """Each vertex's k, if they differ."""
        return None

    def at(self, k: Any) -> Self:
        return type(self)(self.graph, k, **self.options())

    def on(self, graph: Graph) -> Self:
        """The same needs on a graph with the same vertices and other ties."""
        return type(self)(graph, self.k, **self.options())

    # Who stays.

    @abstractmethod
    def peel(
        self,
        anchors: np.ndarray = NOBODY,
        removed: np.ndarray = NOBODY,
        *,
        all_waves: bool = False,
        run: Run | None = None,
    ) -> Peeled:
        """Let those who lack support leave, wave by wave. The two int32 lists share no vertex.

        Without ``all_waves``, what plainly cannot stay may be put in wave 0. A slow rule raises
        `Stopped` if ``run`` stops.
        """

    def inside(self, anchors: np.ndarray = NOBODY, removed: np.ndarray = NOBODY) -> np.ndarray:
        return self.peel(anchors, removed).inside

    def plain(self, run: Run | None = None) -> Peeled:
        """The peeling with no picks, which is kept."""
        if self._plain is None:
            self._plain = self.peel(run=run)
        return self._plain

    def depths(self, run: Run | None = None) -> np.ndarray:
        """The largest k at which each vertex stays."""
        depths = np.zeros(self.graph.n, np.int64)
        for k in range(1, self.graph.n + 1):
            inside = self.at(k).plain(run).inside
            if not inside.any():
                break
            depths[inside] = k
        return depths

    def k_values(self, grows: bool, run: Run | None = None) -> np.ndarray:
        """Two or more values of k worth offering, evenly spaced. Anchors can reach one deeper."""
        deepest = int(self.depths(run).max(initial=0))
        return np.arange(self.least_k, max(deepest + grows, self.least_k + 1) + 1)

    def k_range(self, grows: bool, run: Run | None = None) -> tuple[Any, Any]:
        ks = self.k_values(grows, run)
        return ks[0].item(), ks[-1].item()

    # Bounds.

    def looser(self) -> Rule | None:
        """A simpler rule that keeps everyone whom this one keeps, to compare answers with."""
        return None

    def could_stay(self) -> np.ndarray:
        """A mask that holds everyone who could follow some anchors."""
        return np.ones(self.graph.n, np.bool_)

    def spare_ties(self, peeled: Peeled, vertices: np.ndarray) -> np.ndarray:
        """About how many ties each of some vertices could lose and stay. Negative for a lack."""
        return np.where(peeled.inside[vertices], 0, -1)

    @property
    def usual_need(self) -> int:
        """About how many ties a vertex needs."""
        return 1

    # Words.

    @property
    def name(self) -> str:
        return f"{self.k}-{self.noun}"

    @abstractmethod
    def requirement(self) -> str:
        """The rule as a sentence for a student."""

    @property
    def k_label(self) -> str:
        return "k"

    def k_hint(self) -> str:
        """A sentence to stand under the control for k, if its label does not say all."""
        return ""

    def caveat(self) -> str:
        """A sentence about what the rule passes over in this graph, if there is any such thing."""
        return ""

    def why_empty(self) -> str:
        """A clause that says why nobody stays without picks."""
        return "no group meets the rule" if self.graph.n else "the graph is empty"

    def why_none_can_join(self, inside: np.ndarray) -> str | None:
        """A clause that says why no anchors at all can bring a follower, if that is plain."""
        if not self.graph.n:
            return self.why_empty()
        everyone = self.graph.naming.everyone
        return f"{everyone} is in the {self.name} already" if inside.all() else None

    def why_none_can_leave(self, inside: np.ndarray) -> str | None:
        """Likewise for collapsers."""
        return None if inside.any() else f"the {self.name} is empty, as {self.why_empty()}"

    def amount(self, vertex: int, holds: np.ndarray) -> str:
        """A vertex's support, such as "3 friends", over the ties under a mask of its row."""
        return self.graph.naming.friends(int(np.count_nonzero(holds)))

    def held(self, vertex: int, peeled: Peeled) -> str:
        """Such as "3 friends in the 5-core"."""
        return f"{self.amount(vertex, peeled.waves_around(vertex) == STAYS)} in the {self.name}"

    @property
    def anchor_effect(self) -> str:
        """Ends the sentence "An anchor stays whatever happens, and ..."."""
        return f"counts as a {self.graph.naming.friend}"

    def about_needless_anchor(self, vertex: int, after: Peeled) -> str:
        return f"Anchor: would stay anyway, and has {self.held(vertex, after)}."

    def reason(self, vertex: int, before: Peeled, after: Peeled, collapses: bool) -> str:
        """Why a vertex that is no pick stays or leaves, in a sentence or two."""
        was_in, is_in = before.inside[vertex], after.inside[vertex]
        if is_in:
            thanks = "" if was_in else " thanks to the picks"
            return f"Stays{thanks}: has {self.held(vertex, after)}."
        if was_in:
            return f"Leaves in round {after.wave[vertex]:,}. {self.requirement()}"
        return f"Outside. {self.requirement()}"

    def departure(self, who: str, count: int, ties: int, is_first: bool, anchored: bool) -> str:
        """The caption of a wave in which ``count`` vertices leave and ``ties`` break by themselves.

        ``is_first`` is for the first wave of the whole graph, when nothing has been lost yet.
        """
        now = "" if is_first else "now "
        return f"{who} {now}{verb('lack', count)} support and {verb('leave', count)}."

    def rescue(self, who: str, count: int, ties: int) -> str:
        """The caption of a wave in which anchors save ``count`` vertices and ``ties`` ties."""
        return f"{who} would have left here, but now {verb('stay', count)}."


@dataclass(frozen=True, eq=False)
class Peeled:
    """Waves count from 1. What is gone from the start has 0, and what never leaves `STAYS`.

    A tie leaves with its first end, unless a subclass says otherwise.
    """

    rule: Rule
    anchors: np.ndarray
    wave: np.ndarray

    @cached_property
    def inside(self) -> np.ndarray:
        return self.wave == STAYS

    @cached_property
    def size(self) -> int:
        return int(np.count_nonzero(self.inside))

    def extent(self) -> str:
        """What stays, such as "12 people"."""
        return self.rule.graph.naming.count(self.size)

    def tie_waves(self, ties: np.ndarray) -> np.ndarray:
        """The wave of each row (u, v), which must be an edge."""
        return np.minimum(self.wave[ties[:, 0]], self.wave[ties[:, 1]])

    def waves_around(self, vertex: int) -> np.ndarray:
        """When a vertex loses the support of each slot of its row."""
        indptr, indices = self.rule.graph.csr
        return self.wave[indices[indptr[vertex] : indptr[vertex + 1]]]

    def breaks_by_wave(self) -> np.ndarray:
        """How many ties break by themselves in each wave, from 0."""
        return NOBODY

    def changed_ties(self, other: Peeled) -> np.ndarray:
        """Rows (u, v) for the ties that hold by themselves in one of two peelings only."""
        return NO_TIES

    def subgraph(self, notes: list[str]) -> Graph:
        return self.rule.graph.subgraph(self.inside, notes=notes)

    def without(self, removed: np.ndarray, run: Run | None = None) -> Peeled:
        """Remove some vertices from what stayed. Waves are then the rounds of the collapse."""
        gone = ~self.inside
        gone[removed] = True
        return self.rule.peel(self.anchors, np.flatnonzero(gone).astype(np.int32), run=run)

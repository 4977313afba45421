"""The kinds of pick that a budget can buy: their candidates, costs and names, and what they do.

To the driver a pick is an integer. A kind that picks vertices uses their indices. One that picks
ties uses ``u * n + v``, and never lists them all.
"""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from typing import Any, ClassVar

import numpy as np

from explorer.control import Run
from explorer.graph import Graph
from explorer.rules import NOBODY, Peeled, Rule
from explorer.rules.rule import NO_TIES

Picks = Sequence[int] | np.ndarray


class PickKind(ABC):
    grows: ClassVar[bool]
    """Whether picks bring vertices in. Otherwise they drive them out."""
    role: ClassVar[str]
    """What a pick is called in tables."""
    participle: ClassVar[str]
    """Names the function, as in ``anchored_core``."""

    @abstractmethod
    def apply(self, rule: Rule, picks: Picks, run: Run | None = None) -> Peeled:
        """Who stays under these picks, peeled afresh from the definition."""

    @abstractmethod
    def phrase(self, graph: Graph, count: int) -> str:
        """The subject of a finding, such as "Losing these 3 people"."""

    @abstractmethod
    def by_hand(self, graph: Graph, picks: Picks) -> dict[str, Any]:
        """The arguments of `what_if` that make these picks."""

    # The rest is for picks that are vertices.

    def function(self, rule: Rule) -> str:
        return f"{self.participle}_{rule.noun}"

    def candidates(self, rule: Rule, before: np.ndarray) -> np.ndarray:
        """The picks that could have any effect, ascending. Only the slow methods ask for all."""
        return np.flatnonzero(before != self.grows)

    def ties(self, graph: Graph, picks: Picks) -> np.ndarray:
        """A row (u, v) for each pick that is a tie: none, or all."""
        return NO_TIES

    def labels(self, graph: Graph, picks: Picks) -> list[Any]:
        return graph.names.of(self.vertices(picks))

    def columns(self, graph: Graph, picks: Picks) -> dict[str, Any]:
        """The columns that name some picks in a table of vertices."""
        return {"vertex": graph.names.values[self.vertices(picks)]}

    def vertices(self, picks: Picks) -> np.ndarray:
        """The vertices that are themselves picked, and so are no followers: all picks, or none."""
        return np.array(picks, np.int32)

    def cost(self, picks: Picks, vertex_cost: np.ndarray) -> np.ndarray:
        """The cost of each pick, from that of each vertex, which is infinite if it is excluded."""
        return vertex_cost[np.asarray(picks, np.int64)]

    def could_follow(self, rule: Rule, before: np.ndarray) -> np.ndarray:
        """A mask that holds every follower of any picks."""
        return ~before if self.grows else before

    def nothing(self, graph: Graph) -> str:
        """The subject of "... is picked" when there are no picks."""
        return graph.naming.nobody

    def why_nobody(self, rule: Rule, before: np.ndarray) -> str | None:
        """A clause that says why no picks at all can bring a follower, if that is plain to see."""
        return rule.why_none_can_join(before) if self.grows else rule.why_none_can_leave(before)


class Anchors(PickKind):
    """Vertices that stay whatever their support."""

    grows = True
    role = "anchor"
    participle = "anchored"

    def apply(self, rule: Rule, picks: Picks, run: Run | None = None) -> Peeled:
        return rule.peel(self.vertices(picks), run=run) if len(picks) else rule.plain(run)

    def candidates(self, rule: Rule, before: np.ndarray) -> np.ndarray:
        # An anchor that would stay anyway still matters where it strengthens its ties.
        return np.flatnonzero(~before | rule.peels_ties)

    def phrase(self, graph: Graph, count: int) -> str:
        return f"Keeping {_these(graph, count)}{' engaged' * graph.naming.are_people}"

    def by_hand(self, graph: Graph, picks: Picks) -> dict[str, Any]:
        return {"anchors": self.labels(graph, picks)}

    def could_follow(self, rule: Rule, before: np.ndarray) -> np.ndarray:
        return rule.could_stay() & ~before


class Collapsers(PickKind):
    """Vertices that are removed, from what stays with the help of some fixed ``anchors``."""

    grows = False
    role = "collapser"
    participle = "collapsed"

    def __init__(self, anchors: np.ndarray = NOBODY) -> None:
        self.anchors = anchors

    def apply(self, rule: Rule, picks: Picks, run: Run | None = None) -> Peeled:
        if not len(picks):
            return ANCHORS.apply(rule, self.anchors, run)
        return rule.peel(self.anchors, self.vertices(picks), run=run)

    def candidates(self, rule: Rule, before: np.ndarray) -> np.ndarray:
        return np.setdiff1d(np.flatnonzero(before), self.anchors, assume_unique=True)

    def phrase(self, graph: Graph, count: int) -> str:
        kept = graph.naming.count(len(self.anchors))
        losing = f"With {kept} anchored, losing" if len(self.anchors) else "Losing"
        return f"{losing} {_these(graph, count)}"

    def by_hand(self, graph: Graph, picks: Picks) -> dict[str, Any]:
        kept = ANCHORS.by_hand(graph, self.anchors) if len(self.anchors) else {}
        return {**kept, "removed": self.labels(graph, picks)}


ANCHORS, COLLAPSERS = Anchors(), Collapsers()


def _these(graph: Graph, count: int) -> str:
    return f"this {graph.naming.one}" if count == 1 else f"these {graph.naming.count(count)}"

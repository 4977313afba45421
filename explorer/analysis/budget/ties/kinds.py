"""The two kinds of pick that are ties. The pick of the pair u < v is the integer ``u * n + v``."""

from collections.abc import Collection
from typing import Any, ClassVar

import numpy as np

from explorer.analysis.budget.picks import PickKind, Picks
from explorer.control import Run
from explorer.graph import Graph
from explorer.kernels.common.csr import Csr
from explorer.kernels.ties.editing import toggled
from explorer.rules import NOBODY, Peeled, Rule

BETWEEN = ("anyone", "friends-of-friends")


def pick_of(u: Any, v: Any, n: int) -> Any:
    return np.minimum(u, v).astype(np.int64) * n + np.maximum(u, v)


def are_among(ties: np.ndarray, others: np.ndarray, n: int) -> np.ndarray:
    """Which rows (u, v) are also rows of ``others``, in either order."""
    return np.isin(pick_of(ties[:, 0], ties[:, 1], n), pick_of(others[:, 0], others[:, 1], n))


def ends_of(picks: Picks, n: int) -> np.ndarray:
    """A row (u, v) for each pick."""
    return np.column_stack(np.divmod(np.asarray(picks, np.int64), max(n, 1))).astype(np.int32)


def is_tied(graph: Graph, pick: int) -> bool:
    (u, v), (indptr, indices) = divmod(pick, graph.n), graph.csr
    return v in indices[indptr[u] : indptr[u + 1]]


def with_toggled(csr: Csr, ends: np.ndarray) -> Csr:
    """The rows with each of some distinct pairs tied if it was not, and cut if it was."""
    both = np.concatenate([ends, ends[:, ::-1]]).astype(np.int32)
    return toggled(csr, both[np.lexsort((both[:, 1], both[:, 0]))])


class TieKind(PickKind):
    """Pairs of vertices. Neither end is itself picked, so both may follow."""

    function_name: ClassVar[str]
    argument: ClassVar[str]
    """Of `what_if`."""

    def __init__(self, barred: Collection[int] = ()) -> None:
        self.barred = frozenset(barred)
        """The pairs that the user excluded one by one."""

    def nothing(self, graph: Graph) -> str:
        return "no tie"

    def function(self, rule: Rule) -> str:
        return self.function_name

    def apply(self, rule: Rule, picks: Picks, run: Run | None = None) -> Peeled:
        if not len(picks):
            return rule.plain(run)
        graph = rule.graph
        csr = with_toggled(graph.csr, self.ties(graph, picks))
        edited = Graph(graph.names, csr, None, graph.table, naming=graph.naming)
        return rule.on(edited).plain(run)

    def ties(self, graph: Graph, picks: Picks) -> np.ndarray:
        return ends_of(picks, graph.n)

    def vertices(self, picks: Picks) -> np.ndarray:
        return NOBODY

    def labels(self, graph: Graph, picks: Picks) -> list[Any]:
        first, second = self.ties(graph, picks).T
        return list(zip(graph.names.of(first), graph.names.of(second), strict=True))

    def columns(self, graph: Graph, picks: Picks) -> dict[str, Any]:
        first, second = graph.names.values[self.ties(graph, picks).T]
        return {"vertex": first, "other": second}

    def by_hand(self, graph: Graph, picks: Picks) -> dict[str, Any]:
        return {self.argument: self.labels(graph, picks)}

    def cost(self, picks: Picks, vertex_cost: np.ndarray) -> np.ndarray:
        cost = vertex_cost[ends_of(picks, len(vertex_cost))].max(axis=1)
        if self.barred:
            cost[np.isin(picks, list(self.barred))] = np.inf
        return cost


class NewTies(TieKind):
    grows = True
    role = "new tie"
    function_name, argument = "add_ties", "added"

    def __init__(self, barred: Collection[int] = (), between: str = "anyone") -> None:
        super().__init__(barred)
        self.needs_common_friend = between != "anyone"

    def phrase(self, graph: Graph, count: int) -> str:
        return "Adding this tie" if count == 1 else f"Adding these {count:,} ties"

    def why_nobody(self, rule: Rule, before: np.ndarray) -> str | None:
        # Unlike an anchor, a new tie helps someone who has too few friends in all.
        return rule.why_none_can_join(before) if before.all() else None


class CutTies(TieKind):
    grows = False
    role = "cut tie"
    function_name, argument = "cut_ties", "cut"

    def phrase(self, graph: Graph, count: int) -> str:
        return "Cutting this tie" if count == 1 else f"Cutting these {count:,} ties"


NEW_TIES, CUT_TIES = NewTies(), CutTies()

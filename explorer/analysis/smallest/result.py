"""The result of a search for the smallest group."""

import math
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.cores import core_array
from explorer.analysis.result import Result
from explorer.analysis.smallest.problem import rows_of
from explorer.analysis.smallest.search import Answer
from explorer.graph import Graph
from explorer.graph.vertex_names import names_of
from explorer.rules.rule import weights_caveat
from explorer.words import joined

_MOST_NAMED = 3


class SmallestGroup(Result):
    """A group that holds the query and in which everyone has at least k neighbours.

    Attributes
    ----------
    vertices : sorted labels; empty if a query vertex is outside the k-core
    lower_bound : no such group is smaller than this; 0 if there is none
    ratio : the size over ``lower_bound``, so the group is proved to be at most this many times
        the smallest; 1 if it is the smallest, or if there is none
    """

    why_fragile = "they have few ties to spare"

    def __init__(
        self, graph: Graph, query: np.ndarray, parameters: dict[str, Any], answer: Answer
    ) -> None:
        super().__init__(graph, "minimum_core", parameters, answer.status, answer.stats)
        self.k: int = parameters["k"]
        self.c: float = parameters["c"]
        self.method: str = parameters.get("method", "psa")
        self.query_vertices = query
        self.member_vertices = answer.members
        self._trace = answer.trace

        self.vertices = graph.names.of(answer.members)
        self.lower_bound = answer.lower
        self.ratio = len(self.vertices) / answer.lower if self.vertices else 1.0

    @property
    def trace(self) -> pd.DataFrame:
        """``seconds``, ``lower_bound`` and ``upper_bound``, at each change and at the end."""
        columns = {"seconds": float, "lower_bound": np.int64, "upper_bound": np.int64}
        return pd.DataFrame(self._trace, columns=list(columns)).astype(columns)

    def to_frame(self) -> pd.DataFrame:
        """The query vertices, then the other members, with their neighbours in the group."""
        is_query = np.isin(self.member_vertices, self.query_vertices)
        frame = pd.DataFrame(
            {
                "vertex": self.graph.names.values[self.member_vertices],
                "role": np.where(is_query, "query", "member"),
                "neighbours_in_group": self.ties_to_group()[self.member_vertices],
                "core_number": core_array(self.graph)[self.member_vertices].astype(np.int64),
            }
        )
        return frame.iloc[np.argsort(~is_query, kind="stable")].reset_index(drop=True)

    def groups(self) -> list[np.ndarray]:
        return [self.member_vertices] if self.vertices else []

    def ties_to_group(self) -> np.ndarray:
        """For each vertex of the graph, the members that it is tied to."""
        return np.bincount(rows_of(self.graph.csr, self.member_vertices), minlength=self.graph.n)

    def subgraph(self) -> Graph:
        inside = np.zeros(self.graph.n, np.bool_)
        inside[self.member_vertices] = True
        return self.graph.subgraph(inside)

    def key_figures(self) -> dict[str, Any]:
        return {
            "size": len(self.vertices),
            "lower_bound": self.lower_bound,
            "ratio": self._ratio_shown(),
        }

    def _ratio_shown(self) -> float:
        """Rounded up, so that it is still true."""
        return math.ceil(100 * len(self.vertices) / self.lower_bound) / 100 if self.vertices else 1

    def _finding(self) -> str:
        return f"{self._group_in_words()} {weights_caveat(self.graph, 'A group')}".strip()

    def _group_in_words(self) -> str:
        if not self.vertices:
            return self._why_nobody()
        size, naming = len(self.vertices), self.graph.naming
        group = (
            f"In this group of {naming.count(size)} around {self._named(self.query_vertices)}, "
            f"{naming.everyone} has at least {naming.friends(self.k)}."
        )
        if size == self.lower_bound:
            return f"{group} No smaller group can do that."
        return (
            f"{group} No group under {self.lower_bound:,} can do that, so it is at most "
            f"{self._ratio_shown():g} times the smallest."
        )

    def _why_nobody(self) -> str:
        cores = core_array(self.graph)[self.query_vertices]
        outside = self.query_vertices[cores < self.k]
        lowest, naming = int(cores.min()), self.graph.naming
        if len(outside) == 1:
            cause = f"{self._named(outside)} has core number {lowest}"
        else:
            worst = self._named(self.query_vertices[[cores.argmin()]])
            cause = (
                f"{self._named(outside)} are outside the {self.k}-core, and {worst} has "
                f"core number {lowest}"
            )
        return (
            f"No group around {self._named(self.query_vertices)} gives {naming.everyone} "
            f"{naming.friends(self.k)}: {cause}. There is one for k up to {lowest}."
        )

    def _named(self, vertices: np.ndarray) -> str:
        naming = self.graph.naming
        if len(vertices) > _MOST_NAMED:
            return f"{len(vertices):,} chosen {naming.many}"
        names = joined(names_of(self.graph, vertices), _MOST_NAMED)
        noun = naming.many if len(vertices) > 1 else naming.one
        # "Around 107" would read as "about 107".
        return f"{noun} {names}" if names[:1].isdigit() else names

"""What the result of every search has in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from html import escape
from typing import Any

import pandas as pd

from explorer.analysis.control import Status
from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.presentable import Presentable

_CUT_SHORT = {
    "complete": "",
    "capped": "",
    "time_limit": " The time limit ended the search; this is the best answer found by then.",
    "cancelled": " The search was cancelled; this is the best answer found by then.",
}


class Result(Presentable, ABC):
    """The answer to one question about one graph.

    Attributes
    ----------
    status : "complete", "time_limit" or "cancelled"; or "capped" at the cap on (k,r)-cores
    stats : dict of the work done and pruned; its keys depend on the method
    """

    def __init__(
        self,
        graph: Graph,
        function: str,
        parameters: dict[str, Any],
        status: Status,
        stats: dict[str, Any],
    ) -> None:
        self.status = status
        self.stats = stats
        self.graph = graph
        self.function = function
        self.parameters = parameters

    @property
    def summary(self) -> str:
        """The answer in plain words, or why it is empty."""
        return self._finding() + _CUT_SHORT[self.status]

    def headline(self) -> str:
        """The summary, without a word on how the search ended."""
        return self._finding()

    @abstractmethod
    def to_frame(self) -> pd.DataFrame:
        """The answer as a table with a row for each vertex in it."""

    @abstractmethod
    def _finding(self) -> str:
        """One sentence that a student understands."""

    @abstractmethod
    def key_figures(self) -> dict[str, Any]:
        """The answer's key numbers by attribute name, for the repr and for a row of a sweep."""

    @property
    def question(self) -> Question:
        """The function and the arguments that give this result."""
        return Question(self.function, **self.parameters)

    def python_call(self) -> str:
        """The line of Python that gives this result, where the graph is ``g``."""
        return self.question.to_python()

    def __repr__(self) -> str:
        return f"<{self.function}: {self.summary}>"

    def _repr_html_(self) -> str:
        figures = {**self.key_figures(), "status": self.status}
        facts = " · ".join(
            f"{name} {value}" for name, value in figures.items() if value is not None
        )
        return (
            f"<div class='tex2jax_ignore mathjax_ignore'><b>{escape(self.summary)}</b><br>"
            f"<small>{escape(facts)}</small></div>"
        )

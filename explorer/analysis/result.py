"""What the result of every search has in common."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable
from html import escape
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.doubt.doubt import (
    MOST_TRIALS,
    TESTING,
    TRIALS,
    Doubt,
    check_doubt,
    draw_scenarios,
)
from explorer.analysis.doubt.stress import Stress, Trials, try_groups
from explorer.analysis.question import Question
from explorer.checks import check_number, check_whole
from explorer.control import Progress, Run, Status
from explorer.graph import Graph
from explorer.presentable import Presentable
from explorer.rules import Rule, rule_for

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

    why_fragile = ""
    """A clause for a test under doubt in which nothing holds, if that is to be expected."""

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
        self.shown_stress: Stress | None = None
        """The test that a panel shows under this answer, and that a report of it repeats."""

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

    def stress(
        self,
        doubt: Doubt,
        trials: int = TRIALS,
        seed: int = 0,
        *,
        progress: Callable[[Progress], object] | None = None,
        cancel: Any = None,
    ) -> Stress:
        """Test this answer in scenarios where ties are missing and k is a little off.

        Picks are tested for their gain against each scenario's own core or truss. Communities and
        smallest groups are tested for the share of their members who still hold together.

        Parameters
        ----------
        doubt : Doubt
        trials : int, default 200
            The number of scenarios.
        seed : int, default 0
            Answers that are tested with one seed on one graph meet the same scenarios. They are
            never those for which picks were chosen.
        progress : callable, optional
            Receives a report with ``fraction`` and ``message``.
        cancel : threading.Event, optional
            Once it is set, the scenarios finished so far are returned.

        Returns
        -------
        Stress
            With ``gains`` (one for each trial), their ``mean``, a ``summary``, ``to_frame()`` for
            how often each follower follows, and ``plot()``.

        Raises
        ------
        InputError
            If ``doubt`` is no `Doubt`, or ``trials`` is below 1.

        See Also
        --------
        Doubt, what_if

        Examples
        --------
        >>> import explorer as ex
        >>> path = ex.Graph.from_edges([(1, 2), (2, 3)])
        >>> ex.what_if(path, 2, anchors=[1, 3]).stress(ex.Doubt(ties=0.1)).summary
        'If 10% of ties are missing, expect about 0.83 (0 to 1 in 90% of trials).'
        """
        doubt, seed = check_doubt(doubt), check_whole("seed", seed)
        check_number("trials", trials, 1, MOST_TRIALS)
        scenarios = draw_scenarios(seed, TESTING, check_whole("trials", trials))
        run = Run(None, progress, cancel)
        outcome = run.execute(lambda: self.try_scenarios(doubt, scenarios, run))
        return Stress(self, doubt, seed, outcome)

    def try_scenarios(self, doubt: Doubt, scenarios: np.ndarray, run: Run) -> Trials:
        """The work of `stress`. Unless overridden, it tests how the `groups` hold together."""
        return try_groups(self.group_rule(), self.groups(), doubt, scenarios, run)

    def group_rule(self) -> Rule:
        """The rule that each of the `groups` meets."""
        return rule_for(self.graph, self.parameters["k"], self.parameters.get("truss", False))

    def groups(self) -> list[np.ndarray]:
        """The vertices of each group in the answer that meets the rule by itself."""
        return []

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

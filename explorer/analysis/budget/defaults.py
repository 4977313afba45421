"""The four problems by name, and a k and a b at which each has something to see on a graph."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from explorer.analysis.budget.cores import anchored_core, collapsed_core
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.trusses import anchored_truss, collapsed_truss
from explorer.analysis.cores import core_array
from explorer.analysis.trusses import vertex_truss_array
from explorer.graph import Graph

_EDGES_TO_TRY = 1_000_000
"""Each k that is tried costs a greedy run, so a large graph gets few."""
_TRUSS_WORK = 15
"""About how many runs on a core one run on a truss costs."""
_MOST_TRIES = 10
_SECONDS_PER_TRY, _MOST_SLOW_TRIES = 3.0, 2
"""Greedy takes far less, unless most of a graph is in one shell. That k is no place to open."""
_EDGES_TO_SEARCH, _MOST_SEARCHES = 2_000, 3
_ENOUGH_FOLLOWERS = 60
"""A picture with more is no more striking, only more crowded."""


class Setting(NamedTuple):
    k: int
    b: int
    method: str = "greedy"


class Problem(NamedTuple):
    collapses: bool
    truss: bool = False
    triangles: str | None = None

    @property
    def function(self) -> Callable[..., BudgetResult]:
        if self.truss:
            return collapsed_truss if self.collapses else anchored_truss
        return collapsed_core if self.collapses else anchored_core

    @property
    def options(self) -> dict[str, str]:
        return {"triangles": self.triangles} if self.triangles else {}

    def depths(self, graph: Graph) -> np.ndarray:
        """The largest k whose core or truss holds each vertex."""
        return vertex_truss_array(graph, self.triangles) if self.truss else core_array(graph)

    def k_range(self, graph: Graph) -> tuple[int, int]:
        """Anchors can also make a core one deeper than any that the graph has."""
        least = 3 if self.truss else 1
        return least, max(int(self.depths(graph).max(initial=0)) + (not self.collapses), least + 1)


def usual_b(graph: Graph) -> int:
    return 2 if graph.n < 60 else 3 if graph.n < 200 else 5 if graph.n < 2_000 else 10


def opening(graph: Graph, problem: Problem, most_picks: int) -> Setting:
    """Try greedy at the likeliest values of k. Return the k that makes the best picture, and as b
    the number of picks that greedy found a use for. Where picks work only together, as is usual
    in a small graph's truss, search is tried instead."""

    def choose() -> Setting:
        likely = _likely_ks(graph, problem)
        work = max(graph.m, 1) * (_TRUSS_WORK if problem.truss else 1)
        tries = min(_EDGES_TO_TRY // work, _MOST_TRIES)
        best, most_appeal = None, 0.0
        too_slow: list[int] = []
        for tried, k in enumerate(likely[: 3 * tries] if tries > 1 else ()):
            if (tried >= tries and best) or len(too_slow) == _MOST_SLOW_TRIES:
                break
            result = problem.function(
                graph, k, most_picks, time_limit=_SECONDS_PER_TRY, **problem.options
            )
            if result.status != "complete":
                too_slow.append(k)
            elif (appeal := _appeal(result, k)) > most_appeal:
                best, most_appeal = Setting(k, len(result.picks)), appeal
        if not best and graph.m <= _EDGES_TO_SEARCH:
            for k in likely[:_MOST_SEARCHES]:
                result = problem.function(graph, k, most_picks, "search", **problem.options)
                if result.followers:
                    return Setting(k, len(result.picks), "search")
        return best or Setting(min(likely, key=too_slow.count), most_picks)

    return graph.remember(("opening", problem, most_picks), choose)


def _likely_ks(graph: Graph, problem: Problem) -> list[int]:
    """Followers come from the shell just outside the structure, or from its own outermost one.

    Small values of k have the largest shells but the shortest cascades, so size is weighted by k.
    """
    least, most = problem.k_range(graph)
    shell = np.bincount(problem.depths(graph), minlength=most + 1)
    ks = np.arange(least, most + 1)
    if problem.truss and not problem.collapses:
        ks = ks[ks > 3]
    at_stake = shell[ks if problem.collapses else ks - 1]
    has_rest = ks < np.flatnonzero(shell).max(initial=0) + (not problem.collapses)
    promise = np.sqrt(at_stake) * np.minimum(ks, 12) ** 2 * np.where(has_rest, 1, 0.1)
    return ks[np.argsort(-promise, kind="stable")].tolist()


def _appeal(result: BudgetResult, k: int) -> float:
    """Many followers but no crowd, a budget put to use, and a core that is there throughout."""
    count = len(result.followers)
    followers = min(count, _ENOUGH_FOLLOWERS * (_ENOUGH_FOLLOWERS / max(count, 1)) ** 0.25)
    used = (len(result.picks) / result._question.budget) ** 0.5
    return (
        used
        * followers
        * min(k, 12) ** 0.5
        * (1 if result.size_before and result.size_after else 0.3)
    )

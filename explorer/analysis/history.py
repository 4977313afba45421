"""Who is in the core, window by window."""

from collections.abc import Sequence
from itertools import pairwise
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from explorer.control import Run, Stopped
from explorer.rules import Rule


class Window(NamedTuple):
    """Vertices are ascending indices. In the first window, all members have entered."""

    start: Any
    end: Any
    active: int
    """How many have a tie in the window."""
    members: np.ndarray
    entered: np.ndarray
    left: np.ndarray


def core_history(rule: Rule, edges: Sequence[Any], run: Run) -> list[Window]:
    """Apply the rule afresh to the rows of each window ``edges[i] <= time < edges[i + 1]``.

    A k that is a share of one's ties is a share of those in the window.
    """
    windows: list[Window] = []
    before = np.empty(0, np.int64)
    for start, end in pairwise(edges):
        _check(run)
        graph = rule.graph.filter(start=start, end=end)
        is_active = graph.degrees() > 0
        members = np.flatnonzero(rule.on(graph).at(rule.k).plain(run).inside & is_active)
        entered, left = np.setdiff1d(members, before), np.setdiff1d(before, members)
        windows.append(Window(start, end, int(is_active.sum()), members, entered, left))
        before = members
    return windows


def rule_for_windows(rule: Rule, edges: Sequence[Any], run: Run) -> Rule:
    """The rule, at a lower k if it would leave most windows empty: each has only some ties."""
    if not isinstance(rule.k, Real):
        return rule

    def depths() -> np.ndarray:
        found = []
        for start, end in pairwise(edges):
            _check(run)
            graph = rule.graph.filter(start=start, end=end)
            if graph.m:
                own = np.sort(rule.on(graph).depths(run)[graph.degrees() > 0])
                found.append((own[len(own) // 2], own[-1]))
        return np.sort(np.array(found).reshape(-1, 2), axis=0)

    key = "depths by window", rule.noun, *rule.options().items(), *edges
    found = rule.graph.remember(key, depths)
    if not len(found):
        return rule
    usual, deepest = found[len(found) // 2].tolist()
    return rule if float(rule.k) <= deepest else rule.at(usual)


def _check(run: Run) -> None:
    if run.should_stop():
        raise Stopped

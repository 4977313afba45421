"""Help with choosing k and b: where a graph has something to show, and where its core jumps."""

from typing import Any, NamedTuple

import numpy as np

from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS, PickKind
from explorer.analysis.budget.problems import function_for
from explorer.analysis.budget.result import BudgetResult
from explorer.control import Stopped, cancellable
from explorer.graph import Graph
from explorer.rules import Rule

_EDGES_TO_TRY = 1_000_000
"""Each k that is tried costs a greedy run, so a large graph gets few."""
_MOST_TRIES = 10
_SECONDS_PER_TRY, _MOST_SLOW_TRIES = 3.0, 2
"""Greedy takes far less, unless most of a graph is in one shell. That k is no place to open."""
_EDGES_TO_SEARCH, _MOST_SEARCHES = 2_000, 3
_ENOUGH_FOLLOWERS = 60
"""A picture with more is no more striking, only more crowded."""
_DEEP_ENOUGH = 12
"""Beyond this k, cascades are no longer for being deeper."""
_EDGES_TO_CHECK = 5_000
"""Up to this size, greedy is quick even before it is compiled."""
_ENOUGH_IN_SHELL = 100
"""A shell of this size gave enough followers on every social graph that was tried."""
_LEAST_JUMP, _USUAL_STEPS_IN_JUMP, _MOST_JUMPS = 0.15, 2, 4
"""A jump loses this share of the core, and as much as so many usual steps of k. Lower limits would
mark most values of k, as cores shrink steadily."""


class Setting(NamedTuple):
    k: Any
    b: int
    method: str = "greedy"


def usual_b(graph: Graph) -> int:
    return 2 if graph.n < 60 else 3 if graph.n < 200 else 5 if graph.n < 2_000 else 10


def default_setting(
    rule: Rule, kind: PickKind, most_picks: int, cancel: Any = None, k: Any = None
) -> Setting:
    """The k that makes the best picture, and as b the number of picks that were of use there.

    Greedy is tried at the likeliest values of k; the rule's own k is not read. Where picks work
    only together, as is usual in a small graph's truss, search is tried instead. Given a ``k``,
    only that is tried. Raises `Stopped` on ``cancel``.
    """
    graph, given = rule.graph, [] if k is None else [k]

    def attempt(k: Any, method: str, seconds: float | None) -> BudgetResult:
        terms = {"method": method, "time_limit": seconds, "cancel": cancel, **rule.options()}
        result = function_for(rule, kind)(graph, k, most_picks, **terms)
        if result.status == "cancelled":
            raise Stopped
        return result

    def choose() -> Setting:
        likely = given or _likely_ks(rule, kind.grows, cancellable(rule.depths, cancel))
        tries = min(_EDGES_TO_TRY // (max(graph.m, 1) * rule.peeling_cost), _MOST_TRIES)
        best, most_appeal = None, 0.0
        too_slow: list[Any] = []
        for tried, k in enumerate(likely[: 3 * tries] if tries > 1 else ()):
            if (tried >= tries and best) or len(too_slow) == _MOST_SLOW_TRIES:
                break
            result = attempt(k, "greedy", _SECONDS_PER_TRY)
            if result.status != "complete":
                too_slow.append(k)
            elif (appeal := _appeal(result, k)) > most_appeal:
                best, most_appeal = Setting(k, len(result.picks)), appeal
        if not best and graph.m <= _EDGES_TO_SEARCH:
            for k in likely[:_MOST_SEARCHES]:
                if (result := attempt(k, "search", None)).followers:
                    return Setting(k, len(result.picks), "search")
        return best or Setting(min(likely, key=too_slow.count), most_picks)

    key = "default setting", rule.noun, *rule.options().items(), kind.role, most_picks, k
    return graph.remember(key, choose)


def shared_k(rule: Rule, cancel: Any = None) -> Any:
    """One k for Overview, Anchors and Collapsers to open on. The rule's own k is not read.

    Anchors' followers come from the shell just outside the core, and collapsers' from the one just
    inside. Only on a small graph, where many a k has none, does the first picture wait for greedy.
    """
    graph = rule.graph

    def appeal(k: Any) -> float:
        calls = (function_for(rule, kind) for kind in (ANCHORS, COLLAPSERS))
        results = [call(graph, k, usual_b(graph), **rule.options()) for call in calls]
        return float(np.prod([_appeal(result, k) + 0.01 for result in results]))

    def choose() -> Any:
        depths, ks = cancellable(rule.depths, cancel), rule.k_values(False)
        step = ks[1] - ks[0]
        shells = np.diff(np.searchsorted(np.sort(depths), [ks[0] - step, *ks, ks[-1] + step]))
        shells = np.clip(shells, 0.01, _ENOUGH_IN_SHELL)
        promise = np.sqrt(shells[:-1] * shells[1:]) * np.minimum(ks / step, _DEEP_ENOUGH)
        promise *= np.where(ks < depths.max(initial=0), 1, 0.1)
        likely = ks[np.argsort(-promise, kind="stable")][:_MOST_TRIES].tolist()
        return max(likely, key=appeal) if graph.m <= _EDGES_TO_CHECK else likely[0]

    return graph.remember(("shared k", rule.noun, *rule.options().items()), choose)


def size_jumps(rule: Rule) -> list[tuple[Any, int, int]]:
    """Each k at which far fewer stay than one step below, with the size before and at it.

    An answer near such a k depends much on the exact k.
    """
    ks = rule.k_values(False)
    sizes = rule.graph.n - np.searchsorted(np.sort(rule.depths()), ks)
    lost = -np.diff(sizes) / np.maximum(sizes[:-1], 1)
    least = max(_LEAST_JUMP, _USUAL_STEPS_IN_JUMP * float(np.median(lost)))
    steps = np.sort(np.argsort(-lost, kind="stable")[:_MOST_JUMPS])
    return [(ks[i + 1].item(), int(sizes[i]), int(sizes[i + 1])) for i in steps if lost[i] >= least]


def _likely_ks(rule: Rule, grows: bool, depths: np.ndarray) -> list[Any]:
    """Followers come from the shell just outside the structure, or from its own outermost one.

    Small values of k have the largest shells but the shortest cascades, so size is weighted by k.
    """
    ks = rule.k_values(grows)
    step = ks[1] - ks[0]
    below = np.searchsorted(np.sort(depths), np.append(ks, ks[-1] + step) - grows * step)
    has_rest = ks < depths.max(initial=0) + grows * step
    depth = np.minimum(ks / step, _DEEP_ENOUGH)
    promise = np.sqrt(np.diff(below)) * depth**2 * np.where(has_rest, 1, 0.1)
    likely = ks[np.argsort(-promise, kind="stable")]
    return likely[(likely >= rule.least_k_to_grow) | (not grows)].tolist()


def _appeal(result: BudgetResult, k: float) -> float:
    """Many followers but no crowd, a budget put to use, and a core that is there throughout."""
    count = len(result.followers)
    followers = min(count, _ENOUGH_FOLLOWERS * (_ENOUGH_FOLLOWERS / max(count, 1)) ** 0.25)
    used = (len(result.picks) / result.problem.budget) ** 0.5
    has_core = result.size_before and result.size_after
    return used * followers * min(k, _DEEP_ENOUGH) ** 0.5 * (1 if has_core else 0.3)

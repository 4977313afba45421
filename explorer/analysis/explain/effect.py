"""What some picks do under a rule, and why each vertex stays or leaves."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from explorer.analysis.budget.picks import ANCHORS, Collapsers
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.budget.ties.kinds import TieKind
from explorer.control import Run, cancellable
from explorer.rules import NOBODY, Rule
from explorer.rules.rule import NO_TIES
from explorer.words import counted


class Effect:
    """With ``removed``, a collapse of whatever the anchors keep; else the work of the anchors."""

    ties = NO_TIES
    """Rows (u, v) for the picks that are ties."""

    def __init__(
        self,
        rule: Rule,
        anchors: np.ndarray = NOBODY,
        removed: np.ndarray | None = None,
        run: Run | None = None,
    ) -> None:
        self.rule = rule
        self.anchors = anchors
        self.collapses = removed is not None
        plain, anchored = rule.plain(run), ANCHORS.apply(rule, anchors, run)
        if removed is None:
            self.picks, self.before, self.after = anchors, plain, anchored
        else:
            self.picks, self.before, self.after = removed, anchored, anchored.without(removed, run)

    @classmethod
    def of(cls, result: BudgetResult, cancel: Any = None) -> Effect:
        """Raises `Stopped` on ``cancel``."""
        rule, kind, picks = result.model.rule, result.model.kind, result.pick_vertices
        if isinstance(kind, TieKind):
            return cancellable(lambda run: TieEffect(rule, kind, result.pick_ids, run), cancel)
        anchors, removed = (kind.anchors, picks) if isinstance(kind, Collapsers) else (picks, None)
        return cancellable(lambda run: cls(rule, anchors, removed, run), cancel)

    @cached_property
    def followers(self) -> np.ndarray:
        changed = self.before.inside != self.after.inside
        changed[self.picks] = False
        return np.flatnonzero(changed)

    @property
    def has_picks(self) -> bool:
        return bool(len(self.picks) or len(self.ties))

    def changed_ties(self) -> np.ndarray:
        """Rows (u, v) for the ties that the picks save or break, under a rule that peels ties."""
        return self.before.changed_ties(self.after)

    def reason(self, vertex: int) -> str:
        """Why a vertex stays or leaves, in a sentence or two to stand under its name."""
        rule = self.rule
        if vertex in self.anchors:
            if rule.plain().inside[vertex]:
                return rule.about_needless_anchor(vertex, self.after)
            return f"Anchor: stays whatever happens, and has {rule.held(vertex, self.after)}."
        if vertex in self.picks:
            if not self.before.inside[vertex]:
                return f"Removed, but was not in the {rule.name}, so nothing changes there."
            return f"Removed. Had {rule.held(vertex, self.before)}."
        return rule.reason(vertex, self.before, self.after, self.collapses)


class TieEffect(Effect):
    """The work of added or cut ties. ``after`` is a peeling of the graph with those changes."""

    def __init__(
        self, rule: Rule, kind: TieKind, picks: np.ndarray, run: Run | None = None
    ) -> None:
        self.rule, self.collapses = rule, not kind.grows
        self.anchors = self.picks = NOBODY
        self.ties = kind.ties(rule.graph, picks)
        self.before, self.after = rule.plain(run), kind.apply(rule, picks, run)
        if self.collapses:
            outsiders = np.flatnonzero(~self.before.inside).astype(np.int32)
            self.after = self.after.rule.peel(removed=outsiders, run=run)

    def reason(self, vertex: int) -> str:
        rule, own = self.after.rule, int(np.count_nonzero(self.ties == vertex))
        news = f" Loses {counted(own, 'tie')} to the cuts." if self.collapses else ""
        news = (news or f" Gets {counted(own, 'new tie')}.") * bool(own)
        if self.after.inside[vertex] and not self.before.inside[vertex]:
            return f"Stays thanks to the new ties, with {rule.held(vertex, self.after)}.{news}"
        return rule.reason(vertex, self.before, self.after, self.collapses) + news

"""What some picks do under a rule, and why each vertex stays or leaves."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np

from explorer.analysis.budget.picks import ANCHORS, Collapsers
from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.control import Run, cancellable
from explorer.rules import NOBODY, Rule


class Effect:
    """With ``removed``, a collapse of whatever the anchors keep; else the work of the anchors."""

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
        anchors, removed = (kind.anchors, picks) if isinstance(kind, Collapsers) else (picks, None)
        return cancellable(lambda run: cls(rule, anchors, removed, run), cancel)

    @cached_property
    def followers(self) -> np.ndarray:
        changed = self.before.inside != self.after.inside
        changed[self.picks] = False
        return np.flatnonzero(changed)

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

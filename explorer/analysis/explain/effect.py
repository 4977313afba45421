"""What some picks do to a core or a truss, and why each vertex stays or leaves."""

from __future__ import annotations

from functools import cached_property

import numpy as np

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.cores import NOBODY
from explorer.analysis.explain.peeling import Rule
from explorer.analysis.trusses import ties_of
from explorer.kernels.core.peel import STAYS
from explorer.words import counted


class Effect:
    """With ``removed``, a collapse of whatever the anchors keep; else the work of the anchors."""

    def __init__(
        self, rule: Rule, anchors: np.ndarray = NOBODY, removed: np.ndarray | None = None
    ) -> None:
        self.rule = rule
        self.anchors = anchors
        self.collapses = removed is not None
        anchored = rule.peel(anchors) if len(anchors) else rule.plain()
        if removed is None:
            self.picks, self.before, self.after = anchors, rule.plain(), anchored
        else:
            self.picks, self.before, self.after = removed, anchored, anchored.without(removed)

    @classmethod
    def of(cls, result: BudgetResult) -> Effect:
        rule = Rule.of(result.model)
        if result.model.action == "anchor":
            return cls(rule, result.pick_vertices)
        return cls(rule, removed=result.pick_vertices)

    @cached_property
    def followers(self) -> np.ndarray:
        changed = self.before.inside != self.after.inside
        changed[self.picks] = False
        return np.flatnonzero(changed)

    @cached_property
    def changed_edges(self) -> np.ndarray:
        """The numbers of the edges that a truss saves or loses. A core has none."""
        if self.before.edge_wave is None or self.after.edge_wave is None:
            return NOBODY
        return np.flatnonzero((self.before.edge_wave == STAYS) != (self.after.edge_wave == STAYS))

    def changed_ties(self) -> np.ndarray:
        """`changed_edges` as rows (u, v)."""
        if not self.rule.truss:
            return np.empty((0, 2), np.int32)
        ties = ties_of(self.rule.graph)
        return np.column_stack([ties.tail[self.changed_edges], ties.head[self.changed_edges]])

    def reason(self, vertex: int) -> str:
        """Why a vertex stays or leaves, in a sentence or two to stand under its name."""
        if vertex in self.anchors:
            return self._about_anchor(vertex)
        if vertex in self.picks:
            return self._about_removed(vertex)
        was_in, is_in = self.before.inside[vertex], self.after.inside[vertex]
        if self.rule.truss:
            return self._in_ties(vertex, was_in, is_in)
        return self._in_friends(vertex, was_in, is_in)

    def _held(self, vertex: int) -> tuple[int, int]:
        """The friends in the core, or the ties in the truss, without and with the picks."""
        had, has = (side.waves_around(vertex) == STAYS for side in (self.before, self.after))
        return int(np.count_nonzero(had)), int(np.count_nonzero(has))

    def _amount(self, count: int) -> str:
        return f"{counted(count, 'tie' if self.rule.truss else 'friend')} in the {self.rule.name}"

    def _about_anchor(self, vertex: int) -> str:
        has = self._amount(self._held(vertex)[1])
        if not self.rule.plain().inside[vertex]:
            return f"Anchor: stays whatever happens, and has {has}."
        if self.rule.truss:
            return f"Anchor: would stay anyway, but now each tie needs only 1 {self.rule.triangle}."
        return f"Anchor: would stay anyway, and has {has}."

    def _about_removed(self, vertex: int) -> str:
        if not self.before.inside[vertex]:
            return f"Removed, but was not in the {self.rule.name}: nobody there notices."
        return f"Removed. Had {self._amount(self._held(vertex)[0])}."

    def _in_friends(self, vertex: int, was_in: bool, is_in: bool) -> str:
        k, (had, has) = self.rule.k, self._held(vertex)
        if was_in and is_in:
            lost = f" Lost {had - has:,}." if has < had else ""
            return f"Stays: has {self._amount(has)} and needs {k:,}.{lost}"
        if is_in:
            return (
                f"Stays thanks to the anchors, with {self._amount(has)}. "
                f"Without them, has {_short(had, k, 'friend')}."
            )
        if was_in:
            wave = self.after.wave[vertex]
            left = int(np.count_nonzero(self.after.waves_around(vertex) >= wave))
            return (
                f"Leaves in round {wave:,}, when it has {_short(left, k, 'friend')}. "
                f"Had {had:,} before."
            )
        degree = len(self.after.waves_around(vertex))
        if degree < k:
            return f"Outside: has {_short(degree, k, 'friend')}."
        # In a collapse, an outsider is one who was outside before it began.
        staying = had if self.collapses else has
        rest = (
            "other friend is"
            if degree - staying == 1
            else f"other {degree - staying:,} friends are"
        )
        return f"Outside: has {_short(staying, k, 'friend')}. Its {rest} outside too."

    def _in_ties(self, vertex: int, was_in: bool, is_in: bool) -> str:
        rule, (had, has) = self.rule, self._held(vertex)
        triangles = counted(max(rule.k - 2, 0), rule.triangle)
        if is_in:
            each = f"each in at least {triangles}"
            if len(self.anchors) and rule.k > 3:
                each += " (1 with an anchor)"
            if not was_in:
                return f"Stays thanks to the anchors, who save {counted(has, 'tie')}, {each}."
            change = f" Lost {had - has:,}." if has < had else ""
            change += f" The anchors saved {has - had:,} of them." if has > had else ""
            return f"Stays: has {self._amount(has)}, {each}.{change}"
        side = self.before if self.collapses and not was_in else self.after
        waves, needed = np.sort(side.waves_around(vertex))[::-1], max(rule.k - 1, 1)
        if len(waves) < needed:
            return f"Outside: has {_short(len(waves), needed, 'tie')}."
        fatal = waves[needed - 1]
        left = _short(int(np.count_nonzero(waves > fatal)), needed, "tie")
        if fatal == 0 and was_in:
            return f"Leaves: without the removed, has {left}. Had {had:,} before."
        if fatal == 0:
            return f"Outside: too few of its friends have {counted(needed, 'friend')} who stay."
        weak = f"a tie needs {triangles}, and once the weak ones are gone it has {left}"
        return f"Leaves: {weak}. Had {had:,} before." if was_in else f"Outside: {weak}."


def _short(has: int, needs: int, noun: str) -> str:
    return f"{has:,} of the {counted(needs, noun)} it needs"

"""What the user has chosen to count as a tie, as steps on the graph and in words."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any, NamedTuple

from explorer.analysis.arguments import Where
from explorer.analysis.question import Question
from explorer.graph.filters import filter_in_words
from explorer.graph.periods import moment_text
from explorer.words import listed

_BY_WEIGHT = "min_weight", "top"


class Choice(NamedTuple):
    """The arguments of `Graph.filter`, and a side to project on.

    With a side, the weights that are filtered are those of the projection.
    """

    min_weight: float | None = None
    top: float | None = None
    start: Any = None
    end: Any = None
    mutual: bool = False
    vertices: Any = None
    side: str | None = None

    @classmethod
    def of(cls, steps: Iterable[Question]) -> Choice:
        """The nearest choice to some steps. Steps set from Python may say more than it can."""
        return cls(**{name: v for step in steps for name, v in step.arguments.items()})

    def steps(self) -> tuple[Question, ...]:
        given = {
            name: value
            for name, value in self._asdict().items()
            if name != "side" and value is not None and value is not False
        }
        if self.side is None:
            steps = [Question("filter", **given)]
        else:
            by_weight = {name: given.pop(name) for name in _BY_WEIGHT if name in given}
            project = Question("project", side=self.side)
            steps = [Question("filter", **given), project, Question("filter", **by_weight)]
        return tuple(step for step in steps if step.arguments)

    def with_all_weights(self) -> Choice:
        return self._replace(min_weight=None, top=None)

    def phrases(self) -> list[str]:
        """In the order of the controls."""
        found = [] if self.side is None else [f"projected on {self.side}"]
        found += filter_in_words(self.min_weight, self.top, self.start, self.end, self.mutual)
        if self.vertices is not None:
            found.append(_who(self.vertices))
        return found


def _who(vertices: Any) -> str:
    if not isinstance(vertices, Where):
        return "chosen vertices only"
    if vertices.values is not None:
        return f"{vertices.column} is {listed(vertices.values, 3) or 'nothing'}"
    ends = {"from": vertices.low, "up to": vertices.high}
    words = [f"{word} {moment_text(end)}" for word, end in ends.items() if math.isfinite(end)]
    return " ".join([str(vertices.column), *words])

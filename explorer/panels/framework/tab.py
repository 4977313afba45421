"""What a tab defines. `Panel` does the rest."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import pandas as pd

from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.widgets.sweep import SweepPlan
from explorer.views.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Tab:
    """The methods that a subclass of `Panel` overrides, in the order in which they are called.

    Those that take a job, and `_present` and those after it, run on a worker thread.
    """

    title = ""
    _table_words = "", ""
    """The table's title, and what selecting a row does."""

    def _build(self) -> list[widgets.Widget]:
        """Make the controls, once, and `_watch` those that are settings."""
        raise NotImplementedError

    def _offer(self, graph: Graph | None) -> None:
        """Reset the controls, and fill in the choices that a new graph allows. It must be quick."""

    def _scale(self) -> Hashable:
        """The settings that the sliders' ranges depend on. When they change, the tab adapts."""
        return ()

    def _prepare(self, graph: Graph, settings: dict[str, Any], fixed: set[str], job: Job) -> Any:
        """The slow facts that `_adapt` needs. The user has chosen the ``fixed`` settings."""

    def _adapt(self, graph: Graph, facts: Any) -> None:
        """`_suggest` values that have something to show, and set the sliders' ranges."""

    def _question(self) -> Question:
        """What the controls ask."""
        raise NotImplementedError

    def _final_question(self) -> Question | None:
        """The question whose answer is shown, if that is another: the user's own picks, say."""
        return self._question()

    def _context(self) -> dict[str, Any]:
        """Anything else of the tab's present state that the later stages need."""
        return {}

    def _compute(self, request: Request, job: Job) -> Any:
        return request.question.ask(request.graph, progress=job.progress, cancel=job.cancel)

    def _present(self, request: Request, result: Any) -> tuple[str, Scene]:
        """The sentence and the picture of a result, or of the best answer so far."""
        raise NotImplementedError

    def _live_chart(self, best: Any, seconds: float) -> Figure | None:
        """Shown on the picture while a search goes on."""
        return None

    def table_of(self, shown: Shown, job: Job | None = None) -> pd.DataFrame | None:
        """The whole table under the picture."""
        return None

    def charts_of(self, shown: Shown, job: Job) -> Iterable[Figure]:
        """Each is shown as soon as it is yielded."""
        return ()

    def _sweep_plan(self, shown: Shown) -> SweepPlan | None:
        return None

    def _on_click(self, vertex: int) -> None:
        pass

    def _on_find(self, vertex: int) -> None:
        pass

    def _on_row(self, row: int | None) -> None:
        pass

    def _on_select(self, vertices: list[int]) -> None:
        """``selected`` has changed, from code or by `_select`. A new picture follows."""

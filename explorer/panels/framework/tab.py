"""What a tab defines, and what it may call. `Panel` does the rest."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any

import ipywidgets as widgets
import pandas as pd

from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.framework.settings import Settings
from explorer.panels.widgets.sweep import SweepPlan
from explorer.views.layout import Layout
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

    # `Panel` sets these.
    _lock: Any
    _graph: Any
    _layout: Layout
    _settings: Settings
    _fixed: set[str]
    _quiet_depth: int
    _later_work: list[Callable[[Shown, Job], object]]
    _on_control: Callable[[str, bool], None]
    selected: Any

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

    # What a tab calls.

    def _watch(self, redraws: bool = False, **settings: Any) -> None:
        """Make controls settings. A change asks the question again, or only ``redraws``."""
        self._settings.controls.update(settings)
        for name, control in settings.items():
            control.observe(lambda _, name=name: self._on_control(name, redraws), "value")

    def _afterwards(self, work: Callable[[Shown, Job], object]) -> None:
        """Run ``work`` on a worker after each final picture and its table, before the charts."""
        self._later_work.append(work)

    def _suggest(self, **values: Any) -> None:
        """In `_adapt`: set those of the values that the user has not chosen."""
        self._settings.write({name: v for name, v in values.items() if name not in self._fixed})

    def _layout_for(self, request: Request) -> Layout:
        """Work on a graph that has since been replaced must not place the new graph's vertices."""
        with self._lock:
            return self._layout if request.graph is self._graph else Layout()

    def _select(self, vertices: Sequence[int]) -> None:
        self.selected = self._graph.names.of([int(vertex) for vertex in vertices])

    @contextmanager
    def _quiet(self) -> Iterator[None]:
        """Controls that change meanwhile start no work."""
        with self._lock:
            self._quiet_depth += 1
            try:
                yield
            finally:
                self._quiet_depth -= 1

    def _selected_in(self, graph: Graph) -> list[int]:
        found = map(graph.names.find, self.selected)
        return [vertex for vertex in found if vertex is not None]

"""A tab whose answer is tested under doubt, once it is on screen."""

from dataclasses import replace
from typing import Any

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.doubt.defaults import has_something_to_test, quick_stress
from explorer.analysis.doubt.stress import Stress
from explorer.panels.framework.base import Panel
from explorer.panels.framework.jobs import Job
from explorer.panels.framework.scheduler import Request, Shown
from explorer.panels.widgets.doubt_line import DoubtLine
from explorer.views.doubt.view import shaded_by
from explorer.views.scene import Scene


class StressedPanel(Panel):
    """Has a second sentence under the headline. The setting ``stress`` is its `Doubt`."""

    def _under_sentence(self) -> list[Any]:
        return [self._doubt_line]

    def _assemble(self) -> None:
        self._doubt_line = DoubtLine()
        super()._assemble()
        self._watch(stress=self._doubt_line, redraws=True)
        self._doubt_line.observe(self._on_new_amounts, "value")
        self._afterwards(self._test)
        self.on_show(self._say_how_far_it_holds)

    def _stress_of(self, result: Any) -> Stress | None:
        """The test of a result under the amounts now set, if it has been made."""
        stress = getattr(result, "shown_stress", None)
        return stress if stress is not None and stress.doubt == self._doubt_line.value else None

    def _to_show(self, request: Request, result: Any) -> Shown:
        shown = super()._to_show(request, result)
        return replace(shown, scene=self._shaded(shown.scene, result))

    def _shaded(self, scene: Scene, result: Any) -> Scene:
        stress = self._stress_of(result)
        return shaded_by(stress, scene) if stress and isinstance(result, BudgetResult) else scene

    def _on_new_amounts(self, change: Any) -> None:
        self._scheduler.refresh_details()

    def _test(self, shown: Shown, job: Job) -> None:
        result = shown.result
        if self._stress_of(result) or not has_something_to_test(result):
            return
        stress = quick_stress(result, self._doubt_line.value, job.cancel)
        with self._lock:
            if job.superseded:
                return
            result.shown_stress = stress
            self._say_how_far_it_holds()
            # A new picture would close a timeline that the user has started meanwhile.
            if isinstance(result, BudgetResult) and not self._is_playing():
                self._redraw()

    def _is_playing(self) -> bool:
        return False

    def _say_how_far_it_holds(self) -> None:
        result = None if self.shown is None else self.shown.result
        if stress := self._stress_of(result):
            self._doubt_line.say(stress.summary)
        else:
            self._doubt_line.say("Testing how far this holds…" * has_something_to_test(result))

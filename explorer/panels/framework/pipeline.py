"""The way from a request to the screen.

Three lanes of background work keep the page quick. One searches, one turns results into pictures,
and one makes the table and charts once the controls have come to rest. All that they put on the
page goes through one lock, under which they check that it is still wanted.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import pandas as pd

from explorer.errors import InputError
from explorer.panels.framework.display import WithStill
from explorer.panels.framework.jobs import (
    Job,
    Worker,
    is_job_thread,
    sentence_for,
    wait_until,
)
from explorer.panels.framework.page_load import let_page_load
from explorer.panels.widgets import controls
from explorer.panels.widgets.gallery import Gallery, image_of
from explorer.panels.widgets.graph_view import GraphView
from explorer.panels.widgets.status import Status
from explorer.panels.widgets.table import Table
from explorer.views.layout import Layout
from explorer.views.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIRST_GLIMPSE_SECONDS = 0.15
"""A search that ends sooner than this shows only its final answer."""
_SECONDS_BETWEEN_GLIMPSES = 0.5
_REST_SECONDS = 0.3
"""Charts hold Python's lock while they are drawn, so they wait for the slider to rest."""
_STILL_WAIT_SECONDS = 60.0


@dataclass(frozen=True)
class Shown:
    """What is on screen. A panel gives the first three, and the pipeline adds the rest."""

    sentence: str
    scene: Scene
    code: str = ""
    request: Any = None
    result: Any = None


@dataclass
class _Answer:
    """A result on its way to the screen. That of an unfinished search is built only if painted."""

    job: Job
    request: Any
    result: Callable[[], Any]
    is_final: bool
    seconds: float = 0.0
    was_painted: bool = False


class Pipeline(WithStill):
    """The widgets that show an answer, and the work that fills them. `Panel` lays them out."""

    _table_words = "", ""
    """The table's title, and what selecting a row does."""

    def __init__(self) -> None:
        self._lock = threading.RLock()
        self._searches = Worker(self._give_up, self._lock)
        self._pictures = Worker(self._fail_picture, self._lock)
        self._details = Worker(self._fail)
        self._layout = Layout()
        self._shown: Shown | None = None
        self._figures: list[Figure] = []
        self._images: WeakKeyDictionary[Figure, str] = WeakKeyDictionary()
        self._listeners: list[Callable[[], object]] = []
        self._latest: _Answer | None = None
        self._search: Job | None = None
        self._crash: Exception | None = None

        self._sentence = controls.Text("", "ce-sentence")
        self._error = controls.Text("", "ce-error")
        self._code = controls.Text("", "ce-code")
        self._status = Status(self._searches.cancel)
        self._view = GraphView()
        self._gallery = Gallery()
        self._live = Gallery().add_class("ce-live")
        self._rows = Table(*self._table_words)
        super().__init__([], "ce-panel")

    @property
    def result(self) -> Any:
        """The result on screen. A panel that has just been opened waits for its first."""
        self._wait_for_picture()
        shown = self._shown
        return None if shown is None else shown.result

    def wait(self, timeout: float | None = None) -> Any:
        """Wait until the graph, table and charts answer the controls, and return the result."""
        if not wait_until(self._is_idle, timeout):
            raise TimeoutError(f"The panel was still working after {timeout} s.")
        if self._crash is not None:
            raise self._crash
        return self.result

    # What a panel defines. Each runs on a worker thread.

    def _compute(self, request: Any, job: Job) -> Any:
        raise NotImplementedError

    def _present(self, request: Any, result: Any) -> Shown:
        """The picture of a result, or of the best answer so far."""
        raise NotImplementedError

    def _table(self, request: Any, result: Any) -> pd.DataFrame | None:
        return None

    def _charts(self, request: Any, result: Any, job: Job) -> Iterable[Figure]:
        """Each is shown as soon as it is yielded. A figure yielded before is not drawn again."""
        return ()

    def _live_chart(self, best: Any, seconds: float) -> Figure | None:
        """Shown on the picture while a search goes on."""
        return None

    # What a panel calls.

    def _redraw(self) -> None:
        """Present the result again, after a change that needs no new search."""
        with self._lock:
            if self._latest is not None:
                self._pictures.submit(self._paint)

    def _glimpse(self, request: Any, job: Job, result: Any) -> None:
        """Show an answer now, while ``job`` goes on to a better one."""
        self._deliver(_Answer(job, request, lambda: result, is_final=False))

    def _after_show(self, listener: Callable[[], object]) -> None:
        """Call ``listener`` whenever `_shown` changes, also to None."""
        self._listeners.append(listener)

    # The machinery.

    def _clear(self) -> None:
        with self._lock:
            for lane in (self._searches, self._pictures, self._details):
                lane.abandon()
            self._shown = self._latest = self._search = self._crash = None
            self._layout, self._figures = Layout(), []
            self._view.set_graph(None)
            self._error.text = self._code.text = ""
            self._gallery.show([])
            self._live.show([])
            self._rows.show(None)
            self._status.stop()
            for listener in self._listeners:
                listener()

    def _start(self, work: Callable[[Job], object]) -> None:
        with self._lock:
            self._details.abandon()
            self._crash = None
            self._search = self._searches.submit(work)
            self._status.start()
            self.add_class("ce-stale")
            self._live.show([])

    def _answer(self, request: Any, job: Job) -> None:
        next_glimpse = time.monotonic() + _FIRST_GLIMPSE_SECONDS

        def progress(report: Any) -> None:
            nonlocal next_glimpse
            if job.superseded:
                return
            self._status.report(report)
            has_best = getattr(report, "_best", None) is not None
            if has_best and time.monotonic() >= next_glimpse and self._pictures.is_idle:
                next_glimpse = time.monotonic() + _SECONDS_BETWEEN_GLIMPSES
                self._deliver(_Answer(job, request, lambda: report.best, False, report.seconds))

        job.progress = progress
        result = self._compute(request, job)
        self._deliver(_Answer(job, request, lambda: result, is_final=True))

    def _deliver(self, answer: _Answer) -> None:
        with self._lock:
            if not answer.job.superseded:
                self._latest = answer
                self._pictures.submit(self._paint)

    def _paint(self, _job: Job) -> None:
        # A picture that a newer one has overtaken is shown all the same: it is the best there is,
        # and a slider that is dragged steadily would otherwise show none.
        with self._lock:
            answer, layout = self._latest, self._layout
        if answer is None:
            return
        request, result = answer.request, answer.result()
        if result is None and not answer.is_final:
            return
        shown = replace(self._present(request, result), request=request, result=result)
        with self._lock:
            if layout is not self._layout:
                return
            self._view.show(shown.scene)
            self._shown = shown
            self._sentence.text, self._code.text = shown.sentence, shown.code
            if answer is self._latest and answer.job is self._search and not answer.was_painted:
                answer.was_painted = True
                self._error.text = ""
                if answer.is_final:
                    self._status.stop()
                    self._live.show([])
                    self._details.submit(lambda job: self._add_details(shown, job))
                elif self._details.is_idle:
                    self._details.submit(
                        lambda job: self._add_live_chart(result, answer.seconds, job)
                    )
            for listener in self._listeners:
                listener()

    def _add_details(self, shown: Shown, job: Job) -> None:
        let_page_load()
        if job.cancel.wait(_REST_SECONDS):
            return
        frame = self._table(shown.request, shown.result)
        with self._lock:
            if job.superseded:
                return
            self._rows.show(frame)
        figures = self._add_charts(self._charts(shown.request, shown.result, job), job)
        with self._lock:
            if not job.superseded:
                self._figures = figures
                self._gallery.show(self._gallery.images[: len(figures)])
                self.remove_class("ce-stale")

    def _add_live_chart(self, best: Any, seconds: float, job: Job) -> None:
        if (figure := self._live_chart(best, seconds)) is not None:
            image = image_of(figure)
            with self._lock:
                if not job.superseded:
                    self._live.show([image])
            job.cancel.wait(_REST_SECONDS)

    def _add_charts(self, charts: Iterable[Figure], job: Job) -> list[Figure]:
        """Each chart replaces the old one in its place, so that the page does not jump."""
        figures: list[Figure] = []
        for figure in charts:
            if not job.superseded and figure not in self._images:
                self._images[figure] = image_of(figure)
            with self._lock:
                if job.superseded:
                    break
                old, place = self._gallery.images, len(figures)
                self._gallery.show([*old[:place], self._images[figure], *old[place + 1 :]])
                figures.append(figure)
        return figures

    def _fail_picture(self, error: Exception) -> None:
        self._searches.abandon()
        self._give_up(error)

    def _give_up(self, error: Exception) -> None:
        """The last good result stays, and gets the table and charts that it may still lack."""
        self._fail(error)
        self._search = None
        self._status.stop()
        self._live.show([])
        if (shown := self._shown) is None:
            self._sentence.text = "There is nothing to show yet."
        else:
            self._details.submit(lambda job: self._add_details(shown, job))

    def _fail(self, error: Exception) -> None:
        with self._lock:
            self._error.text = sentence_for(error)
            self.remove_class("ce-stale")
            if not isinstance(error, InputError):
                self._crash = error

    def _is_idle(self) -> bool:
        with self._lock:
            return self._searches.is_idle and self._pictures.is_idle and self._details.is_idle

    def _wait_for_picture(self, timeout: float | None = None) -> None:
        def is_ready() -> bool:
            latest = self._latest
            return bool(latest and latest.is_final and latest.was_painted) or self._is_idle()

        if self._shown is None and not is_job_thread():
            wait_until(is_ready, timeout)

    def _still(self) -> tuple[Scene, str]:
        self._wait_for_picture(_STILL_WAIT_SECONDS)
        return self._view.scene, self._sentence.text

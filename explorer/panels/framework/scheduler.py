"""The way from a request to the screen. It knows no widget.

Three workers keep the page quick. One searches, one turns results into pictures, and one makes the
table and charts once the controls have come to rest. Each shows its work only under one lock, and
only if its job is not superseded.
"""

from __future__ import annotations

import threading
import time
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, Any, NamedTuple, Protocol

import pandas as pd

from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job, Worker, is_bug, sentence_for
from explorer.panels.framework.page_load import let_page_load
from explorer.views.scene import Scene

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_FIRST_PREVIEW_SECONDS = 0.15
"""A search that ends sooner than this shows only its final answer."""
_SECONDS_BETWEEN_PREVIEWS = 0.5
_REST_SECONDS = 0.3
"""Charts hold Python's lock while they are drawn, so they wait for the slider to rest."""


@dataclass(frozen=True)
class Request:
    """A question about a graph. ``context`` is what a tab's stages pass on to one another."""

    graph: Graph
    question: Question
    context: dict[str, Any] = field(default_factory=dict)
    cancel_picture: threading.Event = field(default_factory=threading.Event)
    """For slow steps of a picture. A search that is cancelled still gets its picture."""


@dataclass(frozen=True)
class Shown:
    """What is on screen. ``question`` includes the steps that made the request's graph."""

    request: Request
    result: Any
    sentence: str
    scene: Scene
    question: Question
    is_final: bool = True

    @property
    def graph(self) -> Graph:
        return self.request.graph

    @property
    def code(self) -> str:
        return "" if self.result is None else self.question.to_python()


class Stages(NamedTuple):
    """The work that follows a search. Each runs on a worker thread."""

    present: Callable[[Request, Any], Shown]
    table: Callable[[Shown, Job], pd.DataFrame | None]
    afterwards: Callable[[Shown, Job], object]
    charts: Callable[[Shown, Job], Iterable[Figure]]
    live_chart: Callable[[Any, float], Figure | None]


class Screen(Protocol):
    """Where the work ends up. Methods that begin with ``show`` are called under the lock."""

    def show_busy(self) -> None: ...
    def show_progress(self, report: Any) -> None: ...
    def show_picture(self, shown: Shown, is_news: bool) -> None: ...
    def show_table(self, frame: pd.DataFrame | None) -> None: ...
    def show_charts(self, figures: list[Figure], is_all: bool) -> None: ...
    def show_live_chart(self, figure: Figure) -> None: ...
    def show_error(self, sentence: str) -> None: ...
    def render(self, figure: Figure) -> None: ...


@dataclass
class _Answer:
    """A result on its way to the screen. That of an unfinished search is built only if painted."""

    job: Job
    request: Request
    result: Callable[[], Any]
    is_final: bool
    seconds: float = 0.0
    was_painted: bool = False


class Scheduler:
    """``on_result`` is called, outside the lock, once for each final result that is painted."""

    def __init__(
        self, lock: Any, stages: Stages, screen: Screen, on_result: Callable[[Any], object]
    ) -> None:
        self._lock, self._stages, self._screen, self._on_result = lock, stages, screen, on_result
        self._searches = Worker(self.give_up, lock)
        self._pictures = Worker(self.give_up, lock)
        self._details = Worker(self._fail, lock)
        self._workers = self._searches, self._pictures, self._details
        self._latest: _Answer | None = None
        self._lacks_details: Shown | None = None
        self._is_hidden = False
        self.shown: Shown | None = None
        self.crash: Exception | None = None
        """A failure of the latest request that was not the input's fault."""

    @property
    def is_idle(self) -> bool:
        with self._lock:
            return all(worker.is_idle for worker in self._workers)

    @property
    def is_answered(self) -> bool:
        latest = self._latest
        return bool(latest and latest.is_final and latest.was_painted and not latest.job.superseded)

    def start(self, work: Callable[[Job], object]) -> None:
        """Supersede the search under way by ``work``, which should end by calling `answer`."""
        with self._lock:
            if self._latest is not None:
                self._latest.job.superseded = True  # It may have ended, and not be painted yet.
            self._details.abandon()
            self.crash = self._lacks_details = None
            self._screen.show_busy()
            self._searches.submit(work)

    def answer(self, request: Request, compute: Callable[[Request, Job], Any], job: Job) -> None:
        """Compute and show a result, and meanwhile the best so far."""
        next_preview = time.monotonic() + _FIRST_PREVIEW_SECONDS

        def progress(report: Any) -> None:
            nonlocal next_preview
            if job.superseded:
                return
            self._screen.show_progress(report)
            if report.has_best and time.monotonic() >= next_preview and self._pictures.is_idle:
                next_preview = time.monotonic() + _SECONDS_BETWEEN_PREVIEWS
                self._deliver(_Answer(job, request, lambda: report.best, False, report.seconds))

        job.progress = progress
        result = compute(request, job)
        self._deliver(_Answer(job, request, lambda: result, is_final=True))

    def preview(self, request: Request, job: Job, result: Any) -> None:
        """Show an answer now, while ``job`` goes on."""
        self._deliver(_Answer(job, request, lambda: result, is_final=False))

    @contextmanager
    def previewing(self, request: Request, job: Job, result: Any) -> Iterator[None]:
        """`preview` the result only if the work inside ``with`` turns out to be slow."""
        timer = threading.Timer(_FIRST_PREVIEW_SECONDS, self.preview, (request, job, result))
        timer.start()
        try:
            yield
        finally:
            timer.cancel()
            timer.join()

    def redraw(self) -> None:
        """Present the result again, after a change that needs no new search."""
        with self._lock:
            if self._latest is not None:
                self._pictures.submit(self._paint)

    def refresh_details(self) -> None:
        """Make the table and the charts again, unless a new answer is on its way."""
        with self._lock:
            if (shown := self.shown) is not None and shown.is_final and self._searches.is_idle:
                self._ask_for_details(shown)

    def set_hidden(self, is_hidden: bool) -> None:
        """Tables and charts that nobody sees wait, as they would slow the tab that is shown."""
        with self._lock:
            was_hidden, self._is_hidden = self._is_hidden, is_hidden
            if self._lacks_details is not None and is_hidden != was_hidden:
                self._details.abandon()
                self._ask_for_details(self._lacks_details)

    def cancel(self) -> None:
        """Ask the search to stop and deliver what it has. If it has ended, stop its picture."""
        if self._searches.is_idle and not self.is_answered:
            self._cancel_picture()
        self._searches.cancel()

    def clear(self) -> None:
        """Drop all work and what it has shown. New work does not wait for the old to end."""
        with self._lock:
            for worker in self._workers:
                worker.detach()
            self._cancel_picture()
            self.shown = self._latest = self._lacks_details = self.crash = None

    def give_up(self, error: Exception) -> None:
        """The last good result stays, and gets the table and charts that it may still lack."""
        with self._lock:
            self._searches.abandon()
            self._fail(error)
            if (shown := self.shown) is not None:
                self._ask_for_details(shown)

    def _cancel_picture(self) -> None:
        if (latest := self._latest) is not None:
            latest.request.cancel_picture.set()

    def _deliver(self, answer: _Answer) -> None:
        with self._lock:
            if not answer.job.superseded:
                self._latest = answer
                self._pictures.submit(self._paint)

    def _paint(self, job: Job) -> None:
        # A picture that a newer one has overtaken is shown all the same: it is the best there is,
        # and a slider that is dragged steadily would otherwise show none.
        if (answer := self._latest) is None:
            return
        result = answer.result()
        if result is None and not answer.is_final:
            return
        shown = replace(self._stages.present(answer.request, result), is_final=answer.is_final)
        with self._lock:
            if not self._pictures.is_running(job):
                return
            is_news = answer is self._latest and not (answer.job.superseded or answer.was_painted)
            answer.was_painted, self.shown = True, shown
            self._screen.show_picture(shown, is_news)
            if is_news and answer.is_final:
                self._ask_for_details(shown)
            elif is_news and self._details.is_idle:
                self._details.submit(lambda job: self._add_live_chart(result, answer.seconds, job))
        if is_news and answer.is_final:
            self._on_result(result)

    def _ask_for_details(self, shown: Shown) -> None:
        self._lacks_details = shown
        if not self._is_hidden:
            self._details.submit(lambda job: self._add_details(shown, job))

    def _add_details(self, shown: Shown, job: Job) -> None:
        let_page_load()
        if job.cancel.wait(_REST_SECONDS):
            return
        frame = self._stages.table(shown, job)
        if not self._publish(job, self._screen.show_table, frame):
            return
        self._stages.afterwards(shown, job)
        figures: list[Figure] = []
        for figure in self._stages.charts(shown, job):
            if not job.superseded:
                self._screen.render(figure)
            figures = [*figures, figure]
            if not self._publish(job, self._screen.show_charts, figures, False):
                return
        with self._lock:
            if self._publish(job, self._screen.show_charts, figures, True):
                self._lacks_details = None

    def _add_live_chart(self, best: Any, seconds: float, job: Job) -> None:
        if (figure := self._stages.live_chart(best, seconds)) is not None:
            self._screen.render(figure)
            self._publish(job, self._screen.show_live_chart, figure)
            job.cancel.wait(_REST_SECONDS)

    def _publish(self, job: Job, show: Callable[..., object], *what: Any) -> bool:
        with self._lock:
            if not job.superseded:
                show(*what)
            return not job.superseded

    def _fail(self, error: Exception) -> None:
        self._screen.show_error(sentence_for(error))
        if is_bug(error):
            self.crash = error

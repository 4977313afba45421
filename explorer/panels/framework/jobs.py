"""Background work, so that the page never waits for Python."""

import logging
import threading
import time
import weakref
from collections.abc import Callable
from typing import Any

from numba.core import event as numba_events

from explorer.errors import InputError

_log = logging.getLogger("explorer")
_THREAD_NAME = "explorer-job"
_MOST_SECONDS_FOR_PAGE = 10.0

page_is_up = threading.Event()
"""The command clears this until its page has loaded."""
page_is_up.set()


class Job:
    """One piece of work. Pass `cancel` and `progress` on to a search.

    ``superseded`` is set, along with ``cancel``, when nobody wants the answer any more.
    """

    def __init__(self, work: Callable[["Job"], object]) -> None:
        self.work = work
        self.cancel = threading.Event()
        self.superseded = False
        self.progress: Callable[[Any], object] = lambda report: None


class Lane:
    """Runs one job at a time. The newest wins: it cancels the running one and replaces the waiting.

    The lane has a thread only while it has work.
    """

    def __init__(self, on_error: Callable[[Exception], object]) -> None:
        self._on_error = on_error
        self._changed = threading.Condition()
        self._running: Job | None = None
        self._waiting: Job | None = None
        self._has_thread = False

    @property
    def is_idle(self) -> bool:
        return not self._has_thread

    @property
    def is_superseded(self) -> bool:
        """For ``on_error``: whether the job that failed has been overtaken meanwhile."""
        return self._running is not None and self._running.superseded

    def submit(self, work: Callable[[Job], object]) -> Job:
        job = Job(work)
        with self._changed:
            self.abandon()
            self._waiting = job
            if not self._has_thread:
                threading.Thread(target=self._work, name=_THREAD_NAME, daemon=True).start()
                self._has_thread = True
        return job

    def cancel(self) -> None:
        """Ask the jobs to stop and deliver what they have."""
        with self._changed:
            for job in (self._running, self._waiting):
                if job is not None:
                    job.cancel.set()

    def abandon(self) -> None:
        """Stop the jobs, whose answers are no longer wanted."""
        with self._changed:
            for job in (self._running, self._waiting):
                if job is not None:
                    job.superseded = True
                    job.cancel.set()
            self._waiting = None

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the lane fell idle in time."""
        with self._changed:
            return self._changed.wait_for(lambda: self.is_idle, timeout)

    def _work(self) -> None:
        while job := self._next():
            try:
                job.work(job)
            except Exception as error:
                if not job.superseded:
                    self._report(error)

    def _next(self) -> Job | None:
        with self._changed:
            self._running, self._waiting = self._waiting, None
            if self._running is None:
                self._has_thread = False
                self._changed.notify_all()
            return self._running

    def _report(self, error: Exception) -> None:
        if not isinstance(error, InputError):
            _log.error("A background job failed.", exc_info=error)
        try:
            self._on_error(error)
        except Exception:
            _log.exception("The failure could not be shown.")


def let_page_load() -> None:
    """Charts and the compiler call this first: they would keep Python too busy to send the page."""
    page_is_up.wait(_MOST_SECONDS_FOR_PAGE)
    page_is_up.set()


def is_job_thread() -> bool:
    return threading.current_thread().name == _THREAD_NAME


def wait_until(holds: Callable[[], bool], timeout: float | None) -> bool:
    """Whether ``holds`` came true in time. Ctrl-C ends the wait."""
    start = time.monotonic()
    while not holds():
        if timeout is not None and time.monotonic() - start > timeout:
            return False
        time.sleep(0.005)
    return True


def sentence_for(error: Exception) -> str:
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try a larger k or a smaller network."
    return f"Something went wrong, and it is not your input: {type(error).__name__}: {error}"


class _CompilerWatch(numba_events.Listener):
    """Tells its listeners when numba really compiles, as opposed to loading from its cache."""

    def __init__(self) -> None:
        self._listeners: weakref.WeakSet[Any] = weakref.WeakSet()
        self._lock = threading.Lock()

    def add(self, listener: Any) -> None:
        with self._lock:
            self._listeners.add(listener)

    def on_start(self, event: Any) -> None:
        # numba builds a few helpers of its own in every process, cache or not.
        if event.data["dispatcher"].py_func.__module__.startswith("explorer."):
            self._tell()
            if not page_is_up.is_set():
                let_page_load()
                self._tell()  # The page has brought listeners of its own.

    def on_end(self, event: Any) -> None:
        pass

    def _tell(self) -> None:
        with self._lock:
            listeners = list(self._listeners)
        for listener in listeners:
            listener.compiling()


compiler_watch = _CompilerWatch()
numba_events.register("numba:compile", compiler_watch)

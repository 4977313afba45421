"""Background work, so that the page never waits for Python. Nothing here knows a widget."""

import atexit
import logging
import threading
import time
import weakref
from collections.abc import Callable
from typing import Any

from explorer.control import Stopped
from explorer.errors import InputError

_log = logging.getLogger("explorer")
_THREAD_NAME = "explorer-job"
_MOST_SECONDS_AT_EXIT = 10.0
_workers: "weakref.WeakSet[Worker]" = weakref.WeakSet()
_is_exiting = threading.Event()


class Job:
    """One piece of work. Pass `cancel` and `progress` on to a search.

    ``superseded`` is set, along with ``cancel``, when nobody wants the answer any more. It is the
    one test for stale work: check it under the owner's lock before showing anything.
    """

    def __init__(self, work: Callable[["Job"], object]) -> None:
        self.work = work
        self.cancel = threading.Event()
        self.superseded = False
        self.progress: Callable[[Any], object] = lambda report: None


class Worker:
    """Runs one job at a time. The newest wins: it cancels the running one and replaces the waiting.

    It has a thread only while it has work. ``on_error`` hears of the failures of jobs that are
    still wanted, under ``lock``.
    """

    def __init__(self, on_error: Callable[[Exception], object], lock: Any = None) -> None:
        self._on_error = on_error
        self._owners_lock = lock or threading.RLock()
        self._changed = threading.Condition()
        self._running: Job | None = None
        self._waiting: Job | None = None
        self._thread: threading.Thread | None = None
        _workers.add(self)

    @property
    def is_idle(self) -> bool:
        return self._thread is None

    def is_running(self, job: Job) -> bool:
        """False once the job has ended or has been detached."""
        return self._running is job

    def submit(self, work: Callable[[Job], object]) -> Job:
        job = Job(work)
        with self._changed:
            self.abandon()
            self._waiting = job
            if self._thread is None and not _is_exiting.is_set():
                self._thread = threading.Thread(target=self._work, name=_THREAD_NAME, daemon=True)
                self._thread.start()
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

    def detach(self) -> None:
        """Abandon the jobs, and let the next start at once even if one is slow to end."""
        with self._changed:
            self.abandon()
            self._running = self._thread = None
            self._changed.notify_all()

    def wait(self, timeout: float | None = None) -> bool:
        """Whether the worker fell idle in time."""
        with self._changed:
            return self._changed.wait_for(lambda: self.is_idle, timeout)

    def _work(self) -> None:
        while job := self._next():
            try:
                job.work(job)
            except Exception as error:
                with self._owners_lock:
                    if not job.superseded:
                        self._report(error)

    def _next(self) -> Job | None:
        with self._changed:
            if self._thread is not threading.current_thread():
                return None
            self._running, self._waiting = self._waiting, None
            if self._running is None:
                self._thread = None
                self._changed.notify_all()
            return self._running

    def _report(self, error: Exception) -> None:
        if is_bug(error):
            _log.error("A background job failed.", exc_info=error)
        try:
            self._on_error(error)
        except Exception:
            _log.exception("The failure could not be shown.")


@atexit.register
def _end_all_work() -> None:
    """Python aborts if it shuts down around a thread that is inside compiled code."""
    _is_exiting.set()
    for worker in list(_workers):
        worker.abandon()
    deadline = time.monotonic() + _MOST_SECONDS_AT_EXIT
    for thread in threading.enumerate():
        if thread.name == _THREAD_NAME:
            thread.join(max(deadline - time.monotonic(), 0))


def cannot_wait(lock: Any) -> bool:
    """Whether this thread would wait for itself: it runs a job, or holds the jobs' lock."""
    try:
        threading.Condition(lock).notify()  # Documented to raise unless this thread holds the lock.
    except RuntimeError:
        return threading.current_thread().name == _THREAD_NAME
    return True


def wait_until(holds: Callable[[], bool], timeout: float | None) -> bool:
    """Whether ``holds`` came true in time. Ctrl-C ends the wait."""
    start = time.monotonic()
    while not holds():
        if timeout is not None and time.monotonic() - start > timeout:
            return False
        time.sleep(0.005)
    return True


def is_bug(error: Exception) -> bool:
    return not isinstance(error, InputError | Stopped)


def sentence_for(error: Exception) -> str:
    """What the page says about a job that failed."""
    if isinstance(error, Stopped):
        return "Cancelled before there was an answer. Change any setting to start again."
    if isinstance(error, InputError):
        return error.for_app
    if isinstance(error, MemoryError):
        return "There is not enough memory for this. Try a larger k or a smaller network."
    return f"Something went wrong, and it is not your input: {type(error).__name__}: {error}"

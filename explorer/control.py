"""Progress, time limit and cancel, in one way for every search.

A search runs on a worker thread while its caller keeps watch, because a thread inside a kernel can
notice neither a clock nor Ctrl-C. The watcher raises the stop flag, which kernels poll.
"""

import math
import os
import threading
import time
from collections.abc import Callable, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from functools import cached_property
from typing import Any, Literal, TypeVar

from numba.core import event as numba_events

from explorer.checks import check_number
from explorer.errors import InputError
from explorer.kernels.common.atomics import new_stop_flag
from explorer.kernels.compiler.first_use import UNCOMPILED_CALL

Status = Literal["complete", "time_limit", "cancelled", "capped"]
Item = TypeVar("Item")
Value = TypeVar("Value")

_WATCH_SECONDS = 0.005
_this_thread = threading.local()


class Stopped(Exception):
    """The run's stop flag went up in a phase that has no partial answer."""


def thread_count() -> int:
    """The cores that this process may use, or ``COHESION_EXPLORER_THREADS``."""
    chosen = os.environ.get("COHESION_EXPLORER_THREADS", "")
    if chosen.isdecimal() and int(chosen) > 0:
        return int(chosen)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Progress:
    """What a ``progress=`` function receives.

    ``fraction`` runs from 0 to 1, or is None when the amount of work is unknown.
    """

    def __init__(
        self, fraction: float | None, message: str, seconds: float, best: Callable[[], Any] | None
    ) -> None:
        self.fraction = fraction
        self.message = message
        self.seconds = seconds
        self._best = best

    @property
    def has_best(self) -> bool:
        """Whether there may be a `best`, without building it."""
        return self._best is not None

    @cached_property
    def best(self) -> Any:
        """The best answer so far as a result, or None. It is built only when asked for."""
        return None if self._best is None else self._best()

    def __repr__(self) -> str:
        share = "" if self.fraction is None else f"{self.fraction:.0%}, "
        return f"<Progress: {share}{self.seconds:.2f} s, {self.message}>"


class Run:
    """One search under way. Kernels take `stop`; the code between them asks `should_stop`."""

    def __init__(
        self,
        time_limit: float | None = None,
        progress: Callable[[Progress], object] | None = None,
        cancel: Any = None,
    ) -> None:
        if progress is not None and not callable(progress):
            raise InputError(f"progress must be a function of one argument, not {progress!r:.60}.")
        is_cancelled = getattr(cancel, "is_set", cancel)
        if cancel is not None and not callable(is_cancelled):
            raise InputError(
                "cancel must be a threading.Event, or a function that returns True to stop, "
                f"not {cancel!r:.60}."
            )
        unlimited = time_limit is None or (isinstance(time_limit, float) and time_limit == math.inf)
        self.time_limit = None if unlimited else check_number("time_limit", time_limit)
        self.stop = new_stop_flag()
        self.status: Status = "complete"
        """Why the flag was raised. A search that finished all the same reports "complete"."""
        self.chosen_limit = math.inf if unlimited and time_limit is not None else self.time_limit
        """The time limit as the caller gave it, which may be infinity, or else None."""
        self._progress = progress
        self._is_cancelled = is_cancelled
        self._clock = _Clock()

    @property
    def seconds(self) -> float:
        """Time spent so far, less that of compiling, loading and interpreting kernels."""
        return self._clock.read()

    def limit_by_default(self, seconds: float) -> None:
        """Set a time limit unless the user chose one, which may be infinity."""
        if self.chosen_limit is None:
            self.time_limit = seconds

    def cancel(self) -> None:
        self._halt("cancelled")

    def should_stop(self) -> bool:
        if not self.stop[0]:
            if self._is_cancelled is not None and self._is_cancelled():
                self.cancel()
            elif self.time_limit is not None and self.seconds >= self.time_limit:
                self._halt("time_limit")
        return bool(self.stop[0])

    def report(
        self, fraction: float | None, message: str, best: Callable[[], Any] | None = None
    ) -> None:
        """Tell the user. ``best`` may be called later, so it must hold a snapshot."""
        if self._progress is not None:
            self._progress(Progress(fraction, message, self.seconds, best))

    def map(self, work: Callable[[Item], Value], items: Iterable[Item]) -> list[Value]:
        """``work`` on each item, on all cores, with the results in the order of the items."""
        items = list(items)
        workers = min(thread_count(), len(items))
        if workers <= 1:
            return [work(item) for item in items]
        with ThreadPoolExecutor(workers, "explorer-kernel", self._adopt_thread) as pool:
            return list(pool.map(work, items))

    def execute(self, search: Callable[[], Value]) -> Value:
        """Run ``search`` to its end. Ctrl-C cancels it, and a second Ctrl-C stops the waiting."""
        self.should_stop()
        future: Future[Value] = Future()
        done = threading.Event()

        def work() -> None:
            self._adopt_thread()
            try:
                future.set_result(search())
            except BaseException as error:
                future.set_exception(error)
            done.set()

        worker = threading.Thread(target=work, name="explorer-search", daemon=True)
        try:
            try:
                worker.start()
                self._watch(done)
            except KeyboardInterrupt:
                self.cancel()
                self._watch(done)
            return future.result()
        except BaseException:
            self.cancel()
            raise

    def _watch(self, done: threading.Event) -> None:
        while not done.wait(_WATCH_SECONDS):
            self.should_stop()

    def _halt(self, why: Status) -> None:
        if not self.stop[0]:
            self.status = why
            self.stop[0] = 1

    def _adopt_thread(self) -> None:
        _this_thread.clock = self._clock


def cancellable(work: Callable[[Run], Value], cancel: Any) -> Value:
    """Do work that has no partial answer. Raises `Stopped` on ``cancel``."""
    run = Run(cancel=cancel)
    if cancel is None:
        return work(run)
    value = run.execute(lambda: work(run))
    if run.stop[0]:
        raise Stopped
    return value


class _Clock:
    """A stopwatch that pauses for the compiler, so that a first call gets its whole time limit."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._pauses = 0
        self._banked = 0.0
        self._since = time.perf_counter()

    def read(self) -> float:
        with self._lock:
            return self._banked + (0.0 if self._pauses else time.perf_counter() - self._since)

    def change_pauses(self, change: int) -> None:
        with self._lock:
            now = time.perf_counter()
            if not self._pauses:
                self._banked += now - self._since
            self._since = now
            self._pauses += change


class _PauseForCompiler(numba_events.Listener):
    def on_start(self, event: Any) -> None:
        if hasattr(_this_thread, "clock"):
            _this_thread.clock.change_pauses(1)

    def on_end(self, event: Any) -> None:
        if hasattr(_this_thread, "clock"):
            _this_thread.clock.change_pauses(-1)


for _kind in ("numba:compiler_lock", UNCOMPILED_CALL):
    numba_events.register(_kind, _PauseForCompiler())

"""Tells the progress bars when kernels are being compiled."""

import threading
import weakref
from typing import Any

from numba.core import event as numba_events

from explorer.panels.framework.page_load import let_page_load, page_is_up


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

"""Compiles ahead of the user, and tells the progress bars when a job waits for the compiler."""

import subprocess
import threading
import weakref
from contextlib import suppress
from functools import cache
from typing import Any

from numba.core import event as numba_events

from explorer.kernels.compiler import disk_cache, first_use
from explorer.kernels.compiler.worker import start_python


@cache
def compile_in_background() -> Any:
    """Start the process that compiles what is not used yet, unless an earlier one has finished."""
    has_folder = first_use.mode == "background" and disk_cache.cache_folders()[1] is not None
    if has_folder and not disk_cache.is_complete():
        with suppress(OSError):
            priority = getattr(subprocess, "IDLE_PRIORITY_CLASS", 0)
            return start_python("explorer.cli.compile", flags=priority)
    return None


class _CompilerWatch(numba_events.Listener):
    """Tells its listeners when the compiler holds up a call."""

    def __init__(self) -> None:
        self._listeners: weakref.WeakSet[Any] = weakref.WeakSet()
        self._lock = threading.Lock()

    def add(self, listener: Any) -> None:
        with self._lock:
            self._listeners.add(listener)

    def on_start(self, event: Any) -> None:
        with self._lock:
            listeners = list(self._listeners)
        for listener in listeners:
            listener.compiling()

    def on_end(self, event: Any) -> None:
        pass


compiler_watch = _CompilerWatch()
numba_events.register(first_use.COMPILING, compiler_watch)

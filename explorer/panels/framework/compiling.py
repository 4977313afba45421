"""Tells the progress bars when kernels are being compiled."""

import threading
import weakref
from typing import Any

from numba.core import event as numba_events

from explorer.kernels.compiler.first_use import COMPILING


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
numba_events.register(COMPILING, compiler_watch)

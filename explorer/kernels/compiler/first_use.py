"""What a call does when its kernel is not compiled yet.

On small arguments the kernel is interpreted. Once that has taken a noticeable time, a worker is
told to compile it, and as soon as it has, the call under way is taken back and made again in
machine code. On large arguments the call just waits for the worker. So no job takes much longer
than compiling would, and most small ones never need the compiler.

``COHESION_EXPLORER_COMPILE=wait`` compiles each kernel in the calling thread instead, and ``never``
interprets all, compiled or not, which checks every index.
"""

import logging
import math
import os
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator
from itertools import repeat
from typing import Any

import numpy as np
from numba.core import event as numba_events

from explorer.errors import InputError
from explorer.kernels.compiler.disk_cache import Signature
from explorer.kernels.compiler.interpreter import interpret
from explorer.kernels.compiler.worker import MODE_VARIABLE, Workers

UNCOMPILED_CALL, COMPILING = "explorer:uncompiled_call", "explorer:compiling"
"""Kinds of numba events: around such a call, and repeatedly while the compiler holds one up."""

_MOST_CELLS = 1_000_000
"""With a longer array, even one pass in Python takes about as long as compiling a kernel does."""
_SECONDS_A_CALL, _SECONDS_IN_ALL = 0.3, 1.0
"""A kernel is compiled once it has been interpreted for this long. Sooner would take a core for
seconds to save tenths, and later would hold up long jobs. Chosen on the tabs' first answers."""
_MOST_SECONDS = 5.0
"""After this long a kernel's calls only wait, as they may be taking the worker's one core."""
_SECONDS_A_MISS = 0.0005
"""What numba takes to find that a kernel is not compiled. It adds up over many short calls."""
_WATCH_SECONDS, _QUIET_SECONDS = 0.02, 0.5

mode = os.environ.get(MODE_VARIABLE) or "background"
if mode not in ("background", "wait", "never"):
    raise InputError(f"{MODE_VARIABLE} must be background, wait or never, not {mode!r:.60}.")

_log = logging.getLogger("explorer")
_workers = Workers()
_seconds_interpreted: defaultdict[Any, float] = defaultdict(float)
if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=lambda: globals().update(_workers=Workers()))


class NotCompiled(Exception):
    """Leads a call out of numba before it compiles. The argument is the signature."""


class _GiveWay(Exception):
    """Ends an interpreted call in favour of the compiled one."""


def on_miss(kernel: Any, signature: Signature) -> None:
    if mode == "background" and not _workers.is_through_with(kernel, signature):
        raise NotCompiled(signature)
    _announce()


def call(kernel: Any, arguments: tuple[Any, ...], named: dict[str, Any]) -> Any:
    if mode == "never":
        return interpret(kernel, arguments, named, lambda: None)
    try:
        return kernel.for_python(*arguments, **named)
    except NotCompiled as miss:
        pending = _UncompiledCall(kernel, miss.args[0], arguments, named)
    with numba_events.trigger_event(UNCOMPILED_CALL):
        for attempt in (pending.interpret_for_a_while, pending.wait_unless_stopped):
            try:
                return attempt()
            except _GiveWay:
                continue
        pending.order().wait()
    return kernel.for_python(*arguments, **named)


class _UncompiledCall:
    def __init__(
        self,
        kernel: Any,
        signature: Signature,
        arguments: tuple[Any, ...],
        named: dict[str, Any],
    ) -> None:
        self._kernel, self._signature = kernel, signature
        self._arguments, self._named = arguments, named
        names = kernel.function.__code__.co_varnames
        self._arrays = [*_by_name(names, arguments), *_by_name(named, named.values())]
        self._began = self._counted_until = time.thread_time() - _SECONDS_A_MISS
        self._announced_at = time.monotonic()
        self._compiled: threading.Event | None = None

    def order(self) -> threading.Event:
        if self._compiled is None:
            self._compiled = _workers.order(self._kernel, self._signature)
        return self._compiled

    def interpret_for_a_while(self) -> Any:
        if any(array.size > _MOST_CELLS for _, array in self._arrays):
            raise _GiveWay
        self._poll(_MOST_SECONDS)
        result = self._interpret(lambda: self._poll(_MOST_SECONDS))
        self._count_time()
        return result

    def wait_unless_stopped(self) -> Any:
        """A kernel whose stop flag is up returns at once, so it is interpreted at any size."""
        while not self.order().wait(_WATCH_SECONDS):
            self._announce_if_due()
            if any(name == "stop" and array[0] for name, array in self._arrays):
                return self._interpret(lambda: self._poll(math.inf))
        raise _GiveWay

    def _interpret(self, poll: Callable[[], None]) -> Any:
        try:
            return interpret(self._kernel, self._arguments, self._named, poll)
        except _GiveWay:
            raise
        except Exception:
            _log.debug("%s cannot be interpreted.", self._kernel.__name__, exc_info=True)
            _seconds_interpreted[self._kernel] = math.inf
            raise _GiveWay from None

    def _poll(self, most_seconds: float) -> None:
        time.sleep(0)  # The thread that serves the page gets its turn.
        self._announce_if_due()
        seconds = self._count_time()
        if seconds > most_seconds or (self._compiled is not None and self._compiled.is_set()):
            raise _GiveWay

    def _announce_if_due(self) -> None:
        if self._compiled is not None and time.monotonic() > self._announced_at + _QUIET_SECONDS:
            self._announced_at = time.monotonic()
            _announce()

    def _count_time(self) -> float:
        """The kernel's processor time so far. Orders its compiling when that is due."""
        before, self._counted_until = self._counted_until, time.thread_time()
        _seconds_interpreted[self._kernel] += self._counted_until - before
        seconds = _seconds_interpreted[self._kernel]
        if seconds > _SECONDS_IN_ALL or self._counted_until - self._began > _SECONDS_A_CALL:
            self.order()
        return seconds


def _announce() -> None:
    numba_events.start_event(COMPILING)
    numba_events.end_event(COMPILING)


def _by_name(names: Iterable[str], values: Iterable[Any]) -> Iterator[tuple[str, Any]]:
    """Arguments with their names, and likewise the fields of those that are named tuples."""
    for name, value in zip(names, values, strict=False):
        if isinstance(value, tuple):
            yield from _by_name(getattr(value, "_fields", repeat(name)), value)
        elif isinstance(value, np.ndarray):
            yield name, value

"""Other processes that compile, so that this one keeps Python's lock and can be cancelled.

A worker starts when an order finds none free, and ends when it has had none for a while. If this
process ends first, each finishes the kernel in hand, so that the next run finds that compiled.
"""

import os
import pickle
import subprocess
import sys
import threading
from contextlib import suppress
from importlib import import_module
from pathlib import Path
from typing import Any

MODE_VARIABLE = "COHESION_EXPLORER_COMPILE"
_MOST_WORKERS = 2
"""With one, a kernel that takes a second would often queue behind one that takes twenty."""
_IDLE_SECONDS = 20.0
"""A waiting worker holds about 200 MB, and a new one takes a second to start."""


def start_python(module: str, *, stdout: int = subprocess.DEVNULL, flags: int = 0) -> Any:
    """Run a module in a silent process, which compiles each kernel that it calls."""
    package_home = str(Path(__file__).parents[3])
    search_path = os.pathsep.join([*filter(None, map(str, sys.path)), package_home])
    return subprocess.Popen(
        [sys.executable, "-P", "-m", module],
        env=os.environ | {"PYTHONPATH": search_path, MODE_VARIABLE: "wait"},
        stdin=subprocess.PIPE,
        stdout=stdout,
        stderr=subprocess.DEVNULL,
        # Ctrl-C is meant for the user's job, so the process gets a group of its own.
        process_group=None if sys.platform == "win32" else 0,
        creationflags=flags | getattr(subprocess, "CREATE_NO_WINDOW", 0),
    )


class Workers:
    """They take the newest order first: an older one's job may have ended since."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._orders: dict[tuple[Any, Any], threading.Event] = {}
        self._waiting: list[tuple[Any, Any]] = []
        self._running = self._idle = 0

    def order(self, kernel: Any, signature: tuple[Any, ...]) -> threading.Event:
        """The event is set when a worker is through with it, whether it succeeded or not."""
        with self._changed:
            key = kernel, signature
            if key in self._waiting:
                self._waiting.remove(key)
            elif key in self._orders:
                return self._orders[key]
            self._waiting.append(key)
            self._changed.notify()
            if len(self._waiting) > self._idle and self._running < _MOST_WORKERS:
                threading.Thread(target=self._serve, name="explorer-compiler", daemon=True).start()
                self._running += 1
            return self._orders.setdefault(key, threading.Event())

    def is_through_with(self, kernel: Any, signature: tuple[Any, ...]) -> bool:
        done = self._orders.get((kernel, signature))
        return done is not None and done.is_set()

    def _serve(self) -> None:
        process: Any = None
        while key := self._next():
            kernel, signature = key
            try:
                order = pickle.dumps((kernel.__module__, kernel.__qualname__, signature))
                process = process or start_python(__name__, stdout=subprocess.PIPE)
                process.stdin.write(order)
                process.stdin.flush()
                kernel.cache.unsaved.update(pickle.load(process.stdout))
            except Exception:
                # The caller now compiles by itself, and so gets to see what is wrong.
                _dismiss(process)
                process = None
            self._orders[key].set()
        _dismiss(process)

    def _next(self) -> tuple[Any, Any] | None:
        with self._changed:
            self._idle += 1
            self._changed.wait_for(lambda: self._waiting, _IDLE_SECONDS)
            self._idle -= 1
            if self._waiting:
                return self._waiting.pop()
            self._running -= 1
            return None


def _dismiss(process: Any) -> None:
    if process is not None:
        with suppress(OSError), process:
            process.kill()


def _compile_orders() -> None:
    replies = open(os.dup(1), "wb")  # noqa: SIM115
    os.dup2(2, 1)
    # numba would load all of scipy.linalg to learn whether it has BLAS, which no kernel uses.
    sys.modules["scipy.linalg.cython_blas"] = None  # type: ignore[assignment]
    with suppress(EOFError, OSError):
        while True:
            module, name, signature = pickle.load(sys.stdin.buffer)
            kernel = getattr(import_module(module), name)
            kernel.for_python.compile(signature)
            pickle.dump(kernel.cache.unsaved, replies)
            replies.flush()


if __name__ == "__main__":
    _compile_orders()

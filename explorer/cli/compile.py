"""Compiles every kernel ahead of its use.

``cohesion-explorer compile`` does so on all cores. The app runs this module as a program, which
does so on one core, at the lowest priority, and only for as long as the app lives.
"""

import os
import signal
import sys
import threading
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor, as_completed
from contextlib import suppress
from multiprocessing import get_context

from explorer.errors import InputError


def compile_all() -> None:
    os.environ["COHESION_EXPLORER_COMPILE"] = "wait"
    from explorer.cli.tour import STOPS
    from explorer.control import thread_count
    from explorer.kernels.compiler import disk_cache

    if (folder := disk_cache.cache_folders()[1]) is None:
        raise InputError(
            "No folder for compiled code can be written. Name one in the variable NUMBA_CACHE_DIR."
        )
    processes, start = min(thread_count(), len(STOPS)), time.monotonic()
    print(f"Compiling into {folder}, in {processes} process(es).", flush=True)
    # Ctrl-C ends the processes without a traceback from each.
    on_start = signal.signal, (signal.SIGINT, signal.SIG_DFL)
    with ProcessPoolExecutor(processes, get_context("spawn"), *on_start) as pool:
        visits = [pool.submit(_visit, stop) for stop in STOPS]
        for count, visit in enumerate(as_completed(visits), 1):
            print(f"{count} of {len(STOPS)}: {visit.result()}", flush=True)
    if not disk_cache.mark_complete():
        raise InputError(f"{folder} has no room left for the compiled code.")
    print(f"All is compiled, after {time.monotonic() - start:.0f} s.")


def _visit(stop: Callable[[], None]) -> str:
    os.environ["COHESION_EXPLORER_THREADS"] = "1"
    stop()
    return stop.__name__.replace("_", " ")


def _compile_beside_the_app() -> None:
    if hasattr(os, "nice"):
        os.nice(19)
    threading.Thread(target=_end_with_the_app, daemon=True).start()
    from explorer.cli.tour import STOPS
    from explorer.kernels.compiler import disk_cache

    with open(f"{disk_cache.cache_folders()[1]}/compiling.lock", "a") as lock:
        # Of several apps that share the folder, one compiles at a time.
        with suppress(ImportError, OSError):
            import fcntl

            fcntl.flock(lock, fcntl.LOCK_EX)
        if not disk_cache.is_complete():
            for stop in STOPS:
                _visit(stop)
            disk_cache.mark_complete()


def _end_with_the_app() -> None:
    """The app holds the other end of the standard input, and never writes to it."""
    os.read(sys.stdin.fileno(), 1)
    os._exit(0)


if __name__ == "__main__":
    _compile_beside_the_app()

"""The kernel behind the app's page.

The first one is started before the server, in `stand_by`. It imports the
libraries and reads the user's file while the server imports its own, and becomes a Jupyter kernel
when the server sends it a connection file. On its standard output it says how the reading went.
"""

import gc
import json
import os
import sys
import threading
import warnings
from concurrent.futures import Future
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from explorer.cli.imports import (
    import_numba_without_blas,
    import_pyvis_without_networkx,
    skip_import,
)
from explorer.errors import InputError

REQUEST_VARIABLE = "COHESION_EXPLORER_START"
READ, SLOW = "read", "slow"
"""Any other line of news is the sentence of an error."""
OPTIONS = [
    # A file in the user's folder, such as their own explorer.py, must not be imported.
    "--InteractiveShellApp.ignore_cwd=True",
    "--HistoryManager.enabled=False",
    "--IPKernelApp.log_level=ERROR",
]
_PATIENCE_SECONDS = 2.5
"""A file that takes longer to read is waited for in the app, which can show progress."""
_EXAMPLE = "campus"


class Request(NamedTuple):
    file: str | None
    nodes: str | None
    directed: bool
    folder: str


class _News:
    """Tells the command how the reading went, and before that, at most once, that it is slow."""

    def __init__(self) -> None:
        self._pipe = open(os.dup(1), "w", encoding="utf-8", buffering=1)  # noqa: SIM115
        os.dup2(2, 1)
        self._lock = threading.Lock()
        self._has_told = False
        self._patience = threading.Timer(_PATIENCE_SECONDS, self._tell, [SLOW])
        self._patience.daemon = True

    def follow(self, reading: Future[Any]) -> None:
        self._patience.start()
        reading.add_done_callback(self._tell_outcome)

    def compiling(self) -> None:
        self._tell(SLOW)

    def _tell_outcome(self, reading: Future[Any]) -> None:
        error = reading.exception()
        is_explained = isinstance(error, InputError)
        self._tell(READ if error is None else str(error) if is_explained else repr(error))

    def _tell(self, message: str) -> None:
        with self._lock, suppress(OSError):
            if message != SLOW or not self._has_told:
                self._has_told = True
                self._pipe.write(f"{' '.join(message.splitlines())}\n")


def open_app() -> Any:
    """What the page's notebook shows."""
    reading = _reading()
    if reading.done():
        import_pyvis_without_networkx()
    from explorer.io.study import holds_a_puzzle, is_study
    from explorer.panels.app import Explorer
    from explorer.panels.header import Source, dataset_source

    file, nodes, directed, _ = _request()
    if file is None:
        source = dataset_source(_EXAMPLE)._replace(load=lambda job: _take(reading))
    else:
        options = (f", nodes={nodes!r}" if nodes else "") + (", directed=True" if directed else "")
        code = f"g = ex.read_graph({file!r}{options})"
        source = Source(Path(file).name, "" if is_study(file) else code, lambda job: _take(reading))
    try:
        if holds_a_puzzle(file):
            from explorer.panels.teaching.game import Game

            return Game.load(file)
        return Explorer.from_source(source, all_tabs=is_study(file))
    finally:
        gc.freeze()
        gc.enable()


def stand_by() -> None:
    gc.disable()  # Until the app is up: collections only slow the imports down.
    news = _News()
    import_numba_without_blas()
    from explorer.panels.framework.compiling import compiler_watch

    compiler_watch.add(news)
    news.follow(_reading())

    skip_import("debugpy")
    from ipykernel.kernelapp import IPKernelApp

    if connection_file := sys.stdin.buffer.readline().strip():
        IPKernelApp.launch_instance(["-f", os.fsdecode(connection_file), *OPTIONS])


def _request() -> Request:
    return Request(*json.loads(os.environ[REQUEST_VARIABLE]))


@cache
def _reading() -> Future[Any]:
    """The first network, which a thread starts to read at the first call."""
    from explorer.io import datasets
    from explorer.io.read import read_graph
    from explorer.io.study import holds_a_puzzle, is_study, read_puzzle, read_study
    from explorer.panels.framework.page_load import page_is_up

    page_is_up.clear()
    file, nodes, directed, folder = _request()
    os.chdir(folder)
    warnings.simplefilter("ignore", UserWarning)  # The header shows a reader's warnings.
    gc.freeze()  # What the imports made lives for good, and no collection need look through it.
    reading: Future[Any] = Future()

    def read() -> None:
        try:
            if file is None:
                reading.set_result(datasets.load(_EXAMPLE))
            elif not is_study(file):
                reading.set_result(read_graph(file, nodes, directed))
            elif nodes or directed:
                raise InputError(
                    "A saved study holds its network. Leave out --nodes and --directed."
                )
            else:
                reading.set_result((read_puzzle if holds_a_puzzle(file) else read_study)(file))
        except Exception as error:
            reading.set_exception(error)

    threading.Thread(target=read, daemon=True).start()
    return reading


def _take(reading: Future[Any]) -> Any:
    """The graph, which from now on only the app keeps alive."""
    _reading.cache_clear()
    return reading.result()

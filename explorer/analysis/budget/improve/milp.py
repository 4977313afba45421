"""Solves an integer program in zeros and ones with HiGHS, and stops it on time.

HiGHS cannot be interrupted during its first linear relaxation, which for a large program takes many
seconds. So a large program runs in a process of its own, which can be ended at any moment. That
process runs this file, which therefore imports nothing from the package.
"""

import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from typing import IO, Any, NamedTuple

import numpy as np

_MOST_ENTRIES_IN_PROCESS = 5_000
_POLL_SECONDS = 0.01
_OPTIONS = {
    "output_flag": False,
    # Left to itself HiGHS ignores our limit on threads, and on Windows it can hang or crash.
    "threads": 1,
    "mip_rel_gap": 0.0,
    "mip_abs_gap": 0.9,
    # The start is already good, and these heuristics run for seconds without a chance to stop.
    "mip_heuristic_effort": 0.0,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_heuristic_run_feasibility_jump": False,
}

Listener = Callable[[float, np.ndarray | None], None]
"""Receives a bound, which may be infinite or 0 if nothing is feasible, and at times a solution."""


class Milp(NamedTuple):
    """Maximise ``objective``, which is whole, with each row of a CSR matrix at least ``least``."""

    objective: np.ndarray
    indptr: np.ndarray
    indices: np.ndarray
    values: np.ndarray
    least: np.ndarray
    start: np.ndarray
    """A solution to begin with."""


def maximise(milp: Milp, listen: Listener, should_stop: Callable[[], bool]) -> None:
    if len(milp.values) <= _MOST_ENTRIES_IN_PROCESS:
        _run_highs(milp, listen, should_stop)
    else:
        _run_apart(milp, listen, should_stop)


def _run_highs(milp: Milp, listen: Listener, should_stop: Callable[[], bool]) -> None:
    import highspy

    highs = highspy.Highs()
    for option, value in _OPTIONS.items():
        highs.setOptionValue(option, value)
    columns, rows = len(milp.objective), len(milp.least)
    highs.passModel(
        *(columns, rows, len(milp.values)),
        *(int(highspy.MatrixFormat.kRowwise), int(highspy.ObjSense.kMaximize), 0.0),
        *(milp.objective, np.zeros(columns), np.ones(columns)),
        *(milp.least, np.full(rows, np.inf)),
        *(milp.indptr, milp.indices, milp.values),
        np.full(columns, int(highspy.HighsVarType.kInteger), np.int32),
    )
    highs.setSolution(columns, np.arange(columns, dtype=np.int32), milp.start)
    failures: list[BaseException] = []

    def relay(bound: float, solution: Any) -> None:
        # An exception must not unwind through the solver's own frames.
        try:
            listen(bound, None if solution is None else np.asarray(solution) > 0.5)
        except BaseException as failure:
            failures.append(failure)

    def check(event: Any) -> None:
        relay(event.data_out.mip_dual_bound, None)
        if failures or should_stop():
            event.interrupt()

    highs.cbMipInterrupt.subscribe(check)
    highs.cbMipImprovingSolution.subscribe(lambda event: relay(np.inf, event.data_out.mip_solution))
    highs.run()
    if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
        relay(highs.getInfo().mip_dual_bound, highs.getSolution().col_value)
    elif highs.getModelStatus() == highspy.HighsModelStatus.kInfeasible:
        relay(0.0, None)
    if failures:
        raise failures[0]


def _run_apart(milp: Milp, listen: Listener, should_stop: Callable[[], bool]) -> None:
    news: queue.SimpleQueue[tuple[float, np.ndarray | None] | None] = queue.SimpleQueue()

    def converse(requests: IO[bytes], replies: IO[bytes]) -> None:
        with suppress(EOFError, OSError, pickle.UnpicklingError):
            pickle.dump(tuple(milp), requests)
            requests.flush()
            while True:
                news.put(pickle.load(replies))
        news.put(None)

    # The child finds its libraries where we do, and is out of reach of the terminal's Ctrl-C.
    folders = [folder for folder in sys.path if folder and isinstance(folder, str)]
    child = subprocess.Popen(
        [sys.executable, "-P", __file__],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        env={**os.environ, "PYTHONPATH": os.pathsep.join(folders)},
        start_new_session=True,
        creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),  # The same on Windows.
    )
    talker = threading.Thread(target=converse, args=(child.stdin, child.stdout), daemon=True)
    with suppress(BrokenPipeError), child:
        talker.start()
        try:
            while not should_stop():
                try:
                    message = news.get(timeout=_POLL_SECONDS)
                except queue.Empty:
                    message = (np.inf, None)
                if message is None:
                    break
                listen(*message)
        finally:
            child.kill()
            talker.join()


def _serve() -> None:
    milp = Milp(*pickle.load(sys.stdin.buffer))
    told = np.inf
    # HiGHS has stray printf calls, which must not end up among the replies.
    replies = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())

    def end_with_parent() -> None:
        os.read(sys.stdin.fileno(), 1)
        os._exit(0)

    def tell(bound: float, solution: np.ndarray | None) -> None:
        nonlocal told
        if bound < told or solution is not None:
            told = min(told, bound)
            pickle.dump((bound, solution), replies)
            replies.flush()

    threading.Thread(target=end_with_parent, daemon=True).start()
    _run_highs(milp, tell, lambda: False)


if __name__ == "__main__":
    _serve()

"""What a call does while its kernel is not compiled. Each test starts with an empty cache."""

import pytest

TOY = """
    @kernel
    def count(total, turns, stop):
        total[1] += 1
        for _ in range(turns):
            if stopped(stop):
                break
            total[0] += 1
        return total[0]

    @kernel
    def order(keys):
        keys[0] += 10
        return np.argsort(keys)
"""
START = """
import numpy as np, toy
from explorer.kernels.compiler import first_use, worker
total, stop = np.zeros(2, np.int64), np.zeros(1, np.int64)
def report(kernel):
    stats = kernel.for_python.stats
    print("loaded" if stats.cache_hits else "compiled" if stats.cache_misses and
          kernel.for_python.signatures else "interpreted")
"""


@pytest.fixture
def run(sandbox):
    sandbox.write("toy", TOY)
    return lambda *lines: sandbox.run("\n".join([START, *lines]), "background").split()


def test_a_small_call_starts_no_compiler(run, sandbox):
    forbid = "worker.Workers.order = None"
    words = run(forbid, "print(toy.count(total, 5, stop))", "report(toy.count)")
    assert words == ["5", "interpreted"]
    assert sandbox.entries() == []


def test_a_long_call_is_taken_back_and_made_in_machine_code(run, sandbox):
    words = run("toy.count(total, 10**9, stop)", "print(*total)", "report(toy.count)")
    assert words == [str(10**9), "1", "loaded"]
    assert len(sandbox.entries()) == 1


def test_what_cannot_be_interpreted_is_compiled(run):
    words = run("keys = np.arange(3)", "print(*toy.order(keys), keys[0])")
    assert words == ["1", "2", "0", "10"]


def test_the_caller_compiles_if_no_worker_can_start(run):
    lines = "import sys; sys.executable = 'no such python'", "toy.count(total, 10**9, stop)"
    assert run(*lines, "print(*total)", "report(toy.count)") == [str(10**9), "1", "compiled"]


def test_a_large_call_that_waits_for_the_compiler_obeys_cancel_and_stops_the_clock(run):
    words = run(
        "import threading; from numba.core import event; from explorer.control import Run",
        "worker.Workers.order = lambda *_: threading.Event()  # It never finishes.",
        "cancel, clock = threading.Event(), []",
        "search = Run(cancel=cancel)",
        "class Watch(event.Listener):",
        "    def on_start(self, _): clock.append(search.seconds); len(clock) > 1 and cancel.set()",
        "    def on_end(self, _): pass",
        "event.register(first_use.COMPILING, Watch())",
        "large = np.zeros(2_000_000, np.int64)",
        "done = search.execute(lambda: toy.count(large, 10**15, search.stop))",
        "print(done, large[1], search.status, clock[0] == clock[1])",
    )
    assert words == ["0", "1", "cancelled", "True"]


def test_a_wrong_mode_is_named(sandbox):
    process = sandbox.start("import explorer; explorer.k_core", "sometimes")
    assert "must be background, wait or never" in process.communicate()[1]

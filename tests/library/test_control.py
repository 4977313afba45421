import signal
import threading

import networkx as nx
import pytest
from numba.core import event as numba_events

import explorer as ex
from explorer.control import Run
from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import kernel

G = ex.Graph.from_networkx(nx.gnm_random_graph(300, 900, seed=1))
methods = pytest.mark.parametrize("method", ["greedy", "naive", "degree", "random"])


@kernel
def spin(stop):
    while not stopped(stop):
        pass


def test_time_limit_reaches_a_running_kernel():
    run = Run(time_limit=0.02)
    run.execute(lambda: spin(run.stop))
    assert run.status == "time_limit"


def test_cancel_reaches_kernels_on_all_threads():
    cancel = threading.Event()
    run = Run(cancel=cancel)
    run.execute(lambda: run.map(lambda _: (cancel.set(), spin(run.stop)), range(4)))
    assert run.status == "cancelled"


@pytest.fixture
def ctrl_c_works():
    """A process that a shell starts in the background ignores the signal."""
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, before)


def test_ctrl_c_ends_a_search_with_its_answer(ctrl_c_works):
    run = Run(time_limit=30)

    def search():
        signal.raise_signal(signal.SIGINT)
        spin(run.stop)
        return "best so far"

    assert (run.execute(search), run.status) == ("best so far", "cancelled")


def test_the_clock_stands_still_while_numba_compiles():
    run = Run()

    def search():
        with numba_events.trigger_event("numba:compiler_lock"):
            return run.seconds, sum(range(100_000)), run.seconds

    first, _, second = run.execute(search)
    assert first == second < run.seconds


@methods
def test_cancelled_search_returns_the_picks_so_far(method):
    cancel = threading.Event()

    def cancel_at_the_third(progress):
        if len(progress.best.picks) == 3:
            cancel.set()

    result = ex.collapsed_core(G, 3, 10, method, progress=cancel_at_the_third, cancel=cancel)
    whole = ex.collapsed_core(G, 3, 3, method)
    assert (result.status, result.picks, result.gain) == ("cancelled", whole.picks, whole.gain)
    assert "cancelled" in result.summary


@methods
def test_no_time_gives_a_valid_empty_answer(method):
    result = ex.anchored_core(G, 4, 10, method, time_limit=0)
    assert (result.status, result.picks) == ("time_limit", [])
    assert result.size_after == result.size_before == ex.k_core(G, 4).n


def test_progress_rises_to_one_and_each_report_keeps_its_own_answer():
    reports = []
    result = ex.anchored_core(G, 4, 4, progress=reports.append)
    assert [report.fraction for report in reports] == [0.25, 0.5, 0.75, 1]
    assert [report.best.gain for report in reports] == result.steps["gain"].tolist()


def test_an_error_in_the_progress_function_reaches_the_caller():
    with pytest.raises(ZeroDivisionError):
        ex.anchored_core(G, 4, 4, progress=lambda _: 1 / 0)

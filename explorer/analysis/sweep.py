"""Run one analysis over a grid of settings, on threads, processes or a Dask cluster."""

import inspect
import itertools
import queue
from collections.abc import Callable, Iterable, Iterator, Mapping
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from numbers import Real
from typing import Any

import numpy as np
import pandas as pd
from tqdm.auto import tqdm

from explorer.analysis.result import Result
from explorer.checks import check_graph
from explorer.control import Progress, Run, thread_count
from explorer.errors import InputError
from explorer.graph import Graph

MOST_CELLS = 100_000
_TAKE_A_LIST = ("query", "exclude", "anchors", "removed", "costs", "value")
"""Arguments whose one value is a list, and which therefore are not swept."""

Row = dict[str, Any]
Submit = Callable[[Row], Future[Row]]


def sweep(
    function: Callable[..., Any],
    g: Graph,
    *,
    executor: Any = None,
    progress: Callable[[Progress], object] | bool = True,
    cancel: Any = None,
    **settings: Any,
) -> pd.DataFrame:
    """Call ``function(g, ...)`` for each combination of the settings that are given as lists.

    Parameters
    ----------
    function : callable
        An analysis, such as `anchored_core`.
    g : Graph
    executor
        A ``concurrent.futures.Executor`` or a Dask ``Client``. By default, a thread for each core.
    progress
        True for a progress bar, False for none, or a function that receives each report.
    cancel : threading.Event, optional
        Like Ctrl-C, it marks the unfinished cells "cancelled".
    **settings
        The function's arguments. ``time_limit`` is for each cell.

    Returns
    -------
    pandas.DataFrame
        A row for each combination, with its settings, the result's figures and any ``picks``,
        ``status`` and ``error``. A cell that raises has the status "error"; the others are kept.

    Raises
    ------
    InputError
        If the function does not take one of the settings.

    See Also
    --------
    plot_sweep

    Examples
    --------
    >>> import explorer as ex
    >>> sweep(ex.k_core, ex.datasets.load("karate"), k=[2, 3, 4])["vertices"].tolist()
    [33, 22, 10]
    """
    g = check_graph(g)
    axes = {
        name: _values(name, value) for name, value in settings.items() if _is_axis(g, name, value)
    }
    cells = _cells(function, settings, axes)
    run = Run(None, None if isinstance(progress, bool) else progress, cancel)
    # Left to decide for itself, tqdm draws in a terminal or a notebook but not into a log.
    with (
        tqdm(
            total=len(cells), delay=0.5, leave=False, disable=None if progress is True else True
        ) as bar,
        _submitter(executor, function, g, run) as submit,
    ):
        outcomes = _collect(cells, submit, run, bar.update)

    shown = [name for name, value in settings.items() if name in axes or np.isscalar(value)]
    frame = _table([{name: cell[name] for name in shown} for cell in cells], outcomes)
    frame.attrs["swept"] = list(axes)
    frame.attrs["settings"] = shown
    return frame


def _is_axis(graph: Graph, name: str, value: Any) -> bool:
    if name == "k" and isinstance(value, pd.Series) and set(value.index) >= set(graph.labels):
        return False  # A k for each vertex.
    is_list = isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)
    return is_list and name not in _TAKE_A_LIST


def _values(name: str, values: Iterable[Any]) -> list[Any]:
    listed = list(itertools.islice(values, MOST_CELLS + 1))
    if not listed:
        raise InputError(f"{name} has no values to sweep. Give at least one.")
    return [value.item() if isinstance(value, np.generic) else value for value in listed]


def _cells(function: Callable[..., Any], settings: Row, axes: dict[str, list[Any]]) -> list[Row]:
    if not callable(function):
        raise InputError(f"sweep needs a function, such as ex.anchored_core, not {function!r:.60}.")
    try:
        inspect.signature(function).bind(None, **settings)
    except TypeError as error:
        name = getattr(function, "__name__", "The function")
        raise InputError(f"{name} cannot take these settings: {error}.") from None
    combinations = list(itertools.islice(itertools.product(*axes.values()), MOST_CELLS + 1))
    if len(combinations) > MOST_CELLS:
        raise InputError(f"A sweep can have {MOST_CELLS:,} cells. Give fewer values.")
    return [settings | dict(zip(axes, values, strict=True)) for values in combinations]


@contextmanager
def _submitter(
    executor: Any, function: Callable[..., Any], graph: Graph, run: Run
) -> Iterator[Submit]:
    if executor is None:
        with (
            ThreadPoolExecutor(thread_count(), "explorer-sweep") as pool,
            _submitter(pool, function, graph, run) as submit,
        ):
            yield submit
    elif isinstance(executor, Executor):
        # Only a thread can see this process's stop flag.
        parameters = inspect.signature(function).parameters
        if isinstance(executor, ThreadPoolExecutor) and "cancel" in parameters:
            function = partial(function, cancel=run.should_stop)
        yield lambda cell: executor.submit(run_cell, function, graph, cell)
    elif hasattr(executor, "register_plugin"):
        from explorer.analysis.cluster import graph_on_workers

        with graph_on_workers(executor, graph) as submit_with_graph:
            yield partial(submit_with_graph, partial(run_cell, function))
    else:
        raise InputError(
            "executor must be a concurrent.futures.Executor or a Dask Client, "
            f"not {executor!r:.60}."
        )


def run_cell(function: Callable[..., Any], graph: Graph, settings: Row) -> Row:
    """Only figures travel back from a worker: a result would drag its graph along."""
    answer = function(graph, **settings)
    if isinstance(answer, Result):
        picks = {"picks": answer.picks} if hasattr(answer, "picks") else {}
        return {**answer.key_figures(), **picks, "status": answer.status}
    if isinstance(answer, Graph):
        return {"vertices": answer.n, "edges": answer.m}
    if isinstance(answer, Mapping):
        return dict(answer)
    if isinstance(answer, Real):
        return {"value": answer}
    raise InputError(
        "A swept function must return a result, a Graph, a number or a dict, "
        f"not {type(answer).__name__}."
    )


def _collect(cells: list[Row], submit: Submit, run: Run, tick: Callable[[], object]) -> list[Row]:
    futures: list[Future[Row]] = []
    finished: queue.SimpleQueue[Future[Row]] = queue.SimpleQueue()
    done = 0
    try:
        for cell in cells:
            if run.should_stop():
                break
            futures.append(_submit_or_fail(submit, cell))
            futures[-1].add_done_callback(finished.put)
        while done < len(cells) and not run.should_stop():
            try:
                finished.get(timeout=0.02)
            except queue.Empty:
                continue
            done += 1
            tick()
            run.report(done / len(cells), f"{done:,} of {len(cells):,} settings")
    except KeyboardInterrupt:
        pass
    finally:
        run.cancel()
        for future in futures:
            future.cancel()
    unsent = len(cells) - len(futures)
    return [_outcome(future) for future in futures] + [{"status": "cancelled"}] * unsent


def _submit_or_fail(submit: Submit, cell: Row) -> Future[Row]:
    """A pool that breaks while cells are being sent must not lose those that it finished."""
    try:
        return submit(cell)
    except Exception as error:
        failed: Future[Row] = Future()
        failed.set_exception(error)
        return failed


def _outcome(future: Future[Row]) -> Row:
    if future.cancelled() or not future.done():
        return {"status": "cancelled"}
    error = future.exception()
    if error is None:
        return {"status": "complete", **future.result()}
    kind = "" if isinstance(error, InputError) else f"{type(error).__name__}: "
    return {"status": "error", "error": f"{kind}{error}"}


def _table(settings: list[Row], outcomes: list[Row]) -> pd.DataFrame:
    rows = [cell | outcome for cell, outcome in zip(settings, outcomes, strict=True)]
    frame = pd.DataFrame(rows)
    status = frame.pop("status")
    frame = frame.drop(columns="error", errors="ignore")
    return frame.assign(status=status, error=[outcome.get("error", "") for outcome in outcomes])

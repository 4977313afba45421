"""Tests and searches under doubt: their time, their memory, and what their picks gain.

The table of gains takes some minutes: ``python -m benchmarks.doubt --data FOLDER``.
"""

import argparse
import tracemalloc
from functools import partial
from pathlib import Path
from typing import Any

import explorer as ex
from benchmarks.harness import Bench, median_seconds, require
from explorer.graph import Graph
from tests.support.doubt import Plain, standard_error

K = B = 20
DOUBT = ex.Doubt(ties=0.05, k=1)
MOST_UNITS, MOST_TIMES_PLAIN = 200, 2
FUNCTIONS = ex.anchored_core, ex.collapsed_core
SCENARIOS_FOR_TABLE = 2_000


def run(bench: Bench) -> None:
    g = bench.graph("facebook")
    for function in FUNCTIONS:
        result = function(g, K, B)
        job, verify = partial(result.stress, DOUBT), partial(_verify, g)
        caption = f"stress, 200 trials, of {function.__name__}"
        bench.measure("facebook", caption, job, verify, repeats=3, most_units=MOST_UNITS)
        _search_time(bench, function)
    _memory(bench, "dblp")


def _verify(g: Graph, stress: Any) -> str:
    result = stress.result
    plain = Plain(g, K).gains(result.picks, not result.model.kind.grows, DOUBT, 100)
    error = standard_error(stress.gains, plain)
    require(abs(stress.mean - plain.mean()) <= 4 * error, "the mean is not the plain code's")
    return f"mean {stress.mean:.1f}, by plain code {plain.mean():.1f} +- {error:.1f}"


def _search_time(bench: Bench, function: Any) -> None:
    g = bench.graph("facebook")
    function(ex.datasets.load("campus"), 8, 3, "search", doubt=DOUBT)  # Compiles the kernels.
    plain = median_seconds(partial(function, g, K, B, "search"), 1, g)
    result = function(g, K, B, "search", doubt=DOUBT)
    ratio = result.stats["seconds"] / plain
    text = f"{result.stats['seconds']:.1f} s, {ratio:.2f} times the plain search's {plain:.1f} s"
    if bench.folder:
        text += f" [at most {MOST_TIMES_PLAIN}: {'met' if ratio <= MOST_TIMES_PLAIN else 'MISSED'}]"
    text += f", expected gain {result.expected_gain:.1f}"
    bench.row("facebook", f"{function.__name__}, search with doubt", text)


def _memory(bench: Bench, name: str) -> None:
    g = bench.graph(name)
    result = ex.anchored_core(g, K, B)
    jobs = {f"stress, {n:,} trials": partial(result.stress, DOUBT, n) for n in (200, 2_000)}
    for function in FUNCTIONS:
        job = partial(function, g, K, B, "search", doubt=DOUBT)
        jobs[f"{function.__name__}, search with doubt"] = job
    for caption, job in jobs.items():
        tracemalloc.start()
        job()
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        bench.row(name, caption, f"peak {peak / 1e6:,.0f} MB, {peak / g.m:,.0f} bytes an edge")


def gains(bench: Bench, names: list[str]) -> None:
    """Each method's mean gain in fresh scenarios. The last is checked by the tests' own code."""
    for name in names:
        g = bench.graph(name)
        for function in FUNCTIONS:
            results = {m: function(g, K, B, m) for m in ("search", "greedy", "hubs", "degree")}
            for method in ("greedy", "search"):
                results[f"{method} with doubt"] = function(g, K, B, method, doubt=DOUBT)
            for method, result in results.items():
                stress = result.stress(DOUBT, SCENARIOS_FOR_TABLE, seed=1)
                text = f"{stress.mean:7.1f} +- {standard_error(stress.gains):.1f}"
                bench.row(name, f"{function.__name__}, {method}", f"{text}, as given {result.gain}")
            bench.row(name, "  checked", _verify(g, stress))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(prog="python -m benchmarks.doubt", description=__doc__)
    parser.add_argument(
        "graphs", nargs="*", default=["facebook", "enron", "brightkite", "lastfm", "wiki"]
    )
    parser.add_argument("--data", type=Path, help="the public graphs' folder; else generated ones")
    arguments = parser.parse_args()
    gains(Bench(arguments.data), arguments.graphs)

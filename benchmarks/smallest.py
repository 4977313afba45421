"""The smallest group around random queries, beside both greedy baselines.

Each row has 100 seeded queries, which share the graph's core numbers. On the public graphs all are
run, which takes minutes, as each that misses the ratio takes 5 s. On generated graphs, or with
``SMALLEST_ROW_SECONDS`` set, a row that uses up its time is cut and says so.
"""

import math
import os
import statistics
import time
from collections import defaultdict
from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np

import explorer as ex
from benchmarks.harness import Bench, median_seconds, require
from explorer.analysis.cores import core_array
from explorer.analysis.smallest.result import SmallestGroup
from explorer.graph import Graph

K, C, TIME_LIMIT, QUERIES = 10, 1.8, 5, 100
LEAST_REACHED, MOST_MEDIAN, MOST_EXACT_MEDIAN = 90, 0.020, 0.050
BASELINES = ("l-greedy", "s-greedy")
_GENERATED_ROW_SECONDS = 4
_EXACT_QUERIES, _EXACT_TIME_LIMIT = 20, 1
_COLD_TIME_LIMIT = 0.25


def run(bench: Bench) -> None:
    usual = math.inf if bench.folder else _GENERATED_ROW_SECONDS
    row_seconds = float(os.environ.get("SMALLEST_ROW_SECONDS", usual))
    for name in ("facebook", "enron", "dblp"):
        _load_kernels(bench.graph(name))
        for count in (1, 2, 8, 32):
            _within_ratio(bench, name, count, row_seconds)
        _exact(bench, name)
        _bounds(bench, name)


def random_queries(graph: Graph, count: int, queries: int = QUERIES) -> list[list]:
    core, rng = np.flatnonzero(core_array(graph) >= K), np.random.default_rng(0)
    return [graph.names.of(rng.choice(core, count, replace=False)) for _ in range(queries)]


def verified(graph: Graph, query: list, **options: Any) -> tuple[float, SmallestGroup]:
    """The seconds that a query took, and its result, checked against the definition."""
    start = time.perf_counter()
    result = ex.minimum_core(graph, K, query, **options)
    seconds = time.perf_counter() - start
    members = graph.names.vertices(result.vertices, "vertices")
    inside = np.zeros(graph.n, np.bool_)
    inside[members] = True
    indptr, indices = graph.csr
    require(set(query) <= set(result.vertices), "the group lacks a query vertex")
    for v in members:
        require(inside[indices[indptr[v] : indptr[v + 1]]].sum() >= K, "a member lacks neighbours")
    require(result.lower_bound <= len(members), "the bounds have crossed")
    return seconds, result


def _load_kernels(graph: Graph) -> None:
    for count in (1, 32):
        for method in ("psa", *BASELINES):
            ex.minimum_core(graph, K, random_queries(graph, count, 1)[0], 1, method, time_limit=0.3)


def _within_ratio(bench: Bench, name: str, count: int, row_seconds: float) -> None:
    graph = bench.graph(name)
    runs, sizes = [], defaultdict(list)
    deadline = time.perf_counter() + row_seconds
    for query in random_queries(graph, count):
        seconds, result = verified(graph, query, c=C, time_limit=TIME_LIMIT)
        runs.append((seconds, result, query))
        sizes["psa"].append(len(result.vertices))
        for method in BASELINES:
            sizes[method].append(len(verified(graph, query, method=method)[1].vertices))
            require(result.lower_bound <= sizes[method][-1], "a greedy group is under the bound")
        sizes["lower bound"].append(result.lower_bound)
        if time.perf_counter() > deadline:
            break
    times, results, queries = zip(*runs, strict=True)
    reached, median = sum(result.ratio <= C for result in results), statistics.median(times)
    text = f"{reached} of {len(runs)} reach c={C}"
    is_whole, has_target = len(runs) == QUERIES, count == 1 and bool(bench.folder)
    if not is_whole:
        text += f" (CUT after {row_seconds:g} s: the other {QUERIES - len(runs)} were not run)"
    if has_target:
        is_decided = reached >= LEAST_REACHED or len(runs) - reached > QUERIES - LEAST_REACHED
        text += _verdict(f"at least {LEAST_REACHED}", reached >= LEAST_REACHED, is_decided)
    text += f", median {median * 1e3:,.1f} ms"
    if has_target:
        text += _verdict(f"under {MOST_MEDIAN * 1e3:g} ms", median < MOST_MEDIAN, is_whole)
    bench.row(name, f"k={K}, {count} in the query", text)
    if count == 1:
        _with_nothing_cached(bench, name, queries)

    means = ", ".join(f"{what} {statistics.mean(values):,.1f}" for what, values in sizes.items())
    bench.row(name, "  mean size", means)
    slowest = ", ".join(
        f"{query[0]}{'+' * (count > 1)}: {seconds * 1e3:,.0f} ms at ratio {result.ratio:.2f}"
        for seconds, result, query in sorted(runs, key=lambda one: -one[0])[:3]
    )
    bench.row(name, "  slowest", f"{slowest}; worst ratio {max(r.ratio for r in results):.2f}")


def _with_nothing_cached(bench: Bench, name: str, queries: Sequence[list]) -> None:
    """A first query may have to peel the graph. Cutting slow ones leaves the median as it is."""
    graph = bench.graph(name)
    search = partial(ex.minimum_core, graph, K, c=C, time_limit=_COLD_TIME_LIMIT)
    median = statistics.median(median_seconds(partial(search, q), 1, graph) for q in queries)
    text = f"median {'over ' * (median >= _COLD_TIME_LIMIT)}{median * 1e3:,.1f} ms"
    if bench.folder:
        text += _verdict(f"under {MOST_MEDIAN * 1e3:g} ms", median < MOST_MEDIAN)
    bench.row(name, "  with nothing cached", text)


def _verdict(target: str, is_met: bool, is_decided: bool = True) -> str:
    return f" [{target}: {('met' if is_met else 'MISSED') if is_decided else 'UNDECIDED'}]"


def _exact(bench: Bench, name: str) -> None:
    graph = bench.graph(name)
    queries = random_queries(graph, 1, _EXACT_QUERIES)
    runs = [verified(graph, query, c=1, time_limit=_EXACT_TIME_LIMIT) for query in queries]
    proved = sum(result.ratio == 1 for _, result in runs)
    median = statistics.median(seconds for seconds, _ in runs)
    text = f"{proved} of {len(runs)} proved in {_EXACT_TIME_LIMIT} s, median {median * 1e3:,.1f} ms"
    if bench.folder:
        text += _verdict(f"under {MOST_EXACT_MEDIAN * 1e3:g} ms", median < MOST_EXACT_MEDIAN)
    bench.row(name, f"k={K}, c=1", text)


def _bounds(bench: Bench, name: str) -> None:
    """Each bound alone at the root of the tree, where a greedy method reads it."""
    graph = bench.graph(name)
    queries = random_queries(graph, 8, 20)
    means = []
    for bound in ("greedy", "sr", "ie", None):
        results = [verified(graph, q, method="l-greedy", bounds=bound)[1] for q in queries]
        mean = statistics.mean(result.lower_bound for result in results)
        means.append(f"{bound or 'default'} {mean:.1f}")
    bench.row(name, "  mean first bound, 8 in the query", ", ".join(means))

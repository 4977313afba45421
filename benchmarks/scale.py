"""Time and peak memory at 1, 10 and 100 million generated edges. Needs Linux and about 12 GB."""

import ctypes
import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.generate import clustered_edges
from benchmarks.harness import Bench, as_igraph, median_seconds, require
from explorer.graph import Graph

SIZES = (1_000_000, 10_000_000, 100_000_000)
MOST_EDGES_FOR_ALL_JOBS = 10_000_000
EDGES_PER_VERTEX = 20
K = B = 20
TRUSS_K = 15
QUERIES = 9


def run(bench: Bench, sizes: tuple[int, ...] = SIZES) -> None:
    print("Peak memory is the job's input, edge array or graph, and all that the job adds to it.")
    for m in sizes:
        # A process for each size, so that none inherits the memory of another.
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            process.submit(_measure, m).result()


def _measure(m: int) -> None:
    _all_jobs(100_000, lambda _, job, held: job())
    rows = []

    def timed(caption: str, job: Callable[[], Any], held: int) -> Any:
        ctypes.CDLL(None).malloc_trim(0)  # Memory freed earlier would be reused unseen.
        floor = _memory("VmRSS") - held
        Path("/proc/self/clear_refs").write_text("5")  # Starts the peak afresh.
        start = time.perf_counter()
        answer = job()
        rows.append((caption, time.perf_counter() - start, _memory("VmHWM") - floor, answer))
        return answer

    g = _all_jobs(m, timed)
    unit = median_seconds(as_igraph(g).coreness, 3 if m <= MOST_EDGES_FOR_ALL_JOBS else 1)
    print(f"generated: {g.n:,} vertices, {g.m:,} edges; a unit is {unit:.3f} s")
    for caption, seconds, peak, answer in rows:
        print(
            f"  {caption:<34} {seconds:8.3f} s {seconds / unit:7.2f} units "
            f"{peak / 1e6:7,.0f} MB {peak / g.m:6.1f} bytes an edge  {_verified(g, answer)}",
            flush=True,
        )


def _all_jobs(m: int, timed: Callable[[str, Callable[[], Any], int], Any]) -> Graph:
    edges = clustered_edges(m // EDGES_PER_VERTEX, m)
    g = timed("Graph.from_edges", partial(Graph.from_edges, edges), edges.nbytes)
    del edges

    def afresh(caption: str, function: Callable[..., Any], *arguments: Any) -> Any:
        arguments[0]._memo.clear()
        held = sum(array.nbytes for array in (*g.csr, g.names.values))
        return timed(caption, partial(function, *arguments), held)

    cores = afresh("core_numbers", ex.core_numbers, g)
    for function in (ex.anchored_core, ex.collapsed_core):
        afresh(f"{function.__name__}, k={K}, b={B}", function, g, K, B)
    if m > MOST_EDGES_FOR_ALL_JOBS:
        return g

    afresh("truss_numbers", lambda g: int(ex.truss_numbers(g)["truss"].max()), g)
    for function in (ex.anchored_truss, ex.collapsed_truss):
        afresh(f"{function.__name__}, k={TRUSS_K}, b={B}", function, g, TRUSS_K, B)
    smallest = partial(ex.minimum_core, time_limit=5)
    # Queries differ a thousandfold, and so do the kernels that they need compiled.
    queries = cores[cores >= 10].sample(QUERIES, random_state=0).index.tolist()
    for query in queries:
        smallest(g, 10, query)
    queries.sort(key=lambda query: median_seconds(partial(smallest, g, 10, query), 1, g))
    for caption, query in (("median", queries[QUERIES // 2]), ("slowest", queries[-1])):
        afresh(f"minimum_core, k=10, {caption} of {QUERIES}", smallest, g, 10, query)
    placed = _with_places(g)
    for function in (ex.kr_cores, ex.maximum_kr_core):
        search = partial(function, time_limit=60)
        afresh(f"{function.__name__}, k=10, r=1", search, placed, 10, 1, ex.Euclidean("x", "y"))
    return g


def _with_places(g: Graph) -> Graph:
    """Each vertex lives near its best-connected neighbour's random spot, so friends live close."""
    rng = np.random.default_rng(0)
    indptr, indices = g.csr
    rank = g.degrees().astype(np.int64) * g.n + np.arange(g.n)
    leader = np.maximum.reduceat(np.append(rank[indices], 0), indptr[:-1]) % g.n
    places = rng.uniform(0, np.sqrt(g.n), (g.n, 2))[leader] + rng.normal(0, 0.25, (g.n, 2))
    table = pd.DataFrame(places, g.names.index(), ["x", "y"])
    return Graph(g.names, g.csr, None, table)


def _verified(g: Graph, answer: Any) -> str:
    """Check an answer, by igraph or by a fresh peel, and describe it."""
    if isinstance(answer, Graph):
        require(as_igraph(g).is_simple(), "the graph has loops or repeats")
        return ""
    if isinstance(answer, pd.Series):
        require(answer.tolist() == as_igraph(g).coreness(), "core numbers are not igraph's")
        return f"deepest core {answer.max()}"
    if isinstance(answer, int):
        require(ex.k_truss(g, answer).n and not ex.k_truss(g, answer + 1).n, "wrong deepest truss")
        return f"deepest truss {answer}"
    if hasattr(answer, "picks"):
        after = answer.model.inside(answer.pick_vertices)
        require(answer.model.gain(answer.pick_vertices, after) == answer.gain, "wrong gain")
        return f"gain {answer.gain}"
    groups = answer.cores if hasattr(answer, "cores") else [answer.vertices]
    for group in groups[:200]:
        inside = as_igraph(g).induced_subgraph(g.names.vertices(group, "group").tolist())
        require(min(inside.degree()) >= 10, "a group is no 10-core")
    return (
        f"{len(groups):,} found, the largest of {len(groups[0]) if groups else 0}, {answer.status}"
    )


def _memory(field: str) -> int:
    status = Path("/proc/self/status").read_text()
    return 1024 * int(re.findall(rf"{field}:\s+(\d+) kB", status)[0])

"""(k,r)-cores beside a networkx baseline, and how soon a cancelled search ends."""

import statistics
import threading
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any

import networkx as nx
import numpy as np
import pandas as pd
from scipy.spatial.distance import cdist

import explorer as ex
from benchmarks.harness import PUBLIC_GRAPHS, Bench, median_seconds, require
from explorer.analysis.communities.space import Space
from explorer.control import Run
from explorer.graph import Graph
from explorer.kernels.communities.measures import EARTH_RADIUS_KM

NAME = "brightkite"
SETTINGS = ((10, 10), (5, 10), (5, 2), (7, 25), (10, 100), (5, 50), (10, 500))
HARD_SETTINGS = ((5, 3_000), (2, 5_000))
PLACE = ex.Haversine("lat", "lon")
LEAST_SPEEDUP = 30
MOST_CANCEL_SECONDS = 0.2
L = 10
_PAIRED_RUNS = 15


def run(bench: Bench) -> None:
    g = _with_places(bench)
    ex.kr_cores(g, *HARD_SETTINGS[-1], PLACE, time_limit=0.5)  # Compiles the rarer kernels too.
    for k, r in SETTINGS:
        _compare(bench, g, k, r)
    for k, r in HARD_SETTINGS:
        lag = max(
            _seconds_to_cancel(g, partial(search, g, k, r, PLACE), after)
            for search in (ex.kr_cores, partial(ex.diverse_kr_cores, l=L))
            for after in (0.002, 0.05, 0.3, 1.5)
        )
        verdict = "met" if lag <= MOST_CANCEL_SECONDS else "MISSED"
        text = f"{lag * 1e3:11,.2f} ms [at most {MOST_CANCEL_SECONDS} s: {verdict}]"
        bench.row(NAME, f"slowest of 8 cancels, k={k}, r={r}", text)


def _compare(bench: Bench, g: Graph, k: int, r: float) -> None:
    start = time.perf_counter()
    expected = networkx_cores(g, k, r)
    baseline = time.perf_counter() - start
    bench.row(NAME, f"networkx, k={k}, r={r}", f"{baseline * 1e3:11,.2f} ms")

    def timed(search: Any, verify: Callable[[Any], str], *more: int) -> float:
        def job() -> Any:
            return search(g, k, r, PLACE, *more).cores

        return bench.measure(NAME, f"  {search.__name__}", job, verify, graph=g, repeats=5)

    def are_first(count: int | None, cores: list[list[int]]) -> str:
        require(cores == expected[:count], "the cores differ from those of networkx")
        return f"{len(cores):,} found"

    def cover_well(cores: list[list[int]]) -> str:
        covered = len(set().union(*cores))
        greedy = len(ex.diverse_kr_cores(g, k, r, PLACE, L, "enumerate").covered)
        require(all(core in expected for core in cores), "a core is not maximal")
        require(covered >= greedy, "greedy cover does better")
        return f"covers {covered:,}, greedy {greedy:,}"

    everything = timed(ex.kr_cores, partial(are_first, None))
    timed(ex.maximum_kr_core, partial(are_first, 1))
    timed(ex.top_kr_cores, partial(are_first, L), L)
    timed(ex.diverse_kr_cores, cover_well, L)
    speedup = baseline / everything
    has_target = bool(bench.folder) and baseline > 1
    verdict = f" [at least {LEAST_SPEEDUP}: {'met' if speedup >= LEAST_SPEEDUP else 'MISSED'}]"
    bench.row(NAME, "  networkx / kr_cores", f"{speedup:11,.0f} times{verdict * has_target}")
    lead = _lead_of_maximum(g, k, r)
    verdict = f" [over 1: {'met' if lead > 1 else 'MISSED'}]" * bool(bench.folder)
    bench.row(NAME, "  kr_cores / maximum_kr_core", f"{lead:11,.2f} times{verdict}")
    shared = median_seconds(lambda: Space(g, k, r, PLACE, Run()), _PAIRED_RUNS, g)
    bench.row(NAME, "  reading places and SimCore, in each", f"{shared * 1e3:11,.2f} ms")


def _lead_of_maximum(g: Graph, k: int, r: float) -> float:
    """Both spend most of an easy row on finding SimCore, so they are timed in pairs."""

    def seconds(search: Callable[..., Any]) -> float:
        return median_seconds(lambda: search(g, k, r, PLACE).cores, 1, g)

    return statistics.median(
        seconds(ex.kr_cores) / seconds(ex.maximum_kr_core) for _ in range(_PAIRED_RUNS)
    )


def networkx_cores(g: Graph, k: int, r: float) -> list[list[Any]]:
    """The paper's Clique+: k-cores inside the maximal similar cliques of SimCore's components."""
    north, east = np.radians(g.nodes[["lat", "lon"]].to_numpy().T)
    points = np.column_stack(
        [np.cos(north) * np.cos(east), np.cos(north) * np.sin(east), np.sin(north)]
    )
    points[(north == 0) & (east == 0)] = np.nan
    chord = 2 * np.sin(r / EARTH_RADIUS_KM / 2)
    ends = np.column_stack(g.ends())
    near = np.linalg.norm(points[ends[:, 0]] - points[ends[:, 1]], axis=1) <= chord
    ties = nx.k_core(nx.Graph(ends[near].tolist()), k)
    friends = {vertex: set(ties[vertex]) for vertex in ties}
    cores: list[frozenset[int]] = []
    for component in nx.connected_components(ties):
        vertices = np.array(list(component))
        cliques = _similar_cliques(vertices, cdist(points[vertices], points[vertices]) <= chord)
        found = {core for clique in cliques for core in _connected_cores(clique, friends, k)}
        maximal: list[frozenset[int]] = []
        for core in sorted(found, key=len, reverse=True):
            if not any(core < other for other in maximal):
                maximal.append(core)
        cores += maximal
    return sorted((g.names.of(sorted(core)) for core in cores), key=lambda c: (-len(c), c))


def _similar_cliques(vertices: np.ndarray, similar: np.ndarray) -> Iterator[set[int]]:
    """Vertices that are similar to the same others count as one, which spares networkx much."""
    _, first, kind = np.unique(
        np.packbits(similar, axis=1), return_index=True, return_inverse=True, axis=0
    )
    twins = [vertices[kind.ravel() == i].tolist() for i in range(len(first))]
    kinds = nx.from_numpy_array(similar[np.ix_(first, first)], edge_attr=None)
    for clique in nx.find_cliques(kinds):
        yield set().union(*(twins[i] for i in clique))


def _connected_cores(
    members: set[int], friends: dict[int, set[int]], k: int
) -> Iterator[frozenset[int]]:
    """On plain sets, as a networkx subgraph for each clique would slow the baseline greatly."""
    unsure = members
    while weak := {vertex for vertex in unsure if len(friends[vertex] & members) < k}:
        members -= weak
        unsure = members & set().union(*(friends[vertex] for vertex in weak))
    while members:
        core = [members.pop()]
        for vertex in core:
            reached = friends[vertex] & members
            members -= reached
            core.extend(reached)
        yield frozenset(core)


def _seconds_to_cancel(g: Graph, search: Callable[..., Any], after: float) -> float:
    g._memo.clear()
    cancel = threading.Event()
    timer = threading.Timer(after, cancel.set)
    due = time.perf_counter() + after
    timer.start()
    search(cancel=cancel)
    lag = time.perf_counter() - due
    timer.cancel()
    return max(lag, 0)


def _with_places(bench: Bench) -> Graph:
    if bench.folder:
        places = bench.folder / "Brightkite_userLocations.txt.gz"
        return ex.read_graph(bench.folder / PUBLIC_GRAPHS[NAME][0], nodes=places)
    # Each vertex lives in one of nine districts of its best-connected neighbour's random town.
    g, rng = bench.graph(NAME), np.random.default_rng(0)
    indptr, indices = g.csr
    rank = g.degrees().astype(np.int64) * g.n + np.arange(g.n)
    leader = np.maximum.reduceat(np.append(rank[indices], 0), indptr[:-1]) % g.n
    towns = rng.uniform((-50, -170), (60, 170), (g.n, 2))
    places = towns[leader] + 0.06 * rng.integers(0, 3, (g.n, 2))
    return Graph.from_edges(g.edges, nodes=pd.DataFrame(places, g.labels, ["lat", "lon"]))

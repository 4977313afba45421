"""A small group beside the other communities around the same people (the paper's Table 3)."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from explorer.analysis.cores import core_array
from explorer.analysis.measures import clustering, density
from explorer.analysis.smallest.minimum import minimum_core
from explorer.analysis.smallest.result import SmallestGroup
from explorer.control import Run, Stopped
from explorer.graph import Graph
from explorer.kernels.smallest.distances import distances_from
from explorer.rules.truss_peeling import edge_truss_array, ties_of, vertex_truss_array

TITLES = {"psa": "Progressive search", "l-greedy": "L-Greedy", "s-greedy": "S-Greedy"}

_MOST_DIAMETER_WORK = 200_000_000
"""In slots read. Past it, the diameter is given as the least that it can be."""
_MOST_REMEMBERED = 64


class Community(NamedTuple):
    """A community in several parts has the largest diameter of any part."""

    title: str
    size: int
    diameter: int
    is_diameter_exact: bool
    mean_degree: float
    density: float
    clustering: float


def compare(result: SmallestGroup, run: Run) -> list[Community]:
    """The result, both greedy groups, and the parts of the k-core and k-truss that hold the query.

    A query outside the k-truss gets the deepest truss that holds it. Raises `Stopped` with ``run``.
    """
    graph, query = result.graph, result.query_vertices
    if not result.vertices:
        return []
    known: dict[tuple[int, bytes], list[Community]] = graph.remember("communities around", dict)
    key = result.k, query.tobytes()
    if (others := known.get(key)) is None:
        others = [_measured(*community, run) for community in _others(graph, result.k, query, run)]
        if len(known) >= _MOST_REMEMBERED:
            known.clear()
        known[key] = others
    own = _measured(TITLES[result.method], result.subgraph(), run)
    return [own, *(other for other in others if other.title != own.title)]


def diameter(graph: Graph, run: Run) -> tuple[int, bool]:
    """The longest shortest path found, and whether that is proved to be the longest.

    A search from v bounds every eccentricity by d + ecc(v), so few vertices need one of their own
    (Takes and Kosters 2011). Central sources, which lower the bounds, alternate with remote ones.
    """
    degrees = graph.degrees()
    at_least, at_most = np.zeros(graph.n, np.int64), np.full(graph.n, graph.n)
    longest = 0
    for turn in range(max(_MOST_DIAMETER_WORK // (2 * graph.m + 20 * graph.n + 1000), 4)):
        if at_most.max() <= longest:
            break
        if run.should_stop():
            raise Stopped
        if turn % 2:
            source = np.argmax(at_most * graph.n - degrees)
        else:
            source = np.argmin(np.where(at_least < at_most, at_least * graph.n - degrees, 2**62))
        distance = distances_from(graph.csr, np.array([source], np.int32))
        reach, is_reached = int(distance.max()), distance >= 0
        longest = max(longest, reach)
        np.minimum(at_most, distance + reach, out=at_most, where=is_reached)
        np.maximum(at_least, np.maximum(distance, reach - distance), out=at_least, where=is_reached)
    return longest, bool(at_most.max() <= longest)


def _others(graph: Graph, k: int, query: np.ndarray, run: Run) -> Iterator[tuple[str, Graph]]:
    labels = graph.names.of(query)
    for method in ("l-greedy", "s-greedy"):
        found = minimum_core(graph, k, labels, method=method, bounds="sr", cancel=run.should_stop)
        yield TITLES[method], found.subgraph()
    yield f"Connected {k}-core", _around(graph, query, core_array(graph) >= k)

    numbers = edge_truss_array(graph, run=run)
    depth = vertex_truss_array(graph)
    if level := min(max(k, 2), int(depth[query].min())):
        slots = numbers[ties_of(graph).edge] >= level
        title = f"Connected {level}-truss" if level >= k else f"{level}-truss (none deeper)"
        yield title, _around(graph, query, depth >= level, slots)


def _around(
    graph: Graph, query: np.ndarray, inside: np.ndarray, slots: np.ndarray | None = None
) -> Graph:
    whole = graph.subgraph(inside, slots)
    sources = np.searchsorted(np.flatnonzero(inside), query).astype(np.int32)
    is_reached = distances_from(whole.csr, sources) >= 0
    return whole if is_reached.all() else whole.subgraph(is_reached)


def _measured(title: str, community: Graph, run: Run) -> Community:
    if run.should_stop():
        raise Stopped
    everyone = np.ones(community.n, np.bool_)
    return Community(
        title,
        community.n,
        *diameter(community, run),
        2 * community.m / community.n,
        density(community, everyone),
        clustering(community, everyone),
    )

"""A network drawn by shells: the deepest in the middle, and each shallower one around it."""

from typing import NamedTuple

import numpy as np

from explorer.analysis.cores import core_array, layer_array
from explorer.graph import Graph
from explorer.views.layout import Layout
from explorer.views.palette import depth_colour
from explorer.views.scene import (
    MOST_VERTICES,
    Edge,
    Key,
    Scene,
    Vertex,
    full_names_of,
    names_of,
    thinned,
    ties_among,
    ties_from,
    vertex_key,
)
from explorer.words import counted, people

_MOST_DRAWN = 300
_MOST_TIES = 900
_STRETCH = 2.1
"""The shells are ellipses, as the frame is wide."""
_TURNS_TRIED = np.array([0, *(side * step for step in range(1, 25) for side in (1, -1))])


class Shells(NamedTuple):
    """Who is drawn and where. None of it depends on k, so the slider moves nobody.

    ``depth`` is every vertex's core or truss number, and ``rim`` each shell's outer radius.
    """

    graph: Graph
    structure: str
    depth: np.ndarray
    drawn: np.ndarray
    points: np.ndarray
    rim: dict[int, float]
    ties: np.ndarray
    tie_depth: np.ndarray
    ties_left_out: int


def shells_of(graph: Graph, structure: str) -> Shells:
    # The graph itself stays out of its memo: a cycle would keep it in memory after its last use.
    arranged = graph.remember(("shells", structure), lambda: _arrange(graph, structure)[1:])
    return Shells(graph, *arranged)


def shells_scene(shells: Shells, k: int, inside: Graph) -> Scene:
    """``inside`` is the k-core or k-truss."""
    graph, drawn = shells.graph, shells.drawn
    depths = shells.depth[drawn].tolist()
    low, high = min(depths, default=0), max(depths, default=0)

    def colour(depth: int) -> str:
        return depth_colour((depth - low) / (high - low) if high > low else 0.75)

    vertices = []
    for vertex, depth, point, name, tooltip in zip(
        drawn.tolist(),
        depths,
        shells.points.tolist(),
        names_of(graph, drawn),
        explanations(shells, k, inside, drawn),
        strict=True,
    ):
        role, tint = ("member", colour(depth)) if depth >= k else ("outside", None)
        vertices.append(Vertex(vertex, role, point.real, point.imag, name, tooltip, tint))
    edges = [
        Edge(u, v, "tie" if depth >= k else "faint", width=0.6)
        for (u, v), depth in zip(shells.ties.tolist(), shells.tie_depth.tolist(), strict=True)
    ]

    within = sorted(depth for depth in shells.rim if depth >= k)
    legend = [
        Key(f"{shells.structure.capitalize()} number {d}" if i == 0 else f"{d}", colour(d))
        for i, d in enumerate(_spread(within, 5))
    ]
    if low < k:
        legend.append(vertex_key("outside", f"Outside the {k}-{shells.structure}"))
    return Scene(vertices, edges, legend, _note(shells), frame=shells.structure)


def explanations(shells: Shells, k: int, inside: Graph, vertices: np.ndarray) -> list[str]:
    """For each vertex: its name, its numbers, and why it is in or out."""
    graph, where = shells.graph, f"the {k}-{shells.structure}"
    indptr, indices = graph.csr
    is_inside = shells.depth >= k
    # The subgraph keeps the graph's order, so an index there is a rank among those inside.
    ranks = np.searchsorted(np.flatnonzero(is_inside), vertices).tolist()
    ties_inside = inside.degrees()
    lines = []
    for v, rank, name in zip(vertices.tolist(), ranks, full_names_of(graph, vertices), strict=True):
        friends = indices[indptr[v] : indptr[v + 1]]
        if is_inside[v] and rank < inside.n:
            why = f"Stays, with {counted(int(ties_inside[rank]), 'friend')} in {where}."
        elif shells.structure == "truss":
            why = f"Leaves: no tie keeps the {counted(max(k - 2, 0), 'shared friend')} it needs."
        elif len(friends) < k:
            why = f"Leaves at once: has {len(friends):,} of the {k:,} friends it needs."
        else:
            staying = int(np.count_nonzero(is_inside[friends]))
            why = f"Leaves with its friends: {where} holds {staying:,} of the {k:,} it needs."
        numbers = f"{counted(len(friends), 'friend')}, {shells.structure} number {shells.depth[v]}"
        lines.append(f"{name}\n{numbers}\n{why}")
    return lines


def _note(shells: Shells) -> str:
    graph, ties = shells.graph, len(shells.ties)
    if not graph.n:
        return "The network is empty."
    note = "The deeper the shell, the nearer the middle."
    if len(shells.drawn) < graph.n:
        note += f" Drawn: {len(shells.drawn):,} of {people(graph.n)}, taken from all depths"
        return note + (f", and {ties:,} of their ties." if shells.ties_left_out else ".")
    return note + (f" Drawn: {ties:,} of {graph.m:,} ties." if shells.ties_left_out else "")


def _spread(values: list[int], most: int) -> list[int]:
    places = np.linspace(0, len(values) - 1, min(most, len(values))).round().astype(int)
    return [values[place] for place in places]


def _arrange(graph: Graph, structure: str) -> Shells:
    if structure == "core":
        depth = core_array(graph)
    else:
        from explorer.rules.truss_peeling import vertex_truss_array

        depth = vertex_truss_array(graph)
    drawn = _sample(graph, depth)
    drawn = drawn[np.lexsort((-layer_array(graph)[drawn], -depth[drawn]))]
    every_tie = ties_among(graph, drawn)
    ties = thinned(every_tie, _MOST_TIES)
    points, rim = _places(depth[drawn], _bearings(drawn, ties))
    tie_depth = depth[ties].min(axis=1) if structure == "core" else _truss_of_ties(graph, ties)
    left_out = len(every_tie) - len(ties)
    return Shells(graph, structure, depth, drawn, points, rim, ties, tie_depth, left_out)


def _truss_of_ties(graph: Graph, ties: np.ndarray) -> np.ndarray:
    from explorer.rules.truss_peeling import edge_truss_array, ties_of

    indptr, indices = graph.csr
    slots = [indptr[u] + np.searchsorted(indices[indptr[u] : indptr[u + 1]], v) for u, v in ties]
    return edge_truss_array(graph)[ties_of(graph).edge[np.array(slots, np.int64)]]


def _sample(graph: Graph, depth: np.ndarray) -> np.ndarray:
    """From the inside out, those of each shell who are best tied to the ones taken so far."""
    if graph.n <= MOST_VERTICES:
        return np.arange(graph.n)
    sizes = np.bincount(depth)[::-1]
    # Square roots keep a small shell visible beside one that holds half of the network.
    shares = np.cumsum(np.sqrt(sizes))
    taken_by = np.ceil(shares / shares[-1] * _MOST_DRAWN).astype(int)
    order = np.argsort(-depth, kind="stable")
    degrees, pull = graph.degrees(), np.zeros(graph.n, np.int64)
    taken: list[int] = []
    for shell, total in zip(np.split(order, np.cumsum(sizes)[:-1]), taken_by, strict=True):
        if len(shell) and total > len(taken):
            merit = pull[shell] * graph.n + degrees[shell]
            chosen = shell[np.argsort(-merit, kind="stable")[: total - len(taken)]]
            np.add.at(pull, ties_from(graph, chosen)[:, 1], 1)
            taken += chosen.tolist()
    return np.array(taken)


def _bearings(drawn: np.ndarray, ties: np.ndarray) -> np.ndarray:
    """Evenly spread angles, in the order that a force layout has them, so friends stay close."""
    free = np.array([complex(*point) for point in Layout().place(drawn, ties).values()], complex)
    if not len(free):
        return np.empty(0)
    turn = np.angle(free - np.median(free.real) - 1j * np.median(free.imag))
    return np.argsort(np.argsort(turn, kind="stable")) * 2 * np.pi / len(free)


def _places(depths: np.ndarray, bearings: np.ndarray) -> tuple[np.ndarray, dict[int, float]]:
    """Every vertex gets the same area. Each turns from its bearing as little as gives it room."""
    radii = np.sqrt(np.arange(len(depths)) + 0.7)
    shell_number = np.cumsum(np.diff(depths, prepend=depths[:1]) != 0)
    gap = min(0.9, 4 / (shell_number.max(initial=0) + 1))
    radii += gap * shell_number
    rim = dict(zip(depths.tolist(), (radii + gap / 2).tolist(), strict=True))
    room = 2.1 * radii.max(initial=1) / np.sqrt(max(len(depths), 1))
    points = np.empty(len(depths), complex)
    for i, (radius, bearing) in enumerate(zip(radii, bearings, strict=True)):
        turns = bearing + _TURNS_TRIED * min(0.3 * room / radius, np.pi / 24)
        tries = radius * (_STRETCH * np.cos(turns) + 1j * np.sin(turns))
        clear = np.abs(tries[:, None] - points[:i]).min(axis=1, initial=room)
        points[i] = tries[np.argmax(clear)]
    return points.round(3), rim

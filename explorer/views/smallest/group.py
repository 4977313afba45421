"""A group with its query marked, among the people closest to it."""

import numpy as np

from explorer.analysis.cores import core_array
from explorer.analysis.smallest.problem import rows_of
from explorer.analysis.smallest.result import SmallestGroup
from explorer.graph.vertex_names import full_names_of, names_of
from explorer.kernels.smallest.distances import distances_from
from explorer.views.layout import Layout, Point
from explorer.views.scene import (
    FEW_TIES,
    MOST_VERTICES,
    Edge,
    Scene,
    Vertex,
    legend_of,
    room_for_ties,
    thinned,
    ties_among,
)
from explorer.words import Naming

_MOST_AROUND = 24
_TIES_OF_OUTSIDER = 2
"""More than a few faint ties each would hide the group's own."""
_HALF_WIDTH, _HALF_HEIGHT = 420, 170
"""The ellipse that the group fills. Names are wide, and so is the space for the picture."""
_MOST_STRETCH = 3
_RING = 1.22


def scene(result: SmallestGroup, layout: Layout | None = None) -> Scene:
    graph, k, query = result.graph, result.k, result.query_vertices
    naming = graph.naming
    inside = _drawn_members(result) if result.vertices else query[:MOST_VERTICES]
    around, outsiders = _closest(result, inside)
    ties = ties_among(graph, inside)
    drawn_ties = thinned(ties, room_for_ties(len(inside)))
    faint_ties = _faint_ties(result, inside, around)
    at = _places(layout or Layout(), inside, drawn_ties, around, faint_ties)

    cores, chosen = core_array(graph), set(query.tolist())
    friends = result.ties_to_group()
    ids = [*inside.tolist(), *around.tolist()]
    vertices = []
    for row, (v, name, title) in enumerate(
        zip(ids, names_of(graph, ids), full_names_of(graph, ids), strict=True)
    ):
        if v in chosen or result.vertices:
            role = "query" if v in chosen else "member" if row < len(inside) else "faint"
        else:
            role = "core" if cores[v] >= k else "outside"
        if result.vertices and cores[v] >= k:
            why = _standing(role, int(friends[v]), k, naming)
        else:
            why = f"Has core number {cores[v]}: can be in a group for k up to {cores[v]}."
        vertices.append(Vertex(v, role, *at[v], name, f"{title}\n{why}"))

    edges = [Edge(u, v, "faint" if result.vertices else "tie") for u, v in faint_ties]
    width = None if len(drawn_ties) <= FEW_TIES else 0.5
    edges += [
        Edge(u, v, "pick") if u in chosen or v in chosen else Edge(u, v, "saved", width=width)
        for u, v in drawn_ties.tolist()
    ]
    captions = {"member": "In the group", "core": f"In the {k}-core", "outside": "Outside it"}
    notes = []
    if len(inside) < len(result.vertices):
        notes.append(f"The {len(inside)} nearest of {len(result.vertices):,} members are drawn.")
    if len(drawn_ties) < len(ties):
        notes.append(f"{len(drawn_ties):,} of the {len(ties):,} ties are drawn.")
    if len(around) and result.vertices:
        who = naming.count(outsiders)
        share = who if len(around) == outsiders else f"the {len(around)} closest of {who}"
        notes.append(f"Faint: {share} next to the group, with up to {_TIES_OF_OUTSIDER} ties each.")
    elif len(around) < outsiders:
        notes.append(f"{len(around)} of {naming.friends(outsiders)} are drawn.")
    return Scene(vertices, edges, legend_of(vertices, captions), " ".join(notes))


def _standing(role: str, friends: int, k: int, naming: Naming) -> str:
    has = f"{naming.friends(friends)} in the group"
    if role == "faint":
        return f"Has {has}, which holds together without them."
    return f"Has {has}: " + (f"{friends - k} to spare." if friends > k else "just enough.")


def _drawn_members(result: SmallestGroup) -> np.ndarray:
    members = result.member_vertices
    if len(members) <= MOST_VERTICES:
        return members
    sources = np.searchsorted(members, result.query_vertices).astype(np.int32)
    distance = distances_from(result.subgraph().csr, sources).astype(np.uint32)
    return np.sort(members[np.argsort(distance, kind="stable")[:MOST_VERTICES]])


def _closest(result: SmallestGroup, inside: np.ndarray) -> tuple[np.ndarray, int]:
    """The outsiders with the most ties to ``inside``, and how many have any."""
    reached = rows_of(result.graph.csr, inside)
    outsiders, ties = np.unique(
        reached[~np.isin(reached, np.union1d(inside, result.member_vertices))], return_counts=True
    )
    room = min(_MOST_AROUND, MOST_VERTICES - len(inside))
    return outsiders[np.argsort(-ties, kind="stable")[:room]], len(outsiders)


def _faint_ties(
    result: SmallestGroup, inside: np.ndarray, around: np.ndarray
) -> list[tuple[int, int]]:
    """Each outsider's ties to the members that have the fewest so far, to spread them around."""
    load = dict.fromkeys(inside.tolist(), 0)
    ties = []
    for outsider in around[::-1].tolist():
        friends = rows_of(result.graph.csr, np.array([outsider]))
        friends = friends[np.isin(friends, inside)].tolist()
        for member in sorted(friends, key=load.__getitem__)[:_TIES_OF_OUTSIDER]:
            load[member] += 1
            ties.append((outsider, member))
    return ties


def _places(
    layout: Layout,
    inside: np.ndarray,
    ties: np.ndarray,
    around: np.ndarray,
    faint_ties: list[tuple[int, int]],
) -> dict[int, Point]:
    """The group is laid out alone, so that its shape is its own. The outsiders ring it."""
    points = np.array(list(layout.place(inside, ties).values()))
    points -= (points.max(axis=0) + points.min(axis=0)) / 2
    extent = np.abs(points).max(axis=0)
    points /= np.maximum(extent, max(extent.max() / _MOST_STRETCH, 1))
    disc = points @ [1, 1j]
    at = dict(zip(inside.tolist(), disc / max(np.abs(disc).max(), 1), strict=True))

    pull = dict.fromkeys(around.tolist(), 0j)
    for outsider, member in faint_ties:
        pull[outsider] += at[member]
    ring = sorted(pull, key=lambda v: np.angle(pull[v]))
    turns = np.exp(2j * np.pi * np.arange(len(ring)) / max(len(ring), 1))
    turns *= np.exp(1j * np.angle(np.sum([pull[v] for v in ring] / turns)))
    at |= zip(ring, _RING * turns, strict=True)
    return {v: (round(_HALF_WIDTH * z.real), round(_HALF_HEIGHT * z.imag)) for v, z in at.items()}

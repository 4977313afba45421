"""The whole network: every vertex as a dot, coloured by depth, and a few hundred drawn in full."""

from collections.abc import Callable, Sequence
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from explorer.analysis.cores import core_array
from explorer.graph import Graph
from explorer.graph.vertex_names import full_names_of, names_of
from explorer.kernels.core.peel import STAYS
from explorer.rules import Rule
from explorer.views.layout import Layout
from explorer.views.palette import GREY, depth_colour
from explorer.views.scene import (
    FEW_TIES,
    MOST_VERTICES,
    Dots,
    Edge,
    Key,
    Scene,
    Vertex,
    thinned,
    ties_among,
    vertex_key,
)
from explorer.words import number

MOST_DOTS = 50_000
_MOST_IN_FRONT = 60
_MOST_TIES, _MOST_TIES_OVER_DOTS = 900, 150
"""More would hide the dots. All three were chosen by eye, on campus, ASOIAF, Facebook and Enron."""
_GAP = 0.045
"""Those in front keep this share of the picture's width between them."""
_SHADES = 16


class Arrangement(NamedTuple):
    """Who is drawn and where. None of it depends on the rule, so a slider moves nobody.

    ``ids`` are all who have a place, and ``drawn`` the positions in ``ids`` of those in front.
    """

    graph: Graph
    ids: np.ndarray
    points: np.ndarray
    names: list[str]
    drawn: np.ndarray
    ties: np.ndarray


_arrangements: WeakKeyDictionary[Layout, Arrangement] = WeakKeyDictionary()


def arrangement_of(
    graph: Graph, layout: Layout, should_stop: Callable[[], bool] = lambda: False
) -> Arrangement:
    """The slow step, which is kept while the layout lives. Raises `Stopped` if asked to."""
    known = _arrangements.get(layout)
    if known is not None and known.graph is graph:
        return known
    ids = drawn = np.arange(graph.n)
    if graph.n <= MOST_VERTICES and not layout.holds_a_network:
        points = np.array([complex(*at) for at in layout.place_all(graph).values()], complex)
    else:
        ranked = np.lexsort((-graph.degrees(), -core_array(graph)))[:MOST_DOTS]
        ids = np.sort(ranked)
        points = layout.place_network(graph, ids, should_stop)
        if graph.n > MOST_VERTICES:
            drawn = _spaced(points, np.argsort(-graph.degrees()[ids], kind="stable"))
    most_ties = _MOST_TIES if len(drawn) == graph.n else _MOST_TIES_OVER_DOTS
    ties = ties_among(graph, ids[drawn])
    if len(drawn) < graph.n:
        # Long ties would cross the picture and hide its groups.
        lengths = np.abs(np.diff(points[np.searchsorted(ids, ties)])).ravel()
        ties = ties[np.sort(np.argsort(lengths, kind="stable")[: 2 * most_ties])]
    names = full_names_of(graph, ids)
    _arrangements[layout] = Arrangement(graph, ids, points, names, drawn, thinned(ties, most_ties))
    return _arrangements[layout]


def _spaced(points: np.ndarray, order: np.ndarray) -> np.ndarray:
    """The first in ``order`` that keep their distance from those taken before them."""
    gap, taken = _GAP * np.ptp(points.real), list[int]()
    while len(order) and len(taken) < _MOST_IN_FRONT:
        taken.append(order[0])
        order = order[np.abs(points[order] - points[order[0]]) > gap]
    return np.array(taken)


def overview_scene(
    rule: Rule, layout: Layout | None = None, marked: Sequence[int] = (), explains: bool = True
) -> Scene:
    """Those who stay by the rule are in colour. Without ``explains``, tooltips do not say why."""
    graph = rule.graph
    if not graph.n:
        return Scene(note="The network is empty.")
    _, ids, points, names, drawn, ties = arrangement_of(graph, layout or Layout())
    peeled, all_depths = rule.plain(), rule.depths()
    depths = all_depths[ids]
    inside = peeled.inside[ids]
    # By rank, as a few weighted depths can be a hundred times the rest.
    levels, ranks = np.unique(depths, return_inverse=True)
    shades = 1 + (ranks * (_SHADES - 1) // (len(levels) - 1) if len(levels) > 1 else ranks + 11)
    colours = [GREY, *(depth_colour(step / (_SHADES - 1)) for step in range(_SHADES))]

    def tooltip(vertex: int) -> str:
        return tooltip_of(rule, all_depths, vertex, explains)

    has_dots = len(drawn) < graph.n
    vertices = []
    for row, name in zip(drawn.tolist(), names_of(graph, ids[drawn]), strict=True):
        role, colour = ("member", colours[shades[row]]) if inside[row] else ("outside", None)
        vertex, point = int(ids[row]), complex(points[row])
        vertices.append(Vertex(vertex, role, point.real, point.imag, name, tooltip(vertex), colour))
    if has_dots:
        vertices = [vertex._replace(size=0.7 * vertex.style.size) for vertex in vertices]
    holds = peeled.tie_waves(ties) == STAYS
    if len(ties) <= FEW_TIES and not has_dots:  # So few that people count them, outside too.
        holding, idle = Edge(0, 0, "tie", width=1.5), Edge(0, 0, "fold", width=1.2)
    else:
        holding, idle = Edge(0, 0, "tie", width=0.6), Edge(0, 0, "faint", width=0.6)
    edges = [
        Edge(u, v, *(holding if held else idle)[2:])
        for (u, v), held in zip(ties.tolist(), holds.tolist(), strict=True)
    ]

    within = np.unique(ranks[inside], return_index=True)[1]
    samples = within[np.linspace(0, len(within) - 1, min(5, len(within))).round().astype(int)]
    legend = [
        Key(f"{depth_name(rule).capitalize()} " * (not i) + number(depth), colours[shade])
        for i, (depth, shade) in enumerate(
            zip(depths[inside][samples].tolist(), shades[inside][samples], strict=True)
        )
    ]
    if not inside.all():
        legend.append(vertex_key("outside", f"Outside the {rule.name}"))
    light = [f"{GREY}66", *(f"{colour}e0" for colour in colours[1:])]
    return Scene(
        vertices,
        edges,
        legend,
        _note(graph, len(ids), len(drawn), len(ties)),
        marked=[vertex for vertex in marked if vertex in ids],
        frame="everyone",
        dots=Dots(ids, points, names, shades * inside, light, inside, tooltip)
        if has_dots
        else None,
        is_directed=rule.is_directed,
    )


def depth_name(rule: Rule) -> str:
    return f"{rule.noun} number"


def tooltip_of(rule: Rule, depths: np.ndarray, vertex: int, explains: bool = True) -> str:
    """A vertex's name, its numbers, and why it is in or out."""
    graph, peeled = rule.graph, rule.plain()
    degree = int(graph.csr.indptr[vertex + 1] - graph.csr.indptr[vertex])
    depth = number(depths[vertex].item())
    lines = [
        *full_names_of(graph, [vertex]),
        f"{graph.naming.friends(degree)}, {depth_name(rule)} {depth}",
    ]
    return "\n".join([*lines, rule.reason(vertex, peeled, peeled, False)] if explains else lines)


def _note(graph: Graph, placed: int, drawn: int, ties: int) -> str:
    everyone = graph.naming.count(graph.n)
    if drawn == graph.n:
        return f"Drawn: {ties:,} of {graph.m:,} ties." if ties < graph.m else ""
    who = f"All {everyone}" if placed == graph.n else f"The deepest {placed:,} of {everyone}"
    return (
        f"{who} are drawn, near their {graph.naming.friend}s. "
        "The best connected of each part are larger, with some of their ties."
    )

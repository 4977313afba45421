"""A scene at one step of a timeline. Only colours and shapes change, so nobody moves."""

from dataclasses import replace

import numpy as np

from explorer.analysis.explain.timeline import NEVER, Timeline
from explorer.views.palette import BLUE, ORANGE, VERMILION, VERTEX_STYLES
from explorer.views.scene import (
    FEW_TIES,
    Dots,
    Edge,
    Key,
    Scene,
    Vertex,
    edge_key,
    ties_from,
    vertex_key,
)

_MOST_HALOS = 60


def frame_of(scene: Scene, timeline: Timeline, step: int) -> Scene:
    """Any scene of the timeline's graph will do. Those who have not left yet keep their looks in
    a peeling; in the other timelines the looks follow from the timeline alone."""
    vertices = [_vertex_at(vertex, timeline, step) for vertex in scene.vertices]
    if step < timeline.last:
        vertices = _without_spoilers(vertices, timeline, step)
    newcomers = [v.id for v in vertices if v.id >= 0 and 0 < timeline.vertex_step[v.id] == step]
    has_halos = timeline.kind == "support" and len(newcomers) <= _MOST_HALOS
    return replace(
        scene,
        vertices=vertices,
        edges=_edges_at(scene.edges, timeline, step),
        legend=_legend(scene, timeline),
        marked=newcomers if has_halos else (),
        hints={},
        tips=(),
        dots=scene.dots and _dots_at(scene.dots, timeline, step),
        outcome=scene.outcome if step == timeline.last else "",
    )


def _dots_at(dots: Dots, timeline: Timeline, step: int) -> Dots:
    """Only a peeling has dots. The first shade is that of those outside."""
    turns, still_here = timeline.vertex_step[dots.ids], len(dots.colours)
    shades = np.where(turns > step, np.where(dots.is_strong, dots.shades, still_here), 0)
    shades[turns == step] = still_here + 1
    colours = [*dots.colours, f"{BLUE}80", VERMILION]
    return dots._replace(shades=shades, colours=colours, is_strong=turns >= step)


def _vertex_at(vertex: Vertex, timeline: Timeline, step: int) -> Vertex:
    if vertex.id < 0:
        return vertex
    role = _role_at(vertex, timeline, step)
    if role == vertex.role:
        return vertex
    scale = vertex.style.size / VERTEX_STYLES[vertex.role].size
    size = VERTEX_STYLES[role].size * min(scale, 1.3)
    return vertex._replace(role=role, colour=None, shape=None, size=size)


def _without_spoilers(vertices: list[Vertex], timeline: Timeline, step: int) -> list[Vertex]:
    """Of those whose turn may yet come, the tooltip says how they stand now and not in the end."""
    rule = timeline.rule
    if timeline.kind == "support":
        news = {v.id: f"Outside the {rule.name}, so far." for v in vertices if v.role == "outside"}
    else:
        here = [v.id for v in vertices if v.id >= 0 and timeline.vertex_step[v.id] > step]
        holds = timeline.tie_steps(ties_from(rule.graph, here)) > step
        rows = np.split(holds, np.cumsum(rule.graph.degrees()[here]))
        news = {
            v: f"Still here, with {rule.amount(v, row)}."
            for v, row in zip(here, rows[:-1], strict=True)
        }
    return [
        v._replace(tooltip="\n".join([v.tooltip.partition("\n")[0], news[v.id]]))
        if v.id in news
        else v
        for v in vertices
    ]


def _role_at(vertex: Vertex, timeline: Timeline, step: int) -> str:
    turn = timeline.vertex_step[vertex.id]
    if timeline.kind == "peeling":
        if step >= turn:
            return "leaving" if step == turn else "faint"
        if vertex.role not in ("core", "outside"):
            return vertex.role
        return "core" if step == timeline.last else "member"
    if vertex.id in timeline.anchors and (step or timeline.kind == "collapse"):
        return "anchor"
    if vertex.id in timeline.removed and step:
        return "collapser"
    if timeline.kind == "support":
        return "core" if turn == NEVER else "follower" if 0 < turn <= step else "outside"
    if turn == 0:
        return "faint"
    return "core" if step < turn else "leaving" if step == turn else "leaver"


def _edges_at(edges: list[Edge], timeline: Timeline, step: int) -> list[Edge]:
    ends = np.array([edge[:2] for edge in edges], np.int64).reshape(-1, 2)
    is_tie = ends.min(axis=1) >= 0
    turns = np.zeros(len(edges), np.int64)
    turns[is_tie] = timeline.tie_steps(ends[is_tie])
    is_roomy = len(edges) <= FEW_TIES
    holding = "tie" if is_roomy else "fold"
    width = 1.6 if len(edges) <= FEW_TIES / 3 else None  # A class counts these on a projector.

    def at(edge: Edge, turn: int) -> Edge:
        u, v = edge[:2]
        if edge.role in ("new", "cut"):
            return edge if step else Edge(u, v, holding, width=width)
        if timeline.kind == "support":
            if 0 < turn <= step:
                return Edge(u, v, "saved", BLUE, (0.5, 1.6)[is_roomy] * (2 if turn == step else 1))
            return Edge(u, v, holding if turn == NEVER else "fold" if is_roomy else "faint")
        if turn > step:
            return Edge(u, v, holding, width=width)
        if 0 < turn == step:
            return Edge(u, v, "lost", VERMILION, 2) if is_roomy else Edge(u, v, "pick", width=0.6)
        if turn and timeline.kind == "collapse" and is_roomy:
            return Edge(u, v, "lost", ORANGE)
        return Edge(u, v, "faint", width=None if is_roomy else 0.3)

    return [
        at(edge, turn) if real else edge
        for edge, turn, real in zip(edges, turns.tolist(), is_tie.tolist(), strict=True)
        if step or edge.role != "new"
    ]


def _legend(scene: Scene, timeline: Timeline) -> list[Key]:
    """The same at every step, so that the controls under it do not jump."""
    inside = vertex_key("core", f"In the {timeline.rule.name}")
    anchors = [vertex_key("anchor")] * bool(len(timeline.anchors))
    has_ties = bool(timeline.picked_ties)
    if timeline.kind == "support":
        saved = vertex_key("follower", "Stays thanks to them")
        return [
            *anchors,
            *[edge_key("new")] * has_ties,
            saved,
            inside,
            vertex_key("outside"),
            edge_key("saved"),
        ]
    breaking = edge_key("lost", "Breaks now")._replace(colour=VERMILION)
    if timeline.kind == "collapse":
        leavers = [vertex_key("leaving"), vertex_key("leaver", "Has left")]
        picks = edge_key("cut") if has_ties else vertex_key("collapser", "Removed")
        return [picks, *anchors, *leavers, inside, breaking]
    leavers = [vertex_key("leaving"), vertex_key("faint", "Has left"), breaking]
    if any(vertex.colour and vertex.id >= 0 for vertex in scene.vertices):
        return [*scene.legend, *leavers]
    return [vertex_key("member", "Still here"), inside, *leavers]

"""A scene as a pyvis network, and the script that draws one in a page."""

import json
import math
import uuid
from dataclasses import replace
from functools import cache, lru_cache
from importlib.resources import files
from typing import Any

import numpy as np
from pyvis.network import Network

from explorer.views.scene import Dots, Edge, Scene, Vertex

_LONGEST_LABEL = 24
_SCRIPTS = ("overlay.js", "camera.js", "dots.js", "canvas.js", "search.js", "frame.js")

_ARROW = {"enabled": True, "scaleFactor": 0.45}
_OPTIONS = {
    "autoResize": False,
    "physics": {"enabled": False},
    "layout": {"improvedLayout": False, "randomSeed": 0},
    "nodes": {"borderWidth": 1, "chosen": False},
    # Without arrowStrikethrough, vis ends each line where its arrow was in the frame before.
    "edges": {"smooth": False, "chosen": False, "arrowStrikethrough": True},
    "interaction": {"zoomView": False, "selectConnectedEdges": False},
}


def network_of(scene: Scene) -> Network:
    """The lists are filled directly: pyvis's ``add_edge`` is quadratic and its ids are lossy."""
    network = Network(cdn_resources="in_line")
    network.options = _OPTIONS
    network.nodes = [_node(vertex) for vertex in scene.vertices]
    network.node_ids = [node["id"] for node in network.nodes]
    network.node_map = dict(zip(network.node_ids, network.nodes, strict=True))
    network.edges = [_edge(edge) for edge in scene.edges]
    return network


def drawing_of(scene: Scene, frame: str = "") -> str:
    """All that the page's script needs, as JSON: pyvis's data, and what is drawn around it."""
    nodes, edges, _, _, _, options = network_of(scene).get_network_data()
    drawing = {
        "nodes": nodes,
        "edges": edges,
        "options": json.loads(options),
        "legend": [key._asdict() for key in scene.legend],
        "note": scene.footnote,
        "backdrop": [
            (np.asarray(line, float) * (1, -1)).round(4).ravel().tolist()
            for line in scene.backdrop
            if len(line)
        ],
        "dots": None if scene.dots is None else _shades(scene.dots),
        "outlines": [[colour, [int(v) for v in members]] for members, colour in scene.outlines],
        "places": [[short_label(name), float(x), -float(y)] for name, x, y in scene.places],
        "squeeze": scene.squeeze,
        "tiesAreClickable": scene.ties_are_clickable,
        "focus": [int(vertex) for vertex in scene.focus],
        "marked": [int(vertex) for vertex in scene.marked],
        "frame": frame or scene.frame,
    }
    return json.dumps(drawing, separators=(",", ":"), allow_nan=False)


def dots_of(dots: Dots | None) -> str:
    """As JSON, what stays the same about the dots from one drawing to the next."""
    if dots is None:
        return "null"
    x, y = (axis.round(2).tolist() for axis in (dots.points.real, -dots.points.imag))
    fixed = {"ids": dots.ids.tolist(), "x": x, "y": y, "names": dots.names}
    return json.dumps(fixed, separators=(",", ":"))


def embedded(scene: Scene, height: str = "600px") -> str:
    """An interactive graph as a piece of HTML that needs neither a network nor Python."""
    element = f"graph-{uuid.uuid4().hex}"
    scene = replace(scene, ties_are_clickable=False)
    drawing = f"{drawing_of(scene)}, {dots_of(scene.dots)}".replace("<", "\\u003c")
    return (
        f"<style>{stylesheet()}</style>"
        f'<div id="{element}" style="--ce-graph-height:{height}"></div>'
        f'<script type="module">{script()}\n'
        f'new GraphFrame(document.getElementById("{element}"), {{}}).show({drawing});</script>'
    )


@cache
def script() -> str:
    """The vis-network bundle inside pyvis, and our classes on top of it, as one module."""
    bundle = (files("pyvis") / "lib/vis-9.1.2/vis-network.min.js").read_text(encoding="utf-8")
    bundle = bundle.partition("//# sourceMappingURL")[0]
    # The bundle is UMD. Given `exports` and `module`, it leaves the page's own loader alone.
    wrapped = (
        "const vis = (globalThis.cohesionExplorerVis ??= (function (exports, module) {\n"
        f"{bundle}\nreturn exports;\n}})({{}}, {{}}));"
    )
    return "\n".join([wrapped, *(_web_file(name) for name in _SCRIPTS)])


def stylesheet() -> str:
    return _web_file("graph.css")


def short_label(label: str) -> str:
    label = " ".join(label.split())
    return label if len(label) <= _LONGEST_LABEL else f"{label[: _LONGEST_LABEL - 1]}…"


def crowding(vertices: int, pixels: float) -> float:
    """The factor on sizes that lets this many vertices share an area. canvas.js does the same."""
    return min(max(math.sqrt(pixels / max(vertices, 1)) / 48, 0.5), 1.1)


def _web_file(name: str) -> str:
    return (files("explorer.views") / "web" / name).read_text(encoding="utf-8")


def _shades(dots: Dots) -> dict[str, Any]:
    tenths = None if dots.scales is None else _letters((10 * dots.scales).round())
    return {"colours": dots.colours, "shades": _letters(dots.shades), "scaleTenths": tenths}


def _letters(small_numbers: np.ndarray) -> str:
    """A letter for each dot, from A, which is far shorter than a list of numbers."""
    return (small_numbers + ord("A")).astype(np.uint8).tobytes().decode("latin-1")


def _node(vertex: Vertex) -> dict[str, Any]:
    # Users' text goes in fields of our own. A `title` can reach innerHTML in pyvis's page, and
    # a `label` shrinks with the zoom and overlaps its neighbours.
    style = vertex.style
    return {
        "id": int(vertex.id),
        "x": float(vertex.x),
        "y": -float(vertex.y),
        "shape": style.shape,
        "size": style.size,
        "color": style.colour,
        "opacity": style.opacity,
        "role": vertex.role,
        "rank": style.rank,
        "name": vertex.label if vertex.id < 0 else short_label(vertex.label),
        "tip": vertex.tooltip or vertex.label,
    }


def _edge(edge: Edge) -> dict[str, Any]:
    return {"from": int(edge.source), "to": int(edge.target), **_edge_look(*edge[2:])}


@lru_cache(maxsize=256)
def _edge_look(role: str, colour: str | None, width: float | None, arrows: int) -> dict[str, Any]:
    """Thousands of edges share a handful of looks."""
    style = Edge(0, 0, role, colour, width).style
    drawn: dict[str, Any] = {
        "color": f"{style.colour}{round(style.opacity * 255):02x}",
        "width": style.width,
    }
    if style.dashed:
        drawn["dashes"] = [4, 3]
    if arrows:
        drawn["arrows"] = dict.fromkeys(("to", "from")[:arrows], _ARROW)
    return drawn

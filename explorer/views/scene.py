"""What to draw, as plain data. The live graph, the still picture and the report all draw this.

Positions may be in any unit, with y upward: each drawing fits them to its frame. Sizes are pixels.
All text is plain text.
"""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from explorer.graph import Graph
from explorer.kernels.common.csr import slots_of
from explorer.views.palette import EDGE_STYLES, VERTEX_STYLES, EdgeStyle, VertexStyle

FOLD = -1
"""The id of the node that stands for a folded core. Any negative id is no vertex of the graph."""

MOST_VERTICES = 400
MOST_EDGES = 2_500
"""A scene of this size repaints within a slider's delay. Past it, cut and say so in the note."""
FEW_TIES = 300
"""Past this many, ties are drawn thinner, so that the people stay in front."""

TIE_SHAPES = ("line", "dashes", "wedge", "arrow")


class Vertex(NamedTuple):
    """``id`` is the index in the graph. What is left at None is as the role has it."""

    id: int
    role: str
    x: float
    y: float
    label: str = ""
    tooltip: str = ""
    colour: str | None = None
    shape: str | None = None
    size: float | None = None
    opacity: float | None = None

    @property
    def style(self) -> VertexStyle:
        usual = VERTEX_STYLES[self.role]
        return usual._replace(
            colour=self.colour or usual.colour,
            shape=self.shape or usual.shape,
            size=float(self.size or usual.size),
            opacity=float(self.opacity or usual.opacity),
        )


class Edge(NamedTuple):
    """``arrows`` is 1 for a head at the target, and 2 for one at each end."""

    source: int
    target: int
    role: str = "tie"
    colour: str | None = None
    width: float | None = None
    arrows: int = 0

    @property
    def style(self) -> EdgeStyle:
        usual = EDGE_STYLES[self.role]
        if self.colour is None and self.width is None:
            return usual
        return usual._replace(
            colour=self.colour or usual.colour, width=float(self.width or usual.width)
        )


class Key(NamedTuple):
    """An entry of the legend. Its shape is a vertex's, "outline", or one of `TIE_SHAPES`."""

    caption: str
    colour: str
    shape: str = "dot"


class Outline(NamedTuple):
    """A line around some of the drawn vertices."""

    members: Sequence[int]
    colour: str


class Place(NamedTuple):
    """A name written on a map. Earlier ones come first where there is little room."""

    name: str
    x: float
    y: float


class Dots(NamedTuple):
    """Thousands of vertices as light dots behind the drawn ones.

    ``ids`` is sorted, and ``points`` has a complex number for each. Keep both arrays from one scene
    to the next, as new ones are sent to the page again. ``shades`` indexes ``colours``, of which
    later ones are painted on top. A dot that is not ``is_strong`` stays pale under any colouring.
    ``scales`` multiplies each one's radius.
    """

    ids: np.ndarray
    points: np.ndarray
    names: Sequence[str]
    shades: np.ndarray
    colours: Sequence[str]
    is_strong: np.ndarray
    tooltip: Callable[[int], str]
    scales: np.ndarray | None = None


@dataclass
class Scene:
    """``note`` says what was left out, or why there is nothing to draw. ``outcome`` is written
    before it, and says what came of the picks.

    ``backdrop`` holds polylines of (x, y), such as coastlines; they do not count when fitting.
    The view fits ``focus`` if that names any vertices, and else all. It keeps the user's zoom and
    dragged vertices until ``frame`` or ``focus`` changes: give each kind of layout its own frame.
    ``marked`` vertices get a halo. Among equal roles, earlier vertices get their names first.
    ``squeeze`` is, on a map in degrees, the width of a degree of longitude; it gives a scale bar.
    ``hints`` say what a click on a vertex does, and ``tips`` are the vertices worth one. Only the
    live graph shows either.
    ``is_directed`` says that direction counts in the answer, so that ties get arrows.
    """

    vertices: list[Vertex] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    legend: list[Key] = field(default_factory=list)
    note: str = ""
    backdrop: Sequence[np.ndarray | Sequence[Sequence[float]]] = ()
    focus: Sequence[int] = ()
    marked: Sequence[int] = ()
    frame: str = ""
    outcome: str = ""
    dots: Dots | None = None
    outlines: Sequence[Outline] = ()
    places: Sequence[Place] = ()
    squeeze: float = 0.0
    is_directed: bool = False
    ties_are_clickable: bool = False
    hints: Mapping[int, str] = field(default_factory=dict)
    tips: Sequence[int] = ()

    @property
    def footnote(self) -> str:
        return f"{self.outcome} {self.note}".strip()


def vertex_key(role: str, caption: str | None = None) -> Key:
    style = VERTEX_STYLES[role]
    return Key(caption or style.caption, style.colour, style.shape)


def edge_key(role: str, caption: str | None = None) -> Key:
    style = EDGE_STYLES[role]
    return Key(caption or style.caption, style.colour, "dashes" if style.dashed else "line")


def legend_of(vertices: Sequence[Vertex], captions: Mapping[str, str] | None = None) -> list[Key]:
    """A key for each role that occurs, under its usual caption unless ``captions`` has another."""
    present = {vertex.role for vertex in vertices}
    return [
        vertex_key(role, (captions or {}).get(role)) for role in VERTEX_STYLES if role in present
    ]


def ties_from(graph: Graph, vertices: np.ndarray | Sequence[int]) -> np.ndarray:
    """A row (u, v) for each neighbour v of each of some vertices u."""
    chosen = np.asarray(vertices, np.int64)
    slots, degrees = slots_of(graph.csr, chosen)
    return np.column_stack([np.repeat(chosen, degrees), graph.csr.indices[slots]])


def ties_among(graph: Graph, vertices: np.ndarray | Sequence[int]) -> np.ndarray:
    """The edges between some vertices, as rows (u, v) with u < v."""
    ties = ties_from(graph, vertices)
    inside = np.zeros(graph.n, np.bool_)
    inside[np.asarray(vertices, np.int64)] = True
    return ties[inside[ties[:, 1]] & (ties[:, 0] < ties[:, 1])]


def thinned(ties: np.ndarray, most: int = MOST_EDGES) -> np.ndarray:
    """At most ``most`` rows of ``ties``, the same each time, sparing the poorly connected.

    Everyone's first tie comes before anyone's second, so that nobody seems to stand alone.
    """
    if len(ties) <= most:
        return ties
    ends = np.unique(ties[:, :2], return_inverse=True)[1].reshape(-1, 2)
    fewer_ties = np.bincount(ends.ravel())[ends].min(axis=1)
    lottery = (ties[:, 0].astype(np.int64) * 40_503 + 1) * (ties[:, 1] + 7_919) % 65_521 + 1
    order = np.argsort(lottery * fewer_ties, kind="stable")
    is_first = np.zeros(len(ties), np.bool_)
    is_first[np.unique(ends[order].ravel(), return_index=True)[1] // 2] = True
    return ties[np.sort(np.concatenate([order[is_first], order[~is_first]])[:most])]


def room_for_ties(vertices: int) -> int:
    """With more ties than this, a dense group turns into a solid blot, and is slow to paint."""
    return min(max(4 * vertices, 2 * FEW_TIES), MOST_EDGES - FEW_TIES)

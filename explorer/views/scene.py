"""What to draw, as plain data. The live graph, the still picture and the report all draw this.

Positions may be in any unit, with y upward: each drawing fits them to its frame. Sizes are pixels.
All text is plain text.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pandas as pd

from explorer.graph import Graph
from explorer.views.palette import EDGE_STYLES, VERTEX_STYLES, EdgeStyle, VertexStyle

FOLD = -1
"""The id of the node that stands for a folded core. Any negative id is no vertex of the graph."""

MOST_VERTICES = 400
MOST_EDGES = 2_500
"""A scene of this size repaints within a slider's delay. Past it, cut and say so in the note."""
FEW_TIES = 300
"""Past this many, ties are drawn thinner, so that the people stay in front."""

_NAME_COLUMNS = ("name", "full name", "display name", "label", "title")


class Vertex(NamedTuple):
    """``id`` is the index in the graph. Colour, shape and size default to those of the role."""

    id: int
    role: str
    x: float
    y: float
    label: str = ""
    tooltip: str = ""
    colour: str | None = None
    shape: str | None = None
    size: float | None = None

    @property
    def style(self) -> VertexStyle:
        usual = VERTEX_STYLES[self.role]
        if self.colour is None and self.shape is None and self.size is None:
            return usual
        return usual._replace(
            colour=self.colour or usual.colour,
            shape=self.shape or usual.shape,
            size=float(self.size or usual.size),
        )


class Edge(NamedTuple):
    source: int
    target: int
    role: str = "tie"
    colour: str | None = None
    width: float | None = None
    arrow: bool = False

    @property
    def style(self) -> EdgeStyle:
        usual = EDGE_STYLES[self.role]
        if self.colour is None and self.width is None:
            return usual
        return usual._replace(
            colour=self.colour or usual.colour, width=float(self.width or usual.width)
        )


class Key(NamedTuple):
    """An entry of the legend. Its shape is a vertex's, or "line" or "dashes" for an edge."""

    caption: str
    colour: str
    shape: str = "dot"


class Ring(NamedTuple):
    """A guide circle around the origin, made ``stretch`` times as wide as it is high."""

    radius: float
    label: str = ""
    strong: bool = False
    stretch: float = 1.0


@dataclass
class Scene:
    """``note`` says what was left out, or why there is nothing to draw. ``outcome`` is written
    before it, and says what came of the picks.

    ``backdrop`` holds polylines of (x, y), such as coastlines; they do not count when fitting.
    The view fits ``focus`` if that names any vertices, and else all. It keeps the user's zoom and
    dragged vertices until ``frame`` or ``focus`` changes: give each kind of layout its own frame.
    ``marked`` vertices get a halo. Among equal roles, earlier vertices get their names first.
    """

    vertices: list[Vertex] = field(default_factory=list)
    edges: list[Edge] = field(default_factory=list)
    legend: list[Key] = field(default_factory=list)
    note: str = ""
    backdrop: Sequence[np.ndarray | Sequence[Sequence[float]]] = ()
    rings: Sequence[Ring] = ()
    focus: Sequence[int] = ()
    marked: Sequence[int] = ()
    frame: str = ""
    outcome: str = ""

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
    indptr, indices = graph.csr
    degrees = indptr[chosen + 1] - indptr[chosen]
    starts = np.repeat(indptr[chosen] - (np.cumsum(degrees) - degrees), degrees)
    return np.column_stack([np.repeat(chosen, degrees), indices[starts + np.arange(len(starts))]])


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


def name_column(graph: Graph) -> str | None:
    """The column of the vertex table that holds people's names, if there is one."""
    columns = {str(column).casefold(): column for column in graph.table.columns}
    return next((columns[name] for name in _NAME_COLUMNS if name in columns), None)


def with_names(graph: Graph, frame: pd.DataFrame) -> pd.DataFrame:
    """A table of vertices, by its column ``vertex`` or else its index, with their names first."""
    if (column := name_column(graph)) is None:
        return frame
    has_ids = "vertex" in frame and frame.index.name is None
    names = graph.table[column].reindex(frame["vertex"] if has_ids else frame.index).to_numpy()
    frame = frame.drop(columns=[column], errors="ignore")
    frame.insert(int(has_ids), column, names)
    return frame


def names_of(graph: Graph, vertices: np.ndarray | Sequence[int]) -> list[str]:
    """What to write beside vertices: the label, or the table's name where the label is a number."""
    chosen = np.asarray(vertices, np.int64)
    labels = graph.names.of(chosen)
    column = name_column(graph)
    if column is None:
        return [str(label) for label in labels]
    names = graph.table[column].iloc[chosen].tolist()
    return [
        name if isinstance(label, int) and isinstance(name, str) and name else str(label)
        for label, name in zip(labels, names, strict=True)
    ]


def full_names_of(graph: Graph, vertices: np.ndarray | Sequence[int]) -> list[str]:
    """The first line of a tooltip: "Chicago O'Hare (ORD)", or the label alone."""
    chosen = np.asarray(vertices, np.int64)
    labels = [str(label) for label in graph.names.of(chosen)]
    column = name_column(graph)
    if column is None:
        return labels
    names = graph.table[column].iloc[chosen].tolist()
    return [
        f"{name} ({label})" if isinstance(name, str) and name and name != label else label
        for label, name in zip(labels, names, strict=True)
    ]

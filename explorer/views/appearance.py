"""What any picture gains from the data: weights, arrows, sides, and the user's columns."""

from collections import Counter
from collections.abc import Hashable, Mapping
from dataclasses import replace

import numpy as np

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.vertex_names import full_names_of, names_of
from explorer.kernels.common.csr import INCOMING, OUTGOING
from explorer.views.columns import amounts_in, column_called, column_kinds, groups_in
from explorer.views.palette import BLUE, GREY, GROUP_COLOURS, PALE, VERTEX_STYLES, depth_colour
from explorer.views.scene import FEW_TIES, TIE_SHAPES, Edge, Key, Scene, Vertex, vertex_key

_PICK_RANK = VERTEX_STYLES["anchor"].rank
"""Picks keep their colour and shape whatever the columns say, or the answer would be lost."""
_SIDE_SHAPES = ("dot", "square")
_RAMP_STEPS = 13
_RADII, _DOT_SCALES = (3.5, 15.0), (0.5, 2.2)
_WIDTH_FACTORS, _IN_A_CROWD = (0.6, 4.0), (0.5, 2.5)
_PALE = 0.3


def styled(
    scene: Scene, graph: Graph, colour_by: Hashable = None, size_by: Hashable = None
) -> Scene:
    """The scene as it is drawn. Each column that is used gets a line in the tooltips."""
    if not scene.vertices:
        return scene
    if graph.has_weights:
        scene = _with_widths(scene, graph)
    if scene.is_directed and graph.directed:
        scene = _with_arrows(scene, graph)
    if colour_by is not None:
        colour_by = column_called(graph, colour_by, "colour_by")
        scene = _with_values(_coloured(scene, graph, colour_by), graph, colour_by)
    if size_by is not None:
        size_by = column_called(graph, size_by, "size_by")
        scene = _sized(scene, graph, size_by)
        scene = scene if size_by == colour_by else _with_values(scene, graph, size_by)
    return scene if graph.sides is None else _with_sides(scene, graph)


def shaded(scene: Scene, shares: Mapping[int, float], caption: str = "Follows in") -> Scene:
    """Vertices the fainter, the smaller their share. Tooltips gain "Follows in 40% of trials"."""

    def shade(vertex: Vertex) -> Vertex:
        share = shares[vertex.id]
        tooltip = f"{vertex.tooltip}\n{caption} {share:.0%} of trials."
        return vertex._replace(opacity=round(0.2 + 0.8 * share, 2), tooltip=tooltip)

    colours = [vertex.style.colour for vertex in scene.vertices if vertex.id in shares]
    if not colours:
        return scene
    return replace(
        scene,
        vertices=[shade(vertex) if vertex.id in shares else vertex for vertex in scene.vertices],
        legend=[*scene.legend, Key("Fainter: less sure", _paled(colours[-1]))],
    )


def with_hints(scene: Scene) -> Scene:
    """The scene where clicks work."""

    def hinted(vertex: Vertex) -> Vertex:
        if vertex.id in scene.hints:
            vertex = vertex._replace(tooltip=f"{vertex.tooltip}\n{scene.hints[vertex.id]}")
        if vertex.id in scene.tips:
            return Vertex(vertex.id, "tip", vertex.x, vertex.y, vertex.label, vertex.tooltip)
        return vertex

    legend = [*scene.legend, *[vertex_key("tip")] * bool(scene.tips)]
    return replace(scene, vertices=list(map(hinted, scene.vertices)), legend=legend)


def renamed(scene: Scene, graph: Graph) -> Scene:
    """A scene with the names that this graph gives, for one that was made with others."""
    ids = [vertex.id for vertex in scene.vertices if vertex.id >= 0]
    names = zip(names_of(graph, ids), full_names_of(graph, ids), strict=True)

    def rename(vertex: Vertex) -> Vertex:
        name, title = next(names)
        return vertex._replace(label=name, tooltip=_retitled(vertex.tooltip, title))

    vertices = [rename(vertex) if vertex.id >= 0 else vertex for vertex in scene.vertices]
    if (dots := scene.dots) is None:
        return replace(scene, vertices=vertices)

    def tooltip(vertex: int) -> str:
        return _retitled(dots.tooltip(vertex), *full_names_of(graph, [vertex]))

    named = dots._replace(names=full_names_of(graph, dots.ids), tooltip=tooltip)
    return replace(scene, vertices=vertices, dots=named)


def _retitled(tooltip: str, title: str) -> str:
    return "\n".join([title, *tooltip.split("\n")[1:]])


def _slots(graph: Graph, edges: list[Edge]) -> list[int | None]:
    """Where each edge is in the graph's rows. None for a new tie, or one to a folded node."""
    indptr, indices = graph.csr

    def slot(u: int, v: int) -> int | None:
        if min(u, v) < 0:
            return None
        place = indptr[u] + indices[indptr[u] : indptr[u + 1]].searchsorted(v)
        return place if place < indptr[u + 1] and indices[place] == v else None

    return [slot(edge.source, edge.target) for edge in edges]


def _with_widths(scene: Scene, graph: Graph) -> Scene:
    """Width grows as the root of the weight. The heaviest hundredth of all ties is widest."""
    weights = graph.slot_weights()
    if not scene.edges or not len(weights):
        return scene
    low, high, top = graph.remember("weight range", lambda: np.quantile(weights, [0, 0.99, 1]))
    if low == top:
        return scene
    span = (high if high > low else top) - low

    factors = _WIDTH_FACTORS if len(scene.edges) <= FEW_TIES else _IN_A_CROWD

    def widen(edge: Edge, slot: int) -> Edge:
        factor = np.interp(np.sqrt((weights[slot] - low) / span), (0, 1), factors)
        return edge._replace(width=max(round(edge.style.width * factor, 1), 0.3))

    edges = [
        edge if slot is None or edge.role == "cut" else widen(edge, slot)
        for edge, slot in zip(scene.edges, _slots(graph, scene.edges), strict=True)
    ]
    key = Key(f"Weight, {_short(low)} to {_short(top)}", GREY, "wedge")
    return replace(scene, edges=edges, legend=[*scene.legend, key])


def _with_arrows(scene: Scene, graph: Graph) -> Scene:
    assert graph.arcs is not None
    edges = []
    for edge, slot in zip(scene.edges, _slots(graph, scene.edges), strict=True):
        ways = 0 if slot is None else int(graph.arcs[slot])
        if ways == INCOMING:
            edge = edge._replace(source=edge.target, target=edge.source)
        edges.append(edge._replace(arrows=bool(ways & OUTGOING) + bool(ways & INCOMING)))
    return replace(scene, edges=edges, legend=[*scene.legend, Key("Direction", GREY, "arrow")])


def _is_ordinary(vertex: Vertex) -> bool:
    return vertex.id >= 0 and vertex.style.rank < _PICK_RANK


def _is_ordinary_key(key: Key) -> bool:
    picks = {style.shape for style in VERTEX_STYLES.values() if style.rank >= _PICK_RANK}
    return key.shape not in (*picks, *TIE_SHAPES, "outline")


def _with_sides(scene: Scene, graph: Graph) -> Scene:
    assert graph.sides is not None
    second = graph.sides[1]
    is_second = graph.remember("second side", lambda: graph.table["side"] == second)
    vertices = [
        v._replace(shape=_SIDE_SHAPES[int(is_second.iat[v.id])]) if _is_ordinary(v) else v
        for v in scene.vertices
    ]
    legend = [key._replace(shape="dot") if _is_ordinary_key(key) else key for key in scene.legend]
    legend += [Key(str(side), GREY, s) for side, s in zip(graph.sides, _SIDE_SHAPES, strict=True)]
    return replace(scene, vertices=vertices, legend=legend)


def _colouring(graph: Graph, column: Hashable) -> tuple[np.ndarray, list[str], dict[int, str]]:
    """Each vertex's place among some colours, the colours, and captions for those in the legend."""
    kinds = column_kinds(graph)
    if column in kinds.amounts and column not in kinds.groups:
        values = amounts_in(graph, column)
        known = np.sort(values[~np.isnan(values)])
        # By rank, so that a few large values do not leave all the others in one colour.
        ranks = np.searchsorted(known, values) * _RAMP_STEPS // max(len(known), 1)
        shades = np.where(np.isnan(values), 0, ranks + 1)
        colours = [depth_colour(step / (_RAMP_STEPS - 1)) for step in range(_RAMP_STEPS)]
        samples = np.unique(known[np.linspace(0, len(known) - 1, min(len(known), 5)).astype(int)])
        places = np.searchsorted(known, samples) * _RAMP_STEPS // max(len(known), 1) + 1
        captions = dict(zip(places.tolist(), map(_short, samples), strict=True))
        return shades, [PALE, *colours], captions | {0: "no value"}
    codes, names = groups_in(graph, column)
    shades = np.where(codes < len(GROUP_COLOURS), codes + 1, 0)
    rest = "other" if len(names) > len(GROUP_COLOURS) else "no value"
    captions = dict(enumerate(names[: len(GROUP_COLOURS)], 1))
    return shades, [PALE, *GROUP_COLOURS], captions | {0: rest}


def _coloured(scene: Scene, graph: Graph, column: Hashable) -> Scene:
    """Roles are then told by shape alone, and outsiders are pale."""
    shades, colours, captions = graph.remember(
        ("colouring", column), lambda: _colouring(graph, column)
    )
    vertices = [
        v._replace(
            colour=colours[shades[v.id]],
            opacity=_PALE if v.role in ("outside", "faint") else v.opacity,
        )
        if _is_ordinary(v)
        else v
        for v in scene.vertices
    ]
    shown = np.array([vertex.id for vertex in vertices if _is_ordinary(vertex)], np.int64)
    if (dots := scene.dots) is not None:
        shown = dots.ids
        dots = dots._replace(
            shades=shades[dots.ids] + len(colours) * dots.is_strong,
            colours=[*map(_paled, colours), *(_paled(colour, 0.8) for colour in colours)],
        )
    is_ramp = colours[1] != BLUE
    present = set(np.unique(shades[shown]).tolist())
    keys = [
        Key(caption, colours[shade])
        for shade, caption in captions.items()
        if shade in present or (is_ramp and shade)
    ]
    keys[:1] = [key._replace(caption=f"{column}: {key.caption}") for key in keys[:1]]
    shapes = Counter(key.shape for key in scene.legend)
    legend = [
        key._replace(colour=GREY) if _is_ordinary_key(key) else key
        for key in scene.legend
        if shapes[key.shape] == 1 or not _is_ordinary_key(key)
    ]
    return replace(scene, vertices=vertices, dots=dots, legend=[*legend, *keys])


def _sized(scene: Scene, graph: Graph, column: Hashable) -> Scene:
    """Area grows with the value, from zero or from the least value if that is negative."""
    if graph.table[column].dtype.kind not in "iuf":
        raise InputError(f"size_by needs a column of numbers, and {column!r} is not one.")
    values = amounts_in(graph, column)
    if np.isnan(values).all():
        return scene
    low, high = np.nanmin(values), np.nanmax(values)
    floor = min(low, 0)
    shares = np.nan_to_num((values - floor) / (high - floor or 1))
    vertices = [
        v._replace(
            size=max(np.interp(shares[v.id] ** 0.5, (0, 1), _RADII), 7 * (not _is_ordinary(v)))
        )
        if v.id >= 0
        else v
        for v in scene.vertices
    ]
    note = f"Size shows {column}, from {_short(low)} to {_short(high)}. {scene.note}".strip()
    if (dots := scene.dots) is not None:
        dots = dots._replace(scales=np.interp(shares[dots.ids] ** 0.5, (0, 1), _DOT_SCALES))
    return replace(scene, vertices=vertices, dots=dots, note=note)


def _with_values(scene: Scene, graph: Graph, column: Hashable) -> Scene:
    cells = graph.table[column]
    is_missing = cells.isna()

    def line(vertex: int) -> str:
        cell = "no value" if is_missing.iat[vertex] else cells.iat[vertex]
        return f"\n{column}: {_short(cell) if isinstance(cell, float) else cell}"

    vertices = [
        v._replace(tooltip=v.tooltip + line(v.id)) if v.id >= 0 else v for v in scene.vertices
    ]
    if (dots := scene.dots) is None:
        return replace(scene, vertices=vertices)
    told = dots._replace(tooltip=lambda vertex: dots.tooltip(vertex) + line(vertex))
    return replace(scene, vertices=vertices, dots=told)


def _paled(colour: str, opacity: float = _PALE) -> str:
    return f"{colour}{round(opacity * 255):02x}"


def _short(number: float) -> str:
    return f"{number:,.0f}" if abs(number) >= 1_000 else f"{number:.4g}"

"""A scene as a still matplotlib picture, for exports and for notebooks read without a kernel."""

import textwrap
from collections import defaultdict

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgba, to_rgba_array
from matplotlib.lines import Line2D
from matplotlib.patches import Polygon
from mpl_toolkits.axes_grid1.anchored_artists import AnchoredSizeBar

from explorer.views.charts import Chart, new_figure
from explorer.views.network import crowding, short_label
from explorer.views.palette import GREY, INK, MARKERS, VERTEX_STYLES
from explorer.views.scene import FOLD, TIE_SHAPES, Dots, Key, Scene, Vertex

PICTURE_SIZE = (9.0, 5.6)
_POINTS_PER_PIXEL = 0.75
_FONT_POINTS = 8.0
_MOST_NAMES, _MOST_PLACES = 120, 12
_PLACE_GAP = 20
_TEXT = "#1F2733"
_KM_IN_A_DEGREE = 111.2
_CIRCLE = np.array([(np.cos(turn), np.sin(turn)) for turn in np.linspace(0, 2 * np.pi, 24)])
_ARROW_HEAD = np.array([0, 9 + 3j, 9 - 3j])
_MARKER_SCALE = {"star": 3.3, "square": 1.9, "diamond": 1.6, "triangle": 2.3, "triangleDown": 2.3}
"""matplotlib's markers differ in how much of their box they fill."""


def picture_of(scene: Scene, title: str = "", size: tuple[float, float] = PICTURE_SIZE) -> Chart:
    """The scene under a title, over its legend and its note. ``size`` is in inches."""
    figure = new_figure(size=size)
    figure.set_layout_engine("none")
    width, height = size
    heading = textwrap.wrap(title, max(int(9.5 * width), 1))
    note = textwrap.wrap(scene.footnote, max(int(15 * width), 1))
    legend_rows = -(-len(scene.legend) // _legend_columns(scene, width))
    top, foot = (0.11 + 0.22 * len(heading)) / height, (0.08 + 0.16 * len(note)) / height
    bottom = foot + (0.06 + 0.2 * legend_rows) / height
    figure.text(0.015, 0.98, "\n".join(heading), va="top", color=_TEXT, size=11, weight="bold")
    figure.text(0.015, 0.015, "\n".join(note), va="bottom", color=INK, size=8)
    draw_scene(figure.add_axes((0.01, bottom, 0.98, max(1 - top - bottom, 0.2))), scene)
    return figure


def draw_scene(axes: Axes, scene: Scene) -> None:
    """The legend goes under the axes."""
    axes.set_axis_off()
    width, height = (72 * pixels / axes.figure.dpi for pixels in axes.bbox.size)
    if scene.legend:
        # matplotlib fills a legend column by column, and ours reads row by row.
        columns = _legend_columns(scene, width / 72)
        keys = [key for first in range(columns) for key in scene.legend[first::columns]]
        axes.legend(
            [_handle(key) for key in keys],
            [f" {key.caption}" for key in keys],  # A leading underscore would hide it.
            loc="upper left",
            bbox_to_anchor=(0, 0),
            borderaxespad=0,
            ncols=columns,
            frameon=False,
            fontsize=8.5,
            labelcolor=_TEXT,
            handletextpad=0.2,
            columnspacing=1,
        )
    if not scene.vertices:
        return
    scale = crowding(len(scene.vertices), width * height / _POINTS_PER_PIXEL**2) * _POINTS_PER_PIXEL
    points_per_unit = _fit(axes, scene, width, height)
    _draw_ground(axes, scene, points_per_unit)
    if scene.dots is not None:
        _draw_dots(axes, scene.dots, width * height)
    _draw_edges(axes, scene, scale / points_per_unit)
    _draw_vertices(axes, scene, scale)
    _write_names(axes, scene, scale, points_per_unit)


def _legend_columns(scene: Scene, inches: float) -> int:
    widest = max((len(key.caption) for key in scene.legend), default=0)
    return max(int(15 * inches) // (widest + 6), 1)


def _fit(axes: Axes, scene: Scene, width: float, height: float) -> float:
    focus = set(scene.focus)
    framed = [v for v in scene.vertices if v.id in focus]
    points = np.array([complex(v.x, v.y) for v in framed or scene.vertices])
    if not framed and scene.dots is not None:
        points = np.append(points, scene.dots.points)
    low, high = (np.array([end(points.real), end(points.imag)]) for end in (np.min, np.max))
    spans = np.maximum(high - low, 1e-9) if (high > low).any() else np.ones(2)
    scale = float(min(0.86 * width / spans[0], 0.85 * height / spans[1]))
    x, y = (low + high) / 2
    axes.set_xlim(x - width / scale / 2, x + width / scale / 2)
    axes.set_ylim(y - height / scale / 2, y + height / scale / 2)
    return scale


def _draw_ground(axes: Axes, scene: Scene, points_per_unit: float) -> None:
    backdrop = [np.asarray(line) for line in scene.backdrop]
    axes.add_collection(LineCollection(backdrop, colors=GREY, linewidths=0.5), autolim=False)
    at = {vertex.id: (vertex.x, vertex.y) for vertex in scene.vertices}
    for number, (members, colour) in enumerate(scene.outlines):
        from scipy.spatial import ConvexHull

        around = _CIRCLE * (9 + 2 * (number % 3)) / points_per_unit
        points = (np.array([at[vertex] for vertex in members])[:, None] + around).reshape(-1, 2)
        hull = points[ConvexHull(points).vertices]
        axes.add_artist(Polygon(hull, fc=(colour, 0.05), ec=(colour, 0.75), lw=1, zorder=0.5))
    if scene.squeeze:
        (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
        latitude = np.radians(min(abs(low + high) / 2, 85))
        km_per_unit = _KM_IN_A_DEGREE * np.cos(latitude) / scene.squeeze
        most = (right - left) / 6 * km_per_unit
        km = max(r for r in np.array([1, 2, 5]) * 10 ** np.floor(np.log10(most)) if r <= most)
        bar = km / km_per_unit, f"{km:,g} km", "lower left"
        options = {"color": INK, "frameon": False, "label_top": True, "sep": 3}
        axes.add_artist(
            AnchoredSizeBar(axes.transData, *bar, fontproperties={"size": 8}, **options)
        )


def _draw_dots(axes: Axes, dots: Dots, area: float) -> None:
    """In PDF and SVG they are one image, as thousands of circles make a file slow to open."""
    order = np.argsort(dots.shades, kind="stable")
    colours = to_rgba_array(list(dots.colours))[dots.shades[order]]
    size = np.clip(0.06 * area / len(order), 0.5, 16)
    size = size if dots.scales is None else size * dots.scales[order] ** 2
    points = dots.points[order]
    axes.scatter(points.real, points.imag, size, colours, lw=0, zorder=0.7, rasterized=True)


def _draw_edges(axes: Axes, scene: Scene, units_per_pixel: float) -> None:
    if not scene.edges:
        return
    at = {vertex.id: vertex for vertex in scene.vertices}
    styles = [edge.style for edge in scene.edges]
    colours = [to_rgba(style.colour, style.opacity) for style in styles]
    lines = LineCollection(
        [[(at[end].x, at[end].y) for end in edge[:2]] for edge in scene.edges],
        colors=colours,
        linewidths=[style.width * _POINTS_PER_PIXEL for style in styles],
        linestyles=["--" if style.dashed else "-" for style in styles],
        zorder=1,
    )
    axes.add_collection(lines, autolim=False)
    heads, head_colours = [], []
    for (u, v, *_, arrows), colour in zip(scene.edges, colours, strict=True):
        for tail, head in [(at[u], at[v]), (at[v], at[u])][:arrows]:
            tip = complex(head.x, head.y)
            back = np.exp(1j * np.angle(complex(tail.x, tail.y) - tip)) * units_per_pixel
            corners = tip + back * (head.style.size + _ARROW_HEAD)
            heads.append(np.column_stack([corners.real, corners.imag]))
            head_colours.append(colour)
    axes.add_collection(PolyCollection(heads, facecolors=head_colours, zorder=1), autolim=False)


def _draw_vertices(axes: Axes, scene: Scene, scale: float) -> None:
    groups: dict[tuple[int, str], list[Vertex]] = defaultdict(list)
    for vertex in scene.vertices:
        groups[vertex.style.rank, vertex.style.shape].append(vertex)
    for (rank, shape), group in groups.items():
        axes.scatter(
            [vertex.x for vertex in group],
            [vertex.y for vertex in group],
            s=[(v.style.size * scale * _MARKER_SCALE.get(shape, 2)) ** 2 for v in group],
            c=[to_rgba(vertex.style.colour, vertex.style.opacity) for vertex in group],
            marker=MARKERS[shape],
            edgecolors="white",
            linewidths=0.5,
            zorder=2 + rank / 10,
        )


def _write_names(axes: Axes, scene: Scene, scale: float, points_per_unit: float) -> None:
    """Names in order of rank, each on a free side of its vertex, or not at all."""
    (left, right), (low, high) = axes.get_xlim(), axes.get_ylim()
    seen = [v for v in scene.vertices if left < v.x < right and low < v.y < high]
    seen.sort(key=lambda vertex: -vertex.style.rank)
    radii = np.array([vertex.style.size * scale for vertex in seen])
    centres = np.array([(v.x, v.y) for v in seen]).reshape(-1, 2) * points_per_unit
    discs = np.column_stack([centres, 0.8 * radii, 0.8 * radii])
    written = np.empty((0, 4))
    places = [
        Vertex(FOLD, "faint", x, y, short_label(name), size=_PLACE_GAP)
        for name, x, y in scene.places
        if left < x < right and low < y < high
    ]
    for number, vertex in enumerate([*places[:_MOST_PLACES], *seen], -len(places[:_MOST_PLACES])):
        x, y, radius = (
            vertex.x * points_per_unit,
            vertex.y * points_per_unit,
            vertex.style.size * scale,
        )
        name = vertex.label if vertex.id < 0 else short_label(vertex.label)
        if not name or len(written) == _MOST_NAMES:
            continue
        half_width, half_height = 0.31 * _FONT_POINTS * len(name) + 1, 0.6 * _FONT_POINTS
        aside, below = radius + half_width + 2, radius + half_height + 2
        offsets = ((0, -below), (aside, 0), (-aside, 0), (0, below))
        sides = [np.array([x + dx, y + dy, half_width, half_height]) for dx, dy in offsets]
        sides = [
            box
            for box in sides
            if not _overlaps(box, written)
            and left * points_per_unit + half_width < box[0] < right * points_per_unit - half_width
        ]
        is_pick = vertex.style.rank >= VERTEX_STYLES["anchor"].rank
        if free := [box for box in sides if not _overlaps(box, discs)] or (
            sides if is_pick else []
        ):
            written = np.vstack([written, free[0]])
            across, up = free[0][:2] / points_per_unit
            text = axes.text(across, up, name, ha="center", va="center", color=_TEXT, zorder=4)
            text.set(size=_FONT_POINTS, weight="bold" if is_pick else "normal")
            # A stroke around the letters would turn them into outlines in PDF and SVG.
            text.set_bbox({"fc": (1, 1, 1, 0.7), "lw": 0, "boxstyle": "round,pad=0.08"})
            if number < 0:
                text.set(style="italic", color=INK)


def _overlaps(box: np.ndarray, others: np.ndarray) -> bool:
    """A box is its centre, half of its width and half of its height."""
    return bool((np.abs(others[:, :2] - box[:2]) < others[:, 2:] + box[2:]).all(axis=1).any())


def _handle(key: Key) -> Line2D:
    if key.shape in TIE_SHAPES:
        line = Line2D([], [], color=key.colour, ls="--" if key.shape == "dashes" else "-")
        line.set(lw=3 if key.shape == "wedge" else 1.5, marker=">" * (key.shape == "arrow"))
        return line
    if key.shape == "outline":
        return Line2D([], [], color=key.colour, marker="o", ms=8, mew=1.5, mfc="none", ls="")
    size = 3.4 * _MARKER_SCALE.get(key.shape, 2)
    return Line2D([], [], color=key.colour, marker=MARKERS[key.shape], ms=size, mew=0, ls="")

"""Vertices on a map, over coastlines."""

from collections.abc import Hashable
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np

from explorer.analysis.communities.similarity import Haversine, Similarity
from explorer.analysis.communities.suggest import usable_columns
from explorer.graph import Graph
from explorer.io.coastlines import outlines
from explorer.views.columns import groups_in, place_columns
from explorer.views.scene import Place

_CELLS_ACROSS = 500
"""Near what is shown, coasts keep one point in each cell of a grid this fine."""
_FAR_CELL = 1.5
_LEAST_SPAN = 2.0
"""Both in degrees."""


class Atlas(NamedTuple):
    """A flat map that suits one graph, so that its vertices stay put whatever is drawn."""

    columns: tuple[Hashable, ...]
    known: np.ndarray
    east: np.ndarray
    north: np.ndarray
    squeeze: float
    """The width of a degree of longitude, at the typical latitude."""

    def points(self, vertices: np.ndarray) -> np.ndarray:
        return np.column_stack([self.east[vertices] * self.squeeze, self.north[vertices]])

    def span(self, vertices: np.ndarray) -> float:
        return float(np.ptp(self.points(vertices), axis=0).max()) if len(vertices) else 0.0

    def places(self, graph: Graph, vertices: np.ndarray) -> list[Place]:
        """The towns or the like of some vertices, each at a central one. The largest first."""
        if not (columns := place_columns(graph)) or not len(vertices):
            return []
        codes, names = groups_in(graph, columns[0])
        vertices = vertices[codes[vertices] >= 0]
        ties = np.bincount(codes[vertices], graph.degrees()[vertices] + 1)
        places = []
        for code in np.argsort(-ties, kind="stable")[: np.count_nonzero(ties)].tolist():
            points = self.points(vertices[codes[vertices] == code])
            central = np.abs(points - np.median(points, axis=0)).sum(axis=1).argmin()
            places.append(Place(names[code], *points[central].tolist()))
        return places

    def coasts(self, vertices: np.ndarray) -> list[np.ndarray]:
        """The world's outlines, in detail around some vertices."""
        if not len(vertices):
            return []
        # Snapped, so that a small change of setting brings the same lines again.
        span = 2.0 ** np.ceil(np.log2(max(self.span(vertices), _LEAST_SPAN)))
        east, north = (
            np.round((axis[vertices].min() + axis[vertices].max()) / span * 2) * span / 4
            for axis in (self.east, self.north)
        )
        return _coasts(float(east), float(north), float(span), self.squeeze)


def atlas_of(graph: Graph, sim: Similarity) -> Atlas | None:
    """By the similarity's own coordinates, or else by any that the vertex table has."""
    if isinstance(sim, Haversine):
        return graph.remember(("atlas", sim), lambda: _atlas(graph, sim))
    place = usable_columns(graph).place
    return atlas_of(graph, Haversine(*place)) if place else None


def _atlas(graph: Graph, sim: Haversine) -> Atlas | None:
    features = sim.features(graph)
    if not features.known.any():
        return None
    north, east = features.measure.values.T
    # The map is cut in the widest stretch where nobody lives, if that beats the 180th meridian.
    lived_in = np.unique(np.floor(east[features.known]))
    gaps = np.diff(lived_in, append=lived_in[0] + 360)
    if gaps.max() > 2 * gaps[-1]:
        east = np.where(east < lived_in[gaps.argmax()] + 1, east + 360, east)
    squeeze = max(float(np.cos(np.radians(np.median(north[features.known])))), 0.2)
    return Atlas(sim.columns, features.known, east, north, squeeze)


@cache
def _world() -> tuple[np.ndarray, np.ndarray]:
    """The points of all outlines, round the world and half again each way, and each one's line."""
    found = outlines(-360, -90, 540, 90)
    lines = found.coasts + found.borders
    return np.concatenate(lines), np.repeat(np.arange(len(lines)), list(map(len, lines)))


@lru_cache(maxsize=8)
def _coasts(east: float, north: float, span: float, squeeze: float) -> list[np.ndarray]:
    points, line = _world()
    in_reach = np.abs(points[:, 0] - east) <= 200
    # Where a line leaves the map and comes back, it is a new line.
    line = (line + np.cumsum(~in_reach))[in_reach]
    points = points[in_reach] * (squeeze, 1)
    is_near = (np.abs(points - (east * squeeze, north)) < (1.6 * span, span)).all(axis=1)
    cells = np.floor(points / np.where(is_near, span / _CELLS_ACROSS, _FAR_CELL)[:, None])
    is_first = np.append(True, line[1:] != line[:-1])
    kept = is_first | np.roll(is_first, -1) | (cells != np.roll(cells, 1, axis=0)).any(axis=1)
    pieces = np.split(points[kept].round(3), np.flatnonzero(is_first[kept])[1:])
    return [piece for piece in pieces if len(piece) > 4]

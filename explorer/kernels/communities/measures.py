"""Whether two vertices are similar.

`pair_value` is the definition: the textbook formula, with its operations in the textbook's order,
so that a pair exactly at the threshold falls on the side where plain Python puts it. Measures on
numbers also have points whose squared distance rises as similarity falls. That distance needs no
trigonometry and vectorises, so it decides every pair but those within rounding of the threshold.
"""

import math
from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, inlined, kernel, wide

HAVERSINE, EUCLIDEAN, COSINE, JACCARD, KEYWORD_COSINE = range(5)
EARTH_RADIUS_KM = 6371.0088

_RADIANS = math.pi / 180
_FEW = 24
"""Up to this many vertices, comparing every pair costs less than setting up a search."""


class Measure(NamedTuple):
    """The attributes of all vertices, and a threshold. Arrays that a kind does not use are empty.

    The keywords of v are ``keywords[starts[v]:starts[v + 1]]``, ascending, with positive weights.
    """

    kind: int
    values: np.ndarray
    points: np.ndarray
    starts: np.ndarray
    keywords: np.ndarray
    weights: np.ndarray
    totals: np.ndarray
    """For cosines, the square of each vertex's length."""
    r: float = 0.0
    inner: float = 0.0
    """Points within this squared distance are similar."""
    outer: float = 0.0
    """Points beyond this squared distance are not."""


@borrowing
def pair_value(measure: Measure, u: int, v: int) -> float:
    """The distance or the similarity of two vertices whose attributes are known."""
    kind, values, totals = measure.kind, measure.values, measure.totals
    if kind == HAVERSINE:
        north_u, north_v = values[u, 0] * _RADIANS, values[v, 0] * _RADIANS
        north = math.sin((north_v - north_u) / 2)
        east = math.sin((values[v, 1] * _RADIANS - values[u, 1] * _RADIANS) / 2)
        half_chord = math.sqrt(north**2 + math.cos(north_u) * math.cos(north_v) * east**2)
        return 2 * EARTH_RADIUS_KM * math.asin(min(half_chord, 1.0))
    total = 0.0
    if kind == EUCLIDEAN:
        for axis in range(values.shape[1]):
            total += (values[u, axis] - values[v, axis]) ** 2
        return math.sqrt(total)
    if kind == COSINE:
        for axis in range(values.shape[1]):
            total += values[u, axis] * values[v, axis]
    else:
        keywords, weights = measure.keywords, measure.weights
        i, j = measure.starts[u], measure.starts[v]
        i_end, j_end = measure.starts[u + 1], measure.starts[v + 1]
        larger = 0.0
        while i < i_end and j < j_end:
            mine, theirs = keywords[np.uint64(i)], keywords[np.uint64(j)]
            a = weights[np.uint64(i)] * (mine <= theirs)
            b = weights[np.uint64(j)] * (theirs <= mine)
            total += min(a, b) if kind == JACCARD else a * b
            larger += max(a, b)
            i += mine <= theirs
            j += theirs <= mine
        if kind == JACCARD:
            for rest in range(i, i_end) if i < i_end else range(j, j_end):
                larger += weights[np.uint64(rest)]
            return total / larger
    # One root of the product, as the root of a square is exact: equal vectors give exactly 1.
    return max(-1.0, min(total / math.sqrt(totals[u] * totals[v]), 1.0))


@inlined
def passes(measure: Measure, u: int, v: int) -> bool:
    value = pair_value(measure, wide(u), wide(v))
    return value <= measure.r if measure.kind <= EUCLIDEAN else value >= measure.r


@inlined
def similar(measure: Measure, u: int, v: int) -> bool:
    points = measure.points
    gap = 0.0
    for axis in range(points.shape[1]):
        gap += (points[np.uint32(u), axis] - points[np.uint32(v), axis]) ** 2
    if (gap > measure.inner) & (gap <= measure.outer):
        return passes(measure, u, v)
    return gap <= measure.inner


@kernel
def pair_values(measure: Measure, us: np.ndarray, vs: np.ndarray, stop: np.ndarray) -> np.ndarray:
    values = np.empty(len(us))
    for i in range(len(us)):
        if stopped(stop):
            break
        values[i] = pair_value(measure, wide(us[i]), wide(vs[i]))
    return values


@kernel
def surely_alike(measure: Measure, vertices: np.ndarray, stop: np.ndarray) -> np.ndarray:
    """Marks vertices that are similar to all the others, in linear time. It may miss some."""
    everyone = _all_alike(measure, vertices, stop)
    points = measure.points
    box = np.empty((2, points.shape[1]))
    for axis in range(points.shape[1]):
        low = high = points[vertices[0], axis]
        for v in vertices:
            low, high = min(low, points[v, axis]), max(high, points[v, axis])
        box[0, axis], box[1, axis] = low, high
        if stopped(stop):
            break
    alike = np.empty(len(vertices), np.bool_)
    for i, v in enumerate(vertices):
        to_corner = 0.0
        for axis in range(points.shape[1]):
            to_corner += max(points[v, axis] - box[0, axis], box[1, axis] - points[v, axis]) ** 2
        alike[i] = not stopped(stop) and (everyone or to_corner <= measure.inner)
    return alike


@inlined
def _all_alike(measure: Measure, vertices: np.ndarray, stop: np.ndarray) -> bool:
    if len(vertices) <= _FEW:
        for i in range(len(vertices)):
            for j in range(i):
                if stopped(stop) or not passes(measure, vertices[i], vertices[j]):
                    return False
        return True
    first, starts = vertices[0], measure.starts
    for v in vertices:
        same = not stopped(stop)
        for axis in range(measure.values.shape[1]):
            same &= measure.values[v, axis] == measure.values[first, axis]
        if measure.kind >= JACCARD:
            count = starts[first + 1] - starts[first]
            same &= starts[v + 1] - starts[v] == count
            for i in range(count if same else 0):
                same &= measure.keywords[starts[v] + i] == measure.keywords[starts[first] + i]
                same &= measure.weights[starts[v] + i] == measure.weights[starts[first] + i]
        if not same:
            return False
    return True

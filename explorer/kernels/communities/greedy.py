"""Vertices that are all alike, chosen greedily.

Two points whose distances from a centre add up to no more than the threshold are within it of
each other. So when vertices come nearest first, each is compared only with the outermost of those
chosen, and the inner half of the ball costs no comparison at all. Keywords have no points, and get
no such shortcut.
"""

import math

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import kernel, wide
from explorer.kernels.communities.measures import Measure, similar


@kernel
def fit_in_turn(
    measure: Measure, centre: int, vertices: np.ndarray, given: int, stop: np.ndarray
) -> np.ndarray:
    """Marks each vertex that is similar to all who were chosen before it.

    The chosen are the first ``given``, who must be alike; or if that is 0, all who are marked. Any
    order and centre give a true answer. Once the flag is raised it means nothing.
    """
    points = measure.points
    sure = math.sqrt(measure.inner) if measure.inner >= 0 else -1.0
    fits = np.zeros(len(vertices), np.bool_)
    choosable = given or len(vertices)
    chosen = np.empty(choosable + 1, np.int32)
    farthest = np.zeros(choosable + 1)  # Of the first i chosen, who stand in places 1 to i.
    count = 0
    for place, v in enumerate(vertices):
        if stopped(stop):
            break
        gap = 0.0
        for axis in range(points.shape[1]):
            gap += (points[v, axis] - points[centre, axis]) ** 2
        radius = math.sqrt(gap)
        i = 0 if place < given else count
        while i and radius + farthest[i] > sure and similar(measure, wide(v), wide(chosen[i])):
            i -= 1
        fits[place] = i == 0 or radius + farthest[i] <= sure
        if fits[place] and place < choosable:
            count += 1
            chosen[count], farthest[count] = v, max(radius, farthest[count - 1])
    return fits

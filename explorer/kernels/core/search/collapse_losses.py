"""How much each of some collapsers would be missed, for cutting them back to a budget.

Weighing a pick takes a trail with all the others on it. The picks are halved again and again, and
those in one half share the trail of the other, so each falls about log b times and not b times.
"""

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.core.search.trail import DEPTH, Trail, gain_of, push, rewind


@borrowing
def weigh(
    trail: Trail, picks: np.ndarray, losses: np.ndarray, depths: np.ndarray, stop: np.ndarray
) -> None:
    """Write what each pick gains as the last one. The trail ends as it began.

    ``depths`` has a place for each bit of a position in ``picks``, and one more.
    """
    top = 0
    while 1 << top < len(picks):
        top += 1
    depths[top] = trail.totals[DEPTH]
    for place in range(len(picks)):
        if stopped(stop):
            break
        # The halves that this place shares with the one before it are on the trail already.
        level = min(1, top)
        while level < top and place % (1 << level) == 0:
            level += 1
        rewind(trail, depths[level])
        for half in range(level - 1, -1, -1):
            first = (place >> half ^ 1) << half
            for other in range(first, min(first + (1 << half), len(picks))):
                push(trail, wide(picks[other]))
            depths[half] = trail.totals[DEPTH]
        push(trail, wide(picks[place]))
        losses[place] = gain_of(trail) - trail.gained[depths[0]]
    rewind(trail, depths[top])

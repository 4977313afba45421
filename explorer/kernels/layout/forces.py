"""A force-directed layout for the few hundred vertices of one picture.

Every pair repels, edges pull like springs, discs may not overlap, and gravity keeps components
together; the forces cool to nothing, as in d3-force. Pinned vertices push and pull but do not
move, and cost nothing among themselves. There is no randomness. All pairs are visited, which at
this size is faster than a tree.
"""

import numpy as np

from explorer.kernels.common.jit import kernel

_GRAVITY_X, _GRAVITY_Y = 0.035, 0.1
"""Unequal, so that the picture comes out wide, like its frame."""
_MOMENTUM = 0.6
_LAST_HEAT = 0.004


@kernel
def relax(
    x: np.ndarray,
    y: np.ndarray,
    radius: np.ndarray,
    charge: np.ndarray,
    free: np.ndarray,
    ends: np.ndarray,
    length: np.ndarray,
    stiffness: np.ndarray,
    rounds: int,
) -> None:
    """Move the vertices listed in ``free``. ``stiffness[e, i]`` is the pull on ``ends[e, i]``."""
    n = len(x)
    vx, vy = np.zeros(n), np.zeros(n)
    for step in range(rounds):
        heat = _LAST_HEAT ** (step / rounds)
        for e in range(len(ends)):
            u, v = ends[e, 0], ends[e, 1]
            dx, dy = x[v] + vx[v] - x[u] - vx[u], y[v] + vy[v] - y[u] - vy[u]
            distance = np.sqrt(dx * dx + dy * dy) + 1e-9
            pull = heat * (distance - length[e]) / distance
            vx[u] += dx * pull * stiffness[e, 0]
            vy[u] += dy * pull * stiffness[e, 0]
            vx[v] -= dx * pull * stiffness[e, 1]
            vy[v] -= dy * pull * stiffness[e, 1]
        # Discs pass through each other while it is hot, or tangles could never come undone.
        firmness = 0.5 if 3 * step > rounds else 0.0
        for u in free:
            fx, fy = -x[u] * _GRAVITY_X * heat, -y[u] * _GRAVITY_Y * heat
            for v in range(n):
                dx, dy = x[u] - x[v], y[u] - y[v]
                square = dx * dx + dy * dy
                push = charge[v] * heat / (square + 25.0)
                room = radius[u] + radius[v]
                if 0.0 < square < room * room:
                    push += firmness * (room / np.sqrt(square) - 1.0) * radius[v] / room * 2.0
                fx += dx * push
                fy += dy * push
            vx[u] = (vx[u] + fx) * _MOMENTUM
            vy[u] = (vy[u] + fy) * _MOMENTUM
        for u in free:
            x[u] += vx[u]
            y[u] += vy[u]

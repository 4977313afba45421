"""The best of two valid groups: where they differ in unrelated parts, the smaller side of each.

Two vertices that are in only one of the groups are related if they are tied and in the same one,
or if both are tied to a common member that has fewer than k common neighbours. So whoever is kept
keeps every neighbour that it had in one of the groups, or has enough among the common members.
"""

import numpy as np

from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import kernel

_FIRST, _SECOND, _BOTH, _SETTLED = 1, 2, 3, 4


@kernel
def crossover(csr: Csr, k: int, first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """A valid group that is no larger than either. ``second`` wins a draw."""
    side = np.zeros(len(csr.indptr) - 1, np.uint8)
    for v in first:
        side[v] = _FIRST
    for v in second:
        side[v] |= _SECOND
    kept = np.empty(len(first) + len(second), np.int32)
    size = 0
    for v in first:
        if side[v] == _BOTH:
            kept[size] = v
            size += 1
            common = 0
            for u in neighbours(csr, v):
                common += side[u] & _BOTH == _BOTH
            if common >= k:
                side[v] |= _SETTLED

    part = np.empty(len(kept), np.int32)
    for members in (first, second):
        for start in members:
            if side[start] & _SETTLED:
                continue
            side[start] |= _SETTLED
            part[0], head, end, lead = start, 0, 1, 0
            while head < end:
                v = part[head]
                head += 1
                lead += (side[v] & _FIRST > 0) - (side[v] & _SECOND > 0)
                for u in neighbours(csr, v):
                    are_common = side[u] & side[v] & _BOTH == _BOTH
                    if side[u] < _SETTLED and side[u] & side[v] and not are_common:
                        side[u] |= _SETTLED
                        part[end] = u
                        end += 1
            for v in part[:end]:
                if side[v] & _BOTH == (_FIRST if lead < 0 else _SECOND):
                    kept[size] = v
                    size += 1
    return kept[:size]

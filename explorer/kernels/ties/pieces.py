"""The connected pieces of sets of joiners, and the best choice among those of two sets.

Pieces that share no vertex never hinder each other: together they lack at most what they lack
apart. So the choice is a knapsack over missing friends, in which overlapping pieces are rivals.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import kernel, wide
from explorer.kernels.ties.joiners import Outsiders

_BUDGETS_OFFERED = 3
"""Of a great many pieces, those of the best value for this many budgets enter the knapsack."""


class Pieces(NamedTuple):
    """The connected parts of a set of joiners."""

    members: np.ndarray
    bounds: np.ndarray
    missing: np.ndarray
    """What each part lacks; more than any budget if it has an excess."""
    value: np.ndarray


@kernel
def pieces_of(outsiders: Outsiders, members: np.ndarray) -> Pieces:
    csr = outsiders.csr
    state = np.zeros(len(outsiders.lacks), np.int8)
    for v in members:
        state[v] = 1
    order = np.empty(len(members), np.int32)
    bounds = np.zeros(len(members) + 1, np.int64)
    missing, value = np.zeros(len(members), np.int64), np.zeros(len(members))
    count = head = end = 0
    for first in members:
        if state[first] != 1:
            continue
        state[first], order[end] = 2, first
        end += 1
        while head < end:
            v = order[head]
            head += 1
            lacks = wide(outsiders.lacks[v])
            for slot in range(csr.indptr[v], csr.indptr[v + 1]):
                u = csr.indices[slot]
                lacks -= state[u] > 0
                if state[u] == 1:
                    state[u], order[end] = 2, u
                    end += 1
            missing[count] += 2**31 if lacks > outsiders.most_ties[v] else max(lacks, 0)
            value[count] += outsiders.value[v]
        count += 1
        bounds[count] = end
    return Pieces(order, bounds[: count + 1], missing[:count], value[:count])


@kernel
def best_pieces(
    group: np.ndarray, side: np.ndarray, missing: np.ndarray, value: np.ndarray, most_missing: int
) -> np.ndarray:
    """A knapsack in which each group gives pieces of one side only, as its two sides overlap.

    The pieces come sorted by group. Returns the mask of those chosen.
    """
    count, width = len(group), most_missing + 1
    best = np.zeros(width)
    by_side = np.zeros((2, width))
    takes = np.zeros((count, width), np.bool_)
    winner = np.zeros((count, width), np.bool_)
    for i in range(count):
        row = by_side[side[i]]
        for room in range(most_missing, missing[i] - 1, -1):
            if row[room - missing[i]] + value[i] > row[room]:
                row[room] = row[room - missing[i]] + value[i]
                takes[i, room] = True
        if i + 1 == count or group[i + 1] != group[i]:
            for room in range(width):
                winner[i, room] = by_side[1, room] >= by_side[0, room]
                best[room] = max(by_side[0, room], by_side[1, room])
                by_side[0, room] = by_side[1, room] = best[room]
    chosen = np.zeros(count, np.bool_)
    room, won = most_missing, False
    for i in range(count - 1, -1, -1):
        if i + 1 == count or group[i + 1] != group[i]:
            won = winner[i, room]
        if (side[i] == 1) == won and takes[i, room]:
            chosen[i] = True
            room -= missing[i]
    return chosen


@kernel
def overlap_groups(first: Pieces, second: Pieces, n: int) -> np.ndarray:
    """A number for each piece of both, the same for those joined by a chain of overlaps."""
    offset = len(first.missing)
    parent = np.arange(offset + len(second.missing))
    owner = np.full(n, -1, np.int64)
    for piece in range(offset):
        for i in range(first.bounds[piece], first.bounds[piece + 1]):
            owner[first.members[i]] = piece
    for piece in range(len(second.missing)):
        for i in range(second.bounds[piece], second.bounds[piece + 1]):
            root = owner[second.members[i]]
            if root >= 0:
                owner_piece = root
                while parent[root] != root:
                    root = parent[root]
                parent[root] = parent[owner_piece] = offset + piece
    for piece in range(len(parent) - 1, -1, -1):
        parent[piece] = parent[parent[piece]]
    return parent


def recombine(first: Pieces, second: Pieces, n: int, most_missing: int) -> Pieces:
    """The most valuable choice of pieces from two sets that lacks at most ``most_missing``."""
    group = overlap_groups(first, second, n)
    side = np.repeat([0, 1], [len(first.missing), len(second.missing)])
    both = Pieces(
        np.append(first.members, second.members),
        np.append(first.bounds, first.bounds[-1] + second.bounds[1:]),
        np.append(first.missing, second.missing),
        np.append(first.value, second.value),
    )
    order, room = np.argsort(group, kind="stable"), min(most_missing, int(both.missing.sum()))
    chosen = np.empty(len(order), np.bool_)
    chosen[order] = best_pieces(
        group[order], side[order], both.missing[order], both.value[order], room
    )
    return _some(both, chosen)


def worthiest(pieces: Pieces, most_missing: int) -> Pieces:
    """The pieces that fit, and of a great many only those of the best value."""
    order = np.argsort(pieces.missing / np.maximum(pieces.value, 1e-290), kind="stable")
    order = order[pieces.missing[order] <= min(most_missing, 2**31 - 1)]
    spent_before = np.cumsum(pieces.missing[order]) - pieces.missing[order]
    kept = np.zeros(len(pieces.missing), np.bool_)
    kept[order[spent_before <= _BUDGETS_OFFERED * most_missing]] = True
    return _some(pieces, kept)


def _some(pieces: Pieces, kept: np.ndarray) -> Pieces:
    sizes = np.diff(pieces.bounds)
    members, bounds = pieces.members[np.repeat(kept, sizes)], np.append(0, np.cumsum(sizes[kept]))
    return Pieces(members, bounds, pieces.missing[kept], pieces.value[kept])

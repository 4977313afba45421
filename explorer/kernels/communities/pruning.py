"""What can be settled at a node of the search without branching.

A node stands for the maximal cores that hold all of CHOSEN and otherwise only vertices of OPEN.
OUT has the vertices that were set aside but are similar to all of CHOSEN: only they can show such
a core not to be maximal. These are the paper's M, C and E. Each rule costs time for the undecided
vertices alone, so a node deep in the search is cheap however large its cores are.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import popcount, trailing_zeros
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.communities.measures import Measure
from explorer.kernels.communities.pieces import Piece, holds_all_rows, row_of
from explorer.kernels.communities.sets import flip, following, has

# Rows of `Node.sets`. Of the chosen, the NEEDY may have fewer than k chosen neighbours, and the
# LOOSE may have no path of chosen vertices to the seed. The FREE conflict with nothing open.
CHOSEN, OPEN, OUT, NEEDY, LOOSE, FREE = range(6)
NODE_SETS = 6
# The vertices that count towards a core's score, and scratch.
SCORING, _POOL, _WITHIN, _REST = range(6, 10)
ALL_SETS = 10

_GLANCE = 4
"""In a piece too large for its rows, the branch vertex is the best of this many."""


class Node(NamedTuple):
    sets: np.ndarray
    degree: np.ndarray
    queue: np.ndarray
    stop: np.ndarray
    """Once it is raised the rules leave nonsense behind, though never out of bounds."""


@borrowing
def _peel(csr: Csr, k: int, node: Node) -> None:
    """Take from POOL, and from WITHIN, which holds it, all who lack k neighbours in WITHIN."""
    sets, degree, queue, stop = node
    indptr, indices = csr
    end = 0
    for word in range(sets.shape[1]):
        bits = 0 if stopped(stop) else sets[_POOL, word]
        while bits:
            v = np.uint32(64 * word + trailing_zeros(bits))
            bits &= bits - 1
            count = 0
            for slot in range(np.uint32(indptr[v]), np.uint32(indptr[v + 1])):
                count += has(sets, _WITHIN, indices[slot])
            degree[v] = count
            queue[np.uint32(end)] = v
            end += count < k
    while end and not stopped(stop):
        end -= 1
        v = np.uint32(queue[np.uint32(end)])
        flip(sets, _POOL, v)
        flip(sets, _WITHIN, v)
        for slot in range(np.uint32(indptr[v]), np.uint32(indptr[v + 1])):
            u = np.uint32(indices[slot])
            inside = has(sets, _POOL, u)
            degree[u] -= inside
            queue[np.uint32(end)] = u
            end += inside & (degree[u] == k - 1)


@borrowing
def _reach(csr: Csr, node: Node) -> None:
    """Take from REST all who have a path through it to WITHIN, which shares nobody with it."""
    sets, _, queue, stop = node
    indptr, indices = csr
    end = missed = 0
    for word in range(sets.shape[1]):
        bits = 0 if stopped(stop) else sets[_REST, word]
        while bits:
            v = np.uint32(64 * word + trailing_zeros(bits))
            bits &= bits - 1
            missed += 1
            for slot in range(np.uint32(indptr[v]), np.uint32(indptr[v + 1])):
                if has(sets, _WITHIN, indices[slot]):
                    flip(sets, _REST, v)
                    queue[np.uint32(end)] = v
                    end += 1
                    missed -= 1
                    break
    head = 0
    while missed and head < end and not stopped(stop):
        v = np.uint32(queue[np.uint32(head)])
        head += 1
        for slot in range(np.uint32(indptr[v]), np.uint32(indptr[v + 1])):
            u = indices[slot]
            if has(sets, _REST, u):
                flip(sets, _REST, u)
                queue[np.uint32(end)] = u
                end += 1
                missed -= 1


@borrowing
def prune_open(csr: Csr, k: int, node: Node) -> bool:
    """Set aside what is not in the seed's component of the k-core; False if it was chosen."""
    sets = node.sets
    for word in range(sets.shape[1]):
        sets[_POOL, word] = sets[OPEN, word] | sets[NEEDY, word]
        sets[_WITHIN, word] = sets[OPEN, word] | sets[CHOSEN, word]
    _peel(csr, k, node)
    lost = 0
    for word in range(sets.shape[1]):
        lost |= sets[NEEDY, word] & ~sets[_POOL, word]
        sets[_REST, word] = (sets[OPEN, word] & sets[_POOL, word]) | sets[LOOSE, word]
        sets[_WITHIN, word] = sets[CHOSEN, word] & ~sets[LOOSE, word]
    if lost:
        return False
    _reach(csr, node)
    for word in range(sets.shape[1]):
        lost |= sets[LOOSE, word] & sets[_REST, word]
        kept = sets[OPEN, word] & sets[_POOL, word] & ~sets[_REST, word]
        sets[OUT, word] |= sets[OPEN, word] & ~kept
        sets[OPEN, word] = kept
    return lost == 0


@borrowing
def prune_out(csr: Csr, k: int, node: Node) -> None:
    """Forget those set aside who could join no core here, even with each other's help."""
    sets = node.sets
    for word in range(sets.shape[1]):
        sets[_POOL, word] = sets[OUT, word]
        sets[_WITHIN, word] = sets[OUT, word] | sets[OPEN, word] | sets[CHOSEN, word]
    _peel(csr, k, node)
    _keep_reachable(csr, node)
    for word in range(sets.shape[1]):
        sets[OUT, word] = sets[_POOL, word]


@inlined
def _keep_reachable(csr: Csr, node: Node) -> None:
    """Keep in POOL those with a path through it to the rest of WITHIN."""
    sets = node.sets
    for word in range(sets.shape[1]):
        sets[_REST, word] = sets[_POOL, word]
        sets[_WITHIN, word] &= ~sets[_POOL, word]
    _reach(csr, node)
    for word in range(sets.shape[1]):
        sets[_POOL, word] &= ~sets[_REST, word]


@borrowing
def choose(piece: Piece, measure: Measure, node: Node, vertex: int) -> None:
    """Move an open vertex to the chosen, and drop all who conflict with it."""
    sets, rows = node.sets, piece.rows
    row = row_of(piece, measure, vertex, node.stop)
    for word in range(sets.shape[1]):
        sets[OPEN, word] &= ~rows[row, word]
        sets[OUT, word] &= ~rows[row, word]
    for which in (OPEN, CHOSEN, NEEDY, LOOSE):
        flip(sets, which, vertex)


@inlined
def best_score(sets: np.ndarray) -> int:
    """The score of everything chosen or open: the paper's double k-core bound."""
    score = 0
    for word in range(sets.shape[1]):
        score += popcount((sets[CHOSEN, word] | sets[OPEN, word]) & sets[SCORING, word])
    return score


@borrowing
def count_conflicts(piece: Piece, measure: Measure, node: Node, floor: int) -> tuple[int, bool]:
    """Mark the free, and set aside whoever conflicts with too many to score ``floor``.

    Repeated with `prune_open`, this is the (k,k')-core bound, used to remove vertices as well as
    nodes. Returns the vertex to branch on, or -1 if there is no conflict; and whether any went.
    """
    sets, rows, degree = node.sets, piece.rows, node.degree
    spare = best_score(sets) - floor
    glances = len(degree) if holds_all_rows(piece) else _GLANCE
    branch, most, removed = -1, -1, False
    for index in range(sets.shape[1]):
        bits = sets[OPEN, index] & ~sets[FREE, index]
        while bits and glances and spare >= 0 and not stopped(node.stop):
            v = 64 * index + trailing_zeros(bits)
            bits &= bits - 1
            row = row_of(piece, measure, v, node.stop)
            conflicts = costly = 0
            for word in range(sets.shape[1]):
                against = rows[row, word] & sets[OPEN, word]
                conflicts += popcount(against)
                costly += popcount(against & sets[SCORING, word])
            if conflicts == 0:
                flip(sets, FREE, v)
            elif costly > spare:
                flip(sets, OPEN, v)
                flip(sets, OUT, v)
                spare -= has(sets, SCORING, v)
                removed = True
            else:
                glances -= 1
                # The most pairs resolved, and then the fewest edges lost.
                merit = ((costly + conflicts) << 32) - degree[v]
                if merit > most:
                    branch, most = v, merit
    return branch, removed


@borrowing
def colour_bound(piece: Piece, node: Node, floor: int) -> int:
    """A limit on the score, if it is at most ``floor``; or else some number above that.

    A core has at most one vertex of each class in which all conflict. `count_conflicts` has
    filled the rows of all that are open and not free.
    """
    sets, rows = node.sets, piece.rows
    bound = 0
    for word in range(sets.shape[1]):
        sure = sets[CHOSEN, word] | (sets[OPEN, word] & sets[FREE, word])
        bound += popcount(sure & sets[SCORING, word])
        sets[_POOL, word] = sets[OPEN, word] & ~sets[FREE, word] & sets[SCORING, word]
    first = following(sets, _POOL, wide(-1))
    while first >= 0 and bound <= floor:
        bound += 1
        for word in range(sets.shape[1]):
            sets[_REST, word] = sets[_POOL, word]
        v = first
        while v >= 0:
            flip(sets, _POOL, v)
            for word in range(sets.shape[1]):
                sets[_REST, word] &= rows[np.uint32(v), word]
            v = following(sets, _REST, v)
        first = following(sets, _POOL, first)
    return bound


@borrowing
def absorb(piece: Piece, measure: Measure, k: int, node: Node) -> int:
    """Choose whoever is in every maximal core of the node. Returns how many, or -1 if it has none.

    Take vertices, open or out, that conflict with nothing open nor with each other, have k
    neighbours among themselves and the chosen, and have a path to the chosen. Added to any core of
    the node they give a core. So the open ones are in every maximal core, and if one is out, no
    core here is maximal. This is candidate retaining and early termination in one peeling.
    """
    sets, rows, csr = node.sets, piece.rows, piece.csr
    for word in range(sets.shape[1]):
        sets[_POOL, word] = sets[OPEN, word] & sets[FREE, word]
        sets[_REST, word] = sets[OPEN, word]
    v = following(sets, OUT, wide(-1)) if holds_all_rows(piece) else -1
    while v >= 0 and not stopped(node.stop):
        row = row_of(piece, measure, v, node.stop)
        against = 0
        for word in range(sets.shape[1]):
            against |= rows[row, word] & sets[_REST, word]
        if not against:
            flip(sets, _POOL, v)
            flip(sets, _REST, v)
        v = following(sets, OUT, v)
    for word in range(sets.shape[1]):
        sets[_WITHIN, word] = sets[_POOL, word] | sets[CHOSEN, word]
    _peel(csr, k, node)
    _keep_reachable(csr, node)

    joined = outsiders = anyone_out = 0
    for word in range(sets.shape[1]):
        joined += popcount(sets[_POOL, word])
        outsiders |= sets[_POOL, word] & sets[OUT, word]
        anyone_out |= sets[OUT, word]
    if outsiders:
        return -1
    v = following(sets, _POOL, wide(-1)) if anyone_out else -1
    while v >= 0 and not stopped(node.stop):
        row = row_of(piece, measure, v, node.stop)
        for word in range(sets.shape[1]):
            sets[OUT, word] &= ~rows[row, word]
        v = following(sets, _POOL, v)
    for word in range(sets.shape[1]):
        sets[OPEN, word] &= ~sets[_POOL, word]
        sets[CHOSEN, word] |= sets[_POOL, word]
        sets[LOOSE, word] |= sets[_POOL, word]
    _settle_chosen(csr, k, node)
    return joined


@inlined
def _settle_chosen(csr: Csr, k: int, node: Node) -> None:
    """Bring NEEDY and LOOSE up to date."""
    sets = node.sets
    for word in range(sets.shape[1]):
        sets[_REST, word] = sets[LOOSE, word]
        sets[_WITHIN, word] = sets[CHOSEN, word] & ~sets[LOOSE, word]
    _reach(csr, node)
    for word in range(sets.shape[1]):
        sets[LOOSE, word] = sets[_REST, word]
    v = following(sets, NEEDY, wide(-1))
    while v >= 0:
        count = 0
        for slot in range(np.uint32(csr.indptr[v]), np.uint32(csr.indptr[v + 1])):
            count += has(sets, CHOSEN, csr.indices[slot])
        if count >= k:
            flip(sets, NEEDY, v)
        v = following(sets, NEEDY, v)

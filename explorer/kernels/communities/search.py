"""The search for maximal (k,r)-cores in a piece (Zhang, Lin, Zhang, Qin and Zhang, 2019).

From each seed it branches on a vertex that has a conflict: chosen, or set aside. When none is
left, the chosen vertices are a core. It is reported only after a trial, the same search among the
vertices set aside, has failed to extend it, so whatever is reported is maximal even if the search
is then stopped. With a floor, branches that cannot reach that score are cut.

There is no recursion. A branch logs the words of the node that changed since the last branch. A
vertex enters and leaves each set at most twice on the way down, so the log is linear in the piece.
The whole state lies in arrays, and a call resumes where the last one returned.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.bits import trailing_zeros
from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.communities.measures import Measure
from explorer.kernels.communities.pieces import Piece, holds_all_rows
from explorer.kernels.communities.pruning import (
    ALL_SETS,
    CHOSEN,
    FREE,
    LOOSE,
    NEEDY,
    NODE_SETS,
    OPEN,
    OUT,
    SCORING,
    Node,
    absorb,
    best_score,
    choose,
    colour_bound,
    count_conflicts,
    prune_open,
    prune_out,
)
from explorer.kernels.communities.seeds import Seeds
from explorer.kernels.communities.sets import flip, following, has

COUNTERS = ("nodes", "infeasible", "cut_by_bounds", "ended_early", "not_maximal")
_NODES, _INFEASIBLE, _CUT, _ENDED_EARLY, _NOT_MAXIMAL = range(5)
SEEDS_BEGUN, _DEPTH, _LOGGED, _TRIAL, FINISHED = range(5, 10)

# What to do on coming back to a branch. `_examine` returns one of the first three, or why not.
_THEN_CHOOSE, _THEN_SET_ASIDE, _THEN_REPORT = range(10, 13)


class Walk(NamedTuple):
    """Where a search stands."""

    node: Node
    saved: np.ndarray
    """The node at the latest branch."""
    log: np.ndarray
    branches: np.ndarray
    state: np.ndarray
    """`COUNTERS`, then the places named above. The trial is the depth at which it began, or 0."""


class Goal(NamedTuple):
    """Cores must score above ``floor``, or equal it and come before ``rival`` in vertex order."""

    floor: int
    rival: np.ndarray


def new_walk(scoring: np.ndarray, stop: np.ndarray) -> Walk:
    """``scoring`` marks the vertices of the piece that count towards a core's score."""
    n = len(scoring)
    sets = np.zeros((ALL_SETS, (n + 63) // 64), np.int64)
    packed = np.packbits(scoring, bitorder="little")
    sets[SCORING].view(np.uint8)[: len(packed)] = packed
    return Walk(
        Node(sets, np.zeros(n, np.int32), np.empty(n + 1, np.int32), stop),
        np.zeros_like(sets[:NODE_SETS]),
        np.empty((4 * NODE_SETS * n, 2), np.int64),
        np.empty((2 * n + 1, 3), np.int64),
        np.zeros(FINISHED + 1, np.int64),
    )


@borrowing
def advance(
    piece: Piece,
    measure: Measure,
    k: int,
    seeds: Seeds,
    goal: Goal,
    walk: Walk,
    most_nodes: int,
    members: np.ndarray,
    bounds: np.ndarray,
) -> int:
    """Search on until the end, ``most_nodes`` more nodes, or a lack of room for another core.

    Returns the number of cores found. Core i is ``members[bounds[i]:bounds[i + 1]]``, ascending and
    in the numbers of the whole graph.
    """
    node, state = walk.node, walk.state
    sets = node.sets
    found = bounds[0] = 0
    last_node = state[_NODES] + most_nodes
    while state[_NODES] < last_node and not stopped(node.stop):
        if state[_DEPTH]:
            vertex, step = _back_up(walk)
            if step == _THEN_REPORT:
                end = bounds[found]
                for word in range(sets.shape[1]):
                    bits = sets[CHOSEN, word]
                    while bits:
                        members[end] = piece.vertices[64 * word + trailing_zeros(bits)]
                        bits &= bits - 1
                        end += 1
                found += 1
                bounds[found] = end
                if found + 1 == len(bounds) or end + len(piece.vertices) > len(members):
                    break
                continue
            _take(piece, measure, node, vertex, step == _THEN_CHOOSE)
        elif not _plant(piece, measure, k, seeds, goal.floor, walk):
            state[FINISHED] = 1
            break
        _dive(piece, measure, k, goal, walk)
    return found


@borrowing
def _plant(piece: Piece, measure: Measure, k: int, seeds: Seeds, floor: int, walk: Walk) -> bool:
    """Set up the root of the next seed that may reach the floor. False if there is none."""
    node, state, rank = walk.node, walk.state, seeds.rank
    sets = node.sets
    while state[SEEDS_BEGUN] < len(seeds.vertices) and not stopped(node.stop):
        i = state[SEEDS_BEGUN]
        state[SEEDS_BEGUN] += 1
        if seeds.limits[i] < floor:
            continue
        seed = wide(seeds.vertices[i])
        turn = rank[seed]
        for word in range(sets.shape[1]):
            earlier = later = 0
            for bit in range(min(64, len(rank) - 64 * word)):
                earlier |= wide(rank[np.uint64(64 * word + bit)] < turn) << bit
                later |= wide(rank[np.uint64(64 * word + bit)] >= turn) << bit
            for which in range(NODE_SETS):
                sets[which, word] = 0
            sets[OUT, word], sets[OPEN, word] = earlier, later
        choose(piece, measure, node, seed)
        flip(sets, LOOSE, seed)
        score = best_score(sets) if prune_open(piece.csr, k, node) else -1
        seeds.limits[i] = min(seeds.limits[i], score)
        if score >= floor:
            prune_out(piece.csr, k, node)
            return True
        state[_NODES] += 1
        state[_INFEASIBLE if score < 0 else _CUT] += 1
    return False


@borrowing
def _dive(piece: Piece, measure: Measure, k: int, goal: Goal, walk: Walk) -> None:
    """Go down first branches until a node has nothing more to give."""
    node, state = walk.node, walk.state
    sets = node.sets
    while not stopped(node.stop):
        state[_NODES] += 1
        outcome, vertex = _examine(piece, measure, k, goal, node, state[_TRIAL] > 0)
        if outcome < _THEN_CHOOSE:
            state[outcome] += 1
            while outcome == _NOT_MAXIMAL and state[_TRIAL]:
                _back_up(walk)
            return
        _branch(walk, vertex, outcome)
        if outcome == _THEN_REPORT:
            state[_TRIAL] = state[_DEPTH]
            if following(sets, OUT, wide(-1)) < 0:
                return
            for word in range(sets.shape[1]):
                sets[OPEN, word] = sets[OUT, word]
                sets[OUT, word] = sets[FREE, word] = sets[NEEDY, word] = sets[LOOSE, word] = 0
        else:
            _take(piece, measure, node, vertex, outcome == _THEN_SET_ASIDE)


@borrowing
def _examine(
    piece: Piece, measure: Measure, k: int, goal: Goal, node: Node, in_trial: bool
) -> tuple[int, int]:
    """Prune the node. Returns a counter if that ends it, or else how to branch and on whom."""
    sets = node.sets
    floor = 0 if in_trial else goal.floor
    vertex, removed, bound = -1, True, 0
    while removed:
        if not prune_open(piece.csr, k, node):
            return _INFEASIBLE, -1
        bound = best_score(sets)
        if bound < floor:
            return _CUT, -1
        vertex, removed = count_conflicts(piece, measure, node, floor)
    if stopped(node.stop):
        return _CUT, -1
    if in_trial:
        for word in range(sets.shape[1]):
            sets[OUT, word] = 0
        if vertex < 0:
            # Without anyone open, someone may still have been chosen during the trial.
            grown = following(sets, OPEN, wide(-1)) >= 0 or following(sets, NEEDY, wide(-1)) >= 0
            return (_NOT_MAXIMAL if grown else _INFEASIBLE), -1
        return _THEN_SET_ASIDE, vertex
    if floor and holds_all_rows(piece):
        bound = colour_bound(piece, node, floor)
    if floor and (bound < floor or (bound == floor and not _may_precede(piece, sets, goal.rival))):
        return _CUT, -1
    if absorb(piece, measure, k, node) < 0:
        return _ENDED_EARLY, -1
    if vertex < 0:
        return _THEN_REPORT, -1
    if floor and bound == floor:
        # Only a tie can be won here. Going by vertex order meets its winner first.
        return _THEN_SET_ASIDE, following(sets, OPEN, wide(-1))
    return (_THEN_CHOOSE if floor and holds_all_rows(piece) else _THEN_SET_ASIDE), vertex


@inlined
def _may_precede(piece: Piece, sets: np.ndarray, rival: np.ndarray) -> bool:
    """Whether the first difference between the node and the rival is a vertex of the node."""
    i = 0
    for v in range(len(piece.vertices)):
        if has(sets, CHOSEN, v) | has(sets, OPEN, v):
            if i == len(rival) or piece.vertices[v] != rival[i]:
                return i == len(rival) or piece.vertices[v] < rival[i]
            i += 1
    return False


@inlined
def _take(piece: Piece, measure: Measure, node: Node, vertex: int, chosen: bool) -> None:
    if chosen:
        choose(piece, measure, node, vertex)
    else:
        flip(node.sets, OPEN, vertex)
        flip(node.sets, OUT, vertex)


@inlined
def _branch(walk: Walk, vertex: int, step: int) -> None:
    sets, saved, log, state = walk.node.sets, walk.saved, walk.log, walk.state
    depth, logged = state[_DEPTH], state[_LOGGED]
    walk.branches[depth, 0], walk.branches[depth, 1], walk.branches[depth, 2] = vertex, step, logged
    for word in range(sets.shape[1]):
        for which in range(NODE_SETS):
            if depth and saved[which, word] != sets[which, word]:
                log[logged, 0], log[logged, 1] = 8 * word + which, saved[which, word]
                logged += 1
            saved[which, word] = sets[which, word]
    state[_DEPTH], state[_LOGGED] = depth + 1, logged


@borrowing
def _back_up(walk: Walk) -> tuple[int, int]:
    """Restore the node of the latest branch, forget the branch, and say what it had left to do."""
    sets, saved, log, state = walk.node.sets, walk.saved, walk.log, walk.state
    for which in range(NODE_SETS):
        for word in range(sets.shape[1]):
            sets[which, word] = saved[which, word]
    if state[_TRIAL] == state[_DEPTH]:
        state[_TRIAL] = 0
    depth = state[_DEPTH] - 1
    for i in range(walk.branches[depth, 2], state[_LOGGED]):
        saved[log[i, 0] & 7, log[i, 0] >> 3] = log[i, 1]
    state[_DEPTH], state[_LOGGED] = depth, walk.branches[depth, 2]
    return walk.branches[depth, 0], walk.branches[depth, 1]

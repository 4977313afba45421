"""Best-first search over partial solutions, in bounded memory, a slice of work at a time.

A node splits into "this vertex is in" and "this vertex is out", so every valid group agrees with
one leaf, and the least bound on the frontier is a bound on the optimum. A node stores only its
parent and its decision; the search moves between nodes by undoing back to their common ancestor.

When no more nodes fit, the best leaf is searched depth first for a group as small as its bound,
and goes back on the frontier with the least bound that was passed over (iterative deepening).
It stays on the frontier meanwhile, so the least bound there is true at every moment.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, kernel, wide
from explorer.kernels.smallest.partial import IN, OUT, TRAIL, WORK, Partial, assess, decide, undo

NODES, FRONTIER, DEPTH, DIVE_FROM, PASSED_OVER, ASSESSED, PRUNED, DIVES = range(8)
"""The cells of `Tree.tally`. `DIVE_FROM` is the depth of the leaf that is dived into, or -1."""

_NEVER = 2**31 - 1
_PRICE_STEPS = 8


class Tree(NamedTuple):
    parent: np.ndarray
    decision: np.ndarray
    """A vertex that is in, or the complement of one that is out."""
    frontier: np.ndarray
    """A heap by bound, then the newest first, which keeps successive nodes close together."""
    path: np.ndarray
    """The decisions that ``partial`` holds now."""
    marks: np.ndarray
    """The length of the trail before each of them."""
    route: np.ndarray
    tally: np.ndarray


def new_tree(n: int, most_nodes: int, root_bound: int) -> Tree:
    frontier = np.empty(most_nodes, np.int64)
    frontier[0] = root_bound << 32 | _NEVER
    tally = np.zeros(8, np.int64)
    tally[[NODES, FRONTIER, DIVE_FROM]] = 1, 1, -1
    parent, decision = np.empty((2, most_nodes), np.int32)
    path, marks, route = np.empty((3, n + 1), np.int32)
    return Tree(parent, decision, frontier, path, marks, route, tally)


def least_bound(tree: Tree) -> int:
    return int(tree.frontier[0] >> 32) if tree.tally[FRONTIER] else _NEVER


@borrowing
def _descend(csr: Csr, partial: Partial, tree: Tree, k: int, decision: int) -> bool:
    depth = tree.tally[DEPTH]
    tree.path[depth], tree.marks[depth] = decision, partial.tally[TRAIL]
    tree.tally[DEPTH] += 1
    return decide(csr, partial, k, max(decision, ~decision), wide(IN if decision >= 0 else OUT))


@borrowing
def _move_to(csr: Csr, partial: Partial, tree: Tree, k: int, node: int) -> bool:
    """Only a leaf's last decision can fail, and that one is always made afresh."""
    depth = 0
    while node:
        tree.route[depth] = tree.decision[node]
        node = tree.parent[node]
        depth += 1
    kept = 0
    while (
        kept < min(depth - 1, tree.tally[DEPTH]) and tree.path[kept] == tree.route[depth - 1 - kept]
    ):
        kept += 1
    if kept < tree.tally[DEPTH]:
        undo(csr, partial, wide(tree.marks[kept]))
        tree.tally[DEPTH] = kept
    possible = True
    for position in range(depth - 1 - kept, -1, -1):
        possible = _descend(csr, partial, tree, k, wide(tree.route[position]))
    return possible


@borrowing
def _next_in_dive(csr: Csr, partial: Partial, tree: Tree, k: int) -> bool:
    """Go to the next branch of the dive that is possible. False if there is none."""
    while tree.tally[DEPTH] > tree.tally[DIVE_FROM]:
        tree.tally[DEPTH] -= 1
        decision = wide(tree.path[tree.tally[DEPTH]])
        undo(csr, partial, wide(tree.marks[tree.tally[DEPTH]]))
        if decision >= 0 and _descend(csr, partial, tree, k, ~decision):
            return True
    return False


@kernel
def advance(
    csr: Csr,
    partial: Partial,
    tree: Tree,
    k: int,
    bounds: int,
    upper: int,
    goal: int,
    work: int,
    stop: np.ndarray,
) -> bool:
    """Work until the least bound is ``goal``. True if ``partial`` is a group under ``upper``."""
    tally = tree.tally
    until = partial.tally[WORK] + work
    while tally[FRONTIER] and partial.tally[WORK] < until and not stopped(stop):
        key, node = tree.frontier[0] >> 32, _NEVER - heap_item(tree.frontier[0])
        if key >= goal:
            break
        bound, vertex = _NEVER, -1
        if tally[DIVE_FROM] >= 0 or _move_to(csr, partial, tree, k, node):
            bound, vertex = assess(csr, partial, k, bounds, wide(_PRICE_STEPS), goal)
        tally[ASSESSED] += 1
        tally[PRUNED] += bound >= goal
        if vertex < 0 and bound < upper:
            return True  # The node is met again, and dropped, once ``upper`` has come down.

        if tally[DIVE_FROM] < 0 and tally[NODES] + 2 > len(tree.parent):
            tally[DIVE_FROM], tally[PASSED_OVER] = tally[DEPTH], _NEVER
            tally[DIVES] += 1
        is_diving = tally[DIVE_FROM] >= 0
        if is_diving:
            if bound <= key:
                _descend(csr, partial, tree, k, vertex)  # Taking a vertex in never fails.
                continue
            tally[PASSED_OVER] = min(tally[PASSED_OVER], bound)
            if _next_in_dive(csr, partial, tree, k):
                continue
            bound, tally[DIVE_FROM] = tally[PASSED_OVER], -1

        heap_pop(tree.frontier, tally[FRONTIER])
        tally[FRONTIER] -= 1
        if bound >= upper:
            continue
        if is_diving or bound >= goal:
            entry = heap_key(bound, _NEVER - node)
            tally[FRONTIER] = heap_push(tree.frontier, tally[FRONTIER], entry)
            continue
        for decision in (~vertex, vertex):
            tree.parent[tally[NODES]], tree.decision[tally[NODES]] = node, decision
            entry = heap_key(max(bound, key), _NEVER - tally[NODES])
            tally[FRONTIER] = heap_push(tree.frontier, tally[FRONTIER], entry)
            tally[NODES] += 1
    return False

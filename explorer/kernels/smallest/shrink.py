"""Local search by removal and repair, which suits a group that is a sprawl of cliques.

`trim` removes what is not needed. `rebuild` tears a hole, fills it in another way and trims around
it, and takes the move back if the group grew. A move costs only the rows that it touches.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.csr import Csr, neighbours
from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.common.rng import any_scale, below
from explorer.kernels.smallest.group import SIZE, WORK, Group, join, leave
from explorer.kernels.smallest.grow import GrowthRule, best_neighbour

_SUSPECTS, _CHANGES = range(2)
_WAITING, _NEEDED = 1, 2
_MOST_CLIQUES = 16
"""A move tears out, adds or trims up to this many cliques of k+1 at a time."""


class Workspace(NamedTuple):
    """Scratch space."""

    suspects: np.ndarray
    """Members that may be short of neighbours, or may not be needed."""
    verdict: np.ndarray
    """`_WAITING` or `_NEEDED` for a suspect, and 0 between calls."""
    going: np.ndarray
    is_going: np.ndarray
    changes: np.ndarray
    """Who joined or left in this move. Nobody leaves more than twice or joins more than once."""
    tally: np.ndarray


def new_workspace(n: int) -> Workspace:
    suspects, verdict, going, is_going = np.zeros((4, n), np.int32)
    changes = np.empty(3 * n, np.int32)
    return Workspace(suspects, verdict, going, is_going, changes, np.zeros(2, np.int64))


@borrowing
def _suspect_neighbours(csr: Csr, group: Group, workspace: Workspace, vertex: int) -> None:
    for u in neighbours(csr, vertex):
        if group.place[u] and not workspace.verdict[u]:
            workspace.verdict[u], workspace.suspects[workspace.tally[_SUSPECTS]] = _WAITING, u
            workspace.tally[_SUSPECTS] += 1


@borrowing
def _toggle(csr: Csr, group: Group, vertex: int) -> None:
    if group.place[vertex]:
        leave(csr, group, vertex)
    else:
        join(csr, group, vertex)


@borrowing
def _remove(
    csr: Csr, group: Group, workspace: Workspace, k: int, first: int, most: int, force: int
) -> None:
    """Remove ``first`` with all who then fall short, if they are at most ``most`` and can all go.

    With ``force``, remove as many of them as may be, and leave the rest short.
    """
    going, is_going, place, inside = workspace.going, workspace.is_going, group.place, group.inside
    going[0], is_going[first] = first, 1
    gone, end, fails = 0, 1, False
    while gone < end and not fails:
        v = wide(going[gone])
        gone += 1
        leave(csr, group, v)
        for u in neighbours(csr, v):
            if place[u] and inside[u] < k and not is_going[u]:
                if group.is_query[u] or workspace.verdict[u] == _NEEDED or end == most:
                    fails = not force
                else:
                    going[end], is_going[u] = u, 1
                    end += 1
    group.tally[WORK] += 40 * gone
    for i in range(end):
        v = wide(going[i])
        is_going[v] = 0
        if not fails:
            workspace.changes[workspace.tally[_CHANGES]] = v
            workspace.tally[_CHANGES] += 1
            _suspect_neighbours(csr, group, workspace, v)
        elif i < gone:
            join(csr, group, v)
    if fails:
        workspace.verdict[first] = _NEEDED


@borrowing
def _try_suspects(
    csr: Csr, group: Group, workspace: Workspace, k: int, most: int, stop: np.ndarray
) -> None:
    """A member that cannot go stays so as the group shrinks, so a cascade to it ends there."""
    position = 0
    while position < workspace.tally[_SUSPECTS] and not stopped(stop):
        v = wide(workspace.suspects[position])
        position += 1
        if group.place[v] and not group.is_query[v]:
            _remove(csr, group, workspace, k, v, most, wide(False))


@borrowing
def _tidy(workspace: Workspace) -> None:
    for v in workspace.suspects[: workspace.tally[_SUSPECTS]]:
        workspace.verdict[v] = 0
    workspace.tally[_SUSPECTS] = workspace.tally[_CHANGES] = 0


@borrowing
def trim(csr: Csr, group: Group, workspace: Workspace, k: int, most: int, stop: np.ndarray) -> None:
    """Remove each member, the newest first, that takes no query vertex with it and under ``most``.

    With no such limit, no part of the result is a valid group.
    """
    size = workspace.tally[_SUSPECTS] = group.tally[SIZE]
    for position in range(size):
        v = workspace.suspects[position] = group.members[size - 1 - position]
        workspace.verdict[v] = _WAITING
    _try_suspects(csr, group, workspace, k, most, stop)
    _tidy(workspace)


@borrowing
def peel(csr: Csr, group: Group, workspace: Workspace, k: int) -> None:
    """Keep the k-core of any members."""
    going, end = workspace.going, 0
    for v in group.members[: group.tally[SIZE]]:
        if group.inside[v] < k:
            going[end] = v
            end += 1
    while end:
        end -= 1
        v = wide(going[end])
        leave(csr, group, v)
        for u in neighbours(csr, v):
            if group.place[u] and group.inside[u] == k - 1:
                going[end] = u
                end += 1


@borrowing
def _repair(
    csr: Csr,
    group: Group,
    workspace: Workspace,
    k: int,
    growth_rule: GrowthRule,
    torn: int,
    most: int,
) -> bool:
    """Fill what the suspects lack, without ``torn`` if possible. False at ``most`` members."""
    position = 0
    while position < workspace.tally[_SUSPECTS]:
        v = wide(workspace.suspects[position])
        if not group.place[v] or group.inside[v] >= k:
            position += 1
            continue
        if group.tally[SIZE] >= most:
            return False
        u = best_neighbour(csr, group, k, growth_rule, v, torn)
        join(csr, group, u)
        workspace.changes[workspace.tally[_CHANGES]] = u
        workspace.tally[_CHANGES] += 1
        if not workspace.verdict[u]:
            workspace.verdict[u], workspace.suspects[workspace.tally[_SUSPECTS]] = _WAITING, u
            workspace.tally[_SUSPECTS] += 1
    return True


@borrowing
def rebuild(
    csr: Csr,
    group: Group,
    workspace: Workspace,
    k: int,
    growth_rule: GrowthRule,
    work: int,
    stop: np.ndarray,
) -> None:
    """Make moves of every scale until ``work`` is spent. The group stays valid and never grows."""
    until = group.tally[WORK] + work
    while group.tally[WORK] < until and not stopped(stop):
        group.tally[WORK] += 100
        size = group.tally[SIZE]
        torn = wide(group.members[below(group.rng, size)])
        if group.is_query[torn]:
            continue
        reach = (k + 1) * (1 + any_scale(group.rng, min(size // (k + 1), _MOST_CLIQUES)))
        _remove(csr, group, workspace, k, torn, any_scale(group.rng, reach), wide(True))
        first_added = workspace.tally[_CHANGES]
        is_valid = _repair(csr, group, workspace, k, growth_rule, torn, size + reach)
        if is_valid:
            for v in workspace.changes[first_added : workspace.tally[_CHANGES]]:
                _suspect_neighbours(csr, group, workspace, wide(v))
            _try_suspects(csr, group, workspace, k, reach, stop)
        if not is_valid or group.tally[SIZE] > size:
            for position in range(workspace.tally[_CHANGES] - 1, -1, -1):
                _toggle(csr, group, wide(workspace.changes[position]))
        _tidy(workspace)

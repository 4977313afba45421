"""Anchors and their followers on the residual graph, changed in place and with undo.

The residual graph is what lies outside the core. Its first vertices are the candidate followers,
each of whom needs some more support than the core gives it. The others can only be anchors.

A vertex that is in, as anchor or follower, adds its support to the slack of each neighbour who is a
candidate follower, and slack starts at minus the need. The followers are exactly the vertices whose
slack is not negative: an anchor that reaches 0 is freed, and an outsider that reaches 0 joins. So a
cascade reads nothing but slack. Followers who hold each other up are not found that way, but by
`join_all`.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import borrowing, inlined, wide
from explorer.kernels.core.support import Amounts, Weights, at, beyond_reach, slots, topples, total

OUT, FOLLOWER, ANCHOR = 0, 1, 2
GAIN, SPENT, ANCHORS, CHANGED, WORK = 0, 1, 2, 3, 4
"""Positions in `State.totals`. Work is counted in neighbours visited."""
_ANY_LOSS = 2**62
_UNCHANGED = -1


class Residual(NamedTuple):
    indptr: np.ndarray
    split: np.ndarray
    """Where the candidate followers end in each row. Only their own rows hold any others."""
    indices: np.ndarray
    weights: Weights
    values: Amounts
    need: np.ndarray
    """Beyond reach for a vertex that cannot follow."""
    slack_among_candidates: np.ndarray
    """The slack of each candidate follower if all the others were in."""
    price: np.ndarray
    """int64: the cost in small whole units, so that sums do not drift."""
    budget: int
    candidate_followers: int


class State(NamedTuple):
    role: np.ndarray
    slack: np.ndarray
    anchors: np.ndarray
    place: np.ndarray
    """Where each anchor stands in ``anchors``."""
    changed: np.ndarray
    role_before: np.ndarray
    """The role at the last `commit`, for the vertices in ``changed``."""
    queue: np.ndarray
    spare: np.ndarray
    totals: np.ndarray


def new_state(residual: Residual) -> State:
    n = len(residual.need)
    return State(
        np.zeros(n, np.int8),
        -residual.need,
        np.empty(n, np.int32),
        np.empty(n, np.int32),
        np.empty(n, np.int32),
        np.full(n, _UNCHANGED, np.int8),
        np.empty(n + 1, np.int32),
        np.empty_like(residual.need),
        np.zeros(5, np.int64),
    )


@inlined
def ties_to_spare(residual: Residual, state: State, vertex: int) -> int:
    """Slack in the vertex's heaviest ties. If negative, the fewest neighbours that it lacks."""
    return wide(state.slack[vertex]) // at(residual.weights.heaviest, vertex)


@borrowing
def assign(residual: Residual, state: State, vertex: int, role: int) -> None:
    """Change a role and the totals, but no slack."""
    totals, old = state.totals, state.role[vertex]
    if state.role_before[vertex] == _UNCHANGED:
        state.role_before[vertex] = old
        state.changed[totals[CHANGED]] = vertex
        totals[CHANGED] += 1
    state.role[vertex] = role
    totals[GAIN] += (wide(role == FOLLOWER) - wide(old == FOLLOWER)) * at(residual.values, vertex)
    if old == ANCHOR:
        totals[SPENT] -= residual.price[vertex]
        totals[ANCHORS] -= 1
        last = state.anchors[totals[ANCHORS]]
        state.anchors[state.place[vertex]] = last
        state.place[last] = state.place[vertex]
    if role == ANCHOR:
        totals[SPENT] += residual.price[vertex]
        state.anchors[totals[ANCHORS]] = vertex
        state.place[vertex] = totals[ANCHORS]
        totals[ANCHORS] += 1


@borrowing
def shift(residual: Residual, slack: np.ndarray, vertex: int, change: int) -> int:
    """Add or take a vertex's support, and return how many candidate followers that reached."""
    for slot in slots(residual.indptr[vertex], residual.split[vertex]):
        slack[np.uint32(residual.indices[slot])] += change * at(residual.weights.gives, slot)
    return residual.split[vertex] - residual.indptr[vertex]


@borrowing
def enter(residual: Residual, state: State, vertex: int) -> None:
    """Anchor an outsider, and let in or free whoever then has enough support."""
    slack, queue = state.slack, state.queue
    assign(residual, state, vertex, wide(ANCHOR))
    queue[0] = vertex
    head, end = 0, 1
    while head < end:
        v = queue[head]
        head += 1
        state.totals[WORK] += residual.split[v] - residual.indptr[v] + 8
        for slot in slots(residual.indptr[v], residual.split[v]):
            u = np.uint32(residual.indices[slot])
            support = at(residual.weights.gives, slot)
            slack[u] += support
            if topples(slack[u], support):
                queue[end] = u
                end += state.role[u] == OUT
                assign(residual, state, wide(u), wide(FOLLOWER))


@borrowing
def _cascade(
    residual: Residual, state: State, slack: np.ndarray, end: int, most: int
) -> tuple[int, int]:
    """Take out those queued and whoever then falls, until those are worth more than ``most``.

    Returns how many were taken out, and what all who fell are worth.
    """
    queue = state.queue
    head = lost = 0
    while head < end and lost <= most:
        v, old_end = queue[head], end
        head += 1
        state.totals[WORK] += residual.split[v] - residual.indptr[v] + 8
        for slot in slots(residual.indptr[v], residual.split[v]):
            u = np.uint32(residual.indices[slot])
            had, support = slack[u], at(residual.weights.gives, slot)
            slack[u] = had - support
            queue[np.uint32(end)] = u
            end += topples(had, support)
        lost += total(residual.values, queue, old_end, end)
    return head, lost


@borrowing
def loss(residual: Residual, state: State, anchor: int, most: int) -> int:
    """The gain that would leave with an anchor: exact up to ``most``, and else too little."""
    state.queue[0] = anchor
    taken, lost = _cascade(residual, state, state.slack, wide(1), most)
    for i in range(taken):
        state.totals[WORK] += shift(residual, state.slack, wide(state.queue[i]), wide(1))
    return lost


@borrowing
def leave(residual: Residual, state: State, anchor: int) -> int:
    """Drop an anchor. It and those who leave with it are first in the queue; returns how many."""
    state.queue[0] = anchor
    count, _ = _cascade(residual, state, state.slack, wide(1), wide(_ANY_LOSS))
    for i in range(count):
        assign(residual, state, wide(state.queue[i]), wide(OUT))
    return count


@borrowing
def join_all(residual: Residual, state: State) -> None:
    """Let in every follower of the present anchors, by peeling all the candidate followers."""
    spare = state.spare
    for v in range(residual.candidate_followers):
        spare[v] = residual.slack_among_candidates[v]
    for i in range(state.totals[ANCHORS]):
        anchor = wide(state.anchors[i])
        if anchor < residual.candidate_followers:
            spare[anchor] = beyond_reach(residual.weights.gives)
        else:
            shift(residual, spare, anchor, wide(1))
    end = 0
    for v in range(residual.candidate_followers):
        state.queue[end] = v
        end += spare[v] < 0
    _cascade(residual, state, spare, end, wide(_ANY_LOSS))
    for v in range(residual.candidate_followers):
        if spare[v] >= 0 and state.role[v] == OUT:
            enter(residual, state, v)


@borrowing
def commit(state: State) -> None:
    for i in range(state.totals[CHANGED]):
        state.role_before[state.changed[i]] = _UNCHANGED
    state.totals[CHANGED] = 0


@borrowing
def undo(residual: Residual, state: State) -> None:
    """Return to the last `commit`. A vertex that came and went again costs nothing."""
    for i in range(state.totals[CHANGED]):
        v = wide(state.changed[i])
        before = wide(state.role_before[v])
        if (before == OUT) != (state.role[v] == OUT):
            change = wide(-1 if before == OUT else 1)
            state.totals[WORK] += shift(residual, state.slack, v, change)
        assign(residual, state, v, before)
    commit(state)


@borrowing
def load(residual: Residual, state: State, anchors: np.ndarray) -> None:
    """Add anchors, with all their followers."""
    for i in range(len(anchors)):
        if state.role[anchors[i]] == OUT:
            enter(residual, state, wide(anchors[i]))
    join_all(residual, state)
    commit(state)


@borrowing
def drop_idle(residual: Residual, state: State) -> None:
    """Drop anchors whose loss costs no gain. One pass is enough, as slack only falls."""
    for i in range(state.totals[ANCHORS] - 1, -1, -1):
        anchor = wide(state.anchors[i])
        if loss(residual, state, anchor, wide(0)) == 0:
            leave(residual, state, anchor)


@borrowing
def list_regions(residual: Residual, state: State, members: np.ndarray, starts: np.ndarray) -> int:
    """List each connected group of followers with the anchors beside it; returns how many groups.

    An anchor can serve several groups, so ``members`` needs a place for each tie of a follower.
    """
    last_region = state.spare
    for v in range(len(last_region)):
        last_region[v] = -1
    count = end = 0
    for seed in range(residual.candidate_followers):
        if state.role[seed] != FOLLOWER or last_region[seed] >= 0:
            continue
        starts[count] = head = end
        members[end], last_region[seed] = seed, count
        end += 1
        while head < end:
            v = members[head]
            head += 1
            if state.role[v] == FOLLOWER:
                for slot in range(residual.indptr[v], residual.indptr[v + 1]):
                    u = residual.indices[slot]
                    if state.role[u] != OUT and last_region[u] != count:
                        members[end], last_region[u] = u, count
                        end += 1
        count += 1
    starts[count] = end
    return count

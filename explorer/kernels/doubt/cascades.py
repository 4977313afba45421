"""The core of one scenario, kept up to date as vertices are picked and released.

Those outside the core keep an order in which they could have been peeled. A vertex's slack is its
support from those later in that order, or inside, less its need. So it is negative outside, and
that proves that nobody outside can stay, whatever the weights and needs.

Leaving is a cascade, whose members go to the end of the order. Joining starts from one vertex,
which moves to the end and so supports those that were after it. Any whose slack reaches zero move
too, and so on. All others still have their proof, so only those who moved can join: they are put
inside, and peeled. This is order-based core maintenance (Zhang, Yu, Zhang and Qin, ICDE 2017)
without its heap. Anchoring and undoing a removal are joins; removing and releasing an anchor are
cascades.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.jit import borrowing, wide
from explorer.kernels.doubt.scenarios import Ties, is_present

INSIDE, SETTLED = 2**31 - 1, -1
"""The places of a vertex that stays, and of one that no pick can move in this scenario."""
LOGGED, WORK = 0, 1
"""The cells of `Log.totals`: the length of the log, and the slots visited so far."""


class Core(NamedTuple):
    """One scenario's state. A picked vertex neither leaves nor joins of its own accord."""

    scenario: int
    slack: np.ndarray
    place: np.ndarray
    picked: np.ndarray


class Log(NamedTuple):
    """Who left, who moved and from where, and each slack that was overwritten, for undoing."""

    left: np.ndarray
    moved: np.ndarray
    old_places: np.ndarray
    vertices: np.ndarray
    slacks: np.ndarray
    totals: np.ndarray


def new_log(ties: Ties) -> Log:
    n, slots = len(ties.indptr), len(ties.indices)
    entries = 2 * slots + n
    lists = (np.empty(size, np.int32) for size in (n, n, n, entries))
    return Log(*lists, np.empty(entries), np.zeros(2, np.int64))


@borrowing
def cascade(ties: Ties, core: Core, log: Log, count: int, clock: int, least: float) -> int:
    """Let the first ``count`` of ``log.left`` leave, and all whose slack then falls below
    ``least``. They take the places from ``clock`` on. Returns how many left."""
    logged, head = log.totals[LOGGED], 0
    while head < count:
        v = log.left[head]
        core.place[v] = clock + head
        head += 1
        log.totals[WORK] += ties.indptr[v + 1] - ties.indptr[v]
        for slot in range(np.uint32(ties.indptr[v]), np.uint32(ties.indptr[v + 1])):
            u = np.uint32(ties.indices[slot])
            present = is_present(ties.give_keys[slot], core.scenario, ties.limit)
            had = core.slack[u]
            now = had - ties.gives[slot] * (present & (core.place[u] == INSIDE))
            log.vertices[np.uint64(logged)], log.slacks[np.uint64(logged)] = u, had
            logged += now != had
            core.slack[u] = now
            if (now < least) & (had >= least) and not core.picked[u]:
                log.left[count] = u
                count += 1
    log.totals[LOGGED] = logged
    return count


@borrowing
def reach(ties: Ties, core: Core, log: Log, vertex: int) -> int:
    """Move ``vertex`` and all who may join with it to the end. Returns how many moved."""
    logged, head, count = log.totals[LOGGED], 0, 1
    log.moved[0] = vertex
    while head < count:
        v = log.moved[head]
        place = log.old_places[head] = core.place[v]
        head += 1
        log.totals[WORK] += ties.indptr[v + 1] - ties.indptr[v]
        for slot in range(np.uint32(ties.indptr[v]), np.uint32(ties.indptr[v + 1])):
            u = np.uint32(ties.indices[slot])
            present = is_present(ties.give_keys[slot], core.scenario, ties.limit)
            had = core.slack[u]
            now = had + ties.gives[slot] * (present & (core.place[u] > place))
            log.vertices[np.uint64(logged)], log.slacks[np.uint64(logged)] = u, had
            logged += now != had
            core.slack[u] = now
            if (now >= 0) & (had < 0) and not core.picked[u]:
                log.moved[count] = u
                count += 1
    log.totals[LOGGED] = logged
    return count


@borrowing
def admit(ties: Ties, core: Core, log: Log, moved: int, clock: int) -> int:
    """Put those who moved inside, and peel them. Returns how many left again."""
    for i in range(moved):
        core.place[log.moved[i]] = INSIDE
    short = wide(0)
    for i in range(moved):
        v, place, lost = log.moved[i], log.old_places[i], 0.0
        log.totals[WORK] += ties.indptr[v + 1] - ties.indptr[v]
        for slot in range(np.uint32(ties.indptr[v]), np.uint32(ties.indptr[v + 1])):
            other = core.place[np.uint32(ties.indices[slot])]
            present = is_present(ties.get_keys[slot], core.scenario, ties.limit)
            lost += ties.gets[slot] * (present & (other > place) & (other != INSIDE))
        log.vertices[log.totals[LOGGED]], log.slacks[log.totals[LOGGED]] = v, core.slack[v]
        log.totals[LOGGED] += 1
        core.slack[v] -= lost
        log.left[short] = v
        short += core.slack[v] < 0 and not core.picked[v]
    return cascade(ties, core, log, short, clock, 0.0)


@borrowing
def undo(core: Core, log: Log, moved: int, left: int) -> None:
    for i in range(log.totals[LOGGED] - 1, -1, -1):
        core.slack[np.uint32(log.vertices[i])] = log.slacks[i]
    for i in range(left):
        core.place[log.left[i]] = INSIDE
    for i in range(moved):
        core.place[log.moved[i]] = log.old_places[i]


@borrowing
def peel(ties: Ties, core: Core, log: Log, removes: bool, margins: np.ndarray) -> int:
    """Peel from everyone inside, and return the next free place. ``removes`` lets the picks go.

    ``margins`` descend to 0, and those who lack more than each go before the rest. The more they
    lack in their place, the fewer a later join has to move.
    """
    clock = count = wide(0)
    for margin in margins:
        for v in range(len(core.slack)):
            is_due = removes if core.picked[v] else core.slack[v] < -margin
            log.left[count] = v
            count += is_due & (core.place[v] == INSIDE)
        log.totals[LOGGED] = 0
        log.totals[WORK] += len(core.slack) // 2
        clock += cascade(ties, core, log, count, clock, -margin)
        count = wide(0)
    return clock


@borrowing
def refill(ties: Ties, core: Core, log: Log) -> None:
    """Put everyone back inside, ready for `peel`."""
    for v in range(len(core.slack)):
        place = core.place[v]
        if place != SETTLED and place != INSIDE:
            log.totals[WORK] += ties.indptr[v + 1] - ties.indptr[v]
            for slot in range(np.uint32(ties.indptr[v]), np.uint32(ties.indptr[v + 1])):
                u = np.uint32(ties.indices[slot])
                present = is_present(ties.give_keys[slot], core.scenario, ties.limit)
                core.slack[u] += ties.gives[slot] * (present & (core.place[u] > place))
    for v in range(len(core.slack)):
        if core.place[v] != SETTLED:
            core.place[v] = INSIDE

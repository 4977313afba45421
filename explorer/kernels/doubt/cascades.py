"""The core of one scenario, kept up to date as vertices are picked and released.

Those outside the core keep an order in which they could have been peeled. A vertex's slack is its
support from those later in that order, or inside, less its need. So it is negative outside, and
that proves that nobody outside can stay, whatever the weights and needs.

Leaving is a cascade, whose members go to the end of the order. Joining replays the peel from one
vertex that is held back, and visits only those whose support that changes. One whose slack has
reached zero by its turn is held back too, until it falls short again and takes a new place; those
still held at the end have joined. This is order-based core maintenance (Zhang, Yu, Zhang and Qin,
ICDE 2017) for any threshold rule. Anchoring and undoing a removal are joins; removing and releasing
an anchor are cascades.
"""

from typing import NamedTuple

import numpy as np

from explorer.kernels.common.atomics import stopped
from explorer.kernels.common.heap import heap_item, heap_key, heap_pop, heap_push
from explorer.kernels.common.jit import borrowing, slicing, wide
from explorer.kernels.doubt.scenarios import Needs, Ties, add_support, is_present, set_needs

INSIDE, SETTLED, _HELD = 2**62, -1, -2
"""The places of a vertex that stays, of one that no pick can move in this scenario, and of one held
back in a join. Any other place is the `heap_key` of a time and the vertex."""
_TICK = 8
"""The time between two who leave in turn, which keeps room for those who take a new place."""
_NOT_WAITING, _END = -2, -1
LOGGED, MOVED, CLOCK, WORK = range(4)
"""The cells of `Log.totals`: two lengths, the next free time, and the slots visited so far."""


class Core(NamedTuple):
    """One scenario's state. A picked vertex neither leaves nor joins of its own accord."""

    scenario: int
    slack: np.ndarray
    place: np.ndarray
    picked: np.ndarray


class Log(NamedTuple):
    """Who moved and from where, and each slack that was overwritten; then room to work in.

    In a join, those in ``heap`` wait for their turn, each with a linked list of who counts on it.
    """

    moved: np.ndarray
    old_places: np.ndarray
    vertices: np.ndarray
    slacks: np.ndarray
    totals: np.ndarray
    slots: np.ndarray
    heap: np.ndarray
    first_link: np.ndarray
    links: np.ndarray


def new_log(ties: Ties) -> Log:
    n, slots = len(ties.indptr), len(ties.indices)
    return Log(
        moved=np.empty(n, np.int32),
        old_places=np.empty(n, np.int64),
        vertices=np.empty(3 * slots + n, np.int32),
        slacks=np.empty(3 * slots + n, np.int64),
        totals=np.zeros(4, np.int64),
        slots=np.empty(n, np.uint32),
        heap=np.empty(n, np.int64),
        first_link=np.full(n, _NOT_WAITING, np.int32),
        links=np.empty((slots, 3), np.int32),
    )


# These helpers are pasted into their callers: passing the tuples would cost more than they do.


@slicing
def _later(ties: Ties, core: Core, log: Log, v: int, after: int, also: int) -> np.ndarray:
    """The slots of ``v`` to those placed after ``after`` or at ``also``. It has no branch, as
    which neighbours pass is close to random."""
    count = 0
    for slot in range(np.uint32(ties.indptr[v]), np.uint32(ties.indptr[v + 1])):
        place = core.place[np.uint32(ties.indices[slot])]
        log.slots[np.uint32(count)] = slot
        count += (place > after) | (place == also)
    log.totals[WORK] += ties.indptr[v + 1] - ties.indptr[v] + 2 * count + 8
    return log.slots[:count]


@slicing
def _add(core: Core, log: Log, u: int, amount: int) -> bool:
    """Change a slack, and tell whether that changed its sign."""
    had, entry = core.slack[np.uint32(u)], np.uint64(log.totals[LOGGED])
    log.vertices[entry], log.slacks[entry] = u, had
    log.totals[LOGGED] += 1
    core.slack[np.uint32(u)] = had + amount
    return bool((had < 0) != (had + amount < 0))


@slicing
def _given(ties: Ties, core: Core, slot: int) -> int:
    return ties.gives[slot] * is_present(ties.give_keys[slot], core.scenario, ties.limit)


@slicing
def _got(ties: Ties, core: Core, slot: int) -> int:
    return ties.gets[slot] * is_present(ties.get_keys[slot], core.scenario, ties.limit)


@borrowing
def cascade(ties: Ties, core: Core, log: Log, count: int, least: int) -> None:
    """The first ``count`` of ``log.moved`` leave, and all whose slack falls below ``least``."""
    head = 0
    while head < count:
        v = log.moved[head]
        log.old_places[head], core.place[v] = INSIDE, heap_key(log.totals[CLOCK], v)
        log.totals[CLOCK] += _TICK
        head += 1
        for slot in _later(ties, core, log, v, INSIDE, INSIDE):
            u = ties.indices[slot]
            was_enough = core.slack[u] >= least
            _add(core, log, u, -_given(ties, core, slot))
            if was_enough & (core.slack[u] < least) and not core.picked[u]:
                log.moved[count] = u
                count += 1
    log.totals[MOVED] = count


@borrowing
def join(ties: Ties, core: Core, log: Log, vertex: int) -> None:
    """Let ``vertex``, which is an anchor or has the support, bring in whom it can."""
    place, slack, first_link, heap = core.place, core.slack, log.first_link, log.heap
    moved = links = held = wide(0)
    # ``hopeful`` counts those who wait with slack to spare. With none, and none held, it is over.
    waiting = hopeful = wide(1)
    now = heap[0] = place[vertex]
    while held + hopeful:
        now = heap_pop(heap, waiting)
        waiting -= 1
        log.totals[WORK] += 12
        v, soon = heap_item(now), (now >> 32) + 1
        link, first_link[v] = first_link[v], _NOT_WAITING
        if place[v] == _HELD:
            held, place[v] = held - 1, now
            for slot in _later(ties, core, log, v, now, _HELD):
                u = ties.indices[slot]
                if _add(core, log, u, -_given(ties, core, slot)) and not core.picked[u]:
                    if place[u] == _HELD:
                        waiting = heap_push(heap, waiting, heap_key(soon, u))
                    else:
                        hopeful -= 1
        elif v == vertex or (slack[v] >= 0 and not core.picked[v]):
            log.moved[moved], log.old_places[moved] = v, now
            moved, hopeful, may_fail = moved + 1, hopeful - 1, not core.picked[v]
            if may_fail:
                held, place[v] = held + 1, _HELD
            for slot in _later(ties, core, log, v, now, INSIDE):
                u = ties.indices[slot]
                has_risen = _add(core, log, u, _given(ties, core, slot)) and not core.picked[u]
                hopeful += has_risen
                if has_risen or (may_fail and place[u] != INSIDE):
                    if first_link[u] == _NOT_WAITING:
                        first_link[u], waiting = _END, heap_push(heap, waiting, place[u])
                    if may_fail:
                        log.links[links, 0], log.links[links, 1] = first_link[u], v
                        log.links[links, 2], first_link[u] = slot, links
                        links += 1
        else:
            while link >= 0:
                link, u, slot = log.links[link, 0], log.links[link, 1], log.links[link, 2]
                if place[u] == _HELD and _add(core, log, u, -_got(ties, core, slot)):
                    waiting = heap_push(heap, waiting, heap_key(soon, u))
        if not waiting:
            break
    for i in range(waiting):
        first_link[heap_item(heap[i])] = _NOT_WAITING
    for i in range(moved):
        if place[log.moved[i]] == _HELD:
            place[log.moved[i]] = INSIDE
    if core.picked[vertex]:
        place[vertex] = INSIDE
    log.totals[MOVED] = moved
    log.totals[CLOCK] = max(log.totals[CLOCK], (now >> 32) + 1)


@borrowing
def recount(ties: Ties, core: Core, log: Log, anchor: int) -> None:
    """After a new anchor's `join`, take from its slack those later than it who stayed outside."""
    for slot in _later(ties, core, log, anchor, log.old_places[0], INSIDE):
        if core.place[ties.indices[slot]] != INSIDE:
            core.slack[anchor] -= _got(ties, core, slot)


@borrowing
def peel(ties: Ties, core: Core, log: Log, removes: np.ndarray, margins: np.ndarray) -> None:
    """Peel from everyone inside. Picks under the mask ``removes`` go, and the others stay.

    ``margins`` descend to 0, and those who lack more than each go before the rest. The more they
    lack in their place, the fewer a later join has to visit.
    """
    log.totals[CLOCK] = 0
    for margin in margins:
        count = log.totals[LOGGED] = wide(0)
        for v in range(len(core.slack)):
            is_due = removes[v] if core.picked[v] else core.slack[v] < -margin
            log.moved[count] = v
            count += is_due & (core.place[v] == INSIDE)
        log.totals[WORK] += len(core.slack) // 2
        cascade(ties, core, log, count, -margin)


@borrowing
def refill(ties: Ties, core: Core, log: Log) -> None:
    """Put everyone back inside, ready for `peel`."""
    for v in range(len(core.slack)):
        if core.place[v] != SETTLED and core.place[v] != INSIDE:
            for slot in _later(ties, core, log, v, core.place[v], INSIDE):
                core.slack[ties.indices[slot]] += _given(ties, core, slot)
    for v in range(len(core.slack)):
        if core.place[v] != SETTLED:
            core.place[v] = INSIDE


@borrowing
def peel_each(
    ties: Ties,
    needs: Needs,
    scenarios: np.ndarray,
    room: Core,
    log: Log,
    removes: np.ndarray,
    margins: np.ndarray,
    stays: np.ndarray,
    stop: np.ndarray,
) -> None:
    """Write who stays in each scenario to a row of ``stays``, under the picks of ``room``."""
    for row, scenario in enumerate(scenarios):
        if stopped(stop):
            return
        core = Core(scenario, room.slack, room.place, room.picked)
        set_needs(needs, scenario, core.slack)
        add_support(ties, scenario, core.slack)
        for v in range(len(core.place)):
            core.place[v] = INSIDE
        peel(ties, core, log, removes, margins)
        for v in range(len(core.place)):
            stays[row, v] = core.place[v] == INSIDE

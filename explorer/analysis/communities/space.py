"""Where (k,r)-cores can lie, cut into tasks that threads can search independently.

The components of SimCore come largest first. One in which everyone is alike is a core. A small one
becomes one piece, whose conflicts all its seeds share. In a large one each seed gets a piece of its
own, made of its surroundings, so that no table of conflicts spans the component.
"""

import threading
from collections import Counter
from collections.abc import Callable, Iterator
from typing import NamedTuple, Protocol

import numpy as np

from explorer.analysis.communities.attributes import check_stop
from explorer.analysis.communities.collectors import Best
from explorer.analysis.communities.similarity import Similarity
from explorer.analysis.cores import NOBODY
from explorer.control import Run, thread_count
from explorer.graph import Graph
from explorer.kernels.common.csr import Csr
from explorer.kernels.communities import search
from explorer.kernels.communities.greedy import fit_in_turn
from explorer.kernels.communities.measures import JACCARD, pair_values, surely_alike
from explorer.kernels.communities.pieces import Piece, cut_out, new_piece
from explorer.kernels.communities.search import Goal, advance, new_walk
from explorer.kernels.communities.seeds import (
    Scratch,
    Seeds,
    seeds_by_conflicts,
    seeds_in_order,
    surroundings,
)
from explorer.kernels.communities.simcore import core_components, similar_ties

MOST_IN_ONE_PIECE = 8192
"""A larger component is searched seed by seed. With keywords, whose pairs are dear, a quarter."""
PIECE_BYTES = 32 * 2**20
SHARED_BYTES = 256 * 2**20
"""For the conflicts of a piece (ample for a small component), and of all small components."""

_VERTICES_PER_TASK, _MOST_TASKS = 200, 16
_NODES_AT_ONCE = 1000
"""After this many nodes a search looks up what other threads have found."""


class Collector(Protocol):
    """Decides which cores are wanted, and takes them. Several threads call it at once."""

    scoring: np.ndarray
    """Marks the vertices that count towards a core's score."""

    @property
    def goal(self) -> Goal: ...

    def room(self, task: int) -> int:
        """How many cores the task may find before it reports; 0 ends it."""

    def take(self, task: int, cores: list[np.ndarray]) -> None: ...


class Task(NamedTuple):
    number: int
    component: int
    part: int
    parts: int


class Prepared(NamedTuple):
    """A component that needs a search. Only one that is one piece has ``piece``."""

    csr: Csr
    seeds: Seeds
    piece: Piece | None
    size_limits: np.ndarray


class Space:
    """The components of one question's SimCore. Making it raises `Stopped` if the run stops."""

    uses_threads = True

    def __init__(self, graph: Graph, k: int, r: float, sim: Similarity, run: Run) -> None:
        self.k, self.run = k, run
        self._nearest_first = 1 if sim.is_distance else -1
        self.measure = sim.measure(graph, r, run.stop)
        usable = sim.features(graph).known & (graph.degrees() >= k)
        self.ties = self._usable_ties(graph, usable)
        check_stop(run.stop)
        self.members, bounds = core_components(self.ties, k, run.stop)
        check_stop(run.stop)
        order = np.argsort(-np.diff(bounds), kind="stable")
        self.starts, self.sizes = bounds[order], np.diff(bounds)[order]
        self.work: Counter[str] = Counter(dict.fromkeys(search.COUNTERS, 0))
        self._done = 0.0
        """The vertices of the components that the current sweep has finished."""

        small = self.sizes <= MOST_IN_ONE_PIECE // (4 if self.measure.kind >= JACCARD else 1)
        self._is_one_piece = small & (np.cumsum(small * self.sizes**2 // 8) <= SHARED_BYTES)
        self._prepared: dict[int, Prepared | None] = {}
        self._preparing: dict[int, threading.Lock] = {}
        self._place = np.empty(graph.n, np.int32)
        self._lock = threading.Lock()

    def component(self, index: int) -> np.ndarray:
        return self.members[self.starts[index] : self.starts[index] + self.sizes[index]]

    def component_of(self, vertex: int) -> int:
        place = np.flatnonzero(self.members == vertex)[0]
        return int(((self.starts <= place) & (place < self.starts + self.sizes)).argmax())

    def share_done(self) -> float:
        return min(float(self._done) / len(self.members), 1.0)

    def sweep(self, collector: Collector, heartbeat: Callable[[], None]) -> None:
        """Search all components, on all cores, for what the collector wants."""
        tasks = self._tasks(collector)
        self._done = 0.0

        def work(_: int) -> None:
            work_done = np.zeros(len(search.COUNTERS), np.int64)
            try:
                while not self.run.stop[0]:
                    with self._lock:
                        task = next(tasks, None)
                    if task is None:
                        break
                    for _pause in self._search(task, collector, work_done):
                        heartbeat()
                    self._done += self.sizes[task.component] / task.parts
            except BaseException:
                self.run.cancel()
                raise
            with self._lock:
                self.work.update(dict(zip(search.COUNTERS, work_done.tolist(), strict=True)))

        worth_threads = len(self.sizes) and self.sizes[0] >= _VERTICES_PER_TASK // 2
        self.run.map(work, range(thread_count() if self.uses_threads and worth_threads else 1))

    def head_start(self) -> list[np.ndarray]:
        """At most one maximal core, found greedily where a sweep may take long to meet its first.

        Each core that contains the greedy one lies among those who are similar to all of it. So a
        core that is maximal among them, and holds one of its members, is maximal in the graph.
        """
        if not len(self.sizes) or self._is_one_piece[0] or self._prepare(0) is None:
            return []
        stop = self.run.stop
        core = self._greedy_core()
        if not len(core) or stop[0]:
            return []
        in_core = np.zeros(len(self._place), np.bool_)
        in_core[core] = True
        in_turn = np.concatenate([core, self.component(0)[~in_core[self.component(0)]]])
        near = np.sort(in_turn[fit_in_turn(self.measure, int(core[0]), in_turn, len(core), stop)])
        if stop[0]:
            return []
        ties = cut_out(self.ties, near, self._place, stop)
        piece = new_piece(self.measure, near, ties, in_core[near], PIECE_BYTES)
        seed = np.searchsorted(near, core[:1]).astype(np.int32)
        seeds = Seeds(np.zeros(len(near), np.int32), seed, np.full(1, len(near), np.int32))
        first, uncounted = Best(1, np.ones_like(in_core)), np.zeros(len(search.COUNTERS), np.int64)
        walk = self._walk(Task(0, 0, 0, 1), piece, seeds, first.scoring[near], first, uncounted)
        next(walk, None)
        return first.cores()

    def _greedy_core(self) -> np.ndarray:
        """A core of the largest component, maximal or not, nearest to its hub first; or nobody."""
        vertices, measure, stop = self.component(0), self.measure, self.run.stop
        hub = int(vertices[np.diff(self.ties.indptr)[vertices].argmax()])
        apart = self._nearest_first * pair_values(
            measure, np.full_like(vertices, hub), vertices, stop
        )
        if stop[0]:
            return NOBODY
        is_near = apart <= self._nearest_first * measure.r
        near = vertices[is_near][np.argsort(apart[is_near])]
        alike = near[fit_in_turn(measure, hub, near, 0, stop)]
        ascending = np.sort(alike)
        ties = cut_out(self.ties, ascending, self._place, stop)
        members, bounds = core_components(ties, self.k, stop)
        if stop[0] or not len(members):
            return NOBODY
        largest = np.diff(bounds).argmax()
        core = ascending[members[bounds[largest] : bounds[largest + 1]]]
        return alike[np.isin(alike, core, kind="table")]

    def forget_limits(self, vertex: int) -> None:
        """Call when vertices in the component of ``vertex`` begin to score again."""
        if prepared := self._prepared.get(self.component_of(vertex)):
            prepared.seeds.limits[:] = prepared.size_limits

    def _usable_ties(self, graph: Graph, usable: np.ndarray) -> Csr:
        return similar_ties(graph.csr, self.measure, usable, self.run.stop)

    def _tasks(self, collector: Collector) -> Iterator[Task]:
        number = 0
        for index, size in enumerate(self.sizes.tolist()):
            parts = min(1 + size // _VERTICES_PER_TASK, _MOST_TASKS)
            for part in range(parts):
                if size < collector.goal.floor or not collector.room(number):
                    return
                yield Task(number, index, part, parts)
                number += 1

    def _search(self, task: Task, collector: Collector, work: np.ndarray) -> Iterator[None]:
        """Pauses after each short stretch of work."""
        vertices = self.component(task.component)
        scoring = collector.scoring[vertices]
        if np.count_nonzero(scoring) < collector.goal.floor:
            return
        prepared = self._prepare(task.component)
        if self.run.stop[0]:
            return
        if prepared is None:
            if task.part == 0:
                collector.take(task.number, [vertices])
            yield
            return
        rank, seeds, limits = prepared.seeds
        mine = np.argsort(-prepared.size_limits, kind="stable")[task.part :: task.parts]
        mine = mine[limits[mine] >= collector.goal.floor]
        if not len(mine):
            return
        batch = Seeds(rank, seeds[mine], limits[mine])
        if prepared.piece is not None:
            yield from self._walk(task, prepared.piece, batch, scoring, collector, work)
        else:
            yield from self._seed_by_seed(task, prepared.csr, batch, scoring, collector, work)
        if collector.room(task.number):
            # Any core of these seeds that scores above the floor would have raised it.
            limits[mine] = np.minimum(batch.limits, collector.goal.floor or len(vertices))

    def _prepare(self, index: int) -> Prepared | None:
        """None if the component is a core. It is useless once the run has stopped."""
        with self._preparing.setdefault(index, threading.Lock()):
            if index not in self._prepared:
                self._prepared[index] = self._prepare_anew(index)
            return self._prepared[index]

    def _prepare_anew(self, index: int) -> Prepared | None:
        vertices, stop = self.component(index), self.run.stop
        alike = surely_alike(self.measure, vertices, stop)
        if alike.all() or stop[0]:
            return None
        csr = cut_out(self.ties, vertices, self._place, stop)
        if self._is_one_piece[index]:
            piece = new_piece(self.measure, vertices, csr, alike, PIECE_BYTES)
            seeds = seeds_by_conflicts(piece, self.measure, self.k, stop)
            return Prepared(csr, seeds, piece, seeds.limits.copy())
        # Hubs go first: most others fall with them, and later walks need not pass through them.
        lateness = np.where(alike, 2**15 - 1, -np.minimum(np.diff(csr.indptr), 2**15))
        order = np.argsort(lateness.astype(np.int16), kind="stable")
        seeds = seeds_in_order(csr, order, alike, self.k, stop)
        return Prepared(csr, seeds, None, seeds.limits.copy())

    def _seed_by_seed(
        self,
        task: Task,
        csr: Csr,
        seeds: Seeds,
        scoring: np.ndarray,
        collector: Collector,
        work: np.ndarray,
    ) -> Iterator[None]:
        vertices, stop = self.component(task.component), self.run.stop
        scratch = Scratch(*np.zeros((5, len(vertices) + 1), np.int32))

        def around(seed: int, first_turn: int) -> np.ndarray:
            count = surroundings(
                csr, vertices, self.measure, self.k, seed, seeds.rank, first_turn, scratch, stop
            )
            return scratch.reached[:count]

        for i, seed in enumerate(seeds.vertices.tolist()):
            if stop[0] or not collector.room(task.number):
                return
            yield
            if seeds.limits[i] < collector.goal.floor:
                continue
            seeds.limits[i] = np.count_nonzero(scoring[around(seed, int(seeds.rank[seed]))])
            if seeds.limits[i] < max(collector.goal.floor, 1):
                continue
            near = np.sort(around(seed, 0))
            if stop[0]:
                return
            alike = surely_alike(self.measure, vertices[near], stop)
            ties = cut_out(csr, near, scratch.seen, stop)
            piece = new_piece(self.measure, vertices[near], ties, alike, PIECE_BYTES)
            place = np.searchsorted(near, [seed]).astype(np.int32)
            alone = Seeds(seeds.rank[near], place, seeds.limits[i : i + 1])
            yield from self._walk(task, piece, alone, scoring[near], collector, work)

    def _walk(
        self,
        task: Task,
        piece: Piece,
        seeds: Seeds,
        scoring: np.ndarray,
        collector: Collector,
        work: np.ndarray,
    ) -> Iterator[None]:
        walk = new_walk(scoring, self.run.stop)
        members = np.empty(len(scoring) + min(32 * len(scoring), 2**16), np.int32)
        while not walk.state[search.FINISHED] and not self.run.stop[0]:
            bounds = np.empty(min(collector.room(task.number), _NODES_AT_ONCE) + 1, np.int64)
            if len(bounds) == 1:
                break
            found = advance(
                piece,
                self.measure,
                self.k,
                seeds,
                collector.goal,
                walk,
                _NODES_AT_ONCE,
                members,
                bounds,
            )
            ends = bounds[: found + 1].tolist()
            block = members[: ends[-1]].copy()
            collector.take(task.number, [block[ends[i] : ends[i + 1]] for i in range(found)])
            yield
        work += walk.state[: len(work)]

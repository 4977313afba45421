"""(k,r)-trusses, found inside the maximal (k-1,r)-cores that the search for cores meets.

A (k,r)-truss is a connected set whose own k-truss holds all its members, and in which every two are
similar. Its members have k-1 neighbours each, so it lies in a maximal (k-1,r)-core. Everyone there
is alike, so a maximal truss is a connected part of that core's k-truss. Such a part may still lie
in a larger truss of another core, and so each is passed on only after a search for one has failed.
A truss is no larger than its core, which keeps the bounds of the search for cores valid.
"""

from collections.abc import Callable, Iterator

import numpy as np

from explorer.analysis.communities.attributes import check_stop
from explorer.analysis.communities.similarity import Similarity
from explorer.analysis.communities.space import Collector, Space
from explorer.analysis.cores import NOBODY
from explorer.control import Run
from explorer.graph import Graph
from explorer.kernels.common.csr import Csr, induced
from explorer.kernels.communities.greedy import fit_in_turn
from explorer.kernels.communities.pieces import cut_out
from explorer.kernels.communities.search import Goal
from explorer.kernels.communities.simcore import core_components, similar_ties
from explorer.kernels.truss.peel import new_peeling, peel_below
from explorer.kernels.truss.triangles import Ties, count_triangles, new_finder, number_edges


class TrussSpace(Space):
    """A `Space` whose sweeps deliver maximal (k,r)-trusses."""

    uses_threads = False
    """Peeling each core is mostly calls from Python, and one order keeps a capped list the same."""

    def __init__(self, graph: Graph, k: int, r: float, sim: Similarity, run: Run) -> None:
        self._triangles = k - 2
        self._scratch = np.empty(graph.n, np.int32)
        self._is_maximal: dict[bytes, bool] = {}
        super().__init__(graph, k - 1, r, sim, run)

    def sweep(self, collector: Collector, heartbeat: Callable[[], None]) -> None:
        super().sweep(_TrussCollector(self, collector), heartbeat)

    def head_start(self) -> list[np.ndarray]:
        parts = (part for core in super().head_start() for part in self.parts_of(core))
        return [part for part in parts if self.is_maximal(part)]

    def parts_of(self, vertices: np.ndarray) -> Iterator[np.ndarray]:
        """The connected parts of those ascending vertices that are in their own k-truss."""
        stop = self.run.stop
        ties = cut_out(self.ties, vertices, self._scratch, stop)
        is_kept = self._in_truss(ties)
        members, bounds = core_components(induced(ties, is_kept)[0], 1, stop)
        if not stop[0]:
            kept = vertices[is_kept][members]
            yield from (kept[bounds[i] : bounds[i + 1]] for i in range(len(bounds) - 1))

    def is_maximal(self, truss: np.ndarray) -> bool:
        """False also if the run stops before that is known."""
        key = truss.tobytes()
        if key not in self._is_maximal:
            self._is_maximal[key] = not self._can_grow(truss) and not self.run.stop[0]
        return self._is_maximal[key]

    def _usable_ties(self, graph: Graph, usable: np.ndarray) -> Csr:
        # A tie in no triangle may still join two parts, so only vertices are dropped.
        ties = super()._usable_ties(graph, usable)
        in_truss = self._in_truss(ties)
        check_stop(self.run.stop)
        return similar_ties(ties, self.measure, in_truss, self.run.stop)

    def _in_truss(self, csr: Csr) -> np.ndarray:
        stop, inside = self.run.stop, np.zeros(len(csr.indptr) - 1, np.bool_)
        if stop[0]:
            return inside
        ties = Ties(*csr, *number_edges(csr), np.empty(0, np.uint8), np.empty(0, np.bool_))
        edges, finder = np.arange(len(ties.tail), dtype=np.int32), new_finder(ties)
        support = np.zeros(len(edges), np.int32)
        count_triangles(ties, finder, 0, 1, support, stop)
        kept, _ = peel_below(
            ties, finder, new_peeling(support, edges), edges, self._triangles, stop
        )
        inside[ties.tail[edges[:kept]]] = inside[ties.head[edges[:kept]]] = True
        return inside

    def _can_grow(self, truss: np.ndarray) -> bool:
        """Branch on each vertex that is similar to the whole truss: it is taken, or left out."""
        others = np.setdiff1d(self.component(self.component_of(truss[0])), truss, True)
        branches = [(truss, self._similar_to_all(truss, others))]
        while branches and not self.run.stop[0]:
            taken, undecided = branches.pop()
            if not len(undecided) and len(taken) == len(truss):
                continue
            parts = self.parts_of(np.union1d(taken, undecided))
            part = next((part for part in parts if truss[0] in part), NOBODY)
            undecided = np.setdiff1d(part, taken, True)
            if len(part) - len(undecided) < len(taken) or len(part) == len(truss):
                continue
            for place in range(len(undecided)):
                rest = undecided[place + 1 :]
                alike = self._similar_to_all(undecided[place : place + 1], rest)
                if len(alike) < len(rest):
                    # Those before it conflict with nobody, so they fit either way.
                    branches.append((taken, np.delete(undecided, place)))
                    more = np.append(taken, undecided[place])
                    branches.append((more, np.append(undecided[:place], alike)))
                    break
            else:
                return True
        return False

    def _similar_to_all(self, group: np.ndarray, others: np.ndarray) -> np.ndarray:
        in_turn = np.concatenate([group, others])
        fits = fit_in_turn(self.measure, int(group[0]), in_turn, len(group), self.run.stop)
        return others[fits[len(group) :]]


class _TrussCollector:
    """Takes cores, and hands each maximal truss in them to another collector, once."""

    def __init__(self, space: TrussSpace, collector: Collector) -> None:
        self._space, self._collector = space, collector
        self._seen: set[bytes] = set()
        self.scoring = collector.scoring

    @property
    def goal(self) -> Goal:
        # A core that ranks behind the leader among equals may hold a truss that ranks ahead.
        return Goal(self._collector.goal.floor, NOBODY)

    def room(self, task: int) -> int:
        return self._collector.room(task)

    def take(self, task: int, cores: list[np.ndarray]) -> None:
        trusses = []
        for core in cores:
            for part in self._space.parts_of(core):
                is_wanted = np.count_nonzero(self.scoring[part]) >= self.goal.floor
                if is_wanted and (key := part.tobytes()) not in self._seen:
                    self._seen.add(key)
                    if len(part) == len(core) or self._space.is_maximal(part):
                        trusses.append(part)
        self._collector.take(task, trusses)

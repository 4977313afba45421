"""From the friends that some joiners lack to the fewest new ties that make them up.

A tie between two who both lack a friend does double duty, so these are paired first: the neediest
with the next neediest, as in the Havel-Hakimi algorithm. Whoever is then still short is introduced
to someone who stays anyway, if possible one with whom they have many friends in common.
"""

from heapq import heapify, heappop, heappush

import numpy as np

from explorer.analysis.budget.ties.kinds import NewTies, ends_of
from explorer.analysis.smallest.problem import rows_of
from explorer.graph import Graph
from explorer.graph.sides import side_codes

Pair = tuple[int, int]


class Pairing:
    """Who may be introduced to whom. ``allowed`` marks those who are not excluded."""

    def __init__(self, graph: Graph, kind: NewTies, allowed: np.ndarray) -> None:
        self._csr, self._allowed, self._side = graph.csr, allowed, side_codes(graph)
        self._needs_common_friend = kind.needs_common_friend
        self._friends: dict[int, set[int]] = {}
        self._barred: dict[int, set[int]] = {}
        for u, v in ends_of(list(kind.barred), graph.n).tolist():
            self._barred.setdefault(u, set()).add(v)
            self._barred.setdefault(v, set()).add(u)

    def may_tie(self, u: int, v: int) -> bool:
        """For two allowed vertices."""
        friends = self._friends_of(u)
        if self._side[u] == self._side[v] or v in friends or v in self._barred.get(u, ()):
            return False
        return not (self._needs_common_friend and friends.isdisjoint(self._friends_of(v)))

    def partners(self, v: int, among: np.ndarray, most: int | None = None) -> np.ndarray:
        """Those under a mask to whom ``v`` may be tied, by their friends in common, most first."""
        friends = self._csr.indices[self._csr.indptr[v] : self._csr.indptr[v + 1]]
        near, common = np.unique(rows_of(self._csr, friends), return_counts=True)
        is_free = among & self._allowed & self._allowed[v] & (self._side != self._side[v])
        is_free[[v, *friends.tolist(), *self._barred.get(v, ())]] = False
        near = near[np.argsort(-common, kind="stable")]
        found = near[is_free[near]]
        if not self._needs_common_friend and (most is None or len(found) < most):
            is_free[near] = False
            found = np.append(found, np.flatnonzero(is_free))
        return found[:most]

    def ties_for(self, lacks: dict[int, int], inside: np.ndarray) -> list[Pair] | None:
        """Ties within the mask ``inside`` that give each vertex what it lacks, or None."""
        lacks = dict(lacks)
        ties = self._pair_neediest(lacks)
        self._reroute(ties, lacks)
        for v, lack in lacks.items():
            if lack:
                tied = {u for tie in ties if v in tie for u in tie}
                hosts = self.partners(v, inside, lack + len(tied)).tolist()
                hosts = [host for host in hosts if host not in tied][:lack]
                if len(hosts) < lack:
                    return None
                ties |= {_pair(v, host) for host in hosts}
        return sorted(ties)

    def _pair_neediest(self, lacks: dict[int, int]) -> set[Pair]:
        ties: set[Pair] = set()
        waiting = [(-lack, v) for v, lack in lacks.items()]
        heapify(waiting)
        while waiting:
            _, v = heappop(waiting)
            asked = []
            while waiting and lacks[v]:
                _, u = heappop(waiting)
                asked.append(u)
                if self.may_tie(v, u):
                    ties.add(_pair(v, u))
                    lacks[v] -= 1
                    lacks[u] -= 1
            for u in asked:
                if lacks[u]:
                    heappush(waiting, (-lacks[u], u))
        return ties

    def _reroute(self, ties: set[Pair], lacks: dict[int, int]) -> None:
        """Save a tie wherever two who are still short can take over the two ends of another."""
        options: dict[int, set[int]] = {}

        def open_to(v: int) -> set[int]:
            if v not in options:
                options[v] = {u for u in lacks if self.may_tie(v, u)}
            return {u for u in options[v] if _pair(v, u) not in ties}

        def exchange(v: int) -> bool:
            mine = open_to(v)
            ends = {y: x for tie in sorted(ties) for x, y in (tie, tie[::-1]) if x in mine}
            for w in (w for w, lack in lacks.items() if ends and lack > (w == v)):
                for y in sorted(open_to(w) & ends.keys()):
                    if _pair(v, ends[y]) != _pair(w, y):
                        ties.remove(_pair(ends[y], y))
                        ties.update((_pair(v, ends[y]), _pair(w, y)))
                        lacks[v] -= 1
                        lacks[w] -= 1
                        return True
            return False

        for v in lacks:
            while lacks[v] and exchange(v):
                pass

    def _friends_of(self, v: int) -> set[int]:
        if v not in self._friends:
            indptr, indices = self._csr
            self._friends[v] = set(indices[indptr[v] : indptr[v + 1]].tolist())
        return self._friends[v]


def _pair(u: int, v: int) -> Pair:
    return (u, v) if u < v else (v, u)

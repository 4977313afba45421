"""One question about communities, from checked arguments to a result, with reports on the way."""

import threading
from collections.abc import Callable
from typing import Any

import numpy as np

from explorer.analysis.communities.attributes import column_of
from explorer.analysis.communities.collectors import Best, Everything
from explorer.analysis.communities.diverse import DiverseSearch, greedy_cover
from explorer.analysis.communities.result import CommunitiesResult, CommunityProblem, facts_about
from explorer.analysis.communities.similarity import check_similarity
from explorer.analysis.communities.space import Space
from explorer.analysis.communities.trusses import TrussSpace
from explorer.checks import check_flag, check_graph, check_whole, kernel_k
from explorer.control import Run, Status, Stopped
from explorer.graph import Graph

MAX_CORES = 100_000
_REPORT_SECONDS = 0.1

Cores = list[np.ndarray]


class CommunitySearch:
    """Pass `answer` one of `list_all`, `largest`, `diverse` and `cover`."""

    def __init__(
        self,
        function: str,
        g: Graph,
        k: int,
        r: float,
        sim: Any,
        truss: bool,
        options: dict[str, Any],
        run: Run,
    ) -> None:
        graph, similarity = check_graph(g), check_similarity(sim)
        truss = check_flag("truss", truss)
        k, threshold = check_whole("k", k, 2 if truss else 1), similarity.check_r(r)
        self._space = TrussSpace if truss else Space
        if truss:
            options = {**options, "truss": True}
        for name in similarity.columns:
            column_of(graph, name)
        if run.chosen_limit is not None:
            options = {**options, "time_limit": run.chosen_limit}
        threshold = int(threshold) if threshold.is_integer() and threshold < 1e9 else threshold
        self._problem = CommunityProblem(function, graph, k, threshold, similarity, options)
        self._run, self._n = run, graph.n
        self._stats: dict[str, Any] = {"vertices": graph.n}
        self._capped = False
        self._reporting = threading.Lock()
        self._next_report = 0.0

    def answer(self, find: Callable[[Space], Cores]) -> CommunitiesResult:
        _, graph, k, r, sim, _ = self._problem
        run, stats = self._run, self._stats

        def work() -> CommunitiesResult:
            run.report(0.0, "Comparing neighbours")
            try:
                stats.update(facts_about(sim.features(graph, run.stop)))
                space = self._space(graph, kernel_k(graph, k), float(r), sim, run)
            except Stopped:
                return self._result([], run.status)
            stats.update(simcore=len(space.members), components=len(space.sizes))
            cores = find(space)
            stats.update(space.work)
            status = "capped" if self._capped and run.status == "complete" else run.status
            result = self._result(cores, status)
            if status in ("complete", "capped"):
                run.report(1.0, "Done", lambda: result)
            return result

        return run.execute(work)

    def list_all(
        self, space: Space, cap: dict[str, Any], choose: Callable[[Cores], Cores] = list
    ) -> Cores:
        found = Everything(self._n, cap.get("max_cores", MAX_CORES))
        head_start = space.head_start()

        def so_far() -> Cores:
            return found.cores() or head_start

        def heartbeat() -> None:
            self._report(space.share_done(), f"{found.count:,} found", so_far, choose)

        space.sweep(found, heartbeat)
        self._capped = found.capped
        return choose(so_far())

    def largest(self, space: Space, l: int) -> Cores:
        best = Best(l, np.ones(self._n, np.bool_))
        best.take(0, space.head_start())
        space.sweep(best, lambda: self._report(space.share_done(), "Searching", best.cores))
        return best.cores()

    def diverse(self, space: Space, l: int) -> Cores:
        def heartbeat() -> None:
            self._report(search.settled / (l + 1), f"{search.settled:,} chosen", search.cores)

        search = DiverseSearch(space, l, self._n, heartbeat)
        search.run()
        self._stats["exchanges"] = search.exchanges
        return search.cores()

    def cover(self, space: Space, l: int, cap: dict[str, Any]) -> Cores:
        def choose(cores: Cores) -> Cores:
            self._stats["listed"] = len(cores)
            return greedy_cover(cores, l, self._n, self._run.stop)

        return self.list_all(space, cap, choose)

    def _report(
        self,
        fraction: float,
        message: str,
        snapshot: Callable[[], Cores],
        choose: Callable[[Cores], Cores] = list,
    ) -> None:
        if not self._reporting.acquire(blocking=False):
            return
        try:
            if self._run.seconds >= self._next_report:
                cores = snapshot()
                self._run.report(
                    fraction, message, lambda: self._result(choose(cores), "cancelled")
                )
                self._next_report = self._run.seconds + _REPORT_SECONDS
        finally:
            self._reporting.release()

    def _result(self, cores: Cores, status: Status) -> CommunitiesResult:
        stats = {**self._stats, "seconds": self._run.seconds}
        return CommunitiesResult(self._problem, cores, status, stats)

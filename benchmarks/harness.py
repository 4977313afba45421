"""One way to get a graph, time a job, verify its answer and print the row."""

import statistics
import time
from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import igraph
import numpy as np

import explorer as ex
from benchmarks.generate import clustered_edges
from explorer.graph import Graph

PUBLIC_GRAPHS = {
    "facebook": ("facebook_combined.txt.gz", 4_039, 88_234),
    "brightkite": ("brightkite_edges.csv.gz", 58_228, 214_078),
    "enron": ("email-Enron.txt.gz", 36_692, 183_831),
    "wiki": ("wiki-Vote.txt.gz", 7_115, 100_762),
    "dblp": ("dblp.csv.gz", 317_080, 1_049_866),
    "lastfm": ("lastfm_user_friends.dat.gz", 1_892, 12_717),
    "northeastern": ("socfb-Northeastern19.mtx.gz", 13_882, 381_934),
}
"""The file of each, and the size of the generated graph that stands in when there is no folder."""


class WrongAnswer(Exception):
    """A job's answer failed its check, so its time means nothing."""


def require(holds: object, what: str) -> None:
    if not holds:
        raise WrongAnswer(what)


def median_seconds(job: Callable[[], Any], repeats: int, graph: Graph | None = None) -> float:
    """The median time of ``job``, each time with nothing cached on ``graph``."""
    seconds = []
    for _ in range(repeats):
        if graph is not None:
            graph._memo.clear()
        start = time.perf_counter()
        job()
        seconds.append(time.perf_counter() - start)
    return statistics.median(seconds)


@cache
def as_igraph(graph: Graph) -> igraph.Graph:
    return igraph.Graph(graph.n, np.column_stack(graph.ends()))


class Bench:
    """``folder`` holds the public graphs. Without it, generated graphs of their sizes stand in."""

    def __init__(self, folder: Path | None) -> None:
        self.folder = folder
        self._graphs: dict[str, Graph] = {}

    def graph(self, name: str) -> Graph:
        if name not in self._graphs:
            file, n, m = PUBLIC_GRAPHS[name]
            self._graphs[name] = (
                ex.read_graph(self.folder / file)
                if self.folder
                else Graph.from_edges(clustered_edges(n, m, seed=0))
            )
        return self._graphs[name]

    def title(self, name: str) -> str:
        return name if self.folder else f"generated, size of {name}"

    def measure(
        self,
        name: str,
        caption: str,
        job: Callable[[], Any],
        verify: Callable[[Any], str | None],
        *,
        graph: Graph | None = None,
        repeats: int = 7,
        most_units: float | None = None,
    ) -> float:
        """Print the median time of a job on the graph ``name``, also in units, and return it.

        A first run compiles the kernels and gives ``verify`` its answer. ``verify`` raises through
        `require`, and may return a remark. With ``repeats=0`` that first run is the one timed.
        """
        graph = graph or self.graph(name)
        start = time.perf_counter()
        answer = job()
        seconds = time.perf_counter() - start
        remark = verify(answer) or ""
        # Job and unit take turns, as a shared machine changes its speed from second to second.
        unit = partial(median_seconds, as_igraph(graph).coreness, 3)
        turns = [(median_seconds(job, 1, graph), unit()) for _ in range(repeats)]
        turns = turns or [(seconds, unit())]
        seconds = statistics.median(taken for taken, _ in turns)
        units = statistics.median(taken / one for taken, one in turns)
        if most_units is not None and self.folder:
            remark += f" [at most {most_units:g}: {'met' if units <= most_units else 'MISSED'}]"
        self.row(name, caption, f"{seconds * 1e3:11,.2f} ms {units:10,.2f} units  {remark.strip()}")
        return seconds

    def row(self, name: str, caption: str, text: str) -> None:
        print(f"{self.title(name):<12} {caption:<44} {text}", flush=True)

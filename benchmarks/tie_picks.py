"""Adding and cutting ties at the default effort: medians over five seeds, each gain recounted."""

import statistics
import time

import numpy as np

import explorer as ex
from benchmarks.harness import Bench, as_igraph, require

K, SEEDS = 20, range(5)
# The best gains known before, by budget. For adding, three are those of the program FastCM+.
ADDING = {
    "facebook": {20: 69, 50: 137, 100: 190, 200: 324},
    "brightkite": {20: 166, 50: 219, 100: 482, 200: 727},
    "enron": {20: 75, 50: 136, 100: 228, 200: 341},
}
CUTTING = {
    "facebook": {20: 38, 50: 63, 100: 121},
    "brightkite": {20: 95, 50: 263, 100: 299},
    "enron": {20: 35, 50: 65, 100: 114},
}


def run(bench: Bench) -> None:
    for name in ADDING:
        g = bench.graph(name)
        for function in (ex.anchored_core, ex.add_ties, ex.cut_ties):
            function(g, K, 20, "search", time_limit=0.5)
        start = time.perf_counter()
        ex.anchored_core(g, K, 20, "search")
        bench.row(name, "anchored_core search, b=20", f"{time.perf_counter() - start:.1f} s")
        for function, known in ((ex.add_ties, ADDING), (ex.cut_ties, CUTTING)):
            for b, target in known[name].items():
                results = [function(g, K, b, seed=seed) for seed in SEEDS]
                for result in results:
                    _recount(g, result, b, grows=function is ex.add_ties)
                gain = statistics.median(result.gain for result in results)
                seconds = statistics.median(result.stats["seconds"] for result in results)
                text = f"greedy {results[0].stats['greedy_gain']}, search {gain} in {seconds:.1f} s"
                if bench.folder:
                    text += f" [at least {target}: {'met' if gain >= target else 'MISSED'}]"
                bench.row(name, f"{function.__name__}, b={b}", text)


def _recount(g: ex.Graph, result, b: int, grows: bool) -> None:
    before = as_igraph(g)
    after, pairs = before.copy(), [tuple(map(g.names.find, pick)) for pick in result.picks]
    require(len(set(map(frozenset, pairs))) == len(pairs) <= b, "the ties are distinct and few")
    require(all(u != v and before.are_adjacent(u, v) != grows for u, v in pairs), "allowed ties")
    (after.add_edges if grows else after.delete_edges)(pairs)
    changed = (np.array(before.coreness()) >= K) != (np.array(after.coreness()) >= K)
    require(changed.sum() == result.gain, "the gain")

"""The hardest cases for anchors: a shell that is the whole graph, and hundreds of picks."""

from functools import partial

import networkx as nx

import explorer as ex
from benchmarks.cores import verify_picks
from benchmarks.harness import Bench, median_seconds, require

SIZES = (5_000, 50_000)
SECONDS, B = 30, 250
# Kroger, Validi and Hicks, "Maximizing engagement in large-scale social networks".
LARGE_BUDGETS = [
    ("northeastern", 33, "search", 581),
    ("dblp", 3, "exact", 826),
]


def run(bench: Bench) -> None:
    _growth("square grid", 3, [nx.grid_2d_graph(*[round(n**0.5)] * 2) for n in SIZES])
    _growth("preferential attachment", 6, [nx.barabasi_albert_graph(n, 5, seed=0) for n in SIZES])
    if not bench.folder:
        print("The large budgets need the public graphs: pass --data.")
        return
    for name, k, method, published in LARGE_BUDGETS:
        g = bench.graph(name)
        ex.anchored_core(g, k, B, "search")  # Compiles.
        result = ex.anchored_core(g, k, B, method, time_limit=SECONDS)
        verify_picks(g, result)
        require((result.upper_bound or 0) >= published, "the bound is below a published gain")
        is_met = result.gain >= published and (result.optimal or method == "search")
        text = (
            f"gain {result.gain} after {result.gain_trace[-1][0]:.1f} s, "
            f"at most {result.upper_bound} after {result.stats['seconds']:.1f} s "
            f"[{published}: {'met' if is_met else 'MISSED'}]"
        )
        bench.row(name, f"anchored_core, k={k}, b={B}, {method}", text)


def _growth(name: str, k: int, graphs: list[nx.Graph]) -> None:
    seconds = []
    for graph in graphs:
        g = ex.Graph.from_networkx(nx.convert_node_labels_to_integers(graph))
        job = partial(ex.anchored_core, g, k, 10)
        verify_picks(g, job())
        seconds.append(median_seconds(job, 3, g))
    print(
        f"generated {name}, greedy anchors, k={k}, b=10: {seconds[0]:.2f} s at {SIZES[0]:,} "
        f"vertices and {seconds[1]:.2f} s at {SIZES[1]:,}, {seconds[1] / seconds[0]:.1f} times",
        flush=True,
    )

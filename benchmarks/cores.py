"""Core numbers beside four peers, and the greedy searches beside their unpruned twins."""

from functools import partial
from typing import Any

import networkit
import networkx as nx
import rustworkx

import explorer as ex
from benchmarks.harness import Bench, as_igraph, require
from explorer.graph import Graph

K = B = 20
MOST_UNITS = {"core_numbers": 0.7, "anchored_core": 5, "collapsed_core": 4}
SMALL_ENOUGH_FOR_NAIVE = 10_000


def run(bench: Bench) -> None:
    for name in ("facebook", "brightkite", "dblp"):
        _core_numbers(bench, name)
        g = bench.graph(name)
        for function in (ex.anchored_core, ex.collapsed_core):
            caption = f"{function.__name__}, k={K}, b={B}"
            job, verify = partial(function, g, K, B), partial(verify_picks, g)
            bench.measure(name, caption, job, verify, most_units=MOST_UNITS[function.__name__])
            if g.n <= SMALL_ENOUGH_FOR_NAIVE:
                same = partial(_same_picks, job())
                bench.measure(name, "  unpruned", partial(job, "naive"), same, repeats=0)


def verify_picks(g: Graph, result: Any) -> str:
    """Count the followers again with igraph, where an anchor is a vertex joined to a clique."""
    graph, k = as_igraph(g).copy(), result.model.k
    picks = result.pick_vertices.tolist()
    before = {v for v, core in enumerate(graph.coreness()) if core >= k}
    if result.model.kind.grows:
        clique = range(g.n, g.n + k + 1)
        graph.add_vertices(k + 1)
        graph.add_edges((u, v) for v in clique for u in (*picks, *range(g.n, v)))
    else:
        graph.delete_edges({edge for v in picks for edge in graph.incident(v)})
    after = {v for v, core in enumerate(graph.coreness()[: g.n]) if core >= k}
    require(len((before ^ after) - set(picks)) == result.gain, "the gain is not igraph's")
    return f"gain {result.gain}"


def _same_picks(greedy: Any, naive: Any) -> None:
    require(naive.picks == greedy.picks, "pruning changed the picks")


def _core_numbers(bench: Bench, name: str) -> None:
    g = bench.graph(name)
    expected = as_igraph(g).coreness()
    edges = as_igraph(g).get_edgelist()
    in_networkx = nx.empty_graph(g.n)
    in_networkx.add_edges_from(edges)
    in_rustworkx = rustworkx.PyGraph()
    in_rustworkx.add_nodes_from(range(g.n))
    in_rustworkx.add_edges_from_no_data(edges)
    in_networkit = networkit.Graph(g.n)
    for edge in edges:
        in_networkit.addEdge(*edge)

    def verify(cores: Any) -> None:
        cores = cores.tolist() if hasattr(cores, "tolist") else cores
        require([cores[v] for v in range(g.n)] == expected, "core numbers are not igraph's")

    ours = partial(ex.core_numbers, g)
    bench.measure(name, "core_numbers", ours, verify, most_units=MOST_UNITS["core_numbers"])
    peers = {
        "igraph": as_igraph(g).coreness,
        "networkit": lambda: networkit.centrality.CoreDecomposition(in_networkit).run().scores(),
        "rustworkx": partial(rustworkx.core_number, in_rustworkx),
        "networkx": partial(nx.core_number, in_networkx),
    }
    for peer, job in peers.items():
        bench.measure(name, f"  {peer}", job, verify, repeats=1 if peer == "networkx" else 3)

"""Reading text: beside other libraries, with weights and times, and at ten times the size."""

import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import igraph
import networkit
import numpy as np
import pyarrow as pa
import rustworkx
from pyarrow import compute, csv

import explorer as ex
from benchmarks.generate import clustered_edges
from benchmarks.harness import Bench, require

EDGES = 5_000_000
VERTICES = 500_000
_PLAIN = csv.WriteOptions(include_header=False, delimiter=" ", quoting_style="none")

_IN_A_FRESH_PROCESS = """
import resource, sys, time
import explorer as ex
def peak():
    if sys.platform == "linux":  # There, ru_maxrss starts from the parent's.
        return int(open("/proc/self/status").read().split("VmHWM:")[1].split()[0]) * 1024
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
with open(sys.argv[1], "rb") as file:  # So that the kernels for this kind of file are loaded.
    ex.read_graph(file.read(500_000).rpartition(b"\\n")[0])
before, start = peak(), time.perf_counter()
graph = ex.read_graph(sys.argv[1])
seconds, memory = time.perf_counter() - start, peak() - before
assert graph.has_times == graph.has_weights == (sys.argv[2] == "log")
print(seconds, memory, graph.m)
"""


def _write(path: Path, copies: int, edges: pa.Table) -> None:
    """Copies of the graph on vertices of their own, interleaved so that no row stays in cache."""
    options = _PLAIN if edges.num_columns == 2 else csv.WriteOptions(quoting_style="none")
    with csv.CSVWriter(path, edges.schema, write_options=options) as writer:
        for copy in range(copies):
            ends = [column.to_numpy() * copies + copy for column in edges.columns[:2]]
            writer.write_table(pa.table([*ends, *edges.columns[2:]], schema=edges.schema))


def _logs(edges: pa.Table) -> dict[str, pa.Table]:
    """The edges with generated weights and times."""
    rng = np.random.default_rng(0)
    seconds = rng.integers(1_500_000_000, 1_600_000_000, EDGES)
    weighted = edges.append_column("weight", pa.array(rng.integers(1, 1000, EDGES) / 100))
    return {
        "Unix times": weighted.append_column("time", pa.array(seconds)),
        "ISO dates": weighted.append_column("time", pa.array(seconds.astype("datetime64[s]"))),
    }


def _fresh(path: Path, is_log: bool) -> tuple[float, int, int]:
    command = [sys.executable, "-c", _IN_A_FRESH_PROCESS, str(path), "log" if is_log else "plain"]
    seconds, memory, edges = subprocess.check_output(command, text=True).split()
    return float(seconds), int(memory), int(edges)


def _row(caption: str, seconds: float, remark: str) -> None:
    print(f"{'generated':<12} {caption:<44} {seconds:8.2f} s  {remark}", flush=True)


def _race(what: str, readers: dict[str, Callable[[], int]]) -> None:
    seconds = {}
    for name, reader in readers.items():
        start = time.perf_counter()
        require(reader() == EDGES, f"{name} read another number of edges")
        seconds[name] = time.perf_counter() - start
        ratio = seconds[name] / seconds["read_graph"]
        _row(f"{EDGES:,} {what}, {name}", seconds[name], f"{ratio:.1f}x")


def run(bench: Bench) -> None:
    drawn = ex.Graph.from_edges(clustered_edges(VERTICES, EDGES * 11 // 10, seed=0))
    edges = pa.Table.from_pandas(drawn.edges.sample(EDGES, random_state=0), preserve_index=False)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "edges.txt"
        _write(path, 1, edges)
        ex.read_graph(b"1 2\n" * 100_000)
        _race(
            "edges",
            {
                "read_graph": lambda: ex.read_graph(path).m,
                "rustworkx": lambda: rustworkx.PyGraph.read_edge_list(str(path)).num_edges(),
                "networkit": lambda: (
                    networkit.graphio.EdgeListReader(" ", 0).read(str(path)).numberOfEdges()
                ),
                "igraph": lambda: igraph.Graph.Read_Edgelist(str(path), directed=False).ecount(),
            },
        )

        names = [
            compute.binary_join_element_wise("user", ids.cast(pa.string()), "_")
            for ids in edges.columns
        ]
        csv.write_csv(pa.table(names, edges.column_names), path, _PLAIN)
        ex.read_graph(b"a b\nb c\n" * 50_000)
        # rustworkx is the fastest of the three at this.
        _race(
            "edges by name",
            {
                "read_graph": lambda: ex.read_graph(path).m,
                "rustworkx": lambda: rustworkx.PyGraph.read_edge_list(
                    str(path), labels=True
                ).num_edges(),
            },
        )

        for copies in (1, 10):
            alone = 0.0
            for name, table in {"ends alone": edges, **_logs(edges)}.items():
                _write(path, copies, table)
                runs = sorted(
                    _fresh(path, table is not edges) for _ in range(5 if copies == 1 else 1)
                )
                took, memory, found = runs[len(runs) // 2]
                require(found == copies * EDGES, "read_graph read another number of edges")
                alone = alone or took
                what = name if table is edges else f"weights and {name}"
                each = f"{took / found * 1e9:5.0f} ns and {memory / found:3.0f} bytes a row"
                _row(f"{found:,} rows, {what}", took, f"{each}, {took / alone:.1f}x")

"""Filters and projections, and building from rows in memory that have weights and times."""

from functools import partial

import numpy as np
import pandas as pd

import explorer as ex
from benchmarks.harness import Bench, median_seconds, require
from explorer.graph import Graph

MOST_UNITS = 2
YEARS = 2000, 2020


def run(bench: Bench) -> None:
    rng = np.random.default_rng(0)
    table = bench.graph("dblp").edges
    table["weight"] = rng.geometric(0.4, len(table))
    table["year"] = rng.integers(*YEARS, len(table))
    g = Graph.from_edges(table)
    filters = {
        "min_weight=3": ({"min_weight": 3}, table["weight"] >= 3),
        "start=2010": ({"start": 2010}, table["year"] >= 2010),
        "both": ({"min_weight": 3, "start": 2010}, table.eval("weight >= 3 and year >= 2010")),
    }
    for caption, (arguments, kept) in filters.items():
        verify = partial(_same_ties, table[kept])
        job = partial(g.filter, **arguments)
        bench.measure("dblp", f"filter, {caption}", job, verify, graph=g, most_units=MOST_UNITS)
    for rows in (500_000, 5_000_000):
        _from_memory(bench, rows)


def _same_ties(expected: pd.DataFrame, found: Graph) -> str:
    ties = found.ties[["source", "target", "weight"]].to_numpy()
    require(np.array_equal(ties, expected.iloc[:, :3]), "the ties are not those that pandas keeps")
    return f"{found.m:,} ties"


def _from_memory(bench: Bench, rows: int) -> None:
    rng = np.random.default_rng(0)
    table = pd.DataFrame(rng.integers(0, rows // 10, (rows, 2)), columns=["source", "target"])
    table["weight"] = rng.random(rows) + 1
    table["time"] = np.datetime64("2020") + rng.integers(0, 10**8, rows).astype("timedelta64[s]")
    total = table["weight"][table["source"] != table["target"]].sum()
    require(np.isclose(ex.Graph.from_edges(table).ties["weight"].sum(), total), "weight was lost")
    ends, everything = (
        median_seconds(partial(Graph.from_edges, part), 3) for part in (table.iloc[:, :2], table)
    )
    text = f"{everything * 1e3:11,.2f} ms {everything / ends:10,.2f} times its two ends alone"
    bench.row("generated", f"from_edges, {rows:,} rows, weights and times", text)

"""Whatever holds the edges, they give the graph that they plainly mean."""

from collections import Counter, namedtuple

import networkx as nx
import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from scipy import sparse

import explorer as ex

pytestmark = pytest.mark.filterwarnings("error")

TRIPLES = [(1, 2, 5.0), (1, 3, 2.0), (2, 3, 0.5), (3, 4, 1.0)]
FRAME = pd.DataFrame(TRIPLES, columns=["source", "target", "weight"])
NETWORKX = nx.from_pandas_edgelist(FRAME, edge_attr=True)
MATRIX = nx.to_pandas_adjacency(NETWORKX)


def as_igraph():
    return pytest.importorskip("igraph").Graph.TupleList(TRIPLES, weights=True)


def as_polars():
    return pytest.importorskip("polars").from_pandas(FRAME)


SOURCES = {
    "triples": lambda: TRIPLES,
    "generator": lambda: (list(row) for row in TRIPLES),
    "array": lambda: np.array(TRIPLES),
    "one end in the index": lambda: FRAME.set_index("source"),
    "the other end": lambda: FRAME.set_index("target"),
    "both ends": lambda: FRAME.set_index(["source", "target"]),
    "row numbers in the index": lambda: FRAME.rename_axis("id"),
    "grouped series": lambda: FRAME.groupby(["source", "target"])["weight"].sum().rename(None),
    "records": lambda: FRAME.to_dict("records"),
    "named tuples": lambda: [
        namedtuple("Row", "weight source target")(w, u, v) for u, v, w in TRIPLES
    ],
    "structured array": lambda: FRAME.to_records(index=False),
    "dict of columns": lambda: FRAME.to_dict("list"),
    "counter": lambda: Counter({(u, v): w for u, v, w in TRIPLES}),
    "edges with data": lambda: NETWORKX.edges(data=True),
    "edges with keys": lambda: nx.MultiGraph(NETWORKX).edges,
    "networkx": lambda: NETWORKX,
    "igraph": as_igraph,
    "polars": as_polars,
    "lazy polars": lambda: as_polars().lazy(),
    "pyarrow": lambda: pa.Table.from_pandas(FRAME),
    "matrix": lambda: MATRIX,
    "sparse": lambda: sparse.csr_array(np.pad(MATRIX.to_numpy(), (1, 0))),
}


@pytest.mark.parametrize("build", [ex.Graph.from_edges, ex.read_graph])
@pytest.mark.parametrize("kind", SOURCES)
def test_every_source_keeps_its_weights(kind, build):
    assert build(SOURCES[kind]()).ties.iloc[:, :3].equals(FRAME)
    assert build(SOURCES[kind](), weight=False).ties["weight"].tolist() == [1] * 4


def test_a_guess_does_not_cost_a_graph_its_edges():
    scored = nx.Graph([(1, 2, {"score": 0}), (2, 3, {"score": 4})])
    assert ex.Graph.from_networkx(scored).ties["weight"].tolist() == [1, 1]
    assert ex.Graph.from_networkx(scored, weight="score").ties["weight"].tolist() == [4]


def test_names_and_times_in_the_index():
    calls = pd.DataFrame({"friend": list("bca"), "weight": [3, 4, 5]}, index=list("abc"))
    assert ex.Graph.from_edges(calls).ties["weight"].tolist() == [3, 5, 4]
    dated = ex.Graph.from_edges(FRAME.set_axis(pd.date_range("2020-01-01", periods=4)))
    assert dated.filter(start="2020-01-03").m == 2


@pytest.mark.parametrize(
    "nodes",
    [
        pd.DataFrame({"id": [1, 2, 3, 4], "age": [10, 20, 30, 40]}),
        pd.DataFrame({"age": [40, 10, 30, 20], "Id": [4, 1, 3, 2]}),
        pa.table({"id": [1, 2, 3, 4], "age": [10, 20, 30, 40]}),
        pd.DataFrame({"age": [10, 20, 30, 40], "manager": [2, 3, 4, 1]}, index=[1, 2, 3, 4]),
    ],
    ids=range(4),
)
def test_a_column_of_ids_beats_the_numbers_of_the_rows(nodes):
    table = ex.Graph.from_edges(TRIPLES, nodes).nodes
    assert table["age"].to_dict() == {1: 10, 2: 20, 3: 30, 4: 40}


@pytest.mark.parametrize("foreign", [lambda: NETWORKX, as_igraph])
def test_other_libraries_graphs_go_straight_to_any_function(foreign):
    g, own = foreign(), ex.Graph.from_edges(TRIPLES)
    assert ex.core_numbers(g).equals(ex.core_numbers(own))
    assert ex.onion_layers(g).equals(ex.onion_layers(own))
    assert ex.k_core(g, 2).ties.equals(ex.k_truss(g, 3).ties)
    for function in (ex.anchored_core, ex.collapsed_core, ex.anchored_truss, ex.collapsed_truss):
        assert function(g, 2, 1).picks == function(own, 2, 1).picks


def test_sides_come_from_an_attribute_or_a_matrix():
    women = ex.Graph.from_networkx(nx.davis_southern_women_graph())
    assert (women.project(0).n, women.project(1).n) == (18, 14)
    assert ex.Graph.from_networkx(nx.davis_southern_women_graph(), two_mode=False).sides is None
    cells = np.array([[1, 0, 2], [1, 3, 0]])
    for matrix in (sparse.csr_array(cells), pd.DataFrame(cells, ["a", "b"], [0, 1, 2])):
        g = ex.Graph.from_edges(matrix, two_mode=True)
        assert (g.n, g.ties["weight"].sum(), g.project("column").m) == (5, 7, 2)


def test_cells_and_columns_cannot_be_changed_from_outside():
    tags, weights = [["x"], {"y": [1]}], np.array([1.0, 2.0])
    edges = pd.DataFrame({"source": [0, 0], "target": [1, 1], "weight": weights}, copy=False)
    g = ex.Graph.from_edges(edges.astype({"source": "int32"}), pd.DataFrame({"tags": tags}))
    weights[:] = 7
    tags[0].append("mine")
    g.nodes.tags[0].append("copy")
    g.nodes.tags[1]["y"].append(2)
    g.to_networkx().nodes[0]["tags"].append("networkx")
    assert (g.nodes.tags.tolist(), g.ties["weight"].tolist()) == ([["x"], {"y": [1]}], [3])


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ({"source": [1, 2], "target": [2]}, {}, "equally long"),
        ({"a": ["b", "c"], "b": ["a", "c"]}, {}, "dict of neighbours"),
        ([(1, 2)], {"weight": "w"}, "no columns to choose from"),
        (FRAME, {"weight": "strength"}, "no column 'strength'"),
        (MATRIX.replace(5, np.inf), {}, "infinite weight in row 1, column 2"),
        (NETWORKX, {"two_mode": True}, "'bipartite'"),
    ],
)
def test_bad_input_names_its_cause(source, options, cause):
    with pytest.raises(ex.InputError, match=cause):
        ex.Graph.from_edges(source, **options)

"""Weights, times and sides, in each format that has them."""

import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.io.tables import body
from tests.support.reading import npy, pairs, read, weights, workbook, written_by_networkx
from tests.support.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("error")

WEIGHTS = {(1, 2): 2.5, (2, 3): 4}
WEIGHTED = nx.Graph([(*pair, {"weight": weight}) for pair, weight in WEIGHTS.items()])
FRAME = nx.to_pandas_edgelist(WEIGHTED)
DAYS = [pd.Timestamp("2020-03-14"), pd.Timestamp("2021-12-01")]
BANNER = "%%MatrixMarket matrix "

WITH_WEIGHTS = {
    "bare": "1 2 2.5\n2 3 4\n",
    "summed": "1 2 1\n2 3 4\n2 1 1.5\n",
    "mirrored": "1 2 2.5\n2 1 2.5\n2 3 4\n3 2 4\n",
    "decimal commas": "Von;Nach;Gewicht\n1;2;2,5\n2;3;4\n",
    "an unknown name": "from,to,papers\n1,2,2.5\n2,3,4\n",
    "among codes": "id,from,to,wave,n_calls,type\n7,1,2,1,2.5,3\n9,2,3,2,4,3\n",
    "KONECT": "% sym posweighted\n1 2 2.5\n2 3 4\n",
    "a matrix": ",1,2,3\n1,0,2.5,0\n2,2.5,0,4\n3,0,4,0\n",
    "a workbook": workbook(a=[list(FRAME), *FRAME.values.tolist()]),
    "Parquet": FRAME.to_parquet(),
    "records": FRAME.to_json(orient="records"),
    "triples": "[[1, 2, 2.5], [2, 3, 4]]",
    "adjacency": json.dumps(nx.adjacency_data(WEIGHTED)),
    "coordinates": BANNER + "coordinate real symmetric\n3 3 2\n2 1 2.5\n3 2 4\n",
    "an array": BANNER + "array real symmetric\n3 3\n0\n2.5\n0\n0\n4\n0\n",
    "Pajek's matrix": "*Vertices 3\n*Matrix\n0 2.5 0\n0 0 4\n0 0 0\n",
    "DL": "dl n=3 format=edgelist1\ndata:\n1 2 2.5\n2 3 4\n",
    "GDF": "nodedef>name\n1\n2\n3\nedgedef>node1,node2,weight DOUBLE\n1,2,2.5\n2,3,4\n",
    "npy": npy(FRAME.to_numpy()),
    **{
        format: written_by_networkx(WEIGHTED, format)
        for format in ("gml", "graphml", "gexf", "json", "pajek", "edgelist")
    },
}


@pytest.mark.parametrize("name", WITH_WEIGHTS)
def test_weights_are_kept_unless_they_are_refused(name):
    assert weights(read(WITH_WEIGHTS[name])) == WEIGHTS
    plain = read(WITH_WEIGHTS[name], weight=False).ties
    assert plain.weight.tolist() == plain.rows.tolist() and len(plain) == 2


def test_one_odd_cell_or_a_blank_column_does_not_hide_the_weights():
    text = "user;friend;calls;day;\n1;2;1 200,5;1;\n1;3;2;1;\n2;3;n/a;1;\n3;4;4;2;\n"
    with pytest.warns(UserWarning, match="'calls' is not a finite number in line 4"):
        assert read(text).ties.weight.tolist() == [1200.5, 2, 1, 4]


def test_metis_has_whole_weights():
    assert weights(read("3 2 1\n2 9\n1 9 3 8\n2 8\n")) == {(1, 2): 9, (2, 3): 8}


def test_an_edge_without_direction_keeps_its_weight_each_way():
    arcs = weights(read(WITH_WEIGHTS["gexf"], directed=True))
    assert arcs == WEIGHTS | {pair[::-1]: weight for pair, weight in WEIGHTS.items()}


def test_a_weight_of_1_may_be_left_out_of_a_graph_file():
    graph = nx.Graph([(1, 2, {"weight": 3, "cost": 7}), (2, 3, {"cost": 8})])
    content = written_by_networkx(graph, "graphml")
    assert weights(read(content)) == {(1, 2): 3, (2, 3): 1}
    assert weights(read(content, weight="cost")) == {(1, 2): 7, (2, 3): 8}


@pytest.mark.parametrize("name", ["wave", "edge_id", "type", "year", "distance"])
def test_other_numbers_are_no_weights(name):
    assert weights(read(f"from,to,{name}\n1,2,0\n2,3,5\n")) == {(1, 2): 1, (2, 3): 1}


@pytest.mark.parametrize(
    ("content", "times"),
    [
        ("from,to,date\n1,2,2020-03-14\n2,3,2021-12-01\n", DAYS),
        ("from;to;Datum\n1;2;14.03.2020\n2;3;01.12.2021\n", DAYS),
        ("from,to,seen\n1,2,14 March 2020\n2,3,1 Dec 2021\n", DAYS),
        ("from,to,date\n1,2,43904\n2,3,44531\n", DAYS),
        (workbook(a=[["from", "to", "on"], [1, 2, DAYS[0]], [2, 3, DAYS[1]]]), DAYS),
        (FRAME.assign(seen=DAYS).to_parquet(), DAYS),
        ("a,b,start,end\n1,2,2001,2005\n2,3,2003,present\n", [2001, 2003]),
        ("1 2 5 1500000007\n2 3 1 1500000001\n", [1500000007, 1500000001]),
        ("% sym positive\n1 2 1 7\n2 3 1 3\n", [7, 3]),
        ("*Vertices 3\n*Edges\n1 2 1 [7-9]\n2 3 1 [3]\n", [7, 3]),
        (
            "graph [ edge [ source 1 target 2 year 1999 ] edge [ source 2 target 3 year 2001 ] ]",
            [1999, 2001],
        ),
        (
            '<gexf><graph mode="dynamic"><edge source="1" target="2" start="2020-03-14"/>'
            '<edge source="2" target="3"><spells><spell start="2022-01-01"/>'
            '<spell start="2021-12-01"/></spells></edge></graph></gexf>',
            DAYS,
        ),
    ],
    ids=range(12),
)
def test_times_are_kept_unless_they_are_refused(content, times):
    graph = read(content)
    assert pairs(graph) == list(WEIGHTS) and graph.ties["first"].tolist() == times
    assert "first" not in read(content, time=False).ties


def test_an_ambiguous_day_and_month_bring_a_warning():
    with pytest.warns(UserWarning, match="ambiguous"):
        read("from,to,date\n1,2,03/04/2020\n")


@pytest.mark.parametrize("is_large", [False, True])
@pytest.mark.parametrize(
    ("option", "row"),
    [
        ("weight", "2,3,,2020-01-01"),
        ("weight", "2,3,inf,2020-01-01"),
        ("weight", "2,3,x,2020-01-01"),
        ("time", "2,3,1,soon"),
    ],
)
def test_a_cell_that_cannot_be_read_names_its_line(option, row, is_large, monkeypatch):
    monkeypatch.setattr(body, "FAST_FROM_BYTES", 0 if is_large else np.inf)
    text = "# Calls\nfrom,to,weight,time\n" + "1,2,1,2020-01-01\n" * 150 + row + "\n"
    with pytest.raises(ex.InputError, match=f"The {option} .* line 153 "):
        read(text, **{option: option})
    with pytest.warns(UserWarning, match=f"The {option} .* line 153 "):
        assert read(text).m == 2


@pytest.mark.parametrize("separator", [",", "\t", " "])
@pytest.mark.parametrize("prefix", ["", "v"])
@pytest.mark.parametrize("zone", [None, "Europe/Berlin"])
def test_large_files_give_what_their_frames_give(separator, prefix, zone, monkeypatch):
    chance = np.random.default_rng(0)
    seconds = pd.to_datetime(chance.integers(10**9, 2 * 10**9, 500), unit="s", utc=bool(zone))
    frame = pd.DataFrame(chance.integers(0, 60, (500, 2)), columns=["from", "to"])
    frame = (prefix + frame.astype(str) if prefix else frame).assign(weight=chance.random(500))
    frame.insert(0, "time", seconds.tz_convert(zone) if zone else seconds)
    text = frame.to_csv(sep=separator, index=False, date_format="%Y-%m-%dT%H:%M:%S%z")
    monkeypatch.setattr(body, "FAST_FROM_BYTES", 0)
    monkeypatch.delattr("explorer.io.tables.edges.read_body")  # So the kernels must do it all.
    pd.testing.assert_frame_equal(read(text).ties, ex.Graph.from_edges(frame).ties, rtol=0)


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("userId,movieId\n1,1\n1,2\n2,3\n", {}),
        ("1 1\n1 2\n2 3\n", {"two_mode": True}),
        ("% bip unweighted\n1 1\n1 2\n2 3\n", {}),
        ("1 1 2\n2 3\n", {"two_mode": True, "format": "adjacency-list"}),
        ("1 1 0\n0 0 1\n", {"format": "matrix"}),
        (",a,b,c\nx,1,1,0\ny,0,0,1\n", {"two_mode": True}),
        ("*Vertices 5 2\n*Edges\n1 3\n4 1\n2 5\n", {}),
        ("dl nr=2, nc=3\ndata:\n1 1 0\n0 0 1\n", {}),
        ("a pp x y\nb pp z\n", {"two_mode": True}),
        (BANNER + "array real general\n2 3\n1\n0\n1\n0\n0\n1\n", {"two_mode": True}),
        (pd.DataFrame({"author": [1, 1, 2], "paper": [1, 2, 3]}).to_parquet(), {}),
    ],
    ids=range(11),
)
def test_two_modes_stay_apart(content, options):
    graph = read(content, **options)
    sides = graph.nodes.side
    assert sorted(sides.value_counts()) == [2, 3] and graph.m == 3
    assert all(sides[a] != sides[b] for a, b in pairs(graph))


def test_networkx_marks_the_sides_with_an_attribute():
    women = nx.davis_southern_women_graph()
    women.graph.clear()
    content = written_by_networkx(women, "graphml")
    assert sorted(read(content).nodes.side.value_counts()) == [14, 18]
    assert "side" not in read(content, two_mode=False).nodes
    with pytest.raises(ex.InputError, match="not two-mode"):
        read("a pp b\nb pp c\n", two_mode=True)


@pytest.mark.parametrize("header", ["userID,friendID", "artist,similar_artist", "paper1,paper2"])
def test_one_kind_of_thing_under_two_names_is_one_mode(header):
    assert read(f"{header}\n1,2\n2,3\n").labels == [1, 2, 3]


def test_a_vertex_table_describes_the_side_that_its_key_names():
    graph = read("userId,movieId\n1,1\n2,2\n", "movieId,title\n1,Up\n2,Her\n")
    assert graph.nodes.title.dropna().to_dict() == {"movieId 1": "Up", "movieId 2": "Her"}


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"weight": "size"}, "no column 'size'"),
        ({"weight": True}, "weight must be"),
        ({"time": 0, "columns": (0, 1)}, "a column of their own"),
        ({"time": 2, "weight": 2}, "a column of their own"),
        ({"two_mode": "yes"}, "True or False"),
    ],
)
def test_bad_options(options, cause):
    with pytest.raises(ex.InputError, match=cause):
        read("from,to,w\n1,2,3\n", **options)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("two_mode", [False, True])
@pytest.mark.parametrize("ids", [[1, 2, 3], ["Al Lee", "{}", "n0"]])
@pytest.mark.parametrize("name", ["g.graphml", "strict.graphml", "g.gexf", "g.csv"])
def test_our_own_exports_read_back(name, ids, two_mode, directed, tmp_path):
    a, b, c = ids
    rows = pd.DataFrame([(a, b, 0.1), (b, a, 0.2), (b, c, -4)], columns=["from", "to", "weight"])
    graph = ex.Graph.from_edges(rows, directed=directed, two_mode=two_mode)
    graph = graph.replace(table=graph.table.assign(label="x", age=range(graph.n)))
    graph.export(tmp_path / name, strict=name.startswith("strict"))
    back = ex.read_graph(tmp_path / name, directed=directed)
    assert weights(back) == weights(graph) and back.naming.data == name
    if name != "g.csv":
        assert back.nodes.age.equals(graph.nodes.age) and bool(back.sides) == two_mode
        assert ("id" in back.nodes) == two_mode


@needs_shared
def test_public_files_need_no_options():
    data = SHARED / "data"
    ties = ex.read_graph(data / "studies/workplace_InVS15_tij.dat.gz").ties
    assert (len(ties), (ties.weight >= 15).sum(), ties["first"].min()) == (4274, 941, 28840)
    assert (
        weights(ex.read_graph(data / "graphs/asoiaf-all-edges.csv"))[
            "Addam-Marbrand", "Jaime-Lannister"
        ]
        == 14
    )
    sides = ex.read_graph(data / "graphs/lastfm_user_artists.dat.gz").nodes.side
    assert sides.value_counts().to_dict() == {"artistID": 17632, "userID": 1892}


@pytest.mark.parametrize("space", [" ", "\xa0", "\u202f"])
def test_numbers_with_spaces_between_thousands_are_times_and_weights(space):
    g = read(f"from;to;time;calls\nA;B;1{space}200;2{space}000\nB;C;12{space}500;3{space}000\n")
    assert g.ties["first"].tolist() == [1200, 12500]
    assert g.ties["weight"].tolist() == [2000, 3000]


def test_dates_that_all_differ_are_not_the_ids_of_a_vertex_table():
    rows = (f"p{i % 7},q{i % 11},2020-01-{i + 1:02}\n" for i in range(30))
    g = read("a,b,when\n" + "".join(rows))
    assert g.has_times and not any("vertex table" in note for note in g.notes)

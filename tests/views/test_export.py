import csv
import json
import os
import re
from collections import Counter

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from PIL import Image

import explorer as ex
from explorer.io.writers.atomic import write_atomically
from explorer.io.writers.spreadsheet import csv_bytes
from explorer.io.writers.xml_graphs import gexf_chunks, graphml_chunks

NASTY = "<b>href</b></script> $x$"
READERS = {"graphml": nx.read_graphml, "gexf": nx.read_gexf}


@pytest.fixture(scope="module")
def result():
    """A triangle with a tail that NASTY holds, and a loner."""
    edges = [("a", "b"), ("b", "é"), ("a", "é"), ("a", "=1+1"), ("=1+1", "x\ny"), ("x\ny", NASTY)]
    nodes = pd.DataFrame(
        {
            "tags": [{"jazz": 2}, {"rock", "folk"}, None],
            "age": pd.array([30, None, 2**60 + 1], "Int64"),
            "score": [0.5, np.inf, np.nan],
            "active": [True, False, None],
            "role": ["chair", None, None],
        },
        index=["a", "b", "loner"],
    )
    return ex.anchored_core(ex.Graph.from_edges(edges, nodes), k=2, b=1)


def cells_of(content):
    return list(csv.reader(content.decode("utf-8-sig").splitlines(keepends=True)))


def test_csv_is_the_results_table(result, tmp_path):
    result.export(tmp_path / "answer.CSV")
    assert cells_of((tmp_path / "answer.CSV").read_bytes()) == [
        ["vertex", "role", "step"],
        [NASTY, "anchor", "1"],
        ["'=1+1", "follower", "1"],
        ["x\ny", "follower", "1"],
    ]


def test_csv_defuses_text_and_headers_but_not_numbers():
    names = ["=A1", "+1", "-x", "@me", " =1", "\t1", "a=b", -5, None, ["é"]]
    content = csv_bytes(pd.DataFrame({"=name": names, "lon": -1.5}))
    assert content.startswith(b"\xef\xbb\xbf")
    first, second = zip(*cells_of(content), strict=True)
    risky = ("'=name", "'=A1", "'+1", "'-x", "'@me", "' =1", "'\t1")
    assert first == (*risky, "a=b", "-5", "", '["é"]')
    assert set(second[1:]) == {"-1.5"}


@pytest.mark.parametrize("sign", "=+-@\uff1d\uff0b\uff0d\uff20")
@pytest.mark.parametrize("before", ["", "a;", "a; ", 'a;"', "a\t", "a\n", "\u3000"])
def test_no_separator_brings_out_a_formula(before, sign):
    text = csv_bytes(pd.DataFrame({"id": [1], "name": f"{before}{sign}2+2"})).decode("utf-8-sig")
    for separator in ",;\t":
        for row in csv.reader(text.splitlines(keepends=True), delimiter=separator):
            assert not any(cell.strip().startswith(sign) for cell in row)


@pytest.mark.parametrize("kind", READERS)
def test_networkx_reads_the_graph_with_roles_and_types(result, tmp_path, kind):
    result.export(tmp_path / f"g.{kind}")
    read = READERS[kind](tmp_path / f"g.{kind}")
    assert nx.utils.edges_equal(read.edges, result.graph.to_networkx().edges)
    assert dict(read.nodes(data="role")) == {
        **dict.fromkeys("abé", "core"),
        **dict.fromkeys(["=1+1", "x\ny"], "follower"),
        NASTY: "anchor",
        "loner": "outside",
    }
    a, b, loner = (read.nodes[name] for name in ("a", "b", "loner"))
    assert (json.loads(a["tags"]), json.loads(b["tags"])) == ({"jazz": 2}, ["folk", "rock"])
    assert (a["role (original)"], a["core_number"], a["active"]) == ("chair", 2, True)
    assert (b["score"], loner["age"]) == (np.inf, 2**60 + 1)
    assert "age" not in b and "step" not in b and read.nodes[NASTY]["step"] == 1


@pytest.mark.parametrize("kind", READERS)
def test_our_reader_gets_the_graph_back(result, tmp_path, kind):
    result.export(tmp_path / f"g.{kind}")
    read = ex.read_graph(tmp_path / f"g.{kind}")
    assert read.labels == result.graph.labels
    assert read.edges.equals(result.graph.edges)
    assert read.nodes.loc["a", "tags"] == {"jazz": 2}
    assert read.nodes.loc[NASTY, "role"] == "anchor"


@pytest.mark.parametrize("kind", READERS)
def test_numbers_and_direction_survive(tmp_path, kind):
    g = ex.Graph.from_edges([(0, 1), (1, 0), (2, 1), (0, 2)], directed=True)
    ex.collapsed_core(g, 2, 1).export(tmp_path / f"g.{kind}")
    read = READERS[kind](tmp_path / f"g.{kind}")
    assert read.is_directed() and read.number_of_edges() == 4
    assert dict(read.nodes(data="role")) == {"0": "collapser", "1": "follower", "2": "follower"}
    assert ex.read_graph(tmp_path / f"g.{kind}", directed=True).edges.equals(g.edges)


@settings(max_examples=40)
@given(st.sets(st.text('7 (2)\x00␀\x1b\r\n\t&<"\ufffe\ufffd]>', min_size=1), max_size=6))
def test_any_names_stay_distinct_in_well_formed_xml(tmp_path_factory, names):
    g = ex.Graph.from_edges([(7, name) for name in names | {"7", "7 (2)"}])
    table = pd.DataFrame({"\x01": g.labels})
    documents = {
        "graphml": graphml_chunks(g, table, "\x02"),
        "gexf": gexf_chunks(g, table, "\x02", ["\x03"] * g.n, ["#000000"] * g.n),
    }
    for kind, chunks in documents.items():
        path = tmp_path_factory.getbasetemp() / f"names.{kind}"
        write_atomically(path, chunks)
        read = READERS[kind](path)
        assert (len(read), read.number_of_edges()) == (g.n, g.m)


def bow_tie():
    edges = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (4, 5)]
    return ex.Graph.from_edges(edges, pd.DataFrame({"x": [0, 0, 1, 2, 2, 2]}))


@pytest.mark.parametrize(
    ("ask", "roles"),
    [
        (lambda g: ex.kr_cores(g, 2, 1, ex.Euclidean("x")), {"member": 4, "shared": 1}),
        (lambda g: ex.minimum_core(g, 2, 0), {"query": 1, "member": 2}),
        (lambda g: ex.collapsed_truss(g, 3, 1), {"collapser": 1, "follower": 4}),
        (lambda g: ex.anchored_core(g, 9, 1), {}),
        (lambda g: ex.kr_cores(g, 9, 1, ex.Euclidean("x")), {}),
        (lambda g: ex.minimum_core(g, 9, 0), {"query": 1}),
    ],
    ids=["communities", "smallest", "truss", "no picks", "no communities", "no group"],
)
def test_every_kind_of_result_exports(tmp_path, ask, roles):
    answer = ask(bow_tie())
    for kind in ("gexf", "html", "csv"):
        answer.export(tmp_path / f"answer.{kind}")
    found = Counter(dict(nx.read_gexf(tmp_path / "answer.gexf").nodes(data="role")).values())
    assert found - Counter(outside=6) == roles
    assert len(pd.read_csv(tmp_path / "answer.csv")) == len(answer.to_frame())
    assert answer.function in (tmp_path / "answer.html").read_text(encoding="utf-8")


def test_an_image_is_the_charts_or_the_picture(result, tmp_path):
    result.export(tmp_path / "charts.png")
    result.export(tmp_path / "picture.svg", picture=True)
    result.export(tmp_path / "picture.pdf", picture=True)
    with Image.open(tmp_path / "charts.png") as image:
        assert image.width == pytest.approx(200 * result.plot().get_figwidth(), abs=1)
    assert "Keeping this person" in (tmp_path / "picture.svg").read_text(encoding="utf-8")
    assert (tmp_path / "picture.pdf").read_bytes().startswith(b"%PDF")


def test_the_report_has_its_parameters_and_keeps_names_as_text(result, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    result.export("report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert os.listdir() == ["report.html"]
    assert "ex.anchored_core(g, k=2, b=1)" in page and result.summary in page
    assert "method</th><td>greedy" in page
    assert "<b>href" not in page and "&lt;b&gt;href" in page
    assert set(re.findall(r'<\w+ [^<>]*(?:src|href)="(.{5})', page)) == {"data:"}


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("answer.xlsx", {}, r"\.csv for the table"),
        ("answer", {}, "which format"),
        ("answer.csv", {"picture": True}, "Leave it out"),
        ("nowhere/answer.csv", {}, "no folder"),
        ("folder.csv", {}, "not a file"),
        ("x" * 300 + ".csv", {}, "Could not write"),
    ],
    ids=lambda value: str(value)[:20],
)
def test_a_bad_path_is_explained(result, tmp_path, name, options, message):
    (tmp_path / "folder.csv").mkdir()
    with pytest.raises(ex.InputError, match=message):
        result.export(tmp_path / name, **options)
    assert os.listdir(tmp_path) == ["folder.csv"]


@pytest.mark.parametrize(
    ("fault", "raised"),
    [(OSError(28, "No space left"), ex.InputError), (KeyboardInterrupt(), KeyboardInterrupt)],
)
def test_a_failed_write_leaves_the_old_file_whole(tmp_path, fault, raised):
    def chunks():
        yield b"new" * 100_000
        raise fault

    (tmp_path / "old.csv").write_text("precious")
    with pytest.raises(raised):
        write_atomically(tmp_path / "old.csv", chunks())
    assert [path.read_text() for path in tmp_path.iterdir()] == ["precious"]


def test_replacing_keeps_links_and_permissions(tmp_path):
    private, link = tmp_path / "private.csv", tmp_path / "link.csv"
    private.touch(0o600)
    link.symlink_to(private)
    write_atomically(link, [b"new"])
    assert link.is_symlink() and private.read_text() == "new"
    assert private.stat().st_mode & 0o777 == 0o600


@pytest.mark.parametrize("kind", ["csv", "graphml", "gexf"])
@pytest.mark.parametrize("directed", [False, True])
def test_a_graph_is_saved_with_its_weights(tmp_path, kind, directed):
    rows = [("a b", "c", 0.1), ("c", "a b", 2.0), ("c", "é", 1e-7), ("é", "a b", -3.0)]
    ties = pd.DataFrame(rows, columns=["source", "target", "weight"])
    nodes = pd.DataFrame({"role": ["x", "y", "x"]}, ["a b", "c", "é"])
    g = ex.Graph.from_edges(ties, nodes, directed)
    g.export(tmp_path / f"g.{kind}")
    read = ex.read_graph(tmp_path / f"g.{kind}", directed=directed)
    pd.testing.assert_frame_equal(read.ties[ties.columns], g.ties[ties.columns])
    if kind in READERS:
        assert READERS[kind](tmp_path / f"g.{kind}")["c"]["é"]["weight"] == 1e-7
        assert read.nodes.to_dict() == nodes.to_dict()


def test_strict_graphml_has_only_name_tokens_and_still_gives_the_labels_back(tmp_path):
    columns = ["home town", "home/town", "size", "X", "label", "âge (years)"]
    nodes = pd.DataFrame([range(6)], [NASTY], columns)
    g = ex.Graph.from_edges([(NASTY, "Ada Lovelace"), ("Ada Lovelace", "x\ny")], nodes)
    g.export(tmp_path / "g.graphml", strict=True)
    text = (tmp_path / "g.graphml").read_text(encoding="utf-8")
    tokens = re.findall(r' (?:id|source|target|key|attr\.name)="([^"]*)"', text)
    assert all(re.fullmatch(r"[\w.-]+", token) for token in tokens)
    first = nx.read_graphml(tmp_path / "g.graphml").nodes["n0"]
    assert first.pop("label") == NASTY and sorted(first.values()) == [*range(6)]
    assert not {name.lower() for name in first} & {"size", "x"}
    assert ex.read_graph(tmp_path / "g.graphml").edges.equals(g.edges)


def test_the_report_puts_the_finding_first_and_the_workings_in_a_folded_appendix(result, tmp_path):
    answer = ex.anchored_core(result.graph.named(data="<i>Club</i>.csv"), k=2, b=1)
    answer.export(tmp_path / "report.html", title="<i>Spring</i>")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    in_order = [
        "<h1>&lt;i&gt;Spring",
        "&lt;i&gt;Club&lt;/i&gt;.csv",
        answer.summary,
        "not proved",
        "<li><strong>&lt;b&gt;href",
        "<h2>The picture",
        "To stay, a person needs 2 friends",
        "<details>",
        "Work done",
        "Chart: Pruning",
        answer.graph.notes[0],
    ]
    places = [page.index(part) for part in in_order]
    assert places == sorted(places) and "<i>Spring" not in page and "<i>Club" not in page


def test_a_report_says_how_the_ties_were_chosen(tmp_path):
    rows = {"source": list("aabc"), "target": list("bbca"), "year": [2019, 2020, 2021, 2022]}
    g = ex.Graph.from_edges(rows).named(data="Mail")
    assert g.filter().naming.data == "Mail"
    narrowed = g.filter(min_weight=1, end=2022, vertices=["a", "b"])
    ex.collapsed_core(narrowed, 1, 1).export(tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert "Mail (weight 1 or more, before 2022, some people only) · 2 people" in page


def test_two_kinds_of_vertex_are_not_called_people():
    women = ex.datasets.load("southern-women")
    assert "vertices" in ex.collapsed_core(women, 3, 2).summary
    assert women.project("event").naming.data.endswith("(projected on event)")

"""One network as other programs and people write it: the right graph, a warning, or an error."""

import csv
import io
import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from tests.support.reading import file, pairs, read, workbook, written_by_networkx

pytestmark = pytest.mark.filterwarnings("error")

KITE = nx.krackhardt_kite_graph()
NAMES = ["Ada Lee", "Ben Roy", "Cleo", "Dev", "Eli", "Fay", "Gus", "Hana", "Ivo", "Jun"]
NUMBERS = list(range(1, 11))
with_both_kinds_of_id = pytest.mark.parametrize("ids", [NAMES, NUMBERS], ids=["names", "numbers"])


def ties(ids):
    return [(ids[a], ids[b]) for a, b in KITE.edges]


def is_the_kite(graph, ids):
    found = {frozenset(map(str, pair)) for pair in pairs(graph)}
    return graph.n == len(ids) and found == {frozenset(map(str, pair)) for pair in ties(ids)}


def filled(head, row, ids, foot=""):
    """``row`` may use the ends a and b, the row's number i, and the small number w."""
    rows = (row.format(a=a, b=b, i=i, w=1 + i % 3) for i, (a, b) in enumerate(ties(ids), 1))
    return "\n".join([head, *rows, foot])


def as_csv(rows):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue()


def matrix(ids):
    return pd.DataFrame(nx.to_numpy_array(KITE, dtype=int), ids, ids)


def nominations(ids):
    rows = [[ids[v], *(ids[u] for u in KITE[v] if u > v)] for v in KITE]
    return [row + [""] * (5 - len(row)) for row in rows]


EDGE_TABLES = {
    "R with row names": ('"","giver","taker"', '"{w}{i}","{a}","{b}"'),
    "R's write.table": ('"from" "to"', '"{w}{i}" "{a}" "{b}"'),
    "R without quotes": ("from\tto", "{i}\t{a}\t{b}"),
    "R's merge": ("club,name.x,name.y", "{w},{a},{b}"),
    "pandas after concat": (",p,q", "{w},{a},{b}"),
    "pandas after stack": (",level_0,level_1,0", "{i},{a},{b},{w}"),
    "Cytoscape": ("SUID,interaction,name,selected", "{i},pp,{a} (pp) {b},false"),
    "Cytoscape under a title": ("Our club\n\nSUID,Name", "{i},{a} (likes) {b}"),
    "pandas moved aside": (",,p,q", ",{i},{a},{b}"),
    "Neo4j": (":START_ID(Person),since:int,:END_ID(Person)", "{a},200{w},{b}"),
    "Cypher": ("a.name,r.since,b.name", "{a},200{w},{b}"),
    "STRING": ("#node1\tnode2\tnode1_string_id\tnode2_string_id", "{a}\t{b}\t9.{a}x\t9.{b}x"),
    "Markdown": ("| source | target |\n|:--|--:|", "| {a} | {b} |"),
    "matches": ("game,home_team,away_team,home_score,away_score", "{i},{a},{b},{w},2"),
    "a survey's waves": ("wave,respondent,nominated", "{w},{a},{b}"),
    "attributes between": ("student,class,friend,friend class", "{a},{w},{b},2"),
    "attributes first": ("dept1,dept2,person1,person2", "D{w},D1,{a},{b}"),
    "a form": ("Timestamp,Who are you?,Who helps?", "3/2{w}/2024 10:00:11,{a},{b}"),
    "an unknown language": ("Geber;Nehmer;Art", "{a};{b};Rat {w}x"),
    "single quotes": ("", "'{a}';'{b}'"),
    "Excel's text": ("Source,Target", '="{a}",="{b}"'),
    "arrows": ("", "{a} -> {b}"),
    "weights": ("", "{a}\t{b}\t{w}"),
    "row numbers": ("", "{i}\t{a}\t{b}"),
}


@with_both_kinds_of_id
@pytest.mark.parametrize("tool", EDGE_TABLES)
def test_edge_tables(tool, ids):
    assert is_the_kite(read(filled(*EDGE_TABLES[tool], ids)), ids)


WRITERS = {
    "psql": lambda ids: filled(" source | target\n---+---", " {a} | {b}", ids, "(18 rows)\n"),
    "a credit": lambda ids: filled("Source,Target", "{a},{b}", ids, "\nSource: our survey\n"),
    "a survey": lambda ids: as_csv(
        [["Name", *(f"Friend {n}" for n in range(1, 5))], *nominations(ids)]
    ),
    "a survey in pandas": lambda ids: (
        pd.DataFrame(nominations(ids), columns=["ego", "alter1", "alter2", "alter3", "alter4"])
        .replace("", np.nan)
        .infer_objects()
        .to_csv(na_rep="NA")
    ),
    "NodeXL": lambda ids: workbook(
        Edges=[[None, None, "Visual Properties"], ["Vertex 1", "Vertex 2", "Color"], *ties(ids)],
        Vertices=[["Vertex"]],
    ),
    "totals": lambda ids: matrix(ids).assign(Total=3).T.assign(Total=3).to_csv(),
    "German booleans": lambda ids: matrix(ids).map(["FALSCH", "WAHR"].__getitem__).to_csv(sep=";"),
    "R's names": lambda ids: matrix(ids).to_csv(
        header=[f"X{v}" if v in NUMBERS else v.replace(" ", ".") for v in ids]
    ),
    "row labels only": lambda ids: matrix(ids).to_csv(header=False),
    "a matrix in Parquet": lambda ids: matrix(ids).rename(columns=str).to_parquet(),
    "an index in Parquet": lambda ids: (
        pd.DataFrame(ties(ids), columns=["p", "q"]).assign(w=1).set_index("p").to_parquet()
    ),
    "JSON columns": lambda ids: json.dumps(
        pd.DataFrame(ties(ids), columns=["p", "q"]).to_dict("list")
    ),
    "a JSON table": lambda ids: pd.DataFrame(ties(ids), columns=["p", "q"]).to_json(orient="table"),
    "Cytoscape's JSON": lambda ids: json.dumps(
        {
            "nodes": [{"data": {"id": f"7{v}", "SUID": v, "name": ids[v]}} for v in KITE],
            "edges": [{"data": {"source": f"7{a}", "target": f"7{b}"}} for a, b in KITE.edges],
        }
    ),
    "yEd": lambda ids: (
        '<graphml><key id="d" for="node" yfiles.type="nodegraphics"/><graph>'
        + "".join(
            f'<node id="n{v}"><data key="d"><NodeLabel/>'
            f"<NodeLabel>{ids[v]}</NodeLabel></data></node>"
            for v in KITE
        )
        + "".join(f'<edge source="n{a}" target="n{b}"/>' for a, b in KITE.edges)
        + "</graph></graphml>"
    ),
    "Pajek's relations": lambda ids: (
        "*Vertices 10\n"
        + "".join(f'{v + 1} "{ids[v]}"\n' for v in KITE)
        + filled("*Arcs", "1: {a} {b} 1", NUMBERS)
    ),
}


@with_both_kinds_of_id
@pytest.mark.parametrize("tool", WRITERS)
def test_other_layouts(tool, ids):
    assert is_the_kite(read(WRITERS[tool](ids)), ids)


def test_an_edge_like_the_header_of_pandas_is_no_repeat_of_it():
    assert pairs(read(pd.DataFrame([(0, 1), (1, 2), (2, 3)]).to_csv())) == [(0, 1), (1, 2), (2, 3)]


@pytest.mark.parametrize("heaviest", [5, 20, 1000])
def test_weights_are_no_ends_when_the_first_rows_have_few_sources(heaviest):
    chance = np.random.default_rng(0)
    ends = np.sort(chance.integers(1, 20, 2500)), chance.integers(300, 100_000, 2500)
    graph = read(as_csv(zip(*ends, chance.integers(1, heaviest, 2500), strict=True)))
    assert set(pairs(graph)) == set(zip(*ends, strict=True))


def test_a_blank_end_does_not_make_numbered_rows_a_survey():
    assert is_the_kite(read(filled("id,node1,node2", "{i},{a},{b}", NUMBERS, "19,1,\n")), NUMBERS)


def test_times_before_the_ends_are_times():
    graph = read(filled("", "3{i:02}20 {a} {b}", NUMBERS))
    assert is_the_kite(graph, NUMBERS) and graph.ties["first"].min() == 30120


@with_both_kinds_of_id
@pytest.mark.parametrize("name", ["tie", "knows"])
def test_a_list_of_every_pair_keeps_those_that_are_tied(name, ids):
    long = matrix(ids).stack().rename_axis(["from", "to"]).rename(name)
    assert is_the_kite(read(long.to_csv()), ids)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        (as_csv(nominations(NAMES)[:-1]), "adjacency-list"),
        ("Target,Type,Id\nAda,Undirected,0\nBo,Undirected,1\n", "may not hold vertices"),
        ("source,target\nAda,Bo\n,Cy\n,Di\nBo,Cy\n", "merged cell"),
        (filled("from,to", "{a},{b}", NAMES, "\nExported by,J. Smith"), "footer"),
        (filled("id,label\nAda,x\n\nsource,target", "{a},{b}", NAMES), "another table"),
        (filled("0,1", "{a},{b}", NUMBERS), "may be a header"),
        (filled("10 18", "10{a} 10{b}", NUMBERS), "skip=1"),
        ("name,friends\nAda,\"['Bo', 'Cy']\"\nBo,['Cy']\n", "looks like a list"),
        (
            "mentor,guest,host\nAda,Bo,Cy\nBo,Cy,Di\nCy,Ada,Bo\nDi,Ada,Cy\nAda,Di,Bo\n",
            "could be meant",
        ),
    ],
    ids=range(9),
)
def test_what_the_file_cannot_settle_is_a_warning(content, warning):
    with pytest.warns(UserWarning) as warned:
        read(content)
    assert any(warning in str(each.message) for each in warned)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (as_csv(zip(*ties(NUMBERS), strict=True)), "Transpose"),
        (as_csv(zip(("source", "target"), *ties(NAMES), strict=True)), "Transpose"),
        (json.dumps({"edge_index": list(zip(*ties(NUMBERS), strict=True))}), "lists within"),
        (workbook(a=[["Source,Target"], ["Ada,Bo"]]), "Text to Columns"),
        (written_by_networkx(KITE, "multiline_adjlist"), "multiline"),
        ("Ada,Bo,Cy\nBo,Cy\nCy,Di\n", "adjacency-list"),
        ("SUID,interaction,name\n1,pp,Tie 1\n", "does not tell the ends"),
        ("# a\nb 1\nc 2\n# b\nc 1\n", "LGL"),
        ("1 Ada\n2 Bo\n#\n1 2\n", "Trivial Graph"),
        ("/* by igraph */\ngraph {\n1 -- 0;\n}", "DOT"),
        ("LEDA.GRAPH\nvoid\nvoid\n", "LEDA"),
        ("1 70\n2 80\n#\n1 2\n", "Trivial Graph"),
        ('[{"CXVersion": "2.0", "hasFragments": false}]', "CX"),
    ],
    ids=range(13),
)
def test_what_is_not_read_says_so(content, cause):
    with pytest.raises(ex.InputError, match=cause):
        read(content)


def attach(content, ids):
    graph = ex.read_graph(ties(ids), nodes=file(content))
    assert graph.n == len(ids)
    return graph.nodes


def ages(ids):
    return pd.DataFrame({"age": range(39, 29, -1)}, ids[::-1])


def people(head, row):
    return lambda ids: "\n".join(
        [head, *(row.format(v=v, i=i, age=40 - i) for i, v in enumerate(ids[::-1], 1))]
    )


VERTEX_TABLES = {
    "R's row names": people('"","age"', '"{v}",{age}'),
    "R's write.table": people('"age" "sex"', '"{v}" {age} "F"'),
    "R without quotes": people("age\tsex", "{v}\t{age}\tF"),
    "R read and written again": people("X,pupil,age", "{i},{v},{age}"),
    "numbered rows": people("#,pupil,age", "{i},{v},{age}"),
    "a header in a comment": people("# index, age", "{v},{age}"),
    "JSON columns": lambda ids: ages(ids).reset_index(names="id").to_json(),
    "JSON by row number": lambda ids: ages(ids).reset_index(names="id").to_json(orient="index"),
    "split JSON": lambda ids: ages(ids).to_json(orient="split"),
    "Parquet": lambda ids: ages(ids).rename_axis("who").to_parquet(),
}


@with_both_kinds_of_id
@pytest.mark.parametrize("tool", VERTEX_TABLES)
def test_vertex_tables(tool, ids):
    assert attach(VERTEX_TABLES[tool](ids), ids).age[ids].tolist() == list(range(30, 40))


def test_years_name_columns():
    assert attach(people("who,2019,2020", "{v},{age},1")(NAMES), NAMES)["2019"]["Jun"] == 39


@pytest.mark.parametrize(
    "content",
    [
        "# id\tlon\tlat\n1\t2.5\t48.5\n",
        '{"type": "FeatureCollection", "features": [{"properties": {"id": 1}, '
        '"geometry": {"type": "Point", "coordinates": [2.5, 48.5]}}]}',
    ],
)
def test_the_longitude_may_come_first(content):
    assert attach(content, NUMBERS).loc[1].to_dict() == {"lat": 48.5, "lon": 2.5}


@pytest.mark.parametrize(
    "cell",
    [
        "{jazz,folk}",
        'c("jazz", "folk")',
        "['jazz' 'folk']",
        "('jazz', 'folk')",
        "[jazz, folk]",
        "jazz\nfolk",
        "Counter({'jazz': 2, 'folk': 1})",
    ],
)
def test_printed_keywords_beside_missing_ones(cell):
    tags = attach(as_csv([["id", "tags"], [1, cell], [2, "NA"]]), NUMBERS).tags.dropna()
    assert tags.map(list).to_dict() == {1: ["jazz", "folk"]}


def test_row_numbers_are_no_weights_of_keywords():
    long = pd.DataFrame({"who": ["Jun", "Jun", "Ivo"], "likes": ["jazz", "folk", "pop"]})
    assert attach(long.to_csv(), NAMES).likes["Jun"] == ["jazz", "folk"]


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("id;income\n1;20.500\n", "20.500 is 20.5.*guess"),
        ("age\n" + "\n".join(map(str, range(9, 30))), "Most values of 'age' are no vertices"),
        (as_csv([["class", "pupil"], *([1 + v % 6, v] for v in NUMBERS)]), "'pupil' matches"),
    ],
)
def test_doubtful_vertex_tables_warn(content, warning):
    with pytest.warns(UserWarning, match=warning):
        ex.read_graph(ties(NUMBERS), nodes=file(content))


def test_one_column_is_no_matrix():
    with pytest.raises(ex.InputError, match="of the matrix"):
        read("Ada\nBo\nCy\n", format="matrix")

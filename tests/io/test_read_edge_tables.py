"""Edge tables as people save them: the right graph, or a message that names the cause."""

import io
import random
import re
import warnings

import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.io.tables import body, fast_edges
from tests.support.reading import notes, pairs, read, workbook

pytestmark = pytest.mark.filterwarnings("error")

NUMBERED = [(1, 2), (2, 3)]
NAMED = [("Ada", "Bo"), ("Bo", "Cy")]


@pytest.mark.parametrize(
    "text",
    [
        "1 2\n2 3",
        "  1 \t 2  \n\n2    3\n \n",
        "1\t2\n2 3\n",
        "1,2\r2,3\r",
        "1, 2\r\n2, 3\n",
        "1|2\n2|3\n",
        "1;2;0,5\n2;3;1,25\n",
        "1 2 0,5\n2 3 1,25\n",
        "1,2,a;b\n2,3,c;d\n",
        "1 2 0.5\n2 3\n",
        "1 2 {'a': 1, 'b': 2}\n2 3 {}\n",
        "1 2 # strong\n#4 5\n2 3\n",
        "1 -> 2\n2 -> 3\n",
        "1.0,2\n2.0,3\n",
        "1.000000000000000000e+00 2.000000000000000000e+00\n2.0 3.0\n",
        "\uff11,2\n2,3\n",
        "1\xa02\n2\xa03\n",
        "a,b\n1,2\n2,3\n",
        "user1,user2\n1,2\n2,3\n",
        ",0,1\n0,1,2\n1,2,3\n",
        ",source,target\n0,1,2\n1,2,3\n",
        "id,a,b\n7,1,2\n8,2,3\n",
        "weight,a,b\n1,1,2\n1,2,3\n",
        "source,target,2019\n1,2,5\n2,3,6\n",
        "0.5,1,2\n0.25,2,3\n",
        "2019-01-02,1,2\n2019-01-03,2,3\n",
        "1500000009,1,2\n1500000001,2,3\n",
        "# time src dst\n9 1 2\n8 2 3\n",
        "sep=;\nx;y\n1;2\n2;3\n",
        "My friends in May\n1 2\n2 3\n",
        "Exported,May\nBy,me\n\nx,y\n1,2\n2,3\n",
        "source,target\n1,2\nsource,target\n2,3\n",
        "source,target\n1,2\n2,3\nTotal,2\n",
        "source,target\n1,2\n2,3\n\nMade in May\n",
        "source,target\n1,2\n#N/A,2\n2,3\n",
        "```\n1 2\n2 3\n```\n",
        "3\n1 2\n2 3\n",
    ],
)
def test_numbered_edges(text):
    graph = read(text)
    assert (graph.labels, pairs(graph)) == ([1, 2, 3], NUMBERED)


@pytest.mark.parametrize(
    "text",
    [
        "Ada,Bo\nBo,Cy\n",
        "Ada Bo\nBo Cy\n",
        '"Ada" "Bo"\n"Bo" "Cy"\n',
        '"Ada", "Bo"\n"Bo" , "Cy"\n',
        "Ada,Bo,\nBo,Cy,\n,,\n",
        "Ada,Bo,n/a\nBo,Cy,1\n",
        "SOURCE , Target \nAda,Bo\nBo,Cy\n",
        "Weight,To,From\n1,Bo,Ada\n2,Cy,Bo\n",
        "source_id,kind,target_id\nAda,x,Bo\nBo,x,Cy\n",
        "Person A,Person B\nAda,Bo\nBo,Cy\n",
        "#node1\tnode2\tscore\nAda\tBo\t0.5\nBo\tCy\t0.9\n",
        "Mentor,Student\nAda,Bo\nBo,Cy\n",
        "who,whom,hours\nAda,Bo,1\nBo,Cy,2\n",
        "from,to,who,whom\n2019-01-01,2020-01-01,Ada,Bo\n2018-01-01,2020-01-01,Bo,Cy\n",
        "1,Ada,Bo\n2,Bo,Cy\n",
        "1,2019,Ada,Bo\n2,2020,Bo,Cy\n",
        "Ada likes Bo\nBo likes Cy\n",
        "Ada,Bo,F,M\nBo,Cy,M,F\n",
        '"from" "to"\n"1" "Ada" "Bo"\n"2" "Bo" "Cy"\n',
        "Class of 2019, May,,\n,,\nsource,target,w\nAda,Bo,1\nBo,Cy,1\n",
        "People,,Measures\nwho,whom,hours\nAda,Bo,1\nBo,Cy,2\n",
        "source,target,time\n(name),(name),(h)\nAda,Bo,1\nBo,Cy,2\n",
        '# it\'s "ours\nsource,target,note\nAda,Bo,"two\n# lines"\nBo,Cy,\n',
        "#my network\nAda Bo\nBo Cy\n",
    ],
)
def test_named_edges(text):
    graph = read(text, directed=True)
    assert (graph.labels, pairs(graph)) == (["Ada", "Bo", "Cy"], NAMED)


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("007,7\n7,8\n", ["007", "7", "8"]),
        ("NA,null\nnan,None\n", ["NA", "None", "nan", "null"]),
        ("NA,1\n2,3\n", ["1", "2", "3", "NA"]),
        ("x1,7\n1,2\n", ["1", "2", "7", "x1"]),
        ("1,1.0\n1.0,2\n", ["1", "1.0", "2"]),
        ("+1 1\n-0 0\n", ["+1", "-0", "0", "1"]),
        ("-1 2\n", [-1, 2]),
        (f"{10**19 + 1},{10**19 + 2}\n", [10**19 + 1, 10**19 + 2]),
        ("a,b\nc,d\n", ["a", "b", "c", "d"]),
        ("u v\nw x\n", ["u", "v", "w", "x"]),
        ("n1,n2\nn3,n4\n", ["n1", "n2", "n3", "n4"]),
        ("user1 user2\nuser3 user4\n", ["user1", "user2", "user3", "user4"]),
        ('"Lee, Al","O""Hara"\n', ["Lee, Al", 'O"Hara']),
        ("Lee, Al;Roy, Di\nRoy, Di;Fox, Ed\n", ["Fox, Ed", "Lee, Al", "Roy, Di"]),
        ("Al Lee\tDi Roy\n", ["Al Lee", "Di Roy"]),
        ("1,001\t1,002\n1,002\t15\n", ["1,001", "1,002", "15"]),
        ("#jazz,#folk\nC#,#jazz\n", ["#folk", "#jazz", "C#"]),
        ("#jazz #folk\n#pop #jazz\n", ["#folk", "#jazz", "#pop"]),
        ("Zoe\u0308,Al\xa0Lee\nZo\xeb,Al Lee\n", ["Al Lee", "Zo\xeb"]),
        ("source,target\nAda,Bo\nCy,\n", ["Ada", "Bo", "Cy"]),
        ("<b>href</b></script>,a\n", ["<b>href</b></script>", "a"]),
        ("[a],[b]\n", ["[a]", "[b]"]),
    ],
)
def test_ids_stay_as_written(text, labels):
    assert read(text).labels == labels


def test_a_column_that_counts_the_rows_is_not_an_end_but_a_path_is_a_path():
    ties = [(1 + row % 4, 1 + (row + 1 + row // 4) % 4) for row in range(12)]
    assert read("".join(f"{row},{a},{b}\n" for row, (a, b) in enumerate(ties))).n == 4
    with pytest.warns(UserWarning, match="may hold weights"):
        path = read("".join(f"{row},{row + 1},{row % 5}\n" for row in range(12)))
    assert pairs(path) == [(row, row + 1) for row in range(12)]


@pytest.mark.parametrize(
    ("names", "encoding"),
    [
        *((["Zoë", "李"], name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        (["Zoë", "O\u2019Müller"], "cp1252"),
        (["José", "Müller"], "mac_roman"),
        (["Wałęsa", "Łukasz"], "cp1250"),
        (["Иван", "Оля"], "cp1251"),
        (["张伟", "王芳"], "gbk"),
        (["山田", "さくら"], "cp932"),
        (["김민준이서연박", "최지우정하은강"], "cp949"),
    ],
)
def test_encodings(names, encoding):
    assert read(f"source,target\r\n{','.join(names)}\r\n".encode(encoding)).labels == sorted(names)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("source,target\nAda,Bo\nLee, Al,Bo\n", "Line 3.*3 cells.*double quotes"),
        ("Ada Bo\nBo Cy\nAl Lee Bo\n", "Line 3.*3 cells"),
        ("Ada,Bo,Cy\nBo,Cy\nCy,Di,Ed\n", "adjacency-list"),
        ("1 2 3 4\n2 3\n3 4 5\n", "adjacency-list"),
        ("1,2\n2,3\n3;4\n4,5\n", "Line 3.*not separated like"),
        ('a,"b\nb,c\n', "quote.*line 1"),
        ('a,b,"x\nb,c,y\nc,d,"z" z\n', "quote.*line 1"),
        ("Ada\nBo\n", "one column"),
        ("source,target\n", "no rows"),
        ("# nothing\n\n", "no rows"),
        ("target,weight,year\nAda,1,2019\n", "only 'target'"),
        ("1\t51.5\t-0.1\n2\t48.9\t2.4\n", "pass it as nodes="),
        ("Zoë,Bo\n".encode() + b"Zo\xeb,Cy\n", "line 2 is in another encoding"),
        ("김민,이서\n".encode("cp949"), "encoding='cp949' gives '김민'"),
        (",a,b,c\na,0,1,0\nb,1,0,1\n", "'c'.*cut short"),
        (",a,b,c\na,0,1,0\nb,1,0,1\nc,0,1", "Line 4 has 2 entries"),
        ("who,x,y,z\nAda,1,0,1\nBo,0,1,1\n", "format='matrix'"),
        ("a,b,c,d,\n0,2,0,0,a\n2,0,3,0,b\n0,3,0,0,c\n0,0,0,0,d\n", "first row and column"),
    ],
)
def test_what_cannot_be_read_beyond_doubt_is_refused(content, cause):
    with pytest.raises(ex.InputError, match=f"^ties.csv: .*{cause}"):
        read(content, name="ties.csv")


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("# Nodes: 3 Edges: 5\n1 2\n2 3\n", "declares 5 edges, but there are 2 rows.*cut short"),
        ("% sym unweighted\n% 3 3 3\n1 2\n2 3\n", "declares 3 edges"),
        ("1 2\n2 3\n3", "Line 3 stops early"),
        ("Ada,Bo;Cy\nBo,Cy\nCy,Ada\n", "'Bo;Cy' was read as one vertex"),
        ("5 4\n1 2\n2 3\n3 4\n4 5\n", "skip=1"),
        ("1.23457E+17,5\n5,6\n", "rounded by a spreadsheet"),
    ],
)
def test_doubtful_files_warn(text, warning):
    with pytest.warns(UserWarning, match=warning):
        assert read(text).notes[0].startswith("Warning: ")


@pytest.mark.parametrize(
    ("content", "option", "value", "edges"),
    [
        ("Yin,Yang\nAda,Bo\n", "header", True, [("Ada", "Bo")]),
        ("from,to\nAda,Bo\n", "header", False, [("Ada", "Bo"), ("from", "to")]),
        ("a;b,c\n", "separator", ",", [("a;b", "c")]),
        ("A title\nx,y,z\n1,2,3\n", "columns", ("Z", 0), [(1, 3)]),
        ("a,b\nsource,target\n1,2\n", "skip", 0, [("1", "2"), ("a", "b"), ("source", "target")]),
        ("a,b\n#c,d\n", "comment", "#", [("a", "b")]),
        ("a b\n#c d\n", "comment", "", [("#c", "d"), ("a", "b")]),
        ("1.0,2\n", "ids", "text", [("1.0", "2")]),
        (b"C\xe9,a\n", "encoding", "cp1253", [("C\u03b9", "a")]),
        ("0 1 1\n1 0 1\n1 1 0\n", "format", "table", [(0, 1)]),
    ],
)
def test_each_guess_is_noted_with_the_option_that_overrides_it(content, option, value, edges):
    guessed = read(content)
    assert f"{option}=" in notes(guessed) and pairs(guessed) != edges
    assert pairs(read(content, **{option: value})) == edges


@pytest.mark.parametrize(
    "options",
    [
        {"format": "csv"},
        {"separator": ";;"},
        {"encoding": "rot13"},
        {"skip": -1},
        {"header": 0},
        {"columns": "ab"},
        {"columns": (0, 0)},
        {"columns": (0, 5)},
        {"directed": "yes"},
        {"node_options": {"key": 0}},
    ],
)
def test_bad_options(options):
    with pytest.raises(ex.InputError, match=next(iter(options)).removesuffix("s")):
        read("1,2\n", **options)


def test_ids_that_look_alike_are_kept_apart_and_noted():
    graph = read("Ada,Bo\nbo,Cy\n")
    assert graph.n == 4 and "look alike, such as 'bo' and 'Bo'" in notes(graph)


@pytest.mark.parametrize(
    ("typed", "pasted"),
    [
        ("O'Neil", "O\u2019Neil"),
        ("O'Neil", "O\u00b4Neil"),
        ('Al "Red" Lee', "Al \u201cRed\u201d Lee"),
        ("Ann-Marie", "Ann\u2013Marie"),
        ("Alexander", "Alex\u00adander"),
        ("Dana", "Dana\u200e"),
    ],
)
def test_ids_that_differ_in_typography_are_noted(typed, pasted):
    graph = read(f"source\ttarget\nAda\t{typed}\nCy\t{pasted}\n")
    assert graph.n == 4 and "Kept apart 1 pair of ids that look alike" in notes(graph)


def test_gephi_and_konect_say_which_edges_have_a_direction():
    gephi = read("Source,Target,Type\n1,2,Undirected\n2,3,Directed\n", directed=True)
    assert pairs(gephi) == [(1, 2), (2, 1), (2, 3)]
    assert pairs(read("% sym unweighted\n1 2\n", directed=True)) == [(1, 2), (2, 1)]
    assert "directed=True keeps it" in notes(read("% asym unweighted\n1 2\n"))
    assert pairs(read("% bip unweighted\n1 1\n")) == [("left 1", "right 1")]


@pytest.mark.parametrize(
    "text",
    [
        ",Ada,Bo,Cy,Di\nAda,0,1,0,0\nBo,0,0,1,0\nCy,0,0,0,0\nDi,0,0,0,0\n",
        "A title\nname;Di;CY;Bo;Ada\nAda;;;0,5;\nBo;;x;;\nCy;;;-;\nDi;;;;\n",
        "Ada Bo Cy Di\nAda 0 1 0 0\nBo 0 0 1 0\nCy 0 0 0 0\nDi 0 0 0 0\n",
        "Ada,Bo,Cy,Di\n0,1,0,0\n0,0,1,0\n0,0,0,0\n0,0,0,0\n",
    ],
)
def test_labelled_matrices(text):
    graph = read(text, directed=True)
    assert (graph.labels, pairs(graph)) == (["Ada", "Bo", "Cy", "Di"], NAMED)


def test_other_matrices_and_adjacency_lists():
    assert pairs(read("0 1 0\n1 0 1\n0 1 0\n")) == [(0, 1), (1, 2)]
    assert pairs(read(",1,2,3\n1,0,4,0\n2,4,0,5\n3,0,5,0\n")) == NUMBERED
    assert pairs(read(",a,b\na,0,1\nb,1,0\n")) == [("a", "b")]
    assert pairs(read("who,x,y\nAda,1,0\nBo,0,2\n", format="matrix")) == [("Ada", "x"), ("Bo", "y")]
    graph = read("2 1 3\n4\n", name="ties.adjlist")
    assert (graph.labels, pairs(graph)) == ([1, 2, 3, 4], NUMBERED)


def test_excel():
    ties = [["Ties in May"], [], [None, "To", "From"], [None, 12.0, 7], [None, "12", 8]]
    book = workbook(Notes=[["Read me"]], People=[["id", "age"], [12, 30]], May=ties)
    graph = read(book, nodes=book)
    assert pairs(graph) == [(7, 12), (8, 12)] and graph.nodes.age[12] == 30
    assert "part='May'" in notes(graph)
    with pytest.warns(UserWarning, match="'age' was taken for an end"):
        assert pairs(read(book, part="People")) == [(12, 30)]
    assert read(workbook(a=[["007", 7], ["NA", 7]])).labels == ["007", "7", "NA"]
    with pytest.raises(ex.InputError, match=r"no sheet 'June'.*'May'"):
        read(book, part="June")


def test_parquet_keeps_types_and_long_ids_beside_missing_ones():
    long = 2**60 + 1
    frame = pd.DataFrame({"w": 0.5, "src": [1, 2], "dst": pd.array([long, None], "Int64")})
    graph = read(frame.to_parquet())
    assert (graph.labels, pairs(graph)) == ([1, 2, long], [(1, long)])
    assert read(pd.DataFrame({"a": ["007"], "b": ["7"]}).to_parquet()).labels == ["007", "7"]


def test_open_text_files_are_read_too():
    assert pairs(ex.read_graph(io.StringIO("1 2\n2 3\n"))) == NUMBERED


def _outcome(text):
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = read(text, directed=True)
    except ex.InputError as error:
        return str(error)
    # The examples that notes quote depend on the order in which a road meets the ids.
    return (
        graph.labels,
        pairs(graph),
        graph.tie_weights().tolist(),
        [re.sub(r"(such as|integer:) .*", "", n) for n in graph.notes],
    )


def test_the_fast_roads_agree_with_the_plain_reader(monkeypatch):
    """The flaw stands past the sample, where the fast roads must notice it themselves."""
    monkeypatch.setattr("explorer.io.tables.grid.SAMPLE_ROWS", 5)
    taken = {"_of_integers": 0, "_of_names": 0, "_by_arrow": 0}
    for module, name in zip((fast_edges, fast_edges, body), taken, strict=True):
        road = getattr(module, name)

        def counting(*arguments, road=road, name=name):
            result = road(*arguments)
            taken[name] += result is not None
            return result

        monkeypatch.setattr(module, name, counting)
    flaws = [*'0-+ \t,;"#%\nx.{\xa0\x0b', "", "9" * 19, "\n\n", "\n#N/A", "\n# c\n", '""', " # c"]
    flaws += ["\n//", "'", "é", "e\u0301", "9" * 12, "\nTotal"]
    chance = random.Random(0)
    for _ in range(600):
        separator, prefix = chance.choice(" \t,;"), chance.choice(["", "", "v"])
        header = chance.choice(
            [["source", "target"], ["w", "target", "source"], ["from", "to", "w"]]
        )
        rows = [
            [f"{prefix * (name != 'w')}{chance.randrange(12)}" for name in header] for _ in range(9)
        ]
        lines = [separator.join(row) + "\n" for row in [header, *rows]]
        tail = "".join(lines[7:])
        for _ in range(chance.randrange(3)):
            at = chance.randrange(len(tail) + 1)
            tail = tail[:at] + chance.choice(flaws) + tail[at + chance.randrange(2) :]
        text = "".join(lines[:7]) + tail
        monkeypatch.setattr(body, "FAST_FROM_BYTES", np.inf)
        plain = _outcome(text)
        monkeypatch.setattr(body, "FAST_FROM_BYTES", 0)
        assert _outcome(text) == plain, repr(text)
    assert min(taken.values()) > 30


def test_more_names_than_the_first_table_holds():
    ties = [(f"v{v}", f"w{v // 3}") for v in range(30_000)]
    graph = read("".join(f"{a}\t{b}\n" for a, b in ties))
    assert sorted(pairs(graph)) == sorted(ties)


@pytest.mark.parametrize("step", [1, 7, 10**4, 10**12])
def test_large_files_keep_ids_with_gaps(step):
    ends = np.random.default_rng(0).integers(0, 20_000, (25_000, 2)) * step
    graph = read("".join(f"{a} {b}\n" for a, b in ends), f"id,age\n{ends[0, 0]},30\n")
    plain = ex.Graph.from_edges(ends)
    assert graph.labels == plain.labels and graph.edges.equals(plain.edges)
    assert graph.nodes.age.dropna().to_dict() == {ends[0, 0]: 30}

"""The loader without a browser: corrections, failures, and the line of Python."""

import re
import threading

import pytest

import explorer as ex
from explorer.panels.loader import Loader
from explorer.panels.loader.picker import Choice
from explorer.panels.widgets.theme import close_all
from tests.support.misleading import MISLEADING
from tests.support.reading import file, pairs, weights, workbook


@pytest.fixture
def loader(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    loaded = []
    made = Loader(lambda *arguments: loaded.append(arguments))
    made.loaded = loaded
    yield made
    close_all(made)


def choose(loader, form, name, content):
    with open(name, "wb") as saved:
        saved.write(file(content).getvalue())
    form.picker.choose(Choice(name))
    assert loader.wait(60)


def correct(loader, form, **values):
    for name, value in values.items():
        form.fields[name].value = value
        assert loader.wait(60)


def load(loader):
    """The graph, which the line of Python must give too."""
    loader._load.click()
    assert loader.wait(60)
    graph, _, code = loader.loaded.pop()
    names = {"ex": ex}
    exec(code, names)
    assert names["g"].ties.equals(graph.ties) and names["g"].nodes.equals(graph.nodes)
    return graph


def test_corrections_reach_the_graph_and_the_code(loader):
    choose(loader, loader._edges, "it's.csv", b"Yin,Yang\nAda,Bo\n")
    assert load(loader).m == 2
    loader._directed.value = True
    assert loader.wait(60)
    correct(loader, loader._edges, header=True, source=1)
    choose(loader, loader._vertices, "places.txt", b"Ada 1.5 2.5\nBo 3.5 4.5\n")
    correct(loader, loader._vertices, names="id, x, y")
    graph = load(loader)
    assert pairs(graph) == [("Bo", "Ada")] and list(graph.nodes) == ["x", "y"]


def test_a_correction_counts_while_a_job_fills_the_form(loader):
    choose(loader, loader._edges, "ties.csv", b"Yin,Yang\nAda,Bo\n")
    is_filling, has_corrected = threading.Event(), threading.Event()

    def fill():
        with loader._edges._filling:
            is_filling.set()
            has_corrected.wait(60)

    threading.Thread(target=fill).start()
    is_filling.wait(60)
    correct(loader, loader._edges, header=True)
    has_corrected.set()
    assert pairs(load(loader)) == [("Ada", "Bo")]


def test_another_sheet_or_file_forgets_the_columns(loader):
    book = workbook(a=[["from", "to", "via"], [1, 2, 3]], b=[[4, 5]])
    choose(loader, loader._edges, "book.xlsx", book)
    correct(loader, loader._edges, target=2)
    assert pairs(load(loader)) == [(1, 3)]
    correct(loader, loader._edges, part="b")
    assert pairs(load(loader)) == [(4, 5)]
    choose(loader, loader._edges, "ties.txt", b"6 7\n")
    assert pairs(load(loader)) == [(6, 7)]


@pytest.mark.parametrize(
    ("content", "correction", "edges"),
    [
        ("김민,이서\n".encode("cp949"), {"encoding": "cp949"}, [("김민", "이서")]),
        (b"1 2 3 4\n2 3\n", {"format": "adjacency-list"}, [(1, 2), (1, 3), (1, 4), (2, 3)]),
        (b"a,b\n1,0.5\n", {"source": 0}, [("0.5", "1")]),
    ],
)
def test_a_failure_hands_nothing_over_and_can_be_corrected(loader, content, correction, edges):
    choose(loader, loader._edges, "good.txt", b"8 9\n")
    choose(loader, loader._edges, "bad.txt", content)
    loader._load.click()
    assert loader.wait(60) and not loader.loaded
    assert loader._error.text.startswith("bad.txt: ") and loader._load.disabled
    correct(loader, loader._edges, **correction)
    assert pairs(load(loader)) == edges and not loader._error.text


def test_names_can_come_from_another_attribute(loader):
    gml = b'graph [ node [ id 1 label "Ada" ] node [ id 2 label "Bo" ] edge [ source 1 target 2 ] ]'
    choose(loader, loader._edges, "g.gml", gml)
    correct(loader, loader._edges, label=False)
    assert load(loader).labels == [1, 2]


def test_weights_times_and_sides_are_marked_and_can_be_corrected(loader):
    form = loader._edges
    choose(loader, form, "log.csv", "n,from,to,day,size\n5,1,2,7,30\n6,2,3,8,40\n")
    assert re.findall(r"(\w+)<small>(weight|time)", form._preview.value) == [
        ("n", "weight"),
        ("day", "time"),
    ]
    correct(loader, form, weight=4, time=0)
    assert load(loader).ties[["weight", "first"]].values.tolist() == [[30, 5], [40, 6]]
    correct(loader, form, weight=0)
    assert load(loader).ties[["weight", "first"]].values.tolist() == [[5, 7], [6, 8]]
    correct(loader, form, weight="none", time="none", two_mode=True)
    graph = load(loader)
    assert graph.n == 4 and graph.ties.weight.tolist() == [1, 1] and "first" not in graph.ties


def test_the_weights_of_a_matrix_can_be_ignored_and_taken_back(loader):
    choose(loader, loader._edges, "m.csv", ",a,b\na,0,3\nb,3,0\n")
    for choice, weight in (("none", 1), ("automatic", 3)):
        correct(loader, loader._edges, weight=choice)
        assert weights(load(loader)) == {("a", "b"): weight}


SETTING = re.compile(r"[Ss]et(?:ting)? (“.*?”(?: and “.*?”)?) to (“.*?”(?: and “.*?”)?)")


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize("name", MISLEADING)
def test_advice_names_controls_that_are_there_and_that_give_the_graph(loader, name):
    content, _, size = MISLEADING[name]
    form, sizes = loader._edges, []
    choose(loader, form, "ties", content)
    message = loader._error.text
    assert message and not re.search(r"\w=", message + re.sub("<.*?>", "", loader._notes.value))
    if "leave “" in message:
        sizes.append(((graph := load(loader)).n, graph.m))
    for setting in SETTING.findall(message):
        choose(loader, form, "ties", content)
        for label, caption in zip(*(re.findall("“(.*?)”", part) for part in setting), strict=True):
            (control,) = (field for field in form.fields.values() if field.description == label)
            assert control.layout.display != "none"
            control.label = caption
            assert loader.wait(60)
        sizes.append(((graph := load(loader)).n, graph.m))
    assert size in sizes

"""The loader without a browser: corrections, failures, and the line of Python."""

import threading

import pytest

import explorer as ex
from explorer.panels.loader import Loader
from explorer.panels.loader.picker import Choice
from explorer.panels.widgets.theme import close_all
from tests.support.reading import pairs, workbook


@pytest.fixture
def loader(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    loaded = []
    made = Loader(lambda *arguments: loaded.append(arguments))
    made.loaded = loaded
    yield made
    close_all(made)


def choose(loader, form, name, content):
    with open(name, "wb") as file:
        file.write(content)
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
    assert pairs(names["g"]) == pairs(graph) and names["g"].nodes.equals(graph.nodes)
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

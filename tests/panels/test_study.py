"""Saving and resuming."""

import io
import json
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.analysis.question import Question
from explorer.io.study import Study, read_study, study_bytes
from explorer.panels.loader.picker import Choice

PATIENCE = 300
SAMPLE = Path(__file__).with_name("version-1.cohesion")
LOG = pd.DataFrame(
    {
        "source": [1, 1, "1", "=a", "=a", 1],
        "target": ["1", "1", 1, 1, "<b>", "<b>"],
        "weight": [0.1, 0.2, 3, -1, 5, 1],
        "time": pd.to_datetime(["2024-01-01 10:00"] * 3 + ["2024-02-01 00:00"] * 3),
    }
)
TABLE = pd.DataFrame(
    {
        "fee": [1.5, np.nan, np.inf, 2, 0],
        7: pd.array([1, None, 3, 4, 2**60], "Int64"),
        "team": pd.Categorical(["a", "b", "a", None, "b"]),
        "name": ["Ada", None, "Bo", "", "Cy"],
        "is_new": [True, False, True, True, False],
        "since": pd.to_datetime(["2020-01-01", None, "2021-05-06", "2020-01-01", "2020-01-02"]),
        "tags": [["a", 1], {"x": 0.5, 2: 1}, {"s"}, ("t",), None],
    },
    index=[1, "1", "=a", "<b>", "alone"],
)


def packed(graph):
    return study_bytes(Study(graph, "Title", {}, {}, {}))


def rewritten(data, name, change):
    with (
        zipfile.ZipFile(io.BytesIO(data)) as old,
        zipfile.ZipFile(file := io.BytesIO(), "w") as new,
    ):
        for member in old.namelist():
            new.writestr(member, change(old.read(member)) if member == name else old.read(member))
    return file.getvalue()


def with_head(**changes):
    return "study.json", lambda content: json.dumps(json.loads(content) | changes)


def with_array(name, values):
    np.save(file := io.BytesIO(), np.array(values))
    return f"{name}.npy", lambda _: file.getvalue()


@pytest.mark.filterwarnings("ignore::UserWarning")
@pytest.mark.parametrize(
    "make",
    [
        lambda: ex.read_graph(LOG, TABLE).named("mouse/mice", "team"),
        lambda: ex.read_graph(LOG, TABLE, directed=True),
        lambda: ex.read_graph(pd.DataFrame({"user": [1, 1, 2], "song": [1, 2, 2]}), two_mode=True),
        lambda: ex.Graph.from_edges([(1, 2), (2, 1), (1, 2), (2, 2**70)]),
        lambda: ex.Graph.from_edges([]),
        lambda: ex.datasets.load("campus"),
    ],
)
def test_a_network_comes_back_whole(make):
    graph = make()
    copy = read_study(packed(graph)).graph
    pd.testing.assert_frame_equal(copy.ties, graph.ties)
    pd.testing.assert_frame_equal(copy.nodes, graph.nodes)
    assert copy.naming == graph.naming
    assert (copy.directed, copy.sides, copy.notes) == (graph.directed, graph.sides, graph.notes)


@pytest.fixture(scope="module")
def app():
    opened = ex.Explorer.load(SAMPLE)
    yield opened
    opened.close()


def test_a_file_of_version_1_opens_on_what_was_saved(app):
    assert app.tab == "Anchors" and app.graph.m < read_study(SAMPLE).graph.m
    assert (app.result.picks, app.selected) == (["Yuri", "Mia"], ["Zoe"])
    assert app.settings["Communities"]["sim"] == {"type": "Euclidean", "columns": ["age"]}


def test_a_study_reopens_to_the_same_screen_and_its_questions_need_no_widget(app, tmp_path):
    app.panel._rows.state = {"search": "Mia"}
    result = app.wait(PATIENCE)
    app.save(tmp_path / "mine.cohesion")
    copy = ex.Explorer.load(tmp_path / "mine.cohesion")
    copy.wait(PATIENCE)
    assert copy.settings == app.settings
    assert copy.panel.shown.scene == app.panel.shown.scene
    assert copy.panel._rows.content["columns"] == app.panel._rows.content["columns"]
    copy.close()
    study = read_study(tmp_path / "mine.cohesion")
    answer = Question.from_json(study.questions["Anchors"]).ask(study.graph)
    assert answer.followers == result.followers != []
    with pytest.raises(ex.InputError, match=r"must end in \.cohesion"):
        app.save(tmp_path / "data.csv")


@pytest.mark.parametrize(
    ("damage", "words"),
    [
        (with_head(version=2), "format version 2"),
        (with_head(format="other"), "no saved study"),
        (with_head(settings={"Anchors": {"b": "many"}}), "b must be a number"),
        (with_head(settings={"ties": [{"read_graph": {}}]}), "ties must be"),
        (with_head(screens={"Anchors": {"layout": {"places": [["Mia", "x", 0]]}}}), "damaged"),
        (with_array("ties", [[0, 99]]), "does not join two of its vertices"),
        (with_array("weights", [1.0]), "differ in length"),
        (with_array("weights", [None]), "holds object"),
        (("network.json", lambda content: content[:-9]), "not valid JSON"),
    ],
)
def test_a_damaged_or_newer_file_is_refused_and_the_study_stays(app, damage, words):
    data, graph, before = rewritten(SAMPLE.read_bytes(), *damage), app.graph, app.settings
    with pytest.raises(ex.InputError, match=words):
        ex.Explorer.load(io.BytesIO(data))
    app._header._opens.value = True
    app._header._loader_box.children[0]._edges.picker.choose(Choice("bad.cohesion", data))
    assert app.graph is graph and app.settings == before
    assert words in app._header.error.text


def test_a_tab_that_shows_an_error_does_not_spoil_the_study(tmp_path):
    table = pd.DataFrame({"need": [1, None, 2]}, index=[1, 2, 3])
    app = ex.Explorer(ex.Graph.from_edges([(1, 2), (2, 3), (1, 3)], table), tab="Collapsers", b=1)
    app.wait(PATIENCE)
    app.panel._form.rule.k.kind.label = "Column: need"
    assert "k is missing for 1 vertex: 2. Choose another column" in app.panel._error.text
    app.save(tmp_path / "mine.cohesion")
    copy = ex.Explorer.load(tmp_path / "mine.cohesion")
    assert copy.result.followers and copy.b == 1
    app.close()
    copy.close()


def test_a_file_that_unpacks_past_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr("explorer.io.limits.most_unpacked", lambda packed: packed)
    with pytest.raises(ex.InputError, match="past the limit"):
        read_study(SAMPLE)
    assert read_study(packed(ex.datasets.load("karate"))).graph.m == 78


@settings(max_examples=150)
@given(st.sampled_from(["network.json", "ties.npy", "rows.npy", "weights.npy"]), st.data())
def test_any_change_of_a_byte_gives_a_study_or_an_input_error(name, data):
    def change(content):
        at = data.draw(st.integers(0, len(content) - 1))
        return content[:at] + data.draw(st.binary(max_size=1)) + content[at + 1 :]

    try:
        graph = read_study(rewritten(SAMPLE.read_bytes(), name, change)).graph
    except ex.InputError as error:
        assert str(error).endswith(".")
    else:
        assert len(graph.ties) == graph.m and len(ex.core_numbers(graph)) == graph.n

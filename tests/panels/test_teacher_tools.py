"""Typing and changing a graph, the presentation size, and a game that is handed out."""

import io
import json
import zipfile
from contextlib import closing
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.io.study import holds_a_puzzle
from explorer.panels.teaching.sketch import Sketch
from tests.panels.test_study import PATIENCE, SAMPLE, rewritten
from tests.support.browser import wait_until

GAME_SAMPLE = Path(__file__).with_name("game-version-1.cohesion")
KITE = [("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]


def ties_of(graph):
    return graph.ties[["source", "target", "weight"]].to_numpy(object).tolist()


def click(app, *labels):
    """A vertex, or the tie between two."""
    app.wait(PATIENCE)
    view, vertices = app.panel.picture, [app.graph.names.find(label) for label in labels]
    event, value = ("click", vertices[0]) if len(labels) == 1 else ("clickTie", vertices)
    view._receive(view, {"event": event, "value": value, "graph": view.graph_number}, [])


def press(app, caption, text=None):
    if text is not None:
        app._editor.text.value = text
    assert not app._editor.buttons[caption].disabled
    app._editor.buttons[caption].click()


def places(app):
    app.wait(PATIENCE)
    return {vertex.label: (vertex.x, vertex.y) for vertex in app.panel.picture.drawn.vertices}


@pytest.mark.parametrize(
    ("text", "ties"),
    [
        ("a b\n\n# note\nb  c", [["a", "b", 1], ["b", "c", 1]]),
        ("1-2\n2 -- 10", [[1, 2, 1], [2, 10, 1]]),
        ("Source\tTarget\tWeight\nAda L\tBo\t2.5", [["Ada L", "Bo", 2.5]]),
        ("Mary Ann, Jean-Luc\nAl - Bo B", [["Al", "Bo B", 1], ["Jean-Luc", "Mary Ann", 1]]),
        ("u v\n007;NA", [["007", "NA", 1], ["u", "v", 1]]),
        ("b -> a\nc->a", [["b", "a", 1], ["c", "a", 1]]),
        ("alone", []),
    ],
)
def test_ways_to_type(text, ties):
    assert ties_of(Sketch.parse(text).graph()) == ties


@pytest.mark.parametrize("line", ["a b c", "a b 1 2", "a b nan", ", b", "a-b-c"])
def test_a_line_that_is_no_tie_is_named(line):
    with pytest.raises(ex.InputError, match="Line 2"):
        Sketch.parse(f"x y\n{line}")


@settings(max_examples=60, deadline=None, derandomize=True)
@given(st.lists(st.text('a1 ,;"#->\t', max_size=4) | st.integers(-2, 2), min_size=4, max_size=4))
def test_the_text_of_a_graph_reads_back(labels):
    sketch = Sketch(tuple(dict.fromkeys(labels)), ()).toggled(*labels[:2])
    if written := Sketch.of(sketch.graph()):
        read = Sketch.parse(written.text(), written)
        assert (set(read.people), read.ties) == (set(written.people), written.ties)


def test_a_change_keeps_columns_weights_and_sides():
    women = ex.datasets.load("southern-women")
    changed = Sketch.of(women).toggled(*women.edges.iloc[0]).graph(women)
    assert (changed.m, set(changed.sides)) == (women.m - 1, set(women.sides))
    assert changed.nodes.to_dict() == women.nodes.to_dict()
    arcs = ex.Graph.from_edges([(1, 2, 5), (2, 3, 2)], directed=True)
    changed = Sketch.of(arcs).toggled(2, 1).with_friend_of(3).graph(arcs)
    assert ties_of(changed) == [[1, 2, 5], [2, 1, 1], [2, 3, 2], [3, 4, 1]]


def test_clicks_change_the_graph_and_keep_the_question_and_the_places():
    graph = ex.Graph.from_edges(KITE)
    with closing(ex.Explorer(graph, k=2)) as app:
        before = places(app)
        app._editor.opener.value = True
        click(app, "d")
        click(app, "a")
        assert app.wait(PATIENCE).labels == ["a", "b", "c", "d"]
        click(app, "a", "b")
        assert app.wait(PATIENCE).labels == ["a", "c", "d"]
        assert (app.k, app.selected, places(app)) == (2, [], before)
        click(app, "b")
        press(app, "Add a friend")
        click(app, "d")
        press(app, "Remove")
        assert app._editor.text.value == "A, b\na, c\nb, c"
        press(app, "Apply the text", "a b c")
        assert "Line 1" in app._editor.error.text and app._editor.text.value == "a b c"
        for _ in range(4):
            press(app, "Undo")
        assert app.graph is graph and places(app) == before
        app._editor.opener.value = False
        click(app, "d")
        assert app.selected == ["d"]


def test_typing_over_a_large_network_can_be_undone():
    large = ex.Graph.from_edges([(v, v + 1) for v in range(120)])
    with closing(ex.Explorer(large)) as app:
        assert app.graph is large  # It waits for the network.
        app._editor.opener.value = True
        assert app._editor.buttons["Apply the text"].disabled
        press(app, "Draw as new")
        assert "needs somebody" in app._editor.error.text
        press(app, "Draw as new", "x y\nz")
        assert app.graph.labels == ["x", "y", "z"]
        press(app, "Undo")
        assert app.graph is large


@pytest.mark.parametrize("widget", ["Explorer", "Player", "Game"])
def test_the_presentation_size(widget):
    make, graph = getattr(ex, widget), ex.Graph.from_edges(KITE)
    with pytest.raises(ex.InputError, match="presentation"):
        make(graph, k=2, presentation="large")
    with closing(make(graph, k=2, presentation=True)) as shown:
        assert "ce-large" in shown._dom_classes
        shown.presentation = False
        assert "ce-large" not in shown._dom_classes


def test_a_saved_game_holds_no_answer_and_offers_none(tmp_path):
    fresh, solved = tmp_path / "fresh.cohesion", tmp_path / "solved.cohesion"
    with closing(ex.Game(collapse=True)) as game:
        game.save(fresh)
        game.picks = ["Eva", "Leo"]
        game.wait(PATIENCE)
        game._reveal.click()
        game.wait(PATIENCE)
        game.save(solved)
        with pytest.raises(ex.InputError, match="must end in"):
            game.save(tmp_path / "game.txt")
    assert fresh.read_bytes() == solved.read_bytes()
    with zipfile.ZipFile(solved) as archive:
        assert b"Eva" not in archive.read("game.json")
    for path in (solved, GAME_SAMPLE):
        with closing(ex.Game.load(path)) as game:
            assert game.wait(PATIENCE).gain == 0
            assert (game.k, game.b, game.collapse) == (3, 2, True)
            assert game._reveal.layout.display == game._k.layout.display == "none"
            game.picks = ["Eva", "Leo"]
            assert game.wait(PATIENCE).gain == 14


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"version": 2}, "format version 2"),
        ({"rules": {"k": 3}}, "game is damaged"),
        ({"rules": {"k": None, "b": 2, "collapse": True, "truss": False}}, "its k is None"),
        ({"screen": {"dragged": {"": [[1]]}}}, "damaged"),
    ],
)
def test_a_bad_game_file(change, message):
    data = rewritten(
        GAME_SAMPLE.read_bytes(), "game.json", lambda old: json.dumps(json.loads(old) | change)
    )
    with pytest.raises(ex.InputError, match=message):
        ex.Game.load(io.BytesIO(data))


def test_games_and_studies_are_told_apart(tmp_path):
    paths = GAME_SAMPLE, SAMPLE, tmp_path / "absent.cohesion", None
    assert list(map(holds_a_puzzle, paths)) == [True, False, False, False]
    with pytest.raises(ex.InputError, match=r"ex\.Game\.load"):
        ex.Explorer.load(GAME_SAMPLE)
    with pytest.raises(ex.InputError, match=r"ex\.Explorer\.load"):
        ex.Game.load(SAMPLE)


def test_a_late_step_builds_no_timeline_where_it_cannot_be_cancelled():
    """Step is hidden when a new picture comes, but a click on it may be on its way."""
    with closing(ex.Game(k=4, truss=True)) as game:
        game.wait(PATIENCE)
        game._player.step()
        assert game._player.timeline is None
        game._player.play()
        wait_until(lambda: game._player.position is not None, "the first step")
        game._player.step()
        assert game._player.position >= 1

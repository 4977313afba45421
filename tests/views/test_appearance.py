import json

import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.graph.vertex_names import full_names_of, names_of
from explorer.panels.widgets.graph_view import GraphView
from explorer.views.appearance import shaded, styled
from explorer.views.registry import view_of
from explorer.views.scene import Edge, Scene, Vertex

MARKUP = "<b>$x$</b>"


@pytest.fixture(scope="module")
def office():
    """A triangle with a tail, which anchoring e holds."""
    ties = pd.DataFrame(
        [("a", "b", 1), ("b", "c", 9), ("c", "a", 4), ("a", "c", 1), ("d", "c", 2), ("d", "e", 2)],
        columns=["source", "target", "weight"],
    )
    columns = {
        "name": ["Ada", "Bo", None, "Di", "E"],
        "mail": ["ada@x", "bo@x", "cy@x", "di@x", "e@x"],
        "team": ["IT", "IT", MARKUP, MARKUP, None],
        "revenue": [0.5, 400, np.nan, 100, 25],
    }
    return ex.Graph.from_edges(ties, pd.DataFrame(columns, list("abcde")), directed=True)


def drawn(result, **columns):
    view = view_of(result)
    return styled(view.scene(), view.graph, **columns)


def by_label(scene):
    return {"abcde"[vertex.id]: vertex for vertex in scene.vertices}


def test_width_follows_weight_and_arrows_appear_only_where_direction_counts(office):
    scene = Scene(
        [Vertex(v, "member", v, 0) for v in range(5)], [Edge(0, 1), Edge(0, 2), Edge(1, 2)]
    )
    scene.edges += [Edge(2, 3), Edge(0, 4, "new")]
    light, middle, heavy, _, new = styled(scene, office).edges
    assert light.width < middle.width < heavy.width and new == scene.edges[-1]

    assert not any(edge.arrows for edge in drawn(ex.anchored_core(office, 1, 1)).edges)
    edges = drawn(ex.anchored_core(office, 1, 1, mode="in")).edges
    arrows = {edge[:2]: edge.arrows for edge in edges}
    assert arrows == {(0, 1): 1, (1, 2): 1, (0, 2): 2, (3, 2): 1, (3, 4): 1}


def test_sides_have_shapes():
    g = ex.datasets.load("southern-women")
    scene = drawn(g)
    pairs = {(g.nodes["side"].iloc[vertex.id], vertex.style.shape) for vertex in scene.vertices}
    assert pairs == {(key.caption, key.shape) for key in scene.legend[-2:]}
    assert len({shape for _, shape in pairs}) == 2


def test_columns_give_colour_and_size_but_picks_keep_their_look(office):
    result = ex.anchored_core(office, 2, 1)
    scene = drawn(result, colour_by="team", size_by="revenue")
    now, before = by_label(scene), by_label(drawn(result))
    assert now["a"].colour == now["b"].colour != now["c"].colour == now["d"].colour
    assert now["e"].style.colour == before["e"].style.colour and now["e"].role == "anchor"
    assert now["c"].size < now["a"].size < now["d"].size < now["b"].size
    assert now["d"].tooltip.endswith(f"team: {MARKUP}\nrevenue: 100")
    assert {f"team: {MARKUP}", "IT"} <= {key.caption for key in scene.legend}

    ramp = by_label(drawn(office, colour_by="revenue"))
    assert len({vertex.colour for vertex in ramp.values()}) == 5


def test_dots_take_their_size_from_a_column():
    table = pd.DataFrame({"revenue": range(1000)})
    g = ex.Graph.from_edges([(v, v + 1) for v in range(999)], table)
    assert drawn(g).dots.scales is None
    scales = drawn(g, size_by="revenue").dots.scales
    assert scales[0] < scales[500] < scales[999]
    layers = g.plot(chart="picture", size_by="revenue").axes[0].collections
    (dots,) = (layer for layer in layers if len(layer.get_offsets()) == 1000)
    assert len(set(dots.get_sizes())) == 1000


@pytest.mark.parametrize(
    ("columns", "message"),
    [({"colour_by": "tema"}, "'team', 'revenue'"), ({"size_by": "team"}, "column of numbers")],
)
def test_a_wrong_column_is_named(office, columns, message):
    for draw in (office.show, lambda **columns: office.plot(chart="picture", **columns)):
        with pytest.raises(ex.InputError, match=message):
            draw(**columns)


def test_names_come_from_the_table_or_the_chosen_column(office):
    assert names_of(office, range(5)) == ["Ada", "Bo", "c", "Di", "E"]
    assert full_names_of(office, [0, 2, 4]) == ["Ada (a)", "c", "E"]
    assert names_of(office.named(by="mail"), [2]) == ["cy@x"]
    assert names_of(office.named(by=False), [0]) == ["a"]


def test_a_share_sets_the_opacity(office):
    scene = by_label(shaded(drawn(office), {0: 0.0, 1: 0.5}))
    assert 0 < scene["a"].style.opacity < scene["b"].style.opacity < scene["c"].style.opacity
    assert "50%" in scene["b"].tooltip


def test_a_k_for_each_vertex_shows_in_tooltips_and_files(office, tmp_path):
    result = ex.anchored_core(office, dict(zip("abcde", [2, 1, 3, 2, 4], strict=True)), 1)
    assert "3 friends it needs" in by_label(drawn(result))["c"].tooltip
    for kind in ("csv", "graphml"):
        result.export(tmp_path / f"answer.{kind}")
    assert pd.read_csv(tmp_path / "answer.csv").set_index("vertex")["k"]["e"] == 4
    assert ex.read_graph(tmp_path / "answer.graphml").nodes["k"].tolist() == [2, 1, 3, 2, 4]


@pytest.fixture
def widget(office):
    view = GraphView()
    view.set_graph(office)
    view.show(view_of(office).scene())
    yield view
    view.close()


def send(view, event, value):
    view._receive(view, {"event": event, "value": value, "graph": view.graph_number}, [])


def test_a_drag_is_kept_by_label_through_json_and_a_filter(widget, office):
    send(widget, "drop", [3, 12.5, -7])
    fewer = office.filter(vertices=list("cde"))
    widget.set_graph(fewer, keep=True)
    widget.dragged = json.loads(json.dumps(widget.dragged))
    widget.show(view_of(fewer).scene())
    assert [(v.x, v.y) for v in widget.drawn.vertices if v.label == "Di"] == [(12.5, -7)]
    with pytest.raises(ex.InputError, match="damaged"):
        widget.dragged = {"everyone": [["d", float("nan"), 0]]}


def test_a_click_on_the_picture_of_the_last_graph_is_ignored(widget, office):
    clicks = []
    widget.on_tie_click(lambda *ends: clicks.append(ends))
    send(widget, "clickTie", [2, 1])
    widget.set_graph(office.filter(vertices=list("cde")), keep=True)
    send(widget, "clickTie", [0, 1])
    assert clicks == [(1, 2)]


def test_the_menu_renames_any_picture_and_refuses_nonsense(widget):
    widget.appearance = {"names": "mail", "colour_by": "a column of another graph"}
    assert by_label(widget.drawn)["c"].label == "cy@x"
    for wrong in ({"color": "team"}, {"size_by": 3}, {"vertices": "a/b/c"}):
        with pytest.raises(ex.InputError):
            widget.appearance = wrong


@pytest.mark.parametrize(
    ("noun", "one"),
    [("genes", "gene"), ("companies", "company"), ("classes", "class"), ("mouse/mice", "mouse")],
)
def test_a_noun_gets_its_singular(office, noun, one):
    assert f"this {one} " in ex.anchored_core(office.named(noun), 2, 1).summary

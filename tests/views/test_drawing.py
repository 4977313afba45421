import json
import threading

import numpy as np
import pytest
from scipy.spatial.distance import pdist

import explorer as ex
from explorer.views.charts import chart_row, describe, png_of
from explorer.views.layout import Layout
from explorer.views.network import drawing_of, embedded, network_of
from explorer.views.picture import picture_of
from explorer.views.scene import FOLD, Edge, Key, Scene, Vertex, thinned, ties_among

HOSTILE = ["<b>href</b></script>", r"$\nonsense{$", "_hidden", "007", "7", "名前"]


@pytest.fixture(scope="module")
def novel():
    g = ex.datasets.load("les-miserables")
    return g, ties_among(g, range(g.n))


def hostile_scene():
    vertices = [
        Vertex(np.int32(i), "member", np.float32(i), i % 2, name) for i, name in enumerate(HOSTILE)
    ]
    legend = [Key(name, "#000000") for name in HOSTILE]
    return Scene(vertices, [Edge(np.int64(0), 1, "lost")], legend, HOSTILE[1])


def test_a_layout_is_repeatable_leaves_room_and_keeps_friends_close(novel):
    g, ties = novel
    at = Layout().place(range(g.n), ties)
    assert at == Layout().place(range(g.n), ties)
    points = np.array(list(at.values()))
    assert pdist(points).min() > 20
    tie_lengths = np.linalg.norm(points[ties[:, 0]] - points[ties[:, 1]], axis=1)
    assert tie_lengths.mean() < pdist(points).mean() / 2


def test_vertices_stay_when_others_come_and_go(novel):
    g, ties = novel
    layout = Layout()
    some = layout.place(range(40), ties_among(g, range(40)))
    everyone = layout.place(range(g.n), ties)
    assert {v: everyone[v] for v in some} == some
    layout.place(range(10), [])
    assert layout.place(range(g.n), ties) == everyone


def test_a_dense_cluster_does_not_close_around_the_fold():
    clique = [(u, v) for u in range(70) for v in range(u)]
    at = Layout().place([FOLD, *range(70)], [*clique, (0, FOLD)])
    fold = np.array(at.pop(FOLD))
    points = np.array(list(at.values()))
    assert ((points - fold) @ (points.mean(axis=0) - fold) > 0).all()


@pytest.mark.parametrize("ids", [[], [5], [FOLD], [FOLD, 3], [1, 2, 3]])
def test_a_layout_of_almost_nothing(ids):
    at = Layout().place(ids, [])
    assert len(set(at.values())) == len(ids)
    assert np.isfinite(list(at.values())).all()


def test_thinning_spares_those_with_few_ties(novel):
    g, ties = novel
    assert ties.tolist() == np.column_stack(g.ends()).tolist()
    kept = thinned(ties, 150)
    assert len(kept) == 150
    assert set(np.flatnonzero(g.degrees() == 1)) <= set(kept.ravel())


def test_thinning_leaves_nobody_without_a_tie():
    ties = np.column_stack(np.triu_indices(60, 1))
    assert len(np.unique(thinned(ties, 60))) == 60


def test_pyvis_gets_plain_values_and_no_text_that_it_would_take_for_html():
    scene = hostile_scene()
    nodes, edges, *_ = network_of(scene).get_network_data()
    assert [node["name"] for node in nodes] == HOSTILE
    assert not any({"title", "label"} & node.keys() for node in nodes)
    assert json.loads(drawing_of(scene))["edges"] == edges
    assert embedded(scene).count("</script>") == 1


@pytest.mark.filterwarnings("ignore:Glyph")
def test_names_are_never_formulas_in_pictures_or_charts():
    picture = picture_of(hostile_scene(), HOSTILE[1])
    figure = chart_row(lambda axes: describe(axes, HOSTILE[1], HOSTILE[1]))
    (axes,) = figure.axes
    axes.barh(HOSTILE, 10.0 ** np.arange(6), log=True)
    for drawn in (picture, figure):
        assert png_of(drawn).startswith(b"\x89PNG")
    assert set(HOSTILE) <= {text.get_text() for text in picture.axes[0].texts}
    assert {"1", "100"} <= {label.get_text() for label in axes.get_xticklabels()}


def test_charts_can_be_drawn_on_several_threads_at_once():
    images = []
    draw = lambda: images.append(png_of(chart_row(describe)))  # noqa: E731
    threads = [threading.Thread(target=draw) for _ in range(3)]
    for thread in threads:
        thread.start()
    for thread in threads:
        thread.join()
    assert len(images) == 3 and len(set(images)) == 1


def test_a_fold_that_returns_does_not_land_beside_a_newcomer():
    layout = Layout()
    layout._known, layout._last = {FOLD: (0, 0), 0: (20, 0)}, {0}
    at = layout.place([0, FOLD], [])
    assert at[0] == (20, 0) and np.hypot(*np.subtract(at[0], at[FOLD])) > 60

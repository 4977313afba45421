"""The pictures and charts of anchors and collapsers."""

from collections import Counter

import networkx as nx
import pytest

import explorer as ex
from explorer.analysis.explain.effect import Effect
from explorer.views.budget.picture import effect_scene
from explorer.views.budget.visible_vertices import Framing
from explorer.views.charts import png_of
from explorer.views.layout import Layout
from explorer.views.network import drawing_of
from explorer.views.registry import view_of
from explorer.views.scene import FOLD, MOST_EDGES, MOST_VERTICES
from tests.support.shared import public_graph


def figure(result):
    return result.plot()


def scene(result):
    return view_of(result).scene()


TEACHING = ex.datasets.load("teaching")
CAMPUS = ex.datasets.load("campus")


def roles(picture):
    return Counter(vertex.role for vertex in picture.vertices)


def places(picture):
    return {vertex.id: (vertex.x, vertex.y) for vertex in picture.vertices}


def titles(chart):
    return [axes.get_title("left") for axes in chart.axes]


def test_facebook_shows_picks_and_followers_beside_the_folded_core():
    picture = scene(ex.anchored_core(public_graph("facebook"), 20, 20))
    assert (roles(picture)["anchor"], roles(picture)["follower"]) == (20, 53)
    assert picture.vertices[-1].label == "20-core: 1,854"
    outsiders = 4039 - 1854 - (len(picture.vertices) - 1)
    assert f"Not drawn: {outsiders:,} people outside the 20-core." in picture.note


def test_a_cap_says_what_it_left_out():
    ring = ex.Graph.from_networkx(nx.cycle_graph(1000))
    picture = scene(ex.collapsed_core(ring, 2, 1))
    assert len(picture.vertices) <= MOST_VERTICES
    assert f"Not drawn: {999 - roles(picture)['leaver']} followers." in picture.note
    assert nx.is_connected(nx.Graph(edge[:2] for edge in picture.edges))

    picture = scene(ex.collapsed_core(ex.Graph.from_networkx(nx.complete_graph(120)), 119, 1))
    assert len(picture.edges) <= MOST_EDGES
    assert f"{120 * 119 // 2 - len(picture.edges):,} ties between those drawn" in picture.note


def test_the_core_opens_and_nobody_moves():
    layout, effect = Layout(), Effect.of(ex.anchored_core(CAMPUS, 8, 2))
    folded = effect_scene(effect, layout)
    opened = effect_scene(effect, layout, Framing(core_is_open=True))
    assert roles(folded)["core"] == 0 < roles(opened)["core"]
    rest = effect.before.size - roles(opened)["core"]
    assert opened.vertices[-1].label == f"{rest:,} more in the 8-core"
    kept = {v: at for v, at in places(folded).items() if v != FOLD}
    assert kept.items() <= places(opened).items()


@pytest.mark.parametrize("name", ["teaching", "les-miserables"])
def test_a_small_graph_looks_the_same_under_any_picks(name):
    g = ex.datasets.load(name)
    one, other = scene(ex.anchored_core(g, 3, 1)), scene(ex.collapsed_core(g, 3, 2))
    assert places(one) == places(other) and len(one.vertices) == g.n


@pytest.mark.parametrize(
    ("function", "role", "argument"),
    [(ex.anchored_truss, "saved", "anchors"), (ex.collapsed_truss, "lost", "removed")],
)
def test_a_truss_shows_the_ties_that_are_saved_or_lost(function, role, argument):
    g = ex.Graph.from_networkx(nx.gnp_random_graph(12, 0.6, seed=2))
    result = function(g, 5, 1)
    before, after = ex.k_truss(g, 5), ex.k_truss(g, 5, **{argument: result.picks})
    changed = set(before.to_networkx().edges) ^ set(after.to_networkx().edges)
    picture = scene(result)
    assert changed and {edge[:2] for edge in picture.edges if edge.role == role} == changed
    assert f"{len(changed)} ties" in picture.outcome


def test_charts_compare_the_answer_with_its_rivals():
    chart = figure(ex.anchored_core(TEACHING, 3, 2))
    curves = {line.get_label(): line.get_ydata().tolist() for line in chart.axes[0].lines}
    assert curves["greedy"] == [0, 2, 3] and curves["papers' degree"] == [0, 1, 1]
    assert " 26" in [text.get_text() for text in chart.axes[1].texts]
    assert sum(bar.get_height() for bar in chart.axes[2].patches) == 3


def test_a_search_is_charted_against_greedy():
    chart = figure(ex.anchored_core(TEACHING, 3, 2, "exact"))
    assert titles(chart)[0] == "Gain over time"
    assert chart.axes[0].get_legend_handles_labels()[1] == [
        "best possible: 6",
        "greedy, to beat: 3",
    ]


def test_a_truss_is_charted_against_the_core_around_it():
    chart, core = figure(ex.collapsed_truss(TEACHING, 4, 1)), ex.collapsed_core(TEACHING, 3, 1)
    assert titles(chart)[-1] == "The 4-truss against the 3-core"
    texts = [text.get_text().strip() for text in chart.axes[-1].texts]
    assert f"3-core: {core.gain / core.size_before:.1%}" in texts
    assert {"Clustering", "Modularity"} <= set(texts)


@pytest.mark.parametrize("function", [ex.anchored_core, ex.collapsed_truss])
@pytest.mark.parametrize(("edges", "k"), [([], 2), ([(1, 2)], 0), ([(1, 2)], 10**30)])
def test_an_empty_answer_can_be_drawn(function, edges, k):
    result = function(ex.Graph.from_edges(edges), k, 1)
    picture = scene(result)
    assert len(picture.vertices) == 2 * len(edges) and drawing_of(picture, "")
    assert png_of(figure(result), dpi=20).startswith(b"\x89PNG")

from itertools import combinations

import numpy as np
import pytest

import explorer as ex
from explorer.analysis.communities.comparison import looser_models
from explorer.analysis.communities.suggest import rounded, usable_columns
from explorer.analysis.communities.traits import in_common, why_outside
from explorer.control import Run
from explorer.views.charts import png_of
from explorer.views.communities.scenes import scene
from explorer.views.scene import MOST_VERTICES
from tests.support.communities import haversine, opposite_pairs, with_cells

X = ex.Euclidean("x")
PLACE = ex.Haversine("lat", "lon")
BOW_TIE = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4)]


def bow_tie():
    """Two cores that share vertex 2, and a triangle that only the plain k-core has."""
    edges = [*BOW_TIE, (4, 5), (4, 6), (5, 6), (6, 7)]
    return ex.kr_cores(with_cells(edges, x=[0, 0, 1, 2, 2, 9, None, 9]), 2, 1, X)


def test_communities_have_colours_and_shared_members_a_mark():
    drawn = {vertex.id: vertex for vertex in scene(bow_tie()).vertices}
    assert [drawn[v].role for v in sorted(drawn)] == [*["member"] * 2, "shared", *["member"] * 2]
    assert drawn[0].colour == drawn[1].colour != drawn[3].colour == drawn[4].colour
    assert "x 1 to 2: has 2 friends in it" in drawn[2].tooltip


def test_a_selected_community_is_in_focus_and_the_rest_faint():
    picture = scene(bow_tie(), selected=1)
    assert sorted(picture.focus) == [2, 3, 4]
    assert sorted(vertex.id for vertex in picture.vertices if vertex.role == "faint") == [0, 1]


def test_a_scene_says_what_it_leaves_out():
    many = ex.kr_cores(*opposite_pairs(6))
    assert "the 2 most different of 64 communities" in scene(many).note
    assert sorted(scene(many, selected=30).focus) == many.cores[30]
    ring = with_cells([(v, (v + 1) % 4000) for v in range(4000)], x=np.zeros(4000))
    picture = scene(ex.kr_cores(ring, 2, 0, X), selected=0, marked=3999)
    assert len(picture.vertices) == MOST_VERTICES
    assert f"{MOST_VERTICES} of 4,000 people" in picture.note
    assert picture.marked == [3999]


def test_a_map_keeps_neighbours_across_the_180th_meridian_together():
    g = with_cells(BOW_TIE[:3], lat=[-17, -18, -16], lon=[179, -179, 178])
    picture = scene(ex.kr_cores(g, 2, 500, PLACE))
    points = np.array([(vertex.x, vertex.y) for vertex in picture.vertices])
    assert np.ptp(points[:, 0]) < 3
    assert np.linalg.norm(np.concatenate(picture.backdrop) - points[0], axis=1).min() < 1


def test_the_charts_show_the_three_models_and_both_covers():
    result = bow_tie()
    assert looser_models(result.problem, Run()) == {"k-core": (7, 6 / 21), "SimCore": (5, 0.6)}
    made = result.plot()
    sizes, coverage, models = made.axes
    assert [bar.get_width() for bar in sizes.patches] == [3, 3]
    assert [list(line.get_ydata()) for line in coverage.lines] == [[0, 3, 5]] * 2
    assert [bar.get_width() for bar in models.patches] == [7, 5, 3]
    assert png_of(made).startswith(b"\x89PNG")


def test_an_empty_result_can_be_drawn():
    result = ex.kr_cores(with_cells(BOW_TIE, x=range(5)), 9, 1, X)
    assert scene(result).vertices == []
    assert result.plot().axes[0].texts[0].get_text() == "No community at this setting"


def traits(sim, r, **columns):
    n = len(next(iter(columns.values())))
    result = ex.kr_cores(with_cells([(v, v + 1) for v in range(n - 1)], **columns), 1, r, sim)
    return in_common(result.problem, result.core_vertices[0])


def test_what_members_have_in_common():
    tags = [["jazz", "folk"], ["jazz", "folk", "ska"], ["jazz"], ["jazz", "folk"]]
    assert traits(ex.Jaccard("tags"), 0.1, tags=tags) == "jazz (all), folk (75%)"
    assert traits(ex.Euclidean("age"), 9, age=[20, 24, 21]) == "age 20 to 24, 4 across"
    places = np.random.default_rng(0).normal((-33.9, 18.4), 0.05, (200, 2))
    across = max(haversine(a, b) for a, b in combinations(places.tolist(), 2))
    said = traits(PLACE, 99, lat=places[:, 0], lon=places[:, 1], town=["Cape Town"] * 200)
    assert said == f"town Cape Town (all), around 33.9°S 18.4°E, {across:.3g} km across"


def test_why_someone_is_in_no_community():
    question = bow_tie().problem
    assert why_outside(question, 5) == "has 0 similar friends and needs 2"
    assert why_outside(question, 6).startswith("has no value")
    assert why_outside(question, 7) == "has 1 friend and needs 2"


@pytest.mark.parametrize(
    ("columns", "expected"),
    [
        ({"homeLat": [1.5] * 5, "home_lng": [2.5] * 5}, ex.Haversine("homeLat", "home_lng")),
        ({"lat": range(100, 105), "lon": range(5)}, ex.Euclidean("lat")),
        ({"platform": range(5), "X": range(5), "Y": range(5)}, ex.Euclidean("X", "Y")),
        ({"age": range(5), "tags": [["a", "b"]] * 5}, ex.Jaccard("tags")),
        ({"plays": [{"a": 3}] * 5}, ex.WeightedJaccard("plays")),
        ({"name": list("abcde"), "club": list("aabbb")}, ex.Jaccard("club")),
        ({"embedding": [[0.5, 1.5]] * 5}, ex.Euclidean("embedding")),
        ({"name": list("abcde"), "blank": [None] * 5}, None),
    ],
)
def test_the_similarity_is_guessed_from_the_table(columns, expected):
    assert usable_columns(with_cells(BOW_TIE, **columns)).likeliest == expected


def test_rounding_a_threshold_loses_no_pair():
    assert [rounded(r, X) for r in (0, 12.31, 12.3, 999.2)] == [0, 12.4, 12.3, 1000]
    assert [rounded(r, ex.Cosine("x")) for r in (0.2229, -0.2221, 1)] == [0.222, -0.223, 1]

import pytest

import explorer as ex
from tests.support.communities import with_cells

PLACE = ex.Haversine("lat", "lon")
TRIANGLE = [(0, 1), (1, 2), (0, 2)]


@pytest.fixture
def opened(monkeypatch):
    """Opens panels without their charts, which are slow to draw and have tests of their own."""
    monkeypatch.setattr(ex.CommunitiesPanel, "charts_of", lambda *_: ())
    monkeypatch.setattr("explorer.analysis.communities.suggest._SECONDS_PER_TRY", 30)
    panels = []

    def open_panel(g, *arguments, **settings):
        g = ex.datasets.load(g) if isinstance(g, str) else g
        panels.append(ex.CommunitiesPanel(g, *arguments, **settings))
        panels[-1].wait(300)
        return panels[-1]

    yield open_panel
    for panel in panels:
        panel.close()


@pytest.mark.parametrize("name", ["us-flights", "campus", "karate"])
def test_it_opens_on_something_to_see_and_shows_the_code(opened, name):
    panel = opened(name)
    assert len(panel.result.cores) > 1
    assert eval(panel.shown.code, {"ex": ex, "g": panel.graph}).cores == panel.result.cores


@pytest.mark.parametrize(
    "columns",
    [
        {"lat": [1, 1, 1], "lon": [2, 2, 2]},
        {"age": [1, 50, 1e9]},
        {"tags": [["a"], ["b"], ["c"]]},
        {"kind": ["a", "a", None]},
    ],
)
def test_it_opens_on_odd_tables(opened, columns):
    assert opened(with_cells(TRIANGLE, **columns)).result.cores


def test_given_settings_are_kept_exactly_and_each_mode_runs_its_search(opened):
    panel = opened("us-flights", 4, 812.3456, PLACE, mode="all", l=3)
    question = panel.graph, 4, 812.3456, PLACE
    assert panel.result.parameters["r"] == 812.3456
    assert panel.result.cores == ex.kr_cores(*question).cores
    for mode, expected in {
        "maximum": ex.maximum_kr_core(*question),
        "top": ex.top_kr_cores(*question, 3),
        "diverse": ex.diverse_kr_cores(*question, 3),
    }.items():
        panel._mode.value = mode
        assert panel.wait().cores == expected.cores


def test_r_and_its_share_follow_each_other(opened):
    panel = opened("us-flights")
    r, percent = panel._threshold.r.number, panel._threshold.percent.number
    percent.value = 5
    assert panel.wait().parameters["r"] == r.value
    assert 0 <= r.value - PLACE.threshold(panel.graph, 0.05) < 0.1
    r.value = PLACE.threshold(panel.graph, 0.2)
    assert percent.value == 20
    assert "coloured 20% count" in panel._threshold.histogram.value
    last = panel.wait()
    r.value = -3
    assert panel.wait() is last
    assert "at least 0" in panel._error.text


def test_another_similarity_gets_a_setting_of_its_own(opened):
    panel = opened("campus")
    panel._chooser.kind.value = ex.WeightedJaccard
    result = panel.wait()
    assert result.parameters["sim"] == ex.WeightedJaccard("interests")
    assert len(result.cores) > 1


def test_a_wrong_column_is_a_sentence_and_can_be_put_right(opened):
    panel = opened("us-flights")
    last = panel.result
    panel._chooser.lat.value = "flights"
    assert panel.wait() is last
    assert "A latitude lies from -90 to 90" in panel._error.text
    panel._k.value = 2
    assert panel.wait() is last
    assert "A latitude" in panel._error.text
    panel._chooser.lat.value = "lat"
    assert panel.wait().question == last.question.replace(k=2)
    assert panel._error.text == ""


def test_places_at_zero_can_be_taken_either_way(opened):
    g = with_cells([*TRIANGLE, (3, 4)], lat=[0, 0, 0, 5, 5], lon=[0, 0, 0, 5, 5])
    panel = opened(g)
    assert panel.result.covered == [3, 4]
    assert "3 at exactly (0, 0)" in panel.shown.scene.note
    panel._chooser.zero_is_missing.value = False
    assert {0, 1, 2} <= set(panel.wait().covered)


def test_rows_clicks_and_names_bring_a_community_into_focus(opened):
    panel = opened("us-flights", 3, 640)
    g, cores = panel.graph, panel.result.cores
    panel._rows.choose(3)
    panel.wait()
    assert g.names.of(sorted(panel.shown.scene.focus)) == cores[2]
    assert "km across" in panel.shown.sentence
    for row in (7, None):
        panel._on_click(g.names.vertex(cores[6][0], "vertex"))
        panel.wait()
        assert panel._rows.selected == row
    panel._on_find(g.names.vertex("ANC", "vertex"))
    panel.wait()
    assert panel.shown.scene.focus == []
    assert "ANC has " in panel.shown.sentence


def test_a_community_that_is_a_dot_on_the_map_has_a_pin_that_leads_to_it(opened):
    panel = opened("campus", 5, 13, PLACE, layout="map")
    pins = {vertex.label: vertex.id for vertex in panel.shown.scene.vertices if vertex.id < 0}
    assert len(pins) == len(panel.result.cores)
    panel._on_click(pins[panel._rows.frame["name"][3]])
    result = panel.wait()
    assert panel.graph.names.of(sorted(panel.shown.scene.focus)) == result.cores[2]
    assert min(vertex.id for vertex in panel.shown.scene.vertices) >= 0


def test_a_point_of_a_sweep_sets_the_sliders(opened):
    panel = opened("us-flights")
    plan = panel._sweep_plan(panel.shown)
    r = plan.sliders["r"][-1]
    point = {"k": 5, "r": r, "l": plan.sliders["l"].min}
    panel._sweep._choose(point)
    assert panel.wait().cores == plan.question.ask(plan.graph, **point).cores
    assert panel.result.cores


def test_without_attributes_it_explains_and_offers_a_network_that_has_them(opened):
    panel = opened("les-miserables")
    assert panel.result is None
    assert "also alike" in panel.shown.sentence
    panel._example.children[-1].click()
    assert panel.wait().cores
    assert panel._example.layout.display == "none"

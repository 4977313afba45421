import networkx as nx
import pytest

import explorer as ex
from tests.support.browser import wait_until


@pytest.fixture(scope="module")
def novel():
    return ex.datasets.load("les-miserables")


@pytest.fixture
def opened():
    panels = []

    def open_panel(*arguments, **settings):
        panels.append(ex.SmallestGroupPanel(*arguments, **settings))
        return panels[-1]

    yield open_panel
    for panel in panels:
        panel.close()


def settled(panel, query):
    wait_until(lambda: panel.result and panel.result.parameters["query"] == query, query)
    return panel.result


def test_it_answers_the_question_given_and_its_code_does_too(opened, novel):
    panel = opened(novel, 5, ["Marius", "Fantine"], 1)
    result = panel.wait()
    assert result.vertices == ex.minimum_core(novel, 5, ["Fantine", "Marius"], c=1).vertices
    assert eval(panel.shown.code, {"ex": ex, "g": novel}).vertices == result.vertices
    assert panel._comparison.frame["size"][0] == len(result.vertices)
    assert len(panel._area.figures) == 3

    panel._rows.choose("Marius")
    panel.wait()
    assert panel.shown.scene.marked == [novel.labels.index("Marius")]


@pytest.mark.parametrize("settings", [{"k": 9}, {"query": "Myriel"}, {"query": iter(["Napoleon"])}])
def test_what_is_left_out_is_chosen_to_suit_the_rest(opened, novel, settings):
    assert opened(novel, **settings).result.vertices


@pytest.mark.parametrize("graph", [nx.empty_graph(3), nx.path_graph(2), nx.complete_graph(30)])
def test_it_opens_on_a_group_in_any_graph(opened, graph):
    assert opened(ex.Graph.from_networkx(graph)).result.vertices


def test_clicks_replace_add_and_let_go(opened, novel):
    panel = opened(novel, 4, "Marius")
    settled(panel, "Marius")
    panel._on_click(novel.labels.index("Javert"))
    settled(panel, "Javert")
    panel._clicking.value = "Add"
    panel._on_find(novel.labels.index("Dahlia"))
    settled(panel, ["Dahlia", "Javert"])
    panel._chosen._buttons[0].click()
    settled(panel, "Dahlia")
    panel._on_click(novel.labels.index("Dahlia"))
    assert panel._chosen.value == ["Dahlia"]


def test_too_deep_a_k_offers_the_deepest_that_works(opened, novel):
    panel = opened(novel, 7, "Myriel")
    assert not panel.wait().vertices
    assert panel._lower_k.description == "Lower k to 3"
    panel._lower_k.click()
    assert len(panel.wait().vertices) == 4
    assert panel._lower_k.layout.display == "none"


def test_an_unknown_name_is_refused_with_a_suggestion(opened, novel):
    panel = opened(novel, query="Cosete", k=3)
    assert panel.wait() is None and "Did you mean 'Cosette'" in panel._error.text
    with pytest.raises(ex.InputError, match="Did you mean 'Cosette'"):
        panel.query = "Cosete"
    panel.query = "Cosette"
    assert "Cosette" in panel.wait().vertices and panel.k == 3 and not panel._error.text


def test_a_ratio_below_one_is_refused(novel):
    with pytest.raises(ex.InputError, match="c must be at least 1"):
        ex.SmallestGroupPanel(novel, c=0.5)


def test_another_graph_forgets_the_chosen_people(opened, novel):
    panel = opened(novel, 4, "Marius")
    settled(panel, "Marius")
    panel.set_graph(ex.datasets.load("karate"))
    assert set(panel.query) <= set(panel.result.vertices) <= set(range(35))


def test_the_sweep_stays_where_there_is_a_group(opened, novel):
    panel = opened(novel, 2, ["Myriel", "Marius"])
    settled(panel, ["Marius", "Myriel"])
    plan = panel._sweep_plan(panel.shown)
    frame = ex.sweep(ex.minimum_core, novel, **plan.question.arguments | {"k": plan.sliders["k"]})
    assert frame["k"].tolist() == [1, 2, 3]
    assert (frame["size"] > frame["k"]).all()


def test_a_point_of_the_sweep_over_c_sets_the_slider(opened, novel):
    panel = opened(novel, 4, "Marius")
    panel.wait()
    panel._sweep._axes.value = "c"
    panel._sweep._start()
    panel._sweep._worker.wait()
    panel._sweep._on_point(None, 2, [])
    assert panel.wait().parameters["c"] == 1.25

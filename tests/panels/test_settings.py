"""Panels driven from code."""

import json
import math

import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.arguments import from_json
from explorer.panels.framework.tab import Tab

PATIENCE = 300
TEACHING = ex.datasets.load("teaching")
COLUMNS = {"age": range(26), "fee": [1, 2] * 13, "need": [2, 3] * 13}
G = ex.Graph.from_edges(TEACHING.edges, pd.DataFrame(COLUMNS, TEACHING.labels))
TABS = ["Overview", "Communities", "Anchors", "Collapsers", "SmallestGroup"]
CASES = [
    *((f"{tab}Panel", {}) for tab in TABS),
    ("OverviewPanel", {"k": "need", "weighted": True}),
    ("OverviewPanel", {"structure": "truss", "k": 3}),
    ("CommunitiesPanel", {"sim": ex.Euclidean("age"), "r": 14.5, "k": 2, "mode": "top", "l": 2}),
    ("AnchorsPanel", {"k": 3, "b": 2.5, "costs": "fee", "exclude": "Wen", "time_limit": math.inf}),
    ("AnchorsPanel", {"k": 3, "picks": ["Yuri", "Mia"]}),
    ("CollapsersPanel", {"structure": "truss", "k": 3, "b": 2, "method": "random", "seed": 4}),
    ("SmallestGroupPanel", {"k": 2, "query": ["Rosa", "Ada"], "c": 1, "time_limit": 77}),
    ("AnchorsPanel", {"k": "need", "b": 2, "value": "age", "method": "pagerank"}),
    ("AnchorsPanel", {"k": dict(zip(TEACHING.labels, COLUMNS["need"], strict=True)), "b": 1}),
    ("CollapsersPanel", {"k": "62.5%", "b": 2, "method": "hubs"}),
    ("CollapsersPanel", {"k": 2.75, "weighted": True, "b": 1}),
    ("Game", {"k": 3, "b": 2, "collapse": True, "picks": ["Rosa"]}),
]


@pytest.fixture
def opened(monkeypatch):
    for tab in TABS:
        monkeypatch.setattr(getattr(ex, f"{tab}Panel"), "charts_of", Tab.charts_of)
    monkeypatch.setattr("explorer.panels.framework.scheduler._REST_SECONDS", 0)
    widgets = []

    def open_widget(kind, *arguments, **settings):
        widgets.append(getattr(ex, kind)(*arguments, **settings))
        return widgets[-1]

    yield open_widget
    for widget in widgets:
        widget.close()


def answer(widget):
    result = widget.wait(PATIENCE)
    return result.labels if isinstance(result, ex.Graph) else result.to_frame().to_dict()


@pytest.mark.parametrize(("kind", "given"), CASES)
def test_settings_taken_through_json_give_the_same_result(opened, kind, given):
    first = opened(kind, G, **given)
    saved = json.loads(json.dumps(first.settings, allow_nan=False))
    made, driven = opened(kind, G, **saved), opened(kind, G)
    driven.wait(PATIENCE)
    driven.settings = saved
    assert answer(first) == answer(made) == answer(driven)
    assert first.settings == made.settings == driven.settings == saved
    assert first.question == made.question == driven.question
    assert all(from_json(saved[name]) == given[name] for name in given.keys() & {"k", "b", "r"})


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"budget": 3}, "no setting 'budget'. It has .*'costs', 'b'"),
        ({"k": 2, "method": "best"}, "method must be one of 'greedy', 'search'"),
        ({"truss": True, "costs": "price"}, "costs must be one of None, 'age'"),
        ({"truss": True, "weighted": True}, "cannot weigh ties"),
        ({"mode": "in"}, "needs a directed graph"),
        ({"k": "rank"}, "has the columns 'age'"),
        ({"k": -1}, "k must be at least 0"),
        ({"b": 1.5}, "b must be a whole number"),
        ({"structure": "clique"}, "one of 'core', 'truss'"),
        ({"b": 1, "picks": ["Yury"]}, "Did you mean 'Yuri'"),
        ([("k", 3)], "must be a dict"),
    ],
)
def test_a_wrong_setting_is_refused_and_changes_nothing(opened, settings, words):
    panel = opened("AnchorsPanel", G, k=3, b=2, picks=["Mia"])
    result, before = panel.wait(PATIENCE), panel.settings
    with pytest.raises(ex.InputError, match=words):
        panel.settings = settings
    assert panel.settings == before and panel.wait(PATIENCE) is result


def test_a_setting_is_an_attribute_and_other_attributes_are_refused(opened):
    panel = opened("OverviewPanel", G, k=1)
    panel.k = 3
    assert (panel.wait(PATIENCE).n, panel.k) == (16, 3)
    with pytest.raises(ex.InputError, match="no setting 'depth'"):
        panel.depth = 2


@pytest.mark.parametrize("kind", ["CollapsersPanel", "Explorer"])
def test_result_and_selected_can_be_observed(opened, kind):
    widget = opened(kind, G, k=3, b=1, **({"tab": "Collapsers"} if kind == "Explorer" else {}))
    widget.wait(PATIENCE)
    results, selections = [], []
    widget.observe(lambda change: results.append((change.new, widget.b)), "result")
    widget.observe(lambda change: selections.append(change.new), "selected")
    widget.settings = {"b": 2}
    result = widget.wait(PATIENCE)
    widget.selected = "Zoe"
    widget.wait(PATIENCE)
    assert results == [(result, 2)] and selections == [["Zoe"]] == [widget.selected]
    assert G.names.of(getattr(widget, "panel", widget).shown.scene.marked) == ["Zoe"]
    with pytest.raises(ex.InputError, match="selected: no vertex"):
        widget.selected = ["Nemo"]


def test_a_question_and_places_survive_a_change_of_graph(opened):
    panel = opened("AnchorsPanel", G, k=3, b=2, costs="fee", picks=["Ada", "Mia", "Yuri"])
    panel.wait(PATIENCE)
    places = {v.label: (v.x, v.y) for v in panel.shown.scene.vertices}
    edges = G.edges
    panel.set_graph(ex.Graph.from_edges(edges[(edges != "Ada").all(axis=1)]), keep=True)
    assert panel.wait(PATIENCE).picks == ["Mia", "Yuri"] and (panel.k, panel.costs) == (3, None)
    assert all(places[v.label] == (v.x, v.y) for v in panel.shown.scene.vertices if v.id >= 0)
    assert "costs, picks" in panel._area.notice.text


def test_the_form_offers_what_the_data_supports(opened):
    log = pd.DataFrame({"source": [1, 2, 3, 1, 4], "target": [2, 3, 1, 4, 2], "weight": 0.25})
    forms = [
        opened("AnchorsPanel", g)._form.rule
        for g in (TEACHING, ex.read_graph(log), ex.read_graph(log, directed=True))
    ]
    shown = [[c.layout.display is None for c in (f.weighted, f.mode, f.triangles)] for f in forms]
    assert shown == [[False] * 3, [True, False, False], [True, True, False]]
    panel = opened("CollapsersPanel", ex.read_graph(log, directed=True), k=1, b=1)
    panel.wait(PATIENCE)
    panel._form.rule.weighted.value, panel._form.rule.mode.value = True, "in"
    assert panel.wait(PATIENCE).followers and panel.k == 0.25
    assert panel.shown.code.endswith("weighted=True, mode='in')")
    panel._form.rule.truss.value = True
    assert panel.wait(PATIENCE).question.function == "collapsed_truss" and not panel.weighted


def test_each_side_of_a_two_mode_graph_has_its_own_slider(opened):
    g = ex.datasets.load("southern-women")
    panel = opened("CollapsersPanel", g, k=2, b=1)
    panel.wait(PATIENCE)
    need = panel._form.rule.k
    need.kind.label = "A number for each side"
    need._sides[1].slider.value = 6
    ks = dict(zip(g.sides, (2, 6), strict=True))
    assert panel.wait(PATIENCE).size_before == ex.k_core(g, ks).n < g.n
    assert panel.question["k"] == ks


def test_the_app_takes_opening_settings_and_gives_them_back(opened):
    app = opened("Explorer", G, settings={"Anchors": {"b": 1}}, tab="Anchors", k=2, method="degree")
    assert app.wait(PATIENCE).python_call() == "ex.anchored_core(g, k=2, b=1, method='degree')"
    copy = opened("Explorer", G, settings=json.loads(json.dumps(app.settings)))
    assert answer(copy) == answer(app)
    copy.tab = "Overview"
    assert answer(copy) == ex.k_core(G, 2).labels
    for wrong, words in [
        ({"kk": 1}, "It has 'tab'"),
        ({"tab": "Overview", "mode": 3}, "mode must"),
    ]:
        with pytest.raises(ex.InputError, match=words):
            app.settings = {"k": 1, **wrong}
        assert (app.tab, app.k) == ("Anchors", 2)


@pytest.mark.parametrize(
    ("kind", "given", "right"),
    [
        (ex.AnchorsPanel, {"costs": "price", "b": 2}, {"costs": "fee"}),
        (ex.CommunitiesPanel, {"sim": ex.Euclidean("price"), "r": 9}, {"sim": ex.Euclidean("age")}),
    ],
)
def test_a_constructor_says_on_the_page_that_the_graph_lacks_a_column(kind, given, right):
    panel = kind(G, k=3, **given)
    assert panel.wait(PATIENCE) is None and "'price'" in panel._error.text
    assert "ce-unready" not in panel._dom_classes
    panel.settings = right
    assert panel.wait(PATIENCE) is not None and not panel._error.text
    panel.close()


@pytest.mark.parametrize("other", [{"pick": "ties"}, {"truss": True}])
def test_doubt_is_refused_where_no_picks_can_be_chosen_for_it(other):
    with pytest.raises(ex.InputError, match="chosen for doubt"):
        ex.AnchorsPanel(G, k=3, doubt=ex.Doubt(ties=0.1), **other)

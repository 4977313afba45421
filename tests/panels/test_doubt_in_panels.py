"""The second sentence, picks that hold up, and help with choosing k."""

import json
from contextlib import closing

import networkx as nx
import pytest

import explorer as ex
from explorer.analysis.budget.defaults import size_jumps
from explorer.rules import Threshold

KARATE = ex.datasets.load("karate")
USUAL, OTHER = ex.Doubt(0.05, 1), ex.Doubt(0.2)


def second_sentence(panel):
    panel.wait()
    return panel._doubt_line.sentence.text


@pytest.mark.parametrize(
    "make",
    [
        lambda: ex.AnchorsPanel(KARATE, 4, 2),
        lambda: ex.CollapsersPanel(KARATE, 4, 2, truss=True),
        lambda: ex.SmallestGroupPanel(KARATE, 3, KARATE.labels[0]),
        lambda: ex.CommunitiesPanel(ex.datasets.load("us-flights")),
    ],
)
def test_the_second_sentence_follows_its_amounts_into_the_report(make, tmp_path):
    with closing(make()) as panel:
        assert second_sentence(panel) == panel.result.stress(USUAL).summary
        panel.settings = {"stress": OTHER}
        assert second_sentence(panel) == panel.result.stress(OTHER).summary
        panel.result.export(tmp_path / "report.html")
        assert second_sentence(panel) in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_followers_are_shaded_by_how_sure_they_are():
    with closing(ex.CollapsersPanel(KARATE, 3, 2)) as panel:
        shares = panel.wait().stress(USUAL).to_frame().set_index("vertex")["share"]
        drawn = {KARATE.labels[v.id]: v for v in panel.shown.scene.vertices if v.role == "leaver"}
        assert sorted(drawn) == panel.result.followers
        for label, vertex in drawn.items():
            assert f"Follows in {shares[label]:.0%}" in vertex.tooltip


def test_picks_for_doubt_follow_the_amounts_and_survive_saving():
    with closing(ex.AnchorsPanel(KARATE, 4, 2, doubt=OTHER)) as panel:
        assert panel.wait().picks == ex.anchored_core(KARATE, 4, 2, doubt=OTHER).picks
        assert second_sentence(panel).startswith("If 20% of ties are missing,")
        assert "expect" not in panel.shown.sentence
        panel.settings = {"stress": USUAL}
        assert panel.wait().doubt == USUAL
        with closing(ex.AnchorsPanel(KARATE, **json.loads(json.dumps(panel.settings)))) as again:
            assert again.wait().python_call() == panel.result.python_call()
        panel.settings = {"truss": True}
        assert panel.wait().doubt is None


@pytest.mark.parametrize("name", ["karate", "les-miserables", "us-flights", "campus"])
def test_three_tabs_open_on_one_k_with_followers(name):
    with closing(ex.Explorer(ex.datasets.load(name), tab="Overview")) as app:
        k = app.panel.settings["k"]
        for app.tab in ("Anchors", "Collapsers"):
            assert app.result.followers and app.panel.settings["k"] == k


def test_the_slider_marks_where_the_core_jumps():
    # Ten cliques of five leave together at k=5, and the clique of nine stays to the end.
    cliques = nx.disjoint_union_all([nx.complete_graph(size) for size in [9, *[5] * 10]])
    g = ex.Graph.from_networkx(cliques)
    assert size_jumps(Threshold(g, 1)) == [(5, 59, 9)]
    with closing(ex.CollapsersPanel(g)) as panel:
        panel.wait()
        marks = panel._form.rule.k.number.marks.value
        assert "left:57.14%" in marks and "At k=5 the core falls from 59 to 9 people." in marks

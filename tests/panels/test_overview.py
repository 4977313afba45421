import io

import networkx as nx
import pandas as pd
import pytest

import explorer as ex

PATIENCE = 200


@pytest.fixture(scope="module")
def campus():
    return ex.datasets.load("campus")


@pytest.fixture
def overview():
    panels = []
    yield lambda *g, **settings: panels.append(ex.OverviewPanel(*g, **settings)) or panels[-1]
    for panel in panels:
        panel.close()


@pytest.mark.parametrize(("structure", "peer"), [("core", nx.k_core), ("truss", nx.k_truss)])
def test_the_picture_sentence_and_code_agree_with_networkx(overview, structure, peer):
    g = ex.datasets.load("les-miserables")
    panel = overview(g, structure=structure, k=5)
    expected = peer(g.to_networkx(), 5)
    assert panel.result.labels == sorted(expected)
    shown = panel.shown
    assert f"{len(expected)} of the 77 people are in the 5-{structure}" in shown.sentence
    assert eval(shown.code, {"ex": ex, "g": g}).labels == sorted(expected)
    members = [v for v in shown.scene.vertices if v.role == "member"]
    assert {v.label for v in members} == set(expected)
    assert all(f"Stays: has {expected.degree[v.label]} " in v.tooltip for v in members)
    ties = [g.names.of([e.source, e.target]) for e in shown.scene.edges if e.role == "tie"]
    assert set(map(frozenset, ties)) == set(map(frozenset, expected.edges))


def test_charts_and_table_cover_degrees_cores_and_trusses(overview):
    g = ex.datasets.load("karate")
    panel = overview(g)
    panel.wait(PATIENCE)
    titles = [figure.axes[0].get_title("left") for figure in panel._area.figures]
    assert titles[1:] == ["Degrees", "Core numbers, up to 4", "Truss numbers, up to 5"]
    assert panel._area.figures[0].axes[0].lines[0].get_ydata().tolist() == [34, 33, 22, 10]
    table = panel._rows.frame
    assert table["core_number"].to_dict() == nx.core_number(g.to_networkx())


def test_the_table_is_the_scores_and_is_linked_with_the_picture_and_the_chart(overview, campus):
    panel = overview(campus, k=6)
    panel.wait(PATIENCE)
    table, scores = panel._rows.frame, ex.vertex_scores(campus, 6)
    pd.testing.assert_frame_equal(table.loc[scores.index, scores.columns], scores)
    assert table["followers_if_lost"].iloc[0] == scores["followers_if_lost"].max()
    saved = pd.read_csv(io.BytesIO(panel._download.file("table")[1]), index_col="vertex")
    assert saved["spare"].to_dict() == scores["spare"].to_dict()

    def marked():
        panel.wait(PATIENCE)
        return campus.names.of(panel.shown.scene.marked)

    worst, other = table.index[[0, 40]].tolist()
    panel._rows.choose(worst)
    [point] = panel._harm.chosen
    assert marked() == [worst]
    assert (
        f"{scores['followers_if_lost'].max()} follow"
        in panel._harm.chart["points"][point]["caption"]
    )
    panel._on_click(campus.labels.index(other))
    assert panel._rows.selected == other and panel._harm.chosen != [point] and panel.k == 6
    panel._on_click(campus.labels.index(other))
    assert marked() == [other] and panel.k == scores["core_number"][other]
    panel.k = 6
    panel.wait(PATIENCE)
    panel._harm._handle_custom_msg(point, [])
    assert worst in marked() and panel._rows.selected in panel.selected


@pytest.mark.parametrize("structure", ["core", "truss"])
@pytest.mark.parametrize("n", [0, 1, 500])
def test_a_graph_without_edges_is_explained(overview, n, structure):
    g = ex.Graph.from_edges([], pd.DataFrame(index=range(n)))
    panel = overview(g, structure=structure)
    assert panel.wait(PATIENCE).n == 0
    assert "is empty" in panel._sentence.text
    assert not panel._error.text


def test_a_huge_k_gives_the_deepest_core(overview):
    panel = overview(ex.datasets.load("karate"), k=10**9)
    assert panel.result.n == 0
    assert "the deepest core has k=4" in panel._sentence.text


def test_the_table_is_headed_by_the_users_noun_and_says_that_a_truss_has_no_scores(overview):
    panel = overview(ex.Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4)]).named("genes"), k=2)
    panel.wait(PATIENCE)
    table = panel._rows
    table.state = {"search": "gene=4"}
    assert [table.content["columns"][0][key] for key in ("name", "cells")] == ["Gene", ["4"]]
    assert "at risk" in table.title
    panel.settings = {"truss": True}
    panel.wait(PATIENCE)
    assert "at risk" not in table.title and "cores only" in table.hint


def test_those_without_ties_stand_just_beside_the_rest(overview):
    network = nx.gnm_random_graph(80, 900, seed=1)
    network.add_nodes_from(range(80, 86))
    panel = overview(ex.Graph.from_networkx(network), k=2)
    panel.wait(PATIENCE)
    across = [vertex.x for vertex in panel.shown.scene.vertices]
    assert max(across) - min(across) < 1.25 * (max(across[:80]) - min(across[:80]))

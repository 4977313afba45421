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
    assert all(f"Stays, with {expected.degree[v.label]} friends" in v.tooltip for v in members)
    ties = [g.names.of([e.source, e.target]) for e in shown.scene.edges if e.role == "tie"]
    assert set(map(frozenset, ties)) == set(map(frozenset, expected.edges))


def test_charts_and_table_cover_degrees_cores_and_trusses(overview):
    g = ex.datasets.load("karate")
    panel = overview(g)
    panel.wait(PATIENCE)
    titles = [figure.axes[0].get_title("left") for figure in panel._area.figures]
    assert titles[1:] == ["Degrees", "Core numbers, up to 4", "Truss numbers, up to 5"]
    assert panel._area.figures[0].axes[0].lines[0].get_ydata().tolist() == [34, 33, 22, 10]
    table = panel._rows.frame.set_index("vertex")
    assert table["core_number"].to_dict() == nx.core_number(g.to_networkx())
    panel._rows.choose(panel._rows.frame.index[-1])
    assert panel.wait(PATIENCE).n == 34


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

import io

import networkx as nx
import pandas as pd
import pytest
from PIL import Image

import explorer as ex
from explorer.panels.widgets.download import CHOICES


@pytest.fixture(scope="module")
def graph():
    karate = ex.datasets.load("karate")
    places = pd.DataFrame({"lat": 51 + karate.nodes.index / 100, "lon": -1.0})
    return ex.Graph.from_edges(karate.edges, places)


@pytest.mark.parametrize(
    ("name", "role"),
    [
        ("OverviewPanel", "core"),
        ("CommunitiesPanel", "member"),
        ("AnchorsPanel", "anchor"),
        ("CollapsersPanel", "collapser"),
        ("SmallestGroupPanel", "query"),
    ],
)
def test_every_tab_gives_what_is_on_its_screen(graph, name, role):
    panel = getattr(ex, name)(graph)
    panel.wait(120)
    button = panel._download
    files = {key: button.file(key) for key, _, _ in button.choices}
    content = {key: io.BytesIO(file[1]) for key, file in files.items()}

    assert set(CHOICES) == set(files)
    assert len({file[0] for file in files.values()}) == len(files)
    assert pd.read_csv(content["table"])["vertex"].isin(graph.labels).all()
    assert role in dict(nx.read_gexf(content["gexf"]).nodes(data="role")).values()
    assert nx.read_graphml(content["graphml"]).number_of_edges() == graph.m
    assert Image.open(content["charts"]).width > Image.open(content["picture"]).width / 2
    assert files["report"][1].count(b'alt="Chart:') >= 3
    panel.close()


def test_the_game_exports_the_students_picks():
    game = ex.Game(k=3, b=2)
    game.wait(120)
    game._play([game.graph.names.vertex("Wen", "pick")])
    game.wait(120)
    files = {key: game._download.file(key)[1] for key, _, _ in game._download.choices}
    assert nx.read_gexf(io.BytesIO(files["gexf"])).nodes["Wen"]["role"] == "anchor"
    assert b"picked by hand" in files["report"] and b"method</th>" not in files["report"]
    game.close()


@pytest.mark.parametrize("name", [None, "les-miserables"], ids=["no graph", "no attributes"])
def test_a_panel_with_no_result_offers_nothing(name):
    panel = ex.CommunitiesPanel(name and ex.datasets.load(name))
    panel.wait(120)
    button = panel._download
    assert button.choices == []
    with pytest.raises(ex.InputError, match="nothing to download"):
        button.file("table")
    panel.close()

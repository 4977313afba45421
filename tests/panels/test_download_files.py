import base64
import io
import re
from itertools import pairwise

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


@pytest.fixture(scope="module")
def town():
    """2,000 generated people in a ring, where one loss or one anchor moves hundreds."""
    ids = [f"p{number}@town.example" for number in range(2_000)]
    ties = [*zip(ids[:1_200], [*ids[1:1_200], ids[0]], strict=True), *pairwise(ids[1_199:])]
    columns = {"name": [f"Person {number % 1_500}" for number in range(2_000)], "age": 30.0}
    return ex.Graph.from_edges(ties, pd.DataFrame(columns, ids))


@pytest.mark.parametrize(
    ("name", "settings", "rows"),
    [
        ("OverviewPanel", {}, 2_000),
        ("CommunitiesPanel", {"sim": ex.Euclidean("age"), "r": 1}, 1_200),
        ("AnchorsPanel", {"b": 1, "method": "greedy"}, 800),
        ("CollapsersPanel", {"b": 1, "method": "greedy"}, 1_200),
        ("SmallestGroupPanel", {"query": ["p0@town.example"]}, 1_200),
    ],
)
def test_every_csv_is_whole_and_joins_the_vertex_table(town, name, settings, rows):
    panel = getattr(ex, name)(town, k=2, **settings)
    assert panel.result is not None
    report = panel._download.file("report")[1]
    inlined = base64.b64decode(re.search(rb'data:text/csv;base64,([^"]*)', report)[1])
    for content in (panel._download.file("table")[1], inlined):
        table = pd.read_csv(io.BytesIO(content))
        joined = table.merge(town.nodes, left_on="vertex", right_index=True)
        assert len(table) == joined["vertex"].nunique() == rows
        assert joined["name_x"].equals(joined["name_y"])
    assert b"Click to" not in report and b"Worth a click" not in report
    panel.close()

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from matplotlib.path import Path

import explorer as ex
from explorer.io.coastlines import outlines
from explorer.io.datasets.bundled import BUNDLED, read_bundled
from explorer.resources import bundled
from scripts import campus


@pytest.mark.parametrize("name", BUNDLED)
def test_each_set_is_clean_listed_and_credited(name):
    g, row = ex.datasets.load(name), ex.datasets.catalogue().loc[name]
    assert g.notes == [BUNDLED[name].note]
    assert (row["vertices"], row["edges"], row["ready"]) == (g.n, g.m, True)
    assert f"`{name}.csv`" in (bundled("data") / "README.md").read_text(encoding="utf-8")


@pytest.mark.parametrize("name", BUNDLED)
def test_the_files_also_open_as_a_user_would_open_them(name):
    nodes = bundled("data") / f"{name}-nodes.csv"
    read = ex.read_graph(bundled("data") / f"{name}.csv", nodes if nodes.exists() else None)
    loaded = ex.datasets.load(name)
    assert read.edges.equals(loaded.edges)
    assert list(read.nodes) == list(loaded.nodes)


@pytest.mark.parametrize(
    ("name", "source"),
    [("karate", nx.karate_club_graph), ("les-miserables", nx.les_miserables_graph)],
)
def test_the_classics_equal_their_source(name, source):
    assert ex.datasets.load(name).edges.equals(ex.Graph.from_networkx(source()).edges)


def test_the_sets_have_their_weights_and_sides():
    source = ex.Graph.from_networkx(nx.les_miserables_graph())
    assert ex.datasets.load("les-miserables").ties.equals(source.ties)
    flights = ex.datasets.load("us-flights")
    assert 2 * flights.ties["weight"].sum() == flights.nodes["flights"].sum()
    women = ex.datasets.load("southern-women")
    assert women.nodes["side"].value_counts().to_dict() == {"woman": 18, "event": 14}
    assert women.edges.equals(ex.Graph.from_networkx(nx.davis_southern_women_graph()).edges)


def test_airports_have_names_and_positions():
    airports = ex.datasets.load("us-flights").nodes
    assert airports[["name", "lat", "lon", "flights"]].notna().all(axis=None)
    assert airports.loc["SFO", ["lat", "lon"]].tolist() == pytest.approx([37.62, -122.37], abs=0.01)


def test_the_generator_gives_the_shipped_campus():
    edges, nodes = campus.generate()
    shipped_edges, shipped_nodes = read_bundled("campus")
    pd.testing.assert_frame_equal(edges, shipped_edges)
    pd.testing.assert_frame_equal(nodes.set_index("id"), shipped_nodes)


def test_campus_is_called_generated_and_has_usable_columns():
    g = ex.datasets.load("campus")
    assert "generated" in ex.datasets.catalogue().loc["campus", "title"]
    assert g.notes[0].startswith("Generated")
    assert g.nodes["cost"].min() > 0
    assert all(min(counts.values()) > 0 for counts in g.nodes["interests"])


def is_land(points):
    points = np.array(points, float)
    coasts = outlines(*points.min(axis=0) - 1, *points.max(axis=0) + 1).coasts
    return sum(Path(ring).contains_points(points) for ring in coasts) % 2 == 1


def test_coastlines_tell_land_from_sea():
    paris, chukotka, antarctica, past_180 = (2.3, 48.9), (-176, 67), (100, -80), (184, 67)
    assert is_land([paris, chukotka, antarctica, past_180]).all()
    channel, caspian, pacific = (-2, 50.1), (51, 42), (-150, 0)
    assert not is_land([channel, caspian, pacific]).any()


def test_a_window_gets_only_the_lines_near_it():
    assert outlines(75, -40, 76, -39) == ([], [])
    assert 0 < len(outlines(6, 46, 10, 48).borders) < len(outlines().borders) / 10

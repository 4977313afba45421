import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy.spatial import KDTree

import explorer as ex
from explorer.control import Stopped
from explorer.rules import rule_for
from explorer.views.embedding import embed
from explorer.views.layout import Layout
from explorer.views.network import dots_of, drawing_of
from explorer.views.overview import picture
from explorer.views.overview.picture import arrangement_of, overview_scene


@pytest.fixture(scope="module")
def villages():
    """Six generated groups of 100, with a few ties between them."""
    ties = nx.to_pandas_edgelist(nx.planted_partition_graph(6, 100, 0.1, 0.001, seed=1))
    ties["weight"] = np.arange(len(ties)) % 3 + 1
    return ex.Graph.from_edges(ties)


def places(graph, layout):
    arrangement = arrangement_of(graph, layout)
    return pd.Series(arrangement.points, graph.names.of(arrangement.ids))


def test_groups_lie_apart_and_every_dot_has_room(villages):
    points = places(villages, Layout()).to_numpy()
    flat = np.column_stack([points.real, points.imag])
    gaps, nearest = KDTree(flat).query(flat, 6)
    assert (nearest // 100 == nearest[:, :1] // 100).mean() > 0.97
    assert np.median(gaps[:, 1]) > np.ptp(points.real) / 200


def test_everyone_is_a_dot_and_the_core_is_in_colour(villages):
    layout, inside = Layout(), set(nx.k_core(villages.to_networkx(), 7))
    assert 0 < len(inside) < villages.n
    scene, other = (overview_scene(rule_for(villages, k), layout) for k in (7, 2))
    dots = scene.dots
    assert dots.ids.tolist() == villages.labels and set(dots.ids[dots.shades > 0]) == inside
    assert all((vertex.role == "member") == (vertex.id in inside) for vertex in scene.vertices)
    assert other.dots.points is dots.points
    assert dots.tooltip(min(inside)).startswith(f"{min(inside)}\n")
    assert len(json.loads(drawing_of(scene))["dots"]["shades"]) == len(
        json.loads(dots_of(dots))["x"]
    )


def test_past_the_cap_the_deepest_are_drawn_and_the_note_says_so(villages, monkeypatch):
    monkeypatch.setattr(picture, "MOST_DOTS", 450)
    scene, cores = overview_scene(rule_for(villages, 2)), ex.core_numbers(villages)
    assert cores[scene.dots.ids].min() >= cores.drop(scene.dots.ids).max()
    assert "deepest 450 of 600" in scene.note


@pytest.mark.parametrize("size", [30, 90, 600])
def test_people_keep_their_places_through_filters_and_json(villages, size):
    whole = villages.filter(vertices=range(size))
    fewer, layout = whole.filter(min_weight=2, vertices=range(size // 2)), Layout()
    first = places(whole, layout)
    layout = layout.carried(whole, fewer)
    assert places(fewer, layout).equals(first[: size // 2])
    layout = Layout.from_json(whole, json.loads(json.dumps(layout.to_json(fewer))))
    assert places(whole, layout).equals(first)


def test_newcomers_join_their_neighbours(villages):
    some, layout = villages.filter(vertices=[v for v in range(600) if v % 10]), Layout()
    first = places(some, layout)
    now = places(villages, layout.carried(some, villages))
    assert now[first.index].equals(first)
    centres = first.to_numpy().reshape(6, -1).mean(axis=1)
    nearest = np.abs(now.to_numpy()[::10, None] - centres).argmin(axis=1)
    assert (nearest == np.arange(60) // 10).mean() > 0.9


def test_the_layout_can_be_cancelled_and_then_asked_again(villages):
    fresh, layout, polls = villages.filter(min_weight=2), Layout(), iter(range(10**6))
    with pytest.raises(Stopped):
        arrangement_of(fresh, layout, lambda: next(polls) == 3)
    assert next(polls) == 4
    assert np.isfinite(places(fresh, layout)).all()


@pytest.mark.parametrize("ties", [[], [(0, v) for v in range(1, 450)]], ids=["no ties", "a star"])
def test_odd_graphs_get_distinct_finite_places(ties):
    points = embed(450, np.array(ties, np.int64).reshape(-1, 2))
    assert np.isfinite(points).all() and len(np.unique(points.round(2))) > 440

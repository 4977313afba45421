"""Weights, times and sides, against plain versions of their definitions."""

import datetime
import itertools
import math
import pickle
from collections import defaultdict

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import explorer as ex
from explorer.graph import projection
from explorer.graph.values import as_times, as_weights
from tests.support.shared import SHARED, needs_shared

pytestmark = pytest.mark.filterwarnings("ignore:Nearly every pair")

vertex, moment = st.integers(0, 5), st.integers(0, 6)
logs = st.lists(
    st.tuples(vertex, vertex, st.sampled_from([-1, 0, 0.5, 1, 2, 3]), moment), min_size=1
)
filters = st.fixed_dictionaries(
    {},
    optional={
        "start": st.integers(0, 3),
        "end": st.integers(3, 7),
        "mutual": st.booleans(),
        "vertices": st.sets(vertex),
        "min_weight": st.sampled_from([-1, 1, 1.5, 2, 4]),
        "top": st.sampled_from([0, 0.1, 0.5, 1]),
    },
)


def plain_ties(rows, directed, start=0, end=9, mutual=False, vertices=None, **weights):
    rows = [(u, v, w, t) for u, v, w, t in rows if u != v and w and start <= t < end]
    arcs, ties = {row[:2] for row in rows}, defaultdict(list)
    for u, v, w, t in rows:
        if not mutual or (v, u) in arcs:
            ties[(u, v) if directed else (min(u, v), max(u, v))].append((w, t))
    total = {pair: sum(w for w, _ in own) for pair, own in ties.items()}
    least = weights.get("min_weight", -math.inf)
    if "top" in weights:
        heaviest = sorted(total.values(), reverse=True)[: math.ceil(weights["top"] * len(total))]
        least = min(heaviest, default=math.inf)
    return [
        (*pair, total[pair], len(own), min(t for _, t in own), max(t for _, t in own))
        for pair, own in sorted(ties.items())
        if total[pair] >= least and (vertices is None or set(pair) <= set(vertices))
    ]


def is_mirrored(rows):
    rows = [row[:3] for row in rows if row[0] != row[1] and row[2]]
    is_once = len({row[:2] for row in rows}) == len(rows)
    return is_once and sorted(rows) == sorted((v, u, w) for u, v, w in rows)


def listed(g):
    return list(g.ties.itertuples(index=False, name=None))


@settings(max_examples=250, deadline=None)
@given(logs, st.booleans(), filters, st.booleans(), st.booleans())
def test_ties_and_filters_follow_the_definition(rows, directed, arguments, weighted, timed):
    rows = [(u, v, w if weighted else 1, t) for u, v, w, t in rows]
    if not timed and not directed and is_mirrored(rows):
        return
    unwanted = ["top"] * ("min_weight" in arguments) + ["start", "end"] * (not timed)
    arguments = {name: value for name, value in arguments.items() if name not in unwanted}
    table = pd.DataFrame(rows, columns=["source", "target", "w", "t"])
    chosen = {"weight": weighted and "w", "time": timed and "t"}
    g = ex.Graph.from_edges(table, pd.DataFrame(index=range(6)), directed, **chosen)
    width = 6 if timed else 4
    assert listed(g) == [tie[:width] for tie in plain_ties(rows, directed)]

    narrow = pickle.loads(pickle.dumps(g)).filter(**arguments)
    expected = plain_ties(rows, directed, **arguments)
    assert listed(narrow) == [tie[:width] for tie in expected]
    assert narrow.labels == sorted(arguments.get("vertices", range(6)))

    of_arc = defaultdict(int, {tie[:2]: tie[2] for tie in expected})
    ends = np.repeat(narrow.labels, narrow.degrees()), narrow.names.values[narrow.csr.indices]
    slots = list(zip(*ends, strict=True))
    assert narrow.slot_weights().tolist() == [of_arc[u, v] + of_arc[v, u] for u, v in slots]
    if directed:
        assert narrow.slot_weights("in").tolist() == [of_arc[v, u] for u, v in slots]


@pytest.mark.parametrize(
    ("rows", "weights"),
    [
        ([(1, 2), (2, 1), (2, 3), (3, 2), (3, 3)], [1, 1]),
        ([(1, 2, 5), (2, 1, 5), (2, 3, 7), (3, 2, 7)], [5, 7]),
        ([(1, 2, 5), (2, 1, 7), (2, 3, 7), (3, 2, 5)], [12, 12]),
        ([(1, 2), (1, 2), (3, 2), (3, 2)], [2, 2]),
        ([(1, 2, {"year": 2020}), (2, 1, {"year": 2020})], [2]),
    ],
)
def test_only_a_mirrored_list_without_times_is_not_doubled(rows, weights):
    assert ex.Graph.from_edges(rows).ties["weight"].tolist() == weights


def test_ties_without_direction_are_mutual():
    for source in ([(1, 2), (2, 1)], [(1, 2, 4), (2, 1, 4)], nx.path_graph(2)):
        assert ex.Graph.from_edges(source).filter(mutual=True).m == 1
    assert "both directions" in ex.Graph.from_edges([(1, 2)]).filter(mutual=True).notes[-1]


def test_a_plain_edge_list_keeps_only_the_rows_near_its_repeats():
    path = [(v, v + 1) for v in range(50)]
    assert len(ex.Graph.from_edges(path).rows.sources) == 0
    assert len(ex.Graph.from_edges([*path, (1, 0)]).rows.sources) == 2


def test_zero_is_no_tie_and_negative_weights_are_noted():
    g = ex.Graph.from_edges([("a", "b", 0), ("b", "c", -2), ("c", "d", 0.1), ("c", "d", 0.7)])
    assert (g.n, g.m, g.filter(min_weight=0.8).m) == (4, 2, 1)
    assert "1 row of negative weight" in " ".join(g.notes)


def test_cores_and_trusses_keep_weights_and_times():
    rows = [(1, 2, 3, 2001), (2, 3, 4, 2002), (3, 1, 5, 2003), (1, 3, 1, 2005), (0, 1, 9, 2004)]
    g = ex.Graph.from_edges(pd.DataFrame(rows, columns=["from", "to", "weight", "year"]))
    for part in (ex.k_core(g, 2), ex.k_truss(g, 3)):
        assert listed(part) == listed(g)[1:]
        assert part.filter(start=2003).to_networkx(weights=True)[1][3] == {"weight": 6}


def test_vertices_are_chosen_by_labels_or_by_a_series():
    g = ex.Graph.from_edges([(v, v + 1) for v in range(1500)])
    assert g.filter(vertices=range(1200)).m == 1199
    assert g.filter(vertices=pd.Series({7: True, 8: None, 6: True, 2: False, -1: True})).m == 1
    assert g.filter(vertices=ex.onion_layers(g) > 1).n == 1499


def timed(times):
    return ex.Graph.from_edges({"source": [1, 2], "target": [2, 3], "time": times}, time="time")


@pytest.mark.parametrize(
    "times", [["2019-12-31", "2020-01-01"], [2019, 2020], [1577836799, 1577836800]], ids=str
)
@pytest.mark.parametrize(
    "start", ["2020-01-01", datetime.date(2020, 1, 1), pd.Timestamp("2020-01-01 01:00+01:00")]
)
def test_a_date_divides_dates_years_and_unix_times(times, start):
    assert timed(times).filter(start=start).edges["source"].tolist() == [2]
    assert timed(times).filter(end=start).edges["source"].tolist() == [1]


@pytest.mark.parametrize(
    ("times", "arguments", "cause"),
    [
        ([1, 2], {"min_weight": 1, "top": 0.5}, "not both"),
        ([1, 2], {"min_weight": math.nan}, "must be a number"),
        ([1, 2], {"top": 10}, "from 0 to 1"),
        ([1, 2], {"start": 2, "end": 1}, "ends before"),
        ([1, 2], {"start": "2020-01-01"}, "plain numbers, from 1 to 2"),
        ([1, 2], {"mutual": "yes"}, "True or False"),
        ([1, 2], {"vertices": [9]}, "no vertex is called 9"),
        ([1, 2], {"vertices": [True, False, True]}, "boolean Series"),
        (["2020-01-01"] * 2, {"end": 5}, "a date or a year"),
        (["2020-01-01"] * 2, {"end": "01/02/2020"}, "such as '2024-03-31'"),
        (None, {"start": 1}, "no times"),
    ],
)
def test_a_bad_filter_names_its_cause(times, arguments, cause):
    with pytest.raises(ex.InputError, match=cause):
        (timed(times) if times else ex.Graph.from_edges([(1, 2)])).filter(**arguments)


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["2020-03-04", "2020-03-04T10:30"], ["2020-03-04", "2020-03-04 10:30"]),
        (["2020-03-04T10:00+02:00", "2020-03-04 09:00"], ["2020-03-04 08:00", "2020-03-04 09:00"]),
        (["13.03.2020 10:00", "4.3.20"], ["2020-03-13 10:00", "2020-03-04"]),
        (["3/13/2020 12:05 AM", "3/4/2020 1:05 pm"], ["2020-03-13 00:05", "2020-03-04 13:05"]),
        (["4 Mar 2020", "Wed, 4 Mar 2020 16:39 -0700 (PDT)"], ["2020-03-04", "2020-03-04 23:39"]),
        ([43894, 43894.5], ["2020-03-04", "2020-03-04 12:00"]),
        ([20200304], ["2020-03-04"]),
        ([datetime.date(2020, 3, 4)], ["2020-03-04"]),
        (pd.Categorical(["2020-03", "2020-04", "2020-03"]), ["2020-03", "2020-04", "2020-03"]),
    ],
)
def test_dates_as_people_write_them(cells, expected):
    times, notes = as_times(cells, "date")
    assert list(times) == [pd.Timestamp(text) for text in expected]
    assert not any(note.startswith("Warning") for note in notes)


def test_an_ambiguous_day_and_month_warns():
    with pytest.warns(UserWarning, match="'01/02/2020'.*day and month"):
        assert timed(["01/02/2020", "03/04/2020"]).ties["first"][0] == pd.Timestamp("2020-01-02")


@pytest.mark.parametrize(
    ("cells", "expected"),
    [(["1,5", "2"], [1.5, 2]), (["1,200", "3.5"], [1200, 3.5]), (["Yes", "no"], [1, 0])],
)
def test_weights_as_people_write_them(cells, expected):
    assert as_weights(cells, "w")[0].tolist() == expected


@pytest.mark.parametrize(
    ("option", "cells", "named"),
    [
        ("weight", [None, "high", math.inf], r"rows 10 \(blank\), 11 \('high'\), 12 \(inf\)"),
        ("time", ["31.02.2020", "soon", ""], r"rows 10 \('31.02.2020'\), 11 \('soon'\), 12"),
    ],
)
def test_unreadable_cells_name_their_rows(option, cells, named):
    good = [2.5 if option == "weight" else "20.02.2020"] * 9
    table = {"source": range(12), "target": range(1, 13), option: good + cells}
    with pytest.raises(ex.InputError, match=named):
        ex.Graph.from_edges(table, **{option: option})
    with pytest.warns(UserWarning, match=named):
        assert ex.Graph.from_edges(table).m == 12
    assert ex.Graph.from_edges(table, **{option: False}).ties.shape == (12, 4)


def test_a_table_of_all_pairs_warns_and_its_advice_works():
    rows = [(u, v, u * v) for u, v in itertools.combinations(range(1, 7), 2)]
    with pytest.warns(UserWarning, match=r"every pair.*What counts as a tie.*min_weight"):
        g = ex.Graph.from_edges(rows)
    strong = g.filter(min_weight=20)
    assert strong.m == 3 and "every pair" not in " ".join(strong.notes)


@settings(deadline=None, max_examples=40)
@given(st.lists(st.tuples(vertex, vertex), min_size=1))
def test_a_projection_counts_shared_neighbours(rows):
    g = ex.Graph.from_edges(pd.DataFrame(rows, columns=["user", "film"]), two_mode=True)
    assert (g.n, g.m) == (sum(len(set(ids)) for ids in zip(*rows, strict=True)), len(set(rows)))
    for side in ("user", "film"):
        members = g.nodes.index[g.nodes["side"] == side]
        expected = nx.Graph()
        expected.add_nodes_from(members)
        around = g.to_networkx().adj
        for u, v in itertools.combinations(members, 2):
            if shared := len(set(around[u]) & set(around[v])):
                expected.add_edge(u, v, weight=shared)
        found = g.project(side).to_networkx(weights=True)
        assert dict(found.adjacency()) == dict(expected.adjacency())


def test_a_vertex_table_finds_its_side():
    ratings = pd.DataFrame({"user": [1, 2, 3, 1], "film": [1, 1, 7, 8]})
    films = pd.DataFrame({"title": list("abcd")}, index=[1, 7, 8, 9])
    table = ex.Graph.from_edges(ratings, films, two_mode=True).nodes
    assert table.loc["film 9"].tolist() == ["film", 9, "d"]
    assert table["title"].dropna().index.tolist() == ["film 1", "film 7", "film 8", "film 9"]


def test_a_projection_is_refused_with_its_size_before_it_is_built(monkeypatch):
    monkeypatch.setattr(projection, "shared_neighbours", None)
    star = ex.Graph.from_edges([(v, "hub") for v in range(20_000)], two_mode=True)
    with pytest.raises(ex.InputError, match="about 199,990,000 ties"):
        star.project("source")
    with pytest.raises(ex.InputError, match="'source', 'target'"):
        star.project("hub")
    with pytest.raises(ex.InputError, match="two_mode=True"):
        ex.Graph.from_edges([(1, 2)]).project("source")


@needs_shared
def test_the_workplace():
    table = pd.read_csv(SHARED / "data/studies/workplace_InVS15_tij.dat.gz", sep=" ", header=None)
    g = ex.Graph.from_edges(table)
    strong = g.filter(min_weight=15)
    assert (g.m, strong.m, ex.core_numbers(strong).max()) == (4_274, 941, 7)
    assert g.filter(min_weight=15, end=604_800).m == 584


@needs_shared
def test_lastfm_as_two_mode():
    table = pd.read_csv(SHARED / "data/graphs/lastfm_user_artists.dat.gz", sep="\t")
    g = ex.Graph.from_edges(table, two_mode=True)
    assert g.nodes["side"].value_counts().to_dict() == {"artistID": 17_632, "userID": 1_892}
    users = g.project("userID")
    assert (users.n, users.m, users.filter(min_weight=20).m) == (1_892, 1_014_138, 7_757)

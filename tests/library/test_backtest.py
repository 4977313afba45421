import itertools

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.history import core_history, rule_for_windows
from explorer.control import Run
from explorer.rules import rule_for

K = 4


def network(seed):
    """Knit groups, and hubs of leaves whose degree overstates their place in the core."""
    rng = np.random.default_rng(seed)
    graph = nx.gnm_random_graph(400, 1150, seed=seed)
    for hub in range(400, 460):
        graph.add_edges_from((hub, int(leaf)) for leaf in rng.choice(range(460, 900), 9))
    return graph, rng


def log_of(graph, stayers, rng):
    """Each tie has a few rows in 2020, and one in 2021 if both its ends have stayed."""
    rows = [(u, v, 2020) for u, v in graph.edges for _ in range(rng.integers(1, 4))]
    rows += [(u, v, 2021) for u, v in itertools.pairwise(sorted(stayers))]
    return ex.Graph.from_edges(pd.DataFrame(rows, columns=["source", "target", "year"]))


def test_it_finds_the_signal_where_people_leave_by_the_rule():
    graph, rng = network(0)
    core = set(nx.k_core(graph, K))
    stayers = {v for v in graph if (v in core) != (rng.random() < 0.05)}
    table = ex.backtest(log_of(graph, stayers, rng), K, 2021)
    assert list(table.index) == ["core_number", "spare", "degree", "activity"]
    assert table.loc[["core_number", "spare"], "low"].min() > 0.88
    assert table.loc["core_number", "low"] > table.loc["activity", "high"]
    assert "does better than counting" in table.summary
    assert table.summary in repr(table) and "better than counting" in table._repr_html_()


def test_it_finds_none_where_they_leave_at_random():
    tables = []
    for seed in range(20):
        graph, rng = network(seed)
        tables.append(
            ex.backtest(log_of(graph, [v for v in graph if rng.random() < 0.6], rng), K, 2021)
        )
    everything = pd.concat(tables)
    assert ((everything["low"] < 0.5) & (everything["high"] > 0.5)).mean() > 0.88
    assert sum("no better than counting" in table.summary for table in tables) >= 19


def test_it_says_so_when_counting_wins():
    graph, rng = network(1)
    stayers = [v for v in graph if graph.degree[v] > 5]
    summary = ex.backtest(log_of(graph, stayers, rng), K, "2021-01-01").summary
    assert "no better than counting: " in summary and "degree 1.00" in summary


@pytest.mark.parametrize("seed", range(5))
def test_each_auc_is_that_of_the_definition(seed):
    rng = np.random.default_rng(seed)
    rows = pd.DataFrame(rng.integers(0, 25, (70, 3)), columns=["source", "target", "time"])
    rows = rows[rows["source"] != rows["target"]]
    early, late = rows[rows["time"] < 18], rows[rows["time"] >= 18]
    before = nx.from_pandas_edgelist(early)
    core, stayers = set(nx.k_core(before, 2)), {*late["source"], *late["target"]}
    scores = {
        "core_number": nx.core_number(before),
        "spare": {v: len(core & set(before[v])) - 2 for v in before},
        "degree": dict(before.degree),
        "activity": pd.concat([early["source"], early["target"]]).value_counts().to_dict(),
    }
    pairs = list(itertools.product(stayers & set(before), set(before) - stayers))
    table = ex.backtest(ex.Graph.from_edges(rows, time="time"), 2, 18)
    for name, score in scores.items():
        wins = [(np.sign(score[stayer] - score[leaver]) + 1) / 2 for stayer, leaver in pairs]
        assert table.loc[name, "auc"] == pytest.approx(np.mean(wins))
        assert 0 <= table.loc[name, "low"] < np.mean(wins) < table.loc[name, "high"] <= 1


@pytest.mark.parametrize(
    ("split", "cause"),
    [
        (2001, "Nobody is active before 2001. Choose a split between 2001 and 2004"),
        (2005, "Nobody is active after 2005"),
        (2002, "Everyone active before 2002 is still active"),
        (2004, "Nobody active before 2004 is still active"),
        ("soon", "split must be a number or a date"),
        (None, "split must be"),
    ],
)
def test_a_split_that_divides_nothing_is_an_error(split, cause):
    g = ex.Graph.from_edges({"from": [1, 1, 3], "to": [2, 2, 4], "year": [2001, 2003, 2004]})
    with pytest.raises(ex.InputError, match=cause):
        ex.backtest(g, 1, split)


def test_it_needs_times():
    with pytest.raises(ex.InputError, match="no times"):
        ex.backtest(ex.Graph.from_edges([(1, 2)]), 1, 5)


@pytest.mark.parametrize("truss", [False, True])
def test_each_window_has_the_core_of_its_own_rows(truss):
    rows = pd.DataFrame(np.random.default_rng(0).integers(0, 30, (300, 3)), columns=["u", "v", "t"])
    rows = rows[rows["u"] != rows["v"]]
    g, edges, before = ex.Graph.from_edges(rows, time="t"), [0, 10, 20, 30, 40], set()
    for window in core_history(rule_for(g, 3, truss), edges, Run()):
        graph = nx.from_pandas_edgelist(
            rows[rows["t"].between(window.start, window.end - 1)], "u", "v"
        )
        members = set((nx.k_truss if truss else nx.k_core)(graph, 3))
        found = [set(g.names.of(part)) for part in (window.members, window.entered, window.left)]
        assert found == [members, members - before, before - members]
        before = members
    assert rule_for_windows(rule_for(g, 3, truss), edges, Run()).k == 3
    assert 2 <= rule_for_windows(rule_for(g, 20, truss), edges, Run()).k <= 5

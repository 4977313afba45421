"""Logs as mail programs, banks and spreadsheets in several languages write them, and as we do."""

import networkx as nx
import pandas as pd
import pytest

import explorer as ex
from tests.support.reading import file, outcome, pairs, read, weights

pytestmark = pytest.mark.filterwarnings("error")


def log(name, *cells):
    rows = (f"v{row};v{row + 1};{cell}\n" for row, cell in enumerate(cells))
    return f"from;to;{name}\n{''.join(rows)}"


@pytest.mark.parametrize(
    "cell",
    [
        "Fri Mar 01 00:00:00 +0000 2024",
        "1. März 2024",
        "1 mars 2024",
        "viernes, 1 de marzo de 2024",
        "1-mrt-2024",
        "2024年3月1日",
        "2024. 3. 1.",
    ],
)
def test_dates_are_found_under_any_name(cell):
    assert read(log("col", cell, cell)).ties["first"].tolist() == [pd.Timestamp("2024-03-01")] * 2


def test_a_time_of_which_no_cell_can_be_read_names_its_lines_and_is_left_out():
    graph, (warning,) = outcome(file(log("week", "wk 1", "wk 2")))
    assert "lines 2 ('wk 1'), 3 ('wk 2')" in warning and "first" not in graph.ties


@pytest.mark.parametrize(
    ("name", "cells", "expected"),
    [
        ("Amount", ["$1,200.50", "-$3.00"], [1200.5, -3]),
        ("Importe", ["1.200,50 €", "3,00 €"], [1200.5, 3]),
        ("Betrag", ["1.200", "2,5"], [1200, 2.5]),
        ("Share", ["45%", "2.5%"], [45, 2.5]),
        ("Duration", ["00:01:30", "26:00:00"], [90, 93_600]),
        ("Size (KB)", ["12", "340"], [1, 1]),
    ],
)
def test_weights_with_units(name, cells, expected):
    assert read(log(name, *cells)).ties["weight"].tolist() == expected


def test_a_message_that_nobody_passed_on_is_still_a_tie():
    cells = [f"2024-03-01;{count}" for count in (0, 3, 0, 1, 0)]
    graph, (warning,) = outcome(file(log("date;retweet_count", *cells)))
    assert graph.m == 5 and "weight='retweet_count'" in warning
    assert read(log("date;retweet_count", *cells), weight="retweet_count").m == 2


def test_a_register_marked_with_crosses_is_no_edge_table():
    register = "Name,May,June,July\nAda,x,,x\nBo,,x,\nCy,x,x,\n"
    with pytest.raises(ex.InputError, match="two_mode=True"):
        read(register)
    assert read(register, two_mode=True).m == 5


@pytest.mark.parametrize("sides", [("who", "what"), ("0", "1")])
def test_a_table_of_ties_keeps_the_sides(sides, tmp_path):
    rows = dict(zip(sides, (["a", "z", "z"], ["m", "m", "n"]), strict=True))
    graph = ex.Graph.from_edges(rows, two_mode=True)
    graph.export(tmp_path / "ties.csv")
    again = ex.read_graph(tmp_path / "ties.csv")
    assert again.nodes["side"].to_dict() == graph.nodes["side"].to_dict()
    assert pairs(again) == pairs(graph)


@pytest.mark.parametrize("kind", ["graphml", "gexf"])
def test_graph_files_carry_first_and_last_times(kind, tmp_path):
    graph = read("from,to,date\na,b,2024-03-01\nb,a,2024-03-09\nb,c,2024-04-01\n")
    graph.export(path := tmp_path / f"log.{kind}")
    tie = getattr(nx, f"read_{kind}")(path)["a"]["b"]
    assert (tie["first"][:10], tie["last"][:10], tie["weight"]) == ("2024-03-01", "2024-03-09", 2)
    again = ex.read_graph(path)
    assert weights(again) == weights(graph) and again.ties["first"].equals(graph.ties["first"])

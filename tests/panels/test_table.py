import numpy as np
import pandas as pd
import pytest

from explorer.panels.widgets.table import Table


@pytest.fixture
def table():
    numbers = np.arange(2_000)
    frame = pd.DataFrame(
        {
            "core_number": 20 - numbers // 100,
            "team": np.where(numbers % 4, "Customer care", "Sales"),
            "fee": np.where(numbers == 0, np.nan, numbers),
            "knows": [list(range(number % 9)) for number in numbers],
        },
        pd.Index([f"p{number}" for number in numbers], name="vertex"),
    )
    table = Table("Everyone", "Select someone.")
    table.show(frame)
    yield table
    table.close()


def cells(table, key):
    return next(column["cells"] for column in table.content["columns"] if column["key"] == key)


def click(table, event, value, edition=None):
    message = {"event": event, "value": value, "edition": edition or table.content["edition"]}
    table._receive(table, message, [])


def test_a_sort_is_over_all_rows_with_gaps_last(table):
    table.state = {"sort": "core_number"}
    assert set(cells(table, "core_number")) == {"1"}
    table.state = {"sort": "fee", "descending": True}
    assert cells(table, "fee")[0] == "1,999"
    click(table, "turn", 1_900)
    assert cells(table, "fee")[-2:] == ["1", ""]


@pytest.mark.parametrize(
    ("search", "found"),
    [
        ("P1999", 1),
        ("sales", 500),
        ("sales core < 2", 25),
        ('team="customer care" fee>=1000', 750),
        ("fee=oops", 0),
        ("nothing<3", 0),
        ("(", 0),
    ],
)
def test_a_search_is_over_all_rows(table, search, found):
    table.state = {"search": search}
    assert table.content["found"] == found


def test_rows_are_selected_by_id(table):
    chosen = []
    table.on_select(chosen.append)
    before = table.content["edition"]
    table.state = {"sort": "fee", "descending": True}
    click(table, "select", 5, before)
    click(table, "select", 1)
    assert chosen == ["p1998"] and table.selected == "p1998"

    table.selected = "p50"
    table.show(table.frame.assign(core_number=1))
    assert chosen == ["p1998"] and table.selected == "p50"
    assert cells(table, "vertex")[table.content["selected"] - table.content["start"]] == "p50"
    table.show(table.frame.drop("p50"))
    assert table.selected is None


def test_a_list_is_shortened_only_on_screen(table):
    assert cells(table, "knows")[8] == "0, 1, 2, 3, 4 and 3 more"
    assert table.frame["knows"].iloc[8] == list(range(8))

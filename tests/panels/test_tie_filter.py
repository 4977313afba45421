"""The header's "What counts as a tie", driven as the page drives it."""

import json

import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.graph import projection
from explorer.graph.filters import as_moment
from explorer.graph.periods import periods_of
from explorer.panels.tie_filter.offer import number_bars

PATIENCE = 300


def messages():
    rng = np.random.default_rng(0)
    rows = pd.DataFrame(rng.integers(0, 30, (600, 2)), columns=["source", "target"])
    rows["sent"] = np.datetime64("2024-01-01") + rng.integers(0, 90, 600)
    people = pd.DataFrame(
        {"team": list("abc") * 10, "age": range(20, 50), "bio": map(str, range(30))}
    )
    return ex.Graph.from_edges(rows, people)


@pytest.fixture
def opened():
    apps = []

    def open_app(g, **settings):
        apps.append(ex.Explorer(g, **settings))
        assert apps[-1].graph is not None
        apps[-1]._header.tie_button.value = True
        return apps[-1]

    yield open_app
    for app in apps:
        app.close()


def view_after(app, **chosen):
    control = app._header.ties
    for name, value in chosen.items():
        control.choose(name, value)
        assert app.graph is not None  # It waits for the filter.
    assert control.wait(PATIENCE)
    return json.loads(json.dumps(control.view))


def graph_of_the_code(app, g):
    assert app.result is not None  # It waits for the answer.
    return eval(app.panel.shown.code.splitlines()[-1], {"ex": ex, "g": g})


def test_only_what_the_data_supports_is_shown(opened):
    view = view_after(opened(messages()))
    assert set(view) == {"weight", "time", "mutual", "column"}
    assert view["column"]["options"] == ["Everyone", "By team", "By age"]
    assert set(view_after(opened(ex.datasets.load("les-miserables")))) == {"weight"}
    assert opened(ex.datasets.load("teaching"))._header.tie_button.layout.display == "none"


def test_each_part_narrows_the_graph_and_the_line_of_python_says_so(opened):
    g = messages()
    app = opened(g, k=2)
    view = view_after(
        app, weight=["2"], time=["2024-01-08", ""], mutual=True, column=1, values=[0, 2]
    )
    expected = g.filter(2, start="2024-01-08", mutual=True, vertices=g.nodes["team"] != "b")
    assert expected.m and app.graph.ties.equals(expected.ties)
    assert (app.panel.settings["k"], view["weight"]["typed"][0]) == (2, "2")
    assert graph_of_the_code(app, g).ties.equals(app.result.ties)
    assert f"Counting {expected.m} of {g.m} ties among 20 people" in app._header.filter_text.text

    again = opened(g, settings=json.loads(json.dumps(app.settings)))
    assert view_after(again) == view
    view_after(app, column=2, range=["25", "34"])
    assert app.graph.labels == list(range(5, 15))
    assert graph_of_the_code(app, g).labels == app.result.labels


def test_a_mistake_is_explained_and_changes_nothing(opened):
    app = opened(messages())
    assert "must be a number, not 'many'" in view_after(app, weight=["many"])["error"]
    assert "a date such as" in view_after(app, time=["soon", ""])["error"]
    assert view_after(app, time=["2024-03-01", "2024-02-01"])["time"]["typed"] == ["", ""]
    assert "ends before" in app._header.error.text and app.settings["ties"] == []


def test_a_k_that_a_filter_leaves_too_deep_can_be_lowered_by_a_button(opened):
    app = opened(messages(), k=12)
    app.wait(PATIENCE)
    button = app.panel._form._lower_k
    assert button.layout.display == "none"
    view_after(app, weight=["3"])
    deepest = ex.core_numbers(app.graph).max()
    assert (app.wait(PATIENCE).n, app.k) == (0, 12)
    assert (button.layout.display, button.description) == (None, f"Lower k to {deepest}")
    button.click()
    assert app.wait(PATIENCE).labels == ex.k_core(app.graph, deepest).labels
    assert button.layout.display == "none"


def test_two_mode_data_is_projected_and_then_weighed(opened, monkeypatch):
    women = ex.datasets.load("southern-women")
    g = women.replace(
        table=women.table.assign(year=women.table.index.map({f"E{i}": i % 2 for i in range(1, 15)}))
    )
    app = opened(g)
    assert set(view_after(app)) == {"side", "column"}
    assert "weight" in view_after(app, side=1)
    assert "every pair" in app._header._warnings.text
    view_after(app, weight=["3"])
    assert app.graph.ties.equals(g.project("woman").filter(3).ties)
    assert not app._header._warnings.text
    view_after(app, column=1, values=[0])
    assert app.graph.n == 18 and graph_of_the_code(app, g).ties.equals(app.result.ties)

    monkeypatch.setattr(projection, "MOST_TIES", 5)
    view_after(app, side=2)
    assert "would have" in app._header.error.text and app.graph.n == 18


@pytest.mark.parametrize(
    "values",
    [np.arange(1, 9), np.arange(5000) ** 2, np.linspace(-1, 1, 999), 0.5 ** np.arange(200)],
    ids=range(4),
)
def test_each_bar_holds_the_values_between_its_stops(values):
    counts, lows, highs = number_bars(values.astype(float))
    assert sum(counts) == len(values) and len(counts) <= 70
    assert counts == [
        np.count_nonzero((values >= low - abs(low) * 1e-12) & (values <= high + abs(high) * 1e-12))
        for low, high in zip(lows, highs, strict=True)
    ]


@pytest.mark.parametrize(
    ("times", "caption"),
    [
        (np.array([1990, 2003]), "1"),
        (np.array([0.1, 0.7]), "0.05"),
        (np.array([28_840, 1_016_440]), "86,400 (a day in seconds)"),
        (np.array([1_700_000_000, 1_705_000_000]), "1 week"),
        (np.array(["2020-02-03", "NaT", "2022-12-31"], "datetime64[us]"), "3 months"),
        (np.array(["2020-02-03", "2020-02-03"], "datetime64[us]"), "1 day"),
    ],
)
def test_round_windows_cover_the_times(times, caption):
    ways = periods_of(times, 16)
    assert ways[0].caption == caption
    for way in ways:
        edges = [as_moment(times, edge, "edge") for edge in way.edges]
        assert edges[0] <= times[0] < edges[1] and edges[-2] <= times[-1] < edges[-1]


def test_overview_shows_the_core_over_time_and_offers_the_backtest():
    g = messages()
    panel = ex.OverviewPanel(g, k=12)
    history = panel._history
    panel.wait(PATIENCE)
    assert history.wait(PATIENCE)
    assert "too few ties for the 12-core" in history._note.text
    history.length.value = "1 month"
    panel.settings = {"k": 7}
    panel.wait(PATIENCE)
    assert history.wait(PATIENCE)
    january, february = (
        set(map(str, ex.k_core(g.filter(start=f"2024-{m}-01", end=f"2024-{m + 1}-01"), 7).labels))
        for m in (1, 2)
    )
    row = history.table.frame.loc["2024-02-01"]
    assert january != february and row["in_the_core"] == len(february)
    assert (set(row["entered"]), set(row["left"])) == (february - january, january - february)

    for split, sentence in [("2024-02-01", "nothing to tell apart"), ("2024-03-28", "counting")]:
        history.split.value = split
        history.start_backtest()
        assert history.wait(PATIENCE) and sentence in history.verdict.text
    assert history._code.text == "ex.backtest(g, k=7, split='2024-03-28')"
    panel.set_graph(ex.datasets.load("karate"))
    panel.wait(PATIENCE)
    assert history.layout.display == "none"
    panel.close()


def test_a_study_keeps_the_window_and_the_split(tmp_path):
    def history_of(app):
        app.wait(PATIENCE)
        assert app.panel._history.wait(PATIENCE)
        return app.panel._history

    app = ex.Explorer(messages(), k=3)
    history = history_of(app)
    assert history.length.value != "1 month"
    history.length.value, history.split.value = "1 month", "2024-02-03"
    app.save(tmp_path / "log.cohesion")
    again = ex.Explorer.load(tmp_path / "log.cohesion")
    history = history_of(again)
    assert (history.length.value, history.split.value) == ("1 month", "2024-02-03")
    assert list(history.table.frame.index[:2]) == ["2024-01-01", "2024-02-01"]
    app.close(), again.close()

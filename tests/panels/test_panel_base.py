import gc
import subprocess
import sys
import threading
import weakref

import pandas as pd
import pytest
from ipywidgets.widgets.widget import _instances

import explorer as ex
from explorer.panels.framework.jobs import Worker, wait_until
from explorer.panels.widgets import controls
from explorer.panels.widgets.finder import find_vertices
from explorer.panels.widgets.table import Table
from tests.support.browser import ROOT
from tests.support.slow_panel import BROKEN, ENDLESS, REFUSED, SlowPanel

PATIENCE = 60


def path(n):
    return ex.Graph.from_edges([(i, i + 1) for i in range(n - 1)])


@pytest.fixture
def panel():
    opened = SlowPanel(path(3))
    opened.wait(PATIENCE)
    yield opened
    opened.close()


def start_endless_search(panel):
    panel.k.value = ENDLESS
    assert wait_until(lambda: panel.result == "the best so far", PATIENCE)


def test_a_worker_runs_only_the_newest_of_the_jobs_that_wait():
    ran, started, gate = [], threading.Event(), threading.Event()
    worker = Worker(ran.append)
    first = worker.submit(lambda job: (started.set(), gate.wait()))
    started.wait()
    for number in range(5):
        worker.submit(lambda job, number=number: ran.append(number))
    gate.set()
    assert worker.wait(PATIENCE)
    assert ran == [4]
    assert first.superseded and first.cancel.is_set()


def test_sentence_code_table_and_charts_follow_a_slider(panel):
    panel.k.value = 2
    assert panel.wait(PATIENCE) == "2 of 3"
    assert (panel._sentence.text, panel._area.code.text) == (
        "The answer is 2 of 3.",
        "ex.k_core(g, k=2)",
    )
    assert panel._rows.frame["answer"].tolist() == ["2 of 3"]
    assert 'alt="2 of 3"' in panel._area.gallery.value
    assert not panel._area.status.message


def test_a_new_request_cancels_the_search_and_its_answer_is_never_shown(panel):
    seen = []
    start_endless_search(panel)
    panel.on_show(lambda: seen.append(panel._sentence.text))
    panel.k.value = 3
    assert panel.wait(PATIENCE) == "3 of 3"
    assert panel.cancelled == [ENDLESS]
    assert "The answer is cut short." not in seen


def test_cancel_shows_what_the_search_had(panel):
    start_endless_search(panel)
    assert panel._area.status.message == "Searching"
    assert wait_until(lambda: 'alt="the best so far"' in panel._area.live.value, PATIENCE)
    panel._area.status._button.click()
    assert panel.wait(PATIENCE) == "cut short"
    assert not panel._area.live.images and 'alt="cut short"' in panel._area.gallery.value


def test_an_error_is_a_sentence_and_the_last_result_stays(panel):
    panel.k.value = REFUSED
    assert panel.wait(PATIENCE) == "1 of 3"
    assert "Seven is &lt;b&gt;unlucky&lt;/b&gt;. Slide on.<" in panel._error.value
    assert panel._rows.frame["answer"].tolist() == ["1 of 3"]
    panel.k.value = 2
    assert panel.wait(PATIENCE) == "2 of 3"
    assert not panel._error.text


def test_a_bug_is_shown_and_raised_for_whoever_waits(panel):
    panel.k.value = BROKEN
    with pytest.raises(KeyError):
        panel.wait(PATIENCE)
    assert "KeyError" in panel._error.text
    assert panel.result == "1 of 3"


def test_a_new_graph_in_mid_search_frees_the_old_one(panel):
    old = weakref.ref(panel.graph)
    start_endless_search(panel)
    with panel._quiet():
        panel.k.value = 2
    panel.set_graph(path(5))
    assert panel.wait(PATIENCE) == "2 of 5"
    assert wait_until(lambda: gc.collect() >= 0 and old() is None, PATIENCE)


def test_a_late_click_on_the_last_graph_is_ignored(panel):
    clicks, view = [], panel._view
    view.on_click(clicks.append)
    late = {"event": "click", "value": 2, "graph": view.graph_number}
    panel.set_graph(path(5))
    view._receive(view, late, [])
    view._receive(view, {**late, "value": 4, "graph": view.graph_number}, [])
    assert clicks == [4]


def test_closing_in_mid_search_leaves_no_widget_and_no_work():
    before = set(_instances)
    panel = SlowPanel(path(3))
    panel.wait(PATIENCE)
    start_endless_search(panel)
    panel.close()
    assert wait_until(panel._is_idle, PATIENCE)
    assert set(_instances) <= before


def test_opening_settings_are_checked_and_may_stretch_a_slider():
    with pytest.raises(ex.InputError, match="no setting 'kk'"):
        SlowPanel(path(3), kk=2)
    with pytest.raises(ex.InputError, match="Expected a Graph"):
        SlowPanel("edges.csv")
    with pytest.raises(ex.InputError, match="whole number"):
        SlowPanel(path(3), k=2.5)
    stretched = SlowPanel(path(3), k=40)
    assert stretched.result == "40 of 3"
    stretched.close()


def test_a_slow_load_neither_delays_nor_overwrites_a_later_graph(panel, monkeypatch):
    has_begun, may_end, loaders = threading.Event(), threading.Event(), []

    def load(name):
        loaders.append(threading.current_thread())
        has_begun.set()
        may_end.wait(PATIENCE)
        return path(9)

    monkeypatch.setattr(ex.datasets, "load", load)
    panel.load_dataset("campus")
    has_begun.wait(PATIENCE)
    panel.set_graph(path(5))
    assert panel.wait(PATIENCE) == "1 of 5"
    may_end.set()
    loaders[0].join()
    assert panel.wait(PATIENCE) == "1 of 5"


@pytest.mark.parametrize(("low", "high"), [(50, 60), (0, 1), (5, 5), (3, 0)])
def test_a_slider_takes_any_new_range(low, high):
    slider = controls.slider("k", 15, 10, 20)
    controls.set_range(slider, low, high)
    assert (slider.min, slider.max) == (low, max(low, high))
    assert slider.value == min(max(15, low), slider.max)


def test_a_table_writes_numbers_for_people_but_leaves_ids_alone():
    table = Table()
    table.show(pd.DataFrame({"vertex": [12345, 2], "new_followers": [12345, 2], "x": [0.5, None]}))
    columns = {column["name"]: column["cells"] for column in table.content["columns"]}
    assert columns == {"Vertex": ["12345", "2"], "New followers": ["12,345", "2"], "X": ["0.5", ""]}


@pytest.mark.parametrize(
    ("labels", "text", "found"),
    [
        ([7, 70, 712, 17, -7, 8], "7", [7, 70, 712]),
        ([7, -7, -71, 0], "-7", [-7, -71]),
        ([0, 1, 10], "0", [0]),
        ([1, 2**62], str(2**62)[:5], [2**62]),
        ([1, 2], "9" * 30, []),
        (["007", 7, "Bond"], "7", [7, "007"]),
        (["Mary Ann", "Joanna", "ANN", "Anne"], " ann", ["ANN", "Anne", "Mary Ann", "Joanna"]),
        (["a.c", "abc", "(x"], ".", ["a.c"]),
        (["a", "b"], "", []),
    ],
)
def test_search_by_name(labels, text, found):
    g = ex.Graph.from_edges([(labels[0], other) for other in labels[1:]])
    assert g.names.of(find_vertices(g, text)) == found


def test_search_looks_in_the_name_column_too():
    g = ex.datasets.load("us-flights")
    assert g.names.of(find_vertices(g, "o'hare")) == ["ORD"]


def test_python_exits_quietly_around_panels_that_are_open_and_at_work():
    script = """
import explorer as ex
from tests.support.slow_panel import ENDLESS, SlowPanel
g = ex.datasets.load("karate")
resting, working = SlowPanel(g), SlowPanel(g, k=ENDLESS)
resting.wait()
drawing = ex.OverviewPanel(g)
drawing.result
"""
    ended = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, cwd=ROOT)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_a_hidden_panel_leaves_its_charts_until_it_is_shown_again(panel, monkeypatch):
    jobs, charts_of = [], panel.charts_of

    def stuck_at_first(shown, job):
        jobs.append(job)
        if len(jobs) == 1:
            job.cancel.wait(PATIENCE)
        return charts_of(shown, job)

    stages = panel._scheduler._stages._replace(charts=stuck_at_first)
    monkeypatch.setattr(panel._scheduler, "_stages", stages)
    panel.k.value = 2
    assert wait_until(lambda: jobs, PATIENCE)
    panel.pause(True)
    panel.wait(PATIENCE)
    assert [job.superseded for job in jobs] == [True]
    for is_paused in (False, True, False):
        panel.pause(is_paused)
        panel.wait(PATIENCE)
    assert [job.superseded for job in jobs] == [True, False]
    assert panel.started == [1, 2]


@pytest.mark.parametrize("kind", ["Overview", "Anchors", "Collapsers", "SmallestGroup"])
def test_a_late_picture_of_the_old_graph_leaves_the_places_of_the_new_alone(kind):
    panel = getattr(ex, f"{kind}Panel")(ex.datasets.load("karate"))
    panel.wait(PATIENCE)
    old = panel.shown
    panel.set_graph(path(3), keep=True)
    panel.wait(PATIENCE)
    places = panel.screen
    old.request.cancel_picture.clear()
    panel._present(old.request, old.result)
    assert panel.screen == places
    panel.close()

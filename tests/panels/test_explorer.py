import gzip

import pytest
from ipywidgets.widgets.widget import _instances

import explorer as ex
from explorer.io.datasets.snap import SNAP
from explorer.panels.framework.jobs import wait_until
from explorer.panels.header import Source
from explorer.panels.tab_set import TABS
from tests.support.mirror import mirror

PATIENCE = 300
FACEBOOK = SNAP["facebook"].edge_file.path
TRIANGLE = [("a", "b"), ("b", "c"), ("a", "c"), ("a", "a")]


@pytest.fixture
def app():
    opened = ex.Explorer(ex.Graph.from_edges(TRIANGLE))
    yield opened
    opened.close()


def test_the_header_gives_size_and_notes(app):
    assert app.result.labels == ["a", "b", "c"]
    assert app._header._size.text == "3 vertices · 3 edges"
    assert "Dropped 1 loop" in app._header._notes.text


def test_a_tab_does_no_work_until_it_is_shown(app):
    assert list(app._tabs.panels) == ["Overview"]
    app.tab = "Anchors"
    app._header.chooser.value = "karate"
    assert app.graph.n == 34
    assert app._tabs.panels["Overview"].shown is None
    app.tab = "Overview"
    assert "of the 34 people" in (app.result and app.panel._sentence.text)
    with pytest.raises(ex.InputError, match="tab must be one of 'Overview'"):
        app.tab = "Nowhere"


def test_your_own_network_stays_in_the_chooser(app):
    mine = app.graph
    app.panel.load_dataset("karate")
    assert (app.graph.n, app._header.chooser.value) == (34, "karate")
    app._header.chooser.index = 0
    assert app.graph is mine


def test_a_failed_load_keeps_the_network(app):
    def refuse(job):
        raise ex.InputError("That file has no edges.")

    mine = app.graph
    app._load(Source("bad.csv", "", refuse))
    assert app.graph is mine
    assert app._header.error.text == "That file has no edges."


def test_a_download_shows_its_size_and_waits_to_be_asked(app, monkeypatch, tmp_path):
    header, mine = app._header, app.graph
    ring = [(v, (v + step) % 4_039) for step in range(1, 23) for v in range(4_039)][:88_234]
    with mirror() as server:
        monkeypatch.setenv("COHESION_EXPLORER_DATA", str(tmp_path))
        monkeypatch.setenv("COHESION_EXPLORER_MIRROR", server.url)
        header.chooser.value = "facebook"
        assert " MB" in header._offer_text.text
        assert app.graph is mine and not header.error.text

        header._download()
        assert app.graph is mine
        assert "Could not download" in header.error.text
        assert header.chooser.index == 0

        text = "".join(f"{u} {v}\n" for u, v in ring)
        server.files[FACEBOOK] = gzip.compress(text.encode())
        header.chooser.value = "facebook"
        header._download()
        assert app.graph.m == 88_234


@pytest.mark.parametrize("edges", [[], [("$a$", "<b>")]])
def test_every_tab_explains_a_network_with_nothing_in_it(edges):
    before = set(_instances)
    app = ex.Explorer(ex.Graph.from_edges(edges))
    for app.tab in TABS:
        app.wait(PATIENCE)
        assert app.panel.shown.sentence if app.panel.shown else app.panel._error.text
    panels = list(app._tabs.panels.values())
    app.close()
    assert wait_until(lambda: all(panel._is_idle() for panel in panels), PATIENCE)
    assert [type(_instances[key]).__name__ for key in set(_instances) - before] == []

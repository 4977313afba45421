import re

import pytest

from tests.support.browser import wait_until

expect = pytest.importorskip("playwright.sync_api").expect


def type_in(screen, label, value):
    field = screen.page.get_by_label(f"{label}, typed")
    field.fill(str(value))
    field.press("Enter")


def test_from_no_attributes_to_one_community_on_a_map(voila):
    screen = voila('panel = ex.CommunitiesPanel(ex.datasets.load("les-miserables"))\npanel')
    expect(screen.sentence()).to_contain_text("friends who are also alike")
    screen.button("Load the campus").click()
    expect(screen.sentence()).to_contain_text("km of each other")

    type_in(screen, "Km apart, r", 41.25)
    screen.slide("Friends needed", 5)
    expect(screen.sentence()).to_contain_text("at least 5 friends and all are within 41.25 km")
    expect(screen.page.get_by_role("img", name="Histogram of all pairs")).to_be_visible()
    screen.button("More").click()
    screen.choose("Layout", "Map")
    wait_until(lambda: screen.graph("canvas.drawing.backdrop.length"), "the coasts")
    screen.settle(charts=True)
    expect(screen.page.locator(".ce-charts img")).to_have_count(3)
    assert screen.graph("canvas.camera.stretch") == 1
    assert len({vertex["color"] for vertex in screen.vertices()}) == 7

    screen.find(".ce-table tbody tr", 1).click()
    expect(screen.sentence()).to_contain_text(re.compile(r"Community 2, “.+”, has .* km across"))
    screen.settle()
    members = {vertex["name"] for vertex in screen.vertices() if vertex["role"] != "faint"}
    assert members == set(screen.python("panel.result.cores[1]"))
    expect(screen.sentence()).to_be_in_viewport()
    screen.button("Back to all communities").click()
    expect(screen.sentence()).to_contain_text("7 diverse communities")

    screen.choose("Alike by", "Weighted keywords")
    expect(screen.sentence()).to_contain_text("with a similarity of at least")
    type_in(screen, "Or top % of pairs", 1)
    screen.choose("Show", "Maximum")
    expect(screen.sentence()).to_contain_text("The largest community has")
    r = screen.python('ex.WeightedJaccard("interests").threshold(panel.graph, 0.01)')
    assert screen.python('panel.wait().parameters["r"]') == pytest.approx(r, abs=1e-4)


def test_cancel_keeps_the_cores_found_so_far(voila):
    screen = voila(
        """
        import itertools, random, pandas as pd
        rng = random.Random(0)
        table = pd.DataFrame({"tags": [rng.sample(range(60), 12) for _ in range(400)]})
        g = ex.Graph.from_edges(list(itertools.combinations(range(400), 2)), nodes=table)
        panel = ex.CommunitiesPanel(g, k=3, r=0.01, mode="top")
        panel
        """
    )
    expect(screen.sentence()).to_contain_text(re.compile("7 largest.*has not finished"))
    screen.button("Cancel").click()
    expect(screen.button("Cancel")).to_be_hidden()
    assert screen.python("panel.result.status, len(panel.result.cores)") == ["cancelled", 7]

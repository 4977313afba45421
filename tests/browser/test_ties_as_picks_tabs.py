"""The people / ties switch of Anchors and Collapsers, in a real page."""

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

TAILS = "ex.Graph.from_edges([tuple(tie) for tie in 'AB BC AC CD DE AF FG'.split()])"


def click_tie(screen, *names):
    ends = [vertex for vertex in screen.vertices() if vertex["name"] in names]
    x, y = (sum(end[axis] for end in ends) / 2 for axis in ("left", "top"))
    screen.find(".ce-surface").click(position={"x": x, "y": y})


def test_two_clicks_introduce_two_people(voila):
    screen = voila(f"ex.AnchorsPanel({TAILS}, k=2, b=1)")
    expect(screen.sentence()).to_contain_text("Keeping this person")
    screen.choose("Pick", "Ties")
    expect(screen.sentence()).to_contain_text("Adding this tie keeps 4 more")
    expect(screen.find(".ce-legend")).to_contain_text("New tie")
    expect(screen.page.get_by_text("introduce E to G")).to_be_visible()

    screen.button("Clear").click()
    expect(screen.sentence()).to_contain_text("With no tie picked")
    screen.settle()
    screen.click_vertex("E")
    expect(screen.find(".ce-controls")).to_contain_text("the other end of E's tie")
    screen.click_vertex("B")
    expect(screen.sentence()).to_contain_text("What if: Adding this tie keeps 2 more")
    expect(screen.find(".ce-code")).to_contain_text("added=[('B', 'E')]")


def test_a_click_cuts_a_tie(voila):
    screen = voila(f"ex.CollapsersPanel({TAILS}, k=2, b=0, pick='ties')")
    expect(screen.sentence()).to_contain_text("No tie is picked")
    screen.settle()
    click_tie(screen, "A", "B")
    expect(screen.sentence()).to_contain_text("What if: Cutting this tie drives 3 people out")
    expect(screen.find(".ce-legend")).to_contain_text("Cut tie")

from playwright.sync_api import expect

from tests.support.browser import wait_until

LOG = """
    from tests.panels.test_tie_filter import messages
    g = messages()
    app = ex.Explorer(g, k=3)
    app
"""


def drag(screen, name, share):
    """Drag a handle to a share of its track."""
    handle = screen.page.get_by_role("slider", name=name, exact=True)
    box, at = handle.bounding_box(), handle.evaluate("input => input.value / input.max")
    left, width, y = box["x"] + 8, box["width"] - 16, box["y"] + box["height"] / 2
    screen.page.mouse.move(left + at * width, y)
    screen.page.mouse.down()
    screen.page.mouse.move(left + share * width, y, steps=4)
    screen.page.mouse.up()


def places(screen):
    screen.settle()
    return {vertex["name"]: (vertex["x"], vertex["y"]) for vertex in screen.vertices()}


def test_moving_the_weight_and_the_window(voila):
    screen = voila(LOG)
    expect(screen.sentence()).to_contain_text("3-core")
    before, code = places(screen), screen.find(".ce-panel > .ce-code")
    screen.button("What counts as a tie").click()

    screen.page.get_by_role("slider", name="Least weight", exact=True).press("ArrowRight")
    expect(code).to_have_text("ex.k_core(g.filter(min_weight=2), k=3)")
    drag(screen, "End", 60 / 90)
    expect(code).to_contain_text("end='2024-03-01'")
    start = screen.page.get_by_label("Start, typed")
    start.fill("2024-01-10")
    start.press("Enter")
    arguments = "min_weight=2, start='2024-01-10', end='2024-03-01'"
    expect(code).to_have_text(f"ex.k_core(g.filter({arguments}), k=3)")
    ties = screen.python(f"g.filter({arguments}).m")
    expect(screen.find(".ce-filtered")).to_contain_text(f"Counting {ties} of")
    after = places(screen)
    assert len(after) > 20 and all(before[name] == place for name, place in after.items())

    screen.open_tab("Anchors")
    expect(screen.find(".ce-panel > .ce-code")).to_contain_text(arguments)
    screen.find(".ce-filtered button").click()
    expect(start).to_have_value("")
    wait_until(lambda: screen.python("app.graph is g"), "the whole graph")

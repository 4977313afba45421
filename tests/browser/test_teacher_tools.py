"""A class from start to end: type a graph, change it, play its peeling, and hand out a game."""

from playwright.sync_api import expect

from tests.support.browser import wait_until


def show(screen, widget):
    """In place of the one on the page, which saves loading the page again."""
    screen.python(f"(old,), _stage.children = _stage.children, [{widget}]; old.close()")


def name_height(screen):
    return max((box["bottom"] - box["top"] for box in screen.written_names()), default=0)


def test_a_class(voila):
    screen = voila('app = ex.Explorer(ex.datasets.load("teaching"), k=3)\napp')
    expect(screen.sentence()).to_contain_text("16 of the 26")
    screen.button("Type or edit").click()
    expect(screen.find(".ce-editor textarea")).not_to_have_value("")
    screen.button("Presentation size").click()
    wait_until(lambda: name_height(screen) > 20, "large names")
    screen.find(".ce-editor textarea").fill("Ada Bo\nBo Cy\nAda Cy\nCy Di")
    screen.button("Draw as new").click()
    expect(screen.sentence()).to_contain_text("4 people")
    screen.python("app.k = 2")
    expect(screen.sentence()).to_contain_text("3 of the 4 people are in the 2-core")
    screen.click_vertex("Di")
    expect(screen.find(".ce-editor")).to_contain_text("tie to Di")
    screen.click_vertex("Ada")
    expect(screen.sentence()).to_contain_text("All 4 people are in the 2-core")
    ends = [vertex for vertex in screen.vertices() if vertex["name"] in ("Bo", "Cy")]
    x, y = (sum(end[axis] for end in ends) / 2 for axis in ("left", "top"))
    screen.find(".ce-surface").click(position={"x": x, "y": y})
    expect(screen.sentence()).to_contain_text("3 of the 4 people are in the 2-core")

    show(screen, 'ex.Player(ex.datasets.load("teaching"), k=3, presentation=True)')
    screen.button("Step").click()
    expect(screen.sentence()).to_contain_text("Layer 1")
    wait_until(lambda: len(screen.written_names()) > 23, "the names")
    assert name_height(screen) > 20
    box = screen.find(".ce-player").bounding_box()
    button = screen.button("Step").bounding_box()
    assert box["y"] >= 0 and button["y"] + button["height"] <= box["y"] + box["height"] <= 720

    show(screen, "ex.Game(presentation=True)")
    expect(screen.sentence()).to_contain_text("Click 2 people to anchor")
    with screen.page.expect_download() as download:
        screen.button("Save for students").click()
    show(screen, f"ex.Game.load({str(download.value.path())!r})")
    expect(screen.button("Save for students")).to_have_count(0)
    expect(screen.find(".ce-controls")).to_contain_text("You have 2 picks")
    screen.click_vertex("Mia")
    expect(screen.sentence()).to_contain_text("1 pick left")
    screen.click_vertex("Yuri")
    expect(screen.sentence()).to_contain_text("You score 6: the optimum!")
    expect(screen.button("Reveal the answer")).to_have_count(0)

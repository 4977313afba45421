"""The app as a user meets it, in Voila and in JupyterLab."""

import nbformat
from playwright.sync_api import expect

from tests.support.browser import wait_until

HOSTILE = "<b>href</b></script>"
NETWORK = f"""
    import networkx as nx
    names = {{0: {HOSTILE!r}, 33: "$x^2$"}}
    club = nx.relabel_nodes(nx.karate_club_graph(), lambda v: names.get(v, f"Member {{v}}"))
    app = ex.Explorer(ex.Graph.from_networkx(club), Overview={{"k": 3}})
    app
"""
FAULTS = """() => [...document.querySelectorAll(".ce-app *")]
    .filter(e => e.checkVisibility() && !e.closest(".ce-table-scroll > *, .ce-tip"))
    .filter(e => !e.matches(".noUi-origin, .noUi-connect"))
    .filter(e => e.getBoundingClientRect().right > innerWidth || (
        e.matches("button, select, input, [role=slider]") && !e.ariaLabel
        && !(e.matches("button") ? e : e.labels?.[0])?.textContent))
    .map(e => e.outerHTML.slice(0, 120))"""


def test_paint_slider_click_hostile_names_and_reload(anywhere):
    screen = anywhere(NETWORK)
    expect(screen.sentence()).to_contain_text("22 of the 34 people are in the 3-core")
    assert len(screen.vertices()) == 34
    assert screen.coloured_pixels() > 1_000

    screen.slide("Friends needed", 2)
    expect(screen.sentence()).to_contain_text("33 of the 34 people are in the 2-core")
    expect(screen.find(".ce-code")).to_have_text("ex.k_core(g, k=2)")

    screen.point_at(HOSTILE)
    expect(screen.tooltip()).to_contain_text(HOSTILE)
    expect(screen.find(".ce-table")).to_contain_text(HOSTILE)
    expect(screen.find(".ce-table")).to_contain_text("$x^2$")
    assert not screen.page.locator(".ce-root b").count()

    screen.click_vertex(HOSTILE)
    expect(screen.find("tr[aria-selected=true]")).to_contain_text(HOSTILE)
    screen.click_vertex(HOSTILE)
    expect(screen.sentence()).to_contain_text("4-core")
    assert screen.python("app.result.n") == 10

    screen.open_tab("Collapsers")
    expect(screen.sentence()).to_contain_text("Losing")
    screen.settle()
    before = screen.sentence().text_content()
    pick = next(v for v in screen.vertices() if v["role"] == "collapser")
    screen.click_vertex(pick["id"])
    expect(screen.sentence()).not_to_have_text(before)
    screen.settle()
    what_if, drawn = screen.sentence().text_content(), {v["id"] for v in screen.vertices()}

    screen.reload()
    expect(screen.sentence()).to_have_text(what_if)
    assert {v["id"] for v in screen.vertices()} == drawn
    screen.open_tab("Overview")
    expect(screen.sentence()).to_contain_text("people are in the 4-core")
    # This graph was made anew in a hidden tab.
    width = screen.graph("canvas.camera.width")
    assert all(0 < v["left"] < width for v in screen.vertices())
    screen.slide("Friends needed", 1)
    expect(screen.sentence()).to_contain_text("All 34 people")


def test_a_long_search_shows_progress_and_its_best_until_cancelled(anywhere):
    screen = anywhere("""
        from tests.support.slow_panel import SlowPanel
        panel = SlowPanel(ex.datasets.load("karate"))
        panel
    """)
    expect(screen.sentence()).to_have_text("The answer is 1 of 34.")
    screen.slide("k", 9)
    expect(screen.find(".ce-bar")).to_have_attribute("aria-valuenow", "50")
    expect(screen.sentence()).to_have_text("The answer is the best so far.")
    expect(screen.find(".ce-picture img[alt='the best so far']")).to_be_visible()
    screen.button("Cancel").click()
    expect(screen.sentence()).to_have_text("The answer is cut short.")
    expect(screen.button("Cancel")).to_be_hidden()

    screen.slide("k", 7)
    expect(screen.find(".ce-error")).to_have_text("Seven is <b>unlucky</b>. Slide on.")
    expect(screen.sentence()).to_have_text("The answer is cut short.")


def test_two_apps_in_one_dark_notebook(lab, lab_stage):
    screen = lab(
        'first = ex.Explorer(ex.datasets.load("karate"), Overview={"k": 3})\nfirst',
        'second = ex.Explorer(ex.datasets.load("les-miserables"))\nsecond',
        dark=True,
    )
    screen.page.set_viewport_size({"width": 1280, "height": 2800})
    expect(screen.sentence(1)).to_contain_text("77 people")
    screen.slide("Friends needed", 9, nth=1)
    expect(screen.sentence(1)).to_contain_text("12 of the 77 people are in the 9-core")
    expect(screen.sentence(0)).to_contain_text("22 of the 34 people are in the 3-core")

    handle = screen.page.get_by_role("slider", name="Friends needed").first
    handle.press("ArrowUp")
    expect(screen.sentence(0)).to_contain_text("4-core")
    expect(handle).to_be_focused()
    assert screen.python("first.result.n, second.result.n") == [10, 12]
    assert (len(screen.vertices(0)), len(screen.vertices(1))) == (34, 77)
    paper = screen.find(".ce-paper").evaluate("e => getComputedStyle(e).backgroundColor")
    assert paper == "rgb(17, 17, 17)"

    expect(screen.page.locator(".jp-RenderedImage")).to_have_count(2)
    expect(screen.page.locator(".jp-RenderedImage").first).to_be_hidden()
    screen.save()
    for cell in nbformat.read(lab_stage.notebook, 4).cells[1:]:
        assert any("image/png" in output.get("data", {}) for output in cell.outputs)


def test_controls_have_names_and_nothing_overflows_a_narrow_column(voila):
    screen = voila("ex.Explorer()")
    screen.page.set_viewport_size({"width": 560, "height": 900})
    for tab in ("Overview", "Communities", "Anchors", "Collapsers", "Smallest group"):
        screen.open_tab(tab)
        expect(screen.sentence()).to_have_text(
            screen.python("shown.wait(); shown.panel._sentence.text")
        )
        screen.settle(charts=True)
        assert screen.page.evaluate(FAULTS) == [], tab
        tops = screen.page.locator(".ce-tabs button").evaluate_all("b => b.map(e => e.offsetTop)")
        assert len(set(tops)) == 1
        heights = [vertex["top"] for vertex in screen.vertices()]
        assert max(heights) - min(heights) > 0.55 * screen.graph("canvas.camera.height"), tab


def test_every_sidebar_fits_a_small_laptop(voila):
    screen = voila('ex.Explorer(ex.datasets.load("us-flights"), ties={"min_weight": 2})')
    for tab in ("Overview", "Communities", "Anchors", "Collapsers", "Smallest group"):
        screen.open_tab(tab)
        sentence = screen.python("shown.wait(); shown.panel._sentence.text")
        expect(screen.sentence()).to_have_text(sentence)
        box = screen.find(".ce-controls").bounding_box()
        assert box["y"] + box["height"] <= 720, tab


def test_cancel_and_another_network_end_the_work_on_a_graph_that_is_one_shell(voila):
    """Greedy at k=6 is at its slowest here, and so is the search for tips beside any answer."""
    screen = voila("""
        import networkx as nx, threading
        slow = ex.Graph.from_networkx(nx.barabasi_albert_graph(60_000, 5, seed=1))
        def is_at_rest():
            return not any(t.name.startswith("explorer") for t in threading.enumerate())
        ex.Explorer(slow, tab="Anchors", settings={"Anchors": {"k": 6, "method": "degree"}})
    """)
    expect(screen.sentence()).to_contain_text("6-core")
    for ending in ("Cancel", "Karate club"):
        screen.python("shown.settings = {'Anchors': {'method': 'naive', 'b': shown.b + 1}}")
        expect(screen.button("Cancel")).to_be_visible()
        if ending == "Cancel":
            screen.button("Cancel").click()
            expect(screen.sentence()).to_contain_text("cancelled")
            expect(screen.button("Cancel")).to_be_hidden()
        else:
            screen.choose("Network", ending)
            wait_until(lambda: len(screen.vertices()) == 34, "the club")
    wait_until(lambda: screen.python("is_at_rest()"), "all work to end")


def test_after_a_restart_a_panel_gives_way_to_its_still_picture(lab):
    screen = lab('ex.OverviewPanel(ex.datasets.load("karate"))')
    screen.vertices()
    still = screen.page.locator(".jp-RenderedImage")
    expect(still).to_have_count(1)
    expect(still).to_be_hidden()
    screen.settle(charts=True)
    screen.page.evaluate("jupyterapp.shell.currentWidget.sessionContext.restartKernel()")
    expect(still).to_be_visible()
    expect(screen.page.locator(".ce-controls")).to_be_hidden()
    told = screen.find(".ce-root").evaluate("e => getComputedStyle(e, '::before').content")
    assert "Run the cell again" in told

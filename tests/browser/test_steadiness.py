"""Five hundred quick moves, many of them in mid-search."""

from playwright.sync_api import expect

from tests.support.browser import wait_until

TABS = ["Overview", "Communities", "Anchors", "Collapsers", "Smallest group"]

APP = """
    import gc, logging, threading, traceback, psutil
    from ipywidgets.widgets.widget import _instances
    from explorer.panels.framework.jobs import wait_until

    # Compiling takes memory too, so it must be over before the first census.
    for solve in (ex.anchored_core, ex.collapsed_core):
        solve(ex.datasets.load("us-flights"), 10, 3, "search", time_limit=0.1)

    faults = []
    class Collector(logging.Handler):
        def emit(self, record):
            faults.append(self.format(record))
    logging.getLogger("explorer").addHandler(Collector())
    threading.excepthook = lambda failure: faults.append(repr(failure))
    get_ipython().showtraceback = lambda *a, **k: faults.append(traceback.format_exc())

    def our_threads():
        return [t.name for t in threading.enumerate() if t.name.startswith("explorer")]

    def come_to_rest():
        # The moves may have asked for a search that takes minutes.
        try:
            shown.wait(5)
        except TimeoutError:
            shown.panel._area.status._button.click()
        shown.wait()

    def census():
        shown.wait()
        wait_until(lambda: not our_threads(), 60)
        gc.collect()
        return {
            "threads": our_threads(),
            "widgets": len(_instances),
            "graphs": sum(type(o) is ex.Graph for o in gc.get_objects()),
            "megabytes": psutil.Process().memory_info().rss / 1e6,
        }
    ex.Explorer()
"""

# Real events on the real controls, without a round trip to the test between them.
MOVES = """async ([count, seed]) => {
    const random = (n) => (seed = (seed * 48271) % 2147483647) % n;
    const any = (selector) => {
        const found = [...document.querySelectorAll(selector)].filter((e) => e.checkVisibility());
        return found[random(found.length || 1)];
    };
    for (let move = 0; move < count; move++) {
        const kind = random(100);
        if (kind < 4) {
            const chooser = any(".ce-header select");
            chooser.selectedIndex = random(4);
            chooser.dispatchEvent(new Event("change", {bubbles: true}));
        } else if (kind < 14) any(".ce-tabs button").click();
        else if (kind < 18) any(".ce-controls .mod-primary")?.click();
        else {
            const key = ["ArrowLeft", "ArrowRight", "ArrowRight", "PageDown", "PageUp"][random(5)];
            any(".ce-controls [role=slider]")?.dispatchEvent(new KeyboardEvent("keydown", {key}));
        }
        await new Promise((resume) => setTimeout(resume, random(30)));
    }
}"""


def visit_every_tab_on(screen, dataset, size):
    screen.choose("Network", dataset)
    expect(screen.find(".ce-size")).to_contain_text(size)
    for tab in TABS:
        screen.open_tab(tab)
        screen.python("shown.wait(); None")
    return screen.python("census()")


def assert_the_page_answers_its_controls(screen, tab):
    def agreement():
        sentence, code, label, k, drawn, network, is_current = screen.python("""
            come_to_rest()
            p = shown.panel
            slider = p._settings.controls["k"]
            slider = slider.number.slider if hasattr(slider, "number") else slider
            drawn = [int(v.id) for v in p._view.scene.vertices]
            (p._sentence.text, p._area.code.text, slider.description, slider.value, drawn,
                shown._header.chooser.index, p.graph is shown.graph)
        """)
        # Communities have neither a slider nor code on a network without attributes.
        readouts = screen.control(label).locator(".widget-readout").all_text_contents()
        return (
            is_current
            and screen.sentence().text_content() == sentence
            and (readouts == [str(k)] and f"k={k}" in code if code else tab == "Communities")
            and [v["id"] for v in screen.graph("canvas.drawing.nodes")] == drawn
            and screen.find(".ce-header select").evaluate("e => e.selectedIndex") == network
        )

    wait_until(agreement, "the page to show the last request")


def test_five_hundred_quick_moves(voila):
    screen = voila(APP)
    screen.vertices()
    before = visit_every_tab_on(screen, "US flights, 2008", "305 vertices")
    for seed, tab in enumerate(TABS, 1):
        screen.page.evaluate(MOVES, [100, seed * 7919])
        screen.open_tab(tab)
        assert_the_page_answers_its_controls(screen, tab)
    screen.choose("Network", "Karate club")
    expect(screen.find(".ce-size")).to_contain_text("34 vertices")
    after = visit_every_tab_on(screen, "US flights, 2008", "305 vertices")

    assert screen.python("faults") == []
    assert after["threads"] == []
    assert after["widgets"] <= before["widgets"]
    # The moves change the network about twenty times, so a leak would leave far more than this.
    assert after["graphs"] <= before["graphs"] + 3
    # Kernels that were first needed meanwhile have been loaded, or compiled.
    assert after["megabytes"] < before["megabytes"] + 400
    assert screen.page.locator(".ce-graph canvas").count() == len(TABS)

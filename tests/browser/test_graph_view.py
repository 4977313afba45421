from itertools import combinations

from playwright.sync_api import expect

from tests.support.browser import wait_until

NOVEL = 'panel = ex.OverviewPanel(ex.datasets.load("les-miserables"), k=3)\npanel'


def place_of(screen, name):
    spot = next(v for v in screen.vertices() if v["name"] == name)
    return round(spot["left"]), round(spot["top"])


def test_names_do_not_overlap_and_a_drag_outlives_the_next_run(voila):
    screen = voila(NOVEL)
    screen.vertices()
    names = screen.written_names()
    assert len(names) >= 45
    for a, b in combinations(names, 2):
        apart = max(a["left"] - b["right"], b["left"] - a["right"])
        assert max(apart, a["top"] - b["bottom"], b["top"] - a["bottom"]) >= 0

    still, (left, top) = place_of(screen, "Javert"), place_of(screen, "Valjean")
    screen.point_at("Valjean")
    frame = screen.find(".ce-surface").bounding_box()
    screen.page.mouse.down()
    screen.page.mouse.move(frame["x"] + left + 60, frame["y"] + top + 20, steps=3)
    screen.page.mouse.up()
    dropped = wait_until(lambda: (p := place_of(screen, "Valjean"))[0] > left + 55 and p, "a drag")
    assert screen.python("panel.k") == 3

    screen.slide("Friends needed", 6)
    expect(screen.sentence()).to_contain_text("6-core")
    screen.settle()
    assert (place_of(screen, "Valjean"), place_of(screen, "Javert")) == (dropped, still)

    zoom = screen.graph("canvas.camera.zoom")
    screen.button("Zoom in").click()
    assert screen.graph("canvas.camera.zoom") > zoom
    screen.button("Fit the picture").click()
    wait_until(lambda: place_of(screen, "Javert") == still, "the first view")


def test_search_reaches_the_whole_of_a_large_graph_by_keyboard(voila):
    screen = voila("""
        names = [f"Person {v}" for v in range(300_000)]
        edges = [*zip(names, names[1:]), ("Person 0", "Person 2")]
        panel = ex.OverviewPanel(ex.Graph.from_edges(edges), k=2)
        panel
    """)
    screen.vertices()
    screen.find(".ce-search input").fill("son 29999")
    expect(screen.page.get_by_role("listbox").get_by_role("option")).to_have_count(8)
    screen.page.keyboard.press("ArrowDown")
    screen.page.keyboard.press("Enter")
    expect(screen.tooltip()).to_contain_text("Person 299990")
    expect(screen.tooltip()).to_contain_text("Not drawn")
    screen.page.keyboard.press("Enter")
    expect(screen.sentence()).to_contain_text("1-core")

    screen.search("person 1")
    expect(screen.tooltip()).to_contain_text("Stays: has 2 friends")
    screen.search("nobody at all")
    expect(screen.find(".ce-search ul")).to_have_text("No such name")


def test_a_sorted_table_selects_the_row_that_was_clicked(voila):
    screen = voila(NOVEL)
    screen.button("Person").click()
    first = screen.find(".ce-table tbody tr")
    expect(first).to_contain_text("Anzelma")
    first.click()
    wait_until(lambda: screen.python("panel.selected") == ["Anzelma"], "the selection")
    first.press("ArrowDown")
    screen.page.keyboard.press("Enter")
    expect(screen.find("tr[aria-selected=true]")).to_contain_text("Babet")
    assert screen.python("panel.selected") == ["Babet"]


def test_a_dot_can_be_hovered_and_clicked(voila):
    screen = voila('ex.OverviewPanel(ex.datasets.load("campus"), k=8)')
    screen.vertices()
    assert screen.graph("canvas.dots.ids.length") == 3_000
    dot = screen.graph("""canvas.dots.ids.map((id) => canvas.spotOf(id)).find(
        ({node: {id}, left, top}) => !canvas.spots.has(id) && canvas.spotAt(left, top).node.id == id
    )""")
    surface, place = screen.find(".ce-surface"), {"x": dot["left"], "y": dot["top"]}
    surface.hover(position=place)
    expect(screen.tooltip()).to_contain_text("core number")
    name = screen.tooltip().locator("strong").text_content()
    surface.click(position=place)
    wait_until(lambda: screen.python("shown.selected") == [name], "the dot to be selected")


def test_the_appearance_menu_serves_every_tab_and_keeps_markup_as_text(voila):
    screen = voila("""
        karate = ex.datasets.load("karate")
        table = karate.nodes.rename(columns={"club": "<b>club</b>"})
        table["alias"] = [f"<i>{label}</i>" for label in karate.labels]
        ex.Explorer(ex.Graph.from_edges(karate.edges, table))
    """)
    screen.vertices()
    screen.button("Appearance").click()
    screen.page.get_by_label("Colour by").select_option("<b>club</b>")
    screen.page.get_by_label("Names").select_option("alias")
    screen.page.get_by_label("They are").press_sequentially("<u>fighters")
    screen.page.keyboard.press("Enter")
    expect(screen.sentence()).to_contain_text("of the 34 <u>fighters")
    screen.open_tab("Collapsers")
    expect(screen.sentence()).to_contain_text("Losing th")
    expect(screen.sentence()).to_contain_text("<u>fighter")
    expect(screen.find(".ce-legend")).to_contain_text("<b>club</b>: ")
    assert "<i>0</i>" in [vertex["name"] for vertex in screen.vertices()]
    expect(screen.button("Download")).to_be_enabled()


def test_a_click_on_a_tie_is_reported(voila):
    screen = voila("""
        from explorer.panels.widgets.graph_view import GraphView
        from explorer.views.scene import Edge, Scene, Vertex
        view, clicks = GraphView(), []
        view.set_graph(ex.Graph.from_edges([(0, 1)]))
        ends = [Vertex(v, "member", v, 0) for v in (0, 1)]
        view.show(Scene(ends, [Edge(1, 0, "new")], ties_are_clickable=True))
        view.on_tie_click(lambda *tie: clicks.append(tie))
        view
    """)
    one, other = screen.vertices()
    middle = {"x": (one["left"] + other["left"]) / 2, "y": one["top"] + 2}
    screen.find(".ce-surface").click(position=middle)
    assert wait_until(lambda: screen.python("clicks"), "the click") == [[0, 1]]


def test_a_line_with_an_arrow_reaches_its_vertices_in_every_frame(voila):
    screen = voila("ex.Graph.from_edges([(0, 1), (1, 2)], directed=True).show()")
    screen.vertices()
    # Any other end was worked out for the frame before, and lags behind a zoom.
    ends = "Object.values(canvas.network.body.edges).map((e) => e.edgeType.toPoint === e.to)"
    assert screen.graph(ends) == [True, True]

import pandas as pd
import pytest

import explorer as ex

expect = pytest.importorskip("playwright.sync_api").expect

NASTY = "<b>href</b></script><!--"
EDGES = [("a", "b"), ("b", "c"), ("a", "c"), ("a", "=1+1"), ("=1+1", "é"), ("é", NASTY)]
PANEL = f"ex.AnchorsPanel(ex.Graph.from_edges({EDGES!r}), k=2, b=1)"


def download(screen, caption, folder):
    screen.button("Download").click()
    with screen.page.expect_download() as arriving:
        screen.button(caption).click()
    path = folder / arriving.value.suggested_filename
    arriving.value.save_as(path)
    return path


def test_a_table_is_downloaded(anywhere, tmp_path):
    screen = anywhere(PANEL)
    path = download(screen, "Table .csv", tmp_path)
    assert path.name == "anchors-k2-b1.csv"
    assert pd.read_csv(path)["vertex"].tolist() == [NASTY, "'=1+1", "é"]
    expect(screen.find(".ce-download [role=status]")).to_have_text(f"Downloaded {path.name}")


def test_a_downloaded_report_opens_with_no_network(voila, tmp_path):
    screen = voila(PANEL)
    path = download(screen, "Interactive report .html", tmp_path)
    screen.page.goto("about:blank")
    screen.context.set_offline(True)
    requests = []
    screen.page.on("request", lambda request: requests.append(request.url))
    screen.page.on(
        "console", lambda line: line.type == "error" and screen.problems.append(line.text)
    )
    screen.page.goto(path.as_uri())

    expect(screen.page.locator(".finding")).to_contain_text("keeps 2 more in the 2-core")
    screen.point_at(NASTY)
    expect(screen.tooltip()).to_contain_text(NASTY)
    assert screen.coloured_pixels() > 100
    expect(screen.page.get_by_role("cell", name=NASTY, exact=True)).to_be_visible()
    screen.find("summary").click()
    expect(screen.page.get_by_role("row", name="k 2", exact=True)).to_be_visible()
    assert screen.page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]


def test_a_report_finds_anyone_and_fits_a_phone(screen, tmp_path):
    names = [f"Person {number}" for number in range(1_500)]
    ring = ex.Graph.from_edges(list(zip(names, [*names[1:], names[0]], strict=True)))
    ex.collapsed_core(ring, 2, 1).export(tmp_path / "report.html")
    screen.page.set_viewport_size({"width": 360, "height": 700})
    screen.page.goto((tmp_path / "report.html").as_uri())
    screen.search("person 777")
    expect(screen.tooltip()).to_contain_text("Person 777In the table below")
    screen.page.get_by_label("Search the table").fill("person 999")
    expect(screen.page.locator(".rows tbody tr")).to_have_text(["Person 999follower1"])
    screen.find("summary").click()
    assert screen.page.evaluate("document.documentElement.scrollWidth") == 360


def test_the_menu_works_by_keyboard_and_follows_the_settings(voila):
    screen = voila(PANEL)
    expect(screen.sentence()).to_contain_text("keeps 2 more")
    screen.python("shown.settings = dict(b=0)")
    expect(screen.sentence()).to_contain_text("budget is 0")
    opener = screen.button("Download")
    opener.press("Enter")
    expect(opener).to_have_attribute("aria-expanded", "true")
    opener.press("Escape")
    expect(opener).to_have_attribute("aria-expanded", "false")
    with screen.page.expect_download() as arriving:
        for key in ("Enter", "Tab", "Tab", "Enter"):
            screen.page.keyboard.press(key)
    assert arriving.value.suggested_filename == "anchors-k2-b0.csv"


def test_a_refusal_is_a_sentence(voila):
    screen = voila(f"from explorer.panels.widgets import download\n{PANEL}")
    limit = screen.python("old, download.MOST_EDGES = download.MOST_EDGES, 3\nold")
    try:
        screen.button("Download").click()
        screen.button("Graph for Gephi .gexf").click()
        expect(screen.find(".ce-download [role=status]")).to_contain_text("6 edges are too many")
    finally:
        screen.python(f"download.MOST_EDGES = {limit}")

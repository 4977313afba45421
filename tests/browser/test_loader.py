"""Uploading, previewing and correcting files, as a user does."""

import gzip

import pytest

expect = pytest.importorskip("playwright.sync_api").expect

LOADER = """
from explorer.panels.loader import Loader
from explorer.panels.widgets.theme import Root
loaded = []
Root([Loader(lambda *arguments: loaded.append(arguments))], "ce-drawer")
"""
TIES = b"year;mentor;guest;host\n2019;Ada;Bo;Cy\n2020;Bo;Cy;Di\n2021;Ada;<b>Cy</b> $x$;Bo\n"


def upload(screen, name, content, nth=0):
    screen.find(".ce-picker", nth).wait_for()
    file = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
    screen.page.locator(".ce-picker input[type=file]").nth(nth).set_input_files(file)


def load(screen, size):
    from tests.support.browser import wait_until

    expect(screen.find(".ce-outcome")).to_have_text(size)
    before = screen.python("len(loaded)")
    screen.button("Load").click()
    wait_until(lambda: screen.python("len(loaded)") > before, "the graph")
    return screen.python(
        "g, name, code = loaded[-1]\n[g.edges.values.tolist(), list(g.nodes), code]"
    )


def test_upload_preview_correct_and_load(voila):
    screen = voila(LOADER)
    upload(screen, "ties.csv.gz", gzip.compress(TIES))
    expect(screen.find(".ce-preview")).to_contain_text("<b>Cy</b> $x$")
    expect(screen.find(".ce-preview th.ce-used")).to_contain_text("mentor")
    screen.choose("Target", "host")
    expect(screen.find(".ce-preview th.ce-used", 1)).to_contain_text("host")
    upload(screen, "people.txt", b"Ada\t51.5\t-0.1\nBo\t48.9\t2.4\n", nth=1)
    expect(screen.find(".ce-preview", 1)).to_contain_text("lat")
    assert load(screen, "4 vertices and 3 edges") == [
        [["Ada", "Bo"], ["Ada", "Cy"], ["Bo", "Di"]],
        ["lat", "lon"],
        "g = ex.read_graph('ties.csv.gz', nodes='people.txt', columns=(1, 3))",
    ]

    upload(screen, "ties.csv.gz", gzip.compress(TIES)[:-9])
    expect(screen.find(".ce-error")).to_contain_text("cut short")
    expect(screen.button("Load")).to_be_disabled()
    upload(screen, "empty.csv", b"")
    expect(screen.find(".ce-error")).to_contain_text("empty.csv: The file is empty")
    assert screen.python("len(loaded)") == 1


def test_the_weight_and_the_time_are_marked_and_can_be_corrected(voila):
    screen = voila(LOADER)
    upload(screen, "calls.csv", b"from,to,calls,day,size\na,b,1,7,30\nb,c,2,8,0\n")
    marked = screen.page.locator(".ce-preview th.ce-value")
    expect(marked).to_have_text(["callsweight", "daytime"])
    screen.choose("Weight", "size")
    expect(marked).to_have_text(["daytime", "sizeweight"])
    assert load(screen, "3 vertices and 1 edge")[2] == "g = ex.read_graph('calls.csv', weight=4)"


def test_too_big_an_upload_leads_to_the_path_and_the_largest_gets_through(anywhere, tmp_path):
    from explorer.panels.loader.picker import MOST_UPLOAD_BYTES

    screen = anywhere(LOADER)
    largest = b"1 2\n" * (MOST_UPLOAD_BYTES // 4)
    (path := tmp_path / "big.txt").write_bytes(largest)
    screen.find(".ce-picker").wait_for()
    chooser = screen.page.locator(".ce-picker input[type=file]").first
    chooser.set_input_files(path)
    assert load(screen, "2 vertices and 1 edge")[0] == [[1, 2]]

    path.write_bytes(largest + b"2 3\n" * 500_000)
    chooser.set_input_files(path)
    expect(screen.find(".ce-picker .ce-error")).to_contain_text("big.txt is 12 MB")
    expect(screen.button("Load")).to_be_disabled()
    field = screen.page.get_by_label("Path of the file of edges")
    expect(field).to_be_focused()
    field.fill(str(path))
    field.press("Enter")
    assert load(screen, "3 vertices and 2 edges")[2] == f"g = ex.read_graph({str(path)!r})"


def drop(screen, target, *paths):
    """As the desktop does it: the browser itself makes the events, and reads the files."""
    target.scroll_into_view_if_needed()
    box = target.bounding_box()
    data = {"items": [], "files": list(map(str, paths)), "dragOperationsMask": 1}
    place = {"x": box["x"] + 5, "y": box["y"] + 5, "data": data}
    browser = screen.context.new_cdp_session(screen.page)
    for step in ("dragEnter", "dragOver", "drop"):
        browser.send("Input.dispatchDragEvent", {"type": step, **place})


def test_files_dropped_on_the_app_open_in_the_loader(voila, tmp_path):
    (edges := tmp_path / "club.csv").write_text("from,to\nAda,Bo\nBo,Cy\n")
    (nodes := tmp_path / "club-nodes.csv").write_text("id,age\nAda,30\nDi,40\n")
    (others := tmp_path / "more.csv").write_text("id,age\nAda,30\nDi,40\nEd,50\n")
    screen = voila('ex.Explorer(ex.datasets.load("teaching"))')
    screen.settle()
    drop(screen, screen.sentence(), nodes, edges)
    expect(screen.find(".ce-outcome")).to_have_text("4 vertices and 2 edges")
    drop(screen, screen.find(".ce-picker", 1), others)
    expect(screen.find(".ce-outcome")).to_have_text("5 vertices and 2 edges")
    screen.button("Load").click()
    expect(screen.find(".ce-size")).to_have_text("5 vertices · 2 edges")
    drop(screen, screen.find(".ce-size"), nodes, edges, others)
    expect(screen.find(".ce-picker .ce-error")).to_contain_text("too many files")

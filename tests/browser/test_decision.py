"""From a generated message log to a saved study and a report, with no Python."""

import networkx as nx
import numpy as np
import pandas as pd
from playwright.sync_api import expect

import explorer as ex
from tests.support.browser import Served, wait_until

COMMAND = ["-m", "explorer", "--no-browser", "--port=0"]
HOSTILE = "<b>=1+1</b> $x$"


def write_company(folder):
    """Friends write to each other several times, and strangers once."""
    random = np.random.default_rng(0)
    ids = [f"u{number}@example.org" for number in range(120)]
    friends = nx.gnm_random_graph(len(ids), 330, seed=1).edges
    pairs = [pair for pair in friends for _ in range(random.integers(2, 6))]
    pairs += nx.gnm_random_graph(len(ids), 500, seed=2).edges
    log = pd.DataFrame([(ids[a], ids[b]) for a, b in pairs], columns=["sender", "recipient"])
    log["date"] = pd.Timestamp("2024-01-01") + pd.to_timedelta(
        random.integers(0, 90, len(log)), "D"
    )
    members = {
        "id": ids,
        "name": [HOSTILE, *(f"Member {number}" for number in range(1, len(ids)))],
        "team": random.choice(["Sales", "Support", "Research"], len(ids)),
        "revenue": random.integers(1, 90, len(ids)) * 100,
    }
    log.to_csv(folder / "messages.csv", index=False)
    pd.DataFrame(members).to_csv(folder / "members.csv", index=False)
    return ex.read_graph(folder / "messages.csv", folder / "members.csv").filter(min_weight=2)


def download(screen, button, folder):
    with screen.page.expect_download() as arriving:
        screen.button(button).click()
    arriving.value.save_as(path := folder / arriving.value.suggested_filename)
    return path


def first_cells(screen):
    rows = screen.find(".ce-table").locator("tbody tr td:first-child")
    return set(rows.all_text_contents())


def on_screen(screen):
    screen.settle(charts=True)
    places = {v["name"]: (v["role"], v["x"], v["y"]) for v in screen.vertices()}
    return screen.sentence().text_content(), screen.find(".ce-code").text_content(), places


def test_load_filter_list_rank_save_reopen_and_report(screen, tmp_path):
    g = write_company(tmp_path)
    scores = ex.vertex_scores(g, 4)
    at_risk = set(scores.query("team == 'Sales' and inside and spare < 1").index)
    costliest = ex.collapsed_core(g, 4, 1, value="revenue")
    name = g.nodes["name"][costliest.picks[0]]
    assert len(at_risk) > 2 and costliest.gain > 0

    for home in ("first", "second"):
        (tmp_path / home).mkdir()
    with Served(COMMAND, tmp_path / "first") as served:
        screen.visit(served).vertices()
        screen.button("Open a file…").click()
        screen.find(".ce-picker", 1).wait_for()
        for place, file in enumerate(["messages.csv", "members.csv"]):
            screen.page.locator(".ce-picker input[type=file]").nth(place).set_input_files(
                tmp_path / file
            )
            screen.find(".ce-preview", place).wait_for()
        expect(screen.find(".ce-preview", 1)).to_contain_text("revenue")
        screen.button("Load").click()
        expect(screen.sentence()).to_contain_text("120 people")
        screen.slide("Friends needed", 4)
        screen.button("What counts as a tie").click()
        least = screen.page.get_by_label("Least weight, typed")
        least.fill("2")
        least.press("Enter")
        screen.button("What counts as a tie").click()
        expect(screen.find(".ce-code")).to_have_text("ex.k_core(g.filter(min_weight=2), k=4)")

        screen.settle(charts=True)
        screen.page.get_by_label("Search the table").first.fill("team=sales inside=yes spare<1")
        wait_until(lambda: first_cells(screen) == at_risk, "those at risk in Sales")
        screen.find(".ce-table tbody tr").click()
        expect(screen.find(".ce-scores button[aria-pressed=true]")).to_be_visible()

        screen.open_tab("Collapsers")
        expect(screen.sentence()).to_contain_text("Losing")
        screen.slide("Friends needed", 4)
        screen.slide("People to remove", 1)
        screen.button("More").click()
        screen.choose("What counts as gain", "revenue")
        expect(screen.find(".ce-code")).to_contain_text("k=4, b=1, value='revenue'")
        expect(screen.find(".ce-table")).to_contain_text(name)
        expect(screen.sentence()).to_contain_text(f"{costliest.gain:,}")
        before = on_screen(screen)
        study = download(screen, "Save", tmp_path)
        assert study.name == "messages.cohesion"
        screen.kernel.close()
        screen.page.goto("about:blank")

    with Served([*COMMAND, study], tmp_path / "second") as served:
        screen.visit(served).vertices()
        wait_until(lambda: on_screen(screen) == before, "the same screen")
        screen.button("Download").click()
        report = download(screen, "Interactive report .html", tmp_path)
        screen.open_tab("Overview")
        wait_until(lambda: first_cells(screen) == at_risk, "the same list")
        screen.page.get_by_label("Search the table").first.fill("u0@")
        expect(screen.find(".ce-table tbody")).to_contain_text(HOSTILE)
        assert not screen.page.locator(".ce-root b").count()

    screen.page.goto(report.as_uri())
    expect(screen.page.locator("body")).to_contain_text(name)
    expect(screen.page.locator("body")).to_contain_text(f"{costliest.gain:,}")

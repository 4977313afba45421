"""The Anchors and Collapsers tabs, the player and the game, in a real page."""

import pytest

from tests.support.browser import wait_until

expect = pytest.importorskip("playwright.sync_api").expect

TEACHING = 'ex.datasets.load("teaching")'


def wait_for_role(screen, role, names):
    def drawn():
        return {vertex["name"] for vertex in screen.vertices() if vertex["role"] == role}

    wait_until(lambda: drawn() == set(names), f"{names} to be drawn as {role}")


def test_anchors_slider_what_if_player_and_proof(anywhere):
    screen = anywhere(f"ex.AnchorsPanel({TEACHING}, k=3, b=2)")
    expect(screen.sentence()).to_contain_text("keeps 3 more in the 3-core")
    screen.slide("People to anchor", 1)
    expect(screen.sentence()).to_contain_text("this person engaged keeps 2 more")
    wait_for_role(screen, "follower", ["Vic", "Xia"])
    screen.settle(charts=True)
    screen.point_at("Zoe")
    expect(screen.tooltip()).to_contain_text("has 2 of the 3 friends it needs")

    screen.click_vertex("Yuri")
    expect(screen.sentence()).to_contain_text("What if: Keeping these 2 people engaged keeps 3")
    screen.button("▶ Watch it happen").click()
    expect(screen.button("Close")).to_be_visible()
    screen.button("Close").click()
    expect(screen.sentence()).to_contain_text("What if:")
    screen.button("Undo").click()
    wait_for_role(screen, "anchor", ["Wen"])

    screen.slide("People to anchor", 2)
    expect(screen.sentence()).to_contain_text("keeps 3 more")
    screen.button("Prove it").click()
    expect(screen.sentence()).to_contain_text("6 more in the 3-core. That is the best possible.")
    expect(screen.find("img[alt='Gain over time']")).to_be_visible()


def test_the_switch_goes_from_core_to_truss(voila):
    screen = voila('ex.CollapsersPanel(ex.datasets.load("us-flights"))')
    expect(screen.sentence()).to_contain_text("-core")
    screen.choose("Held together by", "Truss")
    expect(screen.sentence()).to_contain_text("-truss")
    expect(screen.find(".ce-legend")).to_contain_text("Lost tie")
    expect(screen.page.get_by_alt_text("-truss against the")).to_be_visible()

    picks = screen.python("shown.wait().picks")
    screen.search("ATL")
    expect(screen.find(".ce-surface")).to_be_focused()
    screen.point_at("ATL")
    screen.page.keyboard.press("Enter")
    expect(screen.find(".ce-code")).to_contain_text("truss=True")
    assert set(screen.python("shown.wait().picks")) == set(picks) ^ {"ATL"}


def test_a_search_improves_live_and_cancel_keeps_its_best(voila):
    screen = voila('ex.AnchorsPanel(ex.datasets.load("campus"), k=8, b=20)')
    screen.button("Look for better").click()
    expect(screen.button("Look longer")).to_be_enabled()
    screen.python("shown.time_limit = 3600")
    expect(screen.find(".ce-controls")).to_contain_text("so far…")
    expect(screen.find(".ce-code")).to_contain_text("time_limit=3600")
    expect(screen.find(".ce-controls")).to_contain_text("against greedy's")
    expect(screen.find(".ce-picture img[alt='Gain over time']")).to_be_in_viewport()
    screen.button("Cancel").click()
    expect(screen.sentence()).to_contain_text("cancelled")
    assert screen.python("shown.wait().gain > shown.result.stats['greedy_gain']")
    assert screen.coloured_pixels() > 1000


def test_the_player_steps_goes_back_plays_and_pauses(voila):
    screen = voila(f"ex.Player({TEACHING}, k=3, anchors=['Wen'])")
    expect(screen.sentence()).to_contain_text("Without anchors, the 3-core has 16 people.")
    screen.button("Step").click()
    wait_for_role(screen, "anchor", ["Wen"])
    screen.button("Step").click()
    expect(screen.sentence()).to_contain_text("Xia would have left here")
    screen.button("Back").click()
    wait_for_role(screen, "follower", [])

    screen.button("▶ Play").click()
    expect(screen.button("▶ Replay")).to_be_visible()
    wait_for_role(screen, "follower", ["Vic", "Xia"])
    screen.python("shown._bar._seconds_per_step = lambda timeline: 600")
    screen.button("▶ Replay").click()
    expect(screen.sentence()).to_contain_text("Without anchors")
    screen.button("Pause").click()
    expect(screen.button("▶ Play")).to_be_visible()


def test_the_game_is_played_by_clicking(voila):
    screen = voila("ex.Game(collapse=True)")
    scores = screen.page.get_by_role("list", name="Scores").get_by_role("listitem")
    expect(scores).to_have_text(["You 0", "Degree 7", "Greedy 10", "Optimum 14"])
    screen.click_vertex("Noor")
    expect(screen.sentence()).to_have_text("You score 7 so far, with 1 pick left.")
    screen.button("Reveal the answer").click()
    wait_for_role(screen, "collapser", ["Eva", "Leo"])
    screen.choose("Show the picks of", "Greedy")
    wait_for_role(screen, "collapser", ["Ada", "Noor"])
    expect(scores.first).to_have_text("You 7")

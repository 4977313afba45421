"""The second sentence and the button for picks that hold up, in a real page."""

import pytest

expect = pytest.importorskip("playwright.sync_api").expect


def test_the_second_sentence_and_the_button(voila):
    screen = voila('ex.AnchorsPanel(ex.datasets.load("karate"), k=4, b=2)')
    second = screen.find(".ce-second")
    expect(second).to_contain_text("If 5% of ties are missing and k is off by one, expect about")
    expect(screen.find(".ce-legend")).to_contain_text("Fainter: less sure")
    expect(screen.page.get_by_alt_text("If the data is a little wrong")).to_be_visible()

    screen.find(".ce-doubt .ce-opener").click()
    screen.page.get_by_label("Ties missing, %").fill("20")
    screen.page.keyboard.press("Enter")
    expect(second).to_contain_text("If 20% of ties are missing and k is off by one")

    screen.button("Choose picks that hold up").click()
    expect(screen.find(".ce-code")).to_contain_text("doubt=ex.Doubt(ties=0.2, k=1)")
    expect(screen.find(".ce-controls")).to_contain_text("Chosen for their mean gain")
    expected = screen.python("shown.wait().expected_gain")
    expect(second).to_contain_text(f"expect about {expected:.2g} (")
    expect(screen.button("Prove it")).to_be_disabled()

    screen.button("Choose for the data as given").click()
    expect(screen.find(".ce-code")).not_to_contain_text("doubt")

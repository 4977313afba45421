"""The Anchors and Collapsers panels, the player and the game, without a browser."""

import threading

import networkx as nx
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.question import Question
from explorer.control import Stopped
from explorer.views.scene import FOLD
from tests.support.browser import wait_until
from tests.support.shared import public_graph

TEACHING = ex.datasets.load("teaching")


@pytest.fixture
def opened(monkeypatch):
    """Opens a widget and closes it afterwards. Charts have tests of their own, and are slow."""
    monkeypatch.setattr("explorer.panels.tabs.budget.panel.BudgetPanel.charts_of", lambda *_: ())
    monkeypatch.setattr("explorer.panels.framework.scheduler._REST_SECONDS", 0)
    monkeypatch.setattr("explorer.panels.teaching.game._PROOF_SECONDS", 120)
    widgets = []

    def open_widget(kind, *arguments, **settings):
        widgets.append(kind(*arguments, **settings))
        if hasattr(widgets[-1], "wait"):
            widgets[-1].wait()
        return widgets[-1]

    yield open_widget
    for widget in widgets:
        widget.close()


def click(panel, *labels):
    for label in labels:
        panel._when_ready(panel._on_click)(panel.graph.labels.index(label))
    return panel.wait()


def press(panel, button):
    assert not button.disabled
    button.click()
    return panel.wait()


def with_role(widget, role):
    return {vertex.label for vertex in widget._view.scene.vertices if vertex.role == role}


def tooltip_of(widget, name):
    return next(vertex.tooltip for vertex in widget._view.scene.vertices if vertex.label == name)


@pytest.mark.parametrize(("kind", "followers"), [(ex.AnchorsPanel, 53), (ex.CollapsersPanel, 309)])
def test_facebook_opens_on_greedy(opened, kind, followers):
    panel = opened(kind, public_graph("facebook"), k=20, b=20)
    assert (panel.result.size_before, len(panel.result.followers)) == (1854, followers)
    assert "1,854" in panel._view.scene.outcome
    assert panel._area.code.text.endswith("_core(g, k=20, b=20)")
    assert panel._rows.frame["gain_so_far"].iloc[-1] == followers


def test_what_if_with_undo_reset_and_clear(opened):
    panel = opened(ex.AnchorsPanel, TEACHING, k=3, b=2)
    greedy = panel.result
    assert click(panel, "Wen", "Mia").gain == 6
    assert panel._area.code.text == "ex.what_if(g, k=3, anchors=['Yuri', 'Mia'])"
    assert panel._advice.text == "Your picks gain 6, against 3 by greedy."
    assert "best possible" not in panel._sentence.text
    assert press(panel, panel._own.undo).picks == ["Yuri"]
    assert press(panel, panel._own.clear).picks == []
    assert press(panel, panel._own.reset) is greedy and panel._own.undo.disabled

    click(panel, "Ivy")
    panel._form.b.value = 1
    assert panel.wait().picks == ["Wen"] and panel._own.undo.disabled


def test_only_a_proof_says_best_possible(opened):
    panel = opened(ex.CollapsersPanel, TEACHING, k=3, b=2)
    assert panel.result.gain == 10 and "best possible" not in panel._sentence.text
    assert press(panel, panel._prove).gain == 14
    assert "best possible" in panel._sentence.text and panel._prove.disabled
    assert panel._advice.text == "Proved: 14 against greedy's 10."


def test_greedy_is_shown_while_a_search_runs_and_survives_a_cancel(opened, monkeypatch):
    panel, may_start = opened(ex.AnchorsPanel, TEACHING, k=3, b=1), threading.Event()

    def held_back(question, g, **more):
        if question.get("method") == "search":
            may_start.wait(60)
        return ex.anchored_core(g, **question.arguments, **more)

    monkeypatch.setattr(Question, "ask", held_back)
    panel.settings = {"b": 2, "method": "search"}
    wait_until(lambda: panel.result.gain == 3, "greedy's answer")
    panel._scheduler.cancel()
    may_start.set()
    assert panel.wait().picks == ["Wen", "Yuri"]


def test_the_switch_keeps_a_chosen_k_that_trusses_have(opened):
    panel = opened(ex.CollapsersPanel, ex.datasets.load("les-miserables"))
    panel.k = 4
    panel._form.rule.truss.value = True
    assert panel.wait().python_call().startswith("ex.collapsed_truss(g, k=4,")
    assert (panel._form.rule.k.number.slider.min, panel._form.rule.k.number.slider.max) == (3, 10)
    panel.settings = {"method": "support"}
    panel.settings = {"truss": False, "k": 1}
    assert panel.wait().python_call().startswith("ex.collapsed_core(g, k=1,")
    panel._form.rule.truss.value = True
    assert panel.wait().followers and panel.result.model.k == panel.k >= 3


def test_a_tab_opens_on_search_where_greedy_finds_nobody(opened):
    switched = opened(ex.AnchorsPanel, TEACHING)
    switched._form.rule.truss.value = True
    for panel in (switched, opened(ex.AnchorsPanel, TEACHING, truss=True)):
        assert len(panel.wait().followers) == 2
        assert panel._form.method.value == "search" and "'search'" in panel._area.code.text
    assert not opened(ex.AnchorsPanel, TEACHING, method="greedy", truss=True).result.picks


def test_a_sweep_has_the_chosen_method_and_lasts_until_the_switch(opened):
    panel = opened(ex.CollapsersPanel, TEACHING, method="random")
    panel._sweep._start()
    panel._sweep._worker.wait()
    assert set(panel._sweep.frame["method"]) == {"greedy", "hubs", "random"}
    panel.settings = {"k": 2, "b": 1, "method": "degree"}
    assert panel.wait() and panel._sweep._chart.chart["points"]
    panel._form.rule.truss.value = True
    assert panel.wait() and not panel._sweep._chart.chart["points"]
    assert panel._sweep.layout.display is None


def test_the_kind_of_triangle_is_for_directed_graphs(opened):
    g = ex.Graph.from_edges([(1, 2), (2, 3), (3, 1), (3, 4), (4, 5), (3, 5)], directed=True)
    panel = opened(ex.CollapsersPanel, g, k=3, b=1, triangles="cycle")
    assert panel.result.followers == [2, 3] and panel._form.rule.triangles.layout.display is None
    click(panel, 2)
    assert (
        panel._area.code.text == "ex.what_if(g, k=3, removed=[1, 2], truss=True, triangles='cycle')"
    )
    panel.set_graph(TEACHING)
    assert panel.wait().followers and panel._form.rule.triangles.layout.display == "none"
    with pytest.raises(ex.InputError, match="needs a directed graph"):
        ex.AnchorsPanel(TEACHING, triangles="flow")


def test_costs_rescale_the_budget_and_a_bad_column_keeps_the_last_result(opened):
    nodes = pd.DataFrame({"fee": 0.25, "gaps": 1.0}, index=TEACHING.labels)
    nodes.loc["Ada", "gaps"] = None
    panel = opened(ex.AnchorsPanel, ex.Graph.from_edges(TEACHING.edges, nodes), k=3, b=2)
    panel._form.costs.value = "fee"
    good = panel.wait()
    assert good.python_call() == "ex.anchored_core(g, k=3, b=0.5, costs='fee')" and good.gain == 3
    panel._form.costs.value = "gaps"
    assert panel.wait() is good and "missing for 1 vertex: 'Ada'" in panel._error.text


def test_anyone_can_be_found_and_picked_and_the_core_unfolds(opened):
    g = ex.datasets.load("campus")
    panel = opened(ex.CollapsersPanel, g, k=5, b=1)
    hidden = min(set(range(g.n)) - {vertex.id for vertex in panel._view.scene.vertices})
    panel._on_find(hidden)
    panel.wait()
    assert hidden in {vertex.id for vertex in panel._view.scene.vertices}
    assert click(panel, g.labels[hidden]).picks[-1] == g.labels[hidden]
    members = with_role(panel, "core")
    panel._on_click(FOLD)
    panel.wait()
    assert members < with_role(panel, "core")


def test_a_row_marks_its_pick_and_followers(opened):
    panel = opened(ex.AnchorsPanel, TEACHING, k=3, b=2)
    panel._rows.choose(1)
    panel.wait()
    assert {TEACHING.labels[v] for v in panel._view.scene.marked} == {"Wen", "Vic", "Xia"}


@pytest.mark.parametrize("kind", [ex.AnchorsPanel, ex.CollapsersPanel, ex.Game])
@pytest.mark.parametrize("graph", [nx.Graph(), nx.empty_graph(150), nx.complete_graph(5)])
@pytest.mark.parametrize("truss", [False, True])
def test_a_plain_graph_opens_without_an_error(opened, kind, graph, truss):
    panel = opened(kind, ex.Graph.from_networkx(graph), truss=truss)
    assert panel.result is not None and not panel._error.text


def test_too_deep_a_k_gets_a_sentence(opened):
    assert "deepest core has k=3" in opened(ex.CollapsersPanel, TEACHING, k=500)._sentence.text


def test_own_picks_can_be_pasted_and_a_wrong_name_changes_nothing(opened):
    panel = opened(ex.AnchorsPanel, TEACHING, k=3, b=2)
    panel._own.text.value = "yuri,\n 'Mia'"
    assert press(panel, panel._own.take).gain == 6 and panel.settings["picks"] == ["Yuri", "Mia"]
    panel._own.text.value = "Wen; Nemo"
    assert press(panel, panel._own.take).gain == 6 and "called 'Nemo'" in panel._error.text


def test_the_player_steps_through_a_peeling_and_back(opened):
    player = opened(ex.Player, TEACHING, 3)
    player.back()
    assert player.caption.startswith("We start with 26 people.")
    assert tooltip_of(player, "Zoe") == "Zoe\nStill here, with 3 friends."
    player.step()
    assert with_role(player, "leaving") == {"Cleo", "Ivy", "Mia", "Yuri"}
    assert tooltip_of(player, "Zoe") == "Zoe\nStill here, with 2 friends."
    for _ in player.captions:
        player.step()
    assert with_role(player, "core") == set(ex.k_core(TEACHING, 3).labels)
    assert "Outside" in tooltip_of(player, "Zoe")
    player.back()
    assert player.caption == "Layer 5: Vic now has fewer than 3 friends and leaves."
    assert player.still()[1] == player.captions[0]


def test_the_player_plays_a_result_to_its_end(opened, monkeypatch):
    monkeypatch.setattr("explorer.panels.widgets.player_bar._SLOWEST_STEP_SECONDS", 0)
    result = ex.collapsed_core(TEACHING, 3, 2)
    player = opened(ex.Player, result)
    assert player._view.scene.footnote == ""
    player.play()
    wait_until(lambda: not player._bar.is_playing, "the end")
    assert player.caption.startswith("The collapse is over. 10 people followed.")
    assert with_role(player, "leaver") == set(result.followers)
    assert player._view.scene.footnote == "The 3-core shrinks from 16 to 4."


def test_the_player_collapses_what_anchors_keep(opened):
    player = opened(ex.Player, TEACHING, 3, anchors=["Wen"], removed=["Rosa"])
    size = ex.k_core(TEACHING, 3, anchors=["Wen"], removed=["Rosa"]).n
    assert player.captions[0].startswith("The 3-core has 19 people.")
    assert player.captions[-1].endswith(f"The 3-core has {size} people.")


@pytest.mark.parametrize(
    "arguments", [{}, {"k": 2.5}, {"k": 3, "anchors": ["Nobody"]}, {"k": 3, "truss": "yes"}]
)
def test_the_player_checks_its_arguments(arguments):
    with pytest.raises(ex.InputError):
        ex.Player(TEACHING, **arguments)


def test_the_game_scores_limits_and_reveals(opened):
    game = opened(ex.Game)
    assert [rival.gain for rival in game._rivals.values()] == [1, 3, 6]
    assert not game.shown.scene.tips
    assert click(game, "Wen", "Yuri").gain == 3 and "draw with greedy" in game._sentence.text
    assert click(game, "Ivy").gain == 3 and "used your 2 picks" in game._error.text
    assert sorted(press(game, game._reveal).picks) == ["Mia", "Yuri"]
    assert press(game, game._reveal).picks == ["Wen", "Yuri"]
    click(game, "Wen", "Mia")
    assert game._sentence.text == "You score 6: the optimum! Nobody can do better."
    game._collapse.value = True
    assert game.wait().picks == [] and game._rivals["exact"].gain == 14


def test_the_game_does_not_call_an_unproved_answer_the_optimum(opened, monkeypatch):
    monkeypatch.setattr("explorer.panels.teaching.game._PROOF_SECONDS", 0)
    game = opened(ex.Game)
    click(game, "Mia", "Yuri")
    assert "optimum" not in (game._board.value + game._sentence.text).lower()
    assert press(game, game._reveal).gain == 3 and game._sentence.text.startswith("Best found")


@pytest.mark.parametrize("step", ["promising", "Effect.of"])
def test_cancel_and_a_new_graph_reach_each_slow_step_before_a_picture(opened, monkeypatch, step):
    panel, waiting = opened(ex.AnchorsPanel, TEACHING, k=3, b=1), []

    def endless(*arguments):
        waiting.append(arguments[-1])
        assert arguments[-1].wait(60)
        if step == "Effect.of":
            raise Stopped
        return {}

    monkeypatch.setattr(f"explorer.panels.tabs.budget.panel.{step}", endless)
    panel.b = 2
    if step == "promising":
        wait_until(lambda: panel.result.gain == 3, "the picture, which needs no tips")
    else:
        wait_until(lambda: waiting and panel._scheduler._searches.is_idle, "the picture to begin")
    panel._scheduler.cancel()
    panel.wait(30)
    assert ("Cancelled" in panel._error.text) == (step == "Effect.of")
    waiting.clear()
    panel.b = 3
    wait_until(lambda: waiting, "the step to begin again")
    panel.release()
    assert waiting[0].is_set()


def test_the_page_advises_its_button_and_not_an_argument(opened):
    panel = opened(ex.AnchorsPanel, TEACHING, k=4, b=2, method="greedy", truss=True)
    assert 'method="search"' in panel.result.summary
    assert "Look for better" in panel._sentence.text and "method=" not in panel._sentence.text

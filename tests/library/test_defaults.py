"""The setting that a tab opens on, where trying a setting takes too long or is cancelled."""

import networkx as nx
import pytest

import explorer as ex
from explorer.analysis.budget import defaults
from explorer.analysis.budget.picks import ANCHORS
from explorer.analysis.budget.what_if import promising
from explorer.analysis.explain.effect import Effect
from explorer.control import Stopped
from explorer.rules import Threshold, rule_for


def test_a_k_at_which_greedy_is_too_slow_is_passed_over(monkeypatch):
    g, tried = ex.Graph.from_networkx(nx.barabasi_albert_graph(600, 5, seed=0)), []

    def slow_at_six(graph, k, b, time_limit, **terms):
        tried.append(k)
        return ex.anchored_core(graph, k, b, time_limit=0 if k == 6 else time_limit, **terms)

    monkeypatch.setattr(defaults, "function_for", lambda *_: slow_at_six)
    assert defaults.default_setting(Threshold(g, 0), ANCHORS, 5).k != tried[0] == 6


@pytest.mark.parametrize("truss", [False, True])
def test_the_way_to_a_picture_can_be_cancelled_and_leaves_nothing_behind(truss):
    g = ex.Graph.from_networkx(nx.powerlaw_cluster_graph(300, 5, 0.6, seed=0))
    rule = rule_for(g, 0, truss)
    with pytest.raises(Stopped):
        defaults.default_setting(rule, ANCHORS, 3, cancel=lambda: True)
    k = defaults.default_setting(rule, ANCHORS, 3).k
    result = ex.what_if(g, k, truss=truss)
    assert promising(result, 5, cancel=lambda: True) == {} != promising(result, 5)
    with pytest.raises(Stopped):
        Effect.of(result, cancel=lambda: True)

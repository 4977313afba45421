"""The setting that a tab opens on, where trying a setting takes too long."""

import networkx as nx

import explorer as ex
from explorer.analysis.budget import defaults


def test_a_k_at_which_greedy_is_too_slow_is_passed_over(monkeypatch):
    g = ex.Graph.from_networkx(nx.barabasi_albert_graph(600, 5, seed=0))
    problem, tried = defaults.Problem(collapses=False), []

    def slow_at_six(graph, k, b, time_limit):
        tried.append(k)
        return ex.anchored_core(graph, k, b, time_limit=0 if k == 6 else time_limit)

    monkeypatch.setattr(defaults, "anchored_core", slow_at_six)
    assert defaults.opening(g, problem, 5).k != tried[0] == 6

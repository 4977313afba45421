"""A rule that is no count of neighbours, added by the recipe in docs/architecture.md."""

import random
from itertools import combinations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.budget.model import Model
from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS
from explorer.analysis.budget.solve import solve
from explorer.analysis.explain.effect import Effect
from explorer.rules import NOBODY, STAYS, Peeled, Rule
from explorer.views.budget.picture import effect_scene
from tests.support.definitions import plain_greedy, random_graph


class Mixed(Rule):
    noun = "mix"

    def requirement(self):
        return f"To stay, a person needs friends in {self.k} different teams."

    def peel(self, anchors=NOBODY, removed=NOBODY, *, all_waves=False, run=None):
        (indptr, indices), team = self.graph.csr, self.graph.table["team"].to_numpy()
        wave = np.full(self.graph.n, STAYS)
        wave[removed] = 0
        for number in range(1, self.graph.n + 1):
            here = wave == STAYS
            for v in np.setdiff1d(np.flatnonzero(here), anchors):
                friends = indices[indptr[v] : indptr[v + 1]]
                if len(set(team[friends[here[friends]]])) < self.k:
                    wave[v] = number
            if number not in wave:
                break
        return Peeled(self, anchors, wave)


def plain_mix(graph, k, anchors=(), removed=()):
    inside, team = set(graph) - set(removed), graph.nodes(data="team")
    while weak := {
        v for v in inside - set(anchors) if len({team[u] for u in graph[v] if u in inside}) < k
    }:
        inside -= weak
    return inside


@pytest.mark.parametrize(("kind", "role"), [(ANCHORS, "anchors"), (COLLAPSERS, "removed")])
def test_greedy_search_and_exact_are_right(kind, role):
    gains = []
    for seed in range(25):
        graph, rng, k = random_graph(seed, 10), random.Random(seed), 2 + seed % 2 * kind.grows
        nx.set_node_attributes(graph, {v: rng.choice("abc") for v in graph}, "team")

        def followers(picks, graph=graph, k=k):
            return (plain_mix(graph, k) ^ plain_mix(graph, k, **{role: picks})) - set(picks)

        model = Model(Mixed(ex.Graph.from_networkx(graph), k), kind)
        assert solve(model, 2).picks == plain_greedy(graph, 2, followers)
        choices = [picks for size in range(3) for picks in combinations(graph, size)]
        gains.append(max(len(followers(picks)) for picks in choices))
        for method in ("search", "exact"):
            result = solve(model, 2, method)
            assert (result.gain, result.optimal) == (gains[-1], True)
            assert result.followers == sorted(followers(result.picks))
    assert np.count_nonzero(gains) > 5


@pytest.fixture
def path():
    """Along a path with the teams a a b b a, only the ends lack friends in two teams."""
    return ex.Graph.from_edges(
        nx.path_graph("vwxyz").edges, pd.DataFrame({"team": [*"aabba"]}, [*"vwxyz"])
    )


def test_the_player_the_picture_and_the_charts_tell_it(path, tmp_path):
    result = solve(Model(Mixed(path, 2), ANCHORS), 2, "exact")
    assert result.summary.startswith("Keeping these 2 people engaged keeps 3 more in the 2-mix.")
    player = ex.Player(result)
    assert player.captions[0].endswith("a person needs friends in 2 different teams.")
    assert player.captions[2:4] == [
        "Layer 2: w and y would have left here, but now stay.",
        "Layer 3: x would have left here, but now stays.",
    ]
    player.step()
    player.close()
    drawn = {path.labels[v.id]: v for v in effect_scene(Effect.of(result)).vertices}
    assert [drawn[v].role for v in "vwxyz"] == ["anchor", *["follower"] * 3, "anchor"]
    assert "Stays thanks to the picks: has 2 friends in the 2-mix." in drawn["x"].tooltip
    result.export(tmp_path / "report.html")
    assert "2 different teams" in (tmp_path / "report.html").read_text(encoding="utf-8")

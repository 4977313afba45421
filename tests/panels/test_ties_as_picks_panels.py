import json

import networkx as nx
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.explain.effect import Effect
from explorer.panels.widgets.player_bar import result_source
from explorer.views.budget.picture import effect_scene
from explorer.views.frames import frame_of

TAILS = ex.Graph.from_edges([tuple(tie) for tie in ["AB", "BC", "AC", "CD", "DE", "AF", "FG"]])


@pytest.mark.parametrize(
    ("kind", "function", "own"),
    [(ex.AnchorsPanel, ex.add_ties, ["B", "E"]), (ex.CollapsersPanel, ex.cut_ties, ["B", "C"])],
)
def test_the_switch_and_own_ties_survive_json(kind, function, own):
    panel = kind(TAILS, k=3, b=1, truss=True)
    panel.wait()
    panel.settings = {"pick": "ties", "k": 2}
    assert panel.wait().picks == function(TAILS, 2, 1, "greedy").picks
    panel.settings = {"picks": [own]}
    twin = kind(TAILS, **json.loads(json.dumps(panel.settings)))
    assert twin.wait().picks == panel.wait().picks == [tuple(own)]
    assert twin.question.ask(TAILS).followers == panel.result.followers != []
    with pytest.raises(ex.InputError, match="tied"):
        panel.settings = {"picks": [["A", "B"] if function is ex.add_ties else ["B", "E"]]}
    panel.settings = {"pick": "people"}
    assert all(isinstance(pick, str) for pick in panel.wait().picks)
    panel.close()
    twin.close()


def test_a_saved_study_keeps_own_ties(tmp_path):
    app = ex.Explorer(TAILS, tab="Anchors", k=2, b=1, pick="ties", picks=[("B", "E")])
    app.panel.wait()
    app.save(tmp_path / "ties.cohesion")
    again = ex.Explorer.load(tmp_path / "ties.cohesion")
    assert again.panel.wait().followers == ["D", "E"]
    app.close()
    again.close()


@pytest.mark.parametrize(
    ("picks", "role", "move"),
    [({"added": [("E", "G")]}, "new", "We add"), ({"cut": [("A", "B")]}, "cut", "We cut")],
)
def test_the_player_shows_the_tie_from_its_first_step(picks, role, move):
    result = ex.what_if(TAILS, 2, **picks)
    scene, timeline = effect_scene(Effect.of(result)), result_source(result)(None)
    assert timeline.captions[1].startswith(f"{move} the tie between")
    roles = [[edge.role for edge in frame_of(scene, timeline, step).edges] for step in (0, 1)]
    assert (roles[0].count(role), roles[1].count(role)) == (0, 1)
    last = frame_of(scene, timeline, timeline.last).vertices
    assert sorted(v.label for v in last if v.role in ("follower", "leaver")) == result.followers


def test_exports_and_sweeps_hold_the_ties(tmp_path):
    result = ex.add_ties(TAILS, 2, 1)
    for suffix in ("csv", "graphml", "html", "png"):
        result.export(tmp_path / f"ties.{suffix}")
    assert pd.read_csv(tmp_path / "ties.csv").loc[0, ["vertex", "other"]].tolist() == ["E", "G"]
    assert "G" in nx.read_graphml(tmp_path / "ties.graphml").nodes["E"]["added_ties"]
    assert "introduce E to G" in (tmp_path / "ties.html").read_text(encoding="utf-8")
    frame = ex.sweep(ex.cut_ties, TAILS, k=2, b=[0, 1], exclude=[("A", "B"), ("A", "C")])
    assert frame["gain"].tolist() == [0, 3]


def test_both_ends_of_a_tie_are_named_in_the_report_and_read_as_ids_in_the_table(tmp_path):
    names = pd.DataFrame({"name": ["Ann", "Bo", "Cy"]}, index=[1001, 1002, 1003])
    path = ex.Graph.from_edges([(1001, 1002), (1002, 1003)], nodes=names).named("genes")
    panel = ex.AnchorsPanel(path, k=2, b=1, pick="ties")
    panel.wait().export(tmp_path / "ties.html")
    page = (tmp_path / "ties.html").read_text("utf-8")
    assert "<td>1001</td><td>Ann</td><td>1003</td><td>Cy</td>" in page
    cells = {column["name"]: column["cells"] for column in panel._rows.content["columns"]}
    assert (cells["Pick"], cells["Other"]) == (["tie Ann (1001) to Cy (1003)"], ["1003"])
    panel.close()

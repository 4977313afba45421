"""A user's program, written against release 0.1.0. It uses every public name of that release.

Each part returns what it saw, and `answers.json` holds what it saw in that release. Neither file
changes when the package does: add a part only for a new release, and record it with that release
on the path, by ``python tests/released/program.py``.
"""

import inspect
import io
import json
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
from matplotlib.figure import Figure
from scipy import sparse

import explorer as ex

ANSWERS = Path(__file__).with_name("answers.json")
PARTS = {}

_BUDGET = "picks followers gain size_before size_after unspent steps upper_bound optimal status"
_GRAPH = "n m directed labels edges nodes"
_FUNCTIONS = """
    anchored_core collapsed_core anchored_truss collapsed_truss kr_cores maximum_kr_core
    top_kr_cores diverse_kr_cores minimum_core core_numbers onion_layers truss_numbers k_core
    k_truss sweep plot_sweep read_graph datasets.load datasets.catalogue
    Cosine Euclidean Haversine Jaccard WeightedJaccard Cosine.threshold Euclidean.threshold
    Haversine.threshold Jaccard.threshold WeightedJaccard.threshold
    Graph.from_edges Graph.from_networkx Graph.to_networkx
    Explorer Explorer.set_graph Explorer.wait Explorer.close
    Player Player.play Player.pause Player.step Player.back Player.close
"""
_PANELS = "OverviewPanel CommunitiesPanel AnchorsPanel CollapsersPanel SmallestGroupPanel Game"


def part(function):
    PARTS[function.__name__] = function
    return function


def plain(value):
    """A value as JSON would hold it. A table is its columns by name."""
    if isinstance(value, pd.DataFrame):
        return {"index": plain(value.index), **{name: plain(value[name]) for name in value}}
    if isinstance(value, pd.Series | pd.Index | np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, set | frozenset):
        return sorted(value)
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if pd.isna(value):
        return None
    return round(value, 9) if isinstance(value, float) else value


def read(thing, names):
    return {name: getattr(thing, name) for name in names.split()}


def parameters(function):
    """The name, kind and default of each parameter."""
    return [
        [p.name, p.kind.name, None if p.default is p.empty else repr(p.default)]
        for p in inspect.signature(function).parameters.values()
    ]


def signatures():
    panel_members = ("", ".set_graph", ".wait", ".close")
    found = {}
    for name in _FUNCTIONS.split() + [p + m for p in _PANELS.split() for m in panel_members]:
        owner, _, member = name.partition(".")
        thing = getattr(ex, owner)
        found[name] = parameters(getattr(thing, member) if member else thing)
    g = people()
    results = {
        "budget": ex.anchored_core(g, 3, 1),
        "communities": ex.kr_cores(g, 2, 0.3, ex.Jaccard("tags")),
        "smallest": ex.minimum_core(g, 2, "Ada"),
    }
    for kind, result in results.items():
        for method in ("to_frame", "show", "plot", "export"):
            found[f"{kind} result.{method}"] = parameters(getattr(result, method))
    return found


def people():
    """The teaching network, with a column for each kind of similarity."""
    g = ex.datasets.load("teaching")
    tags = ["jazz", "folk", "rock"]
    rows = [
        {
            "lat": 50 + i % 5 / 10,
            "lon": 4 + i % 3 / 10,
            "fee": 1 + i % 2,
            "tags": [tags[i % 3], tags[i % 2]],
            "plays": {"jazz": 1 + i % 3, "folk": 1 + i % 4},
        }
        for i in range(g.n)
    ]
    return ex.Graph.from_edges(g.edges, pd.DataFrame(rows, index=g.labels))


def arcs():
    pairs = [(a, b) for a in range(9) for b in range(9) if a != b and (a * 5 + b * b) % 7 < 3]
    return ex.Graph.from_edges(pairs, None, True)


@part
def graphs():
    pairs = [("Ada", "Bo"), ("Bo", "Ada"), ("Bo", 7), (7, 7), ((1, 2), 7)]
    table = pd.DataFrame({"age": [30, 41]}, index=["Ada", "Zed"])
    made = {
        "pairs": ex.Graph.from_edges(pairs, nodes=table),
        "arcs": ex.Graph.from_edges(edges=pairs, directed=True),
        "array": ex.Graph.from_edges(np.array([[3, 1], [1, 2]])),
        "frame": ex.Graph.from_edges(pd.DataFrame({"source": [1, 2], "target": [2, 3]})),
        "sparse": ex.Graph.from_edges(sparse.csr_array(np.eye(3, k=1) + np.eye(3, k=-1))),
        "networkx": ex.Graph.from_networkx(nx.DiGraph([("a", "b", {"weight": 2})])),
    }
    seen = {name: read(g, _GRAPH) for name, g in made.items()}
    back = made["pairs"].to_networkx()
    seen["to_networkx"] = [back.is_directed(), back.nodes["Ada"], list(back.edges(data=True))]
    seen["edge columns"] = [list(g.edges) for g in made.values()]
    seen["a weight stays behind"] = str(list(made["networkx"].to_networkx().edges(data=True)))
    seen["notes"] = [isinstance(note, str) for note in made["pairs"].notes[:1]]
    return seen


@part
def reading():
    text = "title\n% remark\nyear;a;b\n2019;1;2\n2020;2;3\n2021;3;1\n".encode("utf-16")
    options = {"encoding": "utf-16", "separator": ";", "comment": "%", "skip": 1, "header": True}
    g = ex.read_graph(
        io.BytesIO(text),
        io.BytesIO(b"town|who\nOslo|1\nRome|2\nBern|3\n"),
        True,
        format="table",
        part=None,
        columns=("a", "b"),
        ids="text",
        node_options={"separator": "|", "key": "who"},
        **options,
    )
    exports = [Path(__file__).with_name(f"anchors.{suffix}") for suffix in ("graphml", "gexf")]
    seen = {path.name: read(ex.read_graph(path), _GRAPH) for path in exports}
    return {"options": read(g, _GRAPH), **seen}


@part
def datasets():
    names = ["campus", "us-flights", "les-miserables", "karate", "teaching"]
    loaded = {name: ex.datasets.load(name, False, progress=None, cancel=None) for name in names}
    names += ["facebook", "wiki-vote", "enron", "brightkite", "epinions", "gowalla", "dblp"]
    names += ["amazon", "youtube", "livejournal", "orkut"]
    catalogue = ex.datasets.catalogue().loc[names]
    return {
        "catalogue": catalogue[["vertices", "edges", "bundled"]],
        "columns": dict.fromkeys(catalogue, True),
        **{
            name: {**read(g, "n m directed"), "first": g.nodes.head(2)}
            for name, g in loaded.items()
        },
    }


@part
def errors():
    try:
        ex.k_core(people(), -1)
    except ex.InputError as error:
        return isinstance(error, ValueError)
    return False


@part
def cores_and_trusses():
    g = people()
    return {
        "core_numbers": ex.core_numbers(g).to_dict(),
        "onion_layers": ex.onion_layers(g).to_dict(),
        "truss_numbers": ex.truss_numbers(g),
        "k_core": read(ex.k_core(g, 3, ["Mia", "Yuri"], ["Eva"]), "labels m"),
        "empty": ex.k_core(g, k=30).n,
        "k_truss": read(ex.k_truss(g, 4, ["Mia"], ["Eva"]), "labels m"),
        "cycle": ex.k_truss(arcs(), 3, triangles="cycle").edges,
        "flow": ex.k_truss(arcs(), 3, triangles="flow").edges,
    }


@part
def budgets():
    g, seen = people(), {}
    problems = {
        ex.anchored_core: 3,
        ex.collapsed_core: 3,
        ex.anchored_truss: 4,
        ex.collapsed_truss: 4,
    }
    for function, k in problems.items():
        name = function.__name__
        for method in ["greedy", "naive", "degree", "random"] + ["support"] * (k == 4):
            result = function(g, k, 2, method, seed=1)
            seen[f"{name} {method}"] = {**read(result, _BUDGET), "frame": result.to_frame()}
        # Which of several best answers a search finds is not promised.
        seen[f"{name} search"] = function(g, k, 2, "search").gain
        seen[f"{name} exact"] = read(function(g, k, 2, "exact"), "gain upper_bound optimal")
        seen[f"{name} costs"] = read(function(g, k, 3, costs="fee", exclude=["Eva"]), _BUDGET)
    fees = g.nodes["fee"]
    seen["costs"] = [ex.anchored_core(g, 3, 3, "greedy", c).picks for c in (fees, fees.to_dict())]
    seen["flow"] = read(ex.collapsed_truss(arcs(), 3, 1, "greedy", "flow"), _BUDGET)
    return seen


@part
def communities():
    g = people()
    measures = {
        "Haversine": (ex.Haversine("lat", "lon", zero_is_missing=False), 35),
        "Euclidean": (ex.Euclidean("lat", "lon"), 0.33),
        "Jaccard": (ex.Jaccard("tags"), 0.3),
        "WeightedJaccard": (ex.WeightedJaccard("plays"), 0.45),
        "Cosine": (ex.Cosine("plays"), 0.85),
    }
    seen = {
        name: [ex.kr_cores(g, 2, r, sim).cores, sim.threshold(g, top=0.3)]
        for name, (sim, r) in measures.items()
    }
    sim, r = measures["Euclidean"]
    results = {
        "all": ex.kr_cores(g, k=2, r=r, sim=sim, max_cores=1000),
        "maximum": ex.maximum_kr_core(g, 2, r, sim),
        "top": ex.top_kr_cores(g, 2, r, sim, 2),
        "diverse": ex.diverse_kr_cores(g, 2, r, sim, l=2, method="advanced"),
    }
    for name, result in results.items():
        seen[name] = {**read(result, "cores covered status"), "frame": result.to_frame()}
    return {**seen, "capped": ex.kr_cores(g, 2, r, sim, max_cores=1).status}


@part
def smallest_groups():
    g = people()
    best = ex.minimum_core(g, 3, ["Eva", "Leo"], 1, "psa", bounds=None, seed=1)
    greedy = {m: ex.minimum_core(g, 3, "Eva", method=m) for m in ("l-greedy", "s-greedy")}
    return {
        **read(best, "lower_bound ratio status"),
        "size": len(best.vertices),
        "trace": dict.fromkeys(best.trace, True),
        **{method: result.to_frame() for method, result in greedy.items()},
    }


@part
def control():
    g, reports, stop = people(), [], threading.Event()
    done = ex.anchored_core(g, 3, 2, time_limit=60, progress=reports.append, cancel=stop)
    fields = {"fraction", "message", "seconds", "best"}
    stop.set()
    return {
        "done": [done.status, isinstance(done.summary, str), isinstance(done.stats, dict)],
        "reports": bool(reports) and all(fields <= set(dir(report)) for report in reports),
        "cancelled": [ex.anchored_core(g, 3, 2, cancel=c).status for c in (stop, stop.is_set)],
    }


@part
def sweeps():
    g = people()
    frame = ex.sweep(ex.anchored_core, g, progress=False, k=[2, 3], b=range(1, 3), exclude=["Wen"])
    with ThreadPoolExecutor(1) as pool:
        own = ex.sweep(ex.k_core, g, executor=pool, progress=False, cancel=None, k=[2, 3])
    return {
        "budget": frame.drop(columns="seconds", errors="ignore"),
        "own": own.drop(columns="seconds", errors="ignore"),
        "figure": isinstance(ex.plot_sweep(frame, value="gain"), Figure),
    }


@part
def exports():
    result = ex.anchored_core(people(), 3, 2)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        for suffix in ("csv", "graphml", "gexf", "html", "png", "svg", "pdf"):
            result.export(folder / f"answer.{suffix}")
        result.export(str(folder / "picture.png"), True)
        read_back = [nx.read_graphml(folder / "answer.graphml")]
        read_back.append(nx.read_gexf(folder / "answer.gexf"))
        return {
            "starts": {path.name: path.read_bytes()[:3].hex() for path in folder.iterdir()},
            "table": pd.read_csv(folder / "answer.csv"),
            "roles": [dict(graph.nodes(data="role")) for graph in read_back],
            "edges": [graph.number_of_edges() for graph in read_back],
            "figure": isinstance(result.plot(), Figure),
            "shown": result.show() is not None,
        }


def _answer_of(panel, names):
    with closing(panel):
        assert panel.wait(timeout=300) is not None
        return read(panel.result, names)


@part
def panels():
    g = people()
    near = ex.Haversine("lat", "lon")
    opened = {
        "core": (lambda: ex.OverviewPanel(g, k=3, structure="core"), "labels"),
        "truss": (lambda: ex.OverviewPanel(g, k=4, structure="truss"), "labels"),
        "anchors": (lambda: ex.AnchorsPanel(g, 3, 3, "greedy", "fee"), _BUDGET),
        "collapsers": (lambda: ex.CollapsersPanel(g, k=4, b=2, truss=True), _BUDGET),
        "flow": (lambda: ex.CollapsersPanel(arcs(), 3, 1, truss=True, triangles="flow"), _BUDGET),
        "all": (lambda: ex.CommunitiesPanel(g, 2, 35, near, mode="all", layout="map"), "cores"),
        "top": (
            lambda: ex.CommunitiesPanel(g, 2, 35, near, mode="top", l=2, layout="network"),
            "cores",
        ),
        "smallest": (
            lambda: ex.SmallestGroupPanel(g, 3, ["Eva"], 1, method="psa", time_limit=60),
            "lower_bound ratio",
        ),
        "game": (lambda: ex.Game(g, 3, 2, collapse=True, truss=False), "picks gain size_before"),
    }
    return {name: _answer_of(make(), names) for name, (make, names) in opened.items()}


@part
def app():
    karate = ex.datasets.load("karate")
    with closing(ex.Explorer(people())) as app:
        seen = {"first": app.tab}
        for tab in ("Communities", "Anchors", "Collapsers", "Smallest group", "Overview"):
            app.tab = tab
            seen[tab] = [app.tab, type(app.panel).__name__, app.wait() is not None]
        app.set_graph(karate)
        app.wait()
        seen["switched"] = [app.graph.n, isinstance(app.result, ex.Graph)]
    with closing(ex.OverviewPanel()) as panel:
        panel.set_graph(karate)
        seen["alone"] = set(panel.wait().labels) <= set(karate.labels)
    return seen


@part
def player():
    g, seen = people(), {}
    stories = {
        "peeling": lambda: ex.Player(g, 3),
        "truss": lambda: ex.Player(arcs(), k=3, truss=True, triangles="cycle"),
        "picks": lambda: ex.Player(g, 3, False, ["Mia", "Yuri"], ["Eva"]),
        "result": lambda: ex.Player(ex.collapsed_core(g, 3, 2)),
    }
    for name, make in stories.items():
        with closing(make()) as player:
            places = []
            for move in (player.step, player.back):
                move()
                places.append(player.captions.index(player.caption))
            player.play()
            player.pause()
            seen[name] = [len(player.captions), places]
    return seen


if __name__ == "__main__":
    sections = {"signatures": signatures(), **{name: plain(run()) for name, run in PARTS.items()}}
    lines = (f"{json.dumps(name)}: {json.dumps(seen)}" for name, seen in sections.items())
    ANSWERS.write_text("{\n" + ",\n".join(lines) + "\n}\n", encoding="utf-8")

"""Rebuild the files in data/. Run from the checkout:

    python -m scripts.build_data                  # all but us-flights and the coastlines
    npm pack vega-datasets@3.3.1 world-atlas@2.0.2
    python -m scripts.build_data --vega vega-datasets-3.3.1.tgz --atlas world-atlas-2.0.2.tgz

teaching.csv has no source but itself.
"""

import argparse
import io
import json
import tarfile
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

from scripts import campus

DATA = Path(__file__).resolve().parents[1] / "data"
ENDS = ["source", "target"]


def write(name: str, edges: pd.DataFrame, nodes: pd.DataFrame | None = None) -> None:
    edges.to_csv(DATA / f"{name}.csv", index=False, lineterminator="\n")
    if nodes is not None:
        nodes.to_csv(DATA / f"{name}-nodes.csv", index=False, lineterminator="\n")


def packed_file(package: Path, name: str) -> io.BytesIO:
    with tarfile.open(package) as archive:
        member = archive.extractfile(f"package/{name}")
        assert member is not None
        return io.BytesIO(member.read())


def build_campus() -> None:
    edges, nodes = campus.generate()
    write("campus", edges, nodes.assign(interests=nodes["interests"].map(json.dumps)))


def build_classics() -> None:
    karate = nx.karate_club_graph()
    clubs = pd.DataFrame(karate.nodes(data="club"), columns=["id", "club"])
    write("karate", pd.DataFrame(karate.edges, columns=ENDS), clubs)
    meetings = nx.les_miserables_graph().edges(data="weight")
    ties = sorted([*sorted(pair), weight] for *pair, weight in meetings)
    write("les-miserables", pd.DataFrame(ties, columns=[*ENDS, "weight"]))
    davis = nx.davis_southern_women_graph()
    attended = [(woman, event) for woman in davis.graph["top"] for event in davis[woman]]
    write("southern-women", pd.DataFrame(attended, columns=["woman", "event"]))


def build_flights(vega: Path) -> None:
    routes = pd.read_csv(packed_file(vega, "data/flights-airport.csv"))
    airports = pd.read_csv(packed_file(vega, "data/airports.csv"), index_col="iata")
    pairs = pd.DataFrame(np.sort(routes[["origin", "destination"]].to_numpy()), columns=ENDS)
    ties = pairs.assign(weight=routes["count"]).groupby(ENDS, as_index=False).sum()
    flights = routes.melt("count", value_name="id").groupby("id")["count"].sum()
    nodes = airports.loc[flights.index, ["name", "city", "state", "latitude", "longitude"]]
    nodes = nodes.rename(columns={"latitude": "lat", "longitude": "lon"}).round(4)
    nodes = nodes.assign(flights=flights).rename_axis("id").reset_index()
    write("us-flights", ties, nodes)


def build_coastlines(atlas: Path) -> None:
    """Rings of land and lines of borders, as steps of a hundredth of a degree, which pack well."""
    topology = json.load(packed_file(atlas, "countries-50m.json"))
    scale, shift = topology["transform"]["scale"], topology["transform"]["translate"]
    arcs = [np.cumsum(arc, axis=0) * scale + shift for arc in topology["arcs"]]

    def rings_of(name: str) -> list[list[int]]:
        return [
            ring
            for shape in topology["objects"][name]["geometries"]
            for polygon in (shape["arcs"] if shape["type"] == "MultiPolygon" else [shape["arcs"]])
            for ring in polygon
        ]

    coasts = [
        np.concatenate([arcs[arc] if arc >= 0 else arcs[~arc][::-1] for arc in ring])
        for ring in rings_of("land")
    ]
    uses = Counter(max(arc, ~arc) for ring in rings_of("countries") for arc in ring)
    borders = [arcs[arc] for arc, countries in sorted(uses.items()) if countries > 1]
    arrays = {}
    for name, lines in {"coasts": coasts, "borders": borders}.items():
        points = np.rint(np.concatenate(lines) * 100).astype(np.int32)
        arrays[f"{name}_steps"] = np.diff(points, axis=0, prepend=0).T.astype(np.int32, order="C")
        arrays[f"{name}_ends"] = np.cumsum([len(line) for line in lines], dtype=np.int32)
    np.savez_compressed(DATA / "coastlines.npz", **arrays)


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--vega", type=Path, help="the vega-datasets package, for us-flights")
    parser.add_argument("--atlas", type=Path, help="the world-atlas package, for the coastlines")
    arguments = parser.parse_args()
    build_campus()
    build_classics()
    if arguments.vega:
        build_flights(arguments.vega)
    if arguments.atlas:
        build_coastlines(arguments.atlas)


if __name__ == "__main__":
    main()

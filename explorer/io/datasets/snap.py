"""The graphs of the Stanford Network Analysis Project (SNAP) that the papers use.

No checksums are known, so an edge file is checked by its counts of vertices and edges.
"""

from functools import partial
from pathlib import Path
from typing import NamedTuple

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.datasets.cache import Remote, fetch
from explorer.io.datasets.checkins import home_locations
from explorer.io.datasets.download import Monitor
from explorer.words import counted

_HOME = "https://snap.stanford.edu/data"


class SnapGraph(NamedTuple):
    title: str
    page: str
    vertices: int
    edges: int
    """Tied pairs, as in `Graph.m`. For a directed graph SNAP's own figure is `arcs`."""
    edge_file: Remote
    checkin_file: Remote | None = None
    arcs: int | None = None

    @property
    def group(self) -> str:
        return "SNAP"

    @property
    def source(self) -> str:
        return f"{_HOME}/{self.page}.html"

    @property
    def terms(self) -> str:
        return "No licence stated; SNAP asks to be cited"

    @property
    def files(self) -> tuple[Remote, ...]:
        return tuple(filter(None, (self.edge_file, self.checkin_file)))

    def load(self, monitor: Monitor) -> Graph:
        graph = fetch(self.edge_file, self._read_and_count, monitor)
        if self.checkin_file is None:
            return graph
        report = partial(monitor.report, None, "Finding where each user checks in most")
        homes = fetch(self.checkin_file, partial(home_locations, on_chunk=report), monitor)
        table = homes.reindex(graph.table.index)
        unplaced = counted(int(table["lat"].isna().sum()), "user")
        note = (
            "lat and lon are where each user checked in most often; "
            f"{unplaced} never checked in at a known position."
        )
        return graph.replace(table=table, notes=[*graph.notes, note])

    def _read_and_count(self, path: Path) -> Graph:
        from explorer.io.read import read_graph

        graph = read_graph(path, directed=self.arcs is not None, two_mode=False)
        counts = [("vertices", graph.n, self.vertices), ("edges", graph.m, self.edges)]
        if self.arcs is not None:
            counts.append(("arcs", len(graph.ends(arcs=True)[0]), self.arcs))
        for what, found, wanted in counts:
            if found != wanted:
                raise InputError(
                    f"It has {found:,} {what}, and the published graph has {wanted:,}."
                )
        # The counts vouch for the reader's guesses, so its notes on them would only be noise.
        notes = [f"SNAP's {self.page}, with the published counts of vertices and edges."]
        return graph.replace(notes=notes + [n for n in graph.notes if n.startswith("Dropped")])


def _community_file(name: str, megabytes: float) -> Remote:
    return Remote(_HOME, f"bigdata/communities/com-{name}.ungraph.txt.gz", megabytes)


SNAP = {
    "facebook": SnapGraph(
        "Facebook friendships", "ego-Facebook", 4_039, 88_234,
        Remote(_HOME, "facebook_combined.txt.gz", 0.2),
    ),
    "brightkite": SnapGraph(
        "Brightkite friendships, with locations", "loc-Brightkite", 58_228, 214_078,
        Remote(_HOME, "loc-brightkite_edges.txt.gz", 1.4),
        Remote(_HOME, "loc-brightkite_totalCheckins.txt.gz", 60),
    ),
    "gowalla": SnapGraph(
        "Gowalla friendships, with locations", "loc-Gowalla", 196_591, 950_327,
        Remote(_HOME, "loc-gowalla_edges.txt.gz", 6),
        Remote(_HOME, "loc-gowalla_totalCheckins.txt.gz", 106),
    ),
    "enron": SnapGraph(
        "Enron e-mail contacts", "email-Enron", 36_692, 183_831,
        Remote(_HOME, "email-Enron.txt.gz", 1.1),
    ),
    "epinions": SnapGraph(
        "Epinions trust (directed)", "soc-Epinions1", 75_879, 405_740,
        Remote(_HOME, "soc-Epinions1.txt.gz", 1.6), arcs=508_837,
    ),
    "wiki-vote": SnapGraph(
        "Wikipedia votes (directed)", "wiki-Vote", 7_115, 100_762,
        Remote(_HOME, "wiki-Vote.txt.gz", 0.3), arcs=103_689,
    ),
    "dblp": SnapGraph(
        "DBLP co-authors", "com-DBLP", 317_080, 1_049_866, _community_file("dblp", 4.1),
    ),
    "amazon": SnapGraph(
        "Amazon co-purchases", "com-Amazon", 334_863, 925_872, _community_file("amazon", 5),
    ),
    "youtube": SnapGraph(
        "YouTube friendships", "com-Youtube", 1_134_890, 2_987_624, _community_file("youtube", 11),
    ),
    "livejournal": SnapGraph(
        "LiveJournal friendships", "com-LiveJournal", 3_997_962, 34_681_189,
        _community_file("lj", 124),
    ),
    "orkut": SnapGraph(
        "Orkut friendships", "com-Orkut", 3_072_441, 117_185_083, _community_file("orkut", 447),
    ),
}  # fmt: skip

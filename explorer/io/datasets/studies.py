"""The small real networks of the case studies, each at a fixed commit of its publisher's.

Their checksums are known, and so their layout is: nothing is guessed in reading them.
"""

import gzip
import json
from collections.abc import Callable
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import pandas as pd

from explorer.graph import Graph
from explorer.io.datasets.cache import Remote, fetch
from explorer.io.datasets.download import Monitor

_HOME = "https://raw.githubusercontent.com"
_SOCIOPATTERNS = "SocioPatterns/sociopatterns/c92d75db116825459a0428811422a9ce39acdc1e/assets/data"
_FEATHER = (
    "benedekrozemberczki/FEATHER/045db7963fb367eb9aed6439ceea96320e8ac7cc/new_node_level_dataset"
)
_BEVERIDGE = "mathbeveridge/asoiaf/4003f7928ee65da712e9db44b3df860375d958e5/data"


class StudyGraph(NamedTuple):
    title: str
    vertices: int
    edges: int
    source: str
    terms: str
    note: str
    build: Callable[..., Graph]
    """Takes the content of each of the files, as an open binary file."""
    files: tuple[Remote, ...]

    @property
    def group(self) -> str:
        return "Case study"

    def load(self, monitor: Monitor) -> Graph:
        graph = self.build(*(fetch(file, _unpacked, monitor) for file in self.files))
        return graph.replace(notes=[self.note, f"Source: {self.source}. Terms: {self.terms}."])


def _unpacked(path: Path) -> BytesIO:
    content = path.read_bytes()
    return BytesIO(gzip.decompress(content) if content.startswith(b"\x1f\x8b") else content)


def _workplace(contacts: BytesIO, departments: BytesIO) -> Graph:
    log = pd.read_csv(contacts, sep=" ", names=["time", "source", "target"])
    staff = pd.read_csv(departments, sep="\t", names=["id", "department"], index_col="id")
    return Graph.from_edges(log, staff, columns=("source", "target"), time="time", two_mode=False)


def _twitch(ties: BytesIO, keywords: BytesIO, accounts: BytesIO) -> Graph:
    # The column "id" is left behind, as it looks like the number of a real account.
    users = pd.read_csv(accounts, index_col="new_id").drop(columns="id")
    words = json.load(keywords)
    users["keywords"] = [list(map(str, sorted(set(words[str(user)])))) for user in users.index]
    return Graph.from_edges(pd.read_csv(ties), users, two_mode=False)


def _asoiaf(ties: BytesIO, characters: BytesIO) -> Graph:
    names = pd.read_csv(characters, index_col="Id").rename(columns={"Label": "name"})
    edges = pd.read_csv(ties, usecols=["Source", "Target", "weight"])
    return Graph.from_edges(edges, names, weight="weight", two_mode=False).named("characters")


STUDIES = {
    "workplace": StudyGraph(
        "Workplace contacts, over two weeks", 232, 4_274,
        "SocioPatterns; Génois and Barrat, EPJ Data Science 7, 11 (2018)", "CC0",
        "Face-to-face contacts in a French office building in 2015. A tie's weight counts spells "
        "of 20 seconds, and times are in seconds. 15 of the 232 people have no recorded contact.",
        _workplace,
        (
            Remote(_HOME, f"{_SOCIOPATTERNS}/workplace_InVS15_tij.dat.gz", 0.24, (
                "339eb090d506d750f38a2c1ac6aca76c00c55b462f9dea325933d8b7bc260871",
                "3af85e26029092f525986cb6570fae2627112a97f22c1bd1e9c5c33646f8ae44",
            )),
            Remote(_HOME, f"{_SOCIOPATTERNS}/workplace_InVS15_metadata.txt", 0.002, (
                "e78d9f582975d28f1d151dbb77d7f4479de143d29c372c95c83941d41d0d8b45",
            )),
        ),
    ),
    "twitch-tw": StudyGraph(
        "Twitch users, with keywords", 2_772, 63_462,
        "Benedek Rozemberczki, github.com/benedekrozemberczki/FEATHER",
        "The repository is MIT; the data has no statement of its own",
        "Ties among Twitch users. The keywords are numbers, whose meanings are not published.",
        _twitch,
        (
            Remote(_HOME, f"{_FEATHER}/edges/ZHTW_edges.csv", 0.58, (
                "47c986023f1f434f76026ddfb3ab544be24849011400c99402083d06d3dfa017",
            )),
            Remote(_HOME, f"{_FEATHER}/features/ZHTW.json", 0.31, (
                "9508cc55f4b891018f278df4cec40d622aba2b04c1bca9451fd9e8ce11321c7b",
            )),
            Remote(_HOME, f"{_FEATHER}/target/ZHTW_target.csv", 0.1, (
                "65b75f23be40140d2e326813c3f81419f1a94aa1091acfc0279f0403be8165f7",
            )),
        ),
    ),
    "asoiaf": StudyGraph(
        "A Song of Ice and Fire", 796, 2_823,
        "Andrew Beveridge, github.com/mathbeveridge/asoiaf", "CC BY-NC-SA 4.0",
        "Characters of the novels. A tie's weight counts how often the two are named together.",
        _asoiaf,
        (
            Remote(_HOME, f"{_BEVERIDGE}/asoiaf-all-edges.csv", 0.12, (
                "838d9530245bc3cc1bdccc5ca45db55167c6ebfb450264f5735087f1617761a9",
            )),
            Remote(_HOME, f"{_BEVERIDGE}/asoiaf-all-nodes.csv", 0.02, (
                "b0b63d1954f52a9bd5f61134252209278726e1233af0b554b0f8ea3acf465404",
            )),
        ),
    ),
}  # fmt: skip

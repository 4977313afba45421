"""The public graphs and their right answers, which live beside the checkout in ../shared."""

import json
import shutil
from functools import cache
from pathlib import Path

import pytest

import explorer as ex
from explorer.io.datasets import DOWNLOADS

SHARED = Path(__file__).resolve().parents[3] / "shared"
_EXPECTED = SHARED / "expected.json"
EXPECTED = json.loads(_EXPECTED.read_text(encoding="utf-8")) if _EXPECTED.exists() else {}
_ABSENT = "the public graphs in ../shared are absent"

needs_shared = pytest.mark.skipif(not EXPECTED, reason=_ABSENT)


def expected_rows(section, *functions):
    """Rows of expected.json as test parameters, or one skipped parameter without the file."""
    if not EXPECTED:
        return [pytest.param(None, marks=needs_shared)]
    return [
        pytest.param(row, id="-".join(str(v) for v in row.values() if not isinstance(v, list)))
        for row in EXPECTED[section]
        if not functions or row["function"] in functions
    ]


def graph_path(name):
    if not EXPECTED:
        pytest.skip(_ABSENT)
    return SHARED / "data" / "graphs" / EXPECTED["graphs"][name]["file"]


@cache
def public_graph(name, directed=False):
    return ex.read_graph(graph_path(name), directed=directed)


def published_path(file):
    """Where ../shared has its copy of a file of the download catalogue."""
    if not EXPECTED:
        pytest.skip(_ABSENT)
    return next((SHARED / "data").glob(f"*/{file.name}"))


def fill_cache(folder, names=("workplace", "twitch-tw", "asoiaf", "facebook")):
    """Put data sets in ``folder``, for COHESION_EXPLORER_DATA to name, and return it."""
    Path(folder).mkdir(parents=True, exist_ok=True)
    for name in names:
        for file in DOWNLOADS[name].files:
            shutil.copyfile(published_path(file), Path(folder) / file.name)
    return folder

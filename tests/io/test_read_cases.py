"""Small files that are easy to misread, each written after a public file of its kind.

A case holds if the graph has its counts, or if a warning or an error matches ``or_warns``.
"""

import json
import re
from pathlib import Path

import pytest

from tests.support.reading import outcome

FOLDER = Path(__file__).parent / "cases"
CASES = json.loads((FOLDER / "cases.json").read_text())


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["file"])
def test_a_case_is_read_right_or_says_why_not(case):
    options = {k: FOLDER / v if k == "nodes" else v for k, v in case["options"].items()}
    graph, complaints = outcome(FOLDER / case["file"], **options)
    if graph is not None and [graph.n, graph.m] == case["counts"]:
        assert case.get("has_label", graph.labels[0]) in graph.labels
        assert set(case.get("has_columns", ())) <= set(graph.nodes)
    else:
        assert case["or_warns"] and re.search(case["or_warns"], "\n".join(complaints))

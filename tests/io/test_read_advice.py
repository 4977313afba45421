"""The advice in a warning or an error works when it is followed."""

import ast
import re

import pytest

from explorer.io.options import EDGE_OPTIONS
from tests.io.test_read_cases import CASES, FOLDER
from tests.support.misleading import MISLEADING
from tests.support.reading import file, outcome

ADVICE = re.compile(rf"\b({'|'.join(EDGE_OPTIONS)})=('[^']*'|\(\d+, \d+\)|True|False|\d+)")


@pytest.mark.parametrize("name", MISLEADING)
def test_the_advice_that_fits_gives_the_graph_without_a_warning(name):
    content, advice, size = MISLEADING[name]
    assert advice in "\n".join(outcome(file(content))[1])
    option, value = ADVICE.fullmatch(advice).groups()
    graph, complaints = outcome(file(content), **{option: ast.literal_eval(value)})
    assert complaints == [] and (graph.n, graph.m) == size


def test_every_option_that_is_advised_ends_its_complaint_and_gives_a_graph():
    contents = [(FOLDER / case["file"]).read_bytes() for case in CASES]
    contents += [content for content, _, _ in MISLEADING.values()]
    followed = 0
    for content in contents:
        for complaint in outcome(file(content))[1]:
            for option, value in ADVICE.findall(complaint):
                graph, after = outcome(file(content), **{option: ast.literal_eval(value)})
                assert complaint not in after, (content, option)
                assert graph is not None, (content, option, after)
                followed += 1
    assert followed > 40


@pytest.mark.parametrize("name", ["gephi_nodes.csv", "gephi_id_label.csv"])
def test_what_is_called_a_vertex_table_can_be_passed_as_one(name):
    assert "nodes=" in outcome(FOLDER / name)[1][0]
    graph, complaints = outcome([(0, 1), (1, 2)], nodes=FOLDER / name)
    assert graph.nodes.Label[1] == "Pbx" and complaints == []

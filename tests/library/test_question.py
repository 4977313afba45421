import json
import math
import pickle

import numpy as np
import pandas as pd
import pytest

import explorer as ex
from explorer.analysis.arguments import Where
from explorer.analysis.question import Question

AGES = pd.DataFrame({"age": [20, 21, 24, 26, 27]}, index=[1, 2, 3, "3", "x"])
G = ex.Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, "3"), ("3", "x")], AGES)


@pytest.mark.parametrize(
    "value",
    [
        None,
        np.int64(3),
        math.inf,
        "it's",
        [(1, "2"), ("a", 3)],
        {3: 1.5, "3": math.inf, "type": 2},
        pd.Series([1, 2], index=[7, 8]),
        pd.Timestamp("2024-03-01 12:30"),
        ex.Haversine("lat", "lon", zero_is_missing=False),
        ex.Cosine(0, "y"),
        Where("team", ["a", 1]),
        Where("age", low=3),
    ],
    ids=repr,
)
def test_any_argument_survives_strict_json_and_pickle(value):
    question = Question("k_core", k=value).after([Question("filter", start=value)])
    copy = Question.from_json(json.loads(json.dumps(question.to_json(), allow_nan=False)))
    assert copy == question == pickle.loads(pickle.dumps(question))
    assert hash(copy) == hash(question) and copy.to_python() == question.to_python()
    assert copy != question.replace(k="another")


def test_a_question_does_not_change_with_what_it_was_made_from():
    anchors = ["x"]
    question = Question("k_core", k=2, anchors=anchors)
    anchors.clear()
    question["anchors"].clear()
    assert question.ask(G, cancel=None).labels == [1, 2, 3, "3", "x"]


@pytest.mark.parametrize(
    "question",
    [
        Question("anchored_core", k=2, b=1, costs=dict.fromkeys(G.labels, 1), time_limit=math.inf),
        Question("maximum_kr_core", k=1, r=4, sim=ex.Euclidean("age"), time_limit=math.inf),
        Question("minimum_core", k=2, query=1, c=1.0, time_limit=math.inf),
    ],
    ids=lambda question: question.function,
)
def test_a_result_knows_its_question_and_its_line_of_python_asks_it(question):
    result = question.ask(G)
    assert result.question == question
    assert eval(result.python_call(), {"ex": ex, "g": G}).question == question


@pytest.mark.parametrize(
    ("function", "arguments", "words"),
    [
        ("read_graph", {}, "no analysis"),
        ("sweep", {}, "no analysis"),
        ("k_core", {"kk": 1}, "It has 'k', "),
        ("k_core", {}, "needs a value for k"),
        ("k_core", {"k": {"type": "Explorer"}}, "type must be one of"),
        ("k_core", {"k": {"type": "mapping", "items": 3}}, "no valid mapping"),
        ("k_core", [], "needs a function and its arguments"),
    ],
)
def test_json_can_ask_for_nothing_but_an_analysis(function, arguments, words):
    with pytest.raises(ex.InputError, match=words):
        Question.from_json({"function": function, "arguments": arguments}).ask(G)

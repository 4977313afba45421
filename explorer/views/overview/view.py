"""The views of a graph by itself, and of its core or truss."""

from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.cores import core_array
from explorer.analysis.question import Question
from explorer.graph import Graph
from explorer.views.overview.shells import shells_of, shells_scene
from explorer.views.registry import Charts, View, make_view, roles_of


@make_view.register
def graph_view(graph: Graph, cancel: Any) -> View:
    return overview_view(graph, Question("k_core", k=1), cancel)


def overview_view(graph: Graph, question: Question, cancel: Any) -> View:
    shells, k = shells_of(graph, question.function.removeprefix("k_")), question["k"]

    def charts(_group: Any) -> Charts:
        return {"depths": lambda axes: axes.hist(shells.depth)}

    return View(
        graph,
        "Overview",
        "",
        "",
        lambda: shells_scene(shells, k, question.ask(graph)),
        charts,
        lambda: pd.DataFrame({"vertex": graph.names.values, "core_number": core_array(graph)}),
        lambda: roles_of(graph, core=np.flatnonzero(shells.depth >= k)),
    )

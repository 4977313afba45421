"""What an export is made from, whether that is a result or a panel's screen."""

import inspect
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
from matplotlib.figure import Figure

import explorer
from explorer.analysis.budget.what_if import WhatIf
from explorer.analysis.result import Result
from explorer.graph import Graph
from explorer.views.dispatch import figure_of, scene_of
from explorer.views.export.roles import roles_in
from explorer.views.scene import Scene


@dataclass(frozen=True)
class Subject:
    """The parts that take work are functions, as each format needs only some of them."""

    title: str
    sentence: str
    code: str
    graph: Graph
    parameters: Mapping[str, Any]
    figures: Mapping[str, Any]
    stats: Mapping[str, Any]
    table: Callable[[], pd.DataFrame]
    roles: Callable[[], pd.DataFrame]
    scene: Callable[[], Scene]
    charts: Callable[[], Sequence[Figure]]


def subject_of(result: Result) -> Subject:
    return Subject(
        title=result.function.replace("_", " ").replace("kr ", "(k,r)-").capitalize(),
        sentence=result.summary,
        code=result.python_call(),
        graph=result.graph,
        parameters=_parameters_of(result),
        figures={**result.key_figures(), "status": result.status},
        stats=result.stats,
        table=result.to_frame,
        roles=lambda: roles_in(result),
        scene=lambda: scene_of(result),
        charts=lambda: [figure_of(result)],
    )


def _parameters_of(result: Result) -> dict[str, Any]:
    """With the defaults, as a reader of a report cannot know that no method means greedy."""
    if isinstance(result, WhatIf):
        return {"k": result.model.k, **result.model.options(), "picked by hand": result.picks}
    arguments = inspect.signature(getattr(explorer, result.function)).parameters.values()
    defaults = {a.name: a.default for a in arguments if isinstance(a.default, str | int | float)}
    return {**result.parameters, **defaults} | result.parameters

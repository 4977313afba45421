"""All that can be shown of a result. Each kind registers a function that makes its view."""

import inspect
from collections.abc import Callable, Hashable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial, singledispatch
from importlib import import_module
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.doubt.defaults import second_sentence
from explorer.analysis.result import Result
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.rules import Rule
from explorer.views.scene import Scene

_BUILT_IN = ("budget", "communities", "doubt", "overview", "smallest")

Charts = Mapping[str, Callable[[Any], object]]
"""By name: functions that compute a chart and draw it onto axes."""
ABOUT_THE_METHOD = ("pruning", "progress", "bounds")
"""The charts that tell how the answer was found. The first of the others is the main chart."""


@dataclass(frozen=True)
class View:
    """The parts that take work are functions, as each use needs only some of them."""

    graph: Graph
    title: str
    sentence: str
    model: str
    """The model in two plain sentences."""
    scene: Callable[[], Scene]
    charts: Callable[[Hashable], Charts]
    """Takes the column to count groups by, or None."""
    table: Callable[[], pd.DataFrame]
    """The whole answer, never shortened. Its column ``vertex``, if it has one, holds labels."""
    roles: Callable[[], pd.DataFrame]
    """A row for each vertex of the graph: ``role``, as in the palette, and what else is known."""
    highlights: Callable[[], Sequence[tuple[str, str]]] = tuple
    """Whom or what the answer names, each with a few words, under ``heading``."""
    heading: str = ""
    advice: str = ""
    """The part of ``sentence`` that only a programmer can follow, which a report leaves out."""
    about_charts: str = ""
    limits: str = ""
    """How far the answer is proved."""
    caveat: Callable[[], str] = str
    """How far it holds if the data is a little wrong."""
    code: str = ""
    facts: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    """For a report's appendix, by heading."""


@singledispatch
def make_view(result: Any, cancel: Any) -> View:
    """Register with ``@make_view.register``. ``cancel`` is for the work behind the charts."""
    raise TypeError(f"No view is registered for {type(result).__name__}.")


def view_of(result: Any, cancel: Any = None) -> View:
    for package in _BUILT_IN:
        import_module(f"explorer.views.{package}.view")
    return make_view(result, cancel)


def result_view(result: Result, cancel: Any = None, **parts: Any) -> View:
    """A view with the parts that every `Result` has, and ``parts`` beside or in place of them."""
    asked = result.question.arguments
    facts = {
        "Parameters": asked | _defaults(result) | asked,
        "Answer": {**result.key_figures(), "status": result.status},
        "Work done": result.stats,
    }
    usual = {"sentence": result.summary, "code": result.python_call(), "table": result.to_frame}
    caveat = partial(second_sentence, result, cancel)
    return View(result.graph, **{**usual, "facts": facts, "caveat": caveat, **parts})


def _defaults(result: Result) -> dict[str, Any]:
    """A reader of a report cannot know that no method means greedy."""
    try:
        arguments = inspect.signature(result.question.callable).parameters.values()
    except InputError:  # A rule of one's own has no public function.
        return {}
    return {a.name: a.default for a in arguments if isinstance(a.default, str | int | float)}


def roles_of(graph: Graph, **holders: np.ndarray) -> pd.DataFrame:
    """Each role with the vertices that have it. Later roles win, and the rest are "outside"."""
    roles = np.full(graph.n, "outside", object)
    for role, vertices in holders.items():
        roles[vertices] = role
    return pd.DataFrame({"role": roles})


def own_ks(rule: Rule) -> dict[str, np.ndarray]:
    """The column ``k`` for a file, if each vertex has its own."""
    return {} if rule.own_ks is None else {"k": rule.own_ks}

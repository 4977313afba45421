"""A question: one of the public functions and its arguments, as a value.

A tab's state, a line of Python, a sweep, a saved study and the batch command all use this one form.
"""

from __future__ import annotations

import inspect
from collections.abc import Callable, Iterable, Mapping
from typing import Any

import explorer
from explorer.analysis.arguments import Where, from_json, frozen, thawed, to_json, to_python
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.words import listed

GRAPH_METHODS = ("filter", "project")
"""The methods of `Graph` that a question may use as steps."""


class Question:
    """A function's name and its arguments after the graph. It is immutable and hashable.

    It holds labels and no graph, so it can be asked of any graph that has those labels. ``steps``
    are questions too: the methods of `Graph` that turn the user's graph into the one analysed.

    >>> question = Question("k_core", k=2).after([Question("filter", min_weight=3)])
    >>> question.to_python()
    'ex.k_core(g.filter(min_weight=3), k=2)'
    >>> Question.from_json(question.to_json()) == question
    True
    """

    __slots__ = ("_arguments", "_function", "_steps")

    def __init__(self, function: str, /, **arguments: Any) -> None:
        self._function = function
        self._arguments = {name: frozen(value) for name, value in arguments.items()}
        self._steps: tuple[Question, ...] = ()

    @property
    def function(self) -> str:
        return self._function

    @property
    def arguments(self) -> dict[str, Any]:
        """A copy, in plain lists and dicts."""
        return {name: thawed(value) for name, value in self._arguments.items()}

    @property
    def steps(self) -> tuple[Question, ...]:
        return self._steps

    @property
    def callable(self) -> Callable[..., Any]:
        """The function itself. It must be an analysis, so a saved question runs nothing else."""
        if self.function in GRAPH_METHODS:
            return getattr(Graph, self.function)
        found = getattr(explorer, self.function, None) if self.function != "sweep" else None
        if found is None or not inspect.isfunction(found) or ".analysis." not in found.__module__:
            raise InputError(f"There is no analysis called {self.function!r:.60}.")
        return found

    def __getitem__(self, name: str) -> Any:
        return thawed(self._arguments[name])

    def get(self, name: str, default: Any = None) -> Any:
        return self[name] if name in self._arguments else default

    def replace(self, **changes: Any) -> Question:
        return Question(self.function, **self._arguments | changes).after(self.steps)

    def without(self, *names: str) -> Question:
        kept = {name: value for name, value in self._arguments.items() if name not in names}
        return Question(self.function, **kept).after(self.steps)

    def without_defaults(self) -> Question:
        """The same question in its shortest form."""
        usual = {name: frozen(p.default) for name, p in self._parameters().items()}
        return self.without(*(n for n, v in self._arguments.items() if usual.get(n, ...) == v))

    def after(self, steps: Iterable[Question]) -> Question:
        """The same question about the graph that these steps make."""
        question = Question(self.function, **self._arguments)
        question._steps = tuple(steps)
        return question

    def takes(self, name: str) -> bool:
        return name in self._parameters()

    def ask(self, g: Graph, **more: Any) -> Any:
        """Apply the steps to ``g`` and call the function, with ``more`` arguments.

        ``progress`` and ``cancel`` are passed on only to a function that takes them.
        """
        for step in self.steps:
            g = step.ask(g)
        if unknown := [name for name in self._arguments if not self.takes(name)]:
            raise InputError(
                f"{self.function} has no argument {listed(unknown)}. "
                f"It has {listed(self._parameters(), 20)}."
            )
        arguments = {
            name: value.mask(g) if isinstance(value, Where) else value
            for name, value in (self.arguments | more).items()
            if name not in ("progress", "cancel") or self.takes(name)
        }
        for name, parameter in self._parameters().items():
            if parameter.default is parameter.empty and name not in arguments:
                raise InputError(f"{self.function} needs a value for {name}.")
        return self.callable(g, **arguments)

    def to_python(self, graph: str = "g") -> str:
        """The line of Python that asks this of the variable ``graph``, after importing ``ex``."""
        for step in self.steps:
            graph = step.to_python(graph)
        written = [f"{name}={to_python(value, graph)}" for name, value in self.arguments.items()]
        if self.function in GRAPH_METHODS:
            return f"{graph}.{self.function}({', '.join(written)})"
        return f"ex.{self.function}({', '.join([graph, *written])})"

    def to_json(self) -> dict[str, Any]:
        """A dict that strict JSON can hold."""
        arguments = {name: to_json(value) for name, value in self.arguments.items()}
        steps = {"steps": [step.to_json() for step in self.steps]} if self.steps else {}
        return {"function": self.function, "arguments": arguments, **steps}

    @classmethod
    def from_json(cls, data: Any) -> Question:
        """The reverse of `to_json`. Anything else raises `InputError`."""
        match data:
            case {"function": str(function), "arguments": dict(arguments)} if isinstance(
                steps := data.get("steps", []), list
            ):
                question = cls(function, **{name: from_json(v) for name, v in arguments.items()})
                return question.after(map(cls.from_json, steps))
        raise InputError(f"A question needs a function and its arguments, not {data!r:.60}.")

    def _parameters(self) -> Mapping[str, inspect.Parameter]:
        return dict(list(inspect.signature(self.callable).parameters.items())[1:])

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Question) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash(self._key())

    def _key(self) -> tuple[object, ...]:
        return self.function, frozenset(self._arguments.items()), self.steps

    def __repr__(self) -> str:
        return f"<Question: {self.to_python():.200}>"


def steps_to_json(steps: Iterable[Question]) -> list[dict[str, Any]]:
    """Such as ``[{"filter": {"min_weight": 3}}, {"project": {"side": "user"}}]``."""
    return [{step.function: step.to_json()["arguments"]} for step in steps]


def steps_from_json(data: Any) -> tuple[Question, ...]:
    """The reverse of `steps_to_json`. A lone dict holds the arguments of one filter."""
    if isinstance(data, dict):
        data = [{"filter": data}] if data else []
    steps = []
    for step in data if isinstance(data, list | tuple) else [data] * (data is not None):
        if not isinstance(step, dict) or len(step) != 1 or not step.keys() <= {*GRAPH_METHODS}:
            raise InputError(
                "ties must be the arguments of Graph.filter, such as {'min_weight': 2}, or a list "
                f"of steps, such as [{{'project': {{'side': 'user'}}}}]; not {step!r:.60}."
            )
        [(function, arguments)] = step.items()
        steps.append(Question.from_json({"function": function, "arguments": arguments}))
    return tuple(steps)

"""Settings that have no widget of their own."""

import math
from collections.abc import Callable, Iterable
from typing import Any

import traitlets

from explorer.checks import check_number
from explorer.graph import Graph


class Value(traitlets.HasTraits):
    """``check(name, value)`` returns the value or raises `InputError`. None always passes."""

    value: Any = traitlets.Any(None)

    def __init__(self, check: Callable[[str, Any], Any]) -> None:
        super().__init__()
        self._check = check

    def assign(self, name: str, value: Any) -> None:
        self.value = None if value is None else self._check(name, value)


class People(traitlets.HasTraits):
    """A list of distinct labels of ``graph`` in the order given, or None."""

    value: Any = traitlets.Any(None)
    graph: Any = None

    def set_graph(self, graph: Graph | None) -> None:
        self.value, self.graph = None, graph

    def assign(self, name: str, value: Any) -> None:
        if value is not None:
            names = self.graph.names
            value = names.of([*dict.fromkeys(names.vertex(one, name) for one in _several(value))])
        self.value = value

    def surviving(self, value: Any) -> Any:
        """Those of the labels that the graph has."""
        if value is None:
            return None
        kept = [label for label in _several(value) if self.graph.names.find(label) is not None]
        return value if len(kept) == len(_several(value)) else kept or None

    @property
    def vertices(self) -> list[int]:
        return [self.graph.names.find(label) for label in self.value or ()]


def check_time_limit(name: str, value: Any) -> float:
    return value if value == math.inf else check_number(name, value)


def _several(value: Any) -> list[Any]:
    return list(value) if isinstance(value, Iterable) and not isinstance(value, str) else [value]

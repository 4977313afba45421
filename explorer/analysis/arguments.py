"""The values that a question's arguments may have: frozen, as JSON, and as Python source.

They are None, booleans, numbers, text, times, lists, mappings by label, and the objects named in
`_PUBLIC_TYPES`. What JSON has no form for is a dict with the key "type".
"""

import dataclasses
import datetime
import math
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
import pandas as pd

import explorer
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.sides import SIDE
from explorer.words import listed

_PUBLIC_TYPES = ("Haversine", "Euclidean", "Jaccard", "WeightedJaccard", "Cosine", "Doubt")
"""Each is a frozen dataclass, or has ``constructor_arguments()``. JSON can make no other object."""


@dataclasses.dataclass(frozen=True)
class Where:
    """The vertices whose ``column`` holds one of ``values``, or else lies in a closed range.

    ``spared`` is a side of a two-mode graph that the column does not describe, and that all stays.
    """

    column: Any
    values: tuple[Any, ...] | None = None
    low: float = -math.inf
    high: float = math.inf
    spared: str | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "values", frozen(self.values))

    def mask(self, graph: Graph) -> pd.Series:
        if self.spared is not None:
            own = dataclasses.replace(self, spared=None)
            return own.mask(graph) | Where(SIDE, (self.spared,)).mask(graph)
        if self.column not in graph.table.columns:
            raise InputError(f"The vertex table has no column {self.column!r:.60}.")
        cells = graph.table[self.column]
        if self.values is not None:
            return cells.isin(self.values)
        if cells.dtype.kind not in "iuf":
            raise InputError(f"The column {self.column!r:.60} does not hold numbers.")
        return cells.between(self.low, self.high)

    def to_python(self, graph: str) -> str:
        if self.spared is not None:
            own = dataclasses.replace(self, spared=None)
            return f"{own.to_python(graph)} | ({graph}.nodes[{SIDE!r}] == {self.spared!r})"
        cells = f"{graph}.nodes[{self.column!r}]"
        if self.values is not None:
            return f"{cells}.isin({to_python(list(self.values))})"
        return f"{cells}.between({to_python(self.low)}, {to_python(self.high)})"


class _Items(tuple[tuple[Any, Any], ...]):
    """A frozen mapping."""


def frozen(value: Any) -> Any:
    """A hashable copy in plain Python types. A Series counts as a mapping."""
    if isinstance(value, _Items | str | bytes):
        return value.item() if isinstance(value, np.generic) else value
    if isinstance(value, datetime.date | np.datetime64):
        return pd.Timestamp(value)
    if isinstance(value, np.generic):
        return value.item()
    if isinstance(value, Mapping | pd.Series):
        return _Items((frozen(key), frozen(item)) for key, item in value.items())
    if isinstance(value, Iterable):
        return tuple(map(frozen, value))
    return None if value is pd.NA else value


def thawed(value: Any) -> Any:
    """A frozen value as a function takes it: dicts, and lists whose pairs are tuples."""
    if isinstance(value, _Items):
        return dict(value)
    return list(value) if isinstance(value, tuple) else value


def to_python(value: Any, graph: str = "g") -> str:
    """Source that needs no import but ``explorer as ex``.

    >>> to_python({"Ada": math.inf})
    "{'Ada': float('inf')}"
    """
    if isinstance(value, Where):
        return value.to_python(graph)
    if isinstance(value, float) and not math.isfinite(value):
        return f"float('{value}')"
    if isinstance(value, pd.Timestamp):
        return repr(value.isoformat(" ").removesuffix(" 00:00:00"))
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key!r}: {to_python(item)}" for key, item in value.items()) + "}"
    if isinstance(value, list):
        return f"[{', '.join(map(to_python, value))}]"
    if type(value).__name__ in _PUBLIC_TYPES or hasattr(value, "constructor_arguments"):
        positional, named = _constructor_arguments(value)
        written = [*map(to_python, positional), *(f"{n}={to_python(v)}" for n, v in named.items())]
        return f"ex.{type(value).__name__}({', '.join(written)})"
    return repr(value)


def to_json(value: Any) -> Any:
    """``value`` in the types of strict JSON.

    >>> to_json({7: 0.5})
    {'type': 'mapping', 'items': [[7, 0.5]]}
    """
    value = frozen(value)
    if isinstance(value, float) and not math.isfinite(value):
        return {"type": "number", "value": str(value)}
    if value is None or isinstance(value, bool | int | float | str):
        return value
    if isinstance(value, pd.Timestamp):
        return {"type": "time", "value": value.isoformat()}
    if isinstance(value, _Items):  # JSON's own keys are text, and 7 is another label than "7".
        return {"type": "mapping", "items": [to_json(pair) for pair in value]}
    if isinstance(value, tuple):
        return [to_json(item) for item in value]
    if isinstance(value, Where) or type(value).__name__ in _PUBLIC_TYPES:
        positional, named = _constructor_arguments(value)
        named = {"columns": positional, **named} if positional else named
        return {"type": type(value).__name__, **{n: to_json(v) for n, v in named.items()}}
    raise InputError(f"A {type(value).__name__} cannot be written as JSON: {value!r:.60}.")


def from_json(data: Any) -> Any:
    """The reverse of `to_json`. Whatever is not in that form is returned as it is."""
    if isinstance(data, list):
        return [from_json(item) for item in data]
    if not isinstance(data, dict) or not isinstance(kind := data.get("type"), str):
        return data
    named = {name: from_json(value) for name, value in data.items() if name != "type"}
    try:
        if kind in ("number", "time"):
            return (float if kind == "number" else pd.Timestamp)(named["value"])
        if kind == "mapping":
            return {frozen(key): value for key, value in named["items"]}
        if kind == "Where":
            return Where(**named)
        if kind in _PUBLIC_TYPES:
            return getattr(explorer, kind)(*named.pop("columns", ()), **named)
    except InputError:
        raise
    except (KeyError, TypeError, ValueError):
        raise InputError(f"This is no valid {kind}: {data!r:.80}.") from None
    raise InputError(f"A value's type must be one of {listed(_PUBLIC_TYPES)}, not {kind!r:.60}.")


def _constructor_arguments(value: Any) -> tuple[tuple[Any, ...], dict[str, Any]]:
    if not dataclasses.is_dataclass(value):
        return value.constructor_arguments()
    given = [(field, getattr(value, field.name)) for field in dataclasses.fields(value)]
    return (), {field.name: item for field, item in given if field.init and item != field.default}

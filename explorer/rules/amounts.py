"""The user's numbers as arrays: one for each vertex, and in whole units so that sums are exact."""

import math
from collections.abc import Hashable, Mapping
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.kernels.core.support import scale_exactly
from explorer.words import counted, listed

ByVertex: TypeAlias = str | Mapping[Any, float] | pd.Series
"""The name of a column of the vertex table, or numbers by label."""

_MOST_DIGITS = 300
"""Ten to this power is still a float."""


def as_given(numbers: Any) -> Any:
    """A column's name, or a plain copy of a mapping, which the caller is free to change later."""
    if isinstance(numbers, pd.Series):
        return numbers.to_dict()
    return dict(numbers) if isinstance(numbers, Mapping) else numbers


def vertex_column(graph: Graph, name: str, given: Any, or_else: str = "") -> pd.Series:
    """The argument ``name`` as it was given, in the order of the vertices."""
    if isinstance(given, Mapping | pd.Series):
        if isinstance(given, pd.Series) and given.index.equals(graph.table.index):
            return given
        column = np.full(graph.n, None, object)
        for label, number in given.items():
            vertex = graph.names.vertex(label, name)
            if column[vertex] is not None:
                raise InputError(f"{name} names {label!r} twice. Give each vertex one number.")
            column[vertex] = number
        return pd.Series(column).infer_objects()
    columns = graph.table.columns
    if isinstance(given, Hashable) and given in columns:
        return graph.table[given]
    has = f"has the columns {listed(columns)}" if len(columns) else "has no columns"
    raise InputError(
        f"{name} must be {or_else}a mapping from label to number, or a column of the vertex "
        f"table, which {has}; not {given!r:.60}."
    )


def as_floats(column: pd.Series) -> np.ndarray:
    """A float64 copy, with NaN for what is missing or no number. True and False are no numbers."""
    if column.dtype.kind in "bmMc":
        return np.full(len(column), np.nan)
    if column.dtype.kind not in "iuf":
        cells = column.astype(object)
        is_flag = [isinstance(cell, bool | np.bool_ | complex) for cell in cells]
        column = pd.to_numeric(cells.mask(np.array(is_flag, np.bool_)), errors="coerce")
    return column.to_numpy(np.float64, na_value=np.nan, copy=True)


def not_negative(graph: Graph, name: str, column: pd.Series) -> np.ndarray:
    """A column as float64, or an error that names the vertices at fault."""
    numbers = as_floats(column)
    if not (np.isfinite(numbers) & (numbers >= 0)).all():
        faults = {
            "is missing": column.isna().to_numpy(),
            "is not a finite number": ~np.isfinite(numbers),
            "is negative": numbers < 0,
        }
        for fault, where in faults.items():
            if where.any():
                raise InputError(
                    f"{name} {fault} for {some_vertices(graph, where)}.",
                    in_python="Give each a number of 0 or more.",
                    in_app="Choose another column, or fill these in and load the table again.",
                )
    return numbers


def some_vertices(graph: Graph, mask: np.ndarray) -> str:
    labels = graph.names.of(mask)
    return f"{counted(len(labels), 'vertex', 'vertices')}: {listed(labels, 5)}"


def decimal_scale(amounts: np.ndarray, largest_sum: float, most: int) -> tuple[np.ndarray, float]:
    """Amounts that are not negative as int64, and the power of ten that they were multiplied by.

    It is the least that makes them all whole, as long as ``largest_sum`` stays below ``most``.
    Failing that, as for thirds, it is the largest such power, and the amounts are rounded up.
    """
    units = np.zeros(len(amounts), np.int64)
    if not largest_sum:
        return units, 1.0
    if math.isinf(largest_sum):
        raise InputError("These numbers are too large to add up. Divide them all by a constant.")
    room = min(math.floor(math.log10(most / 2) - math.log10(largest_sum)), _MOST_DIGITS)
    for digits in range(min(room, 0), room + 1):
        if scale_exactly(amounts, 10.0**digits, units):
            return units, 10.0**digits
    return np.ceil(amounts * 10.0**room).astype(np.int64), 10.0**room


def from_units(units: int, scale: float) -> int | float:
    return int(units) if scale == 1 else int(units) / scale

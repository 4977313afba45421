"""The vertex table of a saved study as strict JSON, with the types of its columns and cells."""

import datetime
import math
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
import pandas as pd

from explorer.graph.edgelist import as_objects
from explorer.io import limits

_CONTAINERS: dict[str, Any] = {"tuple": tuple, "set": set | frozenset, "array": np.ndarray}


def table_to_json(table: pd.DataFrame) -> list[dict[str, Any]]:
    return [
        {
            "name": cell_to_json(name),
            "dtype": str(cells.dtype),
            "cells": cell_to_json(cells.tolist()),
        }
        for name, cells in table.items()
    ]


def table_from_json(columns: list[dict[str, Any]], index: pd.Index) -> pd.DataFrame:
    limits.check_attributes(len(columns), len(index))
    table = {}
    for column in columns:
        cells = pd.Series(as_objects(map(cell_from_json, column["cells"])), index, object)
        table[cell_from_json(column["name"])] = _typed(cells, column["dtype"])
    return pd.DataFrame(table, index)


def _typed(cells: pd.Series, name: str) -> pd.Series:
    """A type that this pandas does not know, or that is no plain one, is guessed from the cells."""
    try:
        dtype = pd.api.types.pandas_dtype(name)
        if dtype.kind in "biufMO" and not (name == "str" and dtype.kind != "O"):
            return cells.astype(dtype)
    except (TypeError, ValueError, ImportError):
        pass
    return cells.infer_objects()


def cell_to_json(cell: Any) -> Any:
    """A cell of any other type becomes its text."""
    if isinstance(cell, np.generic) and not isinstance(cell, np.datetime64):
        cell = cell.item()
    if isinstance(cell, float) and not math.isfinite(cell):
        return None if math.isnan(cell) else {"number": str(cell)}
    if isinstance(cell, bool | int | float | str):
        return cell
    if isinstance(cell, list):
        return [cell_to_json(item) for item in cell]
    if isinstance(cell, Mapping):
        return {"mapping": [[cell_to_json(key), cell_to_json(item)] for key, item in cell.items()]}
    for tag, kind in _CONTAINERS.items():
        if isinstance(cell, kind):
            return {tag: [cell_to_json(item) for item in cell]}
    if pd.isna(cell) is True:
        return None
    if isinstance(cell, datetime.date | np.datetime64):
        return {"time": pd.Timestamp(cell).isoformat()}
    return str(cell)


def cell_from_json(data: Any) -> Any:
    if isinstance(data, list):
        return [cell_from_json(item) for item in data]
    if not isinstance(data, dict):
        return data
    [(tag, content)] = data.items()
    if tag == "array":
        return np.array([math.nan if item is None else item for item in cell_from_json(content)])
    readers: dict[str, Callable[[Any], Any]] = {
        "number": float,
        "time": pd.Timestamp,
        "mapping": dict,
        "tuple": tuple,
        "set": set,
    }
    return readers[tag](cell_from_json(content))

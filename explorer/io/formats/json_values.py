"""From JSON text to values, and the tables that pandas writes in it."""

import json
import re
from collections import Counter
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import MOST_COLUMNS
from explorer.io import limits
from explorer.io.network import attribute_table, typed
from explorer.io.options import quoted

_STRING = re.compile(rb'"(?:[^"\\]++|\\.)*+"?', re.DOTALL)
_SURROGATE = re.compile(rb"\\u[dD][89a-fA-F]")
_STEP = np.zeros(256, np.int8)
_STEP[list(b"[{")], _STEP[list(b"]}")] = 1, -1
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))


def parse_json(data: bytes) -> Any:
    """One value, or the list of the values of JSON Lines."""
    brackets = _STRING.sub(b"", data).translate(None, _NOT_BRACKETS)
    limits.check_depth(int(_STEP[np.frombuffer(brackets, np.uint8)].cumsum().max(initial=0)))
    decoder = json.JSONDecoder(object_pairs_hook=_without_repeats)
    text, values, at = data.decode(), [], 0
    try:
        while start := re.compile(r"\S").search(text, at):
            value, at = decoder.raw_decode(text, start.start())
            values.append(value)
        if _SURROGATE.search(data):
            json.dumps(values, ensure_ascii=False).encode()
    except InputError:
        raise
    except ValueError as error:
        raise InputError(
            f"It is not valid JSON ({error}). Correct that place; the file may be cut short."
        ) from None
    return values[0] if len(values) == 1 else values


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    record = dict(pairs)
    if len(record) < len(pairs):
        key = Counter(key for key, _ in pairs).most_common(1)[0][0]
        raise InputError(f"A JSON object has the key {quoted(key)} twice. Keep one of them.")
    return record


def flattened(record: dict[str, Any]) -> dict[str, Any]:
    """A record with the attributes that Cytoscape, graphology or Neo4j keep one level down."""
    for key in ("data", "attributes", "metadata", "properties"):
        if isinstance(record.get(key), dict):
            return record[key] | {name: value for name, value in record.items() if name != key}
    return dict(record)


def framed_table(document: dict[str, Any]) -> pd.DataFrame | None:
    """The table in pandas' orientation "table" or "split", with any index as its first column."""
    names, rows, index = (document.get(key) for key in ("columns", "data", "index"))
    if not isinstance(rows, list):
        return None
    if "schema" in document and all(isinstance(row, dict) for row in rows):
        return attribute_table(rows)
    if not isinstance(names, list):
        return None
    if not all(isinstance(row, list) and len(row) == len(names) for row in rows):
        raise InputError("Each row of 'data' needs a value for each of the 'columns'.")
    table = attribute_table([dict(zip(map(str, names), row, strict=True)) for row in rows])
    if isinstance(index, list) and len(index) == len(rows) and "index" not in table:
        table.insert(0, "index", typed(index))
    return table


def table_of_columns(document: dict[str, Any]) -> pd.DataFrame | None:
    """The table of a document that has a list, or an object, for each column."""
    if not document or not all(isinstance(cells, list | dict) for cells in document.values()):
        return None
    columns = [c if isinstance(c, dict) else dict(enumerate(c)) for c in document.values()]
    if len(columns) > MOST_COLUMNS or any(c.keys() != columns[0].keys() for c in columns):
        return None
    cells = (typed([column[row] for row in columns[0]]) for column in columns)
    return pd.DataFrame(dict(zip(document, cells, strict=True)))

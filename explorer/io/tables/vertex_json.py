"""Vertex tables in JSON: a list of records, or an object with a value for each id."""

from itertools import islice
from typing import Any

import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import MOST_COLUMNS
from explorer.io.formats.json_values import flattened, framed_table, parse_json, table_of_columns
from explorer.io.ids import tidy
from explorer.io.network import attribute_table, typed
from explorer.io.options import Reading
from explorer.io.tables.keys import Vertices, names_a_key
from explorer.io.tables.vertices import KEYWORDS, names_a_place

_FILLED_LIKE_A_TABLE = 0.9


def json_table(data: bytes, vertices: Vertices, reading: Reading) -> pd.DataFrame:
    document = parse_json(data)
    if isinstance(document, dict) and isinstance(nodes := document.get("nodes"), list | dict):
        document = document if "nodes" in vertices else nodes
    if isinstance(document, dict) and document.get("type") == "FeatureCollection":
        features = document.get("features")
        document = list(map(_from_feature, features)) if isinstance(features, list) else None
    if isinstance(document, dict):
        if "data" not in vertices and (table := framed_table(document)) is not None:
            return table
        return mapping_table(document, vertices, reading)
    if isinstance(document, list) and all(isinstance(row, dict) for row in document):
        return attribute_table([flattened(row) for row in document])
    if isinstance(document, list) and all(isinstance(row, list) for row in document):
        return attribute_table([_by_position(row) for row in document])
    raise InputError(
        'The JSON is no vertex table. Give {"id": ["keyword", ...]}, or a list of records.'
    )


def _from_feature(feature: Any) -> dict[str, Any]:
    """The attributes of a GeoJSON feature, whose coordinates have the longitude first."""
    match feature:
        case {"geometry": {"type": "Point", "coordinates": [lon, lat, *_]}}:
            place = {"lat": lat, "lon": lon}
        case {"geometry": None}:
            place = {}
        case _:
            raise InputError("A feature of the GeoJSON is no point. Give each vertex one point.")
    properties = feature.get("properties")
    own = {"id": feature["id"]} if "id" in feature else {}
    return own | (properties if isinstance(properties, dict) else {}) | place


def _by_position(row: list[Any]) -> dict[str, Any]:
    return {f"column {at}": value for at, value in enumerate(row)}


def mapping_table(cells: dict[Any, Any], vertices: Vertices, reading: Reading) -> pd.DataFrame:
    has_id_column = any(names_a_key(key) or key == "name" for key in islice(cells, MOST_COLUMNS))
    are_columns = has_id_column and not vertices.agreement(cells)
    if are_columns and (table := table_of_columns(cells)) is not None:
        return table
    values = [value for value in cells.values() if value is not None]
    if values and all(isinstance(value, dict) for value in values):
        inner = list(dict.fromkeys(key for value in values for key in value))
        if vertices.agreement(inner) > 0 == vertices.agreement(cells):
            # pandas writes an object for each column.
            columns = {name: typed([(c or {}).get(i) for i in inner]) for name, c in cells.items()}
            return pd.DataFrame({"id": typed(inner)} | columns)
        if not _are_weights(values, inner, reading):
            table = attribute_table([value or {} for value in cells.values()])
            # Beside records that have ids of their own, the keys may only number the rows.
            name = "index" if any(map(names_a_key, table)) else "id"
            table.insert(0, name, typed(list(cells)), allow_duplicates=True)
            return table
    elif values and all(_is_point(value) for value in values):
        return attribute_table([_by_position([key, *(v or ())]) for key, v in cells.items()])
    has_keywords = any(isinstance(value, list | dict | set | tuple) for value in values)
    column = [_as_keywords(value) if has_keywords else value for value in cells.values()]
    name = KEYWORDS if has_keywords else "value"
    return pd.DataFrame({"id": typed(list(cells)), name: typed(column)})


def _as_keywords(value: Any) -> Any:
    words = [value] if isinstance(value, str) else value
    if not isinstance(words, list):
        return words
    return [tidy(word) if isinstance(word, str) else word for word in words]


def _is_point(value: Any) -> bool:
    is_pair = isinstance(value, list | tuple) and len(value) == 2
    return is_pair and all(isinstance(number, float) or number == 0 for number in value)


def _are_weights(records: list[dict[Any, Any]], names: list[Any], reading: Reading) -> bool:
    """Whether the keys are keywords, which differ between vertices as attributes do not."""
    numbers = [value for record in records for value in record.values()]
    if not all(isinstance(value, int | float) for value in numbers):
        return False
    if (layout := reading.given("layout")) is not None:
        # The rows that follow are one to a vertex either way.
        reading.options = {**reading.options, "layout": "wide"}
        return layout == "long"
    is_sparse = len(numbers) < _FILLED_LIKE_A_TABLE * len(names) * len(records)
    are_weights = is_sparse and sum(map(names_a_place, names)) < 2
    meaning, other = ("weights of keywords", "wide") if are_weights else ("attributes", "long")
    reading.note(
        f"The numbers are {meaning}. {reading.spelled('layout', other)} does the opposite."
    )
    return are_weights

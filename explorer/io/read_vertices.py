"""From a vertex table, in a file or in memory, to the attributes of a network's vertices."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from explorer.errors import InputError
from explorer.graph.frames import as_frame
from explorer.graph.labels import plain_label
from explorer.io.detect import marked_format
from explorer.io.network import Network
from explorer.io.options import FORMATS, Reading
from explorer.io.tables.edge_header import has_edge_header
from explorer.io.tables.grid import TextGrid
from explorer.io.tables.keys import Vertices, has_own_key
from explorer.io.tables.vertex_json import json_table, mapping_table
from explorer.io.tables.vertices import (
    note_alike_keywords,
    read_vertex_frame,
    read_vertex_grid,
)
from explorer.io.tables.workbooks import is_parquet, is_workbook, read_parquet, read_sheet
from explorer.io.text import as_utf8
from explorer.io.unpack import is_file, unpacked
from explorer.words import counted, listed


def with_vertex_table(network: Network, nodes: Any, reading: Reading) -> pd.DataFrame:
    """The network's own attributes and those in ``nodes``, indexed by label."""
    given = _vertex_table(nodes, Vertices(network), reading)
    note_alike_keywords(given, reading)
    table, key = _joined(network.table, given, reading), reading.settled.get("key")
    # In two-mode data, the name of the ids says which side the table describes.
    return table.rename_axis(key) if key in (network.edges.sides or ()) else table


def _vertex_table(nodes: Any, vertices: Vertices, reading: Reading) -> pd.DataFrame:
    if isinstance(nodes, pd.Series):
        nodes = nodes.to_frame("value" if nodes.name is None else nodes.name)
    if not isinstance(nodes, Mapping) and (frame := as_frame(nodes)) is not None:
        return read_vertex_frame(_with_index_as_column(frame, vertices), vertices, reading)
    if isinstance(nodes, Mapping):
        return read_vertex_frame(mapping_table(dict(nodes), vertices, reading), vertices, reading)
    if not is_file(nodes):
        raise InputError(
            f"nodes must be a path, a file, a DataFrame or a dict, not {type(nodes).__name__}."
        )
    data, _ = unpacked(nodes, reading)
    if is_parquet(data):
        return read_vertex_frame(read_parquet(data), vertices, reading)
    if is_workbook(data):
        grid = read_sheet(data, lambda sheet: not has_edge_header(sheet), reading)
        return read_vertex_grid(grid, vertices, reading)
    data = as_utf8(data, reading)
    format = None if "separator" in reading.options else marked_format(data)
    if format == "json":
        return read_vertex_frame(json_table(data, vertices, reading), vertices, reading)
    if format:
        raise InputError(f"This is {FORMATS[format]}, not a vertex table. Pass it as the graph.")
    return read_vertex_grid(TextGrid(data, reading, vertices), vertices, reading)


def _with_index_as_column(frame: pd.DataFrame, vertices: Vertices) -> pd.DataFrame:
    """The frame with its index as a column of ids, unless the index only numbers the rows."""
    index = frame.index.to_flat_index()
    if index.name is None and index.dtype.kind == "i" and has_own_key(frame, vertices):
        return frame
    table = frame.reset_index(drop=True)
    name = "vertex" if index.name is None or index.name in frame else index.name
    table.insert(0, name, index.to_numpy(), allow_duplicates=True)
    return table


def _joined(own: pd.DataFrame | None, given: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The attributes of the graph's own file, and those of the vertex table."""
    if own is None or not own.shape[1]:
        return given
    own = own.set_axis(pd.Index([plain_label(label) for label in own.index], dtype=object))
    if replaced := [name for name in own if name in given]:
        reading.note(f"It replaces the graph's own {listed(replaced)}.")
    if rowless := int((~own.index.isin(given.index)).sum()):
        reading.note(f"{counted(rowless, 'vertex', 'vertices')} had no row.")
    return pd.concat([own.drop(columns=replaced), given], axis=1, sort=False)

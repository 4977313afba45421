"""Tables in memory: any kind as a DataFrame, and a DataFrame as edges."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_evidence import SAMPLE_ROWS
from explorer.graph.column_names import (
    bare,
    describes_edges,
    names_row_numbers,
    names_vertices,
    role_ends,
)
from explorer.graph.edge_columns import Layout, frame_layout
from explorer.graph.edgelist import EdgeList
from explorer.graph.matrices import (
    holds_numbers,
    is_matrix,
    matrix_edges,
    matrix_sides,
    names_the_ends,
)
from explorer.graph.values import Lines, as_times, as_weights

_COLUMNS_TO_COMPARE = 8
_NAMES_OF_IDS = "id", "key", "label", "node", "nodeid", "vertex"
_KINDS_OF_IDS = "integer", "string", "mixed-integer", "floating", "categorical"


class Choices(NamedTuple):
    """What the user said about the columns: None guesses, and False ignores."""

    columns: Any = None
    weight: Any = None
    time: Any = None
    two_mode: Any = None


def as_frame(source: Any) -> pd.DataFrame | None:
    """Any table with columns as a DataFrame: from polars or pyarrow, records, or a dict of them."""
    if isinstance(source, pd.DataFrame):
        return source
    if isinstance(source, pd.Series):
        is_counts = source.index.nlevels > 1 and source.dtype.kind in "biuf"
        return source.to_frame(source.name or "weight") if is_counts else None
    if type(source).__name__ == "LazyFrame":
        source = source.collect()
    if hasattr(source, "to_pandas") and hasattr(source, "schema"):
        return source.to_pandas()
    if isinstance(source, np.ndarray):
        return pd.DataFrame(source) if source.dtype.names else None
    if isinstance(source, Mapping):
        return (
            pd.DataFrame({name: _column(source[name]) for name in source})
            if _is_columns(source)
            else None
        )
    if isinstance(source, list | tuple) and source:
        if all(isinstance(row, Mapping) for row in source):
            return pd.DataFrame(list(source))
        if len(getattr(source[0], "_fields", ())) > 2:
            return pd.DataFrame(list(source))
    return None


def table_edges(frame: pd.DataFrame, choices: Choices) -> EdgeList:
    """A DataFrame as an edge table or as a matrix, whichever it is."""
    frame = with_index_as_columns(frame, choices)
    if choices.columns is None and is_matrix(frame, choices.two_mode):
        edges = matrix_edges(frame, matrix_sides(frame, choices.two_mode))
        edges = edges.noting("The table was read as an adjacency matrix.")
    elif (layout := frame_layout(frame, *choices)).is_matrix:
        edges = matrix_edges(frame, matrix_sides(frame, True))
    else:
        edges = frame_edges(frame, layout, choices)
        return edges._replace(notes=layout.notes + edges.notes)
    return without_columns(edges, choices, "A matrix")


def frame_edges(
    frame: pd.DataFrame, layout: Layout, choices: Choices, rows: Lines = None
) -> EdgeList:
    """The columns of ``layout``. Its own notes are left to the caller."""
    sources, targets = (frame.iloc[:, end].to_numpy() for end in layout.ends)
    edges = with_both_ends(EdgeList(sources, targets, sides=layout.sides))
    for field, at, given, read in (
        ("weights", layout.weight, choices.weight, as_weights),
        ("times", layout.time, choices.time, as_times),
    ):
        if at is not None:
            values, notes = read(frame.iloc[:, at], frame.columns[at], rows, given is not None)
            edges = edges.noting(*notes)._replace(**{field: values})  # type: ignore[arg-type]
    return edges


def with_both_ends(edges: EdgeList) -> EdgeList:
    for column in (edges.sources, edges.targets):
        if column.dtype.kind not in "iu" and (missing := pd.isna(column)).any():
            raise InputError(
                f"Edge {missing.argmax() + 1:,} has a missing end. Drop such rows or fill them in."
            )
    return edges


def without_columns(edges: EdgeList, choices: Choices, what: str) -> EdgeList:
    """For a source that has no columns to choose from."""
    for option in ("columns", "weight", "time"):
        if (value := getattr(choices, option)) is not None and value is not False:
            raise InputError(f"{what} has no columns to choose from. Leave out {option}=.")
    return edges._replace(weights=None) if choices.weight is False else edges


def with_index_as_columns(frame: pd.DataFrame, choices: Choices) -> pd.DataFrame:
    """``groupby`` and ``set_index`` leave ends, or times, in the index."""
    index = frame.index
    if index.nlevels == 1 and index.name is None and index.dtype.kind in "iu":
        return frame
    if index.nlevels == 1 and is_matrix(frame, choices.two_mode):
        return frame
    usual = ["time"] if index.dtype.kind == "M" else ["source", "target", *range(2, index.nlevels)]
    levels = {
        usual[at] if name is None else name: index.get_level_values(at)
        for at, name in enumerate(index.names)
    }
    if _has_an_end_in_its_index(frame):
        return pd.concat([pd.DataFrame(levels), frame.reset_index(drop=True)], axis=1)
    # At the back, the index moves no column that the user has chosen by its position.
    chosen = [choices.weight, choices.time]
    chosen += choices.columns if isinstance(choices.columns, list | tuple) else []
    wanted = {
        name: level
        for name, level in levels.items()
        if name not in frame and (level.dtype.kind == "M" or name in chosen)
    }
    if not wanted:
        return frame
    return pd.concat([frame.reset_index(drop=True), pd.DataFrame(wanted)], axis=1)


def _has_an_end_in_its_index(frame: pd.DataFrame) -> bool:
    index = frame.index
    if names_the_ends(frame) or index.dtype.kind == "M":
        return False
    measures = sum(
        describes_edges(n) and dtype.kind in "biufM" for n, dtype in frame.dtypes.items()
    )
    if frame.shape[1] - measures < 2:
        return True
    if role_ends([*index.names, *frame.columns[:_COLUMNS_TO_COMPARE]]):
        return True
    if None in index.names or index.nlevels > 1:
        return None not in index.names and holds_numbers(frame)
    if names_row_numbers(index.name) and index.is_unique:
        return False
    # The other end is a column in which labels of the index recur, and in no second column.
    first = frame.iloc[:SAMPLE_ROWS, :_COLUMNS_TO_COMPARE].astype(str)
    return int(first.isin(set(first.index.astype(str))).any().sum()) == 1


def keyed(nodes: Any, edges: EdgeList) -> tuple[Any, list[str]]:
    """The vertex table indexed by label, if its index only numbers the rows, and a note of that."""
    frame = as_frame(nodes)
    if frame is None or frame.index.name is not None or frame.index.dtype.kind != "i":
        return nodes if frame is None else frame, []
    labels = [pd.unique(end) for end in (edges.sources, edges.targets)]
    ends = pd.Index(np.concatenate(labels, dtype=object)).infer_objects()
    matches = int(frame.index.isin(ends).sum())
    counts_from_zero = len(frame) and frame.index.max() == len(frame) - 1
    # A column must match more ends than the index does; or as many, if it is called "id".
    best, key = (matches, 1 if counts_from_zero else 2), None
    for name, column in frame.items():
        likeness = 2 if bare(name) in _NAMES_OF_IDS else int(names_vertices(name))
        if (likeness or not matches) and pd.api.types.infer_dtype(column) in _KINDS_OF_IDS:
            score = int(column.isin(ends).sum()), likeness
            if score[0] and score > best and column.is_unique:
                best, key = score, name
    if key is None or frame.index.equals(pd.Index(frame[key])):
        return frame, []
    return frame.set_index(key), [f"The vertex table was matched by its column {key!r}."]


def _column(cells: Collection[Any]) -> Any:
    return cells.to_numpy() if isinstance(cells, pd.Series) else cells


def _is_columns(source: Mapping[Any, Any]) -> bool:
    """Not a dict of neighbours, whose lists differ in length or mention its keys."""
    columns = list(source.values())
    if len(columns) < 2 or not all(isinstance(name, str) for name in source):
        return False
    if not all(
        isinstance(cells, list | tuple | range | np.ndarray | pd.Series) for cells in columns
    ):
        return False
    if len({len(cells) for cells in columns}) > 1:
        if names_the_ends(pd.DataFrame(columns=list(source))):
            sizes = ", ".join(f"{name!r} has {len(cells):,}" for name, cells in source.items())
            raise InputError(f"The columns must be equally long, but {sizes}.")
        return False
    cells = (cell for column in columns for cell in list(column[:100]))
    return names_the_ends(pd.DataFrame(columns=list(source))) or not any(
        isinstance(cell, str) and cell in source for cell in cells
    )

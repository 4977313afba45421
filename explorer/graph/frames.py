"""Tables in memory: any kind as a DataFrame, and a DataFrame as edges."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import describes_edges, names_row_numbers, names_vertices
from explorer.graph.edge_columns import Layout, frame_layout
from explorer.graph.edgelist import EdgeList
from explorer.graph.matrices import (
    holds_numbers,
    is_adjacency,
    matrix_edges,
    matrix_sides,
    names_the_ends,
)
from explorer.graph.values import Lines, as_times, as_weights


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
    if choices.columns is None and is_adjacency(frame):
        edges = matrix_edges(frame, matrix_sides(frame) if choices.two_mode else None)
        edges = edges.noting("The table was read as an adjacency matrix.")
    elif (layout := frame_layout(frame, *choices)).is_matrix:
        edges = matrix_edges(frame, matrix_sides(frame))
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
    index, names = frame.index, list(frame.columns)
    is_named = any(name is not None for name in index.names)
    if index.nlevels == 1 and not is_named and index.dtype.kind in "iu":
        return frame
    could_be_ends = [name for name in names if not describes_edges(name)]
    if index.nlevels > 1 and holds_numbers(frame) and not names_the_ends(frame):
        lacks_an_end = None not in index.names or len(could_be_ends) < 2 or len(names) < 2
    elif is_adjacency(frame):
        return frame
    else:
        # A column whose labels recur in the index may well be the other end.
        first = index[:1000].to_flat_index()
        recur = (
            frame.iloc[:1000, at].astype(str).isin(first.astype(str)).any()
            for at in range(min(len(names), 3))
        )
        lacks_an_end = not names_the_ends(frame) and (
            len(could_be_ends) < 2 or (is_named and not _numbers_rows(index) and any(recur))
        )
    levels = index.to_frame(index=False, allow_duplicates=True)
    if not is_named:
        levels.columns = pd.Index(["source", "target", *levels.columns[2:]][: index.nlevels])
    body = frame.reset_index(drop=True)
    if lacks_an_end:
        return pd.concat([levels, body], axis=1)
    # At the back, the index moves no column that the user has chosen by its position.
    chosen = [
        *(choices.columns if isinstance(choices.columns, list | tuple) else ()),
        *choices[1:3],
    ]
    wanted = [
        at
        for at, (name, dtype) in enumerate(levels.dtypes.items())
        if name not in names and (dtype.kind == "M" or (is_named and name in chosen))
    ]
    if not wanted:
        return frame
    extra = levels.iloc[:, wanted]
    return pd.concat(
        [body, extra if is_named else extra.set_axis(["time"] * len(wanted), axis=1)], axis=1
    )


def keyed(nodes: Any, edges: EdgeList) -> tuple[Any, list[str]]:
    """The vertex table indexed by label, if its index only numbers the rows, and a note of that."""
    frame = as_frame(nodes)
    if frame is None or frame.index.name is not None or frame.index.dtype.kind != "i":
        return nodes if frame is None else frame, []
    ends = pd.Index(
        np.concatenate([pd.unique(edges.sources), pd.unique(edges.targets)], dtype=object)
    )
    matches = int(frame.index.isin(ends).sum())
    best: tuple[int, bool] = matches, False
    key = None
    for at, (name, column) in enumerate(frame.items()):
        is_named = names_vertices(name) or str(name).casefold() in ("label", "key")
        if (is_named or not matches) and pd.api.types.infer_dtype(column, skipna=False) in _IDS:
            score = int(column.isin(ends).sum()), is_named
            if score[0] and score > best and column.is_unique:
                best, key = score, at
    if key is None or frame.index.equals(pd.Index(frame.iloc[:, key])):
        return frame, []
    name = frame.columns[key]
    return frame.set_index(name), [f"The vertex table was matched by its column {name!r}."]


_IDS = ("integer", "string", "mixed-integer", "floating", "categorical")


def _numbers_rows(index: pd.Index) -> bool:
    return index.nlevels == 1 and names_row_numbers(index.name) and index.is_unique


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

"""Edges in memory, in whatever shape the user holds them, as two columns of labels."""

from collections.abc import Collection, Iterable, Mapping
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import role_ends
from explorer.graph.edge_columns import frame_layout


class EdgeList(NamedTuple):
    """The rows of an edge table, by label. Readers make one, and `build_graph` takes it."""

    sources: np.ndarray
    targets: np.ndarray
    notes: tuple[str, ...] = ()
    vertices: np.ndarray = np.empty(0, np.int64)
    """Labels that the input names apart from its edges, so that isolated ones are kept."""
    weights: np.ndarray | None = None
    """A finite number for each row, as from `as_weights`."""
    times: np.ndarray | None = None
    """A number or a datetime64 for each row, as from `as_times`."""
    sides: tuple[str, str] | None = None
    """Of two-mode data, what the sources and the targets are. `vertices` are then of the first."""
    second_vertices: np.ndarray = np.empty(0, np.int64)
    both_ways: bool = False
    """Whether the input says that its ties have no direction, so that each counts as mutual."""

    def take(self, rows: np.ndarray) -> "EdgeList":
        """The rows at some positions or under a mask, with their weights and times."""
        return self._replace(
            sources=self.sources[rows],
            targets=self.targets[rows],
            weights=None if self.weights is None else self.weights[rows],
            times=None if self.times is None else self.times[rows],
        )


def as_objects(values: Iterable[Any]) -> np.ndarray:
    """A flat array even of tuples, which ``np.array`` would spread over a second axis."""
    return np.fromiter(values, dtype=object)


def edge_list(edges: Any) -> EdgeList:
    if isinstance(edges, pd.DataFrame):
        return _from_frame(with_ends_as_columns(edges))
    if isinstance(edges, np.ndarray):
        return _with_both_ends(_from_array(edges))
    if is_networkx(edges):
        return _from_pairs(edges.edges())._replace(vertices=as_objects(edges.nodes))
    if hasattr(edges, "tocoo"):
        return _from_sparse(edges)
    return _with_both_ends(_from_pairs(edges))


def is_networkx(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "adj")


def networkx_table(graph: Any) -> pd.DataFrame:
    index = pd.Index(as_objects(graph.nodes), dtype=object, tupleize_cols=False)
    return pd.DataFrame([values for _, values in graph.nodes(data=True)], index=index)


def frame_edges(frame: pd.DataFrame, ends: tuple[int, int]) -> EdgeList:
    sources, targets = (frame.iloc[:, end].to_numpy() for end in ends)
    return _with_both_ends(EdgeList(sources, targets))


def with_ends_as_columns(frame: pd.DataFrame) -> pd.DataFrame:
    """Grouping by source and target leaves the ends in the index."""
    is_grouped = frame.index.nlevels == 2 and None not in frame.index.names
    if is_grouped and _holds_numbers(frame) and not _names_the_ends(frame):
        return frame.reset_index(allow_duplicates=True)
    return frame


def _holds_numbers(frame: pd.DataFrame) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def _names_the_ends(frame: pd.DataFrame) -> bool:
    """Among many columns, "i" and "j" are more likely two of the vertices."""
    return frame.shape[1] < 8 and role_ends(list(frame.columns)) is not None


def _with_row_labels(frame: pd.DataFrame) -> pd.DataFrame:
    """A matrix as ``read_csv`` may leave it, with its rows labelled as its columns are."""
    names = [str(name) for name in frame.columns]
    if len(names) == len(frame) + 1 > 2 and set(map(str, frame.iloc[:, 0])) == set(names[1:]):
        frame, names = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0])), names[1:]
    if len(names) != len(frame):
        return frame
    rows = {str(label): label for label in frame.index}
    if set(names) == set(rows):
        return frame.set_axis([rows[name] for name in names], axis=1)
    is_unlabelled = frame.index.equals(pd.RangeIndex(len(frame)))
    return frame.set_axis(frame.columns) if is_unlabelled else frame


def is_adjacency(frame: pd.DataFrame) -> bool:
    """Rows and columns have the same labels; or, lacking labels, the values look the part."""
    matrix = _with_row_labels(frame)
    if matrix.empty or not _holds_numbers(matrix):
        return False
    if frame.index.name is not None and frame.columns.name is not None:
        # From crosstab or pivot, which leave out the empty rows and columns.
        return not _names_the_ends(frame)
    size = len(matrix)
    if size < 2 or matrix.shape[1] != size or set(matrix.index) != set(matrix.columns):
        return False
    if frame.shape[1] > size or not frame.index.equals(pd.RangeIndex(size)):
        return True
    if size == 2 or _names_the_ends(frame):
        return False
    values = matrix.to_numpy(float, na_value=0)
    if np.isin(values, (0, 1)).all() or (values == values.T).all():
        return True
    has_empty_diagonal = not values.diagonal().any()
    if frame.columns.equals(frame.index):
        return has_empty_diagonal or (size > 3 and not values.all())
    return has_empty_diagonal and size > 3


def matrix_edges(frame: pd.DataFrame) -> EdgeList:
    frame = _with_row_labels(frame)
    if frame.shape[0] != frame.shape[1] and isinstance(frame.index, pd.RangeIndex):
        raise InputError(
            f"The matrix has the shape {frame.shape}. Make it square, or label its rows."
        )
    for labels in (frame.index.to_flat_index(), frame.columns.to_flat_index()):
        if labels.hasnans or not labels.is_unique:
            raise InputError("The matrix has a blank or repeated label. Correct it.")
    if frame.columns.name is not None and [*frame.index[-1:], *frame.columns[-1:]] == ["All"] * 2:
        raise InputError("The matrix ends in totals called 'All'. Make it without margins.")
    try:
        rows, columns = np.nonzero(frame.to_numpy(float, na_value=0))
    except (TypeError, ValueError):
        raise InputError("An adjacency matrix needs a number in each cell.") from None
    sources, targets = as_objects(frame.index), as_objects(frame.columns)
    return EdgeList(sources[rows], targets[columns], vertices=np.concatenate([sources, targets]))


def _with_both_ends(edges: EdgeList) -> EdgeList:
    for column in (edges.sources, edges.targets):
        if column.dtype.kind not in "iu" and (missing := pd.isna(column)).any():
            raise InputError(
                f"Edge {missing.argmax() + 1:,} has a missing end. Drop such rows or fill them in."
            )
    return edges


def _from_frame(frame: pd.DataFrame) -> EdgeList:
    if frame.shape[1] < 2:
        raise InputError(f"An edge table needs two columns, and this one has {frame.shape[1]}.")
    if is_adjacency(frame):
        return matrix_edges(frame)._replace(notes=("The table was read as an adjacency matrix.",))
    layout = frame_layout(frame, weight=False, time=False, two_mode=False)
    return frame_edges(frame, layout.ends)._replace(notes=layout.notes)


def _from_sparse(matrix: Any) -> EdgeList:
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise InputError(f"An adjacency matrix must be square, and this one is {matrix.shape}.")
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    tied = (entries.data != 0) & ~np.isnan(entries.data)
    return EdgeList(entries.row[tied], entries.col[tied], vertices=np.arange(matrix.shape[0]))


def _from_array(array: np.ndarray) -> EdgeList:
    array = np.asarray(array) if array.size else np.empty((0, 2), np.int64)
    if array.ndim != 2 or array.shape[1] != 2:
        raise InputError(f"An edge array needs the shape (m, 2), and this one has {array.shape}.")
    return EdgeList(array[:, 0], array[:, 1])


def _from_pairs(edges: Any) -> EdgeList:
    if isinstance(edges, str | bytes | PathLike):
        raise InputError("from_edges takes edges that are in memory. For a file, use read_graph.")
    if not isinstance(edges, Iterable):
        raise InputError(
            f"edges must be pairs, an (m, 2) array or a DataFrame, not {type(edges).__name__}."
        )
    if isinstance(edges, Mapping) and not all(isinstance(key, tuple) for key in edges):
        raise InputError("For a dict of neighbours, pass networkx.Graph(the_dict).")
    sources, targets = [], []
    for number, pair in enumerate(edges, 1):
        is_collection = isinstance(pair, Collection) and not isinstance(pair, str | bytes | Mapping)
        if not is_collection or len(pair) != 2:
            raise InputError(
                f"Edge {number:,} is {pair!r:.60}. Each edge must be a pair of labels."
            )
        source, target = pair
        sources.append(source)
        targets.append(target)
    return EdgeList(as_objects(sources), as_objects(targets))

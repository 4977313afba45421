"""Adjacency and incidence matrices in memory, as a DataFrame or from scipy."""

from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import describes_edges, role_ends
from explorer.graph.edge_columns import MATRIX_SIDES
from explorer.graph.edgelist import EdgeList, as_objects


def holds_numbers(frame: pd.DataFrame) -> bool:
    return all(dtype.kind in "biuf" for dtype in frame.dtypes)


def names_the_ends(frame: pd.DataFrame) -> bool:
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
    if matrix.empty or not holds_numbers(matrix):
        return False
    if frame.index.name is not None and frame.columns.name is not None:
        # From crosstab or pivot, which leave out the empty rows and columns.
        return not names_the_ends(frame)
    size = len(matrix)
    if size < 2 or matrix.shape[1] != size or set(matrix.index) != set(matrix.columns):
        return False
    if frame.shape[1] > size or not frame.index.equals(pd.RangeIndex(size)):
        return True
    if size == 2 or names_the_ends(frame):
        return False
    values = matrix.to_numpy(float, na_value=0)
    if np.isin(values, (0, 1)).all() or (values == values.T).all():
        return True
    has_empty_diagonal = not values.diagonal().any()
    if frame.columns.equals(frame.index):
        return has_empty_diagonal or (size > 3 and not values.all())
    return has_empty_diagonal and size > 3


def is_matrix(frame: pd.DataFrame, two_mode: bool | None) -> bool:
    """An adjacency matrix; or, said to be two-mode, numbers under a name for each row."""
    if two_mode and frame.index.inferred_type == "string" and frame.index.is_unique:
        is_table = names_the_ends(frame) or any(map(describes_edges, frame.columns))
        if frame.shape[1] > 1 and holds_numbers(frame) and not is_table:
            return True
    return is_adjacency(frame)


def matrix_edges(frame: pd.DataFrame, sides: tuple[str, str] | None = None) -> EdgeList:
    """A tie for each cell that is not 0 or blank. With ``sides``, rows and columns stay apart."""
    if sides is None:
        frame = _with_row_labels(frame)
        if frame.shape[0] != frame.shape[1] and isinstance(frame.index, pd.RangeIndex):
            raise InputError(
                f"The matrix has the shape {frame.shape}. Make it square or label its rows; or, "
                "if rows and columns are different things, pass two_mode=True."
            )
    elif frame.shape[1] and not holds_numbers(frame.iloc[:, :1]):
        frame = frame.iloc[:, 1:].set_axis(pd.Index(frame.iloc[:, 0]))
    for labels in (frame.index.to_flat_index(), frame.columns.to_flat_index()):
        if labels.hasnans or not labels.is_unique:
            raise InputError("The matrix has a blank or repeated label. Correct it.")
    if frame.columns.name is not None and [*frame.index[-1:], *frame.columns[-1:]] == ["All"] * 2:
        raise InputError("The matrix ends in totals called 'All'. Make it without margins.")
    try:
        cells = frame.to_numpy(float, na_value=0)
    except (TypeError, ValueError):
        raise InputError("An adjacency matrix needs a number in each cell.") from None
    rows, columns = np.nonzero(cells)
    labels = as_objects(frame.index), as_objects(frame.columns)
    return _cell_edges(labels, rows, columns, cells[rows, columns], sides)


def matrix_sides(frame: pd.DataFrame, two_mode: bool | None) -> tuple[str, str] | None:
    """What rows and columns are, if the user says or their labels show that they differ."""
    names = frame.index.name, frame.columns.name
    are_named = None not in names and names[0] != names[1]
    if two_mode is None:
        is_bare = all(isinstance(axis, pd.RangeIndex) for axis in frame.axes)
        are_apart = are_named and not frame.index.isin(frame.columns).any()
        two_mode = frame.shape[0] != frame.shape[1] if is_bare else are_apart
    if not two_mode:
        return None
    return (str(names[0]), str(names[1])) if are_named else MATRIX_SIDES


def _cell_edges(
    labels: tuple[np.ndarray, np.ndarray],
    rows: np.ndarray,
    columns: np.ndarray,
    cells: np.ndarray,
    sides: tuple[str, str] | None,
) -> EdgeList:
    """The filled cells of a matrix whose rows and columns have ``labels``."""
    weights = None if (cells == 1).all() else cells.astype(np.float64)
    if (infinite := np.isinf(cells)).any():
        row, column = (of[at[infinite][0]] for of, at in zip(labels, (rows, columns), strict=True))
        raise InputError(
            f"The matrix has an infinite weight in row {row}, column {column}. "
            "Use a finite one, or 0 for no tie."
        )
    edges = EdgeList(labels[0][rows], labels[1][columns], weights=weights, sides=sides)
    if sides:
        return edges._replace(vertices=labels[0], second_vertices=labels[1])
    return edges._replace(vertices=np.concatenate(labels))


def sparse_edges(matrix: Any, two_mode: bool) -> EdgeList:
    if len(matrix.shape) != 2 or (matrix.shape[0] != matrix.shape[1] and not two_mode):
        raise InputError(
            f"An adjacency matrix must be square, and this one is {matrix.shape}. "
            "If rows and columns are different things, pass two_mode=True."
        )
    entries = matrix.tocoo(copy=True)
    entries.sum_duplicates()
    tied = (entries.data != 0) & ~np.isnan(entries.data)
    labels = np.arange(matrix.shape[0], dtype=np.int32), np.arange(matrix.shape[1], dtype=np.int32)
    sides = MATRIX_SIDES if two_mode else None
    return _cell_edges(labels, entries.row[tied], entries.col[tied], entries.data[tied], sides)

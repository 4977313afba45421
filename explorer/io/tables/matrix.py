"""Adjacency matrices in a table, with labels on both sides, on top only, or on neither."""

import re
from collections.abc import Iterable
from itertools import chain

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import role_ends, twin_ends, words_of
from explorer.graph.edge_columns import MATRIX_SIDES
from explorer.graph.edgelist import EdgeList
from explorer.graph.matrices import matrix_edges, matrix_sides
from explorer.graph.values import as_weights
from explorer.io.ids import as_labels, tidy, without_point
from explorer.io.network import Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.body import TOTAL
from explorer.io.tables.grid import Grid, Row, is_number, looks_numeric
from explorer.io.tables.head import MISSING, MOST_TITLE_ROWS
from explorer.words import counted, listed

_MARKS = dict.fromkeys(
    ("x", "✓", "yes", "y", "ja", "oui", "true", "wahr", "vrai", "verdadero", "vero", "waar"), True
) | dict.fromkeys(("no", "n", "nein", "non", "false", "falsch", "faux", "falso", "onwaar"), False)
_ZERO_OR_ONE = re.compile(r"[01]([.,]0*)?([eE]\+00)?")


def _entry(cell: str) -> bool | None:
    """Whether a cell stands for a tie, or None if it is neither a number nor a mark."""
    if is_number(cell):
        return float(cell.replace(",", ".")) != 0
    if looks_numeric(cell):
        return any(c.isdecimal() and int(c) for c in cell)
    return False if MISSING.fullmatch(cell) else _MARKS.get(cell.casefold())


def _is_weight(cell: str) -> bool:
    return bool(looks_numeric(cell)) and not _ZERO_OR_ONE.fullmatch(cell)


def _name(cell: str) -> str:
    return without_point(cell) or tidy(cell)


def _trimmed(rows: list[Row]) -> tuple[int, list[Row]]:
    """How many blank columns stand to the left, and the rows without them."""
    margin = min(next(at for at, cell in enumerate(row.cells) if cell) for row in rows)
    return margin, [Row(line, cells[margin:]) for line, cells in rows]


def _column_labels(top: list[str], below: list[Row]) -> list[str]:
    """The top row without its corner cell, which a file separated by spaces does not have."""
    has_corner = not top[0] or len(top) >= max(len(row.cells) for row in below)
    labels = [_name(cell) for cell in top[has_corner:]]
    while labels and not labels[-1]:
        labels.pop()
    return labels


def _is_edge_header(cells: list[str]) -> bool:
    """Whether the cells name two ends. "V1, V2, V3" does not: it numbers vertices."""
    twins = twin_ends(cells[:3])
    is_series = twins and len({tuple(words_of(cell)[:1]) for cell in cells[1:4]}) == 1
    return bool(role_ends(cells[:8]) or (twins and (len(cells) < 4 or not is_series)))


def _as_r_spells(label: str) -> str:
    """The label as R's ``read.csv`` spells it when it names a column."""
    return re.sub(r"[^\w.]", ".", label if label[:1].isalpha() else f"X{label}")


def _reconciled(rows: list[str], columns: list[str]) -> tuple[list[str], list[str]]:
    """The labels of both sides spelled alike, where it is plain that they are the same vertices."""
    if len(spelling := {label.casefold(): label for label in rows}) == len(rows):
        columns = [spelling.get(label.casefold(), label) for label in columns]
    if columns in (list(map(_as_r_spells, rows)), [f"V{label}" for label in rows]):
        return rows, rows
    return rows, columns


def _are_serial(labels: list[str]) -> bool:
    return all(map(str.isdecimal, labels)) and labels == sorted(
        {*labels}, key=lambda s: (len(s), s)
    )


def _labelled_top(rows: list[Row]) -> int | None:
    """Which row lists the same vertices as the first column under it."""
    for at, (_, top) in enumerate(rows[: min(MOST_TITLE_ROWS, len(rows) - 2)]):
        below = rows[at + 1 :]
        if at and _is_edge_header(rows[at - 1].cells):
            break
        labels = _column_labels(top, below)
        is_an_edge = is_number(top[0]) and len(labels) < len(top) and len(top) < 5
        is_from_pandas = top == ["", *map(str, range(len(labels)))] and len(below) > len(labels)
        # The first row of a symmetric matrix equals its first column, as labels would.
        are_weights = is_number(top[0]) and _is_numeric(labels) and not _are_serial(labels)
        if len(labels) < 2 or is_an_edge or is_from_pandas or are_weights:
            continue
        known = {label.casefold() for label in labels}
        owners = [_name(row.cells[0]).casefold() for row in below]
        if len(set(owners)) == len(owners) and sum(o in known for o in owners) > 0.6 * len(owners):
            entries = [_entry(cell) for row in below[:20] for cell in row.cells[1:]]
            if entries.count(None) <= len(entries) // 5 and (
                False in entries or not is_number(top[1])
            ):
                return at
    return None


def _is_bare_square(rows: list[Row], is_whole: bool) -> bool:
    size = len(rows[0].cells) if rows else 0
    if size < 3 or any(len(row.cells) != size for row in rows):
        return False
    if len(rows) != size and (is_whole or len(rows) > size or size < 100):
        return False
    cells = {cell for row in rows[:50] for cell in row.cells}
    is_symmetric = size == len(rows) and [row.cells for row in rows] == [
        [row.cells[at] for row in rows] for at in range(size)
    ]
    has_empty_diagonal = (size > 3 or is_symmetric) and not any(
        _entry(row.cells[at]) for at, row in enumerate(rows)
    )
    is_evident = has_empty_diagonal or (is_symmetric and size > 3)
    return _is_numeric(cells) and (is_evident or not any(map(_is_weight, cells)))


def _has_only_row_labels(rows: list[Row]) -> bool:
    entries = [Row(line, cells[1:]) for line, cells in rows]
    are_distinct = len({row.cells[0] for row in rows}) == len(rows) > 3
    return are_distinct and _is_bare_square(entries, is_whole=True)


def _is_square_of_numbers(rows: list[Row]) -> bool:
    """Whether it is a matrix with faulty labels, which is better refused than read as edges."""
    size = len(rows) - 1
    if size < 4 or abs(len(rows[0].cells) - 1 - size) > 1:
        return False
    used = {at for row in rows[1:50] for at, cell in enumerate(row.cells) if cell}
    entries = [[_entry(c) for at, c in enumerate(row.cells) if at in used] for row in rows[1:50]]
    return all(row.count(None) <= 1 and False in row for row in entries)


def looks_like_matrix(grid: Grid, reading: Reading) -> bool:
    rows = grid.sample(reading.given("skip") or 0)
    if len(rows) < 3 or "columns" in reading.options:
        return False
    rows = _trimmed(rows)[1]
    if len(rows) > max(len(row.cells) for row in rows) + MOST_TITLE_ROWS:
        return False
    if _labelled_top(rows) is not None:
        return True
    is_whole = next(grid.rows(rows[-1].line), None) is None
    if any(_is_edge_header(row.cells) for row in rows[:2]):
        return False
    is_bare = _is_bare_square(rows, is_whole) or _is_bare_square(rows[1:], is_whole)
    return is_bare or _has_only_row_labels(rows) or _is_square_of_numbers(rows)


def read_matrix(grid: Grid, reading: Reading) -> Network:
    sample = grid.sample(reading.settle("skip", 0))
    if len(sample) < 2:
        raise InputError("A matrix needs at least two rows. Export it again.")
    margin, sample = _trimmed(sample)
    top = _labelled_top(sample)
    if top is not None or not _is_numeric(row.cells[0] for row in sample[1:]):
        top, has_row_labels = top or 0, True
    else:
        top, has_row_labels = 0, not sample[0].cells[0]
    first = sample[top]
    is_headless = not top and _labelled_top(sample) is None and _has_only_row_labels(sample)
    if top:
        reading.settle("skip", first.line - 1, f"Skipped {counted(top, 'row')} above the matrix")
    guess = has_row_labels or not _is_numeric(first.cells) or len(sample) == len(first.cells) + 1
    note = "The first row names the vertices" if guess else "Vertices are numbered from 0"
    if is_headless:
        guess, note = False, "The first column names the vertices"
    if has_header := reading.settle("header", guess, note):
        columns = _column_labels(first.cells, sample[top + 1 :]) if has_row_labels else first.cells
    elif is_headless:
        columns, has_row_labels = [_name(row.cells[0]) for row in sample], True
    else:
        columns, has_row_labels = [str(at) for at in range(len(first.cells))], False
    reading.preview([""] * has_row_labels + columns, (r.cells for r in sample[top + has_header :]))

    is_triangular = len(sample[top + has_header].cells) <= 2
    body = (Row(line, cells[margin:]) for line, cells in grid.rows(first.line - 1 + has_header))
    owners, ties = _ties(body, len(columns), has_row_labels, is_triangular or not grid.separator)
    two_mode = reading.given("two_mode")
    if not has_row_labels and len(owners) == len(columns) and not two_mode:
        owners = columns
    elif not has_row_labels:
        if two_mode is False or (two_mode is None and "format" not in reading.options):
            raise InputError(
                f"The matrix has {counted(len(owners), 'row')} and {len(columns):,} columns; the "
                "file may be cut short. If they are two kinds of vertex, pass two_mode=True."
            )
        owners, two_mode = [str(at) for at in range(len(owners))], True
    owners, columns = _reconciled(owners, columns)
    if owners and columns and (TOTAL.fullmatch(owners[-1]) or TOTAL.fullmatch(columns[-1])):
        reading.note("Skipped the totals at the edge of the matrix.")
        owners = owners[: -1 if TOTAL.fullmatch(owners[-1]) else None]
        columns = columns[: -1 if TOTAL.fullmatch(columns[-1]) else None]
    _check_labels(owners, columns, reading)
    row_labels, column_labels = as_labels([owners, columns], reading)
    ties = ties[(ties.row < len(owners)) & (ties.column < len(columns))]
    edges = EdgeList(row_labels[ties.row], column_labels[ties.column])
    if reading.given("weight") is not False:
        weights, notes = as_weights(ties.cell, "entry", ties.line.to_numpy(), strict=False)
        edges = edges._replace(weights=weights, notes=tuple(notes))
    if reading.settle("two_mode", bool(two_mode) or set(owners).isdisjoint(columns), ""):
        reading.note(
            f"Its {len(owners):,} rows and {len(columns):,} columns are two kinds of vertex."
        )
        return Network(
            edges._replace(vertices=row_labels, second_vertices=column_labels, sides=MATRIX_SIDES)
        )
    return Network(edges._replace(vertices=np.concatenate([row_labels, column_labels])))


def _ties(
    rows: Iterable[Row], width: int, has_labels: bool, may_be_short: bool
) -> tuple[list[str], pd.DataFrame]:
    """The label of each row; and the row, column, line and text of each cell that is a tie."""
    owners, lines, columns, values = [], [], [], []
    for line, cells in rows:
        entries = cells[has_labels:]
        if (len(entries) < width and not may_be_short) or any(entries[width:]):
            raise InputError(
                f"Line {line:,} has {counted(len(entries), 'entry', 'entries')} for "
                f"{counted(width, 'column')}. Correct it; the file may be cut short."
            )
        meaning = {cell: _entry(cell) for cell in set(entries)}
        if unclear := [cell for cell, value in meaning.items() if value is None]:
            raise InputError(
                f"Line {line:,} of the matrix has {quoted(min(unclear))} for a number. Keep labels "
                "to the first row and column; or pass format='table' if each row is an edge."
            )
        owners.append(_name(cells[0]) if has_labels else "")
        lines.append(line)
        columns.append([at for at, cell in enumerate(entries) if meaning[cell]])
        values += ["1" if entries[at].casefold() in _MARKS else entries[at] for at in columns[-1]]
    row = np.repeat(np.arange(len(owners)), [len(found) for found in columns])
    column = np.fromiter(chain.from_iterable(columns), np.int64)
    ties = {"row": row, "column": column, "line": np.array(lines, np.int64)[row], "cell": values}
    return owners, pd.DataFrame(ties)


def read_frame_matrix(frame: pd.DataFrame, reading: Reading) -> Network:
    return Network(matrix_edges(frame, matrix_sides(frame, reading.given("two_mode"))))


def _is_numeric(cells: Iterable[str]) -> bool:
    return all(_entry(cell) is not None for cell in cells)


def _check_labels(rows: list[str], columns: list[str], reading: Reading) -> None:
    for side, labels in (("row", rows), ("column", columns)):
        if not labels or "" in labels or len(set(labels)) < len(labels):
            raise InputError(f"A {side} of the matrix has a blank or repeated label. Correct it.")
    if "format" in reading.options or reading.given("two_mode"):
        return
    if set(rows).isdisjoint(columns):
        raise InputError(
            "It looks like a matrix whose rows and columns are different vertices. If they are the "
            "same, label them alike; if not, pass format='matrix' to tie rows to columns. If each "
            "row is an edge, pass format='table'."
        )
    if unpaired := sorted(set(rows) ^ set(columns)):
        raise InputError(
            f"The matrix has a row or a column, but not both, for {listed(unpaired, 3)}. Spell the "
            "labels alike; the file may be cut short. For a pivot table, pass format='matrix'."
        )

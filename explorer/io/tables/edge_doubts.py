"""Signs that an edge table was not read as its author meant. The sure ones are errors."""

import re

import numpy as np

from explorer.errors import InputError
from explorer.graph.column_names import Pair, role_ends
from explorer.graph.edgelist import EdgeList
from explorer.io.ids import is_count, is_grouped
from explorer.io.options import Reading, quoted
from explorer.io.tables.edge_header import recurs, shape
from explorer.io.tables.grid import SPACES, Grid, is_fraction, is_number
from explorer.io.tables.head import Head
from explorer.words import counted

_SNAP_COUNTS = re.compile(r"#\s*Nodes:\s*\d+,?\s+Edges:\s*(\d{1,18})\b", re.I)
_KONECT_COUNTS = re.compile(r"%\s*(\d{1,18})\s+\d+\s+\d+$")
_MOST_GAPS = 5
_ROWS_TO_DOUBT_NUMBERS = 8


def refuse_other_tables(head: Head, ends: Pair, columns: list[list[str]]) -> None:
    has_quotes = any("'" in "".join(cells) for cells in columns)
    for row in head.body if has_quotes else ():
        opens = [at for at, cell in enumerate(row.cells) if re.fullmatch("'[^']+", cell)]
        if opens and any(re.fullmatch("[^']+'", cell) for cell in row.cells[opens[0] + 1 :]):
            raise InputError(
                f"Line {row.line:,} has single quotes around a name with the separator in it. "
                f"Use double quotes; or, if the cells are right as they are, pass columns={ends}."
            )
    _refuse_transposed(head, ends)
    if head.header and role_ends(head.header):
        return
    for end, other in (ends, ends[::-1]):
        cells = [cell for cell in columns[end] if cell]
        fractions = [cell for cell in cells if is_fraction(cell) and not is_grouped(cell)]
        if 2 * len(fractions) > len(cells) and set(fractions).isdisjoint(columns[other]):
            raise InputError(
                f"{quoted(head.names[end])} holds measurements such as {quoted(fractions[0])}, not "
                f"vertices. If this is a vertex table, pass it as nodes=; if not, "
                f"pass columns={ends}."
            )


def _refuse_transposed(head: Head, ends: Pair) -> None:
    rows = ([head.header] if head.header else []) + [row.cells for row in head.body[:3]]
    if len(rows) != 2 or len(rows[0]) < 4:
        return
    first, second = ([cell for cell in row if cell] for row in rows)
    shared, distinct = len(set(first) & set(second)), min(len(set(first)), len(set(second)))
    is_a_graph = shared > 1 if len(first) > 8 else shared and distinct < len(first)
    loops = sum(a == b for a, b in zip(first, second, strict=False))
    if role_ends([rows[0][0], rows[1][0]]) or (is_a_graph and loops <= len(first) / 8):
        raise InputError(
            f"It has 2 rows of {len(first):,} cells. Transpose it if each column is an edge; "
            f"if each row is, pass columns={ends}."
        )


def warn_of_first_rows(grid: Grid, head: Head, ends: Pair, reading: Reading) -> None:
    """Warn of a possible header, adjacency list or split name, unless an option settles it."""
    if "columns" not in reading.options and not (head.header and role_ends(head.header)):
        _warn_of_more_vertices(head, ends, reading)
    if head.header or {"header", "skip", "columns"} & set(reading.options):
        return
    if not head.commented and _could_be_a_header(head, ends, grid):
        first = head.body[0]
        reading.warn(
            f"Line {first.line:,}, {quoted(', '.join(first.cells))}, was read as an edge, but may "
            "be a header or a title. If so, pass header=True; if not, pass header=False."
        )
    if grid.separator == SPACES and all(
        len(row.cells) > 3 and all(cell[:1].isalpha() for cell in row.cells[:4])
        for row in head.body
    ):
        reading.warn(
            "Each word was read as a cell. If names contain spaces, put them in double quotes "
            "or separate them by tabs."
        )


def _could_be_a_header(head: Head, ends: Pair, grid: Grid) -> bool:
    """Whether the first row touches no other edge, which is rare for an edge in that place."""
    first, *below = head.body
    if first.cells == list(map(str, range(head.width))):
        # As pandas names columns. Among ids that count from 0, it is as likely an edge.
        ids = {cell for end in ends for cell in head.column(end)[1:]}
        is_whole = next(grid.rows(head.body[-1].line), None) is None
        is_enough = is_whole and len(below) >= _ROWS_TO_DOUBT_NUMBERS
        return is_enough and grid.separator != SPACES and ends == (0, 1) and "0" not in ids
    names = [head.column(end)[0] for end in ends]
    if len(below) < 2 or recurs(names, below) or any(map(is_number, first.cells)):
        return False
    patterns = {re.sub(r"\d+", "0", cell) for end in ends for cell in head.column(end)[1:]}
    return not any(
        shape(name) == "code" and re.sub(r"\d+", "0", name) in patterns for name in names
    )


def _warn_of_more_vertices(head: Head, ends: Pair, reading: Reading) -> None:
    """Warn of an adjacency list that a spreadsheet has padded with blanks to look like a table."""
    ids = {cell for end in ends for cell in head.column(end)} - {""}
    rest = head.column(max(ends) + 1)
    if head.width > max(ends) + 1 and "" in rest and (values := set(rest) - {""}):
        are_names = not any(map(is_number, values)) and 2 * len(values & ids) >= len(values)
        filled = [sum(map(bool, row.cells)) for row in head.body]
        are_packed = all(all(row.cells[:n]) for row, n in zip(head.body, filled, strict=True))
        if are_names or (are_packed and len(set(filled)) > 2 and not head.header):
            reading.warn(
                f"{quoted(head.names[max(ends) + 1])} was not used, but seems to hold vertices. "
                "If each row lists a vertex and its neighbours, pass format='adjacency-list'."
            )


def warn_of_gaps(lines: np.ndarray, edges: EdgeList, ids: np.ndarray, reading: Reading) -> None:
    """Warn of an edge after a blank line that may be a footer, or the header of another table."""
    after_gaps = np.flatnonzero(np.diff(lines) > 1) + 1
    if not 0 < len(after_gaps) <= min(_MOST_GAPS, len(lines) / 4):
        return
    degrees = np.bincount(np.concatenate([edges.sources, edges.targets]))
    for row in after_gaps:
        ends = [edges.sources[row], edges.targets[row]]
        if degrees[ends].max() == 1 and not any(is_number(str(name)) for name in ids[ends]):
            reading.warn(
                f"Line {lines[row]:,}, {quoted(', '.join(ids[ends]))}, was read as an edge, but "
                "stands apart and touches no other. If it is a footer or begins another table, "
                "remove that part."
            )
            return


def check_counts(grid: Grid, head: Head, rows: int, reading: Reading) -> None:
    """Warn if a declared count is not met. It is no error, as users cut such files on purpose."""
    for comment in grid.comments:
        declared = _SNAP_COUNTS.match(comment) or _KONECT_COUNTS.match(comment)
        if declared and rows not in (int(declared[1]), 2 * int(declared[1])):
            cause = " The file may be cut short." if rows < int(declared[1]) else ""
            reading.warn(
                f"The header declares {counted(int(declared[1]), 'edge')}, "
                f"but there {'is' if rows == 1 else 'are'} {counted(rows, 'row')}.{cause}"
            )
            return
    first = head.body[0]
    could_be_counts = head.header is None and all(map(is_count, first.cells)) and rows > 4
    if could_be_counts and len(first.cells) <= 3 and int(first.cells[-1]) == rows - 1:
        ids = {cell for row in head.body[1:] for cell in row.cells[:2]}
        if int(first.cells[0]) >= len(ids) and "skip" not in reading.options:
            reading.warn(
                f"Line {first.line:,} was read as an edge, but may count the vertices and edges. "
                f"If so, pass skip={first.line}."
            )

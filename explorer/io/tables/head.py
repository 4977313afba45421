"""Where a table begins: what stands above it, and whether its first row names the columns."""

import re
from collections.abc import Callable
from typing import NamedTuple

from explorer.errors import InputError
from explorer.graph.column_evidence import DATE
from explorer.graph.column_names import bare, names_vertices
from explorer.io.options import Reading, quoted
from explorer.io.tables.grid import (
    FORMULA_ERROR,
    SPACES,
    Grid,
    Row,
    is_number,
    looks_numeric,
    usual_width,
)
from explorer.words import counted

MOST_TITLE_ROWS = 20
_MOSTLY = 0.75
_UNIT = re.compile(r"\(.*\)|\[.*\]|[-+=: ]*")
_ROWS_TO_TRUST_A_COUNT = 8
MISSING = re.compile(rf"|-+|[?.]|n/?a|n\.a\.|nan|null|none|<na>|\\n|{FORMULA_ERROR.pattern}", re.I)


class Head(NamedTuple):
    header: list[str] | None
    body: list[Row]
    """The first rows of data."""
    width: int
    commented: list[str] | None = None
    """Names of the columns in the last comment, where SNAP, STRING and numpy put them."""

    @property
    def names(self) -> list[str]:
        header = self.header or self.commented or []
        header = header + [""] * (self.width - len(header))
        return [name or f"column {at}" for at, name in enumerate(header)]

    def column(self, at: int) -> list[str]:
        return [row.cells[at] if at < len(row.cells) else "" for row in self.body]


class Clues(NamedTuple):
    """What edge tables and vertex tables know about their own first rows."""

    names_columns: Callable[[list[str], list[Row]], bool]
    """Whether these cells, above those rows, are recognised as names of columns."""
    is_data: Callable[[list[str], list[Row]], bool]
    of_vertices: bool
    """A vertex table usually has a header, and a name for each row."""


def find_head(grid: Grid, clues: Clues, reading: Reading) -> Head:
    rows = grid.sample(reading.given("skip") or 0)
    if not rows:
        raise InputError("It has no rows, only blank lines or comments. Export it again.")
    start = 0 if "skip" in reading.options else _first_row(rows, grid, clues)
    if start:
        note = f"Skipped {counted(start, 'row')} above the table, from {_shown(rows[0])}"
        reading.settle("skip", rows[start].line - 1, note)
    else:
        reading.settle("skip", 0)
    first, rest = rows[start], rows[start + 1 :]
    guess = _is_header(first.cells, rest, clues)
    note = f"The first row, {_shown(first)}, {'names the columns' if guess else 'is data'}"
    if reading.settle("header", guess, note):
        head = _under_header(first, rest, grid, clues, reading)
    else:
        body = [first, *rest]
        width = usual_width(row.cells for row in body)
        head = Head(None, body, width, _names_in_comment(grid, body, width, clues))
    reading.preview(head.names, (row.cells for row in head.body))
    return head


def _shown(row: Row) -> str:
    return quoted(", ".join(filter(None, row.cells)))


def _names_in_comment(grid: Grid, body: list[Row], width: int, clues: Clues) -> list[str] | None:
    if not grid.comments:
        return None
    first, *rest = (
        cell.strip() for cell in grid.comments[-1].split(grid.separator.strip(" ") or None)
    )
    names = [first.lstrip("#%/ "), *rest]
    if grid.separator == SPACES and not names[0]:
        names = rest
    if len(names) != width or any(map(is_number, names)):
        return None
    are_short = grid.separator != SPACES and all(len(name.split()) < 3 for name in names)
    is_evident = grid.separator == "\t" or (are_short and clues.of_vertices)
    return names if is_evident or clues.names_columns(names, body) else None


def _has_row_names(header: Row, body: list[Row], grid: Grid, clues: Clues) -> bool:
    """Whether each row begins with a name that the header lacks, as R and pandas print them."""
    if not grid.separator or {len(row.cells) for row in body} != {len(header.cells) + 1}:
        return False
    names = [row.cells[0] for row in body]
    if len(set(names)) < len(names) or "" in names or not any(row.cells[-1] for row in body):
        return False
    if grid.begins_quoted(header.line) and grid.begins_quoted(body[0].line):
        return True
    if grid.separator == "\t" and clues.of_vertices and not names_vertices(header.cells[0]):
        return True
    # Otherwise the extra cell may as well be a weight, or the second half of a name.
    start = int(names[0] == "1")
    are_counted = names == list(map(str, range(start, start + len(names))))
    is_evident = len(body) >= _ROWS_TO_TRUST_A_COUNT or not is_number(body[0].cells[1])
    return grid.separator in " \t" and are_counted and is_evident and bare(header.cells[0]) != "id"


def _under_header(header: Row, body: list[Row], grid: Grid, clues: Clues, reading: Reading) -> Head:
    names = [" ".join(name.split()) for name in header.cells]
    if len(body) > 1 and all(map(_UNIT.fullmatch, body[0].cells)):
        reading.note(f"Skipped line {body[0].line:,}, {_shown(body[0])}, as no row of data.")
        body = body[1:]
    if _has_row_names(header, body, grid, clues):
        reading.note("The header has no name for the first column, as R and pandas print it.")
        names = ["", *names]
    width = usual_width(row.cells for row in body) if not grid.separator else 0
    return Head(names, body, max(len(names), width))


def _first_row(rows: list[Row], grid: Grid, clues: Clues) -> int:
    width = usual_width(row.cells for row in rows[-max(len(rows) // 2, 2) :])
    first_of_table = None
    for at, row in enumerate(rows[:MOST_TITLE_ROWS]):
        below = rows[at + 1 :]
        filled = sum(map(bool, row.cells))
        fits = len(row.cells) == width or (grid.separator != SPACES and len(row.cells) > width)
        has_blank_corner = not row.cells[0] and filled == width - 1
        fits = fits and (filled >= min(width, 2) or (has_blank_corner and bool(grid.separator)))
        if (fits or len(row.cells) == width - 1 > 1) and clues.names_columns(row.cells, below):
            # Names of groups of columns may stand above the names of the columns.
            under = below[0].cells if below else []
            if sum(map(bool, under)) > filled and clues.names_columns(under, below[1:]):
                continue
            return at
        if clues.is_data(row.cells, below) or not below:
            return at if first_of_table is None else first_of_table
        is_marked = grid.separator == "\t" or grid.begins_quoted(row.line)
        if is_marked and len(row.cells) > 1 and _has_row_names(row, below, grid, clues):
            return at
        is_set_apart = at > 0 and row.line > rows[at - 1].line + 1
        if fits and (is_set_apart or len(below) > 3 * at) and _heads_numbers(row.cells[:2], below):
            return at
        is_fuller = at > 0 and all(sum(map(bool, above.cells)) < filled for above in rows[:at])
        if fits and is_fuller and _is_header(row.cells, below, clues):
            return at
        if fits and first_of_table is None:
            first_of_table = at
    return first_of_table or 0


def _is_header(cells: list[str], below: list[Row], clues: Clues) -> bool:
    if clues.names_columns(cells, below):
        return True
    if clues.is_data(cells, below):
        return False
    if clues.of_vertices:
        return _heads_attributes(cells, below)
    if any(map(is_number, cells[:2])):
        return False
    return any(_is_text_over_numbers(cell, at, below) for at, cell in enumerate(cells[:50]))


def _heads_attributes(cells: list[str], below: list[Row]) -> bool:
    """Whether a first row that names no vertex is a header: its cells are unlike those below."""
    if not cells[0] or _heads_numbers(cells[:1], below):
        return True
    numbers = [int(cell) for cell in cells[1:] if cell.isdecimal() and len(cell) < 5]
    if len(numbers) > 1 and numbers == list(range(numbers[0], numbers[0] + len(numbers))):
        return True  # Years, or numbered questions.
    return not any(map(is_number, cells)) and not any(
        cell and row.cells[at : at + 1] == [cell] and row.cells != cells
        for row in below
        for at, cell in enumerate(cells[:50])
    )


def _heads_numbers(cells: list[str], below: list[Row]) -> bool:
    return all(
        _is_text_over_numbers(cell, at, rows)
        for at, cell in enumerate(cells)
        for rows in (below[:1], below)
    )


def _is_figure(cell: str) -> bool:
    return bool(looks_numeric(cell) or DATE.fullmatch(cell))


def _is_text_over_numbers(cell: str, at: int, below: list[Row]) -> bool:
    if _is_figure(cell) or MISSING.fullmatch(cell):
        return False
    column = [row.cells[at] for row in below[:200] if at < len(row.cells)]
    numeric = [_is_figure(v) for v in column if v != cell and not MISSING.fullmatch(v)]
    return bool(numeric) and sum(numeric) >= _MOSTLY * len(numeric)

"""The columns of a whole table. Large regular text goes through pyarrow, with the same result."""

import io
import re
from array import array
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.edgelist import as_objects
from explorer.io.ids import tidy
from explorer.io.options import Reading, quoted
from explorer.io.tables.grid import SPACES, Grid, Row, TextGrid, is_number
from explorer.io.tables.head import Head
from explorer.words import counted

FAST_FROM_BYTES = 200_000
"""Below this, plain Python is done before a kernel or pyarrow has loaded."""

TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt):?", re.I)
_TEXT = pd.StringDtype("pyarrow")
_WRAPPED = re.compile("'.+'|=\".+\"")
_ANOTHER_SEPARATOR = re.compile(r"[^\t;,|]*[^\t;,| ][\t;,|][^ ].*|\d+[ ,;]+\d+.*")


class Column(NamedTuple):
    """A column as codes into its distinct texts, so that each is tidied and converted once."""

    codes: np.ndarray
    values: np.ndarray

    def texts(self) -> np.ndarray:
        return self.values[self.codes]

    def filled(self) -> np.ndarray:
        return (self.values != "")[self.codes]

    def rows(self, chosen: np.ndarray) -> "Column":
        if chosen.all():
            return self
        codes, used = pd.factorize(self.codes[chosen])
        return Column(codes, self.values[used])


class Body(NamedTuple):
    columns: list[Column]
    lines: np.ndarray
    figures: dict[int, pd.Series]
    """Columns of numbers or dates by position. Few of their cells repeat, so they have no codes."""

    def rows(self, chosen: np.ndarray) -> "Body":
        if chosen.all():
            return self
        figures = {at: cells[chosen] for at, cells in self.figures.items()}
        return Body([column.rows(chosen) for column in self.columns], self.lines[chosen], figures)


def read_body(
    grid: Grid, head: Head, wanted: Sequence[int], reading: Reading, figures: Sequence[int] = ()
) -> Body:
    body = _by_arrow(grid, head, wanted, figures) if is_large(grid, head) else None
    body = body or _row_by_row(grid, head, wanted, figures, reading)
    if isinstance(grid, TextGrid):
        grid.note_doubts(head.body[0].line, reading)
    keep = np.ones(len(body.lines), np.bool_)
    if head.header and not all(is_number(head.names[at]) for at in wanted):
        repeats = keep.copy()
        for at, column in zip(wanted, body.columns, strict=True):
            name = head.header[at] if at < len(head.header) else ""
            repeats &= (column.values == tidy(name))[column.codes]
        if repeats.any():
            reading.note(f"Skipped {counted(int(repeats.sum()), 'repeat')} of the header.")
            keep &= ~repeats
    if len(keep) > 1 and _ends_in_totals(body):
        reading.note(f"Skipped line {body.lines[-1]:,} as a row of totals.")
        keep[-1] = False
    return body.rows(keep)


def is_large(grid: Grid, head: Head) -> bool:
    return (
        isinstance(grid, TextGrid)
        and len(grid.data) >= FAST_FROM_BYTES
        and grid.separator in "\t;,| "
        and all(len(row.cells) == head.width for row in head.body)
    )


def text_from(grid: TextGrid, line: int) -> memoryview:
    start = sum(map(len, islice(io.BytesIO(grid.data), line - 1)))
    return memoryview(grid.data)[start:]


def _ends_in_totals(body: Body) -> bool:
    last = [column.values[column.codes[-1]] for column in body.columns]
    for column, cell in zip(body.columns, last, strict=True):
        if TOTAL.fullmatch(cell):
            is_new = np.count_nonzero(column.codes == column.codes[-1]) == 1
            return is_new and all(
                not other or is_number(other) for other in last if other is not cell
            )
    return False


def _unwrapped(texts: Sequence[str]) -> Sequence[str]:
    """The texts without single quotes or Excel's ``="007"``, if each of them is so wrapped."""
    if all(not text or _WRAPPED.fullmatch(text) for text in texts):
        return [text.removeprefix("=")[1:-1] for text in texts]
    return texts


def _column(codes: np.ndarray, texts: Sequence[str]) -> Column:
    tidied = list(map(tidy, _unwrapped(texts)))
    if tidied == texts:
        return Column(codes, as_objects(texts))
    merged, values = pd.factorize(as_objects(tidied))
    return Column(codes if len(values) == len(texts) else merged[codes], values)


def _by_arrow(grid: Grid, head: Head, wanted: Sequence[int], figures: Sequence[int]) -> Body | None:
    """The body as pyarrow reads it, or None unless every line is plainly one whole row."""
    import pyarrow as pa
    from pyarrow import csv

    assert isinstance(grid, TextGrid)
    first_line = head.body[0].line
    text = text_from(grid, first_line)
    start, end = len(grid.data) - len(text), len(grid.data)
    while grid.data.endswith(b"\n", start, end):
        end -= 1
    if _has_doubtful_lines(grid, start, end, has_unread_columns=len(wanted) < head.width):
        return None
    names = [str(at) for at in range(head.width)]
    try:
        table = csv.read_csv(
            pa.py_buffer(text),
            csv.ReadOptions(column_names=names, block_size=2**24),
            csv.ParseOptions(delimiter=grid.separator),
            csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.large_string()),
                include_columns=[names[at] for at in (*wanted, *figures)],
            ),
        )
    except pa.ArrowException:
        return None
    if len(table) != grid.data.count(b"\n", start, end) + 1:
        return None
    with ThreadPoolExecutor(2) as pool:  # Hashing is most of the work, and releases the GIL.
        encoded = list(
            pool.map(lambda cells: cells.dictionary_encode(), table.columns[: len(wanted)])
        )
    lines = np.arange(first_line, first_line + len(table))
    others = {
        at: table[names[at]].to_pandas(types_mapper=lambda _: _TEXT).str.strip() for at in figures
    }
    del table
    columns = []
    for cells in encoded:
        texts = cells.chunks[-1].dictionary.to_pylist()
        if grid.separator == SPACES and " ".join(texts).split() != texts:
            return None
        codes = np.concatenate([chunk.indices.to_numpy() for chunk in cells.chunks])
        columns.append(_column(codes, texts))
    is_filled = np.logical_or.reduce([column.filled() for column in columns])
    return Body(columns, lines, others) if is_filled.all() else None


def _has_doubtful_lines(grid: TextGrid, start: int, end: int, has_unread_columns: bool) -> bool:
    """Whether pyarrow might split a line otherwise than the grid does."""

    def has(text: bytes) -> bool:
        # Looking for one byte is many times faster than for two, and mostly settles it.
        return all(grid.data.find(part, start, end) >= 0 for part in (text[-1:], text))

    doubts = [b' "', *(b"\n" + mark.encode() for mark in grid.marks)]
    if grid.separator != SPACES:
        doubts += [b"\n "]
    else:
        # In a column that is read, a stray space shows as an empty cell.
        doubts += [b"\t", b'"', b" #", b" {", *[b"\n ", b"  ", b" \n"] * has_unread_columns]
    return any(map(has, doubts)) or (has(b'"') and grid.data.count(b'"', start, end) % 2 == 1)


def _row_by_row(
    grid: Grid, head: Head, wanted: Sequence[int], figures: Sequence[int], reading: Reading
) -> Body:
    count, wanted = len(wanted), [*wanted, *figures]
    lines = array("q")
    gathered: list[tuple[int, array[int], dict[str, int]]] = [(at, array("i"), {}) for at in wanted]
    uneven = _UnevenRows(grid, head, reading)
    width = max(head.width, *(at + 1 for at in wanted))
    for row in grid.rows(head.body[0].line - 1):
        line, cells = row
        if len(cells) != head.width:
            uneven.check(row)
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        lines.append(line)
        for at, codes, code_of in gathered:
            codes.append(code_of.setdefault(cells[at], len(code_of)))
    uneven.report(lines[-1])
    columns = [_column(np.array(codes, np.int32), list(texts)) for _, codes, texts in gathered]
    others = [pd.Series(column.texts(), dtype=_TEXT) for column in columns[count:]]
    return Body(columns[:count], np.array(lines, np.int64), dict(zip(figures, others, strict=True)))


class _UnevenRows:
    """Judges rows of another width, which are harmless or the sign of a split that shifts cells."""

    def __init__(self, grid: Grid, head: Head, reading: Reading) -> None:
        self.grid, self.head, self.reading = grid, head, reading
        self.ends = {cell for row in head.body for cell in row.cells[:2] if cell}
        self.count = 0
        self.has_warned = False
        self.first: Row | None = None
        self.is_konect = any(comment.startswith("%") for comment in grid.comments[:1])
        self.all_end_in_separator = all(len(row.cells) > head.width for row in head.body)

    def check(self, row: Row) -> None:
        cells, width = row.cells, self.head.width
        is_long = len(cells) > width
        if is_long and not any(cells[width:]) and (self.all_end_in_separator or width == 2):
            return
        if not self.grid.separator and (self.head.header or not is_long):
            return
        if len(cells) == 1 and _ANOTHER_SEPARATOR.fullmatch(cells[0]):
            raise InputError(
                f"Line {row.line:,}, {quoted(cells[0])}, is not separated like the other rows. "
                f"Use one separator throughout, or name it, as in "
                f"{self.reading.spelled('separator', ' ' if ' ' in cells[0] else ';')}."
            )
        if not self.has_warned and self._shifts_cells(cells):
            if "columns" not in self.reading.options:
                raise InputError(self._complaint(row))
            self.reading.warn(
                f"{self._description(row)} Check that its cells are in their columns."
            )
            self.has_warned = True
        self.count += 1
        self.first = self.first or row

    def _shifts_cells(self, cells: list[str]) -> bool:
        width = self.head.width
        if self.head.header or self.reading.of_vertices:
            return any(cells[width:])
        if len(cells) == 1 or (not any(cells[width:]) and len(cells) > width):
            return False
        longer = cells if len(cells) > width else self._usual_row()
        extra = longer[min(len(cells), width) :]
        if not all(is_number(cell) or cell[:1] in ("", "{", "#") for cell in extra):
            are_vertices = not self.ends.isdisjoint(extra)
            return len(cells) > width or self.grid.separator == SPACES or are_vertices
        return len(longer) > (4 if self.is_konect else 3) and all(map(str.isdecimal, longer))

    def _usual_row(self) -> list[str]:
        return next(row.cells for row in self.head.body if len(row.cells) == self.head.width)

    def _description(self, row: Row) -> str:
        others = "the header has" if self.head.header else "most rows have"
        return (
            f"Line {row.line:,}, {quoted(self.grid.separator.join(row.cells))}, has "
            f"{counted(len(row.cells), 'cell')} where {others} {self.head.width}."
        )

    def _complaint(self, row: Row) -> str:
        advice = "Put names and numbers that contain the separator in double quotes"
        if self.reading.of_vertices:
            advice += f", or pass {self.reading.spelled('layout', 'lists')} for rows of keywords."
        else:
            advice += (
                ". If each row lists a vertex and its neighbours, pass format='adjacency-list'; "
                "to ignore the other cells, pass columns=(0, 1)."
            )
        return f"{self._description(row)} {advice}"

    def report(self, last_line: int) -> None:
        if self.first is None or self.has_warned:
            return
        cells = len(self.first.cells)
        is_unfinished = isinstance(self.grid, TextGrid) and not self.grid.data.endswith(b"\n")
        if self.first.line == last_line and cells < self.head.width and is_unfinished:
            self.reading.warn(f"Line {last_line:,} stops early: the file may be cut short.")
        else:
            self.reading.note(
                f"{counted(self.count, 'row has', 'rows have')} more or fewer than "
                f"{self.head.width} cells, first line {self.first.line:,} with {cells}."
            )

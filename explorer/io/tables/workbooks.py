"""Excel and Parquet: tables in binary files."""

import datetime
import io
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.io import limits
from explorer.io.options import Reading, damage_reported
from explorer.io.tables.grid import Grid, Row
from explorer.io.unpack import likely_parts
from explorer.words import listed

_ROWS_IN_A_SHEET = 2**20
_DIGITS_IN_A_CELL = 15


def is_workbook(data: bytes) -> bool:
    """Whether the data is a zip file, which is a workbook since other archives are unpacked."""
    return data.startswith(b"PK\3\4")


def is_parquet(data: bytes) -> bool:
    return data.startswith(b"PAR1") and (data.endswith(b"PAR1") or b"\0" in data[:64])


def read_sheet(data: bytes, suits: Callable[[Grid], bool], reading: Reading) -> Grid:
    """The sheet that is asked for, or named for the purpose, or that ``suits``, or the first."""
    import openpyxl

    with damage_reported("workbook"), warnings.catch_warnings():
        warnings.filterwarnings("ignore", module="openpyxl")  # About styles that it would not save.
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        wanted = None if "part" in reading.settled else reading.given("part")
        if len(sheets) > 1 or not reading.parts:
            reading.parts = list(sheets)
        if wanted is not None and wanted not in sheets:
            raise InputError(f"It has no sheet {wanted!r}. Choose one of {listed(sheets)}.")
        visible = [name for name in sheets if sheets[name].sheet_state == "visible"]
        names = [wanted] if wanted else likely_parts(visible, reading) or visible
        heads = {name: Grid(_rows(sheets[name], 200)[0]) for name in names}
        tables = [n for n in names if any(sum(map(bool, r.cells)) > 1 for r in heads[n].rows())]
        name = next((n for n in tables if suits(heads[n])), (tables or names)[0])
        rows, has_long_numbers = _rows(sheets[name], _ROWS_IN_A_SHEET)
    if "part" not in reading.settled or "part" not in reading.options:
        note = f"Read one of the sheets {listed(sheets)}" if len(sheets) > 1 else ""
        reading.settle("part", name, note)
    if has_long_numbers:
        reading.warn(
            f"Some numbers have over {_DIGITS_IN_A_CELL} digits, and Excel rounds those. "
            "If they are ids, store them as text."
        )
    return Grid(rows)


def _rows(sheet: Any, most: int) -> tuple[list[Row], bool]:
    sheet.reset_dimensions()  # Some programs write wrong ones, which would hide rows.
    rows, has_long_numbers = [], False
    for line, values in enumerate(sheet.iter_rows(values_only=True), 1):
        if line > _ROWS_IN_A_SHEET:
            raise InputError(f"A sheet has at most {_ROWS_IN_A_SHEET:,} rows. Save it as CSV.")
        cells = [_text(value) for value in values]
        while cells and not cells[-1]:
            cells.pop()
        if cells and not (cells[0].startswith("# ") and len(cells) == 1):
            rows.append(Row(line, cells))
            has_long_numbers |= any(
                isinstance(value, int | float) and abs(value) >= 10**_DIGITS_IN_A_CELL
                for value in values
            )
        if len(rows) > most:
            break
    width = max((len(row.cells) for row in rows), default=0)
    if width * len(rows) > limits.MAX_CELLS:
        raise InputError(f"The sheet spans over {limits.MAX_CELLS:,} cells. Save it as CSV.")
    return [
        Row(line, cells + [""] * (width - len(cells))) for line, cells in rows
    ], has_long_numbers


def _text(value: Any) -> str:
    if isinstance(value, float) and value.is_integer():
        return str(int(value))
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value).strip()


def read_parquet(data: bytes) -> pd.DataFrame:
    import pyarrow as pa
    from pyarrow import parquet

    with damage_reported("Parquet file"):
        file = parquet.ParquetFile(pa.BufferReader(data))
        layout = file.metadata
        groups = [layout.row_group(at) for at in range(layout.num_row_groups)]
        stored = sum(group.total_byte_size for group in groups)
        cells = sum(group.num_rows for group in groups) * layout.num_columns
        limits.check_unpacked(max(stored, 4 * cells), len(data))
        table = file.read()
        table.validate(full=True)
        # pandas stores its index last, and a CSV file would have it first.
        index = (table.schema.pandas_metadata or {}).get("index_columns", ())
        order = sorted(range(table.num_columns), key=lambda at: table.field(at).name not in index)
        table = table.select(order)
        columns = [_series(column) for column in table.columns]
        frame = pd.concat(columns, axis=1).set_axis(table.column_names, axis=1)
        # Of an index that rises evenly it stores only the bounds.
        for level in index:
            if isinstance(level, dict) and level["name"] is not None:
                values = level["start"] + level["step"] * np.arange(len(frame))
                frame.insert(0, level["name"], values, allow_duplicates=True)
        return frame


def _series(column: Any) -> pd.Series:
    import pyarrow as pa

    if pa.types.is_dictionary(column.type):
        column = column.cast(column.type.value_type)
    if pa.types.is_map(column.type):
        return pd.Series([cell and dict(cell) for cell in column.to_pylist()], dtype=object)
    if pa.types.is_struct(column.type):
        cells = [c and {k: v for k, v in c.items() if v is not None} for c in column.to_pylist()]
        return pd.Series(cells, dtype=object)
    if pa.types.is_nested(column.type):
        return pd.Series(column.to_pylist(), dtype=object)
    if pa.types.is_binary(column.type):
        column = column.cast(pa.string())
    # As floats, long ids beside a missing one would be rounded.
    return column.to_pandas(integer_object_nulls=True)

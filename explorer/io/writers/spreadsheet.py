"""CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
from numbers import Number
from typing import Any

import pandas as pd

from explorer.io.writers.cells import cell_text

_SIGNS = "-=+@\uff0d\uff1d\uff0b\uff20"
"""What starts a formula, in plain and in full-width form, by OWASP's page on CSV injection."""
_FORMULA = re.compile(rf'(?:^|(?<=[;\t\r\n]))(?=(?:[^\S\t\r\n]|")*+[{_SIGNS}])|^(?=[\t\r\n])')
"""A spreadsheet that splits at semicolons or tabs does not see our quotes, so for it a new cell
may start inside one of ours."""


def csv_bytes(table: pd.DataFrame) -> bytes:
    """The columns, without the index. The byte-order mark makes Excel read it as UTF-8."""
    file = io.StringIO()
    writer = csv.writer(file, quoting=csv.QUOTE_NONNUMERIC)
    writer.writerow(_safe(str(name)) for name in table.columns)
    cells = table.astype(object).where(table.notna(), "")
    writer.writerows(map(_safe, row) for row in cells.itertuples(index=False, name=None))
    return file.getvalue().encode("utf-8-sig", "replace")


def _safe(cell: Any) -> Any:
    """An apostrophe keeps text from being run as a formula. Negative numbers stay numbers."""
    if isinstance(cell, Number):
        return cell
    return _FORMULA.sub("'", cell_text(cell))

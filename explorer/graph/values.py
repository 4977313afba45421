"""A column of a table as weights or as times, whether it holds text or has a type.

Both functions take an array, a list, a Series, a Categorical or a pyarrow array, and return an
array of their own and notes. A cell that cannot be read is an error if the user chose the column
(``strict``). If the column was only guessed it is a warning, and the row stays a tie.
"""

import re
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import WARNING, InputError
from explorer.graph.dates import DATE_TYPE, cast, dates_of_numbers, parse_dates, plain_dates
from explorer.words import counted

Lines = Sequence[int] | np.ndarray | None
_Parser = Callable[[pd.Series, object, list[str]], np.ndarray]

UNIT = "[$€£¥₹%]"
"""Signs that a spreadsheet writes beside a number, and that are dropped."""

_ROWS_TO_NAME = 5
_DURATION = r"\d{1,9}(:[0-5]\d){1,2}"
_TRUTH = {"true": 1, "yes": 1, "y": 1, "false": 0, "no": 0, "n": 0}
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(,\d{3})+(\.\d+)?")
_DECIMAL_COMMA = re.compile(r"[-+]?(\d*,\d+([eE][-+]?\d+)?|[1-9]\d{0,2}(\.\d{3})+(,\d+)?)")


def as_weights(
    column: Any, name: object, rows: Lines = None, strict: bool = True
) -> tuple[np.ndarray, list[str]]:
    """Finite float64 weights. ``rows`` has the line of each cell, if it comes from a file."""
    cells, notes = _series(column), list[str]()
    weights = _parsed(cells, _weights, name, notes)
    if (bad := ~np.isfinite(weights)).any():
        problem = f"The weight {name!r} is not a finite number in {_name_rows(cells, bad, rows)}"
        if strict:
            raise InputError(f"{problem}. Correct that, or pass weight=False.")
        notes.append(f"{WARNING}{problem}. Each counts 1; weight=False ignores the column.")
        weights[bad] = 1
    return weights, notes


def as_times(
    column: Any, name: object, rows: Lines = None, strict: bool = True
) -> tuple[np.ndarray | None, list[str]]:
    """int64 or float64 for years and numbers, datetime64[us] in UTC for dates; None if no time."""
    cells, notes = _series(column), list[str]()
    times = _parsed(cells, _times, name, notes)
    if (bad := ~np.isfinite(times)).any():
        problem = f"The time {name!r} cannot be read in {_name_rows(cells, bad, rows)}"
        if strict:
            raise InputError(f"{problem}. Correct that, or pass time=False.")
        if bad.all():
            return None, [f"{WARNING}{problem}. Write year-month-day, or pass time=False."]
        notes.append(f"{WARNING}{problem}. Those fall in no window; time=False ignores the column.")
        times[bad] = None
    return times, notes


def _series(column: Any) -> pd.Series:
    if hasattr(column, "to_pandas"):
        return column.to_pandas()
    return pd.Series(column, dtype=object if isinstance(column, list) else None, copy=False)


def _parsed(cells: pd.Series, parse: _Parser, name: object, notes: list[str]) -> np.ndarray:
    if not isinstance(cells.dtype, pd.CategoricalDtype):
        return parse(cells, name, notes)
    codes = cells.cat.codes.to_numpy()
    used = np.zeros(len(cells.cat.categories) + 1, np.bool_)
    used[codes] = True  # A missing cell has the code -1, and so takes the last place.
    distinct = pd.Series(cells.cat.categories).reindex(np.flatnonzero(used))
    return parse(distinct, name, notes)[np.cumsum(used) - 1][codes]


def _name_rows(cells: pd.Series, bad: np.ndarray, lines: Lines) -> str:
    """Such as "rows 3 ('high'), 7 (blank) and 2 more"."""
    at = np.flatnonzero(bad)
    named = []
    for row, cell in zip(at, cells.iloc[at[:_ROWS_TO_NAME]].tolist(), strict=False):
        is_blank = pd.isna(cell) is True or not str(cell).strip()
        number = row + 1 if lines is None else lines[int(row)]
        named.append(f"{number:,} ({'blank' if is_blank else format(repr(cell), '.40')})")
    noun = counted(len(at), "row" if lines is None else "line").split()[1]
    more = f" and {len(at) - len(named):,} more" if len(at) > len(named) else ""
    return f"{noun} {', '.join(named)}{more}"


def _texts(cells: pd.Series) -> pd.Series:
    return cells.astype("string[pyarrow]").str.strip().fillna("")


def _numbers(cells: pd.Series) -> np.ndarray | None:
    """The cells as int64 or float64, if they all are numbers or the usual text of one."""
    if cells.dtype == object:
        cells = cells.infer_objects()
    if cells.dtype.kind in "biuf":
        is_whole = cells.dtype.kind != "f" and not cells.hasnans
        return cells.to_numpy(np.int64, copy=True) if is_whole else _floats(cells)
    if cells.dtype.kind in "mM":
        return None
    numbers = cast(_texts(cells), "int64", "float64")
    return None if numbers is None else _numbers(numbers)


def _floats(cells: pd.Series) -> np.ndarray:
    return cells.to_numpy(np.float64, na_value=np.nan, copy=True)


def _loose_numbers(texts: pd.Series, name: object, notes: list[str]) -> np.ndarray:
    """Also with a decimal comma or with marks between thousands. NaN for any other text."""
    texts = texts.str.replace("[ '\xa0\u202f](\\d{3})\\b", r"\1", regex=True)
    with_comma = texts[texts.str.contains(",", regex=False)]
    is_decimal = with_comma.str.fullmatch(_DECIMAL_COMMA.pattern)
    is_grouped = with_comma.str.fullmatch(_THOUSANDS.pattern)
    if (is_decimal & ~is_grouped).any():
        notes.append(f"In {name!r} a comma is the decimal mark.")
        plain = texts.str.replace(".", "", regex=False).str.replace(",", ".", regex=False)
        texts = texts.mask(texts.str.fullmatch(_DECIMAL_COMMA.pattern), plain)
    elif is_grouped.any():
        notes.append(f"In {name!r} commas set off thousands.")
        plain = texts.str.replace(",", "", regex=False)
        texts = texts.mask(texts.str.fullmatch(_THOUSANDS.pattern), plain)
    return _floats(pd.to_numeric(texts.astype(object), errors="coerce"))


def _weights(cells: pd.Series, name: object, notes: list[str]) -> np.ndarray:
    if (numbers := _numbers(cells)) is not None:
        return numbers.astype(np.float64, copy=False)
    if cells.dtype.kind == "m":
        notes.append(f"The weight {name!r} is in seconds.")
        return _floats(cells.dt.total_seconds())
    codes, distinct = pd.factorize(_texts(cells))
    texts = pd.Series(distinct)
    numbers = _loose_numbers(texts.str.replace(UNIT, "", regex=True).str.strip(), name, notes)
    if (is_duration := texts.str.fullmatch(_DURATION).to_numpy(np.bool_)).any():
        numbers[is_duration] = [_in_last_unit(text) for text in texts[is_duration]]
        notes.append(f"In {name!r} a duration counts its last unit, so 1:30 weighs 90.")
    return np.where(np.isnan(numbers), _floats(texts.str.lower().map(_TRUTH)), numbers)[codes]


def _in_last_unit(duration: str) -> int:
    return sum(int(part) * 60**place for place, part in enumerate(duration.split(":")[::-1]))


def _times(cells: pd.Series, name: object, notes: list[str]) -> np.ndarray:
    if cells.dtype == object:
        cells = cells.infer_objects()
    if isinstance(cells.dtype, pd.PeriodDtype):
        cells = cells.dt.start_time
    if cells.dtype.kind == "M":
        return plain_dates(cells)
    if cells.dtype.kind == "m":
        return _floats(cells.dt.total_seconds())
    if (numbers := _numbers(cells)) is not None:
        return dates_of_numbers(numbers, name, notes)
    texts = _texts(cells)
    dates = parse_dates(texts, name, notes)
    known = np.isfinite(dates)
    if 2 * known.sum() >= (texts != "").sum():
        return dates
    numbers = _loose_numbers(texts, name, notes)
    if dates.dtype == DATE_TYPE and np.isfinite(numbers).sum() > known.sum():
        return dates_of_numbers(numbers, name, notes)
    return dates

"""Dates as people and spreadsheets write them."""

import re
from datetime import datetime

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc
from pandas.tseries.api import guess_datetime_format

from explorer.errors import WARNING

DATE_TYPE = np.dtype("datetime64[us]")
YEAR_FIRST = r"(\d{4})(?:[年년] ?|\. )(\d\d?)[月월.] ?(\d\d?)[日일.]?"
"""As in Chinese, Japanese, Korean and Hungarian."""
MONTHS = {
    "Jan": "jan|jän|ene|gen",
    "Feb": "feb|fév|fev",
    "Mar": "mar|mär|mrz|maa|mrt",
    "Apr": "apr|avr|abr",
    "May": "may|mai|mag|mei",
    "Jun": "jun|juin|giu",
    "Jul": "jul|juil|lug",
    "Aug": "aug|aoû|ago",
    "Sep": "sep|set",
    "Oct": "oct|okt|out|ott",
    "Nov": "nov",
    "Dec": "dec|dez|déc|dic",
}
"""How they begin in English, German, French, Spanish, Portuguese, Italian and Dutch."""

_NAMES_A_DATE = re.compile(r"date|datum|fecha|дата|日期|日付", re.IGNORECASE)
_SPREADSHEET_EPOCH = np.datetime64("1899-12-30", "us")
_SPREADSHEET_DAYS = 10_000, 75_000
"""1927 to 2105. Smaller numbers are more likely years or a count of days."""
_THREE_NUMBERS = re.compile(r"(\d{1,4})([-/.])(\d\d?)\2(\d{1,4})[.,]?")
_CLOCK = re.compile(r"(\d\d?):(\d\d)(?::(\d\d(?:\.\d+)?))?\s*(?:([ap])\.?m\.?)?", re.IGNORECASE)
_HAS_A_YEAR = r".*\b\d{4}\D.*|.*\D\d{4}\b.*|\d\d?[- ][A-Za-z]{3,9}[- ]\d\d\b.*"
"""Without a year, dateutil would take one from today's date."""
_ROWS_TO_TRY = 200
"""A slow way of parsing is given up if it fails on so many."""


def cast(texts: pd.Series, *kinds: str) -> pd.Series | None:
    """The texts as the first of some Arrow types that fits them all.

    A cast fails far more slowly than it succeeds, so each is tried on the first rows first.
    """
    for kind in kinds:
        try:
            texts.iloc[:_ROWS_TO_TRY].astype(f"{kind}[pyarrow]")
            return texts.astype(f"{kind}[pyarrow]")
        except (ValueError, TypeError, NotImplementedError):
            continue
    return None


def plain_dates(dates: pd.Series) -> np.ndarray:
    """Typed dates as datetime64[us], in UTC if they have a zone."""
    if dates.dt.tz is not None:
        dates = dates.dt.tz_convert("UTC").dt.tz_localize(None)
    return dates.astype(DATE_TYPE).to_numpy(copy=True)


def dates_of_numbers(numbers: np.ndarray, name: object, notes: list[str]) -> np.ndarray:
    """Under a name such as "date", 43831 and 20200101 are days. Other numbers stay as they are."""
    known = numbers[np.isfinite(numbers)] if _NAMES_A_DATE.search(str(name)) else numbers[:0]
    if not len(known):
        return numbers
    if _SPREADSHEET_DAYS[0] <= known.min() and known.max() < _SPREADSHEET_DAYS[1]:
        notes.append(f"The numbers in {name!r} were read as a spreadsheet's dates.")
        seconds = np.round(np.where(np.isfinite(numbers), numbers, np.nan) * 86_400)
        return _SPREADSHEET_EPOCH + seconds.astype("timedelta64[s]")
    if known.min() >= 1000_01_01 and known.max() <= 2999_12_31:
        codes, distinct = pd.factorize(numbers, use_na_sentinel=False)
        days = pd.Series([f"{number:.0f}" for number in distinct])
        dates = plain_dates(pd.to_datetime(days, format="%Y%m%d", errors="coerce"))[codes]
        if np.isfinite(dates).sum() == len(known):
            return dates
    return numbers


def parse_dates(texts: pd.Series, name: object, notes: list[str]) -> np.ndarray:
    """NaT where a text is no date. A column of times of day alone gives seconds since midnight."""
    iso = cast(texts.mask(texts == ""), "timestamp[us]", "timestamp[us, tz=UTC]")
    if iso is not None:
        return plain_dates(iso)
    texts = texts.str.replace(f"^{YEAR_FIRST}", r"\1-\2-\3", regex=True)
    # A log has few different days and few different times of day, so each is parsed once.
    padded = pa.array(texts.str.replace("T", " ", n=1, regex=False) + " ")
    halves = pc.split_pattern(padded, " ", max_splits=1)
    day_codes, days = pd.factorize(pc.list_element(halves, 0).to_pandas())
    clock_codes, clocks = pd.factorize(pc.list_element(halves, 1).to_pandas())
    days, clocks = days.tolist(), [clock.strip() for clock in clocks.tolist()]
    if len(days) and all(_CLOCK.fullmatch(day) for day in days if day):
        codes, distinct = pd.factorize(texts)
        return np.array([_seconds(text) if text else np.nan for text in distinct])[codes]
    day_first = _is_day_first(days, name, notes)
    midnights = np.array([_day(day, day_first) for day in days], DATE_TYPE)
    since = np.round(np.array([_seconds(clock) for clock in clocks]) * 1e6)
    dates = midnights[day_codes] + since.astype("timedelta64[us]")[clock_codes]
    # Left to dateutil are months by name, and zones. It would swap a day and a month that clash.
    is_wrong = np.isnat(midnights) & [bool(_THREE_NUMBERS.fullmatch(day)) for day in days]
    left = np.isnat(dates) & ~is_wrong[day_codes]
    left[left] = texts[left].str.fullmatch(_HAS_A_YEAR).to_numpy(np.bool_)
    codes, distinct = pd.factorize(_in_english(texts[left]))
    if len(distinct) and np.isfinite(_any_dates(distinct[:_ROWS_TO_TRY], False)).any():
        dates[left] = _any_dates(distinct, day_first)[codes]
    return dates


def _in_english(texts: pd.Series) -> pd.Series:
    """``3 Mar 2024`` for ``3. März 2024`` and for ``lunes, 3 de marzo de 2024``."""
    for month, beginnings in MONTHS.items():
        spelled = rf"(?i)^(?:\D+ )?(\d\d?)\.?[ -](?:de )?(?:{beginnings})[^ \d-]*[ -](?:de )?"
        texts = texts.str.replace(spelled, rf"\1 {month} ", regex=True)
    return texts


def _any_dates(texts: pd.Index, day_first: bool) -> np.ndarray:
    cells = pd.Series(texts).str.replace(r"\s*\(.*\)$", "", regex=True).astype(object)
    # The format of the first is likely that of most, and is ten times quicker than "mixed".
    is_in_words = re.match(r"[A-Za-z]{3}|\d\d?[- ][A-Za-z]{3}", cells[0])
    usual = guess_datetime_format(cells[0]) if is_in_words else None
    dates = np.full(len(cells), "NaT", DATE_TYPE)
    for format in filter(None, (usual, "ISO8601", "mixed")):
        left = np.isnat(dates)
        found = pd.to_datetime(
            cells[left], errors="coerce", dayfirst=day_first, utc=True, format=format
        )
        dates[left] = plain_dates(found)
    return dates


def _is_day_first(days: list[str], name: object, notes: list[str]) -> bool:
    """Any number above 12 decides. Failing that, dots mean day first and slashes month first."""
    local = [m for m in map(_THREE_NUMBERS.fullmatch, days) if m and len(m[1]) <= 2]
    for_day, for_month = (sum(int(match[at]) > 12 for match in local) for at in (1, 3))
    if for_day or for_month:
        return for_day >= for_month
    unclear = next((match for match in local if int(match[1]) != int(match[3])), None)
    if unclear is None:
        return False
    day_first = unclear[2] != "/"
    notes.append(
        f"{WARNING}The dates in {name!r}, such as {unclear[0]!r}, are ambiguous: day and month "
        f"could be either way round. The {'day' if day_first else 'month'} was taken to come "
        "first. If that is wrong, write them as year-month-day."
    )
    return day_first


def _day(text: str, day_first: bool) -> datetime | None:
    if not (match := _THREE_NUMBERS.fullmatch(text)):
        return None
    first, second, third = int(match[1]), int(match[3]), int(match[4])
    if len(match[1]) == 4:
        year, month, day = first, second, third
    elif len(match[4]) in (2, 4):
        # Two digits stand for 1969 to 2068, as in POSIX.
        year = third if len(match[4]) == 4 else third + (1900 if third >= 69 else 2000)
        day, month = (first, second) if day_first else (second, first)
    else:
        return None
    try:
        return datetime(year, month, day)
    except ValueError:
        return None


def _seconds(clock: str) -> float:
    """Since midnight: 0 for no text, and NaN for one that is no time of day."""
    if not (match := _CLOCK.fullmatch(clock)):
        return np.nan if clock else 0.0
    hours, minutes, seconds = int(match[1]), int(match[2]), float(match[3] or 0)
    if hours > (12 if match[4] else 24) or minutes > 59 or seconds >= 61:
        return np.nan
    if match[4]:
        hours = hours % 12 + (12 if match[4].lower() == "p" else 0)
    return hours * 3600 + minutes * 60 + seconds

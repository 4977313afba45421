"""From ids as a file spells them to labels."""

import re
import unicodedata
from collections.abc import Iterable, Sequence
from itertools import chain, filterfalse, islice

import numpy as np

from explorer.graph.edgelist import as_objects
from explorer.io.options import Reading, quoted
from explorer.words import counted, listed

is_plain_integer = re.compile(r"0|-?[1-9][0-9]{0,199}").fullmatch
"""Written as Python would write it, so that the number gives back the very same text."""

is_count = re.compile(r"[0-9]{1,18}").fullmatch

is_grouped = re.compile(r"[1-9][0-9]{0,2}([,.' \xa0\u202f])[0-9]{3}(\1[0-9]{3}){0,5}").fullmatch
"""An integer with marks between its thousands."""

_WHOLE_FLOAT = re.compile(
    r"-?(0|[1-9][0-9]{0,14})\.0+|-?[0-9]\.([0-9]{1,6}[eE]\+0[0-5]|[0-9]{15,20}e\+(0[0-9]|1[0-4]))"
)
_FULL_WIDTH_NUMBER = re.compile("[-+.,0-9\uff0b-\uff19]+")
_ROUNDED_BY_SPREADSHEET = re.compile(r"[1-9]([.,][0-9]+)?E\+[1-9][0-9]")
_DELIMITER = re.compile(r" ?[;,|] ?")
_MAY_BE_A_LIST = re.compile(r"""[;,|]|^\[(['"].*['"]|\d+)\]$""")
WORDS_FOR_NOTHING = {"NA", "N/A", "n/a", "NULL", "null", "NaN", "nan", "None", "\\N"}
_AS_TYPED = str.maketrans(
    dict.fromkeys("\u2018\u2019\u201a\u02bc\u00b4", "'")
    | dict.fromkeys("\u201c\u201d\u201e", '"')
    | dict.fromkeys("\u2010\u2011\u2012\u2013\u2014\u2212", "-")
    | dict.fromkeys("\u00ad\u200b\u200c\u200d\u200e\u200f\u2060\ufeff", "")
)
"""Undoes the quotes, dashes and unseen marks that word processors and web pages put in."""

_MOST_IDS_TO_COMPARE = 200_000
_FEW_STRAYS = 0.05


def tidy(text: str) -> str:
    """The text without unseen differences: padding, and how accents and digits are stored."""
    if text.isascii():
        return text.strip()
    text = re.sub("[\xa0\u202f]", " ", text).strip().strip("\ufeff\u200b").strip()
    return unicodedata.normalize("NFKC" if _FULL_WIDTH_NUMBER.fullmatch(text) else "NFC", text)


def without_point(text: str) -> str | None:
    """``12`` for ``12.0``, which is how spreadsheets, pandas and numpy may write it."""
    if _WHOLE_FLOAT.fullmatch(text) and float(text).is_integer():
        return str(int(float(text)))
    return None


def numeral(text: str) -> str | None:
    """Like `without_point`, and ``1200`` for ``1,200``: to match ids, never to merge them."""
    return re.sub(r"\D", "", text) if is_grouped(text) else without_point(text)


def integers(values: Iterable[int | str]) -> np.ndarray:
    numbers = [int(value) for value in values]
    try:
        return np.array(numbers, np.int64)
    except OverflowError:
        return as_objects(numbers)


def as_labels(columns: Sequence[Sequence[str]], reading: Reading) -> list[np.ndarray]:
    """Integers if every id in every column is one, or else the text. No id may be blank."""
    if reading.settle("ids", None) == "text":
        return [as_objects(column) for column in columns]
    numerals = [
        column if all(map(is_plain_integer, column)) else _without_points(column)
        for column in columns
    ]
    if None not in numerals:
        if changed := [old for old, new in zip(columns, numerals, strict=True) if old is not new]:
            reading.note(
                f"Ids such as {quoted(changed[0][0])} were read as integers. "
                "ids='text' keeps them as written."
            )
        return [integers(column or ()) for column in numerals]
    _note_suspects(list(dict.fromkeys(chain.from_iterable(columns))), reading)
    return [as_objects(column) for column in columns]


def _without_points(column: Sequence[str]) -> list[str] | None:
    wholes = []
    for text in column:
        if (whole := without_point(text)) is None:
            return None
        wholes.append(whole)
    return wholes


def _note_suspects(ids: list[str], reading: Reading) -> None:
    strays = list(filterfalse(is_plain_integer, ids))
    if rounded := next(filter(_ROUNDED_BY_SPREADSHEET.fullmatch, strays), None):
        reading.warn(
            f"Ids such as {quoted(rounded)} look rounded by a spreadsheet, which merges vertices. "
            "Export them again as text."
        )
    elif len(strays) <= max(_FEW_STRAYS * len(ids), min(2, len(ids) / 2 - 1)):
        reading.note(
            f"All ids were read as text, because {counted(len(strays), 'is', 'are')} not written "
            f"as a plain integer: {listed((text[:50] for text in strays), 3)}."
        )
    elif absent := [text for text in strays if text in WORDS_FOR_NOTHING]:
        reading.note(f"{quoted(absent[0])} was read as a name, not as a missing value.")
    note_look_alikes(ids, "ids", reading)
    _warn_of_lists(ids[:_MOST_IDS_TO_COMPARE], reading)


def _warn_of_lists(ids: list[str], reading: Reading) -> None:
    """Warn of an id that is a list of other ids, as when a survey has all friends in one cell."""
    if any("looks like a list" in note for note in reading.notes):
        return
    known = set(ids)
    for text in filter(_MAY_BE_A_LIST.search, ids):
        is_literal = text[0] in "[{" and text[-1] in "]}"
        if is_literal or (not is_grouped(text) and known.issuperset(_DELIMITER.split(text))):
            reading.warn(
                f"{quoted(text)} was read as one vertex, but looks like a list of them. "
                "If it is, give each edge a row of its own."
            )
            return


def note_look_alikes(texts: Iterable[str], things: str, reading: Reading) -> None:
    """Note distinct texts that look alike. Only the user can tell whether "Bo" is "bo"."""
    first_with: dict[str, str] = {}
    alike = []
    for text in islice(texts, _MOST_IDS_TO_COMPARE):
        plain = text if text[:1].isalpha() else numeral(text) or text
        if not plain.isascii():
            plain = unicodedata.normalize("NFKC", plain.translate(_AS_TYPED))
        first = first_with.setdefault(" ".join(plain.casefold().rstrip(".,;:").split()), text)
        if first != text:
            alike.append((first, text))
    if alike:
        reading.note(
            f"Kept apart {counted(len(alike), 'pair')} of {things} that look alike, "
            f"such as {quoted(alike[0][0])} and {quoted(alike[0][1])}."
        )

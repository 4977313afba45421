"""From the text of a column to its values: numbers in either convention, keywords, or text."""

import ast
import json
import re
import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.graph.column_names import bare
from explorer.graph.edgelist import as_objects
from explorer.io.ids import is_plain_integer
from explorer.io.options import Reading, quoted
from explorer.io.tables.grid import looks_numeric
from explorer.io.tables.head import MISSING

_GROUP_SPACES = " '"
_NUMBER = {
    point: re.compile(
        rf"[-+]?(([0-9]+|[1-9][0-9]{{0,2}}([{group}{_GROUP_SPACES}][0-9]{{3}})+)([{point}][0-9]*)?"
        rf"|[{point}][0-9]+)(e[-+]?[0-9]+)?|[-+]?inf(inity)?",
        re.I,
    )
    for point, group in (".,", ",.")
}
_PLAIN_FLOAT = re.compile(r"[-+]?([0-9]+\.[0-9]*|\.[0-9]+|[0-9]+(?=e))(e[-+]?[0-9]+)?", re.I)
_A_CODE = re.compile(r"0[0-9]+|\+[0-9]{7,}|-?[0-9]{19,}")
"""Postcodes, telephone numbers and long ids, which a number would change."""

_KEYWORD_NAME = re.compile(
    r".*(keyword|tag|genre|interest|topic|skill|hobb(y|ie)|categorie|term|artist)s?(id|name|list)?"
)
_PROSE_NAME = re.compile(r".*(name|label|title|address|description|notes?|comments?|bio|url|city)")
_WEIGHTED = re.compile(r"(.+?)\s*[:=]\s*([0-9]{1,15}(\.[0-9]+)?)")
_BRACKETED = re.compile(r"(?:(?:c|list|Counter|frozenset)?\(|[\[{])(.*)[])}]", re.DOTALL)
_EMPTY_COLLECTION = re.compile(r"(set|list|Counter|frozenset)?\(\)|character\(0\)")
_QUOTED = re.compile(r"""'[^']*'|"[^"]*\"""")
LATITUDE = re.compile(r"lat(itude)?")
LONGITUDE = re.compile(r"lo?ng|lon(gitude)?")
_MOST_BRACKETS = 50


def names_keywords(name: object) -> bool:
    return bool(_KEYWORD_NAME.fullmatch(bare(name))) and not re.search(
        r"(vin|percen|advan|s)tag|midterm", bare(name)
    )


def names_degrees(name: object) -> bool:
    return any(axis.fullmatch(bare(name)) for axis in (LATITUDE, LONGITUDE))


def names_prose(name: object) -> bool:
    return bool(_PROSE_NAME.fullmatch(bare(name))) and not names_keywords(name)


def number_or_text(text: str) -> int | float | str:
    if is_plain_integer(text):
        return int(text)
    return float(text) if _PLAIN_FLOAT.fullmatch(text) else text


def collection(text: str) -> list[Any] | dict[Any, Any] | None:
    """The flat list or mapping that a cell spells as JSON or as Python, which pandas writes."""
    if (
        text[:1] + text[-1:] not in ("[]", "{}")
        or text.count("[") + text.count("{") > _MOST_BRACKETS
    ):
        return None
    try:
        try:
            value = json.loads(text)
        except ValueError:
            with warnings.catch_warnings(action="ignore"):
                value = ast.literal_eval(text)
            if re.search(r"""['"]\s+['"]""", text):
                return None  # numpy writes no commas, and Python would join the strings.
        repr(value).encode()
    except (ValueError, SyntaxError, TypeError, MemoryError, RecursionError):
        return None
    if isinstance(value, set):
        value = sorted(value, key=str)
    if not isinstance(value, list | dict):
        return None
    items = [*value, *value.values()] if isinstance(value, dict) else value
    return value if all(isinstance(item, str | int | float) for item in items) else None


class Converter:
    """Converts the columns of one table, which share a convention for decimals."""

    def __init__(self, table: pd.DataFrame, separator: str, reading: Reading) -> None:
        self.reading, self.separator = reading, separator
        self.given = reading.settle("keywords", None)
        reading.settle("decimal", ".")
        heads = [table[name].iloc[:1000].unique() for name in table if not names_keywords(name)]
        self.evident = {
            points[0] for texts in heads if len(points := _possible_points(_known(texts))) == 1
        }

    def column(self, name: str, texts: np.ndarray) -> np.ndarray:
        codes, distinct = pd.factorize(texts)
        delimiter = (self.given or {}).get(name)
        if delimiter is None:
            is_list = names_keywords(name) and any("," in text for text in distinct)
            numbers = None if is_list else self.numbers(name, distinct)
            if numbers is not None:
                return numbers[codes]
        if self.given is None or delimiter:
            if (cells := _collections(distinct, names_keywords(name))) is not None:
                return cells[codes]
            if delimiter := delimiter or self._delimiter(name, texts):
                return _split(distinct, delimiter)[codes]
        self._note_if_nearly_numbers(name, distinct)
        return as_objects(text or None for text in distinct)[codes]

    def numbers(self, name: str, texts: Sequence[str] | np.ndarray) -> np.ndarray | None:
        """The texts as numbers, or None unless each is a number or stands for a missing one."""
        plain = [text.replace("\u2212", "-") for text in texts]
        known = _known(plain)
        points = _possible_points(known)
        if given := self.reading.given("decimal"):
            points = [point for point in points if point == given]
        if not points or any(map(_A_CODE.fullmatch, known)) or (not known and any(plain)):
            return None
        point = points[0]
        if not given and (marked := [text for text in known if "," in text or "." in text]):
            has_comma = any("," in text for text in marked)
            if len(points) > 1 and len(self.evident) == 1:
                (point,) = self.evident
            elif len(points) > 1 and has_comma and (self.separator == ";" or names_degrees(name)):
                point = ","
            if has_comma or point == "," or (len(points) > 1 and not self.evident):
                note = f"In {quoted(name)}, {marked[0]} is {_number(marked[0], point)}"
                is_open = len(points) > 1 and not self.evident and not names_degrees(name)
                if is_open and self.separator != "," and (has_comma or self.separator == ";"):
                    other = self.reading.spelled("decimal", "." if point == "," else ",")
                    self.reading.warn(f"{note}, which is a guess. {other} reads it the other way.")
                    note = ""
                self.reading.settle("decimal", point, note)
        values = {text: _number(text, point) for text in known}
        are_whole = len(known) == len(plain) and all(
            isinstance(value, int) and abs(value) < 2**63 for value in values.values()
        )
        return np.array([values.get(text, np.nan) for text in plain], int if are_whole else float)

    def _delimiter(self, name: str, texts: np.ndarray) -> str | None:
        cells = [text for text in texts[:5000] if text]
        if names_prose(name) or not cells:
            return None
        is_named = names_keywords(name)
        for delimiter in "|;," + "\n" * is_named:
            parts = [[part.strip() for part in cell.split(delimiter)] for cell in cells]
            several = sum(len(cell) > 1 for cell in parts)
            words = [word for cell in parts for word in cell]
            are_short = sum(map(len, words)) < 25 * len(words)
            if delimiter == ",":  # "Portland, OR" always has two parts, and prose never repeats.
                are_short &= len(set(map(len, parts))) > 1 and len(set(words)) < 0.7 * len(words)
            if several and (is_named or (are_short and several >= len(cells) / 5)):
                break
        else:
            if not is_named:
                return None
            delimiter = ";"
        option = self.reading.spelled("keywords", {name: delimiter})
        self.reading.note(f"{quoted(name)} holds keywords ({option}).")
        return delimiter

    def _note_if_nearly_numbers(self, name: str, texts: np.ndarray) -> None:
        known = _known(texts[:5000])
        strays = [text for text in known if not any(p.fullmatch(text) for p in _NUMBER.values())]
        if strays and sum(not looks_numeric(text) for text in strays) <= len(known) / 3:
            self.reading.note(f"{quoted(name)} stays text: {quoted(strays[0])} is no plain number.")
        elif known and not strays and not any(map(_A_CODE.fullmatch, known)):
            self.reading.note(f"{quoted(name)} stays text: its decimal marks do not agree.")


def _known(texts: Sequence[str] | np.ndarray) -> list[str]:
    return [text for text in texts if text[-1:].isdigit() or not MISSING.fullmatch(text)]


def _possible_points(texts: list[str]) -> list[str]:
    return [point for point, pattern in _NUMBER.items() if all(map(pattern.fullmatch, texts))]


_DROP_GROUPS = {
    ".": str.maketrans("", "", "," + _GROUP_SPACES),
    ",": str.maketrans(",", ".", "." + _GROUP_SPACES),
}


def _number(text: str, point: str) -> int | float:
    text = text.translate(_DROP_GROUPS[point])
    return int(text) if len(text) < 20 and text.lstrip("+-").isdecimal() else float(text)


def _collections(texts: np.ndarray, are_keywords: bool) -> np.ndarray | None:
    """The list or mapping in each cell, or None unless each is a printed collection or missing."""
    known = _known(texts)
    # R prints a single keyword without brackets.
    is_from_r = any(text.startswith('c("') for text in known)
    cells = {}
    for text in known:
        if (cell := collection(text)) is None:
            cell = _loose_collection(text, are_keywords or is_from_r)
        if cell is None and not is_from_r:
            return None
        cells[text] = [text] if cell is None else cell
    return as_objects(map(cells.get, texts)) if cells or not any(texts) else None


def _loose_collection(text: str, takes_bare_words: bool) -> list[Any] | dict[Any, Any] | None:
    """A list or mapping as numpy, R, PostgreSQL or Gephi print it, or a tuple or ``Counter``."""
    if _EMPTY_COLLECTION.fullmatch(text):
        return []
    if not (bracketed := _BRACKETED.fullmatch(text)):
        return None
    inside = bracketed[1].strip()
    if (wrapped := collection(inside)) is not None:
        return wrapped
    if not _QUOTED.sub("", inside).strip(", \n"):
        return [word[1:-1] for word in _QUOTED.findall(inside)]
    if not takes_bare_words or re.search(r"[][{}()]", inside):
        return None
    return [word for part in re.split("[,;|]", inside) if (word := part.strip(' "'))]


def _split(texts: np.ndarray, delimiter: str) -> np.ndarray:
    """Lists of keywords, or mappings if every keyword has a weight, as in ``jazz:3``."""
    filled = ("" if MISSING.fullmatch(text) else text for text in texts)
    cells = [[part.strip() for part in text.split(delimiter) if part.strip()] for text in filled]
    if not all(_WEIGHTED.fullmatch(word) for cell in cells for word in cell):
        return as_objects(list(dict.fromkeys(cell)) or None for cell in cells)
    mappings = []
    for cell in cells:
        weights: dict[str, float] = {}
        for match in filter(None, map(_WEIGHTED.fullmatch, cell)):
            weights[match[1]] = weights.get(match[1], 0) + _number(match[2], ".")
        mappings.append(weights or None)
    return as_objects(mappings)

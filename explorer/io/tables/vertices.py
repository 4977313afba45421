"""Vertex tables: wide, long, as lists of keywords, or JSON; from a file or a DataFrame."""

import re
from collections.abc import Callable
from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import bare, position
from explorer.graph.edgelist import as_objects
from explorer.graph.labels import plain_label
from explorer.io import limits
from explorer.io.ids import is_plain_integer, note_look_alikes, tidy
from explorer.io.options import PREVIEW_ROWS, Reading, quoted
from explorer.io.tables.body import read_body
from explorer.io.tables.cells import (
    LATITUDE,
    LONGITUDE,
    Converter,
    names_degrees,
    names_keywords,
    names_prose,
)
from explorer.io.tables.grid import Grid, Row, is_fraction, is_number
from explorer.io.tables.head import Clues, Head, find_head
from explorer.io.tables.keys import Vertices, key_column, names_a_key
from explorer.words import counted, listed

KEYWORDS = "keywords"
_WEIGHT = re.compile(r"weights?|counts?|n|freq(uency)?|plays|score|value|times")
_UNNAMED = re.compile(r"column \d+")
_USUAL_REPEATS = 0.1
"""A table in which fewer rows than this repeat an id is a wide one with a mistake."""


def names_a_place(name: object) -> bool:
    return names_degrees(name) or bare(name) in ("x", "y")


def read_vertex_grid(grid: Grid, vertices: Vertices, reading: Reading) -> pd.DataFrame:
    def is_data(cells: list[str], _: list[Row]) -> bool:
        return any(cell in vertices for cell in cells[:1]) or (
            sum(map(bool, cells)) > 1 and any(c in vertices and not is_number(c) for c in cells)
        )

    def names_columns(cells: list[str], below: list[Row]) -> bool:
        kinds = (names_a_key, names_a_place, names_keywords, lambda c: bare(c) in ("name", "label"))
        is_named = any(kind(cell) for cell in cells for kind in kinds if len(cell.split()) < 3)
        # pandas and R leave the corner blank.
        is_named |= not cells[0] and all(cells[1:]) and all(row.cells[0] for row in below)
        return is_named and not is_data(cells, below) and not is_number(cells[0])

    head = find_head(grid, Clues(names_columns, is_data, of_vertices=True), reading)
    if not head.body:
        raise InputError("It has a header but no rows of vertices. Export it again.")
    if reading.given("layout") == "lists" or ("layout" not in reading.options and _has_lists(head)):
        return _from_lists(grid, head, vertices, reading)
    limits.check_attributes(head.width)
    body = read_body(grid, head, range(head.width), reading)
    names = _distinct_names(_given_names(head.names, reading), reading)
    columns = {
        name: column.texts()
        for name, column in zip(names, body.columns, strict=True)
        if column.filled().any() or not _UNNAMED.fullmatch(name)
    }
    table = pd.DataFrame(columns, index=body.lines, dtype=object)
    if table.empty:
        raise InputError("It has no rows of vertices. Export it again.")
    key = key_column(table, vertices, reading)
    converter = Converter(table.drop(columns=key), grid.separator, reading)
    return _shaped(table, key, vertices, reading, converter)


def read_vertex_frame(table: pd.DataFrame, vertices: Vertices, reading: Reading) -> pd.DataFrame:
    """Read a vertex table whose columns have types already."""
    if not len(table) or not table.shape[1]:
        raise InputError("It has no rows of vertices. Export it again.")
    names = _given_names([str(name) for name in table.columns], reading)
    table = table.set_axis(_distinct_names(names, reading), axis=1)
    table = table.set_axis(range(1, len(table) + 1))
    reading.preview(list(table.columns), table.head(PREVIEW_ROWS).itertuples(index=False))
    return _shaped(table, key_column(table, vertices, reading), vertices, reading, None)


def _given_names(names: list[str], reading: Reading) -> list[str]:
    given = reading.settle("names", None)
    if given is not None and len(given) != len(names):
        raise InputError(f"names needs one name for each of the {len(names)} columns.")
    reading.column_names = list(given or names)
    return reading.column_names


def _distinct_names(names: list[str], reading: Reading) -> list[str]:
    distinct: dict[str, None] = {}
    for at, name in enumerate(names):
        while name in distinct:
            name = f"{name} {at}"
        if name != names[at]:
            reading.note(f"A second column {quoted(names[at])} is now called {quoted(name)}.")
        distinct[name] = None
    return list(distinct)


def _has_lists(head: Head) -> bool:
    widths = {sum(map(bool, row.cells)) for row in head.body}
    are_words = not any(is_number(c) and not c.isdecimal() for r in head.body for c in r.cells[1:])
    are_ragged = len({len(row.cells) for row in head.body}) > 1
    return head.header is None and len(widths) > 1 and are_ragged and are_words


def _from_lists(grid: Grid, head: Head, vertices: Vertices, reading: Reading) -> pd.DataFrame:
    reading.settle("layout", "lists", "Each row is an id and its keywords")
    rows = [row.cells for row in grid.rows(head.body[0].line - 1) if row.cells[0]]
    keywords: dict[Any, list[str]] = {}
    for label, cells in zip(vertices.labels([tidy(c[0]) for c in rows]), rows, strict=True):
        keywords.setdefault(label, []).extend(tidy(cell) for cell in cells[1:] if cell)
    return _keyword_table(KEYWORDS, {k: list(dict.fromkeys(v)) for k, v in keywords.items()})


def _keyword_table(name: str, cells: dict[Any, Any]) -> pd.DataFrame:
    return pd.DataFrame({name: as_objects(cells.values())}, pd.Index(list(cells), dtype=object))


def _shaped(
    table: pd.DataFrame, key: str, vertices: Vertices, reading: Reading, text: Converter | None
) -> pd.DataFrame:
    """The attributes by label, from a table indexed by line. ``text`` converts any text cells."""
    labels = vertices.labels(table[key].tolist())
    if (blank := labels == "").any():
        reading.note(
            f"Dropped {counted(int(blank.sum()), 'row')} without an id, "
            f"first line {table.index[blank.argmax()]:,}."
        )
        table, labels = table[~blank], labels[~blank]
    names = list(table.columns)
    chosen = [names[position(column, names)] for column in reading.settle("columns", names)]
    for name in reading.given("keywords") or ():
        if name not in names:
            raise InputError(f"keywords names {name!r}, and the columns are {listed(names)}.")
    table = table[[name for name in dict.fromkeys(chosen) if name != key]]

    repeats = pd.Index(labels, dtype=object).duplicated()
    if repeats.any() and "columns" not in reading.options:
        table = _without_row_numbers(table, reading)
    is_long = _looks_long(table, repeats)
    note = "Each row is an id and one keyword" if is_long else ""
    layout = reading.settle("layout", "long" if is_long else "wide", note)
    if layout == "lists":
        raise InputError("The layout 'lists' is for text files. Use 'wide' or 'long'.")
    if layout == "long":
        return _from_long(table, labels, reading, text)
    if repeats.any():
        _check_repeats(table, labels, repeats, reading)
        table, labels = table[~repeats], labels[~repeats]
    if text:
        columns = {name: text.column(name, table[name].to_numpy()) for name in table}
        table = pd.DataFrame(columns, index=table.index)
    return _with_names(table, reading).set_axis(pd.Index(labels, dtype=object))


def _without_row_numbers(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The table without the row numbers of pandas or R, which would pass for weights."""
    for name in table.columns[:1]:
        is_unnamed = re.fullmatch(r"column 0|Unnamed: 0|__index_level_0__", name)
        if is_unnamed and reading.settled.get("header", True) and table.shape[1] > 1:
            reading.note("Left out the first column, which has no name.")
            return table.drop(columns=name)
    return table


def _share(column: pd.Series, holds: Callable[[str], Any]) -> float:
    texts = [str(value) for value in column.iloc[:1000].dropna() if str(value)]
    return sum(bool(holds(text)) for text in texts) / max(len(texts), 1)


def _keyword_and_weight(table: pd.DataFrame) -> list[str]:
    names = list(table.columns)
    if len(names) == 2 and not _WEIGHT.fullmatch(bare(names[1])):
        first, second = (_share(table[name], is_number) for name in names)
        if _WEIGHT.fullmatch(bare(names[0])) or first > 0.5 > second:
            return names[::-1]
    return names


def _looks_long(table: pd.DataFrame, repeats: np.ndarray) -> bool:
    if table.shape[1] > 2:
        weights = [name for name in table if _WEIGHT.fullmatch(bare(name))]
        has_keywords = sum(map(names_keywords, table)) == 1
        return has_keywords and len(weights) <= 1 and repeats.mean() >= _USUAL_REPEATS
    if not table.shape[1]:
        return False
    keyword, *weight = _keyword_and_weight(table)
    if names_a_place(keyword) or names_prose(keyword) or _share(table[keyword], is_fraction):
        return False
    if any(isinstance(cell, list | dict | set) for cell in table[keyword].iloc[:1000]):
        return False
    if weight and _share(table[weight[0]], lambda text: re.search(r"\d", text)) < 0.5:
        return False
    if names_keywords(keyword):
        is_weighted = weight and _WEIGHT.fullmatch(bare(weight[0]))
        is_one_word = not _share(table[keyword], lambda text: re.search("[;|,]", text))
        return bool(repeats.any() or (is_weighted and is_one_word))
    return bool(repeats.mean() >= _USUAL_REPEATS)


def _from_long(
    table: pd.DataFrame, labels: np.ndarray, reading: Reading, text: Converter | None
) -> pd.DataFrame:
    if table.shape[1] > 2 and sum(map(names_keywords, table)) == 1:
        used = [*filter(names_keywords, table), *(n for n in table if _WEIGHT.fullmatch(bare(n)))]
        others = [name for name in table if name not in used[:2]]
        reading.settle("columns", used[:2], f"Not used: {listed(others)}")
        table = table[used[:2]]
    if table.shape[1] not in (1, 2):
        raise InputError(
            "The long layout has a keyword and at most a weight beside the id. Choose them from "
            f"{listed(table)}, as in {reading.spelled('columns', ['keyword', 'weight'])}."
        )
    name, *weight = _keyword_and_weight(table)
    known = (table[name].notna() & ~table[name].isin([""])).to_numpy()
    keywords = [plain_label(keyword) for keyword in table[name][known].tolist()]
    if text and all(is_plain_integer(str(keyword)) for keyword in set(keywords)):
        keywords = [int(keyword) for keyword in keywords]
    weights = _weights(table[weight[0]][known], text) if weight else [1] * len(keywords)
    cells: dict[Any, dict[Any, float]] = {label: {} for label in labels}
    for label, keyword, amount in zip(labels[known], keywords, weights, strict=True):
        cells[label][keyword] = cells[label].get(keyword, 0) + amount
    if repeats := len(keywords) - sum(map(len, cells.values())):
        action = "Added up the weights of" if weight else "Dropped"
        reading.note(f"{action} {counted(repeats, 'repeated keyword')}.")
    name = KEYWORDS if _UNNAMED.fullmatch(name) else name
    return _keyword_table(name, cells if weight else {k: list(v) for k, v in cells.items()})


def _weights(column: pd.Series, text: Converter | None) -> list[float]:
    codes, distinct = pd.factorize(column.astype(str).fillna("").to_numpy(object))
    numbers = text.numbers(str(column.name), distinct) if text else None
    if numbers is None:
        numbers = pd.to_numeric(distinct, errors="coerce")
    if (bad := ~np.isfinite(numbers.astype(float))[codes]).any():
        raise InputError(
            f"The weight on line {column.index[bad.argmax()]:,} is "
            f"{quoted(column.iloc[bad.argmax()])}, not a number. Fill it in or remove the row."
        )
    return numbers[codes].tolist()


def _check_repeats(
    table: pd.DataFrame, labels: np.ndarray, repeats: np.ndarray, reading: Reading
) -> None:
    rows = pd.DataFrame(
        {"id": labels} | {at: table[n].map(str).array for at, n in enumerate(table)}
    )
    if (conflicts := repeats & ~rows.duplicated().to_numpy()).any():
        label = labels[conflicts.argmax()]
        lines = listed(table.index[labels == label].tolist(), 3)
        raise InputError(
            f"Lines {lines} give different values for {quoted(label)}. Keep one row per vertex; "
            f"if each row is a keyword, pass {reading.spelled('layout', 'long')}."
        )
    reading.note(f"Dropped {counted(int(repeats.sum()), 'repeated row')}.")


def _with_names(table: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """Names for the columns of a table without a header, where their values suggest one."""
    if reading.settled.get("header") or not all(_UNNAMED.fullmatch(name) for name in table):
        return table
    names: dict[str, str] = {}
    floats = [name for name in table if table[name].dtype.kind == "f"]
    pairs = [pair for pair in pairwise(table.columns) if set(pair) <= set(floats)]
    if len(floats) == 2 and pairs:
        first, second = (table[name].abs().max() for name in pairs[0])
        if max(first, second) > 180 or min(first, second) > 90:
            axes = ("x", "y")
        else:
            axes = ("lat", "lon") if first <= 90 else ("lon", "lat")
        names |= zip(pairs[0], axes, strict=True)
    for name in table:
        if any(isinstance(cell, list | dict) for cell in table[name].iloc[:100]):
            names[name] = KEYWORDS
            break
    if names:
        spelled = [names.get(name, name) for name in reading.column_names]
        reading.settle("names", spelled, f"Named the columns {listed(names.values())}")
    return table.rename(columns=names)


def note_alike_keywords(table: pd.DataFrame, reading: Reading) -> None:
    for column in (table[name] for name in table if table[name].dtype == object):
        cells = (cell for cell in column if isinstance(cell, list | dict))
        words = {word: None for cell in cells for word in cell if isinstance(word, str)}
        note_look_alikes(words, "keywords", reading)


def note_null_island(table: pd.DataFrame, reading: Reading) -> None:
    for patterns, fewest in (((LATITUDE, LONGITUDE), 1), ((re.compile("x"), re.compile("y")), 2)):
        axes = [name for p in patterns for name in table if p.fullmatch(bare(name))]
        if len(axes) == 2 and all(table[name].dtype.kind in "iuf" for name in axes):
            count = int((table[axes] == 0).all(axis=1).sum())
            if count >= fewest and (fewest == 1 or count < len(table)):
                reading.note(
                    f"{counted(count, 'vertex sits', 'vertices sit')} at exactly (0, 0), "
                    "which often stands for an unknown place."
                )
            return

"""Adjacency lists: a vertex and its neighbours in each row, as in networkx's files and surveys."""

import re
from collections import defaultdict
from typing import NamedTuple

from explorer.graph.column_names import (
    MOST_COLUMNS,
    describes_edges,
    names_row_numbers,
    role_ends,
    words_of,
)
from explorer.graph.edgelist import EdgeList
from explorer.io.ids import as_labels, is_plain_integer, tidy, without_point
from explorer.io.network import Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.edge_header import recurs
from explorer.io.tables.grid import Grid, Row, is_number
from explorer.io.tables.head import MISSING, MOST_TITLE_ROWS
from explorer.words import counted, listed

_MOST_HEADERS = 3
_NOMINEE = re.compile(r"friend|alter|choice|nominee|nomination|neighbou?r|contact")


class _Survey(NamedTuple):
    header: Row
    respondent: int
    nominees: list[int]


def _values(rows: list[Row], columns: list[int]) -> set[str]:
    cells = (row.cells[at] for row in rows for at in columns if at < len(row.cells))
    return {without_point(cell) or cell for cell in cells if not MISSING.fullmatch(cell)}


def _survey_under(header: Row, rows: list[Row]) -> _Survey | None:
    """The survey whose numbered columns, such as "Friend 1", name the people of another column."""
    series: dict[str, list[int]] = defaultdict(list)
    for at, name in enumerate(header.cells[:MOST_COLUMNS]):
        words = words_of(name)
        stem = " ".join(word for word in words if not word.isdecimal())
        if stem and any(map(str.isdecimal, words)) and not describes_edges(name):
            series[stem].append(at)
    for stem, nominees in series.items():
        if not 2 <= len(nominees) < len(header.cells[:MOST_COLUMNS]) or recurs(header.cells, rows):
            continue
        named = _values(rows, nominees)
        has_blanks = any(not _values([row], [at]) for row in rows for at in nominees)
        for at, name in enumerate(header.cells[:MOST_COLUMNS]):
            if at in nominees or not name or describes_edges(name):
                continue
            people = _values(rows, [at])
            shared = len(people & named)
            if _NOMINEE.search(stem):
                # "id, friend1, friend2" may be an edge table with numbered rows.
                is_survey = has_blanks or len(nominees) > 2 or not names_row_numbers(name)
            elif any(map(is_number, people)):
                # Answers from 1 to 5 are among the numbers of the people too.
                is_survey = len(nominees) > 2 and has_blanks and shared > max(len(people) / 2, 7)
            else:
                is_survey = len(nominees) > 2
            if is_survey and 8 * shared > len(named) and len(people) == len(rows):
                return _Survey(header, at, nominees)
    return None


def _survey(grid: Grid, reading: Reading) -> _Survey | None:
    rows = grid.sample(reading.given("skip") or 0)
    full = [
        at for at, row in enumerate(rows[:MOST_TITLE_ROWS]) if all(row.cells[1:3]) and row.cells[2:]
    ]
    for at in full[:_MOST_HEADERS]:
        if role_ends(rows[at].cells):
            break
        if survey := _survey_under(rows[at], rows[at + 1 :]):
            return survey
    return None


def looks_like_survey(grid: Grid, reading: Reading) -> bool:
    return "columns" not in reading.options and _survey(grid, reading) is not None


def read_adjacency_list(grid: Grid, reading: Reading) -> Network:
    survey = _survey(grid, reading)
    rows = grid.rows(reading.settle("skip", survey.header.line - 1 if survey else 0))
    if reading.settle("header", survey is not None):
        next(rows, None)
    if survey:
        names = survey.header.cells
        reading.note(
            f"Each row ties {quoted(names[survey.respondent])} to "
            f"{listed((names[at] for at in survey.nominees), 3)}."
        )
    targets: list[str] = []
    owners, sources, blanks = [], [], 0
    for _, cells in rows:
        if survey:
            owner, *others = (
                cells[at] if at < len(cells) else "" for at in (survey.respondent, *survey.nominees)
            )
            blanks += sum(bool(other and MISSING.fullmatch(other)) for other in others)
            others = [other for other in others if not MISSING.fullmatch(other)]
        else:
            owner, *others = filter(None, cells)
        if owner:
            owners.append(tidy(owner).removesuffix(":"))
            sources += [len(owners) - 1] * len(others)
            targets += map(tidy, others)
    if blanks:
        reading.note(f"Took {counted(blanks, 'cell')} such as 'NA' or '-' for blank.")
    if all(map(is_plain_integer, owners)) and "ids" not in reading.options:
        # pandas writes the numbers of a column that has blanks as 12.0.
        targets = [without_point(target) or target for target in targets]
    vertices, neighbours = as_labels([owners, targets], reading)
    sides = ("source", "target") if reading.settle("two_mode", False) else None
    return Network(EdgeList(vertices[sources], neighbours, vertices=vertices, sides=sides))

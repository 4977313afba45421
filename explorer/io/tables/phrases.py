"""Rows that are not yet cells: ``Al Lee -> Di Roy``, or ``1 2 {'weight': 3}`` from networkx."""

import re
from collections.abc import Iterator

from explorer.errors import InputError
from explorer.graph.column_names import MOST_COLUMNS, bare, role_ends
from explorer.io.ids import tidy
from explorer.io.options import Reading, quoted
from explorer.io.tables.grid import SPACES, Grid, Row
from explorer.io.tables.head import MOST_TITLE_ROWS

_ARROW = re.compile(" (?:-+>?|<-+>|=+>|[\u2013\u2014\u2192\u2194]) ")
_ITEM = re.compile(r"""['"]([^'"]+)['"]: (?:np\.\w+\()?['"]?([^,)}'"]*)""")
_HEADER = ["source", "target"]


def with_ends_as_cells(grid: Grid, reading: Reading) -> Grid:
    """The grid with a cell for each end and attribute, if its rows are phrases or hold dicts."""
    skip = reading.given("skip") or 0
    rows = grid.sample(skip)
    if not rows or "columns" in reading.options:
        return grid
    for line, cells in rows[:MOST_TITLE_ROWS]:
        names = list(map(bare, cells))
        if {"suid", "name"} <= set(names) and not role_ends(cells):
            reading.note("Each edge was taken from its name, which Cytoscape writes as 'A (is) B'.")
            rest = (row for row in grid.rows(line) if row.cells != cells)
            return Grid([Row(line, _HEADER), *(_named_by_cytoscape(row, names) for row in rest)])
    if all(len(row.cells) == 3 and row.cells[2].startswith("{") for row in rows):
        keys = list(dict.fromkeys(key for row in rows for key, _ in _ITEM.findall(row.cells[2])))
        if 0 < len(keys) < MOST_COLUMNS and not {"header", "skip"} & set(reading.options):
            return _SpreadGrid(grid, keys)
    if grid.separator == SPACES and any(len(row.cells) > 3 for row in rows):
        parts = [_around_arrow(row) for row in rows]
        # In "Ada -> Bo 5" and "Ada -> Bo (close)" the words are cells after all.
        if all(len(p.cells) == 2 for p in parts) and any(" " in p.cells[0] for p in parts):
            reading.note("Each line was split at its arrow or dash.")
            return Grid([_around_arrow(row) for row in grid.rows(skip)])
    return grid


class _SpreadGrid(Grid):
    """A grid whose third cell is a printed dict, with a column for each key and a header."""

    def __init__(self, grid: Grid, keys: list[str]) -> None:
        super().__init__([])
        self._grid, self._keys = grid, keys

    def sample(self, after: int = 0) -> list[Row]:
        return [Row(0, [*_HEADER, *self._keys]), *super().sample(after)]

    def rows(self, after: int = 0) -> Iterator[Row]:
        for line, cells in self._grid.rows(after):
            items = {"weight": "1"} | dict(_ITEM.findall("".join(cells[2:])))
            yield Row(line, [*cells[:2], *(items.get(key, "") for key in self._keys)])


def _around_arrow(row: Row) -> Row:
    return Row(row.line, _ARROW.split(" ".join(row.cells)))


def _named_by_cytoscape(row: Row, names: list[str]) -> Row:
    record = dict(zip(names, map(tidy, row.cells), strict=False))
    name, kind = record.get("name", ""), record.get("interaction")
    ends = name.split(f" ({kind}) ") if kind else re.split(r" \([^()]*\) ", name)
    if len(ends) != 2:
        raise InputError(
            f"The name on line {row.line:,}, {quoted(name)}, does not tell the ends of an edge. "
            "Export the network from Cytoscape as GraphML or SIF; a node table goes in nodes=."
        )
    return Row(row.line, ends)

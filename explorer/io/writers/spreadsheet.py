"""CSV that is safe to open in a spreadsheet."""

import csv
import io
import re
from numbers import Number
from typing import Any

import numpy as np
import pandas as pd

from explorer.graph import Graph
from explorer.graph.edge_columns import SIDE_COLUMNS
from explorer.graph.sides import SIDE
from explorer.io.writers.cells import cell_text

_SIGNS = "-=+@\uff0d\uff1d\uff0b\uff20"
"""What starts a formula, in plain and in full-width form, by OWASP's page on CSV injection."""
_FORMULA = re.compile(rf'(?:^|(?<=[;\t\r\n]))(?=(?:[^\S\t\r\n]|")*+[{_SIGNS}])|^(?=[\t\r\n])')
"""A spreadsheet that splits at semicolons or tabs does not see our quotes, so for it a new cell
may start inside one of ours."""


def tie_table(graph: Graph) -> pd.DataFrame:
    """A row for each tie, with what `read_graph` needs to find its weight, time and sides."""
    table = graph.ties if graph.has_weights or graph.has_times else graph.edges
    if graph.sides is None:
        return table
    sides = graph.table[SIDE].to_numpy()
    sources, targets = graph.ends(graph.directed)
    in_order = sides[sources] == graph.sides[0]
    if not graph.directed:
        sources, targets = np.where(in_order, (sources, targets), (targets, sources))
    elif in_order.any() != in_order.all():
        return table  # With arcs in both directions, neither column is one side.
    labels, (of_source, of_target) = graph.names.values, SIDE_COLUMNS
    table = table.assign(source=labels[sources], target=labels[targets])
    return table.assign(**{of_source: sides[sources], of_target: sides[targets]})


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

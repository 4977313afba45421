"""Cytoscape's SIF: a vertex, the name of a relation, and one or more targets on each line."""

import re

import numpy as np

from explorer.errors import InputError
from explorer.graph.column_names import role_ends, twin_ends
from explorer.graph.edgelist import EdgeList
from explorer.io.ids import as_labels, tidy
from explorer.io.network import Network
from explorer.io.options import Reading, quoted
from explorer.io.text import numbered_lines

_USUAL_RELATION = re.compile(r"p[pdrm]|rc|cr|gl|mp|interacts[- ]with")


def _cells(line: str, has_tabs: bool) -> list[str]:
    """The cells of a line. In a file that has any tab, spaces are part of the names."""
    cells = [tidy(cell) for cell in line.split("\t" if has_tabs else None)]
    return [] if line.startswith("# ") else [cell for cell in cells if cell]


def looks_like_sif(head: bytes, suffix: str) -> bool:
    """Whether the name or Cytoscape's own relations say SIF, and no header or short row objects."""
    lines = head.decode(errors="ignore").split("\n", 200)
    rows = [_cells(line, b"\t" in head) for line in lines[:-1] or lines]
    rows = [cells for cells in rows if len(cells) > 1]
    if not rows or role_ends(rows[0]) or min(map(len, rows)) == 2:
        return False
    if suffix == ".sif":
        return len(rows) == 1 or not twin_ends(rows[0]) or rows[0][1] in (r[1] for r in rows[1:])
    return all(_USUAL_RELATION.fullmatch(cells[1]) for cells in rows) and not any(
        re.fullmatch(r"-?\d*\.\d+", cells[-1]) for cells in rows
    )


def read_sif(data: bytes, reading: Reading) -> Network:
    ties: dict[tuple[str, str, str], None] = {}  # The format ignores an entry that is repeated.
    lone, has_tabs = [], b"\t" in data
    for number, line in numbered_lines(data):
        cells = _cells(line, has_tabs)
        if len(cells) == 2:
            raise InputError(
                f"Line {number:,}, {quoted(line.strip())}, has a relation and no target. Add one; "
                "or, if each row is an edge, pass format='table'."
            )
        lone += cells if len(cells) == 1 else []
        ties.update(((cells[0], cells[1], target), None) for target in cells[2:])
    if not ties and not lone:
        raise InputError("It has no rows, only blank lines or comments. Export it again.")
    relations = [relation for _, relation, _ in ties]
    chosen = reading.chosen_relations(relations, warns=False)
    ends = [[tie[end] for tie in ties] for end in (0, 2)]
    sources, targets, vertices = as_labels([*ends, lone], reading)
    edges = EdgeList(sources, targets, (), np.concatenate([sources, targets, vertices]))
    return Network(edges.take(chosen))

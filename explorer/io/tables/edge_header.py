"""Whether a row of an edge table names the columns or is an edge."""

import re
from collections import Counter

from explorer.graph.column_names import (
    MOST_COLUMNS,
    bare,
    describes_edges,
    names_vertices,
    role_ends,
    twin_ends,
    words_of,
)
from explorer.io.tables.grid import Grid, Row, is_number
from explorer.io.tables.head import MOST_TITLE_ROWS, Clues

_WORD_FOR_A_ROLE = re.compile(
    r"from|to|who|whom|first|left|subject|winner|lender|buyer|seller|host|bait|predator|owner|group"
)
_ROWS_TO_TRUST_SPELLING = 8


def has_edge_header(grid: Grid) -> bool:
    return any(
        role_ends(row.cells) or twin_ends(row.cells) for row in grid.sample()[:MOST_TITLE_ROWS]
    )


def recurs(cells: list[str], below: list[Row]) -> bool:
    """Whether one of a row's first cells turns up in another row, as a vertex would."""
    names = set(cells[:4]) - {""}
    return any(not names.isdisjoint(row.cells) and row.cells != cells for row in below)


def shape(text: str) -> str:
    """The kind of a spelling. "IBM", "Cher" and "Al Lee" are of one kind, as real ids mix them."""
    if re.search(r"[\d@]", text):
        return "code"
    return "letter" if len(text) == 1 else "lower case" if text.islower() else "name"


def _is_unlike_the_ids(cells: list[str], below: list[Row]) -> bool:
    """Whether the first two cells speak of vertices, or are spelled as none of them is."""
    degrees = Counter(cell for row in below for cell in row.cells[:2])
    if not all(cells[:2]) or {c.casefold() for c in cells[:2]} & {c.casefold() for c in degrees}:
        return False
    words = [word for cell in cells[:2] for word in re.split(r"[\W_]+", cell.casefold())]
    if set(words).isdisjoint(re.split(r"[\W_]+", " ".join(degrees).casefold())) and any(
        names_vertices(word) or _WORD_FOR_A_ROLE.fullmatch(word) for word in words
    ):
        return True
    are_joined = all(any(degrees[cell] > 1 for cell in row.cells[:2]) for row in below)
    shapes = set(map(shape, cells[:2]))
    is_sample_enough = len(below) >= (3 if are_joined else _ROWS_TO_TRUST_SPELLING)
    return is_sample_enough and "code" not in shapes and shapes.isdisjoint(map(shape, degrees))


def _heads_a_category(cells: list[str], below: list[Row]) -> bool:
    """Whether a cell stands above a column of a few values, and is none of them."""
    for at in range(min(len(cells), 12)):
        counts = Counter(row.cells[at] for row in below if at < len(row.cells))
        is_few = 4 * len(counts) <= len(below) and min(counts.values(), default=0) > 1
        if at >= 2 and cells[at] and is_few and cells[at] not in counts and "" not in counts:
            return True
    return False


def _names_columns(cells: list[str], below: list[Row]) -> bool:
    if len(cells) > MOST_COLUMNS:
        cut = [Row(line, others[:MOST_COLUMNS]) for line, others in below]
        return _names_columns(cells[:MOST_COLUMNS], cut)
    if {"source", "target"} <= set(map(bare, cells)):
        return True
    if _are_positions(cells, below):
        return True
    # pandas calls a column of values that has no name 0.
    if any(map(is_number, cells[:-1] if cells[2:][-1:] == ["0"] else cells)):
        return False
    if ends := role_ends(cells) or twin_ends(cells):
        return _are_roles(cells, ends, below)
    if len(cells) < 2 or recurs(cells, below):
        return False
    words = sum(map(names_vertices, cells))
    if words and words + sum(describes_edges(c) or bare(c) == "label" for c in cells) >= 2:
        return True
    if below and len(cells) != len(below[0].cells):
        return False
    return _has_blank_corner(cells, below) or (
        bool(below) and (_heads_a_category(cells, below) or _is_unlike_the_ids(cells, below))
    )


def _has_blank_corner(cells: list[str], below: list[Row]) -> bool:
    """Whether the row begins with the blank that pandas and R put above the names of rows."""
    corner = next((at for at, cell in enumerate(cells) if cell), 0) - 1
    if corner < 0 or len(cells) < corner + 3 or not cells[corner + 2]:
        return False
    return 2 * sum(any(row.cells[corner : corner + 1]) for row in below) >= len(below)


def _are_roles(cells: list[str], ends: tuple[int, int], below: list[Row]) -> bool:
    """Whether paired words name columns: ``user1, user2`` above ``user3, user4`` does not."""
    names = [cells[end] for end in ends]
    rows = [row.cells for row in below if row.cells != cells]
    under = [row[end] for row in rows for end in ends if end < len(row)]
    if not set(names).isdisjoint(under):
        return False
    if role_ends(cells):
        return not (
            len(names[0]) == 1 and under and all(len(c) == 1 and c.isalpha() for c in under)
        )
    stem = [word for word in words_of(names[0]) if word in words_of(names[1])]
    if any(set(stem) <= set(words_of(cell)) for cell in under):
        return False
    if any(map(names_vertices, stem)) or (under and all(map(is_number, under))):
        return True
    return len(under) > 4 and names[0] != names[1]


def _are_positions(cells: list[str], below: list[Row]) -> bool:
    """Whether the cells are the 0, 1, ... that pandas writes above columns without names."""
    positions = list(map(str, range(len(cells))))
    if len(cells) > 2 and cells == ["", *positions[:-1]]:
        return True
    has_numbers = any(is_number(cell) for row in below for cell in row.cells[:2])
    return cells == positions and len(cells) > 1 and len(below) > 1 and not has_numbers


def _is_data(cells: list[str], below: list[Row]) -> bool:
    filled = [cell for cell in cells if cell]
    if len(filled) == 1 and len(cells) > 1 and not is_number(filled[0]):
        return recurs(cells, below)
    are_numbers = len(cells) > 1 and all(map(is_number, filled[:2]))
    return are_numbers or (len(cells) > 1 and recurs(cells, below))


EDGE_CLUES = Clues(_names_columns, _is_data, of_vertices=False)

"""Large regular edge tables through a kernel. None means that the general reader must decide."""

import numpy as np

from explorer.graph.edge_columns import Pair
from explorer.graph.edgelist import EdgeList
from explorer.io.ids import as_labels, is_plain_integer, tidy
from explorer.io.network import Network
from explorer.io.options import Reading
from explorer.io.tables.body import TOTAL, is_large, text_from
from explorer.io.tables.grid import SPACES, Grid, TextGrid, is_number
from explorer.io.tables.head import Head
from explorer.kernels.parsing.integer_edges import GAVE_UP, TOO_LARGE, parse_integer_ends
from explorer.kernels.parsing.named_edges import parse_named_ends
from explorer.kernels.parsing.renumber import renumber

_MOST_IDS_FOR_A_ROW = 32
"""Sparser ids are hashed, as a bitmap of them would outweigh the edges."""
_MOST_BYTES_OF_NAMES = 2**32 - 2
"""The table of names keeps where each begins as a uint32."""


def by_kernel(grid: Grid, head: Head, ends: Pair, reading: Reading) -> Network | None:
    if not is_large(grid, head) or {"ids", "comment"} & set(reading.options):
        return None
    assert isinstance(grid, TextGrid)
    text = np.frombuffer(text_from(grid, head.body[0].line), np.uint8)
    if all(is_plain_integer(cell) for end in ends for cell in head.column(end)):
        return _of_integers(grid, text, head, ends)
    return _of_names(grid, text, head, ends, reading)


def _of_integers(grid: TextGrid, text: np.ndarray, head: Head, ends: Pair) -> Network | None:
    lines = grid.data.count(b"\n") + 1
    # Fresh memory is dear at this size, and most ids fit the narrower type.
    for kind in (np.int32, np.int64):
        found = np.empty((2, lines), kind)
        rows = parse_integer_ends(text, ord(grid.separator), head.width, *ends, found)
        if rows != TOO_LARGE:
            break
    if rows == GAVE_UP:
        return None
    edges, highest = EdgeList(found[0, :rows], found[1, :rows]), int(found[:, :rows].max(initial=0))
    if kind is np.int64 or highest > _MOST_IDS_FOR_A_ROW * rows:
        return Network(edges)
    labels = renumber(edges.sources, edges.targets, highest)
    return Network(edges, spellings=labels, is_sorted=True)


def _of_names(
    grid: TextGrid, text: np.ndarray, head: Head, ends: Pair, reading: Reading
) -> Network | None:
    import pyarrow as pa
    from pyarrow import compute

    if len(text) > _MOST_BYTES_OF_NAMES or (numbered := _numbered(grid, text, head, ends)) is None:
        return None
    found, unsorted = numbered
    # In sorted order, the strings also lie in memory as every later pass visits them.
    column = pa.array(unsorted, pa.large_string())
    order = compute.sort_indices(column)
    names = column.take(order).to_pylist()
    last_row = [unsorted[code] for code in found[:, -1]]
    needs_thought = (
        all(map(is_number, names))
        or names != list(map(tidy, names))
        or (grid.separator == SPACES and " ".join(names).split() != names)
        or any(TOTAL.fullmatch(name) or name[0] == "'" for name in last_row)
        or (head.header and all(tidy(head.names[end]) in names for end in ends))
    )
    if needs_thought:
        return None
    grid.note_doubts(head.body[0].line, reading)
    rank = np.empty(len(names), np.int32)
    rank[order.to_numpy()] = np.arange(len(names), dtype=np.int32)
    edges = EdgeList(rank[found[0]], rank[found[1]])
    return Network(edges, spellings=as_labels([names], reading)[0], is_sorted=True)


def _numbered(
    grid: TextGrid, text: np.ndarray, head: Head, ends: Pair
) -> tuple[np.ndarray, list[str]] | None:
    """The ends as a (2, rows) array of positions in a list of distinct names."""
    start, end = len(grid.data) - len(text), len(grid.data)
    while grid.data.endswith(b"\n", start, end):
        end -= 1
    found = np.empty((2, grid.data.count(b"\n", start, end) + 1), np.int32)
    names = np.empty(len(text) + 2, np.uint8)
    # A small table stays in cache. One that is too small mostly fills within the first rows.
    used, slots = TOO_LARGE, 2**15
    while used == TOO_LARGE:
        table = np.zeros((slots, 2), np.uint32)
        used = parse_named_ends(text, ord(grid.separator), head.width, *ends, found, table, names)
        slots *= 8
    return None if used == GAVE_UP else (found, names[: used - 1].tobytes().decode().split("\n"))

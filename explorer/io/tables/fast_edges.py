"""Large regular edge tables through a kernel. None means that the general reader must decide."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np

from explorer.graph.column_names import Pair
from explorer.graph.edgelist import EdgeList
from explorer.io.ids import WORDS_FOR_NOTHING, as_labels, is_plain_integer, tidy
from explorer.io.network import Network
from explorer.io.options import Reading
from explorer.io.tables.body import TOTAL, is_large, text_from
from explorer.io.tables.grid import SPACES, Grid, TextGrid, is_number
from explorer.io.tables.head import Head
from explorer.kernels.parsing.cells import copy_cells
from explorer.kernels.parsing.integer_edges import GAVE_UP, TOO_LARGE, parse_integer_ends
from explorer.kernels.parsing.named_edges import parse_named_ends
from explorer.kernels.parsing.renumber import renumber

_MOST_IDS_FOR_A_ROW = 32
"""Sparser ids are hashed, as a bitmap of them would outweigh the edges."""
_MOST_BYTES_OF_NAMES = 2**32 - 2
"""The table of names keeps where each begins as a uint32."""


def by_kernel(
    grid: Grid, head: Head, ends: Pair, figures: Sequence[int], reading: Reading
) -> tuple[Network, dict[int, Any]] | None:
    """The edges, and the columns at ``figures`` as arrays of numbers or dates."""
    if not is_large(grid, head) or {"ids", "comment"} & set(reading.options):
        return None
    assert isinstance(grid, TextGrid)
    types = {at: _plain_types(head.column(at)) for at in figures}
    if not all(types.values()):
        return None
    text = np.frombuffer(text_from(grid, head.body[0].line), np.uint8)
    notes, lines = len(reading.notes), grid.data.count(b"\n") + 1
    with ThreadPoolExecutor(1) as pool:  # The two passes are alike in cost, and release the GIL.
        pending = pool.submit(_figures, grid, text, head.width, lines, types) if types else None
        if all(is_plain_integer(cell) for end in ends for cell in head.column(end)):
            network = _of_integers(grid, text, head, ends, lines)
        else:
            network = _of_names(grid, text, head, ends, reading)
        values = pending.result() if pending else {}
    if network is None or any(column is None for column in values.values()):
        del reading.notes[notes:]  # The general reader, which can name the lines, makes them again.
        return None
    return network, values


def _plain_types(cells: list[str]) -> list[Any]:
    """The types that Arrow can give to a column that begins with these cells."""
    import pyarrow as pa

    kinds = [pa.int64(), pa.float64(), pa.timestamp("us"), pa.timestamp("us", "UTC")]
    return [kind for kind in kinds if _typed(pa.array(cells[:100]), [kind]) is not None]


def _typed(cells: Any, kinds: list[Any]) -> np.ndarray | None:
    """Arrow's strings in the first of the types that makes each a finite number or a date."""
    for kind in kinds if len(cells) else ():
        try:
            # A cast does not stop at the first cell that fails, so a few from all over go first.
            cells.take(np.linspace(0, len(cells) - 1, 100, dtype=np.int64)).cast(kind)
            values = cells.cast(kind).to_numpy()
        except ValueError:
            continue
        return values if np.isfinite(values).all() else None
    return None


def _figures(
    grid: TextGrid, text: np.ndarray, width: int, lines: int, types: dict[int, list[Any]]
) -> dict[int, np.ndarray | None]:
    import pyarrow as pa

    slots = np.full(width, -1)
    slots[list(types)] = range(len(types))
    # Pages that are never written take no memory.
    cells = np.empty((len(types), len(text)), np.uint8)
    offsets = np.zeros((len(types), lines + 1), np.int64)
    rows = copy_cells(text, ord(grid.separator), slots, cells, offsets)
    columns = (
        pa.LargeStringArray.from_buffers(rows, pa.py_buffer(ends), pa.py_buffer(packed))
        for ends, packed in zip(offsets, cells, strict=True)
    )
    return {at: _typed(column, types[at]) for at, column in zip(types, columns, strict=True)}


def _of_integers(
    grid: TextGrid, text: np.ndarray, head: Head, ends: Pair, lines: int
) -> Network | None:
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
        or not WORDS_FOR_NOTHING.isdisjoint(names)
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

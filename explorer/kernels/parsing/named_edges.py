"""The two columns of names of a regular text table, numbered in one pass over its bytes.

Each name is hashed as it is scanned, and looked up in an open-addressed table that points into the
list of distinct names, so no string is ever made for a repeat. Bytes are compared before two names
count as one. A look-up misses the cache twice, so rows are taken in batches whose misses overlap.
Like `parse_integer_ends`, it gives up at the first line that needs any thought.
"""

import numpy as np

from explorer.kernels.common.jit import borrowing, kernel, wide
from explorer.kernels.parsing.integer_edges import GAVE_UP, TOO_LARGE

_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _PERCENT, _SLASH, _BACKTICK, _BRACE = b'\t\n "#%/`{'
_LAST_ASCII = 127
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)
_START, _LENGTH, _DIGEST = range(3)
_ROWS_IN_A_BATCH = 64
_MOST_PROBES = 1_000
"""Only names that were made to collide get this far, and they would take quadratic time."""


@borrowing
def _scan_row(
    text: np.ndarray,
    at: int,
    separator: int,
    width: int,
    source: int,
    target: int,
    cells: np.ndarray,
    row: int,
) -> int:
    """Describe the row's two ends in ``cells``, and return where the next line begins."""
    other_separator = _TAB if separator == _SPACE else separator
    for column in range(width):
        start, digest = at, np.uint64(0)
        end = 0 if column == source else 1 if column == target else -1
        while at < len(text):
            byte = text[np.uint64(at)]
            if (byte == separator) | (byte == other_separator) | (byte == _NEWLINE):
                break
            if byte < _SPACE or byte == _QUOTE:
                return GAVE_UP
            if byte > _LAST_ASCII and separator == _SPACE and end < 0:
                return GAVE_UP  # It may be a space of another kind.
            digest = (digest + np.uint64(byte)) * _GOLDEN
            at += 1
        if (at >= len(text) or text[at] == _NEWLINE) != (column == width - 1):
            return GAVE_UP
        if at > start:
            first = text[start]
            begins_comment = (first == _PERCENT) | (first == _SLASH) | (first == _BACKTICK)
            if (first == _HASH) | (first == _BRACE) | (first == _SPACE) | begins_comment:
                return GAVE_UP
        elif end >= 0 or separator == _SPACE:
            return GAVE_UP
        if end >= 0:
            cell = 2 * row + end
            cells[cell, _START], cells[cell, _LENGTH] = start, at - start
            cells[cell, _DIGEST] = digest >> np.uint64(33)
        at += 1
    return at


@kernel
def parse_named_ends(
    text: np.ndarray,
    separator: int,
    width: int,
    source: int,
    target: int,
    ends: np.ndarray,
    table: np.ndarray,
    names: np.ndarray,
) -> int:
    """Fill ``ends``, a column for each line, with numbers of names; return the bytes of ``names``.

    ``names`` gets each name once, followed by a line feed, and needs two bytes more than ``text``.
    ``table`` is zeros of the shape (2**k, 2), for a name's number plus 1 and where it begins.
    `TOO_LARGE` means that it is half full.
    """
    cells = np.empty((2 * _ROWS_IN_A_BATCH, 3), np.int64)
    at, count, used, mask = wide(0), 0, 0, len(table) - 1
    for first_row in range(0, ends.shape[1], _ROWS_IN_A_BATCH):
        rows = min(_ROWS_IN_A_BATCH, ends.shape[1] - first_row)
        for row in range(rows):
            at = _scan_row(text, at, separator, width, source, target, cells, row)
            if at == GAVE_UP:
                return GAVE_UP
        # These loads wait for no branch. Their sum goes to a spare byte, or they would be dropped.
        fetched = 0
        for cell in range(2 * rows):
            fetched += names[table[cells[cell, _DIGEST] & mask, 1]]
        names[-1] = fetched

        for cell in range(2 * rows):
            start, length = cells[cell, _START], cells[cell, _LENGTH]
            slot = cells[cell, _DIGEST] & mask
            for probe in range(_MOST_PROBES + 1):
                if table[slot, 0] == 0:
                    if 2 * count > mask:
                        return TOO_LARGE
                    count += 1
                    table[slot, 0], table[slot, 1] = count, used
                    for i in range(length):
                        names[used + i] = text[start + i]
                    names[used + length] = _NEWLINE
                    used += length + 1
                    break
                known, same = np.int64(table[slot, 1]), 0
                while same < length and names[known + same] == text[start + same]:
                    same += 1
                if same == length and names[known + same] == _NEWLINE:
                    break
                if probe == _MOST_PROBES:
                    return GAVE_UP
                slot = (slot + 1) & mask
            ends[cell & 1, first_row + cell // 2] = table[slot, 0] - 1
    return used

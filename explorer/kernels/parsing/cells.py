"""The text of two columns of a regular table, packed as Arrow keeps strings.

Arrow then turns the cells into numbers or dates, so that rounding and calendars are not ours. The
result counts only if `parse_integer_ends` or `parse_named_ends` accepts the table, which then has
no quotes, and all its cells in each line that is not blank or a comment. Any other text is safe.
"""

import numpy as np

from explorer.kernels.common.jit import kernel

_TAB, _NEWLINE, _SPACE, _HASH, _PERCENT = b"\t\n #%"


@kernel
def copy_cells(
    text: np.ndarray, separator: int, slots: np.ndarray, cells: np.ndarray, offsets: np.ndarray
) -> int:
    """Append each cell of column c to ``cells[slots[c]]``, unless that is -1; count the rows.

    ``offsets`` has a row of zeros for each slot, one longer than the table, and gets where each
    cell ends. A space as ``separator`` stands for any run of spaces and tabs.
    """
    size, at, row = len(text), 0, 0
    other_separator = _TAB if separator == _SPACE else separator
    padding = _TAB if separator == _SPACE else _SPACE
    while at < size and row + 1 < offsets.shape[1]:
        if text[at] != _HASH and text[at] != _PERCENT and text[at] != _NEWLINE:
            for column in range(len(slots)):
                while at < size and (text[at] == _SPACE or text[at] == padding):
                    at += 1
                slot = slots[column]
                used = offsets[slot, row] if slot >= 0 else 0
                while at < size:
                    byte = text[np.uint64(at)]
                    if (byte == separator) | (byte == other_separator) | (byte == _NEWLINE):
                        break
                    if slot >= 0:
                        cells[np.uint64(slot), np.uint64(used)] = byte
                        used += 1
                    at += 1
                if slot >= 0:
                    offsets[slot, row + 1] = used
                if column + 1 < len(slots):
                    at += 1
            row += 1
        while at < size and text[np.uint64(at)] != _NEWLINE:
            at += 1
        at += 1
    return row

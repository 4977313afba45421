"""The two integer columns of a regular text table, in one pass over its bytes.

Large edge lists are nearly always of this kind. The kernel accepts only lines whose meaning is
beyond doubt, and gives up at the first other one (a quote, ``007``, a blank end, a row of another
width), so the general reader alone decides what such lines mean. It assumes ``\\n`` line ends.
"""

import numpy as np

from explorer.kernels.common.jit import kernel

GAVE_UP, TOO_LARGE = -1, -2
_TAB, _NEWLINE, _SPACE, _QUOTE, _HASH, _PERCENT, _MINUS, _ZERO, _NINE, _COLON = b'\t\n "#%-09:'
_LAST_ASCII = 127
_MOST_DIGITS = 18
"""Any number this long fits an int64."""


@kernel
def parse_integer_ends(
    text: np.ndarray, separator: int, width: int, source: int, target: int, ends: np.ndarray
) -> int:
    """Fill the (2, lines) array ``ends`` from columns ``source`` and ``target``; count the rows.

    A space as ``separator`` stands for any run of spaces and tabs. `TOO_LARGE` means that an id
    does not fit the type of ``ends``.
    """
    size, at, rows = len(text), 0, 0
    by_spaces = separator == _SPACE
    padding = _SPACE if separator == _TAB else _TAB
    while at < size:
        if text[at] == _HASH or text[at] == _PERCENT or text[at] == _NEWLINE:
            if text[at] == _HASH and at + 1 < size and text[at + 1] > _NINE:
                return GAVE_UP  # It may be a spreadsheet's #N/A.
            while at < size and text[at] != _NEWLINE:
                at += 1
            at += 1
            continue
        if rows == ends.shape[1]:
            return GAVE_UP
        for column in range(width):
            while at < size and (text[at] == _SPACE or text[at] == padding):
                at += 1
            start = at
            if column == source or column == target:  # noqa: SIM109 (a tuple is slower in numba)
                value = 0
                while at < size and _ZERO <= text[at] <= _NINE:
                    value = value * 10 + (text[at] - _ZERO)
                    at += 1
                digits = at - start
                if digits == 0 or digits > _MOST_DIGITS or (digits > 1 and text[start] == _ZERO):
                    return GAVE_UP
                end_of_edge = 0 if column == source else 1
                ends[end_of_edge, rows] = value
                if ends[end_of_edge, rows] != value:
                    return TOO_LARGE
            else:
                if column == 0 and at < size and not (_ZERO <= text[at] <= _NINE):
                    return GAVE_UP  # It may begin a comment.
                while at < size and _MINUS <= text[np.uint64(at)] <= _COLON:
                    at += 1  # Most of a number or a date, with no separator among these bytes.
                while at < size and text[at] != separator and text[at] != _NEWLINE:
                    byte = text[at]
                    if by_spaces and byte == _TAB:
                        break
                    if byte < _SPACE or _QUOTE <= byte <= _HASH:
                        return GAVE_UP
                    if by_spaces and byte > _LAST_ASCII:
                        return GAVE_UP
                    at += 1
                if by_spaces and at == start:
                    return GAVE_UP
            end = at
            while at < size and (text[at] == _SPACE or text[at] == padding):
                at += 1
            if column == width - 1:
                if at < size and text[at] != _NEWLINE:
                    return GAVE_UP
                at += 1
            elif by_spaces:
                if at == end:
                    return GAVE_UP
            elif at < size and text[at] == separator:
                at += 1
            else:
                return GAVE_UP
        rows += 1
    return rows

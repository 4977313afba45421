"""Ids with gaps become the numbers 0 to n - 1, in order and in place.

An id's number is the count of smaller ids, read from a bitmap with a running count for each word.
That takes two bits an id, and so stays in cache where a table of numbers would not.
"""

import numpy as np

from explorer.kernels.common.bits import popcount
from explorer.kernels.common.jit import kernel

_ONE = np.uint64(1)


@kernel
def renumber(sources: np.ndarray, targets: np.ndarray, highest: int) -> np.ndarray:
    """Overwrite ids in ``range(highest + 1)`` by their numbers, and return the ids in order."""
    words = np.zeros((highest >> 6) + 1, np.uint64)
    for ids in (sources, targets):
        for i in range(len(ids)):
            words[ids[i] >> 6] |= _ONE << np.uint64(ids[i] & 63)
    before = np.zeros(len(words) + 1, np.int64)
    for word in range(len(words)):
        before[word + 1] = before[word] + popcount(words[word])
    for ids in (sources, targets):
        for i in range(len(ids)):
            word, lower_bits = ids[i] >> 6, (_ONE << np.uint64(ids[i] & 63)) - _ONE
            ids[i] = before[word] + popcount(words[word] & lower_bits)
    labels, count = np.zeros(before[-1], np.int64), 0
    for label in range(highest + 1):
        if words[label >> 6] >> np.uint64(label & 63) & _ONE:
            labels[count] = label
            count += 1
    return labels

"""METIS: a line ``n m [format [weights]]``, then the neighbours of vertices 1 to n, a line each."""

import re
from array import array
from collections.abc import Iterator
from itertools import islice

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.edgelist import EdgeList
from explorer.io import limits
from explorer.io.network import Network
from explorer.io.options import Reading, quoted
from explorer.io.text import numbered_lines

_HEADER = re.compile(r"(\d{1,18})\s+(\d{1,18})(?:\s+([01]{1,3})(?:\s+(\d{1,3}))?)?", re.ASCII)


def _lines(data: bytes) -> Iterator[tuple[int, str]]:
    """The numbered lines from the header on. A blank one is a vertex without neighbours."""
    has_begun = False
    for number, line in numbered_lines(data):
        text = line.strip()
        if not text.startswith(("%", "```")) and (text or has_begun):
            has_begun = True
            yield number, text


def looks_like_metis(data: bytes, suffix: str) -> bool:
    """Whether the file is named like METIS, or passes all its checks, as no edge list does."""
    first = list(islice(_lines(data), 200))
    header = _HEADER.fullmatch(first[0][1]) if first else None
    if header is None:
        return False
    widths = {len(text.split()) for _, text in first if text}
    if suffix == ".metis" or (suffix == ".graph" and len(widths) > 1):
        return True
    n = int(header[1])
    if widths == {2} and n != int(header[2]):
        return False  # Two neighbours each make as many edges as vertices.
    if n < max(len([text for _, text in first if text]) - 1, 2) or n > data.count(b"\n") + 1:
        return False
    if len(widths) == 1 and suffix != ".graph" and n < 5:
        return False
    try:
        read_metis(data, Reading())
    except InputError:
        return False
    return True


def read_metis(data: bytes, reading: Reading) -> Network:
    lines = _lines(data)
    header = _HEADER.fullmatch(next(lines, (0, ""))[1])
    if header is None:
        raise InputError("A METIS file begins with its counts of vertices and edges. Add them.")
    n, m = int(header[1]), int(header[2])
    limits.check_declared(n)
    has_size, has_weights, has_edge_weights = (flag == "1" for flag in (header[3] or "").zfill(3))
    weights = int(header[4] or 1) * has_weights
    names = ["size"] * has_size + [f"weight {at + 1}" if at else "weight" for at in range(weights)]

    degrees, neighbours, attributes = array("q"), array("q"), array("q")
    strengths = array("q")
    for number, text in lines:
        if len(degrees) == n:
            if text:
                raise _mismatch(f"{n:,} vertices, but line {number:,} is one more")
            continue
        try:
            values = array("q", map(int, text.split()))
        except (ValueError, OverflowError):
            raise InputError(
                f"Line {number:,}, {quoted(text)}, should hold only whole numbers. Correct it."
            ) from None
        listed = values[len(names) :: 1 + has_edge_weights]
        if len(values) != len(names) + len(listed) * (1 + has_edge_weights):
            raise _mismatch(f"weights, but line {number:,} lacks one")
        if listed and not 1 <= min(listed) <= max(listed) <= n:
            raise _mismatch(f"vertices 1 to {n:,}, but line {number:,} names another")
        attributes += values[: len(names)]
        neighbours += listed
        if has_edge_weights:
            strengths += values[len(names) + 1 :: 2]
        degrees.append(len(listed))
    # Editors trim the blank lines of isolated vertices at the end; the edge count still tells.
    if len(degrees) < n and (names or len(neighbours) != 2 * m):
        raise _mismatch(f"{n:,} vertices, but {len(degrees):,} have a line")
    if len(degrees) < n:
        reading.note(f"The last {n - len(degrees):,} of the vertices have no line and no edges.")
    if len(neighbours) != 2 * m:
        raise _mismatch(f"{m:,} edges, but the lines hold {len(neighbours) / 2:,.10g}")

    vertices = np.arange(1, n + 1)
    sources = np.repeat(vertices[: len(degrees)], np.array(degrees, np.int64))
    targets = np.array(neighbours, np.int64)
    forth, back = np.sort(sources * (n + 1) + targets), np.sort(targets * (n + 1) + sources)
    if (forth != back).any():
        raise InputError(
            "An edge is listed at only one of its ends, and METIS lists each at both. Correct it, "
            "or pass format='table' if this is an edge list."
        )
    edges = EdgeList(
        sources, targets, (), vertices, np.array(strengths, float) if strengths else None
    )
    table = (
        pd.DataFrame(np.reshape(attributes, (n, len(names))), vertices, names) if names else None
    )
    return Network(edges.take(sources <= targets), table, mutual=True)


def _mismatch(detail: str) -> InputError:
    return InputError(
        f"The METIS header declares {detail}. Download the file again if it was cut short, "
        "or pass format='table' if it is an edge list."
    )

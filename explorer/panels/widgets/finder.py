"""Search by name over a whole graph."""

import re

import numpy as np

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.vertex_names import name_column
from explorer.words import listed

_MOST_DIGITS = 18


def find_vertices(graph: Graph, text: str, most: int = 8) -> list[int]:
    """Vertices whose label or name is ``text``, then starts with it, then contains it, in any case.

    >>> find_vertices(Graph.from_edges([("Joanna", "Anna"), ("Ann", "Bo")]), "ann")
    [0, 1, 3]
    """
    wanted = _plain(text)
    if not wanted:
        return []
    exact = graph.names.find(text.strip())
    found = [] if exact is None else [exact]
    has_only_numbers = graph.names.values.dtype != object
    if has_only_numbers:
        found += _numbers_starting_with(graph.names.values, wanted, most)
    if not has_only_numbers or name_column(graph) is not None:
        names, starts = graph.remember(("directory", name_column(graph)), lambda: _directory(graph))
        for pattern in (f"\t{wanted}\t", f"\t{wanted}", f" {wanted}", wanted):
            hits = zip(range(2 * most), re.finditer(re.escape(pattern), names), strict=False)
            found += [int(np.searchsorted(starts, hit.start(), "right")) - 1 for _, hit in hits]
    return list(dict.fromkeys(found))[:most]


def pasted_vertices(graph: Graph, text: str) -> list[int]:
    """The vertices in a pasted list of labels or names, in its order. Case does not matter.

    A line is one entry if it names someone, and is otherwise split at tabs, semicolons, commas or
    spaces. An entry that names nobody, or several, is an error.

    >>> pasted_vertices(Graph.from_edges([("Lee, Ann", 7), (7, "Bo")]), "lee, ann\\n7; Bo")
    [2, 0, 1]
    """
    unknown: list[str] = []

    def read(entry: str, separators: str) -> list[int]:
        entry = entry.strip()
        found = _named(graph, entry) or _named(graph, entry.strip("\"'"))
        if len(found) > 1:
            ids = listed(graph.names.of(found), 4)
            raise InputError(f"Several are called {entry!r:.60}. Paste one of their ids: {ids}.")
        if found or not entry:
            return found
        for place, separator in enumerate(separators, 1):
            parts = entry.split(separator)
            if parts[1:] and (separator != " " or all(_named(graph, p) for p in parts if p)):
                return [vertex for part in parts for vertex in read(part, separators[place:])]
        unknown.append(entry)
        return []

    vertices = [vertex for line in text.splitlines() for vertex in read(line, "\t;, ")]
    if unknown:
        raise InputError(f"Nobody in this network is called {listed(unknown, 5)}. Mend the list.")
    if not vertices:
        raise InputError("The list is empty. Paste ids or names, one a line.")
    return list(dict.fromkeys(vertices))


def _named(graph: Graph, text: str) -> list[int]:
    """The vertex with exactly this label, or else all with this label or name in any case."""
    for label in (text, int(text)) if re.fullmatch(r"-?[0-9]{1,100}", text) else (text,):
        if (vertex := graph.names.find(label)) is not None:
            return [vertex]
    if not text or (graph.names.values.dtype != object and name_column(graph) is None):
        return []
    names, starts = graph.remember("searchable names", lambda: _directory(graph))
    hits = re.finditer(re.escape(f"\t{_plain(text)}\t"), names)
    return sorted({int(np.searchsorted(starts, hit.start(), "right")) - 1 for hit in hits})


def _plain(text: object) -> str:
    return " ".join(str(text).casefold().split())


def _directory(graph: Graph) -> tuple[str, np.ndarray]:
    """All names in one string, each between tabs, and where each vertex's entry starts."""
    entries = [f"\t{_plain(label)}\t" for label in graph.names.values.tolist()]
    if (column := name_column(graph)) is not None:
        entries = [
            f"{entry}{_plain(name)}\t" if isinstance(name, str) else entry
            for entry, name in zip(entries, graph.table[column].tolist(), strict=True)
        ]
    return "".join(entries), np.cumsum([0, *map(len, entries)])


def _numbers_starting_with(labels: np.ndarray, text: str, most: int) -> list[int]:
    """Sorted integers that start with 12 lie in 12..12, 120..129, 1200..1299 and so on."""
    if not re.fullmatch(rf"0|-?[1-9][0-9]{{0,{_MOST_DIGITS}}}", text):
        return []
    number, found = int(text), []
    for extra in range(_MOST_DIGITS + 2 - len(text.lstrip("-")) if number else 1):
        near, far = abs(number) * 10**extra, (abs(number) + 1) * 10**extra - 1
        low, high = (near, far) if number >= 0 else (-far, -near)
        if low < 2**63 and high >= -(2**63):
            start = np.searchsorted(labels, max(low, -(2**63)))
            end = np.searchsorted(labels, min(high, 2**63 - 1), "right")
            found += list(range(start, min(end, start + most)))
    return found

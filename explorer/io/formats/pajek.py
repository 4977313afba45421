"""Pajek networks and projects: vertices, edges and arcs as pairs, lists or a matrix, and values."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.edgelist import EdgeList
from explorer.graph.values import as_weights
from explorer.io import limits
from explorer.io.ids import is_count
from explorer.io.network import Listing, Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.cells import number_or_text
from explorer.io.tables.grid import is_number
from explorer.io.text import numbered_lines
from explorer.words import counted

_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_RELATION = re.compile(r"(?:(\d+):\s*)?(.*)", re.DOTALL)
_FIRST_TIME = re.compile(r"\s\[(\d{1,15})[-,\]]")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_BEGINS_THE_DRAWING = re.compile("|".join([*_SHAPES, r"[-+.\d\[].*|[ibl]c|bw|[xy]_fact|s_size"]))
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_VALUE_SECTIONS = ("partition", "vector", "permutation", "cluster", "hierarchy")


class _Section(NamedTuple):
    kind: str
    arguments: list[str]
    lines: list[tuple[int, str]]


class _Edge(NamedTuple):
    source: int
    target: int
    weight: float = 1
    time: float = np.nan
    relation: str = ""


def _words(line: str) -> list[str]:
    if '"' not in line:
        return line.split()
    return [word or inside.replace('\\"', '"') for inside, word in _WORD.findall(line)]


def _sections(data: bytes) -> list[_Section]:
    sections: list[_Section] = []
    for number, line in numbered_lines(data):
        text = line.strip()
        if text.startswith("*"):
            kind, *arguments = _words(text[1:]) or [""]
            kind, _, relation = kind.lower().partition(":")
            arguments = [f":{relation}", *arguments] if relation else arguments
            if kind not in ("network", "vertices", *_EDGE_SECTIONS, *_VALUE_SECTIONS):
                raise InputError(
                    f"Line {number:,}, {quoted(text)}, is no Pajek section. Correct it."
                )
            sections.append(_Section(kind, arguments, []))
        elif text and sections and not text.startswith(("%", "#", "```")):
            sections[-1].lines.append((number, text))
    return sections


def read_pajek(data: bytes, reading: Reading) -> Network:
    sections = _sections(data)
    start = next((at for at, s in enumerate(sections) if s.kind == "vertices"), None)
    counts = [] if start is None else sections[start].arguments[:2]
    if start is None or not counts or not all(map(is_count, counts)):
        raise InputError("A Pajek file needs a line such as '*Vertices 34'. Add it.")
    n, first_mode = int(counts[0]), int(counts[1]) if len(counts) > 1 else 0
    limits.check_declared(n)
    if first_mode > n:
        raise InputError(f"*Vertices puts {first_mode:,} of {n:,} in the first mode. Correct it.")
    attributes = _vertices(sections[start], n)
    rest = sections[start + 1 :]
    end = next((at for at, s in enumerate(rest) if s.kind not in _EDGE_SECTIONS), len(rest))
    if not end:
        raise InputError("It has no *Edges or *Arcs section, so it may be cut short. Add one.")
    if 0 < len(attributes) < n:
        reading.warn(f"It declares {n:,} vertices and lists {len(attributes):,}. All were kept.")

    by_name = {str(values.get("label")): vertex for vertex, values in attributes.items()}
    found, relations, mutual, titles = list[_Edge](), list[str](), list[bool](), dict[str, str]()
    for section in rest[:end]:
        # As in: *Arcs :2 "avoids"
        number, _, title = " ".join(section.arguments).lstrip(": ").partition(" ")
        titles[number] = title or titles.get(number, "")
        is_matrix = section.kind == "matrix"
        edges = list(_matrix(section, n, first_mode) if is_matrix else _pairs(section, n, by_name))
        found += edges
        relations += [edge.relation or (number if is_count(number) else "1") for edge in edges]
        mutual += [section.kind.startswith("edges")] * len(edges)
    chosen = reading.chosen_relations([titles.get(number) or number for number in relations])
    *ends, weights, times = np.array([edge[:4] for edge in found], float).reshape(-1, 4)[chosen].T
    sources, targets = (column.astype(np.int64) for column in ends)
    _add_values(rest[end:], n, attributes, reading)
    if len(attributes) < n // 2 and n > 100_000:
        # A record for each vertex that only the header declares would take minutes.
        network = Network(EdgeList(sources, targets, (), np.arange(1, n + 1)))
        if attributes:
            reading.warn("Most vertices have no line, so the names of the others were not kept.")
    else:
        listing = Listing()
        for vertex in range(1, n + 1):
            mode = {"mode": 1 + (vertex > first_mode)} if first_mode else {}
            listing.add_vertex(str(vertex), attributes.get(vertex, {}) | mode)
        for source, target in zip(sources.tolist(), targets.tolist(), strict=True):
            listing.add_edge(str(source), str(target), False, {})
        network = listing.network(reading, ["label"])
    weights, notes = as_weights(weights, "value", strict=False)
    known = times if np.isfinite(times).any() else None
    return network._replace(
        edges=network.edges._replace(weights=weights, times=known, notes=tuple(notes)),
        mutual=np.array(mutual, np.bool_)[chosen],
        side_column="mode" if first_mode else None,
    )


def _vertex(word: str, n: int, line: int) -> int:
    if not is_count(word) or not 1 <= int(word) <= n:
        raise InputError(
            f"Line {line:,} names vertex {quoted(word)}, but *Vertices declares 1 to {n:,}. "
            "Correct one of them."
        )
    return int(word)


def _vertices(section: _Section, n: int) -> dict[int, dict[str, Any]]:
    attributes: dict[int, dict[str, Any]] = {}
    for line, text in section.lines:
        first, *words = _words(text)
        vertex = _vertex(first, n, line)
        if vertex in attributes:
            raise InputError(f"Line {line:,} lists vertex {vertex} again. Remove one of the two.")
        if words and words[0].startswith('"') and not text.count('"') > 1:
            raise InputError(f"The name on line {line:,} lacks its closing quote. Add it.")
        values = attributes[vertex] = {"label": words[0]} if words else {}
        rest = [number_or_text(word) for word in words[1:]]
        if len(rest) % 2 and '"' not in text and not _BEGINS_THE_DRAWING.fullmatch(words[1]):
            raise InputError(f"The name on line {line:,} has spaces. Put it in double quotes.")
        axes = list("xyz")
        while rest:
            word = rest.pop(0)
            if word in _SHAPES:
                values["shape"] = word
            elif not isinstance(word, str) and axes:
                values[axes.pop(0)] = word
            elif rest:
                values[str(word)] = rest.pop(0)
    return attributes


def _pairs(section: _Section, n: int, by_name: dict[str, int]) -> Iterator[_Edge]:
    is_list = section.kind.endswith("list")
    for line, text in section.lines:
        relation, text = _RELATION.findall(text)[0]
        words = _words(text)
        if len(words) < 2 - is_list:
            raise InputError(f"Line {line:,} has one end of an edge. The file may be cut short.")
        source, *targets = (
            by_name[word] if word in by_name and not is_count(word) else _vertex(word, n, line)
            for word in (words if is_list else words[:2])
        )
        weight = (
            float(words[2].replace(",", "."))
            if not is_list and words[2:] and is_number(words[2])
            else 1
        )
        time = float(start[1]) if (start := _FIRST_TIME.search(text)) else np.nan
        for target in targets:
            yield _Edge(source, target, weight, time, relation)


def _matrix(section: _Section, n: int, first_mode: int) -> Iterator[_Edge]:
    entries = [number_or_text(word) for _, text in section.lines for word in text.split()]
    rows, columns = (first_mode, n - first_mode) if first_mode else (n, n)
    if len(entries) != rows * columns or any(isinstance(entry, str) for entry in entries):
        raise InputError(
            f"*Matrix needs {counted(rows * columns, 'number')} and has {len(entries):,} entries. "
            "Correct it; the file may be cut short."
        )
    for at, entry in enumerate(entries):
        if entry:
            yield _Edge(at // columns + 1, at % columns + first_mode + 1, float(entry))


def _add_values(
    sections: list[_Section], n: int, attributes: dict[int, dict[str, Any]], reading: Reading
) -> None:
    """Add the partitions and vectors that follow the network in a project to ``attributes``."""
    for before, section in zip([None, *sections], sections, strict=False):
        if before and before.kind in ("partition", "vector") and len(section.lines) == n:
            name = " ".join(before.arguments) or before.kind
            for vertex, (_, text) in enumerate(section.lines, 1):
                attributes.setdefault(vertex, {})[name] = number_or_text(text)
        elif section.kind in _EDGE_SECTIONS:
            reading.warn("The file holds more than one network. Only the first was read.")
            return

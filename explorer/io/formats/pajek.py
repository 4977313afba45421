"""Pajek networks and projects: vertices, edges and arcs as pairs, lists or a matrix, and values."""

import re
from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph.edgelist import EdgeList
from explorer.io import limits
from explorer.io.ids import is_count
from explorer.io.network import Listing, Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.cells import number_or_text
from explorer.io.text import numbered_lines
from explorer.words import counted

_WORD = re.compile(r'"((?:[^"\\]|\\.)*+)"|(\S+)')
_RELATION = re.compile(r"^\d+:\s*")
_SHAPES = ("ellipse", "box", "diamond", "triangle", "cross", "empty", "house", "man", "woman")
_EDGE_SECTIONS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_VALUE_SECTIONS = ("partition", "vector", "permutation", "cluster", "hierarchy")


class _Section(NamedTuple):
    kind: str
    arguments: list[str]
    lines: list[tuple[int, str]]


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
            kind = kind.lower().partition(":")[0]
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
    found = [
        (source, target, section.kind.startswith("edges"))
        for section in rest[:end]
        for source, target in (
            _matrix(section, n, first_mode)
            if section.kind == "matrix"
            else _pairs(section, n, by_name)
        )
    ]
    sources, targets, mutual = np.array(found, np.int64).reshape(-1, 3).T
    _add_values(rest[end:], n, attributes, reading)
    if len(attributes) < n // 2 and n > 100_000:
        # A record for each vertex that only the header declares would take minutes.
        edges = EdgeList(sources, targets, (), np.arange(1, n + 1))
        if attributes:
            reading.warn("Most vertices have no line, so the names of the others were not kept.")
        return Network(edges, mutual=mutual > 0)
    listing = Listing()
    for vertex in range(1, n + 1):
        mode = {"mode": 1 + (vertex > first_mode)} if first_mode else {}
        listing.add_vertex(str(vertex), attributes.get(vertex, {}) | mode)
    for source, target, is_mutual in found:
        listing.add_edge(str(source), str(target), is_mutual)
    return listing.network(reading, ["label"])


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
        for axis in "xyz":
            if rest and not isinstance(rest[0], str):
                values[axis] = rest.pop(0)
        if rest and rest[0] in _SHAPES:
            values["shape"] = rest.pop(0)
        if len(rest) % 2 and words and '"' not in text and isinstance(rest[0], str):
            raise InputError(f"The name on line {line:,} has spaces. Put it in double quotes.")
        values.update(zip(map(str, rest[::2]), rest[1::2], strict=False))
    return attributes


def _pairs(section: _Section, n: int, by_name: dict[str, int]) -> Iterator[tuple[int, int]]:
    is_list = section.kind.endswith("list")
    for line, text in section.lines:
        words = _words(_RELATION.sub("", text))
        if len(words) < 2 and not is_list:
            raise InputError(f"Line {line:,} has one end of an edge. The file may be cut short.")
        source, *targets = (
            by_name[word] if word in by_name and not is_count(word) else _vertex(word, n, line)
            for word in (words if is_list else words[:2])
        )
        for target in targets:
            yield source, target


def _matrix(section: _Section, n: int, first_mode: int) -> Iterator[tuple[int, int]]:
    entries = [number_or_text(word) for _, text in section.lines for word in text.split()]
    rows, columns = (first_mode, n - first_mode) if first_mode else (n, n)
    if len(entries) != rows * columns or any(isinstance(entry, str) for entry in entries):
        raise InputError(
            f"*Matrix needs {counted(rows * columns, 'number')} and has {len(entries):,} entries. "
            "Correct it; the file may be cut short."
        )
    for at, entry in enumerate(entries):
        if entry:
            yield at // columns + 1, at % columns + first_mode + 1


def _add_values(
    sections: list[_Section], n: int, attributes: dict[int, dict[str, Any]], reading: Reading
) -> None:
    """A project file goes on with partitions and vectors, each under a *Vertices line."""
    for before, section in zip([None, *sections], sections, strict=False):
        if before and before.kind in ("partition", "vector") and len(section.lines) == n:
            name = " ".join(before.arguments) or before.kind
            for vertex, (_, text) in enumerate(section.lines, 1):
                attributes.setdefault(vertex, {})[name] = number_or_text(text)
        elif section.kind in _EDGE_SECTIONS:
            reading.warn("The file holds more than one network. Only the first was read.")
            return

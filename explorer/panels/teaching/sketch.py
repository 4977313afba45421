"""A small graph as a list of people and ties, which can be typed as text and changed one by one."""

import csv
import math
import re
from dataclasses import replace
from itertools import chain, count
from string import ascii_uppercase
from typing import NamedTuple

import numpy as np

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.column_names import role_ends
from explorer.graph.edgelist import EdgeList, as_objects
from explorer.graph.graph import build_graph
from explorer.graph.labels import Label
from explorer.graph.sides import SIDE, with_sides_from

MOST_PEOPLE, MOST_TIES = 100, 1_000
"""Of a graph that is changed by hand. A larger one is not drawn whole in every tab."""
_CHANGED = "This network was changed by hand. Of each tie it keeps the weight, but no times."
_DASH = r"(?:-+>|-+|\N{EN DASH})"
_WHOLE_NUMBER = re.compile(r"0|-?[1-9][0-9]{0,17}")


class Tie(NamedTuple):
    source: Label
    target: Label
    weight: float = 1.0


class Sketch(NamedTuple):
    """``people`` holds the ends of all ties, and those who have none.

    >>> print(Sketch.parse("Ada Bo\\nBo-Cy\\nDi").toggled("Ada", "Cy").text())
    Ada, Bo
    Bo, Cy
    Ada, Cy
    Di
    """

    people: tuple[Label, ...]
    ties: tuple[Tie, ...]
    directed: bool = False

    @classmethod
    def of(cls, graph: Graph) -> "Sketch | None":
        """None if the graph is too large, or if two of its labels would be typed alike."""
        if graph.n > MOST_PEOPLE or graph.m > MOST_TIES:
            return None
        if len(set(map(_spelling, graph.labels)) - {""}) < graph.n:
            return None
        ends = map(graph.names.of, graph.ends(graph.directed))
        ties = map(Tie, *ends, graph.tie_weights().tolist())
        return cls(tuple(graph.labels), tuple(ties), graph.directed)

    @classmethod
    def parse(cls, text: str, before: "Sketch | None" = None) -> "Sketch":
        """Read a tie or a person from each line. Those of ``before`` keep their labels."""
        known = {_spelling(label): label for label in (before.people if before else ())}
        people: list[Label] = []
        ties = []
        for number, line in enumerate(text.splitlines(), 1):
            fields = _fields(line.strip())
            if not fields or (not people and _is_heading(fields) and fields[0] not in known):
                continue
            ends = [known.get(name, _label(name)) for name in fields[:2]]
            weight = _weight(fields[2:])
            if weight is None or "" in fields:
                raise InputError(
                    f"Line {number} ({line.strip():.40}) is not two names and perhaps a weight. "
                    "Write one tie on a line, with a comma between names that have spaces."
                )
            people += ends
            if len(ends) == 2:
                ties.append(Tie(ends[0], ends[1], weight))
        directed = before.directed if before else "->" in text
        return cls(tuple(dict.fromkeys(people)), tuple(ties), directed)

    def text(self) -> str:
        """What `parse` reads back as the same people and ties."""
        has_weights = self._has_weights()
        lines = [
            f"{_typed(source)}, {_typed(target)}" + f", {weight:.15g}" * has_weights
            for source, target, weight in self.ties
        ]
        tied = {end for tie in self.ties for end in tie[:2]}
        lines += [_typed(person, is_alone=True) for person in self.people if person not in tied]
        return "\n".join(lines)

    def toggled(self, source: Label, target: Label, both_ways: bool = False) -> "Sketch":
        """With this tie cut, or added if it is absent. ``both_ways`` also cuts the opposite arc."""
        pairs = {(source, target)}
        if both_ways or not self.directed:
            pairs.add((target, source))
        ties = tuple(tie for tie in self.ties if tie[:2] not in pairs)
        if len(ties) == len(self.ties):
            ties += (Tie(source, target),)
        return self._replace(ties=ties)

    def without(self, person: Label) -> "Sketch":
        people = tuple(other for other in self.people if other != person)
        return Sketch(people, tuple(t for t in self.ties if person not in t[:2]), self.directed)

    def with_friend_of(self, person: Label) -> "Sketch":
        """The newcomer gets the first free letter, or a number if ``person`` has one."""
        letters = ascii_uppercase if isinstance(person, str) else ""
        taken = set(map(_spelling, self.people))
        names = chain(letters, map(str, count(1)))
        newcomer = _label(next(name for name in names if name not in taken))
        return self._replace(people=(*self.people, newcomer)).toggled(person, newcomer)

    def graph(self, before: Graph | None = None) -> Graph:
        """As a change of ``before``, it keeps that graph's columns, words and sides."""
        if not self.people:
            raise InputError("A network needs somebody in it. Type a tie, such as: Ada Bo")
        edges = EdgeList(
            as_objects(tie.source for tie in self.ties),
            as_objects(tie.target for tie in self.ties),
            vertices=as_objects(self.people),
            weights=np.array([tie.weight for tie in self.ties]) if self._has_weights() else None,
        )
        graph = build_graph(edges, None, self.directed)
        if before is None:
            return graph.named(data="a typed network")
        table = before.table.reindex(graph.names.index())
        graph = graph.replace(table=table, notes=[_CHANGED, *graph.notes])
        graph.naming = replace(before.naming, data=changed_title(before.naming.data or "a network"))
        return (with_sides_from(graph, SIDE) if before.sides else None) or graph

    def _has_weights(self) -> bool:
        return any(tie.weight != 1 for tie in self.ties)


def changed_title(title: str) -> str:
    return f"{title.removesuffix(', changed')}, changed"


def _fields(line: str) -> list[str]:
    """Split at the first kind of separator that the line has."""
    if line.startswith("#"):
        return []
    marked = line + "," * line.startswith('"')  # A quoted name may stand alone.
    if delimiter := next((mark for mark in "\t,;" if mark in marked), None):
        try:
            fields = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error:
            return [""]
    elif re.search(rf"\s{_DASH}\s|->", line):
        fields = re.split(rf"\s{_DASH}\s|-+>", line)
    elif len(fields := line.split()) == 1:
        fields = re.split(rf"(?<=\w){_DASH}(?=\w)", line)
    fields = list(map(_spelling, fields))
    while fields and not fields[-1]:
        fields.pop()
    return fields


def _is_heading(fields: list[str]) -> bool:
    """Such as "source, target". Short words, as in "u v", are as likely to be people."""
    return role_ends(fields) == (0, 1) and len(fields[0]) > 3


def _weight(fields: list[str]) -> float | None:
    try:
        (weight,) = map(float, fields or ["1"])
    except ValueError:
        return None
    return weight if math.isfinite(weight) else None


def _label(name: str) -> Label:
    return int(name) if _WHOLE_NUMBER.fullmatch(name) else name


def _spelling(label: Label) -> str:
    return " ".join(str(label).split())


def _typed(label: Label, is_alone: bool = False) -> str:
    name = _spelling(label)
    if re.fullmatch(r"\w+" if is_alone else r'[^,"#]+', name):
        return name
    return '"' + name.replace('"', '""') + '"'

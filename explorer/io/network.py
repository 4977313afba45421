"""What every reader returns, and how formats that list their vertices get there."""

import re
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import WARNING, InputError
from explorer.graph.edge_columns import Layout, frame_layout
from explorer.graph.edgelist import EdgeList, as_objects
from explorer.graph.values import Lines, as_times, as_weights
from explorer.io import limits
from explorer.io.ids import as_labels, tidy
from explorer.io.options import PREVIEW_ROWS, Reading, quoted
from explorer.words import counted, listed

_SERIAL = re.compile(r"[nv]?\d+(\.0)?|n\d+(::n\d+)+")


class Network(NamedTuple):
    edges: EdgeList
    table: pd.DataFrame | None = None
    """Attributes, indexed by label."""
    mutual: np.ndarray | bool | None = None
    """Whether the file says that its edges, or which of them, have no direction."""
    id_column: str | None = None
    """The attribute that holds the file's own ids, when names have replaced them as labels."""
    spellings: np.ndarray | None = None
    """If set, the ends of the edges are positions in this array of distinct labels.

    Each name is then hashed once, and not once for each of its edges.
    """
    is_sorted: bool = False
    """Whether ``spellings`` is in the order of a graph's labels already."""
    side_column: str | None = None
    """The attribute that tells the two sides apart, if the format has a place for one."""

    def labels_of(self, ends: np.ndarray) -> np.ndarray:
        return ends if self.spellings is None else self.spellings[ends]


def settle_layout(layout: Layout, reading: Reading) -> None:
    reading.notes += layout.notes
    reading.settled.update(
        columns=layout.ends, weight=layout.weight, time=layout.time, two_mode=bool(layout.sides)
    )


def with_values(
    edges: EdgeList, layout: Layout, cells: Mapping[int, Any], lines: Lines, reading: Reading
) -> EdgeList:
    """The edges with their weights, times and sides. ``cells`` has the columns, by position."""
    found: dict[str, Any] = {}
    for option, at, parse in (
        ("weight", layout.weight, as_weights),
        ("time", layout.time, as_times),
    ):
        if at is not None:
            is_chosen = option in reading.options
            found[option], notes = parse(cells[at], reading.column_names[at], lines, is_chosen)
            # A bare third cell may be left out of some rows, as in igraph's NCOL format.
            is_optional = option == "weight" and reading.column_names[at] == f"column {at}"
            reading.notes += [note.removeprefix(WARNING * is_optional) for note in notes]
    return edges._replace(weights=found.get("weight"), times=found.get("time"), sides=layout.sides)


def attribute_table(records: Sequence[Mapping[str, Any]]) -> pd.DataFrame:
    names = list(dict.fromkeys(name for record in records for name in record))
    limits.check_attributes(len(names), len(records))
    columns = {name: typed([record.get(name) for record in records]) for name in names}
    return pd.DataFrame(columns, index=range(len(records)))


def typed(values: Sequence[Any]) -> pd.Series:
    """A column of numbers or of text where all values allow it without loss."""
    column = pd.Series(as_objects(values), dtype=object)
    if any(isinstance(value, int) and abs(value) > 2**53 for value in values):
        return column
    if all(value is None or type(value) in (int, float) for value in values):
        return pd.to_numeric(column)
    return column.infer_objects()


class Listing:
    """Vertices and edges by the ids of a file, gathered in any order."""

    def __init__(self) -> None:
        self.vertices: dict[str, dict[str, Any]] = {}
        self.sources: list[str] = []
        self.targets: list[str] = []
        self.mutual: list[bool] = []
        self.edge_attributes: list[Mapping[str, Any]] = []

    def add_vertex(self, vertex: str | None, attributes: dict[str, Any]) -> None:
        if not vertex:
            raise InputError(f"Vertex number {len(self.vertices) + 1:,} has no id. Give it one.")
        if vertex in self.vertices:
            raise InputError(f"Two vertices have the id {quoted(vertex)}. Give each its own.")
        self.vertices[vertex] = attributes

    def add_edge(
        self, source: str | None, target: str | None, mutual: bool, attributes: Mapping[str, Any]
    ) -> None:
        if not source or not target:
            raise InputError(
                f"Edge number {len(self.sources) + 1:,} lacks a source or a target. Add it."
            )
        self.sources.append(source)
        self.targets.append(target)
        self.mutual.append(mutual)
        self.edge_attributes.append(attributes)

    def rename_by(self, attribute: str) -> None:
        """Let an attribute replace the ids altogether."""
        listed, self.vertices = self.vertices, {}
        names = {vertex: values.pop(attribute, vertex) for vertex, values in listed.items()}
        for vertex, values in listed.items():
            self.add_vertex(names[vertex], values)
        self.sources = [names.get(vertex, vertex) for vertex in self.sources]
        self.targets = [names.get(vertex, vertex) for vertex in self.targets]

    def network(
        self, reading: Reading, named_by: Sequence[str], typed_ids: Mapping[str, Any] | None = None
    ) -> Network:
        """The network, named by the first of ``named_by`` that is unique if its ids are serial.

        ``typed_ids`` has the label of each id, for a format that tells numbers from text itself.
        """
        unlisted = [v for v in dict.fromkeys(self.sources + self.targets) if v not in self.vertices]
        if unlisted and self.vertices:
            reading.warn(
                f"Edges name {counted(len(unlisted), 'vertex', 'vertices')} that the file does not "
                f"list, such as {quoted(unlisted[0])}. They were added."
            )
        ids = [*self.vertices, *unlisted]
        table = attribute_table([*self.vertices.values(), *[{}] * len(unlisted)])
        name = _naming_attribute(ids, table, named_by, reading)
        if typed_ids is None:
            own = as_labels([ids], Reading() if name else reading)[0]
        else:
            own = as_objects(typed_ids[vertex] for vertex in ids)
        labels, id_column = own, None
        if name:
            labels = as_labels([_names(table[name])], reading)[0]
            id_column = "id" if "id" not in table else "id in file"
            table = table.drop(columns=name)
            if labels.tolist() != own.tolist():
                table[id_column] = own
        position = {vertex: at for at, vertex in enumerate(ids)}
        sources, targets = (
            labels[np.array([position[vertex] for vertex in ends], np.int64)]
            for ends in (self.sources, self.targets)
        )
        return Network(
            self._with_values(EdgeList(sources, targets, (), labels), reading),
            table.set_axis(pd.Index(labels, dtype=labels.dtype)),
            np.array(self.mutual, np.bool_),
            id_column if id_column in table else None,
        )

    def _with_values(self, edges: EdgeList, reading: Reading) -> EdgeList:
        """The edges with a weight and a time, chosen among their attributes as among columns."""
        if not any(self.edge_attributes):
            return edges
        table = attribute_table(self.edge_attributes)
        for name in [name for name in table if name.casefold() == "weight"]:
            # Gephi and networkx leave out a weight of 1.
            table[name] = typed([record.get(name, 1) for record in self.edge_attributes])
        table.insert(0, "source", edges.sources, allow_duplicates=True)
        table.insert(1, "target", edges.targets, allow_duplicates=True)
        reading.preview(list(table), table.head(PREVIEW_ROWS).itertuples(index=False))
        layout = frame_layout(table, (0, 1), reading.given("weight"), reading.given("time"), False)
        settle_layout(layout, reading)
        if "columns" in reading.options:
            del reading.settled["columns"]  # So that it is reported as unused.
        cells = dict(enumerate(column for _, column in table.items()))
        return with_values(edges, layout, cells, None, reading)


def _names(column: pd.Series) -> list[str]:
    return [
        tidy(str(value)) if known else ""
        for value, known in zip(column.tolist(), column.notna(), strict=True)
    ]


def _flaw(column: pd.Series) -> str:
    """Why an attribute cannot stand for the vertices, or ""."""
    counts = Counter(_names(column))
    if "" in counts:
        return f"{counted(counts[''], 'vertex has', 'vertices have')} none"
    repeated = [name for name, count in counts.items() if count > 1]
    return f"{quoted(repeated[0])} stands for several vertices" if repeated else ""


def _naming_attribute(
    ids: list[str], table: pd.DataFrame, named_by: Sequence[str], reading: Reading
) -> str | None:
    given = reading.settle("label", False)
    reading.attributes = list(table.columns)
    if "label" in reading.options:
        if given is not False and given not in table:
            raise InputError(f"No vertex has {given!r}. The attributes are {listed(table)}.")
        if given is not False and (flaw := _flaw(table[given])):
            raise InputError(f"{given!r} cannot name the vertices: {flaw}. Pass label=False.")
        return given or None
    present = [name for wanted in named_by for name in table if name.casefold() == wanted]
    echoes = [name for name in present if _names(table[name]) == ids]
    if echoes or not present or not all(map(_SERIAL.fullmatch, ids)):
        return next(iter(echoes), None)
    for name in present:
        if not _flaw(table[name]):
            reading.settled["label"] = name
            reading.note(f"Vertices are named by {name!r}. label=False keeps the file's ids.")
            return name
    reading.note(f"Vertices keep their ids, not {present[0]!r}: {_flaw(table[present[0]])}.")
    return None

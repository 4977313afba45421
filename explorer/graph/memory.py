"""Edges in memory, in whatever shape the user holds them."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from numbers import Real
from os import PathLike
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import names_a_strength, names_the_weight
from explorer.graph.edge_columns import frame_layout
from explorer.graph.edgelist import EdgeList, as_objects
from explorer.graph.frames import (
    Choices,
    as_frame,
    frame_edges,
    table_edges,
    with_both_ends,
    without_columns,
)
from explorer.graph.matrices import sparse_edges

_LEAST_UNIX_TIME = 1e9


class InMemory(NamedTuple):
    edges: EdgeList
    table: pd.DataFrame | None = None
    """The attributes of another library's graph, by label."""
    directed: bool | None = None
    """What such a graph says of itself."""
    side_column: str | None = None


def is_networkx(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "adj")


def is_igraph(value: Any) -> bool:
    return hasattr(value, "is_directed") and hasattr(value, "get_edgelist")


def in_memory(source: Any, choices: Choices) -> InMemory:
    """The one way from an object to its edges, for `Graph.from_edges` and `read_graph`."""
    if not isinstance(choices.two_mode, bool | np.bool_ | None):
        raise InputError(f"two_mode must be True or False, not {choices.two_mode!r:.60}.")
    if is_networkx(source):
        return _from_networkx(source, choices)
    if is_igraph(source):
        return _from_igraph(source, choices)
    if hasattr(source, "tocoo"):
        edges = sparse_edges(source, bool(choices.two_mode))
        return InMemory(without_columns(edges, choices, "A matrix"))
    if (frame := as_frame(source)) is not None:
        return InMemory(table_edges(frame, choices))
    if isinstance(source, np.ndarray):
        return InMemory(_from_array(source, choices))
    return InMemory(_from_rows(_rows(source), choices))


def _from_networkx(graph: Any, choices: Choices) -> InMemory:
    index = pd.Index(as_objects(graph.nodes), dtype=object, tupleize_cols=False)
    table = pd.DataFrame([values for _, values in graph.nodes(data=True)], index=index)
    sources, targets, records = [], [], []
    for source, target, record in graph.edges(data=True):
        sources.append(source)
        targets.append(target)
        records.append(record)
    attributes = pd.DataFrame(records if any(records) else None)
    ends = as_objects(sources), as_objects(targets)
    return _from_library(ends, attributes, table, graph.is_directed(), choices)


def _from_igraph(graph: Any, choices: Choices) -> InMemory:
    table = pd.DataFrame(
        {name: graph.vs[name] for name in graph.vs.attributes()}, index=range(graph.vcount())
    )
    if "name" in table and table["name"].notna().all() and table["name"].is_unique:
        table = table.set_index("name").rename_axis(None)
    ends = table.index.to_numpy()[np.array(graph.get_edgelist(), np.int64).reshape(-1, 2)]
    attributes = pd.DataFrame({name: graph.es[name] for name in graph.es.attributes()})
    return _from_library((ends[:, 0], ends[:, 1]), attributes, table, graph.is_directed(), choices)


def _from_library(
    ends: tuple[np.ndarray, np.ndarray],
    attributes: pd.DataFrame,
    table: pd.DataFrame,
    directed: bool,
    choices: Choices,
) -> InMemory:
    """Such a graph knows its ends. Its sides, if any, are in an attribute of its vertices."""
    if choices.columns is not None:
        raise InputError("A graph knows the ends of its edges. Leave out columns=.")
    if choices.weight is None:
        choices = choices._replace(weight=None if _has_plain_weights(attributes) else False)
    edges = _with_attributes(ends, attributes, choices._replace(two_mode=False))
    edges = edges._replace(vertices=table.index.to_numpy(), both_ways=not directed)
    has_types = "type" in table and table["type"].dtype == bool  # As igraph marks two modes.
    return InMemory(edges, table, directed, "type" if has_types else None)


def _has_plain_weights(attributes: pd.DataFrame) -> bool:
    """A guess must not cost a graph its edges, as a "score" of 0 would."""
    if any(map(names_the_weight, attributes)):
        return True
    strengths = [cells for name, cells in attributes.items() if names_a_strength(name)]
    return bool(strengths) and all(c.dtype.kind in "iuf" and (c > 0).all() for c in strengths)


def _with_attributes(
    ends: tuple[np.ndarray, np.ndarray], attributes: pd.DataFrame, choices: Choices
) -> EdgeList:
    """Edges whose ends are known, with a table of whatever else is known of each."""
    if not attributes.shape[1] and choices.columns is None:
        sides = ("source", "target") if choices.two_mode else None
        edges = with_both_ends(EdgeList(*ends, sides=sides))
        return without_columns(edges, choices, "A list of pairs") if len(ends[0]) else edges
    pairs = [pd.Series(end, dtype=end.dtype) for end in ends]
    frame = pd.concat([pd.concat(pairs, axis=1, keys=["source", "target"]), attributes], axis=1)
    given = choices._replace(columns=choices.columns or (0, 1), two_mode=bool(choices.two_mode))
    layout = frame_layout(frame, *given)
    edges = frame_edges(frame, layout, choices)
    return edges._replace(notes=layout.notes + edges.notes)


def _from_array(array: np.ndarray, choices: Choices) -> EdgeList:
    array = np.asarray(array) if array.size else np.empty((0, 2), np.int64)
    if array.ndim != 2 or array.shape[1] < 2:
        raise InputError(
            f"An edge array needs a row for each edge, as in the shape (m, 2), not {array.shape}."
        )
    if array.shape[1] == 2:
        return _with_attributes((array[:, 0], array[:, 1]), pd.DataFrame(), choices)
    return table_edges(pd.DataFrame(array, copy=False), choices)


def _rows(source: Any) -> Sequence[Any]:
    if isinstance(source, str | bytes | PathLike):
        raise InputError("from_edges takes edges that are in memory. For a file, use read_graph.")
    if not isinstance(source, Iterable):
        raise InputError(
            f"edges must be pairs, a table, a matrix or a graph, not {type(source).__name__}."
        )
    if type(source).__name__.endswith("MultiEdgeView"):  # It would give each edge with its key.
        return list(source(data=True))  # type: ignore[operator]
    if not isinstance(source, Mapping):
        return source if isinstance(source, list) else list(source)
    if not all(isinstance(key, tuple) for key in source):
        raise InputError("For a dict of neighbours, pass networkx.Graph(the_dict).")
    if all(isinstance(value, Real | Mapping) for value in source.values()):
        return [(*pair[:2], value) for pair, value in source.items()]
    return list(source)


def _from_rows(rows: Sequence[Any], choices: Choices) -> EdgeList:
    """Pairs, each perhaps with a weight, with a dict of attributes or with further cells."""
    if (frame := as_frame(rows)) is not None:
        return table_edges(frame, choices)
    sources, targets, has_more = [], [], False
    for number, row in enumerate(rows, 1):
        is_row = type(row) is tuple or (
            isinstance(row, Collection) and not isinstance(row, str | bytes | Mapping)
        )
        if not is_row or len(row) < 2:
            raise InputError(
                f"Edge {number:,} is {row!r:.60}. Each edge must be a pair of labels, which a "
                "weight or a dict of attributes may follow."
            )
        source, target, *rest = row
        sources.append(source)
        targets.append(target)
        has_more = has_more or bool(rest)
    ends = as_objects(sources), as_objects(targets)
    if not has_more:
        return _with_attributes(ends, pd.DataFrame(), choices)
    rests = [list(row)[2:] for row in rows]
    if all(isinstance(rest[-1], Mapping) for rest in rests if rest):
        attributes = pd.DataFrame([rest[-1] if rest else {} for rest in rests])
        return _with_attributes(ends, attributes, choices)
    width = max(map(len, rests))
    attributes = pd.DataFrame([rest + [None] * (width - len(rest)) for rest in rests])
    numbers = [rest[0] for rest in rests if rest and isinstance(rest[0], Real)]
    if width == 1 and numbers and min(numbers) < _LEAST_UNIX_TIME:
        return _with_attributes(ends, attributes.set_axis(["weight"], axis=1), choices)
    table = pd.concat(
        [pd.Series(ends[0]), pd.Series(ends[1]), attributes], axis=1, ignore_index=True
    )
    return table_edges(table, choices)

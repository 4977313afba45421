"""Two-mode data: vertices of two kinds, with ties only between the kinds."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from explorer.graph.edgelist import EdgeList, as_objects
from explorer.graph.labels import Label, Labels, encode, plain_label

if TYPE_CHECKING:
    from explorer.graph.graph import Graph

SIDE = "side"
"""The column of the vertex table that says of which kind each vertex is."""


def set_apart(
    edges: EdgeList,
    nodes: pd.DataFrame | None,
    spellings: np.ndarray | Labels | None,
    notes: list[str],
) -> tuple[EdgeList, pd.DataFrame, np.ndarray]:
    """Edges between positions in a new array of spellings, and a table with each vertex's side.

    If some id occurs on both sides, every label is its side and its id, such as "user 1".
    """
    assert edges.sides is not None
    names = edges.sides
    spellings = spellings.values if isinstance(spellings, Labels) else spellings
    firsts, sources = _ids(edges.sources, edges.vertices, spellings, notes)
    seconds, targets = _ids(edges.targets, edges.second_vertices, spellings, notes)
    ids = {names[0]: firsts, names[1]: seconds}
    table = pd.DataFrame({SIDE: [side for side in names for _ in ids[side]]})
    labels = firsts + seconds
    shares_ids = not set(firsts).isdisjoint(seconds)
    if shares_ids:
        table["id"] = labels
        labels = [f"{side} {own}" for side in names for own in ids[side]]
        notes.append(
            f"Some ids occur on both sides, so labels begin with their side, as {labels[0]!r} does."
        )
    table.index = pd.Index(as_objects(labels), dtype=object)
    if nodes is not None:
        table = _joined(table, nodes, ids, shares_ids, notes)
    spellings = as_objects(labels)
    edges = edges._replace(sources=sources, targets=targets + len(firsts), vertices=spellings)
    return edges, table, spellings


def with_found_sides(graph: Graph, is_wanted: bool, likeliest: str | None = None) -> Graph | None:
    """The graph as two-mode by an attribute that usually says so; or by any, if ``is_wanted``."""
    usual = [likeliest, SIDE, "bipartite"]
    for name in [*usual, *graph.table] if is_wanted else usual:
        if name in graph.table and (found := with_sides_from(graph, name)):
            return found
    return None


def with_sides_from(graph: Graph, column: Any) -> Graph | None:
    """The graph as two-mode, if a column has two values and every tie joins one to the other."""
    codes, names = pd.factorize(graph.table[column].dropna().map(plain_label), sort=True)
    sources, targets = graph.ends()
    if len(names) != 2 or len(codes) < graph.n or (codes[sources] == codes[targets]).any():
        return None
    table = graph.table if column == SIDE else _clear_of(graph.table, [SIDE])
    sides = str(names[0]), str(names[1])
    return graph.replace(table=table.assign(**{SIDE: np.array(sides)[codes]}), sides=sides)


def side_codes(graph: Graph) -> np.ndarray:
    """Numbers that are equal for vertices that may not be tied, as they are on the same side."""
    return np.arange(graph.n) if graph.sides is None else pd.factorize(graph.table[SIDE])[0]


def _ids(
    ends: np.ndarray, lone: np.ndarray, spellings: np.ndarray | None, notes: list[str]
) -> tuple[list[Label], np.ndarray]:
    """The distinct ids of one side, and each end as a position among them."""
    if spellings is None:
        ids, (codes, _) = encode([ends, lone], notes)
        return ids.values.tolist(), codes
    used, (codes,) = encode([ends], notes)
    ids, (positions, _) = encode([spellings[used.values.astype(np.int64)], lone], notes)
    return ids.values.tolist(), positions[codes]


def _joined(
    table: pd.DataFrame,
    nodes: pd.DataFrame,
    ids: dict[str, list[Label]],
    shares_ids: bool,
    notes: list[str],
) -> pd.DataFrame:
    """The user's table beside ours. Its rows may go by label, or by the ids of a side."""
    keys = [plain_label(key) for key in nodes.index]
    matches = {side: len(set(own).intersection(keys)) for side, own in ids.items()}
    if SIDE in nodes and nodes[SIDE].astype(str).isin(list(ids)).all():
        sides: list[str | None] = nodes[SIDE].astype(str).tolist()
        nodes = nodes.drop(columns=SIDE)
    elif nodes.index.name in ids:
        sides = [str(nodes.index.name)] * len(keys)
    elif any(matches.values()) and (shares_ids or not all(matches.values())):
        # The side that the table covers best, and that has the fewest ids besides.
        side = max(ids, key=lambda s: matches[s] / (len(ids[s]) + len(keys) - matches[s]))
        sides = [side] * len(keys)
        if all(matches.values()):
            notes.append(
                f"The vertex table was taken to describe {side!r}. A column {SIDE!r} can say "
                "otherwise."
            )
    else:
        sides = [None] * len(keys)
    ours: dict[str, list[Any]] = {SIDE: sides}
    if shares_ids:
        ours["id"], known = keys, set(table.index)
        keys = [
            key if key in known or side is None else f"{side} {key}"
            for key, side in zip(keys, sides, strict=True)
        ]
    index = pd.Index(as_objects(keys), dtype=object)
    nodes = _clear_of(nodes, list(table.columns)).set_axis(index)
    lone = pd.DataFrame(ours, index=index)[~index.isin(table.index)]
    return (pd.concat([table, lone]) if len(lone) else table).join(nodes)


def _clear_of(nodes: pd.DataFrame, ours: list[str]) -> pd.DataFrame:
    return nodes.rename(columns={name: f"{name} in table" for name in ours})

"""From labelled rows to the parts of a `Graph`, with notes on what became of them."""

import copy
from collections import Counter, OrderedDict, defaultdict
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from explorer.errors import WARNING, InputError
from explorer.graph.edgelist import EdgeList, as_objects
from explorer.graph.labels import Labels, encode
from explorer.graph.rows import Rows
from explorer.graph.sides import SIDE, set_apart
from explorer.kernels.common.build import build_csr
from explorer.kernels.common.csr import MAX_EDGES, OUTGOING, Csr, arc_mask
from explorer.kernels.common.tally import is_mirrored, rows_among
from explorer.words import counted

_NEARLY_ALL = 0.9
"""The share of tied pairs from which cores differ too little to say anything."""
_FEWEST_TO_WARN = {"weighted": 4, "plain": 12}
"""Vertices. A small clique without weights is more likely an example than a mistake."""
_CONTAINERS = {list, tuple, set, dict, Counter, OrderedDict, defaultdict, np.ndarray}


class Parts(NamedTuple):
    """The arguments of `Graph`."""

    names: Labels
    csr: Csr
    arcs: np.ndarray | None
    table: pd.DataFrame
    notes: list[str]
    rows: Rows
    sides: tuple[str, str] | None


def graph_parts(
    edges: EdgeList,
    nodes: pd.DataFrame | None,
    directed: bool,
    spellings: np.ndarray | Labels | None,
) -> Parts:
    if not isinstance(directed, bool | np.bool_):
        raise InputError(f"directed must be True or False, not {directed!r}.")
    if len(edges.sources) > MAX_EDGES:
        raise InputError(f"A graph can have {MAX_EDGES:,} edges, not {len(edges.sources):,}.")
    _check_table(nodes)
    notes = list(edges.notes)
    if edges.sides:
        edges, nodes, spellings = set_apart(edges, nodes, spellings, notes)
    names, (sources, targets, declared, listed) = _numbered(edges, nodes, spellings, notes)
    weights = None if edges.weights is None else np.asarray(edges.weights, np.float64)
    rows = _without_zeros(Rows(sources, targets, weights, edges.times, edges.both_ways), notes)

    repeated = np.zeros(len(names), np.bool_)
    csr = build_csr(len(names), rows.sources, rows.targets, repeated)
    arcs = arc_mask(csr, rows.sources, rows.targets) if directed else None
    rows = _worth_keeping(rows, csr, arcs, repeated, notes)
    if np.may_share_memory(rows.sources, edges.sources):
        rows = rows._replace(sources=rows.sources.copy())
    if np.may_share_memory(rows.targets, edges.targets):
        rows = rows._replace(targets=rows.targets.copy())

    if nodes is not None:
        notes += _unmatched(len(names), listed, (sources, targets, declared))
    table = _aligned(nodes, listed, names)
    notes += density_warning(csr, rows, table[SIDE] if edges.sides else None)
    notes.sort(key=lambda note: not note.startswith(WARNING))
    return Parts(names, csr, arcs, table, notes, rows, edges.sides)


def density_warning(csr: Csr, rows: Rows, sides: pd.Series | None = None) -> list[str]:
    """A note if nearly every pair that could be tied is, as in a table of correlations."""
    n, m = len(csr.indptr) - 1, len(csr.indices) // 2
    pairs = n * (n - 1) // 2
    if sides is not None:
        sizes = sides.value_counts()
        pairs = int(sizes.prod()) if len(sizes) == 2 and sizes.min() > 2 else 0
    if not 0 < _NEARLY_ALL * pairs <= m:
        return []
    is_weighted = rows.weights is not None or len(rows.sources) > m
    if n < _FEWEST_TO_WARN["weighted" if is_weighted else "plain"]:
        return []
    advice = (
        'Keep the strong ties: under "What counts as a tie" in the app, or with '
        "g.filter(min_weight=...)."
        if is_weighted
        else 'If a column says which pairs are tied, make it the weight: then "What counts as a '
        'tie" in the app, or g.filter(min_weight=...), keeps the strong ones.'
    )
    return [
        f"{WARNING}Nearly every pair is tied ({m:,} of {pairs:,}), so counting ties tells nobody "
        f"apart. {advice}"
    ]


def deep_copy(table: pd.DataFrame) -> pd.DataFrame:
    """A copy that shares no list, dict, set or array in its cells, as pandas' own copy does."""
    table = table.copy()
    for at, (_, column) in enumerate(table.items()):
        if column.dtype == object and not _CONTAINERS.isdisjoint(map(type, column.to_numpy())):
            table.isetitem(at, as_objects(map(_copied, column.to_numpy())))
    return table


def _copied(cell: Any) -> Any:
    if type(cell) not in _CONTAINERS:
        return cell
    items = (
        cell.values() if isinstance(cell, dict) else cell.flat if hasattr(cell, "flat") else cell
    )
    is_flat = _CONTAINERS.isdisjoint(map(type, items))
    return copy.copy(cell) if is_flat else copy.deepcopy(cell)


def _numbered(
    edges: EdgeList,
    nodes: pd.DataFrame | None,
    spellings: np.ndarray | Labels | None,
    notes: list[str],
) -> tuple[Labels, list[np.ndarray]]:
    """The labels; and as indices the sources, targets, declared vertices and rows of the table."""
    keys = np.empty(0, np.int64) if nodes is None else nodes.index.to_numpy()
    if spellings is None:
        return encode([edges.sources, edges.targets, edges.vertices, keys], notes)
    if isinstance(spellings, Labels):
        if nodes is None:
            ends = [np.require(e, np.int32, ["C", "W"]) for e in (edges.sources, edges.targets)]
            return spellings, [*ends, keys, keys]
        spellings = spellings.values
    names, (numbers, declared, listed) = encode([spellings, edges.vertices, keys], notes)
    return names, [numbers[edges.sources], numbers[edges.targets], declared, listed]


def _without_zeros(rows: Rows, notes: list[str]) -> Rows:
    if rows.weights is None:
        return rows
    if negative := int(np.count_nonzero(rows.weights < 0)):
        notes.append(f"Kept {counted(negative, 'row')} of negative weight.")
    if zeros := int(np.count_nonzero(rows.weights == 0)):
        notes.append(f"Dropped {counted(zeros, 'row')} of weight 0, which is no tie.")
        return rows.take(rows.weights != 0)
    return rows


def _worth_keeping(
    rows: Rows, csr: Csr, arcs: np.ndarray | None, repeated: np.ndarray, notes: list[str]
) -> Rows:
    """The rows that say more than the adjacency structure does."""
    ties = len(csr.indices) // 2 if arcs is None else int(np.count_nonzero(arcs & OUTGOING))
    if loops := int(np.count_nonzero(rows.sources == rows.targets)):
        notes.append(f"Dropped {counted(loops, 'loop')}: a vertex cannot be tied to itself.")
    repeats = len(rows.sources) - loops - ties
    is_plain = rows.weights is None and rows.times is None

    if arcs is None and rows.times is None and 0 < repeats == ties:
        bits = np.empty(0) if rows.weights is None else np.ascontiguousarray(rows.weights)
        if is_mirrored(rows.sources, rows.targets, bits.view(np.uint64)):
            notes.append(
                f"Dropped {counted(repeats, 'repeated edge')}: "
                "each tie is listed once in each direction."
            )
            kept = Rows() if is_plain else rows.take(rows.sources < rows.targets)
            return kept._replace(both_ways=True)
    if repeats:
        notes.append(f"Merged {counted(repeats, 'repeated edge')}: a tie weighs its rows' sum.")
    if not is_plain:
        return rows.take(rows.sources != rows.targets) if loops else rows
    if repeats:
        return rows.take(rows_among(rows.sources, rows.targets, repeated))
    return Rows(both_ways=rows.both_ways)


def _check_table(nodes: pd.DataFrame | None) -> None:
    if nodes is None:
        return
    if not isinstance(nodes, pd.DataFrame):
        raise InputError(f"nodes must be a DataFrame indexed by label, not {type(nodes).__name__}.")
    if not nodes.columns.is_unique:
        name = nodes.columns[nodes.columns.duplicated()][0]
        raise InputError(f"The vertex table has two columns called {name!r}. Rename one.")
    if pd.isna(nodes.index.to_numpy()).any():
        raise InputError("A row of the vertex table has no label. Drop it or fill it in.")


def _aligned(nodes: pd.DataFrame | None, rows: np.ndarray, names: Labels) -> pd.DataFrame:
    if nodes is None:
        return pd.DataFrame(index=names.index())
    positions = pd.Index(rows)
    if not positions.is_unique:
        label = names.label(rows[positions.duplicated()][0])
        raise InputError(f"The vertex table has several rows for {label!r}. Keep one per vertex.")
    table = nodes.set_axis(positions).reindex(range(len(names)))
    return deep_copy(table.set_axis(names.index()))


def _unmatched(n: int, rows: np.ndarray, named: Iterable[np.ndarray]) -> list[str]:
    is_named = np.zeros(n, np.bool_)
    for vertices in named:
        is_named[vertices] = True
    notes = []
    if strangers := n - int(is_named.sum()):
        notes.append(
            f"{counted(strangers, 'id')} in the vertex table matched no edge; kept without ties."
        )
    if rowless := n - len(rows):
        notes.append(f"{counted(rowless, 'vertex', 'vertices')} had no row in the vertex table.")
    return notes

"""The graph that every analysis takes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.edgelist import EdgeList, edge_list, is_networkx, networkx_table
from explorer.graph.labels import Label, Labels, encode
from explorer.kernels.common.build import build_csr
from explorer.kernels.common.csr import (
    MAX_EDGES,
    OUTGOING,
    Csr,
    arc_mask,
    induced,
    slot_rows,
)
from explorer.words import counted

if TYPE_CHECKING:
    import networkx as nx

Value = TypeVar("Value")


class _FixedList(list[Any]):
    """Compares and prints as a list, but is shared between callers and so cannot be changed."""

    def _refuse(self, *_: Any, **__: Any) -> NoReturn:
        raise TypeError("A Graph cannot be changed. Take a copy with list(...) first.")

    append = extend = insert = remove = pop = clear = sort = reverse = _refuse
    __setitem__ = __delitem__ = __iadd__ = __imul__ = _refuse

    def __reduce__(self) -> tuple[type, tuple[list[Any]]]:
        return list, (list(self),)


class Graph:
    """An immutable simple graph with labelled vertices and a table of their attributes.

    Make one with `Graph.from_edges`, `Graph.from_networkx` or `read_graph`.

    >>> Graph.from_edges([("b", "a"), ("a", "b"), ("b", "c")]).labels
    ['a', 'b', 'c']

    Names with an underscore are for the rest of this package, not for users.
    """

    def __init__(
        self,
        names: Labels,
        csr: Csr,
        arcs: np.ndarray | None,
        table: pd.DataFrame,
        notes: Iterable[str] = (),
    ) -> None:
        self.names = names
        self.csr = csr
        self.arcs = arcs
        self.table = table
        self._notes = tuple(notes)
        self._memo: dict[Hashable, Any] = {}

    @classmethod
    def from_edges(
        cls, edges: Any, nodes: pd.DataFrame | None = None, directed: bool = False
    ) -> Graph:
        """Build from pairs, an (m, 2) array, a DataFrame or a scipy sparse matrix.

        ``nodes`` is a DataFrame indexed by label. A row that no edge names is an isolated vertex.
        Loops and repeats are dropped and counted in `notes`.
        """
        return build_graph(edge_list(edges), nodes, directed)

    @classmethod
    def from_networkx(cls, graph: nx.Graph) -> Graph:
        """Convert any networkx graph, with its direction, isolated vertices and attributes."""
        if not is_networkx(graph):
            raise InputError(f"from_networkx needs a networkx graph, not {type(graph).__name__}.")
        return build_graph(edge_list(graph), networkx_table(graph), graph.is_directed())

    def to_networkx(self) -> nx.Graph:
        """A ``networkx.Graph``, or a ``DiGraph``, with the attributes that are not missing."""
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.labels)
        for name, column in self.table.items():
            known = column.notna().to_numpy()
            values = zip(self.names.of(known), column[known].tolist(), strict=True)
            nx.set_node_attributes(graph, dict(values), name)
        sources, targets = self.ends(self.directed)
        graph.add_edges_from(zip(self.names.of(sources), self.names.of(targets), strict=True))
        return graph

    @property
    def n(self) -> int:
        """The number of vertices."""
        return len(self.names)

    @property
    def m(self) -> int:
        """The number of tied pairs. Two opposite arcs are one."""
        return len(self.csr.indices) // 2

    @property
    def directed(self) -> bool:
        return self.arcs is not None

    @property
    def labels(self) -> list[Label]:
        """Every label in sorted order, integers before text."""
        return self.remember("labels", lambda: _FixedList(self.names.values.tolist()))

    @property
    def nodes(self) -> pd.DataFrame:
        """A copy of the vertex table, indexed by label."""
        return self.table.copy()

    @property
    def edges(self) -> pd.DataFrame:
        """Columns ``source`` and ``target``: a row for each edge, or for each arc if directed."""
        sources, targets = self.ends(self.directed)
        values = self.names.values
        return pd.DataFrame({"source": values[sources], "target": values[targets]})

    @property
    def notes(self) -> list[str]:
        """What was dropped or guessed on the way in, in plain words."""
        return list(self._notes)

    def __repr__(self) -> str:
        kind = "Directed graph" if self.directed else "Graph"
        return f"<{kind}: {counted(self.n, 'vertex', 'vertices')}, {counted(self.m, 'edge')}>"

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return Graph, (Labels(self.names.values), self.csr, self.arcs, self.table, self._notes)

    def degrees(self) -> np.ndarray:
        return np.diff(self.csr.indptr)

    def ends(self, arcs: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The ends of each edge as indices, the smaller first, in sorted order; or of each arc."""
        rows, columns = slot_rows(self.csr), self.csr.indices
        chosen = self.arcs & OUTGOING > 0 if arcs and self.arcs is not None else rows < columns
        return rows[chosen], columns[chosen]

    def subgraph(
        self, keep: np.ndarray, slots: np.ndarray | None = None, notes: Iterable[str] = ()
    ) -> Graph:
        """The subgraph on a mask of vertices, and of slots if only some of their edges stay."""
        csr, kept = induced(self.csr, keep, slots)
        arcs = None if self.arcs is None else self.arcs[kept]
        return Graph(Labels(self.names.values[keep]), csr, arcs, self.table[keep], notes)

    def remember(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Compute something once for this graph. Callers must not change what they get."""
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]


def build_graph(edges: EdgeList, nodes: pd.DataFrame | None, directed: bool) -> Graph:
    """The one way from labelled edges to a `Graph`, for `Graph.from_edges` and every reader."""
    if not isinstance(directed, bool | np.bool_):
        raise InputError(f"directed must be True or False, not {directed!r}.")
    if len(edges.sources) > MAX_EDGES:
        raise InputError(f"A graph can have {MAX_EDGES:,} edges, not {len(edges.sources):,}.")
    notes = list(edges.notes)
    names, (sources, targets, declared, rows) = encode(
        [edges.sources, edges.targets, edges.vertices, _row_labels(nodes)], notes
    )
    csr = build_csr(len(names), sources, targets)
    arcs = arc_mask(csr, sources, targets) if directed else None

    loops = int(np.count_nonzero(sources == targets))
    kept = len(csr.indices) // 2 if arcs is None else int(np.count_nonzero(arcs & OUTGOING))
    if loops:
        notes.append(f"Dropped {counted(loops, 'loop')}: a vertex cannot be tied to itself.")
    if repeats := len(sources) - loops - kept:
        notes.append(f"Dropped {counted(repeats, 'repeated edge')}.")
    if nodes is not None:
        notes += _unmatched(len(names), rows, (sources, targets, declared))
    return Graph(names, csr, arcs, _aligned(nodes, rows, names), notes)


def _row_labels(nodes: pd.DataFrame | None) -> np.ndarray:
    if nodes is None:
        return np.empty(0, np.int64)
    if not isinstance(nodes, pd.DataFrame):
        raise InputError(f"nodes must be a DataFrame indexed by label, not {type(nodes).__name__}.")
    if not nodes.columns.is_unique:
        name = nodes.columns[nodes.columns.duplicated()][0]
        raise InputError(f"The vertex table has two columns called {name!r}. Rename one.")
    labels = nodes.index.to_numpy()
    if pd.isna(labels).any():
        raise InputError("A row of the vertex table has no label. Drop it or fill it in.")
    return labels


def _aligned(nodes: pd.DataFrame | None, rows: np.ndarray, names: Labels) -> pd.DataFrame:
    if nodes is None:
        return pd.DataFrame(index=names.index())
    positions = pd.Index(rows)
    if not positions.is_unique:
        label = names.label(rows[positions.duplicated()][0])
        raise InputError(f"The vertex table has several rows for {label!r}. Keep one per vertex.")
    table = nodes.set_axis(positions).reindex(range(len(names)))
    return table.set_axis(names.index()).copy()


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

"""The graph that every analysis takes."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any, NoReturn, TypeVar

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.build import graph_parts
from explorer.graph.edgelist import EdgeList, edge_list, is_networkx, networkx_table
from explorer.graph.labels import Label, Labels
from explorer.graph.rows import NO_ROWS, Rows
from explorer.graph.ties import Tally
from explorer.kernels.common.csr import INCOMING, OUTGOING, Csr, induced, slot_rows
from explorer.kernels.common.tally import rows_among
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
        rows: Rows = NO_ROWS,
        sides: tuple[str, str] | None = None,
    ) -> None:
        self.names = names
        self.csr = csr
        self.arcs = arcs
        self.table = table
        self.rows = rows
        self.sides = sides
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
    def ties(self) -> pd.DataFrame:
        """`edges` with ``weight`` and ``rows``, and ``first`` and ``last`` if there are times."""
        return self.edges.assign(**self.tally.columns())

    @property
    def has_weights(self) -> bool:
        """Whether the rows had weights, or some tie has several rows."""
        return self.tally.has_weights

    @property
    def has_times(self) -> bool:
        return self.rows.times is not None

    @property
    def tally(self) -> Tally:
        return self.remember("tally", lambda: Tally(self.csr, self.arcs, self.rows))

    def slot_weights(self, mode: str = "all") -> np.ndarray:
        """A float64 for each slot of ``csr``. See `Tally.weights`."""
        return self.remember(("weights", mode), lambda: self.tally.weights(mode))

    def tie_weights(self) -> np.ndarray:
        """The weight of each row of `edges`."""
        return self.slot_weights("out")[self.tally.tie_slots]

    @property
    def notes(self) -> list[str]:
        """What was dropped or guessed on the way in, in plain words."""
        return list(self._notes)

    def __repr__(self) -> str:
        kind = "Directed graph" if self.directed else "Graph"
        return f"<{kind}: {counted(self.n, 'vertex', 'vertices')}, {counted(self.m, 'edge')}>"

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        parts = self.csr, self.arcs, self.table, self._notes, self.rows, self.sides
        return Graph, (Labels(self.names.values), *parts)

    def replace(self, **parts: Any) -> Graph:
        """The same ties with another ``table``, ``notes`` or ``sides``."""
        parts = {"table": self.table, "notes": self._notes, "sides": self.sides} | parts
        return Graph(self.names, self.csr, self.arcs, rows=self.rows, **parts)

    def degrees(self) -> np.ndarray:
        return np.diff(self.csr.indptr)

    def ends(self, arcs: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The ends of each edge as indices, the smaller first, in sorted order; or of each arc."""
        rows, columns = slot_rows(self.csr), self.csr.indices
        chosen = self.arcs & OUTGOING > 0 if arcs and self.arcs is not None else rows < columns
        return rows[chosen], columns[chosen]

    def subgraph(
        self,
        keep: np.ndarray,
        slots: np.ndarray | None = None,
        notes: Iterable[str] = (),
        rows: np.ndarray | None = None,
    ) -> Graph:
        """The subgraph on a mask of vertices.

        If only some of their ties stay, ``slots`` marks both slots of each edge, or the source's
        slot of each arc. If only some of those ties' rows stay, ``rows`` marks them.
        """
        arcs, own = self.arcs, self.rows
        if len(own.sources):
            stays = rows_among(own.sources, own.targets, keep)
            if slots is not None:
                stays &= slots[self.tally.row_slots]
            own = own.take(stays if rows is None else stays & rows).renumbered(keep)
        if slots is not None and arcs is not None:
            outgoing = slots & (arcs & OUTGOING > 0)
            arcs = (outgoing * OUTGOING | outgoing[self.tally.opposite] * INCOMING).astype(np.uint8)
            slots = arcs > 0
        csr, kept = induced(self.csr, keep, slots)
        arcs = None if arcs is None else arcs[kept]
        names = Labels(self.names.values[keep])
        return Graph(names, csr, arcs, self.table[keep], notes, own, self.sides)

    def remember(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Compute something once for this graph. Callers must not change what they get."""
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]


def build_graph(
    edges: EdgeList,
    nodes: pd.DataFrame | None,
    directed: bool,
    spellings: np.ndarray | Labels | None = None,
) -> Graph:
    """The one way from labelled edges to a `Graph`, for `Graph.from_edges` and every reader.

    With ``spellings``, the ends of the edges are positions in that array of distinct labels, so
    that each name is hashed once and not once for each of its edges.
    """
    return Graph(*graph_parts(edges, nodes, directed, spellings))

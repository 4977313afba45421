"""The graph that every analysis takes."""

from __future__ import annotations

import copy
from collections.abc import Callable, Hashable, Iterable
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from explorer.errors import InputError, warn_of
from explorer.graph.build import deep_copy, graph_parts
from explorer.graph.edgelist import EdgeList
from explorer.graph.filters import filter_graph
from explorer.graph.frames import Choices, keyed
from explorer.graph.labels import FixedList, Label, Labels
from explorer.graph.memory import in_memory, is_igraph, is_networkx
from explorer.graph.projection import project_graph
from explorer.graph.rows import NO_ROWS, Rows
from explorer.graph.sides import with_found_sides
from explorer.graph.ties import Tally
from explorer.kernels.common.csr import OUTGOING, Csr, slot_rows
from explorer.presentable import Presentable
from explorer.words import Naming, counted

if TYPE_CHECKING:
    import networkx as nx

Value = TypeVar("Value")


class Graph(Presentable):
    """An immutable simple graph with labelled vertices, their attributes, and weighted ties.

    Make one with `Graph.from_edges`, `Graph.from_networkx` or `read_graph`, not by calling this
    class. Labels are integers or text. All rows that join the same pair make one tie, which keeps
    their summed weight and their times.

    Attributes
    ----------
    n, m : int
        The numbers of vertices and of tied pairs.
    directed : bool
    labels : list
    nodes, edges, ties : DataFrame
        The vertex table, the pairs, and the pairs with their weights and times.
    notes : list of str
        What was dropped or guessed on the way in.

    See Also
    --------
    Graph.filter, Graph.project, Graph.to_networkx

    Examples
    --------
    >>> g = Graph.from_edges([("b", "a", 2), ("a", "b", 3), ("b", "c", 1)])
    >>> g
    <Graph: 3 vertices, 2 edges>
    >>> g.ties
      source target  weight  rows
    0      a      b     5.0     2
    1      b      c     1.0     1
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
        naming: Naming | None = None,
    ) -> None:
        self.names, self.csr, self.arcs, self.table = names, csr, arcs, table
        self.rows, self.sides = rows, sides
        # Of two kinds of vertex, one at least is not people.
        self.naming = naming or (Naming("vertex", "vertices") if sides else Naming())
        self._notes = tuple(notes)
        self._memo: dict[Hashable, Any] = {}

    @classmethod
    def from_edges(
        cls,
        edges: Any,
        nodes: Any = None,
        directed: bool = False,
        *,
        columns: Any = None,
        weight: Any = None,
        time: Any = None,
        two_mode: bool | None = None,
    ) -> Graph:
        """Build a graph from edges that are in memory.

        Parameters
        ----------
        edges : object
            Pairs; triples that end in a weight or in a dict of attributes; an array; a pandas,
            polars or pyarrow table; records; a dict of columns; a dense or sparse matrix; or a
            networkx or igraph graph.
        nodes : DataFrame, optional
            Attributes of the vertices, indexed by label or with a column of ids. A row that no
            edge names is a vertex without ties.
        directed : bool, default False
            Keep the direction from source to target.
        columns : pair, optional
            The source and the target, by name or by position from 0. None guesses.
        weight, time : str, int or False, optional
            The column of weights, and that of times. None guesses, and False ignores it. A row
            of weight 0 is no tie. Times are dates, years or plain numbers.
        two_mode : bool, optional
            Whether the two ends name different kinds of thing. None guesses.

        Returns
        -------
        Graph
            Its `notes` say what was guessed, merged or dropped. A doubtful guess also warns.

        Raises
        ------
        InputError
            If an end is missing, or a cell of a column that you named cannot be read. The
            message names the rows.

        See Also
        --------
        read_graph : The same from a file.

        Examples
        --------
        >>> calls = {"caller": [1, 1, 2], "callee": [2, 2, 3], "minutes": [5, 10, 1]}
        >>> Graph.from_edges(calls, weight="minutes").ties["weight"].tolist()
        [15.0, 1.0]
        """
        graph = _from_memory(edges, nodes, directed, Choices(columns, weight, time, two_mode))
        warn_of(graph.notes)
        return graph

    @classmethod
    def from_networkx(
        cls, graph: nx.Graph, *, weight: Any = None, time: Any = None, two_mode: bool | None = None
    ) -> Graph:
        """Convert a networkx graph, with its direction, lone vertices, attributes and weights.

        Parameters
        ----------
        graph : networkx graph
            Of any of the four classes. The parallel edges of a multigraph add up to one tie.
        weight, time : str or False, optional
            The attribute of the edges that holds each. None guesses, and False ignores it.
        two_mode : bool, optional
            None takes the sides from the attribute ``bipartite``, if the vertices have it.

        Returns
        -------
        Graph

        Raises
        ------
        InputError
            If ``graph`` is no networkx graph, or an attribute that you named cannot be read.

        Examples
        --------
        >>> import networkx as nx
        >>> int(Graph.from_networkx(nx.les_miserables_graph()).ties["weight"].max())
        31
        """
        if not is_networkx(graph):
            raise InputError(f"from_networkx needs a networkx graph, not {type(graph).__name__}.")
        built = _from_memory(
            graph, None, graph.is_directed(), Choices(None, weight, time, two_mode)
        )
        warn_of(built.notes)
        return built

    def to_networkx(self, *, weights: bool = False) -> nx.Graph:
        """Convert to networkx, with the attributes of the vertices that are not missing.

        Parameters
        ----------
        weights : bool, default False
            Give each edge the attribute ``weight``.

        Returns
        -------
        networkx.Graph, or networkx.DiGraph if this graph is directed

        Examples
        --------
        >>> Graph.from_edges([("a", "b", 2.5)]).to_networkx(weights=True)["a"]["b"]
        {'weight': 2.5}
        """
        import networkx as nx

        graph = nx.DiGraph() if self.directed else nx.Graph()
        graph.add_nodes_from(self.labels)
        for name, column in self.nodes.items():
            known = column.notna().to_numpy()
            values = zip(self.names.of(known), column[known].tolist(), strict=True)
            nx.set_node_attributes(graph, dict(values), name)
        ends = [self.names.of(end) for end in self.ends(self.directed)]
        if weights:
            graph.add_weighted_edges_from(zip(*ends, self.tie_weights().tolist(), strict=True))
        else:
            graph.add_edges_from(zip(*ends, strict=True))
        return graph

    filter = filter_graph
    project = project_graph

    def named(self, vertices: str | None = None, by: Any = None, data: str = "") -> Graph:
        """Return the same graph with other words for its vertices, in sentences and pictures.

        Parameters
        ----------
        vertices : str, optional
            What they are, in the plural, or in both forms as in "mouse/mice". At first "people",
            or in two-mode data "vertices".
        by : column name or False, optional
            The column of the vertex table that holds their names. False shows the labels.
        data : str, optional
            The name of the network, for reports. At first, that of its file or data set.

        Returns
        -------
        Graph

        Examples
        --------
        >>> genes = Graph.from_edges([("TP53", "MDM2")]).named("genes")
        """
        graph = copy.copy(self)
        graph.naming, graph._memo = self.naming.changed(self.table, vertices, by, data), self._memo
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
        """Whether ties keep their direction. Analyses use it only when given a ``mode``."""
        return self.arcs is not None

    @property
    def labels(self) -> list[Label]:
        """Every label in sorted order, integers before text. The list cannot be changed."""
        return self.remember("labels", lambda: FixedList(self.names.values.tolist()))

    @property
    def nodes(self) -> pd.DataFrame:
        """A copy of the vertex table, indexed by label. In a two-mode graph it has ``side``."""
        return deep_copy(self.table)

    @property
    def edges(self) -> pd.DataFrame:
        """Columns ``source`` and ``target``: a row for each edge, or for each arc if directed."""
        sources, targets = self.ends(self.directed)
        values = self.names.values
        return pd.DataFrame({"source": values[sources], "target": values[targets]})

    @property
    def ties(self) -> pd.DataFrame:
        """The table `edges` with what is known of each tie.

        ``weight`` is the sum over the tie's rows, each counting 1 if they had no weights, and
        ``rows`` is their number. With times, ``first`` and ``last`` are the earliest and latest.
        """
        return self.edges.assign(**self.tally.columns())

    @property
    def notes(self) -> list[str]:
        """What was dropped or guessed on the way in, in plain words. Warnings come first."""
        return list(self._notes)

    def __repr__(self) -> str:
        kind = "Directed graph" if self.directed else "Graph"
        return f"<{kind}: {counted(self.n, 'vertex', 'vertices')}, {counted(self.m, 'edge')}>"

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        parts = self.csr, self.arcs, self.table, self._notes, self.rows, self.sides, self.naming
        return Graph, (Labels(self.names.values), *parts)

    # The rest is for the other layers of this package. It works on indices, not on labels.

    @property
    def has_weights(self) -> bool:
        """Whether the rows had weights, or some tie has several rows."""
        return self.tally.has_weights

    @property
    def has_times(self) -> bool:
        """Whether the rows have times."""
        return self.rows.times is not None

    @property
    def tally(self) -> Tally:
        """The rows behind each tie, counted."""
        return self.remember("tally", lambda: Tally(self.csr, self.arcs, self.rows))

    def slot_weights(self, mode: str = "all") -> np.ndarray:
        """A float64 for each slot of ``csr``. See `Tally.weights`."""
        mode = mode if self.directed else "all"
        return self.remember(("weights", mode), lambda: self.tally.weights(mode))

    def tie_weights(self) -> np.ndarray:
        """The weight of each row of `edges`."""
        return self.slot_weights("out")[self.tally.tie_slots]

    def degrees(self) -> np.ndarray:
        """The number of neighbours of each vertex, in the order of `labels`."""
        return np.diff(self.csr.indptr)

    def ends(self, arcs: bool = False) -> tuple[np.ndarray, np.ndarray]:
        """The ends of each edge as indices, the smaller first, in sorted order; or of each arc."""
        rows, columns = slot_rows(self.csr), self.csr.indices
        chosen = self.arcs & OUTGOING > 0 if arcs and self.arcs is not None else rows < columns
        return rows[chosen], columns[chosen]

    def replace(self, **parts: Any) -> Graph:
        """The same ties with another ``table``, ``notes`` or ``sides``."""
        parts = {"table": self.table, "notes": self._notes, "sides": self.sides} | parts
        naming = None if parts["sides"] != self.sides and self.naming == Naming() else self.naming
        return Graph(self.names, self.csr, self.arcs, rows=self.rows, naming=naming, **parts)

    def subgraph(
        self,
        keep: np.ndarray,
        slots: np.ndarray | None = None,
        notes: Iterable[str] = (),
        rows: np.ndarray | None = None,
    ) -> Graph:
        """The subgraph on a mask of vertices. For ``slots`` and ``rows``, see `Tally.narrowed`."""
        csr, arcs, own = self.tally.narrowed(keep, slots, rows)
        names, table = self.names, self.table
        if not keep.all():
            names, table = Labels(names.values[keep]), table[keep]
        return Graph(names, csr, arcs, table, notes, own, self.sides, self.naming)

    def remember(self, key: Hashable, compute: Callable[[], Value]) -> Value:
        """Compute something once for this graph. Callers must not change what they get."""
        if key not in self._memo:
            self._memo[key] = compute()
        return self._memo[key]


def as_graph(graph: Any) -> Graph:
    """A `Graph` as it is, and one of networkx or igraph converted."""
    if is_networkx(graph) or is_igraph(graph):
        return Graph.from_edges(graph, directed=graph.is_directed())
    if not isinstance(graph, Graph):
        raise InputError(
            f"Expected a Graph, not {type(graph).__module__}.{type(graph).__name__}. "
            "Make one with Graph.from_edges, Graph.from_networkx or read_graph."
        )
    return graph


def _from_memory(source: Any, nodes: Any, directed: bool, choices: Choices) -> Graph:
    if isinstance(source, Graph):
        raise InputError("This is a Graph already. Use it as it is.")
    found = in_memory(source, choices)
    table, notes = (found.table, []) if nodes is None else keyed(nodes, found.edges)
    if found.directed and directed is False:
        notes.append("The edges have a direction, which was ignored. directed=True keeps it.")
    graph = build_graph(found.edges.noting(*notes), table, directed)
    if graph.sides or choices.two_mode is False or not graph.m:
        return graph
    two_mode = with_found_sides(graph, bool(choices.two_mode), found.side_column)
    if choices.two_mode and not two_mode:
        raise InputError(
            "two_mode=True needs an attribute of the vertices, such as 'bipartite', that has two "
            "values and differs between the ends of every edge."
        )
    return two_mode or graph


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

"""From a file, or from edges in memory, to a `Graph`."""

from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError, warn_of
from explorer.graph import Graph, build_graph
from explorer.graph.edgelist import EdgeList
from explorer.graph.frames import Choices, as_frame, with_index_as_columns
from explorer.graph.labels import Labels
from explorer.graph.matrices import is_matrix
from explorer.graph.memory import in_memory
from explorer.graph.sides import SIDE, with_found_sides, with_sides_from
from explorer.io.detect import marked_format, text_format
from explorer.io.formats.gdf import read_gdf
from explorer.io.formats.gml import read_gml
from explorer.io.formats.json import read_json
from explorer.io.formats.matrix_market import read_matrix_market
from explorer.io.formats.metis import read_metis
from explorer.io.formats.npy import is_npy, read_npy
from explorer.io.formats.pajek import read_pajek
from explorer.io.formats.sif import read_sif
from explorer.io.formats.ucinet import read_dl
from explorer.io.formats.xml import read_gexf, read_graphml
from explorer.io.network import Network
from explorer.io.options import FORMATS, PREVIEW_ROWS, Reading
from explorer.io.read_vertices import with_vertex_table
from explorer.io.tables.edge_header import has_edge_header
from explorer.io.tables.edges import read_edge_frame, read_edge_table
from explorer.io.tables.grid import TextGrid
from explorer.io.tables.lists import looks_like_survey, read_adjacency_list
from explorer.io.tables.matrix import looks_like_matrix, read_frame_matrix, read_matrix
from explorer.io.tables.phrases import with_ends_as_cells
from explorer.io.tables.vertices import (
    note_null_island,
)
from explorer.io.tables.workbooks import is_parquet, is_workbook, read_parquet, read_sheet
from explorer.io.text import as_utf8
from explorer.io.unpack import is_file, unpacked

_READERS: dict[str, Callable[[bytes, Reading], Network]] = {
    "matrix-market": read_matrix_market,
    "metis": read_metis,
    "pajek": read_pajek,
    "gml": read_gml,
    "graphml": read_graphml,
    "gexf": read_gexf,
    "json": read_json,
    "sif": read_sif,
    "dl": read_dl,
    "gdf": read_gdf,
}


def read_graph(
    source: Any,
    nodes: Any = None,
    directed: bool = False,
    *,
    format: str | None = None,
    part: str | None = None,
    encoding: str | None = None,
    separator: str | None = None,
    comment: str | None = None,
    skip: int | None = None,
    header: bool | None = None,
    columns: Sequence[str | int] | None = None,
    weight: str | int | bool | None = None,
    time: str | int | bool | None = None,
    two_mode: bool | None = None,
    ids: str | None = None,
    label: str | bool | None = None,
    node_options: Mapping[str, Any] | None = None,
) -> Graph:
    r"""Read a graph from a file, or from a table or another library's graph in memory.

    The format and the meaning of each column are guessed. Every guess is in the graph's ``notes``,
    with the option that overrides it; an option that is None is left to the guess.

    Parameters
    ----------
    source : path, open file, bytes or edges in memory
        A table (text, .xlsx, Parquet, .npy), a matrix or a graph file, packed or not; or anything
        that `Graph.from_edges` takes.
    nodes : path, open file, DataFrame or dict, optional
        A table of the vertices' attributes, with a column of their ids.
    directed : bool, default False
        Keep the direction of the edges.
    format : str, optional
        "table", "matrix", "adjacency-list", "matrix-market", "metis", "pajek", "gml", "graphml",
        "gexf", "json", "sif", "dl" or "gdf".
    part : str, optional
        The sheet of a workbook, the file in an archive, or a relation in Pajek, DL or SIF.
    encoding, separator, comment : str, optional
        How a text file is written. The separator " " is any run of spaces and tabs, and
        ``comment=""`` means that no line is a comment.
    skip : int, optional
        The number of lines above the table.
    header : bool, optional
        Whether the first row names the columns.
    columns : pair of str or int, optional
        The columns of the source and the target, by name or by position from 0.
    weight, time : str, int or False, optional
        The column, or the attribute of the edges, that holds each row's weight or time; False
        ignores them. A tie weighs the sum of its rows, and a row of weight 0 is no tie. Times are
        dates, years or plain numbers.
    two_mode : bool, optional
        Whether sources and targets are different kinds of thing, such as people and films. Their
        ids then stay apart, and the vertex table gets the column ``side``.
    ids : "text", optional
        Keep ids as text even if all are integers.
    label : str or False, optional
        The attribute that names the vertices of a graph file, or False for the file's own ids.
    node_options : dict, optional
        For ``nodes``: part, encoding, separator, comment, skip and header as above; key (the
        column of ids), names, columns, layout ("wide", "long" or "lists"), keywords and decimal.

    Returns
    -------
    Graph

    Raises
    ------
    InputError
        If the input is damaged, past a limit or cannot be understood, or if a column that you
        chose has a weight or a time that cannot be read. The message names the place and the fix.

    Warns
    -----
    UserWarning
        If another reading is about as likely. Passing the option that it names ends the doubt.

    See Also
    --------
    Graph.from_edges : Build a graph from edges in memory.
    Graph.filter : Keep the strong ties, or those of a time window.

    Examples
    --------
    >>> graph = read_graph(b"year;From;To;calls\n2019;Ada;Bo;2\n2021;Bo;Ada;1\n2021;Bo;Cy;4\n")
    >>> graph.ties
      source target  weight  rows  first  last
    0    Ada     Bo     3.0     2   2019  2021
    1     Bo     Cy     4.0     1   2021  2021
    >>> graph.notes[3]
    "The weights are in 'calls'. To ignore them, pass weight=False."
    """
    options = {
        "format": format,
        "part": part,
        "encoding": encoding,
        "separator": separator,
        "comment": comment,
        "skip": skip,
        "header": header,
        "columns": columns,
        "weight": weight,
        "time": time,
        "two_mode": two_mode,
        "ids": ids,
        "label": label,
    }
    if node_options and nodes is None:
        raise InputError("node_options describes a vertex table. Pass one as nodes=.")
    of_vertices = Reading({} if node_options is None else node_options, of_vertices=True)
    graph = read(source, nodes, directed, Reading(options), of_vertices)
    warn_of(graph.notes)
    return graph


def read(source: Any, nodes: Any, directed: bool, of_edges: Reading, of_vertices: Reading) -> Graph:
    """`read_graph` for the app, which looks into the two readings afterwards."""
    if not isinstance(directed, bool | np.bool_):
        raise InputError(f"directed must be True or False, not {directed!r:.60}.")
    with of_edges.naming_the_file():
        reader = _from_file if is_file(source) else _from_memory
        network = reader(source, directed, of_edges)
        network = network._replace(edges=_with_options(network.edges, of_edges))
        edges = _with_direction(network, directed, of_edges)
    if not of_edges.column_names:
        _preview(network, of_edges)
    table = network.table
    if nodes is not None:
        with of_vertices.naming_the_file():
            table = with_vertex_table(network, nodes, of_vertices)
    if table is not None:
        note_null_island(table, of_edges if nodes is None else of_vertices)
    notes = [*of_edges.notes, *edges.notes, *of_vertices.notes]
    spellings: Any = network.spellings
    spellings = Labels(spellings) if network.is_sorted else spellings
    graph = build_graph(edges._replace(notes=tuple(notes)), table, directed, spellings)
    return _with_sides(graph, network, of_edges).named(data=of_edges.name)


def _preview(network: Network, reading: Reading) -> None:
    """Show the first edges of a format that has no columns."""
    first = network.edges.take(np.arange(min(PREVIEW_ROWS, len(network.edges.sources))))
    columns = {
        "source": network.labels_of(first.sources),
        "target": network.labels_of(first.targets),
        "weight": first.weights,
        "time": first.times,
    }
    shown = {name: cells for name, cells in columns.items() if cells is not None}
    reading.preview(list(shown), zip(*shown.values(), strict=True))


def _with_options(edges: EdgeList, reading: Reading) -> EdgeList:
    """Apply the options on ties to a format whose weights and times have a fixed place."""
    ignored: dict[str, Any] = {}
    for option, field in (("weight", "weights"), ("time", "times")):
        values = getattr(edges, field)
        if option not in reading.settled and (values is not None or reading.given(option) is False):
            says_nothing = option == "weight" and values is not None and (values == 1).all()
            reading.fixed += [] if says_nothing else [option]
            if reading.settle(option, not says_nothing) is False:
                ignored[field] = None
    reading.settle("two_mode", bool(edges.sides))
    return edges._replace(**ignored)


def _with_sides(graph: Graph, network: Network, reading: Reading) -> Graph:
    """Make a graph two-mode if an attribute of its vertices gives their sides."""
    is_wanted = reading.given("two_mode")
    if graph.sides or is_wanted is False or not (graph.m or is_wanted):
        return graph
    if found := with_found_sides(graph, bool(is_wanted), network.side_column):
        reading.settled["two_mode"] = True
        return found
    if not is_wanted:
        return graph
    is_target = graph.table.index.isin(network.labels_of(pd.unique(network.edges.targets)))
    table = graph.table.assign(**{SIDE: np.where(is_target, "target", "source")})
    if found := with_sides_from(graph.replace(table=table), SIDE):
        return found
    raise InputError(
        "It is not two-mode: no attribute tells two sides apart, and some vertices are both a "
        "source and a target. Pass two_mode=False."
    )


def _from_file(source: Any, directed: bool, reading: Reading) -> Network:
    data, suffix = unpacked(source, reading)
    format = reading.given("format")
    if is_parquet(data):
        return _from_frame(read_parquet(data), reading, from_file=True)
    if is_npy(data):
        return _from_frame(read_npy(data), reading, from_file=True)
    if is_workbook(data):
        if format in _READERS:
            raise InputError(f"This is a workbook, not {FORMATS[format]}. Leave out format=.")
        grid = read_sheet(data, has_edge_header, reading)
    else:
        data = as_utf8(data, reading)
        if format is None and not {"separator", "header", "skip", "columns"} & set(reading.options):
            format = text_format(data, suffix)
        elif format is None:
            format = marked_format(data)
        if format in _READERS:
            reading.settle("format", format, f"Read as {FORMATS[format]}")
            return _READERS[format](data, reading)
        grid = TextGrid(data, reading)
    if format is None and looks_like_survey(grid, reading):
        format = "adjacency-list"
    format = format or ("matrix" if looks_like_matrix(grid, reading) else "table")
    reading.settle("format", format, "" if format == "table" else f"Read as {FORMATS[format]}")
    if format == "table":
        return read_edge_table(with_ends_as_cells(grid, reading), directed, reading)
    return read_matrix(grid, reading) if format == "matrix" else read_adjacency_list(grid, reading)


def _from_memory(source: Any, directed: bool, reading: Reading) -> Network:
    if isinstance(source, Graph):
        raise InputError("This is a Graph already. Use it as it is.")
    choices = Choices(*map(reading.given, Choices._fields))
    if isinstance(source, np.ndarray) and source.ndim == 2 and source.shape[1] >= 2:
        source = pd.DataFrame(np.asarray(source), copy=False)
    if (frame := as_frame(source)) is not None:
        return _from_frame(with_index_as_columns(frame, choices), reading, from_file=False)
    edges, table, is_directed, side_column = in_memory(source, choices)
    reading.settled.update(choices._asdict())
    mutual = None if is_directed is None else not is_directed
    return Network(edges, table, mutual, side_column=side_column)


def _from_frame(frame: pd.DataFrame, reading: Reading, from_file: bool) -> Network:
    could_be_one = "columns" not in reading.options
    guess = "matrix" if could_be_one and is_matrix(frame, reading.given("two_mode")) else "table"
    note = "Read as an adjacency matrix" if guess == "matrix" else ""
    format = reading.settle("format", guess, note)
    if format not in ("table", "matrix"):
        raise InputError(f"This is a table, not {FORMATS[format]}. Leave out format=.")
    if format == "matrix":
        return read_frame_matrix(frame, reading)
    return read_edge_frame(frame, reading, from_file)


def _with_direction(network: Network, directed: bool, reading: Reading) -> EdgeList:
    """The edges, with an arc each way for an undirected edge if the graph is to be directed."""
    edges, mutual = network.edges, network.mutual
    if mutual is None or not len(edges.sources):
        return edges
    if not directed:
        if not np.all(mutual):
            reading.note("The edges have a direction, which was ignored. directed=True keeps it.")
        return edges._replace(both_ways=bool(np.all(mutual)))
    back = mutual & (edges.sources != edges.targets) & (edges.sides is None)
    if back.any():
        reading.note("Each edge that has no direction became an arc each way.")
    doubled = edges.take(np.concatenate([np.arange(len(back)), np.flatnonzero(back)]))
    return doubled._replace(
        sources=np.concatenate([edges.sources, edges.targets[back]]),
        targets=np.concatenate([edges.targets, edges.sources[back]]),
    )

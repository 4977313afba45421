"""JSON: node-link as networkx, D3, Cytoscape and graphology write it, or plain lists of edges."""

from collections.abc import Sequence
from typing import Any

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import role_ends, twin_ends
from explorer.graph.edgelist import EdgeList
from explorer.graph.labels import Label, plain_label
from explorer.graph.matrices import is_adjacency, matrix_edges
from explorer.io.formats.json_values import flattened, framed_table, parse_json, table_of_columns
from explorer.io.ids import as_labels, tidy
from explorer.io.network import Listing, Network, attribute_table, typed
from explorer.io.options import Reading, quoted
from explorer.io.tables.edges import read_edge_frame
from explorer.words import listed

_LONGEST_TUPLE = 5


def _member(record: dict[str, Any], *names: str) -> Any:
    folded = {key.casefold(): value for key, value in record.items()}
    return next((folded[name] for name in names if name in folded), None)


def read_json(data: bytes, reading: Reading) -> Network:
    document = parse_json(data)
    for wrapper in ("graph", "elements", "network"):
        if isinstance(document, dict) and _member(document, "links", "edges", "adjacency") is None:
            inner = document.get(wrapper)
            if isinstance(inner, dict) and _member(inner, "nodes", "edges", "links") is not None:
                document = {"directed": _is_directed(document)} | inner
    if isinstance(document, list):
        return _from_rows(document, reading)
    if not isinstance(document, dict):
        raise InputError("The JSON is a single value. Give an object with 'nodes' and 'links'.")
    nodes, links = (
        _member(document, "nodes", "vertices", "items"),
        _member(document, "links", "edges"),
    )
    if isinstance(document.get("links"), list) and isinstance(document.get("edges"), list):
        raise InputError("The JSON has both 'links' and 'edges'. Keep one of them.")
    if isinstance(nodes, list) and isinstance(rows := document.get("adjacency"), list):
        if len(rows) != len(nodes) or not all(isinstance(row, list) for row in rows):
            raise InputError("'adjacency' needs a list for each of the 'nodes'. Export it again.")
        links = [
            [node, other, other if isinstance(other, dict) else {}]
            for node, row in zip(nodes, rows, strict=True)
            for other in row
        ]
    if isinstance(links, list):
        named_by = ["label"] if "items" in document else []  # VOSviewer's ids are serial numbers.
        return _from_node_link(nodes, links, _is_directed(document), reading, named_by)
    if nodes is None and (table := _as_table(document)) is not None:
        return read_edge_frame(table, reading, from_file=True)
    if nodes is None and document and all(isinstance(v, list) for v in document.values()):
        return _from_neighbours(document, reading)
    raise InputError(
        f"The JSON has the keys {listed(document, 5)}, but no list called 'links' or 'edges'. "
        "Add one; if this is a vertex table, pass it as nodes=."
    )


def _as_table(document: dict[str, Any]) -> pd.DataFrame | None:
    if (table := framed_table(document)) is not None:
        return table
    rows = list(document.values())
    if rows and all(isinstance(row, dict) and role_ends(list(row)) for row in rows):
        return attribute_table(rows)
    if (table := table_of_columns(document)) is None or table.shape[1] < 2:
        return None
    cells = [cell for _, column in table.items() for cell in column]
    if any(isinstance(cell, list | dict) or str(cell) in document for cell in cells):
        return None  # In {"u": ["v"], "v": ["u"]} the keys are vertices.
    # No list of neighbours has a vertex twice.
    has_repeats = not all(column.is_unique for _, column in table.items())
    return table if has_repeats or role_ends(list(document)) or twin_ends(list(document)) else None


def _is_directed(document: dict[str, Any]) -> bool | None:
    directed = document.get("directed")
    return directed if isinstance(directed, bool) else None


def _label(value: Any) -> Label | None:
    if isinstance(value, dict):  # D3 replaces the ends of links by the nodes themselves.
        value = _member(flattened(value), "id", "key", "name")
    if value is None or value != value or isinstance(value, dict):
        return None
    if isinstance(value, list):  # networkx writes a tuple as a list.
        if len(value) > _LONGEST_TUPLE:
            raise InputError(f"{quoted(value)} is a list, not a vertex. Give a pair for each edge.")
        return str(tuple(value))
    return tidy(value) if isinstance(value, str) else plain_label(value)


def _ends(link: Any, number: int) -> tuple[Label | None, Label | None]:
    if isinstance(link, list) and len(link) in (2, 3):
        return _label(link[0]), _label(link[1])
    if isinstance(link, dict):
        link = flattened(link)
        if "source" in link and "target" in link:
            return _label(link["source"]), _label(link["target"])
        if ends := role_ends(list(link)):
            values = list(link.values())
            return _label(values[ends[0]]), _label(values[ends[1]])
    raise InputError(f"Edge number {number:,}, {quoted(link)}, needs a 'source' and a 'target'.")


def _attributes(link: Any) -> dict[str, Any]:
    """What a link holds besides its ends. The third item of a list is a weight, or a mapping."""
    if isinstance(link, list):
        rest = link[2] if link[2:] else {}
        return rest if isinstance(rest, dict) else {} if isinstance(rest, str) else {"weight": rest}
    record = flattened(link)
    names = list(record)
    ends = ["source", "target"]
    if not set(ends) <= set(names):
        ends = [names[at] for at in role_ends(names) or ()]
    return {name: value for name, value in record.items() if name not in ends}


def _from_node_link(
    nodes: Any,
    links: list[Any],
    directed: bool | None,
    reading: Reading,
    named_by: Sequence[str] = (),
) -> Network:
    if isinstance(nodes, dict):
        nodes = [(v if isinstance(v, dict) else {}) | {"id": k} for k, v in nodes.items()]
    if not isinstance(nodes, list | None):
        raise InputError("'nodes' must be a list. Export the file again.")
    records = [flattened(node) if isinstance(node, dict) else {"id": node} for node in nodes or ()]
    pairs = [_ends(link, number) for number, link in enumerate(links, 1)]
    used = {end for pair in pairs for end in pair}
    names = {name.casefold(): name for name in (records[0] if records else ())}
    key = next((names[name] for name in ("id", "key", "name", "label") if name in names), "")
    ids = [_label(record.get(key)) for record in records]
    are_positions = all(isinstance(end, int) and 0 <= end < len(records) for end in used)
    if key.casefold() in ("id", "key"):
        are_ids = any(isinstance(v, int) for v in ids) or set(map(str, used)) <= set(map(str, ids))
    else:
        are_ids = used <= set(ids)
    if records and are_positions and not (are_ids and key):
        reading.note("The ends of the links are positions in the list of nodes, from 0.")
        if None in ids or len(set(ids)) < len(ids):
            ids, key = list(range(len(records))), ""
        pairs = [(ids[int(source or 0)], ids[int(target or 0)]) for source, target in pairs]

    listing = Listing()
    typed_ids = {str(end): end for pair in pairs for end in pair} | {str(v): v for v in ids}
    # 1 and "1" are one vertex, unless the file lists both.
    spelled = repr if len(set(map(str, ids))) < len(set(ids)) else str
    if spelled is repr:
        typed_ids = {repr(label): label for label in (*used, *ids)}
    # Cytoscape's ids are its own serial numbers, which differ from one session to the next.
    named_by = ["name"] if records and "SUID" in records[0] else named_by
    for vertex, record in zip(ids, records, strict=True):
        record.pop(key, None)
        listing.add_vertex(None if vertex is None else spelled(vertex), record)
    for pair, link in zip(pairs, links, strict=True):
        source, target = (None if end is None else spelled(end) for end in pair)
        listing.add_edge(source, target, directed is False, _attributes(link))
    network = listing.network(reading, named_by, typed_ids)
    return network._replace(mutual=None) if directed is None else network


def _from_rows(rows: list[Any], reading: Reading) -> Network:
    if rows and all(isinstance(row, dict) for row in rows):
        if "CXVersion" in rows[0] or "numberVerification" in rows[0]:
            raise InputError("This is a CX file. Export it from Cytoscape as GraphML or .cyjs.")
        records = [flattened(row) for row in rows]
        links = [record for record in records if "source" in record and "target" in record]
        if links and len(links) < len(rows) and all("data" in row for row in rows):
            nodes = [record for record in records if "source" not in record]
            return _from_node_link(nodes, links, None, reading)
        if {str(row.get("type")) for row in rows} == {"node", "relationship"}:  # From Neo4j.
            nodes, links = ([r for r in rows if r["type"] == k] for k in ("node", "relationship"))
            return _from_node_link(nodes, links, None, reading, ["name", "title"])
        return read_edge_frame(attribute_table(records), reading, from_file=True)
    is_square = all(isinstance(row, list) and len(row) == len(rows) for row in rows)
    if is_square and "columns" not in reading.options:
        matrix = pd.DataFrame(dict(enumerate(map(typed, zip(*rows, strict=True)))))
        if is_adjacency(matrix):
            reading.note(
                "The lists were read as an adjacency matrix. columns= reads them as edges."
            )
            return Network(matrix_edges(matrix))
    if rows and all(isinstance(row, list) and len(row) > 3 for row in rows):
        if len(rows) == 2 and "columns" not in reading.options:
            raise InputError("It is two long lists. Give a pair for each edge, or pass columns=.")
        return read_edge_frame(pd.DataFrame(rows, dtype=object), reading, from_file=True)
    if not rows:
        raise InputError("The JSON is an empty list. Export it again.")
    return _from_node_link(None, rows, None, reading)


def _from_neighbours(document: dict[str, list[Any]], reading: Reading) -> Network:
    if any(isinstance(other, list) for row in document.values() for other in row):
        raise InputError("The JSON has lists within lists. Give the pairs the key 'edges'.")
    reading.note("Each key was read as a vertex, and its list as its neighbours.")
    others = [_label(other) for row in document.values() for other in row]
    if None in others or "" in others or not all(map(tidy, document)):
        raise InputError("A vertex or a neighbour in the JSON has no name. Give it one.")
    is_even = len({len(row) for row in document.values()}) == 1 and len(others) > len(document) ** 2
    if is_even and len(document) > 1 and document.keys().isdisjoint(map(str, others)):
        reading.warn("If the keys name columns and not vertices, call two 'source' and 'target'.")
    vertices, targets = as_labels([list(map(tidy, document)), list(map(str, others))], reading)
    sources = np.repeat(vertices, [len(row) for row in document.values()])
    return Network(EdgeList(sources, targets, (), vertices))

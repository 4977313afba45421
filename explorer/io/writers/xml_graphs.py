"""GraphML and GEXF, written piece by piece.

networkx's writers hold the whole document in memory, refuse keyword cells, and write control
characters that no XML parser will read back.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any, NamedTuple

import pandas as pd

from explorer.graph import Graph
from explorer.io.writers.cells import cell_text

_EDGES_AT_ONCE = 100_000
_DECLARATION = '<?xml version="1.0" encoding="UTF-8"?>\n'
_UNWRITABLE = re.compile("[\ud800-\udfff\ufffe\uffff]")
_NOT_IN_A_TOKEN = re.compile("[^-.0-9A-Za-z_\xc0-\xd6\xd8-\xf6\xf8-\xff\u0410-\u044f\u4e00-\u9fa5]")
"""Validators follow different editions of XML. These letters are allowed by all of them."""
_GEPHI_NAMES = {"label", "size", "color", "x", "y", "z", "r", "g", "b"}
_CONTROL_PICTURES = 0x2400
_ESCAPES = {
    **{code: chr(_CONTROL_PICTURES + code) for code in range(32)},
    **{ord(character): f"&#{ord(character)};" for character in "\t\n\r"},
    ord("&"): "&amp;",
    ord("<"): "&lt;",
    ord(">"): "&gt;",
    ord('"'): "&quot;",
}


class _Attribute(NamedTuple):
    key: str
    title: str
    kind: str
    texts: list[str | None]


def graphml_chunks(
    graph: Graph, table: pd.DataFrame, description: str, strict: bool = False
) -> Iterator[bytes]:
    """``table`` has a row of attributes for each vertex.

    The ids are the labels, which networkx users rely on. The schema allows no spaces or signs in
    ids and in the names of attributes, so ``strict`` numbers the vertices and adds a ``label``.
    """
    ids = _distinct(graph.labels)
    if strict:
        ids = [f"n{vertex}" for vertex in range(graph.n)]
        table = table.set_axis(_strict_names(table.columns), axis=1)
        table.insert(0, "label", graph.names.values)
    attributes = _attributes(table)
    if strict:
        attributes[0] = attributes[0]._replace(key="vertex_label")  # Our reader knows this key.
    keys = "".join(
        f'<key id="{a.key}" for="node" attr.name="{a.title}" attr.type="{a.kind}"/>\n'
        for a in attributes
    )
    if graph.has_weights:
        keys += '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    yield (
        f'{_DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f"<desc>{_escaped(description)}</desc>\n{keys}"
        f'<graph edgedefault="{_direction(graph)}">\n'
    ).encode()
    for vertex, name in enumerate(ids):
        values = _values('<data key="{}">{}</data>', attributes, vertex)
        yield f'<node id="{name}">{values}</node>\n'.encode()
    yield from _edges(graph, ids, '><data key="weight">{!r}</data></edge>')
    yield b"</graph>\n</graphml>\n"


def _strict_names(columns: Iterable[Any]) -> list[str]:
    """Distinct XML name tokens, none of which Gephi takes for a drawing property."""
    names: list[str] = []
    for column in columns:
        name = _NOT_IN_A_TOKEN.sub("_", str(column)) or "_"
        while name.casefold() in _GEPHI_NAMES or name in names:
            name += "_"
        names.append(name)
    return names


def gexf_chunks(
    graph: Graph,
    table: pd.DataFrame,
    description: str,
    captions: Sequence[str],
    colours: Sequence[str],
) -> Iterator[bytes]:
    """Version 1.2, which both Gephi and networkx read, with a "#rrggbb" colour for each vertex."""
    ids, attributes = _distinct(graph.labels), _attributes(table)
    declared = "".join(
        f'<attribute id="{a.key}" title="{a.title}" type="{a.kind}"/>\n' for a in attributes
    )
    yield (
        f'{_DECLARATION}<gexf xmlns="http://www.gexf.net/1.2draft" '
        'xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">\n'
        "<meta><creator>Cohesion Explorer</creator>"
        f"<description>{_escaped(description)}</description></meta>\n"
        f'<graph mode="static" defaultedgetype="{_direction(graph)}">\n'
        f'<attributes class="node" mode="static">\n{declared}</attributes>\n<nodes>\n'
    ).encode()
    for vertex, name in enumerate(ids):
        values = _values('<attvalue for="{}" value="{}"/>', attributes, vertex)
        red, green, blue = bytes.fromhex(colours[vertex][1:])
        yield (
            f'<node id="{name}" label="{_escaped(captions[vertex])}"><attvalues>{values}'
            f'</attvalues><viz:color r="{red}" g="{green}" b="{blue}" a="1"/></node>\n'
        ).encode()
    yield b"</nodes>\n<edges>\n"
    yield from _edges(graph, ids, ' weight="{!r}"/>')
    yield b"</edges>\n</graph>\n</gexf>\n"


def _direction(graph: Graph) -> str:
    return "directed" if graph.directed else "undirected"


def _edges(graph: Graph, ids: list[str], weighted_ending: str) -> Iterator[bytes]:
    ending = weighted_ending if graph.has_weights else "/>"
    columns = *graph.ends(graph.directed), graph.tie_weights()
    for start in range(0, len(columns[0]), _EDGES_AT_ONCE):
        rows = zip(
            *(part[start : start + _EDGES_AT_ONCE].tolist() for part in columns), strict=True
        )
        yield "".join(
            f'<edge id="e{number}" source="{ids[u]}" target="{ids[v]}"{ending.format(weight)}\n'
            for number, (u, v, weight) in enumerate(rows, start)
        ).encode()


def _values(element: str, attributes: list[_Attribute], vertex: int) -> str:
    known = (a for a in attributes if a.texts[vertex] is not None)
    return "".join(element.format(a.key, a.texts[vertex]) for a in known)


def _escaped(text: str) -> str:
    """XML cannot hold most control characters even escaped, so each becomes its symbol, as ␛."""
    return _UNWRITABLE.sub("\ufffd", text).translate(_ESCAPES)


def _distinct(values: Iterable[Any]) -> list[str]:
    """Escaped texts, numbered where two would be the same, as the labels 7 and "7" would."""
    texts = [_escaped(str(value)) for value in values]
    taken, seen = set(texts), set()
    for place, text in enumerate(texts):
        if text in seen:
            number = 2
            while f"{text} ({number})" in taken:
                number += 1
            texts[place] = f"{text} ({number})"
            taken.add(texts[place])
        seen.add(text)
    return texts


def _attributes(table: pd.DataFrame) -> list[_Attribute]:
    return [
        _attribute(f"a{place}", title, table.iloc[:, place])
        for place, title in enumerate(_distinct(table.columns))
    ]


def _attribute(key: str, title: str, column: pd.Series) -> _Attribute:
    cells = column.dropna().tolist()
    inferred = pd.api.types.infer_dtype(cells)
    if inferred == "boolean":
        kind, texts = "boolean", [str(cell).lower() for cell in cells]
    elif inferred == "integer" and all(-(2**63) <= cell < 2**63 for cell in cells):
        kind, texts = "long", [str(cell) for cell in cells]
    elif inferred in ("floating", "mixed-integer-float"):
        kind, texts = "double", [_double(float(cell)) for cell in cells]
    else:
        kind, texts = "string", [_escaped(cell_text(cell)) for cell in cells]
    known = iter(texts)
    return _Attribute(key, title, kind, [next(known) if has else None for has in column.notna()])


def _double(number: float) -> str:
    """Java, and so Gephi, reads "Infinity" but not Python's "inf"."""
    return repr(number).replace("inf", "Infinity")

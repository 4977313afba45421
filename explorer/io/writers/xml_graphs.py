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
_GRAPHML_KEY = '<key id="{}" for="node" attr.name="{}" attr.type="{}"/>\n'
_GRAPHML_VALUE = '<data key="{}">{}</data>'
_GEXF_KEY = '<attribute id="{}" title="{}" type="{}"/>\n'
_GEXF_VALUE = '<attvalue for="{}" value="{}"/>'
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
    keys = _declared(_GRAPHML_KEY, attributes)
    if graph.has_weights:
        keys += '<key id="weight" for="edge" attr.name="weight" attr.type="double"/>\n'
    times = _times(graph)
    keys += _declared(_GRAPHML_KEY.replace('"node"', '"edge"'), times)
    yield (
        f'{_DECLARATION}<graphml xmlns="http://graphml.graphdrawing.org/xmlns">\n'
        f"<desc>{_escaped(description)}</desc>\n{keys}"
        f'<graph edgedefault="{_direction(graph)}">\n'
    ).encode()
    for vertex, name in enumerate(ids):
        values = _values(_GRAPHML_VALUE, attributes, vertex)
        yield f'<node id="{name}">{values}</node>\n'.encode()
    weight = '<data key="weight">{0!r}</data>' if graph.has_weights else ""
    ending = f">{weight}{{1}}</edge>" if weight or times else "/>"
    yield from _edges(graph, ids, ending, _GRAPHML_VALUE, times)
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
    ids, attributes, times = _distinct(graph.labels), _attributes(table), _times(graph)
    declared = "".join(
        f'<attributes class="{owner}" mode="static">\n{_declared(_GEXF_KEY, own)}</attributes>\n'
        for owner, own in (("node", attributes), ("edge", times))
        if own
    )
    yield (
        f'{_DECLARATION}<gexf xmlns="http://www.gexf.net/1.2draft" '
        'xmlns:viz="http://www.gexf.net/1.2draft/viz" version="1.2">\n'
        "<meta><creator>Cohesion Explorer</creator>"
        f"<description>{_escaped(description)}</description></meta>\n"
        f'<graph mode="static" defaultedgetype="{_direction(graph)}">\n'
        f"{declared}<nodes>\n"
    ).encode()
    for vertex, name in enumerate(ids):
        values = _values(_GEXF_VALUE, attributes, vertex)
        red, green, blue = bytes.fromhex(colours[vertex][1:])
        yield (
            f'<node id="{name}" label="{_escaped(captions[vertex])}"><attvalues>{values}'
            f'</attvalues><viz:color r="{red}" g="{green}" b="{blue}" a="1"/></node>\n'
        ).encode()
    yield b"</nodes>\n<edges>\n"
    weight = ' weight="{0!r}"' if graph.has_weights else ""
    ending = weight + ("><attvalues>{1}</attvalues></edge>" if times else "/>")
    yield from _edges(graph, ids, ending, _GEXF_VALUE, times)
    yield b"</edges>\n</graph>\n</gexf>\n"


def _direction(graph: Graph) -> str:
    return "directed" if graph.directed else "undirected"


def _times(graph: Graph) -> list[_Attribute]:
    """Each tie's first and last time."""
    if not graph.has_times:
        return []
    columns = graph.tally.columns()
    return [_attribute(name, name, pd.Series(columns[name])) for name in ("first", "last")]


def _edges(
    graph: Graph, ids: list[str], ending: str, element: str, times: list[_Attribute]
) -> Iterator[bytes]:
    """``ending`` has places for the weight and for the times, each of which is an ``element``."""
    columns = *graph.ends(graph.directed), graph.tie_weights()
    for start in range(0, len(columns[0]), _EDGES_AT_ONCE):
        rows = zip(
            *(part[start : start + _EDGES_AT_ONCE].tolist() for part in columns), strict=True
        )
        yield "".join(
            f'<edge id="e{number}" source="{ids[u]}" target="{ids[v]}"'
            f"{ending.format(weight, _values(element, times, number) if times else '')}\n"
            for number, (u, v, weight) in enumerate(rows, start)
        ).encode()


def _declared(element: str, attributes: list[_Attribute]) -> str:
    return "".join(element.format(a.key, a.title, a.kind) for a in attributes)


def _values(element: str, attributes: list[_Attribute], row: int) -> str:
    known = (a for a in attributes if a.texts[row] is not None)
    return "".join(element.format(a.key, a.texts[row]) for a in known)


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

"""GraphML and GEXF of any version. A file that declares entities is refused, never expanded."""

import io
import re
from collections.abc import Iterator
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element

from defusedxml import DefusedXmlException
from defusedxml.ElementTree import ParseError, iterparse

from explorer.errors import InputError
from explorer.io import limits
from explorer.io.ids import is_count
from explorer.io.network import Listing, Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.cells import collection, number_or_text

_DECLARATION = re.compile(rb"\s*<\?xml[^>]*\?>")
_NUMBERS = (
    "int",
    "integer",
    "long",
    "short",
    "byte",
    "float",
    "double",
    "bigdecimal",
    "biginteger",
)
_YED_LABELS = ("nodelabel", "label", "label.text")
_OUR_LABEL = "vertex_label"
"""The id of the key under which our exports keep labels that would be no valid ids."""
_BOOLEANS = {"true": True, "1": True, "false": False, "0": False}


class _Attribute(NamedTuple):
    name: str
    kind: str
    default: str | None

    def value(self, text: str) -> Any:
        if self.kind in _NUMBERS:
            if text.strip().lower() in ("", "nan"):
                return None
            try:
                return float(text) if self.kind in ("float", "double") else int(text)
            except ValueError:
                return number_or_text(text.strip())
        if self.kind == "boolean":
            return _BOOLEANS.get(text.strip().lower(), text)
        if self.kind != "verbatim" and (cells := collection(text)) is not None:
            return cells
        if self.kind.startswith("list"):
            items = re.split(r"\|" if "|" in text else "[,;]", text.strip("[] "))
            return [item.strip() for item in items if item.strip()]
        return text


def _elements(data: bytes) -> Iterator[tuple[Element, list[Element]]]:
    """Each element once it is whole, without its namespace, and the elements around it."""
    # The text is UTF-8 by now, whatever it declares.
    if declaration := _DECLARATION.match(data):
        data = b"\n" * declaration[0].count(b"\n") + data[declaration.end() :]
    around: list[Element] = []
    try:
        for event, element in iterparse(io.BytesIO(data), ("start", "end")):
            if event == "start":
                element.tag = element.tag.rpartition("}")[2].lower()
                around.append(element)
                limits.check_depth(len(around))
            else:
                yield around.pop(), around
                if element.tag in ("node", "edge"):
                    element.clear()
    except DefusedXmlException:
        raise InputError(
            "It declares XML entities, which are never expanded. Remove its DOCTYPE, "
            "and write the text out."
        ) from None
    except InputError:
        raise
    except (ParseError, LookupError, ValueError) as error:
        raise InputError(
            f"It is not well-formed XML ({error}). Correct that place; the file may be cut short."
        ) from None


def _defaults(attributes: dict[str, _Attribute]) -> dict[str, Any]:
    return {a.name: a.value(a.default) for a in attributes.values() if a.default is not None}


def _check_one_graph(count: int) -> None:
    if count != 1:
        raise InputError(f"It holds {count} <graph> elements. Save one graph to a file.")


def _check_count(declared: str | None, found: int, things: str, reading: Reading) -> None:
    if declared and is_count(declared) and int(declared) != found:
        reading.warn(f"It declares {int(declared):,} {things} and holds {found:,}.")


def read_graphml(data: bytes, reading: Reading) -> Network:
    listing = Listing()
    keys: dict[str, dict[str, _Attribute]] = {"node": {}, "edge": {}}
    graphs = nested = 0
    for element, around in _elements(data):
        parent = around[-1] if around else element
        if element.tag == "key":
            key = element.get("id", "")
            kind = "drawing" if element.get("yfiles.type") else element.get("attr.type", "string")
            name = element.get("attr.name", "label" if kind == "drawing" else key)
            name, kind = (key, "verbatim") if key == _OUR_LABEL else (name, kind)
            for owner in keys:
                if element.get("for", "all") in (owner, "all"):
                    keys[owner][key] = _Attribute(name, kind, element.findtext("default"))
        elif element.tag == "graph":
            nested += parent.tag != "graphml"
            graphs += parent.tag == "graphml"
            if not nested:
                _check_count(element.get("parse.nodes"), len(listing.vertices), "vertices", reading)
                _check_count(element.get("parse.edges"), len(listing.sources), "edges", reading)
        elif element.tag == "hyperedge":
            raise InputError("It has hyperedges. Replace each by edges between two vertices.")
        elif element.tag == "node" and parent.tag == "graph":
            listing.add_vertex(element.get("id"), _graphml_data(element, keys["node"]))
        elif element.tag == "edge" and parent.tag == "graph":
            by_default = parent.get("edgedefault") == "directed"
            is_arc = _BOOLEANS.get(element.get("directed", ""), by_default)
            values = _graphml_data(element, keys["edge"])
            listing.add_edge(element.get("source"), element.get("target"), not is_arc, values)
    _check_one_graph(graphs)
    if nested:
        reading.note("Nested graphs were merged into one, and each group is a vertex too.")
    if _OUR_LABEL in keys["node"]:
        listing.rename_by(_OUR_LABEL)
    return listing.network(reading, [] if _OUR_LABEL in keys["node"] else ["name", "label"])


def _graphml_data(node: Element, keys: dict[str, _Attribute]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for data in node.findall("data"):
        key = data.get("key", "")
        attribute = keys.get(key, _Attribute(key, "string", None))
        drawn = (e.text or e.get("Text") for e in data.iter() if e.tag in _YED_LABELS)
        if label := next((text.strip() for text in drawn if text and text.strip()), None):
            values.setdefault("label", label)
        elif attribute.kind != "drawing" and not len(data):
            values[attribute.name] = attribute.value(data.text or "")
    return _defaults(keys) | values


def read_gexf(data: bytes, reading: Reading) -> Network:
    listing = Listing()
    attributes: dict[str, dict[str, _Attribute]] = {"node": {}, "edge": {}}
    graphs = edges = 0
    for element, around in _elements(data):
        parent = around[-1] if around else element
        if element.tag == "attribute" and (owner := parent.get("class", "node")) in attributes:
            key = element.get("id", "")
            name, kind = element.get("title", key), element.get("type", "string")
            attributes[owner][key] = _Attribute(name, kind, element.findtext("default"))
        elif element.tag == "node":
            listing.add_vertex(element.get("id"), _gexf_values(element, attributes["node"]))
        elif element.tag == "edge":
            usual = next((e.get("defaultedgetype") for e in around if e.tag == "graph"), None)
            is_arc = element.get("type", usual) == "directed"
            edges += 1
            for values in _gexf_rows(element, attributes["edge"]):
                listing.add_edge(element.get("source"), element.get("target"), not is_arc, values)
        elif element.tag in ("nodes", "edges") and parent.tag == "graph":
            found = len(listing.vertices) if element.tag == "nodes" else edges
            _check_count(element.get("count"), found, element.tag, reading)
        elif element.tag == "graph":
            graphs += 1
            if (mode := element.get("mode")) in ("dynamic", "slice"):
                reading.note(f"The graph's mode is {quoted(mode)}: edges keep their starts.")
    _check_one_graph(graphs)
    return listing.network(reading, ["label"])


def _gexf_values(node: Element, attributes: dict[str, _Attribute]) -> dict[str, Any]:
    values: dict[str, Any] = {"label": node.get("label")} if "label" in node.attrib else {}
    if (place := node.find("position")) is not None:
        values |= {axis: number_or_text(place.get(axis, "")) for axis in "xy"}
    for cell in node.findall("attvalues/attvalue"):
        key = cell.get("for", cell.get("id", ""))
        attribute = attributes.get(key, _Attribute(key, "string", None))
        values[attribute.name] = attribute.value(cell.get("value", ""))
    return _defaults(attributes) | values


def _gexf_rows(edge: Element, attributes: dict[str, _Attribute]) -> list[dict[str, Any]]:
    """A row for each time at which the edge appears. They share the edge's weight."""
    values = _gexf_values(edge, attributes)
    if "weight" in edge.attrib:
        values["weight"] = number_or_text(edge.get("weight", "").strip())
    spells = edge.findall("spells/spell") or edge.findall("slices/slice") or [edge]
    starts = [
        spell.get("start") or spell.get("timestamp") or spell.get("startopen") for spell in spells
    ]
    if edge.get("timestamps"):
        starts = list(edge.get("timestamps", "").strip("<[]>").split(","))
    if isinstance(weight := values.get("weight"), int | float) and abs(weight) < 1e300:
        values["weight"] = weight / len(starts)
    return [values | {"time": start} if start else values for start in starts]

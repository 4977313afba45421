"""GML: nested lists of keys and values. Repeated edges are allowed, as real files have them."""

import html
import re
from typing import Any

from explorer.errors import InputError
from explorer.io import limits
from explorer.io.network import Listing, Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.cells import number_or_text

_TOKEN = re.compile(r'(?:#|```)[^\n]*|("[^"]*"|[\[\]"]|[^\s\[\]"]+)')
_CHARACTER = re.compile(r"&#?\w{1,12};")
_KEY = re.compile(r"[^\W\d][\w.-]*")
_LIST_START = "_networkx_list_start"

Items = list[tuple[str, Any]]


def _parsed(text: str) -> Items:
    stack: list[Items] = [[]]
    key = None
    for match in _TOKEN.finditer(text):
        token = match[1]
        if token is None:
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and _KEY.fullmatch(token):
            key = token
        elif key is None or token in ("]", '"'):
            line = text.count("\n", 0, match.start()) + 1
            raise InputError(
                f"Line {line:,} has {quoted(token)} where GML needs a {'value' if key else 'key'}. "
                "Look for a stray quote or bracket; the file may be cut short."
            )
        else:
            stack[-1].append((key, [] if token == "[" else _value(token)))
            if token == "[":
                stack.append(stack[-1][-1][1])
                limits.check_depth(len(stack))
            key = None
    if key is not None or len(stack) > 1:
        raise InputError("It ends before its brackets close, so it is cut short. Save it again.")
    return stack[0]


def _value(token: str) -> Any:
    if token.startswith('"'):
        return _CHARACTER.sub(lambda match: html.unescape(match[0]), token[1:-1])
    return float(token) if token in ("NAN", "+INF", "-INF") else number_or_text(token)


def _record(items: Items) -> dict[str, Any]:
    """The items as a dict, in which a key that repeats holds a list."""
    values: dict[str, list[Any]] = {}
    for key, value in items:
        values.setdefault(key, []).append(_record(value) if isinstance(value, list) else value)
    return {
        key: found[0] if len(found) == 1 else [item for item in found if item != _LIST_START]
        for key, found in values.items()
    }


def _id(value: Any) -> str | None:
    return str(value) if isinstance(value, int | float | str) else None


def read_gml(data: bytes, reading: Reading) -> Network:
    graphs = [v for k, v in _parsed(data.decode()) if k.lower() == "graph" and isinstance(v, list)]
    if len(graphs) != 1:
        raise InputError(f"It holds {len(graphs)} 'graph [ ... ]' lists. Save one graph to a file.")
    items = [(key.lower(), value) for key, value in graphs[0]]
    mutual = ("directed", 1) not in items
    listing = Listing()
    for key, value in items:
        if key not in ("node", "edge"):
            continue
        record = _record(value) if isinstance(value, list) else {}
        if key == "edge":
            source, target = (_id(record.pop(end, None)) for end in ("source", "target"))
            listing.add_edge(source, target, mutual, record)
            continue
        if isinstance(record.get("graphics"), dict):
            drawing = record.pop("graphics")
            record = {axis: drawing[axis] for axis in "xy" if axis in drawing} | record
        record = {name: [] if cell == "[]" else cell for name, cell in record.items()}
        listing.add_vertex(_id(record.pop("id", None)), record)
    return listing.network(reading, ["label", "name"])

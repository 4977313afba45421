"""GDF, of GUESS and Gephi: a table under ``nodedef>`` and another under ``edgedef>``."""

import re
from typing import Any, NamedTuple

from explorer.errors import InputError
from explorer.io import limits
from explorer.io.ids import tidy
from explorer.io.network import Listing, Network
from explorer.io.options import Reading, quoted
from explorer.io.tables.cells import number_or_text
from explorer.io.text import numbered_lines
from explorer.words import counted

_SECTION = re.compile(r"(node|edge)def>(.*)", re.I)
_CELL = re.compile(r"""\s*+(?:(["'])((?:\\.|\1\1|(?!\1).)*+)\1\s*+|([^,]*+))(?:,|$)""")
_DEFINITION = re.compile(
    r"(.*?)(?:\s(varchar|boolean|double|float|(?:tiny|big)?int(?:eger)?|long)(?:\s?\(\d+\))?)?"
    r"(?:\sdefault\s(.*))?",
    re.I,
)


class _Column(NamedTuple):
    name: str
    kind: str
    default: str

    def value(self, text: str) -> Any:
        text = text or self.default
        if self.kind == "boolean" and text.lower() in ("true", "false"):
            return text.lower() == "true"
        return (text if self.kind == "varchar" else number_or_text(text)) if text else None


def _cells(line: str) -> list[str]:
    if "'" not in line and '"' not in line:
        return [tidy(cell) for cell in line.split(",")]
    return [
        tidy(inside.replace(quote * 2, quote).replace(f"\\{quote}", quote) if quote else plain)
        for quote, inside, plain in _CELL.findall(line)
    ]


def _columns(definitions: str) -> list[_Column]:
    found = (_DEFINITION.fullmatch(" ".join(c.split())) for c in _cells(definitions) if c)
    columns = [
        _Column(match[1].strip("'\""), (match[2] or "").lower(), (match[3] or "").strip("'\""))
        for match in found
        if match
    ]
    limits.check_attributes(len(columns))
    return columns


def read_gdf(data: bytes, reading: Reading) -> Network:
    listing, section, columns = Listing(), "", list[_Column]()
    for number, line in numbered_lines(data):
        if heading := _SECTION.match(text := line.strip()):
            section, columns = heading[1].lower(), _columns(heading[2])
        elif text and section:
            cells = _cells(text)
            if any(cells[len(columns) :]):
                raise InputError(
                    f"Line {number:,}, {quoted(text)}, has more than the "
                    f"{counted(len(columns), 'cell')} of {section}def>. Put a name that contains "
                    "a comma in quotes."
                )
            cells += [""] * (len(columns) + 1 - len(cells))
            ids = 1 if section == "node" else 2
            values = {c.name: c.value(v) for c, v in zip(columns[ids:], cells[ids:], strict=False)}
            if section == "node":
                listing.add_vertex(cells[0], values)
            else:
                is_arc = values.pop("directed", None) in (True, "true")
                listing.add_edge(cells[0], cells[1], not is_arc, values)
    if section != "edge":
        raise InputError("It has no line that begins 'edgedef>', so it may be cut short. Add one.")
    return listing.network(reading, ["label"])

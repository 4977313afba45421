"""The loader's control for each option of `read_graph`, and what it offers for a given file."""

from typing import Any

from explorer.io.options import FORMATS, Reading
from explorer.io.tables.grid import SEPARATORS

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western",
    "mac_roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gbk": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
AUTOMATIC = "automatic"
NONE = "none"
"""Stands for False among positions of columns, where it would equal 0."""

CONTROLS: dict[str, tuple[str, dict[Any, str]]] = {
    "part": ("Sheet or file", {}),
    "source": ("Source", {}),
    "target": ("Target", {}),
    "weight": ("Weight", {}),
    "time": ("Time", {}),
    "two_mode": ("Kinds of vertex", {False: "one", True: "two"}),
    "key": ("Vertex id", {}),
    "label": ("Names from", {}),
    "layout": (
        "Each row is",
        {"wide": "a vertex", "long": "one keyword", "lists": "a keyword list"},
    ),
    "header": ("First row", {True: "column names", False: "data"}),
    "separator": ("Separator", SEPARATORS | {":": "colons"}),
    "format": ("Format", {name: words.removeprefix("an ") for name, words in FORMATS.items()}),
    "encoding": ("Encoding", _ENCODINGS),
    "skip": ("Lines to skip", {lines: str(lines) for lines in range(31)}),
    "comment": ("Comments", {AUTOMATIC: AUTOMATIC, "": "none", "#": "after #", "%": "after %"}),
    "ids": ("Ids", {AUTOMATIC: AUTOMATIC, "text": "always text"}),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
}
"""The label of each, and its choices where they do not depend on the file."""


def key_position(reading: Reading) -> int | None:
    key = reading.settled.get("key")
    return reading.column_names.index(key) if key in reading.column_names else None


def offers(reading: Reading, failed: bool) -> dict[str, tuple[dict[Any, str], Any]]:
    """The choices and the present value of each control that bears on this file."""
    settled = {**reading.options, **reading.settled}
    if failed and "encoding" in settled and not reading.of_vertices:
        settled.setdefault("format", None)
    if failed and settled.get("format") and not reading.of_vertices:
        settled["format"] = reading.given("format")
        settled["two_mode"] = reading.given("two_mode")
    found = {
        name: (
            choices,
            AUTOMATIC if settled[name] is None and AUTOMATIC in choices else settled[name],
        )
        for name, (_, choices) in CONTROLS.items()
        if choices and name in settled
    }
    columns = dict(enumerate(reading.column_names))
    if len(reading.parts) > 1:
        parts = {part: part for part in reading.parts}
        if _has_relations(reading):
            found["part"] = {AUTOMATIC: "all"} | parts, settled.get("part", AUTOMATIC)
        else:
            found["part"] = parts, settled.get("part")
    if reading.attributes:
        names: dict[Any, str] = {False: "the file's ids"} | {a: a for a in reading.attributes}
        found["label"] = names, settled.get("label")
    if reading.of_vertices and columns and settled.get("layout") != "lists":
        found["key"] = columns, key_position(reading)
        found.setdefault("layout", (CONTROLS["layout"][1], None))
        if settled.get("header") is False:
            found["names"] = {}, settled.get("names")
    elif reading.settled.get("format") == "table" and len(columns) > 1:
        # After a failure no guess is shown, so that the user can choose even the guessed columns.
        source, target = (reading.options if failed else settled).get("columns") or (None, None)
        found["source"], found["target"] = (columns, source), (columns, target)
    ends = reading.settled.get("columns") or (0, 1)
    for name in ("weight", "time"):
        value = settled.get(name)
        if name in reading.fixed:
            found[name] = {AUTOMATIC: "the file's", NONE: NONE}, AUTOMATIC if value else NONE
        elif name in settled and len(columns) > 2:
            others: dict[Any, str] = {at: title for at, title in columns.items() if at not in ends}
            found[name] = {NONE: NONE} | others, NONE if value is None or value is False else value
    return found


def label_of(name: str, reading: Reading) -> str:
    return "Relation" if name == "part" and _has_relations(reading) else CONTROLS[name][0]


def _has_relations(reading: Reading) -> bool:
    is_guessed_file = "part" in reading.settled and "part" not in reading.options
    return reading.settled.get("format") in ("pajek", "dl", "sif") and not is_guessed_file

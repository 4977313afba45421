"""A result as a file: a table, a graph with roles, an image or a report."""

import io
import os
from collections.abc import Iterable
from dataclasses import replace
from os import PathLike
from typing import Any

import numpy as np
import pandas as pd

from explorer.analysis.cores import core_array
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.vertex_names import names_of
from explorer.io.writers.atomic import write_atomically
from explorer.io.writers.spreadsheet import csv_bytes
from explorer.io.writers.xml_graphs import gexf_chunks, graphml_chunks
from explorer.views.export.report import report_bytes
from explorer.views.figures import USUAL_DPI, FigureOptions, figure_of
from explorer.views.palette import VERTEX_STYLES, series_colour
from explorer.views.registry import View, view_of

IMAGES = ("png", "svg", "pdf")
KINDS = ("csv", "graphml", "gexf", "html", *IMAGES)
SUITED_KINDS = {
    **dict.fromkeys(("picture", "chart", "size", "dpi"), IMAGES),
    **dict.fromkeys(("title", "colour_by", "size_by"), (*IMAGES, "html")),
    "strict": ("graphml",),
}


def export(
    result: Any, path: str | PathLike[str], options: FigureOptions, picture: bool, strict: bool
) -> None:
    """See `Presentable.export`."""
    kind = kind_of(path)
    flags = {"picture": picture or None, "strict": strict or None}
    for name, value in (vars(options) | flags).items():
        if value is not None and kind not in SUITED_KINDS[name]:
            suffixes = ", ".join(f".{suited}" for suited in SUITED_KINDS[name])
            raise InputError(f"{name}= is for {suffixes}, not .{kind}. Leave it out.")
    if picture and options.chart not in (None, "picture"):
        raise InputError("An image is the picture or a chart. Leave out picture or chart.")
    options = replace(options, chart="picture") if picture else options
    write_atomically(path, content_of(view_of(result), kind, options, strict))


def kind_of(path: str | PathLike[str]) -> str:
    """The format that a file's suffix names: one of `KINDS`."""
    if not isinstance(path, str | PathLike) or "\0" in str(path):
        raise InputError(f"path must be the name of a file, not {path!r:.60}.")
    kind = os.path.splitext(path)[1].removeprefix(".").lower()
    if kind not in KINDS:
        raise InputError(
            f"The name {os.path.basename(path)!r} does not say which format to write. End it in "
            ".csv for the table, .graphml or .gexf for the graph, .png, .svg or .pdf for an image, "
            "or .html for a report."
        )
    return kind


def content_of(
    view: View, kind: str, options: FigureOptions, strict: bool = False
) -> Iterable[bytes]:
    if kind == "csv":
        return [csv_bytes(view.table())]
    if kind == "html":
        return [report_bytes(view, options)]
    if kind in IMAGES:
        file, figure = io.BytesIO(), figure_of(view, options)
        figure.savefig(file, format=kind, dpi=options.dpi or USUAL_DPI, facecolor="white")
        return [file.getvalue()]
    graph, roles = view.graph, view.roles()
    table, description = _vertex_table(graph, roles), f"{view.sentence}\n{view.code}".strip()
    if kind == "graphml":
        return graphml_chunks(graph, table, description, strict)
    captions = names_of(graph, np.arange(graph.n))
    return gexf_chunks(graph, table, description, captions, _colours(roles))


def _vertex_table(graph: Graph, roles: pd.DataFrame) -> pd.DataFrame:
    """The roles and core numbers, then the user's columns, renamed if their name is taken.

    A graph by itself has no roles, and is saved as it is.
    """
    ours = roles.assign(core_number=core_array(graph)) if "role" in roles else roles
    theirs = graph.table.reset_index(drop=True)
    taken = {name: f"{name} (original)" for name in theirs if str(name).casefold() in ours}
    return pd.concat([ours, theirs.rename(columns=taken)], axis=1)


def _colours(roles: pd.DataFrame) -> list[str]:
    colours = [VERTEX_STYLES[role].colour for role in roles.get("role", ["member"] * len(roles))]
    if "community" in roles:
        for vertex, number in roles["community"][roles["role"] == "member"].items():
            colours[vertex] = series_colour(number - 1)
    return colours

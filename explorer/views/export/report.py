"""One HTML page for someone who was not there: the finding, the people, the picture, the model."""

import base64
import datetime
from collections.abc import Mapping
from importlib.resources import files
from numbers import Integral, Real
from typing import Any

import jinja2
import numpy as np
import pandas as pd

import explorer
from explorer.graph.vertex_names import full_names_of
from explorer.io.writers.cells import cell_text
from explorer.io.writers.spreadsheet import csv_bytes
from explorer.views.charts import Drawing, chart_row, png_of, title_of
from explorer.views.columns import column_called, likeliest_group, named_table
from explorer.views.figures import FigureOptions
from explorer.views.network import embedded
from explorer.views.picture import picture_of
from explorer.views.registry import ABOUT_THE_METHOD, View
from explorer.words import counted

MOST_ROWS = 1_000
"""Rows on the page at a time. Its search and its CSV have them all."""

_MOST_HIGHLIGHTS = 60
_MOST_PRINTED_ROWS = 200
_LONGEST_VALUE = 300
_CAPTIONS = {"optimal": "proved optimal"}


def report_bytes(view: View, options: FigureOptions) -> bytes:
    graph, scene, table = view.graph, options.scene(view), _table(view, options)
    charts = {name: _image(draw) for name, draw in options.charts(view).items()}
    highlights, today = view.highlights(), datetime.date.today()
    rows = [list(map(_cell, row)) for row in table.itertuples(index=False, name=None)]
    vertices = graph.table.index.get_indexer(table["vertex"].unique()) if "vertex" in table else []
    undrawn = np.setdiff1d(vertices, [] if scene.dots is None else scene.dots.ids)
    source = (files("explorer.views.export") / "report.html").read_text(encoding="utf-8")
    template = jinja2.Template(source, autoescape=True, undefined=jinja2.StrictUndefined)
    page = template.render(
        view=view,
        title=options.title or view.title,
        version=explorer.__version__,
        about=[
            graph.naming.data,
            f"{graph.naming.count(graph.n)}, {counted(graph.m, 'tie')}",
            f"{today.day} {today:%B %Y}",
        ],
        limits=" ".join(filter(None, [view.caveat(), view.limits])),
        highlights=highlights[:_MOST_HIGHLIGHTS],
        more_highlights=max(len(highlights) - _MOST_HIGHLIGHTS, 0),
        network=embedded(scene, "min(600px, 75vh, 100vw)"),
        picture=_inlined(png_of(picture_of(scene, size=(7.5, 5))), "image/png"),
        charts=[image for name, image in charts.items() if name not in ABOUT_THE_METHOD],
        method_charts=[image for name, image in charts.items() if name in ABOUT_THE_METHOD],
        facts={heading: _worded(values) for heading, values in view.facts.items()},
        columns=["id" if name == "vertex" else str(name).replace("_", " ") for name in table],
        rows=rows,
        most_rows=MOST_ROWS,
        most_printed=_MOST_PRINTED_ROWS,
        names=full_names_of(graph, undrawn),
        csv=_inlined(csv_bytes(table), "text/csv"),
    )
    return page.encode("utf-8", "replace")


def _table(view: View, options: FigureOptions) -> pd.DataFrame:
    """The answer with each vertex's name and group, which a reader cannot look up."""
    graph, table = view.graph, view.table()
    if "vertex" not in table:
        return table
    table, group = named_table(graph, table), options.colour_by
    group = likeliest_group(graph) if group is None else column_called(graph, group, "colour_by")
    if group is not None and group not in table:
        table = table.join(graph.table[group], on="vertex")
    return table


def _image(draw: Drawing) -> dict[str, str]:
    figure = chart_row(draw)
    return {"source": _inlined(png_of(figure), "image/png"), "title": title_of(figure)}


def _inlined(content: bytes, media_type: str) -> str:
    return f"data:{media_type};base64,{base64.b64encode(content).decode()}"


def _cell(value: Any) -> str:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if pd.isna(value) is True:
        return ""
    is_fraction = isinstance(value, Real) and not isinstance(value, Integral)
    return f"{value:.10g}" if is_fraction else cell_text(value)


def _worded(values: Mapping[str, Any]) -> list[tuple[str, str]]:
    """Long values are cut here. The line of Python has them whole."""
    texts = ((name, _cell(value)) for name, value in values.items() if value is not None)
    return [
        (
            _CAPTIONS.get(name, name.replace("_", " ")),
            text[:_LONGEST_VALUE] + "…" * (len(text) > _LONGEST_VALUE),
        )
        for name, text in texts
    ]

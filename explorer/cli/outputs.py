"""Where the answer of ``cohesion-explorer run`` goes: to files by suffix, or standard output."""

import argparse
import codecs
import io
import os
import sys
from dataclasses import replace
from typing import Any

import pandas as pd

from explorer.analysis.budget.result import TRY_SEARCH
from explorer.analysis.question import Question
from explorer.analysis.result import Result
from explorer.cli.flags import Flags, flag_of, with_flags
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.writers.atomic import writable_target, write_atomically
from explorer.io.writers.spreadsheet import csv_bytes
from explorer.presentable import Presentable
from explorer.views.export import IMAGES, SUITED_KINDS, content_of, kind_of
from explorer.views.figures import FigureOptions
from explorer.views.overview.history import backtest_chart
from explorer.views.overview.view import rule_of, rule_view
from explorer.views.registry import View, view_of
from explorer.views.sweep import plot_sweep
from explorer.words import counted

_BY_A_RULE = ("k_core", "k_truss", "vertex_scores")


class Outputs:
    """``--out`` and the flags of `Presentable.export`, as a group of a parser."""

    def __init__(self, group: Any) -> None:
        group.add_argument(
            "-o",
            "--out",
            action="append",
            default=[],
            metavar="PATH",
            help="A file to write: .csv for the table, .graphml or .gexf for the graph, .png, .svg "
            "or .pdf for the charts, or .html for a report. Repeat it for several.",
        )
        self._export = Flags(Presentable.export, group, skip=["path"])

    def check(self, options: argparse.Namespace) -> None:
        """Find now what would otherwise fail only after a long search."""
        kinds = {kind_of(path) for path in options.out}
        sources = [getattr(options, name, "") for name in ("file", "nodes")]
        for path in options.out:
            if writable_target(path).exists() and any(_is_same(path, each) for each in sources):
                raise InputError(f"--out {path} would replace an input. Choose another name.")
        for name in self._export.given(options):
            if kinds.isdisjoint(SUITED_KINDS[name]):
                suffixes = ", ".join(f".{kind}" for kind in SUITED_KINDS[name])
                raise InputError(f"{flag_of(name)} is for an --out that ends in {suffixes}.")

    def write(
        self, answer: Any, graph: Graph, question: Question, options: argparse.Namespace
    ) -> None:
        """Write each file and print the finding, or with no file, print the table."""
        given = self._export.values(options)
        for path in options.out:
            kind = kind_of(path)
            suited = {name: value for name, value in given.items() if kind in SUITED_KINDS[name]}
            if kind == "html" and question.function in _BY_A_RULE and not _is_swept(answer):
                view = _overview(answer, graph, question)
                write_atomically(path, content_of(view, kind, FigureOptions(**suited)))
            elif isinstance(answer, Presentable):
                answer.export(path, **suited)
            else:
                _export_table(answer, graph, question, path, suited)
        if not options.out:
            sys.stdout.buffer.write(csv_bytes(_table(answer)).removeprefix(codecs.BOM_UTF8))
            sys.stdout.flush()
        print(_finding(answer), file=sys.stdout if options.out else sys.stderr)


def _is_same(path: str, source: str) -> bool:
    path, source = os.path.expanduser(path), os.path.expanduser(source)
    return os.path.exists(source) and os.path.samefile(path, source)


def _table(answer: Any) -> pd.DataFrame:
    if isinstance(answer, Presentable):
        return view_of(answer).table()
    frame = pd.DataFrame(answer)
    if isinstance(frame.index, pd.RangeIndex) and frame.index.name is None:
        return frame
    return frame.reset_index(names=frame.index.name or "vertex", allow_duplicates=True)


def _is_swept(answer: Any) -> bool:
    return isinstance(answer, pd.DataFrame) and "swept" in answer.attrs


def _overview(answer: Any, graph: Graph, question: Question) -> View:
    """What Overview reports: who stays, out of the whole network."""
    view = rule_view(rule_of(graph, question.without("value")))
    view = replace(view, code=question.to_python())
    return view if isinstance(answer, Graph) else replace(view, table=lambda: _table(answer))


def _export_table(
    answer: Any, graph: Graph, question: Question, path: str, options: dict[str, Any]
) -> None:
    """A table by vertex can also go into a file of the graph, as the vertices' columns."""
    frame, kind = pd.DataFrame(answer), kind_of(path)
    if kind == "csv":
        write_atomically(path, [csv_bytes(_table(answer))])
    elif _is_swept(answer) or question.function == "backtest":
        what, chart = ("sweep", plot_sweep) if _is_swept(answer) else ("backtest", backtest_chart)
        if kind not in IMAGES or options:
            raise InputError(f"A {what} is written as .csv, .png, .svg or .pdf, with no options.")
        chart(answer).savefig(image := io.BytesIO(), format=kind, dpi=200)
        write_atomically(path, [image.getvalue()])
    elif frame.index.name is not None and frame.index.equals(graph.table.index):
        own = graph.table.drop(columns=frame.columns, errors="ignore")
        graph.replace(table=pd.concat([frame, own], axis=1)).export(path, **options)
    else:
        raise InputError(f"This answer is a table. Write it as .csv, not .{kind}.")


def _finding(answer: Any) -> str:
    if isinstance(answer, Graph):
        size = f"{counted(answer.n, 'vertex', 'vertices')} and {counted(answer.m, 'edge')}"
        return " ".join([f"It has {size}.", *(answer.notes[-1:] if answer.n == 0 else ())])
    if isinstance(answer, Result):
        return answer.summary.replace(TRY_SEARCH, with_flags(TRY_SEARCH))
    return answer.attrs.get("summary") or f"The table has {counted(len(answer), 'row')}."

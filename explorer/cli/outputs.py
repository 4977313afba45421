"""Where the answer of ``cohesion-explorer run`` goes: to files by suffix, or standard output."""

import argparse
import codecs
import io
import os
import sys
from typing import Any

import pandas as pd

from explorer.analysis.result import Result
from explorer.cli.flags import Flags, flag_of
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io.writers.atomic import writable_target, write_atomically
from explorer.io.writers.spreadsheet import csv_bytes
from explorer.presentable import Presentable
from explorer.views.export import IMAGES, SUITED_KINDS, kind_of
from explorer.views.registry import view_of
from explorer.views.sweep import plot_sweep
from explorer.words import counted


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

    def write(self, answer: Any, graph: Graph, options: argparse.Namespace) -> None:
        """Write each file and print the finding, or with no file, print the table."""
        given = self._export.values(options)
        for path in options.out:
            kind = kind_of(path)
            suited = {name: value for name, value in given.items() if kind in SUITED_KINDS[name]}
            if isinstance(answer, Presentable):
                answer.export(path, **suited)
            else:
                _export_table(answer, graph, path, suited)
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


def _export_table(answer: Any, graph: Graph, path: str, options: dict[str, Any]) -> None:
    """A table by vertex can also go into a file of the graph, as the vertices' columns."""
    frame, kind = pd.DataFrame(answer), kind_of(path)
    if kind == "csv":
        write_atomically(path, [csv_bytes(_table(answer))])
    elif "swept" in answer.attrs:
        if kind not in IMAGES or options:
            raise InputError("A sweep is written as .csv, .png, .svg or .pdf, with no options.")
        plot_sweep(answer).savefig(image := io.BytesIO(), format=kind, dpi=200)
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
        return answer.summary
    return answer.attrs.get("summary") or f"The table has {counted(len(answer), 'row')}."

"""``cohesion-explorer run``: one analysis, or a saved study's, from files to files."""

import argparse
import os
import sys
import textwrap
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import pandas as pd
from tqdm import tqdm

import explorer
from explorer.analysis.arguments import Where
from explorer.analysis.question import Question, steps_from_json
from explorer.analysis.result import Result
from explorer.analysis.sweep import sweep
from explorer.cli.flags import Flags, first_sentence, flag_of, literal, with_flags
from explorer.cli.outputs import Outputs
from explorer.cli.parser import COMMAND, Parser
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.io import datasets
from explorer.io.read import read_graph
from explorer.io.study import SUFFIX, Study, is_study, read_study
from explorer.words import listed

_RUN = f"{COMMAND} run"
_INTERRUPTED = 130
_EXAMPLES = f"""\
examples:
  {_RUN} anchored-core campus -k 8 -b 5 --out picks.csv --out report.html
  {_RUN} collapsed-core log.csv --nodes staff.csv --min-weight 2 -k 3 -b 2
  {_RUN} kr-cores campus -k 5 -r 10 --sim haversine lat lon --out groups.gexf
  {_RUN} anchored-core campus -k 6,8,10 -b 5 --method greedy,hubs --out sweep.csv
  {_RUN} study{SUFFIX} --tab Anchors --out picks.csv

Numbers or methods joined by commas are swept. Without --out, the table goes to standard output."""


def run(words: list[str]) -> int:
    """Do what the words after ``run`` ask, and return the exit status."""
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", UserWarning)
        try:
            was_interrupted = _run(words)
        except InputError as error:
            raise InputError(with_flags(str(error))) from error
    # Only now, so that a mistake still gets one line.
    for message in dict.fromkeys(str(warning.message) for warning in caught):
        print(f"{COMMAND}: warning: {with_flags(message)}", file=sys.stderr)
    return _INTERRUPTED if was_interrupted else 0


def _run(words: list[str]) -> bool:
    """Whether Ctrl-C cut the answer short. It is written all the same."""
    study = read_study(words[0]) if words and is_study(words[0]) else None
    question = _saved_question(study, words) if study else _named_question(words)
    parser = Parser(
        f"{_RUN} {words[0]}",
        usage=f"%(prog)s {'[--tab TAB]' if study else 'FILE'} [options]",
        description=first_sentence(question.callable),
        epilog=_EXAMPLES,
        allow_abbrev=False,
    )
    if study:
        parser.add_argument("--tab", help="whose question to ask (default: the one on screen)")
    else:
        parser.add_argument(
            "file", metavar="FILE", help="a network, a saved study or the name of a data set"
        )
    parser.add_argument(
        "--verbose", action="store_true", help="also tell the reader's guesses and the Python call"
    )
    group = parser.add_argument_group
    analysis = Flags(question.callable, group("the analysis"), are_optional=study is not None)
    outputs = Outputs(group("writing the answer"))
    reader = Flags(read_graph, group("reading FILE"))
    ties = _TieFlags(group("what counts as a tie"))
    options = parser.parse_args(words[1:])
    outputs.check(options)

    if study is None and is_study(options.file):
        study = read_study(options.file)
        question = question.after(steps_from_json(study.settings.get("ties")))
    whole = _network(study, options, reader)
    steps = ties.steps(options, whole, question.steps)
    graph = whole
    for step in steps:
        graph = step.ask(graph)
    axes = analysis.axes(options)
    question = question.replace(**analysis.values(options, graph) | axes).after(())
    if options.verbose:
        print(*graph.notes, sep="\n", file=sys.stderr)
        if not axes:
            print(question.after(steps).to_python(), file=sys.stderr)

    with _progress_bar() as progress:
        if axes:
            answer = _swept(question, graph, progress)
        else:
            answer = question.ask(graph, progress=progress)
    outputs.write(answer, graph, question.after(steps), options)
    if axes:
        return "cancelled" in set(answer["status"])
    return isinstance(answer, Result) and answer.status == "cancelled"


def _is_analysis(name: str) -> bool:
    try:
        return name in dir(explorer) and name.islower() and callable(Question(name).callable)
    except InputError:
        return False


def _analyses() -> dict[str, Callable[..., Any]]:
    names = filter(_is_analysis, dir(explorer))
    return {name.replace("_", "-"): Question(name).callable for name in names}


def _named_question(words: list[str]) -> Question:
    question = Question(words[0].replace("-", "_") if words else "")
    if _is_analysis(question.function):
        return question
    analyses = _analyses()
    lines = "\n".join(
        textwrap.fill(
            first_sentence(f), 80, initial_indent=f"  {name:18}", subsequent_indent=" " * 20
        )
        for name, f in analyses.items()
    )
    parser = Parser(
        _RUN,
        usage=f"%(prog)s ANALYSIS FILE [options]\n       %(prog)s STUDY{SUFFIX} [options]",
        description="Run one analysis, or that of a saved study, and write its answer to files.\n"
        f"'{_RUN} ANALYSIS --help' lists the options.\n\nanalyses:\n{lines}",
        epilog=_EXAMPLES,
    )
    parser.parse_known_args(words)
    raise InputError(f"Begin with a {SUFFIX} file or an analysis: {', '.join(analyses)}.")


def _saved_question(study: Study, words: list[str]) -> Question:
    parser = Parser(_RUN, add_help=False, allow_abbrev=False)
    parser.add_argument("--tab", default=str(study.settings.get("tab")))
    tab = parser.parse_known_args(words[1:])[0].tab
    for name, question in study.questions.items():
        if name.lower() == tab.lower().replace("-", " "):
            return Question.from_json(question)
    raise InputError(
        f"The study has no question in the tab {tab!r:.60}. "
        f"Choose with --tab from {listed(study.questions) or 'those of another study'}."
    )


def _network(study: Study | None, options: argparse.Namespace, reader: Flags) -> Graph:
    is_named = (
        study is None
        and not os.path.isfile(options.file)
        and options.file in (*datasets.BUNDLED, *datasets.DOWNLOADS)
    )
    if study is None and not is_named:
        return read_graph(options.file, **reader.values(options))
    if given := reader.given(options):
        what = "A saved study" if study else "A data set"
        raise InputError(f"{what} is read in one way. Leave out {', '.join(map(flag_of, given))}.")
    return study.graph if study else datasets.load(options.file)


class _TieFlags:
    """The flags that choose the ties and the vertices, as steps before the question."""

    def __init__(self, group: Any) -> None:
        self._filter = Flags(Graph.filter, group)
        group.add_argument(
            "--where",
            nargs="+",
            metavar=("COLUMN", "VALUE"),
            help="Keep only the vertices that have one of these values in this column.",
        )
        group.add_argument(
            "--project",
            metavar="SIDE",
            help="Of a two-mode network, keep this side, and tie those who share a neighbour. "
            "--min-weight and --top then count the shared neighbours.",
        )

    def steps(
        self, options: argparse.Namespace, graph: Graph, saved: tuple[Question, ...]
    ) -> tuple[Question, ...]:
        """Any of the flags replaces a study's ``saved`` filter, and so can also loosen it."""
        first = self._filter.values(options, graph)
        if not (first or options.where or options.project):
            return saved
        projections = [step for step in saved if step.function == "project"]
        if options.project:
            projections = [Question("project", side=options.project)]
        by_weight = ("min_weight", "top") if projections else ()
        last = {name: first.pop(name) for name in by_weight if name in first}
        if options.where:
            if "vertices" in first:
                raise InputError("--where and --vertices both choose the vertices. Give one.")
            first["vertices"] = _where(graph, *options.where)
        steps = [Question("filter", **first), *projections, Question("filter", **last)]
        return tuple(step for step in steps if step.arguments)


def _where(graph: Graph, column: str, *words: str) -> Where:
    if column not in graph.table:
        raise InputError(
            f"--where: the vertex table has no column {column!r:.60}. "
            f"It has {listed(graph.table.columns) or 'none; name a table with --nodes'}."
        )
    texts = {
        str(cell): cell for cell in graph.table[column].dropna() if pd.api.types.is_scalar(cell)
    }
    values = [texts.get(word, literal(word)) for word in words]
    if not words or not set(values) <= set(texts.values()):
        raise InputError(
            f"--where needs values of {column!r}, which holds {listed(sorted(texts))}."
        )
    return Where(column, tuple(values))


def _swept(question: Question, graph: Graph, progress: Any) -> pd.DataFrame:
    table = sweep(question.callable, graph, progress=progress or False, **question.arguments)
    errors = table["error"][table["status"] == "error"]
    if len(errors) == len(table):
        raise InputError(errors.iloc[0])
    if len(errors):
        warnings.warn(f"{len(errors)} of the settings failed: {errors.iloc[0]}", stacklevel=1)
    return table


@contextmanager
def _progress_bar() -> Iterator[Callable[[Any], None] | None]:
    """A function for ``progress=``, or None if standard error is no terminal."""
    if not sys.stderr.isatty():
        yield None
        return
    # Some terminals give their size as 0, and tqdm would then draw nothing.
    size = os.get_terminal_size(sys.stderr.fileno())
    shape = {"ncols": (size.columns or 80) - 1, "nrows": size.lines or 24}
    with tqdm(total=1, leave=False, bar_format="{elapsed}  {desc}", desc="Working", **shape) as bar:

        def show(report: Any) -> None:
            share = "" if report.fraction is None else "{percentage:3.0f}%|{bar:20}| "
            bar.bar_format = share + "{elapsed}  {desc}"
            bar.n = min(report.fraction or 0, 1)
            bar.set_description_str(report.message)

        yield show

"""The ``cohesion-explorer`` command."""

import argparse
import io
import os
import sys
from collections.abc import Sequence
from importlib import metadata
from pathlib import Path

from explorer import __version__
from explorer.cli.imports import skip_import
from explorer.cli.kernel import Request
from explorer.cli.lab import copy_notebooks, open_lab
from explorer.cli.launch import serve_app
from explorer.cli.parser import COMMAND, Parser
from explorer.errors import InputError

_NOTEBOOK_FOLDER = "cohesion-notebooks"
_OTHER_COMMANDS = f"""\
other commands, each with its own --help:
  {COMMAND} lab [FOLDER]        open the notebooks in JupyterLab
  {COMMAND} run ANALYSIS FILE   write an answer to files, with no browser
  {COMMAND} compile             compile the algorithms ahead of their use"""


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status: 2 for a mistake, and 130 after Ctrl-C."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")  # On Windows a pipe cannot encode every name.
    words = list(sys.argv[1:] if argv is None else argv)
    # jsonschema imports this to check IRIs, which Jupyter has none of. It takes two seconds.
    skip_import("rfc3987_syntax")
    try:
        if words[:1] == ["run"]:
            from explorer.cli.batch import run

            return run(words[1:])
        if words[:1] == ["lab"]:
            _lab(_lab_parser().parse_args(words[1:]))
        elif words[:1] == ["compile"]:
            _compile(words[1:])
        else:
            _app(_app_parser().parse_args(words))
    except InputError as error:
        print(f"{COMMAND}: {' '.join(str(error).splitlines())}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:  # The reader, such as head, has had enough.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
    return 0


def _app(options: argparse.Namespace) -> None:
    if options.file is None and (options.nodes or options.directed):
        raise InputError("--nodes and --directed describe a FILE of edges. Name that file too.")
    for path in filter(None, (options.file, options.nodes)):
        _check_file(Path(path))
    if problem := _widgets_problem():
        raise InputError(problem)
    request = Request(options.file, options.nodes, options.directed, str(Path.cwd()))
    serve_app(request, options.port, not options.no_browser)


def _lab(options: argparse.Namespace) -> None:
    folder = Path(options.folder).expanduser().resolve()
    copied, kept = copy_notebooks(folder)
    print(f"Notebooks in {folder}: {len(copied)} copied, {len(kept)} already there.", flush=True)
    if problem := _widgets_problem():
        print(f"{COMMAND}: warning: {problem}", file=sys.stderr)
    open_lab(folder, options.port, not options.no_browser)


def _compile(words: list[str]) -> None:
    from explorer.cli.compile import compile_all

    description = "Compile every algorithm now, on all cores, so that no later use waits for it."
    Parser(f"{COMMAND} compile", description=description).parse_args(words)
    compile_all()


def _widgets_problem() -> str:
    """We leave an installed ipywidgets 7 in place for Colab's sake, but our servers need 8."""
    if not (version := metadata.version("ipywidgets")).startswith("7."):
        return ""
    return (
        f"The app's page needs ipywidgets 8, and this Python has {version}. "
        'Run: pip install "ipywidgets>=8.1,<9"'
    )


def _check_file(path: Path) -> None:
    try:
        if path.expanduser().is_dir():
            raise InputError(f"{path} is a folder. Name a file in it.")
        path.expanduser().open("rb").close()
    except OSError as error:
        raise InputError(f"Cannot open {path}: {error.strerror}. Check the path.") from None


def _app_parser() -> Parser:
    parser = Parser(
        COMMAND,
        description="Open the app in a browser, on this computer only.",
        epilog=_OTHER_COMMANDS,
    )
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    parser.add_argument(
        "file", nargs="?", metavar="FILE", help="a network or a saved study (default: an example)"
    )
    parser.add_argument("--nodes", metavar="FILE", help="a table of the vertices' attributes")
    parser.add_argument("--directed", action="store_true", help="keep the direction of the edges")
    return _with_server_options(parser)


def _lab_parser() -> Parser:
    parser = Parser(
        f"{COMMAND} lab",
        description="Copy the notebooks to a folder, never overwriting, and open JupyterLab there.",
    )
    parser.add_argument(
        "folder", nargs="?", metavar="FOLDER", default=_NOTEBOOK_FOLDER, help="default: %(default)s"
    )
    return _with_server_options(parser)


def _with_server_options(parser: Parser) -> Parser:
    parser.add_argument("--port", type=_port, help="default: the usual one, or any that is free")
    parser.add_argument("--no-browser", action="store_true", help="only print the address")
    return parser


def _port(text: str) -> int:
    if not text.isdecimal() or len(text) > 5 or int(text) > 65_535:
        raise argparse.ArgumentTypeError(f"use a number from 0 to 65535, not {text!r}")
    return int(text)

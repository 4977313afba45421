"""The command's name, and a parser whose complaints are one line long."""

import argparse
from typing import Any, NoReturn

from explorer.errors import InputError

COMMAND = "cohesion-explorer"


class Parser(argparse.ArgumentParser):
    """Raises `InputError` in place of printing the usage. The epilog keeps its own lines."""

    def __init__(self, prog: str, **options: Any) -> None:
        super().__init__(prog, formatter_class=argparse.RawDescriptionHelpFormatter, **options)

    def error(self, message: str) -> NoReturn:
        raise InputError(f"{message}. See {self.prog} --help.")

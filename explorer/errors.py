"""The one error that users are meant to see, and the notes that are also warnings."""

import warnings
from collections.abc import Iterable

WARNING = "Warning: "
"""Begins a note of a graph that the user should not miss."""


class InputError(ValueError):
    """A bad argument or file. The message names the cause and the fix.

    Parameters
    ----------
    message : str
        The cause, and any advice that holds wherever the error is read.
    in_python : str, optional
        Advice that names arguments. It ends the text of the exception, and the app leaves it out.
    in_app : str, optional
        Advice that names the app's controls. Only the app shows it.

    Examples
    --------
    >>> error = InputError("Ada has no cost.", in_python="Exclude her.", in_app="Choose a column.")
    >>> str(error), error.for_app
    ('Ada has no cost. Exclude her.', 'Ada has no cost. Choose a column.')
    """

    def __init__(self, *message: object, in_python: str = "", in_app: str = "") -> None:
        super().__init__(*message)
        self.for_app = f"{self} {in_app}".strip()
        if in_python:
            self.args = (f"{self} {in_python}",)


def warn_of(notes: Iterable[str]) -> None:
    """Issue the notes that are warnings, on behalf of whoever called the calling function."""
    for note in notes:
        if note.startswith(WARNING):
            warnings.warn(note.removeprefix(WARNING), stacklevel=3)

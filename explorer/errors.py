"""The one error that users are meant to see, and the notes that are also warnings."""

import warnings
from collections.abc import Iterable

WARNING = "Warning: "
"""Begins a note of a graph that the user should not miss."""


class InputError(ValueError):
    """A bad argument or file. The message names the cause and the fix."""


def warn_of(notes: Iterable[str]) -> None:
    """Issue the notes that are warnings, on behalf of whoever called the calling function."""
    for note in notes:
        if note.startswith(WARNING):
            warnings.warn(note.removeprefix(WARNING), stacklevel=3)

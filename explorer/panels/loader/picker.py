"""Choosing one file: by upload, by dropping it, or by its path."""

import io
from collections.abc import Callable
from pathlib import PurePath
from typing import Any, NamedTuple

import anywidget
import traitlets

from explorer.panels.widgets.theme import web_file

MOST_UPLOAD_BYTES = 10_000_000
"""The server closes the notebook's connection at a message of 10 MiB."""


class Choice(NamedTuple):
    path: str
    """As typed; or, for an upload, only the file's name."""
    upload: bytes | None = None

    @property
    def name(self) -> str:
        return PurePath(self.path).name

    def source(self) -> str | io.BytesIO:
        if self.upload is None:
            return self.path
        file = io.BytesIO(self.upload)
        file.name = self.path
        return file


class FilePicker(anywidget.AnyWidget):
    """Chooses one file. An upload comes as a message, so it is never saved with the notebook."""

    _esm = web_file("file_picker.js")
    _css = web_file("loader.css")

    subject: Any = traitlets.Unicode().tag(sync=True)
    uploaded: Any = traitlets.Unicode().tag(sync=True)
    path: Any = traitlets.Unicode().tag(sync=True)
    most_bytes: Any = traitlets.Int(MOST_UPLOAD_BYTES).tag(sync=True)

    def __init__(self, subject: str, on_choice: Callable[[], object]) -> None:
        super().__init__(subject=subject)
        self.choice: Choice | None = None
        self._on_choice = on_choice
        self.on_msg(self._receive)

    def choose(self, choice: Choice | None) -> None:
        self.choice = choice
        with self.hold_sync():
            self.uploaded = choice.path if choice and choice.upload is not None else ""
            self.path = choice.path if choice and choice.upload is None else ""
        self._on_choice()

    def _receive(self, _widget: Any, message: dict[str, Any], buffers: Any) -> None:
        if "upload" in message:
            self.choose(Choice(message["upload"], bytes(buffers[0]) if buffers else b""))
        else:
            # "Copy as path" in Windows adds the quotes.
            path = message["path"].strip().strip('"')
            self.choose(Choice(path) if path else None)

"""The progress bar and Cancel button of background work."""

import time
from collections.abc import Callable
from typing import Any

import ipywidgets as widgets

from explorer.panels.framework.compiling import compiler_watch
from explorer.panels.widgets import controls

COMPILING = "Compiling for this computer. This happens only the first time."
_SECONDS_BETWEEN_REPORTS = 0.15


class Status(widgets.HBox):
    """Hidden until `start`. The stylesheet holds it back a moment, so quick work shows none."""

    def __init__(self, on_cancel: Callable[[], object]) -> None:
        self._words = widgets.HTML()
        self._button = controls.button("Cancel", on_cancel)
        super().__init__([self._words, self._button], _dom_classes=("ce-status",))
        self._last_report = 0.0
        self.message = ""
        self.stop()
        compiler_watch.add(self)

    def start(self, message: str = "Working…") -> None:
        self._write(message, None)
        controls.set_visible(self, True)

    def report(self, progress: Any) -> None:
        """A ``progress=`` function."""
        now = time.monotonic()
        if self.message and now - self._last_report >= _SECONDS_BETWEEN_REPORTS:
            self._last_report = now
            self._write(progress.message or "Working…", progress.fraction)

    def compiling(self) -> None:
        if self.message:
            self._write(COMPILING, None)

    def stop(self) -> None:
        self.message = ""
        controls.set_visible(self, False)

    def _write(self, message: str, fraction: float | None) -> None:
        self.message = message
        if fraction is None:
            bar = '><div class="ce-endless"></div>'
        else:
            bar = f' aria-valuenow="{fraction * 100:.0f}"><div style="width:{fraction:.0%}"></div>'
        self._words.value = (
            f'{controls.as_html(message)}<div class="ce-bar" role="progressbar"{bar}</div>'
        )

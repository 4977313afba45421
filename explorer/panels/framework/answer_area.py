"""The widgets that show a tab's answer."""

from __future__ import annotations

from collections.abc import Callable
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import pandas as pd

from explorer.panels.framework.scheduler import Shown
from explorer.panels.widgets import controls
from explorer.panels.widgets.gallery import Gallery, image_of
from explorer.panels.widgets.graph_view import GraphView
from explorer.panels.widgets.status import Status
from explorer.panels.widgets.table import Table

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class AnswerArea:
    """A `Scheduler`'s screen. ``box`` holds the widgets, and takes the classes that dim them."""

    def __init__(self, box: Any, table: Table, on_cancel: Callable[[], object]) -> None:
        self._box = box
        self._images: WeakKeyDictionary[Figure, str] = WeakKeyDictionary()
        self.listeners: list[Callable[[], object]] = []
        self.figures: list[Figure] = []
        self.sentence = controls.Text("", "ce-sentence")
        self.error = controls.Text("", "ce-error")
        self.notice = controls.Text("", "ce-warning")
        self.code = controls.Text("", "ce-code")
        self.status = Status(on_cancel)
        self.view = GraphView()
        self.gallery = Gallery()
        self.live = Gallery().add_class("ce-live")
        self.table = table

    def clear(self, sentence: str) -> None:
        """Empty all but the picture, and grey the controls until there is an answer or an error."""
        self.figures, self.sentence.text = [], sentence
        self.error.text = self.notice.text = self.code.text = ""
        self.gallery.show([])
        self.table.show(None)
        self._stop()
        self._box.add_class("ce-unready")
        self._tell()

    def show_busy(self) -> None:
        self.status.start()
        self._box.add_class("ce-stale")
        self.live.show([])

    def show_progress(self, report: Any) -> None:
        self.status.report(report)

    def show_picture(self, shown: Shown, is_news: bool) -> None:
        self.view.show(shown.scene)
        self.sentence.text, self.code.text = shown.sentence, shown.code
        if is_news:
            self.error.text = ""
            if shown.is_final:
                self._stop()
        self._tell()

    def show_table(self, frame: pd.DataFrame | None) -> None:
        self.table.show(frame)

    def render(self, figure: Figure) -> None:
        """The slow step, outside the lock. A figure that was shown before is not drawn again."""
        if figure not in self._images:
            self._images[figure] = image_of(figure)

    def show_charts(self, figures: list[Figure], is_all: bool) -> None:
        """Each chart replaces the old one in its place, so that the page does not jump."""
        old = [] if is_all else self.gallery.images[len(figures) :]
        self.gallery.show([*(self._images[figure] for figure in figures), *old])
        if is_all:
            self.figures = figures
            self._box.remove_class("ce-stale")

    def show_live_chart(self, figure: Figure) -> None:
        self.live.show([self._images[figure]])

    def show_error(self, sentence: str) -> None:
        self.error.text = sentence
        self._stop()
        self._box.remove_class("ce-stale")
        self._box.remove_class("ce-unready")
        if not self.code.text:
            self.sentence.text = "There is nothing to show yet."

    def _stop(self) -> None:
        self.status.stop()
        self.live.show([])

    def _tell(self) -> None:
        for listener in self.listeners:
            listener()

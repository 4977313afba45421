"""Files dropped anywhere on the app. It is apart from the loader, which is imported on demand."""

from collections.abc import Callable

import anywidget

from explorer.panels.widgets.theme import web_file


class FileDrop(anywidget.AnyWidget):
    """Invisible. ``on_drop`` must show the loader, whose pickers then get the files in the page."""

    _esm = web_file("file_drop.js")
    _css = web_file("file_drop.css")

    def __init__(self, on_drop: Callable[[], object]) -> None:
        super().__init__()
        self.on_msg(lambda *_: on_drop())

"""A Save button. The file goes to the browser, and nothing is written on the server."""

from collections.abc import Callable
from typing import Any

import anywidget
import traitlets

from explorer.panels.framework.jobs import Job, Worker
from explorer.panels.widgets.theme import web_file


class SaveButton(anywidget.AnyWidget):
    """``make`` runs on a worker, and returns a file's name and content."""

    _esm = web_file("save_button.js")

    caption: Any = traitlets.Unicode("Save").tag(sync=True)
    hint: Any = traitlets.Unicode("Save the network and every tab's question as one file").tag(
        sync=True
    )

    def __init__(
        self,
        make: Callable[[], tuple[str, bytes]],
        on_error: Callable[[Exception], object],
        **words: str,
    ) -> None:
        super().__init__(**words)
        self._make = make
        self._worker = Worker(on_error)
        self.on_msg(self._receive)

    def _receive(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        """``ticket`` goes back with the reply, so that only the view that asked saves the file."""

        def answer(_job: Job) -> None:
            reply, buffers = {"ticket": message.get("ticket")}, []
            try:
                reply["name"], content = self._make()
                buffers.append(content)
            finally:
                self.send(reply, buffers)

        self._worker.submit(answer)

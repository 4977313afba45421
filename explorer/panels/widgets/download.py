"""A panel's Download button.

A file is made only when it is asked for, and goes to the page as one message. So nothing is
written on the server, which may be another machine, and no file stays in the notebook's state.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import anywidget
import traitlets

from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.framework.scheduler import Shown
from explorer.panels.widgets.theme import web_file
from explorer.views.columns import named_table
from explorer.views.registry import View, view_of

if TYPE_CHECKING:
    from explorer.panels.framework.base import Panel
    from explorer.panels.widgets.graph_view import GraphView

MOST_EDGES = 2_000_000
"""A larger graph is hundreds of megabytes of XML, which would block the page's connection."""


class Choice(NamedTuple):
    caption: str
    kind: str
    ending: str = ""
    """Tells apart the names of files of one kind."""


CHOICES = {
    "report": Choice("Interactive report", "html"),
    "table": Choice("Table", "csv"),
    "gexf": Choice("Graph for Gephi", "gexf"),
    "graphml": Choice("Graph with roles", "graphml"),
    "strict": Choice("The same, numbered ids", "graphml", "-strict"),
    "picture": Choice("Picture", "png"),
    "drawing": Choice("Picture", "svg"),
    "charts": Choice("Charts", "png", "-charts"),
    "figures": Choice("Charts", "pdf", "-charts"),
}


class Download(anywidget.AnyWidget):
    """``choices`` holds the key, caption and format of each file on offer."""

    _esm = web_file("download.js")
    _css = web_file("download.css")

    choices: Any = traitlets.List().tag(sync=True)

    def __init__(self, panel: Panel, picture: GraphView) -> None:
        super().__init__()
        self._panel, self._picture = panel, picture
        self._worker = Worker(lambda error: None)
        self.on_msg(self._receive)
        panel.on_show(self._offer)
        self._offer()

    def file(self, key: str, job: Job | None = None) -> tuple[str, bytes]:
        """The name and content of one of the `CHOICES`, for what is on screen now."""
        from explorer.views.export import content_of
        from explorer.views.figures import FigureOptions

        shown = self._panel.shown
        if shown is None or shown.result is None:
            raise InputError("There is nothing to download yet.")
        choice, graph = CHOICES[key], shown.graph
        if choice.kind in ("gexf", "graphml") and graph.m > MOST_EDGES:
            raise InputError(
                f"{graph.m:,} edges are too many to send through the page. Run this tab's line of "
                f'Python, and call .export("graph.{choice.kind}") on its result.'
            )
        options = FigureOptions(
            chart="picture" if key in ("picture", "drawing") else None,
            title=shown.sentence if key in ("picture", "drawing") else None,
            colour_by=self._picture.column("colour_by", graph),
            size_by=self._picture.column("size_by", graph),
        )
        view = _view_of(shown, job and job.cancel)
        scene = self._picture.with_drags(shown.scene, graph)
        view = replace(view, code=shown.code, scene=lambda: scene)
        content = content_of(view, choice.kind, options, strict=key == "strict")
        name = f"{_stem(self._panel.title, shown)}{choice.ending}.{choice.kind}"
        return name, b"".join(content)

    def close(self) -> None:
        if hasattr(self, "_worker"):
            self._worker.abandon()
        super().close()

    def _offer(self) -> None:
        shown = self._panel.shown
        offered = {} if shown is None or shown.result is None else CHOICES
        self.choices = [[key, choice.caption, choice.kind] for key, choice in offered.items()]

    def _receive(self, _widget: Any, message: dict[str, Any], _buffers: Any) -> None:
        """``ticket`` goes back with the reply, so that only the view that asked saves the file."""

        def answer(job: Job) -> None:
            reply, buffers = {"ticket": message.get("ticket")}, []
            try:
                reply["name"], content = self.file(message["key"], job)
                buffers.append(content)
            except Exception as error:
                reply["error"] = sentence_for(error)
            if not job.superseded:
                self.send(reply, buffers)

        self._worker.submit(answer)


def _view_of(shown: Shown, cancel: Any) -> View:
    """Overview's result is a bare subgraph, so its view is made from the question."""
    if not isinstance(shown.result, Graph):
        view = view_of(shown.result, cancel)
    else:
        from explorer.views.overview.view import rule_of, rule_view

        view = rule_view(rule_of(shown.graph, shown.question), cancel)
    return replace(view, table=lambda: named_table(view.graph, view.table()))


def _stem(title: str, shown: Shown) -> str:
    """Such as "anchors-k20-b5"."""
    settings = [
        f"{name}{value:g}"
        for name, value in shown.question.arguments.items()
        if len(name) == 1 and isinstance(value, int | float)
    ]
    return "-".join([*re.findall(r"\w+", title.lower()), *settings]) or "result"

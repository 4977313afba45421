"""A panel's Download button.

A file is made only when it is asked for, and goes to the page as one message. So nothing is
written on the server, which may be another machine, and no file stays in the notebook's state.
"""

from __future__ import annotations

import re
from dataclasses import replace
from typing import TYPE_CHECKING, Any, NamedTuple

import anywidget
import pandas as pd
import traitlets

from explorer.analysis.result import Result
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.panels.framework.jobs import Job, Worker, sentence_for
from explorer.panels.framework.scheduler import Shown
from explorer.panels.framework.tab import Tab
from explorer.panels.widgets.theme import web_file

if TYPE_CHECKING:
    from explorer.panels.framework.base import Panel
    from explorer.views.export.subject import Subject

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
    "members": Choice("Everyone in the answer", "csv", "-members"),
    "gexf": Choice("Graph for Gephi", "gexf"),
    "graphml": Choice("Graph with roles", "graphml"),
    "picture": Choice("Picture", "png"),
    "drawing": Choice("Picture", "svg"),
    "charts": Choice("Charts", "png", "-charts"),
}


class Download(anywidget.AnyWidget):
    """``choices`` holds the key, caption and format of each file on offer."""

    _esm = web_file("download.js")
    _css = web_file("download.css")

    choices: Any = traitlets.List().tag(sync=True)

    def __init__(self, panel: Panel) -> None:
        super().__init__()
        self._panel = panel
        self._worker = Worker(lambda error: None)
        self.on_msg(self._receive)
        panel.on_show(self._offer)
        self._offer()

    def file(self, key: str, job: Job | None = None) -> tuple[str, bytes]:
        """The name and content of one of the `CHOICES`, for what is on screen now."""
        from explorer.views.export import content_of

        shown = self._panel.shown
        if shown is None or shown.result is None:
            raise InputError("There is nothing to download yet.")
        choice, graph = CHOICES[key], shown.graph
        if choice.kind in ("gexf", "graphml") and graph.m > MOST_EDGES:
            raise InputError(
                f"{graph.m:,} edges are too many to send through the page. Run this tab's line of "
                f'Python, and call .export("graph.{choice.kind}") on its result.'
            )
        subject = _on_screen(self._panel, shown, graph, job or Job(lambda _: None))
        if key == "members":
            subject = replace(subject, table=shown.result.to_frame)
        content = content_of(subject, choice.kind, picture=key in ("picture", "drawing"))
        return f"{_stem(subject)}{choice.ending}.{choice.kind}", b"".join(content)

    def close(self) -> None:
        if hasattr(self, "_worker"):
            self._worker.abandon()
        super().close()

    def _offer(self) -> None:
        shown = self._panel.shown
        result = None if shown is None else shown.result
        applies = {
            "members": isinstance(result, Result),
            "charts": type(self._panel).charts_of is not Tab.charts_of,
        }
        self.choices = [
            [key, choice.caption, choice.kind]
            for key, choice in CHOICES.items()
            if result is not None and applies.get(key, True)
        ]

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


def _on_screen(panel: Panel, shown: Shown, graph: Graph, job: Job) -> Subject:
    from explorer.views.export.roles import roles_in_core
    from explorer.views.export.subject import Subject, subject_of

    def table() -> pd.DataFrame:
        frame = panel.table_of(shown)
        if frame is None:
            return shown.result.to_frame()
        return frame.reset_index(drop=frame.index.name is None)

    parts: dict[str, Any] = {
        "title": panel.title,
        "sentence": shown.sentence,
        "code": shown.code,
        "table": table,
        "scene": lambda: shown.scene,
        "charts": lambda: list(panel.charts_of(shown, job)),
    }
    if isinstance(shown.result, Result):
        return replace(subject_of(shown.result), **parts)
    core = shown.result
    return Subject(
        graph=graph,
        parameters=shown.question.arguments,
        figures={"vertices": core.n, "edges": core.m},
        stats={},
        roles=lambda: roles_in_core(graph, core),
        **parts,
    )


def _stem(subject: Subject) -> str:
    """Such as "anchors-k20-b5"."""
    settings = [
        f"{name}{value:g}"
        for name, value in subject.parameters.items()
        if len(name) == 1 and isinstance(value, int | float)
    ]
    return "-".join([*re.findall(r"\w+", subject.title.lower()), *settings]) or "result"

"""The top of the app: which network it shows, what counts as a tie, and the ways to another."""

from collections.abc import Callable
from typing import Any, NamedTuple

import ipywidgets as widgets

from explorer.analysis.question import Question
from explorer.errors import WARNING
from explorer.graph import Graph
from explorer.io import datasets
from explorer.io.datasets import DOWNLOADS
from explorer.io.datasets.bundled import BUNDLED
from explorer.io.study import Study, read_study
from explorer.panels.framework.jobs import Job, sentence_for
from explorer.panels.tie_filter.choice import Choice
from explorer.panels.tie_filter.control import TITLE, TieControl
from explorer.panels.tie_filter.offer import supports_a_choice
from explorer.panels.widgets import controls
from explorer.panels.widgets.file_drop import FileDrop
from explorer.panels.widgets.save_button import SaveButton
from explorer.panels.widgets.status import Status
from explorer.panels.widgets.theme import web_file
from explorer.words import counted

_OWN = ""
"""The chooser's value for the user's own network."""


class Source(NamedTuple):
    """Where a network comes from. ``code`` is the line of Python that makes it ``g``."""

    title: str
    code: str
    load: Callable[[Job], Graph | Study]
    dataset: str = _OWN


def dataset_source(name: str, download: bool = False) -> Source:
    def load(job: Job) -> Graph:
        return datasets.load(name, download, progress=job.progress, cancel=job.cancel)

    title = BUNDLED[name].title if name in BUNDLED else DOWNLOADS[name].title
    asked = "" if name in BUNDLED else ", download=True"
    return Source(title, f'g = ex.datasets.load("{name}"{asked})', load, name)


def own_source(graph: Graph, title: str = "Your network", code: str = "") -> Source:
    return Source(title, code, lambda job: graph)


def given_source(graph: Graph) -> Source:
    """A graph from Python. A bundled one is known by its first note, and keeps its title."""
    for name, entry in BUNDLED.items():
        if graph.notes[:1] == [entry.note]:
            return dataset_source(name)._replace(load=lambda job: graph)
    return own_source(graph)


class Header(widgets.VBox):
    """Calls ``on_source`` when the user asks for a network, and ``on_steps`` for a filter of it.

    It downloads nothing unasked.
    """

    def __init__(
        self,
        on_source: Callable[[Source], object],
        on_cancel: Callable[[], object],
        study_file: Callable[[], tuple[str, bytes]],
        on_steps: Callable[[tuple[Question, ...]], object],
    ) -> None:
        self._on_source = on_source
        self._own: Source | None = None
        self._current: Source | None = None
        self._filling = controls.Filling()
        self._offered = ""

        self.chooser = widgets.Dropdown(options=self._options(), value=None, description="Network")
        self.chooser.observe(self._on_choice, "value")
        self._opens = widgets.ToggleButton(description="Open a file…")
        self._opens.observe(lambda change: self._show_loader(change.new), "value")
        save = SaveButton(
            study_file, lambda error: setattr(self.error, "text", sentence_for(error))
        )
        self._size = controls.Text("", "ce-size")
        self._tells = widgets.ToggleButton(description="Notes", _dom_classes=["ce-notes"])
        self._notes = controls.Text("", "ce-drawer")
        self._notes_box = controls.column(self._notes)
        self._tells.observe(lambda c: controls.set_visible(self._notes_box, c.new), "value")

        self.ties = TieControl(on_steps)
        self.tie_button = widgets.ToggleButton(description=TITLE)
        self.tie_button.observe(lambda change: self._show_tie_control(change.new), "value")
        self._tie_box = controls.column(self.ties, classes=["ce-drawer"])
        self.filter_text = controls.Text()
        self._filter_box = controls.row(
            self.filter_text, controls.button("Reset", lambda: on_steps(()))
        ).add_class("ce-filtered")
        self._shown_steps: tuple[Question, ...] = ()

        self._offer_text = controls.Text()
        self._offer = controls.row(
            self._offer_text,
            controls.button("Download", self._download, primary=True),
            controls.button("Not now", self.restore),
        ).add_class("ce-drawer")
        self._loader_box = controls.column(classes=["ce-drawer"])
        self.status = Status(on_cancel)
        self.error = controls.Text("", "ce-error")
        self._warnings = controls.Text()
        self._warning_box = controls.row(
            self._warnings, controls.button("Dismiss", lambda: self._warn([]))
        ).add_class("ce-warning")
        drawers = [self._notes_box, self._offer, self._loader_box, self._tie_box, self._filter_box]
        for hidden in (*drawers, self._warning_box, self.tie_button):
            controls.set_visible(hidden, False)

        brand = widgets.HTML(f'<div class="ce-brand">{web_file("logo.svg")}Cohesion Explorer</div>')
        brand.add_class("ce-name")
        bar = widgets.HBox(
            [brand, self.chooser, self._opens, save, self.tie_button, self._size, self._tells],
            _dom_classes=["ce-header"],
        )
        parts = [bar, *drawers, self.status, self.error]
        drop = FileDrop(lambda: setattr(self._opens, "value", True))
        super().__init__([*parts, self._warning_box, drop], _dom_classes=["ce-top"])

    @property
    def source(self) -> Source | None:
        """That of the network that is shown."""
        return self._current

    @property
    def title(self) -> str:
        """That of the network that is shown."""
        return "" if self._current is None else self._current.title

    def show(self, source: Source, graph: Graph) -> None:
        if source.dataset == _OWN:
            # Kept in the chooser, so that a look at an example does not lose an upload.
            source = self._own = own_source(graph, source.title, source.code)
        self._current = source
        self.restore()
        self._opens.value = False
        kind = " · directed" * graph.directed + " · two-mode" * bool(graph.sides)
        vertices = counted(graph.n, "vertex", "vertices")
        self._size.text = f"{vertices} · {counted(graph.m, 'edge')}{kind}"
        if not self._shown_steps:
            self._warn_of(graph)
        notes = [f"• {note}" for note in graph.notes]
        self._tells.description = f"Notes ({len(notes)})" if notes else "Notes"
        if entry := BUNDLED.get(source.dataset):
            notes.append(f"• Source: {entry.source}. Terms: {entry.terms}.")
        if source.code:
            notes.append(f"• In Python: {source.code}")
        self._notes.text = "\n".join(notes) or "Nothing was dropped or guessed."

    def show_filter(self, whole: Graph | None, graph: Any, steps: tuple[Question, ...]) -> None:
        """``graph`` is what ``steps`` make of ``whole``."""
        self.ties.show(whole, steps)
        has_a_choice = whole is not None and supports_a_choice(whole)
        controls.set_visible(self.tie_button, has_a_choice)
        self.tie_button.value &= has_a_choice
        controls.set_visible(self._filter_box, bool(steps))
        if whole is not None and steps:
            self.filter_text.text = _filter_sentence(whole, graph, steps)
        if whole is not None and steps != self._shown_steps:
            self._warn_of(graph)
        self._shown_steps = steps

    def restore(self) -> None:
        """Put the chooser back on the network that is shown."""
        controls.set_visible(self._offer, False)
        with self._filling:
            if tuple(options := self._options()) != self.chooser.options:
                self.chooser.options = options
            self.chooser.value = None if self._current is None else self._current.dataset

    def _warn_of(self, graph: Graph) -> None:
        self._warn([note for note in graph.notes if note.startswith(WARNING)])
        if TITLE in self._warnings.text and supports_a_choice(graph):
            self.tie_button.value = True

    def _show_tie_control(self, is_open: bool) -> None:
        self.ties.set_open(is_open)
        controls.set_visible(self._tie_box, is_open)

    def _warn(self, warnings: list[str]) -> None:
        self._warnings.text = "\n".join(warnings)
        controls.set_visible(self._warning_box, bool(warnings))

    def _options(self) -> list[tuple[str, str]]:
        own = [] if self._own is None else [(self._own.title, _OWN)]
        bundled = [(entry.title, name) for name, entry in BUNDLED.items()]
        remote = [(f"{entry.group}: {entry.title}", name) for name, entry in DOWNLOADS.items()]
        return own + bundled + remote

    def _on_choice(self, change: Any) -> None:
        name = change.new
        if self._filling or name is None:
            return
        controls.set_visible(self._offer, False)
        if name == _OWN and self._own is not None:
            self._on_source(self._own)
        elif name in BUNDLED or (entry := datasets.catalogue().loc[name])["ready"]:
            self._on_source(dataset_source(name))
        else:
            self.error.text = ""
            self._offered = name
            self._offer_text.text = (
                f"{entry['title']} has {entry['vertices']:,} vertices and {entry['edges']:,} "
                f"edges. It needs one download of about {entry['download_mb']:g} MB. "
                f"{entry['terms']}."
            )
            controls.set_visible(self._offer, True)

    def _download(self) -> None:
        controls.set_visible(self._offer, False)
        self._on_source(dataset_source(self._offered, download=True))

    def _open_study(self, name: str, file: Any) -> None:
        self._on_source(Source(name, "", lambda job: read_study(file)))

    def _show_loader(self, is_open: bool) -> None:
        if is_open and not self._loader_box.children:
            from explorer.panels.loader import Loader

            self._loader_box.children = [
                Loader(lambda *loaded: self._on_source(own_source(*loaded)), self._open_study)
            ]
        controls.set_visible(self._loader_box, is_open)


def _filter_sentence(whole: Graph, graph: Graph, steps: tuple[Question, ...]) -> str:
    choice = Choice.of(steps)
    words = ", ".join(choice.phrases()) if choice.steps() == steps else "filtered from Python"
    ties = counted(graph.m, "tie")
    if choice.side is None:
        ties = f"{graph.m:,} of {counted(whole.m, 'tie')}"
    among = "" if graph.n == whole.n else f" among {graph.naming.count(graph.n)}"
    return f"Counting {ties}{among}: {words}."

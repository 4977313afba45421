"""One file in the loader: its picker, its first rows, and a control to correct each guess."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from explorer.io.options import FORMATS, Reading
from explorer.io.tables.grid import SEPARATORS
from explorer.panels.loader.picker import FilePicker
from explorer.panels.widgets import controls

_ENCODINGS = {
    "utf-8": "UTF-8",
    "utf-16": "UTF-16",
    "cp1252": "Western",
    "mac_roman": "Western (Mac)",
    "cp1250": "Central European",
    "cp1257": "Baltic",
    "cp1254": "Turkish",
    "cp1253": "Greek",
    "cp1251": "Cyrillic",
    "cp1255": "Hebrew",
    "cp1256": "Arabic",
    "gbk": "Chinese, simplified",
    "big5": "Chinese, traditional",
    "cp932": "Japanese",
    "cp949": "Korean",
}
_AUTOMATIC = "automatic"

_CONTROLS: dict[str, tuple[str, dict[Any, str]]] = {
    "part": ("Sheet or file", {}),
    "source": ("Source", {}),
    "target": ("Target", {}),
    "key": ("Vertex id", {}),
    "label": ("Names from", {}),
    "layout": (
        "Each row is",
        {"wide": "a vertex", "long": "one keyword", "lists": "a keyword list"},
    ),
    "header": ("First row", {True: "column names", False: "data"}),
    "separator": ("Separator", SEPARATORS),
    "format": ("Format", {name: words.removeprefix("an ") for name, words in FORMATS.items()}),
    "encoding": ("Encoding", _ENCODINGS),
    "skip": ("Lines to skip", {lines: str(lines) for lines in range(31)}),
    "comment": ("Comments", {_AUTOMATIC: _AUTOMATIC, "": "none", "#": "after #", "%": "after %"}),
    "ids": ("Ids", {_AUTOMATIC: _AUTOMATIC, "text": "always text"}),
    "decimal": ("Decimal mark", {".": "point", ",": "comma"}),
}
"""The label of each, and its choices where they do not depend on the file."""

_SELDOM_NEEDED = ("format", "encoding", "skip", "comment", "ids", "decimal", "names")
_OUTDATED_BY = {
    "part": ("format", "separator", "skip", "header", "columns", "key", "names", "label", "layout"),
    "format": ("separator", "comment", "skip", "header", "columns", "label"),
    "separator": ("columns", "key", "names"),
    "skip": ("columns", "key", "names"),
    "layout": ("key", "names", "decimal"),
}
_MOST_COLUMNS_SHOWN = 30


class FileForm(widgets.VBox):
    """``options`` holds only what the user corrected. The controls also show what was guessed."""

    def __init__(
        self, title: str, hint: str, subject: str, on_change: Callable[[], object]
    ) -> None:
        self.options: dict[str, Any] = {}
        self.picker = FilePicker(subject, self._forget_corrections)
        self.fields = {name: controls.dropdown(label) for name, (label, _) in _CONTROLS.items()}
        self.fields["names"] = controls.field(
            widgets.Text(
                description="Column names", placeholder="id, lat, lon", continuous_update=False
            )
        )
        self._on_change = on_change
        self._filling = controls.Filling()
        self._shows_all = False
        self._relevant: set[str] = set()
        self._preview = widgets.HTML()
        self._more = controls.button("More options", self._toggle_all)
        self._reset = controls.button("Undo my corrections", self._forget_corrections)
        self._details = [
            controls.column(*self.fields.values(), classes=["ce-corrections"]),
            controls.row(self._more, self._reset),
        ]
        super().__init__(
            [
                controls.Text(title, "ce-file-title"),
                controls.hint(hint),
                self.picker,
                self._preview,
                *self._details,
            ],
            _dom_classes=("ce-file",),
        )
        for name, control in self.fields.items():
            control.observe(lambda change, name=name: self._correct(name, change), "value")
        self.show(Reading())

    def show(self, reading: Reading, failed: bool = False) -> None:
        offers = _offers(reading, failed) if self.picker.choice else {}
        with self._filling:
            for name, (choices, value) in offers.items():
                if name == "names":
                    self.fields[name].value = ", ".join(value or ())
                    continue
                if value is not None and value not in choices:
                    choices = choices | {value: str(value)}
                with self.fields[name].hold_sync():
                    self.fields[name].options = [(text, key) for key, text in choices.items()]
                    self.fields[name].value = value
        self._relevant = set(offers)
        self._shows_all |= failed
        self._preview.value = _preview(reading) if self.picker.choice else ""
        controls.set_visible(self._preview, bool(self._preview.value))
        self._arrange()

    def _arrange(self) -> None:
        usual = self._relevant.difference(_SELDOM_NEEDED)
        for name, control in self.fields.items():
            controls.set_visible(control, name in (self._relevant if self._shows_all else usual))
        for box in self._details:
            controls.set_visible(box, bool(self._relevant))
        self._more.description = "Fewer options" if self._shows_all else "More options"
        controls.set_visible(self._more, usual != self._relevant)
        controls.set_visible(self._reset, bool(self.options))

    def _toggle_all(self) -> None:
        self._shows_all = not self._shows_all
        self._arrange()

    def _forget_corrections(self) -> None:
        self.options, self._shows_all = {}, False
        self._on_change()

    def _correct(self, name: str, change: Any) -> None:
        if self._filling or change.new is None:
            return
        value = change.new
        if name in ("source", "target"):
            name, value = "columns", self._ends(name, change.old)
        elif name == "names":
            value = [word.strip() for word in value.split(",")] if value.strip() else _AUTOMATIC
        outdated = (name, *_OUTDATED_BY.get(name, ()))
        self.options = {k: v for k, v in self.options.items() if k not in outdated}
        if value != _AUTOMATIC:
            self.options[name] = value
        self._on_change()

    def _ends(self, changed: str, old: int | None) -> tuple[int, int]:
        """Choosing the other end's column swaps the two."""
        new = self.fields[changed].value
        other = self.fields["target" if changed == "source" else "source"].value
        if other in (new, None):
            other = int(new == 0) if old is None else old
        return (new, other) if changed == "source" else (other, new)


def _key_position(reading: Reading) -> int | None:
    key = reading.settled.get("key")
    return reading.column_names.index(key) if key in reading.column_names else None


def _offers(reading: Reading, failed: bool) -> dict[str, tuple[dict[Any, str], Any]]:
    """The choices and the present value of each control that bears on this file."""
    settled = {**reading.options, **reading.settled}
    if failed and "encoding" in settled and not reading.of_vertices:
        settled.setdefault("format", None)
    offers = {
        name: (
            choices,
            _AUTOMATIC if settled[name] is None and _AUTOMATIC in choices else settled[name],
        )
        for name, (_, choices) in _CONTROLS.items()
        if choices and name in settled
    }
    columns = dict(enumerate(reading.column_names))
    if len(reading.parts) > 1:
        offers["part"] = {part: part for part in reading.parts}, settled.get("part")
    if reading.attributes:
        names: dict[Any, str] = {False: "the file's ids"} | {a: a for a in reading.attributes}
        offers["label"] = names, settled.get("label")
    if reading.of_vertices and columns and settled.get("layout") != "lists":
        offers["key"] = columns, _key_position(reading)
        offers.setdefault("layout", (_CONTROLS["layout"][1], None))
        if settled.get("header") is False:
            offers["names"] = {}, settled.get("names")
    elif settled.get("format") == "table" and len(columns) > 1:
        # After a failure no guess is shown, so that the user can choose even the guessed columns.
        source, target = (reading.options if failed else settled).get("columns") or (None, None)
        offers["source"], offers["target"] = (columns, source), (columns, target)
    return offers


def _preview(reading: Reading) -> str:
    if not reading.first_rows:
        return ""
    if reading.of_vertices:
        roles = {_key_position(reading): "id"}
    else:
        roles = dict(zip(reading.settled.get("columns") or (), ("source", "target"), strict=False))
    names = reading.settled.get("names") or reading.column_names
    width = min(max(len(names), *map(len, reading.first_rows)), _MOST_COLUMNS_SHOWN)

    def line(tag: str, cells: list[str]) -> str:
        written = ""
        for at, cell in enumerate((cells + [""] * width)[:width]):
            is_told = tag == "th" and at in roles and cell.casefold() != roles[at]
            role = f"<small>{roles[at]}</small>" if is_told else ""
            used = ' class="ce-used"' * (at in roles)
            written += f"<{tag}{used}>{escape(cell[:100])}{role}</{tag}>"
        return f"<tr>{written}</tr>"

    rows = "".join(line("td", row) for row in reading.first_rows)
    return (
        '<div class="ce-preview tex2jax_ignore mathjax_ignore" tabindex="0" role="region" '
        f'aria-label="First rows"><table>{line("th", list(names))}{rows}</table></div>'
    )

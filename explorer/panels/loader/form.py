"""One file in the loader: its picker, its first rows, and a control to correct each guess."""

from collections.abc import Callable
from html import escape
from typing import Any

import ipywidgets as widgets

from explorer.errors import WARNING
from explorer.io.options import TIE_OPTIONS, Reading
from explorer.panels.loader.advice import UNDO
from explorer.panels.loader.choices import AUTOMATIC, CONTROLS, NONE, key_position, label_of, offers
from explorer.panels.loader.picker import FilePicker
from explorer.panels.widgets import controls

_SELDOM_NEEDED = ("format", "encoding", "skip", "comment", "ids", "decimal", "names")
_BY_COLUMN = ("columns", *TIE_OPTIONS, "key", "names")
_OUTDATED_BY = {
    "part": ("format", "separator", "skip", "header", "label", "layout", *_BY_COLUMN),
    "format": ("separator", "comment", "skip", "header", "label", *_BY_COLUMN),
    "separator": _BY_COLUMN,
    "skip": _BY_COLUMN,
    "layout": ("key", "names", "decimal"),
}
_MOST_COLUMNS_SHOWN = 30


class FileForm(widgets.VBox):
    """One file's picker, preview and controls. ``options`` holds only what the user corrected."""

    def __init__(
        self, title: str, hint: str, subject: str, on_change: Callable[[], object]
    ) -> None:
        self.options: dict[str, Any] = {}
        self.picker = FilePicker(subject, self._forget_corrections)
        self.fields = {name: controls.dropdown(label) for name, (label, _) in CONTROLS.items()}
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
        self._reset = controls.button(UNDO, self._forget_corrections)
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
        offered = offers(reading, failed) if self.picker.choice else {}
        with self._filling:
            for name, (choices, value) in offered.items():
                if name == "names":
                    self.fields[name].value = ", ".join(value or ())
                    continue
                if value is not None and value not in choices:
                    choices = choices | {value: str(value)}
                with self.fields[name].hold_sync():
                    self.fields[name].description = label_of(name, reading)
                    self.fields[name].options = [(text, key) for key, text in choices.items()]
                    self.fields[name].value = value
        self._relevant = set(offered)
        warnings = " ".join(note for note in reading.notes if note.startswith(WARNING))
        self._shows_all |= failed or any(f"{name}=" in warnings for name in _SELDOM_NEEDED)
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
            value = [word.strip() for word in value.split(",")] if value.strip() else AUTOMATIC
        outdated = [name, *_OUTDATED_BY.get(name, ())]
        if name in ("columns", "weight", "time"):  # A column plays one part at a time.
            taken = value if name == "columns" else (value,)
            given = [other for other in ("weight", "time") if type(self.options.get(other)) is int]
            outdated += [other for other in given if self.options[other] in taken]
            value = False if value == NONE else value
        self.options = {k: v for k, v in self.options.items() if k not in outdated}
        if value != AUTOMATIC:
            self.options[name] = value
        self._on_change()

    def _ends(self, changed: str, old: int | None) -> tuple[int, int]:
        """The two ends after a change. Choosing the other end's column swaps them."""
        new = self.fields[changed].value
        other = self.fields["target" if changed == "source" else "source"].value
        if other in (new, None):
            other = int(new == 0) if old is None else old
        return (new, other) if changed == "source" else (other, new)


def _preview(reading: Reading) -> str:
    if not reading.first_rows:
        return ""
    if reading.of_vertices:
        roles = {key_position(reading): "id"}
    else:
        roles = dict(zip(reading.settled.get("columns") or (), ("source", "target"), strict=False))
        places = {name: reading.settled.get(name) for name in ("weight", "time")}
        roles |= {at: name for name, at in places.items() if type(at) is int}
        if reading.settled.get("two_mode"):
            roles |= dict(
                zip(reading.settled.get("columns") or (), ("kind 1", "kind 2"), strict=False)
            )
    names = reading.settled.get("names") or reading.column_names
    width = min(max(len(names), *map(len, reading.first_rows)), _MOST_COLUMNS_SHOWN)

    def line(tag: str, cells: list[str]) -> str:
        written = ""
        for at, cell in enumerate((cells + [""] * width)[:width]):
            is_told = tag == "th" and at in roles and cell.casefold() != roles[at]
            role = f"<small>{roles[at]}</small>" if is_told else ""
            kind = "ce-value" if roles.get(at) in ("weight", "time") else "ce-used"
            used = f' class="{kind}"' * (at in roles)
            written += f"<{tag}{used}>{escape(cell[:100])}{role}</{tag}>"
        return f"<tr>{written}</tr>"

    rows = "".join(line("td", row) for row in reading.first_rows)
    return (
        '<div class="ce-preview tex2jax_ignore mathjax_ignore" tabindex="0" role="region" '
        f'aria-label="First rows"><table>{line("th", list(names))}{rows}</table></div>'
    )

"""A sortable table whose rows can be selected."""

from collections.abc import Callable
from typing import Any

import anywidget
import numpy as np
import pandas as pd
import traitlets

from explorer.panels.widgets.controls import Filling
from explorer.panels.widgets.theme import web_file

_MOST_ROWS = 1_000
_LONGEST_CELL = 160
_NAMING_COLUMNS = {"vertex", "pick", "source", "target", "name", "person", "label", "id"}
"""Their numbers are names, and get no thousands separator."""


class Table(anywidget.AnyWidget):
    """``selected`` is a row's position in the frame, however the page has sorted it, or None.

    ``hint`` says what selecting a row does. Without one, rows cannot be selected.
    """

    _esm = web_file("table.js")

    title = traitlets.Unicode().tag(sync=True)
    hint = traitlets.Unicode().tag(sync=True)
    content: Any = traitlets.Dict({"columns": [], "note": ""}).tag(sync=True)
    selected = traitlets.Int(None, allow_none=True).tag(sync=True)

    def __init__(self, title: str = "", hint: str = "") -> None:
        super().__init__(title=title, hint=hint)
        self.frame: pd.DataFrame | None = None
        self._filling = Filling()

    def show(self, frame: pd.DataFrame | None) -> None:
        """The index is not shown. A different frame clears the selection, and tells nobody."""
        head = pd.DataFrame() if frame is None else frame.head(_MOST_ROWS)
        rows = 0 if frame is None else len(frame)
        content = {
            "columns": [_column(str(name), values) for name, values in head.items()],
            "note": f"Shown: {len(head):,} of {rows:,} rows." if rows > len(head) else "",
        }
        self.frame = frame
        if content != self.content:
            with self._filling, self.hold_sync():
                self.content, self.selected = content, None

    def on_select(self, handler: Callable[[int | None], object]) -> None:
        def tell(change: Any) -> None:
            rows = 0 if self.frame is None else len(self.frame)
            if not self._filling and (change.new is None or change.new < rows):
                handler(change.new)

        self.observe(tell, "selected")


def _column(name: str, values: pd.Series) -> dict[str, Any]:
    is_number = values.dtype.kind in "iuf"
    is_amount = is_number and name.casefold() not in _NAMING_COLUMNS
    cells = [_cell(value, is_amount) for value in values.tolist()]
    keys = values if is_number else pd.Series([cell.casefold() for cell in cells], dtype=object)
    return {
        "name": name[:1].upper() + name[1:].replace("_", " "),
        "numeric": is_amount,
        "cells": cells,
        "ranks": keys.rank(method="dense").fillna(0).astype(np.int64).tolist(),
    }


def _cell(value: Any, is_amount: bool) -> str:
    if isinstance(value, list | tuple):
        value = ", ".join(map(str, value[:_LONGEST_CELL]))
    elif pd.isna(value) is True:
        return ""
    if is_amount:
        return f"{value:,.0f}" if value % 1 == 0 or abs(value) >= 1000 else f"{value:.4g}"
    text = str(value)
    return text if len(text) <= _LONGEST_CELL else f"{text[: _LONGEST_CELL - 1]}…"

"""Choosing a column of numbers from the vertex table."""

from typing import Any

import ipywidgets as widgets
import numpy as np
import pandas as pd

from explorer.graph import Graph
from explorer.panels.widgets import controls

_NO_AMOUNTS = ("", "id", "lat", "lon", "latitude", "longitude")


class ColumnChoice(widgets.Dropdown):
    """``nothing`` is the caption of choosing none. It hides where the graph has no such column."""

    def __init__(self, label: str, nothing: str) -> None:
        super().__init__(description=label)
        self._nothing = nothing, controls.NONE
        controls.field(self).set_graph(None)

    def set_graph(self, graph: Graph | None) -> None:
        columns = [] if graph is None else [(str(name), name) for name in number_columns(graph)]
        controls.set_options(self, [self._nothing, *columns], controls.NONE)
        controls.set_visible(self, bool(columns))


def number_columns(graph: Graph) -> list[Any]:
    """Those with something above zero. The analysis names any cell that it cannot use."""
    return graph.remember(
        "number columns",
        lambda: [
            name
            for name, column in graph.table.items()
            if column.dtype.kind in "iuf"
            and str(name).casefold() not in _NO_AMOUNTS
            and len(positive_values(column))
        ],
    )


def positive_values(column: pd.Series) -> np.ndarray:
    values = column.to_numpy(np.float64, na_value=np.nan)
    return values[np.isfinite(values) & (values > 0)]

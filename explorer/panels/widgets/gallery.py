"""Charts side by side, wrapping where the page is narrow."""

from __future__ import annotations

from base64 import b64encode
from html import escape
from typing import TYPE_CHECKING

import ipywidgets as widgets

from explorer.panels.widgets.controls import set_visible

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def image_of(figure: Figure) -> str:
    """A figure as an ``<img>``. This is the slow step: do it on a worker thread."""
    from explorer.views.charts import png_of

    data = b64encode(png_of(figure, transparent=True)).decode()
    titles = "; ".join(filter(None, (axes.get_title("left") for axes in figure.axes)))
    width, height = (round(100 * inches) for inches in figure.get_size_inches())
    return (
        f'<img alt="{escape(titles or "Chart")}" width="{width}" height="{height}" '
        f'style="--width:{width}px;--height:{height}px" src="data:image/png;base64,{data}">'
    )


class Gallery(widgets.HTML):
    def __init__(self) -> None:
        super().__init__()
        self.show([])

    def show(self, images: list[str]) -> None:
        self.images = images
        self.value = f'<div class="ce-charts">{"".join(images)}</div>'
        set_visible(self, bool(images))

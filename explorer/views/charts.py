"""The look of every chart.

Charts are drawn on several threads, so nothing here uses pyplot, and matplotlib's global settings
change only while a file is saved. Text is always literal: a name with two dollar signs in it is no
formula.
"""

import io
import threading
import warnings
from collections.abc import Callable
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.ticker import FuncFormatter, LogFormatter, MaxNLocator, NullFormatter

from explorer.views.palette import GREY, INK, SERIES

CHART_SIZE = (4.2, 2.8)
"""Inches for one chart. Three fit side by side under the graph."""
LIVE_SIZE = (3.1, 2.0)
"""For the chart that stands beside the graph during a search."""

_MOST_COLUMNS = 3

Drawing = Callable[[Axes], object]

_drawing = threading.RLock()
_TEXT_AS_TEXT: dict[Any, Any] = {"pdf.fonttype": 42, "ps.fonttype": 42, "svg.fonttype": "none"}
"""Journals refuse matplotlib's usual Type 3 fonts, and its SVG would draw letters as outlines."""

# A name in a script that the font lacks is drawn as boxes; a warning for each letter helps nobody.
warnings.filterwarnings("ignore", r"Glyph \d+ .* missing from", module=r"explorer\.")


class Chart(Figure):
    """A Figure whose text is literal, and which a notebook shows without pyplot."""

    def draw(self, renderer: Any) -> None:
        with _drawing:
            keep_text_literal(self)
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with _drawing:
            usual = {name: matplotlib.rcParams[name] for name in _TEXT_AS_TEXT}
            matplotlib.rcParams.update(_TEXT_AS_TEXT)
            try:
                super().savefig(*arguments, **options)
            finally:
                matplotlib.rcParams.update(usual)

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        return png_of(self), {"width": round(self.get_figwidth() * 96)}


def keep_text_literal(part: Figure | Axes) -> None:
    for axes in part.findobj(Axes):
        for axis in (axes.xaxis, axes.yaxis):
            if isinstance(axis.get_major_formatter(), LogFormatter):
                axis.set_major_formatter(FuncFormatter(_short_number))
                axis.set_minor_formatter(NullFormatter())
            axis.get_major_ticks()  # Ticks are made on demand, and must exist to be found.
    for text in part.findobj(Text):
        text.set_parse_math(False)


def new_figure(size: tuple[float, float]) -> Chart:
    figure = Chart(size, layout="constrained")
    FigureCanvasAgg(figure)
    return figure


def chart_row(*drawings: Drawing, size: tuple[float, float] = CHART_SIZE) -> Chart:
    """A figure with a styled chart of this size for each drawing: side by side, or in even rows."""
    rows = -(-len(drawings) // _MOST_COLUMNS)
    columns = -(-len(drawings) // rows)
    figure = new_figure((size[0] * columns, size[1] * rows))
    for place, draw in enumerate(drawings, 1):
        draw(styled(figure.add_subplot(rows, columns, place)))
    return figure


def styled(axes: Axes) -> Axes:
    axes.set_facecolor("none")
    axes.set_prop_cycle(color=SERIES)
    axes.set_axisbelow(True)
    axes.spines[["top", "right", "left"]].set_visible(False)
    axes.spines["bottom"].set_color(GREY)
    axes.tick_params(which="both", colors=INK, labelsize=9, length=0, pad=4)
    axes.grid(axis="y", color=GREY, alpha=0.25, linewidth=0.7)
    return axes


def describe(axes: Axes, title: str = "", x: str = "", y: str = "") -> None:
    set_title(axes, title)
    axes.set_xlabel(x, color=INK, fontsize=9)
    axes.set_ylabel(y, color=INK, fontsize=9)


def set_title(axes: Axes, title: str) -> None:
    axes.set_title(title, loc="left", color=INK, fontsize=10.5, fontweight="bold", pad=8)


def title_of(figure: Figure) -> str:
    return "; ".join(filter(None, (axes.get_title("left") for axes in figure.axes)))


def add_legend(axes: Axes, **options: Any) -> None:
    axes.legend(**{"frameon": False, "fontsize": 8.5, "labelcolor": INK, **options})


def whole_ticks(*axes: Axis) -> None:
    """Ticks for counts: ``whole_ticks(axes.xaxis, axes.yaxis)``."""
    for axis in axes:
        axis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10], min_n_ticks=1))
        axis.set_major_formatter(FuncFormatter(_short_number))


def say(axes: Axes, message: str) -> None:
    """Fill a chart that has no data with the reason."""
    axes.set(xticks=[], yticks=[])
    axes.text(0.5, 0.5, message, transform=axes.transAxes, ha="center", color=INK, wrap=True)


def png_of(figure: Figure, transparent: bool = False, dpi: int = 144) -> bytes:
    """With ``transparent``, the page shows through, whether its theme is light or dark."""
    file = io.BytesIO()
    background = "none" if transparent else "white"
    figure.savefig(file, format="png", dpi=dpi, facecolor=background)
    return file.getvalue()


def _short_number(value: float, _position: object = None) -> str:
    for size, suffix in ((1e6, "M"), (1e3, "k")):
        if abs(value) >= max(size, 1e4):
            return f"{value / size:g}{suffix}"
    return f"{value:,g}"

"""A view's charts or picture as a matplotlib figure, to a user's measure."""

from collections.abc import Hashable
from dataclasses import dataclass
from typing import Any

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from explorer.checks import check_choice, check_number
from explorer.errors import InputError
from explorer.views import appearance
from explorer.views.charts import chart_row, keep_text_literal, set_title, styled
from explorer.views.columns import column_called
from explorer.views.picture import PICTURE_SIZE, draw_scene, picture_of
from explorer.views.registry import ABOUT_THE_METHOD, Charts, View
from explorer.views.scene import Scene

USUAL_DPI = 200
_MOST_PIXELS = 200e6
"""An image takes four bytes for each."""


@dataclass(frozen=True)
class FigureOptions:
    """The arguments of `Presentable.plot`, checked."""

    chart: str | None = None
    size: tuple[float, float] | None = None
    dpi: float | None = None
    title: str | None = None
    colour_by: Hashable = None
    size_by: Hashable = None

    def __post_init__(self) -> None:
        if not isinstance(self.title, str | None):
            raise InputError(f"title must be text, not {self.title!r:.60}.")
        size = PICTURE_SIZE if self.size is None else self.size
        if not isinstance(size, tuple | list) or len(size) != 2:
            raise InputError(f"size must be (width, height) in inches, not {size!r:.60}.")
        width, height = (check_number("size, in inches,", inches, 1, 100) for inches in size)
        dpi = USUAL_DPI if self.dpi is None else check_number("dpi", self.dpi, 10)
        if width * height * dpi**2 > _MOST_PIXELS:
            raise InputError("That image would be too large. Choose a smaller size or dpi.")

    def scene(self, view: View) -> Scene:
        return appearance.styled(view.scene(), view.graph, self.colour_by, self.size_by)

    def charts(self, view: View) -> Charts:
        group = self.colour_by
        return view.charts(None if group is None else column_called(view.graph, group, "colour_by"))

    def check_axes(self, ax: Any) -> None:
        if not isinstance(ax, Axes):
            raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
        if self.size is not None or self.dpi is not None:
            raise InputError("size and dpi are for a new figure. With ax, set them on your own.")

    def finish(self, figure: Figure) -> Figure:
        """Give a new figure of charts its size, dpi and title."""
        if self.size is not None:
            figure.set_size_inches(*self.size)
        if self.dpi is not None:
            figure.set_dpi(self.dpi)
        charts = [axes for axes in figure.axes if axes.get_title("left")]
        if self.title is not None and len(charts) == 1:
            set_title(charts[0], self.title)
        elif self.title:
            figure.suptitle(self.title, x=0.01, ha="left", fontweight="bold")
        return figure

    def finish_axes(self, ax: Axes) -> Figure:
        if self.title is not None:
            set_title(ax, self.title)
        keep_text_literal(ax)
        return ax.figure.figure


def figure_of(view: View, options: FigureOptions, ax: Axes | None = None) -> Figure:
    charts, chart = options.charts(view), options.chart
    if chart is not None:
        check_choice("chart", chart, (*charts, "picture"))
    if ax is not None:
        options.check_axes(ax)
        if chart == "picture":
            draw_scene(ax, options.scene(view))
        else:
            main = next(name for name in charts if name not in ABOUT_THE_METHOD)
            charts[chart or main](styled(ax))
        return options.finish_axes(ax)
    if chart == "picture":
        title = view.sentence if options.title is None else options.title
        picture = picture_of(options.scene(view), title, options.size or PICTURE_SIZE)
        picture.set_dpi(options.dpi or picture.dpi)
        return picture
    return options.finish(chart_row(*([charts[chart]] if chart else charts.values())))

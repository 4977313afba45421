"""A sweep's table as curves or heat maps, like the papers' "effect of k and b" figures."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from explorer.errors import InputError
from explorer.views.charts import add_legend, describe, new_figure, say, styled, whole_ticks
from explorer.views.figures import FigureOptions
from explorer.views.palette import INK, series_colour
from explorer.words import listed

_SETTINGS = ("k", "r", "b", "c", "l", "method", "seed")
_MAIN_FIGURES = ("follower_gain", "gain", "covered", "size", "vertices", "value")
_MOST_CURVES = 4
"""With more values than this on a second numeric axis, a heat map reads better than curves."""
_MOST_CHARTS = 6
_MOST_CELLS_TO_LABEL = 120
_MOST_TICKS = 12


class Point(NamedTuple):
    """Where one row of the table was drawn."""

    axes: Axes
    x: float
    y: float
    row: int
    is_cell: bool = False
    caption: str = ""


def plot_sweep(
    frame: pd.DataFrame,
    value: str | None = None,
    *,
    ax: Axes | None = None,
    size: tuple[float, float] | None = None,
    dpi: float | None = None,
    title: str | None = None,
) -> Figure:
    """Chart a column of a table from `sweep` against the settings that vary.

    One numeric setting gives a curve. A second setting gives a curve for each of its values, or a
    heat map if it is numeric and has more than four. Any further setting gives a chart for each
    value. A hollow point or an asterisk marks a search that was cut short.

    Parameters
    ----------
    frame : pandas.DataFrame
        The table that `sweep` returns, or some of its rows.
    value : str, optional
        The column to chart. The default is the main figure of the analysis, such as ``gain``.
    ax : matplotlib.axes.Axes, optional
        Draw onto these axes, in a figure of your own.
    size : (float, float), optional
        The width and height of the new figure, in inches.
    dpi : float, optional
        The new figure's dots per inch.
    title : str, optional
        In place of the usual title. ``""`` leaves it out.

    Returns
    -------
    matplotlib.figure.Figure
        A new figure, whose ``savefig`` keeps text as text, or the one that holds ``ax``.

    Raises
    ------
    InputError
        If nothing was swept, ``value`` is no column of figures, or the table needs more than six
        charts, or more than one with ``ax``.

    See Also
    --------
    sweep

    Examples
    --------
    >>> import explorer as ex
    >>> frame = ex.sweep(ex.k_core, ex.datasets.load("karate"), k=[1, 2, 3, 4])
    >>> plot_sweep(frame).axes[0].get_title("left")
    'Effect of k on vertices'
    """
    options = FigureOptions(size=size, dpi=dpi, title=title)
    if ax is None:
        return options.finish(draw_sweep(frame, value)[0])
    options.check_axes(ax)
    draw_sweep(frame, value, ax=ax)
    return options.finish_axes(ax)


def draw_sweep(
    frame: pd.DataFrame,
    value: str | None = None,
    size: tuple[float, float] = (5.6, 3.4),
    ax: Axes | None = None,
) -> tuple[Figure, list[Point]]:
    if not isinstance(frame, pd.DataFrame) or "status" not in frame:
        raise InputError("plot_sweep needs the table that sweep returns.")
    frame = frame.reset_index(drop=True)
    swept = _varying(frame)
    value = _value_column(frame, value)
    numeric = [name for name in swept if pd.api.types.is_numeric_dtype(frame[name])]
    numeric.sort(key=lambda name: (name == "seed", -frame[name].nunique()))
    x = numeric[0] if numeric else swept[0]
    is_map = len(numeric) > 1 and frame[numeric[1]].nunique() > _MOST_CURVES
    others = [name for name in swept if name != x]
    second = numeric[1] if is_map else next((n for n in others if n not in numeric), None)
    second = second or next(iter(others), None)
    groups = _groups(frame, [name for name in others if name != second])
    if len(groups) > (_MOST_CHARTS if ax is None else 1):
        raise InputError(f"That would be {len(groups)} charts. Choose fewer rows of the table.")

    columns = min(len(groups), 3)
    rows = -(-len(groups) // columns)
    width = size[0] if columns == 1 else 4.2 * columns
    figure = new_figure(size=(width, size[1] * rows))
    points: list[Point] = []
    for number, (caption, part) in enumerate(groups, 1):
        axes = styled(ax or figure.add_subplot(rows, columns, number))
        effect = f"{x} and {second}" if is_map else x
        name = "vertices covered" if value == "covered" else (value or "result").replace("_", " ")
        title = f"Effect of {effect} on {name}" + (f" ({caption})" if caption else "")
        describe(axes, title, x, str(second) if is_map else name)
        if value is None or part[value].isna().all():
            say(axes, "No setting gave an answer.")
        elif is_map:
            points += _heat_map(axes, part, x, str(second), value, frame[value].max())
        else:
            points += _curves(axes, part, x, second, value)
    records = frame.to_dict("records")
    named = [*swept, value] if value else swept
    captions = [", ".join(_caption(name, record[name]) for name in named) for record in records]
    return figure, [point._replace(caption=captions[point.row]) for point in points]


def point_places(points: list[Point]) -> list[dict[str, Any]]:
    """Each point's caption and place, in per cent of its figure, once that has been drawn."""
    places = []
    for axes, x, y, _, is_cell, caption in points:
        to_figure = axes.transData - axes.figure.transFigure
        centre, corner = 100 * to_figure.transform([(x, y), (x + 1, y + 1)])
        width, height = ((corner - centre) * is_cell).tolist()
        left, top = float(centre[0]), float(100 - centre[1])
        places.append(
            {"left": left, "top": top, "width": width, "height": height, "caption": caption}
        )
    return places


def _varying(frame: pd.DataFrame) -> list[str]:
    names = [name for name in frame.attrs.get("swept", _SETTINGS) if name in frame]
    if not names or frame.empty:
        raise InputError("Nothing was swept. Give sweep a list of values for a setting.")
    return [name for name in names if frame[name].astype(str).nunique() > 1] or names[:1]


def _value_column(frame: pd.DataFrame, value: str | None) -> str | None:
    settings = frame.attrs.get("settings", _SETTINGS)
    figures = [name for name in frame.select_dtypes("number") if name not in settings]
    if value is None:
        return next((name for name in (*_MAIN_FIGURES, *figures) if name in figures), None)
    if value not in figures:
        raise InputError(f"value must be one of {listed(figures)}, not {value!r}.")
    return value


def _groups(frame: pd.DataFrame, names: list[str]) -> list[tuple[str, pd.DataFrame]]:
    if not names:
        return [("", frame)]
    captions = [", ".join(_caption(n, row[n]) for n in names) for row in frame.to_dict("records")]
    return [(str(caption), part) for caption, part in frame.groupby(np.array(captions), sort=False)]


def _caption(name: str, value: Any) -> str:
    return value if isinstance(value, str) else f"{name}={_short(value)}"


def _short(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:,.0f}" if abs(value) >= 1000 else f"{value:.3g}"
    return str(value)


def _curves(axes: Axes, frame: pd.DataFrame, x: str, series: str | None, value: str) -> list[Point]:
    points: list[Point] = []
    is_numeric = pd.api.types.is_numeric_dtype(frame[x])
    places, names = pd.factorize(frame[x].astype(str))
    frame = frame.assign(_place=frame[x] if is_numeric else places)
    for number, (caption, part) in enumerate(_groups(frame, [series] if series else [])):
        part, colour = part.sort_values("_place"), series_colour(number)
        line = "o-" if is_numeric else "o"
        axes.plot(part["_place"], part[value], line, color=colour, markersize=5, label=caption)
        cut = part[part["status"] != "complete"]
        axes.plot(cut["_place"], cut[value], "o", color=colour, markersize=5, markerfacecolor="w")
        drawn = part.dropna(subset=value)
        points += map(Point, [axes] * len(drawn), drawn["_place"], drawn[value], drawn.index)
    if not is_numeric:
        axes.set_xticks(range(len(names)), names)
        axes.set_xlim(-0.5, len(names) - 0.5)
    elif pd.api.types.is_integer_dtype(frame[x]):
        whole_ticks(axes.xaxis)
    if (frame[value].dropna() % 1 == 0).all():
        whole_ticks(axes.yaxis)
    axes.update_datalim([(frame["_place"].iloc[0], 0)])
    axes.autoscale_view()
    if series:
        add_legend(axes)
    return points


def _heat_map(
    axes: Axes, frame: pd.DataFrame, x: str, y: str, value: str, highest: float
) -> list[Point]:
    columns, xs = pd.factorize(frame[x], sort=True)
    rows, ys = pd.factorize(frame[y], sort=True)
    grid = np.full((len(ys), len(xs)), np.nan)
    grid[rows, columns] = frame[value]
    image = axes.imshow(grid, "Blues", aspect="auto", origin="lower", vmin=0, vmax=highest or 1)
    axes.grid(visible=False)
    for axis, values in ((axes.xaxis, xs), (axes.yaxis, ys)):
        ticks = range(0, len(values), -(-len(values) // _MOST_TICKS))
        axis.set_ticks(ticks, [_short(values.tolist()[tick]) for tick in ticks])
    if grid.size > _MOST_CELLS_TO_LABEL:
        bar = axes.figure.colorbar(image, ax=axes)
        bar.ax.tick_params(colors=INK, labelsize=9, length=0)
    else:
        for column, row, number, status in zip(
            columns, rows, frame[value], frame["status"], strict=True
        ):
            text = "none" if pd.isna(number) else _short(number) + "*" * (status != "complete")
            ink = "white" if number > 0.55 * highest else INK if pd.isna(number) else "#1F2733"
            axes.text(column, row, text, ha="center", va="center", color=ink, fontsize=8)
    cells = zip(columns, rows, frame.index, strict=True)
    return [Point(axes, column, row, index, is_cell=True) for column, row, index in cells]

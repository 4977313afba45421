"""The three ways to look at a graph or a result. Each imports the views only when it is called."""

from __future__ import annotations

from collections.abc import Hashable
from os import PathLike
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure


class Presentable:
    """Gives `show`, `plot` and `export` to a class that has a view in `explorer.views.registry`."""

    def show(self, *, colour_by: Hashable = None, size_by: Hashable = None) -> Any:
        """Draw this as an interactive graph in a notebook cell.

        A still picture is stored with the cell, for those who read it without a kernel.

        Parameters
        ----------
        colour_by : str, optional
            A column of the vertex table, of groups or of numbers. Roles are then told by shape.
        size_by : str, optional
            A column of numbers.

        Returns
        -------
        widget
            End the cell with it. Its ``close()`` frees it.

        Raises
        ------
        InputError
            If a column does not exist, or cannot be drawn in that way.

        See Also
        --------
        plot, export
        Graph.named : Choose the column of names, and the word for the vertices.

        Examples
        --------
        >>> import explorer as ex
        >>> picture = ex.datasets.load("karate").show(colour_by="club")
        >>> picture.close()
        """
        from explorer.panels.framework.display import ResultView

        return ResultView(self, colour_by, size_by)

    def plot(
        self,
        *,
        chart: str | None = None,
        ax: Axes | None = None,
        size: tuple[float, float] | None = None,
        dpi: float | None = None,
        title: str | None = None,
        colour_by: Hashable = None,
        size_by: Hashable = None,
    ) -> Figure:
        """Draw the charts, or one of them, with matplotlib.

        Parameters
        ----------
        chart : str, optional
            ``"picture"`` for the graph, or the name of one chart. A wrong name lists the right
            ones. The default is every chart, or the main one if ``ax`` is given.

            - Anchors and collapsers: "gain", "cascade" (or "comparison" for a truss), "groups",
              and "pruning" or "progress".
            - Communities: "sizes", "coverage", "models".
            - A smallest group: "sizes", "closeness", "bounds".
            - A test under doubt: "gains", "shares", and for picks "spread".
            - A graph: "size", "degrees", "depths".
        ax : matplotlib.axes.Axes, optional
            Draw onto these axes, in a figure of your own.
        size : (float, float), optional
            The width and height of the new figure, in inches.
        dpi : float, optional
            The new figure's dots per inch.
        title : str, optional
            In place of the usual title. ``""`` leaves it out.
        colour_by, size_by : str, optional
            Columns of the vertex table, for the picture. "groups" counts by ``colour_by``.

        Returns
        -------
        matplotlib.figure.Figure
            A new figure, whose ``savefig`` keeps text as text, or the one that holds ``ax``.

        Raises
        ------
        InputError
            If there is no such chart or column, or ``size`` or ``dpi`` is given with ``ax``.

        See Also
        --------
        show, export, plot_sweep

        Examples
        --------
        >>> import explorer as ex
        >>> result = ex.collapsed_core(ex.datasets.load("karate"), k=3, b=2)
        >>> figure = result.plot(chart="gain", size=(3.4, 2.4), title="Karate club")
        >>> figure.axes[0].get_title("left")
        'Karate club'
        """
        from explorer.views.figures import FigureOptions, figure_of
        from explorer.views.registry import view_of

        options = FigureOptions(chart, size, dpi, title, colour_by, size_by)
        return figure_of(view_of(self), options, ax)

    def export(
        self,
        path: str | PathLike[str],
        picture: bool = False,
        *,
        chart: str | None = None,
        size: tuple[float, float] | None = None,
        dpi: float | None = None,
        title: str | None = None,
        colour_by: Hashable = None,
        size_by: Hashable = None,
        strict: bool = False,
    ) -> None:
        """Write this to a file, in the format that the file's suffix names.

        Parameters
        ----------
        path : str or path
            ``.csv`` is the whole answer with a row for each vertex, or a graph's ties.
            ``.graphml`` and ``.gexf`` are the graph with its weights, roles and columns.
            ``.png``, ``.svg`` and ``.pdf`` are the charts. ``.html`` is a report that needs no
            network. A write that fails leaves an existing file as it was.
        picture : bool
            For an image: the graph in place of the charts, as ``chart="picture"``.
        chart, size, dpi : optional
            For an image: one chart by its name, the width and height in inches, and the dots per
            inch (200 by default).
        title : str, optional
            For an image or a report.
        colour_by, size_by : str, optional
            For an image or a report: columns of the vertex table to draw by.
        strict : bool
            For GraphML: number the vertices and put their labels in the attribute ``label``, so
            that the file meets the schema even if a label holds a space.

        Raises
        ------
        InputError
            If the suffix is unknown, an option does not suit it, or the file cannot be written.

        See Also
        --------
        show, plot, read_graph

        Examples
        --------
        >>> import explorer as ex, pathlib, tempfile
        >>> result = ex.collapsed_core(ex.datasets.load("karate"), k=3, b=2)
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     result.export(pathlib.Path(folder, "figure.pdf"), chart="gain", size=(3.4, 2.4))
        """
        from explorer.views.export import export
        from explorer.views.figures import FigureOptions

        options = FigureOptions(chart, size, dpi, title, colour_by, size_by)
        export(self, path, options, picture, strict)

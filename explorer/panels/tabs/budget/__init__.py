"""The Anchors and Collapsers tabs: one panel for all budget problems."""

from explorer.analysis.budget.picks import ANCHORS, COLLAPSERS
from explorer.panels.tabs.budget.panel import BudgetPanel


class AnchorsPanel(BudgetPanel):
    """Whom to keep engaged, so that the most others stay in a k-core or a k-truss, as a widget.

    Parameters
    ----------
    g : Graph, optional
    k : number, str or mapping, optional
        The support that a vertex needs: a number, a share such as "40%", a column's name, or a
        mapping by label or by side.
    b : number, optional
        The number of picks, or with ``costs`` their total cost. Without k or b, the panel opens on
        values that have something to show.
    method : str, optional
        As in `anchored_core`.
    costs : str, optional
        A column of the vertex table.
    truss : bool, optional
        Whether to ask about the k-truss, and not the k-core.
    triangles : {"cycle", "flow"}, optional
        Which triangles count in the truss of a directed graph.
    **settings
        ``weighted``, ``mode``, ``value`` (a column), ``exclude``, ``seed`` and ``time_limit``, as
        in `anchored_core`; ``picks``, your own labels to show in place of the method's; and
        ``unfold``, whether the untouched core is drawn. With ``pick="ties"`` the picks are pairs,
        as in `add_ties`, whose ``between`` is a setting too.

    Attributes
    ----------
    settings : dict
        The controls' values, fit for JSON. Assign a dict to change any of them.
    result
        The picks on screen and their followers. It can be observed.
    selected : list of labels
        Those marked in the picture. It can be assigned and observed.

    Raises
    ------
    InputError
        If a setting is unknown or has a wrong value.

    See Also
    --------
    anchored_core, anchored_truss, what_if, Explorer

    Examples
    --------
    >>> import explorer as ex
    >>> g = ex.Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)])
    >>> panel = ex.AnchorsPanel(g, k=2, b=1)
    >>> panel.result.followers
    [4]
    >>> panel.settings = {"picks": [4]}
    >>> panel.wait().followers
    []
    >>> panel.close()
    """

    title = "Anchors"
    _kind = ANCHORS


class CollapsersPanel(BudgetPanel):
    """Whose loss drives the most others out of a k-core or a k-truss, as a widget.

    Parameters
    ----------
    g : Graph, optional
    k : number, str or mapping, optional
        The support that a vertex needs: a number, a share such as "40%", a column's name, or a
        mapping by label or by side.
    b : number, optional
        The number of picks, or with ``costs`` their total cost. Without k or b, the panel opens on
        values that have something to show.
    method : str, optional
        As in `collapsed_core`.
    costs : str, optional
        A column of the vertex table.
    truss : bool, optional
        Whether to ask about the k-truss, and not the k-core.
    triangles : {"cycle", "flow"}, optional
        Which triangles count in the truss of a directed graph.
    **settings
        ``weighted``, ``mode``, ``value`` (a column), ``exclude``, ``seed`` and ``time_limit``, as
        in `collapsed_core`; ``picks``, your own labels to show in place of the method's; and
        ``unfold``, whether the untouched core is drawn. With ``pick="ties"`` the picks are pairs,
        as in `cut_ties`.

    Attributes
    ----------
    settings : dict
        The controls' values, fit for JSON. Assign a dict to change any of them.
    result
        The picks on screen and their followers. It can be observed.
    selected : list of labels
        Those marked in the picture. It can be assigned and observed.

    Raises
    ------
    InputError
        If a setting is unknown or has a wrong value.

    See Also
    --------
    collapsed_core, collapsed_truss, what_if, Explorer

    Examples
    --------
    >>> import explorer as ex
    >>> g = ex.Graph.from_edges([(1, 2), (2, 3), (1, 3), (3, 4), (4, 5)])
    >>> panel = ex.CollapsersPanel(g, k=2, b=1)
    >>> panel.result.followers
    [2, 3]
    >>> panel.settings = {"picks": [3]}
    >>> panel.wait().followers
    [1, 2]
    >>> panel.close()
    """

    title = "Collapsers"
    _kind = COLLAPSERS

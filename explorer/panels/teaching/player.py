"""Watch it happen: a peeling, a collapse, or the spread of support, one step at a time."""

from __future__ import annotations

from collections.abc import Iterable
from functools import partial

import numpy as np

from explorer.analysis.budget.result import BudgetResult
from explorer.analysis.cores import check_anchors_and_removed
from explorer.analysis.explain.effect import Effect
from explorer.analysis.explain.timeline import effect_timeline
from explorer.checks import check_flag, check_graph
from explorer.errors import InputError
from explorer.graph import Graph
from explorer.graph.labels import Label
from explorer.graph.vertex_names import names_of
from explorer.panels.framework.display import WithStill
from explorer.panels.widgets import controls
from explorer.panels.widgets.graph_view import GraphView
from explorer.panels.widgets.player_bar import PlayerBar
from explorer.rules import rule_for
from explorer.rules.threshold import K
from explorer.views.budget.picture import effect_scene
from explorer.views.budget.visible_vertices import Framing
from explorer.views.frames import frame_of
from explorer.views.scene import MOST_VERTICES, Scene

_LAST_TO_LEAVE = 250
_NOBODY = ()


class Player(WithStill):
    """Play, pause and step through how the k-core of a graph, or its k-truss, comes about.

    With no picks, the graph is peeled layer by layer. With ``anchors``, their support travels
    through those layers. With ``removed``, a collapse spreads round by round through whatever the
    anchors keep.

    Parameters
    ----------
    g : Graph or result
        A result of anchoring or collapsing is given alone, and its picks are played.
    k : number, str, mapping or pandas.Series
        The support that a vertex needs, as in `k_core`.
    truss : bool, default False
        Whether to peel the k-truss, and not the k-core.
    anchors, removed : labels, optional
        Vertices that stay whatever their support, and vertices that are lost.
    triangles : {None, "cycle", "flow"}
        Which triangles count in the truss of a directed graph.
    weighted, mode
        What supports a vertex in a core, as in `k_core`.
    presentation : bool, default False
        Draw names and captions large, and fill the window's height. It is also an attribute.

    Attributes
    ----------
    caption, captions
        The caption on screen, and that of every step.

    Raises
    ------
    InputError
        If an argument has a wrong value, or is given beside a result.

    See Also
    --------
    Game, k_core, k_truss, what_if

    Examples
    --------
    >>> player = Player(Graph.from_edges([("a", "b"), ("b", "c"), ("a", "c"), ("c", "d")]), k=2)
    >>> player.step()
    >>> player.caption
    'Layer 1: d has fewer than 2 friends and leaves.'
    """

    def __init__(
        self,
        g: Graph | BudgetResult,
        k: K | None = None,
        truss: bool = False,
        anchors: Iterable[Label] = _NOBODY,
        removed: Iterable[Label] = _NOBODY,
        triangles: str | None = None,
        *,
        weighted: bool = False,
        mode: str = "all",
        presentation: bool = False,
    ) -> None:
        check_flag("presentation", presentation)
        if not isinstance(g, BudgetResult):
            rule = rule_for(check_graph(g), k, truss, triangles, weighted, mode)
            kept, gone = check_anchors_and_removed(rule.graph, anchors, removed)
            effect = Effect(rule, kept, gone if len(gone) else None)
        elif (
            k is not None
            or truss
            or triangles
            or weighted
            or mode != "all"
            or any(given is not _NOBODY for given in (anchors, removed))
        ):
            raise InputError("A result brings its own k and picks. Pass it alone, or pass a graph.")
        else:
            effect = Effect.of(g)
        self._timeline = effect_timeline(effect, partial(names_of, effect.rule.graph))
        self._scene = effect_scene(effect, framing=self._framing(effect))

        self._caption = controls.Text(self._timeline.captions[0], "ce-sentence")
        self._view = GraphView()
        self._view.set_graph(effect.rule.graph)
        self._view.show(self._scene)
        self._bar = PlayerBar(self._view, self._caption, can_close=False)
        super().__init__([self._caption, self._view, self._bar], "ce-panel", "ce-player")
        self.presentation = presentation
        self._bar.load(self._scene, lambda _cancel: self._timeline)
        self._bar.timeline = self._timeline
        self._bar.go_to(0)

    @property
    def captions(self) -> list[str]:
        """The caption of every step."""
        return list(self._timeline.captions)

    @property
    def caption(self) -> str:
        """The caption on screen."""
        return self._caption.text

    def play(self) -> None:
        """Go through the steps by itself, from the one on screen."""
        self._bar.play()

    def pause(self) -> None:
        """Stop on the step that is on screen."""
        self._bar.pause()

    def step(self) -> None:
        """Show the next step."""
        self._bar.step()

    def back(self) -> None:
        """Show the step before."""
        self._bar.back()

    def _framing(self, effect: Effect) -> Framing:
        """Of a peeling that is too large to draw, the last layers are the ones to see."""
        if len(effect.picks) or effect.rule.graph.n <= MOST_VERTICES:
            return Framing(whole_up_to=MOST_VERTICES)
        turns = self._timeline.vertex_step
        leavers = np.flatnonzero(~effect.after.inside)
        return Framing(guests=leavers[np.argsort(-turns[leavers])[:_LAST_TO_LEAVE]].tolist())

    def still(self) -> tuple[Scene, str]:
        """The first frame, so that a stored notebook does not give away who leaves."""
        return frame_of(self._scene, self._timeline, 0), self._timeline.captions[0]

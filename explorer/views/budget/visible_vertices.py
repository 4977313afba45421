"""Who gets a place in the picture of some picks. The rest of the core is folded into one node."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from explorer.analysis.explain.effect import Effect
from explorer.graph import Graph
from explorer.views.scene import MOST_VERTICES, ties_from

DRAWN_WHOLE = 100
"""A graph of up to this many vertices is easier to read whole than folded."""
_MOST_FOLLOWERS = MOST_VERTICES - 60
_MOST_NEAR_MISSES = 12
_MOST_WITHOUT_PICKS = 40
_MOST_UNFOLDED = 150


@dataclass(frozen=True)
class Framing:
    """What the viewer has asked to see beside the picks and their followers."""

    core_is_open: bool | None = None
    """None leaves it to the size of the graph."""
    guests: Sequence[int] = ()
    """Vertices to draw whatever their part, such as one that was searched for."""
    tips: Mapping[int, int] = field(default_factory=dict)
    """Good further picks, and what each would gain."""
    marked: Sequence[int] = ()
    is_clickable: bool = False
    whole_up_to: int = DRAWN_WHOLE


def visible_vertices(effect: Effect, framing: Framing) -> np.ndarray:
    """The vertices to draw, the most important first."""
    graph, untouched = effect.rule.graph, untouched_of(effect)
    is_small = graph.n <= framing.whole_up_to
    is_open = is_small if framing.core_is_open is None else framing.core_is_open
    picks = _distinct(effect.picks, effect.anchors, effect.ties.ravel())[:MOST_VERTICES]
    affected = _distinct(picks, _nearest_followers(effect, max(_MOST_FOLLOWERS - len(picks), 100)))
    named = _distinct(affected, list(framing.tips), framing.guests)
    if is_small:
        return _distinct(named, np.flatnonzero(~untouched | is_open))
    drawn = _distinct(named, _near_misses(effect, affected))
    if not is_open:
        return drawn
    untouched[drawn] = False
    return _distinct(drawn, _closest(graph, untouched, affected, _MOST_UNFOLDED))


def untouched_of(effect: Effect) -> np.ndarray:
    """Those who are inside with and without the picks, and are no picks."""
    untouched = effect.before.inside & effect.after.inside
    untouched[effect.anchors] = False
    return untouched


def _nearest_followers(effect: Effect, most: int) -> np.ndarray:
    """Those whom the cascade reaches first, so that what is drawn of it has no gaps."""
    wave = (effect.after if effect.collapses else effect.before).wave[effect.followers]
    return effect.followers[np.argsort(wave, kind="stable")[:most]]


def _near_misses(effect: Effect, affected: np.ndarray) -> np.ndarray:
    """Those beside the affected who nearly followed. With none affected, the likeliest to be."""
    graph, after = effect.rule.graph, effect.after
    could_follow = after.inside.copy() if effect.collapses else ~after.inside
    could_follow[affected] = False
    if not len(affected):
        return _likeliest(effect, could_follow)
    is_beside = np.zeros(graph.n, np.bool_)
    is_beside[ties_from(graph, affected)[:, 1]] = True
    beside = np.flatnonzero(is_beside & could_follow)
    spare = effect.rule.spare_ties(after, beside)
    margin = spare if effect.collapses else -1 - spare
    # A crowded picture has room only for those whom one friend would tip over.
    widest = 0 if len(affected) > _MOST_WITHOUT_PICKS else effect.rule.usual_need // 2
    closest = np.argsort(margin, kind="stable")[:_MOST_NEAR_MISSES]
    return beside[closest[margin[closest] <= widest]]


def _likeliest(effect: Effect, could_follow: np.ndarray) -> np.ndarray:
    """The weakest inside, or the last to leave; failing those, whoever has the most friends."""
    degrees = effect.rule.graph.degrees()
    candidates = np.flatnonzero(could_follow)
    if not len(candidates):
        return np.argsort(-degrees, kind="stable")[:_MOST_WITHOUT_PICKS]
    closeness = -degrees if effect.collapses else effect.after.wave
    return candidates[np.argsort(-closeness[candidates], kind="stable")[:_MOST_WITHOUT_PICKS]]


def _closest(graph: Graph, among: np.ndarray, affected: np.ndarray, most: int) -> np.ndarray:
    """Those under a mask with the most ties to the affected, and then with the most friends."""
    candidates = np.flatnonzero(among)
    ties = np.bincount(ties_from(graph, affected)[:, 1], minlength=graph.n)[candidates]
    if len(candidates) > most and ties.any():
        candidates, ties = candidates[ties > 0], ties[ties > 0]
    return candidates[np.lexsort((-graph.degrees()[candidates], -ties))[:most]]


def _distinct(*groups: np.ndarray | Sequence[int]) -> np.ndarray:
    joined = np.concatenate([np.asarray(group, np.int64) for group in groups])
    return joined[np.sort(np.unique(joined, return_index=True)[1])]

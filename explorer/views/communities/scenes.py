"""Communities in colour, as a network or on a map.

There may be thousands that differ in a member or two, so only a few that differ most get a colour.
"""

from collections import defaultdict

import numpy as np

from explorer.analysis.communities.result import CommunitiesResult
from explorer.analysis.communities.similarity import Haversine
from explorer.analysis.cores import NOBODY
from explorer.graph.vertex_names import full_names_of, names_of
from explorer.views.communities.atlas import Atlas, atlas_of
from explorer.views.communities.names import community_names
from explorer.views.layout import Layout
from explorer.views.network import short_label
from explorer.views.palette import INK, series_colour, series_shape
from explorer.views.scene import (
    MOST_VERTICES,
    Edge,
    Key,
    Outline,
    Scene,
    Vertex,
    thinned,
    ties_among,
    ties_from,
    vertex_key,
)
from explorer.words import counted

_FEW_TIES, _MOST_TIES = 600, 1_400
_MOST_TO_RANK = 3_000
"""Of a larger community, the members to draw are chosen among this many."""
_PIN_SIZE = 14
_VISIBLE_SHARE = 0.03
"""A community narrower than this share of a map is a dot on it."""


def scene(
    result: CommunitiesResult,
    layout: Layout | None = None,
    on_map: bool | None = None,
    selected: int | None = None,
    marked: int | None = None,
) -> Scene:
    """``selected`` is the place of a core in the result, and ``marked`` a vertex in that core."""
    graph = result.graph
    if not result.found:
        return Scene(note=result.missing_note() or "There is nothing to draw at this setting.")
    wants_map = suits_a_map(result) if on_map is None else on_map
    atlas = atlas_of(graph, result.problem.sim) if wants_map else None
    members = _Members(result, atlas, selected, marked)
    drawn = members.drawn
    ties = ties_among(graph, drawn)
    inside = [(u, v, both[0]) for u, v in ties.tolist() if (both := members.holding_both(u, v))]
    edges = thinned(np.array(inside, np.int64).reshape(-1, 3), _MOST_TIES)
    if atlas is None:
        at = (layout or Layout()).place(drawn, edges)
        points = [at[vertex] for vertex in drawn.tolist()]
    else:
        points = atlas.points(drawn).tolist()

    names, titles = names_of(graph, drawn), full_names_of(graph, drawn)
    vertices = [
        members.vertex(vertex, *point, name, title)
        for vertex, point, name, title in zip(drawn.tolist(), points, names, titles, strict=True)
    ]
    if atlas is not None and selected is None:
        vertices += members.pins(atlas)
    focus = NOBODY if selected is None else drawn[np.isin(drawn, result.core_vertices[selected])]
    return Scene(
        vertices,
        [members.edge(u, v, place, len(edges) > _FEW_TIES) for u, v, place in edges.tolist()],
        members.legend(vertices),
        _note(result, members, len(edges) < len(inside), atlas is not None),
        backdrop=() if atlas is None else atlas.coasts(focus if len(focus) else drawn),
        focus=focus.tolist(),
        marked=[marked] if marked is not None and marked in drawn else [],
        outlines=members.outlines(),
        places=() if atlas is None else atlas.places(graph, drawn),
        squeeze=0.0 if atlas is None else atlas.squeeze,
        frame="network" if atlas is None else f"map of {atlas.columns}",
    )


def suits_a_map(result: CommunitiesResult) -> bool:
    """Whether the communities are by place, and wide enough to tell apart on one map."""
    sim = result.problem.sim
    atlas = atlas_of(result.graph, sim) if isinstance(sim, Haversine) else None
    if atlas is None or not result.found:
        return False
    cores = [result.core_vertices[place] for place in result.featured]
    typical = np.median([atlas.span(core) for core in cores])
    return bool(typical > _VISIBLE_SHARE * atlas.span(np.concatenate(cores)))


class _Members:
    """Who is drawn, and in which community's colour. Communities go by their place in a result."""

    def __init__(
        self,
        result: CommunitiesResult,
        atlas: Atlas | None,
        selected: int | None,
        marked: int | None,
    ) -> None:
        self._result, self._selected = result, selected
        self.coloured = list(result.featured)
        if selected is not None and selected not in self.coloured:
            self.coloured.append(selected)
        self._names = community_names(result, self.coloured)
        self._naming = result.graph.naming
        self._series = {place: series for series, place in enumerate(self.coloured)}
        self._friends: dict[tuple[int, int], int] = {}
        order = sorted(self.coloured, key=lambda place: place != selected)
        ranked = [self._best_connected(place, atlas) for place in order]
        if marked is not None and selected is not None and (atlas is None or atlas.known[marked]):
            ranked[0] = np.append(marked, ranked[0])
        self.drawn = _fair_share(ranked, selected is not None)
        self._places: defaultdict[int, list[int]] = defaultdict(list)
        for place in order:
            for vertex in np.intersect1d(self.drawn, result.core_vertices[place], True).tolist():
                self._places[vertex].append(place)
        self._size = 7 if len(self.drawn) <= 120 else 6 if len(self.drawn) <= 250 else 5

    def holding_both(self, u: int, v: int) -> list[int]:
        return [place for place in self._places[u] if place in self._places[v]]

    def vertex(self, vertex: int, x: float, y: float, name: str, title: str) -> Vertex:
        places = self._places[vertex]
        tooltip = "\n".join([title, *self._memberships(vertex)])
        if self._selected not in (None, places[0]):
            return Vertex(vertex, "faint", x, y, name, tooltip)
        series = self._series[places[0]]
        role, colour, shape = "member", series_colour(series), series_shape(series)
        if len(places) > 1:
            role, shape, colour = "shared", "diamond", INK if self._selected is None else colour
        return Vertex(vertex, role, x, y, name, tooltip, colour, shape, self._size)

    def pins(self, atlas: Atlas) -> list[Vertex]:
        """A named marker on each community that is only a dot on the map. Its id is ``~place``."""
        pins, least = [], _VISIBLE_SHARE * atlas.span(self.drawn)
        for place in self.coloured:
            core = self._result.core_vertices[place]
            if len(located := core[atlas.known[core]]) and atlas.span(located) < least:
                x, y = atlas.points(located).mean(axis=0).tolist()
                name, colour = self._names[place], self._look(place)[0]
                tooltip = f"{name}\n{self._naming.count(len(core))}. Zoom in to see them."
                pins.append(Vertex(~place, "fold", x, y, name, tooltip, colour, size=_PIN_SIZE))
        return pins

    def outlines(self) -> list[Outline]:
        """Around the community in focus, or else around each that shares members with another."""
        drawn: defaultdict[int, list[int]] = defaultdict(list)
        for vertex, places in self._places.items():
            for place in places:
                drawn[place].append(vertex)
        return [
            Outline(members, self._look(place)[0])
            for place, members in drawn.items()
            if place == self._selected
            or (self._selected is None and any(len(self._places[v]) > 1 for v in members))
        ]

    def edge(self, u: int, v: int, place: int, in_a_crowd: bool) -> Edge:
        if self._selected not in (None, place):
            return Edge(u, v, "faint")
        if self._selected is None and len(self.holding_both(u, v)) > 1:
            return Edge(u, v, "faint" if in_a_crowd else "fold")
        return Edge(u, v, "fold" if in_a_crowd else "tie", series_colour(self._series[place]))

    def legend(self, vertices: list[Vertex]) -> list[Key]:
        sizes = self._result.sizes
        keys = [
            Key(f"{short_label(self._names[place])} ({sizes[place]:,})", *self._look(place))
            for place in (self.coloured if self._selected is None else [self._selected])
        ]
        roles = {vertex.role for vertex in vertices}
        if "shared" in roles:
            keys.append(Key("In several of those drawn", INK, "diamond"))
        return [*keys, vertex_key("faint", "In other communities")] if "faint" in roles else keys

    def _look(self, place: int) -> tuple[str, str]:
        return series_colour(self._series[place]), series_shape(self._series[place])

    def _memberships(self, vertex: int) -> list[str]:
        lines, listed = [], self._places[vertex][:3]
        for place in listed:
            friends = self._friends.get((vertex, place))
            has = "" if friends is None else f": has {self._naming.friends(friends)} in it"
            lines.append(f"{self._names[place]}{has}")
        if others := int(self._result.memberships[vertex]) - len(listed):
            lines.append(f"Also in {counted(others, 'other community', 'other communities')}")
        return [*lines, f"A member needs {self._result.problem.friends}"]

    def _best_connected(self, place: int, atlas: Atlas | None) -> np.ndarray:
        """The members who can be drawn, those with the most friends in the community first."""
        graph, core = self._result.graph, self._result.core_vertices[place]
        members = core if atlas is None else core[atlas.known[core]]
        indptr = graph.csr.indptr
        if len(members) > _MOST_TO_RANK:
            members = members[np.argsort(indptr[members] - indptr[members + 1])[:_MOST_TO_RANK]]
        inside = np.zeros(graph.n, np.bool_)
        inside[core] = True
        ties = ties_from(graph, members)
        friends = np.bincount(ties[inside[ties[:, 1]], 0], minlength=graph.n)[members]
        counts = zip(members.tolist(), friends.tolist(), strict=True)
        self._friends.update({(vertex, place): count for vertex, count in counts})
        return members[np.argsort(-friends, kind="stable")]


def _fair_share(ranked: list[np.ndarray], favour_first: bool) -> np.ndarray:
    """The leading members of each community, as many as can be drawn; the small ones whole."""
    paces = [len(members) ** -0.5 if len(members) else 0 for members in ranked]
    if favour_first:
        paces[0] /= 4 * len(ranked)
    turns = [np.arange(len(members)) * pace for members, pace in zip(ranked, paces, strict=True)]
    queue = np.concatenate(ranked)[np.argsort(np.concatenate(turns), kind="stable")]
    return queue[np.sort(np.unique(queue, return_index=True)[1])][:MOST_VERTICES]


def _note(result: CommunitiesResult, members: _Members, is_thinned: bool, on_map: bool) -> str:
    count, _, covered = result.key_figures().values()
    parts = []
    if len(members.coloured) < count:
        parts.append(f"the {len(members.coloured)} most different of {count:,} communities")
    if len(members.drawn) < covered:
        parts.append(f"{len(members.drawn):,} of {result.graph.naming.count(covered)}")
    parts.append(f"{'some' if is_thinned else 'only'} ties inside communities")
    drawn = "Drawn on a map" if on_map else "Drawn"
    return f"{drawn}: {', '.join(parts)}. {result.missing_note()}".strip()

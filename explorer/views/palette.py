"""One colour-blind-safe palette, and a shape for each role, for graphs, charts and legends.

The hues are Okabe and Ito's. Each is legible on white and on JupyterLab's dark background.
"""

from typing import NamedTuple

BLUE = "#0072B2"
ORANGE = "#E69F00"
GREEN = "#009E73"
VERMILION = "#D55E00"
PURPLE = "#CC79A7"
SKY = "#56B4E9"
YELLOW = "#C9B800"
GREY = "#8E99A8"
PALE = "#B9C1CC"
INK = "#737D8D"
"""Text and axes in charts: midway, so that one picture serves both themes."""

SERIES = (BLUE, ORANGE, GREEN, VERMILION, PURPLE, SKY, YELLOW)
_MORE_HUES = ("#882255", "#6A4FB3", "#8C6D31", "#117733", "#EE8866", "#44BBAA")
GROUP_COLOURS = (BLUE, ORANGE, GREEN, PURPLE, SKY, YELLOW, *_MORE_HUES)
"""For the values of a user's column. Vermilion is left to the picks. Past the first six, some pairs
are alike to colour-blind readers, for whom the tooltip names the value."""

MARKERS = {
    "dot": "o",
    "square": "s",
    "triangle": "^",
    "diamond": "D",
    "triangleDown": "v",
    "hexagon": "H",
    "star": "*",
}
"""vis-network's name for each shape, and matplotlib's."""


class VertexStyle(NamedTuple):
    """``size`` is a radius in pixels. Where names compete for room, the higher ``rank`` wins."""

    caption: str
    colour: str
    shape: str
    size: float
    rank: int
    opacity: float = 1.0


class EdgeStyle(NamedTuple):
    caption: str
    colour: str
    width: float
    opacity: float
    dashed: bool = False


VERTEX_STYLES = {
    "fold": VertexStyle("Folded core", GREY, "hexagon", 32, 9),
    "anchor": VertexStyle("Anchor", VERMILION, "star", 11, 8),
    "collapser": VertexStyle("Collapser", VERMILION, "triangleDown", 10, 8),
    "query": VertexStyle("Chosen", VERMILION, "star", 12, 8),
    "shared": VertexStyle("In several communities", INK, "diamond", 8, 6),
    "leaving": VertexStyle("Leaves now", VERMILION, "diamond", 8, 6),
    "tip": VertexStyle("Worth a click", PURPLE, "diamond", 7, 6),
    "follower": VertexStyle("Follower", BLUE, "dot", 7, 5),
    "leaver": VertexStyle("Follows them out", ORANGE, "dot", 7, 5),
    "member": VertexStyle("Member", BLUE, "dot", 7, 5),
    "core": VertexStyle("In the core", GREEN, "square", 5, 3),
    "outside": VertexStyle("Outside", GREY, "triangle", 5, 2),
    "faint": VertexStyle("Surroundings", PALE, "dot", 4, 0, 0.6),
}

EDGE_STYLES = {
    "faint": EdgeStyle("Other tie", GREY, 0.7, 0.18),
    "fold": EdgeStyle("Ties into the core", GREY, 0.8, 0.28),
    "tie": EdgeStyle("Tie", GREY, 1.0, 0.5),
    "saved": EdgeStyle("Saved tie", BLUE, 1.2, 0.5),
    "lost": EdgeStyle("Lost tie", ORANGE, 1.2, 0.6, dashed=True),
    "pick": EdgeStyle("Tie of a pick", VERMILION, 1.1, 0.45),
    "new": EdgeStyle("New tie", VERMILION, 3.0, 1.0),
    "cut": EdgeStyle("Cut tie", VERMILION, 3.0, 1.0, dashed=True),
}

_DEPTH_RAMP = ("#F2C14E", "#8CC269", "#2FA88F", "#2C7FB8", "#6A4FB3")


def series_colour(number: int) -> str:
    """The colour of the series or community with this number, from 0."""
    return SERIES[number % len(SERIES)]


def series_shape(number: int) -> str:
    """A shape that tells apart the series that share a colour. Stars and diamonds mean more."""
    shapes = ("dot", "square", "triangle", "hexagon", "triangleDown")
    return shapes[number // len(SERIES) % len(shapes)]


def depth_colour(share: float) -> str:
    """A colour that darkens steadily from the rim of a network (0) to its deepest core (1)."""
    position = min(max(share, 0.0), 1.0) * (len(_DEPTH_RAMP) - 1)
    step = min(int(position), len(_DEPTH_RAMP) - 2)
    low, high = (bytes.fromhex(colour[1:]) for colour in _DEPTH_RAMP[step : step + 2])
    mixed = (round(a + (b - a) * (position - step)) for a, b in zip(low, high, strict=True))
    return f"#{bytes(mixed).hex()}"

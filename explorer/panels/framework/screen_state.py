"""What a tab shows beyond its settings, as JSON by label, so that a study reopens as it was."""

import math
from typing import Any

from explorer.graph import Graph
from explorer.io.options import damage_reported
from explorer.panels.framework.answer_area import AnswerArea
from explorer.views.layout import Layout
from explorer.views.scene import FOLD

_TABLE_STATE = {"sort": str, "descending": bool, "search": str}


def screen_to_json(graph: Graph, area: AnswerArea, layout: Layout) -> dict[str, Any]:
    """A place without a label is that of the folded core."""
    places = [
        [None if vertex < 0 else graph.names.label(vertex), *point]
        for vertex, point in layout.last_places().items()
    ]
    return {"places": places, "table": dict(area.table.state)}


def restore_screen(state: Any, graph: Graph, area: AnswerArea, layout: Layout) -> None:
    with damage_reported("study"):
        places = {
            FOLD if label is None else graph.names.vertex(label, "places"): (float(x), float(y))
            for label, x, y in state.get("places", ())
        }
        if not all(math.isfinite(x + y) for x, y in places.values()):
            raise ValueError("a place is not finite")
        table = state.get("table", {})
        area.table.state = {
            key: kind(table[key]) for key, kind in _TABLE_STATE.items() if key in table
        }
        layout.begin_with(lambda: places)

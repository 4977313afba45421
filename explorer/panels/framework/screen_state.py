"""What a tab shows beyond its settings, as JSON by label, so that a study reopens as it was."""

from typing import Any

from explorer.graph import Graph
from explorer.io.options import damage_reported
from explorer.panels.framework.answer_area import AnswerArea
from explorer.views.layout import Layout

_TABLE_STATE = {"sort": str, "descending": bool, "search": str}


def screen_to_json(graph: Graph, area: AnswerArea, layout: Layout) -> dict[str, Any]:
    return {
        "layout": layout.to_json(graph),
        "dragged": area.view.dragged,
        "appearance": area.view.appearance,
        "table": dict(area.table.state),
    }


def restore_screen(state: Any, graph: Graph, area: AnswerArea) -> Layout:
    with damage_reported("study"):
        layout = Layout.from_json(graph, state["layout"]) if "layout" in state else Layout()
        table = state.get("table", {})
        area.table.state = {
            key: kind(table[key]) for key, kind in _TABLE_STATE.items() if key in table
        }
        area.view.dragged = dict(state.get("dragged", {}))
        area.view.appearance = dict(state.get("appearance", {}))
        return layout

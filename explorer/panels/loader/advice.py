"""The readers' messages in the words of the loader's controls, in place of Python's arguments."""

import ast
import re
from typing import Any

from explorer.graph.column_names import position
from explorer.io.options import EDGE_OPTIONS, Reading
from explorer.panels.loader.choices import CONTROLS, NONE, label_of, offers

DIRECTED = "Edges have a direction"
UNDO = "Undo my corrections"

_TEXT = r"""'(?:[^'\\]|\\.)*'|"(?:[^"\\]|\\.)*\""""
_VALUE = rf"{_TEXT}|\(\d+, \d+\)|True|False|\d+"
_OPTION = (
    rf"\b(?P<option>{'|'.join(EDGE_OPTIONS)})=(?P<value>{_VALUE})"
    rf"|node_options=\{{'(?P<key>\w+)': (?P<entry>{_VALUE}|\[.*?\]|\{{.*?\}})\}}"
)
_MENTION = re.compile(
    rf"(?P<quote>(?<!\w)(?:{_TEXT}))"  # A piece of the user's file stays as it is.
    rf"|(?P<lead> \(|\b[Pp]ass |, as in |(?<=[.;:] ))(?:{_OPTION})(?P<close>\)?)"
)
_PHRASES = {
    " (or format='matrix' to read_graph)": "",
    "pass it as nodes=": "choose it under “Vertices”",
    "goes in nodes=": "goes under “Vertices”",
    "Pass it as the graph": "Choose it under “Edges”",
    "directed=True keeps it": f"Tick “{DIRECTED}” to keep it",
    "Leave out format=": f"Press “{UNDO}”",
    " columns= reads them as edges.": "",
    "with columns=.": "as “Source” and “Target”.",
    "read_graph opens": "The app opens",
}


def for_controls(message: str, of_edges: Reading, of_vertices: Reading, failed: bool) -> str:
    """``message`` with each option that it advises as the control to set.

    After a failure the controls show no guess, so the user is never told to leave one as it is.
    """
    for python, words in _PHRASES.items():
        message = message.replace(python, words)

    def reworded(match: re.Match[str]) -> str:
        if match["quote"]:
            return match["quote"]
        if match["lead"] == " (":
            return ""
        option, reading = (
            (match["key"], of_vertices) if match["key"] else (match["option"], of_edges)
        )
        setting = _setting(option, ast.literal_eval(match["entry"] or match["value"]), reading)
        if setting is None:
            return f"{match[0]} in Python"
        controls, choices, is_set = setting
        if is_set and not failed and match["lead"] == "pass ":
            return f"leave {controls} as {'they are' if option == 'columns' else 'it is'}"
        verb = {"pass ": "set", "Pass ": "Set", ", as in ": ", as by setting", "": "Setting"}
        return f"{verb[match['lead']]} {controls} to {choices}{match['close']}"

    return _MENTION.sub(reworded, message)


def _setting(option: str, value: Any, reading: Reading) -> tuple[str, str, bool] | None:
    """The controls' labels, the choices' captions, and whether the controls show those already."""
    is_ends = option == "columns" and isinstance(value, tuple)
    wanted = dict(zip(("source", "target"), value, strict=True)) if is_ends else {option: value}
    if not wanted.keys() <= CONTROLS.keys():
        return None
    offered, labels, captions, is_set = offers(reading, failed=False), [], [], True
    for name, choice in wanted.items():
        choices, present = offered.get(name, (CONTROLS[name][1], None))
        if name in ("weight", "time") and choice is False:
            choice, choices = NONE, {NONE: NONE}
        elif name in ("source", "target", "weight", "time", "key"):
            choices = dict(enumerate(reading.column_names))
            is_known = choice in reading.column_names
            choice = position(choice, reading.column_names) if is_known else choice
        labels.append(f"“{label_of(name, reading)}”")
        captions.append(f"“{choices.get(choice, choice)}”")
        is_set &= choice == present
    return " and ".join(labels), " and ".join(captions), is_set

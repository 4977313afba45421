"""The stylesheet and scripts of the widgets, and the box that everything of ours is shown in."""

import sys
from contextlib import nullcontext
from importlib.resources import files
from typing import Any
from weakref import WeakSet

import anywidget
import ipywidgets as widgets
import traitlets

from explorer.checks import check_flag
from explorer.panels.framework.page_load import page_is_up
from explorer.views.network import stylesheet

_roots: WeakSet["Root"] = WeakSet()
_NEVER_CHANGE = {"_esm", "_css"}


def web_file(name: str) -> str:
    return (files("explorer.panels") / "web" / name).read_text(encoding="utf-8")


class Theme(anywidget.AnyWidget):
    """Invisible. It styles the box with the class ``ce-root`` that holds it."""

    _esm = web_file("theme.js")
    _css = "\n".join([stylesheet(), *map(web_file, ("controls.css", "panel.css", "teaching.css"))])


class Root(widgets.VBox):
    """A styled box that closes all that is in it when it is closed."""

    presentation: Any = traitlets.Any(False, help="Whether names and captions are drawn large.")

    def __init__(self, children: list[widgets.Widget], *classes: str) -> None:
        theme = Theme()
        theme.on_msg(_catch_up)
        super().__init__([theme, *children], _dom_classes=("ce-root", *classes))
        _roots.add(self)

    @traitlets.validate("presentation")
    def _check_presentation(self, proposal: Any) -> bool:
        return check_flag("presentation", proposal.value)

    @traitlets.observe("presentation")
    def _resize(self, change: Any) -> None:
        (self.add_class if change.new else self.remove_class)("ce-large")

    def close(self) -> None:
        # The box goes first: a closed widget left in a live box hangs a reload of the page.
        parts = _parts(self) if self.comm is not None else []
        super().close()
        for part in parts:
            close_all(part)

    def __del__(self, is_finalizing: Any = sys.is_finalizing) -> None:
        # ipywidgets would close the box, when the modules that closing needs are already gone.
        if not is_finalizing():
            super().__del__()

    def __repr__(self) -> str:
        return f"<{type(self).__name__}>"


def close_all(widget: widgets.Widget) -> None:
    """Close a widget with its children, layout and style, which ipywidgets would keep for ever."""
    parts = _parts(widget)
    widget.close()
    for part in parts:
        close_all(part)


def _catch_up(*_message: object) -> None:
    """Send every widget's state again.

    A page that loads asks for all states, and listens for changes only some time after it got
    them. Background work goes on meanwhile, and what it shows just then would be lost.
    """
    for root in list(_roots):
        with getattr(root, "_lock", nullcontext()):
            _resend(root)
    page_is_up.set()


def _resend(widget: widgets.Widget) -> None:
    if widget.comm is None:
        return
    is_layout = isinstance(widget, widgets.Layout)
    widget.send_state(["display"] if is_layout else set(widget.keys) - _NEVER_CHANGE)
    for part in _parts(widget):
        if not isinstance(part, Root | widgets.Style):
            _resend(part)


def _parts(widget: Any) -> list[widgets.Widget]:
    own = [getattr(widget, name, None) for name in ("layout", "style")]
    found = [*getattr(widget, "children", ()), *own]
    return [part for part in found if isinstance(part, widgets.Widget)]

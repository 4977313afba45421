"""Labelled controls in the app's style, and safe ways to change them."""

import math
import threading
from collections.abc import Callable, Iterable
from html import escape
from typing import Any

import ipywidgets as widgets

from explorer.checks import check_number, check_whole
from explorer.errors import InputError
from explorer.words import listed

_FIELD = ("ce-field",)
_MOST_DIGITS = 12
NONE = ""
"""The value of a dropdown's "none" entry. A dropdown takes None to mean that nothing is chosen."""


class Text(widgets.HTML):
    """Plain text, never HTML or a formula. It takes no room while it is empty."""

    def __init__(self, text: str = "", *classes: str) -> None:
        super().__init__(_dom_classes=classes)
        self.text = text

    @property
    def text(self) -> str:
        return self._text

    @text.setter
    def text(self, text: str) -> None:
        self._text = text
        self.value = as_html(text)
        set_visible(self, bool(text))


class Filling(threading.local):
    """True inside ``with``, so that observers can tell the app's own changes from the user's.

    It is true only on that thread, as the user may change a control while a job fills the others.
    """

    _depth = 0

    def __enter__(self) -> None:
        self._depth += 1

    def __exit__(self, *_: object) -> None:
        self._depth -= 1

    def __bool__(self) -> bool:
        return self._depth > 0


def as_html(text: str) -> str:
    return f'<div class="ce-text tex2jax_ignore mathjax_ignore">{escape(text)}</div>'


def heading(text: str) -> Text:
    return Text(text, "ce-heading")


def hint(text: str = "") -> Text:
    return Text(text, "ce-hint")


def slider(label: str, value: int = 0, min: int = 0, max: int = 100, **more: Any) -> Any:
    return widgets.IntSlider(value, min, max, description=label, _dom_classes=_FIELD, **more)


def float_slider(
    label: str, value: float = 0, min: float = 0, max: float = 1, step: float = 0.01, **more: Any
) -> Any:
    return widgets.FloatSlider(
        value, min=min, max=max, step=step, description=label, _dom_classes=_FIELD, **more
    )


def dropdown(label: str, options: Iterable[Any] = (), **more: Any) -> Any:
    """``options`` are values, or pairs of a caption and a value."""
    return widgets.Dropdown(options=list(options), description=label, _dom_classes=_FIELD, **more)


def switch(label: str, options: Iterable[Any], **more: Any) -> Any:
    """A few options side by side."""
    return widgets.ToggleButtons(
        options=list(options), description=label, _dom_classes=_FIELD, **more
    )


def checkbox(label: str, value: bool = False, **more: Any) -> Any:
    return widgets.Checkbox(value, description=label, indent=False, **more)


def button(label: str, on_click: Callable[[], object], primary: bool = False, **more: Any) -> Any:
    made = widgets.Button(description=label, button_style="primary" if primary else "", **more)
    made.on_click(lambda _: on_click())
    return made


def field(control: Any) -> Any:
    """Put the description of any other control above it, as for those made here."""
    return control.add_class(*_FIELD)


def row(*children: widgets.Widget) -> Any:
    return widgets.HBox(children, _dom_classes=("ce-row",))


def column(*children: widgets.Widget, classes: Iterable[str] = ()) -> Any:
    return widgets.VBox(children, _dom_classes=tuple(classes))


def folded(title: str, *children: widgets.Widget) -> Any:
    """Controls that stay out of sight until their heading is clicked."""
    opener = widgets.ToggleButton(description=title, _dom_classes=("ce-opener",))
    content = column(*children)
    set_visible(content, False)
    opener.observe(lambda change: set_visible(content, change.new), "value")
    return column(opener, content, classes=["ce-folded"])


def set_visible(widget: Any, visible: bool) -> None:
    widget.layout.display = None if visible else "none"


def set_range(control: Any, min: float, max: float, value: float | None = None) -> None:
    """Change a slider's ends and value, wherever they lie. The value changes at most once."""
    top = max if max > min else min
    # The page clamps a value to the range it has and sends that back. So the range grows first,
    # and shrinks last, each in a message of its own.
    control.min, control.max = sorted((control.min, min))[0], sorted((control.max, top))[1]
    if value is not None:
        control.value = sorted((min, value, top))[1]
    control.min, control.max = min, top
    control.disabled = top == min


def set_options(control: Any, options: Iterable[Any], value: Any = None) -> None:
    """Change the options. The choice is ``value``, or else the old one, or else the first."""
    options = list(options)
    values = [option[1] if isinstance(option, tuple) else option for option in options]
    wanted = control.value if value is None else value
    with control.hold_sync():
        control.options = options
        if values:
            control.index = values.index(wanted) if wanted in values else 0


def fit_range(control: Any, low: float, high: float) -> None:
    """Give a slider these ends, or wider ones if its value lies outside them."""
    set_range(control, min(low, control.value), max(high, control.value))


def set_step(control: Any, step: float, value: float | None = None) -> None:
    """Set a float slider's step, or a finer one that hits its value, which the page would round."""
    value = control.value if value is None else value
    digits = max(math.ceil(-math.log10(step) - 1e-9), 0)
    while digits < _MOST_DIGITS and not math.isclose(round(value / step) * step, value):
        digits += step <= 10.0**-digits
        step = 10.0**-digits
    control.step, control.readout_format = step, f".{digits}f"


def value_of(control: Any) -> Any:
    value = control.value
    if isinstance(control, widgets.FloatSlider):
        value = round(value, _MOST_DIGITS)
        return int(value) if value.is_integer() else value
    return None if isinstance(value, str) and value == NONE else value


def assign(name: str, control: Any, value: Any) -> None:
    """Give a control the value of the setting ``name``. A slider grows to hold it.

    A control may have a ``check(value)`` that raises `InputError`, and may take the value itself,
    in a method ``assign(name, value)``.
    """
    if hasattr(control, "check"):
        control.check(value)
    if hasattr(control, "assign"):
        control.assign(name, value)
    elif isinstance(control, widgets.IntSlider | widgets.FloatSlider):
        is_whole = isinstance(control, widgets.IntSlider)
        value = (check_whole if is_whole else check_number)(name, value)
        if not is_whole:
            set_step(control, control.step, value)
        set_range(control, min(control.min, value), max(control.max, value), value)
    else:
        choices = _choices_of(control)
        if choices is not None and value not in choices:
            raise InputError(f"{name} must be one of {listed(choices, 20)}, not {value!r:.60}.")
        control.value = NONE if value is None and choices else value


def _choices_of(control: Any) -> list[Any] | None:
    if isinstance(control, widgets.Checkbox):
        return [False, True]
    if not isinstance(control, widgets.Dropdown | widgets.ToggleButtons):
        return None
    values = [option[1] if isinstance(option, tuple) else option for option in control.options]
    return [None if value == NONE else value for value in values]

"""What lets code follow and drive a widget."""

import logging
from typing import Any

import traitlets
from traitlets.utils.bunch import Bunch

from explorer.errors import InputError
from explorer.panels.framework.display import WithStill
from explorer.words import listed


class _ResultTrait(traitlets.Any):
    """Reading it asks the widget, which may wait for its first result."""

    def get(self, obj: Any, cls: Any = None) -> Any:
        return obj.current_result()


class _LabelsTrait(traitlets.Any):
    allow_none = False  # Or None would get past the validator, which makes it an empty list.


class Observable(WithStill):
    """A widget with ``settings``, whose ``result`` and ``selected`` can be observed.

    Each setting is an attribute too, and assigning to an unknown attribute is an error.
    """

    result = _ResultTrait(read_only=True)
    selected: Any = _LabelsTrait([])
    settings: Any

    _is_built = False
    _announced: Any = None

    def current_result(self) -> Any:
        raise NotImplementedError

    def setting_names(self) -> list[str]:
        raise NotImplementedError

    def _setting(self, name: str) -> Any:
        return self.settings.get(name)

    def _announce(self, result: Any) -> None:
        """A user's handler that fails is logged, and does not stop the widget."""
        old, self._announced = self._announced, result
        if result is not None and result is not old:
            try:
                self.notify_change(
                    Bunch(name="result", old=old, new=result, owner=self, type="change")
                )
            except Exception:
                logging.getLogger("explorer").exception("A handler of result failed.")

    def __getattr__(self, name: str) -> Any:
        if self._is_built and not name.startswith("_") and name in self.setting_names():
            return self._setting(name)
        raise AttributeError(f"{type(self).__name__} has no attribute {name!r}.")

    def __setattr__(self, name: str, value: Any) -> None:
        is_ordinary = name.startswith("_") or name in vars(self) or hasattr(type(self), name)
        if is_ordinary or not self._is_built:
            super().__setattr__(name, value)
        elif name in self.setting_names() or name == "structure":
            self.settings = {name: value}
        elif type(self).__module__.startswith("explorer."):
            raise InputError(
                f"{type(self).__name__} has no setting {name!r}. "
                f"It has {listed(self.setting_names(), 30)}."
            )
        else:
            super().__setattr__(name, value)  # A user's subclass may keep what it likes.

"""A panel's controls by name, read and written as plain values."""

from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

from explorer.analysis.arguments import from_json, frozen, thawed
from explorer.checks import check_choice
from explorer.errors import InputError
from explorer.panels.widgets import controls
from explorer.words import listed

_NAMES_IN_THE_DATA = {"query": ["query"], "costs": ["costs", "b"], "sim": ["sim", "r"]}
"""Released programs pass these to a constructor, and count on a panel whatever the graph has.
Each is listed with the settings that mean nothing without it."""


class Settings:
    """Controls are written in the order in which they were added: one may set another's options."""

    def __init__(self, owner: str) -> None:
        self._owner = owner
        self.controls: dict[str, Any] = {}

    def __contains__(self, name: object) -> bool:
        return name in self.controls or (name == "structure" and "truss" in self.controls)

    def read(self, names: Iterable[str] | None = None) -> dict[str, Any]:
        chosen = [name for name in self.controls if names is None or name in names]
        return {name: controls.value_of(self.controls[name]) for name in chosen}

    def valid(self, values: Mapping[str, Any]) -> dict[str, Any]:
        """Without what the page allows but `write` refuses, such as a column with gaps."""
        kept = {}
        for name, value in values.items():
            with suppress(InputError):
                getattr(self.controls[name], "check", lambda value: None)(value)
                kept[name] = value
        return kept

    def parse(self, given: Any) -> dict[str, Any]:
        """Check the names, and turn JSON forms and other spellings into the controls' values."""
        if unknown := [name for name in as_dict(given) if name not in self]:
            raise InputError(
                f"{self._owner} has no setting {listed(unknown)}. "
                f"It has {listed(self.controls, 30)}."
            )
        values = {name: thawed(frozen(from_json(value))) for name, value in given.items()}
        if "structure" in values:
            structure = check_choice("structure", values.pop("structure"), ("core", "truss"))
            values["truss"] = structure == "truss"
        if values.get("triangles") and "truss" not in values:
            values["truss"] = True
        return {name: values[name] for name in self.controls if name in values}

    def write(self, values: Mapping[str, Any]) -> None:
        """Set all of the values, or raise `InputError` and set none."""
        before = self.read()
        try:
            for name, value in values.items():
                controls.assign(name, self.controls[name], value)
        except InputError:
            self.carry(before)
            raise

    def carry(self, values: Mapping[str, Any]) -> tuple[set[str], list[str]]:
        """Set the values that fit, and of lists of people those who exist.

        Returns the names that were set, and the names whose values did not wholly fit.
        """
        taken, lost = set(), []
        for name, value in values.items():
            control = self.controls[name]
            fitting = control.surviving(value) if hasattr(control, "surviving") else value
            try:
                controls.assign(name, control, fitting)
                taken.add(name)
            except InputError:
                pass
            if name not in taken or fitting != value:
                lost.append(name)
        return taken, lost


def assign_initial(owner: Any, given: Mapping[str, Any]) -> InputError | None:
    """Assign a constructor's settings, less those that are None.

    An unknown vertex or column is left out, and its error is returned for the page to show. Any
    other wrong value raises `InputError`.
    """
    values = {name: value for name, value in given.items() if value is not None}
    try:
        owner.settings = values
    except InputError as error:
        left_out = {other for name in values for other in _NAMES_IN_THE_DATA.get(name, ())}
        owner.settings = {name: v for name, v in values.items() if name not in left_out}
        return error
    return None


def as_dict(settings: Any) -> dict[str, Any]:
    if not isinstance(settings, Mapping):
        raise InputError(f"settings must be a dict, such as {{'k': 3}}, not {settings!r:.60}.")
    return dict(settings)

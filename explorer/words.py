"""Small pieces of the sentences in notes, results and errors."""

from collections.abc import Hashable, Iterable
from dataclasses import dataclass, replace
from typing import Any

from explorer.errors import InputError

_LONGEST_NOUN = 40
_SINGULARS = {"people": "person", "vertices": "vertex", "children": "child", "women": "woman"}
_SINGULARS |= {"men": "man", "species": "species", "movies": "movie", "alumni": "alumnus"}
_PLURAL_ENDINGS = {"ies": "y", "sses": "ss", "shes": "sh", "ches": "ch", "xes": "x", "ss": "ss"}


def counted(number: int, singular: str, plural: str | None = None) -> str:
    """``counted(1200, "vertex", "vertices")`` is "1,200 vertices"."""
    return f"{number:,} {singular if number == 1 else plural or singular + 's'}"


def number(amount: float) -> str:
    """``number(1200.0)`` is "1,200", and ``number(0.1 + 0.2)`` is "0.3"."""
    return f"{amount:,}" if isinstance(amount, int) else f"{amount:,.12g}"


def verb(plural: str, subjects: int) -> str:
    """``verb("stay", 1)`` is "stays"."""
    if subjects != 1:
        return plural
    return "has" if plural == "have" else f"{plural}s"


def listed(values: Iterable[object], most: int = 8) -> str:
    """The first few values as Python would write them, and how many more there are."""
    everything = list(values)
    shown = ", ".join(repr(value) for value in everything[:most])
    return shown if len(everything) <= most else f"{shown} and {len(everything) - most:,} more"


@dataclass(frozen=True)
class Naming:
    """What a graph's vertices are called, as a kind and one by one.

    ``column`` holds their names. None leaves that to a guess, and False draws the labels. ``data``
    is the name of the whole network, for reports.

    >>> airports = Naming().changed([], "airports", None)
    >>> airports.count(1), airports.friends(3), Naming().friends(3)
    ('1 airport', '3 neighbours', '3 friends')
    """

    one: str = "person"
    many: str = "people"
    column: Hashable = None
    data: str = ""

    @property
    def are_people(self) -> bool:
        return self.many == "people"

    @property
    def friend(self) -> str:
        return "friend" if self.are_people else "neighbour"

    @property
    def everyone(self) -> str:
        return "everyone" if self.are_people else f"every {self.one}"

    @property
    def anyone(self) -> str:
        return "anyone" if self.are_people else f"any {self.one}"

    @property
    def nobody(self) -> str:
        return "nobody" if self.are_people else f"no {self.one}"

    def count(self, number: int) -> str:
        return counted(number, self.one, self.many)

    def friends(self, number: int) -> str:
        return counted(number, self.friend)

    def after(self, steps: list[str]) -> "Naming":
        """With what a filter or a projection did in the network's name, for readers of a report."""
        name = f"{self.data or 'A network'} ({', '.join(steps)})"
        return replace(self, data=name) if steps else self

    def changed(
        self, columns: Iterable[Hashable], vertices: Any, by: Any, data: str = ""
    ) -> "Naming":
        """With another noun, as "genes" or "mouse/mice", or another column. None keeps either."""
        columns = list(columns)
        if not (by is None or by is False or (isinstance(by, Hashable) and by in columns)):
            raise InputError(
                f"There is no column {by!r:.60} to take names from. "
                f"The vertex table has {listed(columns) or 'no columns'}."
            )
        one, many = (self.one, self.many) if vertices is None else _noun_forms(vertices)
        return Naming(one, many, self.column if by is None else by, str(data) or self.data)


def _noun_forms(noun: Any) -> tuple[str, str]:
    forms = [" ".join(form.split()) for form in noun.split("/")] if isinstance(noun, str) else []
    if len(forms) not in (1, 2) or not all(0 < len(form) <= _LONGEST_NOUN for form in forms):
        raise InputError(
            'Say what the vertices are in a word, such as "airports", or give both forms, '
            f'such as "mouse/mice". {noun!r:.60} is neither.'
        )
    if len(forms) == 2:
        return forms[0], forms[1]
    many = forms[0]
    ending = next(filter(many.endswith, _PLURAL_ENDINGS), "s")
    return _SINGULARS.get(many, many.removesuffix(ending) + _PLURAL_ENDINGS.get(ending, "")), many


def joined(names: list[str], most: int) -> str:
    """Such as "Ada, Bo and Cy", or past ``most``, "Ada, Bo and 7 more"."""
    if len(names) > most:
        names = [*names[: most - 1], f"{len(names) - most + 1:,} more"]
    *others, last = names
    return f"{', '.join(others)} and {last}" if others else last


def capitalised(text: str) -> str:
    """Unlike ``str.capitalize``, it leaves "no MP" as "No MP"."""
    return text[:1].upper() + text[1:]

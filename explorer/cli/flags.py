"""A function's parameters as flags of the command.

Names and types come from the signature, and help from the docstring, so a new argument of a public
function is a flag with no change here.
"""

import argparse
import inspect
import re
import typing
from collections.abc import Callable, Collection, Iterable, Mapping
from contextlib import suppress
from types import NoneType, UnionType
from typing import Any

import explorer
from explorer.analysis.communities.similarity import Similarity
from explorer.errors import InputError
from explorer.graph import Graph

_ONLY_FROM_PYTHON = ("progress", "cancel")
_LISTS_OF_LABELS = ("vertices",)
"""Parameters that take labels, though their annotation does not say so."""


class _Pairs:
    """Stands for the type ``Iterable[tuple[Label, Label]]``."""


class Flags:
    """The flags for the parameters of ``function`` after its first, as a group of a parser."""

    def __init__(
        self,
        function: Callable[..., Any],
        group: Any,
        skip: Collection[str] = (),
        are_optional: bool = False,
    ) -> None:
        _, *parameters = inspect.signature(function).parameters.values()
        hints, helps = _type_hints(function), _parameter_helps(function)
        self._types: dict[str, tuple[Any, ...]] = {}
        for parameter in parameters:
            name, default = parameter.name, parameter.default
            if name in (*skip, *_ONLY_FROM_PYTHON):
                continue
            hint = Iterable[Any] if name in _LISTS_OF_LABELS else hints.get(name, Any)
            self._types[name] = types = _members(hint)
            shape, remark = _shape(types, default)
            if default not in (parameter.empty, None, False, ()) or type(default) is int:
                remark += f" Default: {default}."
            group.add_argument(
                flag_of(name),
                dest=name,
                default=argparse.SUPPRESS,
                required=default is parameter.empty and not are_optional,
                help=f"{helps.get(name, '')}{remark}".replace("%", "%%"),
                **shape,
            )

    def given(self, options: argparse.Namespace) -> list[str]:
        return [name for name in self._types if name in options]

    def values(self, options: argparse.Namespace, graph: Graph | None = None) -> dict[str, Any]:
        """The arguments that were given. A word that is a label of ``graph`` stays as it is."""
        return {
            name: _value(name, getattr(options, name), self._types[name], graph)
            for name in self.given(options)
        }

    def axes(self, options: argparse.Namespace) -> dict[str, list[Any]]:
        """The arguments to sweep: several numbers or methods, joined by commas."""
        axes = {}
        for name in self.given(options):
            if isinstance(word := getattr(options, name), str) and "," in word:
                values = [literal(part) for part in word.split(",")]
                if name == "method" or not any(isinstance(value, str) for value in values):
                    axes[name] = values
        return axes


def with_flags(advice: str) -> str:
    """Advice for Python, in the command's words.

    >>> with_flags('Use method="search", time= or g.filter(min_weight=...).')
    'Use --method search, --time or --min-weight.'
    """
    advice = re.sub(r"g\.filter\((\w+)=(?:\.\.\.|True)\)", lambda m: flag_of(m[1]), advice)
    advice = re.sub(r'(?<!\S)([a-z_]{2,})="(\w+)"', lambda m: f"{flag_of(m[1])} {m[2]}", advice)
    return re.sub(r"(?<!\S)([a-z_]{2,})=(?=[ ,]|\.(?: |$))", lambda m: flag_of(m[1]), advice)


def flag_of(name: str) -> str:
    return f"-{name}" if len(name) == 1 else f"--{name.replace('_', '-')}"


def literal(word: str) -> Any:
    """A number or a boolean if the word spells one, and otherwise the word.

    >>> [literal(word) for word in ("7", "0.5", "inf", "false", "40%", "007", "2019_01", "Nan")]
    [7, 0.5, inf, False, '40%', '007', '2019_01', 'Nan']
    """
    if re.fullmatch(r"-?(0|[1-9]\d{0,17})", word):
        return int(word)
    if re.fullmatch(r"-?(\d*\.\d+|\d+\.|\d+(?=e))(e[-+]?\d+)?|inf", word):
        return float(word)
    return {"true": True, "false": False}.get(word.lower(), word)


def first_sentence(function: Callable[..., Any]) -> str:
    return _plain((inspect.getdoc(function) or "").partition("\n")[0])


def _type_hints(function: Callable[..., Any]) -> dict[str, Any]:
    """Each by itself, as some name types that are imported only for the type checker."""
    hints = {}
    for name, hint in inspect.get_annotations(function).items():
        with suppress(NameError):
            hints[name] = eval(hint, function.__globals__) if isinstance(hint, str) else hint
    return hints


def _members(hint: Any) -> tuple[Any, ...]:
    """The classes that a parameter takes, apart from None."""
    is_union = typing.get_origin(hint) in (typing.Union, UnionType)
    members = typing.get_args(hint) if is_union else (hint,)
    return tuple(_class_of(each) for each in members if each is not NoneType)


def _class_of(hint: Any) -> Any:
    origin, items = typing.get_origin(hint), typing.get_args(hint)
    return _Pairs if origin is Iterable and typing.get_origin(items[0]) is tuple else origin or hint


def _is_list(types: tuple[Any, ...]) -> bool:
    return any(each.__name__ in ("Iterable", "Sequence", "tuple") for each in types)


def _public_class(types: tuple[Any, ...]) -> Any:
    return next((each for each in types if each.__name__ in dir(explorer)), None)


def _similarities() -> dict[str, Any]:
    """The public measures, by names such as "weighted-jaccard"."""
    classes, found = Similarity.__subclasses__(), {}
    for each in classes:
        classes += each.__subclasses__()
        if each.__name__ in dir(explorer):
            found[re.sub(r"\B([A-Z])", r"-\1", each.__name__).lower()] = each
    return found


def _shape(types: tuple[Any, ...], default: Any) -> tuple[dict[str, Any], str]:
    """How argparse takes such a value, and what the help adds about writing it."""
    several = {"nargs": "+", "action": "extend"}
    if types == (bool,):
        return {"action": "store_true" if default is False else argparse.BooleanOptionalAction}, ""
    if types == (_Pairs,):
        return {"nargs": 2, "action": "append", "metavar": "X"}, " Repeat it for each pair."
    if types == (Similarity,):
        remark = f" MEASURE is one of {', '.join(_similarities())}."
        return {**several, "metavar": ("MEASURE", "COLUMN")}, remark
    if kind := _public_class(types):
        keys = " and ".join(inspect.signature(kind).parameters)
        return {**several, "metavar": "KEY=VALUE"}, f" The keys are {keys}."
    if types == (Mapping,):
        return {**several, "metavar": "KEY=VALUE"}, ""
    remark = " By label or side: NAME=2,NAME=3." if Mapping in types and float in types else ""
    return {**(several if _is_list(types) else {}), "metavar": "X"}, remark


def _value(name: str, words: Any, types: tuple[Any, ...], graph: Graph | None) -> Any:
    if isinstance(words, bool):
        return words
    if isinstance(words, str):
        if Mapping in types and re.fullmatch(r"([^=,]+=[\d.]+(,|$))+", words):
            pairs = (pair.split("=") for pair in words.split(","))
            return {_label(key, graph): literal(number) for key, number in pairs}
        is_text = str in types and not {int, float, bool} & set(types)
        return words.replace("\\t", "\t") if is_text else literal(words)
    if types == (_Pairs,):
        return [(_label(one, graph), _label(other, graph)) for one, other in words]
    if types == (Similarity,):
        if (kind := _similarities().get(words[0].lower())) is None:
            raise InputError(
                f"{flag_of(name)} must begin with one of {', '.join(_similarities())}."
            )
        return _built(name, kind, words[1:], str)
    if kind := _public_class(types):
        return _built(name, kind, words, literal)
    if types == (Mapping,):
        return _built(name, lambda **options: options, words, literal)
    return [_label(word, graph) for word in words]


def _label(word: str, graph: Graph | None) -> Any:
    return word if graph is not None and graph.names.find(word) is not None else literal(word)


def _built(name: str, kind: Any, words: list[str], convert: Callable[[str], Any]) -> Any:
    """``kind`` called with the words, of which those like ``key=value`` are keywords."""
    pairs = [word.split("=", 1) for word in words if "=" in word]
    keywords = {
        key.replace("-", "_"): list(map(literal, text.split(",")))
        if re.fullmatch("[^,]+(,[^,]+)+", text)
        else literal(text)
        for key, text in pairs
    }
    positional = [convert(word) for word in words if "=" not in word]
    try:
        inspect.signature(kind).bind(*positional, **keywords)
    except TypeError as error:
        raise InputError(f"{flag_of(name)} {' '.join(words)}: {error}. See --help.") from None
    return kind(*positional, **keywords)


def _parameter_helps(function: Callable[..., Any]) -> dict[str, str]:
    """The paragraphs under "Parameters" in a numpydoc docstring, by name."""
    section = (inspect.getdoc(function) or "").partition("\n----------\n")[2].partition("\n---")[0]
    entries = re.findall(r"^(\w[\w, ]*?)(?: : (.*))?\n((?: +.*\n)*)", section, re.M)
    return {
        name: _plain(text or f"{kind}.")
        + (f" One of {choices[1]}." if choices else "").replace('"', "")
        for names, kind, text in entries
        for choices in [re.match(r"\{(.*)\}", kind)]
        for name in names.split(", ")
    }


def _plain(text: str) -> str:
    return " ".join(text.replace("`", "").split())

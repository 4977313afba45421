"""A program written against a release keeps working, and what it stored still opens."""

import json

import pytest

from explorer.cli import main
from tests.released import program

RELEASED = json.loads(program.ANSWERS.read_text(encoding="utf-8"))
_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD", "VAR_POSITIONAL")


def breaks(released, now):
    """The parameters in ``now`` that could break a call written for ``released``, or are gone."""
    old, new = ([p for p in each if p[1] in _POSITIONAL] for each in (released, now))
    if old != new:
        return [p for p in old + new if p not in old or p not in new] or new
    # What **settings took may be spelled out instead; the program passes each of those settings.
    gone = [p for p in released if p not in now and p[1] != "VAR_KEYWORD"]
    return gone + [p for p in now if p not in released and p[1:] == ["KEYWORD_ONLY", None]]


def released_part(now, released):
    """``now`` without the keys, such as a table's new columns, that ``released`` does not have."""
    if isinstance(now, dict) and isinstance(released, dict):
        return {key: released_part(now[key], released[key]) for key in released if key in now}
    return now


def test_signatures_gain_only_optional_keywords():
    now = program.signatures()
    broken = {name: breaks(old, now[name]) for name, old in RELEASED["signatures"].items()}
    assert {name: found for name, found in broken.items() if found} == {}


@pytest.mark.parametrize(
    ("changed", "is_break"),
    [
        (lambda g, k=1, *, seed=0, weighted=False: 0, False),
        (lambda g, k=1, *, seed=0, **settings: 0, False),
        (lambda g, k=1, weighted=False, *, seed=0: 0, True),
        (lambda g, k=1, *, seed=0, weighted: 0, True),
        (lambda graph, k=1, *, seed=0: 0, True),
        (lambda g, k=2, *, seed=0: 0, True),
        (lambda g, *, k=1, seed=0: 0, True),
        (lambda g, k=1: 0, True),
    ],
)
def test_a_break_is_told_from_an_addition(changed, is_break):
    released = program.parameters(lambda g, k=1, *, seed=0: 0)
    assert bool(breaks(released, program.parameters(changed))) == is_break


@pytest.mark.parametrize("name", program.PARTS)
def test_the_program_sees_what_it_saw(name):
    seen = program.plain(program.PARTS[name]())
    assert released_part(seen, RELEASED[name]) == RELEASED[name]


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["taken", "--nodes", "absent.csv", "--directed"], "absent.csv"),
        (["lab", "taken"], "folder"),
    ],
)
def test_the_command_takes_its_flags(words, cause, capsys, monkeypatch, tmp_path):
    """The mistake in each is noticed only after all flags have been accepted."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "taken").write_text("a,b\n")
    assert main([*words, "--port", "0", "--no-browser"]) == 2
    message = capsys.readouterr().err
    assert cause in message and "--help" not in message

"""The evidence for and against each reading of a table, from its names and its first rows.

Each function gives the points of the facts that hold, by name. Points rank kinds of evidence and
are no probabilities. They were chosen on the layouts in the tests of the readers: a convention
outweighs a name, a name outweighs shared values, and the order of the columns decides only where
nothing else does.
"""

import math
import re
from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

from explorer.graph import column_names as named
from explorer.graph.dates import MONTHS, YEAR_FIRST
from explorer.graph.values import UNIT

SAMPLE_ROWS = 2_000
"""Guesses look at this many rows: enough for ids to recur, and read in a few milliseconds."""

Evidence = dict[str, int]

DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}([ T].*)?|\d\d?(:\d\d){1,2}")
_MONTH = rf"({'|'.join(MONTHS.values())})\w*\.?"
_NUMBER = r"(\d[\d.,' \xa0\u202f]*|[.,]\d+)(e[-+]?\d+)?"
_KINDS = {
    "integer": r"[-+]?\d+(\.0+)?|\d\.\d+e\+\d\d",
    "clock": r"\d\d?(:\d\d){1,2}",
    "date": rf"{DATE.pattern}|\d{{4}}(-\d\d|-?q[1-4])|{YEAR_FIRST}.*|"
    rf"(\w+,? )?(\d\d?\.?[ -](de )?{_MONTH}( de)?|{_MONTH} +\d\d?,?)[ -]\d\d.*",
    "decimal": rf"[-+]?({UNIT} ?)?{_NUMBER}{UNIT}?|-?inf",
    "flag": r"true|false|yes|no",
}
_YEAR_OR_UNIX_TIME = re.compile(r"(19|20)\d\d|([89]|1\d)\d{8}(\d{3}|\.\d+)?")
_ZERO = re.compile(r"0([.,]0+)?(e\+00)?|false|no", re.I)
_BETWEEN_ITEMS = re.compile(r" ?[;|] ?|^\[|\]$|(?<='), |, (?=.*, )")
_MARKS = {"0", "1", "x", "X", "✓", ""}
_MOSTLY = 0.8
"""The share of cells that makes a rule hold, so that an odd cell does not defeat it."""
_ROWS_TO_SEE_ORDER = 8
"""Fewer rows are often sorted, or all different, by chance."""


def _mostly(truths: Sequence[object]) -> bool:
    exceptions = len(truths) - sum(map(bool, truths))
    return exceptions <= max((1 - _MOSTLY) * len(truths), 1) and 2 * exceptions < len(truths)


def _holding(*facts: tuple[str, int, object]) -> Evidence:
    return {fact: points for fact, points, holds in facts if holds}


class Column:
    """The first cells of a column, as text with "" for a missing one, and what they are like."""

    def __init__(self, at: int, names: Sequence[str] | None, cells: Sequence[str]) -> None:
        self.at, self.has_header, self.name = at, bool(names), names[at] if names else ""
        self.has_own_name = bool(self.name and names and names.index(self.name) == at)
        filled = [cell for cell in cells if cell]
        some = filled[:: len(filled) // 100 + 1]
        kinds = (k for k, p in _KINDS.items() if _mostly([re.fullmatch(p, c, re.I) for c in some]))
        self.kind = next(kinds, "text" if filled else "empty")
        self.cells = [c.removesuffix(".0") for c in cells] if self.kind == "integer" else cells
        self.counts = Counter(filter(None, self.cells))
        self.is_numeric = self.kind in ("integer", "decimal")
        self.is_measure = self.kind not in ("integer", "text")
        self.is_long = len(filled) >= _ROWS_TO_SEE_ORDER
        self.is_unique = len(self.counts) == len(cells) > 1
        self.is_constant = len(self.counts) == 1 < len(filled)
        self.zeros = sum(bool(_ZERO.fullmatch(cell)) for cell in some) / max(len(some), 1)
        self.has_zeros = self.kind != "text" and any(
            _ZERO.fullmatch(cell) for cell in self.counts if cell[0] in "0fFnN"
        )
        self.holds_times = _mostly([_YEAR_OR_UNIX_TIME.fullmatch(c) for c in self.cells[:100] if c])
        numbers = [int(cell) for cell in self.cells if cell.isdecimal() and len(cell) < 20]
        steps = {b - a for a, b in pairwise(numbers)} if len(numbers) == len(cells) else set()
        self.highest = max(numbers, default=0)
        self.is_sorted = self.is_long and min(steps, default=-1) >= 0 and not self.is_constant
        self.tick = math.gcd(*steps) if len(self.counts) >= _ROWS_TO_SEE_ORDER else 0
        self.rises = min(steps, default=0) > 0
        self.counts_rows = self.is_long and steps == {1} and numbers[0] <= 1

    def holds_lists(self) -> bool:
        """Whether many cells have several parts, and the same parts turn up in different cells."""
        if self.kind != "text":
            return False
        lists = [set(_BETWEEN_ITEMS.split(cell)) - {""} for cell in self.counts]
        are_many = sum(len(parts) > 1 for parts in lists) >= max(len(lists) / 4, 2)
        return are_many and len(set().union(*lists)) < sum(map(len, lists))


class Pairing:
    """Two columns as the ends of edges."""

    def __init__(self, source: Column, target: Column) -> None:
        self.source, self.target = source, target
        self.rows = [row for row in zip(source.cells, target.cells, strict=True) if all(row)]
        self.ties = {row for row in self.rows if row[0] != row[1]}
        sources, targets = ({tie[end] for tie in self.ties} for end in (0, 1))
        self.vertices, self.shared = len(sources | targets), len(sources & targets)
        self.loops = sum(a == b for a, b in self.rows)
        meetings = sum(count * target.counts[cell] for cell, count in source.counts.items())
        self.chance_loops = meetings / max(len(source.cells), 1)
        # In a large graph few ids recur within the sample, but both ends span the same range.
        spans_alike = min(len(sources), len(targets)) > 100 and (
            abs(source.highest - target.highest) < source.highest / 10
        )
        are_names = source.kind == target.kind == "text"
        is_telling = 4 * self.shared >= self.vertices or (are_names and self.shared >= 10)
        self.shares_many = self.shared > 0 and (is_telling or spans_alike)
        self.shares_names = self.shares_many and are_names
        is_ordered = self.shares_many and all((len(a), a) < (len(b), b) for a, b in self.rows)
        self.avoids_loops = not self.loops and self.chance_loops >= (1 if is_ordered else 3)
        pairs = self.vertices * (self.vertices - 1) / 2
        self.lists_every_pair = self.vertices > 2 and (
            len(set(map(frozenset, self.ties))) >= 0.9 * pairs
            or (not self.shared and len(self.ties) == len(sources) * len(targets) > self.vertices)
            or (
                len(self.rows) == SAMPLE_ROWS and len(self.ties) > 0.9 * len(sources) * len(targets)
            )
        )

    def is_period(self) -> bool:
        """Whether ``from`` and ``to`` may say how long a tie lasted."""
        are_ordered = self.source.is_measure or (
            self.source.is_numeric and _mostly([(len(a), a) <= (len(b), b) for a, b in self.rows])
        )
        return are_ordered and named.names_a_start(self.source.name)


def of_one_end(column: Column, table: Sequence[Column]) -> Evidence:
    # One blank name heads the numbers of the rows, but two head the levels of an index of pairs.
    is_corner = column.has_header and not column.name and any(c.name for c in table[:2])
    is_index = is_corner or (column.name and column.rises and named.names_row_numbers(column.name))
    words = [column.name, *named.words_of(column.name)[-1:]]
    return _holding(
        ("is empty", -30, column.kind == "empty"),
        ("holds measurements or dates", -10, column.is_measure),
        ("is named for an attribute", -12, named.describes_edges(column.name)),
        ("is named like an index", -8, is_index and column.kind == "integer" and len(table) > 2),
        ("is named for vertices", 1, any(map(named.names_vertices, words))),
    )


def of_ends(pair: Pairing, likely: Sequence[Column], naming: str) -> Evidence:
    """``likely`` are the columns with nothing against them; ``naming`` is "roles" or "twins"."""
    a, b = pair.source, pair.target
    are_integers, is_period = a.kind == b.kind == "integer", pair.is_period()
    come_first = {a, b} == set(likely[:2])
    fewer, more = sorted((a, b), key=lambda end: len(end.counts))
    is_lopsided = 3 * len(fewer.counts) < len(more.counts) and not fewer.is_sorted
    next_two_share = come_first and len(likely) > 2 and Pairing(b, likely[2]).shares_many
    are_unnamed = not naming and not all(named.names_vertices(end.name) for end in (a, b))
    are_apart = any(a.at < other.at < b.at and other.kind == "integer" for other in likely)
    return _holding(
        ("are called source and target", 24, (a.name + b.name).casefold() == "sourcetarget"),
        ("are named for two roles", 10 if is_period else 24, naming == "roles"),
        ("are named alike", 12, naming == "twins"),
        ("begin and end a period", -8, is_period and a.holds_times),
        ("come first", 3, come_first),
        ("come first among integers", 1 if a.has_header else 5, come_first and are_integers),
        ("share a value", 2, pair.shared),
        ("share many values", 4, pair.shares_many),
        ("share names, which is never chance", 4, pair.shares_names),
        ("are never equal, as chance would make them", 6, pair.avoids_loops),
        ("are equal as often as by chance", -4, pair.loops >= max(pair.chance_loops / 2, 1)),
        ("are mostly equal", -16, 2 * pair.loops > len(pair.rows)),
        ("hold a few categories", -6, max(pair.vertices, 1) ** 2 <= 2 * len(pair.rows) > 2),
        ("hold different kinds of value", -3, a.kind != b.kind),
        ("only one holds years or Unix times", -8, a.holds_times != b.holds_times),
        ("only the first ticks like a clock", -12, a.is_sorted and a.tick > 1 and b.tick == 1),
        ("only one has few values", -4, are_integers and is_lopsided and len(likely) > 2),
        ("only one rises in every row", -4, a.is_long and a.rises != b.rises and len(likely) > 2),
        ("only one counts the rows", -8, a.counts_rows and not b.rises and len(likely) > 2),
        ("the second is one word throughout, like a verb", -6, b.is_constant),
        ("have a column of integers between them", -6, are_integers and are_unnamed and are_apart),
        ("share nothing, though the next two do", -8, next_two_share and not pair.shared),
    )


def of_a_matrix(table: Sequence[Column]) -> Evidence:
    """For rows of one kind of thing against columns of another."""
    first, *rest = table
    are_entries = all(c.is_numeric or c.kind == "flag" or {*c.cells} <= _MARKS for c in rest)
    if len(rest) < 3 or not first.cells or not are_entries:
        return {}
    are_binary = all({*c.cells[len(c.cells) > 3 :]} <= _MARKS for c in rest)
    is_sparse = 2 * sum(c.zeros >= 0.25 or "" in c.cells for c in rest) > len(rest)
    has_labels = first.is_unique and (first.kind == "text" or (first.has_header and not first.name))
    return _holding(
        (
            "holds only zeros and ones, or marks",
            24,
            are_binary or all(c.kind == "flag" for c in rest),
        ),
        ("has labelled rows of counts, many of them 0", 16, is_sparse and has_labels),
        ("has many zeros in every column", 16, all(c.zeros >= 0.25 for c in table)),
    )


def of_a_vertex_table(table: Sequence[Column]) -> Evidence:
    """For a table with a row for each vertex. The facts are worded as things that it has."""
    key = next((c for c in table[:3] if c.is_unique and not c.is_measure), None)
    if key is None:
        return {}
    others = [column for column in table if column is not key]
    is_named_id = named.bare(key.name) in ("id", "name", "node", "vertex", "key")
    is_only_key = key.is_long and all(column.kind != key.kind for column in others)
    return _holding(
        ("a different id in each row", 2, True),
        ("a column named for ids", 3, is_named_id),
        ("columns named for attributes", 4, any(named.describes_vertices(c.name) for c in others)),
        ("no second column of such ids", 2, is_only_key),
    )


def of_a_time(column: Column, ends: Pairing) -> Evidence:
    has_figures = _mostly([re.search(r"\d", cell) for cell in column.cells[:100] if cell])
    if not has_figures or column.kind == "clock" or named.names_an_end(column.name):
        return {}
    is_bare, is_varied = not column.has_header, 2 * len(column.counts) > len(column.cells)
    is_weights_place = column.at == ends.target.at + 1 and not is_varied
    return _holding(
        ("is named for a time", 6, named.names_a_time(column.name)),
        ("is named for a start", 6, named.names_a_start(column.name) and column.holds_times),
        ("holds dates", 6, column.kind == "date"),
        ("holds years or Unix times", 6 if is_bare else 2, column.holds_times),
        ("is sorted", 6, is_bare and column.is_sorted and not is_weights_place),
        ("counts the rows", -6, is_bare and column.counts_rows),
    )


def of_a_weight(column: Column, ends: Pairing, others: Sequence[Column], is_log: bool) -> Evidence:
    """``others`` are the columns that have no part yet, this one among them."""
    name = column.name
    is_weight, is_strength = named.names_the_weight(name), named.names_a_strength(name)
    is_duration = column.kind == "clock" and is_strength
    if not (column.is_numeric or column.kind == "flag" or is_weight or is_duration):
        return {}
    is_alone = not any(other.is_numeric for other in others if other is not column)
    follows = column.at - max(ends.source.at, ends.target.at)
    is_placed = (follows > 0 and is_alone) if column.has_header else follows == 1
    is_unnamed = not (is_weight or is_strength)
    has_zeros = column.has_zeros and column.kind != "decimal"
    of_ends = {*named.words_of(ends.source.name)} ^ {*named.words_of(ends.target.name)}
    # A message with no replies was still sent, whereas a pair with no messages is not tied.
    counts_reactions = is_log and len(column.counts) > 2 and not ends.lists_every_pair
    return _holding(
        ("is called weight", 12, is_weight),
        ("is named for a strength", 8, is_strength and not is_weight),
        ("holds the numbers after the ends", 6, is_unnamed and is_placed and column.is_numeric),
        ("has zeros, which drop rows", -3 if column.is_long else -6, is_unnamed and has_zeros),
        ("has zeros in a log", -3, is_strength and has_zeros and counts_reactions),
        ("has zeros among all pairs", 9, is_unnamed and has_zeros and ends.lists_every_pair),
        ("is named for a code", -12, is_unnamed and named.names_a_code(name)),
        ("is named for a time", -12, named.names_a_time(name) or named.names_an_end(name)),
        ("is named for one end", -8, not of_ends.isdisjoint(named.words_of(name)[:-1])),
        ("counts the rows", -8, column.counts_rows and not is_weight),
    )


def of_two_modes(ends: Pairing, are_paired: bool) -> Evidence:
    names = ends.source.name, ends.target.name
    one, other = ({*named.words_of(name)} - {"id", "name"} for name in names)
    things = sum(map(named.names_things, names))
    kinds = sum(named.names_things(n) or named.names_vertices(n) for n in names)
    are_ids = one and other and all(named.bare(name).endswith("id") for name in names)
    is_whole = ends.source.is_long and len(ends.source.cells) < SAMPLE_ROWS
    returned = sum(tie[::-1] in ends.ties for tie in ends.ties)
    return _holding(
        ("are named for two kinds of thing", 6, things and kinds == 2),
        ("one is named for things, or for other ids", 3, (things or are_ids) and kinds < 2),
        ("have no id in common", 3, is_whole and not ends.shared and not ends.loops),
        ("are named as a pair", -12, are_paired or one & other),
        ("share names", -12, ends.shares_names),
        ("are never equal, as chance would make them", -3, ends.avoids_loops),
        ("most ties are returned", -3, ends.source.is_long and 2 * returned > len(ends.ties)),
    )

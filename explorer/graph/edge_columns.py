"""Which two columns of a table hold the ends of its edges, by their names and their values.

The two ends draw on the same vertices, make many different pairs and are seldom equal. Each pair
of columns is scored by that, and by what its names and its place suggest. The weights rank kinds
of evidence and are no probabilities: a close second is reported, so that the user can decide.
"""

import math
import re
from collections.abc import Iterator, Sequence
from itertools import combinations, pairwise
from typing import NamedTuple

from explorer.errors import InputError
from explorer.words import listed

SAMPLE_ROWS = 2_000
MOST_COLUMNS = 200

Pair = tuple[int, int]


def _pairs(text: str) -> list[tuple[str, ...]]:
    return [tuple(pair.split("-")) for pair in text.split()]


_PAIRS = _pairs(
    "source-target from-to src-dst src-dest src-tgt src-trg source-destination source-dest "
    "origin-destination origin-dest sender-receiver sender-recipient ego-alter user-friend "
    "follower-followee follower-followed follower-following caller-callee citing-cited "
    "parent-child head-tail quelle-ziel von-nach von-an absender-empfänger source-cible "
    "origen-destino origem-destino origine-destinazione van-naar bron-doel источник-цель "
    "起点-终点 subject-object winner-loser start-end row-col row-column u-v i-j"
)
_MARKS_OF_TWINS = {*_PAIRS, *_pairs("0-1 1-2 a-b x-y left-right home-away")}
_BEGINS_A_PERIOD = ("from", "start", "von", "van")
_AROUND_A_ROLE = re.compile(r"^(id|node|vertex)(?=.)|(?<=.)(node|vertex|user)?(id|name|label)?$")
_WORD = re.compile(r"\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+")
_FIGURES = re.compile(r"[\W\d_eE]*")
_A_VERTEX = re.compile(
    r"(node|vertex|person|people|name|user|actor|character|member|author|coauthor|student|pupil|"
    r"teacher|mentor|mentee|employee|manager|friend|contact|partner|player|gene|protein|source|"
    r"target|respondent|nominee|nominator|colleague|neighbou?r|advisor|advisee|supplier|customer|"
    r"donor|recipient|investor|exporter|importer|item|id)s?(id|name)?"
)
_ABOUT_THE_EDGE = re.compile(
    r"(edge|row|tie|link|action|message|event)(id|no|number|type|key)|weights?|value|score|freq|"
    r"count|strength|type|kind|relation(ship)?|interaction|date|time(stamp)?|year|sign|rating|"
    r"directed|distance|amount|duration|notes?|comments?|age|gender|sex|lat|lon|wave|layer|round|"
    r"class|grade"
)
_ROW_NUMBER = re.compile(r"|id|index|no|nr|row|key|edge|x|unnamed\d+|indexlevel\d+")
_INTEGER = re.compile(r"-?\d+(\.0+)?|\d\.\d+[eE]\+\d\d")
DATE = re.compile(r"\d{1,4}[-/.]\d\d?[-/.]\d{2,4}([ T].*)?|\d\d?(:\d\d){1,2}")
_MEASURE = re.compile(rf"-?\d*[.,]\d+(e[-+]?\d+)?|{DATE.pattern}", re.I)
_UNIX_TIME = re.compile(r"1\d{9}(\d{3})?")
_MOST_COLUMNS_TO_COMPARE = 12
_ROWS_TO_TRUST_NUMBERS = 8
"""In fewer rows, small weights and small ids overlap by chance."""
_CLOSE = 0.6
"""The share of the best score from which a second pair is worth a warning."""
_CLEAR_OVERLAP = 0.25


def bare(name: object) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def position(column: str | int, names: Sequence[object]) -> int:
    """Where the user's choice of a column stands: a name in any case, or a position from 0."""
    if isinstance(column, int):
        if column < len(names):
            return column
    else:
        for spelling in (str, lambda name: str(name).strip().casefold()):
            spelled = [spelling(name) for name in names]
            if spelling(column) in spelled:
                return spelled.index(spelling(column))
    raise InputError(
        f"There is no column {column!r}. The columns are {listed(names, 12)}, "
        f"at positions 0 to {len(names) - 1}."
    )


def role_ends(names: Sequence[object]) -> Pair | None:
    """Columns named for the two roles, such as ``Source``, ``Target`` or ``from_id``, ``to_id``."""
    exact = [bare(name) for name in names[:MOST_COLUMNS]]
    roles = [_AROUND_A_ROLE.sub("", name) for name in exact]
    for source, target in _PAIRS:
        for spelled in (exact, roles):
            if source in spelled and target in spelled:
                return spelled.index(source), spelled.index(target)
    return None


def words_of(name: object) -> list[str]:
    """``["person", "2", "id"]`` for ``Person2_ID``."""
    return [word.casefold() for word in _WORD.findall(str(name)[:80])]


def _twins(names: Sequence[object]) -> Iterator[Pair]:
    words = [words_of(name) for name in names[:MOST_COLUMNS]]
    named = [
        column
        for column in range(len(words))
        if not _FIGURES.fullmatch(str(names[column])) and not describes_edges(names[column])
    ]
    for a, b in combinations(named, 2):
        if words[b] in (words[a], [*words[a], "1"]):  # pandas adds ".1" to a repeated name.
            if any(map(names_vertices, words[a])):
                yield a, b
        elif len(words[a]) == len(words[b]) > 1:
            marks = [pair for pair in zip(words[a], words[b], strict=True) if pair[0] != pair[1]]
            if len(marks) == 1 and marks[0] in _MARKS_OF_TWINS:
                yield a, b
            elif len(marks) == 1 and marks[0][::-1] in _MARKS_OF_TWINS:
                yield b, a


def twin_ends(names: Sequence[object]) -> Pair | None:
    """Columns named alike, such as ``gene1`` and ``gene2``, or ``home_team`` and ``away_team``."""
    return next(_twins(names), None)


def describes_edges(name: object) -> bool:
    """Also with a mark of its own, as ``wave2`` and ``home_score`` have."""
    words = [word for word in words_of(name) if len(word) > 1 and not word.isdecimal()]
    return any(map(_ABOUT_THE_EDGE.fullmatch, [bare(name), *words[-1:]]))


def names_vertices(name: object) -> bool:
    return bool(_A_VERTEX.fullmatch(bare(name)))


def names_row_numbers(name: object) -> bool:
    return bool(_ROW_NUMBER.fullmatch(bare(name)))


class Ends(NamedTuple):
    pair: Pair
    rival: Pair | None = None
    """Another pair that could as well be meant."""


class _Column(NamedTuple):
    cells: list[str]
    values: set[str]
    kind: str
    orders_rows: bool
    """Its numbers count the rows, or are times."""


def _column(cells: Sequence[str]) -> _Column:
    values = set(cells) - {""}
    if values and all(map(_INTEGER.fullmatch, values)):
        cells = [cell.removesuffix(".0") for cell in cells]
        ascends = all(a < b for a, b in pairwise(float(cell) for cell in cells if cell))
        orders_rows = (ascends and len(values) > 1) or all(map(_UNIX_TIME.fullmatch, values))
        return _Column(cells, set(cells) - {""}, "integer", orders_rows)
    is_measure = all(_MEASURE.fullmatch(value) or _INTEGER.fullmatch(value) for value in values)
    kind = "empty" if not values else "measure" if is_measure else "text"
    return _Column(list(cells), values, kind, False)


def guess_ends(names: Sequence[object] | None, cells: Sequence[Sequence[str]]) -> Ends:
    """``cells`` holds the text of each column's first rows, with "" for a missing value."""
    roles = role_ends(names) if names else None
    twins = list(_twins(names)) if names else []
    if len(cells) == 2:
        return Ends(roles or next(iter(twins), (0, 1)))
    if names and roles and not _could_be_a_period(names, cells, roles):
        return Ends(roles)
    named = [roles, *twins] if roles else twins
    named = named[:_MOST_COLUMNS_TO_COMPARE]
    first = range(min(len(cells), _MOST_COLUMNS_TO_COMPARE))
    columns = {at: _column(cells[at]) for at in {*first, *(end for pair in named for end in pair)}}
    filled = [at for at in first if columns[at].kind != "empty"]
    if names and len(filled) > 2 and not named:
        _check_both_roles(names)
    candidates = [at for at in filled if columns[at].kind != "measure"]
    for one, other in list(combinations(named, 2)):
        if not set(one) & set(other) and _is_same_graph(one, other, columns):
            named = [pair for pair in named if pair != other]
            candidates = [at for at in candidates if at not in other]
    if len(candidates) < 2:
        return Ends(next(iter(named), (filled[0], filled[1]) if len(filled) >= 2 else (0, 1)))
    ends = _best(candidates, named, columns, names)
    if names and roles and ends == Ends(roles):
        earlier = [at for at in candidates if at < min(roles) and not describes_edges(names[at])]
        earlier = [at for at in earlier if not names_row_numbers(names[at])]
        return Ends(roles, (earlier[0], earlier[1]) if len(earlier) > 1 else None)
    return ends


def _is_same_graph(one: Pair, other: Pair, columns: dict[int, _Column]) -> bool:
    """As when a table gives each end by its name and by its code."""
    ids, aliases = ([*columns[a].cells, *columns[b].cells] for a, b in (one, other))
    return len(set(zip(ids, aliases, strict=True))) == len(set(ids)) == len(set(aliases))


def _could_be_a_period(names: Sequence[object], cells: Sequence[Sequence[str]], ends: Pair) -> bool:
    """``from`` and ``to`` may say how long a tie lasted."""
    if bare(names[ends[0]]) not in _BEGINS_A_PERIOD:
        return False
    kinds = {_column(cells[end]).kind for end in ends}
    spans = zip(cells[ends[0]], cells[ends[1]], strict=True)
    return kinds == {"measure"} or (
        kinds == {"integer"} and all(float(a) <= float(b) for a, b in spans if a and b)
    )


def _check_both_roles(names: Sequence[object]) -> None:
    spelled = [bare(name) for name in names]
    others = [name for name in names if bare(name) and not describes_edges(name)]
    if len(others) == 1 and ("source" in spelled or "target" in spelled):
        raise InputError(
            f"Of the columns {listed(names)}, only {others[0]!r} names vertices. "
            "Add the other end, or choose two with columns=."
        )


def _best(
    candidates: list[int],
    named: list[Pair],
    columns: dict[int, _Column],
    names: Sequence[object] | None,
) -> Ends:
    # One blank name heads the numbers of the rows, but two head the levels of an index of pairs.
    unnamed_ends = (0, 1) if names and not any(map(bare, names[:2])) else ()
    weights = {
        at: _weight(column, names[at] if names and at not in unnamed_ends else None)
        for at, column in columns.items()
    }
    likely = [at for at in candidates if weights[at] >= 0.5]
    usual = (likely[0], likely[1]) if len(likely) > 1 else (candidates[0], candidates[1])
    unnamed = [p for p in combinations(candidates, 2) if p not in named and p[::-1] not in named]
    scores = {}
    for pair in (*named, *unnamed):
        a, b = pair
        scores[pair] = _fit(columns[a], columns[b]) * weights[a] * weights[b]
        scores[pair] *= 2 if set(pair) == set(usual) else 1
        if pair in named:
            scores[pair] *= 5
        elif (
            columns[a].kind == "integer"
            and min(weights[a], weights[b]) <= 1
            and any(a < at < b and columns[at].kind == "integer" for at in likely)
        ):
            scores[pair] *= 0.15  # Weights follow the ends, and may overlap with them by chance.
    best, *others = sorted(scores, key=lambda pair: -scores[pair])
    rival = None
    for pair in others[:1]:
        one, other = (columns[end] for end in pair)
        # Numbers overlap by chance, but names do not.
        are_names = one.kind == "text" and _overlap(one, other) >= _CLEAR_OVERLAP
        rival = pair if scores[pair] * (2 if are_names else 1) >= _CLOSE * scores[best] else None
    if not names and all(columns[end].kind == "integer" for end in (*usual, *best)):
        return _among_numbers(Ends(best, rival), usual, columns)
    return Ends(best, rival)


def _among_numbers(ends: Ends, usual: Pair, columns: dict[int, _Column]) -> Ends:
    """Bare integers are "source target weight" far more often than anything else."""
    first = columns[usual[0]]
    are_times = all(map(_UNIX_TIME.fullmatch, first.values))
    if are_times and ends.pair != usual:
        return ends
    is_short = len(first.cells) < _ROWS_TO_TRUST_NUMBERS
    sources, targets = (columns[end] for end in ends.pair)
    if usual[0] not in ends.pair and _overlap(sources, targets) >= _CLEAR_OVERLAP:
        if is_short or any(a == b for a, b in zip(sources.cells, targets.cells, strict=True)):
            return Ends(usual, ends.pair)
        return Ends(ends.pair, None if _counts_rows(first) else usual)
    # The first rows of a long sorted file have too few sources to overlap with its targets.
    if usual[0] not in ends.pair and not is_short and len(first.cells) < SAMPLE_ROWS:
        return Ends(usual, ends.pair)
    later = usual[1], usual[1] + 1
    has_a_third = later[1] in columns and columns[later[1]].kind == "integer"
    return Ends(usual, later if has_a_third and not is_short and _counts_rows(first) else None)


def _counts_rows(column: _Column) -> bool:
    start = int(column.cells[0] == "1")
    return column.cells == list(map(str, range(start, start + len(column.cells))))


def _overlap(one: _Column, other: _Column) -> float:
    return len(one.values & other.values) / len(one.values | other.values)


def _weight(column: _Column, name: object) -> float:
    """How likely a column is to hold vertices, taken alone."""
    if column.kind in ("measure", "empty"):
        return 0.01
    weight = 0.5 if column.orders_rows else 1.0
    if name is None:
        return weight
    is_an_index = names_row_numbers(name) and (column.orders_rows or not bare(name))
    if describes_edges(name) or (is_an_index and column.kind == "integer"):
        return weight / 10
    return weight * (1.5 if any(map(names_vertices, [name, *words_of(name)[-1:]])) else 1)


def _fit(one: _Column, other: _Column) -> float:
    """How well two columns would do as ends: about 0.05 if they share no value, and at most 1.2."""
    rows = [row for row in zip(one.cells, other.cells, strict=True) if all(row)]
    if not rows:
        return 0
    shared = _overlap(one, other)
    alike = 0.03 if one.kind != other.kind else 0.08 if one.kind == "text" else 0.04
    overlap = 0.1 + shared if shared else 0
    ties = [row for row in rows if row[0] != row[1]]
    variety = math.log(2 + len(set(ties))) / math.log(2 + len(one.cells))
    few_loops = max((len(ties) / len(rows)) ** 8, 0.25) if ties else 0.01
    fit = (alike + overlap) * variety * few_loops
    if len(rows) > 1 and len(one.values | other.values) <= 2:
        return fit / 10  # Two shared categories, such as M and F.
    # One value throughout is the verb in "Ada likes Bo", though in front it may be a star's hub.
    if len(rows) > 1 and 1 in (len(one.values), len(other.values)):
        return fit * (0.4 if len(other.values) == 1 else 0.9)
    return fit

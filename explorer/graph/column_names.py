"""What the name of a column says about the part that it plays in a table of edges."""

import re
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations

from explorer.errors import InputError
from explorer.words import listed

MOST_COLUMNS = 200
"""Guesses look at no more columns than this, so that a wide matrix is not slow to recognise."""

Pair = tuple[int, int]
NameTest = Callable[[object], bool]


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
_AROUND_A_ROLE = re.compile(r"^(id|node|vertex)(?=.)|(?<=.)(node|vertex|user)?(id|name|label)?$")
_WORD = re.compile(r"\d+|[A-Z]?[a-z]+|[A-Z]+(?![a-z])|[^\W\d_]+")
_FIGURES = re.compile(r"[\W\d_eE]*")


def bare(name: object) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", str(name).casefold())


def position(column: str | int, names: Sequence[object]) -> int:
    """Where the user's choice of a column stands: a name in any case, or a position from 0."""
    if isinstance(column, int):
        if 0 <= column < len(names):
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


def twins(names: Sequence[object]) -> Iterator[Pair]:
    """Each pair of columns that are named alike, in the order source, target."""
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
    """The first two columns named alike, such as ``gene1`` and ``gene2``."""
    return next(twins(names), None)


def _whole(pattern: str) -> NameTest:
    matches = re.compile(pattern).fullmatch
    return lambda name: bool(matches(bare(name)))


def _any_word(pattern: str) -> NameTest:
    matches = re.compile(pattern).fullmatch
    return lambda name: any(map(matches, words_of(name)))


def _ending(pattern: str) -> NameTest:
    """Tests the whole name, and its last word apart from numbers and single letters."""
    matches = re.compile(pattern).fullmatch

    def test(name: object) -> bool:
        words = [word for word in words_of(name) if len(word) > 1 and not word.isdecimal()]
        return any(map(matches, [bare(name), *words[-1:]]))

    return test


_WEIGHT = r"w|wt|(edge)?weights?|gewicht|poids|peso|waga|вес|权重"
names_the_weight = _whole(_WEIGHT)
_ends_in_a_strength = _ending(
    rf"{_WEIGHT}|0|n|num|count|cnt|freq(uency)?|value|score|strength|rating|amount|"
    r"total|volume|duration|sign|times|seconds|minutes|hours|plays|calls|messages|emails|flights|"
    r"interactions|similarity|correlation|intensity|tie[ds]?|edge|link(ed)?|connected|"
    r"friends(hip)?|anzahl|dauer|betrag|durée|montant|cantidad|importe|aantal|количество|次数"
)
names_a_time = _ending(
    r"t|ts|(date|unix)?time(stamp)?|date|when|year|quarter|month|week|day|(created|sent)(at|on)?|"
    r"datum|zeit|jahr|jaar|fecha|année|ann?o|año|rok|год|дата|время|时间|日期|日付|年|날짜"
)
names_a_start = _any_word(r"from|start|begin|since|first|onset|von|van")
names_an_end = _any_word(r"to|end|stop|until|last|terminus|bis|tot|nach|naar")
names_row_numbers = _whole(r"|id|index|no|nr|row|key|edge|x|unnamed\d+|indexlevel\d+")
names_vertices = _whole(
    r"(node|vertex|person|people|name|user|actor|character|member|author|coauthor|student|pupil|"
    r"teacher|mentor|mentee|employee|manager|friend|contact|partner|player|gene|protein|source|"
    r"target|respondent|nominee|nominator|colleague|neighbou?r|advisor|advisee|supplier|customer|"
    r"donor|recipient|investor|exporter|importer|item|id)s?(id|name)?"
)
names_things = _any_word(
    r"(movie|film|artist|song|track|album|book|paper|article|publication|title|item|product|event|"
    r"group|club|board|committee|team|organi[sz]ation|company|firm|project|repo|repository|course|"
    r"tag|hashtag|keyword|topic|venue|place|business|forum|thread|page|game|bill|drug|disease|"
    r"plant|pollinator|site|skill|ingredient|recipe|affiliation)s?(id)?"
)
names_a_code = _ending(
    r"\w*id|key|no|nr|index|code|type|kind|relation(ship)?|wave|layer|round|class|group|label|"
    r"colou?r|directed|distance|length|size|kb|cost|age|gender|sex|grade|lat|lon|x|y"
)
"""Numbers under such a name are ids, categories or distances, and so no weights."""
describes_edges = _ending(
    r"(edge|row|tie|link|action|message|event)(id|no|number|type|key)|weights?|value|score|freq|"
    r"count|strength|type|kind|relation(ship)?|interaction|date|time(stamp)?|year|sign|rating|"
    r"directed|distance|amount|duration|notes?|comments?|age|gender|sex|lat|lon|wave|layer|round|"
    r"class|grade"
)
describes_vertices = _ending(
    r"label|name|age|gender|sex|lat(itude)?|lon(gitude)?|degree|class|department|country|city"
)


def names_a_strength(name: object) -> bool:
    """Whether a name says how strongly, or whether, a pair is tied: ``n_calls``, ``is_tied``."""
    return words_of(name)[:1] in (["n"], ["num"], ["number"]) or _ends_in_a_strength(name)

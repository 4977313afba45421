"""What the name of a column says about the part that it plays in a table of edges."""

import re
from collections.abc import Iterator, Sequence
from itertools import combinations

from explorer.errors import InputError
from explorer.words import listed

MOST_COLUMNS = 200
"""Guesses look at no more columns than this, so that a wide matrix is not slow to recognise."""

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
_A_THING = re.compile(
    r"(movie|film|artist|song|track|album|book|paper|article|publication|title|item|product|event|"
    r"group|club|board|committee|team|organi[sz]ation|company|firm|project|repo|repository|course|"
    r"tag|hashtag|keyword|topic|venue|place|business|forum|thread|page|game|bill|drug|disease|"
    r"plant|pollinator|site|skill|ingredient|recipe|affiliation)s?(id)?"
)
_A_WEIGHT = re.compile(r"w|wt|(edge)?weights?|gewicht|poids|peso|вес|权重")
_A_STRENGTH = re.compile(
    r"0|n|num|count|cnt|freq(uency)?|value|score|strength|rating|amount|total|volume|duration|"
    r"sign|times|seconds|minutes|hours|plays|calls|messages|emails|flights|interactions|anzahl|"
    r"similarity|correlation|intensity|tie[ds]?|edge|link(ed)?|connected|friends(hip)?"
)
_A_TIME = re.compile(
    r"t|ts|(date|unix)?time(stamp)?|date|when|year|month|week|day|(created|sent)(at|on)?|"
    r"datum|zeit|jahr|fecha|année"
)
_A_START = re.compile(r"from|start|begin|since|first|onset|von|van")
_AN_END = re.compile(r"to|end|stop|until|last|terminus|bis|tot|nach|naar")
_A_CODE = re.compile(
    r"\w*id|key|no|nr|index|code|type|kind|relation(ship)?|wave|layer|round|class|group|label|"
    r"colou?r|directed|distance|length|cost|age|gender|sex|grade|lat|lon|x|y"
)
_OF_A_VERTEX = re.compile(
    r"label|name|age|gender|sex|lat(itude)?|lon(gitude)?|degree|class|department|country|city"
)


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


def describes_edges(name: object) -> bool:
    """Whether a name is that of an edge's attribute, such as ``wave2`` or ``home_score``."""
    return _ends_in(_ABOUT_THE_EDGE, name)


def names_vertices(name: object) -> bool:
    return bool(_A_VERTEX.fullmatch(bare(name)))


def names_row_numbers(name: object) -> bool:
    return bool(_ROW_NUMBER.fullmatch(bare(name)))


def names_things(name: object) -> bool:
    """Whether a name is that of something people join or choose, such as ``movieId``."""
    return any(map(_A_THING.fullmatch, words_of(name)))


def names_the_weight(name: object) -> bool:
    return bool(_A_WEIGHT.fullmatch(bare(name)))


def names_a_strength(name: object) -> bool:
    """Whether a name says how strongly, or whether, a pair is tied: ``n_calls``, ``is_tied``."""
    counts = words_of(name)[:1] in (["n"], ["num"], ["number"])
    return counts or _ends_in(_A_STRENGTH, name) or _ends_in(_A_WEIGHT, name)


def names_a_time(name: object) -> bool:
    return _ends_in(_A_TIME, name)


def names_a_start(name: object) -> bool:
    return any(map(_A_START.fullmatch, words_of(name)))


def names_an_end(name: object) -> bool:
    return any(map(_AN_END.fullmatch, words_of(name)))


def names_a_code(name: object) -> bool:
    """Whether numbers under this name are ids, categories or distances, and so no weights."""
    return _ends_in(_A_CODE, name)


def describes_vertices(name: object) -> bool:
    return _ends_in(_OF_A_VERTEX, name)


def _ends_in(pattern: re.Pattern[str], name: object) -> bool:
    """Whether the whole name matches, or its last word apart from numbers and single letters."""
    words = [word for word in words_of(name) if len(word) > 1 and not word.isdecimal()]
    return any(map(pattern.fullmatch, [bare(name), *words[-1:]]))

"""The part that each column of a table plays: an end, the weight, the time, or none.

Every reading is scored on the evidence in `column_evidence`. The best one is taken, and brings a
warning unless it is clearly ahead of the next. An option that the user gave is never questioned.
"""

from collections.abc import Iterator, Mapping, Sequence
from itertools import combinations
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

from explorer.errors import WARNING, InputError
from explorer.graph import column_evidence as evidence
from explorer.graph.column_evidence import SAMPLE_ROWS, Column, Evidence, Pairing
from explorer.graph.column_names import (
    MOST_COLUMNS,
    Pair,
    bare,
    describes_edges,
    position,
    role_ends,
    twins,
)
from explorer.words import listed

MATRIX_SIDES = ("row", "column")
SIDE_COLUMNS = ("source_side", "target_side")
"""In which an exported table of a two-mode graph says what its ends are."""

_CLEAR_LEAD = 4
"""The points by which a reading must beat the next. Coming first is worth less, on purpose."""
_ENOUGH, _DOUBTFUL = 6, 3
"""The points from which a weight, a time or two modes are taken, or are worth a warning."""
_MOST_ENDS_TO_COMPARE = 12
"""Pairs grow with the square of this. Columns further right count only if named as ends."""

Reading = TypeVar("Reading")


class Layout(NamedTuple):
    """Columns by their positions."""

    ends: Pair
    weight: int | None = None
    time: int | None = None
    sides: tuple[str, str] | None = None
    """The kinds of thing that the two ends name, if they are different."""
    notes: tuple[str, ...] = ()
    is_matrix: bool = False
    """Whether rows and columns are the two sides, and the cells their ties."""


def frame_layout(
    frame: pd.DataFrame,
    columns: Any = None,
    weight: Any = None,
    time: Any = None,
    two_mode: Any = None,
) -> Layout:
    """`table_layout` for a DataFrame."""
    if frame.shape[1] < 2:
        raise InputError(f"An edge table needs two columns, and this one has {frame.shape[1]}.")
    is_bare = list(frame.columns) == list(range(frame.shape[1]))
    if is_bare and len(frame) == 2 and frame.shape[1] > 4 and columns is None:
        raise InputError(
            f"It has 2 rows of {frame.shape[1]:,} cells. Transpose it if each column is an edge; "
            "if each row is, pass columns=(0, 1)."
        )
    cells = [
        list(map(str, column.to_numpy(object, na_value="")))
        for _, column in frame.iloc[:SAMPLE_ROWS, :MOST_COLUMNS].astype(object).items()
    ]
    names = None if is_bare else [str(name) for name in frame.columns]
    cells += [[]] * (frame.shape[1] - len(cells))
    return table_layout(names, cells, columns, weight, time, two_mode)


def table_layout(
    names: Sequence[str] | None,
    cells: Sequence[Sequence[str]],
    columns: Any = None,
    weight: Any = None,
    time: Any = None,
    two_mode: Any = None,
) -> Layout:
    """Settle what the options leave open, from the text of each column's first rows.

    An option is None to guess, False to ignore, or else a column's name or position.
    """
    if not isinstance(two_mode, bool | np.bool_ | None):
        raise InputError(f"two_mode must be True or False, not {two_mode!r:.60}.")
    rows = len(cells[0])
    table = [Column(at, names, column or [""] * rows) for at, column in enumerate(cells)]
    given = {"weight": _given("weight", weight, table), "time": _given("time", time, table)}
    taken = [column for column in given.values() if column]
    notes: list[str] = []
    if columns is None:
        free = [column for column in table if column not in taken]
        ends = _guess_ends(free if len(free) > 1 else table, table, bool(two_mode), notes)
        if ends is None:
            return Layout((0, 1), sides=MATRIX_SIDES, is_matrix=True)
    else:
        ends = _given_ends(columns, table)
    rest = [column for column in table if column not in (ends.source, ends.target, *taken)]
    if len({ends.source, ends.target, *taken}) < 2 + len(taken):
        raise InputError("The two ends, the weight and the time each need a column of their own.")
    if time is None:
        given["time"] = _guess("time", {c: evidence.of_a_time(c, ends) for c in rest}, notes)
        rest = [column for column in rest if column is not given["time"]]
    if weight is None:
        readings = {c: evidence.of_a_weight(c, ends, rest, bool(given["time"])) for c in rest}
        given["weight"] = _guess("weight", readings, notes)
        rest = [column for column in rest if column is not given["weight"]]
    stated = _stated_sides(rest)
    if two_mode is None:
        two_mode = bool(stated) or _guess_two_modes(ends, notes)
    if columns is None and (len(table) > 2 or _places(ends) != (0, 1)):
        unused = f"; not used: {listed(map(_title, rest), 5)}" if rest else ""
        source, target = _shown(ends.source), _shown(ends.target)
        notes.append(f"Edges run from {source} to {target}{unused} (columns={_places(ends)}).")
    weight_at, time_at = (column.at if column else None for column in given.values())
    sides = (stated or _sides(ends)) if two_mode else None
    return Layout(_places(ends), weight_at, time_at, sides, (*notes,))


def _given(option: str, value: Any, table: list[Column]) -> Column | None:
    if value is None or value is False:
        return None
    if value is True or not isinstance(value, str | int | np.integer):
        raise InputError(
            f"{option} must be a column's name, its position from 0, or False, not {value!r:.60}."
        )
    return table[
        position(value if isinstance(value, str) else int(value), list(map(_title, table)))
    ]


def _given_ends(columns: Any, table: list[Column]) -> Pairing:
    is_pair = isinstance(columns, list | tuple) and len(columns) == 2
    source, target = (_given("columns", end, table) for end in columns) if is_pair else (None, None)
    if source is None or target is None or source is target:
        raise InputError(f"columns must name two different columns, not {columns!r:.60}.")
    return Pairing(source, target)


def _ranked(readings: Mapping[Reading, Evidence]) -> list[tuple[int, Reading]]:
    """The best first; among equals, in the order given."""
    scored = [(sum(facts.values()), reading) for reading, facts in readings.items()]
    return sorted(scored, key=lambda each: -each[0])


def _pairings(columns: list[Column]) -> Iterator[tuple[Pairing, str]]:
    """Each pair of columns once, with the way in which their names pair them."""
    names = [column.name for column in columns]
    naming = dict.fromkeys(list(twins(names))[:_MOST_ENDS_TO_COMPARE], "twins")
    naming |= {roles: "roles"} if (roles := role_ends(names)) else {}
    for pair in combinations(range(min(len(columns), _MOST_ENDS_TO_COMPARE)), 2):
        if pair[::-1] not in naming:
            naming.setdefault((pair[0], pair[1]), "")
    return ((Pairing(columns[a], columns[b]), how) for (a, b), how in naming.items())


def _guess_ends(
    columns: list[Column], table: list[Column], two_mode: bool, notes: list[str]
) -> Pairing | None:
    """None if the table is a two-mode matrix."""
    alone = {column: sum(evidence.of_one_end(column, table).values()) for column in columns}
    likely = [column for column in columns if alone[column] >= 0]
    readings = {
        pair: evidence.of_ends(pair, likely, naming)
        | {"the source alone": alone[pair.source], "the target alone": alone[pair.target]}
        for pair, naming in _pairings(columns)
    }
    (points, best), *others = _ranked(readings)
    close = [pair for score, pair in others if score > points - _CLEAR_LEAD]
    rivals = [pair for pair in close if not _is_same_graph(best, pair)]
    best = min([best, *(pair for pair in close if pair not in rivals)], key=_places)
    as_matrix, as_vertices = evidence.of_a_matrix(table), evidence.of_a_vertex_table(table)
    if as_matrix and sum(as_matrix.values()) > points:
        if two_mode:
            return None
        raise InputError(
            f"It {next(iter(as_matrix))}, like a matrix whose rows and columns are different "
            "vertices. If so, pass two_mode=True (or format='matrix' to read_graph). If each row "
            f"is an edge, pass columns={_places(best)}; if a vertex, pass it as nodes=."
        )
    if not best.rows:
        return best
    confirm = f"columns={_places(best)}"
    is_weak = points < 0 and not best.shared
    doubtful = [end for end in (best.source, best.target) if alone[end] < 0 and is_weak]
    if [bare(c.name) for c in table if not describes_edges(c.name)] in (["source"], ["target"]):
        only = max(alone, key=alone.__getitem__)
        raise InputError(
            f"Of the columns {listed(map(_title, table))}, only {_shown(only)} names "
            f"vertices. Add the other end, or pass {confirm}."
        )
    if sum(as_vertices.values()) >= max(points + 1, _CLEAR_LEAD) and not two_mode:
        notes.append(
            f"{WARNING}It was read as edges, but looks like a vertex table: it has "
            f"{', '.join(as_vertices)}. If it is one, pass it as nodes=; if not, pass {confirm}."
        )
    elif doubtful:
        notes.append(
            f"{WARNING}{_shown(doubtful[0])} was taken for an end, but may not hold vertices. "
            f"Check that the table has both ends; if it does, pass {confirm}."
        )
    elif rivals:
        notes.append(
            f"{WARNING}The ends were taken to be {_both(best)}, but {_both(rivals[0])} could be "
            f"meant. If so, pass columns={_places(rivals[0])}; if not, pass {confirm}."
        )
    for end in [end for end in (best.source, best.target) if end.holds_lists()][:1]:
        notes.append(
            f"{WARNING}Each cell of {_shown(end)} was read as one vertex, but looks like a list of "
            f"them. If so, give each edge a row of its own; if not, pass {confirm}."
        )
    return best


def _is_same_graph(one: Pairing, other: Pairing) -> bool:
    """Whether two pairs differ only in their ids, as when each end has a name and a code."""
    ids, aliases = ([*pair.source.cells, *pair.target.cells] for pair in (one, other))
    is_apart = set(_places(one)).isdisjoint(_places(other))
    return is_apart and len(set(zip(ids, aliases, strict=True))) == len({*ids}) == len({*aliases})


def _guess(option: str, readings: dict[Column, Evidence], notes: list[str]) -> Column | None:
    """The column of the weights or of the times, if any has enough evidence."""
    ranked = [(points, column) for points, column in _ranked(readings) if points >= _DOUBTFUL]
    if not ranked:
        return None
    points, best = ranked[0]
    if points < _ENOUGH:
        notes.append(
            f"{WARNING}{_shown(best)} was not used, but may hold {option}s. If so, pass "
            f"{option}={_key(best)}; if not, pass {option}=False."
        )
        return None
    note = f"The {option}s are in {_shown(best)}. To ignore them, pass {option}=False."
    for score, rival in ranked[1:2]:
        if score >= _ENOUGH and score > points - _CLEAR_LEAD:
            note = (
                f"{WARNING}The {option}s were taken from {_shown(best)}, but {_shown(rival)} could "
                f"be meant. If so, pass {option}={_key(rival)}; if not, pass {option}={_key(best)}."
            )
    notes.append(note)
    return best


def _guess_two_modes(ends: Pairing, notes: list[str]) -> bool:
    names = ends.source.name, ends.target.name
    points = sum(evidence.of_two_modes(ends, bool(role_ends(names) or [*twins(names)])).values())
    if points >= _ENOUGH:
        notes.append(f"{_both(ends)} name two kinds of vertex. If not, pass two_mode=False.")
    elif points >= _DOUBTFUL and (ends.shared or ends.loops):
        notes.append(
            f"{WARNING}An id that is in both {_both(ends)} was read as one vertex. If they name "
            "two kinds of thing, pass two_mode=True; if not, pass two_mode=False."
        )
    return points >= _ENOUGH


def _stated_sides(columns: list[Column]) -> tuple[str, str] | None:
    sides = {c.name: c.cells[0] for c in columns if c.name in SIDE_COLUMNS and len({*c.cells}) == 1}
    source, target = map(sides.get, SIDE_COLUMNS)
    return (source, target) if source and target and source != target else None


def _sides(ends: Pairing) -> tuple[str, str]:
    source, target = ends.source.name, ends.target.name
    return (source, target) if source and target and source != target else ("source", "target")


def _places(pair: Pairing) -> Pair:
    return pair.source.at, pair.target.at


def _key(column: Column) -> str:
    """How an option names the column."""
    return repr(column.name) if column.has_own_name else str(column.at)


def _title(column: Column) -> str:
    return column.name or f"column {column.at}"


def _shown(column: Column) -> str:
    return repr(_title(column)[:50])


def _both(pair: Pairing) -> str:
    return f"{_shown(pair.source)} and {_shown(pair.target)}"

"""Edge tables: a row for each edge, as SNAP, KONECT, STRING, Gephi and spreadsheets write them."""

import re

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.edge_columns import MOST_COLUMNS, Ends, Pair, bare, guess_ends, position
from explorer.graph.edgelist import EdgeList, as_objects, frame_edges, frame_ends
from explorer.io.ids import as_labels
from explorer.io.network import Network
from explorer.io.options import PREVIEW_ROWS, Reading, quoted
from explorer.io.tables.body import Body, Column, read_body
from explorer.io.tables.edge_doubts import (
    check_counts,
    refuse_other_tables,
    warn_of_first_rows,
    warn_of_gaps,
)
from explorer.io.tables.edge_header import EDGE_CLUES
from explorer.io.tables.fast_edges import by_kernel
from explorer.io.tables.grid import FORMULA_ERROR, Grid, is_number
from explorer.io.tables.head import Head, find_head
from explorer.words import counted, listed

_REMARK = re.compile(r"[(*].*|.*: .*|\S+( \S+){4,}|-[-+ ]+")
_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)\b")


def read_edge_table(grid: Grid, directed: bool, reading: Reading) -> Network:
    head = find_head(grid, EDGE_CLUES, reading)
    if not head.body:
        raise InputError("It has a header but no rows of edges. Export it again.")
    if head.width < 2:
        head = head._replace(width=_width_of_pairs(head))
    konect = _KONECT_KIND.match(grid.comments[0]) if grid.comments else None
    ends = _ends(head, bool(konect), reading)
    warn_of_first_rows(grid, head, ends, reading)
    kinds = [at for at, name in enumerate(head.header or ()) if bare(name) == "type"][:1]
    kinds = kinds if directed and not set(kinds) & set(ends) else []

    mutual: np.ndarray | bool | None = konect[1] != "asym" if konect else None
    if not kinds and (network := by_kernel(grid, head, ends, reading)):
        rows = len(network.edges.sources)
    else:
        body = read_body(grid, head, [*ends, *kinds], reading)
        edges, spellings, whole = _labelled(body, reading)
        network, rows = Network(edges, spellings=spellings), len(body.lines)
        warn_of_gaps(body.lines[whole], edges, spellings, reading)
        if kinds:
            mutual = np.isin(list(map(bare, body.columns[2].values)), ["undirected", "mutual"])
            mutual = mutual[body.columns[2].codes[whole]]
    check_counts(grid, head, rows, reading)
    if konect and konect[1] == "bip":
        reading.note("The two sides of this KONECT file number apart, as 'left 1' and 'right 1'.")
        left, right = map(network.labels_of, (network.edges.sources, network.edges.targets))
        network = Network(EdgeList(_on_side("left", left), _on_side("right", right)))
    return network._replace(mutual=mutual)


def read_edge_frame(frame: pd.DataFrame, reading: Reading, from_file: bool) -> Network:
    """Columns that have types. Blank ends are dropped from a file, and an error in memory."""
    names = list(frame.columns)
    reading.preview(names, frame.head(PREVIEW_ROWS).itertuples(index=False))
    if len(names) < 2:
        raise InputError(f"An edge table needs two columns, and this one has {len(names)}.")
    ends = _settled_ends(names, _given_ends(names, reading) or frame_ends(frame), reading)
    if not from_file:
        return Network(frame_edges(frame, ends))
    pairs = frame.iloc[:, list(ends)].set_axis([0, 1], axis=1)
    known = (pairs.notna() & ~pairs.isin([""])).to_numpy()
    whole = known.all(axis=1)
    if not whole.any():
        raise InputError("No row has both ends of an edge. Choose the columns with columns=.")
    if blank := int((~whole).sum()):
        tell = reading.warn if 2 * blank > len(whole) + 2 else reading.note
        tell(f"Dropped {counted(blank, 'row')} without both ends; a lone id stays a vertex.")
    lone = [value for end in (0, 1) for value in pairs[end][known[:, end] & ~whole].tolist()]
    edges = frame_edges(pairs[whole], (0, 1))
    return Network(edges._replace(vertices=as_objects(lone)))


def _width_of_pairs(head: Head) -> int:
    widths = [len(row.cells) for row in head.body if len(row.cells) > 1]
    if head.header is None and widths:
        return min(widths)
    cell = head.body[0].cells[0]
    if re.search(r".[,;\t].", cell):
        raise InputError(
            f"Line {head.body[0].line:,}, {quoted(cell)}, has a whole row in one cell. Split it "
            "into columns (Text to Columns in a spreadsheet), or remove the quotes around it."
        )
    raise InputError(
        f"An edge needs two cells, and line {head.body[0].line:,} has one column: "
        f"{quoted(cell)}. Add the other end, or name the separator, as in "
        "separator=':'."
    )


def _given_ends(names: list[str], reading: Reading) -> Ends | None:
    if (given := reading.given("columns")) is None:
        return None
    ends = [position(column, names) for column in given]
    if len(ends) != 2 or ends[0] == ends[1]:
        raise InputError(f"columns must name two different columns, not {given!r}.")
    return Ends((ends[0], ends[1]))


def _ends(head: Head, is_konect: bool, reading: Reading) -> Pair:
    ends = _given_ends(head.names, reading)
    if ends is None:
        columns = [head.column(at) for at in range(min(head.width, MOST_COLUMNS))]
        header = head.header or head.commented
        header = header and (header + [""] * head.width)[: len(columns)]
        ends = Ends((0, 1)) if is_konect else guess_ends(header, columns)
        refuse_other_tables(head, ends.pair, columns)
    return _settled_ends(head.names, ends, reading)


def _settled_ends(names: list[str], guess: Ends, reading: Reading) -> Pair:
    ends, rival = guess
    if rival:
        chosen, other = (" and ".join(quoted(names[end]) for end in pair) for pair in guess if pair)
        reading.warn(
            f"The ends were taken to be {chosen} (columns={ends}), but {other} could be meant "
            f"(columns={rival}). Choose the right pair."
        )
    others = [name for at, name in enumerate(names) if at not in ends]
    note = f"Edges run from {quoted(names[ends[0]])} to {quoted(names[ends[1]])}"
    if others:
        note += f"; not used: {listed(others, 5)}"
    reading.settle("columns", ends, note if others or ends != (0, 1) else "")
    reading.settled["columns"] = ends
    return ends


def _labelled(body: Body, reading: Reading) -> tuple[EdgeList, np.ndarray, np.ndarray]:
    """The edges, the labels that their ends point into, and which rows have both ends."""
    columns = [_without_formula_errors(column) for column in body.columns[:2]]
    whole = columns[0].filled() & columns[1].filled()
    if not whole.any():
        raise InputError("No row has both ends of an edge. Choose the columns with columns=.")
    for column in columns:
        for code in [code for code, text in enumerate(column.values) if "\n" in text][:1]:
            reading.warn(
                f"The id {quoted(column.values[code])} on line "
                f"{body.lines[(column.codes == code).argmax()]:,} runs over several lines. "
                "If it should not, look for a stray quote."
            )
    sources, targets = (column.rows(whole) for column in columns)
    lone = [[text for text in column.rows(~whole).values if text] for column in columns]
    if not whole.all():
        reading.note(
            f"Dropped {counted(int((~whole).sum()), 'row')} without both ends, first line "
            f"{body.lines[whole.argmin()]:,}; a lone id stays a vertex."
        )
        lone = _without_remarks(lone, [*sources.values, *targets.values], reading)
        sourceless = ~body.columns[0].filled() & columns[1].filled()
        if sourceless.sum() >= len(whole) / 10 and not sourceless[0]:
            reading.warn(
                f"Rows such as line {body.lines[sourceless.argmax()]:,} have a target and no "
                "source. If a blank or merged cell means the one above, fill it in."
            )
    labels = as_labels([sources.values.tolist(), targets.values.tolist(), *lone], reading)
    codes, spellings = pd.factorize(np.concatenate(labels[:2]))
    of_sources, of_targets = np.split(codes.astype(np.int32), [len(labels[0])])
    vertices = np.concatenate(labels[2:])
    edges = EdgeList(of_sources[sources.codes], of_targets[targets.codes], (), vertices)
    return edges, spellings, whole


def _without_formula_errors(column: Column) -> Column:
    if "#" not in "".join(column.values):
        return column
    texts = ("" if FORMULA_ERROR.fullmatch(text) else text for text in column.values)
    return Column(column.codes, as_objects(texts))


def _without_remarks(lone: list[list[str]], ids: list[str], reading: Reading) -> list[list[str]]:
    """A cell alone in its row is a vertex, unless it is text of a kind that no id is."""
    are_numbers, are_prose = all(map(is_number, ids)), any(map(_REMARK.fullmatch, ids))

    def is_remark(text: str) -> bool:
        return (
            not is_number(text) if are_numbers else not are_prose and bool(_REMARK.fullmatch(text))
        )

    if remarks := [text for texts in lone for text in texts if is_remark(text)]:
        reading.note(f"Skipped text among the edges, such as {quoted(remarks[0])}.")
    return [[text for text in texts if not is_remark(text)] for texts in lone]


def _on_side(side: str, ids: np.ndarray) -> np.ndarray:
    codes, distinct = pd.factorize(ids)
    return as_objects(f"{side} {label}" for label in distinct)[codes]

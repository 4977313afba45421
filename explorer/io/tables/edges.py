"""Edge tables: a row for each edge, as SNAP, KONECT, STRING, Gephi and spreadsheets write them."""

import re

import numpy as np
import pandas as pd

from explorer.errors import InputError
from explorer.graph.column_names import MOST_COLUMNS, bare
from explorer.graph.edge_columns import Layout, frame_layout, table_layout
from explorer.graph.edgelist import EdgeList, as_objects
from explorer.graph.frames import Choices, frame_edges
from explorer.graph.sides import SIDE
from explorer.io.ids import WORDS_FOR_NOTHING, as_labels, is_plain_integer
from explorer.io.network import Network, settle_layout, with_values
from explorer.io.options import PREVIEW_ROWS, TIE_OPTIONS, Reading, quoted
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
from explorer.io.tables.matrix import read_frame_matrix, read_matrix
from explorer.words import counted

_NO_EDGES = "No row has both ends of an edge. Fill them in, or choose others with columns=."
_REMARK = re.compile(r"[(*].*|.*: .*|\S+( \S+){4,}|-[-+ ]+")
_KONECT_NAMES = ["source", "target", "weight", "time"]
_IDS_TO_TRUST_NUMBERS = 8
"""Among this many integers and no other text, "NA" is a missing value and not a name."""
_KONECT_KIND = re.compile(r"%\s*(sym|asym|bip)\b")


def read_edge_table(grid: Grid, directed: bool, reading: Reading) -> Network:
    head = find_head(grid, EDGE_CLUES, reading)
    if not head.body:
        raise InputError("It has a header but no rows of edges. Export it again.")
    if head.width < 2:
        head = head._replace(width=_width_of_pairs(head))
    konect = _KONECT_KIND.match(grid.comments[0]) if grid.comments else None
    if konect and not head.header:
        head = head._replace(commented=_KONECT_NAMES[: head.width])
    layout = _layout(head, bool(konect), reading)
    if layout.is_matrix:
        reading.settled["format"] = "matrix"
        return read_matrix(grid, reading)
    ends = layout.ends
    figures = [at for at in (layout.weight, layout.time) if at is not None]
    warn_of_first_rows(grid, head, ends, reading)
    kinds = [at for at, name in enumerate(head.header or ()) if bare(name) == "type"][:1]
    kinds = kinds if directed and not set(kinds) & set(ends) else []

    mutual: np.ndarray | bool | None = konect[1] != "asym" if konect else None
    if not kinds and (found := by_kernel(grid, head, ends, figures, reading)):
        (network, cells), lines = found, None
        rows = len(network.edges.sources)
    else:
        body = read_body(grid, head, [*ends, *kinds], reading, figures)
        edges, spellings, whole = _labelled(body, bool(layout.sides), reading)
        network, rows = Network(edges, spellings=spellings), len(body.lines)
        cells, lines = {at: body.figures[at][whole] for at in figures}, body.lines[whole]
        warn_of_gaps(lines, edges, spellings, reading)
        if kinds:
            mutual = np.isin(list(map(bare, body.columns[2].values)), ["undirected", "mutual"])
            mutual = mutual[body.columns[2].codes[whole]]
    check_counts(grid, head, rows, reading)
    if konect and konect[1] == "bip":
        reading.note("The two sides of this KONECT file number apart, as 'left 1' and 'right 1'.")
        network, layout = _with_konect_sides(network), layout._replace(sides=None)
    edges = with_values(network.edges, layout, cells, lines, reading)
    return network._replace(edges=edges, mutual=mutual)


def read_edge_frame(frame: pd.DataFrame, reading: Reading, from_file: bool) -> Network:
    """Read a table of typed columns. A blank end is dropped in a file, and an error in memory."""
    reading.preview(list(frame.columns), frame.head(PREVIEW_ROWS).itertuples(index=False))
    choices = Choices(*map(reading.given, Choices._fields))
    layout = frame_layout(frame, *choices)
    if layout.is_matrix:
        return read_frame_matrix(frame, reading)
    settle_layout(layout, reading)
    reading.settled["columns"] = layout.ends
    lone, rows = [], None
    if from_file:
        pairs = frame.iloc[:, list(layout.ends)].set_axis([0, 1], axis=1)
        known = (pairs.notna() & ~pairs.isin([""])).to_numpy()
        whole = known.all(axis=1)
        if not whole.any():
            raise InputError(_NO_EDGES)
        if blank := int((~whole).sum()):
            tell = reading.warn if 2 * blank > len(whole) + 2 else reading.note
            tell(f"Dropped {counted(blank, 'row')} without both ends; a lone id stays a vertex.")
            frame, rows = frame[whole], np.flatnonzero(whole) + 1
        lone = [as_objects(pairs[end][known[:, end] & ~whole].tolist()) for end in (0, 1)]
    edges = frame_edges(frame, layout, choices, rows)
    return Network(_with_lone_ids(edges, lone, bool(layout.sides)) if lone else edges)


def _with_lone_ids(edges: EdgeList, lone: list[np.ndarray], is_two_mode: bool) -> EdgeList:
    if is_two_mode:
        return edges._replace(vertices=lone[0], second_vertices=lone[1])
    return edges._replace(vertices=np.concatenate(lone))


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


def _layout(head: Head, is_konect: bool, reading: Reading) -> Layout:
    given = reading.given("columns") or ((0, 1) if is_konect else None)
    width = head.width if given else min(head.width, MOST_COLUMNS)
    columns = [head.column(at) for at in range(width)]
    header = head.header or head.commented
    header = header and (header + [""] * width)[:width]
    reading.column_names = head.names
    layout = table_layout(
        header, columns, reading.options.get("columns", given), *map(reading.given, TIE_OPTIONS)
    )
    if not layout.is_matrix:
        if "columns" not in reading.options:
            refuse_other_tables(head, layout.ends, columns)
        settle_layout(layout, reading)
        reading.settled["columns"] = layout.ends
    return layout


def _labelled(
    body: Body, is_two_mode: bool, reading: Reading
) -> tuple[EdgeList, np.ndarray, np.ndarray]:
    """The edges, the labels that their ends point into, and which rows have both ends."""
    columns = [_without_null_markers(column) for column in body.columns[:2]]
    whole = columns[0].filled() & columns[1].filled()
    if not whole.any():
        raise InputError(_NO_EDGES)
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
    edges = EdgeList(of_sources[sources.codes], of_targets[targets.codes])
    return _with_lone_ids(edges, labels[2:], is_two_mode), spellings, whole


def _without_null_markers(column: Column) -> Column:
    """The column with blanks for #N/A, for SQL's null, and for words like NULL among integers."""
    values = column.values.tolist()
    markers = WORDS_FOR_NOTHING.intersection(values)
    others = (text for text in values if text and text not in markers)
    if markers and (len(values) <= _IDS_TO_TRUST_NUMBERS or not all(map(is_plain_integer, others))):
        markers &= {"\\N"}
    if "#" in "".join(values):
        markers.update(filter(FORMULA_ERROR.fullmatch, values))
    if not markers:
        return column
    return Column(column.codes, as_objects("" if text in markers else text for text in values))


def _without_remarks(lone: list[list[str]], ids: list[str], reading: Reading) -> list[list[str]]:
    """The cells that are alone in their rows, without those that read as prose and not as ids."""
    are_numbers, are_prose = all(map(is_number, ids)), any(map(_REMARK.fullmatch, ids))

    def is_remark(text: str) -> bool:
        return (
            not is_number(text) if are_numbers else not are_prose and bool(_REMARK.fullmatch(text))
        )

    if remarks := [text for texts in lone for text in texts if is_remark(text)]:
        reading.note(f"Skipped text among the edges, such as {quoted(remarks[0])}.")
    return [[text for text in texts if not is_remark(text)] for texts in lone]


def _with_konect_sides(network: Network) -> Network:
    ends, sides = [], {}
    for side, column in (("left", network.edges.sources), ("right", network.edges.targets)):
        codes, ids = pd.factorize(network.labels_of(column))
        labels = as_objects(f"{side} {label}" for label in ids)
        ends.append(labels[codes])
        sides.update(dict.fromkeys(labels, side))
    return Network(EdgeList(*ends), pd.DataFrame({SIDE: sides}))

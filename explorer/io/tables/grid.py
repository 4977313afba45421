"""Rows of text cells, from delimited text or from a sheet. Cells get their meaning elsewhere."""

import csv
import io
import re
from collections import Counter
from collections.abc import Container, Iterable, Iterator
from itertools import chain, islice
from typing import NamedTuple

from explorer.errors import InputError
from explorer.graph.column_evidence import SAMPLE_ROWS
from explorer.graph.column_names import MOST_COLUMNS
from explorer.io.ids import is_grouped, is_plain_integer
from explorer.io.options import Reading, quoted
from explorer.io.text import numbered_lines

SPACES = " "
SEPARATORS = {"\t": "tabs", ";": "semicolons", ",": "commas", "|": "bars", SPACES: "spaces"}
"""In order of preference: a comma is often inside a cell, and a tab hardly ever."""

_COMMENT_MARKS = ("#", "%", "//", "```")
_HASHTAG = re.compile(r"[#%]\w")
_WORD_OR_QUOTE = re.compile(r'"((?:[^"]|"")*+)"(?!\S)|(\S+)')
_SEPARATOR_LINE = re.compile(rb'"?sep=([^"\n\x80-\xff])"?[,;\t ]*\n', re.I)
_HOLDS_A_WHOLE_EDGE = re.compile(r"\d+[\s,;|]+\d+($|[\s,;|])|\S+ \S+ \{")
_SAMPLE_CHARACTERS = 500_000
_LINES_TO_SNIFF = 200

FORMULA_ERROR = re.compile(r"#(N/A|DIV/0!|VALUE!|REF!|NAME\?|NUM!|NULL!)")
is_number = re.compile(r"[-+]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?").fullmatch
looks_numeric = re.compile(
    r"[-+(\u2212]?[$€£¥]? ?\d[\d.,'\s\uff0e]*+([eE][-+]?\d+)?[%$€)-]?"
).fullmatch
"""Also as people write numbers: with thousands, a currency, or brackets for a minus."""


class Row(NamedTuple):
    line: int
    cells: list[str]


def is_fraction(text: str) -> bool:
    return not text.isdecimal() and bool(is_number(text)) and float(text.replace(",", ".")) % 1 > 0


def usual_width(rows: Iterable[list[str]]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (widths[width], width), default=0)


class Grid:
    """The rows of a sheet. Blank ones are left out, and cells have no padding."""

    separator = ""
    comments: tuple[str, ...] = ()

    def __init__(self, rows: list[Row]) -> None:
        self._rows = rows
        self._samples: dict[int, list[Row]] = {}

    def rows(self, after: int = 0) -> Iterator[Row]:
        return (row for row in self._rows if row.line > after)

    def begins_quoted(self, line: int) -> bool:
        return False

    def sample(self, after: int = 0) -> list[Row]:
        """The first rows. Each guess looks at them, so they are split once."""
        if after not in self._samples:
            rows, cells = [], 0
            for row in islice(self.rows(after), SAMPLE_ROWS):
                rows.append(row)
                cells += len(row.cells)
                if cells > _SAMPLE_CHARACTERS and len(rows) > 2:
                    break
            self._samples[after] = rows
        return self._samples[after]


class TextGrid(Grid):
    """The rows of UTF-8 text, split on demand, without its comments."""

    def __init__(self, data: bytes, reading: Reading, ids: Container[str] | None = None) -> None:
        """``ids`` are those that the rows of a vertex table are expected to hold."""
        super().__init__([])
        self.data = data
        declared = _SEPARATOR_LINE.match(data)
        self._preamble = 1 if declared else 0
        comment = reading.settle("comment", None)
        self.marks = _COMMENT_MARKS if comment is None else (comment,) if comment else ()
        plain, tagged = self._first_lines(max(self._preamble, reading.given("skip") or 0))
        lines = plain if len(plain) > 1 or comment is not None else plain + tagged
        if declared:
            self.separator = reading.settle("separator", declared[1].decode())
        else:
            guess = _guess_separator(lines[:_LINES_TO_SNIFF])
            if ids is not None:
                guess = _separator_after_ids(lines[:_LINES_TO_SNIFF], ids, guess)
            self.separator = reading.settle(
                "separator", guess, f"Cells are separated by {SEPARATORS[guess]}"
            )
        self._width = usual_width(_roughly_split(line, self.separator) for line in lines)
        self._has_names = not plain or not all(
            is_plain_integer(_roughly_split(line, self.separator)[0].strip())
            for line in plain[1:] or plain
        )
        self._guesses_comments = comment is None
        self._keeps_hashtags = self.separator != SPACES or any(
            _HASHTAG.match(cell) for line in plain + tagged for cell in line.split()[1:2]
        )
        # In "#jazz bob", bob is a vertex and jazz is none, so it is no edge that was commented out.
        words = {word for line in plain for word in line.split()[:2]} if tagged else set()
        self._is_unsure = not self._keeps_hashtags and any(
            first[1:] not in words and not words.isdisjoint(others[:1])
            for first, *others in map(str.split, tagged)
        )
        self._keeps_hashtags |= self._is_unsure
        self.doubtful: dict[bool, Row] = {}
        """A line that could be a comment or a row, under whether it was kept as a row."""

    def _first_lines(self, after: int) -> tuple[list[str], list[str]]:
        """Lines without a comment mark, and lines whose mark may be the start of a name."""
        plain: list[str] = []
        tagged, comments, size = [], [], 0
        for number, line in numbered_lines(self.data):
            text = line.strip()
            if text.startswith(self.marks):
                if not plain:
                    comments.append(text)
                if _HASHTAG.match(text):
                    tagged.append(text)
            elif text and number > after:
                plain.append(line.strip("\n "))
                size += len(line)
            if len(plain) + len(tagged) >= SAMPLE_ROWS or size > _SAMPLE_CHARACTERS:
                break
        self.comments = tuple(comments)
        return plain, tagged

    def rows(self, after: int = 0) -> Iterator[Row]:
        lines = numbered_lines(self.data)
        after, separator, marks = max(after, self._preamble), self.separator, self.marks
        for number, line in lines:
            if number <= after:
                continue
            if line.lstrip(" ").startswith(marks) and self._is_comment(number, line):
                continue
            if separator == SPACES:
                cells = self._words(number, line)
            elif '"' in line:
                cells = [cell.strip() for cell in self._record(number, line, lines)]
            else:
                cells = [cell.strip() for cell in line.split(separator)]
            if any(cells):
                yield Row(number, cells)

    def begins_quoted(self, line: int) -> bool:
        return next(islice(io.BytesIO(self.data), line - 1, None)).startswith(b'"')

    def _is_comment(self, number: int, line: str) -> bool:
        if self._guesses_comments and FORMULA_ERROR.match(line):
            return False
        if not (self._guesses_comments and self._has_names and _HASHTAG.match(line)):
            return True
        cells = _roughly_split(line.rstrip("\n"), self.separator)
        if len(cells) != self._width or len(cells) < 2:
            return True
        self.doubtful[self._keeps_hashtags] = Row(number, cells)
        return not self._keeps_hashtags

    def _words(self, number: int, line: str) -> list[str]:
        if '"' in line:
            found = _WORD_OR_QUOTE.findall(line)
            if any(word.startswith('"') for _, word in found):
                raise _open_quote(number)
            words = [word or inside.replace('""', '"').strip() for inside, word in found]
        else:
            words = line.split()
        if len(words) > 2 and ("#" in line or "{" in line):
            for at, word in enumerate(words[2:], 2):
                if word.startswith("{"):  # networkx writes an edge's attributes as a dict.
                    return [*words[:at], " ".join(words[at:])]
                if word.startswith("#") and "#" in self.marks and not _HASHTAG.match(word):
                    return words[:at]
        return words

    def _record(self, number: int, line: str, lines: Iterator[tuple[int, str]]) -> list[str]:
        """The cells of a line with quotes, which may run on over the next lines."""
        taken = [line]

        def further() -> Iterator[str]:
            for _, text in lines:
                taken.append(text)
                yield text
            raise _open_quote(number)

        try:
            cells = next(_csv(chain([line], further()), self.separator))
            if len(taken) > 1:
                # Two stray quotes would swallow the rows between them.
                next(_csv(taken, self.separator, strict=True))
        except csv.Error:
            raise _open_quote(number) from None
        return cells

    def note_doubts(self, first_line: int, reading: Reading) -> None:
        for kept, row in self.doubtful.items():
            if row.line >= first_line or not kept:
                mark = row.cells[0][0]
                (reading.warn if self._is_unsure else reading.note)(
                    f"Lines such as {row.line:,}, which begins {quoted(row.cells[0])}, "
                    f"were read as {'rows' if kept else 'comments'}. "
                    f"For the opposite, pass {reading.spelled('comment', mark if kept else '')}."
                )


def _open_quote(line: int) -> InputError:
    return InputError(
        f'A quote (") opens on line {line:,} and does not close where a cell ends. '
        "Close or remove it. If it is the last line, the file was cut short."
    )


def _csv(lines: Iterable[str], separator: str, strict: bool = False) -> Iterator[list[str]]:
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _roughly_split(line: str, separator: str) -> list[str]:
    """Split well enough to count cells and see plain ones. A quoted cell becomes a bare quote."""
    if '"' in line:
        line = re.sub(r'"[^"]*"', '"', line)
    return line.split(None if separator == SPACES else separator) or [""]


def _separator_after_ids(lines: list[str], ids: Container[str], guess: str) -> str:
    """The separator that sets off known ids, as the comma does in ``7,jazz;folk``."""

    def finds_ids(separator: str, columns: int) -> bool:
        rows = [_roughly_split(line, separator)[:columns] for line in lines]
        return 2 * sum(any(cell.strip() in ids for cell in row) for row in rows) > len(rows)

    if finds_ids(guess, MOST_COLUMNS):
        return guess
    return next((separator for separator in SEPARATORS if finds_ids(separator, 1)), guess)


def _guess_separator(lines: list[str]) -> str:
    scores = {}
    for separator in list(SEPARATORS)[:-1]:
        split = [_roughly_split(line, separator) for line in lines]
        rows = [cells for cells in split if len(cells) > 1]
        if not rows or 2 * len(rows) < len(lines) - min(len(lines) // 2, 10):
            continue
        firsts = [cells[0] for cells in rows if not is_grouped(cells[0])]
        if 2 * sum(bool(_HOLDS_A_WHOLE_EDGE.match(cell)) for cell in firsts) > len(rows):
            continue
        if 2 * len(rows) < len(lines) and len(split[-1]) == 1:
            continue  # Titles come first, so a rare separator that the last line lacks is text.
        width = usual_width(rows)
        scores[separator] = len(rows) + sum(len(cells) == width for cells in rows) / 4
    if not scores and not any(" " in line for line in lines):
        # In an adjacency list most rows may have a single cell.
        return next((mark for mark in SEPARATORS if any(mark in line for line in lines)), SPACES)
    best = max(scores, key=lambda separator: scores[separator], default=SPACES)
    if best == "\t" and any(
        "\t" not in line and len(line.split()) > 1 and all(map(is_number, line.split()))
        for line in lines
    ):
        return SPACES
    return best

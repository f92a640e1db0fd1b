"""Rows of text cells, wherever they come from, and the columns under a header."""

import datetime
import re
from array import array
from bisect import bisect_left
from collections.abc import Container, Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, field
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import chain, groupby, islice
from numbers import Real
from typing import Any, NamedTuple

import numpy as np

from fairposet.common.errors import nearest_hint
from fairposet.common.notices import listing, option, printable, quoted
from fairposet.native.arrays import IntGrid, Ints
from fairposet.question.matching import fold
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ITEMS
from fairposet.reading.errors import ReadError
from fairposet.reading.options import ANONYMOUS, NO_COLUMN
from fairposet.reading.source import Source
from fairposet.reading.spelling import numbering, trim
from fairposet.reading.vocabulary import column_key

# A pairs table numbers its agents and the blank cell along with its items.
MOST_SPELLINGS = MAX_ITEMS + MAX_AGENTS + 1
_SAMPLE_ROWS = 100

UNCALCULATED = ""

Row = tuple[int, list[str]]
Cell = tuple[int, int]


class StoredNumber(str):
    """A cell that was stored as a number, so its point is a decimal point in any locale."""

    # How it is shown, such as `${}`.
    currency = ""


class NumberedCells(NamedTuple):
    """Chosen columns as indexes into their distinct spellings, in order of first mention."""

    spellings: list[str]
    cells: IntGrid
    lines: Ints


@dataclass
class Details:
    """What a sheet holds beside its values. Rows and columns count from 0."""

    # The first and the last cell of each merged range.
    merged: list[tuple[Cell, Cell]] = field(default_factory=list)
    # The error that each faulty cell shows, or `UNCALCULATED`. Such a cell is read as blank.
    faults: dict[Cell, str] = field(default_factory=dict)
    hidden_rows: list[range] = field(default_factory=list)
    # The number format of each cell that shows a currency or leading zeros, as `${}` or `000`.
    forms: dict[Cell, str] = field(default_factory=dict)


class Table:
    """One way to see a source as rows: with one separator, as one of its sheets, or as given."""

    separator: str | None = None
    # How many columns of a sheet lie left of its first cell.
    left = 0
    sheet_names: Sequence[str] = ()

    def __init__(self, source: Source, rows: Sequence[Row] = ()) -> None:
        self.source, self._at_hand = source, rows

    def rows(self) -> Iterator[Row]:
        """Each row's line and untrimmed cells, leaving out rows that are blank."""
        return iter(self._at_hand)

    def announce(self) -> None:
        """Record that this is how the source was read."""

    def stated(self) -> dict[str, Any]:
        """The option that picks this way to see the source, if it takes one."""
        return {}

    @cached_property
    def details(self) -> Details:
        return Details()

    def note_hidden_rows(self) -> None:
        spans = self.details.hidden_rows
        rows = [line - 1 for line, _ in self.rows()] if spans else []
        hidden = (rows[bisect_left(rows, s.start) : bisect_left(rows, s.stop)] for s in spans)
        if lines := [str(row + 1) for row in chain(*hidden)]:
            some = ", ".join(lines[:8]) + f" and {len(lines) - 8:,} more" * (len(lines) > 8)
            self.source.notice(f"hidden rows are read too: {some}; delete any that do not count")

    def categories(self, column: int) -> list[str]:
        """The words of an ordered category, lowest first."""
        return []

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, trimmed. A fault among them is left for the full reading to report."""
        rows: list[Row] = []
        with suppress(ReadError):
            for line, cells in islice(self.rows(), _SAMPLE_ROWS):
                rows.append((line, [trim(cell) for cell in cells]))
        return rows

    def numbered(self, header: "Header", columns: Sequence[int]) -> NumberedCells:
        """Some columns of the body, cut short once there are more than `MOST_SPELLINGS`."""
        numbers, found, lines = numbering(), array("i"), array("i")
        for line, cells in header.body():
            lines.append(line)
            for column in columns:
                found.append(numbers[cells[column]])
            if len(numbers) > MOST_SPELLINGS:
                break
        grid = np.array(found, np.int32).reshape(-1, len(columns))
        return NumberedCells(list(map(str, numbers)), grid, np.array(lines, np.int32))


class Header(NamedTuple):
    """A table's column names, and the line below which its data starts."""

    table: Table
    line: int
    names: list[str]
    # The line of the names, if a survey tool's own rows follow it.
    row: int = 0

    def rows(self) -> Iterator[Row]:
        """The data rows. Files that were joined repeat the header, which is passed over."""
        first, width = self.names[0], len(self.names)
        for line, cells in self.table.rows():
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            if line > self.line and (first not in cells[0] or [*map(trim, cells)] != self.names):
                yield line, cells

    def body(self) -> Iterator[Row]:
        """The rows, of which none may be wider than the header unless the layout was stated."""
        source, width, wider = self.table.source, len(self.names), []
        for line, cells in self.rows():
            if len(cells) > width and trim("".join(cells[width:])):
                wider.append((line, f"there are {len(cells)} cells where {width} are expected"))
            yield line, cells
        advice = "put a value that holds the separator in double quotes, or name the extra column"
        if wider and source.given.layout in (None, "pairs"):
            raise source.faults(wider, advice)
        if wider:
            source.notices.append(source.faults(wider, f"the rest is left out; {advice}").notice)

    def find(self, wanted: str) -> list[int]:
        """The columns of that name: exactly, or else in any letter case and spacing."""
        if wanted in self.names:
            return [column for column, name in enumerate(self.names) if name == wanted]
        if self.table.source.options.prefers_letters and self.placed(wanted):
            return []
        key = column_key(wanted)
        return [c for c, name in enumerate(self.names) if name and column_key(name) == key]

    def sample(self) -> list[list[str]]:
        """The first data rows, trimmed, and at least as wide as the header."""
        below = (cells for line, cells in self.table.sample if line > self.line)
        return [cells + [""] * (len(self.names) - len(cells)) for cells in below]

    def placed(self, wanted: str) -> list[int]:
        """The column with a letter such as `C`, or a number such as `#3`."""
        found = re.fullmatch(r"([A-Z]{1,3})|#(\d{1,6})", wanted.strip())
        number = 0 if found is None else int(found[2] or column_number(found[1].encode()))
        return [at] if 0 <= (at := number - 1 - self.table.left) < len(self.names) else []

    def require(self, wanted: str) -> int:
        """The column with that heading, or else with that letter."""
        if len(columns := self.find(wanted) or self.placed(wanted)) == 1:
            return columns[0]
        names, last = [name for name in self.names if name], self.letter(len(self.names) - 1)
        if columns:
            problem = f"{len(columns)} columns are named {quoted(wanted)}; give the letter of one"
        else:
            problem = f"there is no column {quoted(wanted)} among {self.letter(0)} to {last}"
            problem += f" ({listing(names)}){nearest_hint(wanted, names)}" * bool(names)
        raise self.table.source.error(problem, self.row or self.line)

    def named(self, wanted: str | None) -> int | None:
        """The column that an option names, if it names one."""
        is_none = wanted is None or (wanted == NO_COLUMN and not self.find(wanted))
        return None if is_none else self.require(wanted or "")

    def person(self) -> list[int]:
        """The columns that the option `person` names."""
        wanted = self.table.source.options.person or NO_COLUMN
        return self.several(wanted.split(",")) if wanted not in (NO_COLUMN, ANONYMOUS) else []

    def several(self, wanted: Sequence[str]) -> list[int]:
        """The columns in a list such as `Name, C:G`, which was cut at a heading's commas too."""
        columns: list[int] = []
        start = 0
        while start < len(wanted):
            ends = range(min(len(wanted), start + 8), start + 1, -1)
            end = next((e for e in ends if self.find(",".join(wanted[start:e]))), start + 1)
            piece, start = ",".join(wanted[start:end]), end
            bounds = [piece] if self.find(piece) or ":" not in piece else piece.split(":", 1)
            at = [column for bound in bounds for column in self.placed(bound)]
            if len(at) < len(bounds) or all(map(self.find, bounds)):
                at = list(map(self.require, bounds))
            step = 1 if at[0] <= at[-1] else -1
            columns += range(at[0], at[-1] + step, step)
        return list(dict.fromkeys(columns))

    def letter(self, column: int) -> str:
        """The column's letter, or its number if another column has that letter as its heading."""
        letter = column_letter(column + self.table.left)
        return letter if self.find(letter) in ([], [column]) else f"#{column + self.table.left + 1}"

    def label(self, column: int) -> str:
        """How an option names the column: by its heading, if that is short and its own."""
        name = self.names[column]
        is_plain = re.fullmatch(r"\w[\w ()/.-]{0,29}", name) and fold(name) != NO_COLUMN
        return name if is_plain and self.find(name) == [column] else self.letter(column)

    def span(self, columns: Sequence[int]) -> str:
        """The columns as `several` reads them."""
        steps = groupby(enumerate(columns), lambda each: each[1] - each[0])
        runs = [[column for _, column in run] for _, run in steps]
        return ",".join(":".join(map(self.letter, sorted({run[0], run[-1]}))) for run in runs)

    def stated(self) -> dict[str, Any]:
        """The options that find this header with no guess."""
        stated = self.table.stated() | ({} if any(self.names) else {"header": False})
        has_row = self.line and self.table.sample[0][0] <= self.line
        return stated | ({"header_row": self.row or self.line} if has_row else {})

    def require_sound(self, columns: Container[int | None], gone: Container[int] = ()) -> None:
        """Refuse the faulty cells in these columns, apart from those on lines that are `gone`."""
        faults = []
        for (row, column), error in self.table.details.faults.items():
            if row >= self.line and column - self.table.left in columns and row + 1 not in gone:
                holds = f"the error {printable(error)}; correct it, or clear it"
                if error == UNCALCULATED:
                    holds = "a formula that was never calculated; open the file in a spreadsheet"
                    holds += " and save it"
                faults.append((row + 1, f"cell {column_letter(column)}{row + 1} holds {holds}"))
        if faults:
            raise self.table.source.faults(faults)

    def announce(self) -> None:
        self.table.announce()
        self.table.note_hidden_rows()
        source, row = self.table.source, (self.row or self.line) + (not any(self.names))
        above = [cells for line, cells in self.table.sample if line < row]
        if above and source.given.header_row is None:
            title = f"{source.unit} {row}, from {quoted(next(filter(None, above[0])), 40)} on"
            advice = f"{option('header_row')} says where the headings are"
            source.notice(f"what stands above {title}, is left out as a title; {advice}")


def column_letter(column: int) -> str:
    """A for 0."""
    letters, rest = "", column + 1
    while rest:
        rest, letter = divmod(rest - 1, 26)
        letters = chr(ord("A") + letter) + letters
    return letters


def column_number(letters: bytes) -> int:
    """1 for A."""
    return sum((letter & 31) * 26**place for place, letter in enumerate(letters[::-1][:8]))


def cell_text(value: object) -> str:
    """A stored value as the text that a spreadsheet would export."""
    if isinstance(value, str) or value is None:
        return value or ""
    if isinstance(value, datetime.timedelta):
        return StoredNumber(value.total_seconds())
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        return str(value)
    number = float(value) if isinstance(value, Fraction) else value
    return StoredNumber(str(number).removesuffix(".0")) if number == number else ""

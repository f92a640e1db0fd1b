"""Rows of text cells, wherever they come from, and finding the header among them."""

import datetime
import re
from abc import ABC, abstractmethod
from array import array
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from decimal import Decimal
from fractions import Fraction
from functools import cached_property
from itertools import islice
from numbers import Real
from typing import NamedTuple

import numpy as np

from fairposet.common.errors import nearest_hint
from fairposet.common.notices import listing, quoted
from fairposet.native.arrays import IntGrid, Ints
from fairposet.question.matching import fold
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ITEMS
from fairposet.reading.errors import ReadError
from fairposet.reading.source import Source
from fairposet.reading.spelling import numbering, trim

# A pairs table numbers its agents and the blank cell along with its items.
MOST_SPELLINGS = MAX_ITEMS + MAX_AGENTS + 1
REMARK_HEADINGS = frozenset({"note", "notes", "comment", "comments", "remark", "remarks"})
_SAMPLE_ROWS = 100
_KEY_PUNCTUATION = re.compile(r"[\s_,]+")

Row = tuple[int, list[str]]


class StoredNumber(str):
    """A cell that was stored as a number, so its point is a decimal point in any locale."""

    __slots__ = ()


class NumberedCells(NamedTuple):
    """Chosen columns as indexes into their distinct spellings, in order of first mention."""

    spellings: list[str]
    cells: IntGrid
    lines: Ints


class Fault(NamedTuple):
    line: int
    column: int
    # The cell's address, what is wrong with it, and the way out.
    message: str


class Table(ABC):
    """One way to see a source as rows: with one separator, or as one of its sheets."""

    separator: str | None = None

    def __init__(self, source: Source) -> None:
        self.source = source

    @abstractmethod
    def rows(self) -> Iterator[Row]:
        """Each row's line and untrimmed cells, leaving out rows that are blank."""

    @abstractmethod
    def announce(self) -> None:
        """Record that this is how the source was read."""

    def faults(self) -> Sequence[Fault]:
        """The cells that hold an error or an uncalculated formula, and so are read as blank."""
        return ()

    def note_hidden_rows(self) -> None:  # noqa: B027
        """Say so if rows are read that a spreadsheet does not show."""

    def spanning_lines(self) -> Collection[int]:
        """The rows that have a cell merged across columns."""
        return ()

    def currency(self, column: int) -> str:
        """The currency in which a column's stored numbers are shown, such as `${}`."""
        return ""

    def categories(self, column: int) -> list[str]:
        """The words of an ordered category, lowest first."""
        return []

    @cached_property
    def sample(self) -> list[Row]:
        """The first rows, trimmed. A fault among them is left for the full reading to report."""
        rows: list[Row] = []
        try:
            for line, cells in islice(self.rows(), _SAMPLE_ROWS):
                rows.append((line, [trim(cell) for cell in cells]))
        except ReadError:
            return rows
        return rows

    def body(self, header: "Header") -> Iterator[Row]:
        """The rows below the header, each at least as wide as it."""
        width = len(header.names)
        for line, cells in self.rows():
            if line <= header.line:
                continue
            if len(cells) < width:
                cells = cells + [""] * (width - len(cells))
            elif len(cells) > width and trim("".join(cells[width:])):
                raise self.source.error(
                    f"there are {len(cells)} cells where {width} are expected; put a value that "
                    "holds the separator in double quotes, or add a name for the extra column",
                    line,
                )
            yield line, cells

    def numbered(self, header: "Header", columns: Sequence[int]) -> NumberedCells:
        """Some columns of the body, cut short once there are more than `MOST_SPELLINGS`."""
        numbers = numbering()
        found, lines = array("i"), array("i")
        for line, cells in self.body(header):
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

    def body(self) -> Iterator[Row]:
        """The data rows. Files that were joined repeat the header, which is passed over."""
        first = self.names[0]
        for line, cells in self.table.body(self):
            if trim(cells[0]) != first or [trim(cell) for cell in cells] != self.names:
                yield line, cells

    def find(self, wanted: str) -> list[int]:
        """The columns of that name: exactly, or else in any letter case and spacing."""
        if wanted in self.names:
            return [column for column, name in enumerate(self.names) if name == wanted]
        key = column_key(wanted)
        return [
            column for column, name in enumerate(self.names) if name and column_key(name) == key
        ]

    def require(self, wanted: str) -> int:
        columns = self.find(wanted)
        if len(columns) == 1:
            self.table.source.found.columns_used.add(wanted)
            return columns[0]
        if columns:
            problem = f"{len(columns)} columns are named {quoted(wanted)}; rename all but one"
        else:
            names = [name for name in self.names if name]
            problem = (
                f"there is no column {quoted(wanted)} among {listing(names)}"
                f"{nearest_hint(wanted, names)}"
            )
        raise self.table.source.error(problem, self.line)

    def require_sound(self, columns: Collection[int], left_out: Collection[int] = ()) -> None:
        """Refuse a faulty cell in these columns, apart from those on the lines left out."""
        for fault in self.table.faults():
            if fault.line > self.line and fault.column in columns and fault.line not in left_out:
                raise self.table.source.error(fault.message, fault.line)

    def announce(self) -> None:
        self.table.announce()
        source = self.table.source
        above = [cells for line, cells in self.table.sample if line < self.line]
        if above:
            source.notice(
                f"the header is on {source.unit} {self.line}; what stands above it, from "
                f"{quoted(next(filter(None, above[0])), 40)} on, is left out"
            )


def column_key(name: str) -> str:
    return _KEY_PUNCTUATION.sub(" ", fold(name)).strip()


def find_header(tables: Iterable[Table], fits: Callable[[Header], object]) -> Header | None:
    """The first row near the top that fits, in the first table that has one."""
    headers = (Header(table, *row) for table in tables for row in table.sample)
    return next(filter(fits, headers), None)


def first_wide(tables: Sequence[Table]) -> Table:
    """The table to go on with where no header is found. A sheet of notes has just one column."""
    wide = (
        table
        for table in tables
        if table.separator != " " and any(sum(map(bool, row)) > 1 for _, row in table.sample)
    )
    return next(wide, tables[0])


def likely_header(table: Table) -> Header:
    """The first row about as full as the fullest, since titles fill few cells."""
    if not table.sample:
        # A fault in the very first row leaves the sample empty, and is raised here.
        next(table.rows(), None)
        raise table.source.no_items()
    filled = [sum(map(bool, cells)) for _, cells in table.sample]
    usual = max(sorted(filled)[len(filled) * 3 // 4], min(2, max(filled)))
    # The column of row names often has no heading.
    rows = (
        row
        for row, count in zip(table.sample, filled, strict=True)
        if count + (usual > 2 and not row[1][0]) >= usual
    )
    return Header(table, *next(rows))


def cell_text(value: object) -> str:
    """A stored value as the text that a spreadsheet would export."""
    if isinstance(value, str):
        return value
    if value is None:
        return ""
    if isinstance(value, bool):
        return str(value)
    if isinstance(value, Real | Decimal) and not isinstance(value, Fraction):
        return "" if value != value else StoredNumber(str(value).removesuffix(".0"))
    if isinstance(value, datetime.timedelta):
        return StoredNumber(value.total_seconds())
    return StoredNumber(float(value)) if isinstance(value, Fraction) else str(value)

"""A table's first rows and columns, for a front end that lets people say what they are."""

from contextlib import suppress
from typing import Any, NamedTuple

from fairposet.reading.detection import detect_format
from fairposet.reading.errors import ReadError
from fairposet.reading.options import checked_options
from fairposet.reading.registry import FORMATS
from fairposet.reading.source import source_from_bytes
from fairposet.reading.tables.cells import Cells
from fairposet.reading.tables.headers import find_header, open_tables, row_that
from fairposet.reading.tables.pairs import known_pair
from fairposet.reading.tables.profile import Column, Profile
from fairposet.reading.tables.table import Row, Table

_ROWS_SHOWN = 30
_ROLES = (
    *("columns", "maximize", "minimize", "person", "rank", "name", "values", "quantity"),
    *("places", "better", "worse"),
)


class ColumnKind(NamedTuple):
    name: str
    # "number", as money, dates, and yes and no are too, or "text".
    kind: str


class Outline(NamedTuple):
    columns: list[ColumnKind]
    # The first rows from column A on, each with its line, and the line of the headings or 0.
    rows: list[Row]
    header_row: int
    sheets: list[str]
    # By column of `rows`: the option that names it, and its distinct cells if they are few.
    roles: dict[int, str]
    words: dict[int, list[str]]


def table_outline(content: bytes, filename: str, **options: Any) -> Outline | None:
    """What each column holds, or None if the content is not a table."""
    source = source_from_bytes(content, filename, checked_options(options))
    stated = None if source.options.format == "rankings" else source.options.format
    tables = open_tables(source) if FORMATS[stated or detect_format(source)].is_table else []
    if not (tables and tables[0].sample):
        return None
    header = (not options.get("layout") and row_that(tables, known_pair)) or find_header(tables)
    profile, table, roles = Profile(header), header.table, {}
    for role in _ROLES:
        with suppress(ReadError):
            wanted = getattr(source.options, role) or ()
            columns = header.several(wanted.split(",") if isinstance(wanted, str) else wanted)
            roles.update({column + table.left: role for column in columns})
    kinds = [ColumnKind(c.heading, _kind(table, c)) for c in profile.columns if c.heading]
    width = max(len(cells) for _, cells in table.sample[:_ROWS_SHOWN])
    rows = [(line, [""] * table.left + (r + [""] * width)[:width]) for line, r in table.sample]
    words = {column.at + table.left: column.few_words() for column in profile.columns}
    line = (header.row or header.line) * profile.is_headed
    return Outline(kinds, rows[:_ROWS_SHOWN], line, [*table.sheet_names], roles, words)


def _kind(table: Table, column: Column) -> str:
    with suppress(ReadError):
        cells = Cells(table, column.cells[:100], lambda _: (0, ""))
        if column.is_money or column.holds_marks or {*cells.values(column.heading)} - {None}:
            return "number"
    return "text"

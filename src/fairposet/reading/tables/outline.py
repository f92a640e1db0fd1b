"""A table's first rows and columns, for a front end that lets people say what they are."""

from contextlib import suppress
from typing import Any, NamedTuple

from fairposet.reading.detection import detect_format
from fairposet.reading.errors import ReadError
from fairposet.reading.options import checked_options
from fairposet.reading.registry import FORMATS
from fairposet.reading.source import source_from_bytes
from fairposet.reading.tables.headers import find_header, open_tables, row_that
from fairposet.reading.tables.numbers import column_values
from fairposet.reading.tables.pair_columns import known_pair
from fairposet.reading.tables.profile import Column, Profile
from fairposet.reading.tables.table import Row, Table
from fairposet.reading.vocabulary import known_order

_ROWS_SHOWN = 30
_ROLES = ("person", "rank", "name", "values", "quantity", "places", "better", "worse")


class ColumnKind(NamedTuple):
    name: str
    # "money", "number" (or dates, or yes and no), "words" that could be grades, or "text".
    kind: str
    # Lowest first if they are a known scale, and otherwise as they are met.
    words: list[str]


class Outline(NamedTuple):
    columns: list[ColumnKind]
    # The columns to offer for the options of the same names.
    name: str | None
    quantity: str | None
    values: str | None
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
    stated = source.options.format
    if not FORMATS[
        detect_format(source) if stated in (None, "rankings") else stated or ""
    ].is_table:
        return None
    tables = open_tables(source)
    if not tables[0].sample:
        return None
    header = (not options.get("layout") and row_that(tables, known_pair)) or find_header(tables)
    profile, table, roles = Profile(header), header.table, {}
    named = {
        role: getattr(source.options, role) for role in ("columns", "maximize", "minimize", *_ROLES)
    }
    for role, wanted in named.items():
        with suppress(ReadError):
            columns = header.several(wanted.split(",") if isinstance(wanted, str) else wanted or ())
            roles.update({column + table.left: role for column in columns})
    taken = [
        c
        for c in profile.columns
        if roles.get(c.at + table.left, "name") != "name"
        or (c.few_words()[1:] and known_order(c.few_words()))
    ]
    names = profile.item_names(taken)
    offered = (
        None if names else profile.item_numbers(taken),
        profile.quantity,
        profile.money[0] if len(profile.money) == 1 else None,
    )
    name, quantity, values = (column.heading if column else None for column in offered)
    width = max(len(cells) for _, cells in table.sample[:_ROWS_SHOWN])
    return Outline(
        [_kind(table, column, column is names) for column in profile.columns if column.heading],
        name,
        quantity,
        values,
        [
            (line, [""] * table.left + cells + [""] * (width - len(cells)))
            for line, cells in table.sample[:_ROWS_SHOWN]
        ],
        (header.row or header.line) * any(header.names),
        table.sheet_names(),
        roles,
        {column.at + table.left: column.few_words() for column in profile.columns},
    )


def _kind(table: Table, column: Column, names_items: bool) -> ColumnKind:
    words, is_number = column.few_words(), column.holds_marks
    with suppress(ReadError):
        is_number |= any(
            v is not None for v in column_values(table, column.cells[:100], lambda _: (0, ""))
        )
    if column.is_money or is_number:
        return ColumnKind(column.heading, "money" if column.is_money else "number", [])
    if words[1:] and (known_order(words) or len(words) < len(column.filled) or not names_items):
        return ColumnKind(column.heading, "words", known_order(words) or words)
    return ColumnKind(column.heading, "text", [])

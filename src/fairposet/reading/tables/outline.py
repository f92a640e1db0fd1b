"""A table's columns, for a front end that lets people choose among them."""

from contextlib import suppress
from itertools import islice
from typing import Any, NamedTuple

from fairposet.question.matching import fold
from fairposet.reading.detection import detect_format
from fairposet.reading.errors import ReadError
from fairposet.reading.options import checked_options
from fairposet.reading.registry import FORMATS
from fairposet.reading.scales import known_order
from fairposet.reading.source import source_from_bytes
from fairposet.reading.spelling import trim
from fairposet.reading.tables import headings
from fairposet.reading.tables.opening import open_tables
from fairposet.reading.tables.pair_columns import known_pair
from fairposet.reading.tables.table import Header, find_header, first_wide, likely_header
from fairposet.reading.tables.values import NO_VALUE, column_values

_MOST_GRADES = 20
_MOST_ROWS = 5000


class Column(NamedTuple):
    name: str
    # "money", "number" (or dates, or yes and no), "words" that could be grades, or "text".
    kind: str
    # Lowest first if they are a known scale, and otherwise as they are met.
    words: list[str]


class Outline(NamedTuple):
    columns: list[Column]
    # The columns to offer for the options of the same names.
    name: str | None = None
    quantity: str | None = None
    values: str | None = None


def table_outline(content: bytes, filename: str, **options: Any) -> Outline | None:
    """What each column holds, or None if the content is not a table."""
    header = _header(content, filename, options)
    if header is None:
        return None
    money = headings.money_columns(header)
    words = _words(header)
    columns = [
        _column(header, at, at in money, words[at]) for at, name in enumerate(header.names) if name
    ]
    source = header.table.source
    named = (*source.options.maximize, *source.options.minimize)
    taken = {column for name in named for column in header.find(name)}
    taken.update(at for at, found in enumerate(words) if len(found) > 1 and known_order(found))
    is_named = headings.name_column(header, taken) is not None
    offered = (
        None if is_named else headings.telling_column(header, taken),
        headings.quantity_column(header),
        money[0] if len(money) == 1 else None,
    )
    return Outline(columns, *(None if at is None else header.names[at] for at in offered))


def _words(header: Header) -> list[dict[str, str]]:
    """Each column's first spelling of each word, until there are too many for grades."""
    words: list[dict[str, str]] = [{} for _ in header.names]
    with suppress(ReadError):
        for _, cells in islice(header.body(), _MOST_ROWS):
            for found, cell in zip(words, cells, strict=False):
                if len(found) <= _MOST_GRADES and fold(cell) not in NO_VALUE:
                    found.setdefault(fold(cell), trim(cell))
    return words


def _column(header: Header, at: int, is_money: bool, found: dict[str, str]) -> Column:
    name, words = header.names[at], list(found.values())
    if is_money:
        return Column(name, "money", [])
    with suppress(ReadError):
        if any(v is not None for v in column_values(header.table, words, lambda _: (0, ""))):
            return Column(name, "number", [])
    if headings.holds_numbers(header, at):
        return Column(name, "number", [])
    known = known_order(words)
    repeats = len(words) < len(headings.first_cells(header, at))
    if 1 < len(words) <= _MOST_GRADES and (
        known or repeats or at != headings.name_column(header, ())
    ):
        return Column(name, "words", known or words)
    return Column(name, "text", [])


def _header(content: bytes, filename: str, options: dict[str, Any]) -> Header | None:
    source = source_from_bytes(content, filename, checked_options(options))
    if not FORMATS[source.options.format or detect_format(source)].is_table:
        return None
    tables = open_tables(source)
    if not tables[0].sample:
        return None
    return find_header(tables, known_pair) or likely_header(first_wide(tables))

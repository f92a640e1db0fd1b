"""A table's columns, for a front end that lets people choose among them."""

from typing import Any, NamedTuple

from fairposet.formats.detection import detect_format
from fairposet.formats.options import checked_options
from fairposet.formats.registry import FORMATS
from fairposet.formats.source import source_from_bytes
from fairposet.formats.tables.opening import open_tables
from fairposet.formats.tables.pairs import known_pair
from fairposet.formats.tables.table import Header, find_header, first_wide, likely_header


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


def table_columns(content: bytes, filename: str, **options: Any) -> list[str]:
    """The names in a table's header, or none if the content is not a table."""
    header = _header(content, filename, options)
    return [name for name in header.names if name] if header else []


def table_outline(content: bytes, filename: str, **options: Any) -> Outline | None:
    """What each column holds, or None if the content is not a table."""
    header = _header(content, filename, options)
    return header and Outline([Column(name, "text", []) for name in header.names if name])


def _header(content: bytes, filename: str, options: dict[str, Any]) -> Header | None:
    source = source_from_bytes(content, filename, checked_options(options))
    if not FORMATS[source.options.format or detect_format(source)].is_table:
        return None
    tables = open_tables(source)
    if not tables[0].sample:
        return None
    return find_header(tables, known_pair) or likely_header(first_wide(tables))

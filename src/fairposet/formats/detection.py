"""Which format a source has: by its extension, then by its content."""

import re

from fairposet.formats.registry import FORMATS
from fairposet.formats.source import Source
from fairposet.formats.tables.delimited import DelimitedTable, delimited_tables
from fairposet.formats.tables.pairs import known_pair
from fairposet.formats.tables.table import find_header
from fairposet.formats.typed.lines import COMPARISON_SIGN

_OPENING_LENGTH = 1 << 20


def detect_format(source: Source) -> str:
    if source.is_workbook:
        return "xlsx"
    for name, row in FORMATS.items():
        if source.extension in row.extensions:
            return name
    opening = source.text[:_OPENING_LENGTH]
    for name, row in FORMATS.items():
        if row.opening and re.match(row.opening, opening, re.DOTALL):
            return name
    return _table_format(source) or "text"


def _table_format(source: Source) -> str | None:
    options = source.options
    tables = delimited_tables(source)
    says_table = options.names_columns or options.separator or options.header is not None
    if says_table or _has_pairs_header(tables) or _looks_like_cells(tables[0]):
        return "tsv" if tables[0].separator == "\t" else "csv"
    return None


def _has_pairs_header(tables: list[DelimitedTable]) -> bool:
    """Whether a row such as `parent, child` is a header, and not two items among typed lines."""
    header = find_header(tables, known_pair)
    if header is None or _compares(header.names):
        return False
    others = [(line, cells) for line, cells in header.table.sample if line != header.line]
    typed = [
        line
        for line, cells in others
        if _compares(cells)
        and (line < header.line or len(cells) == 1 or header.names[0][:1] == "#")
    ]
    return not typed or 2 * len(typed) < len(others) - 1


def _looks_like_cells(table: DelimitedTable) -> bool:
    rows = [cells for _, cells in table.sample if not cells[0].startswith("#")]
    if compared := sum(map(_compares, rows)):
        return table.separator != "," and table.regularity >= len(rows) > 2 * compared
    is_one_list = len(rows) == 1 and len(rows[0]) > 2
    return 2 * sum(len(cells) > 1 for cells in rows) > len(rows) and not is_one_list


def _compares(cells: list[str]) -> bool:
    return COMPARISON_SIGN.search(" ".join(cells)) is not None

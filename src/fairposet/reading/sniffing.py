"""Telling typed text from a table, neither of which has a mark."""

import re

from fairposet.reading.registry import FORMATS
from fairposet.reading.source import Source
from fairposet.reading.tables.delimited import DelimitedTable, delimited_tables
from fairposet.reading.tables.pair_columns import known_pair
from fairposet.reading.tables.table import find_header
from fairposet.reading.typed.grammar import LENIENT, LITERAL

_SURVEY_WORDS = ("name", "your name", "person", "who", "timestamp", "ranking")
_OPENING_LENGTH = 1 << 20


def unmarked_format(source: Source) -> str:
    return _table_format(source) or _weakly_named(source, source.text[:_OPENING_LENGTH]) or "text"


def _weakly_named(source: Source, opening: str) -> str | None:
    for name, row in FORMATS.items():
        if source.extension in row.weak_extensions and not source.is_literal:
            return None if LITERAL.comparison.search(opening) else name
    return None


def _table_format(source: Source) -> str | None:
    options = source.options
    tables = delimited_tables(source)
    says_table = (
        options.columns_chosen - {"name"} or options.separator or options.header is not None
    )
    if (
        says_table
        or _has_pairs_header(source, tables)
        or (_looks_like_cells(tables[0]) and not _is_typed_list(source))
        or _has_survey_header(source, tables[0])
    ):
        return "tsv" if tables[0].separator == "\t" else "csv"
    return None


def _has_pairs_header(source: Source, tables: list[DelimitedTable]) -> bool:
    """Whether a row such as `parent, child` is a header, and not two items among typed lines."""
    header = find_header(tables, known_pair)
    if header is None or _compares(header.names):
        return False
    if header.table.separator == " " and header.names[-1].endswith(":") and not source.is_literal:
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


def _has_survey_header(source: Source, table: DelimitedTable) -> bool:
    """Whether rows such as `Ann,piano > sofa` stand under a header, and so are not typed."""
    first = table.sample[0][1] if table.sample else []
    is_regular = 1 < table.regularity == len(table.sample)
    return (
        is_regular
        and not source.is_literal
        and not re.search("[<>→]", "".join(first))
        and any(cell.lower() in _SURVEY_WORDS for cell in first)
    )


def _is_typed_list(source: Source) -> bool:
    if source.is_literal:
        return False
    from fairposet.reading.typed.marks import is_typed_list

    lines = [line.strip() for line in source.text[:_OPENING_LENGTH].split("\n", 100)[:100]]
    lines = [line for line in lines if line and not line.startswith("#")]
    has_arrows = 2 * sum(map(LENIENT.compares, lines)) > len(lines)
    return (has_arrows and not any(map(LITERAL.comparison.search, lines))) or is_typed_list(lines)


def _compares(cells: list[str]) -> bool:
    return LITERAL.comparison.search(" ".join(cells)) is not None

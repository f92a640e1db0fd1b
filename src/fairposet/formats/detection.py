"""Which format a source has: by its extension, then by its content."""

import re

from fairposet.formats.source import Source
from fairposet.formats.tables.delimited import delimited_tables
from fairposet.formats.tables.pairs import known_pair
from fairposet.formats.tables.table import find_header
from fairposet.formats.text import COMPARISON_SIGN

# A .txt file may be typed text or a spreadsheet's export, so its content decides.
_BY_EXTENSION = {
    ".csv": "csv",
    **dict.fromkeys([".tsv", ".tab"], "tsv"),
    ".json": "json",
    **dict.fromkeys([".dot", ".gv"], "dot"),
    ".graphml": "graphml",
    ".gml": "gml",
    **dict.fromkeys([".soc", ".soi", ".toc", ".toi", ".cat"], "preflib"),
}
_COMMENTS = r"(?:\s|#[^\n]*+|//[^\n]*+|/\*.*?\*/)*+"
_OPENINGS = {
    "graphml": r"\s*<(?:\?xml|!--|!DOCTYPE\s+graphml|(?:\w+:)?graphml\b)",
    "json": r'\s*(?:\{\s*(?:"[^"\n]*"\s*:|\})|\[\s*(?:\[|\{\s*"|\]\s*$))',
    "dot": rf'{_COMMENTS}(?i:strict\s+)?(?i:(?:di)?graph)\b\s*(?:"[^"]*"|[\w.]+)?{_COMMENTS}\{{',
    "gml": rf'{_COMMENTS}(?:\w++\s++(?:"[^"]*"|[\d.]+)\s+)*+graph\s*\[\s*\w+\s',
    "preflib": (
        r"(?:\s*#[^\n]*\n)*?\s*# *(?:NUMBER ALTERNATIVES|ALTERNATIVE NAME \d+):"
        r"|\s*\d+ *\n[01],[^\n]*\n(?:\d+,[^\n]*\n)*?\d+, *\d+, *\d+ *\n"
    ),
}
_OPENING_LENGTH = 1 << 20


def detect_format(source: Source) -> str:
    if source.is_workbook:
        return "xlsx"
    if source.extension in _BY_EXTENSION:
        return _BY_EXTENSION[source.extension]
    opening = source.text[:_OPENING_LENGTH]
    for name, pattern in _OPENINGS.items():
        if re.match(pattern, opening, re.DOTALL):
            return name
    return _table_format(source) or "text"


def _table_format(source: Source) -> str | None:
    options = source.options
    tables = delimited_tables(source)
    table = tables[0]
    name = "tsv" if table.separator == "\t" else "csv"
    if options.names_columns or options.separator or options.header is not None:
        return name
    rows = [cells for _, cells in table.sample if not cells[0].startswith("#")]
    header = find_header(tables, known_pair)
    if header and not any(map(COMPARISON_SIGN.search, header.names)):
        return None if header.names[0].startswith("#") and _compared(rows) else name
    if _compared(rows):
        is_table = table.regularity >= len(rows) > 2 * _compared(rows) and table.separator != ","
    else:
        is_list = len(rows) == 1 and len(rows[0]) > 2
        is_table = 2 * sum(len(cells) > 1 for cells in rows) > len(rows) and not is_list
    return name if is_table else None


def _compared(rows: list[list[str]]) -> int:
    return sum(bool(COMPARISON_SIGN.search(" ".join(cells))) for cells in rows)

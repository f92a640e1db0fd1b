"""Which format a source has: by its extension, then by its content."""

import re

from fairposet.reading.registry import FORMATS
from fairposet.reading.source import Source

_OPENING_LENGTH = 1 << 20
_ARROW = re.compile("[<>→]")


def detect_format(source: Source) -> str:
    if source.is_workbook:
        return "xlsx"
    for name, row in FORMATS.items():
        if source.extension in row.extensions:
            return name
    opening, options = source.text[:_OPENING_LENGTH], source.options
    is_told = options.columns_chosen - {"name"} or options.separator or options.header is not None
    lines = [line.strip() for line in opening.split("\n", 100)[:100] if line.strip()]
    if not is_told and _is_plainly_typed(lines):
        return "text"
    for name, row in FORMATS.items():
        is_known = not (row.weak_extensions and options.literal_names)
        if is_known and row.opening and re.match(row.opening, opening, re.DOTALL):
            return name
    from fairposet.reading.tables.delimited import delimited_tables
    from fairposet.reading.typed_or_table import are_cells

    tables = delimited_tables(source)
    if is_told or are_cells(tables, lines):
        return "tsv" if tables[0].separator == "\t" else "csv"
    weak = (name for name, row in FORMATS.items() if source.extension in row.weak_extensions)
    return "text" if _ARROW.search(opening) else next(weak, "text")


def _is_plainly_typed(lines: list[str]) -> bool:
    """Whether the first line and most others compare, which spares loading the tables' reader."""
    arrows = [bool(_ARROW.search(line)) for line in lines if not re.fullmatch(r"#[^,;\t|]*", line)]
    is_graph = any(line.startswith(("<", "/")) or "{" in line or "[" in line for line in lines)
    return any(arrows[:1]) and 2 * sum(arrows) >= len(arrows) and not is_graph

"""A CSV file, a workbook or a frame: a table, unless its one column holds typed text."""

from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.source import Source
from fairposet.reading.tables.layouts import read_tables
from fairposet.reading.tables.opening import open_tables
from fairposet.reading.tables.table import Header, Table, first_wide


def read(source: Source, tables: list[Table] | None = None) -> PreferenceGraph | OwnGraphs:
    tables = tables or open_tables(source)
    if text := typed_text(first_wide(tables)):
        from fairposet.reading.typed import lines

        source.text = text
        return lines.read(source)
    return read_tables(source, tables)


def typed_text(table: Table) -> str:
    """The lines of a sheet whose only column has comparisons or a numbered list typed into it."""
    rows = [list(filter(None, cells)) for _, cells in table.sample]
    if table.source.is_literal or table.source.options.columns_chosen or {*map(len, rows)} != {1}:
        return ""
    from fairposet.reading.typed.grammar import LENIENT
    from fairposet.reading.typed.markers import marker

    typed = sum(bool(LENIENT.compares(cells[0]) or marker("number", cells[0])) for cells in rows)
    if 2 * typed <= len(rows):
        return ""
    header = Header(table, 0, [""] * len(table.sample[0][1]))
    header.announce()
    header.require_sound(range(len(header.names)))
    lines: list[str] = []
    for line, cells in table.body(header):
        lines += [""] * (line - 1 - len(lines)) + [
            ", ".join(filter(None, cells)).replace("\n", " ")
        ]
    return "\n".join(lines)

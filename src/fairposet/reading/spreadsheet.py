"""A CSV file, a workbook or a frame: a table, unless its one column holds typed text."""

from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.source import Source
from fairposet.reading.tables.deciding import read_table
from fairposet.reading.tables.headers import first_wide, open_tables
from fairposet.reading.tables.table import Header, Table


def read(source: Source, tables: list[Table] | None = None) -> PreferenceGraph | OwnGraphs:
    tables = tables or open_tables(source)
    if text := typed_text(first_wide(tables)):
        from fairposet.reading.typed import lines

        source.text = text
        return lines.read(source)
    return read_table(source, tables)


def typed_text(table: Table) -> str:
    """The lines of a sheet whose only column has comparisons or a numbered list typed into it."""
    rows, options = [list(filter(None, cells)) for _, cells in table.sample], table.source.options
    if options.literal_names or options.columns_chosen or {*map(len, rows)} != {1}:
        return ""
    from fairposet.reading.typed.grammar import LENIENT
    from fairposet.reading.typed.markers import marker

    if 2 * sum(bool(LENIENT.compares(c[0]) or marker("number", c[0])) for c in rows) <= len(rows):
        return ""
    header = Header(table, 0, [""] * len(table.sample[0][1]))
    header.announce()
    header.require_sound(range(len(header.names)))
    typed: list[str] = []
    for line, cells in header.body():
        typed += [""] * (line - 1 - len(typed))
        typed.append(", ".join(filter(None, cells)).replace("\n", " "))
    return "\n".join(typed)

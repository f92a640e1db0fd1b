"""Opening CSV, TSV and workbooks as tables."""

from fairposet.reading.source import Source
from fairposet.reading.tables.delimited import delimited_tables
from fairposet.reading.tables.table import Table


def open_tables(source: Source) -> list[Table]:
    """Every way to see the source as a table, likeliest first. Its content outranks its name."""
    if source.is_workbook:
        from fairposet.reading.workbooks.sheets import sheets

        return list(sheets(source))
    return list(delimited_tables(source))

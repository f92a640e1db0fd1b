"""Opening CSV, TSV and workbooks as tables."""

from fairposet.formats.source import Source
from fairposet.formats.tables.delimited import delimited_tables
from fairposet.formats.tables.table import Table


def open_tables(source: Source) -> list[Table]:
    """Every way to see the source as a table, likeliest first. Its content outranks its name."""
    if source.is_workbook:
        from fairposet.formats.workbooks.sheets import sheets

        return list(sheets(source))
    return list(delimited_tables(source))

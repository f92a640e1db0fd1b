"""CSV, TSV and workbooks, which hold either pairs or criteria."""

from fairposet.formats.source import Source
from fairposet.formats.tables.delimited import delimited_tables
from fairposet.formats.tables.pairs import read_pairs
from fairposet.formats.tables.table import Table
from fairposet.model.graph import AgentGraphs, PreferenceGraph


def open_tables(source: Source) -> list[Table]:
    """Every way to see the source as a table, likeliest first. Its content outranks its name."""
    if source.is_workbook:
        from fairposet.formats.tables.workbook import sheets

        return list(sheets(source))
    return list(delimited_tables(source))


def read_tables(source: Source, tables: list[Table]) -> PreferenceGraph | AgentGraphs:
    if source.options.has_criteria:
        from fairposet.formats.tables.criteria import read_criteria

        return read_criteria(source, tables)
    return read_pairs(source, tables)


def read(source: Source) -> PreferenceGraph | AgentGraphs:
    return read_tables(source, open_tables(source))

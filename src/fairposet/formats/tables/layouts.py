"""Which kind of table a sheet is."""

from fairposet.formats.source import Source
from fairposet.formats.tables.opening import open_tables
from fairposet.formats.tables.pairs import read_pairs
from fairposet.formats.tables.table import Table
from fairposet.model.graph import AgentGraphs, PreferenceGraph


def read_tables(source: Source, tables: list[Table]) -> PreferenceGraph | AgentGraphs:
    if source.options.has_criteria:
        from fairposet.formats.tables.criteria import read_criteria

        return read_criteria(source, tables)
    return read_pairs(source, tables)


def read(source: Source) -> PreferenceGraph | AgentGraphs:
    return read_tables(source, open_tables(source))

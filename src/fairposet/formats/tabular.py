"""CSV, TSV and workbooks, which hold either pairs or criteria."""

from fairposet.formats.delimited import delimited_tables
from fairposet.formats.pairs import read_pairs
from fairposet.formats.source import Source
from fairposet.formats.table import Table
from fairposet.model.graph import AgentGraphs, PreferenceGraph


def open_tables(source: Source) -> list[Table]:
    return list(delimited_tables(source))


def read(source: Source) -> PreferenceGraph | AgentGraphs:
    return read_pairs(source, open_tables(source))

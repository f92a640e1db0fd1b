"""Reading preferences from a file, a stream or bytes, in any format."""

import importlib
from collections.abc import Sequence
from typing import Any

from fairposet.formats.detection import detect_format
from fairposet.formats.options import checked_options
from fairposet.formats.source import Readable, Source, open_source, source_from_bytes
from fairposet.formats.tables.opening import open_tables
from fairposet.formats.tables.pairs import known_pair
from fairposet.formats.tables.table import find_header, first_wide, likely_header
from fairposet.model.graph import AgentGraphs, PreferenceGraph

TABLE_FORMATS = ("csv", "tsv", "xlsx")
_GRAPH_FORMATS = ("json", "dot", "graphml", "gml")
# Each of these modules has `read(source)`, and is imported only for its own format.
_MODULES = {
    **dict.fromkeys(TABLE_FORMATS, "tables.opening"),
    "text": "text",
    "json": "graphs.json_graph",
    "dot": "graphs.dot",
    "graphml": "graphs.graphml",
    "gml": "graphs.gml",
    "preflib": "rankings.preflib",
    "rankings": "rankings.sheet",
}


def read(
    source: Readable,
    *,
    format: str | None = None,
    better: str | None = None,
    worse: str | None = None,
    maximize: str | Sequence[str] = (),
    minimize: str | Sequence[str] = (),
    name: str | None = None,
    missing: str = "error",
    cycles: str = "error",
    encoding: str | None = None,
    separator: str | None = None,
    sheet: str | int | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    unranked: str = "bottom",
    exact_names: bool = False,
) -> PreferenceGraph | Any:
    """Read preferences from a path, from "-" for standard input, or from an open stream.

    Each argument mirrors the flag of the same name. The graph's `notices` say what the reader had
    to assume, and its `input` how to read the file the same way again. A table of pairs with an
    `agent` column gives a dict from agent to graph, which is what `Any` stands for.

    >>> import io
    >>> read(io.StringIO("piano > sofa, lamp")).items
    ('piano', 'sofa', 'lamp')
    """
    given = {key: value for key, value in locals().items() if key != "source"}
    return _read(open_source(source, checked_options(given)))


def read_bytes(content: bytes, filename: str, **options: Any) -> PreferenceGraph | AgentGraphs:
    """`read` from memory. The file name gives only the extension and the label in messages."""
    return _read(source_from_bytes(content, filename, checked_options(options)))


def table_columns(content: bytes, filename: str, **options: Any) -> list[str]:
    """The names in a table's header, or none if the content is not a table."""
    source = source_from_bytes(content, filename, checked_options(options))
    if (source.options.format or detect_format(source)) not in TABLE_FORMATS:
        return []
    tables = open_tables(source)
    if not tables[0].sample:
        return []
    header = find_header(tables, known_pair) or likely_header(first_wide(tables))
    return [name for name in header.names if name]


def _read(source: Source) -> PreferenceGraph | AgentGraphs:
    chosen = source.options.format or detect_format(source)
    if source.options.names_columns and chosen not in TABLE_FORMATS:
        raise source.error(
            f"the {chosen} format has no columns to choose; leave out --better, --worse, "
            "--maximize and --minimize, or give --format csv"
        )
    if source.options.name and not source.options.has_criteria and chosen not in _GRAPH_FORMATS:
        raise source.error(
            "--name is for a table of criteria or a graph file; add --maximize or --minimize"
        )
    module = importlib.import_module(f"fairposet.formats.{_MODULES[chosen]}")
    preferences: PreferenceGraph | AgentGraphs = module.read(source)
    preferences.input = {**source.options.given(), "format": chosen, "detected": source.detected}
    preferences.notices = tuple(source.notices)
    return preferences

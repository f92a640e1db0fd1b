"""Which kind of table a sheet is: pairs, criteria, rankings or an inventory."""

from fairposet.formats.options import NO_VALUES
from fairposet.formats.source import Source
from fairposet.formats.tables import pair_columns
from fairposet.formats.tables.opening import open_tables
from fairposet.formats.tables.pairs import read_pairs
from fairposet.formats.tables.table import Header, Table, first_wide
from fairposet.orders.graph import AgentGraphs, PreferenceGraph


def read(source: Source) -> PreferenceGraph | AgentGraphs:
    return read_tables(source, open_tables(source))


def read_tables(source: Source, tables: list[Table]) -> PreferenceGraph | AgentGraphs:
    options = source.options
    if (options.has_criteria or options.grades) and not options.own:
        from fairposet.formats.tables.criteria import read_criteria

        return read_criteria(source, tables)
    has_items = options.has_criteria or options.quantity or options.values not in (None, NO_VALUES)
    layout = None if has_items and not options.better else pair_columns.named_layout(source, tables)
    if layout is None and not source.is_literal and (found := _other_than_pairs(source, tables)):
        return found
    if options.name and source.file:
        raise source.error(
            "--name is for a table of criteria or a graph file; add --maximize or --minimize"
        )
    if has_items:
        raise source.error(
            "a table of pairs has no row for each item; leave out --quantity, and give --values "
            "an item,value file"
        )
    if layout is None:
        from fairposet.formats.tables.headerless import unnamed_layout

        layout = unnamed_layout(source, first_wide(tables))
    return read_pairs(source, layout)


def typed_text(table: Table) -> str:
    """The lines of a sheet whose only column has comparisons or a numbered list typed into it."""
    from fairposet.formats.typed.grammar import LENIENT
    from fairposet.formats.typed.markers import marker

    rows = [list(filter(None, cells)) for _, cells in table.sample]
    typed = sum(bool(LENIENT.compares(cells[0]) or marker("number", cells[0])) for cells in rows)
    if table.source.options.columns_chosen or 2 * typed <= len(rows) or max(map(len, rows)) > 1:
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


def _other_than_pairs(source: Source, tables: list[Table]) -> PreferenceGraph | AgentGraphs | None:
    from fairposet.formats.rankings import tables as rankings
    from fairposet.formats.rankings.consensus import Poll
    from fairposet.formats.tables.appraisals import read_one_number

    options, table = source.options, first_wide(tables)
    if not table.sample:
        return None
    if text := typed_text(table):
        from fairposet.formats.typed import lines

        source.text = text
        return lines.read(source)
    poll: Poll | None = None
    if options.own or options.rankers:
        poll = Poll()
        rankings.collect(source, tables, poll)
    elif options.header is not False:
        poll = rankings.recognised(table)
    if poll is None and (graph := read_one_number(source, tables)) is not None:
        return graph
    if poll is None and options.best:
        poll = Poll()
        rankings.collect(source, tables, poll)
    return None if poll is None else poll.preferences(source)

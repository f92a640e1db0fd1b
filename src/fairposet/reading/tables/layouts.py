"""Which kind of table a sheet is: pairs, criteria, rankings or an inventory."""

from fairposet.common.notices import option
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading.options import NO_VALUES
from fairposet.reading.source import Source
from fairposet.reading.tables import pair_columns
from fairposet.reading.tables.pairs import read_pairs
from fairposet.reading.tables.table import Table, first_wide


def read_tables(source: Source, tables: list[Table]) -> PreferenceGraph | OwnGraphs:
    options = source.options
    if (options.has_criteria or options.grades) and not options.own:
        from fairposet.reading.tables.criteria import read_criteria

        return read_criteria(source, tables)
    has_items = options.has_criteria or options.quantity or options.values not in (None, NO_VALUES)
    layout = None if has_items and not options.better else pair_columns.named_layout(source, tables)
    if layout is None and not source.is_literal and (found := _other_than_pairs(source, tables)):
        return found
    if options.name and source.file:
        raise source.error(
            f"{option('name')} is for a table of criteria or a graph file; add "
            f"{option('maximize')} or {option('minimize')}"
        )
    if has_items:
        raise source.error(
            f"a table of pairs has no row for each item; leave out {option('quantity')}, and give "
            f"{option('values')} an item,value file"
        )
    if layout is None:
        from fairposet.reading.tables.headerless import unnamed_layout

        layout = unnamed_layout(source, first_wide(tables))
    return read_pairs(source, layout)


def _other_than_pairs(source: Source, tables: list[Table]) -> PreferenceGraph | OwnGraphs | None:
    from fairposet.reading.rankings import tables as rankings
    from fairposet.reading.rankings.consensus import Poll
    from fairposet.reading.tables.appraisals import read_one_number

    options, table = source.options, first_wide(tables)
    if not table.sample:
        return None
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

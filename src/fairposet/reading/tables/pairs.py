"""A table with a comparison in each row, for everyone or for the agent that the row names."""

from dataclasses import replace

import numpy as np

from fairposet.common.notices import quoted
from fairposet.native.arrays import Flags, IntGrid, Ints
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ITEMS
from fairposet.reading.comparisons import Links, build_graph
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim, unify
from fairposet.reading.tables.pair_columns import relation_column, relation_in, worded_pairs
from fairposet.reading.tables.table import MOST_SPELLINGS, Header, NumberedCells

_JUDGED_ROWS = 2000


def read_pairs(header: Header) -> PreferenceGraph | OwnGraphs:
    """Signs between the two columns and headings such as `Worse than` are followed."""
    source, options = header.table.source, header.table.source.options
    better, worse = header.require(options.better or ""), header.require(options.worse or "")
    agent = None if options.person == NO_COLUMN else header.require(options.person or "")
    follows = not options.literal_names and (source.given.layout or not source.given.better)
    relation = relation_column(header, *sorted((better, worse))) if follows else None
    worded = worded_pairs(header) if follows and relation is None else []
    pairs = worded if (better, worse, False) in worded else [(better, worse, False)]
    header.announce()
    if all(named := (header.names[better], header.names[worse])):
        source.detected.update(better=named[0], worse=named[1])
    extras = [column for column in (agent, relation) if column is not None]
    columns = list(dict.fromkeys([*(column for pair in pairs for column in pair[:2]), *extras]))
    header.require_sound(columns)
    found = header.table.numbered(header, columns)
    if len(found.spellings) > MOST_SPELLINGS:
        source.require_within(len(found.spellings), MAX_ITEMS, "items")
    found = _without_repeated_headers(found, header, columns)
    tied = None
    if relation is not None:
        found, tied = _by_their_signs(source, found)
    elif pairs[1:]:
        found, tied = _stacked(found, pairs, columns, agent)
    source.found.header_names = [name for name in header.names if name]
    source.found.description = "a table of pairs"
    if agent is None:
        names, ends = _unified(source, found, slice(0, 2))
        if tied is None:
            _note_gaps(source, ends[:_JUDGED_ROWS], found.lines)
        return _graph(source, names, ends, found.lines, tied)
    return _agent_graphs(source, found, tied)


def _note_gaps(source: Source, ends: IntGrid, lines: Ints) -> None:
    """Cells that were merged come out of an export as one name and blanks below it."""
    gaps = np.flatnonzero((ends[:, 0] < 0) & (ends[:, 1] >= 0))
    if len(gaps) > 1 and gaps[0] > 0 and ends[gaps[0] - 1].min() >= 0:
        source.notice(
            f"a row with no better item, such as {source.unit} {lines[gaps[0]]}, compares nothing; "
            "fill the blank in if it means the item above"
        )


def _by_their_signs(source: Source, found: NumberedCells) -> tuple[NumberedCells, Flags]:
    """The pairs with the better item first, and which are ties. The signs are the last column."""
    cells, signs = found.cells[:, :-1].copy(), found.cells[:, -1]
    is_blank = np.array([not trim(spelling) for spelling in found.spellings], np.bool_)
    is_pair = ~is_blank[cells[:, :2]].any(axis=1)
    meanings = np.zeros(len(found.spellings), np.uint8)
    for number in np.unique(signs[is_pair]).tolist():
        if (sign := relation_in(found.spellings[number], is_cell=True)) is None:
            raise source.error(
                f"{quoted(found.spellings[number])} does not say which is better; write >, < or =",
                int(found.lines[is_pair & (signs == number)][0]),
            )
        meanings[number] = ord(sign)
    turned = meanings[signs] == ord("<")
    cells[turned, :2] = cells[turned, 1::-1]
    return found._replace(cells=cells), meanings[signs] == ord("=")


def _stacked(
    found: NumberedCells, pairs: list[tuple[int, int, bool]], columns: list[int], agent: int | None
) -> tuple[NumberedCells, Flags]:
    """Several pairs of columns as one, and which of its rows are ties."""
    owner = [] if agent is None else [agent]
    parts = [found.cells[:, [columns.index(c) for c in (*pair[:2], *owner)]] for pair in pairs]
    tied = np.repeat([pair[2] for pair in pairs], len(found.lines))
    return NumberedCells(found.spellings, np.vstack(parts), np.tile(found.lines, len(pairs))), tied


def _without_repeated_headers(
    found: NumberedCells, header: Header, columns: list[int]
) -> NumberedCells:
    """Files that were joined repeat their header."""
    repeats = np.ones(len(found.lines), np.bool_)
    for position, column in enumerate(columns):
        if header.names[column] not in found.spellings:
            return found
        repeats &= found.cells[:, position] == found.spellings.index(header.names[column])
    return NumberedCells(found.spellings, found.cells[~repeats], found.lines[~repeats])


def _unified(source: Source, found: NumberedCells, columns: slice) -> tuple[list[str], IntGrid]:
    """The names in some of the columns, and those cells as indexes into them, -1 if blank."""
    spellings, cells = found.spellings, found.cells[:, columns]
    used = np.zeros(len(spellings), np.bool_)
    used[cells] = True
    if not used.all():
        spellings = [spellings[index] for index in np.flatnonzero(used).tolist()]
        cells = (np.cumsum(used, dtype=np.int32) - 1)[cells]
    names, index = unify(source, spellings)
    return names, cells if len(names) == len(spellings) else index[cells]


def _graph(
    source: Source, names: list[str], ends: IntGrid, lines: Ints, tied: Flags | None
) -> PreferenceGraph:
    def links(rows: Flags) -> Links:
        return Links(ends[:, 0][rows], ends[:, 1][rows], lines[rows])

    compared = (ends[:, 0] >= 0) & (ends[:, 1] >= 0)
    if tied is None:
        return build_graph(source, names, links(compared))
    return build_graph(source, names, links(compared & ~tied), links(compared & tied))


def _agent_graphs(source: Source, found: NumberedCells, tied: Flags | None) -> OwnGraphs:
    names, ends = _unified(source, found, slice(0, 2))
    agents, owners = _unified(source, found, slice(2, 3))
    owner = owners[:, 0]
    source.require_within(len(agents), MAX_AGENTS, "people")
    if not names:
        raise source.no_items()
    if len(orphans := found.lines[(owner < 0) & (ends >= 0).any(axis=1)]):
        raise source.error(
            "the person is blank; fill it in, or rename the column if all share these preferences",
            int(orphans[0]),
        )
    by_owner = np.argsort(owner, kind="stable")
    starts = np.searchsorted(owner[by_owner], np.arange(len(agents) + 1))
    graphs = OwnGraphs()
    source.found.description = "a table of pairs for each person"
    for number, agent in enumerate(agents):
        rows = by_owner[starts[number] : starts[number + 1]]
        own = np.unique(ends[rows])
        own = own[own >= 0]
        own_ends = np.where(ends[rows] < 0, -1, np.searchsorted(own, ends[rows])).astype(np.int32)
        own_names = [names[index] for index in own.tolist()]
        own_source = replace(source, label=f"{source.label}, person {quoted(agent)}")
        graphs[agent] = _graph(
            own_source, own_names, own_ends, found.lines[rows], None if tied is None else tied[rows]
        )
    return graphs

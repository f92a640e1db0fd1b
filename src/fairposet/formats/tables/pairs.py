"""A table with a comparison in each row, for everyone or for the agent that the row names."""

import re
from dataclasses import replace
from itertools import dropwhile
from typing import NamedTuple

import numpy as np

from fairposet.errors import quoted
from fairposet.formats.comparisons import Links, build_graph
from fairposet.formats.source import Source
from fairposet.formats.spelling import listing, unify
from fairposet.formats.tables.table import (
    MOST_SPELLINGS,
    Header,
    NumberedCells,
    Row,
    Table,
    column_key,
    find_header,
    first_wide,
    likely_header,
)
from fairposet.model.graph import AgentGraphs, PreferenceGraph
from fairposet.model.limits import MAX_AGENTS, MAX_ITEMS
from fairposet.native.arrays import IntGrid, Ints

# As written, without spaces. Where a header has two of these pairs, the earlier counts.
_COLUMN_PAIRS = [
    pair.split("/")
    for pair in """
        better/worse better/than winner/loser winner/looser chosen/rejected preferred/over
        preferred/other preferred/dispreferred preferred/lesspreferred morepreferred/lesspreferred
        best/worst superior/inferior higher/lower above/below dominant/dominated parent/child
        ancestor/descendant predecessor/successor source/target source/destination src/dst src/dest
        from/to tail/head besser/schlechter gewinner/verlierer mejor/peor meilleur/pire
    """.split()  # noqa: SIM905
]
# What "Better item", "winner_name" and "# FromNodeId" add to the bare word.
_DECORATION = re.compile(r"[\W_]+|item|option|name|node|id$")
_NUMBER = re.compile(r"\W{0,2}\d[\d.,]* ?\W?")
_ENOUGH_TO_JUDGE = 3


class _Layout(NamedTuple):
    header: Header
    better: int
    worse: int
    agent: int | None = None


def known_pair(header: Header) -> tuple[str, str] | None:
    """The names of the better and the worse column, if the header has a usual pair."""
    keys = [column_key(name) for name in header.names]
    for words in (keys, [_DECORATION.sub("", key) for key in keys]):
        for better, worse in _COLUMN_PAIRS:
            if better in words and worse in words:
                columns = words.index(better), words.index(worse)
                if better == "better" or not _is_amid_data(header, columns):
                    return header.names[columns[0]], header.names[columns[1]]
    return None


def _is_amid_data(header: Header, columns: tuple[int, int]) -> bool:
    """Whether items recur above and below the row, so that `parent,child` is one more pair."""
    above: set[str] = set()
    below: set[str] = set()
    for line, cells in header.table.sample:
        pair = [cells[column] for column in columns if column < len(cells) and cells[column]]
        if len(pair) == 2:
            (above if line < header.line else below).update(pair)
    return not above.isdisjoint(below)


def read_pairs(source: Source, tables: list[Table]) -> PreferenceGraph | AgentGraphs:
    layout = _named_layout(source, tables) or _unnamed_layout(source, first_wide(tables))
    header = layout.header
    columns = [layout.better, layout.worse] + ([] if layout.agent is None else [layout.agent])
    found = header.table.numbered(header, columns)
    if len(found.spellings) > MOST_SPELLINGS:
        source.require_within(len(found.spellings), MAX_ITEMS, "items")
    found = _without_repeated_headers(found, header, columns)
    if layout.agent is None:
        names, ends = _unified(source, found, slice(0, 2))
        return _graph(source, names, ends, found.lines)
    return _agent_graphs(source, found)


def _named_layout(source: Source, tables: list[Table]) -> _Layout | None:
    options = source.options
    better, worse = options.better, options.worse
    if better is not None and worse is not None:
        header = find_header(tables, lambda row: row.find(better) and row.find(worse))
        header, names = header or likely_header(first_wide(tables)), (better, worse)
    else:
        header = None if options.header is False else find_header(tables, known_pair)
        usual = header and known_pair(header)
        if header is None or not usual:
            return None
        names = usual
    first, second = map(header.require, names)
    if first == second:
        raise source.error("--better and --worse name the same column; name two")
    header.announce()
    source.detected.update(better=header.names[first], worse=header.names[second])
    if better is None and not column_key(names[0]).startswith("better"):
        source.notice(
            f"column {quoted(names[0])} is read as better than column {quoted(names[1])}; "
            "--better and --worse choose otherwise"
        )
    has_agents = set(header.find("agent")) - {first, second}
    return _Layout(header, first, second, header.require("agent") if has_agents else None)


def _unnamed_layout(source: Source, table: Table) -> _Layout:
    likely = likely_header(table)
    rows = _below_title(source, table.sample)
    columns = sorted({column for _, cells in rows for column, cell in enumerate(cells) if cell})
    if len(columns) == 1 and len(rows[0][1]) == 2:
        columns = [0, 1]
    if len(columns) != 2 or _is_named_numbers(source, rows, columns):
        raise source.error(_not_pairs(likely, len(columns)), likely.line)
    first_line, first_cells = rows[0]
    has_header = source.options.header or (
        source.options.header is None and _is_words_over_numbers(rows)
    )
    table.announce()
    source.detected["header"] = has_header
    if source.options.header is None:
        reading = "a header" if has_header else "data"
        other = "--no-header" if has_header else "--header, or --better and --worse,"
        source.notice(
            f"no better and worse columns are named, so the first column is read as better than "
            f"the second, and {source.unit} {first_line} ({listing(filter(None, first_cells))}) "
            f"as {reading}; give {other} if it is not"
        )
    width = max(columns[1] + 1, *(len(cells) for _, cells in rows))
    return _Layout(Header(table, first_line - (not has_header), [""] * width), *columns)


def _below_title(source: Source, sample: list[Row]) -> list[Row]:
    """Without a header, a title shows by being a comment, or one cell above an empty row."""
    if source.options.header is False:
        return sample
    rows = list(dropwhile(lambda row: row[1][0].startswith("# "), sample)) or sample
    lone = [line for line, cells in rows if sum(map(bool, cells)) == 1]
    if len(rows) > 1 and lone == [rows[0][0]] and rows[1][0] > rows[0][0] + 1:
        rows = rows[1:]
    if len(rows) < len(sample):
        source.notice(
            f"what stands above {source.unit} {rows[0][0]} is left out as a title; "
            "--no-header keeps it"
        )
    return rows


def _is_words_over_numbers(rows: list[Row]) -> bool:
    first, *rest = ([cell for cell in cells if cell] for _, cells in rows)
    return (
        len(rest) >= _ENOUGH_TO_JUDGE
        and len(first) == 2
        and not any(cell.isdecimal() for cell in first)
        and all(cell.isdecimal() for cells in rest for cell in cells)
    )


def _is_named_numbers(source: Source, rows: list[Row], columns: list[int]) -> bool:
    """Whether the rows look like `name,price`, which is a table with one criterion."""
    if source.options.header is not None or len(rows) < _ENOUGH_TO_JUDGE:
        return False
    numeric = [
        sorted(column < len(cells) and bool(_NUMBER.fullmatch(cells[column])) for column in columns)
        for _, cells in rows
    ]
    return numeric[0] == [False, False] and all(row == [False, True] for row in numeric[1:])


def _not_pairs(header: Header, column_count: int) -> str:
    names = listing(filter(None, header.names))
    if column_count == 1:
        return (
            f"there is only one column, {names}; give --separator, --format text for typed "
            "lines, or --maximize or --minimize for a criterion"
        )
    as_pairs = "--no-header" if column_count == 2 else "--better and --worse"
    return (
        f"there are no better and worse columns among {names}; for a table of criteria give "
        f"--maximize or --minimize, for pairs {as_pairs}, for a column per person "
        "--format rankings"
    )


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


def _graph(source: Source, names: list[str], ends: IntGrid, lines: Ints) -> PreferenceGraph:
    compared = (ends[:, 0] >= 0) & (ends[:, 1] >= 0)
    arcs = Links(ends[:, 0][compared], ends[:, 1][compared], lines[compared])
    return build_graph(source, names, arcs)


def _agent_graphs(source: Source, found: NumberedCells) -> AgentGraphs:
    names, ends = _unified(source, found, slice(0, 2))
    agents, owners = _unified(source, found, slice(2, 3))
    owner = owners[:, 0]
    source.require_within(len(agents), MAX_AGENTS, "agents")
    if not names:
        raise source.no_items()
    if len(orphans := found.lines[(owner < 0) & (ends >= 0).any(axis=1)]):
        raise source.error(
            "the agent is blank; fill it in, or rename the column if all share these preferences",
            int(orphans[0]),
        )
    by_owner = np.argsort(owner, kind="stable")
    starts = np.searchsorted(owner[by_owner], np.arange(len(agents) + 1))
    graphs = AgentGraphs()
    for number, agent in enumerate(agents):
        rows = by_owner[starts[number] : starts[number + 1]]
        own = np.unique(ends[rows])
        own = own[own >= 0]
        own_ends = np.where(ends[rows] < 0, -1, np.searchsorted(own, ends[rows])).astype(np.int32)
        own_names = [names[index] for index in own.tolist()]
        own_source = replace(source, label=f"{source.label}, agent {quoted(agent)}")
        graphs[agent] = _graph(own_source, own_names, own_ends, found.lines[rows])
    return graphs

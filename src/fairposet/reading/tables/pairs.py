"""A table with a comparison in each row: which columns hold the pairs, and the graph they make."""

import re
from dataclasses import replace
from itertools import chain

import numpy as np

from fairposet.common.notices import option, quoted
from fairposet.native.arrays import Flags, IntGrid, Ints
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.question.orders.limits import MAX_AGENTS, MAX_ITEMS
from fairposet.reading.comparisons import Links, build_graph
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim, unify
from fairposet.reading.tables.headers import as_data, find_header
from fairposet.reading.tables.table import MOST_SPELLINGS, Header, NumberedCells, Table
from fairposet.reading.vocabulary import column_key

_IS = r"(?:(?:item |this )?(?:is|are|was) |ranke?[sd] |(?:is )?rated )?"
_RELATIONS = {
    ">": rf"{_IS}(?:(?:better|higher|greater|more \w+(?: more)?) than|preferable to|beats?"
    r"|(?:preferred|superior) (?:to|over)|dominates|outranks|wins (?:over|against))"
    r"|(?:ist )?besser als|mejor que|meilleur que|-*>|[–—=]>|>>|[→≻]",
    "<": rf"{_IS}(?:(?:worse|lower|less(?: \w+)?) than|(?:less preferred|inferior|loses|lost) to"
    r"|(?:beaten|dominated|outranked) by)|(?:ist )?schlechter als|peor que|pire que|<-*|<<|[←≺]",
    "=": rf"{_IS}(?:(?:the )?same as|equal to|equals|tied with|ties with|as good as)|==?|[~≈]",
}
# In a cell these say it too, but as headings they name the columns of a pair.
_IN_CELLS = {
    **dict.fromkeys(["better", "is better", "above", "over", "gt", "higher"], ">"),
    **dict.fromkeys(["worse", "is worse", "below", "under", "lt", "lower"], "<"),
    **dict.fromkeys(["same", "equal", "tie", "tied", "eq", "'="], "="),
}
_HEADINGS = frozenset(
    {"relation", "relationship", "rel", "sign", "comparison", "operator", "op", "direction", "is"}
)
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
_PLACEHOLDER = re.compile(r"(?:item|option) ?[a1]?|left|first|this")
_PEOPLE = ("agent", "person")
# What "Better item", "winner_name" and "# FromNodeId" add to the bare word.
_DECORATION = re.compile(r"[\W_]+|item|option|name|node|id$")
_JUDGED_ROWS = 2000


def relation_in(text: str, *, is_cell: bool = False) -> str | None:
    """The sign that words such as `is worse than` stand for."""
    key = column_key(text).strip(" ?:.…")
    key = key.removesuffix(" item").removesuffix(" this").removesuffix(" that")
    if is_cell and key in _IN_CELLS:
        return _IN_CELLS[key]
    signs = (sign for sign, words in _RELATIONS.items() if re.fullmatch(words, key))
    is_other = key.isalnum() and not key.startswith(("beat", "dominates", "outranks", "equals"))
    return None if is_other or len(key) > 40 else next(signs, None)


def relation_column(header: Header, left: int, right: int) -> int | None:
    """A column of signs that stands between two columns of items, or is headed as theirs."""
    for column, name in enumerate(header.names):
        if column not in (left, right) and (left < column < right or column_key(name) in _HEADINGS):
            cells = [cells[column] for cells in header.sample() if cells[column]]
            if 2 * sum(bool(relation_in(cell, is_cell=True)) for cell in cells) > len(cells):
                return column
    return None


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
    rows = header._replace(line=0).sample()
    pairs = [pair if all(pair := [cells[c] for c in columns]) else [] for cells in rows]
    above = sum(0 < line < header.line for line, _ in header.table.sample)
    return not {*chain(*pairs[:above])}.isdisjoint(chain(*pairs[above:]))


def worded_pairs(header: Header) -> list[tuple[int, int, bool]]:
    """For a header such as `Item, Is worse than`: a better and a worse column, or two tied."""
    keys = [column_key(name) for name in header.names]
    if "worse" in keys and "than" in keys:
        return [(keys.index("than"), keys.index("worse"), False)]
    # Alone, a word such as `beats` may well be an item.
    says_item = "item" in keys or "name" in keys
    phrases = (column for column, key in enumerate(keys) if says_item or " " in key)
    signs = {column: sign for column in phrases if (sign := relation_in(keys[column]))}
    before = [c for c in range(min(signs, default=0)) if keys[c] not in ("", *_PEOPLE)]
    item = [*(keys.index(key) for key in ("item", "name") if key in keys), *before[-1:], -1][0]
    if item < 0 or not signs or relation_column(header, -1, len(keys)) in signs:
        return []
    pairs = [(c, item, False) if signs[c] == "<" else (item, c, signs[c] == "=") for c in signs]
    return pairs if header.sample() or len(keys) <= 2 else []


def named_pairs(source: Source, tables: list[Table]) -> tuple[Header, dict[str, str], str] | None:
    """The header that names the columns of a pair, the options for them, and any notice."""
    options = source.options
    is_placed = options.header is False or options.header_row or options.better
    every = (Header(table, *row) for table in tables for row in table.sample if not row[1][200:])
    rows, notice = [find_header(tables)] if is_placed else list(every), ""
    if options.better and options.worse:
        header, columns = rows[0], [*map(rows[0].require, (options.better, options.worse))]
        sign = relation_column(header, *sorted(columns))
        is_denied = sign is not None or relation_in(header.names[columns[1]]) == "<"
        if is_denied and not options.layout:
            notice = (
                f"{quoted(options.better)} is read as the better, whatever "
                f"{quoted(header.names[columns[1] if sign is None else sign])} says; leave out "
                f"{option('better')} and {option('worse')} to follow it"
            )
    elif usual := next(((row, names) for row in rows if (names := known_pair(row))), None):
        header, columns = usual[0], [*map(usual[0].require, usual[1])]
        # A sign reads from left to right, or else from the column that an arc would start in.
        is_arc = _DECORATION.sub("", column_key(usual[1][0])) in ("from", "source", "src", "tail")
        if relation_column(header, *sorted(columns)) is not None and not options.literal_names:
            columns = columns if is_arc else sorted(columns)
        elif not column_key(usual[1][0]).startswith("better"):
            notice = (
                f"column {quoted(usual[1][0])} is read as better than column "
                f"{quoted(usual[1][1])}; {option('better')} and {option('worse')} choose otherwise"
            )
    elif not options.literal_names and (found := _by_relation(rows, tables)):
        header, columns = found
    else:
        return None
    if len({*columns, header.named(options.person)}) < 3:
        roles = f"{option('better')}, {option('worse')} and any person"
        raise source.error(f"{roles} each need a column")
    people = [c for word in _PEOPLE for c in header.find(word) if c not in columns]
    person = options.person or (header.label(people[0]) if people else NO_COLUMN)
    better, worse = map(header.label, columns)
    return header, {"better": better, "worse": worse, "person": person}, notice


def _by_relation(rows: list[Header], tables: list[Table]) -> tuple[Header, list[int]] | None:
    """A heading such as `Is worse than`, or a column of signs under any header or none."""
    for row in (row for row in rows if row.line <= row.table.sample[:10][-1][0]):
        if pairs := [pair for pair in worded_pairs(row) if not pair[2]]:
            return row, list(pairs[0][:2])
    header = find_header(tables)
    for column in range(1, min(len(header.names), 20) - 1):
        is_headed = _PLACEHOLDER.fullmatch(column_key(header.names[column - 1]))
        is_data = relation_in(header.names[column], is_cell=True) and not is_headed
        start = as_data(header) if is_data and not header.table.source.options.header else header
        if relation_column(start, column - 1, column + 1) == column:
            return start, [column - 1, column + 1]
    return None


def read_pairs(header: Header) -> PreferenceGraph | OwnGraphs:
    """Signs between the two columns and headings such as `Worse than` are followed."""
    source, options = header.table.source, header.table.source.options
    better, worse = header.require(options.better or ""), header.require(options.worse or "")
    agent = header.named(options.person)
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
    # Files that were joined repeat their header.
    if all(header.names[column] in found.spellings for column in columns):
        is_data = (found.cells != [found.spellings.index(header.names[c]) for c in columns]).any(1)
        found = NumberedCells(found.spellings, found.cells[is_data], found.lines[is_data])
    tied = np.zeros(len(found.lines), np.bool_)
    if relation is not None:
        found, tied = _by_their_signs(source, found)
    elif pairs[1:]:
        # Several pairs of columns are stacked as one.
        parts = [found.cells[:, [columns.index(c) for c in (*pair[:2], *extras)]] for pair in pairs]
        tied = np.repeat([pair[2] for pair in pairs], len(found.lines))
        found = NumberedCells(found.spellings, np.vstack(parts), np.tile(found.lines, len(pairs)))
    source.found.header_names = [name for name in header.names if name]
    source.found.description = "a table of pairs"
    if agent is not None:
        return _agent_graphs(source, found, tied)
    names, ends = _unified(source, found, slice(0, 2))
    if len(columns) == 2:
        _note_gaps(source, ends[:_JUDGED_ROWS], found.lines)
    return _graph(source, names, ends, found.lines, tied)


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
            cell, line = (
                quoted(found.spellings[number]),
                found.lines[is_pair & (signs == number)][0],
            )
            raise source.error(f"{cell} does not say which is better; write >, < or =", int(line))
        meanings[number] = ord(sign)
    turned = meanings[signs] == ord("<")
    cells[turned, :2] = cells[turned, 1::-1]
    return found._replace(cells=cells), meanings[signs] == ord("=")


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
    source: Source, names: list[str], ends: IntGrid, lines: Ints, tied: Flags
) -> PreferenceGraph:
    def links(rows: Flags) -> Links:
        return Links(ends[:, 0][rows], ends[:, 1][rows], lines[rows])

    compared = (ends[:, 0] >= 0) & (ends[:, 1] >= 0)
    if not tied.any():
        return build_graph(source, names, links(compared))
    return build_graph(source, names, links(compared & ~tied), links(compared & tied))


def _agent_graphs(source: Source, found: NumberedCells, tied: Flags) -> OwnGraphs:
    names, ends = _unified(source, found, slice(0, 2))
    agents, owners = _unified(source, found, slice(2, 3))
    owner = owners[:, 0]
    source.require_within(len(agents), MAX_AGENTS, "people")
    if not names:
        raise source.no_items()
    if len(orphans := found.lines[(owner < 0) & (ends >= 0).any(axis=1)]):
        advice = "fill it in, or rename the column if all share these preferences"
        raise source.error(f"the person is blank; {advice}", int(orphans[0]))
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
        graphs[agent] = _graph(own_source, own_names, own_ends, found.lines[rows], tied[rows])
    return graphs

"""Which columns of a table of pairs hold the better and the worse item."""

import re
from itertools import dropwhile
from typing import NamedTuple

from fairposet.errors import quoted
from fairposet.formats.source import Source
from fairposet.formats.spelling import listing
from fairposet.formats.tables.relations import relation_column, relation_in
from fairposet.formats.tables.table import (
    Header,
    Row,
    Table,
    column_key,
    find_header,
    first_wide,
    likely_header,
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
# What "Better item", "winner_name" and "# FromNodeId" add to the bare word.
_DECORATION = re.compile(r"[\W_]+|item|option|name|node|id$")
_NUMBER = re.compile(r"\W{0,2}\d[\d.,]* ?\W?")
_ENOUGH_TO_JUDGE = 3


class Layout(NamedTuple):
    header: Header
    better: int
    worse: int
    agent: int | None = None
    # A column of signs, which each row's pair is read by from left to right.
    relation: int | None = None
    # Further pairs of a better and a worse column, or of two tied ones.
    more: tuple[tuple[int, int, bool], ...] = ()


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


def named_layout(source: Source, tables: list[Table]) -> Layout | None:
    options = source.options
    better, worse = options.better, options.worse
    if better is not None and worse is not None:
        header = find_header(tables, lambda row: row.find(better) and row.find(worse))
        header, names = header or likely_header(first_wide(tables)), (better, worse)
    else:
        header = None if options.header is False else find_header(tables, known_pair)
        usual = header and known_pair(header)
        if header is None or not usual:
            return (
                None
                if source.is_literal
                else _worded_layout(source, tables) or _signed_layout(tables)
            )
        names = usual
    first, second = map(header.require, names)
    if first == second:
        raise source.error("--better and --worse name the same column; name two")
    header.announce()
    source.detected.update(better=header.names[first], worse=header.names[second])
    agent = header.require("agent") if set(header.find("agent")) - {first, second} else None
    left, right = sorted((first, second))
    relation = None if source.is_literal else relation_column(header, left, right)
    if relation is not None and better is None:
        source.detected["relation"] = header.names[relation]
        return Layout(header, left, right, agent, relation)
    if relation is not None or (better and relation_in(header.names[second]) == "<"):
        said = header.names[second if relation is None else relation]
        source.notice(
            f"{quoted(names[0])} is read as the better, whatever {quoted(said)} says; leave out "
            "--better and --worse to follow it"
        )
    if better is None and not column_key(names[0]).startswith("better"):
        source.notice(
            f"column {quoted(names[0])} is read as better than column {quoted(names[1])}; "
            "--better and --worse choose otherwise"
        )
    return Layout(header, first, second, agent)


def worded_pairs(header: Header) -> list[tuple[int, int, bool]]:
    """For a header such as `Item, Is worse than`: a better and a worse column, or two tied."""
    keys = [column_key(name) for name in header.names]
    if "worse" in keys and "than" in keys:
        return [(keys.index("than"), keys.index("worse"), False)]
    signs = {c: sign for c, name in enumerate(header.names) if (sign := relation_in(name))}
    signs = {
        c: sign
        for c, sign in signs.items()
        if (keys[c][-1].isalpha() and keys[c] not in ("beat", "beats"))
        or (c == 1 == len(keys) - 1 and header.names[0].lower() == "item")
    }
    subjects = [c for c in range(min(signs, default=0)) if keys[c] and keys[c] != "agent"]
    if (
        not subjects
        or header.table.sample[-1][0] == header.line
        or relation_column(header, subjects[-1], len(keys)) in signs
    ):
        return []
    item = next((c for c in subjects if keys[c] in ("item", "name")), subjects[-1])
    return [
        (c, item, False) if sign == "<" else (item, c, sign == "=") for c, sign in signs.items()
    ]


def _worded_layout(source: Source, tables: list[Table]) -> Layout | None:
    if source.options.header is False:
        return None
    headers = (Header(table, *row) for table in tables for row in table.sample[:10])
    header = next(filter(worded_pairs, headers), None)
    pairs = sorted(worded_pairs(header), key=lambda pair: pair[2]) if header else []
    if header is None or pairs[0][2]:
        return None
    header.announce()
    better, worse, _ = pairs[0]
    source.detected.update(better=header.names[better], worse=header.names[worse])
    agent = header.require("agent") if header.find("agent") else None
    return Layout(header, better, worse, agent, more=tuple(pairs[1:]))


def _signed_layout(tables: list[Table]) -> Layout | None:
    """A column of signs between two others, under any header or none."""
    table = first_wide(tables)
    if not table.sample:
        return None
    header = likely_header(table)
    for column in range(1, len(header.names) - 1):
        below = [
            cells[column]
            for line, cells in table.sample
            if line > header.line and len(cells) > column
        ]
        is_data = (
            relation_in(header.names[column], is_cell=True)
            and table.source.options.header is not True
        )
        is_data = is_data and not _is_placeholder(header.names[column - 1])
        rows = Header(table, header.line - 1, [""] * len(header.names)) if is_data else header
        if (below or is_data) and relation_column(rows, column - 1, column + 1) == column:
            rows.announce()
            agents = set(rows.find("agent")) - {column - 1, column + 1}
            return Layout(rows, column - 1, column + 1, min(agents, default=None), column)
    return None


def _is_placeholder(name: str) -> bool:
    return re.fullmatch(r"(?:item|option) ?[a1]?|left|first|this", column_key(name)) is not None


def unnamed_layout(source: Source, table: Table) -> Layout:
    likely = likely_header(table)
    rows = _below_title(source, table.sample)
    columns = sorted({column for _, cells in rows for column, cell in enumerate(cells) if cell})
    if len(columns) == 1 and len(rows[0][1]) == 2:
        columns = [0, 1]
    if len(columns) != 2 or _is_named_numbers(source, rows, columns):
        if not source.is_literal:
            likely.require_sound(range(len(likely.names)))
        raise source.error(_not_pairs(likely, len(columns)), likely.line)
    first_line, first_cells = rows[0]
    has_header = source.options.header or (
        source.options.header is None and _is_words_over_numbers(rows)
    )
    table.announce()
    source.detected["header"] = has_header
    source.found.first_row = [] if has_header else list(filter(None, first_cells))
    source.found.first_row_recurs = any(
        set(filter(None, first_cells)) & set(cells) for _, cells in rows[1:]
    )
    if source.options.header is None:
        reading = "a header" if has_header else "data"
        other = "--no-header" if has_header else "--header, or --better and --worse,"
        source.notice(
            f"no better and worse columns are named, so the first column is read as better than "
            f"the second, and {source.unit} {first_line} ({listing(filter(None, first_cells))}) "
            f"as {reading}; give {other} if it is not"
            + "; for two people's lists give --format rankings"
            * _may_be_lists(rows, columns)
        )
    width = max(columns[1] + 1, *(len(cells) for _, cells in rows))
    return Layout(
        Header(table, first_line - (not has_header), [""] * width), columns[0], columns[1]
    )


def _may_be_lists(rows: list[Row], columns: list[int]) -> bool:
    left, right = ([cells[c] for _, cells in rows[1:] if any(cells[c : c + 1])] for c in columns)
    is_each_once = len(set(left)) + len(set(right)) == len(left) + len(right)
    return (
        is_each_once
        and not set(left).isdisjoint(right)
        and set(rows[0][1]).isdisjoint(left + right)
    )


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
        f"--maximize or --minimize, for pairs {as_pairs}, for people's rankings or "
        "scores --format rankings, for just a list of items --name"
    )

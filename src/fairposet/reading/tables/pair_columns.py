"""Which columns of a table of pairs hold the better and the worse item."""

import re
from typing import NamedTuple

from fairposet.common.notices import option, quoted
from fairposet.reading.source import Source
from fairposet.reading.tables.table import (
    Header,
    Table,
    column_key,
    find_header,
    first_wide,
    likely_header,
)

_IS = r"(?:(?:item |this )?(?:is|are|was) |ranke?[sd] |(?:is )?rated )?"
_RELATIONS = {
    ">": rf"{_IS}(?:(?:better|higher|greater|more \w+(?: more)?) than|(?:preferred"
    r"|superior) (?:to|over)"
    r"|preferable to|beats?|dominates|outranks|wins (?:over|against))|(?:ist )?besser als|mejor que"
    r"|meilleur que|-*>|[–—=]>|>>|[→≻]",
    "<": rf"{_IS}(?:(?:worse|lower|less(?: \w+)?) than|(?:less preferred|inferior) to|(?:loses"
    r"|lost) to"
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
# What "Better item", "winner_name" and "# FromNodeId" add to the bare word.
_DECORATION = re.compile(r"[\W_]+|item|option|name|node|id$")


def relation_in(text: str, *, is_cell: bool = False) -> str | None:
    """The sign that words such as `is worse than` stand for."""
    key = column_key(text).strip(" ?:.…")
    key = key.removesuffix(" item").removesuffix(" this").removesuffix(" that")
    if is_cell and key in _IN_CELLS:
        return _IN_CELLS[key]
    if len(key) > 40 or (
        key.isalpha() and not key.startswith(("beat", "dominates", "outranks", "equals"))
    ):
        return None
    return next((sign for sign, words in _RELATIONS.items() if re.fullmatch(words, key)), None)


def relation_column(header: Header, left: int, right: int) -> int | None:
    """A column of signs that stands between two columns of items, or is headed as theirs."""
    rows = [cells for line, cells in header.table.sample if line > header.line]
    for column, name in enumerate(header.names):
        if column not in (left, right) and (left < column < right or column_key(name) in _HEADINGS):
            cells = [cells[column] for cells in rows if any(cells[column : column + 1])]
            if 2 * sum(bool(relation_in(cell, is_cell=True)) for cell in cells) > len(cells):
                return column
    return None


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
        raise source.error(
            f"{option('better')} and {option('worse')} name the same column; name two"
        )
    header.announce()
    source.detected.update(better=header.names[first], worse=header.names[second])
    agent = header.require("agent") if set(header.find("agent")) - {first, second} else None
    left, right = sorted((first, second))
    relation = None if source.is_literal else relation_column(header, left, right)
    if relation is not None and better is None:
        source.detected["relation"] = header.names[relation]
        # A sign reads from left to right, or else from the column that an arc would start in.
        is_arc = _DECORATION.sub("", column_key(names[0])) in ("from", "source", "src", "tail")
        left, right = (first, second) if is_arc else (left, right)
        return Layout(header, left, right, agent, relation)
    if relation is not None or (better and relation_in(header.names[second]) == "<"):
        said = header.names[second if relation is None else relation]
        source.notice(
            f"{quoted(names[0])} is read as the better, whatever {quoted(said)} says; leave out "
            f"{option('better')} and {option('worse')} to follow it"
        )
    if better is None and not column_key(names[0]).startswith("better"):
        source.notice(
            f"column {quoted(names[0])} is read as better than column {quoted(names[1])}; "
            f"{option('better')} and {option('worse')} choose otherwise"
        )
    return Layout(header, first, second, agent)


def worded_pairs(header: Header) -> list[tuple[int, int, bool]]:
    """For a header such as `Item, Is worse than`: a better and a worse column, or two tied."""
    keys = [column_key(name) for name in header.names]
    if "worse" in keys and "than" in keys:
        return [(keys.index("than"), keys.index("worse"), False)]
    # Alone, a word such as `beats` may well be an item.
    says_item = "item" in keys or "name" in keys
    signs = {
        column: sign
        for column, key in enumerate(keys)
        if (says_item or " " in key) and (sign := relation_in(key))
    }
    before = [c for c in range(min(signs, default=0)) if keys[c] and keys[c] != "agent"]
    item = next(
        (keys.index(key) for key in ("item", "name") if key in keys), max(before, default=-1)
    )
    if item < 0 or not signs or relation_column(header, -1, len(keys)) in signs:
        return []
    if header.table.sample[-1][0] == header.line and len(keys) > 2:
        return []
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

"""Which columns of a table of pairs hold the better and the worse item."""

import re

from fairposet.common.notices import option, quoted
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.source import Source
from fairposet.reading.tables.headers import as_data, find_header
from fairposet.reading.tables.table import Header, Table
from fairposet.reading.vocabulary import column_key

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
    before = [
        c for c in range(min(signs, default=0)) if keys[c] and keys[c] not in ("agent", "person")
    ]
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


def _is_placeholder(name: str) -> bool:
    return re.fullmatch(r"(?:item|option) ?[a1]?|left|first|this", column_key(name)) is not None


def named_pairs(source: Source, tables: list[Table]) -> tuple[Header, dict[str, str], str] | None:
    """The header that names the columns of a pair, the options for them, and any notice."""
    options = source.options
    is_placed = options.header is False or options.header_row or options.better
    rows = (
        [find_header(tables)]
        if is_placed
        else [Header(t, *row) for t in tables for row in t.sample]
    )
    notice = ""
    if options.better and options.worse:
        header, columns = rows[0], [*map(rows[0].require, (options.better, options.worse))]
        sign = relation_column(header, *sorted(columns))
        if not options.layout and (
            sign is not None or relation_in(header.names[columns[1]]) == "<"
        ):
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
    elif not options.literal_names and (found := _worded(rows) or _signed(find_header(tables))):
        header, columns = found
    else:
        return None
    if columns[0] == columns[1]:
        raise source.error(
            f"{option('better')} and {option('worse')} name the same column; name two"
        )
    people = [c for word in ("agent", "person") for c in header.find(word) if c not in columns]
    person = options.person or (header.label(people[0]) if people else NO_COLUMN)
    better, worse = map(header.label, columns)
    return header, {"better": better, "worse": worse, "person": person}, notice


def _worded(rows: list[Header]) -> tuple[Header, list[int]] | None:
    header = next(
        (row for row in rows if row.line <= row.table.sample[:10][-1][0] and worded_pairs(row)),
        None,
    )
    pairs = [pair for pair in worded_pairs(header) if not pair[2]] if header else []
    return (header, list(pairs[0][:2])) if header and pairs else None


def _signed(header: Header) -> tuple[Header, list[int]] | None:
    """A column of signs between two others, under any header or none."""
    for column in range(1, min(len(header.names), 20) - 1):
        is_data = bool(relation_in(header.names[column], is_cell=True))
        is_data = is_data and not (
            header.table.source.options.header or _is_placeholder(header.names[column - 1])
        )
        rows = as_data(header) if is_data else header
        if relation_column(rows, column - 1, column + 1) == column:
            return rows, [column - 1, column + 1]
    return None

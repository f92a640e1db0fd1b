"""Words and signs in a table that say which of two items is the better."""

import re

from fairposet.reading.tables.table import Header, column_key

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

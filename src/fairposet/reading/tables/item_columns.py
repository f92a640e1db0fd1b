"""In a table about known items: which column names them, and which says something of each."""

from collections.abc import Sequence

from fairposet.common.notices import listing
from fairposet.question.matching import Matcher, fold
from fairposet.reading.detection import detect_format
from fairposet.reading.source import Source
from fairposet.reading.tables import headings
from fairposet.reading.tables.opening import open_tables
from fairposet.reading.tables.table import Header, Table, find_header, first_wide, likely_header

_ITEM_HEADINGS = ("item", "items", "item name", "name")


def item_columns(
    source: Source, items: Matcher, words: Sequence[str], *, holds_numbers: bool
) -> tuple[Header, int, int]:
    """The header, the items' column, and the other, which `words` are the usual headings of."""
    tables = (holds_numbers and _typed_prices(source)) or open_tables(source)
    header = find_header(tables, lambda row: _headed(row, words))
    columns = header and _headed(header, words)
    if header is None or not columns:
        found = _by_content(tables, items) if holds_numbers else None
        header, columns = found or _unnamed(source, first_wide(tables), items, words)
    header.table.note_hidden_rows()
    return header, *columns


def _typed_prices(source: Source) -> list[Table]:
    if source.is_workbook or detect_format(source) != "text":
        return []
    from fairposet.reading.typed.prices import price_list, priced_rows
    from fairposet.reading.typed.tidying import tidied

    lines = tidied(source)
    rows = priced_rows(lines)
    return [price_list(source, lines, rows)] if rows else []


def _headed(header: Header, words: Sequence[str]) -> tuple[int, int] | None:
    item, other = (next(filter(header.find, each), None) for each in (_ITEM_HEADINGS, words))
    return None if item is None or other is None else (header.require(item), header.require(other))


def _by_content(tables: list[Table], items: Matcher) -> tuple[Header, tuple[int, int]] | None:
    """Under any header: the column with the most known items, and the one of money or numbers."""
    for table in tables:
        known = (
            line for line, cells in table.sample if any(map(items.candidates, filter(None, cells)))
        )
        first = next(known, 0)
        above = [row for row in table.sample if row[0] < first and sum(map(bool, row[1])) > 1]
        above = [row for row in above if not any(map(headings.is_number, row[1]))]
        if not above or table.separator == " ":
            continue
        header = Header(table, *above[-1])
        every = range(len(header.names))
        counts = [
            sum(bool(items.candidates(c)) for c in headings.first_cells(header, at)) for at in every
        ]
        named = counts.index(max(counts))
        money = [column for column in headings.money_columns(header) if column != named]
        worth = [c for c in money if headings.words_of(header.names[c]) & headings.WORTH]
        numbers = [c for c in every if c != named and headings.holds_measures(header, c)]
        likely = worth or money or numbers
        if len(likely) > 1:
            raise table.source.error(
                f"each of {listing(header.names[column] for column in likely)} holds numbers; "
                "call the one to read Value",
                header.line,
            )
        if likely and headings.words_of(header.names[likely[0]]) & headings.RANK:
            return None
        if likely:
            return header, (named, likely[0])
    return None


def _unnamed(
    source: Source, table: Table, items: Matcher, words: Sequence[str]
) -> tuple[Header, tuple[int, int]]:
    """Two columns, the item first. The first row is a header if it names the other column."""
    if not table.sample:
        raise source.error(f"there are no rows; write the header item,{words[0]} and a row each")
    top = likely_header(table)
    filled = [column for column, cell in enumerate(top.names) if cell]
    if len(filled) != 2 or (
        words[0] == "value" and headings.words_of(top.names[filled[1]]) & headings.RANK
    ):
        raise source.error(
            f"there are no item and {words[0]} columns among "
            f"{listing(filter(None, top.names))}; write the header item,{words[0]}",
            top.line,
        )
    item, other = filled
    if fold(top.names[item]) in words and not items.candidates(top.names[item]):
        return top, (other, item)
    if fold(top.names[other]) in words or fold(top.names[item]) in _ITEM_HEADINGS:
        return top, (item, other)
    above = (line for line, cells in table.sample if line < top.line and items.candidates(cells[0]))
    return Header(table, next(above, top.line) - 1, [""] * len(top.names)), (item, other)

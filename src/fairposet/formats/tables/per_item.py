"""Tables that say something about each item: its weight, or who gets it."""

import re
from collections.abc import Hashable, Mapping, Sequence
from typing import Any, NamedTuple

from fairposet.errors import InputError, quoted
from fairposet.figures import Amounts, as_figure
from fairposet.formats.errors import ReadError
from fairposet.formats.matching import NameMatcher
from fairposet.formats.options import checked_options
from fairposet.formats.source import Readable, Source, open_source
from fairposet.formats.spelling import fold, listing, tidy, trim
from fairposet.formats.tables.opening import open_tables
from fairposet.formats.tables.table import Header, Table, find_header, first_wide, likely_header
from fairposet.formats.tables.values import column_values
from fairposet.model.graph import Preferences

_ITEM_HEADINGS = ("item", "items", "item name", "name")
_WEIGHT_HEADINGS = ("weight", "weights", "value", "worth")
_AGENT_HEADINGS = ("agent", "person", "owner", "heir", "recipient", "who")
# Our CSV puts an apostrophe before text that a spreadsheet would run as a formula.
_FORMULA_GUARD = re.compile(r"^'(?='*\s*[-=+@]|[\t\r\n])")


class _Entry(NamedTuple):
    line: int
    item: Hashable
    cell: str


class ItemAmounts(Amounts):
    notices: tuple[str, ...] = ()


class Division(dict[Hashable, list[Hashable]]):
    notices: tuple[str, ...] = ()


def read_values(source: Readable, preferences: Preferences, **options: Any) -> ItemAmounts:
    """What items are worth, from an `item,value` table."""
    opened = open_source(source, checked_options(options))
    headings = (*_WEIGHT_HEADINGS, "appraisal", "price")
    table, entries = _entries(opened, NameMatcher.of_items(preferences), headings)
    cells = [entry.cell for entry in entries]
    numbers = column_values(table, cells, lambda at: (entries[at].line, "the value"))
    pairs = zip(entries, numbers, strict=True)
    values = ItemAmounts({e.item: as_figure(n, "a value") for e, n in pairs if n is not None})
    values.currency = "${}" if any("$" in cell for cell in cells) else ""
    values.notices = tuple(opened.notices)
    return values


def read_weights(source: Readable, preferences: Preferences, **options: Any) -> ItemAmounts:
    """The exact weights in an `item,weight` table. `options` are those of `read`."""
    opened = open_source(source, checked_options(options))
    table, entries = _entries(opened, NameMatcher.of_items(preferences), _WEIGHT_HEADINGS)

    def locate(index: int) -> tuple[int, str]:
        return entries[index].line, f"the weight of {quoted(entries[index].item)}"

    values = column_values(table, [entry.cell for entry in entries], locate, numbers_only=True)
    weights = ItemAmounts()
    for index, (entry, value) in enumerate(zip(entries, values, strict=True)):
        line, what = locate(index)
        try:
            weight = as_figure(trim(entry.cell) if value is None else value, what)
        except InputError as error:
            raise opened.error(str(error), line) from None
        if weights.setdefault(entry.item, weight) != weight:
            raise opened.error(f"{what} is {weights[entry.item]} further up; keep one row", line)
    weights.notices = tuple(opened.notices)
    return weights


def read_division(source: Readable, preferences: Preferences, **options: Any) -> Division:
    """Each agent's items in an `item,agent` table. An item with a blank agent is left out."""
    opened = open_source(source, checked_options(options))
    _, entries = _entries(opened, NameMatcher.of_items(preferences), _AGENT_HEADINGS)
    known = NameMatcher(preferences, "agent") if isinstance(preferences, Mapping) else None
    spellings: dict[str, str] = {}
    owners: dict[Hashable, Hashable] = {}
    division = Division()
    for line, item, cell in entries:
        if not (name := tidy(_FORMULA_GUARD.sub("", cell))):
            continue
        if known is None:
            agent: Hashable = spellings.setdefault(fold(name), name)
        else:
            agent = _match(opened, known, name, line)
        if item not in owners:
            owners[item] = agent
            division.setdefault(agent, []).append(item)
        elif owners[item] != agent:
            raise opened.error(
                f"{quoted(item)} goes to {quoted(owners[item])} further up; keep one row", line
            )
    division.notices = tuple(opened.notices)
    return division


def _match(source: Source, names: NameMatcher, cell: str, line: int) -> Hashable:
    unguarded = _FORMULA_GUARD.sub("", cell)
    typed = cell if names.has_exactly(cell) and not names.has_exactly(unguarded) else unguarded
    try:
        return names.match(typed, source.place(line))
    except InputError as error:
        raise ReadError(str(error), line) from None


def _entries(
    source: Source, items: NameMatcher, headings: Sequence[str]
) -> tuple[Table, list[_Entry]]:
    tables = open_tables(source)
    header = find_header(tables, lambda row: _columns(row, headings))
    columns = header and _columns(header, headings)
    if header is None or not columns:
        header, columns = _unnamed(source, first_wide(tables), items, headings)
    entries = []
    for line, cells in header.body():
        name, cell = (cells[column] for column in columns)
        if trim(name) or items.has_exactly(name):
            entries.append(_Entry(line, _match(source, items, name, line), cell))
        elif trim(cell):
            raise source.error("the item is blank; fill it in, or remove the row", line)
    return header.table, entries


def _columns(header: Header, headings: Sequence[str]) -> tuple[int, int] | None:
    item, other = (next(filter(header.find, words), None) for words in (_ITEM_HEADINGS, headings))
    return None if item is None or other is None else (header.require(item), header.require(other))


def _unnamed(
    source: Source, table: Table, items: NameMatcher, headings: Sequence[str]
) -> tuple[Header, tuple[int, int]]:
    """Two columns, the item first. The first row is a header if it names the other column."""
    if not table.sample:
        raise source.error(f"there are no rows; write the header item,{headings[0]} and a row each")
    top = likely_header(table)
    filled = [column for column, cell in enumerate(top.names) if cell]
    if len(filled) != 2:
        raise source.error(
            f"there are no item and {headings[0]} columns among "
            f"{listing(filter(None, top.names))}; write the header item,{headings[0]}",
            top.line,
        )
    item, other = filled
    if fold(top.names[item]) in headings and not items.candidates(top.names[item]):
        return top, (other, item)
    if fold(top.names[other]) in headings or fold(top.names[item]) in _ITEM_HEADINGS:
        return top, (item, other)
    above = (line for line, cells in table.sample if line < top.line and items.candidates(cells[0]))
    return Header(table, next(above, top.line) - 1, [""] * len(top.names)), (item, other)

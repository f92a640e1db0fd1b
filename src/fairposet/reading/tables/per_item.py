"""Tables that say something about each item: its weight, its value, or who gets it."""

import re
from collections import Counter
from collections.abc import Hashable, Sequence
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts, Figure
from fairposet.common.notices import Notice, listing, option, quoted
from fairposet.question.matching import Matcher, fold, likely_slip, straightened
from fairposet.question.parts import Parts, Preferences
from fairposet.reading.detection import detect_format
from fairposet.reading.errors import ReadError
from fairposet.reading.options import Options, checked_options
from fairposet.reading.source import Readable, Source, open_source
from fairposet.reading.spelling import tidy, trim
from fairposet.reading.tables.headers import find_header, first_wide, open_tables, row_that
from fairposet.reading.tables.item_rows import ItemRows, is_plain_total
from fairposet.reading.tables.profile import Profile
from fairposet.reading.tables.table import Header, Table
from fairposet.reading.typed.prices import typed_prices
from fairposet.reading.vocabulary import RANK, WORTH, words_of

_ITEM_HEADINGS = ("item", "items", "item name", "name")
_WEIGHT_HEADINGS = ("weight", "weights", "value", "worth")
_VALUE_HEADINGS = ("value", "values", "worth", "appraisal")
_AGENT_HEADINGS = ("agent", "person", "owner", "heir", "recipient", "who", "goes to", "assigned to")
_NOBODY = frozenset(
    {"-", "--", "---", "–", "—", "?", "nobody", "no one", "no-one", "noone", "none", "n/a", "tbd"}
    | {"unallocated", "unassigned", "not allocated", "not assigned", "niemand", "nadie"}
)
# Our CSV puts an apostrophe before text that a spreadsheet would run as a formula.
_FORMULA_GUARD = re.compile(r"^'(?='*\s*[-=+@]|[\t\r\n])")


def item_columns(
    source: Source, items: Matcher, words: Sequence[str], *, holds_numbers: bool
) -> tuple[Header, int, int]:
    """The header, the items' column, and the other, which `words` are the usual headings of."""
    is_typed = holds_numbers and not source.is_workbook and detect_format(source) == "text"
    tables = (is_typed and typed_prices(source)) or open_tables(source)
    header = row_that(tables, lambda row: _headed(row, words))
    columns = header and _headed(header, words)
    if header is None or not columns:
        found = _by_content(tables, items) if holds_numbers else None
        header, columns = found or _unnamed(source, first_wide(tables), items, words)
    header.table.note_hidden_rows()
    return header, *columns


def _headed(header: Header, words: Sequence[str]) -> tuple[int, int] | None:
    item, other = (next(filter(header.find, each), None) for each in (_ITEM_HEADINGS, words))
    return None if item is None or other is None else (header.require(item), header.require(other))


def _by_content(tables: list[Table], items: Matcher) -> tuple[Header, tuple[int, int]] | None:
    """Under any header: the column with the most known items, and the one of money or numbers."""
    for table in (table for table in tables if table.sample and table.separator != " "):
        header = find_header([table])
        profile = Profile(header, 100)
        known = {c: sum(bool(items.candidates(cell)) for cell in c.cells) for c in profile.columns}
        named = max(known, key=known.__getitem__)
        if not (known[named] and any(header.names)) or items.candidates(named.heading):
            continue
        money = [column for column in profile.money if column is not named]
        numbers = [c for c in profile.columns if c is not named and c.is_measure]
        likely = [column for column in money if column.words & WORTH] or money or numbers
        if len(likely) > 1:
            problem = f"each of {listing(column.heading for column in likely)} holds numbers"
            raise table.source.error(f"{problem}; call the one to read Value", header.line)
        if likely and not likely[0].words & RANK:
            return header, (named.at, likely[0].at)
    return None


def _unnamed(
    source: Source, table: Table, items: Matcher, words: Sequence[str]
) -> tuple[Header, tuple[int, int]]:
    """Two columns, the item first. The first row is a header if it names the other column."""
    if not table.sample:
        raise source.error(f"there are no rows; write the header item,{words[0]} and a row each")
    top = find_header([table])
    below = [row for row in table.sample if row[0] > top.line]
    if below and not any(top.names):
        top = Header(table, *next((row for row in below if sum(map(bool, row[1])) > 1), below[0]))
    filled = [column for column, cell in enumerate(top.names) if cell]
    if len(filled) != 2 or (words[0] == "value" and words_of(top.names[filled[1]]) & RANK):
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


class Bundles(dict[Hashable, list[Hashable]]):
    notices: tuple[Notice, ...] = ()


def read_amounts(source: Readable, parts: Parts, noun: str, **options: Any) -> Amounts:
    """The exact weights or values in a table, which for values may be a longer inventory.

    `options` are those of `read`. A row for an item that was removed is passed over.
    """
    opened = open_source(source, checked_options(options))
    removed = (parts.origin.input or {}).get("remove", ())
    known = Matcher(list(dict.fromkeys([*parts.preferences.things, *removed])))
    amounts = _amounts(opened, known, _WEIGHT_HEADINGS if noun == "weight" else _VALUE_HEADINGS)
    for item in removed:
        if parts.preferences.names.find(item) < 0:
            amounts.pop(item, None)
    amounts.notices = tuple(opened.notices)
    return amounts


def _amounts(source: Source, items: Matcher, words: Sequence[str]) -> Amounts:
    kind = words[0]
    header, named, column = item_columns(source, items, words, holds_numbers=True)
    profile = Profile(header, 100)
    counted = profile.quantity.at if profile.quantity else None
    counted = None if counted in (named, column) else counted
    if next(header.body(), None) is None and kind == "weight":
        return Amounts()
    roles = Options(
        name=header.letter(named), quantity=None if counted is None else header.letter(counted)
    )
    rows = ItemRows(header, [named, column], roles)
    is_money = kind == "value" or bool(profile.columns[column].currency)
    numbers = rows.numbers(column, is_money=is_money, numbers_only=True)
    rows.drop_summaries([numbers], items.candidates)
    rows.require_sound([column])
    copies = rows.counts(counted)
    are_apart = copies is not None and any(
        items.candidates(f"{name} (2)")
        for name, count in zip(rows.names, copies, strict=True)
        if count > 1
    )
    if are_apart:
        numbers = rows.each_copy(column, numbers)
    elif copies is not None and counted is not None and kind == "value":
        source.notice(
            f"each {kind} is that of its whole row, whatever its {quoted(header.names[counted])}"
        )
    amounts, blank, unknown = Amounts(), [], {}
    seen: Counter[Hashable] = Counter()
    for row, figure in enumerate(rows.figures(column, numbers, signed=kind == "value")):
        cell, line = rows.cells[named][row], rows.lines[row]
        if not trim(cell) and items.find(cell) < 0:
            if figure is not None:
                raise source.error("the item is blank; fill it in, or remove the row", line)
        elif (kind == "value" or figure is None) and not items.candidates(_unguarded(items, cell)):
            unknown[trim(cell)] = line
        else:
            item = _match(source, items, cell, line)
            for copy in _copies(items, item, seen, copies[row] if copies and are_apart else 1):
                if figure is None:
                    blank.append(copy)
                elif amounts.setdefault(copy, figure) != figure:
                    raise _twice(source, kind, copy, amounts[copy], line)
    if unknown:
        _note_unknown(source, items, unknown, {*amounts, *blank})
    if blank and kind == "weight":
        source.notice(f"a blank weight is 1, like that of an item with no row: {listing(blank, 3)}")
    if not amounts and kind == "value":
        raise source.error(f"no item has a value; fill some in, or leave out {option('values')}")
    amounts.currency = rows.currency(column)
    amounts.left_out = tuple(unknown)
    return amounts


def _twice(source: Source, kind: str, item: Hashable, earlier: Figure, line: int) -> ReadError:
    return source.error(f"the {kind} of {quoted(item)} is {earlier} further up; keep one row", line)


def _copies(items: Matcher, item: Hashable, seen: Counter[Hashable], count: int) -> list[Hashable]:
    """The items that a row stands for. A repeated name means `chair (2)`, if there is one."""
    found: list[Hashable] = []
    for _ in range(count):
        seen[item] += 1
        copy = items.candidates(f"{item} ({seen[item]})") if seen[item] > 1 else []
        if found and not copy:
            break
        found.append(copy[0] if copy else item)
    return found


def _note_unknown(
    source: Source, items: Matcher, unknown: dict[str, int], listed: set[Hashable]
) -> None:
    """A row for no item is left out, unless it looks like a slip for an item that has no row."""
    if not listed:
        _match(source, items, *next(iter(unknown.items())))
    if slip := likely_slip(unknown, [item for item in items.labels if item not in listed]):
        raise source.error(
            f"there is no item {quoted(slip[0])}; the nearest name is {quoted(slip[1])}, which "
            "has no row; correct it, or remove the row",
            unknown[slip[0]],
        )
    message = (
        f"{source.label}: not among the items to divide, and so left out: {listing(unknown, 5)}; "
        f"to divide all that the file lists, give it as {option('items')} in place of "
        f"{option('values')}"
    )
    source.notices.append(Notice(message, "left out", unknown))


def read_division(
    source: Readable,
    preferences: Preferences,
    *,
    earlier: bool = False,
    has_places: bool = False,
    **options: Any,
) -> Bundles:
    """Each person's items in an `item,person` table. An item that goes to nobody is left out.

    An `earlier` division may have items and people that are gone, which are kept as typed.
    With `has_places`, several people may have one item.
    """
    opened = open_source(source, checked_options(options))
    items, is_own = Matcher(preferences.things), preferences.common is None
    people = Matcher(list(preferences.own) if is_own else (), "person")
    header, *columns = item_columns(opened, items, _AGENT_HEADINGS, holds_numbers=False)
    header.require_sound(columns)
    spellings: dict[str, str] = {}
    owners: dict[Hashable, Hashable] = {}
    division, unowned, gone = Bundles(), [], []
    for line, cells in header.body():
        typed, cell = (cells[column] for column in columns)
        is_known = bool(items.candidates(_unguarded(items, typed)))
        if not is_known and (is_plain_total(typed) or not trim(typed + cell)):
            continue
        if not is_known and not trim(typed):
            raise opened.error("the item is blank; fill it in, or remove the row", line)
        if earlier and not is_known:
            gone.append((typed, line))
            item: Hashable = tidy(_unguarded(items, typed))
        else:
            item = _match(opened, items, typed, line)
        name = tidy(_FORMULA_GUARD.sub("", cell))
        if not name or (fold(cell).strip("()") in _NOBODY and not people.candidates(name)):
            unowned += [name] * any(map(str.isalpha, name))
            continue
        if people.candidates(name) or (is_own and not earlier):
            agent = _match(opened, people, name, line)
        else:
            agent = spellings.setdefault(fold(straightened(name)), name)
        if item not in owners or (has_places and item not in division.get(agent, ())):
            owners[item] = agent
            division.setdefault(agent, []).append(item)
        elif owners[item] != agent and not has_places:
            raise opened.error(
                f"{quoted(item)} goes to {quoted(owners[item])} further up; keep one row", line
            )
    if gone and not any(items.candidates(str(item)) for item in owners):
        _match(opened, items, *gone[0])
    if unowned:
        opened.notice(
            f"{listing(dict.fromkeys(unowned))} is read as unallocated, and not as a person"
        )
    division.notices = tuple(opened.notices)
    return division


def _unguarded(names: Matcher, cell: str) -> str:
    unguarded = _FORMULA_GUARD.sub("", cell)
    return cell if names.find(cell) >= 0 > names.find(unguarded) else unguarded


def _match(source: Source, names: Matcher, cell: str, line: int) -> Hashable:
    try:
        return names.match(_unguarded(names, cell), source.place(line))
    except InputError as error:
        raise ReadError(error.notice, line) from None

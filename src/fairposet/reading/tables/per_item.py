"""Tables that say something about each item: its weight, its value, or who gets it."""

import re
from collections import Counter
from collections.abc import Hashable, Mapping, Sequence
from typing import Any

from fairposet.common.errors import InputError, quoted
from fairposet.common.figures import Amounts, Figure
from fairposet.question.orders.folding import fold
from fairposet.question.orders.graph import Preferences
from fairposet.reading.errors import ReadError
from fairposet.reading.matching import NameMatcher
from fairposet.reading.options import checked_options
from fairposet.reading.source import Readable, Source, open_source
from fairposet.reading.spelling import listing, tidy, trim
from fairposet.reading.tables import headings, inventory
from fairposet.reading.tables.item_columns import item_columns
from fairposet.reading.tables.item_rows import ItemRows
from fairposet.reading.tables.totals import is_plain_total

_WEIGHT_HEADINGS = ("weight", "weights", "value", "worth")
_VALUE_HEADINGS = ("value", "values", "worth", "appraisal")
_AGENT_HEADINGS = ("agent", "person", "owner", "heir", "recipient", "who", "goes to", "assigned to")
_NOBODY = frozenset(
    {"-", "--", "---", "–", "—", "?", "nobody", "no one", "no-one", "noone", "none", "n/a", "tbd"}
    | {"unallocated", "unassigned", "not allocated", "not assigned", "niemand", "nadie"}
)
# Our CSV puts an apostrophe before text that a spreadsheet would run as a formula.
_FORMULA_GUARD = re.compile(r"^'(?='*\s*[-=+@]|[\t\r\n])")
_MOST_COMPARED_FOR_TYPOS = 200


class ItemAmounts(Amounts):
    notices: tuple[str, ...] = ()


class Division(dict[Hashable, list[Hashable]]):
    notices: tuple[str, ...] = ()


def read_weights(source: Readable, preferences: Preferences, **options: Any) -> ItemAmounts:
    """The exact weights in an `item,weight` table. `options` are those of `read`."""
    opened = open_source(source, checked_options(options))
    return _amounts(opened, NameMatcher.of_items(preferences), _WEIGHT_HEADINGS)


def read_values(source: Readable, preferences: Preferences, **options: Any) -> ItemAmounts:
    """What items are worth, from an `item,value` table or an inventory that may list others too."""
    opened = open_source(source, checked_options(options))
    return _amounts(opened, NameMatcher.of_items(preferences), _VALUE_HEADINGS)


def _amounts(source: Source, items: NameMatcher, words: Sequence[str]) -> ItemAmounts:
    kind = words[0]
    header, named, column = item_columns(source, items, words, holds_numbers=True)
    counted = headings.quantity_column(header)
    counted = None if counted in (named, column) else counted
    if next(header.body(), None) is None and kind == "weight":
        return ItemAmounts()
    rows = ItemRows(header, named, [named, column, *([] if counted is None else [counted])])
    is_money = kind == "value" or headings.has_currency(header, column)
    numbers = rows.numbers(column, is_money=is_money, numbers_only=True)
    quantities = None if counted is None else rows.numbers(counted)
    rows.drop_summaries([numbers], quantities, is_money=True, is_item=items.candidates)
    rows.require_sound([column])
    copies = inventory.copies_of(rows, counted)
    are_apart = copies is not None and any(
        items.candidates(f"{name} (2)")
        for name, count in zip(rows.names, copies, strict=True)
        if count > 1
    )
    if are_apart:
        numbers = inventory.each_copy(rows, column, numbers, copies)
    elif copies is not None and counted is not None and kind == "value":
        source.notice(
            f"each {kind} is that of its whole row, whatever its {quoted(header.names[counted])}"
        )
    amounts, blank, unknown = ItemAmounts(), [], {}
    seen: Counter[Hashable] = Counter()
    for row, figure in enumerate(inventory.figures_of(rows, column, numbers)):
        cell, line = rows.cells[named][row], rows.lines[row]
        if not trim(cell) and not items.has_exactly(cell):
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
    _note_unknown(source, items, unknown, {*amounts, *blank})
    if blank and kind == "weight":
        source.notice(f"a blank weight is 1, like that of an item with no row: {listing(blank, 3)}")
    if not amounts and kind == "value":
        raise source.error("no item has a value; fill some in, or leave out --values")
    amounts.currency = inventory.currency(rows, column)
    amounts.notices = tuple(source.notices)
    return amounts


def _twice(source: Source, kind: str, item: Hashable, earlier: Figure, line: int) -> ReadError:
    return source.error(f"the {kind} of {quoted(item)} is {earlier} further up; keep one row", line)


def _copies(
    items: NameMatcher, item: Hashable, seen: Counter[Hashable], count: int
) -> list[Hashable]:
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
    source: Source, items: NameMatcher, unknown: dict[str, int], listed: set[Hashable]
) -> None:
    """A row for no item is passed over, unless it looks like a slip for an item that has no row."""
    if not unknown:
        return
    from difflib import get_close_matches

    unlisted = {fold(text)[:80]: text for text, item in items.known() if item not in listed}
    if not listed:
        name, line = next(iter(unknown.items()))
        _match(source, items, name, line)
    if max(len(unknown), len(unlisted)) <= _MOST_COMPARED_FOR_TYPOS:
        for name, line in unknown.items():
            key = fold(name)[:80]
            others = [other for other in unlisted if _without_number(other) != _without_number(key)]
            if close := get_close_matches(key, others, 1, 0.75):
                raise source.error(
                    f"there is no item {quoted(name)}; the nearest name is "
                    f"{quoted(unlisted[close[0]])}, which has no row; correct it, or "
                    "remove the row",
                    line,
                )
    source.notice(f"not among the items to divide, and so left out: {listing(unknown, 5)}")


def _without_number(name: str) -> str:
    return re.sub(r"\d+| \w$", "", name)


def read_division(
    source: Readable, preferences: Preferences, *, earlier: bool = False, **options: Any
) -> Division:
    """Each agent's items in an `item,agent` table. An item that goes to nobody is left out.

    An `earlier` division may have items and people that are gone, which are kept as typed.
    """
    opened = open_source(source, checked_options(options))
    items = NameMatcher.of_items(preferences)
    people = NameMatcher(preferences if isinstance(preferences, Mapping) else (), "agent")
    header, *columns = item_columns(opened, items, _AGENT_HEADINGS, holds_numbers=False)
    header.require_sound(columns)
    spellings: dict[str, str] = {}
    owners: dict[Hashable, Hashable] = {}
    division, unowned, gone = Division(), [], []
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
        if people.candidates(name) or (isinstance(preferences, Mapping) and not earlier):
            agent = _match(opened, people, name, line)
        else:
            agent = spellings.setdefault(fold(name), name)
        if item not in owners:
            owners[item] = agent
            division.setdefault(agent, []).append(item)
        elif owners[item] != agent:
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


def _unguarded(names: NameMatcher, cell: str) -> str:
    unguarded = _FORMULA_GUARD.sub("", cell)
    return cell if names.has_exactly(cell) and not names.has_exactly(unguarded) else unguarded


def _match(source: Source, names: NameMatcher, cell: str, line: int) -> Hashable:
    try:
        return names.match(_unguarded(names, cell), source.place(line))
    except InputError as error:
        raise ReadError(str(error), line) from None

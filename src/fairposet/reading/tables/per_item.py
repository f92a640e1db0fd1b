"""Tables that say something about each item: its weight, its value, or who gets it."""

import re
from collections import Counter
from collections.abc import Hashable, Iterable, Sequence
from itertools import compress
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts
from fairposet.common.notices import Notice, listing, option, quoted
from fairposet.question.matching import Matcher, fold, likely_slip, straightened
from fairposet.question.parts import Parts, Preferences
from fairposet.reading.detection import detect_format
from fairposet.reading.errors import ReadError
from fairposet.reading.options import Options, checked_options
from fairposet.reading.source import Readable, Source, open_source
from fairposet.reading.spelling import tidy, trim
from fairposet.reading.tables.headers import as_data, find_header, first_wide, open_tables, row_that
from fairposet.reading.tables.item_rows import ItemRows
from fairposet.reading.tables.profile import Profile
from fairposet.reading.tables.table import Header
from fairposet.reading.tables.totals import is_plain_total
from fairposet.reading.typed.prices import typed_prices
from fairposet.reading.vocabulary import RANK, WORTH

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

    def known(cells: Iterable[str]) -> int:
        return sum(bool(cell and items.candidates(cell)) for cell in cells)

    def headings(row: Header) -> list[str]:
        return [name for each in (_ITEM_HEADINGS, words) for name in [*filter(row.find, each)][:1]]

    if header := row_that(tables, lambda row: headings(row)[1:]):
        header.table.note_hidden_rows()
        return header, header.require(headings(header)[0]), header.require(headings(header)[1])
    fitting = [t for t in tables if t.separator != " " and any(known(row[1]) for row in t.sample)]
    if not (table := first_wide(fitting or tables)).sample:
        raise source.error(f"there are no rows; write the header item,{words[0]} and a row each")
    header = find_header([table])
    if not headings(header) and (known(header.names) or not holds_numbers):
        header = as_data(header)
    profile = Profile(header, 100)
    rest = [c for c in profile.columns if trim(c.heading + "".join(c.cells))] or profile.columns
    # The items come first, unless a header lets a table of numbers have them anywhere.
    is_free = holds_numbers and profile.is_headed
    column = max(rest, key=lambda c: (is_free and known(c.cells), fold(c.heading) not in words))
    rest.remove(column)
    if is_free:
        money = [each for each in rest if each.is_money]
        likely = [c for c in money if c.words & WORTH] or money or [c for c in rest if c.is_measure]
        if likely[1:]:
            problem = f"each of {listing(each.heading for each in likely)} holds numbers"
            raise source.error(f"{problem}; call the one to read Value", header.line)
        rest = [c for c in likely or rest if not (words[0] == "value" and c.words & RANK)]
    if len(rest) != 1:
        widest = max(table.sample, key=lambda row: len(row[1]))
        line, cells = (header.line, header.names) if profile.is_headed else widest
        problem = f"there are no item and {words[0]} columns among {listing(filter(None, cells))}"
        raise source.error(f"{problem}; write the header item,{words[0]}", line)
    table.note_hidden_rows()
    return header, column.at, rest[0].at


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
    if next(header.body(), None) is None and kind == "weight":
        return Amounts()
    profile = Profile(header, 100)
    counts = q if (q := profile.quantity) and q.at not in (named, column) else None
    roles = Options(name=header.letter(named), quantity=profile.labels(counts) if counts else None)
    rows = ItemRows(header, [named, column], roles)
    is_money = kind == "value" or bool(profile.columns[column].currency)
    numbers = rows.numbers(column, is_money=is_money)
    rows.drop_summaries([numbers], items.candidates)
    rows.require_sound([column])
    copies = rows.counts(counts.at if counts else None) or []
    repeated = compress(rows.names, (count > 1 for count in copies))
    if are_apart := any(items.candidates(f"{name} (2)") for name in repeated):
        numbers = rows.each_copy(column, numbers)
    elif counts and kind == "value":
        source.notice(f"each value is that of its whole row, whatever its {quoted(counts.heading)}")
    amounts, blank, unknown = Amounts(), [], {}
    seen: Counter[Hashable] = Counter()
    for row, figure in enumerate(rows.figures(column, numbers, signed=kind == "value")):
        cell, line = rows.cells[named][row], rows.lines[row]
        is_known = items.candidates(_unguarded(items, cell))
        if trim(cell) and not is_known and (kind == "value" or figure is None):
            unknown[trim(cell)] = line
        elif is_known or figure is not None:
            item = _match(source, items, cell, line)
            for copy in _copies(items, item, seen, copies[row] if are_apart else 1):
                if figure is None:
                    blank.append(copy)
                elif amounts.setdefault(copy, figure) != figure:
                    problem = f"the {kind} of {quoted(copy)} is {amounts[copy]} further up"
                    raise source.error(f"{problem}; keep one row", line)
    if unknown:
        _note_unknown(source, items, unknown, {*amounts, *blank})
    if blank and kind == "weight":
        source.notice(f"a blank weight is 1, like that of an item with no row: {listing(blank, 3)}")
    if not amounts and kind == "value":
        raise source.error(f"no item has a value; fill some in, or leave out {option('values')}")
    amounts.currency, amounts.left_out = rows.currency(column), tuple(unknown)
    return amounts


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
        problem = f"there is no item {quoted(slip[0])}; the nearest name is {quoted(slip[1])}"
        advice = "correct it, or remove the row"
        raise source.error(f"{problem}, which has no row; {advice}", unknown[slip[0]])
    problem = f"not among the items to divide, and so left out: {listing(unknown, 5)}"
    flags = f"{option('items')} in place of {option('values')}"
    advice = f"to divide all that the file lists, give it as {flags}"
    source.notice(f"{problem}; {advice}", "left out", unknown)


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
        if earlier and not is_known and trim(typed):
            gone.append((typed, line))
            item: Hashable = tidy(_unguarded(items, typed))
        else:
            item = _match(opened, items, typed, line)
        name = tidy(_FORMULA_GUARD.sub("", cell))
        if not name or (fold(cell).strip("()") in _NOBODY and not people.candidates(name)):
            unowned += [name] * (any(map(str.isalpha, name)) and name not in unowned)
            continue
        if people.candidates(name) or (is_own and not earlier):
            agent = _match(opened, people, name, line)
        else:
            agent = spellings.setdefault(fold(straightened(name)), name)
        if item not in owners or (has_places and item not in division.get(agent, ())):
            owners[item] = agent
            division.setdefault(agent, []).append(item)
        elif owners[item] != agent and not has_places:
            problem = f"{quoted(item)} goes to {quoted(owners[item])} further up"
            raise opened.error(f"{problem}; keep one row", line)
    if gone and not any(items.candidates(str(item)) for item in owners):
        _match(opened, items, *gone[0])
    if unowned:
        opened.notice(f"{listing(unowned)} is read as unallocated, and not as a person")
    division.notices = tuple(opened.notices)
    return division


def _unguarded(names: Matcher, cell: str) -> str:
    unguarded = _FORMULA_GUARD.sub("", cell)
    return cell if names.find(cell) >= 0 > names.find(unguarded) else unguarded


def _match(source: Source, names: Matcher, cell: str, line: int) -> Hashable:
    if not trim(cell) and names.find(cell) < 0:
        raise source.error("the item is blank; fill it in, or remove the row", line)
    try:
        return names.match(_unguarded(names, cell), source.place(line))
    except InputError as error:
        raise ReadError(error.notice, line) from None

"""Ranks or scores beside the items: in one column, in a column for each person, or one to a row."""

from decimal import Decimal
from functools import partial
from itertools import chain

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.rankings import places, surveys
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.rankings.sheet import Sheet, heading_key, names_a_person, ordinal_in
from fairposet.reading.spelling import tidy
from fairposet.reading.tables import headings, inventory
from fairposet.reading.tables.item_rows import ItemRows
from fairposet.reading.tables.table import Header
from fairposet.reading.tables.totals import is_plain_total

_MAY_RANK = frozenset({"#", "no", "order", "priority", "preference", "choice", "pick"})
_DERIVED = frozenset({"total", "sum", "average", "avg", "mean", "median", "combined"})
_MARK_WORDS = headings.RANK | headings.SCORE


def marks_in_rows(sheet: Sheet, poll: Poll, is_sure: bool) -> bool:
    """`Person, Item, Rank`."""
    marked = sheet.called(_MARK_WORDS | _MAY_RANK - {"#", "no"}, surveys.marked_columns(sheet))
    people = [c for c in sheet.person_columns if len(set(sheet.filled(c))) < len(sheet.filled(c))]
    texts = [column for column in sheet.answers if column not in (*marked, *people[:1])]
    items = sheet.called(headings.ITEM, texts) or texts
    if len(marked) != 1 or not people or not items:
        return False
    source, (person, item, mark) = sheet.source, (people[0], items[0], marked[0])
    names = [fold(cell) for cell in sheet.columns[item]]
    is_plain = heading_key(sheet.names[person]) != "team" and sheet.called(headings.RANK, marked)
    if len(set(names)) == len(names) or not (is_sure or is_plain or len(sheet.answers) == 3):
        return False
    sheet.header.announce()
    sheet.require_no_extra_cells()
    sheet.header.require_sound([person, item, mark])

    def locate(row: int) -> tuple[int, str]:
        return sheet.lines[
            row
        ], f"the {quoted(sheet.names[mark])} of {quoted(sheet.columns[item][row])}"

    marks, says_low = places.marks_in(sheet.header.table, [raw[mark] for raw in sheet.raw], locate)
    rows: dict[str, list[int]] = {}
    for row, line in enumerate(sheet.lines):
        if not sheet.columns[person][row] or not sheet.columns[item][row]:
            raise source.error("the person or the item is blank; fill it in", line)
        rows.setdefault(fold(sheet.columns[person][row]), []).append(row)
    given = [[marks[row] for row in own] for own in rows.values()]
    is_low = (says_low and not source.options.best) or places.low_is_best(
        source, given, sheet.names[mark], option("best", "high")
    )
    for own in rows.values():
        entries = [(poll.item(sheet.columns[item][r]), marks[r], sheet.lines[r]) for r in own]
        places.fill(poll.start(source, tidy(sheet.columns[person][own[0]])), entries, is_low)
    return True


def grid(sheet: Sheet, poll: Poll, is_sure: bool) -> bool:
    """Numbers between names of items on one side and names of people on the other."""
    header, options = sheet.header, sheet.source.options
    marked = surveys.marked_columns(sheet)
    if not any(map(sheet.filled, marked)):
        return False
    if options.rankers != "columns" and len(marked) > 1:
        is_asked = sheet.is_survey and (surveys.questions(sheet, marked) or sheet.person_columns)
        is_bracketed = any("[" in sheet.names[column] for column in marked) and sheet.person_columns
        if options.rankers or ((is_asked or is_bracketed) and (is_sure or _is_poll(sheet, marked))):
            surveys.grid_of_people(sheet, poll, marked)
            return True
    labelled = [c for c in sheet.answers if heading_key(sheet.names[c]) in headings.ITEM]
    texts = [column for column in sheet.answers if column not in marked]
    label = header.require(options.name) if options.name else next(iter(labelled or texts), None)
    if label is None:
        rows, columns = _as_ranks(sheet, marked)
        is_keyed = sheet.person_columns or heading_key(sheet.names[0]) == "id"
        if (
            len(marked) < 2
            or not rows
            or (columns and not is_keyed)
            or any(map(headings.is_number, sheet.names))
        ):
            return False
        surveys.grid_of_people(sheet, poll, marked)
        return True
    if label not in (*labelled, *sheet.person_columns) and _share_items(sheet, [label, *marked]):
        return False
    money = set(headings.money_columns(header))
    aside = {label, headings.quantity_column(header), *money}
    aside.update(header.find(options.values or "") + header.find(options.quantity or ""))
    marked = [column for column in marked if column not in aside and column < len(header.names)]
    if len(sheet.filled(label)) > len(set(map(fold, sheet.filled(label)))) * 2 or _share_items(
        sheet, texts
    ):
        return False
    if len(marked) > 1:
        marked = [c for c in marked if heading_key(sheet.names[c]) not in ("", "#", "no", "lot")]
        derived = sheet.called(_DERIVED, marked)
        marked = [column for column in marked if column not in derived] or marked
    called = [c for c in marked if heading_key(sheet.names[c]) in headings.RANK | {"priority rank"}]
    if len(called) == 1 and not _as_ranks(sheet, [c for c in marked if c not in called])[1]:
        marked = called
    elif len(marked) > 1 + len(called):
        marked = [column for column in marked if column not in called]
    if len(marked) == 1:
        is_clear = (
            sheet.called(headings.RANK, marked) and (not money or called) and sheet.names[label]
        )
        if not (is_sure or is_clear):
            return False
    elif not marked or (in_rows := _has_people_in_rows(sheet, label, marked, is_sure)) is None:
        return False
    elif in_rows:
        surveys.grid_of_people(sheet, poll, marked)
        return True
    columns_of_people(header, poll, label, dict.fromkeys(marked))
    return True


def _is_poll(sheet: Sheet, marked: list[int]) -> bool:
    """Whether a sheet with dates in it is a survey, and not a log with measurements."""
    return bool(surveys.questions(sheet, marked)) or _as_ranks(sheet, marked)[0]


def _share_items(sheet: Sheet, texts: list[int]) -> bool:
    """Whether the columns of text are lists of the same items, beside a column of places."""
    lists = [set(map(fold, sheet.filled(column))) for column in texts]
    return len(lists) > 1 and any(lists[0] & other for other in lists[1:])


def _as_ranks(sheet: Sheet, columns: list[int]) -> tuple[bool, bool]:
    """Whether the rows are rankings, and whether the columns are."""
    texts = [c for c in sheet.answers if c not in columns][:2]
    rows = [
        r
        for r in range(len(sheet.lines))
        if not any(is_plain_total(sheet.columns[c][r]) for c in texts)
    ]
    cells = [[sheet.columns[column][row] for row in rows] for column in columns]
    places_in = {cell: ordinal_in(cell) for cell in set(chain(*cells))}
    marks = {cell: None if place is None else Decimal(place) for cell, place in places_in.items()}
    if any(place is None and headings.is_number(cell) for cell, place in places_in.items()):
        return False, False
    by_column = [[marks[cell] for cell in column] for column in cells]
    return places.are_rankings(list(zip(*by_column, strict=True))), places.are_rankings(by_column)


def _has_people_in_rows(sheet: Sheet, label: int, marked: list[int], is_sure: bool) -> bool | None:
    """None if the sheet is not clearly a grid of rankings."""
    source, corner = sheet.source, sheet.names[label]
    in_rows, in_columns = _as_ranks(sheet, marked)
    if not is_sure:
        in_rows, in_columns = in_rows and len(marked) > 2, in_columns and len(sheet.lines) > 2
        in_rows = in_rows and not headings.words_of(corner) & headings.ITEM
        if not (in_rows or in_columns):
            return None
    if source.options.rankers or source.options.name or headings.words_of(corner) & headings.ITEM:
        return False
    is_person = names_a_person(corner)
    if is_person and heading_key(corner) not in ("name", "team") and (in_rows or not in_columns):
        return True
    if in_rows != in_columns:
        return in_rows
    # People's names have capitals, and a division has more items than people.
    down, across = (
        all(name[:1].isupper() for name in names)
        for names in (sheet.filled(label), [sheet.names[c] for c in marked])
    )
    by_rows = down if down != across else len(sheet.lines) < len(marked) * (1 + is_person)
    people = sheet.filled(label) if by_rows else [sheet.names[column] for column in marked]
    source.notice(
        f"{listing(people, 4)} are read as the people; if they are the items, give "
        f"{option('rankers', 'columns' if by_rows else 'rows')}"
    )
    return by_rows


def columns_of_people(
    header: Header, poll: Poll, label: int | None, more: dict[int, bool | None]
) -> None:
    """A row for each item. `more` has each person's column, and whether more is better if known."""
    source = header.table.source
    money = inventory.values_column(header, (), more)
    quantity = inventory.quantity_column(header, more)
    extras = [column for column in (money, quantity) if column is not None]
    header.announce()
    rows = ItemRows(header, label, dict.fromkeys([*more, *extras]))
    is_needed = source.options.values is not None
    amounts = inventory.money_in(rows, money, is_needed=is_needed)
    marks, says_low = {}, True
    for column in more:
        locate = partial(rows.locate, column)
        marks[column], is_ordinal = places.marks_in(header.table, rows.cells[column], locate)
        says_low &= is_ordinal or not any(marks[column])
    before = list(rows.lines)
    rows.drop_summaries(
        ([] if amounts is None else [amounts]) + list(marks.values()), is_money=amounts is not None
    )
    for column, given in marks.items():
        marks[column] = [
            m for m, line in zip(given, before, strict=True) if line not in rows.left_out
        ]
    rows.require_sound(more)
    names = [header.names[column] for column in more]
    is_low = None
    if None in more.values():
        advice = option("maximize", ",".join(names)) if all(names) else option("best", "high")
        words = " ".join([*names, "" if label is None else header.names[label]])
        is_low = (says_low and not source.options.best) or places.low_is_best(
            source, list(marks.values()), words, advice
        )
    copies = inventory.copies_of(rows, quantity)
    items, origins = inventory.item_names(rows, range(len(rows.lines)), copies)
    numbers = [poll.item(item) for item in items]
    for column, heading in zip(more, names, strict=True):
        if not any(mark is not None for mark in marks[column]):
            places.note_silent(source, heading)
            continue
        entries = [
            (n, marks[column][r], rows.lines[r]) for n, r in zip(numbers, origins, strict=True)
        ]
        ranking = poll.start(source, _person_in(heading) if len(more) > 1 else None)
        places.fill(ranking, entries, bool(is_low) if more[column] is None else not more[column])
    if money is not None and amounts is not None:
        amounts = inventory.each_copy(rows, money, amounts, copies)
        inventory.record_values(rows, money, amounts, items, origins, is_needed=is_needed)


def _person_in(heading: str) -> str | None:
    """`Ann` from `Ann's rank` or `Score (Ann)`."""
    words = [w for w in tidy(heading).split(" ") if heading_key(w).strip("()") not in _MARK_WORDS]
    if len(words) == len(tidy(heading).split(" ")):
        return tidy(heading) or None
    return " ".join(words).strip("()-–: ").removesuffix("'s").removesuffix("’s") or tidy(heading)

"""What a table says of its items beside their order: what each is worth, and how many there are."""

from collections.abc import Collection, Sequence
from decimal import Decimal

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts, Figure, as_figure
from fairposet.common.notices import Notice, listing, option, quoted
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.errors import ReadError
from fairposet.reading.options import NO_VALUES
from fairposet.reading.spelling import made_distinct, trim
from fairposet.reading.tables import headings
from fairposet.reading.tables.item_rows import ItemRows, Numbers
from fairposet.reading.tables.quantities import currency_of
from fairposet.reading.tables.table import Header, StoredNumber

_CENT = Decimal("0.01")


def values_column(header: Header, more: Collection[int], less: Collection[int]) -> int | None:
    """The column that `--values` names, or else the one that plainly holds what items are worth."""
    source = header.table.source
    stated = source.options.values
    if stated is not None and (stated != NO_VALUES or header.find(stated)):
        return header.require(stated)
    if stated is not None or source.is_literal:
        return None
    worth = {c for c, name in enumerate(header.names) if headings.words_of(name) & headings.WORTH}
    money = [
        column
        for column in headings.money_columns(header)
        if column not in less
        and (
            headings.has_currency(header, column)
            or (
                (column in worth or column in more)
                and not headings.looks_like_ranks(headings.first_cells(header, column))
            )
        )
    ]
    for likely in (money, [c for c in money if c in more], [c for c in money if c in worth]):
        if len(likely) == 1:
            return likely[0]
    if money:
        names = [header.names[column] for column in money]
        source.notice(f"no values are read; choose among {listing(names)} with {option('values')}")
    return None


def quantity_column(header: Header, taken: Collection[int]) -> int | None:
    source = header.table.source
    if source.options.quantity is not None:
        return header.require(source.options.quantity)
    likely = None if source.is_literal else headings.quantity_column(header)
    if likely is not None and likely not in taken:
        name = header.names[likely]
        source.notice(
            f"each row is one item, whatever its {quoted(name)}; {option('quantity', name)} makes "
            "that many copies"
        )
    return None


def name_column(header: Header, taken: Collection[int], *, keeps_numbers: bool) -> int | None:
    """The column of names. With `keeps_numbers`, a column such as `Room` is only offered."""
    source = header.table.source
    column = headings.name_column(header, taken)
    if source.is_literal or source.options.name is not None:
        return column
    is_poor = column is None or _repeats_mostly(header, column)
    telling = headings.telling_column(header, taken) if is_poor else None
    if telling is None:
        return column
    name = header.names[telling]
    if keeps_numbers:
        now = "their number" if column is None else quoted(header.names[column])
        source.notice(
            f"the rows are named by {now}, though {quoted(name)} tells them apart; "
            f"{option('name', name)} names them by that"
        )
        return column
    source.notice(f"the rows are named by {quoted(name)}; {option('name')} chooses another column")
    return telling


def _repeats_mostly(header: Header, column: int) -> bool:
    cells = headings.first_cells(header, column)
    return 2 * len(set(cells)) <= len(cells)


def copies_of(rows: ItemRows, column: int | None) -> list[int] | None:
    """How many items each row stands for. A blank means one."""
    if column is None:
        return None
    counts = []
    for row, number in enumerate(rows.numbers(column)):
        if number is not None and not (0 <= number <= MAX_ITEMS and number == int(number)):
            line, cell = rows.locate(column, row)
            problem = f"is not a whole number from 0 to {MAX_ITEMS:,}; correct it"
            raise rows.source.error(f"{cell}, {quoted(rows.cells[column][row])}, {problem}", line)
        counts.append(1 if number is None else int(number))
    rows.source.require_within(sum(counts), MAX_ITEMS, "items")
    if none := [rows.name(row) for row, count in enumerate(counts) if not count]:
        rows.source.notice(f"left out for a quantity of 0: {listing(none, 5)}")
    return counts


def each_copy(rows: ItemRows, column: int, numbers: Numbers, copies: list[int] | None) -> Numbers:
    """What one copy is worth: the row's number, unless the heading calls that a total."""
    heading = rows.header.names[column]
    if copies is None or max(copies) < 2:
        return numbers
    if not headings.words_of(heading) & {"total", "gesamt", "gesamtwert", "extended"}:
        rows.source.notice(
            f"{quoted(heading)} is read as that of each copy; put Total in the heading if it is "
            "that of all together"
        )
        return numbers
    rows.source.notice(f"{quoted(heading)} is shared evenly among a row's copies, to the cent")
    return [
        (number / count).quantize(_CENT)
        if number and count > 1 and abs(number) < 10**20
        else number
        for number, count in zip(numbers, copies, strict=True)
    ]


def figures_of(rows: ItemRows, column: int, numbers: Numbers) -> list[Figure | None]:
    known: dict[Decimal | None, Figure | None] = {None: None}
    for row, number in enumerate(numbers):
        if number not in known:
            line, what = rows.locate(column, row)
            try:
                known[number] = as_figure(number, what)
            except InputError as error:
                raise rows.source.error(error.notice.message, line) from None
    return [known[number] for number in numbers]


def currency(rows: ItemRows, column: int) -> str:
    typed = (trim(cell) for cell in rows.cells[column][:1000] if not isinstance(cell, StoredNumber))
    return next(filter(None, map(currency_of, typed)), "") or headings.stated_currency(
        rows.header, column
    )


def money_in(rows: ItemRows, column: int | None, *, is_needed: bool) -> Numbers | None:
    """A column's amounts. One that nobody asked for must not stop the reading."""
    if column is None:
        return None
    try:
        return rows.numbers(column, is_money=True)
    except ReadError as error:
        if is_needed:
            raise
        note_no_values(rows, error)
        return None


def note_no_values(rows: ItemRows, error: ReadError) -> None:
    rows.source.notices.append(Notice(f"{error.notice.message}; until then no values are read"))


def item_names(
    rows: ItemRows, kept: Sequence[int], copies: list[int] | None
) -> tuple[list[str], list[int]]:
    """Each item's name and row. A copy, like any repeated name, gets a suffix."""
    source, exact = rows.source, rows.source.options.exact_names
    names = [name or str(row) for row, name in enumerate(rows.names, 1)]
    if copies is None or len(set(names)) < len(names):
        distinct = made_distinct(source, names, exact=exact)
        if copies is None:
            return [distinct[row] for row in kept], list(kept)
    origins = [row for row in kept for _ in range(copies[row])]
    if not origins:
        raise source.no_items()
    return made_distinct(None, [names[row] for row in origins], exact=exact), origins


def record_values(
    rows: ItemRows,
    column: int,
    numbers: Numbers,
    names: list[str],
    origins: list[int],
    *,
    is_needed: bool,
) -> None:
    try:
        rows.require_sound([column])
        figures = figures_of(rows, column, numbers)
    except ReadError as error:
        if is_needed:
            raise ReadError(
                f"{error.notice.message}, or give {option('values', 'none')}", error.line
            ) from None
        note_no_values(rows, error)
        return
    pairs = zip(names, map(figures.__getitem__, origins), strict=True)
    values = Amounts({name: figure for name, figure in pairs if figure is not None})
    values.currency = currency(rows, column)
    rows.source.found.values = values or None

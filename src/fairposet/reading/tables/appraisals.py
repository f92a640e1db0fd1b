"""A table of items with one number each and no flag: an inventory, or else a question."""

from collections.abc import Iterator

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.reading.options import NO_VALUES
from fairposet.reading.source import Source
from fairposet.reading.tables import headings
from fairposet.reading.tables.criteria import criteria_header, order_rows
from fairposet.reading.tables.inventory import values_column
from fairposet.reading.tables.table import Header, Table, find_header, first_wide, likely_header
from fairposet.reading.tables.values import NO_VALUE


def read_one_number(source: Source, tables: list[Table]) -> PreferenceGraph | None:
    """The rows in the order of their column of money, or None for another kind of table."""
    options = source.options
    if options.values not in (None, NO_VALUES):
        named = criteria_header(source, tables)
        return _inventory(named, named.require(options.values or ""))
    for each in _headers(tables):
        if money := _money(each):
            return _inventory(each, money[0])
    header = next(_headers([first_wide(tables)]), None)
    column = header and _only_numbers(header)
    if header is None or column is None or (options.name and not options.best):
        return None if header is None else _unordered(source, tables, header)
    if options.best:
        return order_rows(header, {column: options.best == "high"}, None, is_inventory=False)
    if options.header is not None:
        return None
    raise source.error(_values_or_ranks(header.names[column]), header.line or None)


def read_inventory(source: Source, tables: list[Table]) -> PreferenceGraph | None:
    """The rows as items in no order, with their values. None if nothing marks it as a table."""
    header: Header | None
    if source.options.values not in (None, NO_VALUES) or source.options.quantity:
        header = criteria_header(source, tables)
    else:
        headers = list(_headers(tables))
        header = next((one for one in headers if _says_item(one) or _money(one)), None) or next(
            iter(headers), None
        )
        is_marked = header is not None and (
            _says_item(header) or _money(header) or _only_numbers(header) is not None
        )
        if header is None or not (
            is_marked or source.is_workbook or source.extension in (".csv", ".tsv")
        ):
            return None
    money = [] if source.options.values else _money(header)
    column = money[0] if money else values_column(header, (), ())
    return order_rows(header, {}, column, is_inventory=True)


def _unordered(source: Source, tables: list[Table], likely: Header) -> PreferenceGraph | None:
    """Just a list of items: in the column that --name gives, or in a lone one headed Item."""
    wanted = source.options.name
    if wanted:
        header = find_header(tables, lambda row: row.find(wanted))
    else:
        is_lone = all(sum(map(bool, cells)) == 1 for _, cells in likely.table.sample)
        header = likely if is_lone and len(likely.names) == 1 and _says_item(likely) else None
    if header is None:
        return None
    source.notice(
        "no column gives an order, so each item stands alone; name criteria with "
        f"{option('maximize')} or {option('minimize')}"
    )
    return order_rows(header, {}, values_column(header, (), ()), is_inventory=False)


def _inventory(header: Header, column: int) -> PreferenceGraph:
    source, heading = header.table.source, header.names[column]
    if not headings.words_of(heading) & headings.WORTH and source.options.values is None:
        other = option("minimize", heading) if heading else f"a header row and {option('minimize')}"
        source.notice(f"a larger amount is read as better; give {other} if less is better")
    money = {column, *headings.money_columns(header)}
    others = [
        header.names[c]
        for c in range(len(header.names))
        if c not in money and headings.holds_measures(header, c)
    ]
    if others and source.options.values is None:
        source.notice(
            f"{listing(others, 5)} does not count for the order; name criteria with "
            f"{option('maximize')} or {option('minimize')}"
        )
    values = None if source.options.values == NO_VALUES and heading != NO_VALUES else column
    return order_rows(header, {column: source.options.best != "low"}, values, is_inventory=True)


def _headers(tables: list[Table]) -> Iterator[Header]:
    """Where the rows of each table start. The first row is an item if it has a number too."""
    separators = {table.separator for table in tables} - {None}
    for table in [first_wide(tables)] if separators else tables:
        if not table.sample:
            continue
        header = likely_header(table)
        has_number = any(map(headings.is_number, header.names))
        stated = table.source.options.header
        if stated is False or (stated is None and has_number and not _says_item(header)):
            above = [line for line, cells in table.sample if line < header.line and len(cells) > 1]
            is_adjacent = above and above[-1] == header.line - 1
            start = above[0] if is_adjacent else header.line
            header = Header(table, start - 1, [""] * len(header.names))
        elif stated is None:
            # Lines such as `Appraised by: | J. Smith` above the header are as full as it is.
            below = [Header(table, *row) for row in table.sample if row[0] > header.line]
            rows = below[: 1 if _says_item(header) and _says_money(header) else 10]
            header = next((row for row in rows if _says_item(row) and _says_money(row)), header)
        yield header


def _says_item(header: Header) -> bool:
    return any(fold(name) in headings.ITEM | {"name"} for name in header.names)


def _says_money(header: Header) -> bool:
    return any(headings.words_of(name) & (headings.WORTH | headings.PRICE) for name in header.names)


def _money(header: Header) -> list[int]:
    """The column of money, if the table is plainly an inventory."""
    source = header.table.source
    money = headings.money_columns(header)
    texts = [
        c for c in range(len(header.names)) if c not in money and headings.first_cells(header, c)
    ]
    if not money or not texts:
        return []
    worth = [c for c in money if headings.words_of(header.names[c]) & headings.WORTH]
    if not worth and any(headings.holds_measures(header, column) for column in texts):
        return []
    money = worth or money
    each = [c for c in money if "total" not in headings.words_of(header.names[c])]
    if len(money) > 1 and len(each) == 1 and headings.quantity_column(header) is not None:
        money = each if source.options.quantity else [c for c in money if c not in each]
    if len(money) > 1:
        names = [header.names[column] for column in money]
        if not all(names):
            return []
        raise source.error(
            f"each of {listing(names)} holds money; choose what the items are worth, as in "
            f"{option('values', names[0])}, or name criteria with {option('maximize')} or "
            f"{option('minimize')}",
            header.line,
        )
    is_sure = headings.has_currency(header, money[0]) or source.options.best
    if not is_sure and headings.looks_like_ranks(headings.first_cells(header, money[0])):
        raise source.error(_values_or_ranks(header.names[money[0]]), header.line)
    return money


def _only_numbers(header: Header) -> int | None:
    """The column of numbers beside one of names, where that is all the table has."""
    rows = [cells for line, cells in header.table.sample if line > header.line]
    columns = sorted({column for cells in rows for column, cell in enumerate(cells) if cell})
    if len(columns) != 2 or len(rows) < 2 or columns[1] >= len(header.names):
        return None
    cells = [
        [row[c] for row in rows if c < len(row) and row[c].lower() not in NO_VALUE] for c in columns
    ]
    numeric = [sum(map(headings.is_number, each)) for each in cells]
    for numbers, names in ((0, 1), (1, 0)):
        is_all = numeric[numbers] == len(cells[numbers]) > 1
        are_names = 4 * numeric[names] < len(cells[names]) and set(cells[0]).isdisjoint(cells[1])
        if (
            is_all
            and are_names
            and (any(header.names) or len(set(cells[names])) == len(cells[names]))
        ):
            return columns[numbers]
    return None


def _values_or_ranks(heading: str) -> str:
    if not heading:
        return (
            f"the numbers beside the names may be values or ranks; give {option('best', 'high')} "
            f"if more is better, {option('best', 'low')} if 1 is the best, or "
            f"{option('header', False)} if they are items in pairs"
        )
    return (
        f"{quoted(heading)} may hold values or ranks; give {option('maximize', heading)} if more "
        f"is better, {option('minimize', heading)} if 1 is the best, or "
        f"{option('values', heading)} if it is what the items are worth"
    )

"""A table with an item in each row. One beats another if no worse anywhere and better somewhere."""

from collections.abc import Sequence
from functools import partial
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from fairposet.common.notices import listing, option, quoted
from fairposet.native.arrays import Ints
from fairposet.question.orders.editing import with_lone_items
from fairposet.question.orders.graph import PreferenceGraph, graph_from_ranks
from fairposet.reading.comparisons import direct_comparisons, ranked_graph
from fairposet.reading.options import NO_VALUES
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables import inventory
from fairposet.reading.tables.item_rows import ItemRows, Numbers
from fairposet.reading.tables.table import Header, Table, find_header, first_wide, likely_header
from fairposet.reading.tables.values import graded_values

# For each column, whether more is better.
Criteria = dict[int, bool]


def read_criteria(source: Source, tables: list[Table]) -> PreferenceGraph:
    header = criteria_header(source, tables)
    criteria = stated_criteria(source, header)
    criteria = criteria or {header.require(name): True for name in source.options.grades or ()}
    more = [column for column in criteria if criteria[column]]
    money = inventory.values_column(header, more, criteria.keys() - more)
    return order_rows(header, criteria, money, is_inventory=False)


def order_rows(
    header: Header, criteria: Criteria, money: int | None, *, is_inventory: bool
) -> PreferenceGraph:
    """The rows in the order of the criteria. The column `money` gives their values."""
    source, options = header.table.source, header.table.source.options
    grades = _grades(header, criteria)
    quantity = inventory.quantity_column(header, criteria)
    extras = [column for column in (money, quantity) if column is not None]
    # Rules and results of version 1 call such rows by number, so what it could read keeps that.
    keeps_numbers = not (is_inventory or grades or options.quantity or options.values)
    taken = set(criteria) if keeps_numbers else {*criteria, *extras}
    named = inventory.name_column(header, taken, keeps_numbers=keeps_numbers)
    header.announce()
    header = _below_units(source, header, criteria, named)
    source.detected["name"] = None if named is None else header.names[named]
    rows = ItemRows(header, named, dict.fromkeys([*criteria, *extras]))

    def numbers(column: int) -> Numbers:
        if column in grades:
            return graded_values(
                source, rows.cells[column], partial(rows.locate, column), grades[column]
            )
        return rows.numbers(
            column, is_money=is_inventory and column in criteria and criteria[column]
        )

    is_appraisal = is_inventory or (money is not None and criteria == {money: True})
    is_needed = is_inventory or options.values is not None
    plain = [numbers(column) for column in criteria if column not in grades]
    amounts = inventory.money_in(rows, money, is_needed=is_needed)
    rows.drop_summaries(
        ([] if amounts is None else [amounts]) + plain,
        None if quantity is None else rows.numbers(quantity),
        is_money=amounts is not None,
    )
    rows.require_sound(
        [*(criteria if options.missing == "error" else ()), *extras[money is not None :]]
    )
    copies = inventory.copies_of(rows, quantity)
    ordered = {column: numbers(column) for column in criteria}
    if money is not None and amounts is not None:
        shared = inventory.each_copy(rows, money, amounts, copies)
        if shared is not amounts and money in ordered:
            ordered[money] = shared
        amounts = shared
    columns = [_ranks(ordered[column], more) for column, more in criteria.items()]
    ranks = np.column_stack(columns or [np.ones(len(rows.lines), np.int32)])
    blanks = np.argwhere(ranks == 0)
    stand_alone = is_appraisal and options.missing == "error"
    kept = range(len(ranks)) if stand_alone else _kept_rows(rows, list(criteria), blanks)
    names, origins = inventory.item_names(rows, kept, copies)
    if money is not None and amounts is not None:
        inventory.record_values(rows, money, amounts, names, origins, is_needed=is_needed)
    source.found.links_by_name = False
    source.found.description = _described(header, criteria, money, is_appraisal)
    ranks = ranks[origins]
    if not (stand_alone and len(blanks)):
        return ranked_graph(source, names, ranks)
    lone = ranks[:, 0] == 0
    source.notice(
        "a blank means not appraised, and compared with nothing: "
        f"{listing((names[item] for item in np.flatnonzero(lone)), 3)}; "
        f"{option('missing', 'worst')} ranks such items last, and {option('missing', 'drop')} "
        "leaves them out"
    )
    source.found.comparisons = direct_comparisons(ranks[~lone])
    return graph_from_ranks(names, with_lone_items(ranks, lone))


def _described(header: Header, criteria: Criteria, money: int | None, is_appraisal: bool) -> str:
    names = [header.names[column] for column in criteria]
    if not criteria:
        return "a list of items"
    if is_appraisal:
        return f"an inventory ordered by {quoted(names[0])}" if names[0] else "an inventory"
    sides = (("more", True), ("less", False))
    wanted = (
        (word, [n for n, c in zip(names, criteria, strict=True) if criteria[c] == way])
        for word, way in sides
    )
    text = " and ".join(f"{word} {listing(columns, 5)}" for word, columns in wanted if columns)
    text = f"a table in which {text} is better"
    if money is not None and header.table.source.found.values:
        text += f", with values from {quoted(header.names[money])}"
    return text


def criteria_header(source: Source, tables: list[Table]) -> Header:
    """The row that names every criterion, or else the best one to report a missing column in."""
    options = source.options
    chosen = (options.values, options.quantity, *(options.grades or ()))
    wanted = (*options.maximize, *options.minimize) or [c for c in chosen if c and c != NO_VALUES]

    def names_all(row: Header) -> bool:
        return all(map(row.find, _rejoined(row, wanted)))

    return (
        # A title such as "Price" may name a criterion too.
        find_header(
            tables, lambda row: names_all(row) and row.line >= likely_header(row.table).line
        )
        or find_header(tables, names_all)
        or find_header(tables, lambda row: any(map(row.find, wanted)))
        or likely_header(first_wide(tables))
    )


def _rejoined(header: Header, wanted: Sequence[str]) -> list[str]:
    """A list such as `Price, net,RAM` was cut at every comma, also within a column's name."""
    names: list[str] = []
    for piece in wanted:
        if names and header.find(f"{names[-1]},{piece}") and not header.find(piece):
            names[-1] += f",{piece}"
        else:
            names.append(piece)
    return names


def stated_criteria(source: Source, header: Header) -> Criteria:
    more, less = (
        dict.fromkeys(map(header.require, _rejoined(header, wanted)))
        for wanted in (source.options.maximize, source.options.minimize)
    )
    source.found.columns_used.update(source.options.maximize, source.options.minimize)
    if both := [header.names[column] for column in more if column in less]:
        raise source.error(
            f"{listing(both)} is in both {option('maximize')} and {option('minimize')}; choose one"
        )
    return {column: column in more for column in (*more, *less)}


def _grades(header: Header, criteria: Criteria) -> dict[int, list[str]]:
    """The order of the words in each criterion, from --grades or from a frame's categories."""
    source = header.table.source
    stated = {header.require(name): words for name, words in (source.options.grades or {}).items()}
    if unused := [header.names[column] for column in stated if column not in criteria]:
        source.notice(
            f"the grades of {listing(unused)} are not used; add it to {option('maximize')}"
        )
    known = {column: header.table.categories(column) for column in criteria} | stated
    return {column: known[column] for column in criteria if known[column]}


def _below_units(source: Source, header: Header, criteria: Criteria, named: int | None) -> Header:
    """Pass over a row such as `,kg,$` between the header and the numbers."""
    rows = list(islice(header.body(), 2))
    if named is None or len(rows) < 2 or trim(rows[0][1][named]):
        return header
    units, numbers = ("".join(cells[column] for column in criteria) for _, cells in rows)
    if not trim(units) or any(map(str.isdecimal, units)) or not any(map(str.isdecimal, numbers)):
        return header
    source.notice(f"{source.unit} {rows[0][0]} has no name and no numbers, so it is read as units")
    return header._replace(line=rows[0][0])


def _ranks(values: Numbers, more_is_better: bool) -> Ints:
    """Ranks from 1 for the worst value; a blank gets 0."""
    worst_first = sorted({v for v in values if v is not None}, reverse=not more_is_better)
    rank = {None: 0} | {value: rank for rank, value in enumerate(worst_first, 1)}
    return np.fromiter(map(rank.__getitem__, values), np.int32, len(values))


def _kept_rows(rows: ItemRows, columns: list[int], blanks: NDArray[np.intp]) -> Sequence[int]:
    """The rows that --missing leaves, given the row and criterion of each blank cell."""
    source, count = rows.source, len(rows.lines)
    if not len(blanks):
        return range(count)
    line, cell = rows.locate(columns[blanks[0, 1]], int(blanks[0, 0]))
    if source.options.missing == "error":
        raise source.error(
            f"{cell} has no value; fill it in, or give {option('missing', 'drop')} or "
            f"{option('missing', 'worst')}",
            line,
        )
    incomplete = dict.fromkeys(blanks[:, 0].tolist())
    named = listing(map(rows.name, incomplete), 5)
    if source.options.missing == "worst":
        source.notice(f"a blank criterion counts as the worst value for {named}")
        return range(count)
    if len(incomplete) == count:
        raise source.error(
            f"{option('missing', 'drop')} leaves no items; give {option('missing', 'worst')}, or "
            "fill in cells"
        )
    source.notice(f"left out for a blank criterion: {named}")
    return [row for row in range(count) if row not in incomplete]

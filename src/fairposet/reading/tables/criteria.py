"""A table with an item in each row. One beats another if no worse anywhere and better somewhere."""

from collections.abc import Sequence
from itertools import islice

import numpy as np
from numpy.typing import NDArray

from fairposet.common.notices import listing, option, quoted
from fairposet.native.arrays import Ints
from fairposet.question.orders.editing import with_lone_items
from fairposet.question.orders.graph import PreferenceGraph, graph_from_ranks
from fairposet.reading.comparisons import direct_comparisons, ranked_graph
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.spelling import trim
from fairposet.reading.tables.cells import Numbers
from fairposet.reading.tables.item_rows import ItemRows
from fairposet.reading.tables.table import Header

_DROP, _WORST = option("missing", "drop"), option("missing", "worst")

# For each column, whether more is better.
Criteria = dict[int, bool]


def stated_criteria(header: Header) -> Criteria:
    source, options = header.table.source, header.table.source.options
    more, less = header.several(options.maximize), header.several(options.minimize)
    if both := [header.names[column] for column in more if column in less]:
        flags = f"{option('maximize')} and {option('minimize')}"
        raise source.error(f"{listing(both)} is in both {flags}; choose one")
    graded = {header.require(name): True for name in options.grades or () if name}
    return {column: column in more for column in (*more, *less)} or graded


def read_items(header: Header) -> PreferenceGraph:
    """The rows in the order of the criteria, or else of their ranks or their money."""
    source, options = header.table.source, header.table.source.options
    criteria = stated_criteria(header)
    order = options.rank or (options.values != NO_COLUMN and options.values)
    is_inventory = bool(order and not criteria)
    if is_inventory and not source.is_list_of_things:
        criteria = {header.require(order or ""): options.best != "low"}
    grades = _grades(header, criteria)
    header.announce()
    named = header.named(options.name)
    source.detected["name"] = None if named is None else header.names[named]
    rows = ItemRows(_below_units(header, criteria, named), criteria)

    def numbers(column: int) -> Numbers:
        if column in grades:
            return rows.column(column).graded(grades[column])
        return rows.numbers(column, is_money=is_inventory and criteria[column], is_criterion=True)

    is_appraisal = is_inventory or (rows.money is not None and criteria == {rows.money: True})
    rows.drop_summaries([numbers(column) for column in criteria if column not in grades])
    rows.require_sound(criteria if options.missing == "error" else ())
    ordered = [rows.each_copy(c, numbers(c)) if c == rows.money else numbers(c) for c in criteria]
    columns = list(map(_ranks, ordered, criteria.values()))
    ranks = np.column_stack(columns or [np.ones(len(rows.lines), np.int32)])
    blanks = np.argwhere(ranks == 0)
    stand_alone = is_appraisal and options.missing == "error"
    kept = range(len(ranks)) if stand_alone else _kept_rows(rows, list(criteria), blanks)
    names, origins = rows.items(kept)
    source.found.links_by_name = False
    source.found.description = _described(rows, criteria, is_appraisal)
    ranks = ranks[origins]
    if not (stand_alone and len(blanks)):
        return ranked_graph(source, names, ranks)
    lone = ranks[:, 0] == 0
    shown = listing((names[item] for item in np.flatnonzero(lone)), 3)
    advice = f"{_WORST} ranks such items last, and {_DROP} leaves them out"
    source.notice(f"a blank means not appraised, and compared with nothing: {shown}; {advice}")
    source.found.comparisons = direct_comparisons(ranks[~lone])
    return graph_from_ranks(names, with_lone_items(ranks, lone))


def _described(rows: ItemRows, criteria: Criteria, is_appraisal: bool) -> str:
    names = rows.header.names
    if not criteria:
        return "a list of items"
    if is_appraisal:
        name = names[min(criteria)]
        return f"an inventory ordered by {quoted(name)}" if name else "an inventory"
    more, less = ([names[c] for c in criteria if criteria[c] is way] for way in (True, False))
    sides = [f"more {listing(more, 5)}"] * bool(more) + [f"less {listing(less, 5)}"] * bool(less)
    text = f"a table in which {' and '.join(sides)} is better"
    if rows.money is None or not rows.source.found.values:
        return text
    return f"{text}, with values from {quoted(names[rows.money])}"


def _grades(header: Header, criteria: Criteria) -> dict[int, list[str]]:
    """The order of the words in each criterion, from --grades or from a frame's categories."""
    source = header.table.source
    graded = (source.options.grades or {}).items()
    stated = {header.require(name or source.options.rank or ""): words for name, words in graded}
    if unused := [header.names[column] for column in stated if column not in criteria]:
        advice = f"add it to {option('maximize')}"
        source.notice(f"the grades of {listing(unused)} are not used; {advice}")
    known = {column: header.table.categories(column) for column in criteria} | stated
    return {column: known[column] for column in criteria if known[column]}


def _below_units(header: Header, criteria: Criteria, named: int | None) -> Header:
    """Pass over a row such as `,kg,$` between the header and the numbers."""
    source, rows = header.table.source, list(islice(header.rows(), 2))
    if named is None or len(rows) < 2 or trim(rows[0][1][named]):
        return header
    units, numbers = ("".join(cells[column] for column in criteria) for _, cells in rows)
    if not trim(units) or any(map(str.isdecimal, units)) or not any(map(str.isdecimal, numbers)):
        return header
    source.notice(f"{source.unit} {rows[0][0]} has no name and no numbers, so it is read as units")
    return header._replace(line=rows[0][0], row=header.row or header.line)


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
    if source.options.missing == "error":
        cells = (rows.locate(columns[at], row) for row, at in blanks[:1000].tolist())
        faults = [(line, f"{cell} has no value") for line, cell in cells]
        raise source.faults(faults, f"fill it in, or give {_DROP} or {_WORST}")
    incomplete = dict.fromkeys(blanks[:, 0].tolist())
    named = listing(map(rows.name, incomplete), 5)
    if source.options.missing == "worst":
        source.notice(f"a blank criterion counts as the worst value for {named}")
        return range(count)
    if len(incomplete) == count:
        raise source.error(f"{_DROP} leaves no items; give {_WORST}, or fill in cells")
    source.notice(f"left out for a blank criterion: {named}")
    return [row for row in range(count) if row not in incomplete]

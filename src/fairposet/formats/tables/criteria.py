"""A table with an item in each row. One beats another if no worse anywhere and better somewhere."""

import math
import re
from collections.abc import Sequence
from decimal import Decimal
from functools import partial
from itertools import islice
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.errors import quoted
from fairposet.formats.comparisons import ranked_graph
from fairposet.formats.source import Source
from fairposet.formats.spelling import fold, listing, made_distinct, tidy, trim
from fairposet.formats.tables.table import (
    REMARK_HEADINGS,
    Header,
    Table,
    column_key,
    find_header,
    first_wide,
    likely_header,
)
from fairposet.formats.tables.values import column_values
from fairposet.model.graph import PreferenceGraph
from fairposet.model.limits import MAX_ITEMS
from fairposet.native.arrays import Ints

_NAME_HEADINGS = ("name", "item", "item name", "title", "label")
_ID_HEADINGS = ("id", "item id")
_STARTS_AS_NUMBER = re.compile(r"\W{0,3}\d[\d\W]*+(?:[^\W\d]{1,3}\W?)?$|\d{4}-\d\d-\d\d")
_TOTAL = re.compile(r"(?:grand )?totals?:?|sum|summe|gesamt")


class _Criterion(NamedTuple):
    column: int
    more_is_better: bool


class _Rows(NamedTuple):
    lines: list[int]
    names: list[str]
    # One list of cells for each criterion.
    cells: list[list[str]]
    ends_with_total: bool


def read_criteria(source: Source, tables: list[Table]) -> PreferenceGraph:
    header = _criteria_header(source, tables)
    criteria = _criteria(source, header)
    name_column = _name_column(source, header, {criterion.column for criterion in criteria})
    header.announce()
    header = _below_units(source, header, criteria, name_column)
    source.detected["name"] = None if name_column is None else header.names[name_column]
    rows = _collect(source, header, criteria, name_column)
    headings = [header.names[criterion.column] for criterion in criteria]
    values = [
        column_values(header.table, cells, partial(_locate, rows, heading))
        for cells, heading in zip(rows.cells, headings, strict=True)
    ]
    if rows.ends_with_total and _is_total(source, rows, values):
        values = [column[:-1] for column in values]
    ranks = np.column_stack(
        [_ranks(column, c.more_is_better) for column, c in zip(values, criteria, strict=True)]
    )
    kept = _kept_rows(source, rows, headings, np.argwhere(ranks == 0), len(ranks))
    names = made_distinct(source, rows.names[: len(ranks)], exact=source.options.exact_names)
    return ranked_graph(source, [names[row] for row in kept], ranks[kept])


def _criteria_header(source: Source, tables: list[Table]) -> Header:
    """The row that names every criterion, or else the best one to report a missing column in."""
    wanted = (*source.options.maximize, *source.options.minimize)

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


def _criteria(source: Source, header: Header) -> list[_Criterion]:
    more, less = (
        dict.fromkeys(map(header.require, _rejoined(header, wanted)))
        for wanted in (source.options.maximize, source.options.minimize)
    )
    if both := [header.names[column] for column in more if column in less]:
        raise source.error(f"{listing(both)} is in both --maximize and --minimize; choose one")
    return [_Criterion(column, column in more) for column in (*more, *less)]


def _name_column(source: Source, header: Header, criteria: set[int]) -> int | None:
    """By its heading, or else the first column of text that tells most rows apart."""
    if source.options.name is not None:
        return header.require(source.options.name)
    keys = {
        column: key
        for column, name in enumerate(header.names)
        if column not in criteria and (key := column_key(name)) not in REMARK_HEADINGS
    }
    rows = [cells for line, cells in header.table.sample if line > header.line]
    texts = {
        column: {
            cells[column]
            for cells in rows
            if any(cells[column : column + 1]) and not _STARTS_AS_NUMBER.match(cells[column])
        }
        for column in keys
    }
    candidates = [
        *(column for heading in _NAME_HEADINGS for column in keys if keys[column] == heading),
        *(column for column in keys if 2 * len(texts[column]) > len(rows)),
        *(column for column in keys if keys[column].endswith("name")),
        *(column for column in keys if keys[column] in _ID_HEADINGS),
        *(column for column in keys if column == 0 and texts[column]),
    ]
    return next(iter(candidates), None)


def _below_units(
    source: Source, header: Header, criteria: list[_Criterion], name_column: int | None
) -> Header:
    """Pass over a row such as `,kg,$` between the header and the numbers."""
    rows = list(islice(header.body(), 2))
    if name_column is None or len(rows) < 2 or trim(rows[0][1][name_column]):
        return header
    units, numbers = ("".join(cells[c.column] for c in criteria) for _, cells in rows)
    if not trim(units) or any(map(str.isdecimal, units)) or not any(map(str.isdecimal, numbers)):
        return header
    source.notice(f"{source.unit} {rows[0][0]} has no name and no numbers, so it is read as units")
    return header._replace(line=rows[0][0])


def _collect(
    source: Source, header: Header, criteria: list[_Criterion], name_column: int | None
) -> _Rows:
    clean = trim if source.options.exact_names else tidy
    lines: list[int] = []
    names: list[str] = []
    columns: list[list[str]] = [[] for _ in criteria]
    cells: list[str] = []
    for line, cells in header.body():
        lines.append(line)
        source.require_within(len(lines), MAX_ITEMS, "items")
        name = "" if name_column is None else clean(cells[name_column])
        names.append(name or str(len(lines)))
        for column, criterion in zip(columns, criteria, strict=True):
            column.append(cells[criterion.column])
    if not lines:
        raise source.error("there are no items below the header; add a row for each")
    ends_with_total = len(lines) > 2 and any(_TOTAL.fullmatch(fold(cell)) for cell in cells)
    return _Rows(lines, names, columns, ends_with_total)


def _locate(rows: _Rows, heading: str, row: int) -> tuple[int, str]:
    return rows.lines[row], f"the {quoted(heading)} of {quoted(rows.names[row])}"


def _is_total(source: Source, rows: _Rows, values: list[list[Decimal | None]]) -> bool:
    """Whether the last row adds up the others, since an item may be called Total too."""
    adds_up = all(column[-1] is None for column in values) or any(
        math.isclose(column[-1], sum(float(value or 0) for value in column[:-1]), rel_tol=1e-3)
        for column in values
        if column[-1]
    )
    outcome = "adds up the others, and is left out" if adds_up else "counts as an item"
    source.notice(f"the row of totals on {source.unit} {rows.lines[-1]} {outcome}")
    return adds_up


def _ranks(values: list[Decimal | None], more_is_better: bool) -> Ints:
    """Ranks from 1 for the worst value; a blank gets 0."""
    worst_first = sorted({v for v in values if v is not None}, reverse=not more_is_better)
    rank = {None: 0} | {value: rank for rank, value in enumerate(worst_first, 1)}
    return np.fromiter(map(rank.__getitem__, values), np.int32, len(values))


def _kept_rows(
    source: Source, rows: _Rows, headings: list[str], blanks: NDArray[np.intp], count: int
) -> list[int]:
    """The rows that --missing leaves, given the row and criterion of each blank cell."""
    if not len(blanks):
        return list(range(count))
    line, cell = _locate(rows, headings[blanks[0, 1]], blanks[0, 0])
    if source.options.missing == "error":
        raise source.error(
            f"{cell} has no value; fill it in, or give --missing drop or --missing worst", line
        )
    incomplete = dict.fromkeys(blanks[:, 0].tolist())
    named = listing((rows.names[row] for row in incomplete), 5)
    if source.options.missing == "worst":
        source.notice(f"a blank criterion counts as the worst value for {named}")
        return list(range(count))
    if len(incomplete) == count:
        raise source.error("--missing drop leaves no items; give --missing worst, or fill in cells")
    source.notice(f"left out for a blank criterion: {named}")
    return [row for row in range(count) if row not in incomplete]

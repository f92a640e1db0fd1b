"""Two columns under no header that we know: the first is the better."""

import re
from itertools import dropwhile

from fairposet.common.notices import listing, option, quoted
from fairposet.reading.money import SIGNS
from fairposet.reading.source import Source
from fairposet.reading.tables.pair_columns import Layout
from fairposet.reading.tables.table import Header, Row, Table, likely_header

_NUMBER = re.compile(r"\W{0,2}\d[\d.,]* ?\W?")
_ENOUGH_TO_JUDGE = 3


def unnamed_layout(source: Source, table: Table) -> Layout:
    likely = likely_header(table)
    rows = _below_title(source, table.sample)
    columns = sorted({column for _, cells in rows for column, cell in enumerate(cells) if cell})
    if len(columns) == 1 and len(rows[0][1]) == 2:
        columns = [0, 1]
    if len(columns) != 2 or _is_named_numbers(source, rows, columns):
        if not source.is_literal:
            likely.require_sound(range(len(likely.names)))
            _require_whole_amounts(source, rows)
        raise source.error(_not_pairs(likely, len(columns)), likely.line)
    first_line, first_cells = rows[0]
    has_header = source.options.header or (
        source.options.header is None and _is_words_over_numbers(rows)
    )
    table.announce()
    source.detected["header"] = has_header
    source.found.first_row = [] if has_header else list(filter(None, first_cells))
    source.found.first_row_recurs = any(
        set(filter(None, first_cells)) & set(cells) for _, cells in rows[1:]
    )
    if source.options.header is None:
        reading = "a header" if has_header else "data"
        other = (
            option("header", False)
            if has_header
            else f"{option('header', True)}, or {option('better')} and {option('worse')},"
        )
        source.notice(
            f"no better and worse columns are named, so the first column is read as better than "
            f"the second, and {source.unit} {first_line} ({listing(filter(None, first_cells))}) "
            f"as {reading}; give {other} if it is not"
            + f"; for two people's lists give {option('format', 'rankings')}"
            * _may_be_lists(rows, columns)
        )
    width = max(columns[1] + 1, *(len(cells) for _, cells in rows))
    return Layout(
        Header(table, first_line - (not has_header), [""] * width), columns[0], columns[1]
    )


def _require_whole_amounts(source: Source, rows: list[Row]) -> None:
    for line, cells in rows:
        amount = re.search(rf"[{SIGNS}]\d{{1,3}},\d{{3}}\b", ",".join(cells))
        if amount and len(cells) > len(rows[0][1]):
            problem = f"the comma in {quoted(amount[0])} parts two cells; put it in double quotes"
            raise source.error(problem, line)


def _may_be_lists(rows: list[Row], columns: list[int]) -> bool:
    left, right = ([cells[c] for _, cells in rows[1:] if any(cells[c : c + 1])] for c in columns)
    is_each_once = len(set(left)) + len(set(right)) == len(left) + len(right)
    return (
        is_each_once
        and not set(left).isdisjoint(right)
        and set(rows[0][1]).isdisjoint(left + right)
    )


def _below_title(source: Source, sample: list[Row]) -> list[Row]:
    """Without a header, a title shows by being a comment, or one cell above an empty row."""
    if source.options.header is False:
        return sample
    rows = list(dropwhile(lambda row: row[1][0].startswith("# "), sample)) or sample
    lone = [line for line, cells in rows if sum(map(bool, cells)) == 1]
    if len(rows) > 1 and lone == [rows[0][0]] and rows[1][0] > rows[0][0] + 1:
        rows = rows[1:]
    if len(rows) < len(sample):
        source.notice(
            f"what stands above {source.unit} {rows[0][0]} is left out as a title; "
            f"{option('header', False)} keeps it"
        )
    return rows


def _is_words_over_numbers(rows: list[Row]) -> bool:
    first, *rest = ([cell for cell in cells if cell] for _, cells in rows)
    return (
        len(rest) >= _ENOUGH_TO_JUDGE
        and len(first) == 2
        and not any(cell.isdecimal() for cell in first)
        and all(cell.isdecimal() for cells in rest for cell in cells)
    )


def _is_named_numbers(source: Source, rows: list[Row], columns: list[int]) -> bool:
    """Whether the rows look like `name,price`, which is a table with one criterion."""
    if source.options.header is not None or len(rows) < _ENOUGH_TO_JUDGE:
        return False
    numeric = [
        sorted(column < len(cells) and bool(_NUMBER.fullmatch(cells[column])) for column in columns)
        for _, cells in rows
    ]
    return numeric[0] == [False, False] and all(row == [False, True] for row in numeric[1:])


def _not_pairs(header: Header, column_count: int) -> str:
    names = listing(filter(None, header.names))
    if column_count == 1:
        return (
            f"there is only one column, {names}; give {option('separator')}, "
            f"{option('format', 'text')} for typed lines, or {option('maximize')} or "
            f"{option('minimize')} for a criterion"
        )
    as_pairs = (
        option("header", False)
        if column_count == 2
        else f"{option('better')} and {option('worse')}"
    )
    return (
        f"there are no better and worse columns among {names}; for a table of criteria give "
        f"{option('maximize')} or {option('minimize')}, for pairs {as_pairs}, for people's "
        f"rankings or scores {option('format', 'rankings')}, for just a list of items "
        f"{option('name')}"
    )

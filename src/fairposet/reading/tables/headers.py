"""Finding where a table starts: its row of headings, or its first row of data."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from itertools import islice, pairwise, starmap, zip_longest

from fairposet.common.notices import option
from fairposet.question.matching import fold
from fairposet.reading import vocabulary as usual
from fairposet.reading.options import NO_COLUMN, Options
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.dates import is_date
from fairposet.reading.tables.delimited import delimited_tables
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.table import Header, Row, Table

_WIDTH_ROWS = 5000
_NO_HEADING = rf"{NO_COLUMN}|[A-Z]{{1,2}}(?::[A-Z]+)?|#\d.*"
_OWN_ROW_WORDS = ("", "?", "response", "open-ended response")


def open_tables(source: Source) -> list[Table]:
    """Every way to see the source as a table, likeliest first. Its content outranks its name."""
    if not source.is_workbook:
        return list(delimited_tables(source))
    from fairposet.reading.workbooks.sheets import sheets

    return sheets(source)


def first_wide(tables: Sequence[Table]) -> Table:
    """The table to go on with where no header is found. A sheet of notes has just one column."""
    wide = (t for t in tables if t.separator != " " and any(_filled(row) > 1 for row in t.sample))
    return next(wide, tables[0])


def row_that(tables: Iterable[Table], fits: Callable[[Header], object]) -> Header | None:
    """The first row near the top that fits, in the first table that has one."""
    return next(filter(fits, (Header(t, *row) for t in tables for row in t.sample)), None)


def find_header(tables: Sequence[Table], stated: Options | None = None) -> Header:
    """The header that the options state, or that has the columns they name, or the likely one."""
    table = first_wide(tables)
    source, options = table.source, stated or table.source.options
    if not table.sample:
        # A fault in the very first row leaves the sample empty, and is raised here.
        next(table.rows(), None)
        raise source.no_items()
    if table.sample[0][0] == 0:
        return Header(table, *table.sample[0])
    if options.header is False:
        return Header(table, options.header_row or 0, [""] * _width(table, options.header_row or 0))
    if options.header_row:
        row = next((row for row in table.rows() if row[0] >= options.header_row), None)
        if row is None:
            raise source.error(f"{option('header_row')} is beyond the last {source.unit}; lower it")
        return _completed(Header(table, row[0], [trim(cell) for cell in row[1]]), is_stated=True)
    named = [options.better, options.name, options.person, options.rank, options.values]
    named += [options.quantity, options.places, *(options.grades or ())]
    named += [*options.maximize, *options.minimize, *options.columns]
    wanted = [name for name in named if name and not re.fullmatch(_NO_HEADING, name)]
    rows = [Header(each, *row) for each in tables for row in each.sample] if wanted else []
    # A title such as "Price" may name a column too, so the fuller row counts.
    fits = [(sum(bool(r.find(name)) for name in wanted), _filled(r[1:3]) > 1) for r in rows]
    if fits and max(fits)[0]:
        return _completed(rows[fits.index(max(fits))])
    header = _likely(table)
    return as_data(header) if options.header is None and _is_data(header) else _completed(header)


def as_data(header: Header) -> Header:
    """The table with no header: from this row on, and from those above it that are no title."""
    table, start = header.table, header.row or header.line
    below = {cell for line, cells in table.sample if line >= start for cell in cells}
    is_wide, has_numbers = _filled(table.sample[-1]) > 2, any(map(is_number, below))
    for line, cells in reversed([row for row in table.sample if row[0] < start]):
        is_lone = sum(map(bool, cells)) == 1 and max(cells) not in below
        is_title = is_lone and (line < start - 1 or ((is_wide or has_numbers) and len(cells) == 1))
        are_counts = is_wide and not has_numbers and all(map(str.isdecimal, cells))
        if is_title or are_counts or cells[0].startswith("# "):
            break
        start = line
    return Header(table, start - 1, [""] * _width(table, start - 1))


def other_header(header: Header) -> Header:
    """The first row as data if it was taken for headings, and the reverse."""
    if any(header.names):
        return as_data(header)
    first = next((row for row in header.table.sample if row[0] > header.line), None)
    return _completed(Header(header.table, *first)) if first else header


def _filled(row: Row) -> int:
    return sum(map(bool, row[1]))


def _width(table: Table, line: int) -> int:
    rows = (cells for at, cells in islice(table.rows(), _WIDTH_ROWS) if at > line)
    return max(map(len, rows), default=1)


def _likely(table: Table) -> Header:
    """The first row about as full as the fullest, unless one near it has the usual headings."""
    rows, filled = table.sample, list(map(_filled, table.sample))
    full = max(sorted(filled)[len(filled) * 3 // 4], min(2, max(filled)))
    # The rows' names often have no heading, and nor do their numbers before them.
    corner = (full > 2) + (full > 4 and all(cells[0].isdecimal() for _, cells in rows[2:5]))
    at = next(at for at, row in enumerate(rows) if filled[at] + row[1][:corner].count("") >= full)
    uses = Counter(cell for _, cells in rows[at:] for cell in cells[:50])

    def known(row: Row) -> int:
        cells = [cell for cell in row[1] if cell]
        is_note = any(is_number(cell) or is_date(cell) or cell.endswith(":") for cell in cells[:9])
        places = sum(map(bool, map(usual.place_heading, cells[:50]))) * (row[0] <= rows[at][0])
        is_data = row[0] > rows[at][0] and any(uses[cell] > 1 for cell in cells)
        return 0 if is_note or is_data else places + sum(map(usual.is_heading, cells[:50]))

    here = known(rows[at])
    # Lines such as `Appraised by | J. Smith` above the header are as full as it is.
    later = rows[at + 1 : at + (2 if here > 1 else 10)]
    has_items = (row for row in later if usual.THING.intersection(map(fold, row[1])))
    near = [*rows[:at], *(later if not here and not is_number(rows[at][1][-1]) else has_items)]
    best = max(near, key=known, default=rows[at])
    is_better = known(best) > 1 and known(best) + (best[0] > rows[at][0]) > here
    return Header(table, *(best if is_better else rows[at]))


def _is_data(header: Header) -> bool:
    """Whether the row has no usual heading, and has numbers or names as the rows below it do."""
    names, below, skipped = header.names, header.sample(), int(len(header.names) > 2)
    others = [cells for _, cells in header.table.sample if cells != names]
    later = set(map(fold, {cell for cells in others for cell in cells[skipped:]}))
    top = [fold(name) for name in names[skipped:] if name]
    headings = (name for name in names[:50] if usual.is_heading(name) or usual.place_heading(name))
    if set(map(fold, headings)) - later - {fold(cells[0]) for cells in below if cells != names}:
        return False
    is_numbering = len(names) > 7 and names == [str(n + 1) for n in range(len(names))]
    if is_numbering and not any({*cells} == {*names} for cells in below):
        return False
    labels = {cells[0] for _, cells in header.table.sample}
    if min(len(names), len(labels)) > 2 and max(labels) > "9" and usual.tier_order(labels):
        return True
    if not names[0] and (len(names) > 2 or not any(map(is_number, names))):
        return later.issuperset(top) and not any(map(is_number, top))
    for column, name in enumerate(names[:200]):
        cells = [row[column] for row in below[:9]]
        # A cell may hold a whole list.
        listed, lower = ({*re.split(r" ?[;|>,] ?", fold(text))} for text in (name, ";".join(cells)))
        if (is_number(name) and any(map(is_number, cells or [name]))) or len(listed & lower) > 1:
            return True
    return 3 * sum(name in later or top.count(name) > 1 for name in top[:200]) > len(top[:200])


def _completed(header: Header, *, is_stated: bool = False) -> Header:
    """Take in a survey tool's second row of headings, and pass over its own rows."""
    table, line, names, _ = header
    above = next((cells for at, cells in reversed(table.sample) if at < line), [])
    rows = [(at, cells + [""] * len(names)) for at, cells in table.sample if at > line]
    own = [at for at, cells in rows[:2] if cells[0].startswith('{"ImportId"')]

    def times(cells: list[str]) -> list[int]:
        dated = (c for c in range(len(names)) if rows and re.search(r"\d[-/.:]", rows[-1][1][c]))
        return [c for c in dated if c < len(cells) and usual.is_like(cells[c], usual.TIME)]

    if times(above) and sum(map(bool, above)) > 2:
        names = _under_questions(above, names)
    elif (when := times(names)) and rows[1:]:
        second = rows[0][1][: len(names)]
        if times(second) or (fold(second[when[0]]) in _OWN_ROW_WORDS and "" in names):
            if not is_stated:
                return _completed(Header(table, rows[0][0], second))
            own.append(rows[0][0])
    # Lists may run on under a single heading.
    is_wider = 2 * sum(any(cells[len(names) : -len(names)]) for _, cells in rows) > len(rows)
    ends = (end for wanted in table.source.given.columns for end in wanted.split(":")[1:])
    reaches_on = any(not header.find(end) and not header.placed(end) for end in ends)
    if reaches_on or (is_wider and usual.words_of(names[-1]) & usual.ORDER):
        names = names + [""] * (_width(table, line) - len(names))
    return Header(table, max([line, *own]), names, line)


def _under_questions(questions: list[str], parts: list[str]) -> list[str]:
    """Qualtrics spells each question out in a second row, and SurveyMonkey only its parts."""
    names, question = [], ""
    for above, part in zip_longest(questions, parts, fillvalue=""):
        question = above or question
        is_part = "" in questions and not usual.is_like(part, usual.TIME)
        whole = f"{question} [{part}]" if is_part else part
        names.append(above if fold(part) in _OWN_ROW_WORDS else whole)
    return names


def side_by_side(header: Header) -> list[range]:
    """The columns of each table, if several with the same headings stand side by side."""
    names, first = header.names, next(filter(None, header.names), None)
    bounds = [*(at for at, name in enumerate(names) if name == first), len(names)]
    kinds = {frozenset(names[start:end]) - {""} for start, end in pairwise(bounds)}
    is_so = bounds[2:] and len(kinds) == 1 and len(min(kinds)) > 1
    return list(starmap(range, pairwise(bounds))) if is_so else []

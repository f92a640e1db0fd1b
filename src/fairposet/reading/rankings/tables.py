"""Which layout a sheet of rankings has."""

from collections import Counter

from fairposet.question.matching import fold
from fairposet.reading.errors import ReadError
from fairposet.reading.rankings import columns, grids, surveys, tiers
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.rankings.sheet import Sheet, names_a_person, whole_sheet
from fairposet.reading.source import Source
from fairposet.reading.tables import inventory
from fairposet.reading.tables.criteria import criteria_header, stated_criteria
from fairposet.reading.tables.table import Table, first_wide

# A longer table is taken for rankings only when told so.
_MOST_ROWS_UNASKED = 20_000


def _lists(sheet: Sheet, poll: Poll, is_sure: bool) -> bool:
    """Lists of names, best first: down the columns, or else along the rows."""
    options = sheet.source.options
    rows = [
        (line, [column[row] for column in sheet.columns]) for row, line in enumerate(sheet.lines)
    ]
    top = set(map(fold, filter(None, sheet.names[1:])))
    if options.header is not True and top & {fold(cell) for _, cells in rows for cell in cells}:
        rows.insert(0, (sheet.header.line, sheet.names))
    down = [sheet.filled(column) for column in sheet.answers]
    whole = [
        list(filter(None, column)) for column in zip(*(cells for _, cells in rows), strict=True)
    ]
    along = [list(filter(None, cells)) for _, cells in rows]
    tails = [cells[1:] for cells in along]
    is_headed = names_a_person(sheet.names[0]) and len(rows) == len(sheet.lines)
    fits_better = (_are_alike(tails) or _are_alike(along)) and not (
        _are_alike(down) or _are_alike(whole)
    )
    in_rows = options.rankers == "rows" or (
        options.rankers is None
        and _are_lists(tails)
        and (
            is_headed or any(map(_repeats, down)) or (fits_better and len(rows) > len(sheet.lines))
        )
        and not any(map(_repeats, along))
        and max(map(len, along)) > 2
    )
    if in_rows and (is_sure or _are_alike(tails) or _are_alike(along)):
        surveys.lists_in_rows(sheet, poll, rows)
    elif is_sure or _are_clear_columns(sheet):
        columns.collect(sheet.source, [sheet.header.table], poll)
    else:
        return False
    return True


def _repeats(names: list[str]) -> bool:
    return len(set(map(fold, names))) < len(names)


def _are_lists(lists: list[list[str]]) -> bool:
    """Whether they mostly hold names that another holds too."""
    uses = Counter(name for names in lists for name in set(map(fold, names)))
    return len(lists) > 1 and 2 * sum(count for count in uses.values() if count > 1) > uses.total()


def _are_alike(lists: list[list[str]]) -> bool:
    return len(lists) > 1 and len({frozenset(map(fold, names)) for names in lists}) == 1


def _are_clear_columns(sheet: Sheet) -> bool:
    """Two columns are pairs, unless they hold the same items and so would be a cycle."""
    lists = [
        cells for c in sheet.answers if not sheet.holds_numbers(c) and (cells := sheet.filled(c))
    ]
    if not lists and not any(map(str.isdecimal, sheet.names)):
        lists = [sheet.filled(column) for column in sheet.answers]
        if not _are_alike(lists):
            return False
    elif sum(map(sheet.holds_numbers, sheet.answers)) > 1:
        return False
    if len(sheet.lines) < 2 or sum(map(_repeats, lists)) > len(lists) // 3:
        return False
    if len(lists) == 2 and len(sheet.answers) == 2:
        is_header = not {*map(fold, sheet.names)} & {
            fold(name) for names in lists for name in names
        }
        return _are_alike(lists) and is_header and sheet.source.options.cycles != "tie"
    return _are_lists(lists)


# In the order in which they are tried. Each says whether the sheet was of its kind.
_LAYOUTS = (
    surveys.choices_in_columns,
    surveys.lists_in_cells,
    grids.marks_in_rows,
    tiers.tier_list,
    grids.grid,
    _lists,
)


def collect(source: Source, tables: list[Table], poll: Poll) -> None:
    """Add the rankings of a sheet that is known to hold some."""
    if source.options.has_criteria:
        header = criteria_header(source, tables)
        more = stated_criteria(source, header)
        label = inventory.name_column(header, more, keeps_numbers=False)
        grids.columns_of_people(header, poll, label, dict(more))
        return
    is_plain = source.is_literal or (source.options.header is False and not source.options.rankers)
    sheet = None if is_plain else whole_sheet(first_wide(tables))
    if sheet is None or not sheet.lines:
        columns.collect(source, tables, poll)
        return
    # What is clear comes first, so that saying it changes nothing.
    any(layout(sheet, poll, is_sure) for is_sure in (False, True) for layout in _LAYOUTS)


def recognised(table: Table) -> Poll | None:
    """The rankings in a table that nobody said holds any, if it clearly does."""
    try:
        sheet = whole_sheet(table, _MOST_ROWS_UNASKED)
    except ReadError:
        return None
    poll = Poll()
    if sheet is None or not sheet.lines:
        return None
    return poll if any(layout(sheet, poll, False) for layout in _LAYOUTS) else None

"""A sheet with one column per person, best first."""

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.rankings.consensus import Poll
from fairposet.reading.rankings.sheet import unnumbered
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables.pair_columns import known_pair
from fairposet.reading.tables.table import (
    REMARK_HEADINGS,
    Header,
    Table,
    column_key,
    first_wide,
    likely_header,
)

_PLACE_HEADINGS = frozenset({"#", "rank", "place", "position", "pick"})

# A column's filled cells, each with its line.
_Column = list[tuple[int, str]]


def collect(source: Source, tables: list[Table], poll: Poll) -> None:
    top = likely_header(first_wide(tables))
    top = top._replace(names=top.names + [""] * (_width(top) - len(top.names)))
    columns: list[_Column] = [[] for _ in top.names]
    for line, cells in top.body():
        for column, cell in zip(columns, cells, strict=False):
            if trim(cell):
                column.append((line, cell))
    for column in () if source.is_literal else columns:
        names = unnumbered([trim(cell) for _, cell in column])
        column[:] = [(line, name) for (line, _), name in zip(column, names, strict=True)]
    if known_pair(top):
        source.notice(
            f"{listing(top.names)} are read as people; for pairs, leave out {option('format')}"
        )
    people = _people(source, top, columns)
    top.require_sound(range(len(columns)))
    if len(people) == 1 and source.options.header is None and any(person for _, person in people):
        source.notice(
            f"{listing(person for _, person in people)} is read as the person's name; give "
            f"{option('header', False)} if it is the first choice"
        )
    for (who, person), column in people.items():
        ranking = poll.start(source, person or None, who)
        for line, cell in column:
            ranking.add([poll.item(cell)], line)


def _width(top: Header) -> int:
    """Without a header, the first row may be shorter than those below."""
    rows = top.table.sample if top.table.source.options.header is False else []
    return max((len(cells) for _, cells in rows), default=0)


def _people(source: Source, top: Header, columns: list[_Column]) -> dict[tuple[str, str], _Column]:
    """The columns that hold a ranking, under the words that name each in a message."""
    has_header = source.options.header
    if has_header is None:
        has_header = not _is_first_choices(top.names, columns)
        if not has_header:
            source.notice(
                f"{source.unit} {top.line} ({listing(filter(None, top.names))}) is read as "
                f"everyone's first choice; give {option('header', True)} if it names the people"
            )
    source.detected["header"] = has_header
    top.announce()
    people = {}
    for number, (heading, column) in enumerate(zip(top.names, columns, strict=True), 1):
        key = column_key(heading) if has_header else ""
        cells = column if has_header or not heading else [(top.line, heading), *column]
        counts_places = key in ("", "no", "no.", "choice") and _counts(cells, columns)
        if key in REMARK_HEADINGS | _PLACE_HEADINGS or counts_places:
            source.notice(f"column {number} is not a person's ranking, and is left out")
        elif cells:
            who = f"column {number}" + (f" ({quoted(heading)})" if key else "")
            people[who, heading if key else ""] = cells
        elif key:
            source.notice(f"{quoted(heading)} ranks nothing, and is left out")
    return people


def _is_first_choices(first_row: list[str], columns: list[_Column]) -> bool:
    """Whether most of the first row are items, which others rank too."""
    firsts = [fold(cell) for cell in first_row]
    below = [{fold(cell) for _, cell in column} for column in columns]
    if any(first in own for first, own in zip(firsts, below, strict=True)):
        return False
    items = set().union(*below)
    filled = list(filter(None, firsts))
    return 2 * sum(first in items or filled.count(first) > 1 for first in filled) > len(filled)


def _counts(column: _Column, columns: list[_Column]) -> bool:
    """Whether the column just numbers the places, beside columns of names that are no numbers."""
    numbers = [fold(cell).rstrip(".stndrh") for _, cell in column]
    counting = [str(number) for number in range(len(numbers) + 1)]
    return (
        bool(numbers)
        and numbers in (counting[1:], counting[:-1])
        and any(not trim(cell)[0].isdigit() for other in columns for _, cell in other)
    )

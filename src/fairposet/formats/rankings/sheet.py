"""A sheet with one column per person, best first."""

import re

from fairposet.errors import quoted
from fairposet.formats.rankings.consensus import Ranking, consensus
from fairposet.formats.source import Source
from fairposet.formats.spelling import fold, listing, numbering, trim, unify
from fairposet.formats.tables.opening import open_tables
from fairposet.formats.tables.table import (
    REMARK_HEADINGS,
    Header,
    column_key,
    first_wide,
    likely_header,
)
from fairposet.model.graph import PreferenceGraph

_PLACE_HEADINGS = frozenset({"", "#", "rank", "ranking", "place", "position", "pick", "choice"})
_PLACE = re.compile(r"(?:#|rank |choice )?(\d{1,9})(?:\.|st|nd|rd|th)?(?: choice)?")
_TIE = re.compile(r"\s=\s")

# A column's filled cells, each with its line.
_Column = list[tuple[int, str]]


def read(source: Source) -> PreferenceGraph:
    top = likely_header(first_wide(open_tables(source)))
    top = top._replace(names=top.names + [""] * (_width(top) - len(top.names)))
    columns: list[_Column] = [[] for _ in top.names]
    for line, cells in top.body():
        for column, cell in zip(columns, cells, strict=False):
            if trim(cell):
                column.append((line, cell))
    people = _people(source, top, columns)
    _require_names(source, list(people.values()))
    spellings = numbering()
    numbered = {
        who: [(line, [spellings[name] for name in _TIE.split(cell)]) for line, cell in column]
        for who, column in people.items()
    }
    labels, index = unify(source, list(map(str, spellings)))
    item = index.tolist()
    rankings = []
    for who, places in numbered.items():
        rankings.append(Ranking(who))
        for line, tied in places:
            rankings[-1].add((item[spelling] for spelling in tied if item[spelling] >= 0), line)
    return consensus(source, labels, rankings)


def _width(top: Header) -> int:
    """Without a header, the first row may be shorter than those below."""
    rows = top.table.sample if top.table.source.options.header is False else []
    return max((len(cells) for _, cells in rows), default=0)


def _people(source: Source, top: Header, columns: list[_Column]) -> dict[str, _Column]:
    """The columns that hold a ranking, under the words that name each in a message."""
    has_header = source.options.header
    if has_header is None:
        has_header = not _is_first_choices(top.names, columns)
        if not has_header:
            source.notice(
                f"{source.unit} {top.line} ({listing(filter(None, top.names))}) is read as "
                "everyone's first choice; give --header if it names the people"
            )
    source.detected["header"] = has_header
    top.announce()
    people = {}
    for number, (heading, column) in enumerate(zip(top.names, columns, strict=True), 1):
        key = column_key(heading) if has_header else ""
        cells = column if has_header or not heading else [(top.line, heading), *column]
        if key in REMARK_HEADINGS or (number == 1 and key in _PLACE_HEADINGS and _counts(cells)):
            source.notice(f"column {number} is not a person's ranking, and is left out")
        elif cells:
            people[f"column {number}" + (f" ({quoted(heading)})" if key else "")] = cells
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


def _counts(column: _Column) -> bool:
    """Whether the column just numbers the places: 1, 2, 3."""
    places = [_PLACE.fullmatch(fold(cell)) for _, cell in column]
    numbers = [int(place[1]) if place else -1 for place in places]
    return (
        bool(numbers) and numbers[0] in (0, 1) and numbers == [*range(numbers[0], numbers[-1] + 1)]
    )


def _require_names(source: Source, columns: list[_Column]) -> None:
    """Refuse the other usual layout, with an item in each row and its ranks beside it."""
    numeric = [all(trim(cell).isdecimal() for _, cell in column) for column in columns]
    if len(numeric) > 1 and not numeric[0] and all(numeric[1:]):
        raise source.error(
            "the columns hold each item's rank, not each person's list of items; leave out "
            "--format rankings, and name the people's columns with --minimize"
        )

"""A whole sheet in memory, for the layouts of rankings to look at."""

import re
from functools import cached_property
from itertools import islice

from fairposet.question.matching import fold
from fairposet.reading.spelling import trim
from fairposet.reading.tables import headings
from fairposet.reading.tables.table import (
    REMARK_HEADINGS,
    Header,
    Row,
    Table,
    column_key,
    likely_header,
)
from fairposet.reading.tables.values import NO_VALUE
from fairposet.reading.typed.markers import marker, place_in

# What Google Forms, Microsoft Forms, Qualtrics and SurveyMonkey add to the answers.
_TIME = re.compile(
    r"timestamp|zeitstempel|horodateur|marca temporal|carimbo de data/hora|tijdstempel"
    r"|(?:start|end|completion|last modified|recorded|submission|submitted|created) ?(?:date"
    r"|time|at|on)?"
    r"|date|time|date (?:submitted|created)|startzeit|fertigstellungszeit|submit date.*"
)
_EMAIL = re.compile(r"(?:your |recipient ?)?e-?mail(?: ?address|-adresse)?|username")
_BOOKKEEPING = re.compile(
    r"(?:respons?e|respondent|collector|submission|network)? ?id|status|ip ?address|progress"
    r"|finished"
    r"|duration.*|response type|external ?(?:data )?reference|location ?(?:lat|long)itude|language"
    r"|distribution ?channel|user ?language|custom data \d|total points|quiz feedback|token"
    r"|(?:points|feedback) - .*"
)
_PERSON = re.compile(
    r"(?:(?:what is|what's|please enter|enter|type) )?(?:your |recipient ?)?(?:full |first |last )?"
    r"(?:first|last)?name ?\d?|who(?: are you)?|(?:person|heir|voter|respondent|ranker|judge|agent"
    r"|member|sibling|employee|student|coach|captain|team|participant)(?:'s)?(?: name)?|people"
    r"|(?:dein |ihr |vor)name|(?:votre )?(?:pré)?nom|(?:tu )?nombre"
)
_TOTALS = frozenset({"total", "sum", "average", "avg", "mean", "median", "overall"})
_ORDINAL = re.compile(
    r"(?:[#=]|t-?(?=\d))?(\w+?)[.=]?(?: ?[-–(].*| (?:choice|pick|place|preference|wahl|choix))?"
)


def heading_key(heading: str) -> str:
    return column_key(heading).replace("’", "'").strip(" ?:*.")


def names_a_person(heading: str) -> bool:
    return _PERSON.fullmatch(heading_key(heading)) is not None


def heads_answers(heading: str) -> bool:
    """Whether a survey's header would have it."""
    return names_a_person(heading) or _TIME.fullmatch(heading_key(heading)) is not None


def ordinal_in(cell: str) -> int | None:
    """The place in a cell such as `2`, `2nd choice`, `Rank 2` or `1 (best)`."""
    if whole := re.fullmatch(r"(\d{1,9})[.,]00?", cell):
        return int(whole[1])
    found = _ORDINAL.fullmatch(re.sub(r"^(?:rank|choice|pick|no\.) ?", "", fold(cell)))
    return place_in(found[1]) if found else None


def unnumbered(cells: list[str]) -> list[str]:
    """The cells without their numbers, if they run `1. piano`, `2. sofa`."""
    filled = list(filter(None, cells))
    if len(filled) < 2 or not filled[0].startswith(("1.", "1)")):
        return cells
    marks = [marker("number", cell) for cell in filled]
    if [mark and mark.place for mark in marks] != list(range(1, len(filled) + 1)):
        return cells
    rests = (mark.rest for mark in marks if mark)
    return [cell and next(rests) for cell in cells]


class Sheet:
    """The rows below a header, all as wide as the widest."""

    def __init__(self, header: Header, rows: list[Row]) -> None:
        width = max([len(header.names), *(len(cells) for _, cells in rows)])
        self.header = header
        self.source = header.table.source
        self.names = header.names + [""] * (width - len(header.names))
        self.lines = [line for line, _ in rows]
        self.raw = [cells + [""] * (width - len(cells)) for _, cells in rows]
        self.columns = [
            unnumbered([trim(cells[column]) for cells in self.raw]) for column in range(width)
        ]

    def filled(self, column: int) -> list[str]:
        return [cell for cell in self.columns[column] if cell.lower() not in NO_VALUE]

    def holds_numbers(self, column: int) -> bool:
        cells = self.filled(column)
        count = sum(headings.is_number(c) or ordinal_in(c) is not None for c in cells)
        return 3 * count > 2 * len(cells)

    def called(self, words: frozenset[str], columns: list[int]) -> list[int]:
        return [column for column in columns if headings.words_of(self.names[column]) & words]

    def _matching(self, pattern: re.Pattern[str]) -> list[int]:
        return [c for c, name in enumerate(self.names) if pattern.fullmatch(heading_key(name))]

    @cached_property
    def times(self) -> list[int]:
        return self._matching(_TIME)

    @cached_property
    def emails(self) -> list[int]:
        return [c for c in self._matching(_EMAIL) if any("@" in cell for cell in self.columns[c])]

    @cached_property
    def person_columns(self) -> list[int]:
        return [column for column in self._matching(_PERSON) if self.filled(column)]

    @cached_property
    def is_survey(self) -> bool:
        return bool(self.times or self.emails)

    @cached_property
    def answers(self) -> list[int]:
        """The columns that are not remarks, totals, or a survey tool's own."""
        skipped = {*self.times, *self._matching(_EMAIL), *self._matching(_BOOKKEEPING)}
        return [
            column
            for column, name in enumerate(self.names)
            if column not in skipped
            and heading_key(name) not in REMARK_HEADINGS | _TOTALS
            and (name or self.filled(column))
        ]

    def require_no_extra_cells(self) -> None:
        for _ in self.header.body():
            pass


def whole_sheet(table: Table, most_rows: int | None = None) -> Sheet | None:
    """The table below its likely header, or None if it has more rows than that."""
    header = likely_header(table)
    first = table.sample[0]
    if sum(map(bool, first[1])) > 2 and any(map(heads_answers, first[1])):
        header = Header(table, *first)
    below = (row for row in table.rows() if row[0] > header.line)
    rows = list(islice(below, most_rows and most_rows + 1))
    if most_rows and len(rows) > most_rows:
        return None
    rows = [row for row in rows if list(map(trim, row[1])) != header.names]
    return _with_second_header(header, rows)


def _with_second_header(header: Header, rows: list[Row]) -> Sheet:
    """Qualtrics spells the questions out in a second row, and SurveyMonkey their parts."""
    sheet = Sheet(header, rows)
    if not sheet.times or not rows:
        return sheet
    second = [column[0] for column in sheet.columns]
    when = second[sheet.times[0]]
    if _TIME.fullmatch(heading_key(when)):
        rest = [row for row in rows[1:] if not row[1][0].startswith('{"ImportId"')]
        return Sheet(header._replace(line=rows[len(rows) - len(rest) - 1][0], names=second), rest)
    if when or len(rows) < 2 or not sheet.columns[sheet.times[0]][1]:
        return sheet
    names, question = [], ""
    for name, part in zip(sheet.names, second, strict=True):
        question = name or question
        is_part = part and part not in ("Response", "Open-Ended Response")
        names.append(f"{question} [{part}]" if is_part else name)
    return Sheet(header._replace(line=rows[0][0], names=names), rows[1:])

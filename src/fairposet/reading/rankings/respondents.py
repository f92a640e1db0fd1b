"""Whose answers the rows of a survey are."""

from collections.abc import Iterator

from fairposet.common.notices import quoted
from fairposet.question.matching import fold
from fairposet.reading.rankings import places
from fairposet.reading.rankings.consensus import Poll, Ranking
from fairposet.reading.rankings.sheet import Sheet, heading_key
from fairposet.reading.spelling import tidy
from fairposet.reading.tables.values import NO_VALUE

NO_CHOICE = NO_VALUE | {"no preference", "nothing", "no more"}


def naming_columns(sheet: Sheet, used: list[int]) -> list[int]:
    """The columns that together name each person."""
    called = [column for column in sheet.person_columns if column not in used]
    halves = [
        [c for c in called if half in heading_key(sheet.names[c])] for half in ("first", "last")
    ]
    whole = [column for column in called if column not in halves[0] + halves[1]]
    if whole:
        # A question that asks for the name comes after the tool's own column, and is fuller.
        return [max(whole, key=lambda c: (len(set(sheet.filled(c))), c if sheet.is_survey else -c))]
    if called:
        return [half[-1] for half in halves if half]
    texts = [
        column
        for column in sheet.answers
        if column < min(used)
        and not sheet.holds_numbers(column)
        and len(set(sheet.filled(column))) == len(sheet.lines)
    ]
    return (texts or sheet.emails)[:1]


def respondents(sheet: Sheet, poll: Poll, used: list[int]) -> Iterator[tuple[int, Ranking]]:
    """The rows that count, each with a new ranking. Whoever answers a form again means the last."""
    source, naming = sheet.source, naming_columns(sheet, used)
    sheet.header.announce()
    sheet.require_no_extra_cells()
    sheet.header.require_sound([*naming, *used])
    latest: dict[object, tuple[int, str]] = {}
    for row, line in enumerate(sheet.lines):
        person = tidy(" ".join(sheet.columns[column][row] for column in naming))
        if fold(person) in ("total", "sum", "average", "mean"):
            source.notice(f"left out as a total or an average: {source.unit} {line}")
            continue
        if all(sheet.columns[column][row].lower() in NO_CHOICE for column in used):
            places.note_silent(source, person or f"{source.unit} {line}")
            continue
        email = [fold(sheet.columns[column][row]) for column in sheet.emails]
        key = (fold(person), *email) if person and sheet.times else row
        if key in latest:
            source.notice(
                f"{quoted(person)} answered again on {source.unit} {line}, so {source.unit} "
                f"{sheet.lines[latest[key][0]]} is left out; if they are two people, rename one"
            )
        latest[key] = row, person
    for row, person in latest.values():
        yield row, poll.start(source, person or None, "" if person else "this answer")

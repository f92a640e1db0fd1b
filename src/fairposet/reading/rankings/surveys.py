"""Sheets with a row for each person: their choices in columns, in one cell, or as a grid."""

import re
from collections import Counter
from collections.abc import Iterator

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.rankings import places
from fairposet.reading.rankings.consensus import Poll, Ranking
from fairposet.reading.rankings.sheet import Sheet, heading_key
from fairposet.reading.scales import tier_order
from fairposet.reading.spelling import tidy, trim
from fairposet.reading.tables import headings
from fairposet.reading.tables.values import NO_VALUE
from fairposet.reading.typed.grammar import LENIENT
from fairposet.reading.typed.markers import inline_entries, place_in

NO_CHOICE = NO_VALUE | {"no preference", "nothing", "no more"}
_CHOICE = (
    r"(?:choice|pick|preference|pref|rank|place|wish|priority|favou?rite|wahl|wunsch|choix|opción)"
)
_CHOICE_HEADINGS = (
    re.compile(rf"\b(\w+)\.? ?(?:most \w+|{_CHOICE})\b"),
    re.compile(rf"\b{_CHOICE} ?(?:#|no\.? ?)?(\d+)\b"),
    re.compile(r"(?:^|\[| - )#?(\d+(?:st|nd|rd|th)|[a-z]+)\]?$"),
)
_BARE_PLACE = re.compile(r"(?:^|\[| - )#?(\d+)\.?\]?$")
_IN_BRACKETS = re.compile(r"([^\[]*+)\[(.+)\]", re.DOTALL)
_PART_MARKS = (" - ", " – ", ": ", "? ", ".", "_", "/")
_ASKS_FOR_ORDER = re.compile(
    r"\b(?:rank\w*|order|preferences?|priorit\w+|choices|picks|reihenfolge)\b"
)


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


def choices_in_columns(sheet: Sheet, poll: Poll, is_sure: bool) -> bool:
    """`Name, 1st choice, 2nd choice`."""
    found = {c: place for c in sheet.answers if (place := _place_of(sheet, c, is_sure))}
    is_numbered = len(set(found.values())) == len(found) > 1 and 1 in found.values()
    alike = _lists_side_by_side(sheet)
    if sheet.is_survey and len(alike) > 1 and not (is_numbered and set(alike) <= set(found)):
        found = {column: column for column in alike}
        names = listing((sheet.names[column] for column in alike), 5)
        sheet.source.notice(f"the choices are read from best to worst as {names}")
    elif not is_numbered:
        return False
    elif last := [c for c in alike if c > max(found) and "last" in fold(sheet.names[c])]:
        found[last[0]] = max(found.values()) + 1
    others = [column for column in sheet.answers if column not in found]
    if not (is_sure or others or sheet.is_survey or len(found) > 2):
        return False
    ranks_items = sheet.called(headings.ITEM, others) and all(map(sheet.holds_numbers, found))
    if ranks_items and not sheet.person_columns:
        return False
    columns = sorted(found, key=found.__getitem__)
    for row, ranking in respondents(sheet, poll, columns):
        for column in columns:
            if (cell := sheet.columns[column][row]).lower() not in NO_CHOICE:
                ranking.add([poll.item(cell)], sheet.lines[row])
    return True


def _lists_side_by_side(sheet: Sheet) -> list[int]:
    """The columns of text that share items with another, and do not repeat them within a row."""
    marked = marked_columns(sheet)
    if any(sheet.filled(c) and _IN_BRACKETS.fullmatch(sheet.names[c]) for c in marked):
        return []
    others = {*marked, *sheet.person_columns}
    texts = {c: set(map(fold, sheet.filled(c))) for c in sheet.answers if c not in others}
    uses = Counter(name for names in texts.values() for name in names)
    shared = [column for column, names in texts.items() if any(uses[name] > 1 for name in names)]
    if len(shared) < 2:
        return []
    # A last choice that all agree on is in no other column.
    following = shared[-1] + 1
    if following in texts and len(texts[following]) == 1 < len(sheet.filled(following)):
        shared.append(following)
    rows = [
        [name for c in shared if (name := sheet.columns[c][row])] for row in range(len(sheet.lines))
    ]
    return shared if 2 * sum(len(set(row)) == len(row) for row in rows) > len(rows) else []


def _place_of(sheet: Sheet, column: int, is_sure: bool) -> int | None:
    key = heading_key(sheet.names[column])
    if re.search(r"\b(?:top|best) (?:choice|pick)\b", key):
        return 1
    for pattern in _CHOICE_HEADINGS:
        for found in pattern.finditer(key):
            if place := place_in(found[1]):
                return place
    bare = _BARE_PLACE.search(key)
    has_people = sheet.person_columns or sheet.is_survey or (is_sure and not sheet.names[0])
    return int(bare[1][:9]) if bare and has_people and not sheet.holds_numbers(column) else None


def lists_in_cells(sheet: Sheet, poll: Poll, is_sure: bool) -> bool:
    """`Ann, piano;sofa;lamp`."""
    wanted = sheet.source.options.name
    columns = [sheet.header.require(wanted)] if wanted else sheet.answers
    split = {c: mark for c in columns if (mark := _list_mark(sheet, c, is_sure))}
    asked = [c for c in split if _ASKS_FOR_ORDER.search(heading_key(sheet.names[c]))] or list(split)
    if not asked:
        return False
    if len(asked) > 1:
        which = listing(sheet.names[column] for column in asked)
        raise sheet.source.error(
            f"each of {which} holds rankings; choose one with {option('name')}"
        )
    (column,) = asked
    if split[column] == ",":
        sheet.source.notice(
            f"each cell of {quoted(sheet.names[column])} is read as a ranking, best first; answers "
            "from tick boxes have no order, and need to be ranked first"
        )
    for row, ranking in respondents(sheet, poll, [column]):
        cell, line = sheet.columns[column][row], sheet.lines[row]
        if split[column] == ">":
            ranked = LENIENT.parse(sheet.source, cell, line).places()
            if ranked is None:
                raise sheet.source.error(f"{quoted(cell)} has both > and <; keep to one", line)
        else:
            ranked = [[name] for name in _pieces(cell, split[column])]
        for names in ranked:
            ranking.add(map(poll.item, names), line)
    return True


def _pieces(cell: str, mark: str) -> list[str]:
    if mark == ">":
        return LENIENT.rough_names(cell) if LENIENT.compares(cell) else [cell]
    if cell.startswith('["') and cell.endswith('"]'):
        return re.split(r'", ?"', cell[2:-2])
    return inline_entries(cell) or list(filter(None, map(trim, cell.split(mark))))


def _list_mark(sheet: Sheet, column: int, is_sure: bool) -> str | None:
    """What parts the names in a column whose cells list much the same items."""
    cells = sheet.filled(column)
    is_asked = _ASKS_FOR_ORDER.search(heading_key(sheet.names[column]))
    if not cells or sheet.holds_numbers(column):
        return None
    for mark in ">;\n|,":
        lists = [tuple(map(fold, _pieces(cell, mark))) for cell in cells]
        if 2 * sum(len(names) > 1 for names in lists) <= len(lists):
            continue
        uses = Counter(name for names in lists for name in set(names))
        shared = sum(count for count in uses.values() if count > 1)
        are_shuffles = min(uses.values()) == len(lists) and len(set(lists)) > 1 and len(uses) > 2
        has_people = sheet.person_columns or sheet.is_survey
        if are_shuffles or (is_asked and (has_people or is_sure)):
            return mark
        if (
            is_sure
            and 2 * shared > uses.total()
            and (has_people or mark == ">")
            and _is_alone(sheet, column)
        ):
            return mark
    return None


def _is_alone(sheet: Sheet, column: int) -> bool:
    """Whether no other column has its cells, as in lists of names such as `desk, oak`."""
    others = {cell for other in sheet.answers if other != column for cell in sheet.filled(other)}
    return others.isdisjoint(sheet.filled(column))


def marked_columns(sheet: Sheet) -> list[int]:
    """The columns of ranks or scores, which may be words such as `love` and `like`."""
    columns = [c for c in sheet.answers if c not in sheet.person_columns]
    return [
        column
        for column in columns
        if sheet.holds_numbers(column)
        or not sheet.filled(column)
        or tier_order(set(sheet.filled(column)))
    ]


def questions(sheet: Sheet, columns: list[int]) -> dict[str, dict[int, str]]:
    """For each question such as `Rank these [piano]`, the item of each of its columns."""
    found: dict[str, dict[int, str]] = {}
    for column in columns:
        if parts := _IN_BRACKETS.fullmatch(sheet.names[column]):
            found.setdefault(trim(parts[1]), {})[column] = parts[2]
    for mark in () if found else _PART_MARKS[: 4 if not sheet.is_survey else None]:
        starts: dict[str, list[int]] = {}
        for column in columns:
            question, marked, item = sheet.names[column].partition(mark)
            if marked and trim(item):
                starts.setdefault(question, []).append(column)
        for group in starts.values():
            if len(group) > 1:
                cut = _shared_start([sheet.names[column] for column in group], mark)
                found[sheet.names[group[0]][:cut]] = {c: sheet.names[c][cut:] for c in group}
        if found:
            break
    found = {question: items for question, items in found.items() if len(items) > 1}
    is_most = any(2 * len(items) > len(columns) for items in found.values())
    return found if is_most or sheet.is_survey else {}


def _shared_start(names: list[str], mark: str) -> int:
    """The length of the question: up to the last mark before the names part ways."""
    ends = [found.end() for found in re.finditer(re.escape(mark), names[0][:500])] or [0]
    return max(
        end for end in [0, *ends] if all(n.startswith(names[0][:end]) and n[end:] for n in names)
    )


def grid_of_people(sheet: Sheet, poll: Poll, columns: list[int]) -> None:
    """`Name, piano, sofa` with each person's ranks or scores."""
    source = sheet.source
    # A column with a stray answer is still one of its question's, and that answer is the fault.
    bracketed = [c for c in sheet.answers if c in columns or _IN_BRACKETS.fullmatch(sheet.names[c])]
    asked = {
        q: items for q, items in questions(sheet, bracketed).items() if set(items) & set(columns)
    }
    wanted = fold(source.options.name or "")
    chosen = [q for q in asked if wanted and wanted in fold(q)] or list(asked)
    chosen = [q for q in chosen if _ASKS_FOR_ORDER.search(fold(q))] or chosen
    if len(chosen) > 1:
        raise source.error(
            f"each of {listing(chosen)} holds rankings; choose one with {option('name')}"
        )
    question = chosen[0] if chosen else ""
    items = asked[question] if chosen else {c: sheet.names[c] for c in columns if sheet.names[c]}
    used = {*items, *naming_columns(sheet, list(items))} if items else set()
    if left := [sheet.names[c] for c in sheet.answers if c not in used and sheet.filled(c)]:
        source.notice(f"these columns are not read as items: {listing(left, 5)}")
    order = list(items)
    if not order:
        raise source.error("the columns of numbers have no headings; name an item above each")

    def locate(index: int) -> tuple[int, str]:
        row, at = divmod(index, len(order))
        return sheet.lines[row], f"the answer for {quoted(items[order[at]])}"

    cells = [raw[column] for raw in sheet.raw for column in order]
    marks, says_low = places.marks_in(sheet.header.table, cells, locate)
    people = [marks[start : start + len(order)] for start in range(0, len(marks), len(order))]
    is_low = (says_low and not source.options.best) or places.low_is_best(
        source, people, question or sheet.names[0], option("best", "high")
    )
    numbers = [poll.item(items[column]) for column in order]
    for row, ranking in respondents(sheet, poll, order):
        entries = [
            (n, mark, sheet.lines[row]) for n, mark in zip(numbers, people[row], strict=True)
        ]
        places.fill(ranking, entries, is_low)


def lists_in_rows(sheet: Sheet, poll: Poll, rows: list[tuple[int, list[str]]]) -> None:
    """`Ann, piano, sofa`, or just the items, under no header that names the places."""
    later = {fold(cell) for _, cells in rows for cell in cells[1:]}
    are_named = not any(fold(cells[0]) in later for _, cells in rows)
    are_named = are_named and len({fold(cells[0]) for _, cells in rows}) == len(rows)
    sheet.header.announce()
    sheet.header._replace(line=0).require_sound(range(len(sheet.names)))
    for line, cells in rows:
        ranking = poll.start(sheet.source, tidy(cells[0]) if are_named else None)
        for cell in cells[are_named:]:
            if cell.lower() not in NO_CHOICE:
                ranking.add([poll.item(cell)], line)

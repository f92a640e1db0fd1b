"""Reading people's lists from a table whose layout is stated: choices, a grid, or a long table."""

import re
from array import array
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import chain, compress, count
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading import vocabulary as usual
from fairposet.reading.errors import MAX_CELLS, SPREADSHEET_ERRORS
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.rankings.consensus import Poll, note_silent
from fairposet.reading.source import Source
from fairposet.reading.spelling import made_distinct, tidy, trim
from fairposet.reading.tables.criteria import stated_criteria
from fairposet.reading.tables.item_rows import ItemRows
from fairposet.reading.tables.numbers import Locate, column_values, faulty, is_number
from fairposet.reading.tables.table import Header, Table
from fairposet.reading.typed.grammar import LENIENT
from fairposet.reading.typed.markers import inline_entries, marker

_LAST = 10**9
_PART_MARK = re.compile(r" [-–] |: |\? |[._/ ]")
_ASKING = usual.ORDER | usual.SCORE
_WHOSE = re.compile(r"['’]s$")


class _Answer(NamedTuple):
    """One person's cells in the chosen columns, or their column."""

    person: str | None
    line: int
    cells: list[str]


def collect(header: Header, poll: Poll) -> None:
    """Add the table's lists to the poll."""
    options = header.table.source.options
    header.announce()
    if options.layout == "long":
        _long(header, poll)
    elif options.layout == "choices":
        _choices(header, poll, header.several(options.columns))
    elif options.rankers == "columns":
        _people_in_columns(header, poll)
    else:
        _people_in_rows(header, poll, header.several(options.columns))


def _naming(header: Header) -> list[int]:
    person = header.table.source.options.person or NO_COLUMN
    return [] if person == NO_COLUMN else header.several(person.split(","))


def _answers(header: Header, columns: list[int]) -> list[_Answer]:
    """The rows that count. Whoever fills in a form again means the last."""
    source, naming = header.table.source, _naming(header)
    header.require_sound([*naming, *columns])
    keys = list(map(usual.heading_key, header.names))
    is_form = any(map(usual.TIME.fullmatch, keys))
    emails = [at for at, key in enumerate(keys) if usual.EMAIL.fullmatch(key)]
    latest: dict[object, _Answer] = {}
    silent, again, totals = [], [], []
    blanks = usual.NO_CHOICE.difference(map(fold, source.options.scale))
    for number, (line, row) in enumerate(header.body(), 1):
        person = tidy(" ".join(trim(row[column]) for column in naming))
        cells = [row[column] for column in columns]
        if fold(person) in usual.DERIVED:
            totals.append(person)
        elif all(trim(cell).lower() in blanks for cell in cells):
            silent.append(person or f"{source.unit} {line}")
        else:
            key = (fold(person), *(fold(row[at]) for at in emails)) if person and is_form else line
            again += [person] * (key in latest)
            numbered = str(number) if source.given.person == NO_COLUMN else None
            latest[key] = _Answer(person or numbered, line, cells)
    source.require_within(len(latest) * len(columns), MAX_CELLS, "items times rankings")
    if totals:
        source.notice(f"left out as a total or an average: {listing(totals, 5)}")
    if again:
        source.notice(
            f"{listing(dict.fromkeys(again), 5)} answered again, and only the last answer counts; "
            "if they are two people, rename one"
        )
    note_silent(source, silent)
    return list(latest.values())


def _choices(header: Header, poll: Poll, columns: list[int]) -> None:
    source, options = header.table.source, header.table.source.options
    blanks = {"", *map(fold, (*options.blank, *options.cannot))}
    if options.rankers == "columns":
        header.require_sound(columns)
        rows = [cells for _, cells in header.body()]
        every = [_Answer(tidy(header.names[c]) or None, 0, [r[c] for r in rows]) for c in columns]
        answers = [answer for answer in every if trim("".join(answer.cells))]
        note_silent(source, [a.person for a in every if a.person and not trim("".join(a.cells))])
    else:
        answers, blanks = _answers(header, columns), blanks | usual.NO_CHOICE
    is_one = len(columns) == 1 and options.rankers != "columns"
    mark = list_mark(header.names[columns[0]], [a.cells[0] for a in answers]) if is_one else ""
    lists = unnumbered([pieces(a.cells[0], mark) if mark else a.cells for a in answers])
    number = cache(lambda name: None if fold(name) in blanks else poll.item(trim(name)))

    def items(names: list[str]) -> list[int]:
        return [item for item in map(number, names) if item is not None]

    if options.scale:
        tiers = {fold(answer.person or ""): lists[at] for at, answer in enumerate(answers)}
        if strays := sorted(tiers.keys() - map(fold, options.scale)):
            raise source.error(f"{option('grades')} lacks the tier {listing(strays)}; add it")
        ranking = poll.start(source, None)
        for tier in reversed(options.scale):
            ranking.add(items(tiers.get(fold(tier), [])))
        return
    for answer, names in zip(answers, lists, strict=True):
        ranking = poll.start(source, answer.person)
        for tied in _chain(source, answer) if mark == ">" else ():
            ranking.add(items(tied))
        if mark != ">":
            ranking.items = items(names)
            ranking.places = list(range(len(ranking.items)))


def _chain(source: Source, answer: _Answer) -> list[list[str]]:
    places = LENIENT.parse(source, answer.cells[0], answer.line).places()
    if places is None:
        raise source.error(f"{quoted(answer.cells[0])} has both > and <; keep to one", answer.line)
    return places


def unnumbered(lists: list[list[str]]) -> list[list[str]]:
    """The lists without their numbers, if each runs `1. piano`, `2. sofa`."""
    bare = []
    for names in lists:
        if not trim("".join(names[:2])).lstrip("(#").startswith("1") and any(names[:2]):
            return lists
        marks = [marker("number", name) for name in map(trim, names) if name]
        if not all(mark and mark.place == place for place, mark in enumerate(marks, 1)):
            return lists
        bare.append([mark.rest for mark in marks if mark])
    return bare if any(names[1:] for names in bare) else lists


def pieces(cell: str, mark: str) -> list[str]:
    """The names in a cell that holds a list. A mark within brackets or quotes parts nothing."""
    cell = trim(cell)
    if mark == ">":
        return LENIENT.rough_names(cell) if LENIENT.compares(cell) else [cell]
    if cell[:1] == "[" and cell[-1:] == "]" and "[" not in cell[1:]:
        cell = re.sub(r"(?:^|(?<=, )|(?<=,))'([^']*)'(?=,|$)", r'"\1"', cell[1:-1])
    if not re.search(r'["(\[]|^1[.)]', cell):
        return list(filter(None, map(trim, cell.split(mark))))
    found = re.findall(rf'(?:(?<![^\s{mark}])"[^"]*"|\([^()]*\)|\[[^\[\]]*\]|[^{mark}])+', cell)
    names = (re.sub(r'^"(.*)"$', r"\1", trim(name)) for name in found)
    return inline_entries(cell) or list(filter(None, names))


def list_mark(heading: str, cells: Sequence[str]) -> str:
    """What parts the names in a column whose cells are lists, if they are."""
    text = "\0".join(cells := [cell for cell in cells[:100] if trim(cell)])
    marks = [mark for mark in ";\n|," if mark in text] + [" "] * bool(re.search(r"\d \d", text))
    marks = [">"] * bool(re.search("[<>→]", text)) + marks
    for mark in marks if marks and not usual.place_heading(heading) else ():
        lists = [pieces(cell, mark) for cell in cells]
        are_names = mark != " " or all(name.isdecimal() for name in chain(*lists))
        several = sum(len(names) > 1 for names in lists)
        is_rivalled = mark in ";\n|" and "," in text
        if are_names and several * (2 if is_rivalled else 5) > len(lists):
            return mark
    return ""


def shared_start(texts: list[str]) -> str:
    first, last = min(texts), max(texts)
    return first[: next((at for at, one in enumerate(first) if one != last[at]), None)]


def item_headings(headings: list[str]) -> list[str]:
    """The headings of a grid without the wording that all share, and brackets round the rest."""
    question = headings[0].partition("[")[0] + "["
    if all(h.startswith(question) and h[len(question) + 1 :].endswith("]") for h in headings):
        return [trim(heading[len(question) : -1]) for heading in headings]
    start, cut = shared_start(headings) if len(set(headings)) > 1 else "", 0
    for mark in _PART_MARK.finditer(start):
        rests, shared = [heading[mark.end() :] for heading in headings], start[: mark.start()]
        is_asked = usual.words_of(shared) & _ASKING or re.fullmatch(r"Q\d+|(?:\S+ ){2,}\S+", shared)
        goes_on = is_asked and (not cut or shared.endswith((" for", " of")))
        if all(rests) and (len(mark[0]) > 1 or (goes_on and not all(map(str.isdecimal, rests)))):
            cut = mark.end()
    end = shared_start([heading[::-1] for heading in headings])[::-1] if headings[1:] else ""
    tail = re.search(r"(?:['’]s)?[ _(-]+(\w+)\)?$", end)
    length = len(tail[0]) if tail and fold(tail[1]) in _ASKING else 0
    names = [trim(heading[cut : len(heading) - length]) or heading for heading in headings]
    return [name[1:-1] for name in names] if all(n[:1] + n[-1:] == "()" for n in names) else names


def _marks(table: Table, cells: list[str], locate: Locate) -> dict[str, Decimal | None]:
    """For each distinct cell its rank or score, or None if it lists nothing."""
    source, options = table.source, table.source.options
    grades = {fold(word): Decimal(place) for place, word in enumerate(options.scale)}
    blanks = {fold(word).removesuffix(".0") for word in (*options.blank, *options.cannot)}
    marks: dict[str, Decimal | None] = dict.fromkeys(cells)
    keys = {
        cell: key
        for cell in marks
        if (key := fold(cell)).removesuffix(".0") not in blanks
        if key in grades or not (key in usual.NO_CHOICE or usual.DECLINES.fullmatch(key))
    }
    if errors := [cell for cell in marks if trim(cell).upper() in SPREADSHEET_ERRORS]:
        line, what = locate(cells.index(errors[0]))
        source.notice(f"errors are read as no answer, such as {what} on {source.unit} {line}")
    if grades:
        marks.update((cell, grades.get(key)) for cell, key in keys.items())
    elif not all(map(is_number, keys.values())):
        last = -_LAST if options.best == "high" else _LAST
        for cell, key in keys.items():
            place = last if usual.LAST.fullmatch(key) else usual.ordinal_in(key)
            marks[cell] = None if place is None else Decimal(place)
    unread = [cell for cell in keys if marks[cell] is None]
    if strays := {cell for cell in unread if grades or not any(map(str.isdecimal, cell))}:
        fault = f"is none of {listing(options.scale)}" if grades else "is no rank or score"
        advice = f"correct it, or give {option('blank', trim(min(strays)))} if it means no answer"
        raise faulty(source, cells, strays, locate, fault, advice)
    values = column_values(table, unread, lambda at: locate(cells.index(unread[at])))
    return marks | dict(zip(unread, values, strict=True))


class _Grid:
    """Turns a table's marks into each person's list."""

    def __init__(self, table: Table, poll: Poll, cells: list[str], locate: Locate) -> None:
        self._source, self._poll, options = table.source, poll, table.source.options
        self.marks = _marks(table, cells, locate)
        ordered = sorted({mark for mark in self.marks.values() if mark is not None})
        is_low = options.best == "low" and not options.scale
        places = dict(zip(ordered, count(0, 1 if is_low else -1)))
        self._places = {c: places[mark] for c, mark in self.marks.items() if mark is not None}
        cannot = {fold(word).removesuffix(".0") for word in options.cannot}
        self._barred = {cell for cell in self.marks if fold(cell).removesuffix(".0") in cannot}

    def add(self, person: str | None, items: list[int], cells: list[str], sign: int = 1) -> None:
        ranking = self._poll.start(self._source, person)
        pairs = zip(map(self._places.get, cells), items, strict=True)
        ranking.fill([(sign * place, item) for place, item in pairs if place is not None])
        ranking.barred = list(compress(items, map(self._barred.__contains__, cells)))


def _people_in_rows(header: Header, poll: Poll, columns: list[int]) -> None:
    """`Name, piano, sofa`."""
    source, answers = header.table.source, _answers(header, columns)
    if not any(header.names):
        names = [str(number) for number in range(1, len(columns) + 1)]
    elif all(headings := [header.names[column] for column in columns]):
        names = made_distinct(source, item_headings(headings), exact=source.options.exact_names)
    else:
        letters = listing(header.letter(c) for c in columns if not header.names[c])
        raise source.error(f"the columns {letters} have no headings; name an item above each")

    def locate(index: int) -> tuple[int, str]:
        row, at = divmod(index, len(columns))
        return answers[row].line, f"the answer for {quoted(names[at])}"

    grid = _Grid(header.table, poll, [cell for each in answers for cell in each.cells], locate)
    items = list(map(poll.item, names))
    for answer in answers:
        grid.add(answer.person, items, answer.cells)


def _people_in_columns(header: Header, poll: Poll) -> None:
    """`Item, Ann, Bo`. With criteria, each person's column has its own direction."""
    source = header.table.source
    criteria = stated_criteria(header)
    columns = list(criteria) or header.several(source.options.columns)
    rows = ItemRows(header, columns)
    size = len(rows.lines)
    cells = [cell for column in columns for cell in rows.cells[column]]
    grid = _Grid(header.table, poll, cells, lambda at: rows.locate(columns[at // size], at % size))
    rows.drop_summaries([[grid.marks[cell] for cell in rows.cells[c]] for c in columns[:20]])
    rows.require_sound(columns)
    names, origins = rows.items(range(len(rows.lines)))
    items = list(map(poll.item, names))
    people = [header.names[column] for column in columns]
    people = [_WHOSE.sub("", name) for name in item_headings(people)] if all(people) else people
    silent = []
    for column, person in zip(columns, people, strict=True):
        cells = [rows.cells[column][row] for row in origins]
        if all(fold(cell) in usual.NO_VALUE for cell in cells):
            silent.append(person or header.letter(column))
        else:
            name = tidy(person) if person and len(columns) > 1 else None
            grid.add(name, items, cells, 1 if criteria.get(column, True) else -1)
    note_silent(source, silent)


def _long(header: Header, poll: Poll) -> None:
    """`Person, Item, Rank`. With no ranks, each person's rows go from best to worst."""
    source, options, naming = header.table.source, header.table.source.options, _naming(header)
    item, rank = header.require(options.name or ""), header.named(options.rank)
    header.require_sound([*naming, item, *([] if rank is None else [rank])])
    cannot = set(map(fold, options.cannot))
    person_in, name_in = cache(lambda *parts: tidy(" ".join(map(trim, parts)))), cache(trim)
    own: dict[str, list[int]] = {}
    lines, names, cells, gaps, key = array("i"), [], [], [], cache(lambda name: (fold(name), name))
    people: dict[str, str] = {}
    for line, row in header.body():
        who, person = key(person_in(*[row[column] for column in naming]))
        own.setdefault(people.setdefault(who, person), []).append(len(lines))
        lines.append(line)
        names.append(name_in(row[item]))
        barred = next((cell for cell in row if fold(cell) in cannot), "") if cannot else ""
        cells.append(barred or (str(line) if rank is None else row[rank]))
        if not names[-1] or (naming and not person):
            gaps.append((line, "the person or the item is blank"))
    if gaps:
        raise source.faults(gaps, "fill it in")
    grid = _Grid(
        header.table, poll, cells, lambda at: (lines[at], f"the answer for {quoted(names[at])}")
    )
    items = list(map(cache(poll.item), names))
    for person, rows in own.items():
        grid.add(person or None, [items[at] for at in rows], [cells[at] for at in rows])

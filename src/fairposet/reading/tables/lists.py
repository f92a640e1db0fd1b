"""Reading people's lists from a table whose layout is stated: choices, a grid, or a long table."""

import os.path
import re
from array import array
from collections.abc import Sequence
from decimal import Decimal
from functools import cache
from itertools import chain, compress, count
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.graph import OwnGraphs, PreferenceGraph
from fairposet.reading import vocabulary as usual
from fairposet.reading.errors import MAX_CELLS, SPREADSHEET_ERRORS
from fairposet.reading.options import NO_COLUMN
from fairposet.reading.rankings.consensus import Poll, note_silent
from fairposet.reading.spelling import made_distinct, tidy, trim
from fairposet.reading.tables.cells import Cells
from fairposet.reading.tables.criteria import stated_criteria
from fairposet.reading.tables.item_rows import ItemRows
from fairposet.reading.tables.numbers import is_number
from fairposet.reading.tables.table import Header
from fairposet.reading.typed.grammar import LENIENT
from fairposet.reading.typed.markers import inline_entries, marker

_LAST = 10**9
_PART_MARK = re.compile(r" [-–] |: |\? |[._/ ]")
_ASKING = usual.ORDER | usual.SCORE
_WHOSE = re.compile(r"['’]s$")
# Despite its module, it works on any texts.
shared_start = os.path.commonprefix


class _Answer(NamedTuple):
    """One person's cells in the chosen columns, or their column."""

    person: str | None
    line: int
    cells: list[str]


def read(header: Header) -> PreferenceGraph | OwnGraphs:
    collect(header, poll := Poll())
    return poll.preferences(header.table.source)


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


def _answers(header: Header, columns: list[int]) -> list[_Answer]:
    """The rows that count. Whoever fills in a form again means the last."""
    source, naming = header.table.source, header.person()
    header.require_sound([*naming, *columns])
    is_form = any(usual.is_like(name, usual.TIME) for name in header.names)
    emails = [at for at, name in enumerate(header.names) if usual.is_like(name, usual.EMAIL)]
    latest: dict[object, _Answer] = {}
    silent, again, totals = [], [], []
    blanks = usual.NO_CHOICE.difference(map(fold, source.options.scale))
    for number, (line, row) in enumerate(header.body(), 1):
        person = tidy(" ".join(trim(row[column]) for column in naming))
        cells = [row[column] for column in columns]
        label = person or "".join(row[: min(columns)])
        if fold(label) in usual.DERIVED:
            totals.append(trim(label))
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
        rule = "only the last answer counts; if they are two people, rename one"
        source.notice(f"{listing(dict.fromkeys(again), 5)} answered again, and {rule}")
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
        ranking = poll.add(None)
        for tier in reversed(options.scale):
            ranking.add(items(tiers.get(fold(tier), [])))
        return
    for answer, names in zip(answers, lists, strict=True):
        ranking = poll.add(answer.person)
        if mark != ">":
            ranking.items = items(names)
            ranking.places = list(range(len(ranking.items)))
        elif (places := LENIENT.parse(source, answer.cells[0], answer.line).places()) is None:
            problem = f"{quoted(answer.cells[0])} has both > and <; keep to one"
            raise source.error(problem, answer.line)
        else:
            for tied in places:
                ranking.add(items(tied))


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
    marks = [mark for mark in ";\n|," if mark in text]
    marks += [" "] * bool(re.search(r"\d \d|\b\w \w \w\b", text))
    marks = [">"] * bool(re.search("[<>→]", text)) + marks
    for mark in marks if marks and not usual.place_heading(heading) else ():
        lists = [pieces(cell, mark) for cell in cells]
        are_names = mark != " " or all(name.isdecimal() or not name[1:] for name in chain(*lists))
        several = sum(len(names) > 1 for names in lists)
        is_rivalled = mark in ";\n|" and "," in text
        if are_names and several * (2 if is_rivalled else 5) > len(lists):
            return mark
    return ""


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


class _Grid:
    """Turns a table's ranks, scores or words into each person's list."""

    def __init__(self, poll: Poll, cells: Cells) -> None:
        self._source, self._poll, options = cells.table.source, poll, cells.table.source.options
        keys = {cell: fold(cell) for cell in dict.fromkeys(cells.texts)}
        self._barred = _saying(options.cannot, keys)
        silent = self._barred | _saying(options.blank, keys)
        if errors := [cell for cell in keys if trim(cell).upper() in SPREADSHEET_ERRORS]:
            line, what = cells.locate(cells.texts.index(errors[0]))
            where = f"{what} on {self._source.unit} {line}"
            self._source.notice(f"errors are read as no answer, such as {where}")
        self.marks = _marks(cells, {cell: key for cell, key in keys.items() if cell not in silent})
        is_low = options.best == "low" and not options.scale
        places = dict(zip(sorted({*self.marks.values()}), count(0, 1 if is_low else -1)))
        self._places = {cell: places[mark] for cell, mark in self.marks.items()}

    def add(self, person: str | None, items: list[int], cells: list[str], sign: int = 1) -> None:
        ranking = self._poll.add(person)
        pairs = zip(map(self._places.get, cells), items, strict=True)
        ranking.fill([(sign * place, item) for place, item in pairs if place is not None])
        ranking.barred = list(compress(items, map(self._barred.__contains__, cells)))


def _saying(words: Sequence[str], keys: dict[str, str]) -> set[str]:
    wanted = {fold(word).removesuffix(".0") for word in words}
    return {cell for cell, key in keys.items() if key.removesuffix(".0") in wanted}


def _marks(cells: Cells, keys: dict[str, str]) -> dict[str, Decimal]:
    """The rank or score of each of these cells that lists something."""
    options = cells.table.source.options
    places = {fold(word): place for place, word in enumerate(options.scale)}
    declined = {
        key for key in keys.values() if key in usual.NO_CHOICE or usual.DECLINES.fullmatch(key)
    }
    keys = {cell: key for cell, key in keys.items() if key in places or key not in declined}
    if not (options.scale or all(map(is_number, keys.values()))):
        places = {key: at for key in keys.values() if (at := usual.ordinal_in(key)) is not None}
        last = -_LAST if options.best == "high" else _LAST
        places |= dict.fromkeys(filter(usual.LAST.fullmatch, keys.values()), last)
    rest = [cell for cell, key in keys.items() if key not in places]
    if strays := {trim(cell) for cell in rest if options.scale or not re.search(r"\d", cell)}:
        fault = f"is none of {listing(options.scale)}" if options.scale else "is no rank or score"
        advice = f"correct it, or give {option('blank', min(strays))} if it means no answer"
        raise cells.faulty(strays, fault, advice)
    numbers = Cells(cells.table, rest, lambda at: cells.locate(cells.texts.index(rest[at])))
    marks = {cell: Decimal(places[key]) for cell, key in keys.items() if key in places}
    return marks | {c: n for c, n in zip(rest, numbers.values(), strict=True) if n is not None}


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

    grid = _Grid(poll, Cells(header.table, [c for each in answers for c in each.cells], locate))
    items = list(map(poll.item, names))
    for answer in answers:
        grid.add(answer.person, items, answer.cells)


def _people_in_columns(header: Header, poll: Poll) -> None:
    """`Item, Ann, Bo`. With criteria, each person's column has its own direction."""
    source = header.table.source
    criteria = stated_criteria(header)
    columns = list(criteria) or header.several(source.options.columns)
    rows = ItemRows(header, columns)
    size, cells = len(rows.lines), [cell for column in columns for cell in rows.cells[column]]
    every = Cells(header.table, cells, lambda at: rows.locate(columns[at // size], at % size))
    grid = _Grid(poll, every)
    rows.drop_summaries([[*map(grid.marks.get, rows.cells[column])] for column in columns[:20]])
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
    source, options, naming = header.table.source, header.table.source.options, header.person()
    item, rank = header.several((options.name or "").split(",")), header.named(options.rank)
    header.require_sound([*naming, *item, rank])
    cannot, key_of = set(map(fold, options.cannot)), cache(fold)
    name_in = cache(lambda *parts: trim(" ".join(map(trim, parts))))
    person_in = cache(lambda *parts: tidy(name_in(*parts)))
    # By person: their name as first spelled, and their rows.
    own: dict[str, tuple[str, list[int]]] = {}
    lines, names, cells, gaps = array("i"), [], [], []
    for line, row in header.body():
        person = person_in(*[row[column] for column in naming])
        own.setdefault(key_of(person), (person, []))[1].append(len(lines))
        lines.append(line)
        names.append(name_in(*[row[column] for column in item]))
        barred = next((cell for cell in row if fold(cell) in cannot), "") if cannot else ""
        cells.append(barred or (str(line) if rank is None else row[rank]))
        if not names[-1] or (naming and not person):
            gaps.append((line, "the person or the item is blank"))
    if gaps:
        raise source.faults(gaps, "fill it in")
    marks = Cells(header.table, cells, lambda n: (lines[n], f"the answer for {quoted(names[n])}"))
    grid, items = _Grid(poll, marks), list(map(cache(poll.item), names))
    for person, rows in own.values():
        grid.add(person or None, [items[at] for at in rows], [cells[at] for at in rows])

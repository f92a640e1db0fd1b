"""The rows of a table that has an item in each, without those that only head or sum up others."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from itertools import compress, count
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts, Figure, as_figure
from fairposet.common.notices import Notice, listing, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.errors import ReadError
from fairposet.reading.options import Options
from fairposet.reading.spelling import made_distinct, tidy, trim
from fairposet.reading.tables import totals
from fairposet.reading.tables.cells import Cells, Numbers
from fairposet.reading.tables.numbers import currency_in
from fairposet.reading.tables.profile import currency_of_heading
from fairposet.reading.tables.table import Header, StoredNumber
from fairposet.reading.vocabulary import words_of

_CENT = Decimal("0.01")
_FOOTNOTE = re.compile(r"\*|(?:notes?|sources?|nb|n\.b\.)(?::|$)", re.IGNORECASE)


class ItemRows:
    """Each row's line and name, and its cells in the chosen columns."""

    def __init__(self, header: Header, chosen: Iterable[int], roles: Options | None = None) -> None:
        """The options, or else `roles`, say which columns have names, values, copies and places."""
        self.header, self.source = header, header.table.source
        self.source.found.has_item_rows = True
        roles = roles or self.source.options
        named = map(header.named, (roles.name, roles.values, roles.quantity, roles.places))
        self._name, self.money, self._quantity, self._places = named
        extras = [c for c in (self.money, self._quantity, self._places) if c is not None]
        self.lines: list[int] = []
        # Blank where the row has none.
        self.names: list[str] = []
        self.cells: dict[int, list[str]] = {column: [] for column in (*chosen, *extras)}
        self._left_out: set[int] = set()
        self._numbers: dict[tuple[int, bool], Numbers] = {}
        # For the rows that may sum up others, the words that they have in place of a name.
        self._labels: dict[int, str] = {}
        # The lines of a grid that have only a name, where the others fill a second column of text.
        self._sections: set[int] = set()
        self._collect()

    def _collect(self) -> None:
        clean = trim if self.source.options.exact_names else tidy
        others = [column for column in range(len(self.header.names)) if column not in self.cells]
        has_sections = self.source.options.layout == "grid" and len(others) > 1
        is_labelled = self._name is not None
        for row, (line, cells) in enumerate(self.header.body()):
            name = "" if self._name is None else clean(cells[self._name])
            if not name:
                rest = trim(" ".join([cells[column] for column in others]))
                if totals.mentions_total(rest):
                    self._labels[row] = rest
                elif self._name is not None or (is_labelled and not rest):
                    self._labels[row] = ""
                is_labelled = is_labelled or bool(rest)
            # The word Total often stands just left of its sum, in a column of numbers.
            for column in self.cells if self._name is not None and not name else ():
                if totals.label_key(cells[column]).endswith(("total", "sum", "summe")):
                    self._labels[row] = trim(cells[column])
                    cells = [*cells[:column], "", *cells[column + 1 :]]
            if has_sections and not trim(cells[others[1]]):
                has_sections = not any(trim(cells[column]) for column in self.cells)
                self._sections.add(line)
            self.lines.append(line)
            self.names.append(name)
            self.source.require_within(row + 1, MAX_ITEMS, "items")
            for column, kept in self.cells.items():
                kept.append(cells[column])
        if not self.lines:
            raise self.source.error("there are no items below the header; add a row for each")
        self._sections = self._sections if has_sections else set()
        self._labels |= {row: self.names[row] for row in totals.mentioning_totals(self.names)}
        self._labels |= {len(self.lines) - 1: trim(cell) for cell in filter(totals.is_sum, cells)}

    def locate(self, column: int, row: int) -> tuple[int, str]:
        heading = self.header.names[column]
        what = f"the {quoted(heading)}" if heading else "the number"
        return self.lines[row], f"{what} of {quoted(self.name(row))}"

    def name(self, row: int) -> str:
        return self.names[row] or str(row + 1)

    def column(self, column: int) -> Cells:
        return Cells(self.header.table, self.cells[column], partial(self.locate, column))

    def numbers(
        self, column: int, *, is_money: bool = False, is_criterion: bool = False
    ) -> Numbers:
        """The values in a column. Those of a criterion may also be dates, times, or yes and no."""
        if (column, is_money) not in self._numbers:
            heading = self.header.names[column] or self.header.letter(column)
            cells, is_any = self.column(column), is_criterion and not is_money
            found = cells.values(heading) if is_any else cells.figures(is_money=is_money)
            self._numbers[column, is_money] = found
        return self._numbers[column, is_money]

    def require_sound(self, columns: Collection[int | None]) -> None:
        """Refuse an error or an uncalculated formula in the names or in these columns."""
        self.header.require_sound([self._name, *columns], self._left_out)

    @contextmanager
    def _unless_unasked(self) -> Iterator[None]:
        """Money that nobody asked for must not stop the reading."""
        options = self.source.options
        try:
            yield
        except ReadError as error:
            is_order = options.layout == "items" and not (options.has_criteria or options.grades)
            if is_order or (self.source.given.values and not self.source.given.layout):
                raise
            notice = Notice(f"{error.notice.message}; until then no values are read")
            self.source.notices.append(notice)
            self.money = None

    def counts(self, column: int | None) -> list[int] | None:
        """A column of whole numbers, in which a blank means one."""
        if column is None:
            return None
        numbers = self.numbers(column)
        wrong = [n and not (0 < n <= MAX_ITEMS and n == int(n)) for n in numbers]
        if strays := set(compress(self.cells[column], wrong)):
            fault = f"is not a whole number from 0 to {MAX_ITEMS:,}"
            raise self.column(column).faulty({*map(trim, strays)}, fault, "correct it")
        return [1 if number is None else int(number) for number in numbers]

    def each_copy(self, column: int, numbers: Numbers) -> Numbers:
        """What one copy is worth: the row's number, unless the heading calls that a total."""
        heading, copies = self.header.names[column], self.counts(self._quantity)
        if copies is None or max(copies) < 2:
            return numbers
        if not words_of(heading) & {"total", "gesamt", "gesamtwert", "extended"}:
            advice = "put Total in the heading if it is that of all together"
            self.source.notice(f"{quoted(heading)} is read as that of each copy; {advice}")
            return numbers
        self.source.notice(f"{quoted(heading)} is shared evenly among a row's copies, to the cent")
        return [
            (number / n).quantize(_CENT) if number and n > 1 and abs(number) < 10**20 else number
            for number, n in zip(numbers, copies, strict=True)
        ]

    def figures(self, column: int, numbers: Numbers, *, signed: bool) -> list[Figure | None]:
        known: dict[Decimal | None, Figure | None] = {None: None}
        for row, number in enumerate(numbers):
            if number not in known:
                line, what = self.locate(column, row)
                try:
                    known[number] = as_figure(number, what, signed=signed)
                except InputError as error:
                    raise self.source.error(error.notice.message, line) from None
        return [known[number] for number in numbers]

    def currency(self, column: int) -> str:
        cells = sorted(self.cells[column][:1000], key=lambda cell: isinstance(cell, StoredNumber))
        shown = next(filter(None, map(currency_in, cells)), "")
        return shown or currency_of_heading(self.header.names[column])

    def items(self, kept: Sequence[int]) -> tuple[list[str], list[int]]:
        """Each item's name and row, with its value and places noted. A copy gets a suffix."""
        source, exact = self.source, self.source.options.exact_names
        self.require_sound([self._quantity, self._places])
        names = [name or str(row) for row, name in enumerate(self.names, 1)]
        distinct = made_distinct(source, names, exact=exact)
        items, origins = [distinct[row] for row in kept], list(kept)
        nameless = [row for row in kept if not self.names[row]] if self._name is not None else []
        advice = f"fill in its name, or delete the {source.unit}"
        self._note(nameless, "{} has no name, so the item is called by its number; " + advice)
        if copies := self.counts(self._quantity):
            source.require_within(sum(copies), MAX_ITEMS, "items")
            if none := [names[row] for row in kept if not copies[row]]:
                source.notice(f"left out for a quantity of 0: {listing(none, 5)}")
            origins = [row for row in kept for _ in range(copies[row])]
            items = made_distinct(None, [names[row] for row in origins], exact=exact)
        if not origins:
            raise source.no_items()
        if self._places is not None and (places := self.counts(self._places)):
            blank = [row for row in kept if self.numbers(self._places)[row] is None]
            self._note(blank, "one place is assumed where none is given: {}")
            source.found.places = {i: places[r] for i, r in zip(items, origins, strict=True)}
        if (money := self.money) is not None:
            with self._unless_unasked():
                self.require_sound([money])
                amounts = self.each_copy(money, self.numbers(money, is_money=True))
                figures = self.figures(money, amounts, signed=True)
                pairs = zip(items, map(figures.__getitem__, origins), strict=True)
                known = ((item, figure) for item, figure in pairs if figure is not None)
                source.found.values = Amounts.of(known, self.currency(money)) or None
        return items, origins

    def drop_summaries(
        self, columns: Sequence[Numbers], is_item: Callable[[str], object] = lambda _: False
    ) -> None:
        """Leave out the rows that add up the money or these columns, and the headings of parts."""
        options, last = self.source.options, len(self.lines) - 1
        if self.money is not None:
            with self._unless_unasked():
                columns = [self.numbers(self.money, is_money=True), *columns]
        labels = {row: label for row, label in sorted(self._labels.items()) if not is_item(label)}
        if options.literal_names:
            labels = {last: labels[last]} if totals.is_sum(labels.get(last, "")) else {}
        copies = None if self._quantity is None else self.numbers(self._quantity)
        is_money = self.money is not None or not options.layout
        found = totals.summary_rows(labels, columns, copies, is_money) if labels else []
        self._note(found, "left out as a total or an average: {}")
        stay = sorted(labels.keys() - found)
        endings = {row: (labels[row], *labels[row].split()[-1:]) for row in stay}
        called_so = [row for row in stay if any(map(totals.is_plain_total, endings[row]))]
        advice = "remove the row if it is none"
        self._note(called_so, "{} does not add up the others, so it counts as an item; " + advice)
        if not (called_so or found or is_item(self.name(last))) and any(map(_ends_in_sum, columns)):
            advice = "call it Total to leave it out"
            self._note([last], "{} adds up the others, but counts as an item; " + advice)
        headings = [] if options.literal_names else self._headings(found)
        headings = [row for row in headings if not is_item(self.names[row])]
        self._note(headings, "left out as a heading or a note: {}")
        unnamed = [row for row in stay if not labels[row] and options.missing == "error"]
        empty = [
            row for row in unnamed if columns and all(column[row] is None for column in columns)
        ]
        self._note(empty, "left out for having no name and no number: {}")
        gone, self._labels = {*found, *headings, *empty}, {}
        self._left_out = {self.lines[row] for row in gone}
        lists: list[list[Any]] = [self.lines, self.names, *self.cells.values()]
        for entries in (*lists, *self._numbers.values()) if gone else ():
            entries[:] = [entry for row, entry in enumerate(entries) if row not in gone]
        if not self.lines:
            raise self.source.no_items()

    def _headings(self, summaries: list[int]) -> list[int]:
        """Rows with only a name: merged across, before a colon, or opening what a subtotal ends."""
        columns = [cells for column, cells in self.cells.items() if column != self._name]
        blank = {row for row, cell in enumerate(columns[0] if columns else []) if not cell.strip()}
        named = (row for row in sorted(blank - {*summaries}) if self.names[row])
        bare = [row for row in named if not any(trim(cells[row]) for cells in columns)]
        starts = {0, *(row + 1 for row in summaries[:-1])} - {*summaries}
        opens_each_part = len(starts) > 1 and starts <= set(bare)
        labels = (fold(self._labels[row]) for row in summaries)
        parts = {re.sub(r"\W*(?:sub)?-?total(?: for)?\W*", "", label) for label in labels}
        tail = [row for row, last in zip(bare[::-1], count(len(self.lines) - 1, -1)) if row == last]
        footer = min([len(self.lines), *(row for row in tail if _FOOTNOTE.match(self.names[row]))])
        merged = self.header.table.details.merged
        spanning = self._sections | {first[0] + 1 for first, last in merged if first[1] < last[1]}
        found = [
            row
            for row in bare
            if self.names[row].endswith(":")
            or self.lines[row] in spanning
            or fold(self.names[row]) in parts
            or (opens_each_part and row in starts)
            or row >= footer
        ]
        shouted = [r for r in {*bare} - {*found} if re.fullmatch(r"[A-Z &/]{5,}", self.names[r])]
        if shouted and 2 * sum(map(str.isupper, self.names)) < len(self.names):
            advice = "end a heading with a colon to leave it out"
            self._note(sorted(shouted), "{} counts as an item; " + advice)
        return found

    def _note(self, rows: list[int], message: str) -> None:
        """Say this if there are any rows, with them in place of `{}`."""
        names = {self.lines[row]: self._labels.get(row, self.names[row]) for row in rows[:5]}
        places = [
            f"{self.source.unit} {line}" + f" ({listing([name])})" * bool(name)
            for line, name in names.items()
        ]
        more = f" and {len(rows) - 5:,} more" * (len(rows) > 5)
        if rows:
            self.source.notice(message.format(", ".join(places) + more))


def _ends_in_sum(column: Numbers) -> bool:
    """Whether the last of four or more numbers is just the sum of the others."""
    rest = [float(value) for value in column[:-1] if value]
    return len(rest) > 2 and bool(column[-1]) and math.isclose(column[-1] or 0, sum(rest))

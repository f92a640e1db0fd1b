"""The rows of a table that has an item in each, without those that only head or sum up others."""

import math
import re
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from decimal import Decimal
from functools import partial
from itertools import accumulate, compress, count
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.figures import Amounts, Figure, as_figure
from fairposet.common.notices import Notice, listing, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.errors import ReadError
from fairposet.reading.options import Options
from fairposet.reading.spelling import made_distinct, tidy, trim
from fairposet.reading.tables.numbers import Numbers, column_values, currency_in, faulty
from fairposet.reading.tables.profile import currency_of_heading
from fairposet.reading.tables.table import Header, StoredNumber
from fairposet.reading.vocabulary import MEAN, SUM, words_of

_OTHER = r"median|min|minimum|max|maximum|count|each|per (?:person|heir|share)|std ?dev"
_OF_WHAT = (
    r"(?:of )?(?:all|the )?(?:items?|values?|appraisals?|appraised value|estate|estate value"
    r"|prices?|worth|costs?|)"
)
_MENTIONS = re.compile(rf"\b(?:{SUM}|{MEAN}|{_OTHER})\b")
_IS_SUM = re.compile(rf"(?:{SUM})")
_IS_BARE = re.compile(rf"(?:{SUM}|{MEAN})")
# No item is called so, whatever its number.
_IS_SURE = re.compile(
    rf"(?:sub|grand)[- ]?totals?(?: .*)?|.* sub-?totals?|(?:gesamt|zwischen|end)summe|sous-total"
    rf"|(?:total|sum|average|mean) {_OF_WHAT}|per (?:person|heir|share)"
)
# A cheap test of all the names at once.
_HINT = re.compile(
    r"tota|sum|som|gesamt|av[eg]|mea|med|min|max|count|each|per |std|schn|mitt|moy|ито|合"
)


def _label_key(label: str) -> str:
    return re.sub(r"\(.*", "", fold(label)).strip(" :*=-.")


def is_plain_total(label: str) -> bool:
    key = _label_key(label)
    return bool(_IS_BARE.fullmatch(key) or _IS_SURE.fullmatch(key))


def mentions_total(label: str) -> bool:
    return _MENTIONS.search(fold(label)) is not None


class _Figures:
    """One column, with the sums of its rows that are surely items."""

    def __init__(self, column: Numbers, doubtful: set[int], times: Numbers | None = None) -> None:
        self.column = column
        self._values = [
            None if value is None else float(value) * float(1 if factor is None else factor)
            for value, factor in zip(column, times or [None] * len(column), strict=True)
        ]
        plain = [None if row in doubtful else value for row, value in enumerate(self._values)]
        self._sums = [0.0, *accumulate(value or 0.0 for value in plain)]
        self._counts = [0, *accumulate(int(value is not None) for value in plain)]
        self.sorted = sorted(value for value in plain if value is not None)
        self._kept: list[tuple[int, float]] = []

    def keep(self, row: int) -> None:
        """Count a doubtful row as an item after all. A table with many such has no totals."""
        if (value := self._values[row]) is not None and len(self._kept) < 100:
            self._kept.append((row, value))

    def between(self, start: int, end: int) -> tuple[float, int]:
        kept = [value for row, value in self._kept if start <= row < end]
        count = self._counts[end] - self._counts[start] + len(kept)
        return self._sums[end] - self._sums[start] + sum(kept), count


def _summary_rows(
    labels: dict[int, str], columns: Sequence[Numbers], times: Numbers | None, *, is_money: bool
) -> list[int]:
    """Which of the rows with these labels, blank or such as `Total`, sum up others.

    A label seldom settles it, as `Total Recall` is an item, so the row's numbers must bear it out.
    """
    doubtful = set(labels)
    figures = [_Figures(column, doubtful) for column in columns]
    weighted = [_Figures(column, doubtful, times) for column in columns] if times else figures
    size = len(columns[0]) if columns else 0
    found: list[int] = []
    rows = sorted(labels)
    for row, following in zip(rows, [*rows[1:], size], strict=True):
        key = _label_key(labels[row])
        spans = [(start, row) for start in {0, *found[-20:]}]
        may_be_name = not key or key.startswith(("total ", "sum "))
        if not may_be_name:
            spans += [(row + 1, following), (0, size)]
        filled = [pair for pair in zip(figures, weighted, strict=True) if pair[0].column[row]]
        least = 2 if may_be_name and not found else 1
        follows = bool(found) and found[-1] == row - 1
        fits = [
            any(_fits(each, row, spans, least, key, follows) for each in pair) for pair in filled
        ]
        # A lump sum is an item, and an estate total that is far off its parts may be one.
        is_near = filled and figures[0].between(0, size)[0] * 2 > (figures[0].column[row] or 0)
        ends_so = row == size - 1 and (
            not key or (is_near and re.search(r" total$|(?<!lump) sum$", key))
        )
        is_stale = (
            is_money and (ends_so or _IS_SUM.fullmatch(key)) and _exceeds_all(figures[0], row)
        )
        if (
            _IS_SURE.fullmatch(key)
            or (_IS_BARE.fullmatch(key) and (row > 1 or found) and (not filled or follows))
            or (fits and all(fits) if may_be_name else any(fits))
            or is_stale
        ):
            found.append(row)
        else:
            for each in {*figures, *weighted}:
                each.keep(row)
    return found


def _fits(
    figures: _Figures, row: int, spans: list[tuple[int, int]], least: int, key: str, follows: bool
) -> bool:
    value = figures.column[row] or Decimal(0)
    exponent = value.as_tuple().exponent
    last_digit = 10.0 ** max(-300, min(0, exponent)) if isinstance(exponent, int) else 0.0
    words = set(re.findall(r"\w+", key))
    may_be_sum = not key or re.search(rf"\b(?:{SUM})\b", key)
    may_be_mean = re.search(rf"\b(?:{MEAN})\b", key) or (follows and not key)
    for start, end in spans:
        total, count = figures.between(start, end)
        is_top = start == 0 and row < end
        if count < max(least, 2 * (start > row or is_top)):
            continue
        if may_be_sum and math.isclose(value, total, rel_tol=1e-3 if key else 1e-6):
            return True
        if may_be_mean and count > 1 and abs(float(value) - total / count) <= last_digit / 2 + 1e-9:
            return True
    ordered = figures.sorted
    if not ordered or len(words) > 2:
        return False
    middle = (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2
    # Max and Min are names too, so they count only below another such row.
    statistics = {"median": middle, "minimum": ordered[0], "maximum": ordered[-1]}
    if follows:
        statistics |= {"min": ordered[0], "max": ordered[-1], "count": len(ordered)}
        if key in ("each", "count", "std dev", "stddev"):
            return True
    return any(math.isclose(value, statistics[word]) for word in words & set(statistics))


def _exceeds_all(figures: _Figures, row: int) -> bool:
    """A total that was typed in and not kept up to date is still more than any item."""
    value = figures.column[row]
    return len(figures.sorted) > 1 and value is not None and value > figures.sorted[-1]


def _adds_up_the_rest(column: Numbers) -> bool:
    """Whether the last of four or more numbers is just the sum of the others."""
    rest = [float(value) for value in column[:-1] if value]
    return len(rest) > 2 and bool(column[-1]) and math.isclose(column[-1] or 0, sum(rest))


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
        self.name_column, self.money, self.quantity, self.places = named
        extras = [c for c in (self.money, self.quantity, self.places) if c is not None]
        self.lines: list[int] = []
        # Blank where the row has none.
        self.names: list[str] = []
        self.cells: dict[int, list[str]] = {column: [] for column in (*chosen, *extras)}
        self.left_out: set[int] = set()
        self._numbers: dict[tuple[int, bool], Numbers] = {}
        # For the rows that may sum up others, the words that they have in place of a name.
        self._labels: dict[int, str] = {}
        self._last_cells: list[str] = []
        # The lines that have only a name, where the others fill a second column of text.
        self._sections: set[int] = set()
        self._collect()

    def _collect(self) -> None:
        clean = trim if self.source.options.exact_names else tidy
        others = [column for column in range(len(self.header.names)) if column not in self.cells]
        is_grid, is_labelled, sparse = self.source.options.layout == "grid", False, 0
        cells: list[str] = []
        for line, cells in self.header.body():
            name = "" if self.name_column is None else clean(cells[self.name_column])
            if name:
                is_labelled = True
            else:
                rest = trim(" ".join([cells[column] for column in others]))
                if rest and _HINT.search(rest.lower()) and mentions_total(rest):
                    self._labels[len(self.lines)] = rest
                elif self.name_column is not None or (is_labelled and not rest):
                    self._labels[len(self.lines)] = ""
                is_labelled = is_labelled or bool(rest)
                if self.name_column is not None:
                    cells = self._without_label(cells)
            if is_grid and others[1:] and not trim(cells[others[1]]):
                is_bare = not any(trim(cells[column]) for column in self.cells)
                self._sections.update([line] * is_bare)
                sparse += not is_bare
            self.lines.append(line)
            self.names.append(name)
            self.source.require_within(len(self.lines), MAX_ITEMS, "items")
            for column, kept in self.cells.items():
                kept.append(cells[column])
        if not self.lines:
            raise self.source.error("there are no items below the header; add a row for each")
        self._last_cells, self._sections = cells, set() if sparse else self._sections

    def _without_label(self, cells: list[str]) -> list[str]:
        """The word Total often stands just left of its sum, in a column of numbers."""
        for column in self.cells:
            if _label_key(cells[column]).endswith(("total", "sum", "summe")):
                self._labels[len(self.lines)] = trim(cells[column])
                return [*cells[:column], "", *cells[column + 1 :]]
        return cells

    def name(self, row: int) -> str:
        return self.names[row] or str(row + 1)

    def locate(self, column: int, row: int) -> tuple[int, str]:
        heading = self.header.names[column]
        what = f"the {quoted(heading)}" if heading else "the number"
        return self.lines[row], f"{what} of {quoted(self.name(row))}"

    def numbers(
        self, column: int, *, is_money: bool = False, numbers_only: bool = False
    ) -> Numbers:
        if (column, is_money) not in self._numbers:
            self._numbers[column, is_money] = column_values(
                self.header.table,
                self.cells[column],
                partial(self.locate, column),
                is_money=is_money,
                numbers_only=numbers_only,
                heading="" if numbers_only else self.header.names[column],
            )
        return self._numbers[column, is_money]

    def require_sound(self, columns: Collection[int]) -> None:
        """Refuse an error or an uncalculated formula in the names or in these columns."""
        named = [] if self.name_column is None else [self.name_column]
        self.header.require_sound([*named, *columns], self.left_out)

    def drop(self, rows: Collection[int]) -> None:
        gone = set(rows)
        self.left_out.update(self.lines[row] for row in gone)
        lists: list[list[Any]] = [self.lines, self.names, *self.cells.values()]
        for entries in (*lists, *self._numbers.values()) if gone else ():
            entries[:] = [entry for row, entry in enumerate(entries) if row not in gone]
        if not self.lines:
            raise self.source.no_items()

    def amounts(self) -> Numbers | None:
        """The money in each row. Money that nobody asked for must not stop the reading."""
        with self._unless_unasked():
            return None if self.money is None else self.numbers(self.money, is_money=True)
        return None

    @contextmanager
    def _unless_unasked(self) -> Iterator[None]:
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
        cells, numbers = self.cells[column], self.numbers(column, numbers_only=True)
        wrong = [n and not (0 < n <= MAX_ITEMS and n == int(n)) for n in numbers]
        if strays := set(compress(cells, wrong)):
            fault = f"is not a whole number from 0 to {MAX_ITEMS:,}"
            where = partial(self.locate, column)
            raise faulty(self.source, cells, strays, where, fault, "correct it")
        return [1 if number is None else int(number) for number in numbers]

    def each_copy(self, column: int, numbers: Numbers) -> Numbers:
        """What one copy is worth: the row's number, unless the heading calls that a total."""
        heading, copies = self.header.names[column], self.counts(self.quantity)
        if copies is None or max(copies) < 2:
            return numbers
        if not words_of(heading) & {"total", "gesamt", "gesamtwert", "extended"}:
            self.source.notice(
                f"{quoted(heading)} is read as that of each copy; put Total in the heading if it "
                "is that of all together"
            )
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
        self.require_sound([c for c in (self.quantity, self.places) if c is not None])
        names = [name or str(row) for row, name in enumerate(self.names, 1)]
        distinct = made_distinct(source, names, exact=exact)
        items, origins = [distinct[row] for row in kept], list(kept)
        if copies := self.counts(self.quantity):
            source.require_within(sum(copies), MAX_ITEMS, "items")
            if none := [names[row] for row in kept if not copies[row]]:
                source.notice(f"left out for a quantity of 0: {listing(none, 5)}")
            origins = [row for row in kept for _ in range(copies[row])]
            items = made_distinct(None, [names[row] for row in origins], exact=exact)
        if not origins:
            raise source.no_items()
        if self.places is not None and (places := self.counts(self.places)):
            stated = self.numbers(self.places, numbers_only=True)
            if blank := [row for row in kept if stated[row] is None]:
                source.notice(
                    f"one place is assumed where none is given: {self._listed(blank, {})}"
                )
            source.found.places = {i: places[r] for i, r in zip(items, origins, strict=True)}
        if (amounts := self.amounts()) is not None and (money := self.money) is not None:
            with self._unless_unasked():
                self.require_sound([money])
                figures = self.figures(money, self.each_copy(money, amounts), signed=True)
                pairs = zip(items, map(figures.__getitem__, origins), strict=True)
                known = ((item, figure) for item, figure in pairs if figure is not None)
                source.found.values = Amounts.of(known, self.currency(money)) or None
        return items, origins

    def drop_summaries(
        self, others: Sequence[Numbers], is_item: Callable[[str], object] = lambda _: False
    ) -> None:
        """Leave out the rows that add up the money or the `others`, and the headings of parts."""
        source, amounts, last = self.source, self.amounts(), len(self.lines) - 1
        columns = [*([] if amounts is None else [amounts]), *others]
        labels = {row: label for row, label in self._doubtful().items() if not is_item(label)}
        if source.options.literal_names:
            is_total = re.fullmatch(SUM, _label_key(labels.get(last, "")))
            labels = {last: labels[last]} if is_total else {}
        times = None if self.quantity is None else self.numbers(self.quantity, numbers_only=True)
        is_money = amounts is not None or not source.options.layout
        found = _summary_rows(labels, columns, times, is_money=is_money) if labels else []
        if found:
            source.notice(f"left out as a total or an average: {self._listed(found, labels)}")
        ends = {row: labels[row].rpartition(" ")[2] for row in labels.keys() - found}
        if kept := [
            row for row in ends if is_plain_total(labels[row]) or is_plain_total(ends[row])
        ]:
            source.notice(
                f"{self._listed(sorted(kept), labels)} does not add up the others, so it counts as "
                "an item; remove the row if it is none"
            )
        elif not found and not is_item(self.name(last)) and any(map(_adds_up_the_rest, columns)):
            source.notice(
                f"{self._listed([last], {})} adds up the others, but counts as an item; call it "
                "Total to leave it out"
            )
        headings = [] if source.options.literal_names else self._headings(found, labels)
        if headings := [row for row in headings if not is_item(self.names[row])]:
            source.notice(f"left out as a heading or a note: {self._listed(headings, {})}")
        unnamed = (row for row in labels if not labels[row] and row not in found)
        empty = [row for row in unnamed if columns and all(c[row] is None for c in columns)]
        if empty and source.options.missing == "error":
            source.notice(f"left out for having no name and no number: {self._listed(empty, {})}")
            found += empty
        self.drop([*found, *headings])

    def _doubtful(self) -> dict[int, str]:
        labels = dict(self._labels)
        joined = fold("\0".join(self.names))
        row = position = 0
        for hint in _HINT.finditer(joined) if joined.count("\0") < len(self.names) else ():
            row, position = row + joined.count("\0", position, hint.start()), hint.start()
            if row not in labels and mentions_total(self.names[row]):
                labels[row] = self.names[row]
        for cell in self._last_cells:
            if re.fullmatch(SUM, _label_key(cell)):
                labels[len(self.lines) - 1] = trim(cell)
        return labels

    def _headings(self, summaries: list[int], labels: dict[int, str]) -> list[int]:
        """Rows with only a name: merged across, before a colon, or opening what a subtotal ends."""
        columns = [cells for column, cells in self.cells.items() if column != self.name_column]
        blank = [row for row, cell in enumerate(columns[0] if columns else []) if not cell.strip()]
        summed = set(summaries)
        named = (row for row in blank if self.names[row] and row not in summed)
        bare = [row for row in named if not any(trim(cells[row]) for cells in columns)]
        starts = {0, *(row + 1 for row in summaries[:-1])} - summed
        opens_each_part = len(starts) > 1 and starts <= set(bare)
        parts = {re.sub(r"\W*(?:sub)?-?total(?: for)?\W*", "", fold(labels[row])) for row in summed}
        tail = [row for row, last in zip(bare[::-1], count(len(self.lines) - 1, -1)) if row == last]
        footer = min([len(self.lines), *(row for row in tail if _FOOTNOTE.match(self.names[row]))])
        spanning = {*self.header.table.spanning_lines(), *self._sections}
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
            self.source.notice(f"{self._listed(sorted(shouted), {})} counts as an item; {advice}")
        return found

    def _listed(self, rows: list[int], labels: dict[int, str]) -> str:
        unit = self.source.unit
        places = [
            f"{unit} {self.lines[row]}" + (f" ({listing([name])})" if name else "")
            for row in rows[:5]
            for name in [labels.get(row, self.names[row])]
        ]
        return ", ".join(places) + (f" and {len(rows) - 5:,} more" if len(rows) > 5 else "")

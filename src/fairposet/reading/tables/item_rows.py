"""The rows of a table that has an item in each, without those that only head or sum up others."""

import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from functools import partial
from itertools import count
from typing import Any

from fairposet.common.notices import listing, quoted
from fairposet.question.matching import fold
from fairposet.question.orders.limits import MAX_ITEMS
from fairposet.reading.spelling import tidy, trim
from fairposet.reading.tables import totals
from fairposet.reading.tables.table import Header
from fairposet.reading.tables.values import column_values

_VERSION_1_TOTAL = re.compile(r"(?:grand )?totals?:?|sum|summe|gesamt")
_FOOTNOTE = re.compile(r"\*|(?:notes?|sources?|nb|n\.b\.)(?::|$)", re.IGNORECASE)

Numbers = list[Decimal | None]


class ItemRows:
    """Each row's line and name, and its cells in the chosen columns."""

    def __init__(self, header: Header, name_column: int | None, columns: Collection[int]) -> None:
        header.table.source.found.has_item_rows = True
        self.header = header
        self.source = header.table.source
        self.name_column = name_column
        self.lines: list[int] = []
        # Blank where the row has none.
        self.names: list[str] = []
        self.cells: dict[int, list[str]] = {column: [] for column in columns}
        self.left_out: set[int] = set()
        self._numbers: dict[tuple[int, bool], Numbers] = {}
        # For the rows that may sum up others, the words that they have in place of a name.
        self._labels: dict[int, str] = {}
        self._last_cells: list[str] = []
        self._collect()

    def _collect(self) -> None:
        clean = trim if self.source.options.exact_names else tidy
        others = [column for column in range(len(self.header.names)) if column not in self.cells]
        is_labelled = False
        cells: list[str] = []
        for line, cells in self.header.body():
            name = "" if self.name_column is None else clean(cells[self.name_column])
            if name:
                is_labelled = True
            else:
                rest = trim(" ".join([cells[column] for column in others]))
                if rest and totals.HINT.search(rest.lower()) and totals.mentions_total(rest):
                    self._labels[len(self.lines)] = rest
                elif self.name_column is not None or (is_labelled and not rest):
                    self._labels[len(self.lines)] = ""
                is_labelled = is_labelled or bool(rest)
                if self.name_column is not None and not self.source.is_literal:
                    cells = self._without_label(cells)
            self.lines.append(line)
            self.names.append(name)
            self.source.require_within(len(self.lines), MAX_ITEMS, "items")
            for column, kept in self.cells.items():
                kept.append(cells[column])
        if not self.lines:
            raise self.source.error("there are no items below the header; add a row for each")
        self._last_cells = cells

    def _without_label(self, cells: list[str]) -> list[str]:
        """The word Total often stands just left of its sum, in a column of numbers."""
        for column in self.cells:
            if totals.label_key(cells[column]).endswith(("total", "sum", "summe")):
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
        if not gone:
            return
        self.left_out.update(self.lines[row] for row in gone)
        lists: list[list[Any]] = [
            self.lines,
            self.names,
            *self.cells.values(),
            *self._numbers.values(),
        ]
        for entries in lists:
            entries[:] = [entry for row, entry in enumerate(entries) if row not in gone]
        if not self.lines:
            raise self.source.no_items()

    def drop_summaries(
        self,
        columns: Sequence[Numbers],
        quantities: Numbers | None = None,
        *,
        is_money: bool = False,
        is_item: Callable[[str], object] = lambda _: False,
    ) -> None:
        """Leave out the rows that add up these columns, and the headings of their parts."""
        if self.source.is_literal:
            self._drop_version_1_total(columns)
            return
        labels = {row: label for row, label in self._doubtful().items() if not is_item(label)}
        found = (
            totals.summary_rows(labels, columns, quantities, is_money=is_money) if labels else []
        )
        if found:
            self.source.notice(f"left out as a total or an average: {self._listed(found, labels)}")
        last = len(self.lines) - 1
        kept = [row for row in labels.keys() - found if totals.is_plain_total(labels[row])]
        if kept:
            self.source.notice(
                f"{self._listed(sorted(kept), labels)} does not add up the others, so it counts as "
                "an item; remove the row if it is none"
            )
        elif (
            not found
            and not is_item(self.name(last))
            and any(map(totals.adds_up_the_rest, columns))
        ):
            self.source.notice(
                f"{self._listed([last], {})} adds up the others, but counts as an item; call it "
                "Total to leave it out"
            )
        headings = [row for row in self._headings(found, labels) if not is_item(self.names[row])]
        if headings:
            self.source.notice(f"left out as a heading or a note: {self._listed(headings, {})}")
        empty = [
            row
            for row, label in labels.items()
            if not label and columns and all(c[row] is None for c in columns) and row not in found
        ]
        if empty and self.source.options.missing == "error":
            self.source.notice(
                f"left out for having no name and no number: {self._listed(empty, {})}"
            )
            found += empty
        self.drop([*found, *headings])

    def _doubtful(self) -> dict[int, str]:
        labels = dict(self._labels)
        joined = fold("\0".join(self.names))
        row = position = 0
        for hint in totals.HINT.finditer(joined) if joined.count("\0") < len(self.names) else ():
            row, position = row + joined.count("\0", position, hint.start()), hint.start()
            if row not in labels and totals.mentions_total(self.names[row]):
                labels[row] = self.names[row]
        for cell in self._last_cells:
            if _VERSION_1_TOTAL.fullmatch(fold(cell)):
                labels[len(self.lines) - 1] = trim(cell)
        return labels

    def _headings(self, summaries: list[int], labels: dict[int, str]) -> list[int]:
        """Rows with only a name: merged across, before a colon, or opening what a subtotal ends."""
        columns = [cells for column, cells in self.cells.items() if column != self.name_column]
        blank = [row for row, cell in enumerate(columns[0] if columns else []) if not cell.strip()]
        summed = set(summaries)
        bare = [
            row
            for row in blank
            if self.names[row]
            and row not in summed
            and not any(trim(cells[row]) for cells in columns)
        ]
        starts = {0, *(row + 1 for row in summaries[:-1])} - summed
        opens_each_part = len(starts) > 1 and starts <= set(bare)
        parts = {re.sub(r"\W*(?:sub)?-?total(?: for)?\W*", "", fold(labels[row])) for row in summed}
        tail = [row for row, last in zip(bare[::-1], count(len(self.lines) - 1, -1)) if row == last]
        footer = min(
            (row for row in tail if _FOOTNOTE.match(self.names[row])), default=len(self.lines)
        )
        spanning = self.header.table.spanning_lines()
        found = [
            row
            for row in bare
            if self.names[row].endswith(":")
            or self.lines[row] in spanning
            or fold(self.names[row]) in parts
            or (opens_each_part and row in starts)
            or row >= footer
        ]
        shouted = [
            row for row in set(bare) - set(found) if re.fullmatch(r"[A-Z &/]{5,}", self.names[row])
        ]
        if shouted and 2 * sum(map(str.isupper, self.names)) < len(self.names):
            self.source.notice(
                f"{self._listed(sorted(shouted), {})} counts as an item; end a heading "
                "with a colon "
                "to leave it out"
            )
        return found

    def _listed(self, rows: list[int], labels: dict[int, str]) -> str:
        unit = self.source.unit
        places = [
            f"{unit} {self.lines[row]}" + (f" ({listing([name])})" if name else "")
            for row in rows[:5]
            for name in [labels.get(row, self.names[row])]
        ]
        return ", ".join(places) + (f" and {len(rows) - 5:,} more" if len(rows) > 5 else "")

    def _drop_version_1_total(self, columns: Sequence[Numbers]) -> None:
        is_called_so = any(_VERSION_1_TOTAL.fullmatch(fold(cell)) for cell in self._last_cells)
        if len(self.lines) > 2 and is_called_so and totals.is_version_1_total(columns):
            self.source.notice(
                f"the row of totals on {self.source.unit} {self.lines[-1]} is left out"
            )
            self.drop([len(self.lines) - 1])

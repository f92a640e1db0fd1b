"""A column's cells as exact values: numbers, dates, yes and no, or words in a stated order."""

import re
from collections.abc import Callable, Collection, Sequence
from decimal import Decimal
from itertools import chain
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.errors import SPREADSHEET_ERRORS, CellError, ReadError
from fairposet.reading.spelling import trim
from fairposet.reading.tables import dates, numbers
from fairposet.reading.tables.table import StoredNumber, Table
from fairposet.reading.vocabulary import NO_VALUE, known_order

_YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "ja", "oui", "wahr", "✓", "✔"], Decimal(1)),
    **dict.fromkeys(["no", "n", "false", "nein", "non", "falsch", "✗", "✘"], Decimal(0)),
}

Numbers = list[Decimal | None]


class Cells(NamedTuple):
    """Cells of one kind. A value is None where a cell is blank or says that there is none."""

    table: Table
    texts: Sequence[str]
    # The line of the cell at an index, and the words that name that cell in a message.
    locate: Callable[[int], tuple[int, str]]

    def faulty(self, strays: Collection[str], fault: str, advice: str = "") -> ReadError:
        """One error for the cells that show these texts."""
        shown = enumerate(map(_shown, self.texts))
        found = ((*self.locate(at), quoted(text)) for at, text in shown if text in strays)
        faults = [(line, f"{what}, {text}, {fault}") for line, what, text in found]
        return self.table.source.faults(sorted(faults, key=lambda each: each[0]), advice)

    def graded(self, grades: list[str]) -> Numbers:
        """Each cell's place among the grades, which go from the lowest to the highest."""
        places = {fold(word): Decimal(place) for place, word in enumerate(grades, 1)}
        values = {cell: places.get(fold(cell)) for cell in dict.fromkeys(self.texts)}
        if strays := {trim(c) for c in values if values[c] is None and fold(c) not in NO_VALUE}:
            advice = f"correct it, or add it to {option('grades')}"
            raise self.faulty(strays, f"is not among the grades {listing(grades)}", advice)
        return [values[cell] for cell in self.texts]

    def figures(self, *, is_money: bool = False) -> Numbers:
        """Numbers alone, among which a spreadsheet's error is no blank."""
        if errors := {trim(c) for c in set(self.texts) if trim(c).upper() in SPREADSHEET_ERRORS}:
            raise self.faulty(errors, "is an error", "correct it, or clear it")
        return self.values(is_money=is_money, is_any=False)

    def values(self, heading: str = "", *, is_money: bool = False, is_any: bool = True) -> Numbers:
        """Numbers, dates, times, or yes and no. Under a `heading`, other words could be graded."""
        stored = {_shown(c): c for c in self.texts if isinstance(c, StoredNumber)}
        typed = dict.fromkeys(trim(c) for c in self.texts if not isinstance(c, StoredNumber))
        texts = [text for text in typed if text.lower() not in NO_VALUE]
        try:
            others = self._other_values(texts, heading) if is_any and texts and not stored else None
            values = others or self._numbers(texts, stored, heading, is_money)
        except CellError as error:
            raise self.faulty({error.text}, *error.problem.rsplit("; ", 1)) from None
        return [
            Decimal(cell) if isinstance(cell, StoredNumber) else values.get(trim(cell))
            for cell in self.texts
        ]

    def _other_values(self, texts: list[str], heading: str) -> dict[str, Decimal] | None:
        if dates.is_date(texts[0]):
            order = self.table.source.options.date_order
            moments = dates.read_dates(texts, order)
            if short := dates.short_year(texts, order):
                why = "two-digit years are taken as 1969 to 2068; write four digits for any other"
                self._note(short[0], f"in {short[1]}, since {why}")
            return moments
        if dates.is_duration(texts[0]):
            return dates.read_durations(texts)
        if texts[0].lower() not in _YES_OR_NO:
            return None
        if strays := {text for text in texts if text.lower() not in _YES_OR_NO}:
            fault = "is not yes or no, as others in its column are"
            raise self.faulty(strays, fault, _advice_on_grades(heading, texts))
        return {text: _YES_OR_NO[text.lower()] for text in texts}

    def _numbers(
        self, texts: list[str], stored: dict[str, StoredNumber], heading: str, is_money: bool
    ) -> dict[str, Decimal]:
        parse = numbers.amount_in if is_money else numbers.quantity_in
        quantities = {text: quantity for text in texts if (quantity := parse(text))}
        if words := [text for text in texts if text not in quantities]:
            advice = "correct it"
            if heading and not (stored or re.search(r"\d", "".join(texts))):
                words, advice = words[:1], _advice_on_grades(heading, words)
            elif heading and not re.search(r"\d", words[0]):
                advice += f", or put the column's words in order with {option('grades')}"
            raise self.faulty(set(words), "is not a number or a date", advice)
        units = {text: numbers.unit_of(c.currency.replace("{}", "")) for text, c in stored.items()}
        known = {text: numbers.Quantity(False, text, "", unit) for text, unit in units.items()}
        if (groups := numbers.by_unit(known | quantities))[1:]:
            fault = f"has other units than {quoted(groups[0][0])}"
            raise self.faulty({*chain(*groups[1:])}, fault, "write the whole column in one unit")
        if stated := self.table.source.options.decimal:
            mark, doubtful = "." if stated == "point" else ",", None
        else:
            separator, is_stray = self.table.separator, is_money and bool(stored)
            mark, doubtful = numbers.decimal_mark(quantities, separator, is_money, is_stray)
        values = {text: numbers.exact_value(text, quantities[text], mark) for text in texts}
        if doubtful:
            advice = f"if that is wrong, name the decimal mark with {option('decimal')}"
            self._note(doubtful, f"{values[doubtful]}; {advice}")
        return values

    def _note(self, text: str, meaning: str) -> None:
        _, what = self.locate([*map(trim, self.texts)].index(text))
        self.table.source.notice(f"{what}, {quoted(text)}, is read as {meaning}")


def _shown(cell: str) -> str:
    """A workbook shows each cell in a currency of its own."""
    currency = cell.currency if isinstance(cell, StoredNumber) else ""
    return currency.replace("{}", cell) or trim(cell)


def _advice_on_grades(heading: str, texts: list[str]) -> str:
    """An example in a made-up order would be followed, so only a known scale is filled in."""
    words = list(dict.fromkeys(map(fold, texts)))
    known = known_order(words) if len(words) > 1 else None
    example = f"{heading}={'<'.join(known or ['LOWEST', '…', 'HIGHEST'])}"[:300]
    which = "its words" if known else f"its words ({listing(words, 8)})"
    return f"put {which} in order, lowest first, with {option('grades', example)}"

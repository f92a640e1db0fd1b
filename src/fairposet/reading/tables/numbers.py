"""Cells as exact values: numbers as people write them, dates, and words in a stated order.

What a mark means is decided for a column as a whole.
"""

import re
import unicodedata
from collections.abc import Callable, Iterable, Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from typing import NamedTuple

from fairposet.common.notices import listing, option, quoted
from fairposet.question.matching import fold
from fairposet.reading.errors import SPREADSHEET_ERRORS, CellError, ReadError
from fairposet.reading.source import Source
from fairposet.reading.spelling import trim
from fairposet.reading.tables import dates
from fairposet.reading.tables.table import StoredMoney, StoredNumber, Table
from fairposet.reading.vocabulary import AMOUNT, CURRENCY, NO_VALUE, SIGNS, known_order

_IS_CURRENCY = re.compile(CURRENCY)
_QUANTITY = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<prefix>(?:{CURRENCY}|[%#])?) ?(?P<late_sign>[-+]?)"
    r"(?P<digits>\d++(?:[.,]\d++|[ '’_]\d{3}(?!\d))*+|[.,]\d++)(?:[.,]-{0,2}(?![\d.,]))?"
    r"(?P<exponent>e[-+]?\d{1,4}(?!\d))?(?![.,]) ?(?P<suffix>.*)",
    re.IGNORECASE | re.ASCII,
)
_AMOUNT = re.compile(rf"[-−(]?(?:{AMOUNT})\)?", re.IGNORECASE)
_GROUPED = re.compile(r"[1-9]\d{0,2}(?:_\d{3})+|[1-9]\d?(?:_\d\d)+_\d{3}")
_ORDINAL_ENDING = re.compile(r"^(?:st|nd|rd|th)\b ?", re.IGNORECASE)
_ROUGHLY = re.compile(r"^(?:[~≈]|(?:approx|about|around|ca|c|circa|est)\b\.?) ?", re.IGNORECASE)
_SCALED = re.compile(rf"(\D{{0,4}}[\d.,]+) ?([kKM])( ?[{SIGNS}]?)")
_GAPS = re.compile("[ '’_]")
_INFINITY = re.compile(r"([-+]?)(?:inf|infinity|∞)", re.IGNORECASE)
_DASHES = str.maketrans("−–—", "---")
_SAME_UNITS = {"eur": "€", "euro": "€", "usd": "$", "us$": "$", "gbp": "£", "percent": "%"}
# Milli and mega differ only in letter case.
_CASED_UNIT = re.compile(r"[mM](?:W|Wh|Pa|J|V)?")
_MARKS = {"point": ".", "comma": ","}
_OTHER_MARK = {".": ",", ",": "."}


_YES_OR_NO = {
    **dict.fromkeys(["yes", "y", "true", "ja", "oui", "wahr", "✓", "✔"], Decimal(1)),
    **dict.fromkeys(["no", "n", "false", "nein", "non", "falsch", "✗", "✘"], Decimal(0)),
}

Numbers = list[Decimal | None]
# The line of the cell at an index, and the words that name that cell in a message.
Locate = Callable[[int], tuple[int, str]]


def column_values(
    table: Table,
    cells: Sequence[str],
    locate: Locate,
    *,
    is_money: bool = False,
    numbers_only: bool = False,
    heading: str = "",
) -> Numbers:
    """Each cell's value, or None where it is blank or says that there is none."""
    stored = dict.fromkeys(cell for cell in cells if isinstance(cell, StoredNumber))
    typed = dict.fromkeys(cell for cell in cells if not isinstance(cell, StoredNumber))
    texts = [text for text in dict.fromkeys(map(trim, typed)) if text.lower() not in NO_VALUE]

    def find(text: str) -> tuple[int, str]:
        return locate(next(index for index, cell in enumerate(cells) if trim(cell) == text))

    source = table.source
    _require_one_currency(source, cells, locate)
    try:
        values = (
            None if is_money or numbers_only or stored else _other_than_numbers(table, texts, find)
        )
        if values is None:
            values, doubtful = _numbers(
                texts, stored, source.options.decimal, table.separator, is_money=is_money
            )
            if doubtful is not None:
                source.notice(
                    f"{find(doubtful)[1]}, {quoted(doubtful)}, is read as {values[doubtful]}; "
                    f"if that is wrong, name the decimal mark with {option('decimal')}"
                )
    except CellError as error:
        line, cell = find(error.text)
        problem = error.problem
        if heading and not is_money and not stored and not any(map(_has_digit, texts)):
            problem = f"{problem.partition(';')[0]}; {_advice_on_grades(heading, texts)}"
        elif heading and not is_money and not _has_digit(error.text):
            problem += f", or put the column's words in order with {option('grades')}"
        faults = [(line, f"{cell}, {quoted(error.text)}, {problem}")]
        if problem.startswith("is not a number") and any(map(_has_digit, texts)):
            others = islice((t for t in texts if t != error.text and not _parsed(t)), 100)
            faults += [(find(t)[0], f"neither is {find(t)[1]}, {quoted(t)}") for t in others]
        raise source.faults(faults) from None
    errors = {cell for cell in typed if trim(cell).upper() in SPREADSHEET_ERRORS}
    if errors and (is_money or numbers_only):
        raise faulty(source, cells, errors, locate, "is an error", "correct it, or clear it")
    return [
        Decimal(cell) if isinstance(cell, StoredNumber) else values.get(trim(cell))
        for cell in cells
    ]


def graded_values(
    source: Source, cells: Sequence[str], locate: Locate, grades: list[str]
) -> Numbers:
    """Each cell's place among the grades, which go from the lowest to the highest."""
    places = {fold(word): Decimal(place) for place, word in enumerate(grades, 1)}
    values = {cell: places.get(fold(cell)) for cell in dict.fromkeys(cells)}
    if strays := {c for c, value in values.items() if value is None and fold(c) not in NO_VALUE}:
        advice = f"correct it, or add it to {option('grades')}"
        raise faulty(
            source, cells, strays, locate, f"is not among the grades {listing(grades)}", advice
        )
    return [values[cell] for cell in cells]


def faulty(
    source: Source, cells: Sequence[str], strays: set[str], locate: Locate, fault: str, advice: str
) -> ReadError:
    """One error for all the cells that hold one of the `strays`."""
    found = ((*locate(at), trim(cell)) for at, cell in enumerate(cells) if cell in strays)
    faults = [(line, f"{what}, {quoted(cell)}, {fault}") for line, what, cell in found]
    return source.faults(sorted(faults, key=lambda each: each[0]), advice)


def currency_in(cell: str) -> str:
    """How a cell writes its currency, with `{}` for the number; blank if it has none."""
    if isinstance(cell, StoredNumber):
        return getattr(cell, "currency", "")
    plain = _in_plain_characters(_ROUGHLY.sub("", trim(cell))).strip("()")
    parts = _QUANTITY.fullmatch(plain)
    if parts and _IS_CURRENCY.fullmatch(parts["prefix"].lower()):
        return parts["prefix"] + " " * (parts["prefix"][-1] not in SIGNS) + "{}"
    is_after = parts and _IS_CURRENCY.fullmatch(_unit(parts["suffix"]))
    return "{} " + parts["suffix"] if parts and is_after else ""


def _require_one_currency(source: Source, cells: Sequence[str], locate: Locate) -> None:
    """A workbook shows each cell in a currency of its own."""
    forms = list(map(currency_in, cells)) if StoredMoney in map(type, cells) else []
    units = [_unit(form.replace("{}", "")) for form in forms]
    first = next(filter(None, units), "")
    if strays := [at for at, unit in enumerate(units) if unit not in ("", first)]:
        texts = [
            forms[at].replace("{}", c) if type(c) is StoredMoney else c
            for at, c in enumerate(cells)
        ]
        usual = quoted(texts[units.index(first)])
        shown = ((*locate(at), quoted(texts[at])) for at in strays)
        faults = [(at, f"{what}, {cell}, has other units than {usual}") for at, what, cell in shown]
        raise source.faults(faults, "write the whole column in one unit")


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))


def _advice_on_grades(heading: str, texts: list[str]) -> str:
    """An example in a made-up order would be followed, so only a known scale is filled in."""
    words = list(dict.fromkeys(map(fold, texts)))
    known = known_order(words) if len(words) > 1 else None
    example = f"{heading}={'<'.join(known or ['LOWEST', '…', 'HIGHEST'])}"[:300]
    which = "its words" if known else f"its words ({listing(words, 8)})"
    return f"put {which} in order, lowest first, with {option('grades', example)}"


def _other_than_numbers(
    table: Table, texts: list[str], find: Callable[[str], tuple[int, str]]
) -> dict[str, Decimal] | None:
    if not texts:
        return None
    if dates.is_date(texts[0]):
        order = table.source.options.date_order
        moments = dates.read_dates(texts, order)
        if short := dates.short_year(texts, order):
            table.source.notice(
                f"{find(short[0])[1]}, {quoted(short[0])}, is read as in {short[1]}, since "
                "two-digit years are taken as 1969 to 2068; write four digits for any other"
            )
        return moments
    if dates.is_duration(texts[0]):
        return dates.read_durations(texts)
    if texts[0].lower() not in _YES_OR_NO:
        return None
    for text in texts:
        if text.lower() not in _YES_OR_NO:
            raise CellError(text, "is not yes or no, as others in its column are; correct it")
    return {text: _YES_OR_NO[text.lower()] for text in texts}


class _Quantity(NamedTuple):
    negative: bool
    digits: str
    exponent: str
    unit: str


def _numbers(
    texts: Iterable[str],
    stored: Iterable[str],
    decimal: str | None,
    separator: str | None,
    *,
    is_money: bool = False,
) -> tuple[dict[str, Decimal], str | None]:
    """The value of each text in a column, and one whose mark could be meant the other way."""
    quantities = {text: (_amount if is_money else _quantity)(text) for text in texts}
    _require_one_unit({**{text: _Quantity(False, text, "", "") for text in stored}, **quantities})
    mark = _MARKS[decimal] if decimal else _shown_mark(quantities)
    doubtful = None
    if mark is None:
        # Semicolons part the cells in just those countries that write a decimal comma.
        mark = "," if separator == ";" and not _are_prices_in_thousands(quantities) else "."
        doubtful = _doubtful(quantities, mark)
        if is_money:
            mark, doubtful = _mark_in_money(quantities, mark, doubtful)
    values = {text: _value(text, quantity, mark) for text, quantity in quantities.items()}
    return values, doubtful


def number_in(text: str) -> float | None:
    """About what a cell holds, if that is a bare number or an amount of money."""
    if len(text) < 10 and text.isdecimal():
        return float(text)
    quantity = _parsed(text)
    if quantity is None or (quantity.unit and not _AMOUNT.fullmatch(text)):
        return None
    digits = _without_grouping(quantity.digits, ".") or _without_grouping(quantity.digits, ",")
    return float("-" * quantity.negative + digits + quantity.exponent) if digits else None


def is_number(text: str) -> bool:
    return number_in(text) is not None


def is_measure(text: str) -> bool:
    """Whether it is a date or a number, which may have a short unit."""
    quantity = _parsed(text)
    return (quantity is not None and len(quantity.unit) < 4) or bool(re.match(r"\d{4}-\d\d-", text))


@lru_cache(4096)
def _parsed(text: str) -> _Quantity | None:
    if len(text) > 60 or not _has_digit(text):
        return None
    try:
        return _quantity(text)
    except CellError:
        return None


def _mark_in_money(
    quantities: Mapping[str, _Quantity], mark: str, doubtful: str | None
) -> tuple[str, str | None]:
    """Money has no three decimals, so where a sign shows that it is money they are thousands."""
    marked = {m: text for text, q in quantities.items() for m in ".," if m in q.digits}
    if len(marked) != 1:
        return mark, doubtful
    ((written, text),) = marked.items()
    has_currency = any(_IS_CURRENCY.fullmatch(q.unit) for q in quantities.values())
    if written == mark and has_currency:
        return _OTHER_MARK[written], text
    return mark, text if written == mark else doubtful


def _amount(text: str) -> _Quantity:
    """Money may be given as `about $500` or `$2k`, but not as a range."""
    plain = _ROUGHLY.sub("", text)
    if re.search(r"\d ?(?:[-–—]|to|bis) ?\D{0,3}\d", plain):
        raise CellError(text, "is a range; write one amount")
    scaled = _SCALED.fullmatch(plain)
    try:
        quantity = _quantity(scaled[1] + scaled[3] if scaled else plain)
    except CellError as error:
        raise CellError(text, error.problem) from None
    return quantity._replace(exponent="e3" if scaled[2] in "kK" else "e6") if scaled else quantity


def _quantity(text: str) -> _Quantity:
    plain = text if text.isascii() else _in_plain_characters(text)
    # Accountants put a negative amount in brackets.
    bracketed = plain.startswith("(") and plain.endswith(")")
    parts = _QUANTITY.fullmatch(plain[1:-1].strip() if bracketed else plain)
    if parts is None or (parts["sign"] and parts["late_sign"]):
        if infinity := _INFINITY.fullmatch(plain):
            return _Quantity(infinity[1] == "-", "inf", "", "")
        raise CellError(text, "is not a number or a date; correct it")
    suffix = parts["suffix"]
    if parts.end("digits") == parts.start("suffix"):
        suffix = _ORDINAL_ENDING.sub("", suffix)
    negative = bracketed or "-" in (parts["sign"], parts["late_sign"], suffix)
    unit = _unit(parts["prefix"]) + _unit("" if suffix == "-" else suffix)
    return _Quantity(negative, parts["digits"], parts["exponent"] or "", unit)


def _in_plain_characters(text: str) -> str:
    """Full-width digits and special spaces made plain, without turning 1½ or 10² into digits."""
    return "".join(
        str(unicodedata.decimal(character))
        if character.isdecimal()
        else character
        if character.isnumeric()
        else unicodedata.normalize("NFKC", character)
        for character in text.translate(_DASHES)
    )


def _unit(written: str) -> str:
    if not written or _CASED_UNIT.fullmatch(written):
        return written
    unit = unicodedata.normalize("NFKC", written).lower().replace(" ", "").rstrip(".")
    singular = unit.removesuffix("s") if len(unit) > 2 else unit
    return _SAME_UNITS.get(singular, singular)


def _require_one_unit(quantities: Mapping[str, _Quantity]) -> None:
    examples: dict[str, str] = {}
    for text, quantity in quantities.items():
        # Zero and infinity are the same in every unit.
        if quantity.unit or quantity.digits.strip("0.,") not in ("", "inf"):
            examples.setdefault(quantity.unit, text)
    if len(examples) == 2 and any(map(_IS_CURRENCY.fullmatch, examples)):
        # People leave out a currency sign, and it never changes the scale as % or k does.
        examples.pop("", None)
    if len(examples) > 1:
        first, second, *_ = examples.values()
        raise CellError(
            second, f"has other units than {quoted(first)}; write the whole column in one unit"
        )


def _shown_mark(quantities: Mapping[str, _Quantity]) -> str | None:
    """The decimal mark, if any cell can be read with only one of the two."""
    examples: dict[str, str] = {}
    for text, quantity in quantities.items():
        if quantity.digits.isdecimal():
            continue
        possible = [mark for mark in ".," if _without_grouping(quantity.digits, mark) is not None]
        if len(possible) == 1:
            examples.setdefault(possible[0], text)
    if len(examples) > 1:
        first, second = examples.values()
        raise CellError(
            second, f"uses commas and points otherwise than {quoted(first)}; write them alike"
        )
    return next(iter(examples), None)


def _has_hundreds(quantities: Mapping[str, _Quantity]) -> bool:
    return any(len(q.digits) == 3 for q in quantities.values())


def _are_prices_in_thousands(quantities: Mapping[str, _Quantity]) -> bool:
    """Whether the column has prices such as $1,249 beside ones such as $999."""
    return _has_hundreds(quantities) and any(
        "," in q.digits and _IS_CURRENCY.fullmatch(q.unit) for q in quantities.values()
    )


def _doubtful(quantities: Mapping[str, _Quantity], mark: str) -> str | None:
    """A cell such as 1.299, in a column where no cell shows what its mark means."""
    if mark == ",":
        return next((text for text, q in quantities.items() if {*q.digits} & {*".,"}), None)
    pointed = next((text for text, q in quantities.items() if "." in q.digits), None)
    # Beside 999 it is more likely 1299 than beside 2, and prices seldom have three decimals.
    if pointed is None or not _has_hundreds(quantities):
        return None
    if _IS_CURRENCY.fullmatch(quantities[pointed].unit):
        raise CellError(
            pointed,
            f"is ambiguous; give {option('decimal', 'comma')} if its point marks thousands, or "
            "else point",
        )
    return pointed


def _without_grouping(digits: str, mark: str) -> str | None:
    """The digits as Python writes them if `mark` is the decimal mark, or None if it cannot be."""
    whole, _, fraction = digits.partition(mark)
    if fraction and not fraction.isdecimal():
        return None
    if whole and not whole.isdecimal():
        other = _OTHER_MARK[mark]
        grouped, gaps = _GAPS.subn("_", whole)
        if (gaps and other in whole) or not _GROUPED.fullmatch(grouped.replace(other, "_")):
            return None
        whole = grouped.replace(other, "").replace("_", "")
    return f"{whole}.{fraction}"


def _value(text: str, quantity: _Quantity, mark: str) -> Decimal:
    digits = "inf" if quantity.digits == "inf" else _without_grouping(quantity.digits, mark)
    if digits is None:
        name = "point" if mark == "." else "comma"
        raise CellError(
            text, f"is not a number with a decimal {name}; correct it, or give {option('decimal')}"
        )
    return Decimal("-" * quantity.negative + digits + quantity.exponent)

"""Numbers as people write them. What a comma or a point means is decided for a whole column."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Mapping
from decimal import Decimal
from functools import lru_cache
from typing import NamedTuple

from fairposet.common.notices import option, quoted
from fairposet.reading.errors import CellError
from fairposet.reading.spelling import trim
from fairposet.reading.tables.table import StoredNumber
from fairposet.reading.vocabulary import AMOUNT, CURRENCY, SIGNS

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
_OTHER_MARK = {".": ",", ",": "."}


class Quantity(NamedTuple):
    negative: bool
    digits: str
    exponent: str
    unit: str


@lru_cache(4096)
def _in_short_cell(text: str) -> Quantity | None:
    return quantity_in(text) if len(text) <= 60 and re.search(r"\d", text) else None


def number_in(text: str) -> float | None:
    """About what a cell holds, if that is a bare number or an amount of money."""
    if len(text) < 10 and text.isdecimal():
        return float(text)
    quantity = _in_short_cell(text)
    if quantity is None or (quantity.unit and not _AMOUNT.fullmatch(text)):
        return None
    digits = _without_grouping(quantity.digits, ".") or _without_grouping(quantity.digits, ",")
    return float("-" * quantity.negative + digits + quantity.exponent) if digits else None


def is_number(text: str) -> bool:
    return number_in(text) is not None


def is_measure(text: str) -> bool:
    """Whether it is a date or a number, which may have a short unit."""
    quantity = _in_short_cell(text)
    return (quantity is not None and len(quantity.unit) < 4) or bool(re.match(r"\d{4}-\d\d-", text))


def quantity_in(text: str) -> Quantity | None:
    plain = text if text.isascii() else _in_plain_characters(text)
    # Accountants put a negative amount in brackets.
    bracketed = plain.startswith("(") and plain.endswith(")")
    parts = _QUANTITY.fullmatch(plain[1:-1].strip() if bracketed else plain)
    if parts is None or (parts["sign"] and parts["late_sign"]):
        infinity = _INFINITY.fullmatch(plain)
        return Quantity(infinity[1] == "-", "inf", "", "") if infinity else None
    suffix = parts["suffix"]
    if parts.end("digits") == parts.start("suffix"):
        suffix = _ORDINAL_ENDING.sub("", suffix)
    negative = bracketed or "-" in (parts["sign"], parts["late_sign"], suffix)
    unit = unit_of(parts["prefix"]) + unit_of("" if suffix == "-" else suffix)
    return Quantity(negative, parts["digits"], parts["exponent"] or "", unit)


def amount_in(text: str) -> Quantity | None:
    """Money may be given as `about $500` or `$2k`, but not as a range."""
    plain = _ROUGHLY.sub("", text)
    if re.search(r"\d ?(?:[-–—]|to|bis) ?\D{0,3}\d", plain):
        raise CellError(text, "is a range; write one amount")
    if (scaled := _SCALED.fullmatch(plain)) and (amount := quantity_in(scaled[1] + scaled[3])):
        return amount._replace(exponent="e3" if scaled[2] in "kK" else "e6")
    return quantity_in(plain)


def currency_in(cell: str) -> str:
    """How a cell writes its currency, with `{}` for the number; blank if it has none."""
    if isinstance(cell, StoredNumber):
        return cell.currency
    plain = _in_plain_characters(_ROUGHLY.sub("", trim(cell))).strip("()")
    parts = _QUANTITY.fullmatch(plain)
    if parts and _IS_CURRENCY.fullmatch(parts["prefix"].lower()):
        return parts["prefix"] + " " * (parts["prefix"][-1] not in SIGNS) + "{}"
    is_after = parts and _IS_CURRENCY.fullmatch(unit_of(parts["suffix"]))
    return "{} " + parts["suffix"] if parts and is_after else ""


def _in_plain_characters(text: str) -> str:
    """Full-width digits and special spaces made plain, without turning 1½ or 10² into digits."""
    plain = re.sub(r"\d", lambda digit: str(int(digit[0])), text.translate(_DASHES))
    return "".join(c if c.isnumeric() else unicodedata.normalize("NFKC", c) for c in plain)


def unit_of(written: str) -> str:
    if not written or _CASED_UNIT.fullmatch(written):
        return written
    unit = unicodedata.normalize("NFKC", written).lower().replace(" ", "").rstrip(".")
    singular = unit.removesuffix("s") if len(unit) > 2 else unit
    return _SAME_UNITS.get(singular, singular)


def by_unit(quantities: Mapping[str, Quantity]) -> list[list[str]]:
    """The texts in each unit that they have."""
    texts = defaultdict(list)
    for text, quantity in quantities.items():
        # Zero and infinity are the same in every unit.
        if quantity.unit or quantity.digits.strip("0.,") not in ("", "inf"):
            texts[quantity.unit].append(text)
    # People leave out a currency sign, and it never changes the scale as % or k does.
    is_money = any(map(_IS_CURRENCY.fullmatch, texts))
    return [texts[unit] for unit in texts if unit or not is_money]


def decimal_mark(
    quantities: Mapping[str, Quantity], separator: str | None, is_money: bool, is_stray: bool
) -> tuple[str, str | None]:
    """A column's decimal mark, and a cell such as 1.299 that it may be wrong for.

    An amount `is_stray` if it was typed as text among a workbook's numbers.
    """
    marked = {text: each.digits for text, each in quantities.items() if not each.digits.isdecimal()}
    shown: dict[str, str] = {}
    for text, digits in marked.items():
        if len(possible := [mark for mark in ".," if _without_grouping(digits, mark)]) == 1:
            shown.setdefault(possible[0], text)
    if len(shown) > 1:
        first, second = shown.values()
        problem = f"uses commas and points otherwise than {quoted(first)}; write them alike"
        raise CellError(second, problem)
    if shown:
        return min(shown), None
    point, comma = (next((text for text in marked if mark in marked[text]), None) for mark in ".,")
    # Beside 999 it is more likely 1299 than beside 2, and prices seldom have three decimals.
    has_hundreds = any(len(each.digits) == 3 for each in quantities.values())
    prices = {text for text, each in quantities.items() if _IS_CURRENCY.fullmatch(each.unit)}
    # Semicolons part the cells in just those countries that write a decimal comma.
    if separator == ";" and not (has_hundreds and any("," in text for text in prices)):
        are_thousands = is_money and prices and comma and not point
        return "." if are_thousands else ",", point or comma
    if point and (has_hundreds if point in prices else is_stray and not comma):
        advice = f"give {option('decimal', 'comma')} if its point marks thousands, or else point"
        raise CellError(point, f"is ambiguous; {advice}")
    if point and is_money and not comma:
        return "," if prices else ".", point
    return ".", point if has_hundreds else None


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


def exact_value(text: str, quantity: Quantity, mark: str) -> Decimal:
    digits = "inf" if quantity.digits == "inf" else _without_grouping(quantity.digits, mark)
    if digits is None:
        name = "point" if mark == "." else "comma"
        advice = f"correct it, or give {option('decimal')}"
        raise CellError(text, f"is not a number with a decimal {name}; {advice}")
    return Decimal("-" * quantity.negative + digits + quantity.exponent)

"""Numbers as people write them: with a unit or currency, thousands marks or a decimal comma.

What a mark means is decided for a column as a whole.
"""

import re
import unicodedata
from collections.abc import Iterable, Mapping
from decimal import Decimal
from typing import NamedTuple

from fairposet.common.notices import option, quoted
from fairposet.reading.errors import CellError
from fairposet.reading.money import CURRENCY, SIGNS

_IS_CURRENCY = re.compile(CURRENCY)
_QUANTITY = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<prefix>(?:{CURRENCY}|[%#])?) ?(?P<late_sign>[-+]?)"
    r"(?P<digits>\d++(?:[.,]\d++|[ '’_]\d{3}(?!\d))*+|[.,]\d++)(?:[.,]-{0,2}(?![\d.,]))?"
    r"(?P<exponent>e[-+]?\d{1,4}(?!\d))?(?![.,]) ?(?P<suffix>.*)",
    re.IGNORECASE | re.ASCII,
)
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


class _Quantity(NamedTuple):
    negative: bool
    digits: str
    exponent: str
    unit: str


class Numbers(NamedTuple):
    values: dict[str, Decimal]
    # A cell whose mark could well be meant the other way, if there is one.
    doubtful: str | None


def read_numbers(
    texts: Iterable[str],
    stored: Iterable[str],
    decimal: str | None,
    separator: str | None,
    *,
    is_money: bool = False,
) -> Numbers:
    """The value of each text in a column, beside which stand the `stored` plain numbers."""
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
    return Numbers(values, doubtful)


def currency_of(text: str) -> str:
    """How a cell writes its currency, with `{}` for the number; blank if it has none."""
    parts = _QUANTITY.fullmatch(_in_plain_characters(_ROUGHLY.sub("", text)))
    if parts and _IS_CURRENCY.fullmatch(parts["prefix"].lower()):
        return parts["prefix"] + " " * (parts["prefix"][-1] not in SIGNS) + "{}"
    is_after = parts and _IS_CURRENCY.fullmatch(_unit(parts["suffix"]))
    return "{} " + parts["suffix"] if parts and is_after else ""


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

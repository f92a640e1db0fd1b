"""An inventory that was typed as lines such as `Piano: $6,500`."""

import re
from contextlib import suppress
from dataclasses import replace
from itertools import pairwise

from fairposet.common.notices import listing
from fairposet.reading.errors import ReadError
from fairposet.reading.source import Source
from fairposet.reading.tables.table import Table
from fairposet.reading.typed.grammar import LENIENT
from fairposet.reading.typed.tidying import AS_TYPED, Line, content_of, tidied
from fairposet.reading.vocabulary import AMOUNT

_GAP = " \t.…:,=–—-("
_PRICE = re.compile(rf"(?<![^\s.…:,=–—(−-])(?<!\d[.,])(?:{AMOUNT})(?=\)?$)", re.IGNORECASE)
_NUMBER = re.compile(r"(?::| [-–—=])\s+([-−]?\d[\d.,]*|\(\d[\d.,]*\))$")
_EQUALS = re.compile(r"[^\W\d]{2}.* = [-−]?\d[\d.,]*$")
_UNKNOWN = r"(?i) {0,9}(?::| [-–—])\s*+(?:[-–—?]|n/a|tbd|unknown|not (?:appraised|valued))?$"
_LONGEST_PRICE, _LONGEST_LIST = 40, 5_000_000


def split_price(text: str) -> tuple[str, str] | None:
    """The name and the amount of money, or the number after a colon, that ends a line."""
    start = max(0, len(text) - _LONGEST_PRICE)
    if price := _PRICE.search(text, start):
        name, amount = text[: price.start()], price[0]
        # A dash that touches only the amount is a minus, and so are brackets after a colon.
        if re.search(r"(?:[\s:=][-−]|[:=] ?\()$", name):
            name, amount = name[:-1], f"-{amount}"
        is_abbreviated = name.rstrip().endswith(".") and ".." not in name
        name = name.strip() if is_abbreviated else name.rstrip(_GAP)
        return (name, amount) if any(map(str.isalpha, name)) else None
    number = _NUMBER.search(text, start)
    return (text[: number.start()], number[1]) if number and number.start() else None


def price_tables(source: Source, lines: list[Line]) -> list[Table]:
    """The lines as a table, if nothing is compared and many of them end in a price."""
    content, prices = content_of(lines), {}
    for line in content:
        price = split_price(line.text)
        if LENIENT.compares(price[0] if price else line.text):
            return []
        if price:
            prices[line] = price
    has_equals = any(_EQUALS.search(line.text) for line in prices)
    if not has_equals and (len(prices) < 2 or 3 * len(prices) < len(content)):
        return []
    if any(name.isdecimal() or ("," in name and ":" in name) for name, _ in prices.values()):
        return []
    has_colons = all(":" in line.text for line in prices)
    for line, following in pairwise([*lines, Line(0, "")]):
        is_title = line is content[0] and line not in prices and following.follows_gap
        line.is_heading = is_title or (line.is_heading and (line.follows_gap or not has_colons))
    headings = [line.text for line in lines if line.is_heading]
    apart = f", apart from headings such as {listing(headings, 3)}" * bool(headings)
    source.notice(f"each line is read as an item and its amount{apart}; {AS_TYPED}")
    is_money = source.is_list_of_things or any(_PRICE.search(each) for _, each in prices.values())
    is_money = is_money or any(_EQUALS.search(line.text) for line in lines)
    rows = [
        (line.number, list(prices.get(line) or (re.sub(_UNKNOWN, "", line.text), "")))
        for line in content_of(lines)
    ]
    return [Table(source, [(0, ["Item", "Value"])] * is_money + rows)]


def typed_prices(source: Source) -> list[Table]:
    """The text as a table, if its lines are things with their amounts."""
    # Tidying is for comparisons, so a text that it refuses may still be a plain list.
    with suppress(ReadError):
        if len(source.text) < _LONGEST_LIST:
            return price_tables(source, tidied(replace(source, notices=[])))
    return []

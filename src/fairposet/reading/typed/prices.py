"""An inventory that was typed as lines such as `Piano: $6,500`."""

import re
from contextlib import suppress
from dataclasses import replace

from fairposet.common.notices import listing, option
from fairposet.reading.errors import ReadError
from fairposet.reading.source import Source
from fairposet.reading.tables.table import Row, RowsTable, Table
from fairposet.reading.typed.grammar import LENIENT
from fairposet.reading.typed.tidying import Line, tidied
from fairposet.reading.vocabulary import AMOUNT

_GAP = " \t.…:,=–—-("
_PRICE = re.compile(rf"(?<![^\s.…:,=–—(−-])(?<!\d[.,])(?:{AMOUNT})(?=\)?$)", re.IGNORECASE)
_NUMBER = re.compile(r"(?::| [-–—=])\s+([-−]?\d[\d.,]*|\(\d[\d.,]*\))$")
_EQUALS = re.compile(r"[^\W\d]{2}.* = [-−]?\d[\d.,]*$")

_UNKNOWN = re.compile(
    r" {0,9}(?::| [-–—])\s*+(?:[-–—?]|n/a|tbd|unknown|not (?:appraised|valued))?$", re.I
)
_LONGEST_PRICE, _LONGEST_LIST = 40, 5_000_000


def split_price(text: str) -> tuple[str, str] | None:
    """The name and the amount of money, or the number after a colon, that ends a line."""
    start = max(0, len(text) - _LONGEST_PRICE)
    if price := _PRICE.search(text, start):
        name, amount = text[: price.start()], price[0]
        # A dash that touches only the amount is a minus, and so are brackets after a colon.
        if re.search(r"(?:[\s:=][-−]|[:=] ?\()$", name):
            name, amount = name[:-1], f"-{amount}"
        name = (
            name.rstrip(_GAP) if not name.rstrip().endswith(".") or ".." in name else name.strip()
        )
        return (name, amount) if any(map(str.isalpha, name)) else None
    number = _NUMBER.search(text, start)
    return (text[: number.start()], number[1]) if number and number.start() else None


def priced_rows(lines: list[Line]) -> list[Row]:
    """The rows of a table, if nothing is compared and many lines end in a price."""
    found = {}
    content = [line for line in lines if line.is_content]
    for line in content:
        price = split_price(line.text)
        if LENIENT.compares(price[0] if price else line.text):
            return []
        if price:
            found[id(line)] = price
    has_equals = any(_EQUALS.search(line.text) for line in content if id(line) in found)
    if not has_equals and (len(found) < 2 or 3 * len(found) < len(content)):
        return []
    if any(name.isdecimal() or ("," in name and ":" in name) for name, _ in found.values()):
        return []
    has_colons = all(":" in line.text for line in content if id(line) in found)
    rows = []
    for line, following in zip(lines, [*lines[1:], None], strict=True):
        if line is content[0] and id(line) not in found and following and following.follows_gap:
            line.is_heading = True
        elif line.is_heading and has_colons and not line.follows_gap:
            line.is_heading = False
        if line.is_content:
            cells = found.get(id(line)) or (_UNKNOWN.sub("", line.text), "")
            rows.append((line.number, list(cells)))
    return rows


def price_list(source: Source, lines: list[Line], rows: list[Row]) -> Table:
    headings = [line.text for line in lines if line.is_heading]
    source.notice(
        "each line is read as an item and its amount"
        + f", apart from headings such as {listing(headings, 3)}" * bool(headings)
        + f"; {option('exact_names', True)} reads each line as typed"
    )
    is_money = source.is_list_of_things or any(_PRICE.search(amount) for _, (_, amount) in rows)
    is_money = is_money or any(_EQUALS.search(line.text) for line in lines)
    return RowsTable(source, [(0, ["Item", "Value"])] * is_money + rows)


def typed_prices(source: Source) -> list[Table]:
    """The text as a table, if its lines are things with their amounts."""
    # Tidying is for comparisons, so a text that it refuses may still be a plain list.
    with suppress(ReadError):
        lines = tidied(replace(source, notices=[])) if len(source.text) < _LONGEST_LIST else []
        if lines and (rows := priced_rows(lines)):
            return [price_list(source, lines, rows)]
    return []

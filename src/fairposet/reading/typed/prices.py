"""An inventory that was typed as lines such as `Piano: $6,500`."""

import re
from collections.abc import Iterator

from fairposet.common.notices import listing, option
from fairposet.reading.money import AMOUNT
from fairposet.reading.source import Source
from fairposet.reading.tables.table import Row, Table
from fairposet.reading.typed.grammar import LENIENT
from fairposet.reading.typed.splitting import Line

_GAP = " \t.…:,=–—-("
_PRICE = re.compile(rf"(?<![^\s.…:,=–—(-])(?<!\d[.,])(?:{AMOUNT})(?=\)?$)", re.IGNORECASE)
_NUMBER = re.compile(r"(?::| [-–—])\s+(\d[\d.,]*)$")
_UNKNOWN = re.compile(
    r" {0,9}(?::| [-–—])\s*+(?:[-–—?]|n/a|tbd|unknown|not (?:appraised|valued))?$", re.I
)
_LONGEST_PRICE = 40


class _PriceList(Table):
    def __init__(self, source: Source, rows: list[Row]) -> None:
        super().__init__(source)
        self._rows = rows

    def announce(self) -> None:
        """Typed lines have no separator to record."""

    def rows(self) -> Iterator[Row]:
        return iter(self._rows)


def split_price(text: str) -> tuple[str, str] | None:
    """The name and the amount of money, or the number after a colon, that ends a line."""
    start = max(0, len(text) - _LONGEST_PRICE)
    if price := _PRICE.search(text, start):
        name = text[: price.start()]
        name = (
            name.rstrip(_GAP) if not name.rstrip().endswith(".") or ".." in name else name.strip()
        )
        return (name, price[0]) if any(map(str.isalpha, name)) else None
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
    if len(found) < 2 or 3 * len(found) < len(content):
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
    has_currency = any(_PRICE.search(amount) for _, (_, amount) in rows)
    return _PriceList(source, [(0, ["Item", "Value"])] * has_currency + rows)

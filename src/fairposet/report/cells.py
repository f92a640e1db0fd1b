"""Writing to a worksheet so that text stays text, and so that it prints well."""

import math
import re
from collections.abc import Iterable, Sequence
from typing import Any

from fairposet.errors import InputError, quoted
from fairposet.model.record import Record
from fairposet.report.sheets import CHARACTERS_PER_CELL, Cell, encodable
from fairposet.text.columns import cell_len, clipped, wrapped

# In points. A row holds 409 at most.
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
# A header holds 255 characters, and an ampersand takes two.
_HEADER_CELLS = 80
_LONGEST_CURRENCY = 20
# A sheet of up to this many lines stays readable when it is shrunk to one page.
_LINES_ON_ONE_PAGE = 85


class Styles:
    """The workbook's cell formats, each made once."""

    def __init__(self, book: Any, record: Record) -> None:
        self._book = book
        self._made: dict[tuple[Any, ...], Any] = {}
        self.money = _money_format(record)

    def __call__(self, **properties: Any) -> Any:
        key = tuple(sorted(properties.items()))
        if key not in self._made:
            self._made[key] = self._book.add_format({"valign": "top", **properties})
        return self._made[key]

    def text(self, **properties: Any) -> Any:
        """The text format keeps a name from turning into a formula or a date when it is edited."""
        return self(num_format="@", text_wrap=True, **properties)


def _money_format(record: Record) -> str:
    fractions = any(value != int(value) for value in record.values.values())
    digits = "#,##0.00" if fractions else "#,##0"
    currency = record.currency
    if (
        len(currency) > _LONGEST_CURRENCY
        or re.search(r'["\\]', currency)
        or not _is_plain(currency)
    ):
        return digits
    before, _, after = (f'"{text}"' if text else "" for text in currency.partition("{}"))
    return before + digits + after


def _is_plain(text: str) -> bool:
    return "".join(text.split()).isprintable() and not re.search(r"[\x00-\x1f]", text)


def write_cell(sheet: Any, row: int, column: int, cell: Cell, style: Any) -> None:
    if not isinstance(cell, str):
        if cell is not None:
            sheet.write_number(row, column, cell, style)
        return
    text = encodable(cell)
    if len(text) > CHARACTERS_PER_CELL:
        raise InputError(
            f"the name {quoted(text)} is too long for a cell of a workbook; write a .csv instead"
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter 3.2.0 takes such a string for its own markup, unless it is split.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)


def line_count(cells: Iterable[Cell], widths: Sequence[float]) -> int:
    """How many lines a row takes once its text is wrapped."""
    counts = (
        sum(math.ceil(cell_len(line) / width) for line in wrapped(cell, int(width)))
        for cell, width in zip(cells, widths, strict=False)
        if isinstance(cell, str) and 2 * len(cell) > width
    )
    return max([1, *counts])


def make_room(sheet: Any, row: int, lines: float) -> None:
    """Spreadsheets cannot be relied on to work out the height of wrapped text."""
    sheet.set_row(row, min(_TALLEST_ROW, lines * _LINE_HEIGHT))


def set_up_printing(sheet: Any, title: str, lines: float) -> None:
    """One page wide on any paper, so that no name is parted from its items."""
    sheet.fit_to_pages(1, 1 if lines <= _LINES_ON_ONE_PAGE else 0)
    sheet.set_margins(left=0.6, right=0.6, top=0.8, bottom=0.7)
    # xlsxwriter takes &G and &[Picture] for an image even after an escaped ampersand.
    plain = re.sub(r"&(?=[G\[])", "& ", clipped(title[: 2 * _HEADER_CELLS], _HEADER_CELLS))
    sheet.set_header("&L" + plain.replace("&", "&&")[:250])
    sheet.set_footer("&L&A&RPage &P of &N")

"""The workbook: the data sheets that programs read, and then the report as a sheet to print."""

import io
import math
import re
from collections.abc import Iterator, Sequence
from functools import cache, partial
from itertools import chain, islice
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.common.words import people
from fairposet.question.record import Record
from fairposet.report import sheets
from fairposet.report.letter import Card, Letter
from fairposet.report.prose import Bullets, Section, cell_len, clipped, wrapped
from fairposet.report.sheets import CHARACTERS_PER_CELL, Cell, Row
from fairposet.report.subject import Subject
from fairposet.report.verdict import answer, draw, verdict

# In points. A row holds 409 at most.
_LINE_HEIGHT, _TALLEST_ROW = 15, 409
# A header holds 255 characters, and an ampersand takes two.
_HEADER_CELLS = 80
_LONGEST_CURRENCY = 20
# A sheet of up to this many lines stays readable when it is shrunk to one page.
_LINES_ON_ONE_PAGE = 85
# The limit of Excel, less a row for the headings.
_ROWS_PER_SHEET = 1_048_575
_ROWS_MEASURED = 1000
# In lines.
_GAP = 0.5
# Widths are in characters.
_WIDTH_OF_A_PAGE = 110
_WIDEST_COLUMN, _WIDTH_OF_PROSE = 48, 72
_REPORT_COLUMNS = (20, 50, 26, 16)
_ITEMS_IN_THE_REPORT = 2000
_AMOUNTS = ("value", "total")


def workbook_bytes(record: Record) -> bytes:
    import xlsxwriter

    subject, stream = Subject(record), io.BytesIO()
    letter = Letter(subject, _ITEMS_IN_THE_REPORT // len(record.allocation))
    headings, rows = sheets.item_sheet(record, sheets.choice_column(subject, "not listed"))
    count = sum(map(len, record.allocation.values())) + len(record.unallocated)
    tables = {
        f"Items {number}" if number > 1 else "Items": (headings, islice(rows, _ROWS_PER_SHEET))
        for number in range(1, math.ceil(count / _ROWS_PER_SHEET) + 1)
    } | {"People": sheets.people_sheet(record), "Summary": sheets.summary_sheet(subject)}
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        for name, table in tables.items():
            _TableSheet(book, name).write(record, letter.title, *table)
        # For programs. People read the same in words on the next sheet.
        book.get_worksheet_by_name("Summary").hide()
        _ReportSheet(book, "Report").write(record, letter)
    return stream.getvalue()


def _money_format(record: Record) -> str:
    fractions = any(value != int(value) for value in record.values.values())
    digits, currency = "#,##0.00" if fractions else "#,##0", record.currency
    is_plain = "".join(currency.split()).isprintable() and not re.search(r'["\\\0-\x1f]', currency)
    if len(currency) > _LONGEST_CURRENCY or not is_plain:
        return digits
    before, _, after = (f'"{text}"' if text else "" for text in currency.partition("{}"))
    return before + digits + after


def _line_count(cells: Row, widths: Sequence[float]) -> int:
    """How many lines a row takes once its text is wrapped."""
    counts = (
        sum(math.ceil(cell_len(line) / width) for line in wrapped(cell, int(width)))
        for cell, width in zip(cells, widths, strict=False)
        if isinstance(cell, str) and 2 * len(cell) > width
    )
    return max([1, *counts])


class _Sheet:
    """A worksheet that is written from the top down, and counts its lines for printing."""

    def __init__(self, book: Any, name: str) -> None:
        self._sheet, self._row, self._lines = book.add_worksheet(name), 0, 0.0
        self._style = cache(lambda **look: book.add_format({"valign": "top", **look}))
        # The text format keeps a name from turning into a formula or a date when it is edited.
        self._text_style = partial(self._style, num_format="@", text_wrap=True)

    def _put(self, column: int, cell: Cell, style: Any) -> None:
        if not isinstance(cell, str):
            if cell is not None:
                self._sheet.write_number(self._row, column, cell, style)
        elif len(text := sheets.encodable(cell)) > CHARACTERS_PER_CELL:
            raise InputError(
                f"the name {quoted(text)} is too long for a cell of a workbook; write a .csv "
                "instead"
            )
        elif text.startswith("<r>") and text.endswith("</r>"):
            # xlsxwriter 3.2.0 takes such a string for its own markup, unless it is split.
            self._sheet.write_rich_string(self._row, column, text[0], text[1], text[2:], style)
        elif text:
            self._sheet.write_string(self._row, column, text, style)

    def _advance(self, lines: float) -> None:
        if lines != 1:
            # Spreadsheets cannot be relied on to work out the height of wrapped text.
            self._sheet.set_row(self._row, min(_TALLEST_ROW, lines * _LINE_HEIGHT))
        self._lines += lines
        self._row += 1

    def _set_up_printing(self, title: str) -> None:
        """One page wide on any paper, so that no name is parted from its items."""
        self._sheet.fit_to_pages(1, 1 if self._lines <= _LINES_ON_ONE_PAGE else 0)
        self._sheet.set_margins(left=0.6, right=0.6, top=0.8, bottom=0.7)
        # xlsxwriter takes &G and &[Picture] for an image even after an escaped ampersand.
        plain = re.sub(r"&(?=[G\[])", "& ", clipped(title[: 2 * _HEADER_CELLS], _HEADER_CELLS))
        self._sheet.set_header("&L" + plain.replace("&", "&&")[:250])
        self._sheet.set_footer("&L&A&RPage &P of &N")


class _TableSheet(_Sheet):
    def write(self, record: Record, title: str, headings: list[str], rows: Iterator[Row]) -> None:
        # Programs find a column by its heading, so these only look different.
        displayed = {"agent": "person", "moved_from": "moved from"}
        if record.rules.weights:
            displayed["dissatisfaction"] = "points missed"
        first, money = list(islice(rows, _ROWS_MEASURED)), _money_format(record)
        widest = _WIDTH_OF_PROSE if headings[-1] == "result" else _WIDEST_COLUMN
        widths, figures, as_text = [], [], self._text_style()
        for column, heading in enumerate(headings):
            label = displayed.get(heading, heading)
            look = {"align": "right", "indent": 2} if heading in _AMOUNTS else {}
            disguise = {"num_format": f';;;"{label}"'} if label != heading else {}
            self._put(column, heading, self._style(bold=True, bottom=1, **look, **disguise))
            longest = max([len(label), *(cell_len(str(row[column])) for row in first)])
            if look:
                # Room for the separators, cents and currency, or the cell would show ###.
                longest += longest // 3 + len(money) - 3
            widths.append(min(longest + 4, widest))
            self._sheet.set_column(column, column, widths[-1])
            figure = {"num_format": money, **look} if look else {"align": "left"}
            figures.append(self._style(**figure))
        self._advance(1)
        for row in chain(first, rows):
            for column, cell in enumerate(row):
                self._put(column, cell, as_text if isinstance(cell, str) else figures[column])
            self._advance(_line_count(row, widths))
        if sum(widths) > _WIDTH_OF_A_PAGE:
            self._sheet.set_landscape()
            self._lines *= 2
        self._sheet.freeze_panes(1, 0)
        self._sheet.repeat_rows(0)
        self._sheet.autofilter(0, 0, self._row - 1, len(headings) - 1)
        self._set_up_printing(title)


class _ReportSheet(_Sheet):
    """The first page of the report."""

    def write(self, record: Record, letter: Letter) -> None:
        for column, width in enumerate(_REPORT_COLUMNS):
            self._sheet.set_column(column, column, width)
        self._sheet.hide_gridlines(2)
        self._paragraphs(letter.title, scale=1.5, bold=True)
        self._paragraphs(f"{letter.date} · {letter.dateline}", *letter.note)
        self._paragraphs(letter.origin, bold=True)
        counts = [f"{label}: {people(count)}" for label, count in letter.tally]
        self._sections(*letter.conditions, Section("Which choice people got", Bullets("", counts)))
        if letter.cards:
            self._advance(_GAP)
            self._cells("Person", "Gets", "", "Value" if record.totals else "", bold=True)
            for card in letter.cards:
                self._card(card, letter.is_compact)
            self._paragraphs(letter.cards_note)
            holds = Bullets("", letter.guarantees), letter.caveat, letter.meaning
            self._sections(*letter.facts, Section("What holds", *holds))
        self._advance(_GAP)
        lot = draw(record) if letter.cards and not letter.origin else ""
        self._paragraphs(f"{verdict(record)} {answer(record)}".strip(), lot)
        self._set_up_printing("")
        # Programs may expect the items on the active sheet, but those give no title or note.
        if record.title or record.note:
            self._sheet.activate()

    def _sections(self, *sections: Section) -> None:
        for section in (section for section in sections if section.blocks):
            self._advance(_GAP)
            self._paragraphs(section.title, bold=True)
            for block in section.blocks:
                lead, lines = block if isinstance(block, Bullets) else (str(block), ())
                self._paragraphs(lead, *(f"• {line}" for line in lines))

    def _card(self, card: Card, is_compact: bool) -> None:
        more = [("and more: the sheet Items has them all", "", "")] if card.unfolds else []
        for index, entry in enumerate(card.entries + more or [("(nothing)", "", "")]):
            self._cells(card.person, *entry, top=0 if index else 7 if is_compact else 1)
        if card.total:
            self._cells(card.person, "Total", card.size, card.total, bold=True)
        for note in card.notes:
            self._cells("", note, "", "", italic=True)

    def _cells(self, *cells: str, **look: Any) -> None:
        for column, cell in enumerate(cells):
            style = self._text_style(align="right" if column == 3 else "left", **look)
            self._sheet.write_blank(self._row, column, None, style)
            self._put(column, cell, style)
        self._advance(_line_count(cells, _REPORT_COLUMNS))

    def _paragraphs(self, *texts: str, scale: float = 1, **look: Any) -> None:
        for text in (text[:CHARACTERS_PER_CELL] for text in texts if text):
            # Excel shows a long text as #### in the text format.
            style = self._style(text_wrap=True, font_size=11 * scale, **look)
            self._sheet.merge_range(self._row, 0, self._row, len(_REPORT_COLUMNS) - 1, "", style)
            self._put(0, text, style)
            self._advance(scale * _line_count([text], [sum(_REPORT_COLUMNS) / scale]))

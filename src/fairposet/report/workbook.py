"""The workbook: the data sheets that programs read, and then the report as a sheet to print."""

import io
import math
import re
from collections.abc import Iterable, Sequence
from itertools import chain, islice
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.notices import quoted
from fairposet.common.words import people
from fairposet.question.record import Record
from fairposet.report.letter import Card, Letter, write_letter, written_out
from fairposet.report.prose import Block, Bullets, Section, cell_len, clipped, wrapped
from fairposet.report.sheets import (
    CHARACTERS_PER_CELL,
    Cell,
    Row,
    choice_column,
    encodable,
    item_sheet,
    people_sheet,
    summary_sheet,
)
from fairposet.report.subject import choices_got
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
# Widths are in characters.
_WIDTH_OF_A_PAGE = 110
_WIDEST_COLUMN, _WIDTH_OF_PROSE = 48, 72
_REPORT_COLUMNS = (20, 50, 26, 16)
_ITEMS_IN_THE_REPORT = 2000
_AMOUNTS = ("value", "total")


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


def workbook_bytes(record: Record) -> bytes:
    import xlsxwriter

    choices = choices_got(record)
    letter = write_letter(record, choices, _ITEMS_IN_THE_REPORT // len(record.allocation))
    # Programs find a column by its heading, so these only look different.
    displayed = {"agent": "person", "moved_from": "moved from"}
    if record.rules.weights:
        displayed["dissatisfaction"] = "points missed"
    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        styles = Styles(book, record)

        def add(name: str, headings: list[str], rows: Iterable[Row]) -> None:
            sheet = book.add_worksheet(name)
            set_up_printing(sheet, letter.title, _fill(sheet, styles, headings, displayed, rows))

        headings, rows = item_sheet(record, choice_column(choices, "not listed"))
        count = sum(map(len, record.allocation.values())) + len(record.unallocated)
        for number in range(1, math.ceil(count / _ROWS_PER_SHEET) + 1):
            name = "Items" if number == 1 else f"Items {number}"
            add(name, headings, islice(rows, _ROWS_PER_SHEET))
        add("People", *people_sheet(record))
        add("Summary", *summary_sheet(record, choices))
        # For programs. People read the same in words on the next sheet.
        book.get_worksheet_by_name("Summary").hide()
        report = book.add_worksheet("Report")
        _ReportSheet(report, styles).write(record, letter)
        # Programs may expect the items on the active sheet, but those give no title or note.
        if record.title or record.note:
            report.activate()
    return stream.getvalue()


def _fill(
    sheet: Any, styles: Styles, headings: list[str], displayed: dict[str, str], rows: Iterable[Row]
) -> int:
    """Write a table with a row of headings, and return about how many lines it takes."""
    rows = iter(rows)
    first = list(islice(rows, _ROWS_MEASURED))
    widest = _WIDTH_OF_PROSE if headings[-1] == "result" else _WIDEST_COLUMN
    widths, figures = [], []
    for column, heading in enumerate(headings):
        label = displayed.get(heading, heading)
        look = {"align": "right", "indent": 2} if heading in _AMOUNTS else {}
        disguise = {"num_format": f';;;"{label}"'} if label != heading else {}
        sheet.write_string(0, column, heading, styles(bold=True, bottom=1, **look, **disguise))
        longest = max(cell_len(str(row[column])) for row in ([label] * len(headings), *first))
        if look:
            # Room for the separators, cents and currency, or the cell would show ###.
            longest += longest // 3 + len(styles.money) - 3
        widths.append(min(longest + 4, widest))
        sheet.set_column(column, column, widths[-1])
        figures.append(styles(num_format=styles.money, **look) if look else styles(align="left"))
    as_text = styles.text()
    last_row, lines = 0, 1
    for last_row, row in enumerate(chain(first, rows), 1):
        for column, cell in enumerate(row):
            style = as_text if isinstance(cell, str) else figures[column]
            write_cell(sheet, last_row, column, cell, style)
        lines += (needed := line_count(row, widths))
        if needed > 1:
            make_room(sheet, last_row, needed)
    if sum(widths) > _WIDTH_OF_A_PAGE:
        sheet.set_landscape()
        lines *= 2
    sheet.freeze_panes(1, 0)
    sheet.repeat_rows(0)
    sheet.autofilter(0, 0, last_row, len(headings) - 1)
    return lines


class _ReportSheet:
    """The first page of the report, written from the top down."""

    def __init__(self, sheet: Any, styles: Styles) -> None:
        self._sheet, self._styles = sheet, styles
        self._row = 0
        self._lines = 0.0

    def write(self, record: Record, letter: Letter) -> None:
        for column, width in enumerate(_REPORT_COLUMNS):
            self._sheet.set_column(column, column, width)
        self._sheet.hide_gridlines(2)
        self._paragraph(letter.title, scale=1.5, bold=True)
        self._paragraph(f"{written_out(letter.day)} · {letter.dateline}")
        for line in letter.note:
            self._paragraph(line)
        self._paragraph(letter.origin, bold=True)
        self._sections(letter.conditions)
        counts = [f"{label}: {people(count)}" for label, count in letter.tally]
        self._sections([Section("Which choice people got", [Bullets("", counts)])] * bool(counts))
        if letter.cards:
            self._gap()
            self._cells(["Person", "Gets", "", "Value" if record.totals else ""], bold=True)
            for card in letter.cards:
                self._card(card, letter.is_compact)
            self._paragraph(letter.cards_note)
            holds: list[Block] = [Bullets("", letter.guarantees), letter.caveat, letter.meaning]
            self._sections([*letter.facts, Section("What holds", holds)])
        self._gap()
        self._paragraph(f"{verdict(record)} {answer(record)}".strip())
        self._paragraph(draw(record) if letter.cards and not letter.origin else "")
        set_up_printing(self._sheet, "", self._lines)

    def _sections(self, sections: list[Section]) -> None:
        for section in sections:
            self._gap()
            self._paragraph(section.title, bold=True)
            for block in section.blocks:
                if isinstance(block, Bullets):
                    for line in (block.lead, *(f"• {line}" for line in block.lines)):
                        self._paragraph(line)
                else:
                    self._paragraph(str(block))

    def _card(self, card: Card, is_compact: bool) -> None:
        rows = [[card.person, entry.name, entry.remark, entry.value] for entry in card.entries]
        if card.unfolds:
            rows.append([card.person, "and more: the sheet Items has them all", "", ""])
        for index, row in enumerate(rows or [[card.person, "(nothing)", "", ""]]):
            self._cells(row, top=0 if index else 7 if is_compact else 1)
        if card.total:
            self._cells([card.person, "Total", card.size, card.total], bold=True)
        for note in card.notes:
            self._cells(["", note, "", ""], italic=True)

    def _cells(self, cells: list[str], **look: Any) -> None:
        for column, cell in enumerate(cells):
            style = self._styles.text(align="right" if column == 3 else "left", **look)
            self._sheet.write_blank(self._row, column, None, style)
            write_cell(self._sheet, self._row, column, cell, style)
        self._advance(line_count(cells, _REPORT_COLUMNS))

    def _paragraph(self, text: str, scale: float = 1, **look: Any) -> None:
        if not text:
            return
        text = text[:CHARACTERS_PER_CELL]
        # Excel shows a long text as #### in the text format.
        style = self._styles(text_wrap=True, font_size=11 * scale, **look)
        self._sheet.merge_range(self._row, 0, self._row, len(_REPORT_COLUMNS) - 1, "", style)
        write_cell(self._sheet, self._row, 0, text, style)
        self._advance(scale * line_count([text], [sum(_REPORT_COLUMNS) / scale]))

    def _gap(self) -> None:
        self._advance(0.5)

    def _advance(self, lines: float) -> None:
        make_room(self._sheet, self._row, lines)
        self._lines += lines
        self._row += 1

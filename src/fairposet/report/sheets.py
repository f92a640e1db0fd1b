"""The allocation as a CSV file and as a workbook, with one row for each item."""

import csv
import io
import math
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import Any

from fairposet.errors import InputError, quoted
from fairposet.figures import Figure
from fairposet.model.record import Record
from fairposet.report.verdict import answer, definition, draw, rule_sentences, verdict
from fairposet.text.words import item_list

Row = Sequence[str | Figure | None]

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
# The limits of Excel, less a row for the headings.
_ROWS_PER_SHEET = 1_048_575
_CHARACTERS_PER_CELL = 32_767
_NAMED_IN_A_CELL = 100
_MOST_RULES = 1000
_ROWS_MEASURED = 1000
_WIDEST_COLUMN = 100


def _item_table(record: Record) -> tuple[list[str], Iterator[Row]]:
    bundles = [(str(agent), items) for agent, items in record.allocation.items()]
    bundles.append(("", record.unallocated))
    pairs = ((str(item), agent) for agent, items in bundles for item in items)
    if not record.rules.weights:
        return ["item", "agent"], pairs
    weights = {str(item): weight for item, weight in record.rules.weights.items()}
    return ["item", "agent", "weight"], ((*pair, weights.get(pair[0], 1)) for pair in pairs)


def _encodable(text: str) -> str:
    """The text with any lone surrogate spelled out."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _csv_cell(value: str | Figure | None) -> object:
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return "'" + value
    return value


def csv_bytes(record: Record) -> bytes:
    headings, rows = _item_table(record)
    stream = io.StringIO()
    csv.writer(stream).writerows(chain([headings], (map(_csv_cell, row) for row in rows)))
    text = _encodable(stream.getvalue())
    # Excel needs the byte order mark to read UTF-8. Plain ASCII goes without, for other readers.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def workbook_bytes(record: Record) -> bytes:
    import xlsxwriter

    stream = io.BytesIO()
    with xlsxwriter.Workbook(stream, {"in_memory": True}) as book:
        headings, rows = _item_table(record)
        for sheet in range(1, math.ceil(record.item_count / _ROWS_PER_SHEET) + 1):
            title = "Items" if sheet == 1 else f"Items {sheet}"
            _add_sheet(book, title, headings, islice(rows, _ROWS_PER_SHEET))
        people = (
            (str(agent), record.dissatisfaction.get(agent), len(bundle), _cell_list(bundle))
            for agent, bundle in record.allocation.items()
        )
        _add_sheet(book, "People", ["agent", "dissatisfaction", "item count", "items"], people)
        _add_sheet(book, "Summary", ["topic", "result"], _summary_rows(record))
    return stream.getvalue()


def _cell_list(items: Sequence[Hashable]) -> str:
    return item_list(items, _NAMED_IN_A_CELL)[:_CHARACTERS_PER_CELL]


def _summary_rows(record: Record) -> list[Row]:
    rows: list[Row] = [
        ("status", record.status),
        ("objective", record.objective),
        ("value", record.value),
        ("lower bound", record.lower_bound),
        ("proof", record.proof),
        ("verdict", verdict(record)),
        ("answer", answer(record)),
        ("measure", definition(record)),
        ("draw", None if record.value is None else draw(record)),
        *(("rule", rule) for rule in rule_sentences(record.rules, _MOST_RULES)),
    ]
    if record.conflict is not None:
        rows += [("clashing rule", rule) for rule in rule_sentences(record.conflict, _MOST_RULES)]
    return [row for row in rows if row[1] not in (None, "")]


def _add_sheet(book: Any, title: str, headings: Sequence[str], rows: Iterable[Row]) -> None:
    sheet = book.add_worksheet(title)
    sheet.write_row(0, 0, headings, book.add_format({"bold": True, "bottom": 1}))
    # The text format keeps a name from turning into a formula or a date when its cell is edited.
    as_text = book.add_format({"num_format": "@"})
    as_figure = book.add_format({"align": "left"})
    widths = list(map(len, headings))
    last_row = 0
    for last_row, row in enumerate(rows, 1):
        for column, value in enumerate(row):
            if last_row <= _ROWS_MEASURED:
                widths[column] = max(widths[column], len(str(value)))
            if isinstance(value, str):
                _write_text(sheet, last_row, column, _encodable(value), as_text)
            elif value is not None:
                sheet.write_number(last_row, column, value, as_figure)
    for column, width in enumerate(widths):
        sheet.set_column(column, column, min(width + 4, _WIDEST_COLUMN))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, last_row, len(headings) - 1)


def _write_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > _CHARACTERS_PER_CELL:
        raise InputError(
            f"the name {quoted(text)} is too long for a cell of a workbook; write a .csv instead"
        )
    if text.startswith("<r>") and text.endswith("</r>"):
        # xlsxwriter 3.2.0 takes such a string for its own markup, unless it is split.
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
    elif text:
        sheet.write_string(row, column, text, style)

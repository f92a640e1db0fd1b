"""The division as tables that programs read: the CSV file, and the workbook's data sheets.

Headings and positions never change. A new column goes last, and only where it has a use.
"""

import csv
import io
from collections.abc import Callable, Hashable, Iterator, Sequence
from decimal import Decimal
from itertools import chain
from typing import Any

from fairposet.common.figures import Figure
from fairposet.common.words import item_list, shown_lines
from fairposet.question.record import Record
from fairposet.question.rules.table import Rules
from fairposet.report import ledger
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.remarks import fingerprint_line, omissions, why_unallocated
from fairposet.report.subject import Choices, choices_got
from fairposet.report.verdict import (
    answer,
    definition,
    draw,
    origin,
    rule_sentences,
    share_count,
    term_lines,
    verdict,
)

# A cell, from the item and its holder. None stands for nobody, and for a blank cell.
Column = Callable[[Hashable, Hashable | None], Any]


def holdings(record: Record) -> Iterator[tuple[Hashable, Hashable | None]]:
    for person, items in (*record.allocation.items(), (None, record.unallocated)):
        for item in items:
            yield item, person


def item_columns(record: Record, with_choices: bool = True) -> dict[str, Column]:
    """The columns after `item` and `agent` that this result has a use for."""
    columns: dict[str, Column] = {}
    if record.rules.weights:
        weights = {str(item): weight for item, weight in record.rules.weights.items()}
        columns["weight"] = lambda item, _: weights.get(str(item), 1)
    if record.values:
        columns["value"] = lambda item, _: record.values.get(item)
    if with_choices and (choices := choices_got(record)):
        columns |= choice_column(choices)
    if record.bundles:
        numbers = {
            (item, person): number
            for person, bundles in record.bundles.items()
            for number, bundle in enumerate(bundles, 1)
            for item in bundle
        }
        columns["bundle"] = lambda item, person: (
            None if person is None else numbers.get((item, person), 1)
        )
    if record.moved is not None:
        givers = ledger.givers(record)
        columns["moved_from"] = lambda *holding: givers.get(holding)
    return columns


def choice_column(choices: Choices, unlisted: str | None = None) -> dict[str, Column]:
    """Each item's place in its holder's list."""

    def cell(item: Hashable, person: Hashable | None) -> int | str | None:
        if person not in choices:
            return None
        return choices[person][item].rank if item in choices[person] else unlisted

    return {"choice": cell} if choices else {}


def rows(record: Record) -> list[dict[str, Any]]:
    """A row for each item, and one with no item for each person who gets nothing.

    Every row has the same keys. Decimal figures become floats, which data frames can compute with.
    """
    columns = item_columns(record)
    personal = {"dissatisfaction": record.dissatisfaction}
    if record.totals:
        personal["total"] = dict(record.totals)

    def row(item: Hashable, person: Hashable | None, has_item: bool = True) -> dict[str, Any]:
        cells = {key: cell(item, person) if has_item else None for key, cell in columns.items()}
        cells |= {key: figures.get(person) for key, figures in personal.items()}
        plain = {key: float(cell) if type(cell) is Decimal else cell for key, cell in cells.items()}
        return {"item": item, "agent": person, **plain}

    empty_handed = (person for person, items in record.allocation.items() if not items)
    return [
        *(row(item, person) for item, person in holdings(record)),
        *(row(None, person, has_item=False) for person in empty_handed),
    ]


Cell = str | Figure | None
Row = Sequence[Cell]
Sheet = tuple[list[str], Iterator[Row]]

CHARACTERS_PER_CELL = 32_767
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NAMED_IN_A_CELL = 100
_MOST_LINES = 1000


def item_sheet(record: Record, more_columns: dict[str, Column] | None = None) -> Sheet:
    columns = item_columns(record, with_choices=False) | (more_columns or {})
    if "moved_from" in columns:
        givers = ledger.givers(record).items()
        names = {holding: "nobody" if giver is None else str(giver) for holding, giver in givers}
        columns["moved_from"] = lambda *holding: names.get(holding)
    cells = list(columns.values())
    rows = (
        (str(item), "" if person is None else str(person), *[cell(item, person) for cell in cells])
        for item, person in holdings(record)
    )
    return ["item", "agent", *columns], rows


def people_sheet(record: Record) -> Sheet:
    headings = ["agent", "dissatisfaction", "item count", "items"]
    headings += ["total", "payments"] if record.totals else []
    headings += ["shares"] if record.bundles else []
    payments = ledger.payments_by_person(record)

    def row(person: Hashable, items: list[Hashable]) -> Row:
        names = item_list(items, _NAMED_IN_A_CELL)[:CHARACTERS_PER_CELL]
        cells: list[Cell] = [str(person), record.dissatisfaction.get(person), len(items), names]
        if record.totals:
            cells += [record.totals[person], _in_a_cell(payments.get(person, []))]
        return [*cells, share_count(record, person)] if record.bundles else cells

    return headings, (row(person, items) for person, items in record.allocation.items())


def summary_sheet(record: Record, choices: Choices) -> Sheet:
    is_divided = record.value is not None
    topics: dict[str, Sequence[Cell]] = {
        "title": shown_lines(record.title),
        "note": shown_lines(record.note),
        "status": [record.status],
        "objective": [record.objective],
        "value": [record.value],
        "lower bound": [record.lower_bound],
        "proof": [record.proof],
        "verdict": [verdict(record)],
        "answer": [answer(record)],
        "measure": [definition(record)],
        "draw": [draw(record) if is_divided else None],
        "rule": rule_sentences(record.rules, _MOST_LINES) + term_lines(record, _MOST_LINES),
        "clashing rule": rule_sentences(record.conflict or Rules(), _MOST_LINES),
        "origin": [origin(record)],
        "guarantee": guarantees(record, choices) if is_divided else [],
        "caveat": [caveat(record)],
        "fingerprint": [record.fingerprint],
        "left out": omissions(record, _MOST_LINES),
        "blocking rule": why_unallocated(record, _MOST_LINES)[1],
        "no value": [ledger.unvalued(record, _NAMED_IN_A_CELL)],
        "payment": ledger.payments(record, _MOST_LINES)[1],
        "moved": ledger.moves(record, _MOST_LINES)[1] or ledger.moves(record, 0)[:1],
    }
    rows = (
        (topic, cell[:CHARACTERS_PER_CELL] if isinstance(cell, str) else cell)
        for topic, cells in topics.items()
        for cell in cells
        if cell not in (None, "")
    )
    return ["topic", "result"], rows


def _in_a_cell(phrases: list[str]) -> str:
    return "; ".join(phrases)[:CHARACTERS_PER_CELL]


def encodable(text: str) -> str:
    """The text with any lone surrogate spelled out."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _personal_columns(record: Record) -> dict[str, Column]:
    """A total and payments, on their person's first row only, so that a column adds up."""
    if not record.totals:
        return {}
    amount, payments = ledger.in_currency(record), ledger.payments_by_person(record)
    firsts = [(items[0], person) for person, items in record.allocation.items() if items]
    totals = {first: amount(record.totals[first[1]]) for first in firsts}
    paid = {first: _in_a_cell(payments.get(first[1], [])) for first in firsts}
    return {"total": lambda *row: totals.get(row), "payments": lambda *row: paid.get(row)}


def _csv_cell(value: Cell) -> object:
    if isinstance(value, str) and value.startswith(_FORMULA_STARTS):
        return "'" + value
    return value


def csv_bytes(record: Record) -> bytes:
    columns, remarks = _personal_columns(record), omissions(record, _NAMED_IN_A_CELL)
    # A table of just items and people stays so, as programs unpack its two cells.
    if remarks or record.totals:
        first = next(holdings(record))
        note = " ".join([*remarks, fingerprint_line(record)]).strip()[:CHARACTERS_PER_CELL]
        columns["note"] = lambda *holding: note if holding == first else None
    headings, rows = item_sheet(record, columns)
    stream = io.StringIO()
    csv.writer(stream).writerows(chain([headings], (map(_csv_cell, row) for row in rows)))
    text = encodable(stream.getvalue())
    # Excel needs the byte order mark to read UTF-8. Plain ASCII goes without, for other readers.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")

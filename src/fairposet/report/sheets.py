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
from fairposet.common.words import item_list, shown_lines, stopped, with_rest
from fairposet.question.record import Record
from fairposet.report import ledger, remarks
from fairposet.report.guarantees import caveat, guarantees
from fairposet.report.subject import Subject
from fairposet.report.verdict import answer, definition, draw, origin, share_count, verdict

Cell = str | Figure | None
Row = Sequence[Cell]
Sheet = tuple[list[str], Iterator[Row]]
# Each gives a cell from the item and its holder. None stands for nobody, and for a blank cell.
Columns = dict[str, Callable[[Hashable, Hashable | None], Any]]

CHARACTERS_PER_CELL = 32_767
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_NAMED_IN_A_CELL = 100
_MOST_LINES = 1000


def _item_columns(record: Record, after_value: Columns) -> Columns:
    """The columns after `item` and `agent` that this result has a use for."""
    columns: Columns = {}
    if weights := {str(item): weight for item, weight in record.rules.weights.items()}:
        columns["weight"] = lambda item, _: weights.get(str(item), 1)
    if record.values:
        columns["value"] = lambda item, _: record.values.get(item)
    columns |= after_value
    if record.bundles:
        numbers = {
            (item, person): number
            for person, bundles in record.bundles.items()
            for number, bundle in enumerate(bundles, 1)
            for item in bundle
        }
        columns["bundle"] = lambda item, who: None if who is None else numbers.get((item, who), 1)
    if record.moved is not None:
        givers = ledger.givers(record)
        columns["moved_from"] = lambda *holding: givers.get(holding)
    return columns


def choice_column(subject: Subject, unlisted: str | None = None) -> Columns:
    """Each item's place in its holder's list."""

    def cell(item: Hashable, person: Hashable | None) -> int | str | None:
        if (places := subject.choices.get(person)) is None:
            return None
        return places[item].rank if item in places else unlisted

    return {"choice": cell} if subject.choices else {}


def rows(record: Record) -> list[dict[str, Any]]:
    """A row for each item, and one with no item for each person who gets nothing.

    Every row has the same keys. Decimal figures become floats, which data frames can compute with.
    """
    columns = _item_columns(record, choice_column(Subject(record)))

    def row(item: Hashable, person: Hashable | None, has_item: bool = True) -> dict[str, Any]:
        cells = {key: cell(item, person) if has_item else None for key, cell in columns.items()}
        cells["dissatisfaction"] = record.dissatisfaction.get(person)
        if record.totals:
            cells["total"] = record.totals.get(person)
        plain = {key: float(cell) if type(cell) is Decimal else cell for key, cell in cells.items()}
        return {"item": item, "agent": person, **plain}

    empty_handed = [row(None, who, False) for who, items in record.allocation.items() if not items]
    return [row(item, person) for item, person in ledger.holdings(record)] + empty_handed


def item_sheet(record: Record, last_columns: Columns) -> Sheet:
    columns = _item_columns(record, {}) | last_columns
    if givers := ledger.givers(record).items():
        names = {holding: "nobody" if giver is None else str(giver) for holding, giver in givers}
        columns["moved_from"] = lambda *holding: names.get(holding)
    cells = list(columns.values())
    rows = (
        (str(item), "" if person is None else str(person), *[cell(item, person) for cell in cells])
        for item, person in ledger.holdings(record)
    )
    return ["item", "agent", *columns], rows


def people_sheet(record: Record) -> Sheet:
    headings = ["agent", "dissatisfaction", "item count", "items"]
    headings += ["total", "payments"] if record.totals else []
    headings += ["shares"] if record.bundles else []
    payments = _payment_cells(record)

    def row(person: Hashable, items: list[Hashable]) -> Row:
        names = item_list(items, _NAMED_IN_A_CELL)[:CHARACTERS_PER_CELL]
        cells: list[Cell] = [str(person), record.dissatisfaction.get(person), len(items), names]
        if record.totals:
            cells += [record.totals[person], payments.get(person)]
        return [*cells, share_count(record, person)] if record.bundles else cells

    return headings, (row(person, items) for person, items in record.allocation.items())


def summary_sheet(subject: Subject) -> Sheet:
    record, most = subject.record, _MOST_LINES
    rules, moves = record.rules.conditions(), ledger.moves(record, most)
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
        "draw": [] if record.value is None else [draw(record)],
        "rule": remarks.rule_lines(rules, most) + remarks.term_lines(record, most),
        "clashing rule": remarks.clash(record, most).lines,
        "origin": [origin(record)],
        "guarantee": guarantees(subject),
        "caveat": [caveat(subject)],
        "fingerprint": [record.fingerprint],
        "left out": remarks.omissions(record, most),
        "blocking rule": remarks.why_unallocated(subject, most).lines,
        "no value": [ledger.unvalued(record, _NAMED_IN_A_CELL)],
        "payment": ledger.payments(record, most).lines,
        "moved": moves.lines or [moves.lead],
    }
    rows = (
        (topic, cell[:CHARACTERS_PER_CELL] if isinstance(cell, str) else cell)
        for topic, cells in topics.items()
        for cell in cells
        if cell not in (None, "")
    )
    return ["topic", "result"], rows


def _payment_cells(record: Record) -> dict[Hashable, str]:
    by_person = ledger.payments_by_person(record).items()
    return {person: "; ".join(phrases)[:CHARACTERS_PER_CELL] for person, phrases in by_person}


def encodable(text: str) -> str:
    """The text with any lone surrogate spelled out."""
    return text if text.isascii() else text.encode(errors="backslashreplace").decode()


def _guarded(cell: Cell) -> Cell:
    return "'" + cell if isinstance(cell, str) and cell.startswith(_FORMULA_STARTS) else cell


def csv_bytes(record: Record) -> bytes:
    columns: Columns = {}
    if record.totals:
        # These stand on their person's first row only, so that a column adds up.
        amount, payments = ledger.in_currency(record), _payment_cells(record)
        firsts = {(items[0], person) for person, items in record.allocation.items() if items}
        columns["total"] = lambda *at: amount(record.totals[at[1]]) if at in firsts else None
        columns["payments"] = lambda *at: payments.get(at[1]) if at in firsts else None
    changes, notes = ledger.gains_and_losses(record), remarks.omissions(record, _NAMED_IN_A_CELL)
    notes += map(stopped, with_rest(ledger.change_lines(changes[:_NAMED_IN_A_CELL]), len(changes)))
    # A table of just items and people stays so, as programs unpack its two cells.
    if notes or record.totals:
        first = next(ledger.holdings(record))
        note = " ".join([*notes, remarks.fingerprint_line(record)]).strip()[:CHARACTERS_PER_CELL]
        columns["note"] = lambda *holding: note if holding == first else None
    headings, rows = item_sheet(record, columns)
    stream = io.StringIO()
    csv.writer(stream).writerows(chain([headings], (map(_guarded, row) for row in rows)))
    text = encodable(stream.getvalue())
    # Excel needs the byte order mark to read UTF-8. Plain ASCII goes without, for other readers.
    return text.encode("ascii" if text.isascii() else "utf-8-sig")

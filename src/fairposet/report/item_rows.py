"""A result with one row for each item, for data frames and spreadsheets."""

from collections.abc import Callable, Hashable, Iterator
from decimal import Decimal
from typing import Any

from fairposet.question.record import Record
from fairposet.report.choices import choices_got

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
        ranks = {item: place.rank for places in choices.values() for item, place in places.items()}
        columns["choice"] = lambda item, _: ranks.get(item)
    if record.bundles:
        numbers = {
            item: number
            for bundles in record.bundles.values()
            for number, bundle in enumerate(bundles, 1)
            for item in bundle
        }
        columns["bundle"] = lambda item, person: None if person is None else numbers.get(item, 1)
    if record.moved is not None:
        givers = {move["item"]: move["from"] for move in record.moved}
        columns["moved_from"] = lambda item, _: givers.get(item)
    return columns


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

"""The board on which people move items by hand. It knows items and people by their positions."""

from collections.abc import Hashable, Iterable, Mapping, Sequence
from itertools import chain
from typing import Any

from fairposet.common.errors import InputError
from fairposet.common.words import counted, person_name, shown
from fairposet.page import limits
from fairposet.page.form import INCOMPLETE
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.record import Record
from fairposet.question.rules.constraints import NOBODY
from fairposet.report import ledger
from fairposet.report.markup import colour_of
from fairposet.report.subject import own_graphs, places_in
from fairposet.report.verdict import missed, rivals

_MOST_SENTENCES = 12
_MOST_PLACES = 20_000


def has_board(record: Record) -> bool:
    fits = record.item_count <= limits.BOARD_ITEMS and len(record.allocation) <= limits.BOARD_PEOPLE
    return fits and record.value is not None


def _items(record: Record) -> list[Hashable]:
    return [*chain.from_iterable(record.allocation.values()), *record.unallocated]


def board(record: Record) -> dict[str, Any]:
    amount = ledger.in_currency(record)
    values = {str(item): amount(value) for item, value in record.values.items()}
    graphs = own_graphs(record)
    return {
        "people": [
            {
                "name": person_name(person),
                "colour": colour_of(number).fill,
                "places": _places(record, graphs[person]) if person in graphs else [],
            }
            for number, person in enumerate(record.allocation)
        ],
        "items": [
            {"name": shown(item), "value": values.get(str(item), "")} for item in _items(record)
        ],
        "owners": owners_of(record, record.allocation),
    }


def _places(record: Record, ranking: PreferenceGraph) -> list[str]:
    """Which choice each item is for one person, as in `3rd`."""
    if record.item_count * len(record.allocation) > _MOST_PLACES:
        return []
    places = places_in(ranking._order)
    return [str(places.get(ranking._names.find(item), "")) for item in _items(record)]


def owners_of(record: Record, allocation: Mapping[Hashable, Iterable[Hashable]]) -> list[int]:
    """For each item of the record's board, the position of its person in `allocation`, or -1."""
    people = enumerate(record.allocation)
    owner = {str(item): number for number, person in people for item in allocation.get(person, ())}
    return [owner.get(str(item), NOBODY) for item in _items(record)]


def allocation_of(record: Record, owners: str) -> dict[Hashable, list[Hashable]]:
    """The reverse of `owners_of`, from numbers with commas between them."""
    allocation: dict[Hashable, list[Hashable]] = {person: [] for person in record.allocation}
    bundles = {str(number): bundle for number, bundle in enumerate(allocation.values())}
    items, numbers = _items(record), owners.split(",")
    if (
        not has_board(record)
        or len(numbers) != len(items)
        or set(numbers) - {*bundles, str(NOBODY)}
    ):
        raise InputError(INCOMPLETE)
    for item, number in zip(items, numbers, strict=True):
        bundles.get(number, []).append(item)
    return allocation


def figures(original: Record, record: Record, broken: Sequence[str]) -> dict[str, Any]:
    """What changes with each move."""
    lead, payments = ledger.payments(record, _MOST_SENTENCES)
    return {
        "people": [
            [
                {"now": now, "before": None if now == before else before}
                for now, before in zip(
                    _person_figures(record, person), _person_figures(original, person), strict=True
                )
            ]
            for person in original.allocation
        ],
        "verdict": "" if broken else _standing(original, record),
        "is_optimal": record.status == "optimal",
        "broken": _first(broken),
        "payments": {"lead": lead, "lines": payments},
    }


def _standing(original: Record, record: Record) -> str:
    """Short, since it stays in sight on a phone. The report has the proof."""
    who = "between them, people" if record.objective == "sum" else "the worst-off"
    if record.status == "optimal":
        return f"Optimal: {who} cannot miss fewer in any {rivals(record)}."
    if original.status == "optimal":
        return "No longer optimal, but you can agree on it."
    return "Not proved optimal."


def _person_figures(record: Record, person: Hashable) -> list[str]:
    total = [ledger.in_currency(record)(record.totals.get(person, 0))] if record.values else []
    size = counted(len(record.allocation[person]), "item")
    return [*total, size, f"misses {missed(record, record.dissatisfaction[person])}"]


def _first(sentences: Sequence[str]) -> list[str]:
    rest = len(sentences) - _MOST_SENTENCES
    return [*sentences[:_MOST_SENTENCES], *([f"and {rest:,} more"] if rest > 0 else [])]

"""The first page of the report, which every recipient should be able to read by itself."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from datetime import date

from fairposet.common.figures import Figure
from fairposet.common.words import (
    counted,
    item_list,
    joined,
    people,
    person_name,
    shown,
    shown_lines,
    stopped,
)
from fairposet.question.record import Record
from fairposet.report import ledger
from fairposet.report.explanation import conditions, facts
from fairposet.report.guarantees import caveat, guarantees, own_pointer
from fairposet.report.lists import UNLISTED, tally, why_not_first
from fairposet.report.prose import Section
from fairposet.report.remarks import fingerprint_line
from fairposet.report.subject import Choices, Place, best_first, is_own, make_subject
from fairposet.report.verdict import headline, origin, share_count, worst_off

_MOST_PEOPLE = 1000
_MOST_LINES = 200
_LISTED_AT_ONCE = 30
_LISTED_OF_A_LONG_BUNDLE = 12
_NAMED_WHEN_UNFOLDED = 20_000
_ITEMS_PRINTED_WHOLE = 2000
# Up to this many items, a bundle is a line and not a card.
_ITEMS_IN_A_LINE = 2


@dataclass(frozen=True)
class Entry:
    name: str
    # Which choice it is, and who had it before.
    remark: str
    value: str


@dataclass(frozen=True)
class Card:
    agent: int
    person: str
    size: str
    total: str
    entries: list[Entry]
    # A long bundle goes on from a label to a list.
    unfolds: tuple[str, str] | None
    # What they have had, pay or receive, and why a first choice was lost.
    notes: list[str]


@dataclass(frozen=True)
class Letter:
    title: str
    day: date
    dateline: str
    note: list[str]
    origin: str
    conditions: list[Section]
    # How many people got each choice.
    tally: list[tuple[str, int]]
    cards: list[Card]
    is_compact: bool
    prints_whole: bool
    cards_note: str
    facts: list[Section]
    guarantees: list[str]
    meaning: str
    caveat: str
    own_pointer: str


def written_out(day: date) -> str:
    return f"{day.day} {day:%B %Y}"


def _meaning_of_missing(record: Record, is_agreed: bool) -> str:
    by_whom = "everyone ranks" if is_agreed else "is ranked"
    meaning = f"To miss an item is to get neither it nor one that {by_whom} above it."
    if record.ties == "either":
        meaning = f"{meaning} Of two tied items, either will do."
    if record.rules.weights:
        return f"{meaning} Points are not money: they add up the weights of the items missed."
    return meaning


def write_letter(
    record: Record,
    choices: Choices,
    at_once: int = _LISTED_AT_ONCE,
) -> Letter:
    """A bundle of up to `at_once` items is listed whole."""
    is_divided = record.value is not None
    cards = _cards(record, choices, max(at_once, _LISTED_AT_ONCE)) if is_divided else []
    is_cut = 0 < len(cards) < len(record.allocation)
    today = date.today()
    size = f"{counted(record.item_count, 'item')}, {people(len(record.allocation))}"
    return Letter(
        title=headline(record),
        day=today,
        dateline=" · ".join(filter(None, [size, fingerprint_line(record)])),
        note=shown_lines(record.note),
        origin=origin(record),
        conditions=conditions(record, _MOST_LINES),
        tally=tally(record, choices) if is_divided else [],
        cards=cards,
        is_compact=max(map(len, record.allocation.values())) <= _ITEMS_IN_A_LINE,
        prints_whole=record.item_count <= _ITEMS_PRINTED_WHOLE,
        cards_note="Only the worst-off are listed. The CSV output has everyone." if is_cut else "",
        facts=facts(record, _MOST_LINES),
        guarantees=guarantees(record, choices) if is_divided else [],
        meaning=_meaning_of_missing(record, bool(choices) and not is_own(record)),
        caveat=caveat(record),
        own_pointer=own_pointer(record),
    )


def _cards(record: Record, choices: Choices, at_once: int) -> list[Card]:
    """A card for each person, or in a crowd for the worst-off."""
    listed = set(worst_off(record, _MOST_PEOPLE))
    most = max(at_once, _NAMED_WHEN_UNFOLDED // len(listed))
    amount = ledger.in_currency(record)
    givers = ledger.givers(record)
    payments, cards = ledger.payments_by_person(record), []
    subject = make_subject(record) if choices else None
    for agent, person in enumerate(record.allocation):
        if person not in listed:
            continue
        items = best_first(record, person, choices)
        first = items if len(items) <= at_once else items[:_LISTED_OF_A_LONG_BUNDLE]
        size = counted(len(items), "item") if len(items) > _ITEMS_IN_A_LINE else ""
        shares = counted(share_count(record, person), "share") if person in record.bundles else ""
        notes = [f"Had {amount(had)} in advance." for had in [record.advance.get(person)] if had]
        if phrases := payments.get(person):
            notes.append(stopped(f"To even out, {joined(phrases)}"))
        notes += filter(None, [why_not_first(subject, agent)] if subject else [])
        cards.append(
            Card(
                agent,
                person_name(person),
                ", ".join(filter(None, [shares, size])),
                amount(record.totals[person]) if record.totals else "",
                [
                    _entry(
                        record, item, choices.get(person), givers.get((item, person), ""), amount
                    )
                    for item in first
                ],
                _rest(items[len(first) :], most),
                notes,
            )
        )
    return cards


def _entry(
    record: Record,
    item: Hashable,
    places: Mapping[Hashable, Place] | None,
    giver: Hashable | None,
    amount: Callable[[Figure], str],
) -> Entry:
    remarks = []
    if record.values.get(item, 0) < 0:
        remarks.append("a debt")
    elif places is not None:
        remarks.append(f"{places[item]} choice" if item in places else UNLISTED)
    if giver != "":
        remarks.append("was unallocated" if giver is None else f"from {person_name(giver)}")
    value = amount(record.values[item]) if item in record.values else "–" if record.values else ""
    return Entry(shown(item), ", ".join(remarks), value)


def _rest(items: list[Hashable], most: int) -> tuple[str, str] | None:
    if not items:
        return None
    label = f"The other {len(items):,} items"
    if len(items) > most:
        label = f"The next {most:,} items (the CSV output has them all)"
    return label, item_list(items, most)

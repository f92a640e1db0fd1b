"""The first page of the report, which every recipient should be able to read by itself."""

from collections.abc import Hashable
from datetime import date
from typing import NamedTuple

from fairposet.common import words
from fairposet.common.words import counted, stopped
from fairposet.report import ledger
from fairposet.report.explanation import conditions, facts
from fairposet.report.guarantees import caveat, guarantees, own_pointer
from fairposet.report.lists import tally, why_not_first
from fairposet.report.remarks import fingerprint_line
from fairposet.report.subject import Subject, is_own
from fairposet.report.verdict import headline, origin

_MOST_PEOPLE = 1000
_MOST_LINES = 200
_LISTED_AT_ONCE = 30
_LISTED_OF_A_LONG_BUNDLE = 12
_NAMED_WHEN_UNFOLDED = 20_000
_ITEMS_PRINTED_WHOLE = 2000
# Up to this many items, a bundle is a line and not a card.
_ITEMS_IN_A_LINE = 2
_CUT = "Only the worst-off are listed. The CSV output has everyone."


class Card(NamedTuple):
    agent: int
    person: str
    size: str
    total: str
    # For each item its name, which choice it is and who had it before, and its value.
    entries: list[tuple[str, str, str]]
    # A long bundle goes on from a label to a list.
    unfolds: tuple[str, str] | None
    # What they have had, pay or receive, and why a first choice was lost.
    notes: list[str]


class Letter:
    """A bundle of up to `at_once` items is listed whole. In a crowd, the worst-off get cards."""

    def __init__(self, subject: Subject, at_once: int = 0) -> None:
        self._subject, record = subject, subject.record
        self.title, self.origin = headline(record), origin(record)
        self.day = date.today()
        self.date = f"{self.day.day} {self.day:%B %Y}"
        size = f"{counted(record.item_count, 'item')}, {words.people(len(record.allocation))}"
        self.dateline = " · ".join(filter(None, [size, fingerprint_line(record)]))
        self.note = words.shown_lines(record.note)
        self.conditions = conditions(record, _MOST_LINES)
        self.tally = tally(subject)
        self.cards = [] if record.value is None else self._cards(max(at_once, _LISTED_AT_ONCE))
        is_cut = len(self.cards) < len(record.allocation)
        self.cards_note = _CUT if is_cut else ""
        self.is_compact = max(map(len, record.allocation.values())) <= _ITEMS_IN_A_LINE
        self.prints_whole = record.item_count <= _ITEMS_PRINTED_WHOLE
        self.facts = facts(subject, _MOST_LINES)
        self.guarantees = guarantees(subject)
        self.caveat, self.own_pointer = caveat(subject), own_pointer(record)

    @property
    def meaning(self) -> str:
        record = self._subject.record
        ranked = "everyone ranks" if self._subject.choices and not is_own(record) else "is ranked"
        meaning = f"To miss an item is to get neither it nor one that {ranked} above it."
        if record.ties == "either":
            meaning += " Of two tied items, either will do."
        if record.rules.weights:
            meaning += " Points are not money: they add up the weights of the items missed."
        return meaning

    def _cards(self, at_once: int) -> list[Card]:
        subject, record = self._subject, self._subject.record
        listed = subject.worst_off(_MOST_PEOPLE)
        most = max(at_once, _NAMED_WHEN_UNFOLDED // len(listed))
        amount, payments = ledger.in_currency(record), ledger.payments_by_person(record)
        changes = ledger.gains_and_losses(record)
        came = {(one.item, one.person): "newly given" for one in changes if one.is_gain}
        came |= {at: f"from {ledger.holder_name(who)}" for at, who in ledger.givers(record).items()}

        def entry(item: Hashable, person: Hashable) -> tuple[str, str, str]:
            value, places, kind = record.values.get(item), subject.choices.get(person), ""
            if value is not None and value < 0:
                kind = "a debt"
            elif places is not None:
                kind = f"{places[item]} choice" if item in places else "not on your list"
            remark = ", ".join(filter(None, [kind, came.get((item, person))]))
            worth = amount(value) if value is not None else "–" if record.values else ""
            return words.shown(item), remark, worth

        def card(agent: int, person: Hashable) -> Card:
            name, items, notes = words.person_name(person), subject.best_first(person), []
            first = items if len(items) <= at_once else items[:_LISTED_OF_A_LONG_BUNDLE]
            sizes = [f"{len(split):,} shares"] if (split := record.bundles.get(person)) else []
            if len(items) > _ITEMS_IN_A_LINE:
                sizes.append(counted(len(items), "item"))
            if had := record.advance.get(person):
                notes.append(f"Had {amount(had)} in advance.")
            if person in payments:
                notes.append(stopped(f"To even out, {words.joined(payments[person])}"))
            notes += filter(None, [why_not_first(subject, agent, person)])
            total = amount(record.totals[person]) if record.totals else ""
            entries = [entry(item, person) for item in first]
            rest = _rest(items[len(first) :], most)
            return Card(agent, name, ", ".join(sizes), total, entries, rest, notes)

        return [card(agent, person) for agent, person in listed.items()]


def _rest(items: list[Hashable], most: int) -> tuple[str, str] | None:
    label = f"The other {len(items):,} items"
    if len(items) > most:
        label = f"The next {most:,} items (the CSV output has them all)"
    return (label, words.item_list(items, most)) if items else None

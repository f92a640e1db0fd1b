"""A record beside the problem that it answers, and which of their choices people got."""

from collections import Counter
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property, reduce
from itertools import accumulate
from operator import itemgetter, or_
from typing import NamedTuple

import numpy as np

from fairposet.common.words import item_name, joined, number, ordinal, person_name, shown_lines
from fairposet.native.arrays import Ints
from fairposet.question.orders.editing import listed_tiers
from fairposet.question.orders.graph import PreferenceGraph
from fairposet.question.orders.order import Order
from fairposet.question.problem import Problem
from fairposet.question.record import Record
from fairposet.question.relation import View, down_sets
from fairposet.question.rules.constraints import NOBODY
from fairposet.question.scoring import owner_array

# Nobody ranks more by hand, and the work is quadratic in the items of one ranking.
_LONGEST_RANKING = 2000
_MOST_ITEMS_IN_ALL = 200_000
_NAMED = 3


class Place(NamedTuple):
    """One more than the number of better items, and whether another item has that place too."""

    rank: int
    is_joint: bool

    def __str__(self) -> str:
        return f"{'joint ' if self.is_joint else ''}{ordinal(self.rank)}"


# For each person who ranked, the places of those of their items that they ranked.
Choices = dict[Hashable, dict[Hashable, Place]]


def covers_in(order: Order) -> list[int]:
    """For each item, the bit set of itself and all that is worse. Empty for a large order."""
    if order.size > _LONGEST_RANKING:
        return []
    return down_sets(View(order, np.arange(order.size, dtype=np.int32)), order.size)


def places_in(order: Order) -> dict[int, Place]:
    """The place of each item that is compared with any. Empty unless those form a ranking."""
    worse = [bits ^ 1 << item for item, bits in enumerate(covers_in(order))]
    beaten = reduce(or_, worse, 0)
    below = {
        item: bits.bit_count() for item, bits in enumerate(worse) if bits or beaten >> item & 1
    }
    sizes = Counter(below.values())
    # In a ranking, an item is above every item of every later place.
    if sorted(sizes) != [*accumulate((sizes[count] for count in sorted(sizes)), initial=0)][:-1]:
        return {}
    return {
        item: Place(len(below) - count - sizes[count] + 1, sizes[count] > 1)
        for item, count in below.items()
    }


def is_own(record: Record) -> bool:
    """Whether each person is judged by their own preferences, and not by a common order."""
    return record._question.is_own if record._question else bool((record.input or {}).get("own"))


def what_was_read(record: Record) -> str:
    return " ".join(shown_lines(record._origin.summary))


def own_graphs(record: Record) -> dict[Hashable, PreferenceGraph]:
    """The preferences of each person who gave their own, whatever order the result is judged by.

    Graphs that are no plain lists are left out if they are too many to go through.
    """
    lists, size = record._question.lists if record._question else {}, record.item_count
    is_small = size * len(record.allocation) <= _MOST_ITEMS_IN_ALL
    return {
        who: lists[who]
        for who in (record.allocation if size <= _LONGEST_RANKING else ())
        if who in lists and (is_small or lists[who]._list is not None)
    }


def places_of(graph: PreferenceGraph) -> dict[Hashable, Place]:
    """The place of each item that a person listed, best first. Empty unless they form a ranking."""
    if graph._list is None:
        ranked = sorted(places_in(graph._order).items(), key=itemgetter(1))
        return {graph._names[item]: place for item, place in ranked}
    places: dict[Hashable, Place] = {}
    for tier in listed_tiers(graph):
        places |= dict.fromkeys(tier, Place(len(places) + 1, len(tier) > 1))
    return places


def choices_got(record: Record) -> Choices:
    choices: Choices = {}
    for person, graph in own_graphs(record).items():
        if (places := places_of(graph)) or graph._list is not None:
            named = {str(item): item for item in record.allocation[person]}
            choices[person] = {
                named[str(item)]: place for item, place in places.items() if str(item) in named
            }
    return choices


def best_first(record: Record, person: Hashable, choices: Choices) -> list[Hashable]:
    """A bundle by its owner's ranking, or else by value, or else as the record has it."""
    items = record.allocation[person]
    if places := choices.get(person):
        return [*places, *(item for item in items if item not in places)]
    if record.values and len(items) <= _LONGEST_RANKING:
        return sorted(items, key=lambda item: record.values.get(item, -1), reverse=True)
    return items


def choice_list(places: Mapping[Hashable, Place], most: int) -> str:
    """Such as '1st, 4th and joint 6th choices'."""
    counts = Counter(places.values())
    named = list(counts.items())[:most]
    texts = [f"{place} ({count:,} items)" if count > 1 else str(place) for place, count in named]
    left_out = len(places) - sum(count for _, count in named)
    rest = f", and {left_out:,} more" if left_out else ""
    return f"{joined(texts)} choice{'s' if len(places) > 1 else ''}{rest}"


@dataclass(frozen=True, eq=False)
class Subject:
    record: Record
    problem: Problem
    # The seat that holds each item.
    owner: Ints

    @cached_property
    def holder(self) -> Ints:
        """The person who holds each item."""
        return self.problem.holders(self.owner)

    @cached_property
    def choices(self) -> Choices:
        return choices_got(self.record)

    @cached_property
    def plain(self) -> Problem:
        """The problem as it is drawn, with each thing once and its ties as they were stated."""
        stock, question = self.problem.stock, self.record._asked
        return (
            replace(question, places={}, ties="both").problem
            if stock.extra or stock.either
            else self.problem
        )

    @cached_property
    def wishes(self) -> Callable[[Hashable], dict[Hashable, Place]]:
        """The places in a person's list."""
        lists = self.record._asked.lists
        return cache(lambda person: places_of(lists[person]))

    def holders(self, item: Hashable) -> list[int]:
        places = self.problem.stock.places_of(self.problem.names.find(item))
        return sorted({*self.holder[places].tolist()} - {NOBODY})

    def holder_names(self, holders: list[int]) -> str:
        return joined(list(map(self.holder_name, holders[:_NAMED] or [NOBODY])), len(holders) or 1)

    def holder_name(self, person: int) -> str:
        return "unallocated" if person == NOBODY else person_name(self.problem.people[person])

    def figure(self, units: int) -> str:
        return number(self.problem.unit.figure(units))

    def listed(self, item_ids: Ints, most: int, last: str = "and") -> str:
        names = self.problem.names.of(item_ids[:most])
        return joined([item_name(item) for item in names], len(item_ids), last)


def make_subject(record: Record) -> Subject:
    problem = record._asked.problem
    owner = owner_array(problem, record.allocation, record.bundles)
    return Subject(record, problem, owner)

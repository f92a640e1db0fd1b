"""A record beside the problem that it answers, and the places in people's rankings."""

from collections import Counter
from collections.abc import Hashable
from dataclasses import replace
from functools import cache, cached_property, reduce
from itertools import accumulate
from operator import itemgetter, or_
from typing import NamedTuple

import numpy as np

from fairposet.common.words import ordinal, person_list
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
LONGEST_RANKING = 2000
_MOST_ITEMS_IN_ALL = 200_000
_NAMED = 3


class Place(NamedTuple):
    """One more than the number of better items, and whether another item has that place too."""

    rank: int
    is_joint: bool

    def __str__(self) -> str:
        return f"{'joint ' if self.is_joint else ''}{ordinal(self.rank)}"


def covers_in(order: Order) -> list[int]:
    """For each item, the bit set of itself and all that is worse. Empty for a large order."""
    if order.size > LONGEST_RANKING:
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


def _places_of(graph: PreferenceGraph) -> dict[Hashable, Place]:
    """The place of each item that a person listed, best first. Empty unless they form a ranking."""
    if graph._list is None:
        ranked = sorted(places_in(graph._order).items(), key=itemgetter(1))
        return {graph._names[item]: place for item, place in ranked}
    places: dict[Hashable, Place] = {}
    for tier in listed_tiers(graph):
        places |= dict.fromkeys(tier, Place(len(places) + 1, len(tier) > 1))
    return places


class Subject:
    """What the outputs work out about a record, each part once and only if it is needed.

    `problem`, and all that is in its ids, raises `InputError` if the question is not at hand.
    """

    def __init__(self, record: Record) -> None:
        self.record = record
        # The places in a person's list.
        self.wishes = cache(lambda person: _places_of(record._asked.lists[person]))

    @property
    def problem(self) -> Problem:
        return self.record._asked.problem

    @cached_property
    def plain(self) -> Problem:
        """The problem as it is drawn, with each thing once and its ties as they were stated."""
        if self.problem.stock.extra or self.problem.stock.either:
            return replace(self.record._asked, places={}, ties="both").problem
        return self.problem

    @cached_property
    def owner(self) -> Ints:
        """The seat that holds each item."""
        return owner_array(self.problem, self.record.allocation, self.record.bundles)

    @cached_property
    def holder(self) -> Ints:
        """The person who holds each item."""
        return self.problem.holders(self.owner)

    @cached_property
    def lists(self) -> dict[Hashable, PreferenceGraph]:
        """The preferences of each person who gave their own, whatever order they are judged by.

        Graphs that are no plain lists are left out if they are too many to go through.
        """
        record = self.record
        if record._question is None or record.item_count > LONGEST_RANKING:
            return {}
        is_small = record.item_count * len(record.allocation) <= _MOST_ITEMS_IN_ALL
        lists = record._question.lists.items()
        return {who: graph for who, graph in lists if is_small or graph._list is not None}

    @cached_property
    def choices(self) -> dict[Hashable, dict[Hashable, Place]]:
        """For each person who ranked, the places of those of their items that they ranked."""
        choices = {}
        for person, graph in self.lists.items():
            if (places := _places_of(graph)) or graph._list is not None:
                named = {str(item): item for item in self.record.allocation[person]}
                choices[person] = {
                    named[str(item)]: place for item, place in places.items() if str(item) in named
                }
        return choices

    def best_first(self, person: Hashable) -> list[Hashable]:
        """A bundle by its owner's ranking, or else by value, or else as the record has it."""
        items, values = self.record.allocation[person], self.record.values
        if places := self.choices.get(person):
            return [*places, *(item for item in items if item not in places)]
        if values and len(items) <= LONGEST_RANKING:
            return sorted(items, key=lambda item: values.get(item, -1), reverse=True)
        return items

    def worst_off(self, most: int) -> dict[int, Hashable]:
        """The `most` people with the largest dissatisfaction, by id in the order given."""
        figures, everyone = self.record.dissatisfaction, enumerate(self.record.allocation)
        return dict(sorted(sorted(everyone, key=lambda one: -figures.get(one[1], 0))[:most]))

    def holders(self, item: Hashable) -> list[int]:
        places = self.problem.stock.places_of(self.problem.names.find(item))
        return sorted({*self.holder[places].tolist()} - {NOBODY})

    def names(self, *persons: int) -> str:
        """The people with these ids, as the holders of an item."""
        return person_list([self.problem.people[one] for one in persons], _NAMED) or "unallocated"

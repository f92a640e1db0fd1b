"""Which of their choices people got, where their own preferences are rankings."""

from collections import Counter
from collections.abc import Hashable, Mapping
from functools import reduce
from itertools import accumulate
from operator import or_
from typing import NamedTuple

import numpy as np

from fairposet.model.graph import PreferenceGraph, Preferences
from fairposet.model.order import Order
from fairposet.model.problem import View
from fairposet.model.reading import reading_of
from fairposet.model.record import Record
from fairposet.model.relation import Relation
from fairposet.text.words import joined, ordinal

# Nobody ranks more by hand, and the work is quadratic in the items of one ranking.
_LONGEST_RANKING = 2000
_MOST_ITEMS_IN_ALL = 200_000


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
    return Relation(View(order, np.arange(order.size, dtype=np.int32)), order.size).covers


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


def is_own(record: Record, preferences: Preferences | None) -> bool:
    """Whether each person is judged by their own preferences, and not by a common order."""
    return isinstance(preferences, Mapping) or bool((record.input or {}).get("own"))


def own_graphs(record: Record, preferences: Preferences | None) -> dict[Hashable, PreferenceGraph]:
    """The preferences of each person who gave their own, whatever order the result is judged by."""
    graphs = preferences if isinstance(preferences, Mapping) else reading_of(preferences).rankings
    by_text = {str(person): graph for person, graph in (graphs or {}).items()}
    return {person: by_text[str(person)] for person in record.allocation if str(person) in by_text}


def choices_got(record: Record, preferences: Preferences | None) -> Choices:
    graphs = own_graphs(record, preferences)
    if sum(map(len, graphs.values())) > _MOST_ITEMS_IN_ALL:
        return {}
    choices: Choices = {}
    for person, graph in graphs.items():
        if places := places_in(graph._order):
            found = (
                (item, places.get(graph._names.find(item))) for item in record.allocation[person]
            )
            ranked = [(item, place) for item, place in found if place]
            choices[person] = dict(sorted(ranked, key=lambda pair: pair[1]))
    return choices


def choice_list(places: Mapping[Hashable, Place], most: int) -> str:
    """'their 1st, 4th and joint 6th choices', to follow a name and 'gets'."""
    counts = Counter(places.values())
    named = list(counts.items())[:most]
    texts = [f"{place} ({count:,} items)" if count > 1 else str(place) for place, count in named]
    left_out = len(places) - sum(count for _, count in named)
    rest = f", and {left_out:,} more" if left_out else ""
    return f"their {joined(texts)} choice{'s' if len(places) > 1 else ''}{rest}"

"""The items of a problem: each thing once for each of its places."""

import hashlib
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, cast

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.question.orders.limits import MAX_ITEMS, require_within
from fairposet.question.orders.names import Names


@dataclass(frozen=True)
class Place:
    """What a certificate calls a thing's places, all but the last of which weigh nothing."""

    thing: Hashable
    number: int

    def __str__(self) -> str:
        return f"{self.thing} (place {self.number})"


@dataclass(frozen=True, eq=False, repr=False)
class Stock:
    """A thing's last place bears its plain name and its weight, and stands for it in the rules."""

    # Its labels start with the `extra` places.
    numbered: Names
    extra: Sequence[Place]
    weights: Longs
    debts: Sequence[Hashable]
    # Whether tied things cover each other, as the places of one thing do.
    either: bool
    # Whether the ids follow the lot, and not the names.
    is_drawn: bool
    _last_seen: list[Any] = field(default_factory=list, init=False)

    @cached_property
    def names(self) -> Names:
        """Each place under its thing's name, by which the last is found."""
        if not self.extra:
            return self.numbered
        labels = [*(one.thing for one in self.extra), *self.numbered.labels[len(self.extra) :]]
        return Names(labels, self.numbered.position)

    @cached_property
    def places(self) -> dict[int, list[int]]:
        """The places of each thing that has several."""
        places: dict[int, list[int]] = {}
        for one in self.extra:
            last = self.numbered.ids[one.thing]
            places.setdefault(last, [last]).insert(-1, self.numbered.ids[one])
        return places

    @cached_property
    def is_thing(self) -> Flags:
        return self.numbered.position >= len(self.extra)

    @cached_property
    def things(self) -> Ints:
        return np.flatnonzero(self.is_thing).astype(np.int32)

    @cached_property
    def column(self) -> Ints:
        """For each item, where its thing is in `things`."""
        column = np.cumsum(self.is_thing, dtype=np.int32) - 1
        for last, places in self.places.items():
            column[places] = column[last]
        return column

    @cached_property
    def thing_weights(self) -> Longs:
        return self.weights[self.things]

    @cached_property
    def debt_ids(self) -> list[int]:
        return [item for debt in self.debts for item in self.places_of(self.names.ids[debt])]

    def places_of(self, item: int) -> list[int]:
        return self.places.get(item) or [item]

    def positions_in(self, labels: Sequence[Hashable]) -> Ints:
        """Where each of `things` is among labels that name them all. Lists mostly share theirs."""
        if not (self._last_seen and self._last_seen[0] == labels):
            positions = np.empty(len(labels), np.int32)
            positions[self.column[[self.names.ids[one] for one in labels]]] = range(len(labels))
            self._last_seen[:] = labels, positions
        return cast(Ints, self._last_seen[1])

    def reordered(self, items: Ints) -> "Stock":
        numbered = Names(self.numbered.labels, self.numbered.position[items])
        return replace(self, numbered=numbered, weights=self.weights[items])

    def with_places(self, counts: Mapping[int, int]) -> "Stock":
        """The stock with this many places for some of its ids, which stay in order."""
        if not (counts := {item: count for item, count in sorted(counts.items()) if count > 1}):
            return self
        names, repeats = self.numbered, np.ones(len(self.weights), np.intp)
        repeats[list(counts)] = list(counts.values())
        require_within(int(repeats.sum(dtype=np.int64)), MAX_ITEMS, "places in all")
        extra = [Place(names[item], at) for item in counts for at in range(1, counts[item])]
        is_last = np.bincount(repeats.cumsum() - 1) > 0
        position, weights = np.cumsum(~is_last, dtype=np.int32) - 1, is_last.astype(np.int64)
        position[is_last], weights[is_last] = names.position + len(extra), self.weights
        numbered = Names([*extra, *names.labels], position)
        return replace(self, numbered=numbered, extra=extra, weights=weights)


def by_lot(names: Iterable[Hashable], seed: int, kind: str = "") -> list[int]:
    """The names' indexes in the order of the lot, whatever order they are listed in."""
    lots = [
        hashlib.sha256(f"{kind}{seed}:{name}".encode(errors="backslashreplace")).digest()
        for name in names
    ]
    return sorted(range(len(lots)), key=lots.__getitem__)

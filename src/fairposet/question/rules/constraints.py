"""The few arrays that all rules compile to, and that the searches read in their place."""

from collections.abc import Sequence
from functools import cached_property
from itertools import accumulate

import numpy as np

from fairposet.native.arrays import Flags, IntGrid, Ints, Longs

# In an array of holders, the mark of an item that nobody holds.
NOBODY = -1


def bundle_sizes(holder: Ints, count: int) -> Longs:
    return np.bincount(holder + 1, minlength=count + 1)[1:]


class Constraints:
    """The rules as arrays. They are about people, not seats, and the order of rules is lost.

    Each rule writes to the plain attributes. The properties are read only once all have done so.
    """

    def __init__(self, person_count: int, item_count: int) -> None:
        self.person_count, self.item_count = person_count, item_count
        # For each person. No maximum is above the number of items.
        self.min_items: Longs = np.zeros(person_count, np.int64)
        self.max_items: Longs = self.min_items + item_count
        self.shares: Longs = self.min_items + 1
        self.promises: set[tuple[int, int]] = set()
        self.bans: set[tuple[int, int]] = set()
        self.together: list[Sequence[int]] = []
        self.apart: list[Sequence[int]] = []

    @cached_property
    def groups(self) -> list[tuple[int, ...]]:
        """Sets of items with one holder. They are disjoint, and each is ascending."""
        return merged(self.together)

    @cached_property
    def exclusive(self) -> list[tuple[int, ...]]:
        """Sets of which a person holds at most one item. They may overlap; each is ascending."""
        return sorted({tuple(sorted(items)) for items in self.apart})

    @cached_property
    def give(self) -> IntGrid:
        return self._rows(self.promises)

    @cached_property
    def forbid(self) -> IntGrid:
        return self._rows(self.bans)

    def _rows(self, pairs: set[tuple[int, int]]) -> IntGrid:
        """Distinct rows of (person, item), ascending. One item of a group stands for it all."""
        if self.together:
            leaders = {(person, self.kit_of(item)[0]) for person, item in pairs}
            pairs = {(person, item) for person, first in leaders for item in self.kit_of(first)}
        return np.array(sorted(pairs), np.int32) if pairs else np.zeros((0, 2), np.int32)

    @cached_property
    def limits_sizes(self) -> bool:
        return bool(self.min_items.any() or self.max_items.min() < self.item_count)

    @property
    def has_links(self) -> bool:
        return bool(self.together or self.apart)

    @cached_property
    def promised_to(self) -> Ints:
        """For each item, the person who must get it, or NOBODY."""
        holder = np.full(self.item_count, NOBODY, np.int32)
        if self.promises:
            holder[self.give[:, 1]] = self.give[:, 0]
        return holder

    @cached_property
    def group_arrays(self) -> tuple[Ints, Ints]:
        """Where each group starts, and the items."""
        return _flattened(self.groups)

    @cached_property
    def leader(self) -> Ints:
        """For each item, the first of its kit: of its group, or itself if it is in none."""
        start, items = self.group_arrays
        leader = np.arange(self.item_count, dtype=np.int32)
        leader[items] = items[start[:-1]].repeat(np.diff(start))
        return leader

    @cached_property
    def linked_kits(self) -> dict[int, tuple[int, ...]]:
        """The kit of each item that is in a group or an exclusive set."""
        alone: dict[int, tuple[int, ...]] = {item: (item,) for item in self.sets_of}
        return alone | {item: group for group in self.groups for item in group}

    def kit_of(self, item: int) -> tuple[int, ...]:
        """The items that move as one with this one."""
        return self.linked_kits.get(item, (item,))

    @cached_property
    def exclusive_arrays(self) -> tuple[Ints, Ints]:
        """Where each exclusive set starts, and the items."""
        return _flattened(self.exclusive)

    @cached_property
    def sets_of(self) -> dict[int, list[int]]:
        """The exclusive sets of each item that is in any, as places in `exclusive`."""
        sets: dict[int, list[int]] = {}
        for index, items in enumerate(self.exclusive):
            for item in items:
                sets.setdefault(item, []).append(index)
        return sets

    @cached_property
    def linked(self) -> Flags:
        """Which items are in a group or an exclusive set, and so cannot move on their own."""
        linked = np.zeros(self.item_count, np.bool_)
        linked[self.group_arrays[1]] = linked[self.exclusive_arrays[1]] = True
        return linked


def merged(groups: list[Sequence[int]]) -> list[tuple[int, ...]]:
    """Groups that share an item are one group. The smaller always joins the larger."""
    group_of: dict[int, list[int]] = {}
    for items in groups:
        whole = group_of.setdefault(items[0], [items[0]])
        for item in items[1:]:
            other = group_of.setdefault(item, [item])
            if other is not whole:
                other, whole = sorted((other, whole), key=len)
                whole.extend(other)
                group_of.update(dict.fromkeys(other, whole))
    return sorted(tuple(sorted(group)) for item, group in group_of.items() if group[0] == item)


def _flattened(sets: list[tuple[int, ...]]) -> tuple[Ints, Ints]:
    start = np.array([0, *accumulate(map(len, sets))], np.int32)
    return start, np.array([item for items in sets for item in items], np.int32)

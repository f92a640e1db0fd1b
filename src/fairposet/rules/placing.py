"""Which person may take a linked item, given what everyone holds already."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fairposet.native.arrays import Flags, Ints
from fairposet.rules.constraints import NOBODY, Constraints

# Items that move as one: a group, or an item in no group.
Lot = tuple[int, ...]


class Placing:
    """`holder` is changed in place. A ban holds for a whole group, so any item speaks for it."""

    def __init__(self, constraints: Constraints, holder: Ints) -> None:
        self.constraints, self.holder = constraints, holder
        self.sizes = np.bincount(holder + 1, minlength=constraints.person_count + 1)[1:]
        self._banned: defaultdict[int, list[int]] = defaultdict(list)
        for person, item in constraints.forbid[
            constraints.linked[constraints.forbid[:, 1]]
        ].tolist():
            self._banned[item].append(person)
        self._sets_of: defaultdict[int, list[int]] = defaultdict(list)
        self._holders_in: list[list[int]] = []
        for index, items in enumerate(constraints.exclusive):
            self._holders_in.append([int(holder[item]) for item in items if holder[item] != NOBODY])
            for item in items:
                self._sets_of[item].append(index)

    def breaks_an_exclusive_set(self) -> bool:
        return any(len(set(holders)) < len(holders) for holders in self._holders_in)

    def free_lots(self) -> list[Lot]:
        """The linked items that nobody holds and someone could, the largest lots first."""
        grouped = set(self.constraints.group_arrays[1].tolist())
        lots = [*self.constraints.groups, *((i,) for i in sorted(self._sets_of.keys() - grouped))]
        free = (lot for lot in lots if self.holder[lot[0]] == NOBODY)
        whole = (lot for lot in free if len(sets := list(self._sets(lot))) == len(set(sets)))
        return sorted(whole, key=lambda lot: (-len(lot), lot))

    def takers(self, lot: Lot) -> Flags:
        """Which people may add the lot to what they hold."""
        able = self.sizes + len(lot) <= self.constraints.max_items
        able[self._banned.get(lot[0], [])] = False
        for index in self._sets(lot):
            able[self._holders_in[index]] = False
        return able

    def place(self, lot: Lot, person: int) -> None:
        self.holder[list(lot)] = person
        self.sizes[person] += len(lot)
        for index in self._sets(lot):
            self._holders_in[index].append(person)

    def take_back(self, lot: Lot) -> None:
        person = int(self.holder[lot[0]])
        self.holder[list(lot)] = NOBODY
        self.sizes[person] -= len(lot)
        for index in self._sets(lot):
            self._holders_in[index].remove(person)

    def _sets(self, lot: Lot) -> Iterator[int]:
        return (index for item in lot for index in self._sets_of.get(item, ()))

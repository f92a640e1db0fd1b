"""Which person may take a linked item, given what everyone holds already."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from fairposet.native.arrays import Flags, Ints
from fairposet.rules.constraints import NOBODY, Constraints

# Items that move as one: a group, or an item in no group.
Kit = tuple[int, ...]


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

    def free_kits(self) -> list[Kit]:
        """The linked items that nobody holds and someone could, the largest kits first."""
        grouped = set(self.constraints.group_arrays[1].tolist())
        kits = [*self.constraints.groups, *((i,) for i in sorted(self._sets_of.keys() - grouped))]
        free = (kit for kit in kits if self.holder[kit[0]] == NOBODY)
        whole = (kit for kit in free if len(sets := list(self._sets(kit))) == len(set(sets)))
        return sorted(whole, key=lambda kit: (-len(kit), kit))

    def takers(self, kit: Kit) -> Flags:
        """Which people may add the kit to what they hold."""
        able = self.sizes + len(kit) <= self.constraints.max_items
        able[self._banned.get(kit[0], [])] = False
        for index in self._sets(kit):
            able[self._holders_in[index]] = False
        return able

    def place(self, kit: Kit, person: int) -> None:
        self.holder[list(kit)] = person
        self.sizes[person] += len(kit)
        for index in self._sets(kit):
            self._holders_in[index].append(person)

    def take_back(self, kit: Kit) -> None:
        person = int(self.holder[kit[0]])
        self.holder[list(kit)] = NOBODY
        self.sizes[person] -= len(kit)
        for index in self._sets(kit):
            self._holders_in[index].remove(person)

    def _sets(self, kit: Kit) -> Iterator[int]:
        return (index for item in kit for index in self._sets_of.get(item, ()))

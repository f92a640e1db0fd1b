"""Whether compiled rules can all be met. The checker uses this too, so it calls no solver.

Taking an unpromised kit away breaks no rule but a minimum. So the promises alone are judged first,
and what remains is to fill the minimums: by a maximum flow for items that move on their own, and
by branch and bound for linked ones, where it is NP-hard.
"""

from collections import defaultdict
from collections.abc import Callable, Iterator

import numpy as np

from fairposet.native.arrays import Flags, IntGrid, Ints, Longs
from fairposet.question.orders.flow import largest_flow
from fairposet.question.rules.constraints import NOBODY, Constraints, bundle_sizes

# Items that move as one: a group, or an item in no group.
Kit = tuple[int, ...]
# Kits that branch and bound may look at, which is about a second.
MOST_STEPS = 200_000
# What a flow costs, in kits looked at.
_FLOW_STEPS = 40


class Placing:
    """`holder` is changed in place. A ban holds for a whole group, so any item speaks for it."""

    def __init__(self, constraints: Constraints, holder: Ints) -> None:
        self.constraints, self.holder = constraints, holder
        self.sizes, forbid = bundle_sizes(holder, constraints.person_count), constraints.forbid
        self._banned: defaultdict[int, list[int]] = defaultdict(list)
        for person, item in forbid[constraints.linked[forbid[:, 1]]].tolist():
            self._banned[item].append(person)
        self._holders_in = [
            [int(holder[item]) for item in items if holder[item] != NOBODY]
            for items in constraints.exclusive
        ]

    def breaks_an_exclusive_set(self) -> bool:
        return any(len(set(holders)) < len(holders) for holders in self._holders_in)

    def free_kits(self) -> list[Kit]:
        """The linked items that nobody holds and someone could, the largest kits first."""
        kits = set(self.constraints.linked_kits.values())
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
        return (index for item in kit for index in self.constraints.sets_of.get(item, ()))


class UndecidedError(Exception):
    """The work allowed was not enough to tell."""


def satisfy(
    constraints: Constraints,
    most_steps: float = MOST_STEPS,
    check: Callable[[], None] = lambda: None,
) -> Ints | None:
    """A person for each item, or NOBODY, that meets the constraints; None if there is none."""
    holder = constraints.promised_to.copy()
    placing, forbid = Placing(constraints, holder), constraints.forbid
    if (
        len(constraints.give) > placing.sizes.sum()
        or (holder[forbid[:, 1]] == forbid[:, 0]).any()
        or (np.maximum(placing.sizes, constraints.min_items) > constraints.max_items).any()
        or placing.breaks_an_exclusive_set()
    ):
        return None
    if (placing.sizes >= constraints.min_items).all():
        return holder
    return _Search(placing, most_steps).run(check)


class _Search:
    def __init__(self, placing: Placing, most_steps: float) -> None:
        self._placing, self._constraints = placing, placing.constraints
        self._kits = placing.free_kits()
        self._loose = (placing.holder == NOBODY) & ~self._constraints.linked
        self._steps_left = most_steps

    def run(self, check: Callable[[], None]) -> Ints | None:
        """Depth first, with one iterator of choices for each kit that is decided."""
        choices: list[Iterator[bool]] = []
        while True:
            check()
            needs = np.maximum(0, self._constraints.min_items - self._placing.sizes)
            filled = _fill(needs, self._loose, self._constraints.forbid)
            if filled is not None:
                return np.maximum(self._placing.holder, filled)
            if self._has_hope(needs, self._kits[len(choices) :]):
                choices.append(self._choices(self._kits[len(choices)], needs))
            while choices and not next(choices[-1], False):
                choices.pop()
            if not choices:
                return None

    def _choices(self, kit: Kit, needs: Longs) -> Iterator[bool]:
        """Give the kit to each person who needs items, the neediest first, and then to nobody."""
        takers = np.flatnonzero(self._placing.takers(kit) & (needs > 0))
        for person in takers[np.argsort(-needs[takers], kind="stable")].tolist():
            self._placing.place(kit, person)
            yield True
            self._placing.take_back(kit)
        yield True

    def _has_hope(self, needs: Longs, kits: list[Kit]) -> bool:
        """Whether the minimums could be filled if the kits came apart and ignored each other."""
        self._steps_left -= len(kits) + _FLOW_STEPS
        if self._steps_left < 0:
            raise UndecidedError
        free, bans = self._loose.copy(), [self._constraints.forbid]
        for kit in kits:
            free[list(kit)] = True
            unable = np.flatnonzero(~self._placing.takers(kit) & (needs > 0))
            bans.append(np.column_stack((unable.repeat(len(kit)), np.tile(kit, len(unable)))))
        return bool(kits) and _fill(needs, free, np.concatenate(bans)) is not None


def _fill(needs: Longs, free: Flags, bans: IntGrid) -> Ints | None:
    """A holder for just enough `free` items to meet each person's need, or None."""
    if needs.sum() > np.count_nonzero(free):
        return None
    bans = bans[free[bans[:, 1]] & (needs[bans[:, 0]] > 0)]
    restricted = np.unique(bans[:, 1])
    anyones = np.setdiff1d(np.flatnonzero(free), restricted, assume_unique=True)
    holder = np.full(len(free), NOBODY, np.int32)
    if len(anyones) < needs.sum():
        allowed = np.tile(needs > 0, (len(restricted), 1))
        allowed[np.searchsorted(restricted, bans[:, 1]), bans[:, 0]] = False
        items, people, _ = largest_flow(np.ones(len(allowed)), allowed.nonzero(), needs)
        holder[restricted[items]] = people
        needs = needs - np.bincount(people, minlength=len(needs))
    if len(anyones) < needs.sum():
        return None
    holder[anyones[: needs.sum()]] = np.repeat(np.arange(len(needs)), needs)
    return holder

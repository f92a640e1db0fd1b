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
        # For each exclusive set.
        self.holders_in = [
            [int(holder[item]) for item in items if holder[item] != NOBODY]
            for items in constraints.exclusive
        ]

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
            able[self.holders_in[index]] = False
        return able

    def place(self, kit: Kit, person: int) -> None:
        self.holder[list(kit)] = person
        self.sizes[person] += len(kit)
        for index in self._sets(kit):
            self.holders_in[index].append(person)

    def take_back(self, kit: Kit) -> None:
        person = int(self.holder[kit[0]])
        self.holder[list(kit)] = NOBODY
        self.sizes[person] -= len(kit)
        for index in self._sets(kit):
            self.holders_in[index].remove(person)

    def _sets(self, kit: Kit) -> Iterator[int]:
        return (index for item in kit for index in self.constraints.sets_of.get(item, ()))


class UndecidedError(Exception):
    """The work allowed was not enough to tell."""


def satisfy(
    rules: Constraints, most_steps: float = MOST_STEPS, check: Callable[[], None] = lambda: None
) -> Ints | None:
    """A person for each item, or NOBODY, that meets the constraints; None if there is none."""
    holder = rules.promised_to.copy()
    placing, forbid = Placing(rules, holder), rules.forbid
    if (
        len(rules.give) > placing.sizes.sum()
        or (holder[forbid[:, 1]] == forbid[:, 0]).any()
        or (np.maximum(placing.sizes, rules.min_items) > rules.max_items).any()
        or any(len(set(holders)) < len(holders) for holders in placing.holders_in)
    ):
        return None
    if (placing.sizes >= rules.min_items).all():
        return holder
    return _search(placing, most_steps, check)


def _search(placing: Placing, steps_left: float, check: Callable[[], None]) -> Ints | None:
    """Depth first, with one iterator of choices for each kit that is decided."""
    rules, kits, choices = placing.constraints, placing.free_kits(), list[Iterator[bool]]()
    loose = (placing.holder == NOBODY) & ~rules.linked
    while True:
        check()
        needs, undecided = np.maximum(0, rules.min_items - placing.sizes), kits[len(choices) :]
        if (filled := _fill(needs, loose, rules.forbid)) is not None:
            return np.maximum(placing.holder, filled)
        if (steps_left := steps_left - len(undecided) - _FLOW_STEPS) < 0:
            raise UndecidedError
        if undecided and _has_hope(placing, needs, loose, undecided):
            choices.append(_choices(placing, undecided[0], needs))
        while choices and not next(choices[-1], False):
            choices.pop()
        if not choices:
            return None


def _choices(placing: Placing, kit: Kit, needs: Longs) -> Iterator[bool]:
    """Give the kit to each person who needs items, the neediest first, and then to nobody."""
    takers = np.flatnonzero(placing.takers(kit) & (needs > 0))
    for person in takers[np.argsort(-needs[takers], kind="stable")].tolist():
        placing.place(kit, person)
        yield True
        placing.take_back(kit)
    yield True


def _has_hope(placing: Placing, needs: Longs, loose: Flags, kits: list[Kit]) -> bool:
    """Whether the minimums could be filled if the kits came apart and ignored each other."""
    free, bans = loose.copy(), [placing.constraints.forbid]
    for kit in kits:
        free[list(kit)] = True
        unable = np.flatnonzero(~placing.takers(kit) & (needs > 0))
        bans.append(np.column_stack((unable.repeat(len(kit)), np.tile(kit, len(unable)))))
    return _fill(needs, free, np.concatenate(bans)) is not None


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

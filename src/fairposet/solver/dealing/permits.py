"""The constraints by item, for compiled passes that hand out one item at a time."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.compiled import helper
from fairposet.question.orders.dag import group_by_key, transpose
from fairposet.question.rules.constraints import NOBODY, Constraints


class Permits(NamedTuple):
    # Whose each seat is.
    person: Ints
    # The items that stay with their person: those promised, and those in a group.
    is_fixed: Flags
    # For each item, the people who may not hold it and the exclusive sets that have it.
    banned_start: Ints
    banned: Ints
    sets_start: Ints
    sets: Ints
    # For each exclusive set, its items.
    rivals_start: Ints
    rivals: Ints
    # For each person, the latest turn in which they were barred; the last cell counts the turns.
    barred_in: Longs


def permits_of(constraints: Constraints, person: Ints) -> Permits:
    size = constraints.item_count
    is_fixed = np.zeros(size, np.bool_)
    is_fixed[constraints.give[:, 1]] = True
    banned = sets = rivals = np.zeros(size + 1, np.int32), np.zeros(0, np.int32)
    if len(constraints.forbid):
        banned = group_by_key(
            constraints.forbid[:, 1].copy(), constraints.forbid[:, 0].copy(), size
        )
    if constraints.has_links:
        is_fixed[constraints.group_arrays[1]] = True
        rivals = constraints.exclusive_arrays
        sets = transpose(*rivals, size)
    turns = np.zeros(constraints.person_count + 1, np.int64)
    return Permits(person, is_fixed, *banned, *sets, *rivals, turns)


@helper
def next_turn(permits: Permits) -> int:
    """A new turn, in which nobody is barred yet."""
    permits.barred_in[-1] += 1
    return int(permits.barred_in[-1])


@helper
def bar_from(permits: Permits, owner: Ints, item: int) -> None:
    """Bar, for this turn, those who may not add the item to what their seats hold."""
    turn = permits.barred_in[-1]
    for index in range(permits.banned_start[item], permits.banned_start[item + 1]):
        permits.barred_in[permits.banned[index]] = turn
    for index in range(permits.sets_start[item], permits.sets_start[item + 1]):
        exclusive = permits.sets[index]
        for entry in range(permits.rivals_start[exclusive], permits.rivals_start[exclusive + 1]):
            seat = owner[permits.rivals[entry]]
            if seat != NOBODY:
                permits.barred_in[permits.person[seat]] = turn

"""Peeling: items that can be placed last at no loss are left out, as in smallest-last colouring.

See Matula and Beck (1983). Here the colours are the counted agents, and a row asks for as many
distinct colours as it could have. A peeled member lowers that *demand* by one.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import FlagGrid, Flags, Ints, Longs
from fairposet.native.compiled import compiled
from fairposet.solver.reduction.rows import Rows, make_rows

_SWEEPS = 4


class Peeled(NamedTuple):
    """`rows` are over the items that stay, and have only those that ask for two colours or more."""

    rows: Rows
    demand: Ints
    kept: Ints
    # In the order in which they were peeled.
    removed: Ints
    # How many members of each original row take part, peeled or not.
    usable: Ints


def peel(rows: Rows, takes_part: Flags, colours: int) -> Peeled:
    """Take off the items that can be placed last, in O(members · colours) steps at worst."""
    lengths = np.diff(rows.member_start)
    usable = np.add.reduceat(takes_part[rows.members], rows.member_start[:-1], dtype=np.int32)
    demand = np.where(rows.weight > 0, np.minimum(usable, colours), 0).astype(np.int32)
    stays, removed = takes_part.copy(), np.empty(len(takes_part), np.int32)
    count = _peel(rows, usable, colours, demand, stays, removed)
    is_live = demand > 1
    is_entry = np.repeat(is_live, lengths) & stays[rows.members]
    start = np.cumsum(np.append(False, is_entry), dtype=np.int32)[rows.member_start]
    members = (np.cumsum(stays, dtype=np.int32) - 1)[rows.members[is_entry]]
    kept = np.flatnonzero(stays).astype(np.int32)
    view_start = np.array([0, is_live.sum()], np.int32)
    start = start[np.append(True, is_live)]
    live = make_rows(start, members, rows.weight[is_live], view_start, len(kept))
    return Peeled(live, demand[is_live], kept, removed[:count], usable)


@compiled
def _peel(rows: Rows, usable: Ints, colours: int, demand: Ints, stays: Flags, removed: Ints) -> int:
    """An item goes if the others could bar it from fewer colours than there are."""
    seen_for = np.zeros(len(stays), np.int64)
    count = visit = 0
    for _ in range(_SWEEPS):
        before = count
        for item in range(len(stays) - 1, -1, -1):
            if not stays[item]:
                continue
            visit += 1
            seen_for[item], barred = visit, 0
            for index in range(rows.reach_start[item + 1] - 1, rows.reach_start[item] - 1, -1):
                row = rows.reach[index]
                if demand[row] > 1 and usable[row] > colours:
                    barred += demand[row] - 1
                elif demand[row] > 1:
                    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
                        other = rows.members[entry]
                        barred += int(stays[other] and seen_for[other] != visit)
                        seen_for[other] = visit
                if barred >= colours:
                    break
            if barred < colours:
                stays[item], removed[count] = False, item
                count += 1
                for index in range(rows.reach_start[item], rows.reach_start[item + 1]):
                    demand[rows.reach[index]] -= 1
        if count == before:
            break
    return count


def unpeel(rows: Rows, peeled: Peeled, colour: Ints, missed: Longs) -> Ints:
    """A colour for each item that takes part, from those of the kept ones, and -1 for the rest.

    `missed` starts as what each colour misses with no item, and is brought up to date.
    """
    whole = np.full(rows.item_count, -1, np.int32)
    whole[peeled.kept] = colour
    queue = np.concatenate((peeled.kept, peeled.removed[::-1]))
    covers = np.zeros((len(rows.weight), len(missed)), np.bool_)
    _place(rows, queue, peeled.usable - np.int32(len(missed)), covers, whole, missed)
    return whole


@compiled
def _place(
    rows: Rows, queue: Ints, spare: Ints, covers: FlagGrid, colour: Ints, missed: Longs
) -> None:
    """`spare` is how many of a row's members can repeat a colour at no loss."""
    wasted = np.zeros(len(missed), np.int64)
    for item in queue:
        first, last = rows.reach_start[item], rows.reach_start[item + 1]
        if colour[item] < 0:
            for index in range(first, last):
                row = rows.reach[index]
                if spare[row] <= 0:
                    for other in range(len(missed)):
                        wasted[other] += rows.weight[row] * covers[row, other]
            best = 0
            for other in range(len(missed)):
                if wasted[other] < wasted[best] or (
                    wasted[other] == wasted[best] and missed[other] > missed[best]
                ):
                    best = other
            for other in range(len(missed)):
                wasted[other] = 0
            colour[item] = best
        for index in range(first, last):
            row = rows.reach[index]
            if covers[row, colour[item]]:
                spare[row] -= 1
            else:
                covers[row, colour[item]] = True
                missed[colour[item]] -= rows.weight[row]

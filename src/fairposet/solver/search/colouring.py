"""The total as a colouring problem: give each row as many distinct colours as it demands.

It is the breakout method (Morris, 1993) with penalties that fade, as in SAPS (Hutter, Tompkins and
Hoos, 2002). How long they last acts as a temperature, which is lowered over each run. Moves are
priced from the rows, with no gain table, and who ends up with how much is left to the exchanges.
"""

import math
from typing import Annotated, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fairposet.native.arrays import Flags, Ints, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper
from fairposet.solver.reduction.rows import Rows
from fairposet.solver.search.gain_table import base_penalties, faded

ShortGrid = Annotated[NDArray[np.int16], "grid"]

# Places in `Colouring.counters`. LOSS is the weight by which the rows fall short of their demands.
WORK, LOSS, LEAST_LOSS, _STEP, _SHORT, _RAISED, _RAISES, _CHANGED = range(8)


class Cooling(NamedTuple):
    """Penalties shrink to their `retained` part after some raises for each short row.

    That number falls from `hot` to `cold` as the work goes from `start` to `end`.
    """

    hot: float
    cold: float
    start: int
    end: int
    retained: float
    penalty_step: int
    sideways_steps: int
    plateau_steps: int
    tenure: int


class Colouring(NamedTuple):
    colour: Ints
    # For each row: its members of each colour, and its distinct colours less its demand.
    holders: ShortGrid
    surplus: Ints
    base_penalty: Longs
    penalty: Longs
    short_rows: Ints
    short_place: Ints
    raised: Ints
    tabu_until: Longs
    # The colours with the least loss, and the items that have changed since.
    best_colour: Ints
    changed: Ints
    is_changed: Flags
    # Scratch space: the colours that a row lacks, and the rows that need an item to bring one.
    lacking: Ints
    needy: Ints
    counters: Longs
    random: Longs


def make_colouring(
    rows: Rows, demand: Ints, colour: Ints, colours: int, typical_weight: int, random: Longs
) -> Colouring:
    row_count = len(rows.weight)
    base = base_penalties(rows, typical_weight)
    colouring = Colouring(
        colour=colour.copy(),
        holders=np.zeros((row_count, colours), np.int16),
        surplus=-demand,
        base_penalty=base,
        penalty=base.copy(),
        short_rows=np.empty(row_count, np.int32),
        short_place=np.empty(row_count, np.int32),
        raised=np.empty(row_count, np.int32),
        tabu_until=np.zeros(len(colour), np.int64),
        best_colour=colour.copy(),
        changed=np.empty(len(colour), np.int32),
        is_changed=np.zeros(len(colour), np.bool_),
        lacking=np.empty(colours, np.int32),
        needy=np.empty(row_count + 1, np.int32),
        counters=np.zeros(8, np.int64),
        random=random,
    )
    _fill(rows, colouring)
    return colouring


@compiled
def _fill(rows: Rows, state: Colouring) -> None:
    counters = state.counters
    for row in range(len(rows.weight)):
        for entry in range(rows.member_start[row], rows.member_start[row + 1]):
            colour = state.colour[rows.members[entry]]
            state.surplus[row] += state.holders[row, colour] == 0
            state.holders[row, colour] += 1
        if state.surplus[row] < 0:
            counters[LOSS] -= rows.weight[row] * state.surplus[row]
            state.short_rows[counters[_SHORT]], state.short_place[row] = row, counters[_SHORT]
            counters[_SHORT] += 1
    counters[LEAST_LOSS] = counters[LOSS]


@helper
def _best_move(rows: Rows, state: Colouring, cooling: Cooling, row: int) -> tuple[int, int]:
    """The cheapest move of a member to a colour that the row lacks; no item if all cost extra."""
    count, needy, penalty, surplus = state.holders, state.needy, state.penalty, state.surplus
    is_sideways = random_below(state.random, 100) < cooling.sideways_steps
    lacking, step = 0, state.counters[_STEP]
    for colour in range(count.shape[1]):
        state.lacking[lacking] = colour
        lacking += int(count[row, colour] == 0)
    work = 10 + count.shape[1] // 2 + rows.member_start[row + 1] - rows.member_start[row]
    least = 0 if random_below(state.random, 100) < cooling.plateau_steps else -1
    best_item, best_colour, ties = -1, -1, 0
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        item = int(rows.members[entry])
        own = state.colour[item]
        if state.tabu_until[item] > step or not (is_sideways or count[row, own] > 1):
            continue
        # A move would at best mend every short row where the item repeats a colour.
        needs = at_best = 0
        for index in range(rows.reach_start[item], rows.reach_start[item + 1]):
            other = rows.reach[index]
            is_alone = int(count[other, own] == 1)
            needy[needs] = other
            needs += int(surplus[other] < is_alone)
            if surplus[other] < 0 and not is_alone:
                at_best -= penalty[other]
        work += rows.reach_start[item + 1] - rows.reach_start[item]
        for index in range(lacking):
            colour, cost, left = int(state.lacking[index]), at_best, needs
            while left and cost <= least:
                left -= 1
                cost += penalty[needy[left]] * int(count[needy[left], colour] > 0)
            work += needs - left + 1
            if cost <= least:
                ties = 1 if cost < least else ties + 1
                if ties == 1 or random_below(state.random, ties) == 0:
                    least, best_item, best_colour = cost, item, colour
    state.counters[WORK] += work
    return best_item, best_colour


@helper
def _paint(rows: Rows, state: Colouring, item: int, colour: int) -> None:
    counters, count, own = state.counters, state.holders, state.colour[item]
    state.colour[item] = colour
    for index in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = rows.reach[index]
        change = int(count[row, colour] == 0) - int(count[row, own] == 1)
        count[row, colour] += 1
        count[row, own] -= 1
        before = state.surplus[row]
        state.surplus[row] += change
        if change == 0 or min(before, state.surplus[row]) >= 0:
            continue
        counters[LOSS] -= change * rows.weight[row]
        if before == 0:
            state.short_rows[counters[_SHORT]], state.short_place[row] = row, counters[_SHORT]
            counters[_SHORT] += 1
        elif state.surplus[row] == 0:
            counters[_SHORT] -= 1
            last = state.short_rows[counters[_SHORT]]
            state.short_rows[state.short_place[row]] = last
            state.short_place[last] = state.short_place[row]
    counters[WORK] += 2 * (rows.reach_start[item + 1] - rows.reach_start[item])
    if not state.is_changed[item]:
        state.is_changed[item], state.changed[counters[_CHANGED]] = True, item
        counters[_CHANGED] += 1
    if counters[LOSS] <= counters[LEAST_LOSS]:
        for index in range(counters[_CHANGED]):
            moved = state.changed[index]
            state.best_colour[moved], state.is_changed[moved] = state.colour[moved], False
        counters[LEAST_LOSS], counters[_CHANGED] = counters[LOSS], 0


@helper
def _fade(state: Colouring, retained: float) -> None:
    counters, kept = state.counters, 0
    for index in range(counters[_RAISED]):
        row = state.raised[index]
        extra = faded(state.penalty[row] - state.base_penalty[row], retained)
        state.penalty[row] = state.base_penalty[row] + extra
        state.raised[kept] = row
        kept += int(extra > 0)
    counters[WORK] += counters[_RAISED]
    counters[_RAISED], counters[_RAISES] = kept, 0


@compiled
def recolour(rows: Rows, state: Colouring, cooling: Cooling, enough: int, work_limit: int) -> None:
    """Search until the work reaches the limit, or the loss is at most `enough` or zero."""
    counters, random = state.counters, state.random
    while counters[WORK] < work_limit and counters[LOSS] > enough and counters[_SHORT]:
        counters[_STEP] += 1
        row = int(state.short_rows[random_below(random, counters[_SHORT])])
        item, colour = _best_move(rows, state, cooling, row)
        if item >= 0:
            _paint(rows, state, item, colour)
            state.tabu_until[item] = counters[_STEP] + 2 + random_below(random, cooling.tenure)
            continue
        if state.penalty[row] == state.base_penalty[row]:
            state.raised[counters[_RAISED]] = row
            counters[_RAISED] += 1
        state.penalty[row] += cooling.penalty_step
        counters[_RAISES] += 1
        if counters[_RAISES] > cooling.cold * (counters[_SHORT] + 5):
            progress = (counters[WORK] - cooling.start) / (cooling.end - cooling.start)
            retention = cooling.hot * math.pow(cooling.cold / cooling.hot, progress)
            if counters[_RAISES] > retention * (counters[_SHORT] + 5):
                _fade(state, cooling.retained)

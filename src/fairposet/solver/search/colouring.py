"""The total as a colouring problem: give each row as many distinct colours as it demands.

It is the breakout method, in which the retention of the penalties acts as a temperature. Moves are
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
from fairposet.solver.search.gain_table import WORK
from fairposet.solver.search.penalties import (
    RAISED,
    SHORT,
    SIDEWAYS_STEPS,
    Penalties,
    count_raise,
    fade,
    make_penalties,
    mark_short,
    raise_penalty,
)

ShortGrid = Annotated[NDArray[np.int16], "grid"]

# Places in `Colouring.counters`, after WORK. The loss is the weight by which the rows fall short.
LOSS, LEAST_LOSS, _STEP, _CHANGED = range(1, 5)
# The most steps for which an item stays put after a move.
_TENURE = 6


class Cooling(NamedTuple):
    """The retention falls from `hot` to `cold` as the work goes from `start` to `end`."""

    hot: float
    cold: float
    # A raise of a penalty, and how many of 100 steps may gain nothing.
    penalty_step: int
    plateau_steps: int
    start: int = 0
    end: int = 0


class Colouring(NamedTuple):
    colour: Ints
    # For each row: its members of each colour, and its distinct colours less its demand.
    holders: ShortGrid
    surplus: Ints
    penalties: Penalties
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
    colouring = Colouring(
        colour=colour.copy(),
        holders=np.zeros((len(demand), colours), np.int16),
        surplus=-demand,
        penalties=make_penalties(rows, typical_weight),
        tabu_until=np.zeros(len(colour), np.int64),
        best_colour=colour.copy(),
        changed=np.empty(len(colour), np.int32),
        is_changed=np.zeros(len(colour), np.bool_),
        lacking=np.empty(colours, np.int32),
        needy=np.empty(len(demand) + 1, np.int32),
        counters=np.zeros(5, np.int64),
        random=random,
    )
    _fill(rows, colouring)
    return colouring


@compiled
def _fill(rows: Rows, state: Colouring) -> None:
    for row in range(len(rows.weight)):
        for entry in range(rows.member_start[row], rows.member_start[row + 1]):
            colour = state.colour[rows.members[entry]]
            state.surplus[row] += state.holders[row, colour] == 0
            state.holders[row, colour] += 1
        if state.surplus[row] < 0:
            state.counters[LOSS] -= rows.weight[row] * state.surplus[row]
            mark_short(state.penalties, row, True)
    state.counters[LEAST_LOSS] = state.counters[LOSS]


@helper
def _best_move(rows: Rows, state: Colouring, cooling: Cooling, row: int) -> tuple[int, int]:
    """The cheapest move of a member to a colour that the row lacks; no item if all cost extra."""
    count, needy, penalty, surplus = state.holders, state.needy, state.penalties.now, state.surplus
    is_sideways = random_below(state.random, 100) < SIDEWAYS_STEPS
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
        if change and min(before, before + change) < 0:
            counters[LOSS] -= change * rows.weight[row]
            if max(before, before + change) == 0:
                mark_short(state.penalties, row, before == 0)
    counters[WORK] += 2 * (rows.reach_start[item + 1] - rows.reach_start[item])
    if not state.is_changed[item]:
        state.is_changed[item], state.changed[counters[_CHANGED]] = True, item
        counters[_CHANGED] += 1
    if counters[LOSS] <= counters[LEAST_LOSS]:
        for index in range(counters[_CHANGED]):
            moved = state.changed[index]
            state.best_colour[moved], state.is_changed[moved] = state.colour[moved], False
        counters[LEAST_LOSS], counters[_CHANGED] = counters[LOSS], 0


@compiled
def recolour(rows: Rows, state: Colouring, cooling: Cooling, enough: int, work_limit: int) -> None:
    """Search until the work reaches the limit, or the loss is at most `enough` or zero."""
    counters, penalties, random = state.counters, state.penalties, state.random
    while counters[WORK] < work_limit and counters[LOSS] > enough and penalties.counts[SHORT]:
        counters[_STEP] += 1
        row = int(penalties.short[random_below(random, penalties.counts[SHORT])])
        item, colour = _best_move(rows, state, cooling, row)
        if item >= 0:
            _paint(rows, state, item, colour)
            state.tabu_until[item] = counters[_STEP] + 2 + random_below(random, _TENURE)
            continue
        raise_penalty(penalties, row, cooling.penalty_step)
        retention = count_raise(penalties)
        if retention > cooling.cold:
            progress = (counters[WORK] - cooling.start) / (cooling.end - cooling.start)
            if retention > cooling.hot * math.pow(cooling.cold / cooling.hot, progress):
                counters[WORK] += penalties.counts[RAISED]
                fade(penalties)

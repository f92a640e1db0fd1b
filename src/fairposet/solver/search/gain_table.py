"""An allocation with tables that price every single move at once, and the best one seen."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import FlagGrid, Flags, Floats, IntGrid, Ints, LongGrid, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.solver.reduction.rows import Rows, reach_key

# A cell of `holders` is the sum of the held members' ids, shifted, plus their count. So when the
# count is one, the cell names that member.
ID_SHIFT = 16
COUNT_MASK = (1 << ID_SHIFT) - 1

# Places in `GainTable.counters`.
WORK, CHANGED, DONE = range(3)
# Values of `Goals.objective`.
WORST, TOTAL, LEXIMIN = range(3)
NO_RIVAL, RIVALS = -1, -2


class Limits(NamedTuple):
    """The rules. The agent and the person one past the last stand for nobody, who has no limit."""

    barred: FlagGrid
    person: Ints
    # For each person, in items. A kit counts as `bulk` items.
    min_items: Ints
    max_items: Ints
    bulk: Ints
    # The exclusive sets of each kit.
    set_start: Ints
    sets: Ints
    set_count: int
    # Whether some size limit could stop a move.
    is_sized: bool


class Goals(NamedTuple):
    """What the local searches steer toward. Agent k, one past the last, stands for nobody."""

    objective: int
    # The search is done when its best is no worse than this, worst-off first (or in total).
    enough: Longs
    goal: Longs
    urgency: Floats
    # The agents who ought to cover every row that they can: those with no set-aside item.
    counted: Flags
    limits: Limits


class GainTable(NamedTuple):
    owner: Ints
    missed: Longs
    holders: LongGrid
    # The weight that an agent would newly cover with an item, and that its owner would lose.
    gain: LongGrid
    loss: Longs
    # Each agent's kits, each person's items, and each person's kits in each exclusive set.
    size: Ints
    load: Ints
    taken: LongGrid
    bundle: IntGrid
    bundle_place: Ints
    ranking: Ints
    # The best allocation seen, with its figures worst-off first and by agent.
    best_sorted: Longs
    best_missed: Longs
    best_owner: Ints
    # The items that moved since `best_owner` was last brought up to date.
    changed: Ints
    is_changed: Flags
    counters: Longs


def make_table(rows: Rows, goals: Goals, owner: Ints, unserved: Longs) -> GainTable:
    """`unserved` is what each agent misses when it holds nothing."""
    items, row_count, agents = len(owner), len(rows.weight), len(unserved)
    columns = agents if len(rows.view_start) == 2 else 1
    limits = goals.limits
    table = GainTable(
        owner=owner.copy(),
        missed=np.append(unserved, 0),
        holders=np.zeros((row_count, columns), np.int64),
        gain=np.zeros((items, agents + 1), np.int64),
        loss=np.zeros(items, np.int64),
        size=np.zeros(agents + 1, np.int32),
        load=np.zeros(len(limits.max_items), np.int32),
        taken=np.zeros((limits.set_count, len(limits.max_items)), np.int64),
        bundle=np.empty((agents + 1, items if limits.is_sized else 0), np.int32),
        bundle_place=np.empty(items, np.int32),
        ranking=np.arange(agents, dtype=np.int32),
        best_sorted=unserved.max() + np.ones(agents, np.int64),
        best_missed=unserved.copy(),
        best_owner=owner.copy(),
        changed=np.empty(items, np.int32),
        is_changed=np.zeros(items, np.bool_),
        counters=np.zeros(3, np.int64),
    )
    _fill(rows, goals, table)
    return table


@compiled
def _fill(rows: Rows, goals: Goals, table: GainTable) -> None:
    agents = len(table.ranking)
    common = len(rows.view_start) == 2
    for item in range(len(table.owner)):
        _count_load(goals.limits, table, item, table.owner[item], 1)
    for view in range(len(rows.view_start) - 1):
        for row in range(rows.view_start[view], rows.view_start[view + 1]):
            for entry in range(rows.member_start[row], rows.member_start[row + 1]):
                item = int(rows.members[entry])
                agent = table.owner[item]
                if agent < agents and (common or agent == view):
                    table.holders[row, agent if common else 0] += (item << ID_SHIFT) + 1
            for column in range(table.holders.shape[1]):
                agent, cell, weight = column + view, table.holders[row, column], rows.weight[row]
                if cell == 0:
                    table.counters[WORK] += add_to_members(rows, table.gain, row, agent, weight)
                    continue
                table.missed[agent] -= weight
                if cell & COUNT_MASK == 1:
                    table.loss[cell >> ID_SHIFT] += weight
    keep_if_best(goals, table)


@helper
def add_to_members(rows: Rows, gain: LongGrid, row: int, agent: int, amount: int) -> int:
    """Add to the agent's gain from each member of the row. Returns the work."""
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        gain[rows.members[entry], agent] += amount
    return int(rows.member_start[row + 1] - rows.member_start[row])


@helper
def _count_load(limits: Limits, table: GainTable, item: int, agent: int, sign: int) -> None:
    """Add the item to the agent's bundle (+1), or take it out (-1)."""
    person, size = limits.person[agent], table.size[agent]
    if limits.is_sized:
        # A new item comes last, and the last one fills the place of an item that goes.
        place = size if sign > 0 else table.bundle_place[item]
        placed = item if sign > 0 else table.bundle[agent, size - 1]
        table.bundle[agent, place], table.bundle_place[placed] = placed, place
    table.size[agent] += sign
    table.load[person] += sign * limits.bulk[item]
    for entry in range(limits.set_start[item], limits.set_start[item + 1]):
        table.taken[limits.sets[entry], person] += sign * ((int(item) << ID_SHIFT) + 1)


@helper
def _count_holding(rows: Rows, table: GainTable, item: int, agent: int, sign: int) -> None:
    """Enter (+1) or strike (-1) the agent's holding of the item in every table."""
    key = reach_key(rows, item, agent)
    column = agent if len(rows.view_start) == 2 else 0
    token = (int(item) << ID_SHIFT) + 1
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
        row = rows.reach[entry]
        before, weight = table.holders[row, column], sign * rows.weight[row]
        table.holders[row, column] = before + sign * token
        others = before if sign > 0 else before - token
        if others == 0:
            table.missed[agent] -= weight
            table.counters[WORK] += add_to_members(rows, table.gain, row, agent, -weight)
            table.loss[item] += weight
        elif others & COUNT_MASK == 1:
            table.loss[others >> ID_SHIFT] -= weight
    table.counters[WORK] += 2 * (rows.reach_start[key + 1] - rows.reach_start[key])


@helper
def move(rows: Rows, limits: Limits, table: GainTable, item: int, receiver: int) -> None:
    for sign in (-1, 1):
        agent = table.owner[item] if sign < 0 else receiver
        _count_load(limits, table, item, agent, sign)
        if agent < len(table.ranking):
            _count_holding(rows, table, item, agent, sign)
    table.owner[item] = receiver
    if not table.is_changed[item]:
        table.is_changed[item] = True
        table.changed[table.counters[CHANGED]] = item
        table.counters[CHANGED] += 1


@helper
def sort_ranking(ranking: Ints, missed: Longs) -> None:
    """Order the agents worst-off first. An insertion sort, as few change places at a time."""
    for unsorted in range(1, len(ranking)):
        agent, place = ranking[unsorted], unsorted
        while place and missed[ranking[place - 1]] < missed[agent]:
            ranking[place] = ranking[place - 1]
            place -= 1
        ranking[place] = agent


@helper
def compare(ranking: Ints, missed: Longs, objective: int, other: Longs) -> int:
    """Negative, zero or positive as `missed` is better than, like or worse than sorted `other`."""
    difference = 0
    for place in range(len(ranking)):
        difference += int(missed[ranking[place]] - other[place])
        if objective == WORST or (objective == LEXIMIN and difference):
            break
    return difference


@helper
def keep_if_best(goals: Goals, table: GainTable) -> None:
    ranking, missed = table.ranking, table.missed
    sort_ranking(ranking, missed)
    table.counters[WORK] += len(ranking)
    # Among allocations of one value, that with fewer agents at the top is closer to the next.
    finely = TOTAL if goals.objective == TOTAL else LEXIMIN
    if compare(ranking, missed, finely, table.best_sorted) > 0:
        return
    for place in range(len(ranking)):
        table.best_sorted[place] = missed[ranking[place]]
        table.best_missed[place] = missed[place]
    keep_owners(table)
    table.counters[DONE] = compare(ranking, missed, goals.objective, goals.enough) <= 0


@helper
def keep_owners(table: GainTable) -> None:
    for index in range(table.counters[CHANGED]):
        item = table.changed[index]
        table.best_owner[item] = table.owner[item]
        table.is_changed[item] = False
    table.counters[CHANGED] = 0


@helper
def rival(limits: Limits, table: GainTable, item: int, receiver: int) -> int:
    """The receiver's item that shares an exclusive set with this one, or NO_RIVAL, or RIVALS."""
    person, found = limits.person[receiver], NO_RIVAL
    if receiver == len(table.ranking) or person == limits.person[table.owner[item]]:
        return found
    for entry in range(limits.set_start[item], limits.set_start[item + 1]):
        cell = int(table.taken[limits.sets[entry], person])
        if cell:
            if found >= 0 and found != cell >> ID_SHIFT:
                return RIVALS
            found = cell >> ID_SHIFT
    return found


@helper
def fits(limits: Limits, load: Ints, giver: int, receiver: int, bulk: int) -> bool:
    """Whether the sizes allow this many items to pass; a negative number pass the other way."""
    first, second = limits.person[giver], limits.person[receiver]
    if bulk < 0:
        first, second, bulk = second, first, -bulk
    can_spare = load[first] - bulk >= limits.min_items[first]
    has_room = load[second] + bulk <= limits.max_items[second]
    return bool(bulk == 0 or first == second or (can_spare and has_room))


@helper
def may_move(limits: Limits, table: GainTable, item: int, receiver: int) -> bool:
    if limits.barred[item, receiver]:
        return False
    giver = table.owner[item]
    if limits.is_sized and not fits(limits, table.load, giver, receiver, limits.bulk[item]):
        return False
    return limits.set_count == 0 or rival(limits, table, item, receiver) == NO_RIVAL


@helper
def may_swap(limits: Limits, table: GainTable, item: int, other: int) -> bool:
    giver, receiver = table.owner[item], table.owner[other]
    if limits.barred[item, receiver] or limits.barred[other, giver]:
        return False
    if not fits(limits, table.load, giver, receiver, limits.bulk[item] - limits.bulk[other]):
        return False
    there, here = rival(limits, table, item, receiver), rival(limits, table, other, giver)
    is_clear_there = there == (other if there >= 0 else NO_RIVAL)
    return is_clear_there and here == (item if here >= 0 else NO_RIVAL)

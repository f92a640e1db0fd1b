"""An allocation with tables that price every single move at once, and the best one seen."""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import FlagGrid, Flags, Floats, IntGrid, Ints, LongGrid, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows, reach_key

# A cell of `holders` is the sum of the held members' ids, shifted, plus their count. So when the
# count is one, the cell names that member.
ID_SHIFT = 16
COUNT_MASK = (1 << ID_SHIFT) - 1

# Places in `Tally.counters`.
WORK, CHANGED, DONE = range(3)
# Values of `Aim.objective`.
WORST, TOTAL, LEXIMIN = range(3)


class Aim(NamedTuple):
    """What the local searches steer toward. Agent k, one past the last, stands for nobody."""

    objective: int
    # The search is done when its best is no worse than this, worst-off first (or in total).
    enough: Longs
    goal: Longs
    urgency: Floats
    # The agents who ought to cover every row that they can: those with no set-aside item.
    counted: Flags
    barred: FlagGrid
    min_items: Ints
    max_items: Ints


class Tally(NamedTuple):
    owner: Ints
    missed: Longs
    holders: LongGrid
    # The weight that an agent would newly cover with an item, and that its owner would lose.
    gain: LongGrid
    loss: Longs
    size: Ints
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


def make_tally(rows: Rows, aim: Aim, owner: Ints, unserved: Longs) -> Tally:
    """`unserved` is what each agent misses when it holds nothing."""
    items, row_count, agents = len(owner), len(rows.weight), len(unserved)
    columns = agents if len(rows.view_start) == 2 else 1
    sized = aim.min_items.any() or aim.max_items[0] < items
    tally = Tally(
        owner=owner.copy(),
        missed=np.append(unserved, 0),
        holders=np.zeros((row_count, columns), np.int64),
        gain=np.zeros((items, agents + 1), np.int64),
        loss=np.zeros(items, np.int64),
        size=np.zeros(agents + 1, np.int32),
        bundle=np.empty((agents + 1, items if sized else 0), np.int32),
        bundle_place=np.empty(items, np.int32),
        ranking=np.arange(agents, dtype=np.int32),
        best_sorted=unserved.max() + np.ones(agents, np.int64),
        best_missed=unserved.copy(),
        best_owner=owner.copy(),
        changed=np.empty(items, np.int32),
        is_changed=np.zeros(items, np.bool_),
        counters=np.zeros(3, np.int64),
    )
    _fill(rows, aim, tally)
    return tally


@compiled
def _fill(rows: Rows, aim: Aim, tally: Tally) -> None:
    agents = len(tally.ranking)
    common = len(rows.view_start) == 2
    for item in range(len(tally.owner)):
        _enter_bundle(tally, item, tally.owner[item])
    for view in range(len(rows.view_start) - 1):
        for row in range(rows.view_start[view], rows.view_start[view + 1]):
            for entry in range(rows.member_start[row], rows.member_start[row + 1]):
                item = int(rows.members[entry])
                agent = tally.owner[item]
                if agent < agents and (common or agent == view):
                    tally.holders[row, agent if common else 0] += (item << ID_SHIFT) + 1
            for column in range(tally.holders.shape[1]):
                agent = column + view
                cell = tally.holders[row, column]
                if cell == 0:
                    _add_gain(rows, tally, row, agent, 1)
                    continue
                tally.missed[agent] -= rows.weight[row]
                if cell & COUNT_MASK == 1:
                    tally.loss[cell >> ID_SHIFT] += rows.weight[row]
    keep_if_best(aim, tally)


@helper
def _add_gain(rows: Rows, tally: Tally, row: int, agent: int, sign: int) -> None:
    weight = sign * rows.weight[row]
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        tally.gain[rows.members[entry], agent] += weight
    tally.counters[WORK] += rows.member_start[row + 1] - rows.member_start[row]


@helper
def _enter_bundle(tally: Tally, item: int, agent: int) -> None:
    if tally.bundle.shape[1]:
        tally.bundle[agent, tally.size[agent]] = item
        tally.bundle_place[item] = tally.size[agent]
    tally.size[agent] += 1
    tally.owner[item] = agent


@helper
def _count_holding(rows: Rows, tally: Tally, item: int, agent: int, sign: int) -> None:
    """Enter (+1) or strike (-1) the agent's holding of the item in every table."""
    key = reach_key(rows, item, agent)
    column = agent if len(rows.view_start) == 2 else 0
    token = (int(item) << ID_SHIFT) + 1
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
        row = rows.reach[entry]
        before = tally.holders[row, column]
        tally.holders[row, column] = before + sign * token
        others = before if sign > 0 else before - token
        if others == 0:
            tally.missed[agent] -= sign * rows.weight[row]
            _add_gain(rows, tally, row, agent, -sign)
            tally.loss[item] += sign * rows.weight[row]
        elif others & COUNT_MASK == 1:
            tally.loss[others >> ID_SHIFT] -= sign * rows.weight[row]
    tally.counters[WORK] += 2 * (rows.reach_start[key + 1] - rows.reach_start[key])


@helper
def move(rows: Rows, tally: Tally, item: int, receiver: int) -> None:
    giver = tally.owner[item]
    for sign in (-1, 1):
        agent = giver if sign < 0 else receiver
        if agent < len(tally.ranking):
            _count_holding(rows, tally, item, agent, sign)
    tally.size[giver] -= 1
    if tally.bundle.shape[1]:
        last = tally.bundle[giver, tally.size[giver]]
        tally.bundle[giver, tally.bundle_place[item]] = last
        tally.bundle_place[last] = tally.bundle_place[item]
    _enter_bundle(tally, item, receiver)
    if not tally.is_changed[item]:
        tally.is_changed[item] = True
        tally.changed[tally.counters[CHANGED]] = item
        tally.counters[CHANGED] += 1


@helper
def may_move(aim: Aim, tally: Tally, item: int, receiver: int) -> bool:
    giver = tally.owner[item]
    return bool(
        not aim.barred[item, receiver]
        and tally.size[giver] > aim.min_items[giver]
        and tally.size[receiver] < aim.max_items[receiver]
    )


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
def keep_if_best(aim: Aim, tally: Tally) -> None:
    ranking, missed = tally.ranking, tally.missed
    sort_ranking(ranking, missed)
    tally.counters[WORK] += len(ranking)
    # Among allocations of one value, that with fewer agents at the top is closer to the next.
    finely = TOTAL if aim.objective == TOTAL else LEXIMIN
    if compare(ranking, missed, finely, tally.best_sorted) > 0:
        return
    for place in range(len(ranking)):
        tally.best_sorted[place] = missed[ranking[place]]
        tally.best_missed[place] = missed[place]
    for index in range(tally.counters[CHANGED]):
        item = tally.changed[index]
        tally.best_owner[item] = tally.owner[item]
        tally.is_changed[item] = False
    tally.counters[CHANGED] = 0
    tally.counters[DONE] = compare(ranking, missed, aim.objective, aim.enough) <= 0

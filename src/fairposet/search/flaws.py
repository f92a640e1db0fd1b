"""The rows that more counted agents could cover, and the penalty that they put on each move.

A *leaf* is an item that covers one row only. It can always go to someone who misses that row, so
moves are priced by the row's other, *firm* members, as if the leaf had followed already.
It needs a common graph.
"""

from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import Ints, LongGrid, Longs
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows
from fairposet.search.gain_table import (
    COUNT_MASK,
    ID_SHIFT,
    WORK,
    GainTable,
    Goals,
    keep_if_best,
    move,
)
from fairposet.search.penalties import base_penalties

_NO_LEAF = -1


class Flaws(NamedTuple):
    # What a row counts for, at first and now.
    base_penalty: Longs
    penalty: Longs
    # The penalty that an agent would relieve with an item, and that its owner would take on.
    gain: LongGrid
    loss: Longs
    leaf: Ints
    # How many counted agents hold no firm member of each row.
    gaps: Ints
    # How many more counted agents could cover each row, and a list of the rows where some could.
    lack: Ints
    short_rows: Ints
    short_place: Ints
    # How many such rows there are, and the weight that they lack in all.
    short_count: Longs
    # Scratch space: the rows that a move prices afresh.
    repriced: Ints


def make_flaws(rows: Rows, goals: Goals, table: GainTable, typical_weight: int) -> Flaws:
    row_count, reach = len(rows.weight), np.diff(rows.reach_start)
    leaf = np.full(row_count, _NO_LEAF, np.int32)
    if not table.bundle.shape[1]:
        free = np.flatnonzero(reach == 1)
        free = free[~goals.limits.barred[free].any(axis=1)]
        free = free[np.diff(goals.limits.set_start)[free] == 0]
        leaf[rows.reach[rows.reach_start[free]]] = free
    base = base_penalties(rows, typical_weight)
    flaws = Flaws(
        base_penalty=base,
        penalty=base.copy(),
        gain=np.zeros(table.gain.shape, np.int64),
        loss=np.zeros(len(table.owner), np.int64),
        leaf=leaf,
        gaps=np.zeros(row_count, np.int32),
        lack=np.zeros(row_count, np.int32),
        short_rows=np.empty(row_count, np.int32),
        short_place=np.empty(row_count, np.int32),
        short_count=np.zeros(2, np.int64),
        repriced=np.empty(reach.max(initial=0), np.int32),
    )
    _fill(rows, goals, table, flaws)
    return flaws


@compiled
def _fill(rows: Rows, goals: Goals, table: GainTable, flaws: Flaws) -> None:
    agents = len(table.ranking)
    for row in range(len(rows.weight)):
        free = counted = covering = 0
        for entry in range(rows.member_start[row], rows.member_start[row + 1]):
            item = rows.members[entry]
            free += int(goals.counted[table.owner[item]] or not goals.limits.barred[item, agents])
        for agent in range(agents):
            if goals.counted[agent]:
                counted += 1
                covering += int(table.holders[row, agent] != 0)
                flaws.gaps[row] += int(_firm(table, flaws, row, agent) == 0)
        _add_lack(rows, flaws, row, min(free, counted) - covering)
        charge(rows, goals, table, flaws, row, flaws.penalty[row])


@helper
def _firm(table: GainTable, flaws: Flaws, row: int, agent: int) -> int:
    """The agent's cell of `holders`, less the row's leaf."""
    leaf, cell = int(flaws.leaf[row]), int(table.holders[row, agent])
    if leaf != _NO_LEAF and table.owner[leaf] == agent:
        return cell - (leaf << ID_SHIFT) - 1
    return cell


@helper
def _add_lack(rows: Rows, flaws: Flaws, row: int, amount: int) -> None:
    was_short = flaws.lack[row] > 0
    flaws.lack[row] += amount
    flaws.short_count[1] += amount * rows.weight[row]
    if flaws.lack[row] > 0 and not was_short:
        flaws.short_place[row] = flaws.short_count[0]
        flaws.short_rows[flaws.short_count[0]] = row
        flaws.short_count[0] += 1
    elif was_short and flaws.lack[row] <= 0:
        flaws.short_count[0] -= 1
        last = flaws.short_rows[flaws.short_count[0]]
        flaws.short_rows[flaws.short_place[row]] = last
        flaws.short_place[last] = flaws.short_place[row]


@helper
def _charge_gap(
    rows: Rows, table: GainTable, flaws: Flaws, row: int, agent: int, amount: int
) -> None:
    for entry in range(rows.member_start[row], rows.member_start[row + 1]):
        flaws.gain[rows.members[entry], agent] += amount
    leaf = flaws.leaf[row]
    if leaf != _NO_LEAF and table.owner[leaf] == agent:
        flaws.loss[leaf] += amount
    table.counters[WORK] += rows.member_start[row + 1] - rows.member_start[row]


@helper
def charge(rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, row: int, amount: int) -> None:
    """Add to the row's part in `gain` and `loss`."""
    agents, leaf = len(table.ranking), flaws.leaf[row]
    table.counters[WORK] += agents
    if leaf == _NO_LEAF or flaws.gaps[row] > 1:
        for agent in range(agents):
            cell = _firm(table, flaws, row, agent)
            if goals.counted[agent] and cell == 0:
                _charge_gap(rows, table, flaws, row, agent, amount)
            elif goals.counted[agent] and cell & COUNT_MASK == 1:
                flaws.loss[cell >> ID_SHIFT] += amount
    elif flaws.gaps[row] == 1:
        # The leaf fills the last gap, so a firm member can only shift the gap or open another.
        gap = 0
        while not goals.counted[gap] or _firm(table, flaws, row, gap):
            gap += 1
        flaws.gain[leaf, gap] += amount
        flaws.loss[leaf] += amount * (table.owner[leaf] == gap)
        for agent in range(agents):
            cell = _firm(table, flaws, row, agent)
            if goals.counted[agent] and cell & COUNT_MASK == 1:
                flaws.gain[cell >> ID_SHIFT, gap] += amount
                flaws.loss[cell >> ID_SHIFT] += amount


@helper
def shift(
    rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, item: int, receiver: int
) -> None:
    """Move an item, in the table and here."""
    giver, token, repriced = int(table.owner[item]), (item << ID_SHIFT) + 1, 0
    gives, receives = goals.counted[giver], goals.counted[receiver]
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = int(rows.reach[entry])
        uncovers = gives and table.holders[row, giver] == token
        covers = receives and table.holders[row, receiver] == 0
        if uncovers != covers:
            _add_lack(rows, flaws, row, int(uncovers) - int(covers))
        penalty, leaf = flaws.penalty[row], flaws.leaf[row]
        # The two agents' other firm members. An uncounted agent is as if it had plenty.
        joined = _firm(table, flaws, row, receiver) if receives else COUNT_MASK
        if item == leaf:
            flaws.loss[item] = penalty * (joined == 0)
            continue
        left = _firm(table, flaws, row, giver) - token if gives else COUNT_MASK
        if left & COUNT_MASK > 1 and joined & COUNT_MASK > 1:
            continue
        gaps = flaws.gaps[row] + int(left == 0) - int(joined == 0)
        if leaf == _NO_LEAF or min(gaps, flaws.gaps[row]) > 1:
            for side in range(2):
                agent, others = (receiver, joined) if side else (giver, left)
                amount = penalty if side else -penalty
                if others == 0:
                    _charge_gap(rows, table, flaws, row, agent, -amount)
                    flaws.loss[item] += amount
                elif others & COUNT_MASK == 1:
                    flaws.loss[others >> ID_SHIFT] -= amount
        elif gaps or flaws.gaps[row]:
            charge(rows, goals, table, flaws, row, -penalty)
            flaws.repriced[repriced] = row
            repriced += 1
        flaws.gaps[row] = gaps
    move(rows, goals.limits, table, item, receiver)
    for index in range(repriced):
        row = int(flaws.repriced[index])
        charge(rows, goals, table, flaws, row, flaws.penalty[row])


@helper
def pass_leaves(rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, item: int) -> None:
    """In the item's rows, give each idle leaf to the agent in most need who misses its row."""
    for entry in range(rows.reach_start[item], rows.reach_start[item + 1]):
        row = int(rows.reach[entry])
        leaf = int(flaws.leaf[row])
        if flaws.lack[row] <= 0 or leaf == _NO_LEAF or table.loss[leaf]:
            continue
        neediest = most = -1
        for agent in range(len(table.ranking)):
            need = table.missed[agent] - goals.goal[agent]
            misses = goals.counted[agent] and not table.holders[row, agent]
            if misses and (neediest < 0 or need > most):
                neediest, most = agent, need
        shift(rows, goals, table, flaws, leaf, neediest)


@compiled
def follow(rows: Rows, goals: Goals, table: GainTable, flaws: Flaws, owner: Ints) -> None:
    """Make the moves that lead to another allocation."""
    for item in range(len(owner)):
        if owner[item] != table.owner[item]:
            shift(rows, goals, table, flaws, item, int(owner[item]))
    keep_if_best(goals, table)

"""Simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) with single moves and swaps.

It serves every objective and rule, and personal graphs. Given an earlier division, it also pays
for each item away from home, and keeps the closest allocation that is good enough.
"""

import math
from typing import NamedTuple

import numpy as np

from fairposet.native.arrays import IntGrid, Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper
from fairposet.solver.reduction.rows import Rows, reach_key
from fairposet.solver.search.gain_table import (
    DONE,
    ID_SHIFT,
    WORK,
    GainTable,
    Goals,
    Limits,
    compare,
    keep_if_best,
    keep_owners,
    may_move,
    may_swap,
    move,
    rival,
    sort_ranking,
)

_DRAW = 1 << 30
# Beyond this many temperatures uphill, a move would be taken once in ten million tries.
_HOPELESS = 16.0
_LEAST_PRICE = 0.1
# Out of 100 tries, how many swap two items that cover a row in common.
_SWAP_SHARE = 20


class Schedule(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold` over `length` units of work."""

    hot: float
    cold: float
    length: int
    # How fast the price of an agent's excess over its goal grows above the mean excess.
    curvature: float
    random: Longs
    # How many items of each kit each person held before. It is empty with no earlier division.
    at_home: IntGrid = np.zeros((0, 0), np.int32)
    move_price: float = 0.0
    # The moves away from home since the start, and the fewest with which the goals were met.
    moves: Longs = np.zeros(2, np.int64)


@helper
def _moves_added(schedule: Schedule, limits: Limits, item: int, giver: int, receiver: int) -> int:
    if item < 0 or not len(schedule.at_home):
        return 0
    at_home, person = schedule.at_home, limits.person
    return int(at_home[item, person[giver]] - at_home[item, person[receiver]])


@helper
def _keep_if_closest(goals: Goals, table: GainTable, moves: Longs) -> None:
    if moves[0] < moves[1]:
        sort_ranking(table.ranking, table.missed)
        if compare(table.ranking, table.missed, goals.objective, goals.enough) <= 0:
            moves[1] = moves[0]
            keep_owners(table)


@helper
def _mean_excess(goals: Goals, table: GainTable) -> float:
    excess = 0.0
    for agent in range(len(table.ranking)):
        excess += float(max(0, table.missed[agent] - goals.goal[agent]))
    return excess / len(table.ranking)


@helper
def _energy_change(
    goals: Goals, table: GainTable, curvature: float, mean: float, agent: int, change: int
) -> float:
    # In integers, as a float would lose a small change to a large figure.
    before = max(0, int(table.missed[agent] - goals.goal[agent]))
    after = max(0, int(table.missed[agent] + change - goals.goal[agent]))
    price = max(_LEAST_PRICE, 1 + curvature * (float(after) + float(before) - 2 * mean))
    return float(goals.urgency[agent] * (after - before) * price)


@helper
def _change_in_swap(rows: Rows, table: GainTable, item: int, other: int) -> int:
    """How much more the item's owner would miss with the other item in its place."""
    agent = table.owner[item]
    if agent == len(table.ranking):
        return 0
    key, column = reach_key(rows, other, agent), agent if len(rows.view_start) == 2 else 0
    change, token = table.loss[item] - table.gain[other, agent], (int(item) << ID_SHIFT) + 1
    for entry in range(rows.reach_start[key], rows.reach_start[key + 1]):
        row = rows.reach[entry]
        change -= rows.weight[row] * (table.holders[row, column] == token)
    table.counters[WORK] += rows.reach_start[key + 1] - rows.reach_start[key]
    return int(change)


@helper
def _partner(rows: Rows, table: GainTable, random: Longs, item: int) -> int:
    """A random item that covers some row in common with this one."""
    views = len(rows.view_start) - 1
    first, last = rows.reach_start[item * views], rows.reach_start[(item + 1) * views]
    if first == last:
        return item
    row = rows.reach[first + random_below(random, last - first)]
    first, last = rows.member_start[row], rows.member_start[row + 1]
    return int(rows.members[first + random_below(random, last - first)])


@helper
def _pick_item(table: GainTable, random: Longs) -> int:
    """Under a tight cap most items are with nobody, so half of the picks come from a bundle."""
    agents = len(table.ranking)
    if table.bundle.shape[1] and 2 * table.size[agents] > len(table.owner):
        agent = random_below(random, 2 * agents)
        if agent < agents and table.size[agent]:
            return int(table.bundle[agent, random_below(random, table.size[agent])])
    return random_below(random, len(table.owner))


@compiled
def anneal(rows: Rows, goals: Goals, table: GainTable, schedule: Schedule, work_limit: int) -> None:
    counters, random, curvature = table.counters, schedule.random, schedule.curvature
    agents, limits = len(table.ranking), goals.limits
    while counters[WORK] < work_limit and not counters[DONE]:
        progress = min(1.0, counters[WORK] / schedule.length)
        temperature = schedule.hot * math.pow(schedule.cold / schedule.hot, progress)
        mean = _mean_excess(goals, table)
        for _ in range(32):
            counters[WORK] += 6
            item, other = _pick_item(table, random), -1
            giver, receiver = int(table.owner[item]), random_below(random, agents)
            if random_below(random, 100) < _SWAP_SHARE:
                other = _partner(rows, table, random, item)
                receiver = int(table.owner[other])
            elif not may_move(limits, table, item, receiver):
                other = rival(limits, table, item, receiver)
                if other < 0:
                    if not limits.is_sized or not table.size[receiver]:
                        continue
                    other = int(table.bundle[receiver, random_below(random, table.size[receiver])])
                receiver = int(table.owner[other])
            if receiver == giver or (other >= 0 and not may_swap(limits, table, item, other)):
                continue
            giver_change, receiver_change = table.loss[item], -table.gain[item, receiver]
            if other >= 0:
                giver_change = _change_in_swap(rows, table, item, other)
                receiver_change = _change_in_swap(rows, table, other, item)
            change = _energy_change(goals, table, curvature, mean, giver, giver_change)
            change += _energy_change(goals, table, curvature, mean, receiver, receiver_change)
            moves = _moves_added(schedule, limits, item, giver, receiver)
            moves += _moves_added(schedule, limits, other, receiver, giver)
            change += schedule.move_price * moves
            if change > 0 and (
                change > _HOPELESS * temperature
                or random_below(random, _DRAW) > _DRAW * math.exp(-change / temperature)
            ):
                continue
            move(rows, limits, table, item, receiver)
            if other >= 0:
                move(rows, limits, table, other, giver)
            if len(schedule.at_home):
                schedule.moves[0] += moves
                _keep_if_closest(goals, table, schedule.moves)
                continue
            keep_if_best(goals, table)
            if counters[DONE]:
                return

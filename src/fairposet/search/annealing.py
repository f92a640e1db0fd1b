"""Simulated annealing with single moves and swaps. It serves every objective and rule."""

import math
from typing import NamedTuple

from fairposet.native.arrays import Longs
from fairposet.native.bits import random_below
from fairposet.native.compiled import compiled, helper
from fairposet.reduction.rows import Rows
from fairposet.search.tally import (
    COUNT_MASK,
    DONE,
    WORK,
    Aim,
    Tally,
    keep_if_best,
    may_move,
    move,
)

# Out of 100 tries, how many swap two items that cover a row in common.
_SWAP_SHARE = 10
_DRAW = 1 << 30
# Beyond this many temperatures uphill, a move would be taken once in ten million tries.
_HOPELESS = 16.0
_LEAST_PRICE = 0.1


class Schedule(NamedTuple):
    """The temperature falls geometrically from `hot` to `cold` over `length` units of work."""

    hot: float
    cold: float
    length: int
    # How fast the price of an agent's excess over its goal grows above the mean excess.
    curvature: float
    random: Longs


@helper
def _mean_excess(aim: Aim, tally: Tally) -> float:
    excess = 0.0
    for agent in range(len(tally.ranking)):
        excess += float(max(0, tally.missed[agent] - aim.goal[agent]))
    return excess / len(tally.ranking)


@helper
def _energy_change(
    aim: Aim, tally: Tally, curvature: float, mean: float, agent: int, change: int
) -> float:
    before = float(max(0, tally.missed[agent] - aim.goal[agent]))
    after = float(max(0, tally.missed[agent] + change - aim.goal[agent]))
    price = max(_LEAST_PRICE, 1 + curvature * (after + before - 2 * mean))
    return float(aim.urgency[agent] * (after - before) * price)


@helper
def _kept_in_swap(rows: Rows, tally: Tally, item: int, other: int) -> tuple[int, int]:
    """What each owner would lose with its item but gets back from the other one."""
    first_kept = second_kept = 0
    nobody = len(tally.ranking)
    common = len(rows.view_start) == 2
    views = len(rows.view_start) - 1
    first, second = tally.owner[item], tally.owner[other]
    for side in range(1 if common else 2):
        view = 0 if common else (second if side else first)
        if view == nobody:
            continue
        left, left_end = (
            rows.reach_start[item * views + view],
            rows.reach_start[item * views + view + 1],
        )
        right, right_end = (
            rows.reach_start[other * views + view],
            rows.reach_start[other * views + view + 1],
        )
        tally.counters[WORK] += left_end - left + right_end - right
        while left < left_end and right < right_end:
            row, other_row = rows.reach[left], rows.reach[right]
            left += row <= other_row
            right += other_row <= row
            if row != other_row:
                continue
            if (
                side == 0
                and first != nobody
                and tally.holders[row, first if common else 0] & COUNT_MASK == 1
            ):
                first_kept += rows.weight[row]
            if (
                (common or side)
                and second != nobody
                and tally.holders[row, second if common else 0] & COUNT_MASK == 1
            ):
                second_kept += rows.weight[row]
    return first_kept, second_kept


@helper
def _partner(rows: Rows, tally: Tally, random: Longs, item: int) -> int:
    """A random item that covers some row in common with this one."""
    views = len(rows.view_start) - 1
    first, last = rows.reach_start[item * views], rows.reach_start[(item + 1) * views]
    if first == last:
        return item
    row = rows.reach[first + random_below(random, last - first)]
    first, last = rows.member_start[row], rows.member_start[row + 1]
    return int(rows.members[first + random_below(random, last - first)])


@helper
def _pick_item(tally: Tally, random: Longs) -> int:
    """Under a tight cap most items are with nobody, so half of the picks come from a bundle."""
    agents = len(tally.ranking)
    if tally.bundle.shape[1] and 2 * tally.size[agents] > len(tally.owner):
        agent = random_below(random, 2 * agents)
        if agent < agents and tally.size[agent]:
            return int(tally.bundle[agent, random_below(random, tally.size[agent])])
    return random_below(random, len(tally.owner))


@compiled
def anneal(rows: Rows, aim: Aim, tally: Tally, schedule: Schedule, work_limit: int) -> None:
    counters, random, curvature = tally.counters, schedule.random, schedule.curvature
    agents = len(tally.ranking)
    while counters[WORK] < work_limit and not counters[DONE]:
        progress = min(1.0, counters[WORK] / schedule.length)
        temperature = schedule.hot * math.pow(schedule.cold / schedule.hot, progress)
        mean = _mean_excess(aim, tally)
        for _ in range(32):
            counters[WORK] += 6
            item = _pick_item(tally, random)
            giver = int(tally.owner[item])
            receiver = random_below(random, agents)
            other = -1
            if random_below(random, 100) < _SWAP_SHARE:
                other = _partner(rows, tally, random, item)
                receiver = int(tally.owner[other])
            elif not may_move(aim, tally, item, receiver):
                if not tally.bundle.shape[1] or not tally.size[receiver]:
                    continue
                other = int(tally.bundle[receiver, random_below(random, tally.size[receiver])])
            if receiver == giver:
                continue
            giver_change = tally.loss[item]
            receiver_change = -tally.gain[item, receiver]
            if other >= 0:
                if aim.barred[item, receiver] or aim.barred[other, giver]:
                    continue
                giver_change -= tally.gain[other, giver]
                receiver_change += tally.loss[other]
                giver_kept, receiver_kept = _kept_in_swap(rows, tally, item, other)
                giver_change -= giver_kept
                receiver_change -= receiver_kept
            change = _energy_change(aim, tally, curvature, mean, giver, giver_change)
            change += _energy_change(aim, tally, curvature, mean, receiver, receiver_change)
            if change > 0 and (
                change > _HOPELESS * temperature
                or random_below(random, _DRAW) > _DRAW * math.exp(-change / temperature)
            ):
                continue
            move(rows, tally, item, receiver)
            if other >= 0:
                move(rows, tally, other, giver)
            keep_if_best(aim, tally)
            if counters[DONE]:
                return
